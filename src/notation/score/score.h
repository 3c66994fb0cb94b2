/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A take as it is written: bars of chords and rests in one voice. The engraver and every writer
 * draw from this. A score is a read-only snapshot that holds no pointer into its take.
 *
 * Sections, bars, events, notes, chord names and diagrams lie in flat arrays and refer to each
 * other by index.
 * Every bar adds up, and each note of the take is exactly one note that is not `tied_from`.
 * No event has two notes on one string. Notes on string 0 have no place on the instrument: they
 * are kept, and are to be marked. */
#pragma once

#include "music/strikes.h"
#include "notation/score/spelling.h"
#include "notation/score/ticks.h"

#define RS_MAX_EVENT_NOTES RS_MAX_STRIKE_NOTES
#define RS_SCORE_NONE (-1) /* an index of nothing, or a string that is not played */

/* An event's place in a beamed or tuplet group. Groups have two events or more, within one bar. */
typedef enum { RS_GROUP_NONE, RS_GROUP_BEGIN, RS_GROUP_CONTINUE, RS_GROUP_END } RsGroupPlace;

typedef struct {
  guint32 id;       /* of the take's note; tied pieces share it */
  guint take_index; /* in take->notes, while the take is unchanged */
  int event;
  int pitch;
  int string;
  int fret;
  int velocity;
  float confidence; /* 1 once the user has edited it */
  RsSpelling spelling;
  bool show_accidental; /* draw spelling.alter, a natural for 0 */
  bool let_ring;        /* it sounds on under the notes that follow */
  bool tied_from;
  bool tied_to;
  /* RsTechnique flags. Later tied pieces lose bends and legato. A hammer-on or pull-off
   * always has a `previous`; a slide without one comes from nowhere, from below. */
  unsigned techniques;
  unsigned legato_out; /* the slide, hammer or pull flag of `next`, on the last tied piece */
  int previous;        /* the note that a tie or legato comes from, perhaps in the bar before */
  int next;            /* the note that a tie or legato goes to, perhaps in the bar after */
  int bend_cents;      /* 50, 100, 200…, or 0 */
  bool prebent;        /* it is bent before it is picked */
} RsScoreNote;

typedef struct {
  int bar;
  int tick;  /* from the start of the bar */
  int ticks; /* its length, with dots and triplet */
  int value; /* 1 for a whole note, 2, 4 … 64 */
  int dots;  /* 0 or 1 */
  /* Not RS_GROUP_NONE in a triplet, which is the only tuplet: three in the time of two. */
  RsGroupPlace tuplet;
  RsGroupPlace beam; /* rests are never inside a beam */
  bool whole_bar;    /* a rest that fills its bar: value 1, whatever the metre */
  int folded_bars;   /* for such a rest, after rs_score_fold_silences(): how many it is, or 0 */
  bool let_ring;     /* one of its notes, or an earlier one, sounds on under the next */
  int first_note;    /* notes run from the lowest pitch up */
  int note_count;    /* 0 for a rest */
  int played_ms;     /* in a free section, the time to the next event; else 0 */
  int chord;         /* the chord name that starts here, or RS_SCORE_NONE */
  int pass;          /* the pass of the backing that starts here, from 1; or 0 */
  double seconds;    /* when it was played; by the grid for rests and tied pieces. Never falls */
} RsScoreEvent;

typedef struct {
  RsChord chord; /* RS_CHORD_NONE where the chords stop: "N.C." */
  int event;
  guint span_index; /* in take->chords */
  int diagram;      /* RS_SCORE_NONE when no shape was played under that name */
} RsScoreChord;

/* A shape with which a chord was played. Each is listed once, in the order of first use. */
typedef struct {
  RsChord chord;
  RsKey key;                 /* where it is first used, to spell its name by */
  int frets[RS_MAX_STRINGS]; /* [0] is string 1; RS_SCORE_NONE for one that is not played */
  int first_fret;            /* the top row of a diagram of RS_DIAGRAM_FRETS rows: 1 at the nut */
} RsScoreDiagram;

#define RS_DIAGRAM_FRETS 5

typedef struct {
  int section;
  int number; /* as it is printed: from 1 in each section, or 0 for a pickup */
  RsMeter meter;
  bool new_meter; /* its time signature is written */
  int ticks;      /* fewer than the metre has in a pickup, which leaves out its first beats */
  int position;   /* on the section's grid, of the first beat of the whole bar */
  double start_seconds;
  double end_seconds;
  int first_event;
  int event_count; /* one or more */
  int tempo_mark;  /* at the start of a section and where the pace clearly changes; else 0 */
  /* Of all that is drawn in the bar, with its notes' ids and the far ends of its ties and slurs.
   * Seconds, indices and the bar's number are left out. */
  guint64 hash;
} RsScoreBar;

/* An idea as it is written. One without notes is left out, unless the score would be empty or the
 * idea is being recorded.
 *
 * A free section has no pulse. Its bars and values only measure the time, for the formats that need
 * them; it has no ties or triplets, and a page shows its notes alone. */
typedef struct {
  guint idea; /* in the take */
  char *name; /* NULL for the only idea of a take, unless the user named it */
  bool starred;
  bool freely;
  RsKey key;
  RsSwing swing;
  RsBeatGrid grid;
  RsMeter meter; /* the usual one, whose beats the tempo and the tempo marks count */
  double tempo;  /* beats a minute, over the whole section */
  int first_bar;
  int bar_count; /* one or more */
} RsScoreSection;

typedef struct {
  char *title;
  char *backing_title; /* of what the take was played over, or NULL */
  RsInstrument instrument;
  double good_until_seconds; /* after this, rs_score_new_until() would add a bar */
  RsScoreSection *sections;
  int section_count; /* one or more */
  RsScoreBar *bars;
  int bar_count; /* one or more */
  RsScoreEvent *events;
  int event_count;
  RsScoreNote *notes;
  int note_count;
  RsScoreChord *chords;
  int chord_count;
  RsScoreDiagram *diagrams;
  int diagram_count;
} RsScore;

/* Takes time in proportion to the notes and bars. A section ends with the bar of its last note. */
RsScore *rs_score_new(const RsTake *take);

/* The same, with a few empty bars towards a time: for the view of a recording. */
RsScore *rs_score_new_until(const RsTake *take, double seconds);
void rs_score_free(RsScore *self);

/* For paper: makes each long run of empty bars one bar, whose rest has `folded_bars`. The bars
 * keep their numbers. */
void rs_score_fold_silences(RsScore *self);

/* "Freely" or the kind of swing, translated; NULL when the section is played straight. */
const char *rs_section_feel_label(const RsScoreSection *self);

/* "Pass 2", translated. (transfer full) */
char *rs_pass_label(int pass);

/* The bar or event that is under way at a time; the first or last outside the score. */
int rs_score_bar_at(const RsScore *self, double seconds);
int rs_score_event_at(const RsScore *self, double seconds);

/* The first piece of a take's note, or RS_SCORE_NONE. */
int rs_score_find_note(const RsScore *self, guint32 id);

static inline const RsScoreSection *rs_bar_section(const RsScore *self, int bar) {
  return &self->sections[self->bars[bar].section];
}

static inline const RsScoreSection *rs_event_section(const RsScore *self,
                                                     const RsScoreEvent *event) {
  return rs_bar_section(self, event->bar);
}

static inline bool rs_bar_opens_section(const RsScore *self, int bar) {
  return bar == rs_bar_section(self, bar)->first_bar;
}

static inline bool rs_bar_closes_section(const RsScore *self, int bar) {
  return bar + 1 == self->bar_count || rs_bar_opens_section(self, bar + 1);
}

/* Whether an event is the last of its section. */
bool rs_event_closes_section(const RsScore *self, const RsScoreEvent *event);

/* Whether another pass of the backing starts after an event, in the same run of bars. */
bool rs_event_closes_pass(const RsScore *self, const RsScoreEvent *event);

/* A tick of a bar, counted as if a pickup were whole. */
static inline int rs_bar_metrical_tick(const RsScoreBar *self, int tick) {
  return rs_ticks_per_bar(self->meter) - self->ticks + tick;
}

/* Where an event is written on its section's grid, in beats. */
double rs_event_position(const RsScore *self, const RsScoreEvent *event);

/* When the next event takes over; before a pause, when the bar ends. */
double rs_event_end_seconds(const RsScore *self, const RsScoreEvent *event);

/* Whether an event belongs to the group of the one before it. */
static inline bool rs_group_goes_on(RsGroupPlace place) {
  return place == RS_GROUP_CONTINUE || place == RS_GROUP_END;
}

/* Whether the event has notes, and all of them are tied from the one before. */
bool rs_event_is_held(const RsScore *score, const RsScoreEvent *event);

/* Whether the event has notes, and all of them are dead. */
bool rs_event_is_dead(const RsScore *score, const RsScoreEvent *event);

/* Whether it is palm-muted; and whether it has notes that ring openly, which ends a muted run. */
bool rs_event_is_muted(const RsScore *score, const RsScoreEvent *event);
bool rs_event_is_open(const RsScore *score, const RsScoreEvent *event);

/* The RsTechnique flags of all its notes. */
unsigned rs_event_techniques(const RsScore *score, const RsScoreEvent *event);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsScore, rs_score_free)
