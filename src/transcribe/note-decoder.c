#include "transcribe/note-decoder.h"

#include <math.h>
#include <stdlib.h>

/* Chosen on the takes and the guitar that training leaves out. */
#define EARLY_THRESHOLD 0.65f
#define LATE_THRESHOLD 0.45f
#define FINAL_THRESHOLD 0.42f
#define SOUNDING_THRESHOLD 0.45f
#define SILENT_THRESHOLD 0.04f /* the early head alone may end a note that is this surely over */
#define PEAK_SHARE 0.5f        /* of a peak's strength is its height, and the rest its area */
#define NEW_NOTE_CHANCE 0.3f   /* of an onset next door, above which it is no bend */

#define SENSITIVITY_SPAN 0.6f   /* of the thresholds, from the least sensitive to the most */
#define BELOW_INSTRUMENT 0.2f   /* added to them where the instrument has no such note */
#define SAME_ONSET_SECONDS 0.05 /* the fastest tremolo is a little slower */
#define SHORTEST_SECONDS 0.06f
#define STRUM_SECONDS 0.06 /* a note this young is not ended to make room for another */
#define WIDEST_BEND 4      /* semitones */

/* Velocity follows the level within the playing fully, and the recording's gain only in part. */
#define GAIN_SHARE 0.35f
#define VELOCITY_AT_0_DB 122
#define VELOCITY_PER_DB 2.0f
#define SOFTEST_VELOCITY 16
#define ATTACK_FRAMES 3 /* after an onset, when the medium window holds the attack */

enum { PITCHES = RS_NETWORK_PITCHES, PAST_FRAMES = RS_WEIGHTS_MAX_DELAY + 2 };

/* One head's onset chances, of the last three frames. */
typedef struct {
  float chances[3][PITCHES];
  int delay;
  float threshold;
} Peaks;

typedef struct {
  RsNote note;
  bool sounding;
  int row; /* where it is heard, which a bend moves */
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
  gint64 frames;
  double end_seconds;
  guint32 last_id;
};

void rs_evidence_gather(RsEvidence *self, const RsNetwork *network, RsHead head,
                        const RsSpectraFrame *frame) {
  if (head == RS_HEAD_LATE)
    rs_network_read(network, RS_HEAD_EARLY, &self->early);
  rs_network_read(network, head, &self->settled);
  float gain = GAIN_SHARE * 20 * log10f(frame->level);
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
  self->early.threshold = EARLY_THRESHOLD + shift / 2;
  self->settled.delay = weights->heads[head].delay;
  self->settled.threshold = (self->live ? LATE_THRESHOLD : FINAL_THRESHOLD) + shift;
  self->end_seconds = INFINITY;
  return self;
}

void rs_note_decoder_free(RsNoteDecoder *self) {
  g_free(self);
}

/* Where the frame ends that lies `age` frames before the newest. */
static double seconds_at(const RsNoteDecoder *self, double age) {
  return (self->frames - age) * RS_SPECTRA_HOP_SECONDS;
}

static void end_note(RsNoteDecoder *self, Voice *voice, double seconds) {
  seconds = MIN(seconds, self->end_seconds);
  voice->note.offset_seconds = MAX(seconds, voice->note.onset_seconds + RS_SPECTRA_HOP_SECONDS);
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

static int velocity_of(const RsNoteDecoder *self, const Peaks *peaks, int row) {
  gint64 frame = self->frames - MAX(0, peaks->delay + 1 - ATTACK_FRAMES);
  float decibels = self->decibels[MAX(frame, 1) % PAST_FRAMES][row];
  return CLAMP((int)(VELOCITY_AT_0_DB + VELOCITY_PER_DB * decibels), SOFTEST_VELOCITY, 127);
}

static void begin_note(RsNoteDecoder *self, const Peaks *peaks, const RsChances *chances, int row,
                       float strength) {
  float before = peaks->chances[0][row], at = peaks->chances[1][row],
        after = peaks->chances[2][row];
  double onset =
      MAX(0, seconds_at(self, peaks->delay + 1 - (after - before) / (before + at + after)));
  Voice *voice = &self->voices[row];
  if ((voice->note.id && onset < voice->note.onset_seconds + SAME_ONSET_SECONDS) ||
      onset > self->end_seconds - RS_SPECTRA_HOP_SECONDS)
    return;
  for (Voice *other = self->voices; other < self->voices + PITCHES; other++)
    if (other->sounding && (other == voice || other->row == row))
      end_note(self, other, onset);
  if (!make_room(self, chances, onset))
    return;

  double now = MIN(seconds_at(self, 0), self->end_seconds);
  *voice = (Voice){rs_note_make(onset, now, RS_NETWORK_LOWEST_PITCH + row), true, row};
  voice->note.id = ++self->last_id;
  voice->note.velocity = velocity_of(self, peaks, row);
  voice->note.confidence = strength;
  voice->note.known_at_seconds = now;
  self->sounding_count++;
  self->func(RS_DETECTED_ONSET, &voice->note, self->user_data);
}

/* The chance that a note began round the middle one of the three frames; 0 off a peak. */
static float peak_strength(const Peaks *peaks, int row) {
  float before = peaks->chances[0][row], at = peaks->chances[1][row],
        after = peaks->chances[2][row];
  return at > before && at >= after
             ? MIN(1, PEAK_SHARE * at + (1 - PEAK_SHARE) * (before + at + after) / 2)
             : 0;
}

/* Begins the surest notes first, in case the strings run out. */
static void find_onsets(RsNoteDecoder *self, Peaks *peaks, const RsChances *chances) {
  if (self->frames <= peaks->delay)
    return;
  memmove(peaks->chances[0], peaks->chances[1], 2 * sizeof peaks->chances[0]);
  memcpy(peaks->chances[2], chances->onset, sizeof chances->onset);
  float strengths[PITCHES];
  int rows[PITCHES], count = 0;
  for (int row = 0; row < PITCHES; row++) {
    bool below = RS_NETWORK_LOWEST_PITCH + row < self->options.lowest_pitch;
    strengths[row] = peak_strength(peaks, row);
    if (strengths[row] < peaks->threshold + (below ? BELOW_INSTRUMENT : 0))
      continue;
    int place = count++;
    for (; place > 0 && strengths[rows[place - 1]] < strengths[row]; place--)
      rows[place] = rows[place - 1];
    rows[place] = row;
  }
  for (int i = 0; i < count; i++)
    begin_note(self, peaks, chances, rows[i], strengths[rows[i]]);
}

static bool is_taken(const RsNoteDecoder *self, int row) {
  for (const Voice *voice = self->voices; voice < self->voices + PITCHES; voice++)
    if (voice->sounding && voice->row == row)
      return true;
  return false;
}

/* The likelier neighbour that the note may have been bent to, or its own row. */
static int glide_of(const RsNoteDecoder *self, const Voice *voice, const RsChances *chances) {
  int best = voice->row, own = (int)(voice - self->voices);
  for (int row = voice->row - 1; row <= voice->row + 1; row += 2)
    if (row >= 0 && row < PITCHES && abs(row - own) <= WIDEST_BEND &&
        chances->sounding[row] > chances->sounding[best] && chances->onset[row] < NEW_NOTE_CHANCE &&
        !is_taken(self, row))
      best = row;
  return best;
}

static bool is_surely_over(const RsChances *early, int row) {
  for (int near = MAX(row - 1, 0); near <= MIN(row + 1, PITCHES - 1); near++)
    if (early->sounding[near] > SILENT_THRESHOLD)
      return false;
  return true;
}

static void follow_note(RsNoteDecoder *self, Voice *voice, const RsEvidence *evidence) {
  const RsChances *chances = &evidence->settled;
  double seconds = seconds_at(self, self->settled.delay + 0.5);
  if (seconds < voice->note.onset_seconds + RS_SPECTRA_HOP_SECONDS)
    return;
  float chance = chances->sounding[voice->row];
  if (chance < SOUNDING_THRESHOLD) {
    int glide = glide_of(self, voice, chances);
    chance += glide == voice->row ? 0 : chances->sounding[glide];
    voice->row = glide;
  }
  if (seconds < voice->note.onset_seconds + SHORTEST_SECONDS)
    return;
  if (chance < SOUNDING_THRESHOLD)
    end_note(self, voice, seconds);
  else if (self->live && is_surely_over(&evidence->early, voice->row))
    end_note(self, voice, seconds_at(self, self->early.delay + 1));
}

void rs_note_decoder_push(RsNoteDecoder *self, const RsEvidence *evidence) {
  self->frames++;
  memcpy(self->decibels[self->frames % PAST_FRAMES], evidence->decibels, sizeof evidence->decibels);
  find_onsets(self, &self->settled, &evidence->settled);
  for (Voice *voice = self->voices; voice < self->voices + PITCHES; voice++)
    if (voice->sounding)
      follow_note(self, voice, evidence);
  if (self->live)
    find_onsets(self, &self->early, &evidence->early);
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
