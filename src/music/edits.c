/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/edits.h"

#include "music/harmonics.h"

#include <math.h>

/* A break longer than this is a rest, and the notes on either side of it are not one. */
#define JOINABLE_GAP_SECONDS 0.25
/* Onsets this close belong to one strum. */
#define STRUM_SECONDS 0.03

#define BENDS (RS_TECHNIQUE_BEND | RS_TECHNIQUE_RELEASE)
#define NOT_AS_HEARD (RS_EDITED_PITCH | RS_EDITED_TIMING)

GArray *rs_edit_ids_of(const GArray *notes) {
  GArray *ids = g_array_sized_new(FALSE, FALSE, sizeof(guint32), notes->len);
  for (guint i = 0; i < notes->len; i++)
    g_array_append_val(ids, g_array_index(notes, RsNote, i).id);
  return ids;
}

/* Pointers to the notes that are (or are not) listed, which last until one is added or removed. */
static GPtrArray *pick(const RsTake *take, const GArray *ids, bool listed) {
  g_autoptr(GHashTable) set = g_hash_table_new(NULL, NULL);
  for (guint i = 0; i < ids->len; i++)
    g_hash_table_add(set, GUINT_TO_POINTER(g_array_index(ids, guint32, i)));
  GPtrArray *notes = g_ptr_array_new();
  for (guint i = 0; i < take->notes->len; i++)
    if (g_hash_table_contains(set, GUINT_TO_POINTER(rs_take_note(take, i)->id)) == listed)
      g_ptr_array_add(notes, rs_take_note(take, i));
  return notes;
}

/* A take file with a longer list would not open again. */
static void keep_from_coming_back(RsTake *take, const RsNote *note) {
  if (take->rejected->len < RS_MAX_TAKE_NOTES)
    g_array_append_vals(take->rejected, note, 1);
}

/* Call before changing the note. The rejected copy is also what discarding corrections restores. */
static void mark(RsTake *take, RsNote *note, unsigned edited) {
  if (!note->edited || ((edited & NOT_AS_HEARD) && !(note->edited & NOT_AS_HEARD)))
    keep_from_coming_back(take, note);
  note->edited |= edited;
}

/* Leaves the note for sweep() to remove, so that pointers to the others last. */
static void reject(RsTake *take, RsNote *note) {
  keep_from_coming_back(take, note);
  note->id = 0;
}

static void sweep(RsTake *take) {
  guint kept = 0;
  for (guint i = 0; i < take->notes->len; i++)
    if (rs_take_note(take, i)->id != 0)
      *rs_take_note(take, kept++) = *rs_take_note(take, i);
  g_array_set_size(take->notes, kept);
}

static bool has_place(const RsInstrument *instrument, int string, int fret) {
  return string >= 1 && string <= instrument->string_count && fret >= 0 &&
         fret <= rs_instrument_last_fret(instrument) &&
         rs_instrument_pitch_at(instrument, string, fret) <= RS_MAX_PITCH;
}

static bool can_play(const RsInstrument *instrument, int pitch) {
  for (int string = 1; string <= instrument->string_count; string++)
    if (rs_instrument_fret_for(instrument, string, pitch) >= 0)
      return true;
  return false;
}

/* Finds the fret for the note's pitch on its string, or takes it off the string. */
static void refit(const RsInstrument *instrument, RsNote *note) {
  note->fret = rs_note_find_fret(note, instrument);
  if (note->fret < 0 || rs_harmonic_interval(note->fret) !=
                            note->pitch - rs_instrument_pitch_at(instrument, note->string, 0))
    note->techniques &= ~RS_TECHNIQUE_HARMONIC;
  if (note->fret >= 0)
    return;
  note->string = note->fret = 0;
  note->edited &= ~RS_EDITED_STRING;
}

bool rs_edit_place(RsTake *take, guint32 id, int string, int fret) {
  RsNote *note = rs_take_find_note(take, id);
  if (!note || !has_place(&take->instrument, string, fret))
    return false;
  int node = note->techniques & RS_TECHNIQUE_HARMONIC ? rs_harmonic_interval(fret) : 0;
  int pitch =
      MIN(rs_instrument_pitch_at(&take->instrument, string, node ? node : fret), RS_MAX_PITCH);
  mark(take, note, RS_EDITED_STRING | (pitch != note->pitch ? RS_EDITED_PITCH : 0));
  if (!node)
    note->techniques &= ~RS_TECHNIQUE_HARMONIC;
  note->pitch = pitch;
  note->string = string;
  note->fret = fret;
  rs_take_sort_notes(take);
  return true;
}

bool rs_edit_transpose(RsTake *take, const GArray *ids, int semitones) {
  g_autoptr(GPtrArray) notes = pick(take, ids, true);
  for (guint i = 0; i < notes->len; i++) {
    const RsNote *note = notes->pdata[i];
    int pitch = note->pitch + semitones;
    if (pitch < 0 || pitch > RS_MAX_PITCH ||
        (can_play(&take->instrument, note->pitch) && !can_play(&take->instrument, pitch)))
      return false;
  }
  for (guint i = 0; i < notes->len; i++) {
    RsNote *note = notes->pdata[i];
    mark(take, note, RS_EDITED_PITCH);
    note->pitch += semitones;
    refit(&take->instrument, note);
  }
  rs_take_sort_notes(take);
  return true;
}

guint32 rs_edit_insert(RsTake *take, double onset_seconds, double offset_seconds, int string,
                       int fret) {
  if (!has_place(&take->instrument, string, fret) || onset_seconds < 0 ||
      offset_seconds > RS_MAX_TAKE_SECONDS || take->notes->len >= RS_MAX_TAKE_NOTES)
    return 0;
  for (guint i = rs_take_first_note_from(take, onset_seconds - 2 * STRUM_SECONDS); i-- > 0;) {
    RsNote *earlier = rs_take_note(take, i);
    if (earlier->string == string) {
      earlier->offset_seconds = fmin(earlier->offset_seconds, onset_seconds);
      break;
    }
  }
  RsNote note =
      rs_note_make(onset_seconds, fmax(offset_seconds, onset_seconds + RS_SHORTEST_NOTE_SECONDS),
                   rs_instrument_pitch_at(&take->instrument, string, fret));
  note.string = string;
  note.fret = fret;
  note.edited = RS_EDITED_STRING | NOT_AS_HEARD;
  rs_take_add_note(take, &note);
  return take->last_note_id;
}

static void remove_notes(RsTake *take, const GArray *ids, bool listed) {
  g_autoptr(GPtrArray) notes = pick(take, ids, listed);
  for (guint i = 0; i < notes->len; i++)
    reject(take, notes->pdata[i]);
  sweep(take);
}

void rs_edit_delete(RsTake *take, const GArray *ids) {
  remove_notes(take, ids, true);
}

void rs_edit_trim(RsTake *take, const GArray *ids) {
  remove_notes(take, ids, false);
  for (guint i = take->chords->len; i-- > 0;) {
    const RsChordSpan *span = &g_array_index(take->chords, RsChordSpan, i);
    if (rs_take_first_note_from(take, span->start_seconds - STRUM_SECONDS) ==
        rs_take_first_note_from(take, span->end_seconds - STRUM_SECONDS))
      g_array_remove_index(take->chords, i);
  }
}

GArray *rs_edit_paste(RsTake *take, const GArray *notes, double seconds) {
  GArray *ids = g_array_new(FALSE, FALSE, sizeof(guint32));
  if (notes->len == 0)
    return ids;
  double shift = seconds - g_array_index(notes, RsNote, 0).onset_seconds;
  double last = g_array_index(notes, RsNote, notes->len - 1).onset_seconds + shift;
  guint end = rs_take_first_note_from(take, last + STRUM_SECONDS);
  for (guint i = rs_take_first_note_from(take, seconds - STRUM_SECONDS); i < end; i++)
    reject(take, rs_take_note(take, i));
  sweep(take);
  for (guint i = 0; i < notes->len && take->notes->len < RS_MAX_TAKE_NOTES; i++) {
    RsNote note = g_array_index(notes, RsNote, i);
    note.id = ++take->last_note_id;
    note.onset_seconds = fmax(0, note.onset_seconds + shift);
    note.offset_seconds =
        fmax(note.offset_seconds + shift, note.onset_seconds + RS_SHORTEST_NOTE_SECONDS);
    note.edited |= RS_EDITED_STRING | NOT_AS_HEARD | RS_EDITED_TECHNIQUES;
    refit(&take->instrument, &note);
    if (note.offset_seconds > RS_MAX_TAKE_SECONDS)
      break;
    g_array_append_val(take->notes, note);
    g_array_append_val(ids, note.id);
  }
  rs_take_sort_notes(take);
  return ids;
}

static bool is_well_inside(const RsNote *note, double seconds) {
  return seconds >= note->onset_seconds + RS_SHORTEST_NOTE_SECONDS &&
         seconds <= note->offset_seconds - RS_SHORTEST_NOTE_SECONDS;
}

bool rs_edit_split(RsTake *take, const GArray *ids, double seconds) {
  g_autoptr(GPtrArray) notes = pick(take, ids, true);
  g_autoptr(GArray) halves = g_array_new(FALSE, FALSE, sizeof(RsNote));
  for (guint i = 0; i < notes->len && take->notes->len + halves->len < RS_MAX_TAKE_NOTES; i++) {
    RsNote *note = notes->pdata[i];
    double at =
        is_well_inside(note, seconds) ? seconds : (note->onset_seconds + note->offset_seconds) / 2;
    if (!is_well_inside(note, at))
      continue;
    mark(take, note, RS_EDITED_TIMING);
    RsNote half = *note;
    half.id = 0;
    half.onset_seconds = note->offset_seconds = at;
    half.techniques &= ~RS_TECHNIQUES_LEGATO;
    rs_note_remove_bend(&half);
    g_array_append_val(halves, half);
  }
  g_array_append_vals(take->notes, halves->data, halves->len);
  rs_take_sort_notes(take);
  return halves->len > 0;
}

static RsNote *find_continuation(const RsTake *take, const RsNote *note) {
  RsNote *on_string = NULL;
  for (guint i = rs_take_first_note_from(take, note->onset_seconds + RS_SHORTEST_NOTE_SECONDS);
       i < take->notes->len; i++) {
    RsNote *next = rs_take_note(take, i);
    if (next->onset_seconds > note->offset_seconds + JOINABLE_GAP_SECONDS ||
        (on_string && next->onset_seconds > on_string->onset_seconds + STRUM_SECONDS))
      break;
    if (next->id != 0 && next->pitch == note->pitch)
      return next;
    if (next->id != 0 && !on_string && next->string == note->string)
      on_string = next;
  }
  return on_string;
}

bool rs_edit_join(RsTake *take, const GArray *ids) {
  g_autoptr(GPtrArray) notes = pick(take, ids, true);
  bool joined = false;
  for (guint i = 0; i < notes->len; i++) {
    RsNote *note = notes->pdata[i];
    RsNote *next = note->id != 0 ? find_continuation(take, note) : NULL;
    if (!next)
      continue;
    mark(take, note, RS_EDITED_TIMING);
    note->offset_seconds = fmax(note->offset_seconds, next->offset_seconds);
    reject(take, next);
    joined = true;
  }
  sweep(take);
  return joined;
}

bool rs_edit_retime(RsTake *take, const GArray *ids, double onset_change, double offset_change) {
  g_autoptr(GPtrArray) notes = pick(take, ids, true);
  for (guint i = 0; i < notes->len; i++) {
    const RsNote *note = notes->pdata[i];
    double onset = note->onset_seconds + onset_change;
    double offset = note->offset_seconds + offset_change;
    if (onset < 0 || offset > RS_MAX_TAKE_SECONDS ||
        (offset_change < onset_change && offset - onset < RS_SHORTEST_NOTE_SECONDS))
      return false;
  }
  for (guint i = 0; i < notes->len; i++) {
    RsNote *note = notes->pdata[i];
    mark(take, note, RS_EDITED_TIMING);
    note->onset_seconds += onset_change;
    note->offset_seconds += offset_change;
  }
  rs_take_sort_notes(take);
  return true;
}

static double string_is_free_until(const RsTake *take, const RsNote *note, double wanted) {
  const RsNote *end = rs_take_note(take, take->notes->len);
  for (const RsNote *next = note + 1; next < end && next->onset_seconds < wanted; next++)
    if (note->string != 0 && next->string == note->string)
      return next->onset_seconds;
  return wanted;
}

bool rs_edit_lengthen(RsTake *take, const GArray *ids, double seconds) {
  g_autoptr(GPtrArray) notes = pick(take, ids, true);
  bool lengthened = false;
  for (guint i = 0; i < notes->len; i++) {
    RsNote *note = notes->pdata[i];
    double offset =
        string_is_free_until(take, note, fmin(note->offset_seconds + seconds, RS_MAX_TAKE_SECONDS));
    if (offset <= note->offset_seconds)
      continue;
    mark(take, note, RS_EDITED_TIMING);
    note->offset_seconds = offset;
    lengthened = true;
  }
  return lengthened;
}

guint rs_edit_count_unplayable(const RsTake *take) {
  guint count = 0;
  for (guint i = 0; i < take->notes->len; i++) {
    const RsNote *note = rs_take_note(take, i);
    double together = note->onset_seconds + RS_SHORTEST_NOTE_SECONDS;
    count += note->string == 0 || string_is_free_until(take, note, together) < together;
  }
  return count;
}

/* A plain curve to that height, which comes down again if the note is released. */
static void shape_bend(RsNote *note, int cents) {
  note->bend_point_count = 0;
  RsBendPoint points[RS_MAX_BEND_POINTS];
  int count = rs_note_get_bend(note, points);
  int plain_cents = rs_note_bend_cents(note);
  for (int i = 0; i < count; i++)
    note->bend_points[i] = (RsBendPoint){points[i].position, points[i].cents * cents / plain_cents};
  note->bend_point_count = count;
}

/* A fret that the user gave is where the string is touched. A note that was heard has its pitch. */
static void set_harmonic(RsTake *take, RsNote *note, bool on) {
  RsNote changed = *note;
  if (on == ((note->techniques & RS_TECHNIQUE_HARMONIC) != 0) ||
      (on && !rs_note_make_harmonic(&changed, &take->instrument, note->edited & RS_EDITED_PITCH)))
    return;
  if (!on) {
    changed.techniques &= ~RS_TECHNIQUE_HARMONIC;
    if (note->edited & RS_EDITED_PITCH && has_place(&take->instrument, note->string, note->fret))
      changed.pitch = rs_instrument_pitch_at(&take->instrument, note->string, note->fret);
  }
  mark(take, note,
       RS_EDITED_TECHNIQUES | RS_EDITED_STRING |
           (changed.pitch != note->pitch ? RS_EDITED_PITCH : 0));
  changed.edited = note->edited;
  *note = changed;
  refit(&take->instrument, note);
}

static void set_technique(RsTake *take, RsNote *note, RsTechnique technique, bool on) {
  const int whole_tone = 200;
  if (technique == RS_TECHNIQUE_HARMONIC) {
    set_harmonic(take, note, on);
    return;
  }
  mark(take, note, RS_EDITED_TECHNIQUES);
  int cents = rs_note_bend_cents(note);
  if (on && (technique & RS_TECHNIQUES_LEGATO))
    note->techniques &= ~RS_TECHNIQUES_LEGATO; /* a note is arrived at in one way */
  if (on)
    note->techniques |= technique == RS_TECHNIQUE_RELEASE ? BENDS : technique;
  else
    note->techniques &= ~(technique == RS_TECHNIQUE_BEND ? BENDS : technique);
  if (technique & BENDS)
    shape_bend(note, cents ? cents : whole_tone);
}

void rs_edit_toggle_technique(RsTake *take, const GArray *ids, RsTechnique technique) {
  g_autoptr(GPtrArray) notes = pick(take, ids, true);
  bool on = false;
  for (guint i = 0; i < notes->len; i++)
    on |= !(((RsNote *)notes->pdata[i])->techniques & technique);
  for (guint i = 0; i < notes->len; i++)
    set_technique(take, notes->pdata[i], technique, on);
  rs_take_sort_notes(take);
}

void rs_edit_set_bend(RsTake *take, const GArray *ids, int cents) {
  g_autoptr(GPtrArray) notes = pick(take, ids, true);
  for (guint i = 0; i < notes->len; i++) {
    set_technique(take, notes->pdata[i], RS_TECHNIQUE_BEND, cents > 0);
    shape_bend(notes->pdata[i], cents);
  }
}

void rs_edit_confirm(RsTake *take, const GArray *ids) {
  g_autoptr(GPtrArray) notes = pick(take, ids, true);
  for (guint i = 0; i < notes->len; i++) {
    RsNote *note = notes->pdata[i];
    mark(take, note, RS_EDITED_PITCH | (note->string ? RS_EDITED_STRING : 0));
  }
}

void rs_edit_transpose_chords(RsTake *take, double start_seconds, double end_seconds,
                              int semitones) {
  for (guint i = 0; i < take->chords->len; i++) {
    RsChordSpan *span = &g_array_index(take->chords, RsChordSpan, i);
    double inside = fmin(span->end_seconds, end_seconds) - fmax(span->start_seconds, start_seconds);
    if (span->chord.quality == RS_CHORD_NONE ||
        2 * inside <= span->end_seconds - span->start_seconds)
      continue;
    span->chord.root = rs_pitch_class(span->chord.root + semitones);
    span->chord.bass = rs_pitch_class(span->chord.bass + semitones);
    span->edited = true;
  }
}
