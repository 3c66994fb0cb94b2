/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The order in which a sheet's bars are played: repeats, numbered endings, da capo and dal segno.
 */
#pragma once

#include "formats/sheet/sheet.h"

/* The indices of the bars, as ints, or NULL when they pass RS_MAX_PLAYED_BARS. After a da capo or
 * dal segno, repeats are not taken. (transfer full) */
GArray *rs_sheet_play_order(const RsSheet *sheet);
