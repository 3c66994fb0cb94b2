/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A take's recording and its backing as they are listened to: one channel, on the take's clock,
 * read at any place. Reading on from the last place is quickest. Everything here touches the disk.
 */
#pragma once

#include "music/backing.h"

typedef struct RsMixdown RsMixdown;

/* Silence at this rate, until something is added. */
RsMixdown *rs_mixdown_new(double sample_rate);
void rs_mixdown_free(RsMixdown *self);

/* Comes first, and brings its own rate. A quiet recording is brought up to the level of the
 * synthesiser's notes. */
bool rs_mixdown_add_recording(RsMixdown *self, const RsTake *take, GError **error);

/* At the backing's level. */
bool rs_mixdown_add_backing(RsMixdown *self, const RsBacking *backing, GError **error);

double rs_mixdown_get_rate(const RsMixdown *self);

/* Of the recording, in frames. */
gint64 rs_mixdown_get_length(const RsMixdown *self);

/* The sum may pass full scale. */
void rs_mixdown_read(RsMixdown *self, gint64 first, size_t count, float *samples);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsMixdown, rs_mixdown_free)
