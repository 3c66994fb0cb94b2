/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/float-layers.h"

#include "config.h"

#include <gio/gio.h>
#include <math.h>

#define NAME_BYTES 16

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

/* A block of sums at a time stays in registers. */
void rs_layer_add(float *sums, int columns, const float *vector, int rows, const void *matrix) {
  enum { BLOCK = 16 };
  g_assert(columns % BLOCK == 0);
  for (int first = 0; first < columns; first += BLOCK) {
    const float *row = (const float *)matrix + first;
    RsLanes block[BLOCK / RS_LANES] = {0};
    for (int i = 0; i < rows; i++, row += columns)
#pragma GCC unroll 4
      for (int j = 0; j < BLOCK / RS_LANES; j++)
        block[j] += vector[i] * rs_lanes_load(row + j * RS_LANES);
    for (int j = 0; j < BLOCK; j++)
      sums[first + j] += block[j / RS_LANES][j % RS_LANES] + row[j];
  }
}
