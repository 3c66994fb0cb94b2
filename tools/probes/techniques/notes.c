/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Shows what the techniques do to the detector's notes, and how long they take.
 *
 * technique-notes AUDIO… prints CSV with a row for each note of each file, as the second pass
 * "heard" it and as it was "played". Speeds, by the processor's time, go to standard error. */
#include "formats/audio/audio-signal.h"
#include "music/pitch.h"
#include "transcribe/notes/reference.h"
#include "transcribe/notes/second-pass.h"
#include "transcribe/techniques/technique-follower.h"
#include "transcribe/techniques/techniques.h"
#include "transcribe/transcriber.h"

#include <stdio.h>
#include <time.h>

#define BLOCK 256
/* About how late the live detector reports. */
#define DELAY_SECONDS 0.07

typedef struct {
  double audio, whole, live;
} Seconds;

static const RsJob one_thread = {.threads = 1};

static double processor_seconds(void) {
  return (double)clock() / CLOCKS_PER_SEC;
}

static RsSignal *read_signal(const char *path, GError **error) {
  g_autoptr(RsAudioReader) reader = rs_audio_reader_open(path, RS_CHANNEL_AUTO, error);
  return reader ? rs_audio_signal_load(reader, &one_thread, error) : NULL;
}

static void print_notes(int file, const char *stage, const GArray *notes) {
  for (guint i = 0; i < notes->len; i++) {
    const RsNote *note = &g_array_index(notes, RsNote, i);
    g_autofree char *techniques = rs_techniques_format(note->techniques);
    printf("%d,%s,%.4f,%.4f,%d,%s,%d\n", file, stage, note->onset_seconds, note->offset_seconds,
           note->pitch, techniques, rs_note_bend_cents(note));
  }
}

static void ignore_bend(guint32 id, double cents, void *user_data) {
}

/* Plays the notes to the follower as the live detector would, to time the follower alone. */
static void follow(const RsSignal *signal, const GArray *notes, double reference_hz) {
  g_autoptr(RsSignal) recent = rs_signal_new_recent(RS_TECHNIQUE_FOLLOWER_SECONDS);
  g_autoptr(RsTechniqueFollower) follower = rs_technique_follower_new(recent, ignore_bend, NULL);
  g_autoptr(GArray) sounding = g_array_new(FALSE, FALSE, sizeof(RsNote));
  guint next = 0;
  for (gint64 at = 0; at < rs_signal_length(signal); at += BLOCK) {
    float samples[BLOCK];
    rs_signal_read(signal, at, BLOCK, samples);
    rs_signal_append(recent, samples, BLOCK, NULL);
    double known = (double)(at + BLOCK) / RS_SIGNAL_RATE - DELAY_SECONDS;
    for (guint i = sounding->len; i-- > 0;) {
      if (g_array_index(sounding, RsNote, i).offset_seconds < known) {
        rs_technique_follower_end(follower, &g_array_index(sounding, RsNote, i));
        g_array_remove_index_fast(sounding, i);
      }
    }
    for (; next < notes->len && g_array_index(notes, RsNote, next).onset_seconds < known; next++) {
      RsNote note = g_array_index(notes, RsNote, next);
      if (rs_technique_follower_begin(follower, &note, reference_hz))
        g_array_append_val(sounding, note);
    }
    rs_technique_follower_advance(follower);
  }
}

static bool show_file(int file, const char *path, Seconds *seconds, GError **error) {
  g_autoptr(RsSignal) signal = read_signal(path, error);
  if (!signal)
    return false;
  RsHearingOptions hearing = rs_hearing_options_default();
  hearing.reference_hz = rs_reference_estimate(signal, RS_CONCERT_A_HZ);
  hearing.follow_tuning = false;
  RsDetectorOptions options = rs_hearing_options_for_detector(&hearing);
  g_autoptr(GArray) notes = rs_second_pass_run(signal, &options, &one_thread, error);
  if (!notes)
    return false;
  print_notes(file, "heard", notes);

  double start = processor_seconds();
  follow(signal, notes, hearing.reference_hz);
  double middle = processor_seconds();
  bool found = rs_techniques_find(notes, signal, hearing.reference_hz, &one_thread, error);
  seconds->whole += processor_seconds() - middle;
  seconds->live += middle - start;
  seconds->audio += (double)rs_signal_length(signal) / RS_SIGNAL_RATE;
  print_notes(file, "played", notes);
  return found;
}

int main(int argc, char **argv) {
  Seconds seconds = {0};
  puts("file,stage,onset,offset,pitch,techniques,bend_cents");
  for (int i = 1; i < argc; i++) {
    g_autoptr(GError) error = NULL;
    if (!show_file(i - 1, argv[i], &seconds, &error)) {
      g_printerr("%s\n", error->message);
      return 1;
    }
  }
  g_printerr("times real time on one core: %.0f for a whole take, %.0f live\n",
             seconds.audio / seconds.whole, seconds.audio / seconds.live);
  return 0;
}
