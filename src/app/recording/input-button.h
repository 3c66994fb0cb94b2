/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Shows whether the input is listened to and how loud it is, and opens the menu of devices and
 * channels. The menu uses the window's actions for those settings. It also offers the other
 * channels that were kept with the take on show. */
#pragma once

#include "app/model/document.h"
#include "app/recording/studio.h"

#include <adwaita.h>

#define RS_TYPE_INPUT_BUTTON (rs_input_button_get_type())
G_DECLARE_FINAL_TYPE(RsInputButton, rs_input_button, RS, INPUT_BUTTON, AdwBin)

/* Call each once. */
void rs_input_button_set_studio(RsInputButton *self, RsStudio *studio);
void rs_input_button_set_document(RsInputButton *self, RsDocument *document);
