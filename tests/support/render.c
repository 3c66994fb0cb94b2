/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "support/render.h"

#include "music/pitch.h"
#include "synth/synth.h"

GArray *rs_render_notes(const RsNote *notes, size_t count, double sample_rate) {
  g_autoptr(RsSynth) synth = rs_synth_new(notes, count, sample_rate, RS_CONCERT_A_HZ);
  GArray *samples = g_array_new(FALSE, FALSE, sizeof(float));
  g_array_set_size(samples, rs_synth_get_length(synth) + (guint)(sample_rate / 2));
  rs_synth_render(synth, (float *)samples->data, samples->len);
  return samples;
}

RsSignal *rs_render_signal(const RsNote *notes, size_t count) {
  g_autoptr(GArray) samples = rs_render_notes(notes, count, RS_SIGNAL_RATE);
  RsSignal *signal = rs_signal_new();
  g_assert_true(rs_signal_append(signal, (const float *)samples->data, samples->len, NULL));
  return signal;
}
