/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Gives training the program's own features of junctions.
 *
 * Standard input has clips: a Header, the samples as floats, and the RsJunctions. For each clip it
 * writes the features of its junctions as floats. All numbers are native. */
#include "transcribe/techniques/techniques-junction.h"

#include <stdio.h>

typedef struct {
  guint32 sample_count;
  guint32 junction_count;
} Header;

static bool describe_clip(Header header) {
  g_autofree float *samples = g_new(float, header.sample_count);
  g_autofree RsJunction *junctions = g_new(RsJunction, header.junction_count);
  g_autoptr(RsSignal) signal = rs_signal_new();
  if (fread(samples, sizeof *samples, header.sample_count, stdin) != header.sample_count ||
      fread(junctions, sizeof *junctions, header.junction_count, stdin) != header.junction_count ||
      !rs_signal_append(signal, samples, header.sample_count, NULL))
    return false;
  g_autoptr(RsJunctionJudge) judge = rs_junction_judge_new(signal);
  for (guint32 i = 0; i < header.junction_count; i++) {
    float features[RS_JUNCTION_FEATURES];
    rs_junction_judge_describe(judge, &junctions[i], features);
    fwrite(features, sizeof features, 1, stdout);
  }
  return fflush(stdout) == 0;
}

int main(void) {
  for (Header header; fread(&header, sizeof header, 1, stdin) == 1;)
    if (!describe_clip(header))
      return 1;
  return 0;
}
