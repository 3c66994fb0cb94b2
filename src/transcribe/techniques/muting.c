/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/techniques/muting.h"

#include "dsp/float-layers.h"
#include "music/pitch.h"
#include "transcribe/techniques/band-meter.h"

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
#define BANDS 3
#define MOMENTS 3
/* A band further under the attack than this holds only noise. */
#define RANGE_DB 55.0f
#define CUE_DB 20.0f

#define UNITS 16

/* In log odds. A passage pays SWITCH_COST at each end and no stroke counts for more than CERTAIN,
 * so it takes two strokes to make one. An accent that is certainly open stays unmarked inside it.
 */
#define SWITCH_COST 3.0f
#define CERTAIN 3.5f

static struct {
  float hidden[RS_MUTING_CUES + 1][UNITS];
  float last[1][UNITS + 1];
} weights;

static void load_weights(void) {
  static gsize loaded;
  if (!g_once_init_enter(&loaded))
    return;
  const RsTensor tensors[] = {{"hidden", RS_MUTING_CUES + 1, UNITS, weights.hidden},
                              {"last", 1, UNITS + 1, weights.last}};
  rs_tensors_read_built_in("muting.bin", "RSMUTING1", tensors, G_N_ELEMENTS(tensors));
  g_once_init_leave(&loaded, 1);
}

/* The levels of the fundamental, the next three partials and the rest, at even steps. */
static void measure_levels(RsBandMeter *meter, int pitch, double start_seconds, double span_seconds,
                           float levels[MOMENTS][BANDS]) {
  double hertz = rs_pitch_to_hertz(pitch, RS_CONCERT_A_HZ);
  const double edges[BANDS + 1] = {0.5 * hertz, 1.5 * hertz, 4.5 * hertz, 40 * hertz};
  for (int i = 0; i < MOMENTS; i++)
    rs_band_meter_read(meter, start_seconds + i * span_seconds / (MOMENTS - 1), edges, BANDS,
                       levels[i]);
  float attack = MAX(MAX(levels[0][0], levels[0][1]), levels[0][2]);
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
  float levels[MOMENTS][BANDS];
  measure_levels(meter, lowest, start, span, levels);

  float *cue = stroke->cues;
  for (int band = 0; band < BANDS; band++) {
    *cue++ = levels[0][band] / CUE_DB;
    *cue++ = 2 * (levels[1][band] - levels[0][band]) / CUE_DB;
    *cue++ = 2 * (levels[2][band] - levels[1][band]) / CUE_DB;
    double per_tenth = (levels[2][band] - levels[0][band]) * 0.1 / span; /* of a second */
    *cue++ = (float)tanh(per_tenth / CUE_DB);
  }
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

static float log_odds(const RsStroke *stroke) {
  float hidden[UNITS] = {0};
  rs_layer_add(hidden, UNITS, stroke->cues, RS_MUTING_CUES, weights.hidden);
  float sum = weights.last[0][UNITS];
  for (int i = 0; i < UNITS; i++)
    sum += MAX(hidden[i], 0) * weights.last[0][i];
  return CLAMP(sum, -CERTAIN, CERTAIN);
}

void rs_muting_mark(GArray *notes, const RsSignal *signal) {
  load_weights();
  g_autoptr(GArray) strokes = rs_muting_measure(notes, signal);
  /* Viterbi with two states: how far the best path that ends muted leads the best that ends open.
   */
  g_autofree float *leads = g_new(float, strokes->len);
  float lead = -SWITCH_COST;
  for (guint i = 0; i < strokes->len; i++) {
    lead = CLAMP(lead, -SWITCH_COST, SWITCH_COST) + log_odds(&g_array_index(strokes, RsStroke, i));
    leads[i] = lead;
  }
  bool muted = false;
  for (guint i = strokes->len; i-- > 0;) {
    const RsStroke *stroke = &g_array_index(strokes, RsStroke, i);
    muted = leads[i] > (muted ? -SWITCH_COST : SWITCH_COST);
    if (!muted || log_odds(stroke) <= -CERTAIN)
      continue;
    for (guint note = stroke->first; note < stroke->end; note++)
      g_array_index(notes, RsNote, note).techniques |= RS_TECHNIQUE_MUTE;
  }
}
