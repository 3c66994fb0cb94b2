/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The library's operations for the main loop: each runs in the background, then calls back. */
#pragma once

#include "app/model/background.h"
#include "library/library.h"

/* What came of an operation. It lasts for the callback, which may steal any of it. */
typedef struct {
  RsEntry *entry;       /* the take as a list shows it, unless it is deleted or was not made */
  RsTakeFolder *folder; /* with `take`, if it was opened or made */
  RsTake *take;
  GPtrArray *entries; /* RsEntry, of a listing */
  RsImportReport report;
  GError *error;
} RsLibraryResult;

/* `owner` is a GObject, which is kept alive until then. */
typedef void (*RsLibraryFunc)(gpointer owner, RsLibraryResult *result);

/* Makes a folder to record `take` (transfer full) in. */
void rs_library_task_create(const char *library, RsTake *take, gpointer owner, RsLibraryFunc func);

/* Gives just the entry for a take that is unreadable, or that another running copy is making. */
void rs_library_task_open(const char *folder, gpointer owner, RsLibraryFunc func);

/* `track` is as in RsImportOptions. `job` must last until the callback. */
void rs_library_task_import(const char *library, const char *path, const RsInstrument *instrument,
                            int track, const RsJob *job, gpointer owner, RsLibraryFunc func);

/* As rs_library_copy(). `take` is (transfer full). */
void rs_library_task_copy(const char *library, RsTake *take, const RsSpan *spans, guint count,
                          gpointer owner, RsLibraryFunc func);

void rs_library_task_delete(const char *folder, gpointer owner, RsLibraryFunc func);
void rs_library_task_restore(const char *folder, gpointer owner, RsLibraryFunc func);
void rs_library_task_erase(const char *folder, gpointer owner, RsLibraryFunc func);
void rs_library_task_list_deleted(const char *library, gpointer owner, RsLibraryFunc func);
void rs_library_task_purge(const char *library);
