/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/techniques/technique-follower.h"

#include "transcribe/techniques/techniques-voices.h"

#include <math.h>

/* A note is reported once it has stayed this far from where it began, then as it moves on. */
#define MOVED_CENTS 18.0
#define MOVED_FRAMES 2
#define REPORTED_CENTS 2.0
#define SETTLING_FRAMES 2

typedef struct {
  double start_cents;
  double reported_cents;
  int heard_frames;
  int moved_frames;
} Wheel;

struct RsTechniqueFollower {
  const RsSignal *signal;
  RsNoteBentFunc func;
  void *user_data;
  RsVoices *voices;
  double last_onset_seconds;
  /* For each voice. */
  Wheel wheels[RS_VOICES];
  RsNote held[RS_VOICES]; /* as the detector ended it; an id of 0 when there is none */
};

RsTechniqueFollower *rs_technique_follower_new(const RsSignal *signal, RsNoteBentFunc func,
                                               void *user_data) {
  g_return_val_if_fail(signal && func, NULL);
  RsTechniqueFollower *self = g_new0(RsTechniqueFollower, 1);
  self->signal = signal;
  self->func = func;
  self->user_data = user_data;
  self->voices = rs_voices_new(signal);
  return self;
}

void rs_technique_follower_free(RsTechniqueFollower *self) {
  if (!self)
    return;
  rs_voices_free(self->voices);
  g_free(self);
}

bool rs_technique_follower_begin(RsTechniqueFollower *self, RsNote *note, double reference_hz) {
  RsArrival arrival = rs_voices_judge(self->voices, note, reference_hz);
  if (arrival.kind == RS_JUNCTION_BENT) {
    if (isfinite(arrival.origin->note.offset_seconds)) { /* reported as ended, but it rings on */
      arrival.origin->held = true;
      arrival.origin->note.offset_seconds = INFINITY;
    }
    return false;
  }
  rs_arrival_apply(arrival, note);
  RsVoice *voice = rs_voices_find_spare(self->voices);
  rs_voices_let_go(self->voices, note->onset_seconds);
  self->last_onset_seconds = note->onset_seconds;
  rs_voices_start(self->voices, voice, note, arrival.origin, reference_hz);
  voice->note.offset_seconds = INFINITY;
  self->wheels[voice - self->voices->voices] = (Wheel){0};
  return true;
}

static void report(const RsTechniqueFollower *self, const RsVoice *voice, Wheel *wheel) {
  if (voice->contour.lost_frames > 0 || isfinite(voice->note.offset_seconds) || voice->continued)
    return;
  double cents = 1200 * log2f(voice->contour.ratio);
  if (wheel->heard_frames++ < SETTLING_FRAMES)
    wheel->start_cents = CLAMP(cents, -2 * MOVED_CENTS, 2 * MOVED_CENTS);
  double least_cents = fmax(MOVED_CENTS, rs_voice_least_bend_cents(voice));
  if (wheel->moved_frames < MOVED_FRAMES)
    wheel->moved_frames =
        fabs(cents - wheel->start_cents) >= least_cents ? wheel->moved_frames + 1 : 0;
  if (wheel->moved_frames >= MOVED_FRAMES &&
      fabs(cents - wheel->reported_cents) >= REPORTED_CENTS) {
    wheel->reported_cents = cents;
    self->func(voice->note.id, cents, self->user_data);
  }
}

void rs_technique_follower_advance(RsTechniqueFollower *self) {
  double seconds =
      ((double)rs_signal_length(self->signal) - RS_CONTOUR_REACH + 0.5) / RS_SIGNAL_RATE;
  for (int i = 0; i < RS_VOICES; i++)
    while (rs_voices_step(self->voices, &self->voices->voices[i], seconds))
      report(self, &self->voices->voices[i], &self->wheels[i]);
}

static RsVoice *find_voice(const RsTechniqueFollower *self, guint32 id) {
  for (RsVoice *voice = self->voices->voices; voice < self->voices->voices + RS_VOICES; voice++)
    if (voice->used && voice->note.id == id)
      return voice;
  return NULL;
}

bool rs_technique_follower_holds(RsTechniqueFollower *self, const RsNote *heard) {
  RsVoice *voice = find_voice(self, heard->id);
  if (!voice || heard->offset_seconds < self->last_onset_seconds + RS_VOICE_TAIL_SECONDS ||
      !rs_voice_hold_if_bending(voice, heard->offset_seconds))
    return false;
  self->held[voice - self->voices->voices] = *heard;
  return true;
}

bool rs_technique_follower_let_go(RsTechniqueFollower *self, bool last, RsNote *heard) {
  double now = (double)rs_signal_length(self->signal) / RS_SIGNAL_RATE;
  for (int i = 0; i < RS_VOICES; i++) {
    const RsVoice *voice = &self->voices->voices[i];
    if (self->held[i].id == 0 || (voice->held && !last))
      continue;
    *heard = self->held[i];
    heard->offset_seconds = fmax(heard->offset_seconds, fmin(voice->note.offset_seconds, now));
    self->held[i].id = 0;
    return true;
  }
  return false;
}

void rs_technique_follower_end(RsTechniqueFollower *self, RsNote *note) {
  RsVoice *voice = find_voice(self, note->id);
  if (!voice)
    return;
  rs_voice_read_shape(voice, false, note);
  voice->note = *note;
  voice->held = false;
}
