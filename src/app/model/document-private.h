/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Shared by the document's files. */
#pragma once

#include "app/model/document.h"

/* What is known of a step of the history, beside its changes. */
typedef struct {
  RsSelection place;
  gint64 time; /* monotonic */
} RsEditRecord;

struct _RsDocument {
  GObject parent_instance;
  RsTake *take;
  RsTake *before; /* during an edit */
  RsScore *score; /* NULL until needed */
  RsHistory *history;
  GArray *edits; /* RsEditRecord, for each step of the history */
  RsSelection selection;
  double anchor_seconds; /* where the selection began */
  GHashTable *selected;  /* note ids */
  GHashTable *ringing;   /* ids of live notes */
  double cursor_seconds;
  double loop_start_seconds;
  double loop_end_seconds;
  bool recording;
  bool playing;
};

void rs_document_emit_selection_changed(RsDocument *self);

/* After the take has changed by these RsChange flags. `place` is where to leave the selection, or
 * NULL to let it follow its notes. */
void rs_document_announce(RsDocument *self, unsigned change, const RsSelection *place);

/* Makes the selection true of the take as it now is, without a signal. */
void rs_document_refresh_selection(RsDocument *self);

/* The same, starting from an earlier selection. */
void rs_document_restore_selection(RsDocument *self, const RsSelection *earlier);
