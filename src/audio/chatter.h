/* ALSA, JACK and PortAudio write to standard error about every device that is not there. */
#pragma once

/* Silences that for good, unless G_MESSAGES_DEBUG is set. Any thread may call it, and again. */
void rs_chatter_silence(void);
