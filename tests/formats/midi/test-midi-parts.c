/* SPDX-License-Identifier: GPL-3.0-or-later */
/* MIDI files as other programs write them: several tracks, signatures, pedals and tunings. */
#include "formats/describe.h"
#include "formats/import.h"
#include "support/scratch.h"

#define QUARTER 480

typedef struct {
  int tick;
  GBytes *bytes;
} Event;

typedef struct {
  GByteArray *file;
  GArray *events; /* of the open track */
  RsImportOptions options;
  RsImportReport report;
  RsTake *take;
} Song;

static void add(Song *self, double quarters, const void *bytes, size_t size) {
  Event event = {(int)(quarters * QUARTER + 0.5), g_bytes_new(bytes, size)};
  g_array_append_val(self->events, event);
}

#define ADD(self, quarters, ...)                                                                   \
  add(self, quarters, (guint8[]){__VA_ARGS__}, sizeof((guint8[]){__VA_ARGS__}))

static void add_text(Song *self, double quarters, int kind, const char *text) {
  g_autofree char *event = g_strdup_printf("\xff%c%c%s", kind, (int)strlen(text), text);
  add(self, quarters, event, strlen(event));
}

static void add_tempo(Song *self, double quarters, int tempo) {
  int microseconds = 60000000 / tempo;
  ADD(self, quarters, 0xff, 0x51, 3, microseconds >> 16, microseconds >> 8, microseconds);
}

static void add_note(Song *self, int channel, double quarters, double length, int pitch) {
  ADD(self, quarters, 0x90 | channel, pitch, 90);
  ADD(self, quarters + length, 0x80 | channel, pitch, 0);
}

static void add_run(Song *self, int channel, int count, double step, int pitch) {
  for (int i = 0; i < count; i++)
    add_note(self, channel, i * step, 0.9 * step, pitch + i % 4);
}

static int compare_ticks(const void *a, const void *b) {
  return ((const Event *)a)->tick - ((const Event *)b)->tick;
}

static void end_track(Song *self) {
  g_byte_array_append(self->file, (const guint8 *)"MTrk\0\0\0\0", 8);
  guint start = self->file->len;
  g_array_sort(self->events, compare_ticks);
  for (guint i = 0; i < self->events->len; i++) {
    Event *event = &g_array_index(self->events, Event, i);
    int delta = event->tick - (i > 0 ? event[-1].tick : 0);
    g_byte_array_append(self->file, (guint8[]){0x80 | delta >> 14, 0x80 | delta >> 7, delta & 0x7f},
                        3);
    g_byte_array_append(self->file, g_bytes_get_data(event->bytes, NULL),
                        g_bytes_get_size(event->bytes));
    g_bytes_unref(event->bytes);
  }
  g_array_set_size(self->events, 0);
  guint32 size = GUINT32_TO_BE(self->file->len - start);
  memcpy(self->file->data + start - 4, &size, 4);
  self->file->data[11]++;
}

static RsTake *try_to_open(Song *self, GError **error) {
  if (self->events->len > 0)
    end_track(self);
  g_autofree char *path = rs_scratch_file("song.mid", self->file->data, self->file->len);
  rs_import_report_clear(&self->report);
  rs_take_free(self->take);
  return self->take = rs_import_file(path, &self->options, &self->report, error);
}

static RsTake *open_song(Song *self) {
  g_autoptr(GError) error = NULL;
  try_to_open(self, &error);
  g_assert_no_error(error);
  return self->take;
}

static void set_up(Song *self, const void *data) {
  *self = (Song){g_byte_array_new(), g_array_new(FALSE, FALSE, sizeof(Event))};
  g_byte_array_append(self->file, (const guint8 *)"MThd\0\0\0\6\0\1\0\0\1\xe0", 14);
}

static void tear_down(Song *self, const void *data) {
  g_byte_array_unref(self->file);
  g_array_unref(self->events);
  rs_import_report_clear(&self->report);
  rs_take_free(self->take);
}

/* With `data`, all in one track and without names. */
static void test_band(Song *self, const void *data) {
  static const struct {
    const char *name;
    int channel, program, count, pitch;
  } band[] = {
      {"Keys", 0, 0, 12, 72}, {"Kit", 9, 0, 16, 36}, {"Low", 1, 33, 4, 28}, {"Lead", 2, 29, 3, 52}};
  for (size_t i = 0; i < G_N_ELEMENTS(band); i++) {
    ADD(self, 0, 0xc0 | band[i].channel, band[i].program);
    add_run(self, band[i].channel, band[i].count, 1, band[i].pitch);
    if (!data) {
      add_text(self, 0, 3, band[i].name);
      end_track(self);
    }
  }
  rs_assert_reads(pitches, open_song(self), "52 53 54");
  g_assert_cmpstr(self->take->title, ==, "song");
  g_assert_cmpuint(self->report.tracks->len, ==, 3);
  g_assert_cmpint(self->report.track, ==, 3);
  g_assert_cmpstr(self->report.tracks->pdata[2], ==, data ? "Guitar" : "Lead");

  self->options.track = 2;
  rs_assert_reads(places, open_song(self), "4:0 4:1 4:2 4:3");
  rs_assert_reads(instrument, self->take, "E1,A1,D2,G2 capo 0");
  RsInstrument bass = self->take->instrument;
  self->options = (RsImportOptions){&bass};
  rs_assert_reads(pitches, open_song(self), "28 29 30 31");

  g_autoptr(GError) error = NULL;
  self->options.track = 4;
  g_assert_null(try_to_open(self, &error));
  rs_assert_mentions(error, "no track 4: it has 3 tracks");
}

/* With `data`, on two channels of one track. */
static void test_doubled(Song *self, const void *data) {
  for (int channel = 0; channel < 2; channel++) {
    ADD(self, 0, 0xc0 | channel, 30);
    add_run(self, channel, 3, 1, 45);
    if (!data)
      end_track(self);
  }
  rs_assert_reads(pitches, open_song(self), "45 46 47");
}

static void test_low_bass(Song *self, const void *data) {
  add_run(self, 0, 4, 1, 23);
  rs_assert_reads(instrument, open_song(self), "B0,E1,A1,D2,G2 capo 0");
}

/* `data` is the channel of string 1. */
static void test_strings(Song *self, const void *data) {
  static const int notes[][2] = {{6, 38}, {6, 55}, {5, 57}, {4, 64}, {3, 69}};
  for (size_t i = 0; i < G_N_ELEMENTS(notes); i++)
    add_note(self, GPOINTER_TO_INT(data) + notes[i][0] - 1, (double)i, 1, notes[i][1]);
  rs_assert_reads(places, open_song(self), "6:0 6:17 5:12 4:14 3:14");
  rs_assert_reads(instrument, self->take, "D2,A2,D3,G3,B3,E4 capo 0");
}

static void test_rotating_channels(Song *self, const void *data) {
  for (int i = 0; i < 8; i++)
    add_note(self, i % 4 + 1, i, 1, 40 + i);
  open_song(self);
  rs_assert_reads(instrument, self->take, "E2,A2,D3,G3,B3,E4 capo 0");
  for (guint i = 0; i < 8; i++)
    g_assert_cmpint(rs_take_note(self->take, i)->string, >=, 5);
}

static void test_signatures(Song *self, const void *data) {
  add_tempo(self, 0, 90);
  ADD(self, 0, 0xff, 0x59, 2, -2, 0);
  ADD(self, 4, 0xff, 0x58, 4, 2, 2, 24, 8);
  ADD(self, 6, 0xff, 0x58, 4, 17, 3, 24, 8);
  add_tempo(self, 6, 140);
  ADD(self, 14.5, 0xff, 0x58, 4, 7, 4, 24, 8);
  add_text(self, 16.25, 6, "Solo");
  ADD(self, 16.25, 0xff, 0x58, 4, 3, 2, 24, 8);
  ADD(self, 22.25, 0xff, 0x59, 2, 1, 1);
  end_track(self);
  add_run(self, 0, 100, 0.25, 62);
  rs_assert_reads(bars, open_song(self),
                  "Idea 1 Bb:major 4/4@90 2/4@90 17/8@280 7/16@560; Solo Bb:major 3/4@140 3/4@140; "
                  "Idea 3 E:minor 3/4@140");
  g_assert_cmpuint(self->report.warnings->len, ==, 0);
}

/* `data` is the tempo of the playing, in a file that says 120. */
static void test_played_freely(Song *self, const void *data) {
  add_tempo(self, 0, 120);
  ADD(self, 0, 0xff, 0x59, 2, 4, 0);
  for (int i = 0; i < 32; i++)
    add_note(self, 0, i * 60.0 / GPOINTER_TO_INT(data), 0.4, i % 4 ? 52 + i % 3 : 40);
  const RsIdea *idea = rs_take_idea(open_song(self), 0);
  g_assert_cmpfloat_with_epsilon(rs_beat_grid_tempo(&idea->grid), GPOINTER_TO_INT(data), 1);
  g_assert_cmpint(idea->key.tonic, ==, 4);
  g_assert_false(idea->key.minor);
  g_assert_cmpuint(self->report.warnings->len, ==, 1);
}

static void test_played_to_a_click(Song *self, const void *data) {
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  add_tempo(self, 0, 120);
  for (int i = 0; i < 32; i++)
    add_note(self, 0, 4 + i * 0.5 + g_rand_double_range(random, -0.07, 0.07), 0.3, 52 + i % 5);
  const RsBeatGrid *grid = &rs_take_idea(open_song(self), 0)->grid;
  g_assert_cmpint(grid->source, ==, RS_BEATS_USER);
  g_assert_cmpfloat_with_epsilon(rs_beat_grid_seconds_at(grid, 0), 2, 1e-6);
}

static void test_tuning(Song *self, const void *data) {
  ADD(self, 0, 0xb0, 101, 0);
  ADD(self, 0, 0xb0, 100, 2);
  ADD(self, 0, 0xb0, 6, 62);
  ADD(self, 1, 0xf0, 7, 0x7f, 0x7f, 4, 4, 0, 65, 0xf7);
  end_track(self);
  ADD(self, 2, 0xe0, 0, 0); /* the wheel, a tone down */
  for (int i = 0; i < 3; i++)
    add_note(self, 0, i, 0.5, 52);
  rs_assert_reads(pitches, open_song(self), "50 51 49");
}

static void test_pedal(Song *self, const void *data) {
  ADD(self, 0, 0xb0, 64, 127);
  add_note(self, 0, 0, 0.25, 48);
  add_note(self, 0, 1, 0.25, 52);
  add_note(self, 0, 2, 0.25, 52);
  add_note(self, 0, 3, 2, 55);
  ADD(self, 4, 0xb0, 64, 0);
  add_note(self, 0, 6, 0.5, 60);
  rs_assert_reads(times, open_song(self), "0-2 0.5-1 1-2 1.5-2.5 3-3.25");
}

static void test_pedal_over_a_scale(Song *self, const void *data) {
  ADD(self, 0, 0xb0, 64, 127);
  for (int i = 0; i < 12; i++)
    add_note(self, 0, i, 0.5, 40 + 2 * i);
  open_song(self);
  for (guint i = 0; i < 12; i++)
    g_assert_cmpint(rs_take_note(self->take, i)->string, >, 0);
}

static void test_title_in_doubt(Song *self, const void *data) {
  add_text(self, 0, 3, "\xcd\xee\xf7\xed\xee\xe9 \xf0\xe8\xf4\xf4");
  add_note(self, 0, 0, 1, 52);
  g_assert_cmpstr(open_song(self)->title, ==, "song");
}

int main(int argc, char **argv) {
  static const struct {
    const char *name;
    void (*run)(Song *self, const void *data);
    int data;
  } tests[] = {
      {"a-band-gives-its-guitar", test_band},
      {"a-band-in-one-track-gives-its-guitar", test_band, 1},
      {"doubled-tracks-are-read-once", test_doubled},
      {"doubled-channels-are-read-once", test_doubled, 1},
      {"a-low-line-gets-a-five-string-bass", test_low_bass},
      {"channels-from-1-are-strings", test_strings},
      {"channels-from-11-are-strings", test_strings, 10},
      {"rotating-channels-are-not-strings", test_rotating_channels},
      {"keys-tempos-metres-and-markers-are-kept", test_signatures},
      {"playing-at-93-gets-its-own-beat", test_played_freely, 93},
      {"playing-at-96-gets-its-own-beat", test_played_freely, 96},
      {"playing-at-90-gets-its-own-beat", test_played_freely, 90},
      {"playing-to-a-click-keeps-the-bars", test_played_to_a_click},
      {"coarse-tuning-moves-the-pitch", test_tuning},
      {"the-pedal-holds-notes", test_pedal},
      {"a-pedalled-scale-keeps-its-strings", test_pedal_over_a_scale},
      {"a-title-in-doubt-is-the-files-name", test_title_in_doubt},
  };
  g_test_init(&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
  for (size_t i = 0; i < G_N_ELEMENTS(tests); i++) {
    g_autofree char *path = g_strconcat("/midi-parts/", tests[i].name, NULL);
    g_test_add(path, Song, GINT_TO_POINTER(tests[i].data), set_up, tests[i].run, tear_down);
  }
  return g_test_run();
}
