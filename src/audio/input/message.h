/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the engine tells the main loop. */
#pragma once

#include "audio/output/metronome.h"
#include "music/loop/loop.h"
#include "transcribe/transcriber.h"

typedef enum {
  RS_ENGINE_CLOSED,
  RS_ENGINE_OPENING,
  RS_ENGINE_LISTENING,
  RS_ENGINE_RECORDING,
} RsEngineState;

typedef enum {
  RS_MESSAGE_STATE,        /* `state` is new; `error` if the input would not open, or was lost */
  RS_MESSAGE_NOTICE,       /* `error` is worth telling, but all goes on */
  RS_MESSAGE_FELL_BACK,    /* `error` says that the default input replaces a missing one */
  RS_MESSAGE_LEVELS,       /* the levels, peaks and samples changed; at most 30 a second */
  RS_MESSAGE_EVENT,        /* `event`, timed from the start of the take if `in_take` */
  RS_MESSAGE_BEAT,         /* the metronome's `beat` was heard at `seconds` into the take */
  RS_MESSAGE_BACKING,      /* the backing, a `loop`, has reached `anchor`; every few seconds */
  RS_MESSAGE_BACKING_LOST, /* it stopped at `seconds`, and the recording goes on */
  RS_MESSAGE_DROPOUT,      /* input was lost and filled with silence; `dropouts` in this take */
  RS_MESSAGE_RECORDED,     /* answers each rs_engine_record(), after the take's last event */
  RS_MESSAGE_KEPT,         /* answers each rs_engine_keep() */
  RS_MESSAGE_MIDI_REFUSED, /* `error` says why MIDI out is off */
} RsMessageKind;

/* RECORDED and KEPT give the closed WAV's `path` and its length in `seconds`, and an `error` if it
 * ended early. Whatever the error, there is a take to keep if `seconds` is above 0. */
typedef struct {
  RsMessageKind kind;
  RsEngineState state;
  bool in_take; /* it belongs to the recording: pass it to rs_message_apply() */
  RsEvent event;
  RsBeat beat;
  RsLoop *loop;
  RsAnchor anchor;
  double seconds;
  guint dropouts;
  int channel;            /* of the input, from 1, that the WAV holds */
  guint32 other_channels; /* kept beside it, as audio/input/take-recorder.h describes */
  char *path;
  GError *error;
} RsMessage;

/* The contents' loop, path and error are (transfer full). */
RsMessage *rs_message_new(RsMessage contents);
void rs_message_free(RsMessage *self);

/* Brings the take that is being recorded up to date: its notes, chords, beats, backing, dropouts
 * and length. Does nothing unless the message is `in_take`. */
void rs_message_apply(const RsMessage *message, RsTake *take);
