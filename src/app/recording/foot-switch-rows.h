/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The preferences' rows that teach the foot switch. */
#pragma once

#include "app/recording/foot-switch.h"

#include <adwaita.h>

/* Adds a row for each command. Teaching is cancelled when they go out of sight. */
void rs_foot_switch_add_rows(RsFootSwitch *foot_switch, AdwPreferencesGroup *group);
