/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Times frames of the real score view in an hour of 100 ideas and 20,000 notes. Needs a display.
 *
 * A frame is all that the main thread does for the view: handling changes, layout, and painting
 * its textures. What GTK's renderer then does with those is left out. Times are CPU time. */
#include "app/score/score-view-private.h"
#include "support/busy-take.h"

#include <time.h>

#define NOTES 20000
#define IDEAS 100
#define WIDTH 1200
#define HEIGHT 700
#define FRAMES 600
#define FRAME_SECONDS (1 / 60.0)
#define FRAMES_PER_NOTE 5 /* sixteenths at 180 beats a minute */
#define FRAMES_PER_EDIT 60
#define SCROLL_PIXELS 40

typedef struct {
  RsDocument *document;
  GtkWidget *view;
  GtkAdjustment *scroll;
  int width;
  RsEvent event;
} Bench;

typedef void (*StepFunc)(Bench *self, int frame);

static double thread_ms(void) {
  struct timespec now;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

static void draw(Bench *self) {
  GtkWidgetClass *class = GTK_WIDGET_GET_CLASS(self->view);
  gtk_widget_measure(self->view, GTK_ORIENTATION_HORIZONTAL, -1, NULL, NULL, NULL, NULL);
  gtk_widget_allocate(self->view, self->width, HEIGHT, -1, NULL);
  GtkSnapshot *snapshot = gtk_snapshot_new();
  class->snapshot(self->view, snapshot);
  gsk_render_node_unref(gtk_snapshot_free_to_node(snapshot));
  while (g_main_context_iteration(NULL, FALSE))
    ;
}

static void scroll(Bench *self, int frame) {
  gtk_adjustment_set_value(self->scroll, gtk_adjustment_get_value(self->scroll) + SCROLL_PIXELS);
}

static void jump(Bench *self, int frame) {
  gtk_adjustment_set_value(self->scroll, gtk_adjustment_get_upper(self->scroll) * frame / FRAMES);
}

static void resize(Bench *self, int frame) {
  self->width = WIDTH - (frame + 1) % 30 * 8;
}

static void play(Bench *self, int frame) {
  rs_document_set_playing(self->document, frame < FRAMES - 1);
  rs_document_set_cursor(self->document, 600 + frame * FRAME_SECONDS);
}

/* Each edit is followed by frames at the true pace, in one of which its score arrives. */
static void change_tempo(Bench *self, int frame) {
  if (frame % FRAMES_PER_EDIT == 0) {
    RsIdea *idea = rs_take_idea(rs_document_begin_edit(self->document), 1);
    idea->grid.freely = false;
    rs_beat_grid_set_steady(&idea->grid, 60 + frame / 5.0, idea->start_seconds);
    rs_document_end_edit(self->document);
  }
  g_usleep((gulong)(FRAME_SECONDS * G_USEC_PER_SEC));
}

/* Every fret changes. Choosing the strings anew is not the view's work, and is left out. */
static void change_tuning(Bench *self, int frame) {
  if (frame % FRAMES_PER_EDIT == 0) {
    RsTake *take = rs_document_begin_edit(self->document);
    for (int i = 0; i < take->instrument.string_count; i++)
      take->instrument.open_pitches[i] += frame / FRAMES_PER_EDIT % 2 ? 1 : -1;
    rs_take_fit_frets(take);
    rs_document_end_edit(self->document);
  }
  g_usleep((gulong)(FRAME_SECONDS * G_USEC_PER_SEC));
}

/* At the true pace, as the thread that quantises works meanwhile. */
static void record(Bench *self, int frame) {
  const RsTake *take = rs_document_get_take(self->document);
  double now = frame ? self->event.seconds + FRAME_SECONDS : rs_take_end_seconds(take);
  self->event.seconds = now;
  rs_document_set_recording(self->document, true);
  rs_document_set_cursor(self->document, now);
  if (frame % FRAMES_PER_NOTE == 0) {
    int fret = 5 + frame % 7;
    self->event.kind = RS_EVENT_NOTE_BEGAN;
    self->event.note =
        rs_note_make(now, now + 0.05, rs_instrument_pitch_at(&take->instrument, 2, fret));
    self->event.note.id = take->last_note_id + 1;
    self->event.note.string = 2;
    self->event.note.fret = fret;
    rs_document_apply_event(self->document, &self->event);
  } else if (frame % FRAMES_PER_NOTE == FRAMES_PER_NOTE - 1) {
    self->event.kind = RS_EVENT_NOTE_ENDED;
    self->event.note.offset_seconds = now;
    rs_document_apply_event(self->document, &self->event);
  }
  g_usleep((gulong)(FRAME_SECONDS * G_USEC_PER_SEC));
}

static int compare_times(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void measure(Bench *self, const char *name, StepFunc step) {
  double times[FRAMES];
  RsLayoutCounts before = rs_layout_get_counts(RS_SCORE_VIEW(self->view)->layout);
  for (int frame = 0; frame < FRAMES; frame++) {
    double start = thread_ms();
    step(self, frame);
    draw(self);
    times[frame] = thread_ms() - start;
  }
  qsort(times, FRAMES, sizeof *times, compare_times);
  RsLayoutCounts after = rs_layout_get_counts(RS_SCORE_VIEW(self->view)->layout);
  g_print("%-10s %7.2f %7.2f %7.2f %14d %14d\n", name, times[FRAMES / 2], times[FRAMES * 99 / 100],
          times[FRAMES - 1], after.bars_measured - before.bars_measured,
          after.rows_engraved - before.rows_engraved);
}

int main(void) {
  adw_init();
  Bench self = {rs_document_new(), .scroll = gtk_adjustment_new(0, 0, 0, 0, 0, 0), .width = WIDTH};
  self.view = g_object_ref_sink(g_object_new(RS_TYPE_SCORE_VIEW, "document", self.document,
                                             "vadjustment", self.scroll, NULL));
  draw(&self);
  RsTake *take = rs_busy_take_new(1, rs_instrument_standard(), NOTES);
  rs_take_divide_at_random(take, 1, take->duration_seconds / IDEAS + 0.01);
  double start = thread_ms();
  rs_document_open(self.document, take);
  draw(&self);
  g_print("%u notes, score and tablature, %d x %d pixels; opened in %.0f ms\n", take->notes->len,
          WIDTH, HEIGHT, thread_ms() - start);
  g_print("%-10s %7s %7s %7s %14s %14s\n", "ms a frame", "median", "99%", "worst", "bars measured",
          "rows engraved");
  measure(&self, "scrolling", scroll);
  measure(&self, "playing", play);
  measure(&self, "jumping", jump);
  measure(&self, "resizing", resize);
  measure(&self, "tempo", change_tempo);
  measure(&self, "tuning", change_tuning);
  measure(&self, "recording", record);
  g_object_unref(self.view);
  g_object_unref(self.document);
  return 0;
}
