/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/audio/wav.h"

#include "synth/synth.h"

#include <errno.h>
#include <gio/gio.h>
#include <glib/gi18n.h>
#include <sndfile.h>

#define RATE 44100
#define BLOCK 4096

/* libsndfile's own messages wrap the system's in words that mean nothing to a player. */
static int last_cause(void) {
  return errno ? errno : EIO;
}

/* Returns 0, or the errno of a failure. */
static int write_sound(const RsTake *take, SNDFILE *file) {
  g_autoptr(RsSynth) synth =
      rs_synth_new((const RsNote *)take->notes->data, take->notes->len, RATE, take->reference_hz);
  gint64 length = MAX(rs_synth_get_length(synth), (gint64)(take->duration_seconds * RATE));
  float samples[BLOCK];
  for (gint64 done = 0; done < length; done += BLOCK) {
    sf_count_t count = MIN(BLOCK, length - done);
    rs_synth_render(synth, samples, count);
    if (sf_write_float(file, samples, count) != count)
      return last_cause();
  }
  return 0;
}

bool rs_wav_write(const RsTake *take, const RsExportOptions *options, RsOutput *output,
                  GError **error) {
  /* The longest take that we allow still fits in a WAV file's 4 GB. */
  SF_INFO info = {.samplerate = RATE, .channels = 1, .format = SF_FORMAT_WAV | SF_FORMAT_PCM_16};
  SNDFILE *file = sf_open_fd(rs_output_get_descriptor(output), SFM_WRITE, &info, SF_FALSE);
  int cause = file ? write_sound(take, file) : last_cause();
  if (file && sf_close(file) != 0 && cause == 0)
    cause = last_cause();
  if (cause == 0)
    return true;
  g_autofree char *name = g_filename_display_name(rs_output_get_path(output));
  g_set_error(error, G_IO_ERROR, g_io_error_from_errno(cause), _("Cannot write “%s”: %s."), name,
              g_strerror(cause));
  return false;
}
