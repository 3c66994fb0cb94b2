/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Records a take's mono WAV from an input of several channels.
 *
 * While it follows the guitar, every channel that has a signal gets a WAV of its own beside the
 * take's, and the one with the most playing so far has the take's name. So the take is one channel
 * from its start, however late the choice is made and even if the program is killed. At the end the
 * others are deleted, unless they might be the guitar after all. */
#pragma once

#include "audio/device/stream-format.h"

typedef struct RsTakeRecorder RsTakeRecorder;

typedef struct {
  int channel;  /* from 1: the one that the user chose, or else the first guess */
  bool follows; /* it is only a guess */
} RsChannelChoice;

typedef struct {
  double seconds;
  int channel;            /* that the take's WAV holds, from 1 */
  guint32 other_channels; /* that were kept beside it; bit 0 is channel 1 */
} RsRecordedAudio;

RsTakeRecorder *rs_take_recorder_new(const char *path, RsStreamFormat format,
                                     RsChannelChoice choice, GError **error);

/* A chosen channel that has a WAV of its own replaces all of the take so far. Another goes on from
 * here. */
void rs_take_recorder_choose(RsTakeRecorder *self, RsChannelChoice choice);

/* Takes up to RS_BLOCK_FRAMES finite, interleaved frames. Fails as rs_recorder_write() does. */
bool rs_take_recorder_write(RsTakeRecorder *self, const float *frames, size_t count,
                            GError **error);

/* In frames. */
gint64 rs_take_recorder_get_length(const RsTakeRecorder *self);

/* Closes the files and frees the recorder. Fills `audio` even on failure. */
bool rs_take_recorder_finish(RsTakeRecorder *self, RsRecordedAudio *audio, GError **error);

/* Where a channel, from 1, is kept beside the take's WAV. (transfer full) */
char *rs_take_channel_path(const char *audio_path, int channel);
