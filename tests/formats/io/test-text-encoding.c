/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/io/text-encoding.h"

#include <stdbool.h>

static void test_a_stray_byte_is_all_that_is_lost(void) {
  static const char *const cases[][2] = {
      {"Canção \xff!", "Canção \xef\xbf\xbd!"},
      {"\xe9 é", "\xef\xbf\xbd é"},
      {"plain \x81", "plain \xef\xbf\xbd"},
      {"Can\xe7\xe3o", "Canção"},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *text = rs_text_decode(cases[i][0], strlen(cases[i][0]));
    g_assert_cmpstr(text, ==, cases[i][1]);
  }
}

static void test_a_name_is_right_or_missing(void) {
  static const struct {
    const char *name;
    const char *encoding;
    bool read;
  } cases[] = {
      {"Águas de Março", "WINDOWS-1252", true},
      {"Don’t – Päättää", "WINDOWS-1252", true},
      {"Ночной рифф", "UTF-8", true},
      {"Ночной рифф", "WINDOWS-1251", false},
      {"Ты и я", "KOI8-R", false},
      {"Riff Ночь", "WINDOWS-1251", false},
      {"Νύχτα", "WINDOWS-1253", false},
      {"夜のギター", "SHIFT_JIS", false},
      {"Mały książę", "WINDOWS-1250", false},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *bytes =
        g_convert(cases[i].name, -1, cases[i].encoding, "UTF-8", NULL, NULL, NULL);
    g_autofree char *name = rs_text_decode_name(bytes, strlen(bytes));
    g_assert_cmpstr(name, ==, cases[i].read ? cases[i].name : NULL);
  }
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/text-encoding/a-stray-byte-is-all-that-is-lost",
                  test_a_stray_byte_is_all_that_is_lost);
  g_test_add_func("/text-encoding/a-name-is-right-or-missing", test_a_name_is_right_or_missing);
  return g_test_run();
}
