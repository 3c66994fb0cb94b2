/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The input's level, as a row of lamps on a decibel scale. */
#pragma once

#include "audio/input/levels.h"

#include <gtk/gtk.h>

#define RS_TYPE_LEVEL_METER (rs_level_meter_get_type())
G_DECLARE_FINAL_TYPE(RsLevelMeter, rs_level_meter, RS, LEVEL_METER, GtkWidget)

/* Redraws only when a lamp changes. */
void rs_level_meter_set_levels(RsLevelMeter *self, const RsLevels *levels);
