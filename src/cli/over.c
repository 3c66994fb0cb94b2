/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "cli/over.h"

#include "cli/options.h"
#include "formats/audio/audio-analysis.h"
#include "formats/audio/recording.h"
#include "formats/import.h"
#include "formats/io/input.h"
#include "library/library.h"

#include <glib/gi18n.h>
#include <glib/gstdio.h>
#include <math.h>

static void warn(const char *warning) {
  if (warning)
    rs_command_report(RS_EXIT_DONE, _("Warning: %s"), warning);
}

/* An empty take of the file. Its audio is a temporary WAV, which can be read at any place. */
static RsTake *decode(const char *path, const RsJob *job, GError **error) {
  g_autoptr(RsAudioReader) reader = rs_audio_reader_open(path, RS_CHANNEL_AUTO, error);
  g_autofree char *copy = NULL;
  int descriptor = reader ? g_file_open_tmp("riffscribe-XXXXXX.wav", &copy, error) : -1;
  if (descriptor < 0)
    return NULL;
  g_close(descriptor, NULL);
  g_autoptr(RsTake) take = rs_audio_take_new(path, NULL);
  if (!rs_recording_copy(reader, NULL, 0, copy, job, &take->duration_seconds, error)) {
    g_unlink(copy);
    return NULL;
  }
  warn(rs_audio_reader_get_warning(reader));
  g_free(take->audio_path);
  take->audio_path = g_steal_pointer(&copy);
  return g_steal_pointer(&take);
}

static RsTake *import(const char *path, GError **error) {
  g_auto(RsImportReport) report = {0};
  RsTake *take = NULL;
  if (g_file_test(path, G_FILE_TEST_IS_DIR)) {
    rs_take_folder_free(rs_take_folder_open(path, &take, error));
    return take;
  }
  take = rs_import_file(path, &(RsImportOptions){0}, &report, error);
  for (guint i = 0; take && i < report.warnings->len; i++)
    warn(report.warnings->pdata[i]);
  return take;
}

/* --from and --to hold exactly. Without them an audio file is looped whole, and a take in bars. */
static bool choose_span(const RsOptions *options, const RsTake *source, bool is_audio, RsSpan *span,
                        GError **error) {
  if (options->text.idea) {
    if (!rs_options_find_excerpt(options, source, span, error))
      return false;
    *span = rs_take_idea_bars(source, options->idea - 1);
    return true;
  }
  *span = is_audio ? (RsSpan){0, source->duration_seconds} : rs_take_all_bars(source);
  double end = is_audio ? span->end_seconds : fmax(span->end_seconds, rs_take_end_seconds(source));
  if (options->text.from)
    span->start_seconds = options->stretch.start_seconds;
  if (options->text.to)
    span->end_seconds = fmin(options->stretch.end_seconds, end);
  if (!options->text.from || span->start_seconds < span->end_seconds)
    return true;
  g_set_error(error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND,
              _("--from is past the end of “%s”, which is at %.1f seconds."), source->title,
              span->end_seconds);
  return false;
}

/* No result may replace a part of the take that is looped. */
static bool check_outputs(const RsCommand *self, const RsTake *source, GError **error) {
  g_autofree char *take_file = g_build_filename(self->options->text.over, "take.json", NULL);
  for (char **path = self->outputs; *path; path++) {
    if (rs_input_is_same_file(*path, take_file)) {
      g_set_error(error, G_IO_ERROR, G_IO_ERROR_EXISTS,
                  _("“%s” is also the input. Choose another name."), *path);
      return false;
    }
    if (!rs_export_check_path(source, *path, error))
      return false;
  }
  return true;
}

static RsLooper *loop(const RsCommand *self, RsMixer *mixer, RsTake *source, bool is_audio,
                      int count_in_bars, GError **error) {
  RsHearingOptions hearing = rs_hearing_options_default();
  double seconds = source->duration_seconds;
  if (is_audio ? !rs_audio_analyse(source, 1, &hearing, &self->job, NULL, error)
               : !check_outputs(self, source, error))
    return NULL;
  source->duration_seconds = seconds; /* to the sample of its own rate */
  g_autofree char *title = g_strdup(source->title);
  rs_command_override(self, source);
  rs_take_set_title(source, title);

  RsLooperOptions options = {.speed = self->options->speed_percent / 100,
                             .volume = self->options->volume_percent / 100,
                             .count_in_bars = count_in_bars};
  return choose_span(self->options, source, is_audio, &options.span, error)
             ? rs_looper_new(mixer, source, &options, error)
             : NULL;
}

RsLooper *rs_command_make_looper(const RsCommand *self, RsMixer *mixer, int count_in_bars) {
  const char *path = self->options->text.over;
  bool is_audio = !g_file_test(path, G_FILE_TEST_IS_DIR) && !rs_import_recognises(path);
  g_autoptr(GError) error = NULL;
  g_autoptr(RsTake) source = is_audio ? decode(path, &self->job, &error) : import(path, &error);
  RsLooper *looper = source ? loop(self, mixer, source, is_audio, count_in_bars, &error) : NULL;
  if (source && is_audio)
    g_unlink(source->audio_path); /* the looper has it open */
  if (!looper)
    rs_command_report_error(error);
  return looper;
}

RsBacking *rs_command_load_backing(const RsCommand *self, const RsJob *job) {
  g_autoptr(GError) error = NULL;
  g_autoptr(RsTake) source = decode(self->options->text.over, job, &error);
  if (!source) {
    rs_command_report_error(error);
    return NULL;
  }
  RsBacking *backing =
      rs_backing_new(source->title, fmax(source->duration_seconds, RS_LOOP_SHORTEST_SECONDS), 0);
  backing->audio_path = g_steal_pointer(&source->audio_path);
  rs_backing_note_anchor(backing, (RsAnchor){0, 0});
  return backing;
}

void rs_command_discard_backing(RsBacking *backing) {
  g_unlink(backing->audio_path);
  rs_backing_free(backing);
}
