/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Fingers labelled performances from their true pitches: fingering-measure MODE NOTES.csv...
 *
 * Prints, for each file, its number of notes and a count that depends on the mode:
 *   whole, live  notes on the right string
 *   follow       corrections, each of the first wrong note, until all is right
 *   near         the same, but a wrong phrase is first sent near the fret where it was played */
#include "formats/csv/csv.h"
#include "transcribe/fingering/fingering-live.h"

#include <stdio.h>

/* A note's end is reported about this much later than an onset at the same time. */
#define END_DELAY_SECONDS 0.03
#define PHRASE_NOTES 32

static RsTake *read_labels(const char *path, GError **error) {
  g_autoptr(GMappedFile) file = g_mapped_file_new(path, FALSE, error);
  g_autoptr(GBytes) contents = file ? g_mapped_file_get_bytes(file) : NULL;
  g_auto(RsImportReport) report = rs_import_report_make();
  RsTake *take = contents ? rs_csv_read(contents, &(RsImportOptions){0}, &report, error) : NULL;
  for (guint i = take ? take->notes->len : 0; i-- > 0;) {
    const RsNote *note = rs_take_note(take, i);
    if (rs_instrument_fret_for(&take->instrument, note->string, note->pitch) < 0)
      g_array_remove_index(take->notes, i);
  }
  return take;
}

static void move_note(RsFingeringChange change, RsTimbre timbre, void *take) {
  rs_take_find_note(take, change.id)->string = change.string;
}

static void finger_live(RsTake *take) {
  g_autoptr(RsFingerer) fingerer = rs_fingerer_new(&take->instrument, NULL, NULL, move_note, take);
  for (guint i = 0; i < take->notes->len; i++) {
    RsNote *note = rs_take_note(take, i);
    for (guint j = i - MIN(i, 4 * RS_MAX_STRINGS); j < i; j++)
      if (rs_take_note(take, j)->offset_seconds + END_DELAY_SECONDS < note->onset_seconds)
        rs_fingerer_end_note(fingerer, rs_take_note(take, j));
    rs_fingerer_begin_note(fingerer, note);
  }
}

static bool is_right(const RsTake *take, const RsTake *truth, guint index) {
  return rs_take_note(take, index)->string == rs_take_note(truth, index)->string;
}

static guint first_wrong(const RsTake *take, const RsTake *truth) {
  guint index = 0;
  while (index < take->notes->len && is_right(take, truth, index))
    index++;
  return index;
}

/* Acts as a player would who sees that a run of notes, all played in one position, is mostly wrong.
 */
static bool send_near(RsTake *take, const RsTake *truth, guint first) {
  guint32 ids[PHRASE_NOTES];
  int low = RS_MAX_FRETS;
  int high = 0;
  guint count = 0;
  guint wrong = 0;
  for (guint i = first; i < take->notes->len && count < PHRASE_NOTES; i++) {
    int fret = rs_take_note(truth, i)->fret;
    if (MAX(high, fret) - MIN(low, fret) > 4 || rs_take_note(take, i)->edited)
      break;
    low = MIN(low, fret);
    high = MAX(high, fret);
    ids[count++] = rs_take_note(take, i)->id;
    wrong += !is_right(take, truth, i);
  }
  if (wrong < 3 || 2 * wrong < count)
    return false;
  rs_fingering_near_fret(take, ids, count, high - low == 4 ? low + 1 : low);
  return true;
}

static guint count_corrections(RsTake *take, const RsTake *truth, bool with_ranges) {
  guint corrections = 0;
  for (guint index; (index = first_wrong(take, truth)) < take->notes->len; corrections++) {
    if (with_ranges && send_near(take, truth, index))
      continue;
    rs_take_note(take, index)->string = rs_take_note(truth, index)->string;
    rs_take_note(take, index)->edited |= RS_EDITED_STRING;
    rs_fingering_follow(take, index);
  }
  return corrections;
}

static guint measure(const char *mode, const RsTake *truth) {
  g_autoptr(RsTake) take = rs_take_copy(truth);
  for (guint i = 0; i < take->notes->len; i++)
    rs_take_note(take, i)->string = rs_take_note(take, i)->fret = 0;
  if (g_str_equal(mode, "live"))
    finger_live(take);
  else
    rs_fingering_assign(take);
  if (g_str_equal(mode, "follow") || g_str_equal(mode, "near"))
    return count_corrections(take, truth, g_str_equal(mode, "near"));
  guint right = 0;
  for (guint i = 0; i < take->notes->len; i++)
    right += is_right(take, truth, i);
  return right;
}

int main(int argc, char **argv) {
  for (int i = 2; i < argc; i++) {
    g_autoptr(GError) error = NULL;
    g_autoptr(RsTake) truth = read_labels(argv[i], &error);
    if (!truth) {
      g_printerr("%s: %s\n", argv[i], error->message);
      return 1;
    }
    printf("%u %u\n", truth->notes->len, measure(argv[1], truth));
  }
  return 0;
}
