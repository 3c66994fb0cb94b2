/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/harmony/chord-evidence.h"

#include "music/pitch.h"

#include <math.h>

/* A note from before the slice counts only for what it lasts beyond the first, and counts fully
 * once it lasts the second longer: the last chord always rings a little into the next. */
#define LINGER_SECONDS 0.05
#define HELD_SECONDS 0.1
/* Notes that begin this close are struck together, however short. */
#define TOGETHER_SECONDS 0.04
/* Two pitch classes at once are this much of a chord. */
#define PAIR_TOGETHER 0.55F

/* The two witnesses are added as log odds. The spectrum overrules the notes only when it is sure,
 * as it is on a keyboard. */
#define NOTE_HEARD_ODDS 3.0F
#define NOTE_UNHEARD_ODDS (-1.5F)
#define NO_NOTES_ODDS (-0.1F)
#define SPECTRUM_DOUBT 0.01F
#define BASS_CERTAINTY 0.5F

/* Under -80 dB there is only noise; nor is anything played 36 dB under the last few seconds. */
#define SILENT_AMPLITUDE 0.0001F
#define QUIET_RATIO 0.016F
#define LOUDEST_FADE_SECONDS 8.0F
/* As a note fades below this, the strings that ring in sympathy stand out and mislead. */
#define FADING_RATIO 0.4F

/* A chord that is struck says more than one that rings on, and as much when it is cut short. */
#define RINGING_WEIGHT 0.7F
#define WEIGHT_PER_STRUCK_NOTE 0.03F

/* Peaks' strengths fall by 1 in 48 dB. A power chord's fifth is within 14 dB of its root, and all
 * else within an octave of the root is 6 dB under the fifth. */
#define LEAST_FIFTH_STRENGTH 0.7F
#define BARE_FIFTH_MARGIN 0.125F
#define NEAR_SEMITONES 0.6F
/* Distortion brings many overtones from above the chords' register within 12 dB of the strongest.
 */
#define OVERTONE_PITCH 66
#define STRONG_OVERTONE 0.75F
#define DISTORTED_OVERTONES 8
/* The detector is this sure of a string that was played, and less so of what distortion adds. */
#define SURE_NOTE 0.9F
/* A third that was played is within 6 dB of the fifth above it. */
#define BRED_THIRD_MARGIN 0.125F
/* A string under the palm is silent by then, and loses this much power in an eighth of a second. */
#define MUTED_SECONDS 0.4
#define MUTED_DECAY 2.0F

/* A riff's power chords have their root on one of the three lowest strings, are struck within the
 * first time, and follow each other within the second. */
#define HIGHEST_POWER_ROOT 57
#define POWER_SECONDS 0.06
#define POWER_RIFF_SECONDS 4.0

struct RsChordEar {
  int lowest_pitch;
  RsNoteSpectrum *spectrum;
  float samples[RS_NOTE_SPECTRUM_SAMPLES];
};

RsChordEar *rs_chord_ear_new(int lowest_pitch) {
  RsChordEar *self = g_new(RsChordEar, 1);
  self->lowest_pitch = lowest_pitch;
  self->spectrum = rs_note_spectrum_new();
  rs_chroma_prepare();
  return self;
}

void rs_chord_ear_free(RsChordEar *self) {
  if (self)
    rs_note_spectrum_free(self->spectrum);
  g_free(self);
}

static float strength_between(const RsSpectrumPeaks *peaks, float low, float high) {
  float strength = 0;
  for (int i = 0; i < peaks->count; i++)
    if (peaks->peaks[i].pitch > low && peaks->peaks[i].pitch < high)
      strength = MAX(strength, peaks->peaks[i].strength);
  return strength;
}

static float strength_at(const RsSpectrumPeaks *peaks, int pitch) {
  return strength_between(peaks, pitch - NEAR_SEMITONES, pitch + NEAR_SEMITONES);
}

/* A root and its fifth look like the second and third harmonics of the octave below, and distortion
 * even adds that fundamental. They are two strings if it is weaker than both and out of reach. */
static int find_power_root(const RsSpectrumPeaks *peaks, int lowest_pitch) {
  for (int root = lowest_pitch; root < lowest_pitch + 12; root++) {
    float fifth = strength_at(peaks, root + 7);
    float others = MAX(strength_between(peaks, root - 11, root - 1),
                       MAX(strength_between(peaks, root + 1, root + 6),
                           strength_between(peaks, root + 8, root + 11)));
    if (strength_at(peaks, root) >= fifth && fifth > LEAST_FIFTH_STRENGTH &&
        strength_at(peaks, root - 12) < fifth && others < fifth - BARE_FIFTH_MARGIN)
      return root;
  }
  return -1;
}

static bool is_distorted(const RsSpectrumPeaks *peaks) {
  int count = 0;
  for (int i = 0; i < peaks->count; i++)
    count += peaks->peaks[i].pitch > OVERTONE_PITCH && peaks->peaks[i].strength > STRONG_OVERTONE;
  return count >= DISTORTED_OVERTONES;
}

static bool dies_away(const float samples[RS_NOTE_SPECTRUM_SAMPLES]) {
  float powers[2] = {0};
  for (int i = 0; i < RS_NOTE_SPECTRUM_SAMPLES; i++)
    powers[2 * i / RS_NOTE_SPECTRUM_SAMPLES] += samples[i] * samples[i];
  return powers[0] > MUTED_DECAY * powers[1];
}

void rs_chord_ear_hear(RsChordEar *self, const RsSignal *signal, double seconds,
                       double reference_hz, RsChordSound *sound) {
  rs_signal_read(signal, llround(seconds * RS_SIGNAL_RATE), RS_NOTE_SPECTRUM_SAMPLES,
                 self->samples);
  rs_note_spectrum_analyse(self->spectrum, self->samples, reference_hz, &sound->peaks);
  if (sound->peaks.amplitude < SILENT_AMPLITUDE)
    sound->peaks.count = 0;
  rs_chroma_find(&sound->peaks, &sound->chroma);
  sound->power_root = find_power_root(&sound->peaks, self->lowest_pitch);
  sound->muted = sound->power_root >= 0 && dies_away(self->samples);
}

static bool begins_in(const RsChordEvidence *slice, const RsNote *note) {
  return note->onset_seconds >= slice->start_seconds && note->onset_seconds < slice->end_seconds;
}

static float presence(const RsChordEvidence *slice, const RsNote *note) {
  if (note->onset_seconds >= slice->end_seconds)
    return 0;
  double held = (note->offset_seconds - slice->start_seconds - LINGER_SECONDS) / HELD_SECONDS;
  return (note->edited ? 1 : note->confidence) * (begins_in(slice, note) ? 1 : CLAMP(held, 0, 1));
}

/* The most pitch classes that sound along with any one note. A scale whose notes ring into their
 * neighbours is still a single line. */
static int count_voices(const RsChordEvidence *slice, const RsNote *const *notes, int count) {
  int most = 0;
  for (int i = 0; i < count; i++) {
    if (presence(slice, notes[i]) == 0)
      continue;
    double moment = MAX(notes[i]->onset_seconds, slice->start_seconds);
    unsigned classes = 1U << rs_pitch_class(notes[i]->pitch);
    for (int j = 0; j < count; j++) {
      double lead = moment - notes[j]->onset_seconds;
      bool rings =
          lead >= 0 && notes[j]->offset_seconds > moment + LINGER_SECONDS + HELD_SECONDS / 2;
      if ((rings || fabs(lead) < TOGETHER_SECONDS) && abs(notes[i]->pitch - notes[j]->pitch) > 2)
        classes |= 1U << rs_pitch_class(notes[j]->pitch);
    }
    most = MAX(most, __builtin_popcount(classes));
  }
  return most;
}

static float combine(const RsChordEvidence *slice, float in_notes, float in_spectrum) {
  float unheard = slice->has_notes ? NOTE_UNHEARD_ODDS : NO_NOTES_ODDS;
  float odds = (in_spectrum + SPECTRUM_DOUBT) / (1 - in_spectrum + SPECTRUM_DOUBT) *
               expf(unheard + in_notes * (NOTE_HEARD_ODDS - unheard));
  return odds / (1 + odds);
}

/* Returns how many voices the spectrum adds to the notes, which may be negative. */
static float add_spectrum(RsChordEvidence *slice, float pitches[], const RsChroma *chroma) {
  float added = 0;
  for (int i = 0; i < 12; i++) {
    float in_notes = slice->classes[i];
    slice->classes[i] = combine(slice, in_notes, chroma->classes[i]);
    added += (slice->classes[i] > 0.5F) - (in_notes > 0);
  }
  for (int i = 0; i < RS_CHROMA_PITCHES; i++) {
    float *pitch = &pitches[RS_CHROMA_LOWEST + i];
    if (*pitch > 0 || chroma->pitches[i] > 0)
      *pitch = combine(slice, *pitch, chroma->pitches[i]);
  }
  return added;
}

static int find_bass(const float pitches[], float certainty) {
  for (int pitch = 0; pitch <= RS_MAX_PITCH; pitch++)
    if (pitches[pitch] > certainty)
      return pitch;
  return -1;
}

/* False when a pitch class has only doubtful notes, and the lowest of them is faint. */
static bool is_firm(const float notes[], const RsSpectrumPeaks *peaks, int pitch_class) {
  int lowest = -1;
  for (int pitch = pitch_class; pitch <= RS_MAX_PITCH; pitch += 12) {
    if (notes[pitch] > SURE_NOTE)
      return true;
    if (notes[pitch] > 0 && lowest < 0)
      lowest = pitch;
  }
  return lowest < 0 ||
         strength_at(peaks, lowest) > strength_at(peaks, lowest + 3) - BRED_THIRD_MARGIN;
}

/* Under distortion a root and fifth breed a faint major third, as the fifth harmonic of their
 * difference. The sixth harmonic, three semitones above, is far stronger. */
static void drop_bred_thirds(RsChordEvidence *slice, const float notes[],
                             const RsSpectrumPeaks *peaks) {
  int bass = find_bass(notes, 0);
  if (bass < 0 || !is_distorted(peaks))
    return;
  for (int root = bass; root <= bass + 5; root += 5)
    if (slice->classes[root % 12] > 0.5F && slice->classes[(root + 7) % 12] > 0.5F &&
        !is_firm(notes, peaks, (root + 4) % 12)) {
      slice->classes[(root + 4) % 12] = 0;
      slice->bred |= 1U << (root + 4) % 12;
    }
}

/* A muted power chord is often heard as one brief and doubtful note, an octave under its root, or
 * as none. A sure or lasting one is a string that is tuned down. */
static void add_power_chord(RsChordEvidence *slice, const RsNote *const *notes, int count,
                            const RsChordSound *sound) {
  int root = sound->power_root;
  if (root < 0 || !(slice->struck || (sound->muted && !slice->has_notes)))
    return;
  for (int interval = 1; interval < 12; interval++)
    if (interval != 7 && slice->classes[(root + interval) % 12] > 0.5F)
      return;
  for (int i = 0; i < count; i++)
    if (notes[i]->pitch == root - 12 &&
        (presence(slice, notes[i]) > SURE_NOTE ||
         notes[i]->offset_seconds - notes[i]->onset_seconds > MUTED_SECONDS))
      return;
  slice->classes[root % 12] = slice->classes[(root + 7) % 12] = 1;
  slice->together = PAIR_TOGETHER;
  slice->bass = slice->bass < 0 ? root : MIN(slice->bass, root);
}

static bool is_power_chord(const RsChordEvidence *slice, const RsNote *const *notes, int count) {
  if (slice->bass < 0 || slice->bass > HIGHEST_POWER_ROOT)
    return false;
  unsigned struck = 0;
  for (int i = 0; i < count; i++)
    if (begins_in(slice, notes[i]) &&
        notes[i]->onset_seconds < slice->start_seconds + POWER_SECONDS)
      struck |= 1U << rs_pitch_class(notes[i]->pitch - slice->bass);
  unsigned sounding = 0;
  for (int interval = 0; interval < 12; interval++)
    sounding |= (unsigned)(slice->classes[(slice->bass + interval) % 12] > 0.5F) << interval;
  const unsigned fifth = 1 | 1 << 7;
  return sounding == fifth && (struck & fifth) == fifth;
}

bool rs_power_riff_moves(RsPowerRiff *self, const RsChordEvidence *slice) {
  bool moves = slice->power_chord && self->root && (slice->bass - self->root) % 12 != 0 &&
               slice->start_seconds - self->seconds < POWER_RIFF_SECONDS;
  if (slice->power_chord)
    *self = (RsPowerRiff){slice->bass, slice->start_seconds};
  else if (slice->struck >= 2 && slice->together == 1)
    self->root = 0;
  return moves;
}

RsChordEvidence rs_chord_evidence_gather(double start_seconds, double end_seconds,
                                         const RsNote *const *notes, int count,
                                         const RsChordSound *sound) {
  RsChordEvidence slice = {start_seconds, end_seconds};
  float pitches[RS_MAX_PITCH + 1] = {0};
  for (int i = 0; i < count; i++) {
    int pitch = CLAMP(notes[i]->pitch, 0, RS_MAX_PITCH);
    pitches[pitch] = MAX(pitches[pitch], presence(&slice, notes[i]));
    slice.classes[pitch % 12] = MAX(slice.classes[pitch % 12], pitches[pitch]);
    slice.struck += begins_in(&slice, notes[i]);
    slice.has_notes |= pitches[pitch] > 0;
  }
  float voices = count_voices(&slice, notes, count);
  float in_notes[RS_MAX_PITCH + 1];
  memcpy(in_notes, pitches, sizeof in_notes);
  if (sound) {
    voices += add_spectrum(&slice, pitches, &sound->chroma);
    slice.amplitude = sound->peaks.amplitude;
  }
  slice.together = voices >= 3 ? 1 : voices == 2 ? PAIR_TOGETHER : 0;
  slice.bass = find_bass(pitches, sound ? BASS_CERTAINTY : 0);
  if (sound) {
    add_power_chord(&slice, notes, count, sound);
    drop_bred_thirds(&slice, in_notes, &sound->peaks);
  }
  slice.power_chord = is_power_chord(&slice, notes, count);
  return slice;
}

void rs_chord_evidence_weigh(RsChordEvidence *self, float *loudest) {
  float seconds = self->end_seconds - self->start_seconds;
  *loudest = MAX(*loudest * expf(-seconds / LOUDEST_FADE_SECONDS), self->amplitude);
  if (!self->has_notes && self->amplitude < QUIET_RATIO * *loudest)
    self->bass = -1;
  if (self->bass < 0)
    return;
  self->weight =
      self->struck ? seconds + WEIGHT_PER_STRUCK_NOTE * self->struck : seconds * RINGING_WEIGHT;
  if (!self->struck && self->amplitude > 0)
    self->weight *= MIN(self->amplitude / (FADING_RATIO * *loudest), 1);
}
