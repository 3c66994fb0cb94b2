/* SPDX-License-Identifier: GPL-3.0-or-later */
/* An engine that writes down what it is told, for tests of the live path. */
#pragma once

#include "audio/input/engine.h"

typedef struct {
  RsEngine *engine;
  RsTake *take;                            /* as the messages built it */
  int counts[RS_MESSAGE_MIDI_REFUSED + 1]; /* of each kind of message */
  int sounding;                            /* notes that began and have not ended */
  double seconds;                          /* of the last RECORDED or KEPT */
  GError *error;                           /* the last of any message */
} RsLiveSession;

RsLiveSession *rs_live_session_new(void);
void rs_live_session_free(RsLiveSession *self);

/* These run the main loop. Waiting for a kind waits for one more of it. */
void rs_live_session_await(RsLiveSession *self, RsMessageKind kind);
void rs_live_session_await_state(RsLiveSession *self, RsEngineState state);
void rs_live_session_await_seconds(RsLiveSession *self, double seconds);

/* Floats. The file must be a mono WAV whose header promises no more than it holds. */
GArray *rs_read_wav(const char *path, int *sample_rate);

/* Single notes up and down a scale, three a second from 0.3 s, rendered as floats. */
GArray *rs_render_scale(int note_count, double sample_rate);
RsNote rs_scale_note(int index);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsLiveSession, rs_live_session_free)
