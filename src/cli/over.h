/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The backing that --over names. Each call prints why when it fails. */
#pragma once

#include "audio/output/looper.h"
#include "cli/command.h"

/* For recording over an audio file, a take or its folder, or a file of notes. Audio is transcribed
 * first, for its bars, key and chords. */
RsLooper *rs_command_make_looper(const RsCommand *self, RsMixer *mixer, int count_in_bars);

/* For a recording that was made elsewhere: all of an audio file, looped from the recording's start.
 * Its sound is a temporary file, so free it with rs_command_discard_backing(). */
RsBacking *rs_command_load_backing(const RsCommand *self, const RsJob *job);
void rs_command_discard_backing(RsBacking *backing);
