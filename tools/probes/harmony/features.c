/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Gives training the program's own features.
 *
 * Reads clips of RS_NOTE_SPECTRUM_SAMPLES floats from standard input. For each pitch that the
 * network would judge, writes as floats the clip's number, the pitch and the network's inputs. */
#include "dsp/chroma.h"
#include "music/pitch.h"

#include <stdio.h>

int main(void) {
  g_autoptr(RsNoteSpectrum) spectrum = rs_note_spectrum_new();
  float samples[RS_NOTE_SPECTRUM_SAMPLES];
  for (int clip = 0; fread(samples, sizeof samples, 1, stdin) == 1; clip++) {
    RsSpectrumPeaks peaks;
    rs_note_spectrum_analyse(spectrum, samples, RS_CONCERT_A_HZ, &peaks);
    for (int pitch = RS_CHROMA_LOWEST; pitch < RS_CHROMA_LOWEST + RS_CHROMA_PITCHES; pitch++) {
      RsChromaInputs inputs;
      if (!rs_chroma_inputs(&peaks, pitch, &inputs))
        continue;
      float row[2 + RS_CHROMA_INPUTS] = {clip, pitch};
      for (int i = 0; i < inputs.count; i++)
        row[2 + inputs.indices[i]] += inputs.values[i];
      fwrite(row, sizeof row, 1, stdout);
    }
  }
  return 0;
}
