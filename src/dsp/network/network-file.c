/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/network/network-file.h"

#include <gio/gio.h>
#include <glib/gi18n.h>

#define FORMAT_NAME "RSNOTES"
#define FORMAT_VERSION 2
#define MAX_TAP_LENGTH 64
#define CACHE_LINE 64
#define MOST_BIAS_ROWS (RS_LISTEN_COUNT * RS_KERNEL_ROWS)

/* Little-endian numbers. After the first fault it gives harmless ones, so it is asked once. */
typedef struct {
  const guint8 *bytes;
  size_t left;
  bool failed;
} Reader;

static void take(Reader *reader, void *value, size_t size) {
  reader->failed |= reader->left < size;
  if (reader->failed)
    return;
  memcpy(value, reader->bytes, size);
  reader->bytes += size;
  reader->left -= size;
}

static int read_integer(Reader *reader, int least, int most) {
  gint32 stored = 0;
  take(reader, &stored, sizeof stored);
  gint32 value = GINT32_FROM_LE(stored);
  reader->failed |= value < least || value > most;
  return reader->failed ? least : value;
}

static int16_t read_weight(Reader *reader) {
  gint16 stored = 0;
  take(reader, &stored, sizeof stored);
  return GINT16_FROM_LE(stored);
}

static void read_tap(Reader *reader, RsWeightsTap *tap) {
  tap->delay = read_integer(reader, 0, RS_WEIGHTS_MAX_DELAY);
  tap->offset = read_integer(reader, -RS_WEIGHTS_MAX_REACH, RS_WEIGHTS_MAX_REACH - MAX_TAP_LENGTH);
  tap->length = read_integer(reader, 2, MAX_TAP_LENGTH);
  tap->pooled = read_integer(reader, 0, 1);
  reader->failed |=
      tap->length % 2 != 0 || (tap->pooled && tap->length != RS_WEIGHTS_POOLED_LENGTH);
}

static void read_numbers(Reader *reader, RsWeightsLayer *layer) {
  layer->bias = g_aligned_alloc(layer->bias_rows * layer->outputs, sizeof(int32_t), CACHE_LINE);
  for (int i = 0; i < layer->bias_rows * layer->outputs; i++)
    layer->bias[i] = read_integer(reader, G_MININT32, G_MAXINT32);
  layer->matrix = g_aligned_alloc(layer->inputs * layer->outputs, sizeof(int16_t), CACHE_LINE);
  for (int input = 0; input < layer->inputs; input++)
    for (int output = 0; output < layer->outputs; output++)
      layer->matrix[(input / 2 * layer->outputs + output) * 2 + input % 2] = read_weight(reader);
}

static bool follows_stream(const RsWeights *self, int index) {
  const RsWeightsLayer *layer = &self->layers[index];
  if (index <= self->gate.layer)
    return true;
  if (rs_weights_layer_is_gated_stream(layer - 1) && layer->reach > 0)
    return false;
  if (layer->residual_delay < 0)
    return true;
  if (index - 2 == self->gate.layer)
    return layer->gate_delay == layer->residual_delay;
  return rs_weights_layer_is_gated_stream(layer - 2) &&
         layer->gate_delay == layer[-2].gate_delay + layer->residual_delay;
}

static void read_layer(Reader *reader, RsWeights *self, int index) {
  RsWeightsLayer *layer = &self->layers[index];
  layer->outputs = read_integer(reader, RS_KERNEL_LANES, RS_KERNEL_MAX_OUTPUTS);
  layer->rectified = read_integer(reader, 0, 1);
  bool matches_residual = index >= 2 && self->layers[index - 2].outputs == layer->outputs;
  layer->residual_delay = read_integer(reader, -1, matches_residual ? RS_WEIGHTS_MAX_DELAY : -1);
  layer->gate_delay = index > self->gate.layer ? read_integer(reader, 0, RS_WEIGHTS_MAX_DELAY)
                                               : read_integer(reader, -1, -1);
  layer->bias_rows = read_integer(reader, 1, MOST_BIAS_ROWS);
  layer->tap_count = read_integer(reader, 1, RS_WEIGHTS_MAX_TAPS);
  layer->sparse = index > 0 && layer[-1].rectified;
  int row_width = index > 0 ? layer[-1].outputs : 0; /* the spectra's rows are narrower than taps */
  for (RsWeightsTap *tap = layer->taps; tap < layer->taps + layer->tap_count; tap++) {
    read_tap(reader, tap);
    layer->inputs += tap->length;
    layer->reach = MAX(layer->reach, MAX(-tap->offset, tap->offset + tap->length - row_width));
  }
  reader->failed |= !follows_stream(self, index) || layer->outputs % RS_KERNEL_LANES != 0 ||
                    (layer->bias_rows != 1 && layer->bias_rows != MOST_BIAS_ROWS);
  if (!reader->failed)
    read_numbers(reader, layer);
}

RsWeights *rs_weights_parse(const void *bytes, size_t size, GError **error) {
  g_autoptr(RsWeights) self = g_new0(RsWeights, 1);
  Reader reader = {bytes, size};
  char name[sizeof FORMAT_NAME] = "";
  take(&reader, name, sizeof name);
  reader.failed |= memcmp(name, FORMAT_NAME, sizeof name) != 0;
  read_integer(&reader, FORMAT_VERSION, FORMAT_VERSION);
  self->layer_count = read_integer(&reader, 1, RS_WEIGHTS_MAX_LAYERS);
  self->gate.layer = read_integer(&reader, 0, self->layer_count - 1);
  for (int head = 0, layer = self->gate.layer, delay = 0; head < RS_HEAD_COUNT; head++) {
    self->heads[head].layer = layer = read_integer(&reader, layer, self->layer_count - 1);
    self->heads[head].delay = delay = read_integer(&reader, delay, RS_WEIGHTS_MAX_DELAY);
  }
  for (int i = 0; i < self->layer_count; i++)
    read_layer(&reader, self, i);
  self->gate.bias = read_integer(&reader, G_MININT32, G_MAXINT32);
  for (int i = 0; i < self->layers[self->gate.layer].outputs; i++)
    self->gate.weights[i] = read_weight(&reader);
  if (reader.failed || reader.left > 0) {
    g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA,
                        _("The note detector’s data is damaged. Install Riffscribe again."));
    return NULL;
  }
  return g_steal_pointer(&self);
}

void rs_weights_free(RsWeights *self) {
  if (!self)
    return;
  for (int i = 0; i < self->layer_count; i++) {
    g_aligned_free(self->layers[i].bias);
    g_aligned_free(self->layers[i].matrix);
  }
  g_free(self);
}
