/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/audio/audio-analysis.h"
#include "formats/audio/audio-reader.h"

#include "formats/formats.h"
#include "library/take-folder.h"

#include <glib/gi18n.h>
#include <sndfile.h>

typedef struct {
  SNDFILE *file;
  gint64 frames;
} Copy;

static bool refuse_copy(SNDFILE *file, GError **error) {
  g_set_error(error, G_IO_ERROR, G_IO_ERROR_FAILED, _("Cannot copy the audio into the library: %s"),
              sf_strerror(file));
  return false;
}

static bool copy_block(const float *samples, size_t count, void *data, GError **error) {
  Copy *copy = data;
  copy->frames += (gint64)count;
  return sf_write_float(copy->file, samples, (sf_count_t)count) == (sf_count_t)count ||
         refuse_copy(copy->file, error);
}

static bool copy_audio(RsAudioReader *reader, RsTake *take, const RsJob *job, GError **error) {
  g_autoptr(RsOutput) output = rs_output_new(take->audio_path, error);
  if (!output)
    return false;
  /* Floats hold any source without loss or clipping. */
  SF_INFO info = {.samplerate = (int)rs_audio_reader_get_rate(reader),
                  .channels = 1,
                  .format = SF_FORMAT_RF64 | SF_FORMAT_FLOAT};
  Copy copy = {sf_open_fd(rs_output_get_descriptor(output), SFM_WRITE, &info, SF_FALSE)};
  if (!copy.file)
    return refuse_copy(NULL, error);
  sf_command(copy.file, SFC_RF64_AUTO_DOWNGRADE, NULL, SF_TRUE);
  bool copied = rs_audio_reader_stream(reader, copy_block, &copy, job, error);
  sf_close(copy.file);
  take->duration_seconds = (double)copy.frames / info.samplerate;
  return copied && rs_output_commit(output, error);
}

static RsTake *read_take(const char *path, const RsInstrument *instrument, GError **error) {
  if (rs_import_recognises(path))
    return rs_import(path, instrument, error);
  return rs_audio_take_new(path, instrument);
}

RsTakeFolder *rs_library_import(const char *library, const char *path,
                                const RsInstrument *instrument, const RsJob *job, RsTake **take,
                                char **warning, GError **error) {
  g_autoptr(RsTake) imported = read_take(path, instrument, error);
  if (!imported)
    return NULL;
  /* A take whose recording is gone still has its notes. */
  bool needs_audio = imported->audio_path && g_str_equal(imported->audio_path, path);
  g_autoptr(RsAudioReader) reader = NULL;
  if (imported->audio_path)
    reader =
        rs_audio_reader_open(imported->audio_path, RS_CHANNEL_AUTO, needs_audio ? error : NULL);
  if (needs_audio && !reader)
    return NULL;

  g_autoptr(RsTakeFolder) folder = rs_library_create(library, imported, reader != NULL, error);
  if (!folder)
    return NULL;
  if (reader &&
      !(copy_audio(reader, imported, job, error) && rs_take_folder_save(folder, imported, error))) {
    rs_take_folder_erase(rs_take_folder_get_path(folder));
    return NULL;
  }
  if (warning)
    *warning = reader ? g_strdup(rs_audio_reader_get_warning(reader)) : NULL;
  *take = g_steal_pointer(&imported);
  return g_steal_pointer(&folder);
}
