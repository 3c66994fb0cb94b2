/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "cli/command.h"
#include "formats/io/input.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <stdatomic.h>

typedef struct {
  const RsCommand *command;
  bool live;
  RsJob file_job;
  GPtrArray *outputs; /* a path for each file */
  atomic_bool failed;
} Batch;

/* Where riff.wav and riff.flac would both give riff.csv, the later gives riff-2.csv. */
static GPtrArray *name_outputs(char **files, const char *folder, const char *extension) {
  GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
  g_autoptr(GHashTable) stems = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr(GHashTable) taken = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  for (char **file = files; *file; file++)
    g_hash_table_add(stems, rs_input_stem(*file));
  for (char **file = files; *file; file++) {
    g_autofree char *stem = rs_input_stem(*file);
    char *name = g_strdup(stem);
    for (int copy = 2;
         g_hash_table_contains(taken, name) || (copy > 2 && g_hash_table_contains(stems, name));
         copy++) {
      g_free(name);
      name = g_strdup_printf("%s-%d", stem, copy);
    }
    g_hash_table_add(taken, name);
    g_autofree char *file_name = g_strconcat(name, ".", extension, NULL);
    g_ptr_array_add(paths, g_build_filename(folder, file_name, NULL));
    if (!g_str_equal(name, stem))
      rs_command_report(RS_EXIT_DONE, _("Two files have the same name, so “%s” gives “%s”."), *file,
                        file_name);
  }
  return paths;
}

static bool is_an_input(const RsCommand *command, const char *path) {
  if (!g_file_test(path, G_FILE_TEST_EXISTS) || !g_str_has_suffix(path, ".wav"))
    return false;
  for (char **file = command->files; *file; file++)
    if (rs_input_is_same_file(path, *file))
      return true;
  return false;
}

static void transcribe_one_of_batch(size_t index, void *data) {
  Batch *batch = data;
  const RsCommand *command = batch->command;
  const char *output = batch->outputs->pdata[index];
  g_autoptr(RsTake) take = NULL;
  if (is_an_input(command, output))
    rs_command_report(RS_EXIT_FAILED, _("“%s” is also the input. Choose another name."), output);
  else
    take = rs_command_transcribe(command, command->files[index], batch->live, &batch->file_job);
  if (!take || rs_command_write(command, take, output) != RS_EXIT_DONE)
    batch->failed = true;
}

static RsExit transcribe_batch(const RsCommand *command, bool live, const char *folder,
                               const char *extension) {
  g_autoptr(GError) error = NULL;
  const RsFormat *format = rs_format_for_extension(extension, &error);
  if (!format)
    return rs_command_report(RS_EXIT_USAGE, "%s", error->message);
  if (g_mkdir_with_parents(folder, 0777) != 0)
    return rs_command_report(RS_EXIT_FAILED, _("Cannot make the folder “%s”: %s."), folder,
                             g_strerror(errno));

  /* The threads are shared out between the files. */
  g_autoptr(GPtrArray) outputs = name_outputs(command->files, folder, format->extension);
  Batch batch = {command, live, command->job, outputs};
  int threads = rs_job_count_threads(&command->job);
  batch.file_job.threads = MAX(threads / (int)outputs->len, 1);
  if (outputs->len > 1)
    batch.file_job.progress = NULL;
  if (!rs_job_run(&command->job, outputs->len, transcribe_one_of_batch, &batch, &error) &&
      !batch.failed)
    return rs_command_report_error(error);
  return batch.failed ? RS_EXIT_FAILED : RS_EXIT_DONE;
}

static const char *find_wrong_usage(const RsCommand *command, const char *folder,
                                    const char *extension) {
  if (!command->files[0])
    return _("Name an audio file to transcribe.");
  if (!folder != !extension)
    return _("--out-dir and --format go together.");
  if (folder && command->outputs[0])
    return _("Use either -o or --out-dir, not both.");
  if (folder && g_strv_contains((const char *const *)command->files, "-"))
    return _("Standard input has no name for --out-dir to use. Use -o.");
  if (!folder && command->files[1])
    return _("Several files need --out-dir and --format.");
  return NULL;
}

RsExit rs_cli_transcribe(char **argv) {
  gboolean live = FALSE;
  g_autofree char *folder = NULL;
  g_autofree char *extension = NULL;
  const GOptionEntry entries[] = {
      {"live", 0, 0, G_OPTION_ARG_NONE, &live, N_("Give just what the live view would have shown"),
       NULL},
      {"out-dir", 0, 0, G_OPTION_ARG_FILENAME, &folder,
       N_("Write a file here for each recording, named after it"), N_("FOLDER")},
      {"format", 0, 0, G_OPTION_ARG_FILENAME, &extension, N_("The extension of those files"),
       N_("NAME")},
      {NULL},
  };
  const RsCommandSyntax syntax = {
      _("AUDIO…"), _("Writes down a recording. Without -o, prints text tablature."),
      RS_OPTIONS_INSTRUMENT | RS_OPTIONS_AUTO_TUNING | RS_OPTIONS_LISTENING | RS_OPTIONS_MUSIC |
          RS_OPTIONS_OUTPUT | RS_OPTIONS_EXCERPT | RS_OPTIONS_LEAK,
      entries};
  g_autoptr(RsCommand) command = rs_command_parse(&syntax, argv);
  if (!command)
    return RS_EXIT_USAGE;
  const char *wrong_usage = find_wrong_usage(command, folder, extension);
  if (wrong_usage)
    return rs_command_report(RS_EXIT_USAGE, "%s", wrong_usage);
  command->export.known_at = live;
  if (folder)
    return transcribe_batch(command, live, folder, extension);

  RsExit status = rs_command_check_outputs(command);
  if (status != RS_EXIT_DONE)
    return status;
  g_autoptr(RsTake) take = rs_command_transcribe(command, command->files[0], live, &command->job);
  return take ? rs_command_write_outputs(command, take) : RS_EXIT_FAILED;
}
