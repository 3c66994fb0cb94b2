/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/network/network.h"

#include "dsp/network/layer.h"

static RsNetwork *make_network(const RsKernel *kernel) {
  return rs_network_new(rs_weights_get_default(NULL), RS_HEAD_FINAL, 40, kernel);
}

/* The partials of a pitch over faint noise. */
static RsSpectraFrame make_frame(int pitch, GRand *random) {
  static const int partial_bins[] = {0, 36, 57, 72, 84, 93};
  const int root = (pitch - RS_SPECTRA_LOWEST_PITCH) * RS_SPECTRA_BINS_PER_SEMITONE;
  RsSpectraFrame frame = {0};
  for (int bin = 0; bin < RS_SPECTRA_BINS; bin++)
    for (int view = 0; view < RS_VIEW_COUNT; view++)
      frame.values[bin][view] = g_rand_int_range(random, 0, 40);
  for (size_t p = 0; p < G_N_ELEMENTS(partial_bins); p++)
    for (int bin = root + partial_bins[p] - 1; bin <= root + partial_bins[p] + 1; bin++)
      memset(frame.values[bin], bin == root + partial_bins[p] ? 200 : 180, RS_VIEW_SURPRISE);
  return frame;
}

static void play(RsNetwork *network, int frames, guint32 seed) {
  g_autoptr(GRand) random = g_rand_new_with_seed(seed);
  for (int i = 0; i < frames; i++) {
    RsSpectraFrame frame = make_frame(45, random);
    rs_network_step(network, &frame);
  }
}

static void rest(RsNetwork *network, int frames) {
  for (int i = 0; i < frames; i++)
    rs_network_step(network, &(RsSpectraFrame){0});
}

static void assert_same(const RsNetwork *one, const RsNetwork *other) {
  float heard = 0;
  for (RsHead head = 0; head < RS_HEAD_COUNT; head++) {
    RsChances chances[2];
    rs_network_read(one, head, &chances[0]);
    rs_network_read(other, head, &chances[1]);
    for (int row = 0; row < RS_NETWORK_PITCHES; row++) {
      g_assert_cmpfloat(chances[0].onset[row], ==, chances[1].onset[row]);
      g_assert_cmpfloat(chances[0].sounding[row], ==, chances[1].sounding[row]);
      heard += chances[0].sounding[row];
    }
  }
  g_assert_cmpfloat(heard, >, 0);
}

static void test_kernels(void) {
  int count;
  const RsKernel *kernels = rs_kernels_list(&count);
  g_autoptr(RsNetwork) portable = make_network(&kernels[count - 1]);
  play(portable, 25, 1);
  for (int i = 0; i < count; i++) {
    g_autoptr(RsNetwork) network = make_network(&kernels[i]);
    play(network, 25, 1);
    assert_same(network, portable);
  }
}

typedef struct {
  int16_t *values;
  int width, frame_stride;
} WholePlane;

/* With room for every frame, and zeros before the first and round each. */
static WholePlane make_plane(int width, int size, int frames) {
  int stride = size + RS_WEIGHTS_MAX_REACH;
  return (WholePlane){g_new0(int16_t, (RS_WEIGHTS_MAX_DELAY + frames + 2) * stride), width, stride};
}

static int16_t *frame_at(const WholePlane *plane, int at) {
  return plane->values + (RS_WEIGHTS_MAX_DELAY + 1 + at) * plane->frame_stride;
}

/* As training does it: a layer at a time, with every row of every frame filled in. */
static void run_whole(const RsWeights *weights, const WholePlane *planes, int frames,
                      RsKernelRows *gates) {
  int count;
  RsKernelRows all;
  rs_kernel_rows_select(&all, NULL, 0);
  for (int index = 0; index < weights->layer_count; index++) {
    const RsWeightsLayer *layer = &weights->layers[index];
    const WholePlane *source = &planes[index];
    int bias_row = layer->bias_rows > 1 ? RS_LISTEN_FOR_BASS * RS_KERNEL_ROWS : 0;
    for (int at = 0; at < frames; at++) {
      RsLayerFrame frame = {
          .source_width = source->width,
          .residual =
              layer->residual_delay < 0 ? NULL : frame_at(source - 1, at - layer->residual_delay),
          .rows = layer->gate_delay < 0 ? &all : &gates[MAX(at - layer->gate_delay, 0)],
          .bias = layer->bias + bias_row * layer->outputs,
          .result = frame_at(source + 1, at)};
      for (int i = 0; i < layer->tap_count; i++)
        frame.sources[i] = frame_at(source, at - layer->taps[i].delay);
      rs_layer_frame_run(&frame, layer, rs_kernels_list(&count));
      if (index == weights->gate.layer) {
        int32_t scores[RS_KERNEL_ROWS];
        rs_gate_score(weights, frame.result, scores);
        rs_kernel_rows_select(&gates[at], scores, 0);
      }
    }
  }
}

static void test_whole_frames(void) {
  enum { FRAMES = 200, NOTE_FRAMES = 9, SIZE = RS_SPECTRA_BINS * RS_VIEW_COUNT };
  const RsWeights *weights = rs_weights_get_default(NULL);
  const RsWeightsLayer *last = &weights->layers[weights->layer_count - 1];
  WholePlane planes[RS_WEIGHTS_MAX_LAYERS + 1] = {
      make_plane(RS_SPECTRA_BINS_PER_SEMITONE * RS_VIEW_COUNT, SIZE, FRAMES)};
  for (int i = 0; i < weights->layer_count; i++)
    planes[i + 1] =
        make_plane(weights->layers[i].outputs, RS_KERNEL_ROWS * weights->layers[i].outputs, FRAMES);
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  g_autofree RsSpectraFrame *frames = g_new(RsSpectraFrame, FRAMES);
  for (int at = 0; at < FRAMES; at++) {
    frames[at] = make_frame(40 + at / NOTE_FRAMES * 7 % 24, random);
    for (int i = 0; i < SIZE; i++)
      frame_at(planes, at)[i] = 2 * frames[at].values[i / RS_VIEW_COUNT][i % RS_VIEW_COUNT];
  }
  RsKernelRows gates[FRAMES];
  run_whole(weights, planes, FRAMES, gates);

  g_autoptr(RsNetwork) network = rs_network_new(weights, RS_HEAD_FINAL, 28, NULL);
  int compared = 0;
  for (int at = 0; at < FRAMES; at++) {
    rs_network_step(network, &frames[at]);
    if (at <= rs_network_get_memory(network))
      continue;
    const RsKernelRows *rows = &gates[at - last->gate_delay];
    size_t size = last->outputs * sizeof(int16_t);
    for (int i = 0; i < rows->count; i++, compared++)
      g_assert_cmpmem(rs_network_get_state(network, rows->rows[i]), size,
                      frame_at(&planes[weights->layer_count], at) + rows->rows[i] * last->outputs,
                      size);
  }
  g_assert_cmpint(compared, >, 0);
  for (int i = 0; i <= weights->layer_count; i++)
    g_free(planes[i].values);
}

static void test_memory(void) {
  g_autoptr(RsNetwork) whole = make_network(NULL), piece = make_network(NULL);
  play(whole, 37, 1);
  play(whole, rs_network_get_memory(whole) + 1, 2);
  play(piece, rs_network_get_memory(piece) + 1, 2);
  assert_same(whole, piece);
}

static void test_silence(void) {
  g_autoptr(RsNetwork) skipping = make_network(NULL), fresh = make_network(NULL);
  play(skipping, 10, 1);
  rest(skipping, 3 * rs_network_get_memory(skipping));
  play(skipping, 8, 2);
  play(fresh, 8, 2);
  assert_same(skipping, fresh);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/network/every-kernel-gives-the-same-chances", test_kernels);
  g_test_add_func("/network/rows-left-out-give-what-whole-frames-give", test_whole_frames);
  g_test_add_func("/network/the-distant-past-is-forgotten", test_memory);
  g_test_add_func("/network/a-long-silence-is-like-a-fresh-start", test_silence);
  return g_test_run();
}
