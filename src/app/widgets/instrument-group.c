/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/widgets/instrument-group.h"

#include "app/model/settings.h"
#include "config.h"

#include <glib/gi18n.h>

struct _RsInstrumentGroup {
  AdwPreferencesGroup parent_instance;
  AdwComboRow *preset_row;
  GtkEditable *pitches_row;
  GtkSpinButton *capo;
  GtkSpinButton *frets;
  GtkLabel *problem;
  RsInstrument instrument;
  bool showing; /* the rows are being set by the program, not by the user */
};

G_DEFINE_FINAL_TYPE(RsInstrumentGroup, rs_instrument_group, ADW_TYPE_PREFERENCES_GROUP)

static guint changed_signal;

static void show_problem(RsInstrumentGroup *self, const GError *error) {
  gtk_label_set_text(self->problem, error ? error->message : "");
  gtk_widget_set_visible(GTK_WIDGET(self->problem), error != NULL);
}

static char *name_strings(const RsInstrument *instrument) {
  GString *text = g_string_new(NULL);
  for (int i = instrument->string_count; i-- > 0;) {
    g_autofree char *name =
        rs_pitch_name(instrument->open_pitches[i], rs_settings_get_note_names(), false);
    g_string_append_printf(text, "%s%s", name, i > 0 ? " " : "");
  }
  return g_string_free(text, FALSE);
}

/* Leaves the row that the user is in as it is. */
static void show_instrument(RsInstrumentGroup *self, gpointer row_in_use) {
  size_t count = 0;
  const RsTuningPreset *presets = rs_tuning_presets(&count);
  const RsTuningPreset *preset = rs_instrument_find_preset(&self->instrument);
  g_autofree char *pitches = name_strings(&self->instrument);

  self->showing = true;
  if (row_in_use != self->preset_row)
    adw_combo_row_set_selected(self->preset_row, preset ? (size_t)(preset - presets) : count);
  if (row_in_use != self->pitches_row)
    gtk_editable_set_text(self->pitches_row, pitches);
  gtk_spin_button_set_value(self->capo, self->instrument.capo);
  gtk_spin_button_set_value(self->frets, self->instrument.frets);
  self->showing = false;
  show_problem(self, NULL);
}

static bool read_row(RsInstrumentGroup *self, gpointer row, RsInstrument *instrument,
                     GError **error) {
  size_t count = 0;
  const RsTuningPreset *presets = rs_tuning_presets(&count);
  guint selected = adw_combo_row_get_selected(self->preset_row);
  g_autofree char *typed = rs_settings_read_note_names(gtk_editable_get_text(self->pitches_row));
  if (row == self->pitches_row)
    return rs_instrument_set_tuning(instrument, typed, error);
  if (row == self->preset_row && selected < count)
    return rs_instrument_set_tuning(instrument, presets[selected].id, error);

  if (row == self->preset_row)
    gtk_widget_grab_focus(GTK_WIDGET(self->pitches_row));
  else if (row == self->capo)
    instrument->capo = gtk_spin_button_get_value_as_int(self->capo);
  else
    instrument->frets = gtk_spin_button_get_value_as_int(self->frets);
  return rs_instrument_validate(instrument, error);
}

static void on_row_changed(gpointer row, RsInstrumentGroup *self) {
  if (self->showing)
    return;
  RsInstrument instrument = self->instrument;
  g_autoptr(GError) error = NULL;
  if (read_row(self, row, &instrument, &error)) {
    self->instrument = instrument;
    show_instrument(self, row);
  } else {
    show_problem(self, error);
  }
  g_signal_emit(self, changed_signal, 0);
}

static void on_preset_chosen(gpointer row, GParamSpec *spec, RsInstrumentGroup *self) {
  on_row_changed(row, self);
}

void rs_instrument_group_set(RsInstrumentGroup *self, const RsInstrument *instrument) {
  self->instrument = *instrument;
  show_instrument(self, NULL);
}

const RsInstrument *rs_instrument_group_get(RsInstrumentGroup *self) {
  return gtk_widget_get_visible(GTK_WIDGET(self->problem)) ? NULL : &self->instrument;
}

static void rs_instrument_group_class_init(RsInstrumentGroupClass *klass) {
  changed_signal = g_signal_new("changed", RS_TYPE_INSTRUMENT_GROUP, G_SIGNAL_RUN_LAST, 0, NULL,
                                NULL, NULL, G_TYPE_NONE, 0);
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  gtk_widget_class_set_template_from_resource(widget_class,
                                              RS_RESOURCE_PATH "/ui/instrument-group.ui");
  gtk_widget_class_bind_template_child(widget_class, RsInstrumentGroup, preset_row);
  gtk_widget_class_bind_template_child(widget_class, RsInstrumentGroup, pitches_row);
  gtk_widget_class_bind_template_child(widget_class, RsInstrumentGroup, capo);
  gtk_widget_class_bind_template_child(widget_class, RsInstrumentGroup, frets);
  gtk_widget_class_bind_template_child(widget_class, RsInstrumentGroup, problem);
  gtk_widget_class_bind_template_callback(widget_class, on_row_changed);
  gtk_widget_class_bind_template_callback(widget_class, on_preset_chosen);
}

static void rs_instrument_group_init(RsInstrumentGroup *self) {
  self->showing = true;
  gtk_widget_init_template(GTK_WIDGET(self));

  size_t count = 0;
  const RsTuningPreset *presets = rs_tuning_presets(&count);
  g_autoptr(GtkStringList) labels = gtk_string_list_new(NULL);
  for (size_t i = 0; i < count; i++)
    gtk_string_list_append(labels, _(presets[i].label));
  gtk_string_list_append(labels, _("Custom tuning"));
  adw_combo_row_set_model(self->preset_row, G_LIST_MODEL(labels));

  RsInstrument standard = rs_instrument_standard();
  rs_instrument_group_set(self, &standard);
}
