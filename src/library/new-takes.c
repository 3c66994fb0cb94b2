/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The ways in which a take comes into the library. Audio is put in place before the take file, so
 * that a program killed on the way leaves no take without its audio. */
#include "formats/audio/audio-analysis.h"
#include "library/take-folder.h"
#include "music/backing.h"

#include <glib/gi18n.h>

static void point_at_own_audio(RsTake *take, const RsTakeFolder *folder, bool with_audio) {
  const char *path = rs_take_folder_get_path(folder);
  g_free(take->audio_path);
  take->audio_path = with_audio ? g_build_filename(path, RS_AUDIO_FILE_NAME, NULL) : NULL;
}

/* Gives the folder a copy of the take's backing, if there is one to copy. Otherwise the backing's
 * path becomes that at which it is `to_be_written`, or none. */
static bool place_backing(RsTake *take, RsTakeFolder *folder, bool to_be_written, GError **error) {
  if (!take->backing)
    return true;
  g_autofree char *source = g_steal_pointer(&take->backing->audio_path);
  bool exists = take->audio_path && source && g_file_test(source, G_FILE_TEST_IS_REGULAR);
  if (exists || to_be_written)
    take->backing->audio_path =
        g_build_filename(rs_take_folder_get_path(folder), RS_BACKING_FILE_NAME, NULL);
  return !exists || rs_take_folder_share(folder, RS_BACKING_FILE_NAME, source, error);
}

/* Saves the take if its audio was `placed`. Otherwise, or if that fails, erases and frees the
 * folder and returns NULL. */
static RsTakeFolder *finish(RsTakeFolder *folder, RsTake *take, bool placed, GError **error) {
  if (placed && rs_take_folder_save_new(folder, take, error))
    return folder;
  rs_take_folder_erase(rs_take_folder_get_path(folder), NULL);
  rs_take_folder_free(folder);
  return NULL;
}

RsTakeFolder *rs_library_create(const char *library, RsTake *take, bool with_audio,
                                GError **error) {
  RsTakeFolder *folder = rs_take_folder_new(library, error);
  if (!folder)
    return NULL;
  point_at_own_audio(take, folder, with_audio);
  bool new_backing = with_audio && take->backing && take->backing->anchors->len == 0;
  return finish(folder, take, place_backing(take, folder, new_backing, error), error);
}

static RsTakeFolder *create_from(const char *library, RsTake *take, RsAudioReader *reader,
                                 const RsSpan *spans, guint count, const RsJob *job,
                                 GError **error) {
  RsTakeFolder *folder = rs_take_folder_new(library, error);
  if (!folder)
    return NULL;
  point_at_own_audio(take, folder, true);
  bool copied = rs_recording_copy(reader, spans, count, take->audio_path, job,
                                  &take->duration_seconds, error);
  return finish(folder, take, copied && place_backing(take, folder, false, error), error);
}

RsTakeFolder *rs_library_copy(const char *library, RsTake *take, const RsSpan *spans, guint count,
                              GError **error) {
  /* A take whose recording is gone still has its notes. */
  if (!take->audio_path || !g_file_test(take->audio_path, G_FILE_TEST_EXISTS))
    return rs_library_create(library, take, false, error);
  if (count > 0) {
    g_autoptr(RsAudioReader) reader =
        rs_audio_reader_open(take->audio_path, RS_CHANNEL_AUTO, error);
    return reader ? create_from(library, take, reader, spans, count, &(RsJob){0}, error) : NULL;
  }
  RsTakeFolder *folder = rs_take_folder_new(library, error);
  if (!folder)
    return NULL;
  bool shared = rs_take_folder_share(folder, RS_AUDIO_FILE_NAME, take->audio_path, error);
  point_at_own_audio(take, folder, true);
  return finish(folder, take, shared && place_backing(take, folder, false, error), error);
}

static RsTake *read_take(const char *path, const RsImportOptions *options, RsImportReport *report,
                         GError **error) {
  if (!rs_import_recognises(path)) {
    *report = rs_import_report_make();
    return rs_audio_take_new(path, options->instrument);
  }
  RsTake *take = rs_import_file(path, options, report, error);
  if (take && options->track > 0 && report->track > 0) {
    g_autofree char *title = g_strdup_printf(C_("title of a part", "%s – %s"), take->title,
                                             (char *)report->tracks->pdata[report->track - 1]);
    rs_take_set_title(take, title);
  }
  return take;
}

RsTakeFolder *rs_library_import(const char *library, const char *path,
                                const RsImportOptions *options, const RsJob *job, RsTake **take,
                                RsImportReport *report, GError **error) {
  g_autoptr(RsTake) imported = read_take(path, options, report, error);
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
  if (imported->audio_path && !reader)
    rs_import_report_warn(report, _("The recording of “%s” was not found, so it has only notes."),
                          imported->title);

  g_autoptr(RsTakeFolder) folder = reader
                                       ? create_from(library, imported, reader, NULL, 0, job, error)
                                       : rs_library_create(library, imported, false, error);
  if (!folder)
    return NULL;
  if (reader && rs_audio_reader_get_warning(reader))
    rs_import_report_warn(report, "%s", rs_audio_reader_get_warning(reader));
  *take = g_steal_pointer(&imported);
  return g_steal_pointer(&folder);
}
