/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/techniques/techniques.h"

#include "music/pitch.h"
#include "transcribe/techniques/techniques-tremolo.h"
#include "transcribe/techniques/techniques-voices.h"

#include <math.h>

/* A take is cut into passages, for the threads, only at rests that no technique reaches across. */
#define REST_SECONDS 0.3
#define PASSAGE_NOTES 100
/* Less than the spectra that are kept. */
#define STRIDE_SECONDS 0.1
/* A fret that a slide passes sounds for no longer than this. */
#define PASSING_SECONDS 0.085
/* A note is added only on good evidence, and a little softer than the one that it comes from. */
#define SPLIT_CHANCE 0.8f
#define LEGATO_SOFTER 8
/* Shorter than this, it is only the hand on its way to the next note. */
#define SPLIT_SECONDS 0.13

typedef struct {
  const GArray *heard;
  const RsSignal *signal;
  double reference_hz;
  GCancellable *cancellable;
  GArray *starts;   /* guint: each passage's first note, then the number of notes */
  GArray **results; /* RsNote, for each passage */
} Take;

typedef struct {
  double reference_hz;
  RsVoices *voices;
  RsVoice *origins[RS_VOICES]; /* what each voice was slurred or slid from */
  bool was_held[RS_VOICES];
  double seconds; /* all contours have reached it */
  double last_onset_seconds;
  double next_onset_seconds;
  GArray *notes;
} Passage;

static void retire(Passage *self, RsVoice *voice) {
  if (!voice->used)
    return;
  bool may_be_prebent = !(voice->note.techniques & RS_TECHNIQUES_LEGATO) && voice->chord_size == 1;
  rs_voice_read_shape(voice, may_be_prebent, &voice->note);
  g_array_append_val(self->notes, voice->note);
  voice->used = false;
  for (int i = 0; i < RS_VOICES; i++)
    self->origins[i] = self->origins[i] == voice ? NULL : self->origins[i];
}

/* Leaves out a fret that was only passed on the way, so that the slide is one. */
static RsArrival skip_passing_fret(Passage *self, RsArrival arrival, const RsNote *note) {
  RsVoice *passed = arrival.origin;
  RsVoice *source = passed ? self->origins[passed - self->voices->voices] : NULL;
  if (!source || note->onset_seconds - passed->note.onset_seconds > PASSING_SECONDS)
    return arrival;
  int first = passed->note.pitch - source->note.pitch;
  int second = note->pitch - passed->note.pitch;
  bool slid = arrival.kind == RS_JUNCTION_SLID || passed->note.techniques & RS_TECHNIQUE_SLIDE;
  if (first * second <= 0 || !(slid || first * second == 1))
    return arrival;
  passed->used = false;
  return (RsArrival){RS_JUNCTION_SLID, source};
}

static void start_voice(Passage *self, RsNote note, RsArrival arrival) {
  arrival = skip_passing_fret(self, arrival, &note);
  rs_arrival_apply(arrival, &note);
  if (arrival.origin) {
    arrival.origin->held = false;
    arrival.origin->note.offset_seconds = note.onset_seconds;
  }
  RsVoice *voice = rs_voices_find_spare(self->voices);
  retire(self, voice);
  rs_voices_start(self->voices, voice, &note, arrival.origin, self->reference_hz);
  self->was_held[voice - self->voices->voices] = false;
  self->origins[voice - self->voices->voices] = arrival.origin == voice ? NULL : arrival.origin;
}

/* Whether a note that was detected already accounts for this one. */
static bool is_known(const Passage *self, const RsVoice *origin, const RsNote *note) {
  const RsVoice *voices = self->voices->voices;
  for (const RsVoice *voice = voices; voice < voices + RS_VOICES; voice++)
    if (voice->used && voice != origin &&
        (fabs(voice->note.onset_seconds - note->onset_seconds) < PASSING_SECONDS ||
         (rs_pitch_class(voice->note.pitch - note->pitch) == 0 &&
          voice->note.offset_seconds > note->onset_seconds)))
      return true;
  return false;
}

/* Adds the note that a slide or a slur arrives at, when the detector heard no new note there. */
static void split_at_step(Passage *self, RsVoice *voice) {
  int frets;
  double seconds;
  if (voice->continued || voice->held || voice->contour.faint_frames > 0 ||
      !rs_contour_has_stepped(&voice->contour, &frets, &seconds))
    return;
  RsNote note = rs_note_make(seconds, voice->note.offset_seconds, voice->note.pitch + frets);
  if (fmin(note.offset_seconds, self->next_onset_seconds) < seconds + SPLIT_SECONDS ||
      note.pitch < 0 || note.pitch > RS_MAX_PITCH || is_known(self, voice, &note))
    return;
  RsArrival arrival = rs_voices_judge_from(self->voices, voice, &note, self->reference_hz);
  if (arrival.legato_chance < SPLIT_CHANCE)
    return;
  note.velocity = MAX(voice->note.velocity - LEGATO_SOFTER, 1);
  note.confidence = voice->note.confidence * arrival.legato_chance;
  start_voice(self, note, arrival);
}

static bool follow_voice(Passage *self, int index, double seconds) {
  RsVoice *voice = &self->voices->voices[index];
  if (!rs_voices_step(self->voices, voice, seconds))
    return false;
  double next = (double)voice->contour.next_frame * RS_CONTOUR_FRAME_SECONDS;
  double offset = voice->note.offset_seconds;
  if (next > offset + RS_VOICE_TAIL_SECONDS &&
      offset > self->last_onset_seconds + RS_VOICE_TAIL_SECONDS && !self->was_held[index] &&
      !voice->continued)
    self->was_held[index] = rs_voice_hold_if_bending(voice, offset);
  split_at_step(self, voice);
  return true;
}

/* Moves all the contours on together, so that each spectrum is made once. */
static void follow_until(Passage *self, double seconds) {
  while (self->seconds < seconds) {
    self->seconds = fmin(self->seconds + STRIDE_SECONDS, seconds);
    for (int i = 0; i < RS_VOICES; i++)
      while (follow_voice(self, i, self->seconds))
        ;
  }
}

/* A slide may be heard twice: as it sets out, and as it arrives. */
static RsVoice *find_early_arrival(const Passage *self, const RsNote *note) {
  RsVoice *voices = self->voices->voices;
  for (RsVoice *voice = voices; voice < voices + RS_VOICES; voice++)
    if (voice->used && voice->note.techniques & RS_TECHNIQUE_SLIDE &&
        voice->note.pitch == note->pitch &&
        note->onset_seconds - voice->note.onset_seconds < PASSING_SECONDS)
      return voice;
  return NULL;
}

static void add_note(Passage *self, RsNote note) {
  self->next_onset_seconds = note.onset_seconds;
  follow_until(self, note.onset_seconds + RS_CONTOUR_FRAME_SECONDS);
  RsArrival arrival = rs_voices_judge(self->voices, &note, self->reference_hz);
  RsVoice *same =
      arrival.kind == RS_JUNCTION_BENT ? arrival.origin : find_early_arrival(self, &note);
  if (same) {
    same->note.offset_seconds = fmax(same->note.offset_seconds, note.offset_seconds);
    self->was_held[same - self->voices->voices] = same->held;
    return;
  }
  self->last_onset_seconds = note.onset_seconds;
  rs_voices_let_go(self->voices, note.onset_seconds);
  start_voice(self, note, arrival);
}

static void read_passage(size_t index, void *data) {
  Take *take = data;
  g_autoptr(RsVoices) voices = rs_voices_new(take->signal);
  Passage passage = {take->reference_hz, voices,
                     .notes = g_array_new(FALSE, FALSE, sizeof(RsNote))};
  const guint *starts = &g_array_index(take->starts, guint, index);
  const RsNote *heard = &g_array_index(take->heard, RsNote, 0);
  passage.seconds = heard[starts[0]].onset_seconds;
  for (guint i = starts[0]; i < starts[1] && !g_cancellable_is_cancelled(take->cancellable); i++)
    add_note(&passage, heard[i]);
  double end_seconds = starts[1] < take->heard->len
                           ? heard[starts[1]].onset_seconds
                           : (double)rs_signal_length(take->signal) / RS_SIGNAL_RATE;
  passage.next_onset_seconds = end_seconds;
  follow_until(&passage, end_seconds);
  rs_voices_let_go(voices, end_seconds);
  for (int i = 0; i < RS_VOICES; i++)
    retire(&passage, &voices->voices[i]);
  take->results[index] = passage.notes;
}

static GArray *find_passages(const GArray *notes) {
  GArray *starts = g_array_new(FALSE, FALSE, sizeof(guint));
  double end_seconds = -INFINITY;
  for (guint i = 0, earliest = 0; i < notes->len; i++) {
    const RsNote *note = &g_array_index(notes, RsNote, i);
    if (i >= earliest && note->onset_seconds > end_seconds + REST_SECONDS) {
      g_array_append_val(starts, i);
      earliest = i + PASSAGE_NOTES;
    }
    end_seconds = fmax(end_seconds, note->offset_seconds);
  }
  return g_array_append_val(starts, notes->len);
}

bool rs_techniques_find(GArray *notes, const RsSignal *signal, double reference_hz,
                        const RsJob *job, GError **error) {
  g_return_val_if_fail(notes && signal && reference_hz > 0 && job, false);
  g_array_sort(notes, rs_note_compare);
  g_autoptr(GArray) starts = find_passages(notes);
  size_t count = starts->len - 1;
  g_autofree GArray **results = g_new0(GArray *, count + 1);
  Take take = {notes, signal, reference_hz, job->cancellable, starts, results};
  bool done = rs_job_run(job, count, read_passage, &take, error);
  if (done)
    g_array_set_size(notes, 0);
  for (size_t i = 0; i < count; i++) {
    g_autoptr(GArray) result = results[i];
    if (done)
      g_array_append_vals(notes, result->data, result->len);
  }
  if (!done)
    return false;
  g_array_sort(notes, rs_note_compare);
  rs_tremolo_merge(notes);
  return true;
}
