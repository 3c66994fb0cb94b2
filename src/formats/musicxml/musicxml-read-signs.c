/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Reads what stands round MusicXML's notes: signatures, tunings, directions, repeats and chords. */
#include "formats/musicxml/musicxml-part.h"
#include "formats/sheet/sections.h"

#include <glib/gi18n.h>
#include <math.h>

#define MAX_REPEAT_PLAYS 999
#define MAX_ENDING 32

/* `fallback` is the staff that an element without a number is for, or 0 for all. */
static bool is_for_staff(const RsXmlNode *node, int staff, int fallback) {
  int number = (int)rs_xml_number(rs_xml_attribute(node, "number"), 1, G_MAXINT, fallback);
  return number == 0 || number == staff + 1;
}

static void read_staff(RsMusicxmlPart *part, const RsXmlNode *node, int staff) {
  if (rs_xml_is(node, "clef") && is_for_staff(node, staff, 1))
    part->is_tablature[staff] = g_ascii_strcasecmp(rs_xml_child_text(node, "sign"), "TAB") == 0;
  if (rs_xml_is(node, "transpose") && is_for_staff(node, staff, 0))
    part->transposition[staff] = (int)rs_musicxml_value(node, "chromatic", -48, 48, 0) +
                                 12 * (int)rs_musicxml_value(node, "octave-change", -4, 4, 0);
}

/* TuxGuitar 1.5 gives the tuning as it is written, an octave above its sound. */
static bool is_an_octave_high(const RsInstrument *instrument, int program) {
  enum { F3 = 53, C4 = 60, C5 = 72, F5 = 77 };
  int top = instrument->open_pitches[0];
  if (instrument->string_count >= 6)
    return top >= C5;
  return top > F5 || (program / 8 == RS_BASS_FAMILY && top >= F3 && top <= C4);
}

/* Lines count from the lowest string. */
static void read_tuning(RsTrack *track, const RsXmlNode *details) {
  RsInstrument *instrument = &track->instrument;
  int pitches[RS_MAX_STRINGS + 1] = {0};
  int count = 0;
  for (const RsXmlNode *node = rs_xml_child(details, "staff-tuning"); node;
       node = rs_xml_next(node, "staff-tuning")) {
    int line = (int)rs_xml_number(rs_xml_attribute(node, "line"), 1, RS_MAX_STRINGS, 0);
    int pitch = 0;
    if (line == 0 || !rs_musicxml_pitch_class(node, "tuning-step", "tuning-alter", &pitch))
      return;
    pitch += 12 * ((int)rs_musicxml_value(node, "tuning-octave", 0, 8, 2) + 1);
    pitches[line] = CLAMP(pitch, 1, RS_MAX_PITCH);
    count = MAX(count, line);
  }
  RsInstrument tuned = {count, .capo = instrument->capo, .frets = RS_DEFAULT_FRETS};
  bool whole = count >= RS_MIN_STRINGS;
  for (int i = 0; i < count; i++) {
    tuned.open_pitches[i] = pitches[count - i];
    whole &= tuned.open_pitches[i] > 0;
  }
  int lowered = is_an_octave_high(&tuned, track->program) ? 12 : 0;
  for (int i = 0; i < count; i++)
    tuned.open_pitches[i] = MAX(tuned.open_pitches[i] - lowered, 0);
  if (whole)
    *instrument = tuned;
  instrument->capo = (int)rs_musicxml_value(details, "capo", 0, RS_MAX_FRETS - 1, instrument->capo);
}

/* Sums "3+2" over 8, and 3/8 + 2/4. */
static void read_time(RsSheetBar *bar, const RsXmlNode *time) {
  RsMeter meter = {0, 1};
  for (const RsXmlNode *node = rs_xml_child(time, "beats"); node;
       node = rs_xml_next(node, "beats")) {
    RsMeter term = {0, (int)rs_xml_number(rs_xml_text(node->next), 1, 32, 0)};
    g_auto(GStrv) counts = g_strsplit(rs_xml_text(node), "+", -1);
    for (char **count = counts; *count; count++)
      term.numerator += (int)rs_xml_number(*count, 1, RS_MAX_METER_NUMERATOR, 0);
    if (!rs_meter_is_valid(term) || meter.numerator > RS_MAX_METER_NUMERATOR)
      return;
    int finest = MAX(meter.denominator, term.denominator);
    meter = (RsMeter){meter.numerator * finest / meter.denominator +
                          term.numerator * finest / term.denominator,
                      finest};
  }
  if (rs_meter_is_valid(meter))
    bar->meter = meter;
  bar->freely |= rs_xml_child(time, "senza-misura") != NULL;
}

static void read_key(const RsMusicxmlPart *part, const RsXmlNode *node) {
  RsSheetBar *bar = rs_musicxml_bar(part);
  double fifths = rs_musicxml_value(node, "fifths", -14, 14, NAN);
  const char *mode = rs_xml_child_text(node, "mode");
  if (isnan(fifths))
    return;
  bar->key = rs_key_from_signature((int)fifths,
                                   g_str_equal(mode, "minor") || g_str_equal(mode, "aeolian"));
  bar->key.tonic = rs_pitch_class(bar->key.tonic + part->transposition[0]);
  bar->has_key = true;
}

void rs_musicxml_read_attributes(RsMusicxmlPart *part, const RsXmlNode *node) {
  part->divisions = rs_musicxml_value(node, "divisions", 1e-3, G_MAXINT, part->divisions);
  for (const RsXmlNode *child = node->children; child; child = child->next) {
    for (int staff = 0; staff < RS_MUSICXML_STAVES; staff++)
      read_staff(part, child, staff);
    if (rs_xml_is(child, "staff-details"))
      read_tuning(&part->track->track, child);
  }
  if (part->leads) {
    read_time(rs_musicxml_bar(part), rs_xml_child(node, "time"));
    read_key(part, rs_xml_child(node, "key"));
  }
}

static void set_swing(const RsMusicxmlPart *part, int value) {
  if (part->leads)
    rs_musicxml_bar(part)->swung_value = value;
}

void rs_musicxml_read_sound(RsMusicxmlPart *part, const RsXmlNode *node) {
  static const struct {
    const char *attribute;
    RsSheetSign sign;
  } signs[] = {{"segno", RS_SIGN_SEGNO},        {"coda", RS_SIGN_CODA},
               {"dalsegno", RS_SIGN_DAL_SEGNO}, {"dacapo", RS_SIGN_DA_CAPO},
               {"tocoda", RS_SIGN_TO_CODA},     {"fine", RS_SIGN_FINE}};
  for (size_t i = 0; i < G_N_ELEMENTS(signs); i++) {
    const char *value = rs_xml_attribute(node, signs[i].attribute);
    if (*value && !g_str_equal(value, "no"))
      rs_musicxml_bar(part)->signs |= signs[i].sign;
  }
  double tempo = rs_xml_number(rs_xml_attribute(node, "tempo"), 0, G_MAXINT, 0);
  if (tempo > 0)
    rs_sheet_add_tempo(part->sheet, part->place, tempo);
  double percent = rs_xml_number(rs_xml_attribute(node, "dynamics"), 1, 1000, 0);
  if (percent > 0)
    part->velocity = rs_musicxml_velocity(percent);
  const RsXmlNode *swing = rs_xml_child(node, "swing");
  if (swing)
    set_swing(part, rs_xml_child(swing, "straight")                               ? 0
                    : g_str_equal(rs_xml_child_text(swing, "swing-type"), "16th") ? 16
                                                                                  : 8);
}

static void read_metronome(RsMusicxmlPart *part, const RsXmlNode *node) {
  static const char *const units[] = {"whole", "half", "quarter", "eighth", "16th", "32nd"};
  const char *text = rs_xml_child_text(node, "per-minute"); /* which may be "c. 120" */
  double tempo = rs_xml_number(text + strcspn(text, "0123456789"), 0, G_MAXINT, 0);
  for (int i = 0; i < (int)G_N_ELEMENTS(units); i++)
    if (g_str_equal(rs_xml_child_text(node, "beat-unit"), units[i]))
      rs_sheet_add_tempo(part->sheet, part->place,
                         ldexp(tempo, 2 - i) * (rs_xml_child(node, "beat-unit-dot") ? 1.5 : 1));
}

typedef enum { WORDS_OTHER, WORDS_RING, WORDS_MUTE } Words;

static Words read_words(RsMusicxmlPart *part, const char *words) {
  g_autofree char *lower = g_ascii_strdown(words, -1);
  if (rs_words_mean_freely(words))
    rs_musicxml_bar(part)->freely = true;
  else if (g_str_equal(words, _("Swing eighths")) || g_str_equal(words, _("Swing sixteenths")))
    set_swing(part, g_str_equal(words, _("Swing eighths")) ? 8 : 16);
  else if (g_str_has_prefix(lower, "straight"))
    set_swing(part, 0);
  else if (g_str_has_prefix(lower, "swing") || g_str_has_suffix(lower, " swing") ||
           g_str_has_prefix(lower, "shuffle"))
    set_swing(part, strstr(lower, "sixteenth") || strstr(lower, "16") ? 16 : 8);
  if (g_str_equal(lower, "let ring") || g_str_equal(lower, "l.v.") ||
      g_str_equal(words, _("let ring")))
    return WORDS_RING;
  return g_str_equal(lower, "p.m.") || g_str_equal(lower, "palm mute") ? WORDS_MUTE : WORDS_OTHER;
}

/* Dashes or a bracket carry the words before them on to their end. */
static void read_line(RsMusicxmlPart *part, const RsXmlNode *node, Words words) {
  int number = (int)rs_xml_number(rs_xml_attribute(node, "number"), 1, RS_MUSICXML_LINES, 1);
  unsigned line = 1U << (number - 1 + (rs_xml_is(node, "bracket") ? RS_MUSICXML_LINES : 0));
  RsMusicxmlLineEnd end = {part->place.quarters, words == WORDS_RING ? line : 0,
                           words == WORDS_MUTE ? line : 0,
                           g_str_equal(rs_xml_attribute(node, "type"), "stop") ? line : 0};
  g_array_append_val(part->line_ends, end);
}

void rs_musicxml_read_direction(RsMusicxmlPart *part, const RsXmlNode *node) {
  RsSheetBar *bar = rs_musicxml_bar(part);
  Words words = WORDS_OTHER;
  for (const RsXmlNode *type = rs_xml_child(node, "direction-type"); type;
       type = rs_xml_next(type, "direction-type")) {
    for (const RsXmlNode *child = type->children; child; child = child->next) {
      if (rs_xml_is(child, "words"))
        words = read_words(part, rs_xml_text(child));
      else if (rs_xml_is(child, "dashes") || rs_xml_is(child, "bracket"))
        read_line(part, child, words);
      else if (rs_xml_is(child, "metronome"))
        read_metronome(part, child);
      else if (rs_xml_is(child, "rehearsal") && !bar->marker)
        bar->marker = g_strdup(rs_xml_text(child));
    }
  }
  rs_musicxml_read_sound(part, rs_xml_child(node, "sound")); /* whose tempo overrides the mark's */
}

static guint32 read_passes(const char *numbers) {
  g_auto(GStrv) words = g_strsplit_set(numbers, ", ", MAX_ENDING * 2);
  guint32 passes = 0;
  for (char **word = words; *word; word++) {
    int pass = (int)rs_xml_number(*word, 1, MAX_ENDING, 0);
    passes |= pass ? 1U << (pass - 1) : 0;
  }
  return passes;
}

void rs_musicxml_read_barline(RsMusicxmlPart *part, const RsXmlNode *node) {
  RsSheetBar *bar = rs_musicxml_bar(part);
  const RsXmlNode *repeat = rs_xml_child(node, "repeat");
  const RsXmlNode *ending = rs_xml_child(node, "ending");
  const char *direction = rs_xml_attribute(repeat, "direction");
  bar->repeat_start |= g_str_equal(direction, "forward");
  if (g_str_equal(direction, "backward"))
    bar->repeat_plays =
        (int)rs_xml_number(rs_xml_attribute(repeat, "times"), 1, MAX_REPEAT_PLAYS, 2);
  if (g_str_equal(rs_xml_attribute(ending, "type"), "start"))
    bar->endings = part->endings = read_passes(rs_xml_attribute(ending, "number"));
  else if (ending || bar->repeat_plays)
    part->endings = 0;
}

/* As the suffix of a chord's name, or NULL for a kind that is not one of MusicXML's. */
static const char *find_suffix(const char *kind) {
  static const char *const kinds[][2] = {
      {"major", ""},
      {"minor", "m"},
      {"augmented", "aug"},
      {"diminished", "dim"},
      {"dominant", "7"},
      {"major-seventh", "maj7"},
      {"minor-seventh", "m7"},
      {"diminished-seventh", "dim7"},
      {"augmented-seventh", "aug7"},
      {"half-diminished", "m7b5"},
      {"major-minor", "mMaj7"},
      {"major-sixth", "6"},
      {"minor-sixth", "m6"},
      {"dominant-ninth", "9"},
      {"major-ninth", "maj9"},
      {"minor-ninth", "m9"},
      {"dominant-11th", "11"},
      {"major-11th", "maj11"},
      {"minor-11th", "m11"},
      {"dominant-13th", "13"},
      {"major-13th", "maj13"},
      {"minor-13th", "m13"},
      {"suspended-second", "sus2"},
      {"suspended-fourth", "sus4"},
      {"power", "5"},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++)
    if (g_str_equal(kind, kinds[i][0]))
      return kinds[i][1];
  return NULL;
}

static void append_degree(GString *name, const RsXmlNode *degree) {
  const char *type = rs_xml_child_text(degree, "degree-type");
  double alter = rs_musicxml_value(degree, "degree-alter", -2, 2, 0);
  const char *sign = g_str_equal(type, "subtract") ? "no"
                     : alter < 0                   ? "b"
                     : alter > 0                   ? "#"
                                                   : "add";
  bool after_root =
      alter != 0 && strchr("ABCDEFG#", name->str[name->len - 1]); /* not C#5 for C(#5) */
  g_string_append_printf(name, after_root ? "(%s%d)" : "%s%d", sign,
                         (int)rs_musicxml_value(degree, "degree-value", 1, 13, 1));
}

void rs_musicxml_read_harmony(RsMusicxmlPart *part, const RsXmlNode *node) {
  const RsXmlNode *kind = rs_xml_child(node, "kind");
  const char *suffix = find_suffix(rs_xml_text(kind));
  RsSheetPlace place = part->place;
  place.quarters += rs_musicxml_value(node, "offset", -G_MAXINT, G_MAXINT, 0) / part->divisions;
  int pitch = 0;
  if (g_str_equal(rs_xml_text(kind), "none")) {
    rs_sheet_add_chord(part->sheet, part->track, place, "N.C.");
    return;
  }
  if (!rs_musicxml_pitch_class(rs_xml_child(node, "root"), "root-step", "root-alter", &pitch))
    return;
  g_autoptr(GString) name =
      g_string_new(rs_pitch_class_ascii(pitch + part->transposition[0], false));
  g_string_append(name, suffix ? suffix : rs_xml_attribute(kind, "text"));
  for (const RsXmlNode *degree = rs_xml_child(node, "degree"); degree;
       degree = rs_xml_next(degree, "degree"))
    append_degree(name, degree);
  if (rs_musicxml_pitch_class(rs_xml_child(node, "bass"), "bass-step", "bass-alter", &pitch))
    g_string_append_printf(name, "/%s",
                           rs_pitch_class_ascii(pitch + part->transposition[0], false));
  rs_sheet_add_chord(part->sheet, part->track, place, name->str);
}
