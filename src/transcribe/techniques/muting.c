/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/techniques/muting.h"

#include "music/pitch.h"
#include "transcribe/techniques/band-meter.h"
#include "transcribe/techniques/cue-network.h"
#include "transcribe/techniques/passages.h"

#include <math.h>

/* A note this soon after another belongs to the same stroke. */
#define STRUM_SECONDS 0.035
/* Over two periods of the low E string. */
#define WINDOW_SECONDS 0.032
/* A stroke is measured from its attack until just before a finger or the pick stops it. */
#define ATTACK_SECONDS 0.012
#define STOPPING_SECONDS 0.035
#define SHORTEST_SPAN_SECONDS 0.03
#define LONGEST_SPAN_SECONDS 0.16
#define TAIL_SECONDS 0.07 /* after that, when a stopped note is gone and a muted one may hum on */
#define BANDS 5
/* A band further under the attack than this holds only noise. */
#define RANGE_DB 55.0f
#define CUE_DB 20.0f

enum { ATTACK, EARLY, MIDDLE, LATE, TAIL, MOMENTS };

/* In log odds. A passage pays SWITCH_COST at each end and no stroke counts for more than CERTAIN,
 * so it takes two strokes to make one. An accent that is clearly open stays unmarked inside it.
 */
#define SWITCH_COST 3.0f
#define CERTAIN 3.5f
#define OPEN_ACCENT (-2.5f)

static RsCueNetwork network = {"muting.bin", "RSMUTING2", RS_MUTING_CUES};

/* The levels of the fundamental and of ever higher partials, under the loudest at the attack. */
static void measure_levels(RsBandMeter *meter, int pitch, const double seconds[MOMENTS],
                           float levels[MOMENTS][BANDS]) {
  double hertz = rs_pitch_to_hertz(pitch, RS_CONCERT_A_HZ);
  const double edges[BANDS + 1] = {0.5 * hertz, 1.5 * hertz, 2.5 * hertz,
                                   4.5 * hertz, 9.5 * hertz, 40 * hertz};
  for (int i = 0; i < MOMENTS; i++)
    rs_band_meter_read(meter, seconds[i], edges, BANDS, levels[i]);
  float attack = levels[ATTACK][0];
  for (int band = 1; band < BANDS; band++)
    attack = MAX(attack, levels[ATTACK][band]);
  for (int i = 0; i < MOMENTS; i++)
    for (int band = 0; band < BANDS; band++)
      levels[i][band] = MAX(levels[i][band] - attack, -RANGE_DB);
}

static void measure_stroke(RsBandMeter *meter, const GArray *notes, RsStroke *stroke) {
  const RsNote *all = &g_array_index(notes, RsNote, 0);
  int lowest = RS_MAX_PITCH;
  double end = 0;
  for (guint i = stroke->first; i < stroke->end; i++) {
    lowest = MIN(lowest, all[i].pitch);
    end = fmax(end, all[i].offset_seconds);
  }
  double start = all[stroke->end - 1].onset_seconds + ATTACK_SECONDS;
  double next = stroke->end < notes->len ? all[stroke->end].onset_seconds : INFINITY;
  double span = fmin(end, next) - STOPPING_SECONDS - start;
  span = CLAMP(span, SHORTEST_SPAN_SECONDS, LONGEST_SPAN_SECONDS);
  double tail = CLAMP(next - STOPPING_SECONDS, start + span, start + span + TAIL_SECONDS);
  const double seconds[MOMENTS] = {start, start + 0.25 * span, start + 0.55 * span, start + span,
                                   tail};
  float levels[MOMENTS][BANDS];
  measure_levels(meter, lowest, seconds, levels);

  float *cue = stroke->cues;
  for (int band = 0; band < BANDS; band++) {
    *cue++ = levels[ATTACK][band] / CUE_DB;
    for (int i = ATTACK + 1; i < MOMENTS; i++)
      *cue++ = 2 * (levels[i][band] - levels[i - 1][band]) / CUE_DB;
    double per_tenth = (levels[LATE][band] - levels[ATTACK][band]) * 0.1 / span; /* of a second */
    *cue++ = (float)tanh(per_tenth / CUE_DB);
  }
  *cue++ = (float)((tail - seconds[LATE]) / TAIL_SECONDS);
  *cue++ = (float)log(2 * span / LONGEST_SPAN_SECONDS);
  *cue++ = (float)log(CLAMP(end - start, SHORTEST_SPAN_SECONDS, 1) / LONGEST_SPAN_SECONDS);
  *cue++ = (float)(lowest - 52) / 12; /* octaves above the middle of the low strings */
  *cue++ = logf((float)(stroke->end - stroke->first));
  g_assert(cue == stroke->cues + RS_MUTING_CUES);
}

GArray *rs_muting_measure(const GArray *notes, const RsSignal *signal) {
  g_autoptr(RsBandMeter) meter = rs_band_meter_new(signal, WINDOW_SECONDS);
  GArray *strokes = g_array_new(FALSE, FALSE, sizeof(RsStroke));
  for (guint first = 0; first < notes->len;) {
    RsStroke stroke = {first, first + 1};
    while (stroke.end < notes->len &&
           g_array_index(notes, RsNote, stroke.end).onset_seconds <
               g_array_index(notes, RsNote, stroke.end - 1).onset_seconds + STRUM_SECONDS)
      stroke.end++;
    measure_stroke(meter, notes, &stroke);
    g_array_append_val(strokes, stroke);
    first = stroke.end;
  }
  return strokes;
}

void rs_muting_mark(GArray *notes, const RsSignal *signal) {
  g_autoptr(GArray) strokes = rs_muting_measure(notes, signal);
  g_autofree float *odds = g_new(float, strokes->len);
  for (guint i = 0; i < strokes->len; i++) {
    float own = rs_cue_network_log_odds(&network, g_array_index(strokes, RsStroke, i).cues);
    odds[i] = CLAMP(own, -CERTAIN, CERTAIN);
  }
  g_autofree bool *muted = rs_passages_find(odds, strokes->len, SWITCH_COST);
  for (guint i = 0; i < strokes->len; i++) {
    const RsStroke *stroke = &g_array_index(strokes, RsStroke, i);
    for (guint j = stroke->first; j < stroke->end && muted[i] && odds[i] > OPEN_ACCENT; j++) {
      RsNote *note = &g_array_index(notes, RsNote, j);
      if (!(note->techniques & RS_TECHNIQUE_HARMONIC))
        note->techniques |= RS_TECHNIQUE_MUTE;
    }
  }
}
