/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds which channels of a recording carry the playing, and mixes them so that none cancels. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#define RS_MAX_CHANNELS 64

typedef struct RsChannelMix RsChannelMix;

RsChannelMix *rs_channel_mix_new(int channels);
void rs_channel_mix_free(RsChannelMix *self);

/* Takes interleaved stretches from anywhere in the recording. */
void rs_channel_mix_survey(RsChannelMix *self, const float *frames, size_t count);

/* Channels count from 0 here. */
int rs_channel_mix_loudest(const RsChannelMix *self);

/* Whether the channel has next to nothing while another has sound. */
bool rs_channel_mix_is_unused(const RsChannelMix *self, int channel);

/* Gives each channel's gain in the mix. */
void rs_channel_mix_get_gains(const RsChannelMix *self, float *gains);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsChannelMix, rs_channel_mix_free)
