/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "synth/synth.h"

#include "music/pitch.h"
#include "synth/plucked-string.h"

#include <math.h>

/* Eight strings, and as many again that are still being damped. */
#define VOICES 16
/* The hands are moved this often. */
#define TICK_SECONDS 0.002
#define DAMPING_SECONDS 0.09
#define TAIL_SECONDS 0.15

/* Six strings at an ordinary velocity stay under full scale. */
#define FULL_LEVEL 0.42
#define LIMITER_KNEE 0.7f
#define STIFFNESS 0.00003
#define PICK_POSITION 0.14

/* A slur or slide carries on from a note that ended at most this long before. */
#define LEGATO_GAP_SECONDS 0.25
#define LEGATO_SEARCH_NOTES 32
#define LEGATO_MAX_SEMITONES 14
#define SLIDE_SECONDS 0.05
#define SLIDE_SECONDS_PER_FRET 0.018
/* A slide that comes from no note starts this far below. */
#define SLIDE_IN_FRETS 2

#define VIBRATO_HERTZ 5.6
/* From the fretted pitch up, since a finger can only stretch a string. */
#define VIBRATO_CENTS 55.0
#define VIBRATO_DELAY_SECONDS 0.06
#define TREMOLO_HERTZ 14.0

/* For a string to fall by 60 dB. */
#define PALM_SECONDS 0.45
#define DEAD_SECONDS 0.035
#define PALM_BRIGHTNESS 0.3
/* A harmonic is nearly a pure tone, as a soft pluck at the string's middle is. */
#define HARMONIC_POSITION 0.45
#define HARMONIC_BRIGHTNESS 0.15

#define NONE (-1)

typedef struct {
  RsNote note;
  int from; /* the note whose string this one takes over, or NONE */
  int into; /* the note that takes over this one's string, or NONE */
} Cue;

typedef struct {
  RsPluckedString *string;
  int cue;
  bool held;
  double cents;
  int strokes;
} Voice;

struct RsSynth {
  double rate;
  double reference_hz;
  int tick_samples;
  Cue *cues;
  int cue_count;
  int next_cue;
  gint64 position;
  gint64 length;
  Voice voices[VOICES];
};

static gint64 sample_at(const RsSynth *self, double seconds) {
  return llround(seconds * self->rate);
}

/* The note before on the same string or, with no strings, the nearest in pitch that just ended. */
static int find_origin(const RsSynth *self, int index) {
  const RsNote *note = &self->cues[index].note;
  int best = NONE;
  int best_distance = LEGATO_MAX_SEMITONES + 1;
  for (int i = index - 1; i >= MAX(index - LEGATO_SEARCH_NOTES, 0); i--) {
    const RsNote *earlier = &self->cues[i].note;
    double gap = note->onset_seconds - earlier->offset_seconds;
    if (self->cues[i].into != NONE || gap > LEGATO_GAP_SECONDS || earlier->string != note->string ||
        earlier->onset_seconds >= note->onset_seconds)
      continue;
    if (note->string > 0)
      return i;
    if (gap > -LEGATO_GAP_SECONDS && abs(earlier->pitch - note->pitch) < best_distance) {
      best = i;
      best_distance = abs(earlier->pitch - note->pitch);
    }
  }
  return best;
}

static void link_legato(RsSynth *self) {
  for (int i = 0; i < self->cue_count; i++) {
    Cue *cue = &self->cues[i];
    cue->into = NONE;
    cue->from = cue->note.techniques & RS_TECHNIQUES_LEGATO ? find_origin(self, i) : NONE;
    if (cue->from != NONE) {
      self->cues[cue->from].into = i;
      self->cues[cue->from].note.offset_seconds = cue->note.onset_seconds;
    }
  }
}

RsSynth *rs_synth_new(const RsNote *notes, size_t count, double sample_rate, double reference_hz) {
  g_return_val_if_fail(count <= G_MAXINT && sample_rate > 0 && reference_hz > 0, NULL);
  RsSynth *self = g_new0(RsSynth, 1);
  self->rate = sample_rate;
  self->reference_hz = reference_hz;
  self->tick_samples = MAX((int)sample_at(self, TICK_SECONDS), 1);
  self->cues = g_new0(Cue, count + 1);
  self->cue_count = (int)count;
  for (size_t i = 0; i < count; i++) {
    self->cues[i].note = notes[i];
    self->length = MAX(self->length, sample_at(self, notes[i].offset_seconds + TAIL_SECONDS));
  }
  qsort(self->cues, count, sizeof(Cue), rs_note_compare);
  link_legato(self);
  for (int i = 0; i < VOICES; i++)
    self->voices[i] = (Voice){.string = rs_plucked_string_new(sample_rate), .cue = NONE};
  return self;
}

void rs_synth_free(RsSynth *self) {
  if (!self)
    return;
  for (int i = 0; i < VOICES; i++)
    rs_plucked_string_free(self->voices[i].string);
  g_free(self->cues);
  g_free(self);
}

gint64 rs_synth_get_length(const RsSynth *self) {
  return self->length;
}

gint64 rs_synth_get_position(const RsSynth *self) {
  return self->position;
}

static double slide_seconds(int frets, const RsNote *during) {
  return fmin(SLIDE_SECONDS + SLIDE_SECONDS_PER_FRET * abs(frets),
              (during->offset_seconds - during->onset_seconds) / 2);
}

/* Cents at a share of the way through a slide, which steps from fret to fret. */
static double slide_cents(int frets, double share) {
  return 100 * trunc(frets * CLAMP(share, 0, 1));
}

static double cents_at(const RsSynth *self, const Cue *cue, double seconds) {
  const RsNote *note = &cue->note;
  double age = seconds - note->onset_seconds;
  double duration = note->offset_seconds - note->onset_seconds;
  if (duration <= 0)
    return 0;
  double cents = rs_note_bend_at(note, age / duration);
  if (note->techniques & RS_TECHNIQUE_VIBRATO && age > VIBRATO_DELAY_SECONDS)
    cents += VIBRATO_CENTS * pow(sin(G_PI * VIBRATO_HERTZ * (age - VIBRATO_DELAY_SECONDS)), 2);
  if (note->techniques & RS_TECHNIQUE_SLIDE && cue->from == NONE)
    cents += slide_cents(-SLIDE_IN_FRETS, 1 - age / slide_seconds(SLIDE_IN_FRETS, note));
  if (cue->into != NONE && self->cues[cue->into].note.techniques & RS_TECHNIQUE_SLIDE) {
    int frets = self->cues[cue->into].note.pitch - note->pitch;
    double share = 1 - (duration - age) / slide_seconds(frets, note);
    cents = cents * (1 - CLAMP(share, 0, 1)) + slide_cents(frets, share);
  }
  return cents;
}

static double hertz_of(const RsSynth *self, const Voice *voice) {
  return rs_pitch_to_hertz(self->cues[voice->cue].note.pitch + voice->cents / 100,
                           self->reference_hz);
}

/* How the string is set going, beside an ordinary stroke of the pick. */
typedef struct {
  double level;
  double brightness;
  double carry;
} Touch;

static const Touch picked = {1, 1, 0};
static const Touch picked_again = {0.9, 1, 0.1};
static const Touch hammered = {0.3, 0.1, 0.75};
static const Touch pulled = {0.35, 0.2, 0.7};
static const Touch tapped = {0.7, 0.3, 0};
static const Touch resumed = {0.6, 0.3, 0};

static void strike(const RsSynth *self, Voice *voice, Touch touch) {
  double force = CLAMP(self->cues[voice->cue].note.velocity, 1, 127) / 127.0;
  guint32 seed = (guint32)(voice->cue * 64U + voice->strokes++) * 2654435761U;
  RsPluck pluck = {
      .hertz = hertz_of(self, voice),
      .level = FULL_LEVEL * force * force * touch.level,
      .position = PICK_POSITION + 0.03 * seed / G_MAXUINT32,
      .brightness = (0.4 + 0.6 * force) * touch.brightness,
      .stiffness = STIFFNESS,
      .carry = touch.carry,
      .seed = seed,
  };
  unsigned techniques = self->cues[voice->cue].note.techniques;
  if (techniques & RS_TECHNIQUE_HARMONIC) {
    pluck.position = HARMONIC_POSITION;
    pluck.brightness *= HARMONIC_BRIGHTNESS;
  } else if (techniques & RS_TECHNIQUE_MUTE) {
    pluck.brightness *= PALM_BRIGHTNESS;
  }
  rs_plucked_string_pluck(voice->string, &pluck);
  if (techniques & (RS_TECHNIQUE_MUTE | RS_TECHNIQUE_DEAD))
    rs_plucked_string_mute(voice->string,
                           techniques & RS_TECHNIQUE_DEAD ? DEAD_SECONDS : PALM_SECONDS);
}

/* The voice of the note that is slurred from, else a silent one, else the one least missed. */
static Voice *choose_voice(RsSynth *self, const Cue *cue) {
  Voice *best = NULL;
  gint64 best_worth = G_MAXINT64;
  for (Voice *voice = self->voices; voice < self->voices + VOICES; voice++) {
    if (voice->held && voice->cue == cue->from)
      return voice;
    gint64 worth = rs_plucked_string_is_ringing(voice->string)
                       ? voice->cue + (voice->held ? (gint64)self->cue_count : 0)
                       : NONE;
    if (worth < best_worth) {
      best = voice;
      best_worth = worth;
    }
  }
  return best;
}

static void start_note(RsSynth *self, int index, bool resuming) {
  const Cue *cue = &self->cues[index];
  Voice *voice = choose_voice(self, cue);
  bool legato = voice->held && voice->cue == cue->from;
  double seconds = (double)self->position / self->rate;
  voice->cue = index;
  voice->held = true;
  voice->cents = cents_at(self, cue, seconds);
  voice->strokes = (int)(fmax(seconds - cue->note.onset_seconds, 0) * TREMOLO_HERTZ);

  unsigned techniques = cue->note.techniques;
  if (resuming)
    strike(self, voice, resumed);
  else if (!legato)
    strike(self, voice, techniques & (RS_TECHNIQUE_HAMMER | RS_TECHNIQUE_PULL) ? tapped : picked);
  else if (techniques & RS_TECHNIQUE_SLIDE)
    rs_plucked_string_glide(voice->string, hertz_of(self, voice), self->tick_samples);
  else
    strike(self, voice, techniques & RS_TECHNIQUE_HAMMER ? hammered : pulled);
}

static void move_hands(RsSynth *self, Voice *voice) {
  const Cue *cue = &self->cues[voice->cue];
  double seconds = (double)self->position / self->rate;
  if (seconds >= cue->note.offset_seconds && cue->into == NONE) {
    voice->held = false;
    rs_plucked_string_mute(voice->string, DAMPING_SECONDS);
    return;
  }
  double stroke_seconds = cue->note.onset_seconds + voice->strokes / TREMOLO_HERTZ;
  if (cue->note.techniques & RS_TECHNIQUE_TREMOLO && seconds >= stroke_seconds &&
      voice->strokes > 0 && stroke_seconds + 0.5 / TREMOLO_HERTZ < cue->note.offset_seconds)
    strike(self, voice, picked_again);
  double cents = cents_at(self, cue, seconds + TICK_SECONDS);
  if (cents != voice->cents) {
    voice->cents = cents;
    rs_plucked_string_glide(voice->string, hertz_of(self, voice), self->tick_samples);
  }
}

static gint64 next_onset(const RsSynth *self) {
  return self->next_cue < self->cue_count
             ? sample_at(self, self->cues[self->next_cue].note.onset_seconds)
             : G_MAXINT64;
}

void rs_synth_seek(RsSynth *self, gint64 position) {
  for (int i = 0; i < VOICES; i++) {
    self->voices[i].held = false;
    rs_plucked_string_mute(self->voices[i].string, 0);
  }
  self->position = position;
  for (self->next_cue = 0; next_onset(self) < position; self->next_cue++)
    if (sample_at(self, self->cues[self->next_cue].note.offset_seconds) > position)
      start_note(self, self->next_cue, true);
}

static float limit(float sample) {
  float excess = fabsf(sample) - LIMITER_KNEE;
  if (excess <= 0)
    return sample;
  return copysignf(LIMITER_KNEE + (1 - LIMITER_KNEE) * excess / (excess + 1 - LIMITER_KNEE),
                   sample);
}

/* Renders up to the next tick or onset, and returns how many samples that is. */
static size_t render_span(RsSynth *self, float *samples, size_t count) {
  while (next_onset(self) <= self->position)
    start_note(self, self->next_cue++, false);
  gint64 phase = (self->position % self->tick_samples + self->tick_samples) % self->tick_samples;
  gint64 end = MIN(self->position + self->tick_samples - phase, next_onset(self));
  count = MIN(count, (size_t)(end - self->position));
  for (Voice *voice = self->voices; voice < self->voices + VOICES; voice++) {
    if (phase == 0 && voice->held)
      move_hands(self, voice);
    rs_plucked_string_mix(voice->string, samples, count);
  }
  self->position += (gint64)count;
  return count;
}

void rs_synth_render(RsSynth *self, float *samples, size_t count) {
  for (size_t i = 0; i < count; i++)
    samples[i] = 0;
  for (size_t done = 0; done < count;)
    done += render_span(self, samples + done, count - done);
  for (size_t i = 0; i < count; i++)
    samples[i] = limit(samples[i]);
}
