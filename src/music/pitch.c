/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/pitch.h"

#include <glib/gi18n.h>
#include <math.h>

#define A4_PITCH 69

/* Translators: the names of the notes A to G in fixed-do solfège. */
static const char *const syllables[] = {N_("Lá"), N_("Si"), N_("Dó"), N_("Ré"),
                                        N_("Mi"), N_("Fá"), N_("Sol")};

double rs_pitch_to_hertz(double pitch, double reference_hz) {
  return reference_hz * exp2((pitch - A4_PITCH) / 12);
}

double rs_hertz_to_pitch(double hertz, double reference_hz) {
  return A4_PITCH + 12 * log2(hertz / reference_hz);
}

int rs_pitch_class(int pitch) {
  return (pitch % 12 + 12) % 12;
}

const char *rs_pitch_class_ascii(int pitch, bool prefer_flats) {
  static const char *const names[2][12] = {
      {"C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"},
      {"C", "Db", "D", "Eb", "E", "F", "Gb", "G", "Ab", "A", "Bb", "B"},
  };
  return names[prefer_flats][rs_pitch_class(pitch)];
}

char *rs_pitch_class_name(int pitch, RsNoteNames names, bool prefer_flats) {
  const char *ascii = rs_pitch_class_ascii(pitch, prefer_flats);
  const char *sign = ascii[1] == '#' ? "♯" : ascii[1] == 'b' ? "♭" : "";
  if (names == RS_NOTE_NAMES_SOLFEGE)
    return g_strconcat(_(syllables[ascii[0] - 'A']), sign, NULL);
  return g_strdup_printf("%c%s", ascii[0], sign);
}

char *rs_pitch_name(int pitch, RsNoteNames names, bool prefer_flats) {
  g_autofree char *name = rs_pitch_class_name(pitch, names, prefer_flats);
  return g_strdup_printf("%s%d", name, (pitch - rs_pitch_class(pitch)) / 12 - 1);
}

/* The pattern has a group for each letter, from A. */
static gboolean append_letter(const GMatchInfo *match, GString *result, void *unused) {
  g_string_append_c(result, (char)('A' + g_match_info_get_match_count(match) - 2));
  return FALSE;
}

char *rs_pitch_syllables_to_letters(const char *text) {
  g_autoptr(GRegex) syllable =
      g_regex_new("(?<!\\pL)(?:(l[aá])|(si)|(d[oó])|(r[eé])|(mi)|(f[aá](?!dd))|(sol))",
                  G_REGEX_CASELESS, 0, NULL);
  return g_regex_replace_eval(syllable, text, -1, 0, 0, append_letter, NULL, NULL);
}

const char *rs_pitch_class_parse(const char *text, int *semitones) {
  static const int naturals[] = {9, 11, 0, 2, 4, 5, 7};
  char letter = g_ascii_toupper(*text++);
  if (letter < 'A' || letter > 'G')
    return NULL;
  *semitones = naturals[letter - 'A'];
  for (int signs = 0; signs < 2; signs++) {
    bool sharp = *text == '#' || g_str_has_prefix(text, "♯");
    if (!sharp && *text != 'b' && !g_str_has_prefix(text, "♭"))
      break;
    *semitones += sharp ? 1 : -1;
    text = g_utf8_next_char(text);
  }
  return text;
}

bool rs_pitch_parse(const char *text, int *pitch) {
  int semitones = 0;
  gint64 octave = 0;
  const char *rest = rs_pitch_class_parse(text, &semitones);
  if (!rest || !g_ascii_string_to_signed(rest, 10, -1, 9, &octave, NULL))
    return false;
  *pitch = 12 * ((int)octave + 1) + semitones;
  return *pitch >= 0 && *pitch <= RS_MAX_PITCH;
}
