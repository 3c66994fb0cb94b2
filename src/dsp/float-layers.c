/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/float-layers.h"

#include "config.h"

#include <gio/gio.h>
#include <math.h>

#define NAME_BYTES 16
#define WIDEST_BLOCK 48 /* twelve of SSE's sixteen registers */

typedef struct {
  const guint8 *next;
  const guint8 *end;
} Reader;

static int read_number(Reader *reader) {
  reader->next += 2;
  return (gint16)(reader->next[-2] | reader->next[-1] << 8);
}

static bool read_tensor(Reader *reader, const RsTensor *tensor) {
  int count = tensor->rows * tensor->columns;
  if (reader->end - reader->next < NAME_BYTES + 2 * (3 + count) ||
      strncmp((const char *)reader->next, tensor->name, NAME_BYTES) != 0)
    return false;
  reader->next += NAME_BYTES;
  if (read_number(reader) != tensor->rows || read_number(reader) != tensor->columns)
    return false;
  float unit = ldexpf(1, -read_number(reader));
  for (int i = 0; i < count; i++)
    ((float *)tensor->values)[i] = unit * read_number(reader);
  return true;
}

bool rs_tensors_read(GBytes *file, const char *magic, const RsTensor *tensors, size_t count) {
  size_t size = 0;
  const guint8 *bytes = g_bytes_get_data(file, &size);
  size_t magic_size = strlen(magic) + 1;
  if (size < magic_size || memcmp(bytes, magic, magic_size) != 0)
    return false;
  Reader reader = {bytes + magic_size, bytes + size};
  for (size_t i = 0; i < count; i++)
    if (!read_tensor(&reader, &tensors[i]))
      return false;
  return reader.next == reader.end;
}

void rs_tensors_read_built_in(const char *name, const char *magic, const RsTensor *tensors,
                              size_t count) {
  g_autofree char *path = g_strconcat(RS_RESOURCE_PATH "/models/", name, NULL);
  g_autoptr(GBytes) file = g_resources_lookup_data(path, G_RESOURCE_LOOKUP_FLAGS_NONE, NULL);
  if (!file || !rs_tensors_read(file, magic, tensors, count))
    g_error("The model %s is missing from this build, or does not fit it.", name);
}

/* The totals of `width` columns stay in registers. */
static inline void add_columns(float *restrict sums, int width, const float *vector, int rows,
                               const float *matrix, int columns) {
  float totals[WIDEST_BLOCK];
  for (int j = 0; j < width; j++)
    totals[j] = vector[0] * matrix[j];
  for (int i = 1; i < rows; i++)
    for (int j = 0; j < width; j++)
      totals[j] += vector[i] * matrix[(size_t)i * columns + j];
  for (int j = 0; j < width; j++)
    sums[j] += totals[j] + matrix[(size_t)rows * columns + j];
}

RS_VECTORISED void rs_layer_add(float *sums, int columns, const float *vector, int rows,
                                const void *matrix) {
  g_assert(columns % 16 == 0 && rows > 0);
  const float *weights = matrix;
  int first = 0;
  for (; columns - first >= WIDEST_BLOCK; first += WIDEST_BLOCK)
    add_columns(sums + first, WIDEST_BLOCK, vector, rows, weights + first, columns);
  if (columns - first == 32)
    add_columns(sums + first, 32, vector, rows, weights + first, columns);
  else if (columns - first == 16)
    add_columns(sums + first, 16, vector, rows, weights + first, columns);
}
