/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Floats over the page, large enough for a player who sits across the room: the count-in, and the
 * star that answers Mark. It takes no clicks. */
#pragma once

#include "audio/output/metronome.h"

#include <adwaita.h>

#define RS_TYPE_BIG_SIGN (rs_big_sign_get_type())
G_DECLARE_FINAL_TYPE(RsBigSign, rs_big_sign, RS, BIG_SIGN, AdwBin)

/* Counts with the metronome until its count-in is over or it stops. */
void rs_big_sign_count_in(RsBigSign *self, RsMetronome *metronome);

/* For any other count-in: shows the number of a beat until it is given another, or 0 for none. */
void rs_big_sign_show_count(RsBigSign *self, int count);

/* Shows a character or two for a moment. */
void rs_big_sign_flash(RsBigSign *self, const char *text);
