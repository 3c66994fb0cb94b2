/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "config.h"

#include "app/application.h"
#include "cli/command.h"

#include <glib/gi18n.h>
#include <langinfo.h>
#include <locale.h>
#include <signal.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

static const struct {
  const char *name;
  RsExit (*run)(char **argv);
  const char *summary;
} subcommands[] = {
    {"transcribe", rs_cli_transcribe, N_("Write down a recording")},
    {"record", rs_cli_record, N_("Record a take without the window")},
    {"export", rs_cli_export, N_("Convert a take, a tab, a score or a MIDI file")},
    {"analyse", rs_cli_analyse, N_("Print a recording’s ideas, tempo, key and chords")},
    {"learn", rs_cli_learn, N_("Learn a guitar’s strings from a recording")},
    {"tune", rs_cli_tune, N_("Print the tuner’s readings of a recording")},
    {"devices", rs_cli_devices, N_("List the sound devices")},
};

/* A program in its build folder has its catalogues in ../po. */
static char *find_locale_folder(void) {
  g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);
  g_autofree char *folder = g_path_get_dirname(program ? program : "/");
  g_autofree char *built = g_build_filename(folder, "..", "po", NULL);
  return g_file_test(built, G_FILE_TEST_IS_DIR) ? g_steal_pointer(&built) : g_strdup(RS_LOCALE_DIR);
}

static void set_up_locale(void) {
  setlocale(LC_ALL, "");
  /* Without a locale, GLib would print our punctuation as question marks. */
  if (g_str_equal(nl_langinfo(CODESET), "ANSI_X3.4-1968"))
    setlocale(LC_CTYPE, "C.UTF-8");
  g_autofree char *folder = find_locale_folder();
  bindtextdomain(GETTEXT_PACKAGE, folder);
  bind_textdomain_codeset(GETTEXT_PACKAGE, "UTF-8");
  textdomain(GETTEXT_PACKAGE);
}

static RsExit print_help(void) {
  g_autoptr(GString) help =
      g_string_new(_("Riffscribe writes down what you play on a guitar.\n\n"
                     "Usage:\n"
                     "  riffscribe [FILE…]        Open the window\n"
                     "  riffscribe --demo         Open it and play a riff into it\n"
                     "  riffscribe --version      Print the version\n"
                     "  riffscribe COMMAND …      Run a command, which needs no display\n"
                     "  riffscribe COMMAND --help List the command’s options\n\n"
                     "Commands:\n"));
  for (size_t i = 0; i < G_N_ELEMENTS(subcommands); i++)
    g_string_append_printf(help, "  %-12s%s\n", subcommands[i].name, _(subcommands[i].summary));
  return rs_command_print(help->str);
}

/* A bare word that names no file is a mistyped command. */
static bool is_unknown_command(const char *word) {
  return *word != '-' && !strpbrk(word, "./:") && !g_file_test(word, G_FILE_TEST_EXISTS);
}

/* Left to itself, glibc raises this limit to the largest block yet freed, and the long arrays that
 * an analysis has finished with then stay in the heap. That suits only the window, which allocates
 * large pictures again and again. */
static void give_large_blocks_back(void) {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 256 << 10);
#endif
}

int main(int argc, char **argv) {
  set_up_locale();
  /* Past a limit on file size, writing should fail with an error and not end the program. */
  signal(SIGXFSZ, SIG_IGN);
  const char *first = argc > 1 ? argv[1] : "--";
  for (size_t i = 0; i < G_N_ELEMENTS(subcommands); i++)
    if (g_str_equal(first, subcommands[i].name)) {
      give_large_blocks_back();
      return subcommands[i].run(argv + 1);
    }
  if (is_unknown_command(first) && !g_str_equal(first, "help"))
    return rs_command_report(
        RS_EXIT_USAGE, _("“%s” is neither a command nor a file. Try riffscribe --help."), first);
  for (int i = 1; i < argc && !g_str_equal(argv[i], "--"); i++) {
    if (g_str_equal(argv[i], "--help") || g_str_equal(argv[i], "-h") || g_str_equal(first, "help"))
      return print_help();
    if (g_str_equal(argv[i], "--version"))
      return rs_command_print("riffscribe " RS_VERSION "\n");
    if (argv[i][0] == '-' && !g_str_equal(argv[i], "--demo") &&
        !g_str_has_prefix(argv[i], "--gapplication-"))
      return rs_command_report(RS_EXIT_USAGE, _("“%s” is not an option. Try riffscribe --help."),
                               argv[i]);
  }
  return rs_application_run(argc, argv);
}
