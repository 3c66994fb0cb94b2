/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds what the review is given, for training it.
 *
 * candidates WEIGHTS FRAMES reads clips from standard input: a byte that is 1 for a bass, and then
 * the values of so many frames of spectra. For each it writes how many candidates there are, in 32
 * bits, and then those, all as they lie in memory. Their frames count from the clip's first. */
#include "transcribe/notes/candidate.h"

#include <stdio.h>

enum { LOWEST_OF_GUITAR = 40, LOWEST_OF_BASS = 28 };

static void write_candidates(const GArray *impressions, const RsEvidence *frames, int count,
                             bool for_bass, int delay) {
  g_autoptr(GArray) candidates = g_array_new(FALSE, FALSE, sizeof(RsCandidate));
  for (guint i = 0; i < impressions->len; i++) {
    const RsImpression *impression = &g_array_index(impressions, RsImpression, i);
    RsCandidate candidate;
    if (!rs_candidate_describe(&candidate, impression, frames, count, impression->frame, for_bass))
      continue;
    candidate.frame -= delay;
    g_array_append_val(candidates, candidate);
  }
  if (fwrite(&candidates->len, sizeof candidates->len, 1, stdout) != 1 ||
      fwrite(candidates->data, sizeof(RsCandidate), candidates->len, stdout) != candidates->len)
    g_error("The candidates could not be written.");
}

static void hear_clip(const RsWeights *weights, bool for_bass, int length) {
  int delay = weights->heads[RS_HEAD_FINAL].delay, count = length + delay;
  g_autoptr(RsNetwork) network =
      rs_network_new(weights, RS_HEAD_FINAL, for_bass ? LOWEST_OF_BASS : LOWEST_OF_GUITAR, NULL);
  g_autoptr(GArray) impressions = g_array_new(FALSE, FALSE, sizeof(RsImpression));
  g_autofree RsEvidence *frames = g_new0(RsEvidence, count);
  for (int i = 0; i < count; i++) {
    RsSpectraFrame frame = {0};
    if (i < length && fread(frame.values, sizeof frame.values, 1, stdin) != 1)
      g_error("A clip is cut short.");
    rs_network_step(network, &frame);
    rs_network_read(network, RS_HEAD_FINAL, &frames[i].settled);
    rs_impressions_gather(impressions, network, &frames[i].settled, i);
  }
  write_candidates(impressions, frames, count, for_bass, delay);
}

int main(int argc, char **argv) {
  g_autoptr(GError) error = NULL;
  g_autofree char *file = NULL;
  g_autoptr(RsWeights) weights = NULL;
  size_t size;
  if (argc == 3 && g_file_get_contents(argv[1], &file, &size, &error))
    weights = rs_weights_parse(file, size, &error);
  if (!weights) {
    g_printerr("%s\n", error ? error->message : "Usage: candidates WEIGHTS FRAMES");
    return 1;
  }
  for (int for_bass; (for_bass = getchar()) != EOF;)
    hear_clip(weights, for_bass, (int)g_ascii_strtoll(argv[2], NULL, 10));
  return 0;
}
