#include "formats/audio-analysis.h"

#include "dsp/resampler.h"
#include "formats/audio-reader.h"
#include "formats/input.h"

/* Of the progress bar. */
#define READING_SHARE 0.2
/* A long signal goes to a file, where few large writes cost less than many small ones. */
#define BATCH_SAMPLES 65536

RsTake *rs_audio_take_new(const char *path, const RsInstrument *instrument) {
  g_autofree char *stem = rs_input_stem(path);
  RsTake *take = rs_take_new();
  rs_take_set_title(take, stem);
  take->audio_path = g_strdup(path);
  if (instrument)
    take->instrument = *instrument;
  return take;
}

typedef struct {
  RsResampler *resampler;
  RsSignal *signal;
  GArray *pending; /* floats */
  GError *fault;
} Loader;

static void flush(Loader *loader) {
  if (!loader->fault)
    rs_signal_append(loader->signal, (const float *)loader->pending->data, loader->pending->len,
                     &loader->fault);
  g_array_set_size(loader->pending, 0);
}

static void keep_samples(const float *samples, size_t count, void *data) {
  Loader *loader = data;
  g_array_append_vals(loader->pending, samples, count);
  if (loader->pending->len >= BATCH_SAMPLES)
    flush(loader);
}

static bool load_block(const float *samples, size_t count, void *data, GError **error) {
  Loader *loader = data;
  rs_resampler_feed(loader->resampler, samples, count);
  return !loader->fault;
}

static RsSignal *load_signal(RsAudioReader *reader, const RsJob *job, GError **error) {
  double rate = rs_audio_reader_get_rate(reader);
  g_autoptr(RsSignal) signal = rs_signal_new_for((double)rs_audio_reader_get_length(reader) / rate);
  g_autoptr(GArray) pending = g_array_new(FALSE, FALSE, sizeof(float));
  Loader loader = {.signal = signal, .pending = pending};
  g_autoptr(RsResampler) resampler =
      rs_resampler_new_for_files(rate, RS_SIGNAL_RATE, keep_samples, &loader);
  loader.resampler = resampler;
  bool read = rs_audio_reader_stream(reader, load_block, &loader, job, error);
  if (read) {
    rs_resampler_finish(resampler);
    flush(&loader);
  }
  if (loader.fault)
    g_propagate_error(error, loader.fault);
  return read && !loader.fault ? g_steal_pointer(&signal) : NULL;
}

bool rs_audio_analyse(RsTake *take, int channel, const RsHearingOptions *options, const RsJob *job,
                      char **warning, GError **error) {
  g_return_val_if_fail(take->audio_path != NULL, false);
  g_autoptr(RsAudioReader) reader = rs_audio_reader_open(take->audio_path, channel, error);
  if (!reader)
    return false;
  RsJobStage stage;
  g_autoptr(RsSignal) signal =
      load_signal(reader, rs_job_stage(&stage, job, 0, READING_SHARE), error);
  if (!signal ||
      !rs_analysis_run(take, signal, options, rs_job_stage(&stage, job, READING_SHARE, 1), error))
    return false;
  if (warning)
    *warning = g_strdup(rs_audio_reader_get_warning(reader));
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
  if (warning)
    *warning = g_strdup(rs_audio_reader_get_warning(reader));
  return true;
}
