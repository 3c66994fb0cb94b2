/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Writes what the stiffness network is given, for training it.
 *
 * Standard input has a record of floats for each note: its MIDI pitch, which need not be whole, its
 * length in seconds, and SAMPLES at 16 kHz with its onset ONSET_SAMPLES in. Standard output has a
 * Row of floats for each, which is zeros for a note that cannot be described. */
#include "music/pitch.h"
#include "transcribe/timbre/stiffness-meter.h"

#include <stdio.h>

#define SAMPLES 4608
#define ONSET_SAMPLES 320

typedef struct {
  float pitch;
  float seconds;
  float samples[SAMPLES];
} Record;

typedef struct {
  RsPartialCurve curve;
  RsStiffnessCues cues;
} Row;

int main(void) {
  g_autoptr(RsStiffnessMeter) meter = rs_stiffness_meter_new();
  g_autoptr(RsSignal) signal = rs_signal_new_recent(1);
  for (Record record; fread(&record, sizeof record, 1, stdin) == 1;) {
    double onset = (double)(rs_signal_length(signal) + ONSET_SAMPLES) / RS_SIGNAL_RATE;
    rs_signal_append(signal, record.samples, SAMPLES, NULL);
    int pitch = (int)lroundf(record.pitch);
    RsStiffnessQuery query = {pitch, RS_CONCERT_A_HZ * exp2((record.pitch - (float)pitch) / 12.0),
                              onset, onset + record.seconds};
    Row row = {0};
    rs_stiffness_meter_describe(meter, signal, &query, &row.cues, &row.curve);
    if (fwrite(&row, sizeof row, 1, stdout) != 1)
      return 1;
  }
  return 0;
}
