/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The remembered guitars: a file for each in $XDG_DATA_HOME/riffscribe/guitars, shared by the
 * window and the command line. Names that differ only in case are the same. Every call blocks. */
#pragma once

#include "music/guitar.h"

bool rs_guitar_names_equal(const char *a, const char *b);

/* (transfer full) The RsGuitars in order of name. Files that cannot be read are left out. */
GPtrArray *rs_guitar_store_list(void);

/* Replaces any guitar of the same name. */
bool rs_guitar_store_save(const RsGuitar *guitar, GError **error);

/* Succeeds when there is no such guitar. */
bool rs_guitar_store_remove(const char *name, GError **error);

/* (transfer full) The guitar in the file at that path, or else the remembered one of that name. */
RsGuitar *rs_guitar_open(const char *path_or_name, GError **error);
