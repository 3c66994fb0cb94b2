/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/network/network.h"

#include "config.h"
#include "dsp/network/layer.h"
#include "dsp/vectors.h"

#include <gio/gio.h>
#include <math.h>

enum {
  CACHE_LINE = 64,
  INPUT_WIDTH = RS_SPECTRA_BINS_PER_SEMITONE * RS_VIEW_COUNT,
  INPUT_SIZE = RS_SPECTRA_BINS * RS_VIEW_COUNT,
  ONSET_CHANNEL = 0,
  SOUNDING_CHANNEL = 1,
  PITCH_OF_D2 = 38,
  GATES = 128, /* more than a gate's delay and a tap's together */
  GATE_WORDS = RS_KERNEL_ROWS / 64 + 1,
};

/* As in tools/lab/train/notes/model.py. */
#define INPUT_GAIN ((1 << RS_KERNEL_VALUE_BITS) / 128)
#define LOGIT_GAIN (4.0f / (1 << RS_KERNEL_VALUE_BITS))
#define LOGIT_OFFSET (-4.0f)

#define NEGLIGIBLE_LOGIT (-5.0f) /* most pitches lie below it, and need no exponential */

G_STATIC_ASSERT(GATES > 2 * RS_WEIGHTS_MAX_DELAY + 1);

/* The last few frames of the input or of a layer, with zeros round each for taps that miss it.
 *
 * A gated stream's frames hold only the rows that the gate let through. Any other row is the same
 * as in the gate's layer, and is fetched from there when a tap needs it. */
typedef struct {
  int16_t *values;
  int width;  /* of a pitch's row */
  int margin; /* of zeros */
  int frame_stride;
  int depth;
  int newest;
} Plane;

typedef struct {
  RsKernelRows rows;
  uint64_t bits[GATE_WORDS]; /* the same rows */
} Gate;

struct RsNetwork {
  const RsWeights *weights;
  const RsKernel *kernel;
  int32_t first_bias[RS_KERNEL_ROWS * RS_KERNEL_MAX_OUTPUTS];
  int layer_count;
  RsKernelRows all_rows;
  Gate gates[GATES]; /* of the last frames */
  unsigned newest_gate;
  Plane planes[RS_WEIGHTS_MAX_LAYERS + 1]; /* layer i reads plane i and writes the next */
  int memory;
  int silent_frames;
};

static int longest_delay(const RsWeightsLayer *layer) {
  int delay = 0;
  for (int i = 0; i < layer->tap_count; i++)
    delay = MAX(delay, layer->taps[i].delay);
  return delay;
}

/* The oldest frame of the gate's layer that rows are fetched from. */
static int longest_fetch(const RsNetwork *self) {
  const RsWeightsLayer *layers = self->weights->layers;
  int delay = 0;
  for (int i = 1; i < self->layer_count; i++)
    if (rs_weights_layer_is_gated_stream(&layers[i - 1]))
      delay = MAX(delay, layers[i - 1].gate_delay + longest_delay(&layers[i]));
  return delay;
}

static void init_plane(RsNetwork *self, int index) {
  const int line = CACHE_LINE / sizeof(int16_t);
  const RsWeightsLayer *layers = self->weights->layers;
  Plane *plane = &self->planes[index];
  int tapped = index < self->layer_count ? longest_delay(&layers[index]) : 0;
  int added = index + 1 < self->layer_count ? layers[index + 1].residual_delay : 0;
  int fetched = index == self->weights->gate.layer + 1 ? longest_fetch(self) : 0;
  int reach = index < self->layer_count ? layers[index].reach : 0;
  self->memory += MAX(tapped, added);
  plane->depth = 1 + MAX(MAX(tapped, added), fetched);
  plane->width = index > 0 ? layers[index - 1].outputs : INPUT_WIDTH;
  plane->margin = (reach + line - 1) / line * line;
  plane->frame_stride =
      (index > 0 ? RS_NETWORK_PITCHES * plane->width : INPUT_SIZE) + plane->margin;
  plane->values = g_aligned_alloc0(plane->margin + plane->depth * plane->frame_stride,
                                   sizeof(int16_t), CACHE_LINE);
}

static int16_t *frame_of(const Plane *plane, int delay) {
  int slot = plane->newest - delay + (delay > plane->newest ? plane->depth : 0);
  return plane->values + plane->margin + slot * plane->frame_stride;
}

static int16_t *advance(Plane *plane) {
  plane->newest = plane->newest + 1 < plane->depth ? plane->newest + 1 : 0;
  return frame_of(plane, 0);
}

static const Gate *gate_of(const RsNetwork *self, int delay) {
  return &self->gates[(self->newest_gate - delay) % GATES];
}

static const RsKernelRows *rows_of(const RsNetwork *self, const RsWeightsLayer *layer) {
  return layer->gate_delay < 0 ? &self->all_rows : &gate_of(self, layer->gate_delay)->rows;
}

static void set_gate(Gate *gate, const int32_t scores[RS_KERNEL_ROWS]) {
  rs_kernel_rows_select(&gate->rows, scores, 0);
  memset(gate->bits, 0, sizeof gate->bits);
  for (int i = 0; i < gate->rows.count; i++)
    gate->bits[gate->rows.rows[i] / 64] |= (uint64_t)1 << gate->rows.rows[i] % 64;
}

/* Copies the rows that one gate let through and another did not, or clears them if `from` is NULL.
 */
static void fill_rows(const Gate *open, const Gate *shut, int width, const int16_t *from,
                      int16_t *to) {
  static const int16_t zeros[RS_KERNEL_LANES];
  for (int word = 0; word < GATE_WORDS; word++)
    for (uint64_t left = open->bits[word] & ~shut->bits[word]; left; left &= left - 1) {
      int start = (64 * word + __builtin_ctzll(left)) * width;
      for (int i = 0; i < width; i += RS_KERNEL_LANES)
        memcpy(to + start + i, from ? from + start + i : zeros, sizeof zeros);
    }
}

/* Completes the rows that layer `index` needs from a frame of the gated stream before it. */
static void fetch_rows(const RsNetwork *self, int index, int delay) {
  const RsWeightsLayer *layer = &self->weights->layers[index];
  const Plane *plane = &self->planes[index], *origin = &self->planes[self->weights->gate.layer + 1];
  int age = layer[-1].gate_delay + delay;
  fill_rows(gate_of(self, layer->gate_delay), gate_of(self, age), plane->width,
            frame_of(origin, age), frame_of(plane, delay));
}

/* Of a gated layer's newest frame, clears the rows that are left from the frame that it replaces.
 */
static void clear_rows(const RsNetwork *self, int index) {
  const Plane *plane = &self->planes[index + 1];
  int delay = self->weights->layers[index].gate_delay;
  fill_rows(gate_of(self, delay + plane->depth), gate_of(self, delay), plane->width, NULL,
            frame_of(plane, 0));
}

/* Within a second, a palm-muted low string cannot be told from the band's bass. So all that a
 * guitar can play, with its lowest string dropped to D too, is heard whichever it may be. */
static void choose_bias(RsNetwork *self, int lowest_pitch) {
  const RsWeightsLayer *layer = &self->weights->layers[0];
  for (int row = 0; row < RS_KERNEL_ROWS; row++) {
    bool in_range = RS_NETWORK_LOWEST_PITCH + row >= MIN(lowest_pitch, PITCH_OF_D2);
    RsListenFor listen_for =
        in_range || rs_network_hears_bass(lowest_pitch) ? RS_LISTEN_FOR_BASS : RS_LISTEN_FOR_GUITAR;
    int from = layer->bias_rows > 1 ? (int)listen_for * RS_KERNEL_ROWS + row : 0;
    memcpy(self->first_bias + row * layer->outputs, layer->bias + from * layer->outputs,
           layer->outputs * sizeof(int32_t));
  }
}

static void run_layer(RsNetwork *self, int index) {
  const RsWeightsLayer *layer = &self->weights->layers[index];
  const Plane *source = &self->planes[index];
  bool reads_gated_stream = index > 0 && rs_weights_layer_is_gated_stream(layer - 1);
  RsLayerFrame frame;
  frame.source_width = source->width;
  frame.residual = layer->residual_delay < 0 ? NULL : frame_of(source - 1, layer->residual_delay);
  frame.rows = rows_of(self, layer);
  frame.bias = index == 0 ? self->first_bias : layer->bias;
  frame.result = advance(&self->planes[index + 1]);
  for (int i = 0; i < layer->tap_count; i++) {
    frame.sources[i] = frame_of(source, layer->taps[i].delay);
    if (reads_gated_stream)
      fetch_rows(self, index, layer->taps[i].delay);
  }
  if (layer->gate_delay >= 0 && !frame.residual)
    clear_rows(self, index);
  rs_layer_frame_run_rows(&frame, layer, self->kernel);
  if (index == self->weights->gate.layer) {
    int32_t scores[RS_KERNEL_ROWS];
    rs_gate_score(self->weights, frame.result, scores);
    set_gate(&self->gates[++self->newest_gate % GATES], scores);
  }
}

static void fill_with_silence(RsNetwork *self) {
  for (int i = 0; i < self->layer_count; i++) {
    const Plane *plane = &self->planes[i + 1];
    run_layer(self, i);
    for (int delay = 1; delay < plane->depth; delay++)
      memcpy(frame_of(plane, delay), frame_of(plane, 0), plane->frame_stride * sizeof(int16_t));
    for (int gate = 0; i == self->weights->gate.layer && gate < GATES; gate++)
      self->gates[gate] = *gate_of(self, 0);
  }
}

RsNetwork *rs_network_new(const RsWeights *weights, RsHead last_head, int lowest_pitch,
                          const RsKernel *kernel) {
  g_return_val_if_fail(weights && last_head < RS_HEAD_COUNT, NULL);
  RsNetwork *self = g_new0(RsNetwork, 1);
  int kernel_count;
  self->weights = weights;
  choose_bias(self, lowest_pitch);
  self->kernel = kernel ? kernel : rs_kernels_list(&kernel_count);
  self->layer_count = weights->heads[last_head].layer + 1;
  for (int i = 0; i <= self->layer_count; i++)
    init_plane(self, i);
  rs_kernel_rows_select(&self->all_rows, NULL, 0);
  fill_with_silence(self);
  return self;
}

void rs_network_free(RsNetwork *self) {
  if (!self)
    return;
  for (int i = 0; i <= self->layer_count; i++)
    g_aligned_free(self->planes[i].values);
  g_free(self);
}

int rs_network_get_memory(const RsNetwork *self) {
  return self->memory;
}

/* Returns whether there is any sound. */
RS_VECTORISED static bool copy_input(const uint8_t *restrict values, int16_t *restrict input) {
  uint8_t any = 0;
  for (int i = 0; i < INPUT_SIZE; i++) {
    input[i] = (int16_t)(values[i] * INPUT_GAIN);
    any |= values[i];
  }
  return any != 0;
}

void rs_network_step(RsNetwork *self, const RsSpectraFrame *frame) {
  if (copy_input((const uint8_t *)frame->values, advance(&self->planes[0])))
    self->silent_frames = 0;
  else if (self->silent_frames > self->memory)
    return; /* every plane is full of what silence gives */
  else
    self->silent_frames++;
  for (int i = 0; i < self->layer_count; i++)
    run_layer(self, i);
}

static float chance_of(int16_t value) {
  float logit = value * LOGIT_GAIN + LOGIT_OFFSET;
  return logit < NEGLIGIBLE_LOGIT ? 0 : 1 / (1 + expf(-logit));
}

void rs_network_read(const RsNetwork *self, RsHead head, RsChances *chances) {
  g_return_if_fail(self->weights->heads[head].layer < self->layer_count);
  int index = self->weights->heads[head].layer;
  const Plane *plane = &self->planes[index + 1];
  const RsKernelRows *rows = rows_of(self, &self->weights->layers[index]);
  *chances = (RsChances){0};
  for (int i = 0; i < rows->count; i++) {
    int row = rows->rows[i];
    const int16_t *values = frame_of(plane, 0) + row * plane->width;
    chances->onset[row] = chance_of(values[ONSET_CHANNEL]);
    chances->sounding[row] = chance_of(values[SOUNDING_CHANNEL]);
  }
}

const int16_t *rs_network_get_state(const RsNetwork *self, int row) {
  const Plane *plane = &self->planes[self->layer_count];
  return frame_of(plane, 0) + row * plane->width;
}

const RsWeights *rs_weights_get_default(GError **error) {
  static GMutex lock;
  static RsWeights *weights;

  g_mutex_lock(&lock);
  if (!weights) {
    g_autoptr(GBytes) file =
        g_resources_lookup_data(RS_RESOURCE_PATH "/models/notes.bin", 0, error);
    if (file)
      weights = rs_weights_parse(g_bytes_get_data(file, NULL), g_bytes_get_size(file), error);
  }
  const RsWeights *result = weights;
  g_mutex_unlock(&lock);
  return result;
}
