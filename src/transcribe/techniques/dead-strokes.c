/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/techniques/dead-strokes.h"

#include "transcribe/techniques/band-meter.h"

#include <math.h>

/* Attacks are found in the energy of the signal's slope, which favours the treble. */
#define BLOCK 128
#define BLOCK_SECONDS ((double)BLOCK / RS_SIGNAL_RATE)
#define BLOCKS_A_READ 64
/* An attack is stronger than the PEAK_BLOCKS that follow, and rises out of a lull among those
 * before. A lull is two blocks, since one may fall between the periods of a low note. */
#define PEAK_BLOCKS 6
#define RISE 5.0f /* 7 dB */

/* An attack this near an onset is that note's, or the pick meeting the string before it. */
#define AFTER_ONSET_SECONDS 0.07
#define BEFORE_ONSET_SECONDS 0.085
/* A dead stroke has notes this near on both sides; handling noise comes before and after them. */
#define PLAYING_SECONDS 1.0
/* It has died by then, and so has any note, since the hand lies on the strings. */
#define DYING_SECONDS 0.056
#define DYING_DB 14.0f

/* Levels are relative to the attacks of the notes on either side. */
#define WINDOW_SECONDS 0.016
#define NOTE_ATTACK_SECONDS 0.012
#define FAINTEST_DB (-16.0f)
#define LOUDEST_DB 10.0f
#define FAINTEST_BAND_DB (-22.0f)
#define UNEVEN_DB 20.0f /* between its bands: a click has no bass, and a thump no treble */
#define FAINTEST_FOREIGN_DB (-14.0f)

/* Within this reach, there must be more dead strokes than DEAD_PER_FOREIGN times the attacks that
 * cannot be the guitar's, and at least two. */
#define REACH_SECONDS 8.0
#define DEAD_PER_FOREIGN 2

#define STRUM_SECONDS 0.05
#define WRITTEN_SECONDS 0.08
#define CONFIDENCE 0.7f
#define SOFTER 15

enum { BASS, MIDDLE, TREBLE, BANDS };

typedef struct {
  float bands[BANDS];
  float total;
} Levels;

typedef enum { ATTACK_UNCLEAR, ATTACK_DEAD, ATTACK_FOREIGN } AttackKind;

typedef struct {
  double seconds;
  AttackKind kind;
  guint next; /* the first note after it */
} Attack;

static Levels read_levels(RsBandMeter *meter, double seconds) {
  static const double edges_hz[BANDS + 1] = {100, 500, 2000, 7000};
  Levels levels;
  rs_band_meter_read(meter, seconds, edges_hz, BANDS, levels.bands);
  float power = 0;
  for (int band = 0; band < BANDS; band++)
    power += powf(10, levels.bands[band] / 10);
  levels.total = 10 * log10f(power);
  return levels;
}

/* Less the mean of two others. */
static Levels relative_to(Levels levels, Levels first, Levels second) {
  for (int band = 0; band < BANDS; band++)
    levels.bands[band] -= (first.bands[band] + second.bands[band]) / 2;
  levels.total -= (first.total + second.total) / 2;
  return levels;
}

static bool is_like_the_guitar(Levels relative) {
  const float *bands = relative.bands;
  float least = MIN(MIN(bands[BASS], bands[MIDDLE]), bands[TREBLE]);
  float most = MAX(MAX(bands[BASS], bands[MIDDLE]), bands[TREBLE]);
  return relative.total > FAINTEST_DB && relative.total < LOUDEST_DB && least > FAINTEST_BAND_DB &&
         most - least < UNEVEN_DB;
}

/* `last_offset` is when the notes that began before it have all ended. */
static AttackKind judge(RsBandMeter *meter, const RsTake *take, Attack attack, double last_offset) {
  bool between = attack.next > 0 && attack.next < take->notes->len;
  const RsNote *before = rs_take_note(take, MAX(attack.next, 1) - 1);
  const RsNote *after = rs_take_note(take, MIN(attack.next, take->notes->len - 1));
  double wait = after->onset_seconds - attack.seconds;
  if (fabs(attack.seconds - before->onset_seconds) < AFTER_ONSET_SECONDS ||
      fabs(wait) < BEFORE_ONSET_SECONDS)
    return ATTACK_UNCLEAR;

  Levels own = read_levels(meter, attack.seconds);
  Levels relative =
      relative_to(own, read_levels(meter, before->onset_seconds + NOTE_ATTACK_SECONDS),
                  read_levels(meter, after->onset_seconds + NOTE_ATTACK_SECONDS));
  bool playing =
      between && attack.seconds - last_offset < PLAYING_SECONDS && wait < PLAYING_SECONDS;
  bool dies = read_levels(meter, attack.seconds + DYING_SECONDS).total < own.total - DYING_DB;
  if (playing && dies && last_offset < attack.seconds + DYING_SECONDS &&
      !(after->techniques & RS_TECHNIQUES_LEGATO) && is_like_the_guitar(relative))
    return ATTACK_DEAD;
  return MAX(relative.bands[MIDDLE], relative.bands[TREBLE]) > FAINTEST_FOREIGN_DB ? ATTACK_FOREIGN
                                                                                   : ATTACK_UNCLEAR;
}

/* (transfer full) */
static float *measure_blocks(const RsSignal *signal, gint64 count) {
  float *energies = g_new0(float, count);
  float samples[BLOCKS_A_READ * BLOCK + 1];
  for (gint64 block = 0; block < count; block++) {
    if (block % BLOCKS_A_READ == 0)
      rs_signal_read(signal, block * BLOCK - 1, G_N_ELEMENTS(samples), samples);
    const float *own = samples + block % BLOCKS_A_READ * BLOCK;
    float energy = 0;
    for (int i = 0; i < BLOCK; i++)
      energy += (own[i + 1] - own[i]) * (own[i + 1] - own[i]);
    energies[block] = energy;
  }
  return energies;
}

static bool is_attack(const float *energy) {
  for (int i = 1; i <= PEAK_BLOCKS; i++)
    if (energy[i] > energy[0])
      return false;
  for (int i = 1; i < PEAK_BLOCKS && energy[-i] < energy[0]; i++)
    if (energy[0] > RISE * MAX(energy[-i], energy[-i - 1]))
      return true;
  return false;
}

/* The dead and the foreign Attacks, in order. (transfer full) */
static GArray *find_attacks(const RsTake *take, const RsSignal *signal) {
  g_autoptr(RsBandMeter) meter = rs_band_meter_new(signal, WINDOW_SECONDS);
  gint64 count = rs_signal_length(signal) / BLOCK;
  g_autofree float *energies = measure_blocks(signal, count);
  GArray *attacks = g_array_new(FALSE, FALSE, sizeof(Attack));
  guint next = 0;
  double last_offset = -INFINITY;
  for (gint64 block = PEAK_BLOCKS; block < count - PEAK_BLOCKS; block++) {
    if (!is_attack(energies + block))
      continue;
    Attack attack = {((double)block + 0.5) * BLOCK_SECONDS};
    for (; next < take->notes->len && rs_take_note(take, next)->onset_seconds < attack.seconds;
         next++)
      last_offset = fmax(last_offset, rs_take_note(take, next)->offset_seconds);
    attack.next = next;
    attack.kind = judge(meter, take, attack, last_offset);
    if (attack.kind != ATTACK_UNCLEAR)
      g_array_append_val(attacks, attack);
    block += PEAK_BLOCKS; /* the other strings of the same stroke */
  }
  return attacks;
}

static bool is_believed(const GArray *attacks, guint index) {
  const Attack *all = &g_array_index(attacks, Attack, 0);
  guint first = index;
  while (first > 0 && all[first - 1].seconds > all[index].seconds - REACH_SECONDS)
    first--;
  int dead = 0, foreign = 0;
  for (guint i = first; i < attacks->len && all[i].seconds < all[index].seconds + REACH_SECONDS;
       i++) {
    dead += all[i].kind == ATTACK_DEAD;
    foreign += all[i].kind == ATTACK_FOREIGN;
  }
  return all[index].kind == ATTACK_DEAD && dead >= 2 && dead > DEAD_PER_FOREIGN * foreign;
}

static bool was_rejected(const RsTake *take, double seconds) {
  for (guint i = 0; i < take->rejected->len; i++)
    if (fabs(g_array_index(take->rejected, RsNote, i).onset_seconds - seconds) < STRUM_SECONDS)
      return true;
  return false;
}

/* The lowest fretted or open note of the stroke that ends with note `last`, or NULL. */
static const RsNote *find_hand(const RsTake *take, guint last) {
  const RsNote *lowest = NULL;
  double from = rs_take_note(take, last)->onset_seconds - STRUM_SECONDS;
  for (guint i = rs_take_first_note_from(take, from); i <= last; i++) {
    const RsNote *note = rs_take_note(take, i);
    if (note->string > 0 && !(note->techniques & RS_TECHNIQUE_HARMONIC) &&
        (!lowest || note->pitch < lowest->pitch))
      lowest = note;
  }
  return lowest;
}

void rs_dead_strokes_add(RsTake *take, const RsSignal *signal) {
  if (take->notes->len == 0)
    return;
  g_autoptr(GArray) attacks = find_attacks(take, signal);
  g_autoptr(GArray) added = g_array_new(FALSE, FALSE, sizeof(RsNote));
  for (guint i = 0; i < attacks->len; i++) {
    const Attack *attack = &g_array_index(attacks, Attack, i);
    double onset = attack->seconds - BLOCK_SECONDS;
    const RsNote *hand = is_believed(attacks, i) ? find_hand(take, attack->next - 1) : NULL;
    if (!hand || was_rejected(take, onset))
      continue;
    RsNote note = rs_note_make(onset, onset + WRITTEN_SECONDS, hand->pitch);
    note.string = hand->string;
    note.fret = hand->fret;
    note.velocity = MAX(hand->velocity - SOFTER, 1);
    note.confidence = CONFIDENCE;
    note.techniques = RS_TECHNIQUE_DEAD;
    g_array_append_val(added, note);
  }
  g_array_append_vals(take->notes, added->data, added->len);
  rs_take_sort_notes(take);
}
