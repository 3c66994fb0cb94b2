/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/analysis.h"

#include "transcribe/fingering/fingering.h"
#include "transcribe/harmony/chords.h"
#include "transcribe/harmony/key-finder.h"
#include "transcribe/notes/reference.h"
#include "transcribe/notes/second-pass.h"
#include "transcribe/rhythm/ideas.h"
#include "transcribe/techniques/dead-strokes.h"
#include "transcribe/techniques/harmonics.h"
#include "transcribe/techniques/muting.h"
#include "transcribe/techniques/techniques.h"
#include "transcribe/tuning/stray-ring.h"

/* Where each stage ends on the progress bar. */
#define NOTES_DONE 0.8
#define TECHNIQUES_DONE 0.9
#define TIMBRE_DONE 0.95

static bool hear_notes(RsTake *take, const RsSignal *signal, RsHearingOptions options,
                       const RsJob *job, GError **error) {
  double nominal_hz = options.reference_hz;
  if (options.follow_tuning)
    options.reference_hz = rs_reference_estimate(signal, nominal_hz);
  options.follow_tuning = false;
  options.instrument = take->instrument;

  RsJobStage stage;
  RsDetectorOptions detecting = rs_hearing_options_for_detector(&options);
  g_autoptr(GArray) notes =
      rs_second_pass_run(signal, &detecting, rs_job_stage(&stage, job, 0, NOTES_DONE), error);
  if (!notes)
    return false;
  take->reference_hz =
      rs_reference_settle(notes, options.reference_hz, nominal_hz, detecting.lowest_pitch);
  if (!rs_techniques_find(notes, signal, take->reference_hz,
                          rs_job_stage(&stage, job, NOTES_DONE, TECHNIQUES_DONE), error))
    return false;
  rs_harmonics_mark(notes, signal, &take->instrument, take->reference_hz);
  rs_muting_mark(notes, signal);
  rs_take_replace_heard_notes(take, notes);
  return true;
}

bool rs_analysis_run(RsTake *take, const RsSignal *signal, const RsHearingOptions *options,
                     const RsJob *job, GError **error) {
  RsJobStage stage;
  g_autoptr(RsTake) draft = rs_take_copy(take);
  draft->duration_seconds = (double)rs_signal_length(signal) / RS_SIGNAL_RATE;
  if (!hear_notes(draft, signal, *options, job, error) ||
      !rs_fingering_hear(draft, signal, &options->strings,
                         rs_job_stage(&stage, job, TECHNIQUES_DONE, TIMBRE_DONE), error))
    return false;
  rs_stray_ring_measure(draft, signal);
  rs_ideas_hear(draft, signal, job->threads);
  if (!rs_chords_find(draft, signal, rs_job_stage(&stage, job, TIMBRE_DONE, 1), error))
    return false;
  rs_key_find(draft);
  rs_dead_strokes_add(draft, signal);
  draft->transcribed = true;

  RsTake before = *take;
  *take = *draft;
  *draft = before;
  return true;
}

void rs_analysis_complete(RsTake *take) {
  take->duration_seconds = rs_take_end_seconds(take);
  rs_fingering_complete(take);
  rs_ideas_find(take);
  rs_chords_find(take, NULL, NULL, NULL);
  rs_key_find(take);
  take->transcribed = true;
}

void rs_analysis_close_live(RsTake *take, const RsTranscriber *transcriber) {
  take->duration_seconds = rs_transcriber_get_seconds(transcriber);
  take->reference_hz = rs_transcriber_get_reference(transcriber);
  rs_ideas_find(take);
  rs_key_find(take);
  take->transcribed = true;
}
