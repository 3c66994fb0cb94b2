/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The inside of a take's folder, for the library's own files. */
#pragma once

#include "library/library.h"

#define RS_TAKE_FILE_NAME "take.json"
#define RS_AUDIO_FILE_NAME "audio.wav"
#define RS_BACKING_FILE_NAME "backing.wav"
#define RS_DELETED_FILE_NAME "deleted"

/* Makes an empty folder, marked as in use. It is not listed until it holds a take or audio. */
RsTakeFolder *rs_take_folder_new(const char *library, GError **error);

/* The first save of a new folder, which dates and names the take. */
bool rs_take_folder_save_new(RsTakeFolder *self, RsTake *take, GError **error);

/* Gives the folder a file with the contents of `source`. */
bool rs_take_folder_share(RsTakeFolder *self, const char *name, const char *source, GError **error);

bool rs_take_folder_is_in_use(const char *folder);

/* While the lock is held, no folder is made and no take file is replaced. */
int rs_library_lock(const char *library);
void rs_library_unlock(int lock);

/* The take of a folder that has a recording but lost its take file, or NULL for any other. */
RsTake *rs_take_folder_salvage(const char *folder);

/* Whether the take was begun by a program that died before it had any audio or notes. */
bool rs_entry_is_empty(const RsEntry *self);

/* Removes the folder and the files in it. */
bool rs_take_folder_erase(const char *folder, GError **error);

/* When the file was last changed, or 0 when the folder has none. */
gint64 rs_take_folder_changed_at(const char *folder, const char *name);
