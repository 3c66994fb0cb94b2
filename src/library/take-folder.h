/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The inside of a take's folder, for the library's own files. */
#pragma once

#include "library/library.h"

#define RS_TAKE_FILE_NAME "take.json"
#define RS_AUDIO_FILE_NAME "audio.wav"
#define RS_DELETED_FILE_NAME "deleted"

/* Makes an empty folder, marked as in use. */
RsTakeFolder *rs_take_folder_new(const char *library, GError **error);

bool rs_take_folder_is_in_use(const char *folder);

/* The take of a folder that has a recording but lost its take file, or NULL for any other. */
RsTake *rs_take_folder_salvage(const char *folder);

/* Removes the folder and the files in it. */
void rs_take_folder_erase(const char *folder);
