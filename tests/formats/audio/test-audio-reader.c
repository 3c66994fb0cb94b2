/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/audio/audio-reader.h"
#include "support/scratch.h"

#include <FLAC/stream_encoder.h>
#include <math.h>
#include <sndfile.h>

#define RATE 8000
#define FRAMES 20000

static float tone(size_t frame) {
  return 0.5f * sinf(0.17f * (float)(frame % 1000));
}

/* Each channel is the tone times its gain, plus its offset. */
static char *write_at_rate(int format, int rate, int channels, const float *gains,
                           const float *offsets) {
  char *path = rs_scratch_path("tone.data");
  SF_INFO info = {.samplerate = rate, .channels = channels, .format = format};
  SNDFILE *file = sf_open(path, SFM_WRITE, &info);
  g_assert_nonnull(file);
  g_autofree float *frames = g_new(float, FRAMES *(size_t)channels);
  for (size_t i = 0; i < FRAMES * (size_t)channels; i++)
    frames[i] = gains[i % channels] * tone(i / channels) + (offsets ? offsets[i % channels] : 0);
  sf_writef_float(file, frames, FRAMES);
  sf_close(file);
  return path;
}

static char *write_tone(int format, int channels, const float *gains, const float *offsets) {
  return write_at_rate(format, RATE, channels, gains, offsets);
}

static char *write_mono(int format) {
  return write_tone(format, 1, (float[]){1}, NULL);
}

/* Returns the number of samples, having checked them against the tone. */
static size_t read_tone(const char *path, int channel, float gain, bool warns) {
  static float samples[2 * FRAMES];
  g_autoptr(GError) error = NULL;
  g_autoptr(RsAudioReader) reader = rs_audio_reader_open(path, channel, &error);
  g_assert_no_error(error);
  size_t count = rs_audio_reader_read(reader, samples, G_N_ELEMENTS(samples));
  for (size_t i = 0; i < count; i++)
    g_assert_cmpfloat_with_epsilon(samples[i], gain * tone(i), 1e-3);
  g_assert_cmpint(rs_audio_reader_get_warning(reader) != NULL, ==, warns);
  return count;
}

static GByteArray *load(const char *path) {
  char *bytes = NULL;
  gsize size = 0;
  g_assert_true(g_file_get_contents(path, &bytes, &size, NULL));
  return g_byte_array_new_take((guint8 *)bytes, size);
}

static void store(const char *path, const GByteArray *bytes, size_t size) {
  g_assert_true(g_file_set_contents(path, (const char *)bytes->data, (gssize)size, NULL));
}

static void test_unfinished_header_is_read_to_the_real_end(void) {
  static const guint32 sizes[] = {0, 16000, 0x7fffffff, 0xffffffff};
  for (size_t i = 0; i < 2 * G_N_ELEMENTS(sizes); i++) {
    bool rf64 = i % 2;
    g_autofree char *path = write_mono((rf64 ? SF_FORMAT_RF64 : SF_FORMAT_WAV) | SF_FORMAT_PCM_16);
    g_autoptr(GByteArray) bytes = load(path);
    guint32 size = GUINT32_TO_LE(sizes[i / 2] % (rf64 ? 20000 : G_MAXINT64));
    memcpy(bytes->data + (rf64 ? 28 : 40), &size, 4);
    memcpy(bytes->data + (rf64 ? 20 : 4), &size, 4);
    store(path, bytes, bytes->len);
    g_assert_cmpuint(read_tone(path, RS_CHANNEL_AUTO, 1, false), ==, FRAMES);
  }
}

static void test_tags_after_the_sound_are_not_sound(void) {
  g_autofree char *path = write_mono(SF_FORMAT_WAV | SF_FORMAT_PCM_16);
  g_autoptr(GByteArray) bytes = load(path);
  g_byte_array_append(bytes, (const guint8 *)"LIST\4\0\0\0INFO", 12);
  store(path, bytes, bytes->len);
  g_assert_cmpuint(read_tone(path, RS_CHANNEL_AUTO, 1, false), ==, FRAMES);
}

static void test_cut_off_file_gives_what_it_has(void) {
  static const int formats[] = {SF_FORMAT_WAV, SF_FORMAT_RF64, SF_FORMAT_AIFF, SF_FORMAT_FLAC};
  for (size_t i = 0; i < G_N_ELEMENTS(formats); i++) {
    g_autofree char *path = write_mono(formats[i] | SF_FORMAT_PCM_16);
    g_autoptr(GByteArray) bytes = load(path);
    g_assert_cmpuint(read_tone(path, RS_CHANNEL_AUTO, 1, false), ==, FRAMES);
    store(path, bytes, bytes->len * 3 / 4);
    g_assert_cmpuint(read_tone(path, RS_CHANNEL_AUTO, 1, true), >, FRAMES / 2);
  }
}

static void test_playing_is_found_on_any_channel(void) {
  const int format = SF_FORMAT_WAV | SF_FORMAT_FLOAT;
  g_autofree char *path = write_tone(format, 2, (float[]){1, -1}, NULL);
  read_tone(path, RS_CHANNEL_AUTO, 1, false);
  read_tone(path, 2, -1, false);

  g_free(write_tone(format, 8, (float[8]){[5] = 0.1f}, (float[8]){[0] = 0.9f}));
  read_tone(path, RS_CHANNEL_AUTO, 0.1f, false);
  g_autoptr(GError) error = NULL;
  g_assert_null(rs_audio_reader_open(path, 1, &error));
  g_assert_true(g_str_has_suffix(error->message, "has no sound on channel 1. Channel 6 has."));
  g_clear_error(&error);
  g_assert_null(rs_audio_reader_open(path, 9, &error));
  g_assert_true(g_str_has_suffix(error->message, "There is no channel 9: it has 8 channels."));
}

static void test_non_numbers_read_as_silence(void) {
  g_autofree char *path = write_tone(SF_FORMAT_WAV | SF_FORMAT_FLOAT, 4, (float[]){0, 0, 0, 1},
                                     (float[]){NAN, INFINITY, 1e30f, 0});
  g_assert_cmpuint(read_tone(path, RS_CHANNEL_AUTO, 1, false), ==, FRAMES);
}

static void append_file(GByteArray *bytes, char *path) {
  g_autoptr(GByteArray) more = load(path);
  g_byte_array_append(bytes, more->data, more->len);
  g_free(path);
}

static size_t count_samples(const GByteArray *bytes, size_t size, bool warns) {
  static float samples[5 * FRAMES];
  g_autofree char *path = rs_scratch_file("joined.data", bytes->data, (gssize)size);
  g_autoptr(RsAudioReader) reader = rs_audio_reader_open(path, RS_CHANNEL_AUTO, NULL);
  size_t count = rs_audio_reader_read(reader, samples, G_N_ELEMENTS(samples));
  float peak = 0;
  for (size_t i = count - 500; i < count - 400; i++)
    peak = fmaxf(peak, samples[i]);
  g_assert_cmpfloat_with_epsilon(peak, 0.5, 0.1);
  g_assert_cmpint(rs_audio_reader_get_warning(reader) != NULL, ==, warns);
  return count;
}

static void test_joined_files_are_read_to_the_last(void) {
  static const int formats[] = {SF_FORMAT_OGG | SF_FORMAT_VORBIS, SF_FORMAT_OGG | SF_FORMAT_OPUS,
                                SF_FORMAT_FLAC | SF_FORMAT_PCM_16,
                                SF_FORMAT_WAV | SF_FORMAT_PCM_16};
  for (size_t i = 0; i < G_N_ELEMENTS(formats); i++) {
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    append_file(bytes, write_mono(formats[i]));
    append_file(bytes, write_tone(formats[i], 2, (float[]){1, 1}, NULL));
    append_file(bytes, write_at_rate(formats[i], 2 * RATE, 1, (float[]){1}, NULL));
    g_assert_cmpuint(count_samples(bytes, bytes->len, false), ==, FRAMES * 5 / 2);
    g_assert_cmpuint(count_samples(bytes, bytes->len - 100, true), >=, 2 * (size_t)FRAMES);
  }
}

static void test_flac_of_any_depth_is_read(void) {
  static const int depths[] = {12, 20, 32};
  static FLAC__int32 samples[FRAMES];
  g_autofree char *path = rs_scratch_path("deep.flac");
  for (size_t i = 0; i < G_N_ELEMENTS(depths); i++) {
    for (size_t frame = 0; frame < FRAMES; frame++)
      samples[frame] = (FLAC__int32)ldexpf(tone(frame), depths[i] - 1);
    FLAC__StreamEncoder *encoder = FLAC__stream_encoder_new();
    FLAC__stream_encoder_set_channels(encoder, 1);
    FLAC__stream_encoder_set_sample_rate(encoder, RATE);
    FLAC__stream_encoder_set_bits_per_sample(encoder, depths[i]);
    g_assert_cmpint(FLAC__stream_encoder_init_file(encoder, path, NULL, NULL), ==, 0);
    FLAC__stream_encoder_process_interleaved(encoder, samples, FRAMES);
    FLAC__stream_encoder_finish(encoder);
    FLAC__stream_encoder_delete(encoder);
    g_assert_cmpuint(read_tone(path, RS_CHANNEL_AUTO, 1, false), ==, FRAMES);
    g_autoptr(GByteArray) bytes = load(path);
    store(path, bytes, bytes->len * 3 / 4);
    g_assert_cmpuint(read_tone(path, RS_CHANNEL_AUTO, 1, true), >, FRAMES / 2);
  }
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
  g_test_add_func("/audio-reader/unfinished-header-is-read-to-the-real-end",
                  test_unfinished_header_is_read_to_the_real_end);
  g_test_add_func("/audio-reader/tags-after-the-sound-are-not-sound",
                  test_tags_after_the_sound_are_not_sound);
  g_test_add_func("/audio-reader/cut-off-file-gives-what-it-has",
                  test_cut_off_file_gives_what_it_has);
  g_test_add_func("/audio-reader/playing-is-found-on-any-channel",
                  test_playing_is_found_on_any_channel);
  g_test_add_func("/audio-reader/non-numbers-read-as-silence", test_non_numbers_read_as_silence);
  g_test_add_func("/audio-reader/joined-files-are-read-to-the-last",
                  test_joined_files_are_read_to_the_last);
  g_test_add_func("/audio-reader/flac-of-any-depth-is-read", test_flac_of_any_depth_is_read);
  return g_test_run();
}
