/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/harmony/chord-slices.h"

#include <math.h>

/* Attacks closer than this share a slice, as those of a slow strum do. */
#define SHORTEST_SECONDS 0.11
#define LONGEST_SECONDS 0.45
/* The spectrum of a shorter slice would be blurred with the next one's. */
#define SHORTEST_HEARD_SECONDS 0.2

#define SLICES_PER_PART 256

typedef struct {
  const RsTake *take;
  const RsSignal *signal;
  GArray *slices;
  GArray *sounding; /* Sounding at the start of each part */
} Work;

/* The notes that may sound in a slice, carried from each slice to the next. */
typedef struct {
  const RsNote *notes[RS_SLICE_NOTES];
  int count;
  guint next;
} Sounding;

static void follow(Sounding *self, const RsTake *take, const RsChordEvidence *slice) {
  int kept = 0;
  for (int i = 0; i < self->count; i++)
    if (self->notes[i]->offset_seconds > slice->start_seconds)
      self->notes[kept++] = self->notes[i];
  self->count = kept;
  for (; self->next < take->notes->len; self->next++) {
    const RsNote *note = rs_take_note(take, self->next);
    if (note->onset_seconds >= slice->end_seconds)
      break;
    if (note->offset_seconds >= slice->start_seconds && self->count < RS_SLICE_NOTES &&
        !(note->techniques & RS_TECHNIQUE_DEAD))
      self->notes[self->count++] = note;
  }
}

static void cut(GArray *slices, double start, double end) {
  int parts = (int)ceil((end - start) / LONGEST_SECONDS);
  for (int i = 0; i < parts; i++) {
    RsChordEvidence slice = {start + (end - start) * i / parts,
                             i + 1 < parts ? start + (end - start) * (i + 1) / parts : end};
    g_array_append_val(slices, slice);
  }
}

static GArray *cut_at_attacks(const RsTake *take, double start, double end) {
  GArray *slices = g_array_new(FALSE, FALSE, sizeof(RsChordEvidence));
  double attack = -INFINITY;
  for (guint i = rs_take_first_note_from(take, start); i < take->notes->len; i++) {
    double onset = rs_take_note(take, i)->onset_seconds;
    if (onset >= end)
      break;
    if (onset - attack < SHORTEST_SECONDS || rs_take_note(take, i)->techniques & RS_TECHNIQUE_DEAD)
      continue;
    cut(slices, start, onset);
    start = attack = onset;
  }
  cut(slices, start, end);
  return slices;
}

static int lowest_pitch(const RsInstrument *instrument) {
  int lowest = RS_MAX_PITCH;
  for (int i = 0; i < instrument->string_count; i++)
    lowest = MIN(lowest, instrument->open_pitches[i]);
  return lowest;
}

static void gather_part(size_t part, void *data) {
  const Work *work = data;
  g_autoptr(RsChordEar) ear =
      work->signal ? rs_chord_ear_new(lowest_pitch(&work->take->instrument)) : NULL;
  Sounding sounding = g_array_index(work->sounding, Sounding, part);
  size_t end = MIN((part + 1) * SLICES_PER_PART, work->slices->len);
  for (size_t i = part * SLICES_PER_PART; i < end; i++) {
    RsChordEvidence *slice = &g_array_index(work->slices, RsChordEvidence, i);
    follow(&sounding, work->take, slice);
    RsChordSound sound;
    bool heard = ear && slice->end_seconds - slice->start_seconds >= SHORTEST_HEARD_SECONDS;
    if (heard)
      rs_chord_ear_hear(ear, work->signal, slice->start_seconds, work->take->reference_hz, &sound);
    *slice = rs_chord_evidence_gather(slice->start_seconds, slice->end_seconds, sounding.notes,
                                      sounding.count, heard ? &sound : NULL);
  }
}

GArray *rs_chord_slices_find(const RsTake *take, double start_seconds, double end_seconds,
                             const RsSignal *signal, const RsJob *job, GError **error) {
  g_autoptr(GArray) slices = cut_at_attacks(take, start_seconds, end_seconds);
  g_autoptr(GArray) starts = g_array_new(FALSE, FALSE, sizeof(Sounding));
  Sounding sounding = {0};
  for (guint i = 0; i < slices->len; i++) {
    if (i % SLICES_PER_PART == 0)
      g_array_append_val(starts, sounding);
    follow(&sounding, take, &g_array_index(slices, RsChordEvidence, i));
  }

  const RsJob alone = {.threads = 1};
  Work work = {take, signal, slices, starts};
  if (!rs_job_run(job ? job : &alone, starts->len, gather_part, &work, error))
    return NULL;
  float loudest = 0;
  for (guint i = 0; i < slices->len; i++)
    rs_chord_evidence_weigh(&g_array_index(slices, RsChordEvidence, i), &loudest);
  return g_steal_pointer(&slices);
}
