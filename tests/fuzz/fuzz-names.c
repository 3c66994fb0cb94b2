/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Tunings, chords, keys and metres: whatever is read is written so that it reads the same. */
#include "fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  g_autofree char *text = g_strndup((const char *)data, size);
  RsInstrument instrument = rs_instrument_standard();
  if (rs_instrument_set_tuning(&instrument, text, NULL)) {
    g_autofree char *written = rs_instrument_format_tuning(&instrument);
    RsInstrument again = rs_instrument_standard();
    g_assert_true(rs_instrument_set_tuning(&again, written, NULL));
    g_assert_true(rs_instrument_equal(&instrument, &again));
  }
  RsKey key = {0};
  rs_key_parse(text, &key, NULL);
  RsChord chord;
  if (rs_chord_parse(text, &chord, NULL)) {
    g_autofree char *written = rs_chord_format(chord, key);
    RsChord again;
    g_assert_true(rs_chord_parse(written, &again, NULL));
    g_assert_true(rs_chord_equal(chord, again));
  }
  RsMeter meter;
  if (rs_meter_parse(text, &meter, NULL))
    g_assert_cmpint(rs_meter_beats_per_bar(meter), >, 0);
  return 0;
}
