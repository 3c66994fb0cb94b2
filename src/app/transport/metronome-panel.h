/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The metronome's visible beat and all its controls, for a popover or a pane. */
#pragma once

#include "audio/output/metronome.h"

#include <adwaita.h>

#define RS_TYPE_METRONOME_PANEL (rs_metronome_panel_get_type())
G_DECLARE_FINAL_TYPE(RsMetronomePanel, rs_metronome_panel, RS, METRONOME_PANEL, AdwBin)

/* Keeps the metronome set as the "metronome-…" keys say. The boolean property "running" starts and
 * stops it, and can be bound to a button or an action. */
GtkWidget *rs_metronome_panel_new(RsMetronome *metronome, GSettings *settings);

/* A small copy of the visible beat, for the window itself. It shows only while running. */
GtkWidget *rs_metronome_panel_new_indicator(RsMetronomePanel *self);

/* Call when a recording starts. If the metronome runs, or is set to run with every take, it starts
 * afresh with its count-in. */
void rs_metronome_panel_begin_take(RsMetronomePanel *self);

/* Call when the recording has ended: stops the metronome. */
void rs_metronome_panel_end_take(RsMetronomePanel *self);
