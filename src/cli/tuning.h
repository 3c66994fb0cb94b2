/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The tuning and capo that a take's notes point to: taken with --tuning auto, and otherwise named.
 */
#pragma once

#include "cli/command.h"

/* Whether the notes point to another instrument than the take's, where the options leave that open.
 * `found` is the take's own when they do not. */
bool rs_command_find_tuning(const RsCommand *self, const RsTake *take, RsInstrument *found);

/* Warns of a found instrument, with the options that would set it. */
void rs_command_suggest_tuning(const RsInstrument *found, const char *path);

/* As --tuning takes it: a preset's id, or else the pitches. (transfer full) */
char *rs_command_name_tuning(const RsInstrument *instrument);
