/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/sheet/repeats.h"

#include "formats/sheet/sections.h"

#define PLACES (RS_SIGN_DOUBLE_CODA + 1) /* indexed by sign */
#define NOWHERE (-1)
#define MAX_PASS 32

typedef struct {
  guint32 endings;
  bool last_ending;
  unsigned unused_signs;
} Bar;

typedef struct {
  const RsSheet *sheet;
  Bar *bars;
  int places[PLACES];
  int start; /* of the passage that is being repeated */
  int pass;  /* from 1 */
  bool repeated_from_ending;
  bool jumped;
} Player;

/* Guitar Pro marks only the first bar of an ending, which lasts until its repeat sign. */
static void spread_endings(Player *self, int count) {
  int marked = NOWHERE;
  for (int i = 0; i < count; i++) {
    const RsSheetBar *bar = rs_sheet_bar(self->sheet, i);
    self->bars[i].endings = bar->endings;
    marked = bar->endings ? i : bar->repeat_start ? NOWHERE : marked;
    if (bar->repeat_plays == 0)
      continue;
    for (int j = marked + 1; marked != NOWHERE && j <= i && i + 1 < count && bar[1].endings; j++)
      self->bars[j].endings = self->bars[marked].endings;
    marked = NOWHERE;
  }
}

static void survey(Player *self, int count) {
  guint32 later = 0; /* the passes of the endings from here to the last of their row */
  spread_endings(self, count);
  for (int sign = 0; sign < PLACES; sign++)
    self->places[sign] = NOWHERE;
  for (int i = count - 1; i >= 0; i--) {
    Bar *bar = &self->bars[i];
    later = bar->endings ? later | bar->endings : 0;
    bar->last_ending = bar->endings > (later & ~bar->endings);
    bar->unused_signs = rs_sheet_bar(self->sheet, i)->signs;
    for (int sign = 1; sign < PLACES; sign <<= 1)
      if (bar->unused_signs & sign)
        self->places[sign] = i;
  }
}

static void start_passage(Player *self, int bar) {
  self->start = bar;
  self->pass = 1;
  self->repeated_from_ending = false;
}

static bool is_played(Player *self, int index) {
  const Bar *bar = &self->bars[index];
  bool left_endings = self->repeated_from_ending && !bar->endings && index > 0 && bar[-1].endings;
  if (index != self->start && (left_endings || rs_sheet_bar(self->sheet, index)->repeat_start))
    start_passage(self, index);
  if (!bar->endings)
    return true;
  return self->jumped ? bar->last_ending
                      : self->pass <= MAX_PASS && bar->endings >> (self->pass - 1) & 1;
}

/* Each instruction is followed once. Returns the bar that it leads to, or NOWHERE. */
static int follow_signs(Player *self, Bar *bar) {
  const struct {
    RsSheetSign sign;
    int target;
    bool goes_back;
  } jumps[] = {
      {RS_SIGN_TO_CODA, self->places[RS_SIGN_CODA], false},
      {RS_SIGN_TO_DOUBLE_CODA, self->places[RS_SIGN_DOUBLE_CODA], false},
      {RS_SIGN_DA_CAPO, 0, true},
      {RS_SIGN_DAL_SEGNO, self->places[RS_SIGN_SEGNO], true},
      {RS_SIGN_DAL_DOUBLE_SEGNO, self->places[RS_SIGN_DOUBLE_SEGNO], true},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(jumps); i++) {
    if (!(bar->unused_signs & jumps[i].sign) || jumps[i].target == NOWHERE ||
        !(jumps[i].goes_back || self->jumped))
      continue;
    bar->unused_signs &= ~jumps[i].sign;
    self->jumped = jumps[i].goes_back;
    start_passage(self, jumps[i].target);
    return jumps[i].target;
  }
  return NOWHERE;
}

static int bar_after(Player *self, int index) {
  Bar *bar = &self->bars[index];
  int plays = self->jumped ? 0 : rs_sheet_bar(self->sheet, index)->repeat_plays;
  if (plays > 0 && (bar->endings || self->pass < plays)) {
    self->repeated_from_ending |= bar->endings != 0;
    self->pass++;
    return self->start;
  }
  if (plays > 0)
    start_passage(self, index + 1);
  if (self->jumped && bar->unused_signs & RS_SIGN_FINE)
    return G_MAXINT;
  int target = follow_signs(self, bar);
  return target == NOWHERE ? index + 1 : target;
}

GArray *rs_sheet_play_order(const RsSheet *sheet) {
  int count = (int)sheet->bars->len;
  g_autofree Bar *bars = g_new0(Bar, count);
  g_autoptr(GArray) order = g_array_new(FALSE, FALSE, sizeof(int));
  Player self = {sheet, bars, .pass = 1};
  survey(&self, count);
  for (int bar = 0, steps = 0; bar < count; steps++) {
    if (steps == RS_MAX_PLAYED_BARS)
      return NULL;
    bool played = is_played(&self, bar);
    if (played)
      g_array_append_val(order, bar);
    bar = played ? bar_after(&self, bar) : bar + 1;
  }
  return g_steal_pointer(&order);
}
