/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/techniques/harmonic-cues.h"

#include "music/harmonics.h"
#include "music/pitch.h"
#include "transcribe/techniques/band-meter.h"

#include <math.h>

/* The short window just parts the low E string's partials from the gaps between them. */
#define SHORT_WINDOW_SECONDS 0.064
#define LONG_WINDOW_SECONDS 0.128
#define SHORTEST_SECONDS 0.09
#define LONGEST_SECONDS 0.6 /* of a note that are looked at */
#define CHORD_SECONDS 0.05
#define NEIGHBOURS 8

#define PARTIALS 5
/* The open string's partials are read up to this one of the note's own. */
#define LEAK_REACH 3
#define MOST_LEAKS (LEAK_REACH * (RS_HIGHEST_HARMONIC - 1))
/* A band further under the note than this holds only noise. */
#define RANGE_DB 60.0f
#define CUE_DB 20.0f
#define CLEAR_DB 15.0f /* over the gaps beside it, for a partial whose frequency is believed */

#define MOVING_PITCH                                                                               \
  (RS_TECHNIQUE_BEND | RS_TECHNIQUE_RELEASE | RS_TECHNIQUE_VIBRATO | RS_TECHNIQUE_TREMOLO)

/* The first three are read through the short window. */
enum { BEFORE, ATTACK, SETTLED, LONG_BEFORE, EARLY, LATE, MOMENTS };

typedef struct {
  const GArray *notes;
  RsBandMeter *at[MOMENTS]; /* one for each, so that a note's candidates share their spectra */
} Meters;

/* Levels in decibels at one moment. */
typedef struct {
  float partials[PARTIALS];
  float leaks[MOST_LEAKS]; /* the open string's partials that are not the note's */
  float gaps[MOST_LEAKS];  /* the louder side of each of those */
  int leak_count;
} Levels;

int rs_harmonic_fret_of_partial(int partial) {
  static const int frets[RS_HIGHEST_HARMONIC + 1] = {[2] = 12, 7, 5, 4};
  return frets[partial];
}

int rs_harmonic_find_companion(const GArray *notes, guint index, int pitch) {
  const RsNote *all = &g_array_index(notes, RsNote, 0);
  for (guint i = index - MIN(index, NEIGHBOURS); i < MIN(index + NEIGHBOURS, notes->len); i++)
    if (all[i].pitch == pitch &&
        fabs(all[i].onset_seconds - all[index].onset_seconds) < CHORD_SECONDS)
      return (int)i;
  return -1;
}

static float level_at(const RsBandMeter *meter, double hertz, double width_hz) {
  return rs_band_meter_level(meter, hertz - width_hz / 2, hertz + width_hz / 2);
}

static Levels read_levels(RsBandMeter *meter, double seconds, double hertz, int partial) {
  Levels levels = {0};
  double open_hz = hertz / partial, width_hz = fmin(open_hz / 2, 48);
  rs_band_meter_move(meter, seconds);
  for (int i = 1; i <= PARTIALS; i++)
    levels.partials[i - 1] = level_at(meter, i * hertz * 1.004, width_hz + 0.012 * i * hertz);
  for (int i = 1; i < LEAK_REACH * partial; i++) {
    if (i % partial == 0)
      continue;
    levels.leaks[levels.leak_count] = level_at(meter, i * open_hz, width_hz);
    levels.gaps[levels.leak_count++] = MAX(level_at(meter, i * open_hz - width_hz, width_hz),
                                           level_at(meter, i * open_hz + width_hz, width_hz));
  }
  return levels;
}

static float relative(float decibels, float loudest) {
  return CLAMP(decibels - loudest, -RANGE_DB, RANGE_DB / 4) / CUE_DB;
}

static int compare_floats(const void *a, const void *b) {
  return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

/* Other strings share some of the partials, so the mean of the lower half is added to the mean. */
static float *put_spread(float *cue, float *values, int count) {
  qsort(values, (size_t)count, sizeof *values, compare_floats);
  float all = 0, lower = 0;
  int half = (count + 1) / 2;
  for (int i = 0; i < count; i++) {
    all += values[i];
    lower += i < half ? values[i] : 0;
  }
  *cue++ = all / (float)count;
  *cue++ = lower / (float)half;
  return cue;
}

/* How loud the leaks are, how far they stand out, and how much they rose with the note. */
static float *put_leaks(float *cue, const Levels *now, const Levels *before, float loudest) {
  float loud[MOST_LEAKS], clear[MOST_LEAKS], fresh[MOST_LEAKS];
  for (int i = 0; i < now->leak_count; i++) {
    float leak = relative(now->leaks[i], loudest);
    loud[i] = leak + 2;
    clear[i] = 2 * CLAMP(leak - relative(now->gaps[i], loudest), -0.5f, 1);
    fresh[i] = CLAMP(leak - relative(before->leaks[i], loudest), -1, 1);
  }
  cue = put_spread(cue, loud, now->leak_count);
  cue = put_spread(cue, clear, now->leak_count);
  return put_spread(cue, fresh, now->leak_count);
}

static double cents_between(double hertz, double other_hz) {
  return hertz > 0 && other_hz > 0 ? 1200 * log2(hertz / other_hz) : 0;
}

static double peak_near(const RsBandMeter *meter, double hertz) {
  return rs_band_meter_peak(meter, 0.98 * hertz - 8, 1.025 * hertz + 8);
}

/* The inharmonicity that each upper partial implies, on a scale that runs from -1 to 1. */
static float *put_stretch(float *cue, const RsBandMeter *meter, double hertz) {
  double first_hz = peak_near(meter, hertz);
  for (int i = 2; i <= PARTIALS; i++) {
    double peak_hz = peak_near(meter, i * hertz);
    bool clear = first_hz > 0 && peak_hz > 0 &&
                 level_at(meter, peak_hz, 24) - level_at(meter, peak_hz + 40, 24) > CLEAR_DB;
    double inharmonicity = 2 * (peak_hz / (i * first_hz) - 1) / (i * i - 1);
    *cue++ = clear ? (float)tanh(inharmonicity / 5e-4) : 0;
  }
  return cue;
}

/* How it lies among the other notes: struck with them, and ringing on under later ones. */
static float *put_company(float *cue, const GArray *notes, guint index) {
  const RsNote *all = &g_array_index(notes, RsNote, 0), *note = &all[index];
  int together = 0, later = 0, earlier = 0;
  for (guint i = index - MIN(index, NEIGHBOURS); i < MIN(index + NEIGHBOURS, notes->len); i++) {
    double lag = all[i].onset_seconds - note->onset_seconds;
    together += fabs(lag) < CHORD_SECONDS;
    later += lag >= CHORD_SECONDS && all[i].onset_seconds + CHORD_SECONDS < note->offset_seconds;
    earlier += lag <= -CHORD_SECONDS && all[i].offset_seconds > note->onset_seconds + CHORD_SECONDS;
  }
  *cue++ = logf((float)together);
  *cue++ = (float)(later > 0);
  *cue++ = log1pf((float)earlier);
  *cue++ = (float)log(fmin(note->offset_seconds - note->onset_seconds, 1.5) / 0.4);
  return cue;
}

static void measure(const Meters *meters, int open_pitch, double reference_hz,
                    RsHarmonicCandidate *found) {
  int partial = found->partial;
  double hertz = partial * rs_pitch_to_hertz(open_pitch, reference_hz);
  const RsNote *note = &g_array_index(meters->notes, RsNote, found->note);
  double onset = note->onset_seconds;
  double length = CLAMP(note->offset_seconds - onset, LONG_WINDOW_SECONDS + 0.03, LONGEST_SECONDS);
  double early = onset + 0.025 + LONG_WINDOW_SECONDS / 2;
  double late = fmax(onset + length - LONG_WINDOW_SECONDS / 2 - 0.02, early);

  Levels before = read_levels(meters->at[BEFORE], onset - 0.04, hertz, partial);
  Levels attack = read_levels(meters->at[ATTACK], onset + 0.025, hertz, partial);
  Levels settled = read_levels(meters->at[SETTLED], onset + 0.07, hertz, partial);
  float loudest = MAX(MAX(settled.partials[0], settled.partials[1]), settled.partials[2]);
  float *cue = put_leaks(found->cues, &attack, &before, loudest);
  cue = put_leaks(cue, &settled, &before, loudest);
  for (int i = 0; i < PARTIALS; i++)
    *cue++ = relative(settled.partials[i], loudest) + 1;
  *cue++ = relative(before.partials[0], loudest) + 1;
  *cue++ = relative(attack.partials[0], settled.partials[0]) * 4;

  before = read_levels(meters->at[LONG_BEFORE], onset - 0.07, hertz, partial);
  Levels last = read_levels(meters->at[LATE], late, hertz, partial);
  double last_hz = peak_near(meters->at[LATE], hertz);
  Levels first = read_levels(meters->at[EARLY], early, hertz, partial);
  loudest = MAX(MAX(first.partials[0], first.partials[1]), first.partials[2]);
  cue = put_leaks(cue, &first, &before, loudest);
  cue = put_leaks(cue, &last, &before, loudest);
  cue = put_stretch(cue, meters->at[EARLY], hertz);
  *cue++ = (float)tanh(fabs(cents_between(peak_near(meters->at[EARLY], hertz), last_hz)) / 4);
  for (int i = 0; i < 4; i++) /* the decay, in which a short note says little */
    *cue++ = tanhf((last.partials[i] - first.partials[i]) / (float)(late - early + 0.1) / 30);

  cue = put_company(cue, meters->notes, found->note);
  for (int i = 2; i <= RS_HIGHEST_HARMONIC; i++)
    *cue++ = (float)(partial == i);
  *cue++ = (float)(found->pitch - 69) / 12;
  /* The detector often hears the leak as a note of the open string, and most often a short one. */
  int leak = rs_harmonic_find_companion(meters->notes, found->note, open_pitch);
  const RsNote *open = leak < 0 ? NULL : &g_array_index(meters->notes, RsNote, leak);
  *cue++ = (float)(open == note);
  *cue++ = (float)(open != NULL);
  *cue++ = open ? (float)fmin(open->offset_seconds - onset, LONGEST_SECONDS) * 3 : 0;
  *cue++ = (float)((note->techniques & RS_TECHNIQUES_LEGATO) != 0);
  g_assert(cue == found->cues + RS_HARMONIC_CUES);
}

static bool is_candidate(const GArray *notes, guint index, int open_pitch, int pitch) {
  const RsNote *note = &g_array_index(notes, RsNote, index);
  if (note->techniques & MOVING_PITCH || pitch > RS_MAX_PITCH)
    return false;
  if (note->pitch == open_pitch)
    return rs_harmonic_find_companion(notes, index, pitch) < 0;
  return note->pitch == pitch && note->offset_seconds - note->onset_seconds >= SHORTEST_SECONDS;
}

GArray *rs_harmonic_cues_measure(const GArray *notes, const RsSignal *signal,
                                 const RsInstrument *instrument, double reference_hz) {
  Meters meters = {notes};
  for (int i = 0; i < MOMENTS; i++)
    meters.at[i] =
        rs_band_meter_new(signal, i <= SETTLED ? SHORT_WINDOW_SECONDS : LONG_WINDOW_SECONDS);
  GArray *candidates = g_array_new(FALSE, FALSE, sizeof(RsHarmonicCandidate));
  for (guint i = 0; i < notes->len; i++)
    for (int string = 1; string <= instrument->string_count; string++)
      for (int partial = 2; partial <= RS_HIGHEST_HARMONIC; partial++) {
        int open = rs_instrument_pitch_at(instrument, string, 0);
        int pitch = open + rs_harmonic_interval(rs_harmonic_fret_of_partial(partial));
        if (!is_candidate(notes, i, open, pitch))
          continue;
        RsHarmonicCandidate candidate = {i, string, partial, pitch};
        measure(&meters, open, reference_hz, &candidate);
        g_array_append_val(candidates, candidate);
      }
  for (int i = 0; i < MOMENTS; i++)
    rs_band_meter_free(meters.at[i]);
  return candidates;
}
