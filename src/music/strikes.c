/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/strikes.h"

#include <math.h>

/* No hand plays two notes of a line this close. */
#define TOGETHER_SECONDS 0.025
/* A slow strum takes this long from string to string, and in all. Unlike a fast run, it rings. */
#define STRUM_GAP_SECONDS 0.055
#define STRUM_SECONDS 0.2
#define STRUM_OVERLAP_SECONDS 0.04

static bool joins(const RsTake *take, const RsStrike *strike, const RsNote *note) {
  const RsNote *first = rs_take_note(take, strike->first_note);
  const RsNote *last = first + strike->note_count - 1;
  double gap = note->onset_seconds - last->onset_seconds;
  if (gap > STRUM_GAP_SECONDS || note->onset_seconds - first->onset_seconds > STRUM_SECONDS ||
      strike->note_count == RS_MAX_STRIKE_NOTES || (strike->strings & (1U << note->string)))
    return false;
  for (const RsNote *other = first; other <= last; other++)
    if (other->pitch == note->pitch && other->string == note->string)
      return false;
  return gap <= TOGETHER_SECONDS ||
         strike->offset_seconds > note->onset_seconds + STRUM_OVERLAP_SECONDS;
}

GArray *rs_strikes_find(const RsTake *take, guint first_note) {
  GArray *strikes = g_array_new(FALSE, FALSE, sizeof(RsStrike));
  g_array_set_size(strikes, take->notes->len - first_note);
  guint count = 0;
  RsStrike *strike = NULL;
  for (guint i = first_note; i < take->notes->len; i++) {
    const RsNote *note = rs_take_note(take, i);
    if (!strike || !joins(take, strike, note)) {
      strike = &g_array_index(strikes, RsStrike, count++);
      *strike = (RsStrike){.first_note = i, .offset_seconds = note->offset_seconds};
    }
    strike->note_count++;
    strike->seconds += (note->onset_seconds - strike->seconds) / strike->note_count;
    strike->offset_seconds = MAX(strike->offset_seconds, note->offset_seconds);
    if (note->string > 0)
      strike->strings |= 1U << note->string;
  }
  return g_array_set_size(strikes, count);
}
