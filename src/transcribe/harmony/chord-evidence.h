/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What a short slice of time says about the harmony. Private to the naming of chords. */
#pragma once

#include "dsp/chroma.h"
#include "dsp/signal.h"
#include "music/note.h"

#define RS_SPECTRUM_SECONDS ((double)RS_NOTE_SPECTRUM_SAMPLES / RS_SIGNAL_RATE)

/* The most notes that a slice looks at. */
#define RS_SLICE_NOTES 32

typedef struct {
  double start_seconds;
  double end_seconds;
  float classes[12]; /* how surely each pitch class sounds, from 0 to 1 */
  float together;    /* 0 for a lone note, up to 1 for three that sound at once */
  float amplitude;   /* 0 when the spectrum was not heard */
  float weight;      /* how much it counts for, in seconds; 0 in silence */
  int bass;          /* the lowest pitch, or -1 in silence */
  unsigned bred;     /* a bit for each pitch class that is only a product of distortion */
  int struck;        /* how many notes begin in it */
  bool power_chord;  /* they are a low root and its fifth, and nothing else sounds */
  bool has_notes;    /* and not only a spectrum */
} RsChordEvidence;

/* Listens to spectra. One for each thread. */
typedef struct RsChordEar RsChordEar;

/* `lowest_pitch` is the lowest that the instrument can play, or 0 if that is not known. */
RsChordEar *rs_chord_ear_new(int lowest_pitch);
void rs_chord_ear_free(RsChordEar *self);

typedef struct {
  RsChroma chroma;
  RsSpectrumPeaks peaks;
  int power_root; /* the lower pitch of a bare fifth that stands out of the spectrum, or -1 */
  bool muted;     /* that fifth dies away quickly, as hum does not */
} RsChordSound;

/* Hears RS_SPECTRUM_SECONDS from a time. Does not allocate. */
void rs_chord_ear_hear(RsChordEar *self, const RsSignal *signal, double seconds,
                       double reference_hz, RsChordSound *sound);

/* Weighs the notes that sound in a slice (others are ignored) against its spectrum, if any. */
RsChordEvidence rs_chord_evidence_gather(double start_seconds, double end_seconds,
                                         const RsNote *const *notes, int count,
                                         const RsChordSound *sound);

/* Sets the weight, by the slice's length and its loudness beside what came before it. `loudest`
 * starts at 0 and is carried from slice to slice. */
void rs_chord_evidence_weigh(RsChordEvidence *self, float *loudest);

/* The last power chord that was struck, if no other chord has been since. Starts as zeros. */
typedef struct {
  int root; /* a pitch, or 0 */
  double seconds;
} RsPowerRiff;

/* Takes each slice in turn. Returns whether it moves from one power chord to another. */
bool rs_power_riff_moves(RsPowerRiff *self, const RsChordEvidence *slice);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsChordEar, rs_chord_ear_free)
