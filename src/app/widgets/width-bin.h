/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Lets its child have several layouts. It asks for the same widths whichever is in use, and its
 * boolean properties "narrow" and "spacious" say which one fits. */
#pragma once

#include <adwaita.h>

#define RS_TYPE_WIDTH_BIN (rs_width_bin_get_type())
G_DECLARE_FINAL_TYPE(RsWidthBin, rs_width_bin, RS, WIDTH_BIN, AdwBin)
