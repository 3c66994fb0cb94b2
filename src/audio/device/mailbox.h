/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Carries items from any thread to the main context of the thread that made it, in order. The
 * context sleeps while the mailbox is empty. */
#pragma once

#include <glib.h>

typedef struct RsMailbox RsMailbox;

/* `deliver` gets each item and `user_data`, and may free the mailbox. The item is freed after. */
RsMailbox *rs_mailbox_new(GFunc deliver, void *user_data, GDestroyNotify free_item);

/* Drops what was not delivered. No thread may still be posting. */
void rs_mailbox_free(RsMailbox *self);

/* `item` is (transfer full). */
void rs_mailbox_post(RsMailbox *self, void *item);
