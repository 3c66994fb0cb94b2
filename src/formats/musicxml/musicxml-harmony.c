/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/musicxml/musicxml-harmony.h"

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

void rs_musicxml_add_pitch_class(RsXml *xml, const char *prefix, int pitch, bool flat) {
  const char *name = rs_pitch_class_ascii(pitch, flat);
  rs_xml_line(xml, "<%s-step>%c</%s-step>", prefix, name[0], prefix);
  if (name[1])
    rs_xml_line(xml, "<%s-alter>%d</%s-alter>", prefix, flat ? -1 : 1, prefix);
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

void rs_musicxml_add_harmony(RsXml *xml, const RsScore *score, const RsScoreChord *name,
                             int *diagrams_shown) {
  RsChord chord = name->chord;
  RsKey key = rs_event_section(score, &score->events[name->event])->key;
  rs_xml_open(xml, "harmony");
  rs_xml_open(xml, "root");
  if (chord.quality == RS_CHORD_NONE)
    rs_xml_line(xml, "<root-step text=\"\">C</root-step>");
  else
    rs_musicxml_add_pitch_class(xml, "root", chord.root, rs_chord_root_is_flat(chord, key));
  rs_xml_close(xml);
  rs_xml_line(xml, "<kind text=\"%s\">%s</kind>", chord_kinds[chord.quality].text,
              chord_kinds[chord.quality].kind);
  if (chord.quality != RS_CHORD_NONE && chord.bass != chord.root) {
    rs_xml_open(xml, "bass");
    rs_musicxml_add_pitch_class(xml, "bass", chord.bass, rs_chord_bass_is_flat(chord, key));
    rs_xml_close(xml);
  }
  if (chord.quality == RS_CHORD_ADD9)
    rs_xml_line(xml, "<degree><degree-value>9</degree-value><degree-alter>0</"
                     "degree-alter><degree-type>add</degree-type></degree>");
  if (name->diagram == *diagrams_shown)
    add_frame(xml, &score->diagrams[(*diagrams_shown)++], score->instrument.string_count);
  rs_xml_close(xml);
}
