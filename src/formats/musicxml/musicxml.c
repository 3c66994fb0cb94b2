/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/musicxml/musicxml.h"

#include "config.h"
#include "formats/midi/midi-channels.h"
#include "formats/musicxml/musicxml-notes.h"

#include <glib/gi18n.h>

static const struct {
  const char *kind;
  const char *text;
} chord_kinds[RS_CHORD_QUALITY_COUNT] = {
    [RS_CHORD_NONE] = {"none", "N.C."},
    [RS_CHORD_MAJOR] = {"major", ""},
    [RS_CHORD_MINOR] = {"minor", "m"},
    [RS_CHORD_DIMINISHED] = {"diminished", "dim"},
    [RS_CHORD_AUGMENTED] = {"augmented", "aug"},
    [RS_CHORD_POWER] = {"power", "5"},
    [RS_CHORD_SUS2] = {"suspended-second", "sus2"},
    [RS_CHORD_SUS4] = {"suspended-fourth", "sus4"},
    [RS_CHORD_6] = {"major-sixth", "6"},
    [RS_CHORD_MINOR_6] = {"minor-sixth", "m6"},
    [RS_CHORD_7] = {"dominant", "7"},
    [RS_CHORD_MAJOR_7] = {"major-seventh", "maj7"},
    [RS_CHORD_MINOR_7] = {"minor-seventh", "m7"},
    [RS_CHORD_MINOR_MAJOR_7] = {"major-minor", "m(maj7)"},
    [RS_CHORD_HALF_DIMINISHED_7] = {"half-diminished", "m7b5"},
    [RS_CHORD_DIMINISHED_7] = {"diminished-seventh", "dim7"},
    [RS_CHORD_ADD9] = {"major", ""},
};

/* Writes <PREFIX-step> and <PREFIX-alter>. */
static void add_pitch_class(RsXml *xml, const char *prefix, int pitch, bool flat) {
  const char *name = rs_pitch_class_ascii(pitch, flat);
  rs_xml_line(xml, "<%s-step>%c</%s-step>", prefix, name[0], prefix);
  if (name[1])
    rs_xml_line(xml, "<%s-alter>%d</%s-alter>", prefix, flat ? -1 : 1, prefix);
}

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
    add_pitch_class(xml, "tuning", pitch, false);
    rs_xml_line(xml, "<tuning-octave>%d</tuning-octave>", MAX(pitch / 12 - 1, 0));
    rs_xml_close(xml);
  }
  if (!capo_folded)
    rs_xml_line(xml, "<capo>%d</capo>", instrument->capo);
  rs_xml_close(xml);
}

static void add_attributes(RsXml *xml, const RsScore *score) {
  bool bass = rs_instrument_is_bass(&score->instrument);
  rs_xml_open(xml, "attributes");
  rs_xml_line(xml, "<divisions>%d</divisions>", RS_TICKS_PER_QUARTER);
  rs_xml_line(xml, "<key><fifths>%d</fifths><mode>%s</mode></key>", rs_key_fifths(score->key),
              score->key.minor ? "minor" : "major");
  rs_xml_line(xml, "<time><beats>%d</beats><beat-type>%d</beat-type></time>",
              score->meter.numerator, score->meter.denominator);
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

static void add_words(RsXml *xml, const char *words) {
  rs_xml_line(xml,
              "<direction "
              "placement=\"above\"><direction-type><words>%s</words></direction-type><staff>1</"
              "staff></direction>",
              words);
}

static void add_tempo(RsXml *xml, const RsScore *score, int tempo) {
  bool compound = rs_meter_is_compound(score->meter);
  int denominator = compound ? 4 : score->meter.denominator;
  rs_xml_open(xml, "direction placement=\"above\"");
  rs_xml_open(xml, "direction-type");
  rs_xml_open(xml, "metronome");
  rs_xml_line(xml, "<beat-unit>%s</beat-unit>",
              denominator == 2   ? "half"
              : denominator == 4 ? "quarter"
                                 : "eighth");
  if (compound)
    rs_xml_line(xml, "<beat-unit-dot/>");
  rs_xml_line(xml, "<per-minute>%d</per-minute>", tempo);
  rs_xml_close(xml);
  rs_xml_close(xml);
  char quarters[G_ASCII_DTOSTR_BUF_SIZE];
  g_ascii_dtostr(quarters, sizeof quarters, tempo * rs_meter_quarters_per_beat(score->meter));
  rs_xml_line(xml, "<staff>1</staff><sound tempo=\"%s\"/>", quarters);
  rs_xml_close(xml);
}

static void add_opening_words(RsXml *xml, const RsScore *score) {
  if (score->swing != RS_SWING_NONE)
    add_words(xml, rs_score_swing_label(score));
  if (score->instrument.capo > 0) {
    g_autofree char *capo = g_strdup_printf(_("Capo: fret %d"), score->instrument.capo);
    add_words(xml, capo);
  }
}

static void add_frame(RsXml *xml, const RsScoreDiagram *diagram, int string_count) {
  rs_xml_open(xml, "frame");
  rs_xml_line(xml, "<frame-strings>%d</frame-strings><frame-frets>%d</frame-frets>", string_count,
              RS_DIAGRAM_FRETS);
  if (diagram->first_fret > 1)
    rs_xml_line(xml, "<first-fret>%d</first-fret>", diagram->first_fret);
  for (int string = string_count; string >= 1; string--)
    if (diagram->frets[string - 1] != RS_SCORE_NONE)
      rs_xml_line(xml, "<frame-note><string>%d</string><fret>%d</fret></frame-note>", string,
                  diagram->frets[string - 1]);
  rs_xml_close(xml);
}

/* `diagrams_shown` counts those written so far: each stands where its shape is first played. */
static void add_harmony(RsXml *xml, const RsScore *score, const RsScoreChord *name,
                        int *diagrams_shown) {
  RsChord chord = name->chord;
  rs_xml_open(xml, "harmony");
  rs_xml_open(xml, "root");
  if (chord.quality == RS_CHORD_NONE)
    rs_xml_line(xml, "<root-step text=\"\">C</root-step>");
  else
    add_pitch_class(xml, "root", chord.root, rs_chord_root_is_flat(chord, score->key));
  rs_xml_close(xml);
  rs_xml_line(xml, "<kind text=\"%s\">%s</kind>", chord_kinds[chord.quality].text,
              chord_kinds[chord.quality].kind);
  if (chord.quality != RS_CHORD_NONE && chord.bass != chord.root) {
    rs_xml_open(xml, "bass");
    add_pitch_class(xml, "bass", chord.bass, rs_chord_bass_is_flat(chord, score->key));
    rs_xml_close(xml);
  }
  if (chord.quality == RS_CHORD_ADD9)
    rs_xml_line(xml, "<degree><degree-value>9</degree-value><degree-alter>0</"
                     "degree-alter><degree-type>add</degree-type></degree>");
  if (name->diagram == *diagrams_shown)
    add_frame(xml, &score->diagrams[(*diagrams_shown)++], score->instrument.string_count);
  rs_xml_close(xml);
}

/* Whether an event within a bar's length rings, looking back (-1) or ahead (1). Lines that are
 * closer than that are joined, or their words would collide. */
static bool rings_nearby(const RsScore *score, int index, int direction) {
  int ticks = 0;
  for (index += direction; index >= 0 && index < score->event_count && ticks < score->ticks_per_bar;
       index += direction) {
    if (score->events[index].let_ring)
      return true;
    ticks += score->events[index].ticks;
  }
  return false;
}

/* One end of the dashed line over a run of events that ring. */
static void add_let_ring(RsXml *xml, bool start) {
  rs_xml_open(xml, "direction placement=\"below\"");
  if (start)
    rs_xml_line(xml, "<direction-type><words font-style=\"italic\">%s</words></direction-type>",
                _("let ring"));
  rs_xml_line(xml, "<direction-type><dashes type=\"%s\"/></direction-type><staff>1</staff>",
              start ? "start" : "stop");
  rs_xml_close(xml);
}

static void add_measure(RsXml *xml, const RsScore *score, int index, int *diagrams_shown) {
  const RsScoreBar *bar = &score->bars[index];
  const RsScoreEvent *first = &score->events[bar->first_event];
  rs_xml_open(xml, "measure number=\"%d\"", index + 1);
  if (index == 0)
    add_attributes(xml, score);
  if (bar->tempo_mark)
    add_tempo(xml, score, bar->tempo_mark);
  if (index == 0)
    add_opening_words(xml, score);
  for (const RsScoreEvent *event = first; event < first + bar->event_count; event++) {
    if (event->let_ring && !rings_nearby(score, (int)(event - score->events), -1))
      add_let_ring(xml, true);
    if (rs_musicxml_has(score, event, 0, RS_TECHNIQUE_VIBRATO) &&
        !rs_musicxml_has(score, event, -1, RS_TECHNIQUE_VIBRATO))
      add_words(xml, _("vib."));
    if (event->chord != RS_SCORE_NONE)
      add_harmony(xml, score, &score->chords[event->chord], diagrams_shown);
    rs_musicxml_add_event(xml, score, event, RS_MUSICXML_SCORE);
    if (event->let_ring && !rings_nearby(score, (int)(event - score->events), 1))
      add_let_ring(xml, false);
  }
  rs_xml_line(xml, "<backup><duration>%d</duration></backup>", score->ticks_per_bar);
  for (const RsScoreEvent *event = first; event < first + bar->event_count; event++)
    rs_musicxml_add_event(xml, score, event, RS_MUSICXML_TABLATURE);
  if (index + 1 == score->bar_count)
    rs_xml_line(xml, "<barline location=\"right\"><bar-style>light-heavy</bar-style></barline>");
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
