/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/fft.h"
#include "dsp/leak/leak-canceller.h"
#include "dsp/leak/leak-removal.h"

#include <math.h>

enum {
  RATE = RS_SIGNAL_RATE,
  LENGTH = 12 * RATE + 77,
  LOOP = 4 * RATE,
  ROOM = RATE / 3,
  HALFWAY = LENGTH / 2,
};

/* A solo over a loop of chords in the same key. */
typedef struct {
  float backing[LOOP];
  float solo[LENGTH];
  float leak[LENGTH];
  float recording[LENGTH];
  float cleaned[LENGTH];
  size_t cleaned_count;
  double count_in_seconds;
  double lost_seconds; /* of output halfway, as the clocks tell it */
} Jam;

/* By Karplus and Strong's method. */
static void pluck(float *samples, int count, int pitch, GRand *random) {
  int period = (int)lround(RATE / (440 * exp2((pitch - 69) / 12.0)));
  g_autofree float *string = g_new0(float, period);
  for (int i = 0; i < period; i++)
    string[i] = (float)g_rand_double_range(random, -0.1, 0.1);
  for (int i = 0; i < count; i++) {
    samples[i] += string[i % period] * MIN(1, (float)(count - i) / 100);
    string[i % period] = 0.497f * (string[i % period] + string[(i + 1) % period]);
  }
}

static double energy(const float *samples, int first, int end) {
  double sum = 0;
  for (int i = first; i < end; i++)
    sum += samples[i] * samples[i];
  return sum;
}

/* Plays the loop into a room, late and on a clock that runs fast by a share. */
static void leak(Jam *self, double late_seconds, double drift, GRand *random) {
  const int size = 1 << 18, reach = 8;
  g_autoptr(RsFft) played = rs_fft_new(size);
  g_autoptr(RsFft) room = rs_fft_new(size);
  for (int i = 0; i < LENGTH; i++) {
    double at = i * (1 + drift) - late_seconds * RATE + 0.3;
    for (int near = MAX((int)at - reach + 1, 0); near <= (int)at + reach; near++) {
      float turn = (float)(G_PI * (at - near)) + 1e-6f;
      played->samples[i] += self->backing[near % LOOP] * sinf(turn) / turn *
                            (0.5f + 0.5f * cosf(turn / (float)(reach + 1)));
    }
  }
  for (int i = 0; i < ROOM; i++)
    room->samples[i] =
        (float)(g_rand_double_range(random, -0.1, 0.1) * exp(-6.0 * i / ROOM) + (i == 0));
  rs_fft_forward(played);
  rs_fft_forward(room);
  for (int k = 0; k < played->bin_count; k++) {
    RsFftBin a = played->bins[k], b = room->bins[k];
    played->bins[k] = (RsFftBin){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
  }
  rs_fft_inverse(played);
  double gain = sqrt(energy(self->solo, 0, LENGTH) / energy(played->samples, 0, LENGTH));
  for (int i = 0; i < LENGTH; i++)
    self->leak[i] = (float)(gain * played->samples[i]);
}

static Jam *jam_new(double late_seconds, double drift) {
  static const int chords[][3] = {{45, 52, 60}, {41, 48, 57}, {48, 55, 64}, {43, 50, 59}};
  static const int scale[] = {57, 60, 62, 64, 67, 69, 72, 74};
  Jam *self = g_new0(Jam, 1);
  g_autoptr(GRand) random = g_rand_new_with_seed(3);
  for (int beat = 0; beat < 8; beat++)
    for (int note = 0; note < 3; note++)
      pluck(self->backing + beat * LOOP / 8, LOOP / 8, chords[beat / 2][note], random);
  for (int at = 0; at + RATE / 4 < LENGTH; at += RATE / 4)
    pluck(self->solo + at, RATE / 4, scale[g_rand_int_range(random, 0, 8)], random);
  leak(self, late_seconds, drift, random);
  return self;
}

static void read_backing(gint64 first, size_t count, float *samples, void *data) {
  const Jam *self = data;
  for (gint64 at = first; at < first + (gint64)count; at++)
    *samples++ = at < 0 ? 0 : self->backing[at % LOOP];
}

static double locate(double seconds, void *data) {
  const Jam *self = data;
  if (seconds < self->count_in_seconds)
    return -60;
  return seconds - self->count_in_seconds - (seconds * RATE > HALFWAY ? self->lost_seconds : 0) +
         0.002 * sin(50 * seconds);
}

static void keep(const float *samples, size_t count, void *data) {
  Jam *self = data;
  g_assert_cmpuint(self->cleaned_count + count, <=, LENGTH);
  memcpy(self->cleaned + self->cleaned_count, samples, count * sizeof *samples);
  self->cleaned_count += count;
}

static void record(Jam *self) {
  self->cleaned_count = 0;
  for (int i = 0; i < LENGTH; i++)
    self->recording[i] = self->solo[i] + self->leak[i];
}

static void clean_live(Jam *self, int block) {
  record(self);
  g_autoptr(RsLeakCanceller) canceller =
      rs_leak_canceller_new(&(RsLeakSource){read_backing, locate, self}, keep, self);
  for (int at = 0; at < LENGTH; at += block) {
    rs_leak_canceller_feed(canceller, self->recording + at, MIN(block, LENGTH - at));
    if (at > (self->count_in_seconds + 1) * RATE) /* no later than the note detector's hop */
      g_assert_cmpint(MIN(at + block, LENGTH) - self->cleaned_count, <, 256);
  }
  rs_leak_canceller_finish(canceller);
  g_assert_cmpuint(self->cleaned_count, ==, LENGTH);
}

static RsSignal *remove_leak(Jam *self, size_t count, const RsJob *job, GError **error) {
  record(self);
  g_autoptr(RsSignal) recording = rs_signal_new();
  rs_signal_append(recording, self->recording, count, NULL);
  return rs_leak_remove(recording, &(RsLeakSource){read_backing, locate, self}, job, error);
}

static void clean_afterwards(Jam *self) {
  g_autoptr(RsSignal) cleaned = remove_leak(self, LENGTH, NULL, NULL);
  g_assert_cmpint(rs_signal_length(cleaned), ==, LENGTH);
  rs_signal_read(cleaned, 0, LENGTH, self->cleaned);
}

/* How far under the solo is all that differs from it, in decibels. */
static double clearness(const Jam *self, double from_seconds, double to_seconds) {
  int first = (int)(from_seconds * RATE), end = (int)(to_seconds * RATE);
  double wrong = 1e-12;
  for (int i = first; i < end; i++)
    wrong += pow(self->cleaned[i] - self->solo[i], 2);
  double decibels = 10 * log10(energy(self->solo, first, end) / wrong);
  g_test_message("%.1f dB from %.0f s", decibels, from_seconds);
  return decibels;
}

static void test_cancels_under_a_solo(void) {
  g_autofree Jam *jam = jam_new(0.01, 0);
  clean_live(jam, 100);
  g_assert_cmpfloat(clearness(jam, 6, 12), >, 12);
  clean_afterwards(jam);
  g_assert_cmpfloat(clearness(jam, 0, 1), >, 14);
  g_assert_cmpfloat(clearness(jam, 0, 12), >, 15);
}

static void test_blocks_of_any_size_give_the_same(void) {
  g_autofree Jam *jam = jam_new(0.01, 0);
  clean_live(jam, 37);
  g_autofree float *first = g_memdup2(jam->cleaned, sizeof jam->cleaned);
  clean_live(jam, 5000);
  g_assert_cmpmem(first, sizeof jam->cleaned, jam->cleaned, sizeof jam->cleaned);
}

static void test_headphones_change_nothing(void) {
  g_autofree Jam *jam = jam_new(0, 0);
  memset(jam->leak, 0, sizeof jam->leak);
  clean_live(jam, 256);
  g_assert_cmpmem(jam->solo, sizeof jam->solo, jam->cleaned, sizeof jam->cleaned);
  clean_afterwards(jam);
  g_assert_cmpmem(jam->solo, sizeof jam->solo, jam->cleaned, sizeof jam->cleaned);
}

static void test_silent_when_nobody_plays(void) {
  g_autofree Jam *jam = jam_new(0.01, 30e-6);
  memset(jam->solo, 0, sizeof jam->solo);
  clean_live(jam, 256);
  g_assert_cmpfloat(energy(jam->cleaned, 0, LENGTH), ==, 0);
  clean_afterwards(jam);
  g_assert_cmpfloat(energy(jam->cleaned, 0, LENGTH), ==, 0);
}

static void test_follows_a_late_and_drifting_loudspeaker(void) {
  g_autofree Jam *jam = jam_new(0.25, -100e-6);
  clean_live(jam, 256);
  g_assert_cmpfloat(clearness(jam, 9, 12), >, 12);
  clean_afterwards(jam);
  g_assert_cmpfloat(clearness(jam, 0, 12), >, 14);
}

static void check_recovers(Jam *jam) {
  clean_live(jam, 256);
  g_assert_cmpfloat(clearness(jam, 8, 12), >, 12);
  clean_afterwards(jam);
  g_assert_cmpfloat(clearness(jam, 0, 5), >, 13);
  g_assert_cmpfloat(clearness(jam, 7, 12), >, 13);
}

static void test_follows_a_dropout(void) {
  const int lengths[] = {341, 9000}; /* the clocks tell only of the long one */
  for (int i = 0; i < 2; i++) {
    g_autofree Jam *jam = jam_new(0.01, 0);
    memmove(jam->leak + HALFWAY + lengths[i], jam->leak + HALFWAY,
            (LENGTH - HALFWAY - lengths[i]) * sizeof(float));
    memset(jam->leak + HALFWAY, 0, lengths[i] * sizeof(float));
    jam->lost_seconds = i * 0.55;
    check_recovers(jam);
  }
}

static void test_follows_the_volume(void) {
  g_autofree Jam *jam = jam_new(0.01, 0);
  for (int i = HALFWAY; i < LENGTH; i++)
    jam->leak[i] /= 3;
  check_recovers(jam);
}

/* What a young path knows is then outweighed only slowly. */
static void test_gains_on_a_louder_leak(void) {
  g_autofree Jam *jam = jam_new(0.01, 0);
  for (int i = 0; i < HALFWAY; i++)
    jam->leak[i] /= 2;
  clean_live(jam, 256);
  g_assert_cmpfloat(clearness(jam, 8, 12), >, 6);
  clean_afterwards(jam);
  g_assert_cmpfloat(clearness(jam, 7, 12), >, 10);
}

/* The clocks know nothing until the backing starts. */
static void test_waits_through_a_count_in(void) {
  g_autofree Jam *jam = jam_new(3.01, 0);
  jam->count_in_seconds = 3;
  for (int i = 0; i < LENGTH; i++)
    jam->solo[i] = 1e-5f * sinf((float)(i % 5000) * (float)(i % 5000));
  clean_live(jam, 256);
  g_assert_cmpfloat(energy(jam->cleaned, 0, LENGTH), <, 1e-6 * energy(jam->leak, 0, LENGTH));
}

static void test_survives_what_is_no_number(void) {
  g_autofree Jam *jam = jam_new(0.01, 0);
  jam->leak[3 * RATE] = NAN;
  jam->leak[4 * RATE] = INFINITY;
  check_recovers(jam);
}

static void test_takes_any_length_and_can_be_cancelled(void) {
  g_autofree Jam *jam = jam_new(0.01, 0);
  const size_t lengths[] = {0, 1, 1025, (size_t)2 * RATE};
  for (size_t i = 0; i < G_N_ELEMENTS(lengths); i++) {
    g_autoptr(RsSignal) cleaned = remove_leak(jam, lengths[i], NULL, NULL);
    g_assert_cmpint(rs_signal_length(cleaned), ==, lengths[i]);
  }
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  g_autoptr(GError) error = NULL;
  g_cancellable_cancel(cancellable);
  g_assert_null(remove_leak(jam, LENGTH, &(RsJob){.cancellable = cancellable}, &error));
  g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/leak/cancels-under-a-solo", test_cancels_under_a_solo);
  g_test_add_func("/leak/blocks-of-any-size-give-the-same", test_blocks_of_any_size_give_the_same);
  g_test_add_func("/leak/headphones-change-nothing", test_headphones_change_nothing);
  g_test_add_func("/leak/silent-when-nobody-plays", test_silent_when_nobody_plays);
  g_test_add_func("/leak/follows-a-late-and-drifting-loudspeaker",
                  test_follows_a_late_and_drifting_loudspeaker);
  g_test_add_func("/leak/follows-a-dropout", test_follows_a_dropout);
  g_test_add_func("/leak/follows-the-volume", test_follows_the_volume);
  g_test_add_func("/leak/gains-on-a-louder-leak", test_gains_on_a_louder_leak);
  g_test_add_func("/leak/waits-through-a-count-in", test_waits_through_a_count_in);
  g_test_add_func("/leak/survives-what-is-no-number", test_survives_what_is_no_number);
  g_test_add_func("/leak/takes-any-length-and-can-be-cancelled",
                  test_takes_any_length_and_can_be_cancelled);
  return g_test_run();
}
