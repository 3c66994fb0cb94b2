/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The user's takes: a folder each, holding take.json beside audio.wav. Everything here touches the
 * disk, and any of it may be called from any thread or from two running programs. */
#pragma once

#include "formats/audio/recording.h"
#include "formats/import.h"
#include "formats/take/take-file.h"

#define RS_KEEP_DELETED_DAYS 30

typedef enum {
  RS_ENTRY_READY,
  RS_ENTRY_IN_USE,     /* being recorded or imported, here or by another running copy */
  RS_ENTRY_UNFINISHED, /* its audio was never analysed to the end: offer to transcribe it */
  RS_ENTRY_UNREADABLE, /* damaged, or from a newer version: see `problem` */
} RsEntryState;

/* What a list shows of a take. */
typedef struct {
  char *folder;
  char *title;
  char *problem;
  gint64 created;
  gint64 deleted; /* Unix time, or 0 */
  double duration_seconds;
  bool starred;
  RsEntryState state;
  GArray *ideas; /* RsIdeaOutline; NULL for a take that is unreadable or has no notes */
  int preview_count;
  RsPreviewNote preview[RS_PREVIEW_NOTES];
} RsEntry;

/* An open take folder. */
typedef struct RsTakeFolder RsTakeFolder;

/* Under the XDG data folder. Free with g_free(). */
char *rs_library_default_path(void);

/* RsEntry, newest first. A library that does not exist yet is empty. */
GPtrArray *rs_library_list(const char *library, GError **error);

/* The same for the takes that can be restored, the last deleted first. */
GPtrArray *rs_library_list_deleted(const char *library, GError **error);

RsEntry *rs_entry_read(const char *folder);
void rs_entry_free(RsEntry *self);

/* Makes a new folder and saves the take in it. Sets the take's time of creation, a title if it has
 * none and, if `with_audio`, the paths where its WAV and its backing's are to be written. A title
 * that another take has gets a number: "Riff (2)". The folder is listed as in use until it is saved
 * as transcribed or freed, or the program dies. */
RsTakeFolder *rs_library_create(const char *library, RsTake *take, bool with_audio, GError **error);

/* Makes a take of any file that we read: audio is copied in as a mono WAV and is left to be
 * analysed. Leaves nothing behind on failure. `report` is as for rs_import_file(), but not NULL. */
RsTakeFolder *rs_library_import(const char *library, const char *path,
                                const RsImportOptions *options, const RsJob *job, RsTake **take,
                                RsImportReport *report, GError **error);

/* As rs_library_create(), and gives the take its own copy of the audio that it points to: of these
 * spans end to end, or of all of it for a `count` of 0. A backing is copied whole. */
RsTakeFolder *rs_library_copy(const char *library, RsTake *take, const RsSpan *spans, guint count,
                              GError **error);

/* Deleting hides a folder until it is restored or erased. Only a deleted take can be erased. */
bool rs_library_delete(const char *folder, GError **error);
bool rs_library_restore(const char *folder, GError **error);
bool rs_library_erase(const char *folder, GError **error);

/* Erases the takes that were deleted long ago, and what a killed program left half written. */
void rs_library_purge(const char *library);

/* Fails for a damaged or newer take, which therefore cannot be saved over. */
RsTakeFolder *rs_take_folder_open(const char *folder, RsTake **take, GError **error);
void rs_take_folder_free(RsTakeFolder *self);
const char *rs_take_folder_get_path(const RsTakeFolder *self);

/* Ends its being listed as in use, for a take whose analysis was given up. */
void rs_take_folder_release(RsTakeFolder *self);

/* Atomic. If another running copy saved this take meanwhile, its version is first set aside as a
 * take of its own, so that neither's work is lost. */
bool rs_take_folder_save(RsTakeFolder *self, const RsTake *take, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsEntry, rs_entry_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsTakeFolder, rs_take_folder_free)
