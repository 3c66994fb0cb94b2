#include "transcribe/techniques-network.h"

#include "config.h"

#include <gio/gio.h>
#include <math.h>

#define FIRST_UNITS 96
#define SECOND_UNITS 48

/* The file is this name, which gives the shape, and then the layers as little-endian floats. */
#define NAME                                                                                       \
  "RSJUNCTION " G_STRINGIFY(RS_JUNCTION_FEATURES) " " G_STRINGIFY(FIRST_UNITS) " " G_STRINGIFY(    \
      SECOND_UNITS)

/* A layer has a row for each input, and then one of biases. */
struct RsJunctionNetwork {
  float first[RS_JUNCTION_FEATURES + 1][FIRST_UNITS];
  float second[FIRST_UNITS + 1][SECOND_UNITS];
  float last[SECOND_UNITS + 1][RS_JUNCTION_KINDS];
};

static void load(RsJunctionNetwork *network) {
  g_autoptr(GBytes) file =
      g_resources_lookup_data(RS_RESOURCE_PATH "/models/junctions.bin", 0, NULL);
  size_t size = 0;
  const char *bytes = file ? g_bytes_get_data(file, &size) : NULL;
  if (size != sizeof NAME + sizeof *network || memcmp(bytes, NAME, sizeof NAME) != 0)
    g_error("The build holds no junction model of the shape “%s”", NAME);
  for (size_t at = 0; at < sizeof *network; at += sizeof(guint32)) {
    guint32 bits;
    memcpy(&bits, bytes + sizeof NAME + at, sizeof bits);
    bits = GUINT32_FROM_LE(bits);
    memcpy((char *)network + at, &bits, sizeof bits);
  }
}

const RsJunctionNetwork *rs_junction_network_get(void) {
  static RsJunctionNetwork network;
  static gsize loaded;
  if (g_once_init_enter(&loaded)) {
    load(&network);
    g_once_init_leave(&loaded, 1);
  }
  return &network;
}

/* Inlined, so that the compiler knows the sizes and vectorises. */
G_ALWAYS_INLINE static inline void run_layer(const void *layer, const float *restrict inputs,
                                             int rows, float *restrict outputs, int columns,
                                             float floor) {
  const float *restrict weights = layer;
  for (int column = 0; column < columns; column++)
    outputs[column] = weights[rows * columns + column];
  for (int row = 0; row < rows; row += 4, weights += 4 * columns)
    for (int column = 0; column < columns; column++)
      outputs[column] +=
          (inputs[row] * weights[column] + inputs[row + 1] * weights[columns + column]) +
          (inputs[row + 2] * weights[2 * columns + column] +
           inputs[row + 3] * weights[3 * columns + column]);
  for (int column = 0; column < columns; column++)
    outputs[column] = MAX(outputs[column], floor);
}

void rs_junction_network_run(const RsJunctionNetwork *self,
                             const float features[RS_JUNCTION_FEATURES],
                             float chances[RS_JUNCTION_KINDS]) {
  G_STATIC_ASSERT(RS_JUNCTION_FEATURES % 4 == 0 && FIRST_UNITS % 4 == 0 && SECOND_UNITS % 4 == 0);
  float first[FIRST_UNITS];
  float second[SECOND_UNITS];
  run_layer(self->first, features, RS_JUNCTION_FEATURES, first, FIRST_UNITS, 0);
  run_layer(self->second, first, FIRST_UNITS, second, SECOND_UNITS, 0);
  run_layer(self->last, second, SECOND_UNITS, chances, RS_JUNCTION_KINDS, -INFINITY);

  float highest = -INFINITY;
  for (int kind = 0; kind < RS_JUNCTION_KINDS; kind++)
    highest = MAX(highest, chances[kind]);
  float sum = 0;
  for (int kind = 0; kind < RS_JUNCTION_KINDS; kind++) {
    chances[kind] = expf(chances[kind] - highest);
    sum += chances[kind];
  }
  for (int kind = 0; kind < RS_JUNCTION_KINDS; kind++)
    chances[kind] /= sum;
}
