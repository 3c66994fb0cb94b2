/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/transcriber.h"

#include "dsp/resampler.h"
#include "transcribe/fingering/fingering-live.h"
#include "transcribe/harmony/chord-namer.h"
#include "transcribe/techniques/technique-follower.h"

#include <math.h>

/* Input is taken in steps of this length, so that nothing depends on the size of the blocks. */
#define STEP_SECONDS 0.002
/* How often bends and the chord are looked at: 16 ms. */
#define LOOK_SAMPLES 256
/* The signal lags the input by at most this. */
#define RESAMPLER_SECONDS 0.012
#define DEFAULT_SENSITIVITY 0.5
/* The detector's limit, and room for notes whose end it has yet to report. */
#define MAX_SOUNDING (4 * RS_MAX_STRINGS)

struct RsTranscriber {
  RsEventFunc func;
  void *user_data;
  double sample_rate;
  gint64 consumed;
  float *step;
  size_t step_size;
  size_t step_fill;
  gint64 next_look;
  RsResampler *resampler;
  RsSignal *signal;
  RsDetector *detector;
  RsTechniqueFollower *follower;
  RsFingerer *fingerer;
  RsChordNamer *namer;
  RsNote sounding[MAX_SOUNDING]; /* an id of 0 marks a free place */
};

RsHearingOptions rs_hearing_options_default(void) {
  return (RsHearingOptions){rs_instrument_standard(), RS_CONCERT_A_HZ, true, DEFAULT_SENSITIVITY};
}

RsDetectorOptions rs_hearing_options_for_detector(const RsHearingOptions *options) {
  const RsInstrument *instrument = &options->instrument;
  int lowest = RS_MAX_PITCH;
  for (int string = 1; string <= instrument->string_count; string++)
    lowest = MIN(lowest, rs_instrument_pitch_at(instrument, string, 0));
  return (RsDetectorOptions){.reference_hz = options->reference_hz,
                             .follow_tuning = options->follow_tuning,
                             .sensitivity = options->sensitivity,
                             .max_notes = MAX(instrument->string_count, 6),
                             .lowest_pitch = lowest};
}

double rs_transcriber_get_seconds(const RsTranscriber *self) {
  return (double)self->consumed / self->sample_rate;
}

double rs_transcriber_get_reference(const RsTranscriber *self) {
  return rs_detector_get_reference(self->detector);
}

static void emit(const RsTranscriber *self, RsEvent event) {
  event.seconds = rs_transcriber_get_seconds(self);
  self->func(&event, self->user_data);
}

static RsNote *find_sounding(RsTranscriber *self, guint32 id) {
  for (int i = 0; i < MAX_SOUNDING; i++)
    if (self->sounding[i].id == id)
      return &self->sounding[i];
  return NULL;
}

static void on_fingered(RsFingeringChange change, RsTimbre timbre, void *self) {
  RsNote *note = find_sounding(self, change.id);
  if (!note)
    return;
  note->string = change.string;
  note->fret = change.fret;
  note->timbre = timbre;
  emit(self, (RsEvent){.kind = RS_EVENT_NOTE_CHANGED, .note = *note});
}

static void end_held_notes(RsTranscriber *self, bool last);

static void begin_note(RsTranscriber *self, RsNote note) {
  RsNote *place = find_sounding(self, 0);
  g_return_if_fail(place != NULL);
  if (!rs_technique_follower_begin(self->follower, &note, rs_transcriber_get_reference(self)))
    return;
  end_held_notes(self, false);
  note.known_at_seconds = rs_transcriber_get_seconds(self);
  rs_fingerer_begin_note(self->fingerer, &note);
  *place = note;
  rs_chord_namer_begin_note(self->namer, &note);
  emit(self, (RsEvent){.kind = RS_EVENT_NOTE_BEGAN, .note = note});
}

static void end_note(RsTranscriber *self, const RsNote *heard) {
  RsNote *place = find_sounding(self, heard->id);
  if (!place)
    return;
  RsNote note = *place;
  place->id = 0;
  note.offset_seconds = heard->offset_seconds;
  note.velocity = heard->velocity;
  note.confidence = heard->confidence;
  rs_technique_follower_end(self->follower, &note);
  rs_fingerer_end_note(self->fingerer, &note);
  rs_chord_namer_end_note(self->namer, &note);
  emit(self, (RsEvent){.kind = RS_EVENT_NOTE_ENDED, .note = note});
}

/* Notes that outlasted the detector's offset because they were being bent. */
static void end_held_notes(RsTranscriber *self, bool last) {
  for (RsNote note; rs_technique_follower_let_go(self->follower, last, &note);)
    end_note(self, &note);
}

static void on_detected(RsDetected what, const RsNote *note, void *data) {
  RsTranscriber *self = data;
  if (what == RS_DETECTED_ONSET)
    begin_note(self, *note);
  else if (!rs_technique_follower_holds(self->follower, note))
    end_note(self, note);
}

static void on_bent(guint32 id, double cents, void *self) {
  const RsNote *note = find_sounding(self, id);
  if (note)
    emit(self, (RsEvent){.kind = RS_EVENT_NOTE_BENT, .note = *note, .cents = cents});
}

static void look(RsTranscriber *self) {
  rs_technique_follower_advance(self->follower);
  end_held_notes(self, false);
  rs_fingerer_listen(self->fingerer, rs_transcriber_get_reference(self),
                     (double)LOOK_SAMPLES / RS_SIGNAL_RATE + RESAMPLER_SECONDS);
  if (!rs_chord_namer_update(self->namer, self->signal, rs_transcriber_get_reference(self)))
    return;
  RsEvent event = {.kind = RS_EVENT_CHORD};
  event.chord_start_seconds = rs_chord_namer_get_start(self->namer);
  event.reading_count = rs_chord_namer_read(self->namer, event.readings, RS_CHORD_READINGS);
  emit(self, event);
}

static void on_resampled(const float *samples, size_t count, void *data) {
  RsTranscriber *self = data;
  while (count > 0) {
    size_t part = MIN(count, (size_t)(self->next_look - rs_signal_length(self->signal)));
    rs_signal_append(self->signal, samples, part, NULL);
    rs_detector_feed(self->detector, samples, part);
    if (rs_signal_length(self->signal) == self->next_look) {
      look(self);
      self->next_look += LOOK_SAMPLES;
    }
    samples += part;
    count -= part;
  }
}

RsTranscriber *rs_transcriber_new(double sample_rate, const RsHearingOptions *options,
                                  RsEventFunc func, void *user_data, GError **error) {
  g_return_val_if_fail(sample_rate * STEP_SECONDS >= 1 && func != NULL, NULL);
  g_autoptr(RsTranscriber) self = g_new0(RsTranscriber, 1);
  RsDetectorOptions detecting = rs_hearing_options_for_detector(options);
  self->detector = rs_detector_new(&detecting, on_detected, self, error);
  if (!self->detector)
    return NULL;
  self->func = func;
  self->user_data = user_data;
  self->sample_rate = sample_rate;
  self->step_size = (size_t)lround(sample_rate * STEP_SECONDS);
  self->step = g_new(float, self->step_size);
  self->next_look = LOOK_SAMPLES;
  self->resampler = rs_resampler_new(sample_rate, RS_SIGNAL_RATE, on_resampled, self);
  self->signal = rs_signal_new_recent(fmax(RS_TECHNIQUE_FOLLOWER_SECONDS, RS_CHORD_NAMER_SECONDS));
  self->follower = rs_technique_follower_new(self->signal, on_bent, self);
  self->fingerer =
      rs_fingerer_new(&options->instrument, &options->strings, self->signal, on_fingered, self);
  self->namer = rs_chord_namer_new();
  return g_steal_pointer(&self);
}

void rs_transcriber_free(RsTranscriber *self) {
  if (!self)
    return;
  g_clear_pointer(&self->namer, rs_chord_namer_free);
  g_clear_pointer(&self->fingerer, rs_fingerer_free);
  g_clear_pointer(&self->follower, rs_technique_follower_free);
  g_clear_pointer(&self->detector, rs_detector_free);
  g_clear_pointer(&self->signal, rs_signal_free);
  g_clear_pointer(&self->resampler, rs_resampler_free);
  g_free(self->step);
  g_free(self);
}

static void take_step(RsTranscriber *self) {
  self->consumed += (gint64)self->step_fill;
  rs_resampler_feed(self->resampler, self->step, self->step_fill);
  self->step_fill = 0;
}

void rs_transcriber_feed(RsTranscriber *self, const float *samples, size_t count) {
  while (count > 0) {
    size_t part = MIN(count, self->step_size - self->step_fill);
    float *step = self->step + self->step_fill;
    for (size_t i = 0; i < part; i++)
      step[i] = isfinite(samples[i]) ? samples[i] : 0;
    self->step_fill += part;
    samples += part;
    count -= part;
    if (self->step_fill == self->step_size)
      take_step(self);
  }
}

void rs_transcriber_finish(RsTranscriber *self) {
  if (self->step_fill > 0)
    take_step(self);
  rs_resampler_finish(self->resampler);
  rs_detector_finish(self->detector);
  end_held_notes(self, true);
}
