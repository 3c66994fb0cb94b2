/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/techniques/passages.h"

bool *rs_passages_find(const float *log_odds, guint count, float switch_cost) {
  /* How far the best path that ends inside a passage leads the best that ends outside. */
  g_autofree float *leads = g_new(float, count);
  float lead = -switch_cost;
  for (guint i = 0; i < count; i++)
    lead = leads[i] = CLAMP(lead, -switch_cost, switch_cost) + log_odds[i];
  bool *inside = g_new(bool, count), next_inside = false;
  for (guint i = count; i-- > 0;)
    next_inside = inside[i] = leads[i] > (next_inside ? -switch_cost : switch_cost);
  return inside;
}
