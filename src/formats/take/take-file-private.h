/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the take's reader, writer and listing share. */
#pragma once

#include "formats/io/json-fields.h"
#include "formats/take/take-file.h"

/* Beats and chords may reach outside the audio. */
#define RS_TAKE_FURTHEST_SECONDS (2 * RS_MAX_TAKE_SECONDS)
#define RS_TAKE_MAX_BEATS 1000000

/* All that a list shows comes before this text, so that listing reads no notes. In version 1 the
 * key and the beats follow it, and end at the second text. */
#define RS_TAKE_END_OF_SUMMARY ",\n  \"instrument\":"
#define RS_TAKE_START_OF_CHORDS ",\n  \"chords\":"

/* The file's words for RsBeatSource, RsSwingChoice and RsEdited's bits. Each list ends in NULL. */
extern const char *const rs_take_file_beat_sources[];
extern const char *const rs_take_file_swings[];
extern const char *const rs_take_file_edits[];

/* The index of a member's word in a list. A missing member gives 0. */
int rs_take_file_read_word(RsJsonFields fields, const char *name, const char *const *words);
RsKey rs_take_file_read_key(RsJsonFields fields);
RsMeter rs_take_file_read_meter(RsJsonFields fields);

/* Reads the members that come before RS_TAKE_END_OF_SUMMARY, and returns the format's version. */
int rs_take_file_read_summary(RsJsonFields fields, const char *folder, RsTake *take);
void rs_take_file_read_ideas(RsJsonFields fields, int version, RsTake *take);
