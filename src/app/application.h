/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The graphical application: `riffscribe [FILE…] [--demo]`. */
#pragma once

/* Call it once the locale is set. Returns the exit status; with no display it says so and fails. */
int rs_application_run(int argc, char **argv);
