/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/instrument.h"

#include "music/pitch.h"

#include <gio/gio.h>
#include <glib/gi18n.h>

/* The top string of a six-string bass is C3; no guitar's is that low. */
#define HIGHEST_BASS_STRING 48

/* By the number of strings: the lowest string lies within the octave from here. */
static const int lowest_strings[RS_MAX_STRINGS + 1] = {[4] = 21, 21, 33, 29, 24};

static const RsTuningPreset presets[] = {
    {"standard", N_("Standard"), "E2,A2,D3,G3,B3,E4"},
    {"drop-d", N_("Drop D"), "D2,A2,D3,G3,B3,E4"},
    {"half-step-down", N_("Half a step down"), "Eb2,Ab2,Db3,Gb3,Bb3,Eb4"},
    {"whole-step-down", N_("A whole step down"), "D2,G2,C3,F3,A3,D4"},
    {"c-standard", N_("Two steps down"), "C2,F2,Bb2,Eb3,G3,C4"},
    {"drop-c-sharp", N_("Drop C♯"), "C#2,G#2,C#3,F#3,A#3,D#4"},
    {"drop-c", N_("Drop C"), "C2,G2,C3,F3,A3,D4"},
    {"drop-b", N_("Drop B"), "B1,F#2,B2,E3,G#3,C#4"},
    {"drop-a-sharp", N_("Drop A♯"), "A#1,F2,A#2,D#3,G3,C4"},
    {"drop-a", N_("Drop A"), "A1,E2,A2,D3,F#3,B3"},
    {"dadgad", N_("DADGAD"), "D2,A2,D3,G3,A3,D4"},
    {"open-g", N_("Open G"), "D2,G2,D3,G3,B3,D4"},
    {"open-d", N_("Open D"), "D2,A2,D3,F#3,A3,D4"},
    {"seven-string", N_("Seven strings"), "B1,E2,A2,D3,G3,B3,E4"},
    {"eight-string", N_("Eight strings"), "F#1,B1,E2,A2,D3,G3,B3,E4"},
    {"bass", N_("Bass"), "E1,A1,D2,G2"},
    {"five-string-bass", N_("Five-string bass"), "B0,E1,A1,D2,G2"},
    {"ukulele", N_("Ukulele"), "G4,C4,E4,A4"},
};

const RsTuningPreset *rs_tuning_presets(size_t *count) {
  *count = G_N_ELEMENTS(presets);
  return presets;
}

RsInstrument rs_instrument_standard(void) {
  return (RsInstrument){6, {64, 59, 55, 50, 45, 40}, 0, RS_DEFAULT_FRETS};
}

static bool refuse_name(const char *text, GError **error) {
  g_autoptr(GString) ids = g_string_new(NULL);
  for (size_t i = 0; i < G_N_ELEMENTS(presets); i++)
    g_string_append_printf(ids, "%s%s", i ? ", " : "", presets[i].id);
  g_set_error(error, G_IO_ERROR, G_IO_ERROR_INVALID_ARGUMENT,
              _("“%s” is not a tuning. Use pitches such as D2,A2,D3,G3,B3,E4, or one of: %s."),
              text, ids->str);
  return false;
}

/* Names without octaves are those of a preset, or else each string is the nearest such note above
 * the one before, from a guitar's or a bass's lowest string. */
static void choose_octaves(int *pitches, int count) {
  for (size_t i = 0; i < G_N_ELEMENTS(presets); i++) {
    RsInstrument preset = {0};
    rs_instrument_set_tuning(&preset, presets[i].pitches, NULL);
    int same = 0;
    while (same < count && rs_pitch_class(preset.open_pitches[same] - pitches[same]) == 0)
      same++;
    if (same == count && count == preset.string_count) {
      memcpy(pitches, preset.open_pitches, count * sizeof *pitches);
      return;
    }
  }
  int least = lowest_strings[count];
  for (int i = count - 1; i >= 0; i--) {
    pitches[i] = least + rs_pitch_class(pitches[i] - least);
    least = pitches[i] + 1;
  }
}

bool rs_instrument_set_tuning(RsInstrument *self, const char *text, GError **error) {
  for (size_t i = 0; i < G_N_ELEMENTS(presets); i++)
    if (g_ascii_strcasecmp(text, presets[i].id) == 0)
      text = presets[i].pitches;

  g_auto(GStrv) words = g_strsplit_set(text, ", \t", -1);
  g_autoptr(GArray) pitches = g_array_new(FALSE, FALSE, sizeof(int));
  guint bare_names = 0;
  for (char **word = words; *word; word++) {
    int pitch = 0;
    if (!**word)
      continue;
    const char *rest = rs_pitch_class_parse(*word, &pitch);
    bare_names += rest && !*rest;
    if ((rest && !*rest) || rs_pitch_parse(*word, &pitch)) {
      g_array_prepend_val(pitches, pitch);
      continue;
    }
    if (!words[1])
      return refuse_name(text, error);
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_INVALID_ARGUMENT,
                _("“%s” in the tuning is not a note such as E, F# or F#3."), *word);
    return false;
  }
  if (pitches->len < RS_MIN_STRINGS || pitches->len > RS_MAX_STRINGS) {
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_INVALID_ARGUMENT,
                _("A tuning has %d to %d strings, but “%s” has %u."), RS_MIN_STRINGS,
                RS_MAX_STRINGS, text, pitches->len);
    return false;
  }
  if (bare_names == pitches->len) {
    choose_octaves((int *)pitches->data, (int)pitches->len);
  } else if (bare_names > 0) {
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_INVALID_ARGUMENT,
                _("In “%s” only some strings have an octave. Give one for all, or for none."),
                text);
    return false;
  }
  self->string_count = (int)pitches->len;
  for (guint i = 0; i < RS_MAX_STRINGS; i++)
    self->open_pitches[i] = i < pitches->len ? g_array_index(pitches, int, i) : 0;
  return true;
}

char *rs_instrument_format_tuning(const RsInstrument *self) {
  const RsTuningPreset *preset = rs_instrument_find_preset(self);
  if (preset)
    return g_strdup(preset->pitches);
  GString *text = g_string_new(NULL);
  for (int i = self->string_count - 1; i >= 0; i--)
    g_string_append_printf(text, "%s%d%s", rs_pitch_class_ascii(self->open_pitches[i], false),
                           self->open_pitches[i] / 12 - 1, i ? "," : "");
  return g_string_free(text, FALSE);
}

const RsTuningPreset *rs_instrument_find_preset(const RsInstrument *self) {
  for (size_t i = 0; i < G_N_ELEMENTS(presets); i++) {
    RsInstrument other = *self;
    if (rs_instrument_set_tuning(&other, presets[i].pitches, NULL) &&
        rs_instrument_equal(self, &other))
      return &presets[i];
  }
  return NULL;
}

bool rs_instrument_validate(const RsInstrument *self, GError **error) {
  if (self->frets < 1 || self->frets > RS_MAX_FRETS) {
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_INVALID_ARGUMENT,
                _("A neck has 1 to %d frets, not %d."), RS_MAX_FRETS, self->frets);
    return false;
  }
  if (self->capo < 0 || self->capo >= self->frets) {
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_INVALID_ARGUMENT,
                _("A capo at fret %d does not fit a neck of %d frets."), self->capo, self->frets);
    return false;
  }
  return true;
}

bool rs_instrument_equal(const RsInstrument *a, const RsInstrument *b) {
  return a->string_count == b->string_count && a->capo == b->capo && a->frets == b->frets &&
         memcmp(a->open_pitches, b->open_pitches, a->string_count * sizeof(int)) == 0;
}

bool rs_instrument_is_bass(const RsInstrument *self) {
  return self->open_pitches[0] <= HIGHEST_BASS_STRING;
}

int rs_instrument_last_fret(const RsInstrument *self) {
  return self->frets - self->capo;
}

int rs_instrument_pitch_at(const RsInstrument *self, int string, int fret) {
  g_return_val_if_fail(string >= 1 && string <= self->string_count, 0);
  return self->open_pitches[string - 1] + self->capo + fret;
}

int rs_instrument_fret_for(const RsInstrument *self, int string, int pitch) {
  if (string < 1 || string > self->string_count)
    return -1;
  int fret = pitch - rs_instrument_pitch_at(self, string, 0);
  return fret >= 0 && fret <= rs_instrument_last_fret(self) ? fret : -1;
}
