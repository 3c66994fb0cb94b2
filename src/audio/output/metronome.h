/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A metronome that plays through the mixer, and tells when each beat was heard. No call blocks. */
#pragma once

#include "audio/output/mixer.h"
#include "music/beat-grid.h"

#define RS_METRONOME_MIN_TEMPO 30.0
#define RS_METRONOME_MAX_TEMPO 300.0

typedef struct RsMetronome RsMetronome;

typedef struct {
  double tempo; /* beats a minute; in 6/8 a beat is a dotted quarter */
  RsMeter meter;
  int clicks_per_beat; /* 1 to 6 */
  bool accent;         /* on the first beat of the bar */
  double volume;       /* 0 to 1 */
  bool silent;         /* only the count-in sounds */
  int count_in_bars;   /* before a take */
} RsMetronomeSettings;

typedef struct {
  gint64 serial; /* counts the metronome's beats from 1, through every start */
  double time;   /* when it is heard, in seconds of g_get_monotonic_time() */
  double tempo;
  RsMeter meter;
  int beat_in_bar; /* from 0 */
  int number;      /* since the start; negative during the count-in */
} RsBeat;

/* 120 beats a minute in 4/4, accented, with a bar to count in. */
RsMetronomeSettings rs_metronome_settings_default(void);

/* Stop the metronome before the mixer is freed. */
RsMetronome *rs_metronome_new(RsMixer *mixer);
RsMetronome *rs_metronome_ref(RsMetronome *self);
void rs_metronome_unref(RsMetronome *self);

/* While it runs, a new tempo starts at the next beat and a new metre at the next bar. */
void rs_metronome_configure(RsMetronome *self, const RsMetronomeSettings *settings);
RsMetronomeSettings rs_metronome_get_settings(RsMetronome *self);

/* Starts, or starts again, on the first beat of a bar. */
void rs_metronome_start(RsMetronome *self, bool count_in);
void rs_metronome_stop(RsMetronome *self);

/* False too once the output has failed, unless it is silent. */
bool rs_metronome_is_running(RsMetronome *self);

/* The beat heard last since the start; false before the first. */
bool rs_metronome_get_beat(RsMetronome *self, RsBeat *beat);

/* The first beat after `serial` that has been heard, of the last few. For any thread. */
bool rs_metronome_get_beat_after(RsMetronome *self, gint64 serial, RsBeat *beat);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsMetronome, rs_metronome_unref)
