/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/fingering/lesson.h"

#include "transcribe/timbre/stiffness-meter.h"

#include <gio/gio.h>
#include <glib/gi18n.h>
#include <math.h>

#define OCTAVE 12
/* A shorter note is a slip of the fingers, not one of the lesson's. */
#define SHORTEST_SECONDS 0.15
/* In ln B: a stopped note is surely of a string that foretells it this well, and surely not of one
 * that is this far out. */
#define SAME_STRING 0.15F
#define OTHER_STRING 0.55F
/* The latter allows for so many standard errors of the two notes besides. */
#define ALLOWED_ERRORS 2
/* A note this near to a missing one was meant for it. */
#define SLIP_SEMITONES 2
/* A note that the transcription lacks is listened for this often. */
#define SEARCH_STEP_SECONDS 0.1

RsLesson rs_lesson_make(const RsInstrument *instrument) {
  RsLesson lesson = {*instrument, 2 * instrument->string_count};
  lesson.instrument.capo = 0;
  for (int i = 0; i < lesson.count; i++) {
    RsNote *note = &lesson.notes[i];
    note->string = instrument->string_count - i % instrument->string_count;
    note->fret = i < instrument->string_count ? 0 : MIN(OCTAVE, instrument->frets);
    note->pitch = rs_instrument_pitch_at(&lesson.instrument, note->string, note->fret);
  }
  return lesson;
}

char *rs_lesson_describe(const RsLesson *self, int index, RsNoteNames names) {
  const RsNote *note = &self->notes[index];
  g_autofree char *name = rs_pitch_name(note->pitch, names, false);
  if (note->fret == 0)
    return g_strdup_printf(_("String %d open (%s)"), note->string, name);
  return g_strdup_printf(_("String %d at fret %d (%s)"), note->string, note->fret, name);
}

/* How far a note is in ln B from what a string's open note foretells of its pitch, less `errors`
 * standard errors. NAN when either was not measured, or the string cannot play it. */
static float misfit(const RsLesson *self, int string, int pitch, RsTimbre timbre, float errors) {
  RsTimbre open = self->notes[self->instrument.string_count - string].timbre;
  int fret = rs_instrument_fret_for(&self->instrument, string, pitch);
  if (open.inharmonicity <= 0 || timbre.inharmonicity <= 0 || fret < 0)
    return NAN;
  return fabsf(logf(timbre.inharmonicity / open.inharmonicity) -
               RS_STIFFNESS_PER_SEMITONE * (float)fret) -
         errors * hypotf(open.error, timbre.error);
}

static bool contradicts_open_note(const RsLesson *self, int index, RsTimbre timbre) {
  const RsNote *note = &self->notes[index];
  return note->fret > 0 &&
         misfit(self, note->string, note->pitch, timbre, ALLOWED_ERRORS) > OTHER_STRING;
}

bool rs_lesson_is_other_string(const RsLesson *self, int index, RsTimbre timbre) {
  bool fits_another = false;
  for (int string = 1; string <= self->instrument.string_count; string++)
    fits_another |= misfit(self, string, self->notes[index].pitch, timbre, 0) < SAME_STRING;
  return fits_another && contradicts_open_note(self, index, timbre);
}

static double length_of(const RsNote *note) {
  return note->offset_seconds - note->onset_seconds;
}

static int count_places(const RsLesson *self, int pitch) {
  int count = 0;
  for (int i = 0; i < self->count; i++)
    count += self->notes[i].pitch == pitch;
  return count;
}

/* The better note has the higher merit. In some tunings an open string has the pitch of a thicker
 * one's twelfth fret, and of those two the open string is the more supple. */
static double merit(const RsLesson *self, int index, const RsNote *note) {
  float inharmonicity = note->timbre.inharmonicity;
  if (rs_lesson_is_other_string(self, index, note->timbre))
    return -2;
  if (inharmonicity <= 0)
    return -1;
  bool shared = self->notes[index].fret == 0 && count_places(self, note->pitch) > 1;
  return shared ? 1 / inharmonicity : 1 - note->timbre.error;
}

/* A recording of the lesson, and its transcription. */
typedef struct {
  const RsTake *take;
  const RsSignal *signal;
  RsStiffnessMeter *meter;
} Recording;

/* The lesson's notes ring on, whenever the transcription has them end. */
static RsStiffnessQuery make_query(const Recording *recording, int pitch, double seconds) {
  return (RsStiffnessQuery){pitch, recording->take->reference_hz, seconds, INFINITY};
}

static RsTimbre measure(const Recording *recording, const RsStiffnessQuery *query) {
  RsStiffness stiffness = rs_stiffness_meter_measure(recording->meter, recording->signal, query);
  return rs_stiffness_to_timbre(&stiffness);
}

/* `best` has pitch 0 while there is none. */
static void keep_better(const RsLesson *self, int index, const RsNote *note, RsNote *best) {
  if (best->pitch == 0 || merit(self, index, note) > merit(self, index, best))
    *best = *note;
}

static RsNote find_transcribed(const RsLesson *self, int index, const Recording *recording) {
  RsNote best = {0};
  for (guint i = 0; i < recording->take->notes->len; i++) {
    RsNote note = *rs_take_note(recording->take, i);
    if (note.pitch != self->notes[index].pitch || length_of(&note) < SHORTEST_SECONDS)
      continue;
    /* The transcription may have cut it short, or taken an overtone for a second note. */
    RsStiffnessQuery query = make_query(recording, note.pitch, note.onset_seconds);
    if (note.timbre.inharmonicity <= 0)
      note.timbre = measure(recording, &query);
    keep_better(self, index, &note, &best);
  }
  return best;
}

/* Looks through the sound itself, for a note that was not transcribed or not at its pitch. */
static RsNote find_untranscribed(const RsLesson *self, int index, const Recording *recording) {
  RsNote best = {0};
  double seconds = (double)rs_signal_length(recording->signal) / RS_SIGNAL_RATE;
  for (int step = 0; step < seconds / SEARCH_STEP_SECONDS; step++) {
    RsNote note = self->notes[index];
    note.onset_seconds = step * SEARCH_STEP_SECONDS;
    RsStiffnessQuery query = make_query(recording, note.pitch, note.onset_seconds);
    if (!rs_stiffness_meter_hears_only(recording->meter, recording->signal, &query))
      continue;
    note.timbre = measure(recording, &query);
    if (note.timbre.inharmonicity > 0)
      keep_better(self, index, &note, &best);
  }
  return best;
}

/* A note that is not of the lesson, and is near to the one at `index`; or NULL. */
static const RsNote *find_slip(const RsLesson *self, int index, const RsTake *take) {
  const RsNote *slip = NULL;
  int nearest = SLIP_SEMITONES + 1;
  for (guint i = 0; i < take->notes->len; i++) {
    const RsNote *note = rs_take_note(take, i);
    int distance = abs(note->pitch - self->notes[index].pitch);
    if (distance < nearest && length_of(note) >= SHORTEST_SECONDS &&
        count_places(self, note->pitch) == 0) {
      nearest = distance;
      slip = note;
    }
  }
  return slip;
}

/* Returns what is wrong with the note at `index` (transfer full), or else takes it. */
static char *find_note(RsLesson *self, int index, const Recording *recording) {
  g_autofree char *place = rs_lesson_describe(self, index, RS_NOTE_NAMES_LETTERS);
  RsNote note = find_transcribed(self, index, recording);
  if (note.pitch == 0)
    note = find_untranscribed(self, index, recording);
  const RsNote *slip = note.pitch ? NULL : find_slip(self, index, recording->take);
  if (slip) {
    g_autofree char *name = rs_pitch_name(slip->pitch, RS_NOTE_NAMES_LETTERS, false);
    /* Translators: the first %s is a note of the lesson, such as "String 4 at fret 12 (D4)". */
    return g_strdup_printf(_("%s is wrong: %s was played, at %.1f s."), place, name,
                           slip->onset_seconds);
  }
  if (note.pitch == 0)
    return g_strdup_printf(_("%s is missing."), place);
  if (rs_lesson_is_other_string(self, index, note.timbre))
    return g_strdup_printf(_("%s, at %.1f s, sounds like another string than its open note."),
                           place, note.onset_seconds);
  self->notes[index].timbre = note.timbre;
  return NULL;
}

bool rs_lesson_find(RsLesson *self, const RsTake *take, const RsSignal *signal, GError **error) {
  g_autoptr(RsStiffnessMeter) meter = rs_stiffness_meter_new();
  const Recording recording = {take, signal, meter};
  g_autoptr(GString) faults = g_string_new(NULL);
  for (int i = 0; i < self->count; i++) {
    g_autofree char *fault = find_note(self, i, &recording);
    if (fault)
      g_string_append_printf(faults, "%s%s", faults->len ? "\n" : "", fault);
  }
  RsStringSet set = rs_lesson_result(self);
  if (faults->len == 0 && rs_string_set_count_known(&set, &self->instrument) == 0)
    g_string_append(faults, _("The notes are too short, dull or distorted to learn from."));
  if (faults->len)
    g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA, faults->str);
  return faults->len == 0;
}

RsStringSet rs_lesson_result(const RsLesson *self) {
  RsLesson sound = *self;
  for (int i = 0; i < self->count; i++) {
    if (!contradicts_open_note(self, i, self->notes[i].timbre))
      continue;
    /* An open string is hard to mistake, so it stands unless it was measured far less exactly. */
    RsTimbre *open = &sound.notes[i - self->instrument.string_count].timbre;
    RsTimbre *stopped = &sound.notes[i].timbre;
    *(open->error > 2 * stopped->error ? open : stopped) = (RsTimbre){0};
  }
  RsStringSet set = {0};
  rs_string_set_learn(&set, &self->instrument, sound.notes, sound.count);
  return set;
}
