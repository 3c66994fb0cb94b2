/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/window/dialogs.h"

#include "app/corrections/slow-edits.h"
#include "app/editor/editor.h"
#include "app/model/settings.h"
#include "app/widgets/instrument-group.h"
#include "app/widgets/message-dialog.h"
#include "config.h"

#include <adwaita.h>
#include <glib/gi18n.h>

static GtkWindow *get_window(gpointer owner) {
  return GTK_WINDOW(gtk_widget_get_root(owner));
}

static AdwMessageDialog *new_question(gpointer owner, const char *heading, const char *agreement) {
  AdwMessageDialog *dialog = rs_message_dialog_new(get_window(owner), heading, NULL);
  adw_message_dialog_add_responses(dialog, "close", _("_Cancel"), "agree", agreement, NULL);
  return dialog;
}

/* The dialog keeps the take in the workspace for as long as it lasts. */
static void hold_take(AdwMessageDialog *dialog, RsOpenTake *take) {
  rs_open_take_hold(take);
  g_object_set_data_full(G_OBJECT(dialog), "take", take, (GDestroyNotify)rs_open_take_release);
}

/* `on_agreed` is given the dialog, the response and `data`. */
static void ask(AdwMessageDialog *dialog, GtkWidget *field, GCallback on_agreed, gpointer data) {
  adw_message_dialog_set_extra_child(dialog, field);
  adw_message_dialog_set_default_response(dialog, "agree");
  adw_message_dialog_set_response_appearance(dialog, "agree", ADW_RESPONSE_SUGGESTED);
  g_signal_connect(dialog, "response::agree", on_agreed, data);
  gtk_window_present(GTK_WINDOW(dialog));
}

static char *get_typed_title(AdwMessageDialog *dialog) {
  GtkEditable *entry = GTK_EDITABLE(adw_message_dialog_get_extra_child(dialog));
  return g_strstrip(g_strdup(gtk_editable_get_text(entry)));
}

static void on_title_typed(AdwMessageDialog *dialog) {
  g_autofree char *title = get_typed_title(dialog);
  adw_message_dialog_set_response_enabled(dialog, "agree", *title != '\0');
}

static void on_title_agreed(AdwMessageDialog *dialog, const char *response, RsOpenTake *take) {
  g_autofree char *title = get_typed_title(dialog);
  RsDocument *document = rs_open_take_get_document(take);
  if (!*title)
    return;
  rs_take_set_title(rs_document_begin_edit(document), title);
  rs_document_end_edit(document);
}

static AdwMessageDialog *ask_name(gpointer owner, RsOpenTake *take, const char *heading,
                                  const char *name, GCallback on_agreed) {
  AdwMessageDialog *dialog = new_question(owner, heading, _("_Rename"));
  GtkWidget *entry = g_object_new(GTK_TYPE_ENTRY, "text", name, "activates-default", TRUE, NULL);
  gtk_accessible_update_property(GTK_ACCESSIBLE(entry), GTK_ACCESSIBLE_PROPERTY_LABEL, _("Name"),
                                 -1);
  g_signal_connect_swapped(entry, "changed", G_CALLBACK(on_title_typed), dialog);
  hold_take(dialog, take);
  ask(dialog, entry, on_agreed, take);
  gtk_widget_grab_focus(entry);
  return dialog;
}

void rs_dialog_ask_title(gpointer owner, RsOpenTake *take) {
  const char *title = rs_document_get_take(rs_open_take_get_document(take))->title;
  ask_name(owner, take, _("Rename Take"), title, G_CALLBACK(on_title_agreed));
}

static void on_idea_name_agreed(AdwMessageDialog *dialog, const char *response, RsOpenTake *take) {
  g_autofree char *name = get_typed_title(dialog);
  const double *seconds = g_object_get_data(G_OBJECT(dialog), "seconds");
  RsDocument *document = rs_open_take_get_document(take);
  rs_idea_set_name(rs_take_idea_at(rs_document_begin_edit(document), *seconds), name);
  rs_document_end_edit(document);
}

void rs_dialog_ask_idea_name(gpointer owner, RsOpenTake *take, double seconds) {
  const RsTake *music = rs_document_get_take(rs_open_take_get_document(take));
  g_autofree char *name = rs_take_idea_label(music, rs_take_idea_index_at(music, seconds));
  AdwMessageDialog *dialog =
      ask_name(owner, take, _("Rename Idea"), name, G_CALLBACK(on_idea_name_agreed));
  g_object_set_data_full(G_OBJECT(dialog), "seconds", g_memdup2(&seconds, sizeof seconds), g_free);
}

static void on_instrument_changed(RsInstrumentGroup *group, AdwMessageDialog *dialog) {
  adw_message_dialog_set_response_enabled(dialog, "agree", rs_instrument_group_get(group) != NULL);
}

static void apply_instrument(AdwMessageDialog *dialog, const char *response, RsOpenTake *take) {
  RsInstrumentGroup *group = RS_INSTRUMENT_GROUP(adw_message_dialog_get_extra_child(dialog));
  if (take)
    rs_slow_edit_set_instrument(take, rs_instrument_group_get(group));
  else
    rs_settings_set_instrument(rs_instrument_group_get(group));
}

void rs_dialog_ask_instrument_for(gpointer owner, RsOpenTake *take) {
  RsInstrument instrument = take ? rs_document_get_take(rs_open_take_get_document(take))->instrument
                                 : rs_settings_get_instrument();
  RsInstrumentGroup *group = g_object_new(RS_TYPE_INSTRUMENT_GROUP, NULL);
  rs_instrument_group_set(group, &instrument);
  AdwMessageDialog *dialog = new_question(owner, _("Instrument"), _("_Apply"));
  g_signal_connect(group, "changed", G_CALLBACK(on_instrument_changed), dialog);
  if (take)
    hold_take(dialog, take);
  ask(dialog, GTK_WIDGET(group), G_CALLBACK(apply_instrument), take);
}

static void on_track_agreed(AdwMessageDialog *dialog, const char *response, RsImporter *importer) {
  GtkDropDown *tracks = GTK_DROP_DOWN(adw_message_dialog_get_extra_child(dialog));
  rs_importer_add_track(importer, g_object_get_data(G_OBJECT(dialog), "path"),
                        (int)gtk_drop_down_get_selected(tracks) + 1);
}

void rs_dialog_ask_track(gpointer owner, RsImporter *importer, const char *path,
                         const char *const *tracks, int taken) {
  AdwMessageDialog *dialog = new_question(owner, _("Open Another Track"), _("_Open"));
  g_autofree char *name = g_filename_display_basename(path);
  adw_message_dialog_format_body(dialog, _("Each track of “%s” becomes a take of its own."), name);
  GtkWidget *field = gtk_drop_down_new_from_strings(tracks);
  gtk_drop_down_set_selected(GTK_DROP_DOWN(field), taken == 1 ? 1 : 0);
  gtk_accessible_update_property(GTK_ACCESSIBLE(field), GTK_ACCESSIBLE_PROPERTY_LABEL, _("Track"),
                                 -1);
  g_object_set_data_full(G_OBJECT(dialog), "path", g_strdup(path), g_free);
  ask(dialog, field, G_CALLBACK(on_track_agreed), importer);
  gtk_widget_grab_focus(field);
}

/* The dialog outlives the window, and GTK would leave it pointing at its freed parent. */
static void quit(GtkWindow *dialog) {
  GtkWindow *window = gtk_window_get_transient_for(dialog);
  gtk_window_set_transient_for(dialog, NULL);
  gtk_window_destroy(window);
}

static void quit_if_saved(RsWorkspace *workspace, GtkWindow *dialog) {
  if (!gtk_widget_get_visible(GTK_WIDGET(dialog)) || rs_workspace_get_save_problem(workspace))
    return;
  gtk_window_destroy(dialog);
  quit(dialog);
}

void rs_dialog_confirm_quit(gpointer owner, RsWorkspace *workspace) {
  AdwMessageDialog *dialog = new_question(owner, _("Quit Without Saving?"), _("_Quit"));
  adw_message_dialog_set_body(dialog, _("Your latest changes could not be saved. Make room on the "
                                        "disk, or export the take to another one."));
  adw_message_dialog_set_response_appearance(dialog, "agree", ADW_RESPONSE_DESTRUCTIVE);
  g_signal_connect(dialog, "response::agree", G_CALLBACK(quit), NULL);
  g_signal_connect_object(workspace, "changed", G_CALLBACK(quit_if_saved), dialog, 0);
  gtk_window_present(GTK_WINDOW(dialog));
}

void rs_dialog_show_about(gpointer owner) {
  g_autoptr(GtkBuilder) builder = gtk_builder_new_from_resource(RS_RESOURCE_PATH "/ui/about.ui");
  GObject *about = gtk_builder_get_object(builder, "about");
  g_object_set(about, "application-icon", RS_APP_ID, "version", RS_VERSION, "transient-for",
               get_window(owner), NULL);
  adw_about_window_add_acknowledgement_section(
      ADW_ABOUT_WINDOW(about), _("Performances It Learned From"),
      (const char *[]){"GuitarSet: Xi, Bittner, Pauwels, Ye, Bello (CC BY 4.0)", NULL});
  adw_about_window_add_acknowledgement_section(
      ADW_ABOUT_WINDOW(about), _("Instruments It Learned From"),
      (const char *[]){"Karoryfer Lecolds: Brian Wood, D. Smolken (CC0)",
                       "Gestalt LUR: nyanshell.strat (MIT)",
                       "FreePats: roberto at zenvoid, Andrea Biasior (CC0)", "Jeff Learman (CC0)",
                       "University of Iowa, N. Brosowsky (CC BY 3.0)",
                       "TONE3000, Nicola Gulmini, Steven Atkinson (MIT)",
                       "FluidR3: Frank Wen (MIT)", "MuseScore General: S. Christian Collins (MIT)",
                       "TimGM6mb: Tim Brechbill, David Bolton (GPL 2)", NULL});
  adw_about_window_add_acknowledgement_section(
      ADW_ABOUT_WINDOW(about), _("Amplifiers, Rooms and Voices It Learned From"),
      (const char *[]){
          "GuitarML: Keith Bloemer and contributors (GPL 3)", "Conner, itsmusician (MIT)",
          "David Fau Casquel (GPL 2 or later)",
          "LibriSpeech: Panayotov and others, LibriVox (CC BY 4.0)",
          "vocadito: Bittner and others (CC BY 4.0)", "ESC-10: Karol Piczak, Freesound (CC BY 3.0)",
          "gezortenplotz, Freesound (CC BY)", "AVL Drumkits: Glen MacArthur (CC BY-SA 3.0)",
          "Sonic Pi, Freesound (CC0)", NULL});
  adw_about_window_add_acknowledgement_section(
      ADW_ABOUT_WINDOW(about), _("Recordings It Was Measured On"),
      (const char *[]){"José Pedro de Santana Neto, Universidade de Brasília",
                       "University of Liège: JIM 2012", "Ax_Grinder, Freesound (CC BY 3.0)",
                       "Cycfi Q (Boost 1.0)", "SpeedY, Freesound (CC0)", NULL});
  adw_about_window_add_acknowledgement_section(ADW_ABOUT_WINDOW(about), _("Music Font"),
                                               (const char *[]){"Emmentaler, GNU LilyPond", NULL});
  gtk_window_present(GTK_WINDOW(about));
}

void rs_dialog_show_shortcuts(gpointer owner) {
  g_autoptr(GtkBuilder) builder = gtk_builder_new();
  GtkWidget *editing = g_object_ref_sink(rs_editor_create_shortcuts_section());
  gtk_builder_add_from_resource(builder, RS_RESOURCE_PATH "/ui/shortcuts.ui", NULL);
  GtkBuildable *window = GTK_BUILDABLE(gtk_builder_get_object(builder, "shortcuts"));
  /* Before GTK 4.14 a section can be added only as GtkBuilder does it. */
  GTK_BUILDABLE_GET_IFACE(window)->add_child(window, builder, G_OBJECT(editing), NULL);
  g_object_unref(editing);
  gtk_window_set_transient_for(GTK_WINDOW(window), get_window(owner));
  gtk_window_present(GTK_WINDOW(window));
}
