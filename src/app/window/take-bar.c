/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/window/take-bar.h"

#include "app/corrections/slow-edits.h"
#include "app/ideas/idea-menu.h"
#include "app/model/settings.h"
#include "app/widgets/labels.h"
#include "app/widgets/menus.h"
#include "app/window/dialogs.h"
#include "app/window/rhythm-popover.h"
#include "config.h"
#include "transcribe/harmony/key-finder.h"

#include <glib/gi18n.h>

#define HIGHEST_CAPO 12
#define COMMON_TUNINGS 4 /* the first presets; the rest are in a submenu */
/* The "key" action's state is the tonic, plus this for a minor key. */
#define MINOR_KEYS 12

struct _RsTakeBar {
  GtkBox parent_instance;
  GtkWidget *mark_button;
  GtkWidget *idea_controls;
  GtkMenuButton *idea_button;
  GtkWidget *tuning_button;
  GtkWidget *idea_icon;
  GtkLabel *idea_label;
  GtkLabel *rhythm_label;
  GtkLabel *key_label;
  GtkLabel *tuning_label;
  RsRhythmPopover *rhythm_popover;
  GMenu *major_keys;
  GMenu *minor_keys;
  GMenu *found_tuning;
  GMenu *tunings;
  GMenu *more_tunings;
  GMenu *capos;
  GSimpleActionGroup *actions;
  RsWorkspace *workspace;
  guint shown_idea;
};

G_DEFINE_FINAL_TYPE(RsTakeBar, rs_take_bar, GTK_TYPE_BOX)

static RsDocument *get_document(RsTakeBar *self) {
  return rs_workspace_get_document(self->workspace);
}

static RsInstrument get_instrument(RsTakeBar *self) {
  return rs_workspace_get_shown(self->workspace)
             ? rs_document_get_take(get_document(self))->instrument
             : rs_settings_get_instrument();
}

static void set_instrument(RsTakeBar *self, const RsInstrument *instrument) {
  g_autoptr(GError) error = NULL;
  if (!rs_instrument_validate(instrument, &error))
    rs_workspace_report(self->workspace, error->message);
  else if (rs_workspace_get_shown(self->workspace))
    rs_slow_edit_set_instrument(rs_workspace_get_shown(self->workspace), instrument);
  else
    rs_settings_set_instrument(instrument);
}

static void on_tuning(GSimpleAction *action, GVariant *id, gpointer self) {
  RsInstrument instrument = get_instrument(self);
  if (rs_instrument_set_tuning(&instrument, g_variant_get_string(id, NULL), NULL))
    set_instrument(self, &instrument);
}

static void on_capo(GSimpleAction *action, GVariant *fret, gpointer self) {
  RsInstrument instrument = get_instrument(self);
  instrument.capo = g_variant_get_int32(fret);
  set_instrument(self, &instrument);
}

static void on_custom_tuning(GSimpleAction *action, GVariant *parameter, gpointer self) {
  rs_dialog_ask_instrument_for(self, rs_workspace_get_shown(RS_TAKE_BAR(self)->workspace));
}

static void on_use_for_new_takes(GSimpleAction *action, GVariant *parameter, gpointer self) {
  RsInstrument instrument = get_instrument(self);
  rs_settings_set_instrument(&instrument);
}

static RsKey key_for_number(int number) {
  return (RsKey){number % MINOR_KEYS, number >= MINOR_KEYS};
}

static void on_key(GSimpleAction *action, GVariant *number, gpointer self) {
  guint index = rs_document_get_current_idea(get_document(self));
  RsIdea *idea = rs_take_idea(rs_document_begin_edit(get_document(self)), index);
  idea->key = key_for_number(g_variant_get_int32(number));
  idea->key_edited = true;
  rs_document_end_edit(get_document(self));
}

static void on_detect_key(GSimpleAction *action, GVariant *parameter, gpointer self) {
  guint index = rs_document_get_current_idea(get_document(self));
  RsTake *take = rs_document_begin_edit(get_document(self));
  rs_take_idea(take, index)->key_edited = false;
  rs_key_detect(take, index);
  rs_document_end_edit(get_document(self));
}

/* The label is the button's name too, for screen readers. */
static void show_value(GtkLabel *label, const char *text) {
  GtkWidget *button = gtk_widget_get_ancestor(GTK_WIDGET(label), GTK_TYPE_MENU_BUTTON);
  rs_label_update(label, text);
  gtk_accessible_update_property(GTK_ACCESSIBLE(button), GTK_ACCESSIBLE_PROPERTY_LABEL, text, -1);
}

static void update_instrument(RsTakeBar *self) {
  RsInstrument instrument = get_instrument(self);
  RsInstrument preferred = rs_settings_get_instrument();
  const RsTuningPreset *preset = rs_instrument_find_preset(&instrument);
  g_autofree char *label = rs_label_for_instrument(&instrument);
  show_value(self->tuning_label, label);
  rs_action_update(self->actions, "tuning", TRUE, g_variant_new_string(preset ? preset->id : ""));
  rs_action_update(self->actions, "capo", TRUE, g_variant_new_int32(instrument.capo));
  rs_action_update(self->actions, "use-for-new-takes",
                   !rs_instrument_equal(&instrument, &preferred), NULL);
}

static char *describe_rhythm(RsIdeaHeading heading, RsMeter meter) {
  g_autofree char *tempo = rs_idea_heading_label(heading);
  if (heading.freely)
    return g_steal_pointer(&tempo);
  /* Translators: a tempo such as "130 BPM", and a metre. */
  return g_strdup_printf(heading.swings ? _("%s, %d/%d, swing") : _("%s, %d/%d"), tempo,
                         meter.numerator, meter.denominator);
}

static void update_idea(RsTakeBar *self) {
  RsDocument *document = get_document(self);
  const RsTake *take = rs_document_get_take(document);
  self->shown_idea = rs_document_get_current_idea(document);
  const RsIdea *idea = rs_take_idea(take, self->shown_idea);
  RsIdeaHeading heading = rs_idea_heading_read(document, self->shown_idea);
  g_autofree char *name = rs_take_idea_label(take, self->shown_idea);
  g_autofree char *rhythm = describe_rhythm(heading, rs_beat_grid_usual_meter(&idea->grid));
  g_autofree char *key = rs_label_for_key(idea->key);
  show_value(self->idea_label, name);
  show_value(self->rhythm_label, rhythm);
  show_value(self->key_label, key);
  rs_rhythm_popover_show_idea(self->rhythm_popover, &idea->grid, heading);
  rs_action_update(self->actions, "key", TRUE,
                   g_variant_new_int32(idea->key.tonic + idea->key.minor * MINOR_KEYS));
  rs_action_update(self->actions, "detect-key", idea->key_edited, NULL);
}

/* While recording the idea's buttons are hidden, as their widths would follow the playing. */
static void update(RsTakeBar *self) {
  bool recording = rs_document_is_recording(get_document(self));
  bool has_idea = rs_workspace_get_shown(self->workspace) && !recording;
  gtk_widget_set_visible(self->mark_button, recording);
  gtk_widget_set_visible(self->idea_controls, has_idea);
  gtk_widget_set_sensitive(self->tuning_button, !recording);
  if (has_idea)
    update_idea(self);
  update_instrument(self);
}

static void on_document_changed(RsTakeBar *self, guint change) {
  if (!rs_document_is_recording(get_document(self)))
    update(self);
}

static void on_cursor_changed(RsTakeBar *self) {
  if (rs_document_get_current_idea(get_document(self)) != self->shown_idea)
    on_document_changed(self, RS_CHANGE_GRID);
}

static void fill_idea_menu(GtkMenuButton *button, gpointer self) {
  g_autoptr(GMenu) menu = rs_idea_menu_new(RS_TAKE_BAR(self)->shown_idea);
  g_autoptr(GMenu) overview = g_menu_new();
  g_menu_append(overview, _("Show _All Ideas"), "win.ideas");
  g_menu_prepend_section(menu, NULL, G_MENU_MODEL(overview));
  gtk_menu_button_set_menu_model(button, G_MENU_MODEL(menu));
}

static void fill_key_menus(RsTakeBar *self) {
  g_menu_remove_all(self->major_keys);
  g_menu_remove_all(self->minor_keys);
  for (int number = 0; number < 2 * MINOR_KEYS; number++) {
    RsKey key = key_for_number(number);
    g_autofree char *label = rs_label_for_key(key);
    rs_menu_append_choice(key.minor ? self->minor_keys : self->major_keys, label, "take.key",
                          g_variant_new_int32(number));
  }
}

static void fill_instrument_menus(RsTakeBar *self) {
  size_t count = 0;
  const RsTuningPreset *presets = rs_tuning_presets(&count);
  for (size_t i = 0; i < count; i++)
    rs_menu_append_choice(i < COMMON_TUNINGS ? self->tunings : self->more_tunings,
                          _(presets[i].label), "take.tuning", g_variant_new_string(presets[i].id));
  for (int fret = 0; fret <= HIGHEST_CAPO; fret++) {
    g_autofree char *label = fret ? g_strdup_printf(_("Fret %d"), fret) : g_strdup(_("No Capo"));
    rs_menu_append_choice(self->capos, label, "take.capo", g_variant_new_int32(fret));
  }
}

void rs_take_bar_set_workspace(RsTakeBar *self, RsWorkspace *workspace) {
  self->workspace = g_object_ref(workspace);
  RsDocument *document = get_document(self);
  rs_rhythm_popover_set_workspace(self->rhythm_popover, workspace);
  g_signal_connect_object(document, "cursor-changed", G_CALLBACK(on_cursor_changed), self,
                          G_CONNECT_SWAPPED);
  g_signal_connect_object(document, "changed", G_CALLBACK(on_document_changed), self,
                          G_CONNECT_SWAPPED);
  g_signal_connect_object(document, "notify::recording", G_CALLBACK(update), self,
                          G_CONNECT_SWAPPED);
  g_signal_connect_object(rs_settings_get(), "changed", G_CALLBACK(update), self,
                          G_CONNECT_SWAPPED);
  g_signal_connect_object(rs_settings_get(), "changed::solfege", G_CALLBACK(fill_key_menus), self,
                          G_CONNECT_SWAPPED);
  update(self);
}

void rs_take_bar_offer_tuning(RsTakeBar *self, const char *label) {
  g_menu_remove_all(self->found_tuning);
  if (label)
    rs_menu_append_choice(self->found_tuning, label, "win.use-found-tuning", NULL);
}

void rs_take_bar_set_narrow(RsTakeBar *self, bool narrow) {
  gtk_widget_set_visible(self->idea_icon, narrow);
  gtk_widget_set_visible(GTK_WIDGET(self->idea_label), !narrow);
  gtk_menu_button_set_always_show_arrow(self->idea_button, !narrow);
}

static void rs_take_bar_finalize(GObject *object) {
  RsTakeBar *self = RS_TAKE_BAR(object);
  g_clear_object(&self->workspace);
  g_object_unref(self->actions);
  G_OBJECT_CLASS(rs_take_bar_parent_class)->finalize(object);
}

static void rs_take_bar_class_init(RsTakeBarClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = rs_take_bar_finalize;
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  g_type_ensure(RS_TYPE_RHYTHM_POPOVER);
  gtk_widget_class_set_template_from_resource(widget_class, RS_RESOURCE_PATH "/ui/take-bar.ui");
  gtk_widget_class_bind_template_child(widget_class, RsTakeBar, mark_button);
  gtk_widget_class_bind_template_child(widget_class, RsTakeBar, idea_controls);
  gtk_widget_class_bind_template_child(widget_class, RsTakeBar, idea_button);
  gtk_widget_class_bind_template_child(widget_class, RsTakeBar, idea_icon);
  gtk_widget_class_bind_template_child(widget_class, RsTakeBar, idea_label);
  gtk_widget_class_bind_template_child(widget_class, RsTakeBar, tuning_button);
  gtk_widget_class_bind_template_child(widget_class, RsTakeBar, rhythm_label);
  gtk_widget_class_bind_template_child(widget_class, RsTakeBar, key_label);
  gtk_widget_class_bind_template_child(widget_class, RsTakeBar, tuning_label);
  gtk_widget_class_bind_template_child(widget_class, RsTakeBar, rhythm_popover);
  gtk_widget_class_bind_template_child(widget_class, RsTakeBar, major_keys);
  gtk_widget_class_bind_template_child(widget_class, RsTakeBar, minor_keys);
  gtk_widget_class_bind_template_child(widget_class, RsTakeBar, found_tuning);
  gtk_widget_class_bind_template_child(widget_class, RsTakeBar, tunings);
  gtk_widget_class_bind_template_child(widget_class, RsTakeBar, more_tunings);
  gtk_widget_class_bind_template_child(widget_class, RsTakeBar, capos);
}

static void rs_take_bar_init(RsTakeBar *self) {
  static const GActionEntry entries[] = {
      {"key", on_key, "i", "0"},           {"detect-key", on_detect_key},
      {"tuning", on_tuning, "s", "''"},    {"capo", on_capo, "i", "0"},
      {"custom-tuning", on_custom_tuning}, {"use-for-new-takes", on_use_for_new_takes},
  };
  self->actions = g_simple_action_group_new();
  g_action_map_add_action_entries(G_ACTION_MAP(self->actions), entries, G_N_ELEMENTS(entries),
                                  self);
  gtk_widget_insert_action_group(GTK_WIDGET(self), "take", G_ACTION_GROUP(self->actions));
  gtk_widget_init_template(GTK_WIDGET(self));
  gtk_menu_button_set_create_popup_func(self->idea_button, fill_idea_menu, self, NULL);
  fill_key_menus(self);
  fill_instrument_menus(self);
}
