/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/harmony/chord-path.h"

#include <math.h>

/* Scores are in nats a second, against notes that fall anywhere. A chord's own notes share all the
 * probability but that of passing notes, of which those a tone from the root or fifth are usual. */
#define USUAL_PASSING_SCORE (-1.0F)
#define PASSING_SCORE (-2.0F)
#define ROOT_SCORE 0.1F
#define RARITY_SCORE (-0.38F)
#define POWER_SCORE (-0.25F)
#define OUT_OF_KEY_SCORE (-0.12F)

/* For each note that a chord lacks, where three or more sound at once. */
#define ABSENT_SCORE (-0.2F)

/* A low note is more surely the bass, and the bass is most often the root. */
#define BASS_ROOT_SCORE 0.5F
#define SURE_BASS_PITCH 48.0F
#define NO_BASS_PITCH 66.0F

/* Lone notes fit no chord better than they fit any; notes that sound together fit it badly. */
#define LONE_SCORE 1.5F
#define TOGETHER_SCORE (-0.5F)

/* In nats. Adding a seventh to a chord is a smaller step than leaving it. */
#define CHANGE_COST 0.85F
#define RECOLOUR_COST 0.55F
#define NO_CHORD_COST 1.3F

float rs_chord_rarity(RsChordQuality quality) {
  static const float rarities[RS_CHORD_QUALITY_COUNT] = {
      [RS_CHORD_POWER] = 0.2F,   [RS_CHORD_7] = 0.2F,          [RS_CHORD_MINOR_7] = 0.25F,
      [RS_CHORD_MAJOR_7] = 0.3F, [RS_CHORD_6] = 0.45F,         [RS_CHORD_HALF_DIMINISHED_7] = 0.6F,
      [RS_CHORD_ADD9] = 0.6F,    [RS_CHORD_SUS4] = 0.7F,       [RS_CHORD_SUS2] = 0.75F,
      [RS_CHORD_MINOR_6] = 0.8F, [RS_CHORD_DIMINISHED] = 0.9F, [RS_CHORD_DIMINISHED_7] = 0.9F,
      [RS_CHORD_AUGMENTED] = 1,  [RS_CHORD_MINOR_MAJOR_7] = 1,
  };
  return rarities[quality];
}

typedef struct {
  unsigned intervals;
  float notes[12]; /* the score of a note, by its interval above the root */
  float prior;
} Template;

static Template make_template(RsChordQuality quality) {
  const unsigned usual = 1 << 2 | 1 << 5 | 1 << 7 | 1 << 9 | 1 << 10;
  Template template = {rs_chord_pitch_classes((RsChord){quality})};
  float own = logf(11.0F / __builtin_popcount(template.intervals));
  for (int i = 0; i < 12; i++)
    template.notes[i] = template.intervals >> i & 1 ? own
                        : usual >> i & 1            ? USUAL_PASSING_SCORE
                                                    : PASSING_SCORE;
  template.notes[0] += ROOT_SCORE;
  template.prior = RARITY_SCORE *rs_chord_rarity(quality);
  template.prior += quality == RS_CHORD_POWER ? POWER_SCORE : 0;
  return template;
}

static const Template *get_templates(void) {
  static Template templates[RS_CHORD_QUALITY_COUNT];
  static gsize made;
  if (g_once_init_enter(&made)) {
    for (int quality = RS_CHORD_MAJOR; quality < RS_CHORD_QUALITY_COUNT; quality++)
      templates[quality] = make_template(quality);
    g_once_init_leave(&made, 1);
  }
  return templates;
}

/* The key's scale, twice over so that a shift finds it from any root. */
static unsigned scale_of(const RsKey *key) {
  unsigned scale = 0;
  for (int pitch = 0; pitch < 12; pitch++)
    scale |= (unsigned)(!key || rs_key_contains(*key, pitch)) << pitch;
  if (key && key->minor)
    scale |= 1U << rs_pitch_class(key->tonic - 1);
  return scale | scale << 12;
}

static void add_scores(float *scores, const RsChordEvidence *slice, const RsKey *key) {
  const unsigned triad = 0x1ff;
  float weight = slice->weight;
  float total = 0;
  for (int i = 0; i < 12; i++)
    total += slice->classes[i];
  float shares[24];
  float absences[24];
  for (int i = 0; i < 24; i++) {
    shares[i] = weight * slice->classes[i % 12] / MAX(total, 1);
    absences[i] = slice->together == 1 ? weight * ABSENT_SCORE * (1 - slice->classes[i % 12]) : 0;
  }
  float lowness = (NO_BASS_PITCH - slice->bass) / (NO_BASS_PITCH - SURE_BASS_PITCH);
  unsigned scale = scale_of(key);

  scores[0] += weight * (LONE_SCORE + slice->together * (TOGETHER_SCORE - LONE_SCORE));
  for (int quality = RS_CHORD_MAJOR; quality < RS_CHORD_QUALITY_COUNT; quality++) {
    const Template *template = &get_templates()[quality];
    float roots[12];
    for (int root = 0; root < 12; root++) {
      bool out_of_key = template->intervals & triad & ~(scale >> root);
      roots[root] = weight * (template->prior + OUT_OF_KEY_SCORE * out_of_key);
    }
    for (int interval = 0; interval < 12; interval++) {
      float own = template->intervals >> interval & 1;
      for (int root = 0; root < 12; root++)
        roots[root] +=
            template->notes[interval] * shares[interval + root] + own * absences[interval + root];
    }
    roots[slice->bass % 12] += weight * BASS_ROOT_SCORE * CLAMP(lowness, 0, 1);
    for (int root = 0; root < 12; root++)
      scores[12 * quality + root] += roots[root];
  }
}

/* Each state stays, or comes from the best of its root, the best chord, or no chord. */
static void allow_changes(float *scores, float reluctance, RsChordLinks *links) {
  int best_of_root[12];
  int best = 12;
  for (int root = 0; root < 12; root++) {
    best_of_root[root] = 12 + root;
    for (int state = 24 + root; state < RS_CHORD_STATES; state += 12)
      best_of_root[root] = scores[state] > scores[best_of_root[root]] ? state : best_of_root[root];
    best = scores[best_of_root[root]] > scores[best] ? best_of_root[root] : best;
  }
  float after_best = scores[best] - reluctance * CHANGE_COST;
  float after_none = scores[0] - reluctance * NO_CHORD_COST;
  float into_none = scores[best] - reluctance * NO_CHORD_COST;
  links->from[0] = into_none > scores[0] ? best : 0;
  scores[0] = MAX(scores[0], into_none);
  for (int root = 0; root < 12; root++) {
    float recoloured = scores[best_of_root[root]] - reluctance * RECOLOUR_COST;
    float entry = MAX(recoloured, MAX(after_best, after_none));
    int from = entry == recoloured ? best_of_root[root] : entry == after_best ? best : 0;
    for (int state = 12 + root; state < RS_CHORD_STATES; state += 12) {
      links->from[state] = entry > scores[state] ? from : state;
      scores[state] = MAX(scores[state], entry);
    }
  }
}

void rs_chord_path_advance(RsChordPath *self, const RsChordEvidence *slice, float reluctance,
                           const RsKey *key, RsChordLinks *links) {
  if (slice->bass < 0) {
    for (int state = 0; state < RS_CHORD_STATES; state++)
      links->from[state] = state;
    return;
  }
  allow_changes(self->scores, reluctance, links);
  add_scores(self->scores, slice, key);
  self->best = 0;
  for (int state = 12; state < RS_CHORD_STATES; state++)
    self->best = self->scores[state] > self->scores[self->best] ? state : self->best;
  float top = self->scores[self->best];
  for (int state = 0; state < RS_CHORD_STATES; state++)
    self->scores[state] = state && state < 12 ? 0 : self->scores[state] - top;
}
