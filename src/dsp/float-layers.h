/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The weights of the small floating-point networks, and the arithmetic that they share.
 *
 * A file is a magic string that ends in its version, a zero byte, and then tensors: a name in 16
 * bytes, the rows, the columns, the binary places, and the values. All numbers have 16 bits and are
 * little-endian. A layer's matrix has a row for each input, and then one of biases. */
#pragma once

#include "dsp/vectors.h"

#include <glib.h>
#include <stdbool.h>

typedef struct {
  const char *name;
  int rows, columns;
  void *values; /* floats, to be filled */
} RsTensor;

/* Fails unless the file has this magic and just these tensors, by name and shape. */
bool rs_tensors_read(GBytes *file, const char *magic, const RsTensor *tensors, size_t count);

/* The same from the program's own models/`name`, where only a broken build can fail: that aborts.
 */
void rs_tensors_read_built_in(const char *name, const char *magic, const RsTensor *tensors,
                              size_t count);

/* Adds a vector times a layer's matrix, and its biases. `columns` is a multiple of 16. */
void rs_layer_add(float *sums, int columns, const float *vector, int rows, const void *matrix);
