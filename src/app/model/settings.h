/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The user's preferences. The keys are described in
 * data/io.github.riffscribe.Riffscribe.gschema.xml. A stored value that makes no sense, such as a
 * mistyped tuning, reads as the default. */
#pragma once

#include "formats/formats.h"
#include "transcribe/transcriber.h"

#include <gio/gio.h>

/* A folder of the program's data: under data/ when it runs from the build folder, and otherwise
 * under share/ of the prefix that it is installed in. Free with g_free(). */
char *rs_find_data_folder(const char *in_build, const char *in_share);

/* The one shared object (transfer none). Main thread only. */
GSettings *rs_settings_get(void);

RsInstrument rs_settings_get_instrument(void);
void rs_settings_set_instrument(const RsInstrument *instrument);
RsNoteNames rs_settings_get_note_names(void);

/* A typed chord or tuning in letters, whichever names the user has chosen. Free with g_free(). */
char *rs_settings_read_note_names(const char *text);

RsHearingOptions rs_settings_get_hearing_options(void);
RsExportOptions rs_settings_get_export_options(void);

/* Whether a change to the key changes rs_settings_get_hearing_options(). */
bool rs_settings_key_affects_hearing(const char *key);
