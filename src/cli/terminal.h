/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The terminal's side of long work: a progress line, and Ctrl-C. */
#pragma once

#include "dsp/job.h"

/* The program's one job. SIGINT, SIGTERM and SIGHUP cancel it, and a second one ends the program.
 * It shows progress when standard error is a terminal. */
RsJob rs_terminal_start_job(void);

/* Call it before printing anything. */
void rs_terminal_clear_progress(void);
