/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The titles of new takes. */
#pragma once

#include "music/take.h"

/* The part of a new folder's name that says as much as a default title does, in the codes of
 * g_date_time_format(). */
#define RS_MINUTE_IN_FOLDER_NAME "-%m-%d-%H%M"

/* Names an untitled take after the time, and numbers a title that another take has, deleted or
 * not. The library must stay locked until the take is saved. */
void rs_library_name_take(const char *library, RsTake *take, GDateTime *made);
