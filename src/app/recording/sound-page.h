/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The preferences' page for the input, the output and the foot switch. It needs the "settings."
 * actions of its window. */
#pragma once

#include "app/recording/studio.h"

#include <adwaita.h>

#define RS_TYPE_SOUND_PAGE (rs_sound_page_get_type())
G_DECLARE_FINAL_TYPE(RsSoundPage, rs_sound_page, RS, SOUND_PAGE, AdwPreferencesPage)

AdwPreferencesPage *rs_sound_page_new(RsStudio *studio);
