/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/window/rhythm-popover.h"

#include "app/widgets/menus.h"
#include "config.h"
#include "music/beat-edits.h"
#include "transcribe/rhythm/beats.h"

#include <math.h>

struct _RsRhythmPopover {
  GtkPopover parent_instance;
  GtkSpinButton *tempo;
  GSimpleActionGroup *actions;
  RsDocument *document;
  RsTempoTaps taps;
};

G_DEFINE_FINAL_TYPE(RsRhythmPopover, rs_rhythm_popover, GTK_TYPE_POPOVER)

static const RsBeatGrid *get_grid(RsRhythmPopover *self) {
  return &rs_document_get_take(self->document)->grid;
}

static void fit_tempo(RsRhythmPopover *self, double tempo, bool approximate) {
  RsTake *take = rs_document_begin_edit(self->document);
  rs_beats_find_with(take, &(RsBeatHints){tempo, approximate, take->grid.meter});
  rs_document_end_edit(self->document);
}

static void on_tempo_typed(RsRhythmPopover *self) {
  double tempo = gtk_spin_button_get_value(self->tempo);
  if (self->document && tempo != round(rs_beat_grid_tempo(get_grid(self))))
    fit_tempo(self, tempo, false);
}

static void on_tap(GSimpleAction *action, GVariant *parameter, gpointer data) {
  RsRhythmPopover *self = data;
  double tempo = rs_tempo_taps_add(&self->taps, g_get_monotonic_time() / (double)G_USEC_PER_SEC);
  if (tempo >= RS_MIN_TEMPO && tempo <= RS_MAX_TEMPO)
    fit_tempo(self, tempo, true);
}

static void on_halve(GSimpleAction *action, GVariant *parameter, gpointer data) {
  RsDocument *document = RS_RHYTHM_POPOVER(data)->document;
  rs_beat_grid_halve(&rs_document_begin_edit(document)->grid);
  rs_document_end_edit(document);
}

static void on_double(GSimpleAction *action, GVariant *parameter, gpointer data) {
  RsDocument *document = RS_RHYTHM_POPOVER(data)->document;
  rs_beat_grid_double(&rs_document_begin_edit(document)->grid);
  rs_document_end_edit(document);
}

static void on_shift(GSimpleAction *action, GVariant *beats, gpointer data) {
  RsDocument *document = RS_RHYTHM_POPOVER(data)->document;
  rs_beat_grid_shift_downbeat(&rs_document_begin_edit(document)->grid, g_variant_get_int32(beats));
  rs_document_end_edit(document);
}

static void on_downbeat_here(GSimpleAction *action, GVariant *parameter, gpointer data) {
  RsDocument *document = RS_RHYTHM_POPOVER(data)->document;
  double seconds = rs_document_get_cursor(document);
  rs_beat_grid_set_downbeat(&rs_document_begin_edit(document)->grid, seconds);
  rs_document_end_edit(document);
}

static void on_meter(GSimpleAction *action, GVariant *text, gpointer data) {
  RsDocument *document = RS_RHYTHM_POPOVER(data)->document;
  RsMeter meter;
  if (!rs_meter_parse(g_variant_get_string(text, NULL), &meter, NULL))
    return;
  rs_beat_grid_set_meter(&rs_document_begin_edit(document)->grid, meter);
  rs_document_end_edit(document);
}

static void on_grid(GSimpleAction *action, GVariant *id, gpointer data) {
  RsDocument *document = RS_RHYTHM_POPOVER(data)->document;
  rs_subdivision_parse(g_variant_get_string(id, NULL),
                       &rs_document_begin_edit(document)->grid.subdivision, NULL);
  rs_document_end_edit(document);
}

static void on_detect(GSimpleAction *action, GVariant *parameter, gpointer data) {
  RsDocument *document = RS_RHYTHM_POPOVER(data)->document;
  rs_beats_find(rs_document_begin_edit(document));
  rs_document_end_edit(document);
}

static void on_document_changed(RsRhythmPopover *self, guint change) {
  if (!(change & RS_CHANGE_GRID))
    return;
  const RsBeatGrid *grid = get_grid(self);
  double tempo = rs_beat_grid_tempo(grid);
  g_signal_handlers_block_by_func(self->tempo, on_tempo_typed, self);
  gtk_spin_button_set_value(self->tempo, round(tempo));
  g_signal_handlers_unblock_by_func(self->tempo, on_tempo_typed, self);

  rs_action_update(self->actions, "halve", tempo / 2 >= RS_MIN_TEMPO, NULL);
  rs_action_update(self->actions, "double", tempo * 2 <= RS_MAX_TEMPO, NULL);
  rs_action_update(self->actions, "detect", grid->source >= RS_BEATS_METRONOME, NULL);
  rs_action_update(self->actions, "meter", TRUE,
                   g_variant_new_printf("%d/%d", grid->meter.numerator, grid->meter.denominator));
  rs_action_update(self->actions, "grid", TRUE,
                   g_variant_new_string(rs_subdivision_id(grid->subdivision)));
}

void rs_rhythm_popover_set_document(RsRhythmPopover *self, RsDocument *document) {
  self->document = g_object_ref(document);
  g_signal_connect_object(document, "changed", G_CALLBACK(on_document_changed), self,
                          G_CONNECT_SWAPPED);
  on_document_changed(self, RS_CHANGE_GRID);
}

static void rs_rhythm_popover_finalize(GObject *object) {
  RsRhythmPopover *self = RS_RHYTHM_POPOVER(object);
  g_clear_object(&self->document);
  g_object_unref(self->actions);
  G_OBJECT_CLASS(rs_rhythm_popover_parent_class)->finalize(object);
}

static void rs_rhythm_popover_class_init(RsRhythmPopoverClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = rs_rhythm_popover_finalize;
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  gtk_widget_class_set_template_from_resource(widget_class,
                                              RS_RESOURCE_PATH "/ui/rhythm-popover.ui");
  gtk_widget_class_bind_template_child(widget_class, RsRhythmPopover, tempo);
  gtk_widget_class_bind_template_callback(widget_class, on_tempo_typed);
}

static void rs_rhythm_popover_init(RsRhythmPopover *self) {
  static const GActionEntry entries[] = {
      {"tap", on_tap},
      {"halve", on_halve},
      {"double", on_double},
      {"shift", on_shift, "i"},
      {"downbeat-here", on_downbeat_here},
      {"meter", on_meter, "s", "''"},
      {"grid", on_grid, "s", "''"},
      {"detect", on_detect},
  };
  self->actions = g_simple_action_group_new();
  g_action_map_add_action_entries(G_ACTION_MAP(self->actions), entries, G_N_ELEMENTS(entries),
                                  self);
  gtk_widget_insert_action_group(GTK_WIDGET(self), "rhythm", G_ACTION_GROUP(self->actions));
  gtk_widget_init_template(GTK_WIDGET(self));
  gtk_spin_button_set_range(self->tempo, RS_MIN_TEMPO, RS_MAX_TEMPO);
}
