/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/musicxml/musicxml.h"

#include "config.h"
#include "formats/midi/midi-channels.h"
#include "formats/musicxml/musicxml-directions.h"
#include "formats/musicxml/musicxml-harmony.h"
#include "formats/musicxml/musicxml-notes.h"

#include <glib/gi18n.h>

static void add_heading(RsXml *xml, const RsScore *score) {
  if (*score->title)
    rs_xml_line(xml, "<work><work-title>%s</work-title></work>", score->title);
  rs_xml_open(xml, "identification");
  rs_xml_line(xml, "<encoding><software>Riffscribe " RS_VERSION "</software></encoding>");
  rs_xml_close(xml);
  const char *name = rs_instrument_is_bass(&score->instrument) ? _("Bass") : _("Guitar");
  rs_xml_open(xml, "part-list");
  rs_xml_open(xml, "score-part id=\"P1\"");
  rs_xml_line(xml, "<part-name>%s</part-name>", name);
  rs_xml_line(
      xml,
      "<score-instrument id=\"P1-I1\"><instrument-name>%s</instrument-name></score-instrument>",
      name);
  rs_xml_line(xml,
              "<midi-instrument "
              "id=\"P1-I1\"><midi-channel>1</midi-channel><midi-program>%d</midi-program></"
              "midi-instrument>",
              rs_midi_program(&score->instrument) + 1);
  rs_xml_close(xml);
  rs_xml_close(xml);
}

/* With `capo_folded`, the tuning is that of the strings above the capo. */
static void add_staff_details(RsXml *xml, const RsInstrument *instrument, bool capo_folded) {
  rs_xml_open(xml, "staff-details number=\"%d\"", RS_MUSICXML_TABLATURE);
  rs_xml_line(xml, "<staff-lines>%d</staff-lines>", instrument->string_count);
  for (int line = 1; line <= instrument->string_count; line++) {
    int pitch = instrument->open_pitches[instrument->string_count - line] +
                (capo_folded ? instrument->capo : 0);
    rs_xml_open(xml, "staff-tuning line=\"%d\"", line);
    rs_musicxml_add_pitch_class(xml, "tuning", pitch, false);
    rs_xml_line(xml, "<tuning-octave>%d</tuning-octave>", MAX(pitch / 12 - 1, 0));
    rs_xml_close(xml);
  }
  if (!capo_folded)
    rs_xml_line(xml, "<capo>%d</capo>", instrument->capo);
  rs_xml_close(xml);
}

/* Free playing is in bars of 4/4 that are not shown. */
static void add_signatures(RsXml *xml, const RsScore *score, int index) {
  const RsScoreSection *section = rs_bar_section(score, index);
  RsMeter meter = score->bars[index].meter;
  if (rs_bar_opens_section(score, index))
    rs_xml_line(xml, "<key><fifths>%d</fifths><mode>%s</mode></key>", rs_key_fifths(section->key),
                section->key.minor ? "minor" : "major");
  if (score->bars[index].new_meter || rs_bar_opens_section(score, index))
    rs_xml_line(xml, "<time print-object=\"%s\"><beats>%d</beats><beat-type>%d</beat-type></time>",
                section->freely ? "no" : "yes", meter.numerator, meter.denominator);
}

static void add_attributes(RsXml *xml, const RsScore *score) {
  bool bass = rs_instrument_is_bass(&score->instrument);
  rs_xml_open(xml, "attributes");
  rs_xml_line(xml, "<divisions>%d</divisions>", RS_TICKS_PER_QUARTER);
  add_signatures(xml, score, 0);
  rs_xml_line(xml, "<staves>2</staves>");
  rs_xml_line(xml,
              "<clef "
              "number=\"1\"><sign>%c</sign><line>%d</line><clef-octave-change>-1</"
              "clef-octave-change></clef>",
              bass ? 'F' : 'G', bass ? 4 : 2);
  rs_xml_line(xml, "<clef number=\"2\"><sign>TAB</sign><line>5</line></clef>");
  add_staff_details(xml, &score->instrument, true);
  rs_xml_close(xml);
  /* MuseScore knows no capo, and keeps the first tuning that it reads. Others take the last. */
  if (score->instrument.capo > 0) {
    rs_xml_open(xml, "attributes");
    add_staff_details(xml, &score->instrument, false);
    rs_xml_close(xml);
  }
}

static void add_bar_line(RsXml *xml, const RsScore *score, int index) {
  const char *style = index + 1 == score->bar_count          ? "light-heavy"
                      : rs_bar_closes_section(score, index)  ? "light-light"
                      : rs_bar_section(score, index)->freely ? "none"
                                                             : NULL;
  if (style)
    rs_xml_line(xml, "<barline location=\"right\"><bar-style>%s</bar-style></barline>", style);
}

static void add_measure(RsXml *xml, const RsScore *score, int index, int *diagrams_shown) {
  const RsScoreBar *bar = &score->bars[index];
  const RsScoreEvent *first = &score->events[bar->first_event];
  if (bar->number == 0)
    rs_xml_open(xml, "measure number=\"0\" implicit=\"yes\"");
  else
    rs_xml_open(xml, "measure number=\"%d\"", bar->number);
  if (index == 0) {
    add_attributes(xml, score);
  } else {
    if (rs_bar_opens_section(score, index))
      rs_xml_line(xml, "<print new-system=\"yes\"/>");
    rs_xml_open(xml, "attributes");
    add_signatures(xml, score, index);
    rs_xml_close_or_drop(xml);
  }
  rs_musicxml_add_bar_directions(xml, score, index);
  for (const RsScoreEvent *event = first; event < first + bar->event_count; event++) {
    rs_musicxml_start_spans(xml, score, event);
    if (event->chord != RS_SCORE_NONE)
      rs_musicxml_add_harmony(xml, score, &score->chords[event->chord], diagrams_shown);
    rs_musicxml_add_event(xml, score, event, RS_MUSICXML_SCORE);
    rs_musicxml_stop_spans(xml, score, event);
  }
  rs_xml_line(xml, "<backup><duration>%d</duration></backup>", bar->ticks);
  for (const RsScoreEvent *event = first; event < first + bar->event_count; event++)
    rs_musicxml_add_event(xml, score, event, RS_MUSICXML_TABLATURE);
  add_bar_line(xml, score, index);
  rs_xml_close(xml);
}

bool rs_musicxml_write(const RsTake *take, const RsExportOptions *options, RsOutput *output,
                       GError **error) {
  g_autoptr(RsScore) score = rs_score_new(take);
  g_autoptr(GString) text = g_string_new(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
      "<!DOCTYPE score-partwise PUBLIC \"-//Recordare//DTD MusicXML 3.1 Partwise//EN\" "
      "\"http://www.musicxml.org/dtds/partwise.dtd\">\n");
  RsXml xml = {text};
  rs_xml_open(&xml, "score-partwise version=\"3.1\"");
  add_heading(&xml, score);
  rs_xml_open(&xml, "part id=\"P1\"");
  int diagrams_shown = 0;
  for (int bar = 0; bar < score->bar_count; bar++)
    add_measure(&xml, score, bar, &diagrams_shown);
  rs_xml_close(&xml);
  rs_xml_close(&xml);
  return rs_output_write(output, text->str, text->len, error);
}
