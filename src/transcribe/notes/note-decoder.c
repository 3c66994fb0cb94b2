/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/notes/note-decoder.h"

#include <math.h>
#include <stdlib.h>

/* Chosen on the takes and the guitar that training leaves out. */
#define EARLY_THRESHOLD 0.84f
#define LATE_THRESHOLD 0.42f
#define FINAL_THRESHOLD 0.38f
#define SOUNDING_THRESHOLD 0.3f
#define SILENT_THRESHOLD 0.04f  /* the early head alone may end a note that is this surely over */
#define ONSET_LAG_SECONDS 0.003 /* from a pluck's first movement to where it is heard */

#define SENSITIVITY_SPAN 0.6f /* of the thresholds, from the least sensitive to the most */
#define BELOW_INSTRUMENT 0.2f /* added to them where the instrument has no such note */
#define STRICTEST_THRESHOLD 0.97f

/* Live, until a sure note shows that a guitar is being played, talk must not pass for one. */
#define SURE_STRENGTH 0.9f
#define PLAYING_SECONDS 3.0
#define WARINESS 0.12f /* added to the thresholds */

/* The network forgets how loud the playing was, and then hears plucks in a string's last tail.
 * Live, what is this far under the recent sure notes must be beyond doubt. */
#define FAINT_DECIBELS 35.0f
#define FORGOTTEN_DECIBELS 0.008f /* a frame: half a decibel a second */
#define LOUDNESS_SHARE 0.3f       /* that each sure note has in the mean */

/* A trace of an echo is far under the note before it, or is doubtful and just where a repeat falls.
 */
#define TRACE_REPEATS 8
#define TRACE_DECIBELS 17
#define TRACE_STRENGTH 0.75f
#define TRACE_SECONDS 0.02

#define SAME_ONSET_SECONDS 0.05 /* the fastest tremolo is a little slower */
#define SHORTEST_SECONDS 0.06
#define STRUM_SECONDS 0.06     /* a note this young is not ended to make room for another */
#define HAND_OVER_SECONDS 0.07 /* for which a string may seem to sound two notes */
#define HAND_SEMITONES 4       /* the widest bend, and the widest slur */
#define NEW_NOTE_CHANCE 0.3f   /* of an onset next door, above which it is no bend */

/* A pitch that plainly sounds this long with no onset was slid or swelled into. */
#define UNSTRUCK_CHANCE 0.85f
#define UNSTRUCK_SECONDS 0.15
#define UNSTRUCK_GAP_SECONDS 0.3 /* sooner after a note of its pitch, it is that note's tail */
#define UNSTRUCK_STRENGTH 0.5f

#define CONVINCING_SECONDS 0.25 /* shorter notes are false more often */
#define SUREST 0.998f

/* Velocity follows the level within the playing fully, and the recording's gain only in part. */
#define GAIN_SHARE 0.35f
#define VELOCITY_AT_0_DB 112
#define VELOCITY_PER_DB 2.0f
#define SOFTEST_VELOCITY 16
#define ATTACK_SECONDS 0.05 /* after an onset, when the medium window holds the attack */

enum { PITCHES = RS_NETWORK_PITCHES, PAST_FRAMES = 2 * RS_WEIGHTS_MAX_DELAY };

/* One head's onset chances, of the last three frames. */
typedef struct {
  float chances[3][PITCHES];
  int delay;
  float threshold;
  bool hasty; /* takes a rising chance for a peak, a frame before it can be seen to fall */
  const float *reviewed; /* (nullable) the strengths of the middle frame's peaks */
} Peaks;

typedef struct {
  RsNote note;
  bool sounding;
  bool fading;            /* a note gets one more frame to die away, or to come back */
  int row;                /* where it is heard, which a bend moves */
  float settled_strength; /* of its onset; 0 until the settled head agrees */
  double heard_until;     /* by the early head, in seconds */
} Voice;

struct RsNoteDecoder {
  RsDetectorOptions options;
  RsDetectorFunc func;
  void *user_data;
  bool live;
  Peaks early, settled;
  Voice voices[PITCHES]; /* each keeps its pitch's last note */
  int sounding_count;
  float decibels[PAST_FRAMES][PITCHES];
  float hidden_decibels;
  float echo_seconds;
  float playing_decibels; /* minus infinity before the first sure note */
  gint64 frames;
  guint32 last_id;
  /* In seconds: */
  double followed_until[PITCHES]; /* when a note was last heard there */
  double quiet_until[PITCHES];    /* when the pitch last did not plainly sound */
  double playing_until;
  double end_seconds;
};

void rs_evidence_gather(RsEvidence *self, const RsNetwork *network, RsHead head,
                        const RsSpectraFrame *frame, int echo_samples) {
  self->echo_seconds = (float)echo_samples / RS_SIGNAL_RATE;
  if (head == RS_HEAD_LATE)
    rs_network_read(network, RS_HEAD_EARLY, &self->early);
  rs_network_read(network, head, &self->settled);
  float level = 20 * log10f(frame->level), gain = GAIN_SHARE * level;
  self->hidden_decibels = level - gain;
  for (int row = 0; row < PITCHES; row++)
    self->decibels[row] = gain + rs_spectra_frame_decibels(frame, RS_NETWORK_LOWEST_PITCH + row);
}

RsNoteDecoder *rs_note_decoder_new(const RsWeights *weights, RsHead head,
                                   const RsDetectorOptions *options, RsDetectorFunc func,
                                   void *user_data) {
  RsNoteDecoder *self = g_new0(RsNoteDecoder, 1);
  float shift = SENSITIVITY_SPAN * (0.5 - CLAMP(options->sensitivity, 0, 1));
  self->options = *options;
  self->func = func;
  self->user_data = user_data;
  self->live = head == RS_HEAD_LATE;
  self->early.delay = weights->heads[RS_HEAD_EARLY].delay;
  self->early.hasty = true;
  self->early.threshold = EARLY_THRESHOLD + shift / 2;
  self->settled.delay = weights->heads[head].delay;
  self->settled.threshold = (self->live ? LATE_THRESHOLD : FINAL_THRESHOLD) + shift;
  self->end_seconds = INFINITY;
  self->playing_decibels = -INFINITY;
  for (int row = 0; row < PITCHES; row++)
    self->followed_until[row] = -INFINITY;
  return self;
}

void rs_note_decoder_free(RsNoteDecoder *self) {
  g_free(self);
}

/* Where the frame ends that lies `age` frames before the newest. */
static double seconds_at(const RsNoteDecoder *self, double age) {
  return (self->frames - age) * RS_SPECTRA_HOP_SECONDS;
}

static float confidence_of(const Voice *voice) {
  double seconds = voice->note.offset_seconds - voice->note.onset_seconds;
  float chance = MIN((voice->note.confidence + voice->settled_strength) / 2, SUREST);
  float odds = chance / (1 - chance) * sqrt(MIN(seconds / CONVINCING_SECONDS, 1));
  return odds / (1 + odds);
}

static void end_note(RsNoteDecoder *self, Voice *voice, double seconds) {
  seconds = MIN(seconds, self->end_seconds);
  voice->note.offset_seconds = MAX(seconds, voice->note.onset_seconds + RS_SPECTRA_HOP_SECONDS);
  voice->note.confidence = confidence_of(voice);
  voice->sounding = false;
  self->sounding_count--;
  self->func(RS_DETECTED_OFFSET, &voice->note, self->user_data);
}

/* Ends the faintest note if the strings are all taken. False when they were all just struck. */
static bool make_room(RsNoteDecoder *self, const RsChances *chances, double seconds) {
  if (self->options.max_notes <= 0 || self->sounding_count < self->options.max_notes)
    return true;
  Voice *faintest = NULL;
  for (Voice *voice = self->voices; voice < self->voices + PITCHES; voice++)
    if (voice->sounding && voice->note.onset_seconds < seconds - STRUM_SECONDS &&
        (!faintest || chances->sounding[voice->row] < chances->sounding[faintest->row]))
      faintest = voice;
  if (faintest)
    end_note(self, faintest, seconds);
  return faintest != NULL;
}

static int velocity_of(const RsNoteDecoder *self, int row, double onset) {
  gint64 frame = MIN(llround((onset + ATTACK_SECONDS) / RS_SPECTRA_HOP_SECONDS), self->frames);
  float decibels = self->decibels[frame % PAST_FRAMES][row];
  return CLAMP((int)(VELOCITY_AT_0_DB + VELOCITY_PER_DB * decibels), SOFTEST_VELOCITY, 127);
}

static void begin_note(RsNoteDecoder *self, const RsChances *chances, int row, double onset,
                       float strength) {
  Voice *voice = &self->voices[row];
  if (onset > self->end_seconds - RS_SPECTRA_HOP_SECONDS)
    return;
  for (Voice *other = self->voices; other < self->voices + PITCHES; other++)
    if (other->sounding && (other == voice || other->row == row))
      end_note(self, other, onset);
  if (!make_room(self, chances, onset))
    return;

  double now = MIN(seconds_at(self, 0), self->end_seconds);
  *voice = (Voice){.sounding = true, .row = row, .heard_until = onset};
  voice->note = rs_note_make(onset, now, RS_NETWORK_LOWEST_PITCH + row);
  voice->note.id = ++self->last_id;
  voice->note.velocity = velocity_of(self, row, onset);
  voice->note.confidence = strength;
  voice->note.known_at_seconds = now;
  self->followed_until[row] = onset;
  self->sounding_count++;
  self->func(RS_DETECTED_ONSET, &voice->note, self->user_data);
}

/* The chance that a note began round the middle one of the three frames; 0 off a peak. */
static float peak_strength(const Peaks *peaks, int row) {
  float before = peaks->chances[0][row], at = peaks->chances[1][row];
  float after = peaks->chances[2][row];
  if (peaks->reviewed)
    return peaks->reviewed[row];
  if (peaks->hasty)
    return after > at ? after : 0;
  return rs_onset_peak_strength(before, at, after);
}

static float true_decibels(const RsNoteDecoder *self, int row) {
  return self->decibels[self->frames % PAST_FRAMES][row] + self->hidden_decibels;
}

static void note_playing(RsNoteDecoder *self, int row) {
  float decibels = true_decibels(self, row), before = self->playing_decibels;
  self->playing_decibels = isinf(before) ? decibels : before + LOUDNESS_SHARE * (decibels - before);
  self->playing_until = seconds_at(self, 0) + PLAYING_SECONDS;
}

/* Taking out a pedal's repeats leaves traces, which against silence still sound like notes. */
static bool is_trace_of_echo(const RsNoteDecoder *self, int row, double onset, float strength) {
  const RsNote *before = &self->voices[row].note;
  double late = onset - before->onset_seconds;
  if (self->echo_seconds == 0 || !before->id || late < SAME_ONSET_SECONDS ||
      late > TRACE_REPEATS * self->echo_seconds)
    return false;
  return velocity_of(self, row, onset) < before->velocity - VELOCITY_PER_DB * TRACE_DECIBELS ||
         (strength < TRACE_STRENGTH && fabs(remainder(late, self->echo_seconds)) < TRACE_SECONDS);
}

/* Frames from the middle one of the three to the onset. */
static float peak_lean(const Peaks *peaks, int row) {
  float before = peaks->chances[0][row], at = peaks->chances[1][row];
  float after = peaks->chances[2][row];
  return peaks->hasty ? 1.5f - at / after : (after - before) / (before + at + after);
}

static void take_peak(RsNoteDecoder *self, const Peaks *peaks, const RsChances *chances, int row) {
  float lean = peak_lean(peaks, row);
  float strength = peak_strength(peaks, row);
  double onset = MAX(0, seconds_at(self, peaks->delay + 1 - lean) + ONSET_LAG_SECONDS);
  Voice *voice = &self->voices[row];
  if (is_trace_of_echo(self, row, onset, strength))
    return;
  if (!voice->note.id || onset >= voice->note.onset_seconds + SAME_ONSET_SECONDS)
    begin_note(self, chances, row, onset, strength);
  if (peaks == &self->settled) {
    voice->settled_strength = MAX(voice->settled_strength, strength);
    if (strength >= SURE_STRENGTH)
      note_playing(self, row);
  }
}

static bool is_below_instrument(const RsNoteDecoder *self, int row) {
  return RS_NETWORK_LOWEST_PITCH + row < self->options.lowest_pitch;
}

/* Takes the surest first, in case the strings run out. */
static void find_onsets(RsNoteDecoder *self, Peaks *peaks, const RsChances *chances) {
  memmove(peaks->chances[0], peaks->chances[1], 2 * sizeof peaks->chances[0]);
  memcpy(peaks->chances[2], chances->onset, sizeof chances->onset);
  bool wary = self->live && seconds_at(self, 0) > self->playing_until;
  int rows[PITCHES], count = 0;
  for (int row = 0; row < PITCHES; row++) {
    if (peaks->chances[1][row] == 0 && peaks->chances[2][row] == 0)
      continue;
    float strength = peak_strength(peaks, row);
    bool faint = wary && true_decibels(self, row) < self->playing_decibels - FAINT_DECIBELS;
    float doubt =
        (float)faint + wary * WARINESS + is_below_instrument(self, row) * BELOW_INSTRUMENT;
    if (strength < MIN(peaks->threshold + doubt, STRICTEST_THRESHOLD))
      continue;
    int place = count++;
    for (; place > 0 && peak_strength(peaks, rows[place - 1]) < strength; place--)
      rows[place] = rows[place - 1];
    rows[place] = row;
  }
  for (int i = 0; i < count; i++)
    take_peak(self, peaks, chances, rows[i]);
}

static void find_unstruck(RsNoteDecoder *self, const RsChances *chances) {
  double seconds = seconds_at(self, self->settled.delay);
  for (int row = 0; row < PITCHES; row++) {
    double onset = self->quiet_until[row];
    if (chances->sounding[row] < UNSTRUCK_CHANCE) {
      self->quiet_until[row] = MAX(seconds, 0);
    } else if (seconds > onset + UNSTRUCK_SECONDS && !self->voices[row].sounding &&
               onset > self->followed_until[row] + UNSTRUCK_GAP_SECONDS &&
               onset < self->playing_until && !is_below_instrument(self, row)) {
      self->followed_until[row] = onset;
      if (is_trace_of_echo(self, row, onset, UNSTRUCK_STRENGTH))
        continue;
      begin_note(self, chances, row, onset, UNSTRUCK_STRENGTH);
      self->voices[row].settled_strength = UNSTRUCK_STRENGTH;
    }
  }
}

static bool is_taken(const RsNoteDecoder *self, int row) {
  for (const Voice *voice = self->voices; voice < self->voices + PITCHES; voice++)
    if (voice->sounding && voice->row == row)
      return true;
  return false;
}

/* Moves a weakening note to the neighbour that it was bent to. Returns its chance of sounding. */
static float follow_bend(const RsNoteDecoder *self, Voice *voice, const RsChances *chances) {
  int from = voice->row, own = (int)(voice - self->voices);
  if (chances->sounding[from] >= SOUNDING_THRESHOLD)
    return chances->sounding[from];
  for (int row = from - 1; row <= from + 1; row += 2)
    if (row >= 0 && row < PITCHES && abs(row - own) <= HAND_SEMITONES &&
        chances->sounding[row] > chances->sounding[voice->row] &&
        chances->onset[row] < NEW_NOTE_CHANCE && !is_taken(self, row))
      voice->row = row;
  return chances->sounding[from] + (voice->row == from ? 0 : chances->sounding[voice->row]);
}

/* The early head may be ahead by a whole bend. */
static float sounding_near(const RsChances *chances, int row) {
  float chance = 0;
  for (int near = MAX(row - HAND_SEMITONES + 1, 0); near < MIN(row + HAND_SEMITONES, PITCHES);
       near++)
    chance = MAX(chance, chances->sounding[near]);
  return chance;
}

/* A note that fades just as a near one begins has passed its string on, and ends right there. */
static double hand_over(const RsNoteDecoder *self, const Voice *voice, double seconds) {
  for (const Voice *next = self->voices; next < self->voices + PITCHES; next++) {
    double onset = next->note.onset_seconds;
    if (next->sounding && abs(next->row - voice->row) <= HAND_SEMITONES && onset < seconds &&
        onset > MAX(seconds - HAND_OVER_SECONDS, voice->note.onset_seconds + SAME_ONSET_SECONDS))
      return onset;
  }
  return seconds;
}

static void follow_note(RsNoteDecoder *self, Voice *voice, const RsEvidence *evidence) {
  double seconds = seconds_at(self, self->settled.delay + 0.5);
  float early_chance = self->live ? sounding_near(&evidence->early, voice->row) : 1;
  if (self->live && evidence->early.sounding[voice->row] >= SOUNDING_THRESHOLD)
    voice->heard_until = seconds_at(self, self->early.delay - 0.5);
  if (seconds < voice->note.onset_seconds + RS_SPECTRA_HOP_SECONDS)
    return;
  bool was_fading = voice->fading;
  voice->fading = follow_bend(self, voice, &evidence->settled) < SOUNDING_THRESHOLD;
  self->followed_until[voice->row] = seconds;
  if (seconds < voice->note.onset_seconds + SHORTEST_SECONDS)
    return;
  if (voice->fading && was_fading)
    end_note(self, voice, hand_over(self, voice, seconds));
  else if (early_chance < SILENT_THRESHOLD)
    end_note(self, voice, hand_over(self, voice, MAX(seconds, voice->heard_until)));
}

void rs_note_decoder_push(RsNoteDecoder *self, const RsEvidence *evidence) {
  self->frames++;
  memcpy(self->decibels[self->frames % PAST_FRAMES], evidence->decibels, sizeof evidence->decibels);
  self->hidden_decibels = evidence->hidden_decibels;
  self->echo_seconds = evidence->echo_seconds;
  self->playing_decibels -= FORGOTTEN_DECIBELS;
  find_onsets(self, &self->settled, &evidence->settled);
  for (Voice *voice = self->voices; voice < self->voices + PITCHES; voice++)
    if (voice->sounding)
      follow_note(self, voice, evidence);
  find_unstruck(self, &evidence->settled);
  if (self->live)
    find_onsets(self, &self->early, &evidence->early);
}

void rs_note_decoder_push_reviewed(RsNoteDecoder *self, const RsEvidence *evidence,
                                   const float *strengths) {
  self->settled.reviewed = strengths;
  rs_note_decoder_push(self, evidence);
  self->settled.reviewed = NULL;
}

gint64 rs_note_decoder_set_length(RsNoteDecoder *self, gint64 samples) {
  self->end_seconds = (double)samples / RS_SIGNAL_RATE;
  return samples / RS_SPECTRA_HOP + 1 + self->settled.delay;
}

void rs_note_decoder_finish(RsNoteDecoder *self) {
  for (Voice *voice = self->voices; voice < self->voices + PITCHES; voice++)
    if (voice->sounding)
      end_note(self, voice, seconds_at(self, 0));
}

bool rs_note_decoder_is_sounding(const RsNoteDecoder *self) {
  return self->sounding_count > 0;
}
