/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/tuning/stray-ring.h"

#include "dsp/peaks.h"
#include "music/pitch.h"

#include <math.h>

#define WINDOW 4096 /* samples: a quarter of a second parts the semitones from E2 up */
#define REACH_SECONDS (0.5 * WINDOW / RS_SIGNAL_RATE)
#define MOST_FRAMES 1500
#define LOWEST_PITCH 28
#define HIGHEST_PITCH 86

#define TAIL_SECONDS 0.1 /* for which a note lingers after its offset */
#define IDLE_SECONDS                                                                               \
  1.0 /* later than this after the last note, a tone is hum or someone else's                      \
       */

/* A peak counts from FAINT_DB over the bins beside its lobe, and fully from CLEAR_DB. */
#define FAINT_DB 4.0f
#define CLEAR_DB 14.0f
#define NEAREST_SIDE 3
#define FARTHEST_SIDE 5
/* Beside a note, a peak with this share of the strongest one's power is a note that was missed. */
#define MISSED_NOTE_SHARE 0.03f
#define IN_TUNE_SEMITONES 0.3
#define DOUBT_FRAMES 10.0f /* are added as silent, so that a few frames prove little */

static const int partial_intervals[] = {0, 12, 19, 24, 28, 31, 34, 36, 38, 40};

typedef struct {
  const RsTake *take;
  RsFft *fft;
  float window[WINDOW];
  guint next_note;
  double explained_until[HIGHEST_PITCH + 1]; /* by the notes before `next_note` */
  double playing_until;
  float rang[HIGHEST_PITCH + 1];
  float frames[HIGHEST_PITCH + 1];
} Survey;

static void explain(Survey *self, int note_pitch, double until_seconds) {
  for (size_t i = 0; i < G_N_ELEMENTS(partial_intervals); i++) {
    int pitch = note_pitch + partial_intervals[i];
    if (pitch <= HIGHEST_PITCH)
      self->explained_until[pitch] = fmax(self->explained_until[pitch], until_seconds);
  }
}

static void pass_notes(Survey *self, double seconds) {
  for (; self->next_note < self->take->notes->len; self->next_note++) {
    const RsNote *note = rs_take_note(self->take, self->next_note);
    if (note->onset_seconds > seconds + REACH_SECONDS)
      break;
    double end = note->offset_seconds + TAIL_SECONDS + REACH_SECONDS;
    self->playing_until = fmax(self->playing_until, note->offset_seconds);
    for (int bent = 0; bent <= (rs_note_bend_cents(note) + 50) / 100; bent++)
      explain(self, note->pitch + bent, end);
  }
}

static float clearness(const float *powers, int bin) {
  float sides = G_MINFLOAT;
  for (int away = NEAREST_SIDE; away <= FARTHEST_SIDE; away++)
    sides += (powers[bin - away] + powers[bin + away]) / (2 * (FARTHEST_SIDE - NEAREST_SIDE + 1));
  return CLAMP((10 * log10f(powers[bin] / sides) - FAINT_DB) / (CLEAR_DB - FAINT_DB), 0, 1);
}

/* The clearest peak at a pitch, or 0. */
static int find_peak(const float *powers, int pitch, double reference_hz) {
  const double bin_hz = (double)RS_SIGNAL_RATE / WINDOW;
  double low = rs_pitch_to_hertz(pitch - IN_TUNE_SEMITONES, reference_hz) / bin_hz;
  double high = rs_pitch_to_hertz(pitch + IN_TUNE_SEMITONES, reference_hz) / bin_hz;
  int best = 0;
  for (int bin = MAX((int)low, FARTHEST_SIDE); bin <= (int)ceil(high); bin++) {
    double place = rs_is_local_maximum(powers, bin) ? bin + rs_peak_offset_hann(powers, bin) : 0;
    if (place >= low && place <= high &&
        (!best || clearness(powers, bin) > clearness(powers, best)))
      best = bin;
  }
  return best;
}

static void add_frame(Survey *self, const RsSignal *signal, gint64 first) {
  double seconds = (double)first / RS_SIGNAL_RATE + REACH_SECONDS;
  pass_notes(self, seconds);
  if (seconds > self->playing_until + IDLE_SECONDS)
    return;
  float *samples = self->fft->samples, *powers = samples;
  rs_signal_read(signal, first, WINDOW, samples);
  for (int i = 0; i < WINDOW; i++)
    samples[i] *= self->window[i];
  rs_fft_forward(self->fft);
  rs_power_spectrum(self->fft, self->fft->bin_count, powers);

  float note_power = seconds < self->playing_until + REACH_SECONDS
                         ? MISSED_NOTE_SHARE * rs_greatest_power(powers, 1, self->fft->bin_count)
                         : INFINITY;
  for (int pitch = LOWEST_PITCH; pitch <= HIGHEST_PITCH; pitch++) {
    if (self->explained_until[pitch] > seconds)
      continue;
    int bin = find_peak(powers, pitch, self->take->reference_hz);
    float clear = bin ? clearness(powers, bin) : 0;
    if (clear > 0 && powers[bin] > note_power) {
      explain(self, pitch, seconds + REACH_SECONDS + TAIL_SECONDS);
    } else {
      self->rang[pitch] += clear;
      self->frames[pitch]++;
    }
  }
}

void rs_stray_ring_measure(RsTake *take, const RsSignal *signal) {
  g_autoptr(RsFft) fft = rs_fft_new(WINDOW);
  g_autofree Survey *survey = g_new0(Survey, 1);
  survey->take = take;
  survey->fft = fft;
  for (int i = 0; i < WINDOW; i++)
    survey->window[i] = (float)(0.5 - 0.5 * cos(2 * G_PI * i / WINDOW));
  gint64 length = rs_signal_length(signal), hop = MAX(WINDOW / 2, length / MOST_FRAMES);
  for (gint64 first = 0; first + WINDOW <= length; first += hop)
    add_frame(survey, signal, first);

  memset(take->stray_ring, 0, sizeof take->stray_ring);
  for (int pitch = LOWEST_PITCH; pitch <= HIGHEST_PITCH; pitch++) {
    float share = survey->rang[pitch] / (survey->frames[pitch] + DOUBT_FRAMES);
    take->stray_ring[pitch] = (guint8)lroundf(RS_STRAY_RING_FULL * sqrtf(share));
  }
}
