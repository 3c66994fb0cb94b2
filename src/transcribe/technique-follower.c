#include "transcribe/technique-follower.h"

#include "transcribe/techniques-shape.h"
#include "transcribe/techniques-voices.h"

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
  Wheel wheels[RS_VOICES]; /* one for each voice */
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
  if (arrival.kind == RS_JUNCTION_BENT)
    return false;
  rs_arrival_apply(arrival, note);
  RsVoice *voice = rs_voices_find_spare(self->voices);
  rs_voice_start(voice, note, reference_hz);
  voice->note.offset_seconds = INFINITY;
  self->wheels[voice - self->voices->voices] = (Wheel){0};
  return true;
}

static void report(const RsTechniqueFollower *self, const RsVoice *voice, Wheel *wheel) {
  if (!voice->contour.heard || isfinite(voice->note.offset_seconds) || voice->continued)
    return;
  double cents = 1200 * log2f(voice->contour.ratio);
  if (wheel->heard_frames++ < SETTLING_FRAMES)
    wheel->start_cents = CLAMP(cents, -2 * MOVED_CENTS, 2 * MOVED_CENTS);
  cents -= wheel->start_cents;
  if (wheel->moved_frames < MOVED_FRAMES)
    wheel->moved_frames = fabs(cents) >= MOVED_CENTS ? wheel->moved_frames + 1 : 0;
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

void rs_technique_follower_end(RsTechniqueFollower *self, RsNote *note) {
  for (RsVoice *voice = self->voices->voices; voice < self->voices->voices + RS_VOICES; voice++) {
    if (voice->used && voice->note.id == note->id) {
      rs_shape_read(&voice->contour, voice->slide_seconds, false, note);
      voice->note = *note;
    }
  }
}
