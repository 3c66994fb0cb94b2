/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Prints what the palm muting network is given, for training it.
 *
 * muting-cues AUDIO… prints a line for each stroke that is heard: the file's index, the stroke's
 * onset in seconds, and its cues. */
#include "transcribe/techniques/muting.h"
#include "formats/audio/audio-signal.h"
#include "transcribe/notes/second-pass.h"
#include "transcribe/transcriber.h"

#include <stdio.h>

static bool print_strokes(int file, const char *path, GError **error) {
  const RsJob one_thread = {.threads = 1};
  g_autoptr(RsAudioReader) reader = rs_audio_reader_open(path, RS_CHANNEL_AUTO, error);
  g_autoptr(RsSignal) signal = reader ? rs_audio_signal_load(reader, &one_thread, error) : NULL;
  RsHearingOptions hearing = rs_hearing_options_default();
  hearing.follow_tuning = false;
  RsDetectorOptions options = rs_hearing_options_for_detector(&hearing);
  g_autoptr(GArray) notes =
      signal ? rs_second_pass_run(signal, &options, &one_thread, error) : NULL;
  if (!notes)
    return false;
  g_autoptr(GArray) strokes = rs_muting_measure(notes, signal);
  for (guint i = 0; i < strokes->len; i++) {
    const RsStroke *stroke = &g_array_index(strokes, RsStroke, i);
    printf("%d %.3f", file, g_array_index(notes, RsNote, stroke->first).onset_seconds);
    for (int cue = 0; cue < RS_MUTING_CUES; cue++)
      printf(" %.3f", stroke->cues[cue]);
    putchar('\n');
  }
  return true;
}

int main(int argc, char **argv) {
  for (int i = 1; i < argc; i++) {
    g_autoptr(GError) error = NULL;
    if (!print_strokes(i - 1, argv[i], &error)) {
      g_printerr("%s\n", error->message);
      return 1;
    }
  }
  return 0;
}
