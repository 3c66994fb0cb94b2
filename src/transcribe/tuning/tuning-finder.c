/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/tuning/tuning-finder.h"

#include "transcribe/tuning/tuning-cues.h"

#define LEAST_NOTES 6

/* Log odds for each unit of a cue, from tools/train tunings. */
static const float weights[RS_CUE_COUNT] = {-1.99f, 1.10f, -0.09f, -0.84f, -1.89f, 0.98f,
                                            0.12f,  5.27f, 0.86f,  -3.45f, 1.25f};
/* By which another tuning must be better: a wrong offer costs more trust than a missed one. A sure
 * note under the lowest string passes the first. A capo needs more, as barre chords look like one.
 */
#define MARGIN 2.5f
#define CAPO_MARGIN 5.2f
/* Missed notes and noises can put the ring of some other tuning this far ahead by chance. */
#define CHANCE_RING 1.5f
/* Nobody drops a string, or goes more than a tone down, and then never plays under E2. */
#define LOW_E 40
#define UNUSED_DEPTH_COST 4.0f

/* Rarity is log odds against a tuning before a note is played. Of two that fit equally well, as a
 * drop tuning and the whole guitar tuned down often do, it picks the one that more people use. */
static const struct {
  const char *id;
  float rarity;
  int highest_capo;
} tunings[] = {
    {"standard", 0, 7},
    {"drop-d", 0, 0},
    {"half-step-down", 0, 0},
    {"whole-step-down", 0.3f},
    {"drop-c-sharp", 0.5f},
    {"drop-c", 0.3f},
    {"c-standard", 1},
    {"drop-b", 0.8f},
    {"drop-a-sharp", 1},
    {"drop-a", 1},
    {"dadgad", 4},
    {"open-g", 4},
    {"open-d", 4},
    {"seven-string", 3},
    {"bass", 3},
    {"five-string-bass", 4},
};

static void list(const RsInstrument *own, GArray *instruments, GArray *rarities) {
  g_array_append_vals(instruments, own, 1);
  g_array_append_vals(rarities, &(float){-MARGIN}, 1);
  for (size_t i = 0; i < G_N_ELEMENTS(tunings); i++) {
    RsInstrument other = *own;
    rs_instrument_set_tuning(&other, tunings[i].id, NULL);
    /* A player knows how many strings they have, unless they never said. */
    if (own->string_count != 6 &&
        (other.string_count == 6 || rs_instrument_is_bass(&other) != rs_instrument_is_bass(own)))
      continue;
    for (other.capo = 0; other.capo <= tunings[i].highest_capo; other.capo++) {
      if (rs_instrument_equal(&other, own) || !rs_instrument_validate(&other, NULL))
        continue;
      g_array_append_val(instruments, other);
      g_array_append_vals(
          rarities, &(float){tunings[i].rarity + (CAPO_MARGIN - MARGIN) * (other.capo > 0)}, 1);
    }
  }
}

GArray *rs_tuning_list_candidates(const RsInstrument *own) {
  GArray *instruments = g_array_new(FALSE, FALSE, sizeof(RsInstrument));
  g_autoptr(GArray) rarities = g_array_new(FALSE, FALSE, sizeof(float));
  list(own, instruments, rarities);
  return instruments;
}

static bool has_unused_depth(const RsInstrument *instrument, const float cues[RS_CUE_COUNT]) {
  int last = instrument->string_count, bottom = rs_instrument_pitch_at(instrument, last, 0);
  bool dropped = rs_instrument_pitch_at(instrument, last - 1, 0) - bottom > 5;
  return bottom < (dropped ? LOW_E : LOW_E - 2) && bottom + cues[RS_CUE_UNUSED_FRETS] >= LOW_E;
}

static float weigh(const float cues[RS_CUE_COUNT], RsTuningCue first, RsTuningCue end) {
  float sum = 0;
  for (RsTuningCue cue = first; cue < end; cue++)
    sum += weights[cue] * cues[cue];
  return sum;
}

bool rs_tuning_find(const RsTake *take, RsInstrument *found) {
  *found = take->instrument;
  if (take->notes->len < LEAST_NOTES)
    return false;
  g_autoptr(GArray) instruments = g_array_new(FALSE, FALSE, sizeof(RsInstrument));
  g_autoptr(GArray) rarities = g_array_new(FALSE, FALSE, sizeof(float));
  g_autoptr(RsTuningEvidence) evidence = rs_tuning_evidence_new(take);
  list(&take->instrument, instruments, rarities);
  float best = -G_MAXFLOAT, own_ring = 0;
  for (guint i = 0; i < instruments->len; i++) {
    const RsInstrument *candidate = &g_array_index(instruments, RsInstrument, i);
    float cues[RS_CUE_COUNT];
    rs_tuning_evidence_weigh(evidence, candidate, cues);
    float ring = weigh(cues, RS_CUE_RING, RS_CUE_COUNT);
    own_ring = i == 0 ? ring : own_ring;
    float score = weigh(cues, RS_CUE_TOO_LOW, RS_CUE_RING) - g_array_index(rarities, float, i) +
                  ring - CLAMP(ring - own_ring, 0, CHANCE_RING);
    if (i > 0 && has_unused_depth(candidate, cues))
      score -= UNUSED_DEPTH_COST;
    if (score > best) {
      best = score;
      *found = *candidate;
    }
  }
  return !rs_instrument_equal(found, &take->instrument);
}
