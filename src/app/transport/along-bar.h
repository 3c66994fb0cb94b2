/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Stands in for the playback bar while a take is recorded over a backing. It shows the pass and the
 * bar, the chord, the next one and how near that is, and has the backing's volume. Fits any width
 * from 360 pixels.
 *
 * Property: "document" (RsDocument). */
#pragma once

#include <adwaita.h>

#define RS_TYPE_ALONG_BAR (rs_along_bar_get_type())
G_DECLARE_FINAL_TYPE(RsAlongBar, rs_along_bar, RS, ALONG_BAR, AdwBin)
