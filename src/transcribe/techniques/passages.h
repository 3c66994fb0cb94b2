/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Smooths the odds of a technique that is played in passages, so that neighbours settle doubts. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* Whether each of a row of notes lies in a passage, by a Viterbi search with two states. A passage
 * pays `switch_cost`, in log odds, at each end. (transfer full) */
bool *rs_passages_find(const float *log_odds, guint count, float switch_cost);
