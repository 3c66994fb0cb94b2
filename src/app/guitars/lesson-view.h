/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Leads the player through a guitar's lesson, one note at a time, on a picture of the neck.
 *
 * Signals:
 *   "finished"  the last note was heard or skipped */
#pragma once

#include "music/guitar.h"
#include "transcribe/transcriber.h"

#include <adwaita.h>

#define RS_TYPE_LESSON_VIEW (rs_lesson_view_get_type())
G_DECLARE_FINAL_TYPE(RsLessonView, rs_lesson_view, RS, LESSON_VIEW, AdwBin)

void rs_lesson_view_start(RsLessonView *self, const RsInstrument *instrument);

/* Call it before the view is put away. */
void rs_lesson_view_stop(RsLessonView *self);

/* Takes each of the live transcriber's events. */
void rs_lesson_view_hear(RsLessonView *self, const RsEvent *event);

/* Shows why nothing can be heard. NULL takes the message away. */
void rs_lesson_view_set_problem(RsLessonView *self, const char *message);

/* What the notes so far teach. */
RsStringSet rs_lesson_view_get_result(RsLessonView *self);
