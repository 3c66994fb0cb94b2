/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Makes message dialogs that work alike in every version of libadwaita. */
#pragma once

#include <adwaita.h>

/* As adw_message_dialog_new(). */
AdwMessageDialog *rs_message_dialog_new(GtkWindow *parent, const char *heading, const char *body);
