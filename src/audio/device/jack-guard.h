/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Keeps PortAudio 19.6 from aborting the program after the JACK server has died.
 *
 * It asserts that three clean-up calls succeed, and without a server they cannot. The definitions
 * in this file come before the JACK library's, call them, and report success. */
#pragma once

/* Call before PortAudio or JACK is used. Any thread may, and again. */
void rs_jack_guard_install(void);
