/* SPDX-License-Identifier: GPL-3.0-or-later */
/* riffscribe tune: the tuner's readings of a recording, as CSV. */
#include "cli/command.h"
#include "dsp/tuner/tuner.h"
#include "formats/audio/audio-reader.h"
#include "music/pitch.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <math.h>
#include <stdio.h>

static void print_row(double seconds, int pitch, double hertz, double cents) {
  char fields[3][G_ASCII_DTOSTR_BUF_SIZE];
  printf("%s,%d,%s,%s\n", g_ascii_formatd(fields[0], sizeof fields[0], "%.3f", seconds), pitch,
         g_ascii_formatd(fields[1], sizeof fields[1], "%.4f", hertz),
         g_ascii_formatd(fields[2], sizeof fields[2], "%.3f", cents));
}

static void print_reading(double seconds, const RsTunerReading *reading,
                          const RsTunerOptions *options) {
  if (!reading->strummed) {
    print_row(seconds, reading->pitch, reading->hertz, reading->cents);
    return;
  }
  for (int i = options->string_count - 1; i >= 0; i--) {
    int pitch = options->open_pitches[i];
    double cents = reading->string_cents[i];
    if (reading->string_heard[i])
      print_row(seconds, pitch, rs_pitch_to_hertz(pitch + cents / 100, options->reference_hz),
                cents);
  }
}

/* Each row is timed by how much audio it took, so it shows the tuner's delay too. */
static void print_readings(RsAudioReader *reader, const RsTunerOptions *options,
                           GCancellable *cancellable) {
  double rate = rs_audio_reader_get_rate(reader);
  g_autoptr(RsTuner) tuner = rs_tuner_new(rate, options->reference_hz);
  rs_tuner_set_options(tuner, options);
  size_t block = (size_t)ceil(rate / RS_TUNER_READINGS_PER_SECOND);
  g_autofree float *samples = g_new(float, block);
  puts("time,pitch,hertz,cents");
  for (gint64 position = 0; !g_cancellable_is_cancelled(cancellable) && !ferror(stdout);) {
    size_t count = rs_audio_reader_read(reader, samples, block);
    if (count == 0)
      break;
    rs_tuner_feed(tuner, samples, count);
    position += (gint64)count;
    RsTunerReading reading;
    if (rs_tuner_read(tuner, &reading))
      print_reading((double)position / rate, &reading, options);
  }
}

static RsExit tune(const RsCommand *command, const RsTunerOptions *options) {
  g_autoptr(GError) error = NULL;
  g_autoptr(RsAudioReader) reader =
      rs_audio_reader_open(command->files[0], command->channel, &error);
  if (!reader)
    return rs_command_report(RS_EXIT_FAILED, "%s", error->message);
  print_readings(reader, options, command->job.cancellable);
  if (g_cancellable_set_error_if_cancelled(command->job.cancellable, &error))
    return rs_command_report(RS_EXIT_FAILED, "%s", error->message);
  if (fflush(stdout) != 0 || ferror(stdout))
    return rs_command_report(RS_EXIT_FAILED, _("Cannot write the readings: %s"), g_strerror(errno));
  const char *warning = rs_audio_reader_get_warning(reader);
  return warning ? rs_command_report(RS_EXIT_DONE, "%s", warning) : RS_EXIT_DONE;
}

RsExit rs_cli_tune(char **argv) {
  gboolean strum = FALSE;
  const GOptionEntry entries[] = {
      {"strum", 0, 0, G_OPTION_ARG_NONE, &strum,
       N_("Give a row for each open string when all are strummed"), NULL},
      {NULL},
  };
  RsCommandSyntax syntax = {
      .arguments = N_("AUDIO"),
      .summary = N_("Print the tuner’s readings as CSV."),
      .groups = RS_OPTIONS_INSTRUMENT | RS_OPTIONS_LISTENING,
      .entries = entries,
  };
  g_autoptr(RsCommand) command = rs_command_parse(&syntax, argv);
  if (!command)
    return RS_EXIT_USAGE;
  if (g_strv_length(command->files) != 1)
    return rs_command_report(RS_EXIT_USAGE, _("Name one audio file to tune."));

  const RsInstrument *instrument = &command->hearing.instrument;
  RsTunerOptions options = {.reference_hz = command->hearing.reference_hz,
                            .string_count = strum ? instrument->string_count : 0};
  for (int i = 0; i < options.string_count; i++)
    options.open_pitches[i] = rs_instrument_pitch_at(instrument, i + 1, 0);
  return tune(command, &options);
}
