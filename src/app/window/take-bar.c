/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/window/take-bar.h"

#include "app/model/settings.h"
#include "app/widgets/labels.h"
#include "app/widgets/menus.h"
#include "app/window/dialogs.h"
#include "app/window/rhythm-popover.h"
#include "config.h"
#include "transcribe/harmony/key-finder.h"

#include <glib/gi18n.h>

#define HIGHEST_CAPO 12
/* The "key" action's state is the tonic, plus this for a minor key. */
#define MINOR_KEYS 12

struct _RsTakeBar {
  GtkBox parent_instance;
  GtkWidget *rhythm_button;
  GtkWidget *key_button;
  GtkLabel *rhythm_label;
  GtkLabel *key_label;
  GtkLabel *tuning_label;
  RsRhythmPopover *rhythm_popover;
  GMenu *major_keys;
  GMenu *minor_keys;
  GMenu *tunings;
  GMenu *capos;
  GSimpleActionGroup *actions;
  RsWorkspace *workspace;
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

static void set_instrument(gpointer data, const RsInstrument *instrument) {
  RsTakeBar *self = data;
  g_autoptr(GError) error = NULL;
  if (!rs_instrument_validate(instrument, &error))
    rs_workspace_report(self->workspace, error->message);
  else if (rs_workspace_get_shown(self->workspace))
    rs_document_set_instrument(get_document(self), instrument);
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
  RsInstrument instrument = get_instrument(self);
  rs_dialog_ask_instrument(self, &instrument, set_instrument);
}

static void on_use_for_new_takes(GSimpleAction *action, GVariant *parameter, gpointer self) {
  RsInstrument instrument = get_instrument(self);
  rs_settings_set_instrument(&instrument);
}

static RsKey key_for_number(int number) {
  return (RsKey){number % MINOR_KEYS, number >= MINOR_KEYS};
}

static void on_key(GSimpleAction *action, GVariant *number, gpointer self) {
  RsTake *take = rs_document_begin_edit(get_document(self));
  take->key = key_for_number(g_variant_get_int32(number));
  take->key_edited = true;
  rs_document_end_edit(get_document(self));
}

static void on_detect_key(GSimpleAction *action, GVariant *parameter, gpointer self) {
  RsTake *take = rs_document_begin_edit(get_document(self));
  take->key_edited = false;
  rs_key_find(take);
  rs_document_end_edit(get_document(self));
}

/* The label is the button's name too, for screen readers. */
static void show_value(GtkLabel *label, const char *text) {
  GtkWidget *button = gtk_widget_get_ancestor(GTK_WIDGET(label), GTK_TYPE_MENU_BUTTON);
  gtk_label_set_text(label, text);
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

static void update(RsTakeBar *self) {
  const RsTake *take = rs_document_get_take(get_document(self));
  bool has_take = rs_workspace_get_shown(self->workspace) != NULL;
  gtk_widget_set_visible(self->rhythm_button, has_take);
  gtk_widget_set_visible(self->key_button, has_take);
  gtk_widget_set_sensitive(GTK_WIDGET(self), !rs_document_is_recording(get_document(self)));

  g_autofree char *rhythm =
      /* Translators: the tempo in beats a minute, and the metre. */
      g_strdup_printf(_("%.0f BPM, %d/%d"), rs_beat_grid_tempo(&take->grid),
                      take->grid.meter.numerator, take->grid.meter.denominator);
  g_autofree char *key = rs_label_for_key(take->key);
  show_value(self->rhythm_label, rhythm);
  show_value(self->key_label, key);
  rs_action_update(self->actions, "key", TRUE,
                   g_variant_new_int32(take->key.tonic + take->key.minor * MINOR_KEYS));
  rs_action_update(self->actions, "detect-key", take->key_edited, NULL);
  update_instrument(self);
}

static void on_document_changed(RsTakeBar *self, guint change) {
  if (change & (RS_CHANGE_GRID | RS_CHANGE_HARMONY | RS_CHANGE_INSTRUMENT))
    update(self);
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
    rs_menu_append_choice(self->tunings, _(presets[i].label), "take.tuning",
                          g_variant_new_string(presets[i].id));
  for (int fret = 0; fret <= HIGHEST_CAPO; fret++) {
    g_autofree char *label = fret ? g_strdup_printf(_("Fret %d"), fret) : g_strdup(_("No Capo"));
    rs_menu_append_choice(self->capos, label, "take.capo", g_variant_new_int32(fret));
  }
}

void rs_take_bar_set_workspace(RsTakeBar *self, RsWorkspace *workspace) {
  self->workspace = g_object_ref(workspace);
  RsDocument *document = get_document(self);
  rs_rhythm_popover_set_document(self->rhythm_popover, document);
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
  gtk_widget_class_bind_template_child(widget_class, RsTakeBar, rhythm_button);
  gtk_widget_class_bind_template_child(widget_class, RsTakeBar, key_button);
  gtk_widget_class_bind_template_child(widget_class, RsTakeBar, rhythm_label);
  gtk_widget_class_bind_template_child(widget_class, RsTakeBar, key_label);
  gtk_widget_class_bind_template_child(widget_class, RsTakeBar, tuning_label);
  gtk_widget_class_bind_template_child(widget_class, RsTakeBar, rhythm_popover);
  gtk_widget_class_bind_template_child(widget_class, RsTakeBar, major_keys);
  gtk_widget_class_bind_template_child(widget_class, RsTakeBar, minor_keys);
  gtk_widget_class_bind_template_child(widget_class, RsTakeBar, tunings);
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
  fill_key_menus(self);
  fill_instrument_menus(self);
}
