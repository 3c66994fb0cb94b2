/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What is drawn of an event's value. Free playing has black heads, and no stems, flags or dots. */
#pragma once

#include "notation/score/score.h"

static inline int rs_event_head_value(const RsScoreEvent *event) {
  return event->played_ms ? 4 : event->value;
}

static inline bool rs_event_has_stem(const RsScoreEvent *event) {
  return !event->played_ms && event->value > 1;
}

static inline bool rs_event_has_flag(const RsScoreEvent *event) {
  return !event->played_ms && event->beam == RS_GROUP_NONE && event->value >= 8;
}

static inline bool rs_event_shows_dot(const RsScoreEvent *event) {
  return !event->played_ms && event->dots;
}
