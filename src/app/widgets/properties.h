/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The kinds of property that many views have. All can be read and written. */
#pragma once

#include <glib-object.h>

/* "document": the RsDocument on show, or NULL. */
void rs_install_document_property(GObjectClass *class, guint id);

/* A boolean that is false at first. */
void rs_install_flag_property(GObjectClass *class, guint id, const char *name);
