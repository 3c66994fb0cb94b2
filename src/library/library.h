/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The user's takes: a folder each, holding take.json beside audio.wav. Everything here touches the
 * disk, and any of it may be called from any thread or from two running programs. */
#pragma once

#include "dsp/job.h"
#include "formats/take/take-file.h"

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
  double duration_seconds;
  bool starred;
  RsEntryState state;
  int preview_count;
  RsPreviewNote preview[RS_PREVIEW_NOTES];
} RsEntry;

/* An open take folder. */
typedef struct RsTakeFolder RsTakeFolder;

/* Under the XDG data folder. Free with g_free(). */
char *rs_library_default_path(void);

/* RsEntry, newest first. A library that does not exist yet is empty. */
GPtrArray *rs_library_list(const char *library, GError **error);

RsEntry *rs_entry_read(const char *folder);
void rs_entry_free(RsEntry *self);

/* Makes a new folder and saves the take in it. Sets the take's time of creation, a title if it has
 * none and, if `with_audio`, the path where its WAV is to be written. The folder is listed as in
 * use until it is saved as transcribed or freed, or the program dies. */
RsTakeFolder *rs_library_create(const char *library, RsTake *take, bool with_audio, GError **error);

/* Makes a take of any file that we read: audio is copied in as a mono WAV and is left to be
 * analysed. Leaves nothing behind on failure. `warning` is as for rs_audio_analyse(). */
RsTakeFolder *rs_library_import(const char *library, const char *path,
                                const RsInstrument *instrument, const RsJob *job, RsTake **take,
                                char **warning, GError **error);

/* Deleting hides a folder until it is restored, or purged a month later. */
bool rs_library_delete(const char *folder, GError **error);
bool rs_library_restore(const char *folder, GError **error);
void rs_library_purge(const char *library);

/* Fails for a damaged or newer take, which therefore cannot be saved over. */
RsTakeFolder *rs_take_folder_open(const char *folder, RsTake **take, GError **error);
void rs_take_folder_free(RsTakeFolder *self);
const char *rs_take_folder_get_path(const RsTakeFolder *self);

/* Atomic. If another running copy saved this take meanwhile, its version is first set aside as a
 * take of its own, so that neither's work is lost. */
bool rs_take_folder_save(RsTakeFolder *self, const RsTake *take, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsEntry, rs_entry_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsTakeFolder, rs_take_folder_free)
