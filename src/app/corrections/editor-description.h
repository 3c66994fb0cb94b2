/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The selection in words, for the eye and for screen readers. Free the results with g_free(). */
#pragma once

#include "app/model/document.h"

/* "F♯3, string 4, fret 4, bar 2, doubtful". Empty when nothing is selected. */
char *rs_describe_selection(RsDocument *document, RsNoteNames names);

/* "1:05.3" or "1:02:05", with up to three decimals. */
char *rs_describe_time(double seconds, int decimals);
