#include "transcribe/technique-follower.h"

#include "music/pitch.h"
#include "transcribe/techniques-shape.h"

#include <math.h>

/* Eight strings, and the notes that have just ended on them. */
#define VOICES 24
/* More than the detector is late by. */
#define KEPT_FRAMES 16
/* A note is reported once it has stayed this far from where it began, then as it moves on. */
#define MOVED_CENTS 18.0
#define MOVED_FRAMES 2
#define REPORTED_CENTS 2.0
#define SETTLING_FRAMES 2

typedef struct {
  RsNote note; /* an id of 0 marks a voice that was never used */
  bool sounding;
  RsContour contour;
  double start_cents;
  double reported_cents;
  int heard_frames;
  int moved_frames;
} Voice;

struct RsTechniqueFollower {
  const RsSignal *signal;
  RsNoteBentFunc func;
  void *user_data;
  RsContourTracker *tracker;
  Voice voices[VOICES];
};

RsTechniqueFollower *rs_technique_follower_new(const RsSignal *signal, RsNoteBentFunc func,
                                               void *user_data) {
  g_return_val_if_fail(signal && func, NULL);
  RsTechniqueFollower *self = g_new0(RsTechniqueFollower, 1);
  self->signal = signal;
  self->func = func;
  self->user_data = user_data;
  self->tracker = rs_contour_tracker_new(signal, KEPT_FRAMES);
  return self;
}

void rs_technique_follower_free(RsTechniqueFollower *self) {
  if (!self)
    return;
  rs_contour_tracker_free(self->tracker);
  g_free(self);
}

/* The voice that ended longest ago or, if all sound, the one that began first. */
static Voice *claim_voice(RsTechniqueFollower *self) {
  Voice *best = self->voices;
  for (Voice *voice = self->voices; voice < self->voices + VOICES; voice++)
    if (voice->sounding == best->sounding ? voice->note.offset_seconds < best->note.offset_seconds
                                          : best->sounding)
      best = voice;
  return best;
}

bool rs_technique_follower_begin(RsTechniqueFollower *self, RsNote *note, double reference_hz) {
  Voice *voice = claim_voice(self);
  *voice = (Voice){.note = *note, .sounding = true};
  rs_contour_start(&voice->contour, note->onset_seconds,
                   rs_pitch_to_hertz(note->pitch, reference_hz));
  return true;
}

static void step(RsTechniqueFollower *self, Voice *voice) {
  float others_hertz[VOICES];
  int count = 0;
  for (const Voice *other = self->voices; other < self->voices + VOICES; other++)
    if (other->sounding && other != voice)
      others_hertz[count++] = (float)other->contour.hertz * other->contour.ratio;
  rs_contour_tracker_step(self->tracker, &voice->contour, others_hertz, count);
}

static void report(RsTechniqueFollower *self, Voice *voice) {
  if (!voice->contour.heard)
    return;
  double cents = 1200 * log2f(voice->contour.ratio);
  if (voice->heard_frames++ < SETTLING_FRAMES)
    voice->start_cents = CLAMP(cents, -2 * MOVED_CENTS, 2 * MOVED_CENTS);
  cents -= voice->start_cents;
  if (voice->moved_frames < MOVED_FRAMES)
    voice->moved_frames = fabs(cents) >= MOVED_CENTS ? voice->moved_frames + 1 : 0;
  if (voice->moved_frames >= MOVED_FRAMES &&
      fabs(cents - voice->reported_cents) >= REPORTED_CENTS) {
    voice->reported_cents = cents;
    self->func(voice->note.id, cents, self->user_data);
  }
}

void rs_technique_follower_advance(RsTechniqueFollower *self) {
  gint64 ready = rs_signal_length(self->signal) - RS_CONTOUR_REACH;
  for (Voice *voice = self->voices; voice < self->voices + VOICES; voice++) {
    while (voice->sounding && voice->contour.next_frame * RS_CONTOUR_HOP <= ready) {
      step(self, voice);
      report(self, voice);
    }
  }
}

void rs_technique_follower_end(RsTechniqueFollower *self, RsNote *note) {
  for (Voice *voice = self->voices; voice < self->voices + VOICES; voice++) {
    if (voice->sounding && voice->note.id == note->id) {
      rs_shape_read(&voice->contour, note->offset_seconds, false, note);
      voice->note = *note;
      voice->sounding = false;
    }
  }
}
