/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The live detector and the second pass, on our own synthesiser, which training never hears. */
#include "transcribe/notes/detector.h"

#include "support/render.h"
#include "transcribe/notes/reference.h"
#include "transcribe/notes/second-pass.h"

#include <gio/gio.h>
#include <math.h>

#define ONSET_TOLERANCE 0.03
#define SIXTEENTH_AT_180 (60.0 / 180 / 4)

static RsDetectorOptions guitar = {440, 0.5, 6, 40, true};

typedef GArray *(*Pass)(const GArray *samples);

static GArray *new_notes(void) {
  return g_array_new(FALSE, FALSE, sizeof(RsNote));
}

static void add(GArray *notes, double onset, double seconds, int pitch) {
  RsNote note = rs_note_make(onset, onset + seconds, pitch);
  g_array_append_val(notes, note);
}

static GArray *line(const int *pitches, size_t count, double start, double step) {
  GArray *notes = new_notes();
  for (size_t i = 0; i < count; i++)
    add(notes, start + step * i, step * 0.95, pitches[i]);
  return notes;
}

static GArray *riff(double start) {
  const int pitches[] = {45, 48, 50, 52, 55, 57, 60, 62, 64, 67, 69, 64};
  return line(pitches, G_N_ELEMENTS(pitches), start, 0.25);
}

static GArray *render(const GArray *notes, double detune_cents) {
  g_autoptr(GArray) slowed = g_array_copy((GArray *)notes);
  double speed = exp2(detune_cents / 1200);
  for (guint i = 0; i < slowed->len; i++) {
    g_array_index(slowed, RsNote, i).onset_seconds *= speed;
    g_array_index(slowed, RsNote, i).offset_seconds *= speed;
  }
  return rs_render_notes((RsNote *)slowed->data, slowed->len, RS_SIGNAL_RATE / speed);
}

static void keep(RsDetected what, const RsNote *note, void *data) {
  GArray *notes = data;
  if (what == RS_DETECTED_ONSET)
    g_array_append_vals(notes, note, 1);
  g_assert_cmpint(note->id, <=, notes->len);
  g_array_index(notes, RsNote, note->id - 1) = *note;
}

static GArray *hear_in_blocks(const GArray *samples, size_t block) {
  GArray *notes = new_notes();
  g_autoptr(RsDetector) detector = rs_detector_new(&guitar, keep, notes, NULL);
  for (size_t at = 0; at < samples->len; at += block)
    rs_detector_feed(detector, (float *)samples->data + at, MIN(block, samples->len - at));
  rs_detector_finish(detector);
  return notes;
}

static GArray *hear_as_job(const GArray *samples, RsJob job, GError **error) {
  g_autoptr(RsSignal) signal = rs_signal_new();
  rs_signal_append(signal, (float *)samples->data, samples->len, NULL);
  RsDetectorOptions options = guitar;
  options.reference_hz = rs_reference_estimate(signal, guitar.reference_hz);
  return rs_second_pass_run(signal, &options, &job, error);
}

static GArray *hear_live(const GArray *samples) {
  return hear_in_blocks(samples, 160);
}

static GArray *hear_finally(const GArray *samples) {
  return hear_as_job(samples, (RsJob){0}, NULL);
}

static const RsNote *find(const GArray *notes, const RsNote *wanted) {
  for (guint i = 0; i < notes->len; i++) {
    const RsNote *note = &g_array_index(notes, RsNote, i);
    if (note->pitch == wanted->pitch &&
        fabs(note->onset_seconds - wanted->onset_seconds) < ONSET_TOLERANCE)
      return note;
  }
  return NULL;
}

static void assert_includes(const GArray *notes, const GArray *wanted, const char *fault) {
  for (guint i = 0; i < wanted->len; i++) {
    const RsNote *note = &g_array_index(wanted, RsNote, i);
    if (!find(notes, note))
      g_test_fail_printf("%s: %d at %.3f s", fault, note->pitch, note->onset_seconds);
  }
}

static void assert_hears(const Pass *pass, const GArray *samples, const GArray *played) {
  g_autoptr(GArray) heard = (*pass)(samples);
  assert_includes(heard, played, "missed");
  assert_includes(played, heard, "invented");
  if (!g_test_failed())
    g_assert_cmpint(heard->len, ==, played->len);
}

static void assert_hears_rendered(const Pass *pass, const GArray *played) {
  g_autoptr(GArray) samples = render(played, 0);
  assert_hears(pass, samples, played);
}

static void test_range(const void *pass) {
  /* A bass is heard only when it is listened for. */
  for (int lowest = 28; lowest <= 40; lowest += 12) {
    g_autoptr(GArray) played = new_notes();
    for (int pitch = lowest; pitch <= 88; pitch += 3)
      add(played, 0.1 + 0.5 * played->len, 0.4, pitch);
    guitar.lowest_pitch = lowest;
    assert_hears_rendered(pass, played);
  }
}

static void test_chords(const void *data) {
  const Pass *pass = data;
  const int chords[][4] = {{48, 52, 55, 59}, {45, 55, 61, 66}, {50, 57, 60, 65}};
  g_autoptr(GArray) played = new_notes();
  for (int chord = 0; chord < 3; chord++)
    for (int i = 0; i < 4; i++)
      add(played, 0.2 + chord + 0.012 * i, 0.8, chords[chord][i]);
  g_autoptr(GArray) samples = render(played, 0), heard = (*pass)(samples);
  assert_includes(heard, played, "missed");
  g_assert_cmpint(heard->len, <=,
                  played->len + 3); /* in each chord, a partial may pass for a note */
}

static void test_fast(const void *pass) {
  const int pitches[] = {57, 57, 57, 57, 60, 60, 62, 62, 64, 64, 64, 67, 69, 69, 67, 64};
  g_autoptr(GArray) played = line(pitches, G_N_ELEMENTS(pitches), 0.2, SIXTEENTH_AT_180);
  assert_hears_rendered(pass, played);
}

/* A low string under the palm has hardly more than three partials, much as a bass has. */
static void add_chug(GArray *samples, const RsNote *note, float level) {
  const double decibels[] = {0, 2, -4, -14, -18, -26};
  double hertz = 440 * exp2((note->pitch - 69) / 12.0);
  double length = note->offset_seconds - note->onset_seconds;
  for (int i = 0; i < length * RS_SIGNAL_RATE; i++) {
    double time = (double)i / RS_SIGNAL_RATE, sum = 0;
    for (size_t k = 1; k <= G_N_ELEMENTS(decibels); k++)
      sum += pow(10, decibels[k - 1] / 20) * sin(2 * G_PI * k * hertz * time) * exp(-3 * time * k);
    g_array_index(samples, float, (int)(note->onset_seconds * RS_SIGNAL_RATE) + i) +=
        (float)(level * sum * MIN(1, MIN(time / 0.003, (length - time) / 0.015)));
  }
}

static void test_chugs(const void *pass) {
  g_autoptr(GArray) played = new_notes(), chugs = new_notes();
  for (int i = 0; i < 25; i++)
    add(i % 4 ? chugs : played, 0.2 + 0.18 * i, 0.15, i % 4 ? 40 : 50 + i % 3);
  g_autoptr(GArray) samples = render(played, 0);
  for (guint i = 0; i < chugs->len; i++)
    add_chug(samples, &g_array_index(chugs, RsNote, i), 0.03f);
  g_array_append_vals(played, chugs->data, chugs->len);
  assert_hears(pass, samples, played);
}

static void test_ends(const void *data) {
  const Pass *pass = data;
  g_autoptr(GArray) played = new_notes();
  add(played, 0.2, 0.3, 50);
  add(played, 1, 1.5, 57);
  add(played, 3, 0.8, 64);
  g_array_index(played, RsNote, 1).techniques = RS_TECHNIQUE_VIBRATO;
  g_array_index(played, RsNote, 2).techniques = RS_TECHNIQUE_BEND | RS_TECHNIQUE_RELEASE;
  const RsBendPoint curve[] = {{0.15f, 0}, {0.4f, 200}, {0.6f, 200}, {0.85f, 0}};
  memcpy(g_array_index(played, RsNote, 2).bend_points, curve, sizeof curve);
  g_array_index(played, RsNote, 2).bend_point_count = G_N_ELEMENTS(curve);
  g_autoptr(GArray) samples = render(played, 0);
  g_autoptr(GArray) heard = (*pass)(samples);
  g_assert_cmpint(heard->len, ==, played->len);
  for (guint i = 0; i < played->len; i++)
    g_assert_cmpfloat_with_epsilon(g_array_index(heard, RsNote, i).offset_seconds,
                                   g_array_index(played, RsNote, i).offset_seconds, 0.08);
}

static void test_velocity(const void *data) {
  const Pass *pass = data;
  g_autoptr(GArray) played = line((int[]){55, 55, 55}, 3, 0.1, 0.5);
  g_array_index(played, RsNote, 0).velocity = 120;
  g_array_index(played, RsNote, 1).velocity = 45;
  g_autoptr(GArray) samples = render(played, 0);
  g_autoptr(GArray) heard = (*pass)(samples);
  g_assert_cmpint(heard->len, ==, 3);
  const RsNote *notes = (RsNote *)heard->data;
  g_assert_cmpint(notes[0].velocity, >, notes[2].velocity);
  g_assert_cmpint(notes[2].velocity, >, notes[1].velocity);
}

static void test_edges(const void *pass) {
  g_autoptr(GArray) played = riff(0);
  g_autoptr(GArray) samples = render(played, 0);
  double last = g_array_index(played, RsNote, played->len - 1).onset_seconds;
  g_array_set_size(samples, (guint)((last + 0.07) * RS_SIGNAL_RATE));
  assert_hears(pass, samples, played);
}

static void test_quiet(const void *pass) {
  g_autoptr(GArray) played = riff(0.3);
  g_autoptr(GArray) samples = render(played, 0);
  for (guint i = 0; i < samples->len; i++)
    g_array_index(samples, float, i) = 0.01f * g_array_index(samples, float, i) + 0.1f;
  assert_hears(pass, samples, played);
}

/* Live, the first note comes before anything is known of the tuning, and may be missed. */
static void test_detuned(const void *data) {
  const Pass *pass = data;
  g_autoptr(GArray) played = riff(0.3), required = riff(0.3);
  if (*pass == hear_live)
    g_array_remove_index(required, 0);
  for (int cents = -35; cents <= 35; cents += 70) {
    g_autoptr(GArray) samples = render(played, cents), heard = (*pass)(samples);
    assert_includes(heard, required, "missed");
    assert_includes(played, heard, "invented");
  }
}

static float not_a_note(int kind, double seconds, GRand *random) {
  double click = fmod(seconds, 0.4);
  switch (kind) {
  case 0:
    return 0;
  case 1:
    return g_rand_double_range(random, -0.05, 0.05);
  case 2:
    return 0.02 * sin(2 * G_PI * 50 * seconds) + 0.008 * sin(2 * G_PI * 150 * seconds);
  case 3:
    return 0.02 * fmod(60 * seconds, 1);
  default:
    return 0.5 * exp(-click / 0.006) * sin(2 * G_PI * 1319 * click);
  }
}

static void test_noises(const void *pass) {
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  g_autoptr(GArray) none = new_notes(), samples = g_array_new(FALSE, FALSE, sizeof(float));
  assert_hears(pass, samples, none);
  g_array_set_size(samples, 3 * RS_SIGNAL_RATE);
  for (int kind = 0; kind < 5; kind++) {
    for (guint i = 0; i < samples->len; i++)
      g_array_index(samples, float, i) = not_a_note(kind, (double)i / RS_SIGNAL_RATE, random);
    assert_hears(pass, samples, none);
  }
}

/* Live, the first repeats come before the pedal can be known. */
static void test_delay_pedal(const void *data) {
  const Pass *pass = data;
  const guint lag = RS_SIGNAL_RATE * 3 / 8;
  g_autoptr(GArray) played = line((int[]){57, 60, 64, 64, 62, 55, 57, 69}, 8, 0.2, 0.53);
  g_autoptr(GArray) samples = render(played, 0);
  for (guint i = lag; i < samples->len; i++)
    g_array_index(samples, float, i) += 0.4f * g_array_index(samples, float, i - lag);
  g_autoptr(GArray) heard = (*pass)(samples);
  while (*pass == hear_live && g_array_index(heard, RsNote, 0).onset_seconds < 1.2)
    g_array_remove_index(heard, 0);
  g_array_remove_range(played, 0, *pass == hear_live ? 2 : 0);
  assert_includes(heard, played, "missed");
  assert_includes(played, heard, "invented");
}

static void test_in_time_with_pedal(const void *data) {
  const Pass *pass = data;
  const guint lag = RS_SIGNAL_RATE * 3 / 8;
  g_autoptr(GArray) played = line((int[]){57, 64, 60, 60, 60, 60, 62, 62, 67, 67}, 10, 0.2, 0.375);
  g_autoptr(GArray) samples = render(played, 0);
  for (guint i = lag; i < samples->len; i++)
    g_array_index(samples, float, i) += 0.4f * g_array_index(samples, float, i - lag);
  g_autoptr(GArray) heard = (*pass)(samples);
  assert_includes(heard, played, "missed");
}

static void test_after_quiet(const void *pass) {
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  g_autoptr(GArray) played = riff(4), samples = render(played, 0);
  for (guint i = 0; i < samples->len; i++)
    g_array_index(samples, float, i) +=
        0.05f * not_a_note(1, 0, random) + 0.1f * not_a_note(2, (double)i / RS_SIGNAL_RATE, random);
  assert_hears(pass, samples, played);
}

static void test_brush(void) {
  const Pass pass = hear_finally;
  g_autoptr(GArray) played = riff(3), all = riff(3);
  add(all, 0.01, 1, 40);
  add(all, 1.2, 1, 55);
  g_array_sort(all, rs_note_compare);
  g_autoptr(GArray) samples = render(all, 0);
  for (guint i = 0; i < 2.9 * RS_SIGNAL_RATE; i++)
    g_array_index(samples, float, i) *= 0.003f;
  assert_hears(&pass, samples, played);
}

static void assert_identical(const GArray *one, const GArray *other) {
  g_assert_cmpint(one->len, >, 0);
  g_assert_cmpint(one->len, ==, other->len);
  for (guint i = 0; i < one->len; i++) {
    const RsNote *a = &g_array_index(one, RsNote, i), *b = &g_array_index(other, RsNote, i);
    g_assert_true(a->pitch == b->pitch && a->onset_seconds == b->onset_seconds &&
                  a->offset_seconds == b->offset_seconds && a->velocity == b->velocity &&
                  a->confidence == b->confidence && a->known_at_seconds == b->known_at_seconds);
  }
}

static void test_block_size(void) {
  g_autoptr(GArray) played = riff(0.1), samples = render(played, 0);
  g_autoptr(GArray) whole = hear_in_blocks(samples, samples->len);
  for (size_t block = 1; block < 2000; block = 16 * block + 1) {
    g_autoptr(GArray) pieces = hear_in_blocks(samples, block);
    assert_identical(whole, pieces);
  }
}

static void test_delay(void) {
  g_autoptr(GArray) played = riff(0.1), samples = render(played, 0), heard = hear_live(samples);
  guint prompt = 0;
  for (guint i = 0; i < played->len; i++) {
    const RsNote *pluck = &g_array_index(played, RsNote, i), *note = find(heard, pluck);
    prompt += note && note->known_at_seconds - pluck->onset_seconds < 0.065;
  }
  g_assert_cmpint(prompt, >, played->len * 3 / 4);
}

/* Long enough for four pieces, with notes across each join. */
static void test_threads(void) {
  const int pitches[] = {45, 52, 57, 60, 64, 59, 55};
  g_autoptr(GArray) played = new_notes();
  for (int i = 0; i < 170; i++)
    add(played, 0.1 + 0.3 * i, 0.28, pitches[i % G_N_ELEMENTS(pitches)]);
  g_autoptr(GArray) samples = render(played, 0);
  g_autoptr(GArray) one = hear_as_job(samples, (RsJob){1}, NULL);
  g_autoptr(GArray) three = hear_as_job(samples, (RsJob){3}, NULL);
  assert_identical(one, three);
  assert_includes(one, played, "missed");
  g_assert_cmpint(one->len, <=, played->len + played->len / 100);
}

static void test_cancel(void) {
  g_autoptr(GArray) played = riff(0), samples = render(played, 0);
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  g_autoptr(GError) error = NULL;
  g_cancellable_cancel(cancellable);
  g_assert_null(hear_as_job(samples, (RsJob){.cancellable = cancellable}, &error));
  g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
}

static void add_for_both_passes(const char *name, GTestDataFunc test) {
  static const Pass live = hear_live, final = hear_finally;
  g_autofree char *live_path = g_strconcat("/detector/", name, NULL);
  g_autofree char *final_path = g_strconcat("/second-pass/", name, NULL);
  g_test_add_data_func(live_path, &live, test);
  g_test_add_data_func(final_path, &final, test);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  add_for_both_passes("hears-from-a-bass-to-the-24th-fret", test_range);
  add_for_both_passes("hears-each-note-of-a-chord", test_chords);
  add_for_both_passes("hears-repeated-sixteenths-at-180", test_fast);
  add_for_both_passes("a-palm-muted-low-e-is-not-taken-for-a-bass", test_chugs);
  add_for_both_passes("notes-last-through-vibrato-and-bends", test_ends);
  add_for_both_passes("velocity-follows-the-pluck", test_velocity);
  add_for_both_passes("hears-notes-at-the-very-start-and-end", test_edges);
  add_for_both_passes("hears-a-quiet-guitar-on-an-offset", test_quiet);
  add_for_both_passes("hears-a-detuned-guitar", test_detuned);
  add_for_both_passes("silence-hiss-hum-and-clicks-give-no-notes", test_noises);
  add_for_both_passes("a-delay-pedal-adds-no-notes", test_delay_pedal);
  add_for_both_passes("notes-repeated-in-time-with-a-delay-stay", test_in_time_with_pedal);
  add_for_both_passes("hears-the-first-note-after-a-long-quiet", test_after_quiet);
  g_test_add_func("/second-pass/a-brush-before-the-playing-is-no-note", test_brush);
  g_test_add_func("/detector/blocks-of-any-size-give-the-same-notes", test_block_size);
  g_test_add_func("/detector/reports-clear-notes-within-65-ms", test_delay);
  g_test_add_func("/second-pass/any-number-of-threads-gives-the-same-notes", test_threads);
  g_test_add_func("/second-pass/can-be-cancelled", test_cancel);
  return g_test_run();
}
