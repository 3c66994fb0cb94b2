/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/sheet/repeats.h"

/* A word for each bar: [ and ] repeat (a second ] adds a pass), digits are endings, S is the segno,
 * O the coda, > "to coda", F "fine", c "da capo" and s "dal segno". */
static RsSheet *write_bars(const char *text) {
  static const char letters[] = "SO>Fcs";
  static const unsigned signs[] = {RS_SIGN_SEGNO, RS_SIGN_CODA,    RS_SIGN_TO_CODA,
                                   RS_SIGN_FINE,  RS_SIGN_DA_CAPO, RS_SIGN_DAL_SEGNO};
  RsSheet *sheet = rs_sheet_new();
  for (RsSheetBar *bar = rs_sheet_add_bar(sheet); *text; text++) {
    if (*text == ' ')
      bar = rs_sheet_add_bar(sheet);
    else if (*text == '[')
      bar->repeat_start = true;
    else if (*text == ']')
      bar->repeat_plays = MAX(bar->repeat_plays, 1) + 1;
    else if (*text >= '1' && *text <= '9')
      bar->endings |= 1U << (*text - '1');
    else if (strchr(letters, *text))
      bar->signs |= signs[strchr(letters, *text) - letters];
  }
  return sheet;
}

static void test_bars_are_played_in_order(void) {
  static const char *const cases[][2] = {
      {"- [ ] -", "abcbcd"},         {"- ] - ]", "ababcdcd"},
      {"[]]] -", "aaaab"},           {"[ 1] 2 -", "abacd"},
      {"[ 1 ] 2 -", "abcade"},       {"[ 1 1] 2 2 - ]", "abcadefgfg"},
      {"[ 12] 3", "ababac"},         {"[ 1] 2] 3", "abacad"},
      {"[ 1] 2 [ 1] 2", "abacdedf"}, {"- F c", "abcab"},
      {"- S > s O", "abcdbce"},      {"[ 1] 2 c", "abacdacd"},
      {"> c O[]", "abacc"},          {"s >", "ab"},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(RsSheet) sheet = write_bars(cases[i][0]);
    g_autoptr(GArray) order = rs_sheet_play_order(sheet);
    g_autoptr(GString) played = g_string_new(NULL);
    for (guint j = 0; j < order->len; j++)
      g_string_append_c(played, (char)('a' + g_array_index(order, int, j)));
    g_assert_cmpstr(played->str, ==, cases[i][1]);
  }
}

static void test_endless_repeats_are_refused(void) {
  g_autoptr(RsSheet) sheet = write_bars("[ ]");
  rs_sheet_bar(sheet, 1)->repeat_plays = G_MAXINT;
  g_assert_null(rs_sheet_play_order(sheet));
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/repeats/bars-are-played-in-order", test_bars_are_played_in_order);
  g_test_add_func("/repeats/endless-repeats-are-refused", test_endless_repeats_are_refused);
  return g_test_run();
}
