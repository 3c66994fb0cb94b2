/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The live transcriber: audio in; fingered notes, their bends and the current chord out.
 * Files and the sound card feed the same object, in blocks of any size, with the same result. */
#pragma once

#include "music/guitar.h"
#include "music/take.h"
#include "transcribe/notes/detector.h"

typedef struct RsTranscriber RsTranscriber;

typedef struct {
  RsInstrument instrument;
  double reference_hz; /* A4, as the user states it */
  bool follow_tuning;  /* correct for a guitar that is up to a quarter tone off that */
  double sensitivity;  /* 0 to 1 */
  RsStringSet strings; /* what is known of this guitar's strings */
} RsHearingOptions;

typedef enum {
  RS_EVENT_NOTE_BEGAN,
  RS_EVENT_NOTE_CHANGED, /* its string, techniques or timbre; only while it sounds */
  RS_EVENT_NOTE_BENT,    /* only `cents` is new */
  RS_EVENT_NOTE_ENDED,
  RS_EVENT_CHORD,
} RsEventKind;

#define RS_CHORD_READINGS 4

/* A plain value. */
typedef struct {
  RsEventKind kind;
  double seconds; /* of audio consumed */
  RsNote note;    /* keeps its id from beginning to end */
  double cents;   /* above the note's pitch */
  double chord_start_seconds;
  int reading_count;
  RsChord readings[RS_CHORD_READINGS]; /* most likely first; none when no chord sounds */
} RsEvent;

typedef void (*RsEventFunc)(const RsEvent *event, void *user_data);

RsHearingOptions rs_hearing_options_default(void);

RsDetectorOptions rs_hearing_options_for_detector(const RsHearingOptions *options);

RsTranscriber *rs_transcriber_new(double sample_rate, const RsHearingOptions *options,
                                  RsEventFunc func, void *user_data, GError **error);
void rs_transcriber_free(RsTranscriber *self);

/* Takes mono blocks of any size. Does not allocate. */
void rs_transcriber_feed(RsTranscriber *self, const float *samples, size_t count);

/* Reports the notes of the last moments, and ends those that still sound. */
void rs_transcriber_finish(RsTranscriber *self);

/* Seconds of audio consumed. */
double rs_transcriber_get_seconds(const RsTranscriber *self);

/* A4, as the guitar seems to be tuned. */
double rs_transcriber_get_reference(const RsTranscriber *self);

/* Brings a take's notes and chords up to date with an event. */
void rs_event_apply(const RsEvent *event, RsTake *take);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsTranscriber, rs_transcriber_free)
