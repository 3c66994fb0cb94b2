/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/musicxml/musicxml-directions.h"

#include "formats/musicxml/musicxml-notes.h"

#include <glib/gi18n.h>

/* The numbers that tell dashed lines apart. */
typedef enum { LET_RING = 1, PALM_MUTE } Line;

static void add_words(RsXml *xml, const char *element, const char *words) {
  rs_xml_open(xml, "direction placement=\"above\"");
  rs_xml_line(xml, "<direction-type><%s>%s</%s></direction-type><staff>1</staff>", element, words,
              element);
  rs_xml_close(xml);
}

static void add_metronome(RsXml *xml, RsMeter meter, int tempo) {
  bool compound = rs_meter_is_compound(meter);
  rs_xml_open(xml, "metronome");
  rs_xml_line(xml, "<beat-unit>%s</beat-unit>",
              rs_musicxml_type(meter.denominator / (compound ? 2 : 1)));
  if (compound)
    rs_xml_line(xml, "<beat-unit-dot/>");
  rs_xml_line(xml, "<per-minute>%d</per-minute>", tempo);
  rs_xml_close(xml);
}

/* Free playing has a word in place of the mark, and a tempo only for playback. */
static void add_tempo(RsXml *xml, const RsScoreSection *section, int tempo) {
  rs_xml_open(xml, "direction placement=\"above\"");
  rs_xml_open(xml, "direction-type");
  if (section->freely)
    rs_xml_line(xml, "<words font-weight=\"bold\">%s</words>", rs_section_feel_label(section));
  else
    add_metronome(xml, section->meter, tempo);
  rs_xml_close(xml);
  char quarters[G_ASCII_DTOSTR_BUF_SIZE];
  g_ascii_dtostr(quarters, sizeof quarters, tempo * rs_meter_quarters_per_beat(section->meter));
  rs_xml_line(xml, "<staff>1</staff><sound tempo=\"%s\"/>", quarters);
  rs_xml_close(xml);
}

void rs_musicxml_add_bar_directions(RsXml *xml, const RsScore *score, int bar) {
  const RsScoreSection *section = rs_bar_section(score, bar);
  bool opening = rs_bar_opens_section(score, bar);
  if (opening && section->name)
    add_words(xml, "rehearsal", section->name);
  if (score->bars[bar].tempo_mark)
    add_tempo(xml, section, score->bars[bar].tempo_mark);
  if (opening && section->swing != RS_SWING_NONE)
    add_words(xml, "words", rs_section_feel_label(section));
  /* Left in English, which is what programs know the end of a swing by. */
  if (opening && bar > 0 && section->swing == RS_SWING_NONE && section[-1].swing != RS_SWING_NONE)
    add_words(xml, "words", "Straight");
  if (bar == 0 && score->instrument.capo > 0) {
    g_autofree char *capo = g_strdup_printf(_("Capo: fret %d"), score->instrument.capo);
    add_words(xml, "words", capo);
  }
}

static bool is_under(const RsScore *score, const RsScoreEvent *event, Line line) {
  return line == LET_RING ? event->let_ring : rs_event_is_muted(score, event);
}

static bool breaks(const RsScore *score, const RsScoreEvent *event, Line line) {
  return line == LET_RING ? rs_event_techniques(score, event) & RS_TECHNIQUE_NO_RING
                          : rs_event_is_open(score, event);
}

/* Whether a line ends at an event, looking back (-1) or ahead (1). Lines within a whole note of
 * each other are joined, or their words would collide. */
static bool ends_at(const RsScore *score, const RsScoreEvent *event, Line line, int direction) {
  if (!is_under(score, event, line))
    return false;
  const RsScoreBar *bar = &score->bars[event->bar];
  int ticks = 0;
  for (int index = (int)(event - score->events) + direction;
       index >= 0 && index < score->event_count && ticks < RS_TICKS_PER_WHOLE; index += direction) {
    const RsScoreEvent *other = &score->events[index];
    if (score->bars[other->bar].section != bar->section || breaks(score, other, line))
      return true;
    if (is_under(score, other, line))
      return false;
    ticks += other->ticks;
  }
  return true;
}

bool rs_musicxml_is_under_let_ring(const RsScore *score, const RsScoreEvent *event) {
  int ticks = 0;
  for (int index = (int)(event - score->events); index >= 0 && ticks < RS_TICKS_PER_WHOLE;
       index--) {
    const RsScoreEvent *other = &score->events[index];
    if (other->let_ring)
      return other == event || !ends_at(score, other, LET_RING, 1);
    ticks += other->ticks;
  }
  return false;
}

static void add_line_end(RsXml *xml, Line line, bool start) {
  rs_xml_open(xml, "direction placement=\"below\"");
  if (start)
    rs_xml_line(xml, "<direction-type><words font-style=\"italic\">%s</words></direction-type>",
                line == LET_RING ? _("let ring") : _("P.M."));
  rs_xml_line(
      xml, "<direction-type><dashes type=\"%s\" number=\"%d\"/></direction-type><staff>1</staff>",
      start ? "start" : "stop", line);
  rs_xml_close(xml);
}

void rs_musicxml_start_spans(RsXml *xml, const RsScore *score, const RsScoreEvent *event) {
  if (event->pass) {
    g_autofree char *pass = rs_pass_label(event->pass);
    add_words(xml, "words", pass);
  }
  for (Line line = LET_RING; line <= PALM_MUTE; line++)
    if (ends_at(score, event, line, -1))
      add_line_end(xml, line, true);
  if (rs_musicxml_has(score, event, 0, RS_TECHNIQUE_VIBRATO) &&
      !rs_musicxml_has(score, event, -1, RS_TECHNIQUE_VIBRATO))
    add_words(xml, "words", _("vib."));
}

void rs_musicxml_stop_spans(RsXml *xml, const RsScore *score, const RsScoreEvent *event) {
  for (Line line = LET_RING; line <= PALM_MUTE; line++)
    if (ends_at(score, event, line, 1))
      add_line_end(xml, line, false);
}
