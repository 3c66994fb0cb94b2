/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/engrave/system.h"

RsSystem *rs_system_new(const RsEngraver *engraver, int first_event, int end_event) {
  RsSystem *self = g_new0(RsSystem, 1);
  self->engraver = engraver;
  self->first_event = first_event;
  self->count = end_event - first_event;
  self->columns = g_new0(RsColumn, self->count);
  self->x = g_new0(double, self->count);
  self->end_x = g_new0(double, self->count);
  return self;
}

void rs_system_free(RsSystem *self) {
  rs_drawing_free(self->drawing);
  g_free(self->columns);
  g_free(self->x);
  g_free(self->end_x);
  g_free(self);
}

void rs_system_draw_staff_lines(RsSystem *self) {
  for (int line = 0; line <= RS_STAFF_HEIGHT; line++)
    rs_drawing_horizontal(self->drawing, RS_ROLE_STAFF_LINE, 0, self->right, line,
                          RS_STAFF_LINE_THICKNESS);
}
