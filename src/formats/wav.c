#include "formats/wav.h"

#include "transcribe/synth.h"

#include <gio/gio.h>
#include <glib/gi18n.h>
#include <sndfile.h>

#define RATE 44100
#define BLOCK 4096

static bool fail(SNDFILE *file, GError **error) {
  g_set_error(error, G_IO_ERROR, G_IO_ERROR_FAILED, _("Cannot write the sound: %s"),
              sf_strerror(file));
  return false;
}

static bool write_sound(const RsTake *take, SNDFILE *file, GError **error) {
  g_autoptr(RsSynth) synth =
      rs_synth_new((const RsNote *)take->notes->data, take->notes->len, RATE, take->reference_hz);
  gint64 length = MAX(rs_synth_get_length(synth), (gint64)(take->duration_seconds * RATE));
  float samples[BLOCK];
  for (gint64 done = 0; done < length; done += BLOCK) {
    sf_count_t count = MIN(BLOCK, length - done);
    rs_synth_render(synth, samples, count);
    if (sf_write_float(file, samples, count) != count)
      return fail(file, error);
  }
  return true;
}

bool rs_wav_write(const RsTake *take, const RsExportOptions *options, RsOutput *output,
                  GError **error) {
  /* The longest take that we allow still fits in a WAV file's 4 GB. */
  SF_INFO info = {.samplerate = RATE, .channels = 1, .format = SF_FORMAT_WAV | SF_FORMAT_PCM_16};
  SNDFILE *file = sf_open_fd(rs_output_get_descriptor(output), SFM_WRITE, &info, SF_FALSE);
  if (!file)
    return fail(NULL, error);
  bool written = write_sound(take, file, error);
  bool closed = sf_close(file) == 0;
  return written && (closed || fail(NULL, error));
}
