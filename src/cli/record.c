/* SPDX-License-Identifier: GPL-3.0-or-later */
/* riffscribe record: the window's recording path without the window. The take goes to the library,
 * and is kept whatever ends it. */
#include "audio/input/engine.h"
#include "audio/input/take-recorder.h"
#include "cli/options.h"
#include "cli/over.h"
#include "formats/audio/audio-analysis.h"
#include "library/library.h"

#include <glib/gi18n.h>
#include <math.h>

#define MOST_COUNT_IN_BARS 4
#define NOT_GIVEN G_MININT
/* Sooner than the bars and chords that are laid ahead run out. */
#define SAVE_SECONDS 10.0

typedef struct {
  char *seconds_text;
  char *device;
  char *output_device;
  gboolean midi_out;
  gboolean metronome;
  int count_in_bars;

  double seconds;
  RsMetronomeSettings click;
} Options;

typedef struct {
  const RsCommand *command;
  const Options *options;
  RsEngine *engine;
  RsMetronome *metronome;
  RsLooper *looper; /* NULL without --over */
  RsTake *take;
  double save_due_seconds;
  RsTakeFolder *folder;
  RsLevels warned;
  bool input_failed;
  bool done;
  RsExit status;
} Recording;

static void clear_options(Options *options) {
  g_free(options->seconds_text);
  g_free(options->device);
  g_free(options->output_device);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Options, clear_options)

static RsCommand *parse(char **argv, Options *options) {
  const GOptionEntry entries[] = {
      {"seconds", 0, 0, G_OPTION_ARG_STRING, &options->seconds_text,
       _("How long to record, unless Ctrl+C stops it sooner"), "N"},
      {"device", 0, 0, G_OPTION_ARG_FILENAME, &options->device,
       _("The input: a name that “devices” lists, or a part of one"), _("NAME")},
      {"midi-out", 0, 0, G_OPTION_ARG_NONE, &options->midi_out,
       _("Send the notes to a virtual MIDI port as they are played")},
      {"metronome", 0, 0, G_OPTION_ARG_NONE, &options->metronome,
       _("Click at --tempo in --meter, and give the take those bars")},
      {"count-in", 0, 0, G_OPTION_ARG_INT, &options->count_in_bars,
       _("Bars to count in (default: 1 with --metronome, 0 with --over)"), _("BARS")},
      {"output-device", 0, 0, G_OPTION_ARG_FILENAME, &options->output_device,
       _("The output for the metronome or the loop"), _("NAME")},
      {NULL},
  };
  RsCommandSyntax syntax = {
      .arguments = "--seconds N",
      .summary = _("Record a take into the library, and transcribe it."),
      .groups = RS_OPTIONS_INSTRUMENT | RS_OPTIONS_LISTENING | RS_OPTIONS_MUSIC |
                RS_OPTIONS_OUTPUT | RS_OPTIONS_LOOP,
      .entries = entries,
  };
  options->click = rs_metronome_settings_default();
  options->count_in_bars = NOT_GIVEN;
  return rs_command_parse(&syntax, argv);
}

static RsExit check_metronome(const RsCommand *command, Options *options) {
  g_autoptr(RsTake) asked = rs_take_new();
  rs_command_override(command, asked);
  const RsBeatGrid *grid = &rs_take_idea(asked, 0)->grid;
  options->click.tempo = round(100 * rs_beat_grid_tempo(grid)) / 100;
  options->click.meter = grid->meter;
  options->click.count_in_bars = options->count_in_bars;
  if (options->click.tempo < RS_METRONOME_MIN_TEMPO ||
      options->click.tempo > RS_METRONOME_MAX_TEMPO)
    return rs_command_report(RS_EXIT_USAGE, _("The metronome’s --tempo is from %.0f to %.0f."),
                             RS_METRONOME_MIN_TEMPO, RS_METRONOME_MAX_TEMPO);
  return RS_EXIT_DONE;
}

static RsExit check_usage(const RsCommand *command, Options *options) {
  if (command->files[0])
    return rs_command_report(RS_EXIT_USAGE, _("To write the take to “%s”, put -o before it."),
                             command->files[0]);
  char *end = NULL;
  if (options->seconds_text)
    options->seconds = g_ascii_strtod(options->seconds_text, &end);
  if (!end || *end || !(options->seconds >= 0.01 && options->seconds <= RS_MAX_TAKE_SECONDS))
    return rs_command_report(RS_EXIT_USAGE,
                             _("Say how long to record with --seconds, from 0.01 to %.0f."),
                             RS_MAX_TAKE_SECONDS);
  bool loops = command->options->text.over;
  if (loops && options->metronome)
    return rs_command_report(RS_EXIT_USAGE, _("Use either --over or --metronome, not both."));
  if (options->count_in_bars == NOT_GIVEN)
    options->count_in_bars = loops ? 0 : options->click.count_in_bars;
  if ((loops || options->metronome) &&
      (options->count_in_bars < 0 || options->count_in_bars > MOST_COUNT_IN_BARS))
    return rs_command_report(RS_EXIT_USAGE, _("--count-in is from 0 to %d."), MOST_COUNT_IN_BARS);
  return options->metronome ? check_metronome(command, options) : RS_EXIT_DONE;
}

/* The window falls back to another device and says so. A script would not read that, so here what
 * was asked for must exist. */
static RsExit choose_device(char **name, RsDirection direction, int channel) {
  if (!*name && channel == 0)
    return RS_EXIT_DONE;
  g_autoptr(GError) error = NULL;
  g_autoptr(GPtrArray) devices = rs_devices_list(&error);
  if (!devices)
    return rs_command_report_error(error);
  const RsDevice *device = rs_devices_match(devices, direction, *name ? *name : "");
  if (!device && !*name)
    return RS_EXIT_DONE; /* opening it will say that there is none */
  if (!device)
    return rs_command_report(RS_EXIT_FAILED,
                             _("“%s” does not name one device. “riffscribe devices” lists them."),
                             *name);
  if (channel > device->channels)
    return rs_command_report(
        RS_EXIT_FAILED,
        ngettext("“%s” has only %d channel.", "“%s” has only %d channels.", device->channels),
        device->name, device->channels);
  g_free(*name);
  *name = g_strdup(device->id ? device->id : device->name);
  return RS_EXIT_DONE;
}

static void tell(const GError *error) {
  rs_command_report(RS_EXIT_DONE, "%s", error->message);
}

static void fail(Recording *self, const GError *error) {
  self->status = rs_command_report_error(error);
}

static void begin_take(Recording *self) {
  g_autoptr(GError) error = NULL;
  g_autofree char *library = rs_library_default_path();
  self->folder = rs_library_create(library, self->take, true, &error);
  if (self->folder && self->looper) {
    rs_engine_record_over(self->engine, self->take, self->looper, self->options->seconds);
  } else if (self->folder) {
    rs_engine_record_for(self->engine, self->take->audio_path, self->options->seconds);
  } else {
    fail(self, error);
    self->done = true;
  }
}

static void on_state(Recording *self, const RsMessage *message) {
  if (message->state == RS_ENGINE_LISTENING && !self->folder) {
    begin_take(self);
  } else if (message->state == RS_ENGINE_RECORDING) {
    rs_command_report(RS_EXIT_DONE, _("Recording. Ctrl+C stops and keeps the take."));
    if (self->options->metronome)
      rs_metronome_start(self->metronome, true);
  } else if (message->error) {
    fail(self, message->error);
    self->input_failed = true;
    self->done = !self->folder;
  }
}

/* Each warning is given once. */
static void warn_of_levels(Recording *self) {
  RsLevels levels = rs_engine_get_levels(self->engine);
  if (levels.clipping && !self->warned.clipping)
    rs_command_report(RS_EXIT_DONE, _("The input is clipping. Turn its gain down."));
  if (levels.better_channel && !self->warned.better_channel)
    rs_command_report(RS_EXIT_DONE, _("The guitar seems to be on channel %d. Try --channel %d."),
                      levels.better_channel, levels.better_channel);
  if (levels.no_signal && !self->warned.no_signal && self->take->notes->len == 0)
    rs_command_report(RS_EXIT_DONE, _("There is no signal. Check the cable and the volume."));
  self->warned.clipping |= levels.clipping;
  self->warned.better_channel |= levels.better_channel;
  self->warned.no_signal |= levels.no_signal;
}

static void tell_of_other_channels(const RsMessage *message) {
  for (int channel = 1; channel <= RS_MAX_DEVICE_CHANNELS; channel++) {
    if (!(message->other_channels >> (channel - 1) & 1))
      continue;
    g_autofree char *path = rs_take_channel_path(message->path, channel);
    g_autofree char *place = g_filename_display_name(path);
    rs_command_report(RS_EXIT_DONE,
                      _("The take is of channel %d. If the guitar was on channel %d, transcribe "
                        "“%s”."),
                      message->channel, channel, place);
  }
}

static void on_message(const RsMessage *message, void *user_data) {
  Recording *self = user_data;
  if (self->done)
    return;
  rs_message_apply(message, self->take);
  switch (message->kind) {
  case RS_MESSAGE_STATE:
    on_state(self, message);
    break;
  case RS_MESSAGE_LEVELS:
    warn_of_levels(self);
    break;
  case RS_MESSAGE_BEAT:
    /* Notes can be heard again after a crash, but the metronome's bars cannot. */
    if (message->beat.number == 0)
      rs_take_folder_save(self->folder, self->take, NULL);
    break;
  case RS_MESSAGE_BACKING:
    /* Nor can a backing's, or its place in the recording. */
    if (message->anchor.seconds >= self->save_due_seconds) {
      self->save_due_seconds = message->anchor.seconds + SAVE_SECONDS;
      rs_take_folder_save(self->folder, self->take, NULL);
    }
    break;
  case RS_MESSAGE_BACKING_LOST:
    self->status = rs_command_report(RS_EXIT_FAILED,
                                     _("The backing stopped at %.1f s. The recording goes on."),
                                     message->seconds);
    rs_take_folder_save(self->folder, self->take, NULL);
    break;
  case RS_MESSAGE_DROPOUT:
    rs_command_report(RS_EXIT_DONE, _("Some input was lost at %.1f s, and is filled with silence."),
                      message->seconds);
    break;
  case RS_MESSAGE_RECORDED:
    if (message->error && !self->input_failed)
      fail(self, message->error);
    tell_of_other_channels(message);
    self->done = true;
    break;
  default:
    if (message->error)
      tell(message->error);
  }
}

static void on_output_problem(const GError *error, bool stopped, void *user_data) {
  tell(error);
}

static gboolean on_interrupt(GCancellable *cancellable, void *user_data) {
  Recording *self = user_data;
  if (self->folder)
    rs_engine_stop(self->engine);
  else
    self->done = true;
  return G_SOURCE_REMOVE;
}

static void capture(Recording *self) {
  const Options *options = self->options;
  g_autoptr(RsMixer) mixer = rs_mixer_new(on_output_problem, NULL);
  g_autoptr(RsLooper) looper = NULL;
  if (self->command->options->text.over) {
    looper = self->looper = rs_command_make_looper(self->command, mixer, options->count_in_bars);
    if (!looper) {
      self->status = RS_EXIT_FAILED;
      return;
    }
    rs_loop_prepare_take(rs_looper_get_loop(looper), self->take);
  }
  g_autoptr(RsMetronome) metronome = self->metronome = rs_metronome_new(mixer);
  g_autoptr(RsEngine) engine = self->engine = rs_engine_new(on_message, self);
  rs_mixer_set_device(mixer, options->output_device);
  rs_metronome_configure(metronome, &options->click);
  rs_engine_set_metronome(engine, metronome);
  rs_engine_set_hearing(engine, &self->command->hearing);
  rs_engine_set_midi_out(engine, options->midi_out);
  rs_engine_open(engine, options->device, self->command->channel);

  g_autoptr(GSource) interrupt = g_cancellable_source_new(self->command->job.cancellable);
  g_source_set_callback(interrupt, G_SOURCE_FUNC(on_interrupt), self, NULL);
  g_source_attach(interrupt, NULL);
  while (!self->done)
    g_main_context_iteration(NULL, TRUE);
  g_source_destroy(interrupt);
  rs_metronome_stop(metronome);
}

/* With the metronome or a backing, --tempo and --meter have set what was played, so its beats stay.
 */
static void apply_overrides(const Recording *self) {
  g_autoptr(RsTake) clicked = rs_take_copy(self->take);
  rs_command_override(self->command, self->take);
  for (guint i = 0; i < rs_take_count_ideas(self->take); i++) {
    RsIdea *idea = rs_take_idea(self->take, i);
    RsBeatGrid *clicks = &rs_take_idea_at(clicked, idea->start_seconds)->grid;
    if (clicks->source == RS_BEATS_METRONOME) {
      clicks->subdivision = idea->grid.subdivision;
      rs_beat_grid_assign(&idea->grid, clicks);
    }
  }
}

/* The live notes are saved first, and stand if the analysis fails or a second Ctrl+C ends it. */
static void finish_take(Recording *self) {
  const RsCommand *command = self->command;
  rs_take_folder_save(self->folder, self->take, NULL);
  g_cancellable_reset(command->job.cancellable);

  g_autoptr(GError) error = NULL;
  if (!rs_audio_analyse(self->take, 1, &command->hearing, &command->job, NULL, &error))
    fail(self, error);
  g_clear_error(&error);
  apply_overrides(self);
  if (!rs_take_folder_save(self->folder, self->take, &error))
    fail(self, error);

  g_autofree char *place = g_filename_display_name(rs_take_folder_get_path(self->folder));
  rs_command_report(RS_EXIT_DONE, _("The take is kept in “%s”."), place);
  if (rs_command_write_outputs(command, self->take) != RS_EXIT_DONE)
    self->status = RS_EXIT_FAILED;
}

static RsExit record(const RsCommand *command, const Options *options) {
  g_autoptr(RsTake) take = rs_take_new();
  take->instrument = command->hearing.instrument;
  take->reference_hz = command->hearing.reference_hz;
  Recording self = {
      .command = command, .options = options, .take = take, .save_due_seconds = -INFINITY};
  capture(&self);

  g_autoptr(RsTakeFolder) folder = self.folder;
  if (take->duration_seconds > 0) {
    finish_take(&self);
    return self.status;
  }
  if (folder)
    rs_library_delete(rs_take_folder_get_path(folder), NULL);
  if (self.status == RS_EXIT_DONE)
    rs_command_report(RS_EXIT_FAILED, _("Nothing was recorded."));
  return RS_EXIT_FAILED;
}

RsExit rs_cli_record(char **argv) {
  g_auto(Options) options = {0};
  g_autoptr(RsCommand) command = parse(argv, &options);
  RsExit status = command ? check_usage(command, &options) : RS_EXIT_USAGE;
  if (status == RS_EXIT_DONE)
    status = rs_command_check_outputs(command);
  if (status == RS_EXIT_DONE)
    status = choose_device(&options.device, RS_INPUT, command->channel);
  if (status == RS_EXIT_DONE)
    status = choose_device(&options.output_device, RS_OUTPUT, 0);
  return status == RS_EXIT_DONE ? record(command, &options) : status;
}
