/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/musicxml/musicxml-notes.h"

#include "formats/musicxml/musicxml-directions.h"

#define UNPLAYABLE_COLOUR "#C01C28"
#define VOICES_PER_STAFF 4
/* MusicXML tells six slurs apart at a time, which the two staves share. */
#define SLURS_PER_STAFF 3

typedef struct {
  RsXml *xml;
  const RsScore *score;
  const RsScoreEvent *event;
  RsMusicxmlStaff staff;
} Writer;

bool rs_musicxml_has(const RsScore *score, const RsScoreEvent *event, int later,
                     unsigned technique) {
  int index = (int)(event - score->events) + later;
  return index >= 0 && index < score->event_count &&
         (rs_event_techniques(score, &event[later]) & technique);
}

const char *rs_musicxml_type(int value) {
  static const char *const types[] = {"whole", "half", "quarter", "eighth", "16th", "32nd", "64th"};
  return types[g_bit_nth_lsf(value, -1)];
}

static void add_type(const Writer *self) {
  rs_xml_line(self->xml, "<voice>%d</voice>", 1 + VOICES_PER_STAFF * (self->staff - 1));
  if (!self->event->whole_bar)
    rs_xml_line(self->xml, "<type>%s</type>", rs_musicxml_type(self->event->value));
  if (self->event->dots)
    rs_xml_line(self->xml, "<dot/>");
}

static void add_time_modification(const Writer *self) {
  if (self->event->tuplet)
    rs_xml_line(self->xml, "<time-modification><actual-notes>3</actual-notes>"
                           "<normal-notes>2</normal-notes></time-modification>");
}

static void add_tuplet(const Writer *self) {
  if (self->event->tuplet == RS_GROUP_BEGIN)
    rs_xml_line(self->xml, "<tuplet type=\"start\"/>");
  if (self->event->tuplet == RS_GROUP_END)
    rs_xml_line(self->xml, "<tuplet type=\"stop\"/>");
}

static void add_beams(const Writer *self) {
  const RsScoreEvent *event = self->event;
  for (int beam = 1, value = 8; event->beam && value <= event->value; beam++, value *= 2) {
    bool from_left = event->beam != RS_GROUP_BEGIN && event[-1].value >= value;
    bool to_right = event->beam != RS_GROUP_END && event[1].value >= value;
    const char *hook = event->beam == RS_GROUP_BEGIN ? "forward hook" : "backward hook";
    rs_xml_line(self->xml, "<beam number=\"%d\">%s</beam>", beam,
                from_left ? (to_right ? "continue" : "end") : (to_right ? "begin" : hook));
  }
}

static int line_number(const Writer *self, const RsScoreNote *note) {
  return 1 + note->string % SLURS_PER_STAFF + SLURS_PER_STAFF * (self->staff - 1);
}

/* Whether the line from a note would share its number with one that is still open. */
static bool is_crowded_out(const Writer *self, const RsScoreNote *from) {
  const RsScore *score = self->score;
  int earliest =
      score->events[score->bars[MAX(score->events[from->event].bar - 1, 0)].first_event].first_note;
  for (const RsScoreNote *other = &score->notes[earliest]; other < from; other++)
    if (other->legato_out && other->string != from->string &&
        line_number(self, other) == line_number(self, from) &&
        score->notes[other->next].event >= from->event)
      return true;
  return false;
}

/* One end of the slur or slide that leaves a note. */
static void add_slur(const Writer *self, const RsScoreNote *note, const char *type) {
  unsigned legato = note->legato_out && !is_crowded_out(self, note) ? note->legato_out : 0;
  if (legato & (RS_TECHNIQUE_HAMMER | RS_TECHNIQUE_PULL))
    rs_xml_line(self->xml, "<slur type=\"%s\" number=\"%d\"/>", type, line_number(self, note));
  if (legato & RS_TECHNIQUE_SLIDE)
    rs_xml_line(self->xml, "<slide type=\"%s\" number=\"%d\" line-type=\"solid\"/>", type,
                line_number(self, note));
}

static void add_bend(const Writer *self, const RsScoreNote *note) {
  if (note->bend_cents == 0)
    return;
  const char *half = note->bend_cents % 100 ? ".5" : "";
  rs_xml_open(self->xml, "bend");
  rs_xml_line(self->xml, "<bend-alter>%d%s</bend-alter>", note->bend_cents / 100, half);
  if (note->prebent)
    rs_xml_line(self->xml, "<pre-bend/>");
  rs_xml_close(self->xml);
  if (note->techniques & RS_TECHNIQUE_RELEASE)
    rs_xml_line(self->xml, "<bend><bend-alter>-%d%s</bend-alter><release/></bend>",
                note->bend_cents / 100, half);
}

static void add_technical(const Writer *self, const RsScoreNote *note) {
  RsXml *xml = self->xml;
  rs_xml_open(xml, "technical");
  if (note->techniques & RS_TECHNIQUE_HAMMER)
    rs_xml_line(xml, "<hammer-on type=\"stop\"/>");
  if (note->techniques & RS_TECHNIQUE_PULL)
    rs_xml_line(xml, "<pull-off type=\"stop\"/>");
  if (note->legato_out & RS_TECHNIQUE_HAMMER)
    rs_xml_line(xml, "<hammer-on type=\"start\">H</hammer-on>");
  if (note->legato_out & RS_TECHNIQUE_PULL)
    rs_xml_line(xml, "<pull-off type=\"start\">P</pull-off>");
  add_bend(self, note);
  if (note->techniques & RS_TECHNIQUE_HARMONIC)
    rs_xml_line(xml, "<harmonic><natural/><sounding-pitch/></harmonic>");
  if (note->techniques & RS_TECHNIQUE_VIBRATO)
    rs_xml_line(xml, "<other-technical>vibrato</other-technical>");
  if (self->staff == RS_MUSICXML_TABLATURE) {
    rs_xml_line(xml, "<string>%d</string>", note->string);
    rs_xml_line(xml, "<fret>%d</fret>", note->fret);
  }
  rs_xml_close_or_drop(xml);
}

/* Ornaments belong to a whole chord, so its first note carries them. MuseScore 3 rejects a wavy
 * line that starts and stops on one note, so the vibrato of a lone chord is only in words. */
static void add_ornaments(const Writer *self) {
  rs_xml_open(self->xml, "ornaments");
  if (rs_musicxml_has(self->score, self->event, 0, RS_TECHNIQUE_VIBRATO) &&
      self->staff == RS_MUSICXML_SCORE) {
    bool before = rs_musicxml_has(self->score, self->event, -1, RS_TECHNIQUE_VIBRATO);
    if (before != rs_musicxml_has(self->score, self->event, 1, RS_TECHNIQUE_VIBRATO))
      rs_xml_line(self->xml, "<wavy-line type=\"%s\"/>", before ? "stop" : "start");
  }
  if (rs_musicxml_has(self->score, self->event, 0, RS_TECHNIQUE_TREMOLO))
    rs_xml_line(self->xml, "<tremolo type=\"single\">%d</tremolo>",
                self->event->value >= 8 ? 2 : 3);
  rs_xml_close_or_drop(self->xml);
}

static void add_notations(const Writer *self, const RsScoreNote *note, bool first) {
  rs_xml_open(self->xml, "notations");
  if (note->tied_from)
    rs_xml_line(self->xml, "<tied type=\"stop\"/>");
  if (note->tied_to)
    rs_xml_line(self->xml, "<tied type=\"start\"/>");
  if (note->previous != RS_SCORE_NONE)
    add_slur(self, &self->score->notes[note->previous], "stop");
  else if (note->techniques & RS_TECHNIQUE_SLIDE)
    rs_xml_line(self->xml, "<articulations><scoop/></articulations>");
  add_slur(self, note, "start");
  if (first) {
    add_tuplet(self);
    add_ornaments(self);
  }
  add_technical(self, note);
  rs_xml_close_or_drop(self->xml);
}

static void add_head(const Writer *self, const RsScoreNote *note) {
  if (note->techniques & RS_TECHNIQUE_DEAD)
    rs_xml_line(self->xml, "<notehead>x</notehead>");
  else if (note->string == 0)
    rs_xml_line(self->xml,
                "<notehead parentheses=\"yes\" color=\"" UNPLAYABLE_COLOUR "\">normal</notehead>");
  else if ((note->techniques & RS_TECHNIQUE_HARMONIC) && self->staff == RS_MUSICXML_SCORE)
    rs_xml_line(self->xml, "<notehead>diamond</notehead>");
}

/* A "let ring" line holds for every note under it, so those that do not ring say so. */
static void add_play(const Writer *self, const RsScoreNote *note) {
  rs_xml_open(self->xml, "play");
  if (note->techniques & RS_TECHNIQUE_MUTE)
    rs_xml_line(self->xml, "<mute>palm</mute>");
  if (!note->let_ring && rs_musicxml_is_under_let_ring(self->score, self->event))
    rs_xml_line(self->xml, "<other-play type=\"let-ring\">no</other-play>");
  rs_xml_close_or_drop(self->xml);
}

static void add_note(const Writer *self, const RsScoreNote *note, bool first) {
  static const char *const accidentals[] = {"flat-flat", "flat", "natural", "sharp",
                                            "double-sharp"};
  RsXml *xml = self->xml;
  rs_xml_open(xml, "note dynamics=\"%d\"", (note->velocity * 100 + 45) / 90); /* % of forte */
  if (!first)
    rs_xml_line(xml, "<chord/>");
  rs_xml_line(xml, "<pitch><step>%c</step><alter>%d</alter><octave>%d</octave></pitch>",
              "CDEFGAB"[note->spelling.step], note -> spelling.alter,
              MAX(note->spelling.octave, 0));
  rs_xml_line(xml, "<duration>%d</duration>", self->event->ticks);
  if (note->tied_from)
    rs_xml_line(xml, "<tie type=\"stop\"/>");
  if (note->tied_to)
    rs_xml_line(xml, "<tie type=\"start\"/>");
  add_type(self);
  if (note->show_accidental && self->staff == RS_MUSICXML_SCORE)
    rs_xml_line(xml, "<accidental>%s</accidental>", accidentals[note->spelling.alter + 2]);
  add_time_modification(self);
  if (self->event->played_ms)
    rs_xml_line(xml, "<stem>none</stem>");
  add_head(self, note);
  rs_xml_line(xml, "<staff>%d</staff>", self->staff);
  if (first && self->staff == RS_MUSICXML_SCORE)
    add_beams(self);
  add_notations(self, note, first);
  add_play(self, note);
  rs_xml_close(xml);
}

static void add_rest(const Writer *self) {
  if (self->event->played_ms)
    rs_xml_open(self->xml, "note print-object=\"no\"");
  else
    rs_xml_open(self->xml, "note");
  if (self->event->whole_bar)
    rs_xml_line(self->xml, "<rest measure=\"yes\"/>");
  else
    rs_xml_line(self->xml, "<rest/>");
  rs_xml_line(self->xml, "<duration>%d</duration>", self->event->ticks);
  add_type(self);
  add_time_modification(self);
  rs_xml_line(self->xml, "<staff>%d</staff>", self->staff);
  rs_xml_open(self->xml, "notations");
  add_tuplet(self);
  rs_xml_close_or_drop(self->xml);
  rs_xml_close(self->xml);
}

void rs_musicxml_add_event(RsXml *xml, const RsScore *score, const RsScoreEvent *event,
                           RsMusicxmlStaff staff) {
  Writer writer = {xml, score, event, staff};
  int written = 0;
  for (int i = 0; i < event->note_count; i++) {
    const RsScoreNote *note = &score->notes[event->first_note + i];
    if (note->string > 0 || staff == RS_MUSICXML_SCORE)
      add_note(&writer, note, written++ == 0);
  }
  if (written == 0)
    add_rest(&writer);
}
