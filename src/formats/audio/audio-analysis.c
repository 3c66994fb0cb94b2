/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/audio/audio-analysis.h"

#include "formats/audio/audio-signal.h"
#include "formats/audio/backing-leak.h"
#include "formats/io/input.h"

/* Of the progress bar. */
#define READING_SHARE 0.2
#define LEAK_SHARE 0.2

RsTake *rs_audio_take_new(const char *path, const RsInstrument *instrument) {
  g_autofree char *stem = rs_input_stem(path);
  RsTake *take = rs_take_new();
  rs_take_set_title(take, stem);
  take->audio_path = g_strdup(path);
  if (instrument)
    take->instrument = *instrument;
  return take;
}

static bool has_leak(const RsTake *take) {
  return take->backing && take->backing->anchors->len > 0;
}

/* Without its backing's sound, the recording is heard as it is, and `trouble` says why. */
static bool remove_leak(const RsTake *take, RsSignal **signal, const RsJob *job, GError **trouble,
                        GError **error) {
  RsSignal *clean = rs_backing_remove_leak(take->backing, *signal, job, trouble);
  if (clean) {
    rs_signal_free(*signal);
    *signal = clean;
  } else if (!g_error_matches(*trouble, G_IO_ERROR, G_IO_ERROR_NOT_FOUND)) {
    g_propagate_error(error, g_steal_pointer(trouble));
    return false;
  }
  return true;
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
  g_autoptr(GError) trouble = NULL;
  double prepared = READING_SHARE + (has_leak(take) ? LEAK_SHARE : 0);
  if (!signal ||
      (has_leak(take) &&
       !remove_leak(take, &signal, rs_job_stage(&stage, job, READING_SHARE, prepared), &trouble,
                    error)) ||
      !rs_analysis_run(take, signal, options, rs_job_stage(&stage, job, prepared, 1), error))
    return false;
  rs_take_end_backing(take, take->duration_seconds);
  finish(take, reader, warning);
  if (trouble && warning && !*warning)
    *warning = g_strdup(trouble->message);
  return true;
}

static void apply_event(const RsEvent *event, void *take) {
  rs_event_apply(event, take);
}

static void hear(const float *samples, size_t count, void *transcriber) {
  rs_transcriber_feed(transcriber, samples, count);
}

static bool hear_block(const float *samples, size_t count, void *transcriber, GError **error) {
  hear(samples, count, transcriber);
  return true;
}

static bool cancel_block(const float *samples, size_t count, void *canceller, GError **error) {
  rs_backing_canceller_feed(canceller, samples, count);
  return true;
}

static bool hear_without_leak(const RsTake *take, RsAudioReader *reader, RsTranscriber *transcriber,
                              const RsJob *job, GError **error) {
  g_autoptr(RsBackingCanceller) canceller = rs_backing_canceller_new(
      take->backing, rs_audio_reader_get_rate(reader), hear, transcriber, error);
  if (!canceller || !rs_audio_reader_stream(reader, cancel_block, canceller, job, error))
    return false;
  rs_backing_canceller_finish(canceller);
  return true;
}

bool rs_audio_analyse_live(RsTake *take, int channel, const RsHearingOptions *options,
                           const RsJob *job, char **warning, GError **error) {
  g_return_val_if_fail(take->audio_path != NULL, false);
  g_autoptr(RsAudioReader) reader = rs_audio_reader_open(take->audio_path, channel, error);
  if (!reader)
    return false;
  double rate = has_leak(take) ? RS_SIGNAL_RATE : rs_audio_reader_get_rate(reader);
  g_autoptr(RsTranscriber) transcriber =
      rs_transcriber_new(rate, options, apply_event, take, error);
  if (!transcriber ||
      !(has_leak(take) ? hear_without_leak(take, reader, transcriber, job, error)
                       : rs_audio_reader_stream(reader, hear_block, transcriber, job, error)))
    return false;
  rs_transcriber_finish(transcriber);
  rs_analysis_close_live(take, transcriber);
  finish(take, reader, warning);
  return true;
}
