/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/guitars/lesson-view.h"

#include "app/fretboard/fretboard-neck.h"
#include "app/model/settings.h"
#include "app/widgets/paint.h"
#include "config.h"
#include "transcribe/fingering/lesson.h"

#include <glib/gi18n.h>

#define FRETS_SHOWN 14
#define NUMBER_SIZE 11
/* A note whose timbre has not come by then has none. */
#define WAIT_MILLISECONDS 700

struct _RsLessonView {
  AdwBin parent_instance;
  GtkLabel *prompt;
  GtkLabel *advice;
  GtkWidget *neck;
  GtkProgressBar *progress;

  RsLesson lesson;
  int index;      /* of the note to play */
  bool was_dull;  /* it has been played, but could not be measured */
  RsNote awaited; /* a note whose timbre has yet to be heard, or zeros */
  guint waiting;
  char *problem;
};

G_DEFINE_FINAL_TYPE(RsLessonView, rs_lesson_view, ADW_TYPE_BIN)

static guint finished_signal;

/* `fault` is what was wrong with the last note, or NULL. */
static void advise(RsLessonView *self, const char *fault) {
  const char *warning = self->problem ? self->problem : fault;
  gtk_label_set_text(self->advice,
                     warning ? warning : _("Pluck it firmly, with a clean sound and no capo."));
  gtk_widget_set_css_classes(GTK_WIDGET(self->advice),
                             (const char *[]){warning ? "warning" : "dim-label", NULL});
}

static void stop_waiting(RsLessonView *self) {
  g_clear_handle_id(&self->waiting, g_source_remove);
  self->awaited = (RsNote){0};
}

static void go_to(RsLessonView *self, int index) {
  stop_waiting(self);
  self->index = index;
  self->was_dull = false;
  gtk_progress_bar_set_fraction(self->progress, (double)index / self->lesson.count);
  gtk_widget_queue_draw(self->neck);
  if (index == self->lesson.count) {
    g_signal_emit(self, finished_signal, 0);
    return;
  }
  g_autofree char *place = rs_lesson_describe(&self->lesson, index, rs_settings_get_note_names());
  gtk_label_set_text(self->prompt, place);
  advise(self, NULL);
}

void rs_lesson_view_start(RsLessonView *self, const RsInstrument *instrument) {
  self->lesson = rs_lesson_make(instrument);
  go_to(self, 0);
}

void rs_lesson_view_stop(RsLessonView *self) {
  stop_waiting(self);
}

static void skip(RsLessonView *self) {
  if (self->index < self->lesson.count)
    go_to(self, self->index + 1);
}

static void judge(RsLessonView *self, int pitch, RsTimbre timbre) {
  RsNote *wanted = &self->lesson.notes[self->index];
  stop_waiting(self);
  if (pitch != wanted->pitch) {
    g_autofree char *name = rs_pitch_name(pitch, rs_settings_get_note_names(), false);
    g_autofree char *fault = g_strdup_printf(_("That was %s."), name);
    advise(self, fault);
  } else if (timbre.inharmonicity <= 0 && !self->was_dull) {
    self->was_dull = true;
    advise(self, _("That was too short, dull or distorted. Pluck again, nearer the bridge."));
  } else if (rs_lesson_is_other_string(&self->lesson, self->index, timbre)) {
    advise(self, _("That is the right note, but it sounds like another string."));
  } else {
    wanted->timbre = timbre;
    go_to(self, self->index + 1);
  }
}

static gboolean on_waited(void *data) {
  RsLessonView *self = data;
  self->waiting = 0;
  judge(self, self->awaited.pitch, (RsTimbre){0});
  return G_SOURCE_REMOVE;
}

static bool is_wanted(const RsLessonView *self, int index, const RsNote *note) {
  return index < self->lesson.count && note->pitch == self->lesson.notes[index].pitch;
}

static void begin_note(RsLessonView *self, const RsNote *note) {
  if (self->was_dull && is_wanted(self, self->index + 1, note))
    go_to(self, self->index + 1);
  /* A stray note beside the right one must not take its place. */
  if (is_wanted(self, self->index, &self->awaited) && !is_wanted(self, self->index, note))
    return;
  stop_waiting(self);
  self->awaited = *note;
  self->waiting = g_timeout_add(WAIT_MILLISECONDS, on_waited, self);
}

void rs_lesson_view_hear(RsLessonView *self, const RsEvent *event) {
  const RsNote *note = &event->note;
  if (self->index >= self->lesson.count || event->kind == RS_EVENT_CHORD)
    return;
  if (event->kind == RS_EVENT_NOTE_BEGAN)
    begin_note(self, note);
  else if (note->id == self->awaited.id &&
           (note->timbre.inharmonicity > 0 || event->kind == RS_EVENT_NOTE_ENDED))
    judge(self, note->pitch, note->timbre);
}

void rs_lesson_view_set_problem(RsLessonView *self, const char *message) {
  if (g_strcmp0(message, self->problem) == 0)
    return;
  g_free(self->problem);
  self->problem = g_strdup(message);
  advise(self, NULL);
}

RsStringSet rs_lesson_view_get_result(RsLessonView *self) {
  return rs_lesson_result(&self->lesson);
}

/* The wood is dark in every theme, so the colours on it are fixed. */
static void draw_note(RsLessonView *self, cairo_t *cr, const RsNeck *neck, int index) {
  static const GdkRGBA to_play = {1, 0.72F, 0.2F, 1};
  static const GdkRGBA learned = {0.11F, 0.52F, 0.33F, 1};
  static const GdkRGBA to_come = {1, 1, 1, 0.3F};
  const RsNote *note = &self->lesson.notes[index];
  bool current = index == self->index;
  bool heard = note->timbre.inharmonicity > 0;
  double x = rs_neck_x(neck, note->fret);
  double y = rs_neck_y(neck, note->string);
  double radius = rs_neck_radius(neck, note->fret) * (current ? 1.15 : heard ? 0.9 : 0.45);
  gdk_cairo_set_source_rgba(cr, current ? &to_play : heard ? &learned : &to_come);
  cairo_new_path(cr);
  cairo_arc(cr, x, y, radius, 0, 2 * G_PI);
  cairo_fill(cr);
  if (!current && !heard)
    return;
  g_autofree char *fret = g_strdup_printf("%d", note->fret);
  double ink = current ? 0.1 : 1;
  cairo_set_source_rgb(cr, ink, ink, ink);
  rs_paint_label(self->neck, cr, current ? fret : "✓", x, y, radius * 1.2, radius * 1.7);
}

static void draw_neck(GtkDrawingArea *area, cairo_t *cr, int width, int height, void *data) {
  RsLessonView *self = data;
  if (self->index >= self->lesson.count)
    return;
  RsInstrument shown = self->lesson.instrument;
  shown.frets = MIN(shown.frets, FRETS_SHOWN);
  RsNeck neck = rs_neck_lay_out(&shown, g_settings_get_boolean(rs_settings_get(), "left-handed"),
                                width, height);
  const RsNote *wanted = &self->lesson.notes[self->index];
  rs_neck_draw(&neck, cr);
  for (int string = 1; string <= shown.string_count; string++)
    rs_neck_draw_string(&neck, cr, string, wanted->fret, 0, string == wanted->string);
  for (int i = 0; i < self->lesson.count; i++)
    draw_note(self, cr, &neck, i);
  rs_paint_use_colour(self->neck, cr, "window_fg_color", 0.6);
  for (int fret = 1; fret <= shown.frets; fret++) {
    g_autofree char *number = g_strdup_printf("%d", fret);
    if (rs_neck_has_inlay(fret))
      rs_paint_label(self->neck, cr, number, rs_neck_x(&neck, fret),
                     rs_neck_bottom(&neck) + RS_NECK_FOOTER / 2.0, NUMBER_SIZE, 2 * NUMBER_SIZE);
  }
}

static void rs_lesson_view_finalize(GObject *object) {
  g_free(RS_LESSON_VIEW(object)->problem);
  G_OBJECT_CLASS(rs_lesson_view_parent_class)->finalize(object);
}

static void rs_lesson_view_class_init(RsLessonViewClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = rs_lesson_view_finalize;
  finished_signal = g_signal_new("finished", RS_TYPE_LESSON_VIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                 NULL, G_TYPE_NONE, 0);
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  gtk_widget_class_set_template_from_resource(widget_class, RS_RESOURCE_PATH "/ui/lesson-view.ui");
  gtk_widget_class_bind_template_child(widget_class, RsLessonView, prompt);
  gtk_widget_class_bind_template_child(widget_class, RsLessonView, advice);
  gtk_widget_class_bind_template_child(widget_class, RsLessonView, neck);
  gtk_widget_class_bind_template_child(widget_class, RsLessonView, progress);
  gtk_widget_class_bind_template_callback(widget_class, skip);
}

static void rs_lesson_view_init(RsLessonView *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(self->neck), draw_neck, self, NULL);
}
