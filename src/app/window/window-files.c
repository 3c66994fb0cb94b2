/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/window/window-private.h"

#include "app/export/export-window.h"
#include "app/model/settings.h"
#include "app/widgets/menus.h"
#include "app/window/dialogs.h"
#include "app/window/print.h"

#include <glib/gi18n.h>

/* Long enough to listen to a few bars, and find that it is the wrong track. */
#define TRACK_TOAST_SECONDS 30
/* A menu grows as wide as its longest item. */
#define LONGEST_TRACK_NAME 40

static void on_exported(GObject *source, GAsyncResult *result, gpointer data) {
  g_autoptr(RsWindow) self = data;
  g_autoptr(GError) error = NULL;
  g_autofree char *path = rs_export_write_finish(result, &error);
  if (!gtk_widget_get_realized(GTK_WIDGET(self))) {
    if (!path)
      g_printerr("riffscribe: %s\n", error->message);
    return;
  }
  if (!path) {
    rs_window_report(self, error->message);
    return;
  }
  g_autofree char *name = g_filename_display_basename(path);
  g_autofree char *text = g_strdup_printf(_("Exported “%s”"), name);
  g_autoptr(GFile) file = g_file_new_for_path(path);
  AdwToast *toast = rs_window_toast(self, text);
  adw_toast_set_button_label(toast, _("_Open"));
  adw_toast_set_action_target_value(toast, g_variant_new_take_string(g_file_get_uri(file)));
  adw_toast_set_action_name(toast, "win.launch");
}

static RsExport *export_whole_take(RsWindow *self, const char *format) {
  return rs_export_new(rs_workspace_get_shown(self->workspace), rs_passage_new_whole(), format);
}

static void on_export_to(GSimpleAction *action, GVariant *path, gpointer self) {
  g_autoptr(RsExport) export = export_whole_take(self, "");
  rs_export_write(export, g_variant_get_string(path, NULL), true, on_exported, g_object_ref(self));
}

static void on_launch(GSimpleAction *action, GVariant *uri, gpointer self) {
  gtk_show_uri(self, g_variant_get_string(uri, NULL), GDK_CURRENT_TIME);
}

static void on_export_chosen(GtkFileChooser *chooser, int response, RsWindow *self) {
  G_GNUC_UNUSED g_autoptr(GObject) owned = G_OBJECT(chooser);
  g_autoptr(GFile) file =
      response == GTK_RESPONSE_ACCEPT ? gtk_file_chooser_get_file(chooser) : NULL;
  if (!file)
    return;
  const char *path = g_file_peek_path(file);
  if (!path) {
    rs_window_report(self, _("Choose a folder that is on this computer."));
    return;
  }
  g_autoptr(GFile) folder = g_file_get_parent(file);
  g_autofree char *folder_uri = g_file_get_uri(folder);
  g_settings_set_string(rs_settings_get(), "export-folder", folder_uri);

  /* The chooser has asked about replacing only the name that it returns. */
  const RsExport *export = g_object_get_data(G_OBJECT(chooser), "export");
  g_autofree char *completed = g_strconcat(path, ".", rs_export_get_extension(export), NULL);
  bool complete = rs_export_knows_extension(path);
  rs_export_write(export, complete ? path : completed, complete, on_exported, g_object_ref(self));
}

static GtkFileChooser *new_chooser(RsWindow *self, const char *title, GtkFileChooserAction action,
                                   const char *accept, GCallback on_response) {
  GtkFileChooserNative *chooser =
      gtk_file_chooser_native_new(title, GTK_WINDOW(self), action, accept, NULL);
  gtk_native_dialog_set_modal(GTK_NATIVE_DIALOG(chooser), TRUE);
  g_signal_connect_object(chooser, "response", on_response, self, 0);
  return GTK_FILE_CHOOSER(chooser);
}

static void ask_for_file(RsWindow *self, RsExport *export) {
  g_autofree char *folder_uri = g_settings_get_string(rs_settings_get(), "export-folder");
  g_autofree char *name = rs_export_suggest_name(export);
  g_autoptr(GFile) folder =
      *folder_uri ? g_file_new_for_uri(folder_uri) : g_file_new_for_path(g_get_home_dir());
  g_settings_set_string(rs_settings_get(), "export-format", export->format);

  GtkFileChooser *chooser = new_chooser(self, _("Export"), GTK_FILE_CHOOSER_ACTION_SAVE,
                                        _("_Export"), G_CALLBACK(on_export_chosen));
  g_object_set_data_full(G_OBJECT(chooser), "export", export, (GDestroyNotify)rs_export_free);
  gtk_file_chooser_set_current_folder(chooser, folder, NULL);
  gtk_file_chooser_set_current_name(chooser, name);
  gtk_native_dialog_show(GTK_NATIVE_DIALOG(chooser));
}

/* `export` is (transfer full). */
static void carry_out(gpointer self, RsExport *export) {
  if (!g_str_equal(export->format, RS_FORMAT_PRINTER)) {
    ask_for_file(self, export);
    return;
  }
  g_autoptr(RsTake) take = rs_export_cut(export);
  RsExportOptions options = rs_settings_get_export_options();
  rs_export_free(export);
  rs_print_take(self, take, &options);
}

static void show_export_window(RsWindow *self, int idea) {
  g_autofree char *format = g_settings_get_string(rs_settings_get(), "export-format");
  rs_export_window_show(GTK_WINDOW(self), rs_workspace_get_shown(self->workspace), idea, format,
                        carry_out);
}

static void on_choose_export(GSimpleAction *action, GVariant *parameter, gpointer self) {
  show_export_window(self, -1);
}

static void on_export_idea(GSimpleAction *action, GVariant *index, gpointer self) {
  show_export_window(self, g_variant_get_int32(index));
}

/* Asks for the part only if there is a choice. */
static void export_as(RsWindow *self, const char *format) {
  if (rs_export_window_has_parts(self->document))
    rs_export_window_show(GTK_WINDOW(self), rs_workspace_get_shown(self->workspace), -1, format,
                          carry_out);
  else
    carry_out(self, export_whole_take(self, format));
}

static void on_export_again(GSimpleAction *action, GVariant *parameter, gpointer self) {
  g_autofree char *format = g_settings_get_string(rs_settings_get(), "export-format");
  export_as(self, format);
}

static void on_print(GSimpleAction *action, GVariant *parameter, gpointer self) {
  export_as(self, RS_FORMAT_PRINTER);
}

static void on_export(GSimpleAction *action, GVariant *format, gpointer self) {
  carry_out(self, export_whole_take(self, g_variant_get_string(format, NULL)));
}

static void on_open_chosen(GtkFileChooser *chooser, int response, RsWindow *self) {
  G_GNUC_UNUSED g_autoptr(GObject) owned = G_OBJECT(chooser);
  if (response != GTK_RESPONSE_ACCEPT)
    return;
  g_autoptr(GListModel) files = gtk_file_chooser_get_files(chooser);
  for (guint i = 0; i < g_list_model_get_n_items(files); i++) {
    g_autoptr(GFile) file = g_list_model_get_item(files, i);
    rs_importer_add(self->importer, file);
  }
}

static void on_open(GSimpleAction *action, GVariant *parameter, gpointer self) {
  static const char *const types[] = {"audio/*", "video/*", "application/ogg", "text/csv",
                                      "application/json"};
  /* Many desktops have no media type for these. */
  static const char *const suffixes[] = {"musicxml", "mxl", "xml", "gp3", "gp4", "gp5"};
  g_autoptr(GtkFileFilter) music = gtk_file_filter_new();
  gtk_file_filter_set_name(music, _("Recordings and Notes"));
  for (size_t i = 0; i < G_N_ELEMENTS(types); i++)
    gtk_file_filter_add_mime_type(music, types[i]);
  for (size_t i = 0; i < G_N_ELEMENTS(suffixes); i++)
    gtk_file_filter_add_suffix(music, suffixes[i]);
  g_autoptr(GtkFileFilter) all = gtk_file_filter_new();
  gtk_file_filter_set_name(all, _("All Files"));
  gtk_file_filter_add_pattern(all, "*");

  GtkFileChooser *chooser = new_chooser(self, _("Open"), GTK_FILE_CHOOSER_ACTION_OPEN, _("_Open"),
                                        G_CALLBACK(on_open_chosen));
  gtk_file_chooser_set_select_multiple(chooser, TRUE);
  gtk_file_chooser_add_filter(chooser, music);
  gtk_file_chooser_add_filter(chooser, all);
  gtk_native_dialog_show(GTK_NATIVE_DIALOG(chooser));
}

static void on_choose_track(GSimpleAction *action, GVariant *choice, gpointer self) {
  const char *path = NULL;
  g_autofree const char **tracks = NULL;
  int taken = 0;
  g_variant_get(choice, "(^&ay^a&si)", &path, &tracks, &taken);
  rs_dialog_ask_track(self, RS_WINDOW(self)->importer, path, tracks, taken);
}

static void on_track_taken(RsWindow *self, const char *path, const RsImportReport *report) {
  g_auto(GStrv) tracks = g_new0(char *, report->tracks->len + 1);
  for (guint i = 0; i < report->tracks->len; i++) {
    const char *name = report->tracks->pdata[i];
    tracks[i] = g_utf8_substring(name, 0, MIN(g_utf8_strlen(name, -1), LONGEST_TRACK_NAME));
  }
  g_autofree char *text =
      g_strdup_printf(_("Opened “%s”, track %d of %u"), tracks[report->track - 1], report->track,
                      report->tracks->len);
  AdwToast *toast = rs_window_toast(self, text);
  adw_toast_set_timeout(toast, TRACK_TOAST_SECONDS);
  adw_toast_set_button_label(toast, _("_Another Track…"));
  adw_toast_set_action_target(toast, "(^ay^asi)", path, tracks, report->track);
  adw_toast_set_action_name(toast, "win.choose-track");
}

static gboolean on_drop(RsWindow *self, const GValue *value) {
  for (const GSList *file = g_value_get_boxed(value); file; file = file->next)
    rs_importer_add(self->importer, file->data);
  return TRUE;
}

void rs_window_set_up_files(RsWindow *self) {
  static const GActionEntry entries[] = {
      {"open", on_open},
      {"choose-track", on_choose_track, "(ayasi)"},
      {"choose-export", on_choose_export},
      {"export-idea", on_export_idea, "i"},
      {"export", on_export, "s"},
      {"export-again", on_export_again},
      {"export-to", on_export_to, "s"},
      {"launch", on_launch, "s"},
      {"print", on_print},
  };
  g_action_map_add_action_entries(G_ACTION_MAP(self), entries, G_N_ELEMENTS(entries), self);

  g_signal_connect_swapped(self->importer, "track-taken", G_CALLBACK(on_track_taken), self);

  GtkDropTarget *target = gtk_drop_target_new(GDK_TYPE_FILE_LIST, GDK_ACTION_COPY);
  g_signal_connect_swapped(target, "drop", G_CALLBACK(on_drop), self);
  gtk_widget_add_controller(GTK_WIDGET(self->flap), GTK_EVENT_CONTROLLER(target));
}

void rs_window_update_files(RsWindow *self) {
  static const char *const outputs[] = {"choose-export", "export-idea", "export",
                                        "export-again",  "export-to",   "print"};
  bool ready = rs_take_maker_get_state(self->maker) == RS_MAKER_IDLE &&
               rs_workspace_get_shown(self->workspace);
  for (size_t i = 0; i < G_N_ELEMENTS(outputs); i++)
    rs_action_update(self, outputs[i], ready, NULL);
}
