/* SPDX-License-Identifier: GPL-3.0-or-later */
/* ALSA, JACK and PortAudio write to standard error about every device that is not there. */
#pragma once

/* Silences that for good, unless G_MESSAGES_DEBUG is set. Any thread may call it, and again. */
void rs_stderr_silence_libraries(void);
