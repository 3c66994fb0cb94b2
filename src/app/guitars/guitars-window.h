/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The window in which guitars are named, chosen and given their lesson. */
#pragma once

#include "app/recording/studio.h"

#include <adwaita.h>

#define RS_TYPE_GUITARS_WINDOW (rs_guitars_window_get_type())
G_DECLARE_FINAL_TYPE(RsGuitarsWindow, rs_guitars_window, RS, GUITARS_WINDOW, AdwWindow)

/* A modal window, which goes with its parent. It holds the studio's input open during a lesson. */
RsGuitarsWindow *rs_guitars_window_new(GtkWindow *parent, RsStudio *studio);

/* Begins the chosen guitar's lesson, or a new guitar's if none is chosen. */
void rs_guitars_window_teach(RsGuitarsWindow *self);
