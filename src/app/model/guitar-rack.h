/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The remembered guitars, and the one that is being played. For the main loop: they are read and
 * written in the background.
 *
 * Choosing a guitar puts its tuning and frets into the preferences, and it remembers any later
 * change to them. A tuning with another number of strings puts it down.
 *
 * Signals:
 *   "changed"                the guitars or the choice did
 *   "problem" (const char *) a guitar could not be saved or removed */
#pragma once

#include "music/guitar.h"

#include <glib-object.h>

#define RS_TYPE_GUITAR_RACK (rs_guitar_rack_get_type())
G_DECLARE_FINAL_TYPE(RsGuitarRack, rs_guitar_rack, RS, GUITAR_RACK, GObject)

/* (transfer none) The one shared object. It is empty until the guitars have been read. */
RsGuitarRack *rs_guitar_rack_get(void);

/* (transfer none) The RsGuitars. These and the chosen one last until the next change. */
const GPtrArray *rs_guitar_rack_list(RsGuitarRack *self);

/* NULL when none is chosen. */
const RsGuitar *rs_guitar_rack_get_chosen(RsGuitarRack *self);

/* The chosen guitar's strings; all zeros when none is chosen. */
RsStringSet rs_guitar_rack_get_strings(RsGuitarRack *self);

/* A name that is not there, such as "", chooses none. */
void rs_guitar_rack_choose(RsGuitarRack *self, const char *name);

/* Adds a copy of a guitar and chooses it; a name that is taken gets a number. NULL makes a new
 * guitar, tuned as the preferences say. */
void rs_guitar_rack_add(RsGuitarRack *self, const RsGuitar *guitar);

/* The rest act on the chosen guitar, and do nothing when there is none. */

/* False when the name is blank or another guitar's. */
bool rs_guitar_rack_rename(RsGuitarRack *self, const char *name);
void rs_guitar_rack_remove(RsGuitarRack *self);
void rs_guitar_rack_set_strings(RsGuitarRack *self, const RsStringSet *strings);
