/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/gp5/gp-voices.h"

#include "formats/sheet/sections.h"

#include <math.h>

enum {
  BEAT_DOTTED = 0x01,
  BEAT_CHORD = 0x02,
  BEAT_TEXT = 0x04,
  BEAT_EFFECTS = 0x08,
  BEAT_MIX = 0x10,
  BEAT_TUPLET = 0x20,
  BEAT_STATUS = 0x40
};
enum { STATUS_EMPTY = 0 };
enum { BEAM_BREAKS = 0x0800 };
/* Of a beat. Version 3 has only the low byte, and its harmonics here. */
enum {
  BEAT_VIBRATO = 0x0003,
  BEAT_HARMONIC = 0x0004,
  BEAT_SLAP = 0x0020,
  BEAT_STRUM = 0x0040,
  BEAT_PICK = 0x0200,
  BEAT_WHAMMY = 0x0400
};
enum {
  NOTE_LENGTH = 0x01,
  NOTE_EFFECTS = 0x08,
  NOTE_DYNAMIC = 0x10,
  NOTE_FRET = 0x20,
  NOTE_FINGERS = 0x80
};
enum { NOTE_TIED = 2, NOTE_DEAD };
/* Of a note. Version 3 has only the low byte, and its slide there. */
enum {
  EFFECT_BEND = 0x0001,
  EFFECT_LEGATO = 0x0002,
  EFFECT_OLD_SLIDE = 0x0004,
  EFFECT_LET_RING = 0x0008,
  EFFECT_GRACE = 0x0010,
  EFFECT_PALM_MUTE = 0x0200,
  EFFECT_TREMOLO = 0x0400,
  EFFECT_SLIDE = 0x0800,
  EFFECT_HARMONIC = 0x1000,
  EFFECT_TRILL = 0x2000,
  EFFECT_VIBRATO = 0x4000
};
enum { SLIDES_TO_NEXT = 0x03, SLIDES_IN = 0x30 };
enum { GRACE_SLIDE = 1, GRACE_HAMMER = 3 };
enum { HARMONIC_NATURAL = 1, HARMONIC_ARTIFICIAL, HARMONIC_TAPPED };

#define BEND_LENGTH 60.0f
#define CENTS_PER_BEND_UNIT 2
#define HIGHEST_BEND_UNITS 1200
#define MIX_CONTROLS 6 /* volume, balance and four effects */

typedef struct {
  RsGpCursor *cursor;
  RsSheet *sheet;
  RsGpTrack *track;
  RsSheetNote beat; /* what the notes of the current beat share */
} Reader;

static void add_note(Reader *self, RsSheetNote *note) {
  if (!self->track->drums && rs_sheet_note_set_pitch(note, &self->track->tuning))
    rs_sheet_add_note(self->sheet, self->track->written, note);
}

/* Keeps the first corners of a long curve, and its last. */
static void read_bend(RsGpCursor *cursor, RsNote *note) {
  rs_gp_skip(cursor, 5); /* its kind and height */
  float position = 0;
  for (int i = 0, count = rs_gp_int(cursor); i < count && !cursor->failed; i++) {
    position = fminf(fmaxf((float)rs_gp_int(cursor) / BEND_LENGTH, position), 1);
    int units = rs_gp_int(cursor);
    rs_gp_skip(cursor, 1); /* vibrato */
    note->bend_point_count = MIN(i + 1, RS_MAX_BEND_POINTS);
    note->bend_points[note->bend_point_count - 1] =
        (RsBendPoint){position, (float)(CENTS_PER_BEND_UNIT * CLAMP(units, 0, HIGHEST_BEND_UNITS))};
  }
}

/* From 1 for ppp to 8 for fff. */
static int read_velocity(RsGpCursor *cursor) {
  int dynamic = rs_gp_signed_byte(cursor);
  return 16 * CLAMP(dynamic, 1, 8) - 1;
}

static void read_grace(Reader *self, int string) {
  RsGpCursor *cursor = self->cursor;
  RsSheetNote grace = {{self->beat.place.bar, self->beat.place.quarters - RS_GRACE_QUARTERS},
                       RS_GRACE_QUARTERS,
                       rs_note_make(0, 0, 0)};
  int fret = rs_gp_signed_byte(cursor);
  grace.note.string = string;
  grace.note.fret = MAX(fret, 0);
  grace.note.velocity = read_velocity(cursor);
  int transition = rs_gp_byte(cursor);
  rs_gp_skip(cursor, 1); /* its length */
  if (cursor->version >= RS_GP_5 ? rs_gp_byte(cursor) & 1 : fret < 0)
    grace.note.techniques = RS_TECHNIQUE_DEAD;
  grace.leaves_by = transition == GRACE_SLIDE    ? RS_TECHNIQUE_SLIDE
                    : transition == GRACE_HAMMER ? RS_TECHNIQUE_HAMMER
                                                 : 0;
  add_note(self, &grace);
}

static void read_slide(RsGpCursor *cursor, RsSheetNote *note) {
  int kind = rs_gp_signed_byte(cursor);
  bool flags = cursor->version >= RS_GP_5;
  if (flags ? kind & SLIDES_TO_NEXT : kind == 1 || kind == 2)
    note->leaves_by |= RS_TECHNIQUE_SLIDE;
  if (flags ? kind & SLIDES_IN : kind < 0)
    note->note.techniques |= RS_TECHNIQUE_SLIDE;
}

/* Any other harmonic than a natural one is kept as the note that is fretted. */
static void read_harmonic(RsGpCursor *cursor, RsNote *note) {
  int kind = rs_gp_byte(cursor);
  if (kind == HARMONIC_NATURAL)
    note->techniques |= RS_TECHNIQUE_HARMONIC;
  if (cursor->version >= RS_GP_5)
    rs_gp_skip(cursor, kind == HARMONIC_ARTIFICIAL ? 3 : kind == HARMONIC_TAPPED);
}

static void read_note_effects(Reader *self, RsSheetNote *note) {
  RsGpCursor *cursor = self->cursor;
  int effects = cursor->version == RS_GP_3 ? rs_gp_byte(cursor) : rs_gp_short(cursor);
  note->rings = effects & EFFECT_LET_RING;
  note->leaves_by =
      (effects & EFFECT_LEGATO ? RS_TECHNIQUE_HAMMER : 0) |
      (effects & EFFECT_OLD_SLIDE && cursor->version == RS_GP_3 ? RS_TECHNIQUE_SLIDE : 0);
  note->note.techniques |= (effects & EFFECT_PALM_MUTE ? RS_TECHNIQUE_MUTE : 0) |
                           (effects & EFFECT_TREMOLO ? RS_TECHNIQUE_TREMOLO : 0) |
                           (effects & EFFECT_VIBRATO ? RS_TECHNIQUE_VIBRATO : 0);
  if (effects & EFFECT_BEND)
    read_bend(cursor, &note->note);
  if (effects & EFFECT_GRACE)
    read_grace(self, note->note.string);
  if (effects & EFFECT_TREMOLO)
    rs_gp_skip(cursor, 1); /* its speed */
  if (effects & EFFECT_SLIDE)
    read_slide(cursor, note);
  if (effects & EFFECT_HARMONIC)
    read_harmonic(cursor, &note->note);
  if (effects & EFFECT_TRILL)
    rs_gp_skip(cursor, 2);
}

static void read_note(Reader *self, int string) {
  RsGpCursor *cursor = self->cursor;
  RsSheetNote written = self->beat;
  RsNote *note = &written.note;
  int flags = rs_gp_byte(cursor);
  int kind = flags & NOTE_FRET ? rs_gp_byte(cursor) : 0;
  if (flags & NOTE_LENGTH && cursor->version < RS_GP_5)
    rs_gp_skip(cursor, 2);
  if (flags & NOTE_DYNAMIC)
    note->velocity = read_velocity(cursor);
  int fret = flags & NOTE_FRET ? rs_gp_signed_byte(cursor) : 0;
  if (flags & NOTE_FINGERS)
    rs_gp_skip(cursor, 2);
  if (cursor->version >= RS_GP_5)
    rs_gp_skip(cursor, flags & NOTE_LENGTH ? 9 : 1); /* and more flags */
  note->string = string;
  note->fret = MAX(fret, 0);
  note->techniques |= kind == NOTE_DEAD ? RS_TECHNIQUE_DEAD : 0;
  if (flags & NOTE_EFFECTS)
    read_note_effects(self, &written);

  RsNote *last = &self->track->last[string - 1];
  written.tied = kind == NOTE_TIED && last->string > 0;
  if (written.tied) {
    note->fret = last->fret;
    note->techniques |= last->techniques & RS_TECHNIQUE_HARMONIC;
  }
  *last = *note;
  add_note(self, &written);
}

/* Of a chord's diagram only the name is kept: ours are drawn from what is played. */
static void read_chord(Reader *self) {
  RsGpCursor *cursor = self->cursor;
  g_autofree char *name = NULL;
  if (!(rs_gp_byte(cursor) & 1) && cursor->version < RS_GP_5) {
    name = rs_gp_text(cursor);
    rs_gp_skip(cursor, rs_gp_int(cursor) ? 24 : 0);
  } else {
    bool old = cursor->version == RS_GP_3;
    rs_gp_skip(cursor, old ? 25 : 16);
    name = rs_gp_fixed_text(cursor, old ? 34 : 21);
    rs_gp_skip(cursor, old ? 64 : 68);
  }
  if (name)
    rs_sheet_add_chord(self->sheet, self->track->written, self->beat.place, name);
}

/* Our writer names the notes that have no string in the text: "!F#1 !A1". */
static void read_text(Reader *self) {
  g_autofree char *text = rs_gp_text(self->cursor);
  g_autofree char *lead = g_strchomp(g_strndup(text ? text : "", text ? strcspn(text, "!") : 0));
  if (rs_words_mean_freely(lead))
    rs_sheet_bar(self->sheet, self->beat.place.bar)->freely = true;
  g_auto(GStrv) words = g_strsplit(text && !self->track->drums ? text : "", " ", -1);
  for (char **word = words; *word; word++) {
    RsSheetNote note = self->beat;
    if (**word == '!' && rs_pitch_parse(*word + 1, &note.note.pitch))
      rs_sheet_add_note(self->sheet, self->track->written, &note);
  }
}

static void read_beat_effects(Reader *self) {
  RsGpCursor *cursor = self->cursor;
  bool old = cursor->version == RS_GP_3;
  int effects = old ? rs_gp_byte(cursor) : rs_gp_short(cursor);
  self->beat.note.techniques = (effects & BEAT_VIBRATO ? RS_TECHNIQUE_VIBRATO : 0) |
                               (effects & BEAT_HARMONIC && old ? RS_TECHNIQUE_HARMONIC : 0);
  if (effects & BEAT_SLAP)
    rs_gp_skip(cursor, old ? 5 : 1);
  if (effects & BEAT_WHAMMY)
    read_bend(cursor, &(RsNote){0});
  rs_gp_skip(cursor, (effects & BEAT_STRUM ? 2 : 0) + (effects & BEAT_PICK ? 1 : 0));
}

/* Each value that changes is followed by the time that the change takes. */
static void read_mix(Reader *self) {
  RsGpCursor *cursor = self->cursor;
  int changes = 0;
  rs_gp_skip(cursor, cursor->version >= RS_GP_5 ? 17 : 1); /* the sound */
  for (int i = 0; i < MIX_CONTROLS; i++)
    changes += rs_gp_signed_byte(cursor) >= 0;
  rs_gp_skip_texts(cursor, cursor->version >= RS_GP_5); /* the tempo's name */
  int tempo = rs_gp_int(cursor);
  if (tempo >= 0) {
    changes += cursor->version == RS_GP_5_1 ? 2 : 1;
    rs_sheet_add_tempo(self->sheet, self->beat.place, tempo);
  }
  rs_gp_skip(cursor, changes + (cursor->version >= RS_GP_4) + (cursor->version >= RS_GP_5));
  rs_gp_skip_texts(cursor, cursor->version == RS_GP_5_1 ? 2 : 0);
}

static void read_length(Reader *self, int flags) {
  int value = rs_gp_signed_byte(self->cursor); /* 0 is a quarter, 1 an eighth */
  int tuplet = flags & BEAT_TUPLET ? rs_gp_int(self->cursor) : 1;
  self->beat.quarters = ldexp(flags & BEAT_DOTTED ? 1.5 : 1, -CLAMP(value, -2, 6));
  self->beat.in_tuplet = tuplet > 2 && tuplet < 16;
  if (self->beat.in_tuplet) /* in the time of the power of two below */
    self->beat.quarters *= ldexp(1, g_bit_nth_msf(tuplet, -1)) / tuplet;
}

static void read_beat(Reader *self) {
  RsGpCursor *cursor = self->cursor;
  int flags = rs_gp_byte(cursor);
  bool empty = flags & BEAT_STATUS && rs_gp_byte(cursor) == STATUS_EMPTY;
  self->beat.note = rs_note_make(0, 0, 0);
  read_length(self, flags);
  if (flags & BEAT_CHORD)
    read_chord(self);
  if (flags & BEAT_TEXT)
    read_text(self);
  if (flags & BEAT_EFFECTS)
    read_beat_effects(self);
  if (flags & BEAT_MIX)
    read_mix(self);
  int strings = rs_gp_byte(cursor);
  for (int string = 1; string <= self->track->tuning.string_count; string++)
    if (strings & 0x80 >> string)
      read_note(self, string);
  if (cursor->version >= RS_GP_5 && rs_gp_short(cursor) & BEAM_BREAKS)
    rs_gp_skip(cursor, 1);
  if (!empty || strings)
    self->beat.place.quarters += self->beat.quarters;
}

void rs_gp_read_bar(RsGpCursor *cursor, RsSheet *sheet, RsGpTrack *track, int bar) {
  for (int voice = 0; voice < (cursor->version >= RS_GP_5 ? 2 : 1); voice++) {
    Reader reader = {cursor, sheet, track, {{bar}}};
    int count = rs_gp_int(cursor);
    cursor->failed |= count < 0;
    for (int i = 0; i < count && !cursor->failed && rs_sheet_check_size(sheet, NULL); i++)
      read_beat(&reader);
  }
  /* A line break follows, except after the last bar of some files. */
  rs_gp_skip(cursor, cursor->version >= RS_GP_5 && cursor->left > 0);
}
