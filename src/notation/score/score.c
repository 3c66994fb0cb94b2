/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/score/score.h"

#include <glib/gi18n.h>
#include <math.h>

void rs_score_free(RsScore *self) {
  if (!self)
    return;
  for (int i = 0; i < self->section_count; i++) {
    g_free(self->sections[i].name);
    rs_beat_grid_clear(&self->sections[i].grid);
  }
  g_free(self->sections);
  g_free(self->title);
  g_free(self->backing_title);
  g_free(self->bars);
  g_free(self->events);
  g_free(self->notes);
  g_free(self->chords);
  g_free(self->diagrams);
  g_free(self);
}

/* The last of some structures, `stride` bytes apart, whose time is not after `seconds`. */
static int last_until(const double *first, size_t stride, int count, double seconds) {
  int low = 0;
  while (count - low > 1) {
    int middle = low + (count - low) / 2;
    if (first[middle * stride / sizeof *first] <= seconds)
      low = middle;
    else
      count = middle;
  }
  return low;
}

int rs_score_bar_at(const RsScore *self, double seconds) {
  return last_until(&self->bars->start_seconds, sizeof *self->bars, self->bar_count, seconds);
}

int rs_score_event_at(const RsScore *self, double seconds) {
  return last_until(&self->events->seconds, sizeof *self->events, self->event_count, seconds);
}

int rs_score_find_note(const RsScore *self, guint32 id) {
  for (int i = 0; i < self->note_count; i++)
    if (self->notes[i].id == id)
      return i;
  return RS_SCORE_NONE;
}

bool rs_event_is_held(const RsScore *score, const RsScoreEvent *event) {
  for (int i = 0; i < event->note_count; i++)
    if (!score->notes[event->first_note + i].tied_from)
      return false;
  return event->note_count > 0;
}

bool rs_event_is_dead(const RsScore *score, const RsScoreEvent *event) {
  for (int i = 0; i < event->note_count; i++)
    if (!(score->notes[event->first_note + i].techniques & RS_TECHNIQUE_DEAD))
      return false;
  return event->note_count > 0;
}

bool rs_event_is_muted(const RsScore *score, const RsScoreEvent *event) {
  return rs_event_techniques(score, event) & RS_TECHNIQUE_MUTE;
}

bool rs_event_is_open(const RsScore *score, const RsScoreEvent *event) {
  return event->note_count > 0 && !rs_event_is_muted(score, event) &&
         !rs_event_is_dead(score, event);
}

unsigned rs_event_techniques(const RsScore *score, const RsScoreEvent *event) {
  unsigned techniques = 0;
  for (int i = 0; i < event->note_count; i++)
    techniques |= score->notes[event->first_note + i].techniques;
  return techniques;
}

bool rs_event_closes_section(const RsScore *self, const RsScoreEvent *event) {
  return event->tick + event->ticks == self->bars[event->bar].ticks &&
         rs_bar_closes_section(self, event->bar);
}

bool rs_event_closes_pass(const RsScore *self, const RsScoreEvent *event) {
  return !rs_event_closes_section(self, event) && event[1].pass &&
         !rs_event_section(self, event)->freely;
}

double rs_event_position(const RsScore *self, const RsScoreEvent *event) {
  const RsScoreBar *bar = &self->bars[event->bar];
  return bar->position +
         (double)rs_bar_metrical_tick(bar, event->tick) / rs_ticks_per_beat(bar->meter);
}

double rs_event_end_seconds(const RsScore *self, const RsScoreEvent *event) {
  return rs_event_closes_section(self, event)
             ? fmax(self->bars[event->bar].end_seconds, event->seconds)
             : event[1].seconds;
}

const char *rs_section_feel_label(const RsScoreSection *self) {
  if (self->freely)
    /* Translators: in place of a tempo, over music that has no steady beat. */
    return _("Freely");
  if (self->swing == RS_SWING_NONE)
    return NULL;
  return self->swing == RS_SWING_EIGHTHS ? _("Swing eighths") : _("Swing sixteenths");
}

char *rs_pass_label(int pass) {
  /* Translators: how many times a looped backing has come round; a jazz player's “chorus”. */
  return g_strdup_printf(_("Pass %d"), pass);
}
