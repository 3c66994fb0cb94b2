/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/model/chord-outlook.h"

#include <math.h>

RsChordOutlook rs_chord_outlook_at(const RsTake *take, double seconds) {
  const RsChordSpan *spans = (const RsChordSpan *)take->chords->data;
  guint next = take->chords->len;
  while (next > 0 && spans[next - 1].start_seconds > seconds)
    next--;

  RsChordOutlook outlook = {.change_seconds = INFINITY};
  if (next > 0 && seconds < spans[next - 1].end_seconds)
    outlook.now = spans[next - 1].chord;
  for (guint i = next; i > 0 && rs_chord_equal(spans[i - 1].chord, outlook.now); i--)
    outlook.since_seconds = spans[i - 1].start_seconds;
  while (next < take->chords->len && rs_chord_equal(spans[next].chord, outlook.now))
    next++;
  if (next < take->chords->len) {
    outlook.next = spans[next].chord;
    outlook.change_seconds = spans[next].start_seconds;
  }
  return outlook;
}
