/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/gp5/gp5-beats.h"

#include "formats/gp5/gp5-fields.h"

#include <math.h>

enum {
  BEAT_DOTTED = 0x01,
  BEAT_CHORD = 0x02,
  BEAT_TEXT = 0x04,
  BEAT_MIX = 0x10,
  BEAT_TUPLET = 0x20,
  BEAT_STATUS = 0x40
};
enum { STATUS_EMPTY = 0, STATUS_REST = 2 };
enum { NOTE_EFFECTS = 0x08, NOTE_FRET = 0x20 };
enum { NOTE_PLAIN = 1, NOTE_TIED = 2, NOTE_DEAD = 3 };
enum {
  EFFECT_BEND = 0x0001,
  EFFECT_LEGATO = 0x0002,
  EFFECT_LET_RING = 0x0008,
  EFFECT_PALM_MUTE = 0x0200,
  EFFECT_TREMOLO = 0x0400,
  EFFECT_SLIDE = 0x0800,
  EFFECT_HARMONIC = 0x1000,
  EFFECT_VIBRATO = 0x4000
};
enum { SLIDE_LEGATO = 0x02, SLIDE_FROM_BELOW = 0x10 };
enum { BEND_PLAIN = 1, BEND_AND_RELEASE, BEND_PRE = 4, BEND_PRE_AND_RELEASE };

#define BEND_LENGTH 60
#define CENTS_PER_BEND_UNIT 2
#define TREMOLO_THIRTY_SECONDS 3
#define NATURAL_HARMONIC 1
#define CHORD_NAME_SIZE 21
#define UNCHANGED (-1)

typedef struct {
  GByteArray *file;
  const RsScore *score;
  const RsGp5Track *track;
} Writer;

int rs_gp5_tempo(const RsScore *score, int bar) {
  return (int)lround(score->bars[bar].tempo_mark *
                     rs_meter_quarters_per_beat(rs_bar_section(score, bar)->meter));
}

RsMeter rs_gp5_meter(const RsScoreBar *bar) {
  return (RsMeter){bar->ticks * bar->meter.denominator / RS_TICKS_PER_WHOLE,
                   bar->meter.denominator};
}

/* Guitar Pro labels a bend from its points, so they are the written ones, not the measured. */
static void put_bend(const Writer *self, const RsScoreNote *note) {
  bool released = note->techniques & RS_TECHNIQUE_RELEASE;
  int height = note->bend_cents / CENTS_PER_BEND_UNIT;
  const int points[][2] = {{0, note->prebent ? height : 0}, {15, height}, {30, height}, {45, 0}};
  int count = released ? 4 : 2;
  rs_gp5_put_byte(self->file, note->prebent ? (released ? BEND_PRE_AND_RELEASE : BEND_PRE)
                                            : (released ? BEND_AND_RELEASE : BEND_PLAIN));
  rs_gp5_put_int(self->file, height);
  rs_gp5_put_int(self->file, count + 1);
  for (int i = 0; i <= count; i++) {
    rs_gp5_put_int(self->file, i < count ? points[i][0] : BEND_LENGTH);
    rs_gp5_put_int(self->file, points[MIN(i, count - 1)][1]);
    rs_gp5_put_byte(self->file, 0); /* no vibrato at this point */
  }
}

static int slides_of(const RsScoreNote *note) {
  bool from_nowhere = (note->techniques & RS_TECHNIQUE_SLIDE) && note->previous == RS_SCORE_NONE;
  return (note->legato_out & RS_TECHNIQUE_SLIDE ? SLIDE_LEGATO : 0) |
         (from_nowhere ? SLIDE_FROM_BELOW : 0);
}

static int effects_of(const RsScoreNote *note) {
  return (note->bend_cents > 0 ? EFFECT_BEND : 0) |
         (note->legato_out & (RS_TECHNIQUE_HAMMER | RS_TECHNIQUE_PULL) ? EFFECT_LEGATO : 0) |
         (note->let_ring ? EFFECT_LET_RING : 0) |
         (note->techniques & RS_TECHNIQUE_TREMOLO ? EFFECT_TREMOLO : 0) |
         (note->techniques & RS_TECHNIQUE_MUTE ? EFFECT_PALM_MUTE : 0) |
         (note->techniques & RS_TECHNIQUE_HARMONIC ? EFFECT_HARMONIC : 0) |
         (slides_of(note) ? EFFECT_SLIDE : 0) |
         (note->techniques & RS_TECHNIQUE_VIBRATO ? EFFECT_VIBRATO : 0);
}

static void put_note(const Writer *self, const RsScoreNote *note) {
  GByteArray *file = self->file;
  int effects = effects_of(note);
  rs_gp5_put_byte(file, NOTE_FRET | (effects ? NOTE_EFFECTS : 0));
  rs_gp5_put_byte(file, note->tied_from                        ? NOTE_TIED
                        : note->techniques & RS_TECHNIQUE_DEAD ? NOTE_DEAD
                                                               : NOTE_PLAIN);
  rs_gp5_put_byte(file, note->fret);
  rs_gp5_put_byte(file, 0); /* more flags */
  if (effects)
    rs_gp5_put_short(file, effects);
  if (effects & EFFECT_BEND)
    put_bend(self, note);
  if (effects & EFFECT_TREMOLO)
    rs_gp5_put_byte(file, TREMOLO_THIRTY_SECONDS);
  if (effects & EFFECT_SLIDE)
    rs_gp5_put_byte(file, slides_of(note));
  if (effects & EFFECT_HARMONIC)
    rs_gp5_put_byte(file, NATURAL_HARMONIC);
}

static char *plain_chord_name(RsChord chord, RsKey key) {
  g_autofree char *name = rs_chord_name(chord, key, RS_NOTE_NAMES_LETTERS);
  return rs_plain_accidentals(name);
}

static void put_chord(const Writer *self, const RsScoreChord *name) {
  GByteArray *file = self->file;
  RsKey key = rs_event_section(self->score, &self->score->events[name->event])->key;
  const RsScoreDiagram *diagram =
      name->diagram == RS_SCORE_NONE ? NULL : &self->score->diagrams[name->diagram];
  rs_gp5_put_byte(file, 1); /* the newer layout */
  rs_gp5_put_byte(file, !rs_chord_root_is_flat(name->chord, key));
  rs_gp5_put_repeated(file, 0, 3);
  rs_gp5_put_byte(file, -1);       /* no root: the name is given as text */
  rs_gp5_put_repeated(file, 0, 2); /* type and extension */
  rs_gp5_put_int(file, name->chord.bass);
  rs_gp5_put_repeated(file, 0, 5); /* alteration and added note */
  g_autofree char *text = plain_chord_name(name->chord, key);
  rs_gp5_put_fixed_text(file, text, CHORD_NAME_SIZE);
  rs_gp5_put_repeated(file, 0, 4); /* fifth, ninth and eleventh */
  rs_gp5_put_int(file, diagram ? diagram->first_fret : 1);
  for (int i = 0; i < RS_GP5_STRINGS; i++)
    rs_gp5_put_int(file, diagram ? diagram->frets[i] : -1);
  rs_gp5_put_repeated(file, 0, 16); /* barres */
  rs_gp5_put_repeated(file, 1, 7);  /* no degree is left out */
  rs_gp5_put_byte(file, 0);
  rs_gp5_put_repeated(file, -1, RS_GP5_STRINGS); /* fingers */
  rs_gp5_put_byte(file, 0);                      /* which are not shown */
}

static void put_tempo_change(const Writer *self, int tempo) {
  rs_gp5_put_repeated(self->file, UNCHANGED, 17); /* the sound */
  rs_gp5_put_repeated(self->file, UNCHANGED, 6);  /* volume, balance and four effects */
  rs_gp5_put_text(self->file, "");
  rs_gp5_put_int(self->file, tempo);
  rs_gp5_put_repeated(self->file, 0, 2);  /* at once, and no flags */
  rs_gp5_put_byte(self->file, UNCHANGED); /* wah */
}

/* The format has no note without a string, so these are named in a text over their beat. So is free
 * playing, where it starts. */
static GString *beat_text(const RsScore *score, const RsScoreEvent *event) {
  const RsScoreSection *section = rs_event_section(score, event);
  bool opening = event->tick == 0 && rs_bar_opens_section(score, event->bar);
  GString *text = g_string_new(opening && section->freely ? rs_section_feel_label(section) : NULL);
  for (int i = 0; i < event->note_count; i++) {
    const RsScoreNote *note = &score->notes[event->first_note + i];
    if (note->string == 0 && !note->tied_from)
      g_string_append_printf(text, "%s!%s%d", text->len ? " " : "",
                             rs_pitch_class_ascii(note->pitch, note->spelling.alter < 0),
                             note->pitch / 12 - 1);
  }
  return text;
}

static void put_beat(const Writer *self, const RsScoreEvent *event) {
  GByteArray *file = self->file;
  const RsScoreNote *on_line[RS_GP5_STRINGS] = {NULL};
  int lines = 0;
  for (int i = 0; i < event->note_count; i++) {
    const RsScoreNote *note = &self->score->notes[event->first_note + i];
    int line = note->string - self->track->first_string;
    if (note->string >= self->track->first_played && line < self->track->string_count) {
      on_line[line] = note;
      lines |= 0x40 >> line;
    }
  }
  bool main_track = self->track->first_string == 1;
  g_autoptr(GString) text = beat_text(self->score, event);
  bool new_tempo = event->bar > 0 && event->tick == 0 && self->score->bars[event->bar].tempo_mark;
  int flags = (event->dots ? BEAT_DOTTED : 0) | (event->tuplet ? BEAT_TUPLET : 0) |
              (lines ? 0 : BEAT_STATUS);
  if (main_track)
    flags |= (event->chord != RS_SCORE_NONE ? BEAT_CHORD : 0) | (text->len ? BEAT_TEXT : 0) |
             (new_tempo ? BEAT_MIX : 0);

  rs_gp5_put_byte(file, flags);
  if (flags & BEAT_STATUS)
    rs_gp5_put_byte(file, STATUS_REST);
  rs_gp5_put_byte(file, g_bit_nth_lsf(event->value, -1) - 2); /* 0 is a quarter */
  if (flags & BEAT_TUPLET)
    rs_gp5_put_int(file, 3);
  if (flags & BEAT_CHORD)
    put_chord(self, &self->score->chords[event->chord]);
  if (flags & BEAT_TEXT)
    rs_gp5_put_text(file, text->str);
  if (flags & BEAT_MIX)
    put_tempo_change(self, rs_gp5_tempo(self->score, event->bar));
  rs_gp5_put_byte(file, lines);
  for (int line = 0; line < RS_GP5_STRINGS; line++)
    if (on_line[line])
      put_note(self, on_line[line]);
  rs_gp5_put_short(file, 0); /* beams and brackets are left to the reader */
}

/* Guitar Pro has no rest that fits any bar, so an empty one is filled with rests of real values. */
static void put_empty_bar(const Writer *self, const RsScoreEvent *whole_bar) {
  RsMeter meter = self->score->bars[whole_bar->bar].meter;
  bool compound = rs_meter_is_compound(meter);
  bool one_rest = meter.numerator == meter.denominator;
  int count = one_rest ? 1 : rs_meter_beats_per_bar(meter);
  RsScoreEvent rest = *whole_bar;
  rest.value = one_rest ? 1 : compound ? meter.denominator / 2 : meter.denominator;
  rest.dots = compound && !one_rest;
  rs_gp5_put_int(self->file, count);
  for (int i = 0; i < count; i++) {
    put_beat(self, &rest);
    rest.tick += rs_ticks_per_beat(meter);
    rest.chord = RS_SCORE_NONE;
  }
}

void rs_gp5_put_bar(GByteArray *file, const RsScore *score, int bar, const RsGp5Track *track) {
  Writer writer = {file, score, track};
  const RsScoreEvent *events = &score->events[score->bars[bar].first_event];
  if (events->whole_bar) {
    put_empty_bar(&writer, events);
  } else {
    rs_gp5_put_int(file, score->bars[bar].event_count);
    for (int i = 0; i < score->bars[bar].event_count; i++)
      put_beat(&writer, &events[i]);
  }
  /* The second voice is one empty beat, as Guitar Pro writes it. */
  rs_gp5_put_int(file, 1);
  rs_gp5_put_byte(file, BEAT_STATUS);
  rs_gp5_put_byte(file, STATUS_EMPTY);
  rs_gp5_put_repeated(file, 0, 4); /* a quarter, on no strings, with no flags */
  rs_gp5_put_byte(file, bar + 1 < score->bar_count &&
                            rs_bar_closes_section(score, bar)); /* a line break */
}
