/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The one table of the editor's actions, from which come its keys, its menu and its help. */
#pragma once

#include "app/editor/editor.h"

typedef enum {
  RS_TOPIC_HISTORY,
  RS_TOPIC_CLIPBOARD,
  RS_TOPIC_DOUBT,
  RS_TOPIC_PITCH,
  RS_TOPIC_TIMING,
  RS_TOPIC_TECHNIQUE,
  RS_TOPIC_HARMONY,
  RS_TOPIC_CARET,
  RS_TOPIC_COUNT,
} RsActionTopic;

typedef enum {
  RS_NEEDS_TAKE,
  RS_NEEDS_NOTES, /* selected */
  RS_NEEDS_ONE_NOTE,
  RS_NEEDS_RANGE,
  RS_NEEDS_DOUBTS,
  RS_NEEDS_COPY,
  RS_NEEDS_UNDO,
  RS_NEEDS_REDO,
  RS_NEEDS_COUNT,
} RsActionNeeds;

// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): in the order in which the table reads
typedef struct {
  RsActionTopic topic;
  const char *name;  /* after "edit." */
  const char *keys;  /* accelerators, between spaces; the first is the one shown */
  const char *label; /* pass through _() */
  RsActionNeeds needs;
  /* One of the three. */
  void (*run)(RsDocument *document);
  void (*run_with)(RsDocument *document, int argument);
  int argument;
  void (*run_in_editor)(RsEditor *editor);
} RsAction;

const RsAction *rs_editor_actions(size_t *count);

void rs_editor_copy(RsEditor *self);
void rs_editor_cut(RsEditor *self);
void rs_editor_paste(RsEditor *self);
void rs_editor_name_chord(RsEditor *self);

/* Besides the table it uses "edit.near-fret", which takes an integer. */
GMenu *rs_editor_create_menu(void);
