/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/techniques/harmonic-touches.h"

#include "music/harmonics.h"
#include "music/pitch.h"
#include "transcribe/techniques/band-meter.h"
#include "transcribe/techniques/harmonic-cues.h"

#include <math.h>

#define WINDOW_SECONDS 0.064
#define STEP_SECONDS 0.032
#define PARTIALS 10
#define SOONEST_SECONDS 0.1 /* after the pluck */
#define LATEST_SECONDS 3.0
#define PAST_OFFSET_SECONDS 0.15

/* Within this many steps the other partials fall by STOPPED_DB. The harmonic loses less than
 * KEPT_DB, and never rises by PLUCKED_DB as it would under a new stroke. */
#define TOUCH_STEPS 5
#define STOPPED_DB 18.0f
#define KEPT_DB 6.0f
#define PLUCKED_DB 2.0f
#define WEAKEST_DB 20.0f /* under the whole note, for a harmonic that is heard */
#define ALONE_DB 10.0f   /* by which it then stands over the other partials */

/* The harmonic must ring for this long, and has ended when it has fallen this far. */
#define SHORTEST_SECONDS 0.25
#define FADED_DB 25.0f
#define LONGEST_SECONDS 10.0
#define LOOK_BACK_NOTES 12

typedef struct {
  float powers[PARTIALS + 1]; /* by partial of the open string */
} Moment;

typedef struct {
  double seconds;
  int partial; /* 0 when the string was not touched */
} Touch;

static Moment read_moment(RsBandMeter *meter, double seconds, double open_hz) {
  Moment moment = {0};
  rs_band_meter_move(meter, seconds);
  for (int i = 1; i <= PARTIALS; i++)
    moment.powers[i] =
        powf(10, rs_band_meter_level(meter, (i - 0.3) * open_hz, (i + 0.4) * open_hz) / 10);
  return moment;
}

/* Of the partials that belong to a harmonic, or of the others. */
static float level_of(const Moment *moment, int partial, bool own) {
  float power = 0;
  for (int i = 1; i <= PARTIALS; i++)
    power += (i % partial == 0) == own ? moment->powers[i] : 0;
  return 10 * log10f(power);
}

static bool is_touch(const Moment moments[TOUCH_STEPS + 1], int partial) {
  float own = level_of(moments, partial, true), others = level_of(moments, partial, false);
  float left = level_of(&moments[TOUCH_STEPS], partial, false), lowest = own;
  if (own < others - WEAKEST_DB || left > others - STOPPED_DB)
    return false;
  for (int i = 1; i <= TOUCH_STEPS; i++) {
    float level = level_of(&moments[i], partial, true);
    if (level < own - KEPT_DB || level > lowest + PLUCKED_DB)
      return false;
    lowest = MIN(lowest, level);
  }
  /* Another string that rings in sympathy has only one of these partials. */
  int second = 2 * partial;
  return lowest > left + ALONE_DB &&
         10 * log10f(moments[0].powers[second] / moments[TOUCH_STEPS].powers[second]) < 2 * KEPT_DB;
}

/* The step at which the other partials have lost half of their amplitude. */
static int find_fall(const Moment moments[TOUCH_STEPS + 1], int partial) {
  int step = 1;
  while (level_of(&moments[step], partial, false) > level_of(moments, partial, false) - 6)
    step++;
  return step;
}

static Touch find_touch(RsBandMeter *meter, const RsNote *note, double open_hz) {
  Moment moments[TOUCH_STEPS + 1] = {0};
  double start = note->onset_seconds + SOONEST_SECONDS - STEP_SECONDS;
  double end =
      fmin(note->offset_seconds + PAST_OFFSET_SECONDS, note->onset_seconds + LATEST_SECONDS);
  for (int step = 0; start + step * STEP_SECONDS < end; step++) {
    memmove(moments, moments + 1, TOUCH_STEPS * sizeof *moments);
    moments[TOUCH_STEPS] = read_moment(meter, start + step * STEP_SECONDS, open_hz);
    for (int partial = RS_HIGHEST_HARMONIC; partial >= 2 && step >= TOUCH_STEPS; partial--)
      if (is_touch(moments, partial))
        return (Touch){start + (step - TOUCH_STEPS + find_fall(moments, partial)) * STEP_SECONDS,
                       partial};
  }
  return (Touch){0};
}

double rs_harmonic_find_end(const RsSignal *signal, double seconds, double open_hz, int partial) {
  g_autoptr(RsBandMeter) meter = rs_band_meter_new(signal, WINDOW_SECONDS);
  double latest = seconds + LONGEST_SECONDS;
  seconds += 2 * STEP_SECONDS;
  /* Only the strongest partial is followed, as later notes may share the others. */
  Moment moment = read_moment(meter, seconds, open_hz);
  int strongest = partial;
  for (int i = partial; i <= PARTIALS; i += partial)
    strongest = moment.powers[i] > moment.powers[strongest] ? i : strongest;
  float first = 10 * log10f(moment.powers[strongest]), level = first, lowest = first;
  while (level > first - FADED_DB && level < lowest + KEPT_DB && seconds < latest) {
    lowest = MIN(lowest, level);
    seconds += STEP_SECONDS;
    level = 10 * log10f(read_moment(meter, seconds, open_hz).powers[strongest]);
  }
  return seconds - STEP_SECONDS;
}

/* With another note sounding, what goes on may be that note's partials. */
static bool sounds_alone(const GArray *notes, guint index, double seconds) {
  for (guint i = index - MIN(index, LOOK_BACK_NOTES); i < notes->len; i++) {
    const RsNote *other = &g_array_index(notes, RsNote, i);
    if (other->onset_seconds > seconds - SOONEST_SECONDS)
      break;
    if (i != index && other->offset_seconds > seconds - SOONEST_SECONDS)
      return false;
  }
  return true;
}

/* The detector may have found the harmonic late, or in pieces: those notes become part of it. */
static void put_harmonic(GArray *notes, guint index, RsNote harmonic) {
  g_array_index(notes, RsNote, index).offset_seconds = harmonic.onset_seconds;
  double end = harmonic.offset_seconds;
  for (guint i = index + 1; i < notes->len;) {
    const RsNote *other = &g_array_index(notes, RsNote, i);
    if (other->onset_seconds > end - WINDOW_SECONDS)
      break;
    if (other->pitch == harmonic.pitch) {
      harmonic.offset_seconds = fmax(harmonic.offset_seconds, other->offset_seconds);
      g_array_remove_index(notes, i);
    } else {
      i++;
    }
  }
  while (index < notes->len && rs_note_compare(&g_array_index(notes, RsNote, index), &harmonic) < 0)
    index++;
  g_array_insert_val(notes, index, harmonic);
}

static int find_open_string(const RsInstrument *instrument, const RsNote *note) {
  for (int string = 1; string <= instrument->string_count && !note->techniques; string++)
    if (rs_instrument_pitch_at(instrument, string, 0) == note->pitch)
      return string;
  return 0;
}

void rs_harmonic_touches_add(GArray *notes, const RsSignal *signal, const RsInstrument *instrument,
                             double reference_hz) {
  g_autoptr(RsBandMeter) meter = rs_band_meter_new(signal, WINDOW_SECONDS);
  for (guint i = 0; i < notes->len; i++) {
    RsNote note = g_array_index(notes, RsNote, i);
    int string = find_open_string(instrument, &note);
    if (!string || !sounds_alone(notes, i, note.onset_seconds + 2 * SOONEST_SECONDS))
      continue;
    double open_hz = rs_pitch_to_hertz(note.pitch, reference_hz);
    Touch touch = find_touch(meter, &note, open_hz);
    if (!touch.partial || !sounds_alone(notes, i, touch.seconds))
      continue;
    note.onset_seconds = touch.seconds;
    note.offset_seconds = rs_harmonic_find_end(signal, touch.seconds, open_hz, touch.partial);
    note.string = string;
    note.fret = rs_harmonic_fret_of_partial(touch.partial);
    note.pitch += rs_harmonic_interval(note.fret);
    note.techniques = RS_TECHNIQUE_HARMONIC;
    if (note.offset_seconds - note.onset_seconds >= SHORTEST_SECONDS && note.pitch <= RS_MAX_PITCH)
      put_harmonic(notes, i, note);
  }
}
