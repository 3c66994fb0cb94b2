/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/device/devices.h"

#define CARD "Scarlett 2i2 USB: Audio (hw:1,0)"

static void assert_matches(const char *text, const char *expected) {
  const RsDevice known[] = {
      {"Built-in Audio", "built-in", .is_default = true},
      {"Monitor of Built-in Audio", "speakers.monitor", .hidden = true},
      {"Scarlett 2i2 Input 1", "scarlett-1"},
      {"Scarlett 2i2 Input 2", "scarlett-2"},
      {"iRig", "irig"},
      {"iRig: USB Audio (hw:2,0)"},
      {CARD},
      {"Speakers", "speakers", RS_OUTPUT},
  };
  g_autoptr(GPtrArray) devices = rs_devices_new();
  for (size_t i = 0; i < G_N_ELEMENTS(known); i++)
    rs_devices_add(devices, &known[i]);
  const RsDevice *match = rs_devices_match(devices, RS_INPUT, text);
  g_assert_cmpstr(match ? match->name : NULL, ==, expected);
}

static void test_the_servers_device_goes_first(void) {
  assert_matches("IRI", "iRig");
  assert_matches("built", "Built-in Audio");
  assert_matches("scarlett-2", "Scarlett 2i2 Input 2");
  assert_matches("monitor", "Monitor of Built-in Audio");
}

static void test_alsas_names_still_match(void) {
  assert_matches("scarlett", CARD);
  assert_matches("hw:1", CARD);
  assert_matches("pipewire", "Built-in Audio");
}

static void test_an_unclear_name_matches_nothing(void) {
  assert_matches("input", NULL);
  assert_matches("Speakers", NULL);
  assert_matches("\xff", NULL);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/names/the-servers-device-goes-first", test_the_servers_device_goes_first);
  g_test_add_func("/names/alsas-names-still-match", test_alsas_names_still_match);
  g_test_add_func("/names/an-unclear-name-matches-nothing", test_an_unclear_name_matches_nothing);
  return g_test_run();
}
