/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Reads MusicXML's notes: their time, pitch, string and techniques. */
#include "formats/musicxml/musicxml-part.h"

#include <math.h>

#define FORTE_VELOCITY 90 /* which dynamics are a percentage of */
#define MAX_GRACE_NOTES 16
#define HIGHEST_BEND_CENTS 2400
#define SAME_PLACE_STEPS 96 /* in a quarter note */

bool rs_musicxml_pitch_class(const RsXmlNode *node, const char *step, const char *alter,
                             int *semitones) {
  if (!rs_pitch_class_parse(rs_xml_child_text(node, step), semitones))
    return false;
  *semitones += (int)lround(rs_musicxml_value(node, alter, -3, 3, 0));
  return true;
}

int rs_musicxml_velocity(double percent) {
  return (int)CLAMP(round(percent * FORTE_VELOCITY / 100), 1, 127);
}

double rs_musicxml_duration(const RsMusicxmlPart *part, const RsXmlNode *node) {
  return rs_musicxml_value(node, "duration", 0, G_MAXINT, 0) / part->divisions;
}

static bool has_type(const RsXmlNode *node, const char *type) {
  return g_str_equal(rs_xml_attribute(node, "type"), type);
}

static bool says(const RsXmlNode *node, const char *words) {
  g_autofree char *text = g_ascii_strdown(rs_xml_text(node), -1);
  return strstr(text, words) != NULL;
}

/* Each bend goes on from the last. A release by itself starts from a bent string. */
static void read_bend(RsNote *note, const RsXmlNode *node) {
  float cents = 100 * (float)rs_musicxml_value(node, "bend-alter", -24, 24, 0);
  bool release = rs_xml_child(node, "release");
  bool early = rs_xml_child(node, "pre-bend");
  int *count = &note->bend_point_count;
  if (*count + 2 > RS_MAX_BEND_POINTS || rs_xml_child(node, "with-bar"))
    return;
  float from = *count > 0         ? note->bend_points[*count - 1].cents
               : early || release ? fabsf(cents)
                                  : 0;
  float to = early ? from : from + (release ? -fabsf(cents) : cents);
  note->bend_points[(*count)++].cents = from;
  note->bend_points[(*count)++].cents = CLAMP(to, 0, HIGHEST_BEND_CENTS);
  for (int i = 0; i < *count; i++)
    note->bend_points[i].position = (float)i / (float)MAX(*count, 4);
}

static void read_technical(RsSheetNote *written, const RsXmlNode *node) {
  RsNote *note = &written->note;
  if (rs_xml_is(node, "string"))
    note->string = (int)rs_xml_number(rs_xml_text(node), 1, RS_MAX_STRINGS, 0);
  else if (rs_xml_is(node, "fret"))
    note->fret = (int)rs_xml_number(rs_xml_text(node), 0, RS_MAX_FRETS, -1);
  else if (rs_xml_is(node, "bend"))
    read_bend(note, node);
  else if (rs_xml_is(node, "hammer-on") && has_type(node, "stop"))
    note->techniques |= RS_TECHNIQUE_HAMMER;
  else if (rs_xml_is(node, "pull-off") && has_type(node, "stop"))
    note->techniques |= RS_TECHNIQUE_PULL;
  else if (rs_xml_is(node, "hammer-on") || rs_xml_is(node, "pull-off"))
    written->leaves_by |= RS_TECHNIQUE_HAMMER;
  else if (rs_xml_is(node, "harmonic") && !rs_xml_child(node, "artificial"))
    note->techniques |= RS_TECHNIQUE_HARMONIC;
  else if (rs_xml_is(node, "other-technical"))
    note->techniques |= (says(node, "vibrato") ? RS_TECHNIQUE_VIBRATO : 0) |
                        (says(node, "palm mute") ? RS_TECHNIQUE_MUTE : 0);
}

/* A wavy line without a trill is vibrato. Both that and a tremolo belong to the whole chord. */
static void read_ornaments(RsMusicxmlPart *part, const RsXmlNode *node, int voice) {
  const RsXmlNode *tremolo = rs_xml_child(node, "tremolo");
  if (tremolo && !has_type(tremolo, "start") && !has_type(tremolo, "stop"))
    part->chord.note.techniques |= RS_TECHNIQUE_TREMOLO;
  if (part->ours || rs_xml_child(node, "trill-mark"))
    return;
  for (const RsXmlNode *line = rs_xml_child(node, "wavy-line"); line;
       line = rs_xml_next(line, "wavy-line")) {
    part->chord.note.techniques |= has_type(line, "start") ? RS_TECHNIQUE_VIBRATO : 0;
    part->wavy[voice] = has_type(line, "start") || (part->wavy[voice] && !has_type(line, "stop"));
  }
}

static void read_notation(RsMusicxmlPart *part, RsSheetNote *written, const RsXmlNode *node,
                          int voice) {
  bool slide = rs_xml_is(node, "slide") || rs_xml_is(node, "glissando");
  if (rs_xml_is(node, "technical")) {
    for (const RsXmlNode *child = node->children; child; child = child->next)
      read_technical(written, child);
  } else if (rs_xml_is(node, "ornaments")) {
    read_ornaments(part, node, voice);
  } else if (rs_xml_is(node, "tied")) {
    written->tied |= has_type(node, "stop");
    written->rings |= has_type(node, "let-ring");
  } else if (rs_xml_is(node, "slur") && !part->ours) {
    part->slurred[voice] = !has_type(node, "stop");
  } else if (slide && has_type(node, "start")) {
    written->leaves_by |= RS_TECHNIQUE_SLIDE;
  } else if (slide || rs_xml_child(node, "scoop") || rs_xml_child(node, "plop")) {
    written->note.techniques |= RS_TECHNIQUE_SLIDE;
  }
}

static void read_marks(RsMusicxmlPart *part, RsSheetNote *written, const RsXmlNode *note,
                       int voice) {
  for (const RsXmlNode *node = note->children; node; node = node->next) {
    if (rs_xml_is(node, "tie"))
      written->tied |= has_type(node, "stop");
    else if (rs_xml_is(node, "notehead") &&
             (says(node, "cross") || g_str_equal(rs_xml_text(node), "x")))
      written->note.techniques |= RS_TECHNIQUE_DEAD;
    else if (rs_xml_is(node, "play") && says(rs_xml_child(node, "mute"), "palm"))
      written->note.techniques |= RS_TECHNIQUE_MUTE;
    for (const RsXmlNode *child = node->children; child && rs_xml_is(node, "notations");
         child = child->next)
      read_notation(part, written, child, voice);
  }
  written->note.techniques |= part->chord.note.techniques;
  written->leaves_by |= part->slurred[voice] ? RS_TECHNIQUE_HAMMER : 0;
}

/* Programs differ on whether the pitch beside a fret is an octave up, and whether it includes the
 * capo, so the fret decides. One that contradicts the pitch in any other way is dropped. */
static void settle_pitch(const RsMusicxmlPart *part, RsSheetNote *written) {
  const RsInstrument *instrument = &part->track->track.instrument;
  RsSheetNote fretted = *written;
  if (!rs_sheet_note_set_pitch(&fretted, instrument)) {
    written->note.techniques &= ~RS_TECHNIQUE_HARMONIC;
    return;
  }
  int difference = fretted.note.pitch - written->note.pitch;
  if (difference % 12 == 0 || (difference - instrument->capo) % 12 == 0 ||
      fretted.note.techniques & (RS_TECHNIQUE_HARMONIC | RS_TECHNIQUE_DEAD))
    *written = fretted;
  else
    written->note.string = 0;
}

/* Moves on to a new chord. The grace notes before a main note each make room for the next. */
static void begin_chord(RsMusicxmlPart *part, const RsXmlNode *node, int voice) {
  bool grace = rs_xml_child(node, "grace");
  part->grace_count = grace ? MIN(part->grace_count, MAX_GRACE_NOTES) : 0;
  for (guint i = part->notes->len - part->grace_count; i < part->notes->len; i++)
    g_array_index(part->notes, RsMusicxmlNote, i).written.place.quarters -= RS_GRACE_QUARTERS;
  part->chord = (RsSheetNote){part->place, RS_GRACE_QUARTERS, rs_note_make(0, 0, 0),
                              .in_tuplet = rs_xml_child(node, "time-modification")};
  part->chord.note.fret = -1;
  part->chord.note.techniques = part->wavy[voice] ? RS_TECHNIQUE_VIBRATO : 0;
  if (grace)
    part->chord.place.quarters -= RS_GRACE_QUARTERS;
  else
    part->place.quarters += rs_musicxml_duration(part, node);
}

static bool is_played(const RsMusicxmlPart *part, const RsXmlNode *node) {
  return !part->drums && !rs_xml_child(node, "cue") &&
         !g_str_equal(rs_xml_child_text(node, "notehead"), "slash");
}

void rs_musicxml_read_note(RsMusicxmlPart *part, const RsXmlNode *node) {
  int staff = (int)rs_musicxml_value(node, "staff", 1, RS_MUSICXML_STAVES, 1) - 1;
  int voice = (int)rs_musicxml_value(node, "voice", 1, RS_MUSICXML_VOICES, 1) - 1;
  if (!rs_xml_child(node, "chord") || part->chord.quarters == 0)
    begin_chord(part, node, voice);
  const RsXmlNode *pitch = rs_xml_child(node, "pitch");
  const RsXmlNode *other = rs_xml_child(rs_xml_child(node, "play"), "other-play");
  RsMusicxmlNote read = {part->chord, part->is_tablature[staff],
                         has_type(other, "let-ring") && says(other, "no")};
  RsNote *note = &read.written.note;
  bool grace = rs_xml_child(node, "grace");
  if (!grace)
    read.written.quarters = fmin(rs_musicxml_duration(part, node), 4 * RS_MAX_METER_NUMERATOR);
  if (!rs_musicxml_pitch_class(pitch, "step", "alter", &note->pitch) || !is_played(part, node) ||
      read.written.quarters < 1e-6)
    return;
  note->pitch +=
      12 * ((int)rs_musicxml_value(pitch, "octave", 0, 9, 4) + 1) + part->transposition[staff];
  note->pitch = CLAMP(note->pitch, 0, RS_MAX_PITCH);
  double percent = rs_xml_number(rs_xml_attribute(node, "dynamics"), 0, 1000, -1);
  note->velocity = percent < 0 ? part->velocity : rs_musicxml_velocity(percent);
  read_marks(part, &read.written, node, voice);
  settle_pitch(part, &read.written);
  g_array_append_val(part->notes, read);
  part->grace_count += grace;
}

/* Twins are at one place, and some octaves apart at most. */
static int compare_twins(const RsMusicxmlNote *a, const RsMusicxmlNote *b) {
  long apart = lround(a->written.place.quarters * SAME_PLACE_STEPS) -
               lround(b->written.place.quarters * SAME_PLACE_STEPS);
  return apart ? (apart > 0) - (apart < 0)
               : a->written.note.pitch % 12 - b->written.note.pitch % 12;
}

static int compare_notes(const void *a, const void *b) {
  const RsMusicxmlNote *x = a;
  const RsMusicxmlNote *y = b;
  int order = compare_twins(x, y);
  return order                                ? order
         : x->on_tablature != y->on_tablature ? y->on_tablature - x->on_tablature
                                              : x->written.note.pitch - y->written.note.pitch;
}

static void merge(RsSheetNote *kept, const RsSheetNote *twin) {
  kept->note.techniques |= twin->note.techniques & ~RS_TECHNIQUE_HARMONIC;
  kept->leaves_by |= twin->leaves_by;
  kept->tied |= twin->tied;
  kept->rings |= twin->rings;
  if (kept->note.bend_point_count == 0) {
    kept->note.bend_point_count = twin->note.bend_point_count;
    memcpy(kept->note.bend_points, twin->note.bend_points, sizeof twin->note.bend_points);
  }
}

/* The tablature's notes come first. They pair off with the staff's in order, unless the staff has
 * more: those are notes that no string can play. */
static void add_twins(RsMusicxmlPart *part, RsMusicxmlNote *notes, guint count) {
  guint fretted = 0;
  while (fretted < count && notes[fretted].on_tablature)
    fretted++;
  for (guint i = fretted, twin = 0; i < count; i++) {
    bool spare = count - i > fretted - twin;
    if (twin < fretted && (!spare || notes[twin].written.note.pitch == notes[i].written.note.pitch))
      merge(&notes[twin++].written, &notes[i].written);
    else
      rs_sheet_add_note(part->sheet, part->track, &notes[i].written);
  }
  for (guint i = 0; i < fretted; i++)
    rs_sheet_add_note(part->sheet, part->track, &notes[i].written);
}

static int compare_line_ends(const void *a, const void *b) {
  double apart =
      ((const RsMusicxmlLineEnd *)a)->quarters - ((const RsMusicxmlLineEnd *)b)->quarters;
  return (apart > 0) - (apart < 0);
}

/* Opens and closes lines from the end at `next` up to a place. Returns the first end after it. */
static guint pass_line_ends(RsMusicxmlPart *part, guint next, double quarters) {
  for (; next < part->line_ends->len; next++) {
    const RsMusicxmlLineEnd *end = &g_array_index(part->line_ends, RsMusicxmlLineEnd, next);
    if (end->quarters > quarters + 1.0 / SAME_PLACE_STEPS)
      break;
    part->ring_lines = (part->ring_lines | end->starts_ring) & ~end->stops;
    part->mute_lines = (part->mute_lines | end->starts_mute) & ~end->stops;
  }
  return next;
}

/* A measure lists one staff or voice after another, so lines are matched to the sorted notes by
 * their places and not by their order in the file. */
static void apply_lines(RsMusicxmlPart *part) {
  g_array_sort(part->line_ends, compare_line_ends);
  guint next = 0;
  for (guint i = 0; i < part->notes->len; i++) {
    RsMusicxmlNote *note = &g_array_index(part->notes, RsMusicxmlNote, i);
    next = pass_line_ends(part, next, note->written.place.quarters);
    note->written.rings |= part->ring_lines && !note->never_rings;
    note->written.note.techniques |= part->mute_lines && !part->ours ? RS_TECHNIQUE_MUTE : 0;
  }
  pass_line_ends(part, next, INFINITY);
  g_array_set_size(part->line_ends, 0);
}

void rs_musicxml_close_notes(RsMusicxmlPart *part) {
  g_array_sort(part->notes, compare_notes);
  apply_lines(part);
  RsMusicxmlNote *notes = (RsMusicxmlNote *)part->notes->data;
  for (guint first = 0, end = 0; first < part->notes->len; first = end) {
    while (end < part->notes->len && compare_twins(&notes[first], &notes[end]) == 0)
      end++;
    add_twins(part, notes + first, end - first);
  }
  g_array_set_size(part->notes, 0);
  part->grace_count = 0;
  part->chord.quarters = 0;
}
