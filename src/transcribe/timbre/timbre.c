/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/timbre/timbre.h"

#include <math.h>

/* The notes of a strum share the spectrum that starts after the last of them. */
#define STRUM_SECONDS 0.04
/* Another note is company if it overlaps the start by this much. */
#define COMPANY_SECONDS 0.06
#define NOTES_PER_PART 256

RsStiffness rs_timbre_measure_note(RsStiffnessMeter *meter, const RsSignal *signal,
                                   double reference_hz, const RsNote *notes, guint count,
                                   guint index, double until_seconds) {
  const RsNote *note = &notes[index];
  if (note->techniques & (RS_TECHNIQUE_BEND | RS_TECHNIQUE_DEAD | RS_TECHNIQUE_HARMONIC))
    return (RsStiffness){0};
  int others[RS_MAX_STRINGS];
  RsStiffnessQuery query = {note->pitch, reference_hz, note->onset_seconds,
                            fmin(note->offset_seconds, until_seconds), others};
  guint end = MIN(count, index + RS_MAX_STRINGS);
  for (guint i = index + 1; i < end; i++)
    if (notes[i].onset_seconds < query.start_seconds + STRUM_SECONDS)
      query.start_seconds = fmax(query.start_seconds, notes[i].onset_seconds);
  double moment = query.start_seconds + COMPANY_SECONDS;
  for (guint i = index - MIN(index, RS_MAX_STRINGS); i < end; i++)
    if (notes[i].pitch != note->pitch && notes[i].onset_seconds < moment &&
        notes[i].offset_seconds > moment && query.other_count < RS_MAX_STRINGS)
      others[query.other_count++] = notes[i].pitch;
  return rs_stiffness_meter_measure(meter, signal, &query);
}

typedef struct {
  const RsTake *take;
  const RsSignal *signal;
  GArray *measured;
} Work;

static void measure_part(size_t part, void *data) {
  const Work *work = data;
  const RsTake *take = work->take;
  g_autoptr(RsStiffnessMeter) meter = rs_stiffness_meter_new();
  guint end = MIN((part + 1) * NOTES_PER_PART, take->notes->len);
  for (guint i = part * NOTES_PER_PART; i < end; i++)
    g_array_index(work->measured, RsStiffness, i) =
        rs_timbre_measure_note(meter, work->signal, take->reference_hz, rs_take_note(take, 0),
                               take->notes->len, i, INFINITY);
}

GArray *rs_timbre_measure(RsTake *take, const RsSignal *signal, const RsJob *job, GError **error) {
  guint count = take->notes->len;
  g_autoptr(GArray) measured = g_array_new(FALSE, TRUE, sizeof(RsStiffness));
  Work work = {take, signal, g_array_set_size(measured, count)};
  if (!rs_job_run(job, (count + NOTES_PER_PART - 1) / NOTES_PER_PART, measure_part, &work, error))
    return NULL;
  for (guint i = 0; i < count; i++)
    rs_take_note(take, i)->timbre =
        rs_stiffness_to_timbre(&g_array_index(measured, RsStiffness, i));
  return g_steal_pointer(&measured);
}
