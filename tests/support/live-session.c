/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "support/live-session.h"

#include "support/render.h"

#include <sndfile.h>

static void on_message(const RsMessage *message, void *user_data) {
  RsLiveSession *self = user_data;
  rs_message_apply(message, self->take);
  self->counts[message->kind]++;
  if (message->kind == RS_MESSAGE_EVENT)
    self->sounding +=
        (message->event.kind == RS_EVENT_NOTE_BEGAN) - (message->event.kind == RS_EVENT_NOTE_ENDED);
  if (message->kind == RS_MESSAGE_RECORDED || message->kind == RS_MESSAGE_KEPT)
    self->seconds = message->seconds;
  if (message->error) {
    g_clear_error(&self->error);
    self->error = g_error_copy(message->error);
  }
}

RsLiveSession *rs_live_session_new(void) {
  RsLiveSession *self = g_new0(RsLiveSession, 1);
  self->take = rs_take_new();
  self->engine = rs_engine_new(on_message, self);
  return self;
}

void rs_live_session_free(RsLiveSession *self) {
  g_clear_pointer(&self->engine, rs_engine_free);
  rs_take_free(self->take);
  g_clear_error(&self->error);
  g_free(self);
}

void rs_live_session_await(RsLiveSession *self, RsMessageKind kind) {
  for (int before = self->counts[kind]; self->counts[kind] == before;)
    g_main_context_iteration(NULL, TRUE);
}

void rs_live_session_await_state(RsLiveSession *self, RsEngineState state) {
  while (rs_engine_get_state(self->engine) != state)
    g_main_context_iteration(NULL, TRUE);
}

void rs_live_session_await_seconds(RsLiveSession *self, double seconds) {
  while (rs_engine_get_seconds(self->engine) < seconds)
    if (!g_main_context_iteration(NULL, FALSE))
      g_usleep(10000);
}

GArray *rs_read_wav(const char *path, int *sample_rate) {
  g_autofree char *bytes = NULL;
  gsize size;
  g_assert_true(g_file_get_contents(path, &bytes, &size, NULL));
  /* libsndfile forgives a wrong header, which other programs do not. */
  const char *chunk = memmem(bytes, size, "data", 4);
  g_assert_nonnull(chunk);
  guint32 promised;
  memcpy(&promised, chunk + 4, sizeof promised);
  promised = GUINT32_FROM_LE(promised);
  g_assert_cmpuint(promised, <=, size - (chunk + 8 - bytes));

  SF_INFO info = {0};
  SNDFILE *file = sf_open(path, SFM_READ, &info);
  g_assert_nonnull(file);
  g_assert_cmpint(info.format, ==, SF_FORMAT_WAV | SF_FORMAT_PCM_24);
  g_assert_cmpint(info.channels, ==, 1);
  GArray *samples = g_array_new(FALSE, FALSE, sizeof(float));
  g_array_set_size(samples, promised / 3);
  sf_count_t count = sf_read_float(file, (float *)samples->data, samples->len);
  g_assert_cmpint(count, ==, samples->len);
  sf_close(file);
  if (sample_rate)
    *sample_rate = info.samplerate;
  return samples;
}

RsNote rs_scale_note(int index) {
  static const int pitches[] = {45, 48, 50, 52, 55, 57, 60, 62, 64, 62, 60, 57, 55, 52, 50, 48};
  double onset = 0.3 + index / 3.0;
  return rs_note_make(onset, onset + 0.3, pitches[index % G_N_ELEMENTS(pitches)]);
}

GArray *rs_render_scale(int note_count, double sample_rate) {
  g_autofree RsNote *notes = g_new(RsNote, note_count);
  for (int i = 0; i < note_count; i++)
    notes[i] = rs_scale_note(i);
  return rs_render_notes(notes, note_count, sample_rate);
}
