/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A take of the library that is in memory. It saves every change by itself, and analyses its audio
 * on request, whether or not it is the one on show.
 *
 * Signals:
 *   "changed"                 it began or finished saving or analysing
 *   "problem" (const char *)  the analysis failed, or read only a part of the audio */
#pragma once

#include "app/model/document.h"
#include "app/model/take-list.h"

#define RS_TYPE_OPEN_TAKE (rs_open_take_get_type())
G_DECLARE_FINAL_TYPE(RsOpenTake, rs_open_take, RS, OPEN_TAKE, GObject)

/* `folder` and `take` are (transfer full). Its item in `list` is kept up to date. */
RsOpenTake *rs_open_take_new(RsTakeList *list, RsTakeFolder *folder, RsTake *take);
const char *rs_open_take_get_folder(RsOpenTake *self);

/* The document that holds the take now. */
RsDocument *rs_open_take_get_document(RsOpenTake *self);

/* Moves the take, with its steps to undo, into the document that the views show, or for NULL out
 * of it again. */
void rs_open_take_move_to(RsOpenTake *self, RsDocument *document);

/* Saves without the usual pause. */
void rs_open_take_save(RsOpenTake *self);

/* Why the last save failed, until one of the repeated attempts works; otherwise NULL. */
const char *rs_open_take_get_save_problem(RsOpenTake *self);

/* Hears the whole of the audio afresh. Edits stay, including those made meanwhile. */
void rs_open_take_analyse(RsOpenTake *self);
void rs_open_take_cancel_analysis(RsOpenTake *self);

/* `fraction` may be NULL. */
bool rs_open_take_is_analysing(RsOpenTake *self, double *fraction);

/* Keep it in the workspace from one to the other, as for a dialog that is to change it. */
void rs_open_take_hold(RsOpenTake *self);
void rs_open_take_release(RsOpenTake *self);

/* Whether it can be let go: all is saved, no work is left, and it has nothing to undo or redo. */
bool rs_open_take_is_settled(RsOpenTake *self);

/* Before the folder is deleted: saves what is left, and then leaves the folder and the list alone
 * until it is resumed. Resuming a take that was not abandoned does nothing. */
void rs_open_take_abandon(RsOpenTake *self);
void rs_open_take_resume(RsOpenTake *self);
