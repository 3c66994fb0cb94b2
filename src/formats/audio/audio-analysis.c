/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/audio/audio-analysis.h"

#include "formats/audio/audio-signal.h"
#include "formats/io/input.h"

/* Of the progress bar. */
#define READING_SHARE 0.2

RsTake *rs_audio_take_new(const char *path, const RsInstrument *instrument) {
  g_autofree char *stem = rs_input_stem(path);
  RsTake *take = rs_take_new();
  rs_take_set_title(take, stem);
  take->audio_path = g_strdup(path);
  if (instrument)
    take->instrument = *instrument;
  return take;
}

static void finish(RsTake *take, const RsAudioReader *reader, char **warning) {
  if (warning)
    *warning = g_strdup(rs_audio_reader_get_warning(reader));
  if (rs_input_is_standard(take->audio_path)) /* which cannot be read again */
    g_clear_pointer(&take->audio_path, g_free);
}

bool rs_audio_analyse(RsTake *take, int channel, const RsHearingOptions *options, const RsJob *job,
                      char **warning, GError **error) {
  g_return_val_if_fail(take->audio_path != NULL, false);
  g_autoptr(RsAudioReader) reader = rs_audio_reader_open(take->audio_path, channel, error);
  if (!reader)
    return false;
  RsJobStage stage;
  g_autoptr(RsSignal) signal =
      rs_audio_signal_load(reader, rs_job_stage(&stage, job, 0, READING_SHARE), error);
  if (!signal ||
      !rs_analysis_run(take, signal, options, rs_job_stage(&stage, job, READING_SHARE, 1), error))
    return false;
  finish(take, reader, warning);
  return true;
}

static void apply_event(const RsEvent *event, void *take) {
  rs_event_apply(event, take);
}

static bool hear_block(const float *samples, size_t count, void *transcriber, GError **error) {
  rs_transcriber_feed(transcriber, samples, count);
  return true;
}

bool rs_audio_analyse_live(RsTake *take, int channel, const RsHearingOptions *options,
                           const RsJob *job, char **warning, GError **error) {
  g_return_val_if_fail(take->audio_path != NULL, false);
  g_autoptr(RsAudioReader) reader = rs_audio_reader_open(take->audio_path, channel, error);
  if (!reader)
    return false;
  g_autoptr(RsTranscriber) transcriber =
      rs_transcriber_new(rs_audio_reader_get_rate(reader), options, apply_event, take, error);
  if (!transcriber || !rs_audio_reader_stream(reader, hear_block, transcriber, job, error))
    return false;
  rs_transcriber_finish(transcriber);
  rs_analysis_close_live(take, transcriber);
  finish(take, reader, warning);
  return true;
}
