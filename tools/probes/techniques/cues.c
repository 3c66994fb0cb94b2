/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Prints what the networks for palm muting and harmonics are given, for training them.
 *
 * technique-cues muting|harmonics AUDIO… prints a line for each stroke, or each possible harmonic:
 * the file's index, the onset in seconds, a harmonic's pitch and string or else zeros, and the
 * cues. */
#include "formats/audio/audio-signal.h"
#include "music/pitch.h"
#include "transcribe/notes/second-pass.h"
#include "transcribe/techniques/harmonic-cues.h"
#include "transcribe/techniques/muting.h"
#include "transcribe/techniques/techniques.h"
#include "transcribe/transcriber.h"

#include <stdio.h>

static void print_line(int file, const RsNote *note, int pitch, int string, const float *cues,
                       int count) {
  printf("%d %.3f %d %d", file, note->onset_seconds, pitch, string);
  for (int i = 0; i < count; i++)
    printf(" %.3f", cues[i]);
  putchar('\n');
}

static void print_strokes(int file, const GArray *notes, const RsSignal *signal) {
  g_autoptr(GArray) strokes = rs_muting_measure(notes, signal);
  for (guint i = 0; i < strokes->len; i++) {
    const RsStroke *stroke = &g_array_index(strokes, RsStroke, i);
    print_line(file, &g_array_index(notes, RsNote, stroke->first), 0, 0, stroke->cues,
               RS_MUTING_CUES);
  }
}

static void print_harmonics(int file, const GArray *notes, const RsSignal *signal) {
  RsInstrument guitar = rs_instrument_standard();
  g_autoptr(GArray) found = rs_harmonic_cues_measure(notes, signal, &guitar, RS_CONCERT_A_HZ);
  for (guint i = 0; i < found->len; i++) {
    const RsHarmonicCandidate *candidate = &g_array_index(found, RsHarmonicCandidate, i);
    print_line(file, &g_array_index(notes, RsNote, candidate->note), candidate->pitch,
               candidate->string, candidate->cues, RS_HARMONIC_CUES);
  }
}

static bool print_file(int file, const char *path, bool muting, GError **error) {
  const RsJob one_thread = {.threads = 1};
  g_autoptr(RsAudioReader) reader = rs_audio_reader_open(path, RS_CHANNEL_AUTO, error);
  g_autoptr(RsSignal) signal = reader ? rs_audio_signal_load(reader, &one_thread, error) : NULL;
  RsHearingOptions hearing = rs_hearing_options_default();
  hearing.follow_tuning = false;
  RsDetectorOptions options = rs_hearing_options_for_detector(&hearing);
  g_autoptr(GArray) notes =
      signal ? rs_second_pass_run(signal, &options, &one_thread, error) : NULL;
  if (!notes || !rs_techniques_find(notes, signal, RS_CONCERT_A_HZ, &one_thread, error))
    return false;
  (muting ? print_strokes : print_harmonics)(file, notes, signal);
  return true;
}

int main(int argc, char **argv) {
  for (int i = 2; i < argc; i++) {
    g_autoptr(GError) error = NULL;
    if (!print_file(i - 2, argv[i], g_str_equal(argv[1], "muting"), &error)) {
      g_printerr("%s\n", error->message);
      return 1;
    }
  }
  return 0;
}
