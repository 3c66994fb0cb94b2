/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/midi/pedals.h"

enum { NOTE_ON = 0x90, CONTROL_CHANGE = 0xb0, PROGRAM_CHANGE = 0xc0 };
/* Many switches send these two before each program change. */
enum { BANK_SELECT = 0, BANK_SELECT_FINE = 32 };
#define SWITCH_ON 64

static int kind_of(RsMidiMessage message) {
  return message.bytes[0] & 0xf0;
}

static bool is_on(RsMidiMessage message) {
  return message.bytes[2] >= SWITCH_ON;
}

static char *format(const char *kind, RsMidiMessage message) {
  return g_strdup_printf("%s %d %d", kind, (message.bytes[0] & 0x0f) + 1, message.bytes[1]);
}

char *rs_pedal_describe(RsMidiMessage message) {
  switch (kind_of(message)) {
  case NOTE_ON:
    return message.bytes[2] > 0 ? format("note", message) : NULL;
  case PROGRAM_CHANGE:
    return format("program", message);
  case CONTROL_CHANGE:
    if (message.bytes[1] == BANK_SELECT || message.bytes[1] == BANK_SELECT_FINE)
      return NULL;
    return format("toggle", message);
  default:
    return NULL;
  }
}

char *rs_pedal_refine(RsMidiMessage press, RsMidiMessage next) {
  bool released = kind_of(press) == CONTROL_CHANGE && next.bytes[0] == press.bytes[0] &&
                  next.bytes[1] == press.bytes[1] && is_on(next) != is_on(press);
  return released ? format("control", press) : NULL;
}

bool rs_pedal_is_pressed(const char *pedal, RsMidiMessage message) {
  g_autofree char *pressed = rs_pedal_describe(message);
  return pressed && rs_pedal_equal(pedal, pressed) &&
         (is_on(message) || !g_str_has_prefix(pedal, "control "));
}

static const char *after_controller_kind(const char *pedal) {
  bool controller = g_str_has_prefix(pedal, "control ") || g_str_has_prefix(pedal, "toggle ");
  return controller ? strchr(pedal, ' ') : pedal;
}

bool rs_pedal_equal(const char *a, const char *b) {
  return g_str_equal(after_controller_kind(a), after_controller_kind(b));
}
