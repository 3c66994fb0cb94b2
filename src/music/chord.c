/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/chord.h"

#include <gio/gio.h>
#include <glib/gi18n.h>

#define BIT(semitones) (1U << (semitones))
#define TRIAD(third, fifth) (BIT(0) | BIT(third) | BIT(fifth))

typedef struct {
  unsigned intervals;
  const char *harte;
  const char *symbol;
  const char *degree_symbol; /* the numeral's case already tells the third */
  const char *aliases;       /* what else people type, between spaces */
} Quality;

static const Quality qualities[RS_CHORD_QUALITY_COUNT] = {
    [RS_CHORD_MAJOR] = {TRIAD(4, 7), "maj", "", "", "M major"},
    [RS_CHORD_MINOR] = {TRIAD(3, 7), "min", "m", "", "- mi minor"},
    [RS_CHORD_DIMINISHED] = {TRIAD(3, 6), "dim", "dim", "°", "° º o mb5"},
    [RS_CHORD_AUGMENTED] = {TRIAD(4, 8), "aug", "aug", "+", "+ #5"},
    [RS_CHORD_POWER] = {BIT(0) | BIT(7), "5", "5", "5", "1,5"},
    [RS_CHORD_SUS2] = {TRIAD(2, 7), "sus2", "sus2", "sus2", "2"},
    [RS_CHORD_SUS4] = {TRIAD(5, 7), "sus4", "sus4", "sus4", "sus 4"},
    [RS_CHORD_6] = {TRIAD(4, 7) | BIT(9), "maj6", "6", "6", "M6 add6"},
    [RS_CHORD_MINOR_6] = {TRIAD(3, 7) | BIT(9), "min6", "m6", "6", "-6"},
    [RS_CHORD_7] = {TRIAD(4, 7) | BIT(10), "7", "7", "7", "dom7"},
    [RS_CHORD_MAJOR_7] = {TRIAD(4, 7) | BIT(11), "maj7", "maj7", "maj7", "M7 Maj7 ma7 7M Δ Δ7"},
    [RS_CHORD_MINOR_7] = {TRIAD(3, 7) | BIT(10), "min7", "m7", "7", "-7 mi7"},
    [RS_CHORD_MINOR_MAJOR_7] = {TRIAD(3, 7) | BIT(11), "minmaj7", "m(maj7)", "(maj7)",
                                "mM7 mMaj7 m7M"},
    [RS_CHORD_HALF_DIMINISHED_7] = {TRIAD(3, 6) | BIT(10), "hdim7", "m7♭5", "ø7",
                                    "ø ø7 min7b5 -7b5 m7-5"},
    [RS_CHORD_DIMINISHED_7] = {TRIAD(3, 6) | BIT(9), "dim7", "dim7", "°7", "°7 º7 o7"},
    [RS_CHORD_ADD9] = {TRIAD(4, 7) | BIT(2), "maj(9)", "add9", "add9", "add2"},
};

static const int major_scale[] = {0, 2, 4, 5, 7, 9, 11};

bool rs_chord_equal(RsChord a, RsChord b) {
  return a.quality == b.quality &&
         (a.quality == RS_CHORD_NONE || (a.root == b.root && a.bass == b.bass));
}

unsigned rs_chord_pitch_classes(RsChord chord) {
  if (chord.quality == RS_CHORD_NONE)
    return 0;
  unsigned shifted = qualities[chord.quality].intervals << chord.root;
  return ((shifted | shifted >> 12) & 0xfff) | BIT(chord.bass);
}

static bool has_minor_third(RsChord chord) {
  return qualities[chord.quality].intervals & BIT(3);
}

/* The place of a pitch class on the line of fifths (C is 0, G 1, F -1), from `lowest` up. */
static int fifths_from(int pitch_class, int lowest) {
  return lowest + rs_pitch_class(7 * pitch_class - lowest);
}

/* Borrowed major chords lie on the flat side of the key (B♭ in C), and passing minor and
 * diminished ones on the sharp side (C♯dim). */
static int root_fifths(RsChord chord, RsKey key) {
  return fifths_from(chord.root, rs_key_fifths(key) - (has_minor_third(chord) ? 2 : 5));
}

/* The bass as an interval above the root, in Harte's degrees. */
static const char *bass_degree(RsChord chord) {
  static const char *const degrees[] = {"1",  "b2", "2",  "b3", "3",  "4",
                                        "b5", "5",  "#5", "6",  "b7", "7"};
  int interval = rs_pitch_class(chord.bass - chord.root);
  if (interval == 9 && chord.quality == RS_CHORD_DIMINISHED_7)
    return "bb7";
  return interval == 8 && chord.quality != RS_CHORD_AUGMENTED ? "b6" : degrees[interval];
}

bool rs_chord_root_is_flat(RsChord chord, RsKey key) {
  return root_fifths(chord, key) < 0;
}

bool rs_chord_bass_is_flat(RsChord chord, RsKey key) {
  int root = fifths_from(chord.root, rs_chord_root_is_flat(chord, key) ? -6 : -1);
  return fifths_from(chord.bass, root - (chord.quality == RS_CHORD_AUGMENTED ? 3 : 6)) < 0;
}

char *rs_chord_format(RsChord chord, RsKey key) {
  if (chord.quality == RS_CHORD_NONE)
    return g_strdup("N");
  return g_strconcat(rs_pitch_class_ascii(chord.root, rs_chord_root_is_flat(chord, key)), ":",
                     qualities[chord.quality].harte, chord.bass == chord.root ? NULL : "/",
                     bass_degree(chord), NULL);
}

char *rs_chord_name(RsChord chord, RsKey key, RsNoteNames names) {
  if (chord.quality == RS_CHORD_NONE)
    /* Translators: "no chord", as it is written over a bar. */
    return g_strdup(_("N.C."));
  g_autofree char *root = rs_pitch_class_name(chord.root, names, rs_chord_root_is_flat(chord, key));
  g_autofree char *bass = rs_pitch_class_name(chord.bass, names, rs_chord_bass_is_flat(chord, key));
  return g_strconcat(root, qualities[chord.quality].symbol, chord.bass == chord.root ? NULL : "/",
                     bass, NULL);
}

/* Degrees count along the key's own scale, so the relative major of a minor key is III. */
static void append_degree(GString *text, int pitch_class, RsKey key, bool sharp,
                          const char *const numerals[7]) {
  if (!rs_key_contains(key, pitch_class)) {
    /* Nobody writes ♭I, ♭IV or ♯II in a minor key: those are its raised third and seventh. */
    int above_tonic = rs_pitch_class(pitch_class - key.tonic);
    sharp = sharp || above_tonic == 4 || above_tonic == 11;
    g_string_append(text, sharp ? "♯" : "♭");
    pitch_class += sharp ? -1 : 1;
  }
  int degree = 0;
  for (int step = 1; step <= rs_pitch_class(pitch_class - key.tonic); step++)
    degree += rs_key_contains(key, key.tonic + step);
  g_string_append(text, numerals[degree]);
}

char *rs_chord_degree(RsChord chord, RsKey key) {
  static const char *const upper[] = {"I", "II", "III", "IV", "V", "VI", "VII"};
  static const char *const lower[] = {"i", "ii", "iii", "iv", "v", "vi", "vii"};
  static const char *const digits[] = {"1", "2", "3", "4", "5", "6", "7"};
  if (chord.quality == RS_CHORD_NONE)
    return rs_chord_name(chord, key, RS_NOTE_NAMES_LETTERS);
  GString *text = g_string_new(NULL);
  int root = root_fifths(chord, key);
  append_degree(text, chord.root, key, root > rs_key_fifths(key),
                has_minor_third(chord) ? lower : upper);
  g_string_append(text, qualities[chord.quality].degree_symbol);
  if (chord.bass != chord.root) {
    g_string_append_c(text, '/');
    append_degree(text, chord.bass, key, fifths_from(chord.bass, root - 6) > rs_key_fifths(key),
                  digits);
  }
  return g_string_free(text, FALSE);
}

/* Without brackets and spaces, and with plain signs: "m7(♭5)" becomes "m7b5". */
static char *simplify(const char *text) {
  static const char *const replacements[][2] = {
      {"♭", "b"}, {"♯", "#"}, {"(", ""}, {")", ""}, {" ", ""}};
  GString *plain = g_string_new(text);
  for (size_t i = 0; i < G_N_ELEMENTS(replacements); i++)
    g_string_replace(plain, replacements[i][0], replacements[i][1], 0);
  return g_string_free(plain, FALSE);
}

static RsChordQuality parse_quality(const char *text) {
  g_autofree char *plain = simplify(text);
  /* Without its brackets Harte's "maj(9)" would read as maj9, which is another chord. */
  if (g_str_equal(text, qualities[RS_CHORD_ADD9].harte))
    return RS_CHORD_ADD9;
  for (int quality = RS_CHORD_MAJOR; quality < RS_CHORD_QUALITY_COUNT; quality++) {
    g_auto(GStrv) aliases = g_strsplit(qualities[quality].aliases, " ", -1);
    g_autofree char *symbol = simplify(qualities[quality].symbol);
    if (g_str_equal(plain, qualities[quality].harte) || g_str_equal(plain, symbol) ||
        g_strv_contains((const char *const *)aliases, plain))
      return quality;
  }
  return RS_CHORD_NONE;
}

/* Reads a letter or a solfège syllable, with its sign. Returns the rest of the text, or NULL. */
static const char *parse_note(const char *text, bool solfege, int *pitch_class) {
  if (!solfege) {
    const char *rest = rs_pitch_class_parse(text, pitch_class);
    *pitch_class = rs_pitch_class(*pitch_class);
    return rest;
  }
  for (size_t i = 0; i < G_N_ELEMENTS(major_scale); i++) {
    g_autofree char *name = rs_pitch_class_name(major_scale[i], RS_NOTE_NAMES_SOLFEGE, false);
    g_autofree char *ascii = g_str_to_ascii(name, "C");
    const char *prefix = g_str_has_prefix(text, name) ? name : ascii;
    if (!g_str_has_prefix(text, prefix))
      continue;
    text += strlen(prefix);
    int sign = (*text == '#' || g_str_has_prefix(text, "♯")) -
               (*text == 'b' || g_str_has_prefix(text, "♭"));
    *pitch_class = rs_pitch_class(major_scale[i] + sign);
    return sign ? g_utf8_next_char(text) : text;
  }
  return NULL;
}

static bool parse_bass(const char *text, bool solfege, RsChord *chord) {
  const char *digits = text + strspn(text, "b#");
  gint64 degree = 0;
  if (!g_ascii_isdigit(*digits)) {
    const char *rest = parse_note(text, solfege, &chord->bass);
    return rest && !*rest;
  }
  if (!g_ascii_string_to_signed(digits, 10, 1, 13, &degree, NULL))
    return false;
  int bass = chord->root + major_scale[(degree - 1) % 7];
  for (; text < digits; text++)
    bass += *text == '#' ? 1 : -1;
  chord->bass = rs_pitch_class(bass);
  return true;
}

static bool parse_chord(char **parts, bool solfege, RsChord *chord) {
  const char *rest = parts[0] ? parse_note(parts[0], solfege, &chord->root) : NULL;
  if (!rest)
    return false;
  chord->bass = chord->root;
  chord->quality = parse_quality(*rest == ':' ? rest + 1 : rest);
  return chord->quality != RS_CHORD_NONE &&
         (!parts[1] || parse_bass(g_strstrip(parts[1]), solfege, chord));
}

bool rs_chord_parse(const char *text, RsChord *chord, GError **error) {
  const char *const none[] = {"N", "NC", "N.C.", "n", "nc", "n.c.", _("N.C."), NULL};
  g_autofree char *trimmed = g_strstrip(g_utf8_make_valid(text, -1));
  g_auto(GStrv) parts = g_strsplit(trimmed, "/", 2);
  RsChord found = {RS_CHORD_NONE};
  if (g_strv_contains(none, trimmed) || parse_chord(parts, true, &found) ||
      parse_chord(parts, false, &found)) {
    *chord = found;
    return true;
  }
  g_set_error(error, G_IO_ERROR, G_IO_ERROR_INVALID_ARGUMENT,
              _("“%s” is not a chord name that can be written. Try one such as Am7, F#5, Dsus4 or "
                "C/G."),
              trimmed);
  return false;
}
