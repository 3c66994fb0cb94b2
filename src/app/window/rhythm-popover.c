/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/window/rhythm-popover.h"

#include "app/corrections/slow-edits.h"
#include "app/ideas/idea-menu.h"
#include "app/widgets/menus.h"
#include "config.h"
#include "music/beat-edits.h"
#include "transcribe/rhythm/beats.h"

#include <math.h>

struct _RsRhythmPopover {
  GtkPopover parent_instance;
  GtkSpinButton *tempo;
  GtkEditable *meter;
  GSimpleActionGroup *actions;
  RsWorkspace *workspace;
  RsDocument *document;
  RsTempoTaps taps;
};

typedef struct {
  double seconds; /* in the idea */
  double tempo;
  bool approximate;
} TempoEdit;

G_DEFINE_FINAL_TYPE(RsRhythmPopover, rs_rhythm_popover, GTK_TYPE_POPOVER)

static RsBeatGrid *begin_edit(RsRhythmPopover *self) {
  guint index = rs_document_get_current_idea(self->document);
  return &rs_take_idea(rs_document_begin_edit(self->document), index)->grid;
}

static void end_edit(RsRhythmPopover *self) {
  rs_document_end_edit(self->document);
}

static void fit_beats(RsTake *take, const void *data) {
  const TempoEdit *edit = data;
  guint index = rs_take_idea_index_at(take, edit->seconds);
  RsMeter meter = rs_beat_grid_usual_meter(&rs_take_idea(take, index)->grid);
  rs_beats_fit(take, index, &(RsBeatHints){edit->tempo, edit->approximate, meter});
}

static void detect_beats(RsTake *take, const void *data) {
  guint index = rs_take_idea_index_at(take, ((const TempoEdit *)data)->seconds);
  rs_take_idea(take, index)->grid.swing = RS_SWING_CHOICE_AUTO;
  rs_beats_detect(take, index);
}

static void find_beats(RsRhythmPopover *self, RsSlowEditFunc func, double tempo, bool approximate) {
  RsOpenTake *take = rs_workspace_get_shown(self->workspace);
  TempoEdit edit = {rs_document_get_cursor(self->document), tempo, approximate};
  if (take)
    rs_slow_edit_run(take, func, &edit, sizeof edit);
}

static void on_tempo_typed(RsRhythmPopover *self) {
  if (self->document)
    find_beats(self, fit_beats, gtk_spin_button_get_value(self->tempo), false);
}

static void on_tap(GSimpleAction *action, GVariant *parameter, gpointer data) {
  RsRhythmPopover *self = data;
  double tempo = rs_tempo_taps_add(&self->taps, g_get_monotonic_time() / (double)G_USEC_PER_SEC);
  if (tempo >= RS_MIN_TEMPO && tempo <= RS_MAX_TEMPO)
    find_beats(self, fit_beats, tempo, true);
}

static void on_detect(GSimpleAction *action, GVariant *parameter, gpointer self) {
  find_beats(self, detect_beats, 0, false);
}

static void on_halve(GSimpleAction *action, GVariant *parameter, gpointer self) {
  rs_beat_grid_halve(begin_edit(self));
  end_edit(self);
}

static void on_double(GSimpleAction *action, GVariant *parameter, gpointer self) {
  rs_beat_grid_double(begin_edit(self));
  end_edit(self);
}

static void on_shift(GSimpleAction *action, GVariant *beats, gpointer self) {
  rs_beat_grid_shift_downbeat(begin_edit(self), g_variant_get_int32(beats));
  end_edit(self);
}

static void on_downbeat_here(GSimpleAction *action, GVariant *parameter, gpointer self) {
  double seconds = rs_document_get_cursor(RS_RHYTHM_POPOVER(self)->document);
  rs_beat_grid_set_downbeat(begin_edit(self), seconds);
  end_edit(self);
}

static void set_meter(RsRhythmPopover *self, const char *text) {
  RsMeter meter;
  g_autoptr(GError) error = NULL;
  if (!rs_meter_parse(text, &meter, &error)) {
    rs_document_notice(self->document, error->message);
    return;
  }
  rs_beat_grid_set_meter(begin_edit(self), meter);
  end_edit(self);
}

static void on_meter(GSimpleAction *action, GVariant *text, gpointer self) {
  set_meter(self, g_variant_get_string(text, NULL));
}

static void on_meter_typed(RsRhythmPopover *self) {
  g_autofree char *text = g_strstrip(g_strdup(gtk_editable_get_text(self->meter)));
  set_meter(self, text);
}

static void on_grid(GSimpleAction *action, GVariant *id, gpointer self) {
  rs_subdivision_parse(g_variant_get_string(id, NULL), &begin_edit(self)->subdivision, NULL);
  end_edit(self);
}

static void on_swing(GSimpleAction *action, GVariant *on, gpointer self) {
  begin_edit(self)->swing = g_variant_get_boolean(on) ? RS_SWING_CHOICE_ON : RS_SWING_CHOICE_OFF;
  end_edit(self);
}

static void on_freely(GSimpleAction *action, GVariant *on, gpointer self) {
  rs_beat_grid_set_freely(begin_edit(self), g_variant_get_boolean(on));
  end_edit(self);
}

/* A tempo that is still being worked out stays in its field, so that + and − go on from it. */
static void show_tempo(RsRhythmPopover *self, double tempo) {
  RsOpenTake *take = rs_workspace_get_shown(self->workspace);
  if (take && rs_slow_edits_are_pending(take))
    return;
  g_signal_handlers_block_by_func(self->tempo, on_tempo_typed, self);
  gtk_spin_button_set_value(self->tempo, round(tempo));
  g_signal_handlers_unblock_by_func(self->tempo, on_tempo_typed, self);
}

void rs_rhythm_popover_show_idea(RsRhythmPopover *self, const RsBeatGrid *grid,
                                 RsIdeaHeading heading) {
  double tempo = rs_beat_grid_tempo(grid);
  bool has_bars = !grid->freely;
  RsMeter usual = rs_beat_grid_usual_meter(grid);
  g_autofree char *meter = g_strdup_printf("%d/%d", usual.numerator, usual.denominator);
  show_tempo(self, heading.tempo);
  gtk_editable_set_text(self->meter, has_bars ? meter : "");

  rs_action_update(self->actions, "halve", has_bars && tempo / 2 >= RS_MIN_TEMPO, NULL);
  rs_action_update(self->actions, "double", has_bars && tempo * 2 <= RS_MAX_TEMPO, NULL);
  rs_action_update(self->actions, "shift", has_bars, NULL);
  rs_action_update(self->actions, "detect",
                   grid->source >= RS_BEATS_METRONOME || grid->swing != RS_SWING_CHOICE_AUTO, NULL);
  rs_action_update(self->actions, "meter", TRUE, g_variant_new_string(has_bars ? meter : ""));
  rs_action_update(self->actions, "grid", has_bars,
                   g_variant_new_string(rs_subdivision_id(grid->subdivision)));
  rs_action_update(self->actions, "swing", has_bars && !rs_meter_is_compound(usual),
                   g_variant_new_boolean(heading.swings));
  rs_action_update(self->actions, "freely", TRUE, g_variant_new_boolean(grid->freely));
}

void rs_rhythm_popover_set_workspace(RsRhythmPopover *self, RsWorkspace *workspace) {
  self->workspace = g_object_ref(workspace);
  self->document = rs_workspace_get_document(workspace);
}

static void rs_rhythm_popover_finalize(GObject *object) {
  RsRhythmPopover *self = RS_RHYTHM_POPOVER(object);
  g_clear_object(&self->workspace);
  g_object_unref(self->actions);
  G_OBJECT_CLASS(rs_rhythm_popover_parent_class)->finalize(object);
}

static void rs_rhythm_popover_class_init(RsRhythmPopoverClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = rs_rhythm_popover_finalize;
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  gtk_widget_class_set_template_from_resource(widget_class,
                                              RS_RESOURCE_PATH "/ui/rhythm-popover.ui");
  gtk_widget_class_bind_template_child(widget_class, RsRhythmPopover, tempo);
  gtk_widget_class_bind_template_child(widget_class, RsRhythmPopover, meter);
  gtk_widget_class_bind_template_callback(widget_class, on_tempo_typed);
  gtk_widget_class_bind_template_callback(widget_class, on_meter_typed);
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
      {"swing", NULL, NULL, "false", on_swing},
      {"freely", NULL, NULL, "false", on_freely},
      {"detect", on_detect},
  };
  self->actions = g_simple_action_group_new();
  g_action_map_add_action_entries(G_ACTION_MAP(self->actions), entries, G_N_ELEMENTS(entries),
                                  self);
  gtk_widget_insert_action_group(GTK_WIDGET(self), "rhythm", G_ACTION_GROUP(self->actions));
  gtk_widget_init_template(GTK_WIDGET(self));
  gtk_spin_button_set_range(self->tempo, RS_MIN_TEMPO, RS_MAX_TEMPO);
}
