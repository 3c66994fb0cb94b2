/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Rows that set a tuning, capo and number of frets. Emits "changed" when the user changes one. */
#pragma once

#include "music/instrument.h"

#include <adwaita.h>

#define RS_TYPE_INSTRUMENT_GROUP (rs_instrument_group_get_type())
G_DECLARE_FINAL_TYPE(RsInstrumentGroup, rs_instrument_group, RS, INSTRUMENT_GROUP,
                     AdwPreferencesGroup)

void rs_instrument_group_set(RsInstrumentGroup *self, const RsInstrument *instrument);

/* NULL while the rows make no sense, which the group explains. */
const RsInstrument *rs_instrument_group_get(RsInstrumentGroup *self);
