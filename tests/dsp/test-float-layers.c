/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/float-layers.h"

/* The tensor "w" of one row and two columns, with two binary places: 1.5 and -0.25. */
static const char file[] = "M1\0w\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\1\0\2\0\2\0\6\0\xff\xff";

static bool reads(size_t size, const char *magic, RsTensor tensor) {
  g_autoptr(GBytes) bytes = g_bytes_new(file, size);
  return rs_tensors_read(bytes, magic, &tensor, 1);
}

static void test_reads_only_what_fits(void) {
  const size_t size = sizeof file - 1;
  float values[2];
  RsTensor right = {"w", 1, 2, values};
  g_assert_true(reads(size, "M1", right));
  g_assert_cmpfloat(values[0], ==, 1.5);
  g_assert_cmpfloat(values[1], ==, -0.25);
  g_assert_false(reads(size, "M2", right));
  g_assert_false(reads(size, "M1", (RsTensor){"v", 1, 2, values}));
  g_assert_false(reads(size, "M1", (RsTensor){"w", 2, 1, values}));
  for (size_t other = 0; other <= size + 1; other++)
    g_assert_cmpint(reads(other, "M1", right), ==, other == size);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/float-layers/reads-only-what-fits", test_reads_only_what_fits);
  return g_test_run();
}
