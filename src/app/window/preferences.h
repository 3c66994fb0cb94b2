/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The preferences window. Every change takes effect at once. */
#pragma once

#include "app/recording/studio.h"

#include <adwaita.h>

#define RS_TYPE_PREFERENCES (rs_preferences_get_type())
G_DECLARE_FINAL_TYPE(RsPreferences, rs_preferences, RS, PREFERENCES, AdwPreferencesWindow)

void rs_preferences_show(GtkWindow *parent, RsStudio *studio);
