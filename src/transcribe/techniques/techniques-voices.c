/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/techniques/techniques-voices.h"

#include "music/pitch.h"
#include "transcribe/techniques/techniques-shape.h"

#include <math.h>

/* More than the live detector is late by. */
#define KEPT_FRAMES 32

/* Two strings may be slurred together, but more are strummed. */
#define SLURRED_TOGETHER 2
/* Under two held strings a third is still bent, country style, but by a whole tone. */
#define TRIAD_BEND_CENTS 150.0
/* The note that is left ends about where the next begins, or earlier in a long slide. */
#define OVERLAP_SECONDS 0.08
#define GAP_SECONDS 0.07
#define GAP_SECONDS_PER_FRET 0.018
#define WIDEST_FRETS 12.5
/* In choosing it, a second of misfit or not having ended counts as so many frets. */
#define FRETS_PER_SECOND 25.0
#define SOUNDING_FRETS 2.5
#define LOOK_BACK_SECONDS 0.055

/* Most notes are picked, and the network was trained with that in its examples. */
#define LEGATO_CHANCE 0.5f
/* The surer the detector is of a note, the more it takes to leave it out. */
#define BENT_CHANCE 0.6f
#define CONFIDENCE_CHANCE 0.55f
#define BENT_FRETS 3
#define RINGING_SECONDS 0.6
/* No pluck is this far (26 dB) under the one before it on the same fret. */
#define DYING_LEVEL 0.05f

/* A held note has ended when it has been faint for so long. */
#define FADED_FRAMES 3

#define SLIDE_SECONDS 0.06
#define SLIDE_SECONDS_PER_FRET 0.025

RsVoices *rs_voices_new(const RsSignal *signal) {
  RsVoices *self = g_new0(RsVoices, 1);
  self->tracker = rs_contour_tracker_new(signal, KEPT_FRAMES);
  self->judge = rs_junction_judge_new(signal);
  return self;
}

void rs_voices_free(RsVoices *self) {
  if (!self)
    return;
  rs_contour_tracker_free(self->tracker);
  rs_junction_judge_free(self->judge);
  g_free(self);
}

RsVoice *rs_voices_find_spare(RsVoices *self) {
  RsVoice *best = self->voices;
  for (RsVoice *voice = self->voices; voice < self->voices + RS_VOICES; voice++) {
    if (!voice->used)
      return voice;
    if (voice->note.offset_seconds < best->note.offset_seconds)
      best = voice;
  }
  return best;
}

static float pluck_level(const RsVoice *voice) {
  return MAX(voice->earlier_level, voice->contour.loudest);
}

static bool is_struck_with(const RsVoice *voice, const RsVoice *other) {
  return other->used &&
         fabs(other->note.onset_seconds - voice->note.onset_seconds) < RS_VOICE_CHORD_SECONDS;
}

/* A strum may take longer than a chord's time, so each string passes the count on. */
static void join_chord(RsVoices *self, RsVoice *newest) {
  int size = 1;
  for (const RsVoice *voice = self->voices; voice < self->voices + RS_VOICES; voice++)
    if (voice != newest && is_struck_with(newest, voice))
      size = MAX(size, voice->chord_size + 1);
  for (RsVoice *voice = self->voices; voice < self->voices + RS_VOICES; voice++)
    if (is_struck_with(newest, voice))
      voice->chord_size = size;
}

void rs_voices_start(RsVoices *self, RsVoice *voice, const RsNote *note, const RsVoice *origin,
                     double reference_hz) {
  voice->earlier_level = origin ? pluck_level(origin) : 0;
  voice->note = *note;
  voice->used = true;
  voice->held = voice->continued = false;
  voice->slide_seconds = INFINITY;
  join_chord(self, voice);
  rs_contour_start(&voice->contour, note->onset_seconds,
                   rs_pitch_to_hertz(note->pitch, reference_hz));
}

double rs_voice_least_bend_cents(const RsVoice *self) {
  return self->chord_size < 3 ? 0 : self->chord_size == 3 ? TRIAD_BEND_CENTS : INFINITY;
}

void rs_voice_read_shape(const RsVoice *self, bool may_lower, RsNote *note) {
  rs_shape_read(&self->contour, self->slide_seconds, may_lower, note);
  if (rs_note_bend_cents(note) < rs_voice_least_bend_cents(self))
    rs_note_remove_bend(note);
}

bool rs_voices_step(RsVoices *self, RsVoice *voice, double seconds) {
  double now = (double)voice->contour.next_frame * RS_CONTOUR_FRAME_SECONDS;
  if (!voice->used || now > seconds || now > voice->note.offset_seconds + RS_VOICE_TAIL_SECONDS)
    return false;
  float others_hertz[RS_VOICES];
  int count = 0;
  for (const RsVoice *other = self->voices; other < self->voices + RS_VOICES; other++)
    if (other != voice && other->note.onset_seconds < now && now < other->note.offset_seconds &&
        other->used)
      others_hertz[count++] = (float)other->contour.hertz * other->contour.ratio;
  rs_contour_tracker_step(self->tracker, &voice->contour, others_hertz, count);
  if (voice->held && voice->contour.faint_frames >= FADED_FRAMES) {
    voice->held = false;
    voice->note.offset_seconds = now - (FADED_FRAMES - 1) * RS_CONTOUR_FRAME_SECONDS;
  }
  return true;
}

bool rs_voice_hold_if_bending(RsVoice *self, double offset_seconds) {
  self->held = !self->continued && self->contour.faint_frames == 0 &&
               rs_contour_is_bending(&self->contour, offset_seconds);
  self->note.offset_seconds = self->held ? INFINITY : offset_seconds;
  return self->held;
}

void rs_voices_let_go(RsVoices *self, double onset_seconds) {
  for (RsVoice *voice = self->voices; voice < self->voices + RS_VOICES; voice++) {
    if (voice->held && voice->note.onset_seconds < onset_seconds - RS_VOICE_CHORD_SECONDS) {
      voice->held = false;
      voice->note.offset_seconds = onset_seconds;
    }
  }
}

static double pitch_before(const RsVoice *voice, double seconds) {
  return voice->note.pitch +
         rs_contour_cents_before(&voice->contour, seconds - LOOK_BACK_SECONDS) / 100;
}

/* Infinite when the note cannot have come from the voice. */
static double misfit(const RsVoice *voice, const RsNote *note) {
  double gap = note->onset_seconds - voice->note.offset_seconds;
  if (voice->continued || gap > GAP_SECONDS + GAP_SECONDS_PER_FRET * WIDEST_FRETS)
    return INFINITY;
  double frets = fabs(pitch_before(voice, note->onset_seconds) - note->pitch);
  if (frets > WIDEST_FRETS)
    return INFINITY;
  if (isinf(gap))
    return frets + (voice->held ? 0 : SOUNDING_FRETS);
  if (gap < -OVERLAP_SECONDS || gap > GAP_SECONDS + GAP_SECONDS_PER_FRET * frets)
    return INFINITY;
  return frets + FRETS_PER_SECOND * fabs(gap);
}

static RsVoice *find_origin(RsVoices *self, const RsNote *note) {
  RsVoice *best = NULL;
  double least = INFINITY;
  int together = 1;
  for (RsVoice *voice = self->voices; voice < self->voices + RS_VOICES; voice++) {
    if (!voice->used)
      continue;
    bool chord = voice->note.onset_seconds > note->onset_seconds - RS_VOICE_CHORD_SECONDS;
    together += chord;
    double cost = chord ? INFINITY : misfit(voice, note);
    if (cost < least) {
      best = voice;
      least = cost;
    }
  }
  return together <= SLURRED_TOGETHER ? best : NULL;
}

static int count_others(const RsVoices *self, const RsVoice *voice, double seconds) {
  int count = 0;
  for (const RsVoice *other = self->voices; other < self->voices + RS_VOICES; other++)
    count +=
        other->used && other != voice && other->note.offset_seconds > seconds - OVERLAP_SECONDS;
  return count;
}

/* Whether the note may be only the voice going on: bent, or ringing out by itself. */
static bool may_go_on(const RsVoices *self, const RsVoice *voice, const RsNote *note) {
  double seconds = note->onset_seconds;
  int frets = note->pitch - voice->note.pitch;
  int others = count_others(self, voice, seconds);
  if (frets == 0 && seconds - voice->note.onset_seconds > RINGING_SECONDS && others == 0)
    return true;
  return others < SLURRED_TOGETHER && abs(frets) <= BENT_FRETS &&
         rs_contour_is_bending(&voice->contour, seconds);
}

RsArrival rs_voices_judge_from(RsVoices *self, RsVoice *origin, const RsNote *note,
                               double reference_hz) {
  const RsArrival picked = {RS_JUNCTION_PICKED, NULL};
  bool may_be_bent = may_go_on(self, origin, note);
  if (may_be_bent && note->pitch == origin->note.pitch &&
      origin->contour.level < DYING_LEVEL * pluck_level(origin))
    return (RsArrival){RS_JUNCTION_BENT, origin};
  if (note->pitch == origin->note.pitch && !may_be_bent)
    return picked;

  RsJunction junction = {note->onset_seconds,
                         rs_pitch_to_hertz(pitch_before(origin, note->onset_seconds), reference_hz),
                         rs_pitch_to_hertz(note->pitch, reference_hz)};
  float chances[RS_JUNCTION_KINDS];
  rs_junction_judge_weigh(self->judge, &junction, chances);
  if (may_be_bent && chances[RS_JUNCTION_BENT] > BENT_CHANCE + CONFIDENCE_CHANCE * note->confidence)
    return (RsArrival){RS_JUNCTION_BENT, origin};
  if (note->pitch == origin->note.pitch || chances[RS_JUNCTION_PICKED] > 1 - LEGATO_CHANCE)
    return picked;
  bool slid = chances[RS_JUNCTION_SLID] > chances[RS_JUNCTION_SLURRED];
  return (RsArrival){slid ? RS_JUNCTION_SLID : RS_JUNCTION_SLURRED, origin,
                     chances[RS_JUNCTION_SLID] + chances[RS_JUNCTION_SLURRED]};
}

RsArrival rs_voices_judge(RsVoices *self, const RsNote *note, double reference_hz) {
  RsVoice *origin = find_origin(self, note);
  return origin ? rs_voices_judge_from(self, origin, note, reference_hz)
                : (RsArrival){RS_JUNCTION_PICKED};
}

void rs_arrival_apply(RsArrival arrival, RsNote *note) {
  if (arrival.kind != RS_JUNCTION_SLID && arrival.kind != RS_JUNCTION_SLURRED)
    return;
  int frets = note->pitch - arrival.origin->note.pitch;
  arrival.origin->continued = true;
  if (arrival.kind == RS_JUNCTION_SLURRED) {
    note->techniques |= frets > 0 ? RS_TECHNIQUE_HAMMER : RS_TECHNIQUE_PULL;
    return;
  }
  note->techniques |= RS_TECHNIQUE_SLIDE;
  arrival.origin->slide_seconds =
      note->onset_seconds - SLIDE_SECONDS - SLIDE_SECONDS_PER_FRET * abs(frets);
}
