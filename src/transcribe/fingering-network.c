#include "transcribe/fingering-network.h"

#include "config.h"

#include <gio/gio.h>
#include <glib/gi18n.h>
#include <math.h>

#define INPUTS RS_FINGERING_INPUTS
#define UNITS RS_FINGERING_UNITS
#define HIDDEN RS_FINGERING_HIDDEN
#define GATES (3 * UNITS)
#define OUTPUTS (RS_PLACE_ROWS + HIDDEN)

/* The file is the magic, which ends in its version, and then the tensors in the order below: a
 * name, the rows, the columns, the binary places, and the values. All numbers have 16 bits and are
 * little-endian. A matrix has a row for each input, and then one of biases. */
#define MAGIC "RSFINGER1"
#define NAME_BYTES 16

struct RsFingeringNetwork {
  float notes[RS_NOTE_ROWS][INPUTS];
  float input[2][INPUTS + 1][GATES];
  float recurrent[2][UNITS + 1][GATES];
  float output[2][UNITS + 1][OUTPUTS];
  float moves[RS_MOVE_ROWS][HIDDEN];
  float verdict[HIDDEN];
};

typedef struct {
  const guint8 *next;
  const guint8 *end;
} Reader;

static int read_number(Reader *reader) {
  reader->next += 2;
  return (gint16)(reader->next[-2] | reader->next[-1] << 8);
}

static bool read_tensor(Reader *reader, const char *name, int rows, int columns, void *tensor) {
  if (reader->end - reader->next < NAME_BYTES + 2 * (3 + rows * columns) ||
      strncmp((const char *)reader->next, name, NAME_BYTES) != 0)
    return false;
  reader->next += NAME_BYTES;
  if (read_number(reader) != rows || read_number(reader) != columns)
    return false;
  float unit = ldexpf(1, -read_number(reader));
  for (int i = 0; i < rows * columns; i++)
    ((float *)tensor)[i] = unit * read_number(reader);
  return true;
}

static bool read_direction(Reader *reader, RsFingeringNetwork *self, int direction) {
  return read_tensor(reader, "input", INPUTS + 1, GATES, self->input[direction]) &&
         read_tensor(reader, "recurrent", UNITS + 1, GATES, self->recurrent[direction]) &&
         read_tensor(reader, "output", UNITS + 1, OUTPUTS, self->output[direction]);
}

RsFingeringNetwork *rs_fingering_network_load(GBytes *file, GError **error) {
  g_autofree RsFingeringNetwork *self = g_new0(RsFingeringNetwork, 1);
  size_t size = 0;
  const guint8 *bytes = g_bytes_get_data(file, &size);
  if (size >= sizeof MAGIC && memcmp(bytes, MAGIC, sizeof MAGIC) == 0) {
    Reader reader = {bytes + sizeof MAGIC, bytes + size};
    if (read_tensor(&reader, "notes", RS_NOTE_ROWS, INPUTS, self->notes) &&
        read_tensor(&reader, "moves", RS_MOVE_ROWS, HIDDEN, self->moves) &&
        read_tensor(&reader, "verdict", 1, HIDDEN, self->verdict) &&
        read_direction(&reader, self, RS_FINGERING_FORWARDS) &&
        (reader.next == reader.end || read_direction(&reader, self, RS_FINGERING_BACKWARDS)) &&
        reader.next == reader.end)
      return g_steal_pointer(&self);
  }
  g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA,
                      _("The fingering model does not fit this version of the program."));
  return NULL;
}

const RsFingeringNetwork *rs_fingering_network_get(bool live) {
  static RsFingeringNetwork *networks[2];
  static gsize loaded[2];
  if (g_once_init_enter(&loaded[live])) {
    g_autoptr(GError) error = NULL;
    g_autoptr(GBytes) file =
        g_resources_lookup_data(live ? RS_RESOURCE_PATH "/models/fingering-live.bin"
                                     : RS_RESOURCE_PATH "/models/fingering.bin",
                                G_RESOURCE_LOOKUP_FLAGS_NONE, &error);
    networks[live] = file ? rs_fingering_network_load(file, &error) : NULL;
    /* The weights are compiled in, so only a broken build can fail. */
    if (error)
      g_error("%s", error->message);
    g_once_init_leave(&loaded[live], 1);
  }
  return networks[live];
}

/* As wide as every 64-bit processor's vectors. */
#define LANES 4
typedef float Floats __attribute__((vector_size(LANES * sizeof(float))));
typedef gint32 Mask __attribute__((vector_size(sizeof(Floats))));

static inline Floats load(const float *values) {
  Floats vector;
  memcpy(&vector, values, sizeof vector);
  return vector;
}

/* Adds a vector times a matrix, and the biases. A block of sums at a time stays in registers. */
static inline void add_product(float *restrict sums, int columns, const float *restrict vector,
                               int rows, const void *matrix) {
  enum { BLOCK = 16 };
  G_STATIC_ASSERT(GATES % BLOCK == 0 && OUTPUTS % BLOCK == 0);
  for (int first = 0; first < columns; first += BLOCK) {
    const float *row = (const float *)matrix + first;
    Floats block[BLOCK / LANES] = {0};
    for (int i = 0; i < rows; i++, row += columns)
#pragma GCC unroll 4
      for (int j = 0; j < BLOCK / LANES; j++)
        block[j] += vector[i] * load(row + j * LANES);
    for (int j = 0; j < BLOCK; j++)
      sums[first + j] += block[j / LANES][j % LANES] + row[j];
  }
}

/* The continued fraction of tanh, which is within 0.0001 up to the limit. */
static inline float fast_tanh(float x) {
  const float limit = 4.97F;
  x = (fabsf(x + limit) - fabsf(x - limit)) / 2;
  float square = x * x;
  return x * (135135 + square * (17325 + square * (378 + square))) /
         (135135 + square * (62370 + square * (3150 + square * 28)));
}

static inline float sigmoid(float x) {
  return (1 + fast_tanh(x / 2)) / 2;
}

/* A gated recurrent unit. */
void rs_fingering_network_advance(const RsFingeringNetwork *self, RsFingeringView view,
                                  RsFingeringDirection direction, const RsStep *step,
                                  RsFingeringMemory *memory) {
  guint16 rows[RS_NOTE_FEATURES];
  rs_note_features(view, step, rows);
  float note[INPUTS] = {0};
  for (int i = 0; i < RS_NOTE_FEATURES; i++)
    for (int j = 0; rows[i] && j < INPUTS; j++)
      note[j] += self->notes[rows[i]][j];

  float fresh[GATES] = {0};
  float kept[GATES] = {0};
  add_product(fresh, GATES, note, INPUTS, self->input[direction]);
  add_product(kept, GATES, memory->units, UNITS, self->recurrent[direction]);
  for (int i = 0; i < UNITS; i++) {
    float reset = sigmoid(fresh[i] + kept[i]);
    float keep = sigmoid(fresh[UNITS + i] + kept[UNITS + i]);
    float candidate = fast_tanh(fresh[2 * UNITS + i] + reset * kept[2 * UNITS + i]);
    memory->units[i] = candidate + keep * (memory->units[i] - candidate);
  }
}

/* Makes the costs of the step's strings those of probabilities that sum to one. */
static void normalise(const RsStep *step, float costs[RS_MAX_STRINGS + 1]) {
  float least = INFINITY;
  for (int string = 1; string <= RS_MAX_STRINGS; string++)
    if (step->frets[string] >= 0)
      least = MIN(least, costs[string]);
  float sum = 0;
  for (int string = 1; string <= RS_MAX_STRINGS; string++)
    if (step->frets[string] >= 0)
      sum += expf(least - costs[string]);
  float shift = logf(sum) - least;
  for (int string = 0; string <= RS_MAX_STRINGS; string++)
    costs[string] = step->frets[string] >= 0 ? costs[string] + shift : 0;
}

void rs_fingering_network_read(const RsFingeringNetwork *self, RsFingeringView view,
                               const RsStep *step, const RsFingeringMemory *forwards,
                               const RsFingeringMemory *backwards, RsFingeringReading *reading) {
  float outputs[OUTPUTS] = {0};
  add_product(outputs, OUTPUTS, forwards->units, UNITS, self->output[RS_FINGERING_FORWARDS]);
  if (backwards)
    add_product(outputs, OUTPUTS, backwards->units, UNITS, self->output[RS_FINGERING_BACKWARDS]);
  memcpy(reading->context, outputs + RS_PLACE_ROWS, sizeof reading->context);
  for (int string = 1; string <= RS_MAX_STRINGS; string++) {
    if (step->frets[string] < 0)
      continue;
    guint16 rows[RS_PLACE_FEATURES];
    rs_place_features(view, step, string, rows);
    reading->place_costs[string] = -outputs[rows[0]] - outputs[rows[1]];
  }
  normalise(step, reading->place_costs);
}

static float score_move(const RsFingeringNetwork *self, const RsFingeringReading *reading,
                        const guint16 rows[RS_MOVE_FEATURES]) {
  Floats sums = {0};
  for (int first = 0; first < HIDDEN; first += LANES) {
    Floats hidden = load(reading->context + first);
#pragma GCC unroll 16
    for (int i = 0; i < RS_MOVE_FEATURES; i++)
      hidden += load(self->moves[rows[i]] + first);
    Floats rectified = (Floats)((Mask)hidden & (hidden > 0));
    sums += rectified * load(self->verdict + first);
  }
  return sums[0] + sums[1] + sums[2] + sums[3];
}

void rs_fingering_network_moves(const RsFingeringNetwork *self, RsFingeringView view,
                                const RsStep *step, const RsFingeringReading *reading,
                                const RsHand *hand, float costs[RS_MAX_STRINGS + 1]) {
  RsGrip grip = rs_grip_find(step, hand);
  for (int string = 1; string <= RS_MAX_STRINGS; string++) {
    if (step->frets[string] < 0)
      continue;
    guint16 rows[RS_MOVE_FEATURES];
    rs_move_features(view, step, hand, &grip, string, rows);
    costs[string] = reading->place_costs[string] - score_move(self, reading, rows);
  }
  normalise(step, costs);
}
