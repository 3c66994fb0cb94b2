/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the files of the MusicXML reader share: the state of one part as its measures go by. */
#pragma once

#include "formats/io/xml-reader.h"
#include "formats/sheet/sheet.h"

#define RS_MUSICXML_STAVES 8
#define RS_MUSICXML_VOICES 16
#define RS_MUSICXML_LINES 16 /* numbered dashes or brackets at a time */

typedef struct {
  RsSheetNote written;
  bool on_tablature;
  bool never_rings; /* not even under a line of "let ring" */
} RsMusicxmlNote;

/* The start or end of dashes or a bracket. Each mask holds the line's bit, or nothing. */
typedef struct {
  double quarters; /* into the measure */
  unsigned starts_ring;
  unsigned starts_mute;
  unsigned stops;
} RsMusicxmlLineEnd;

typedef struct {
  RsSheet *sheet;
  RsSheetTrack *track;
  bool ours; /* written by Riffscribe, which names each note's techniques outright */
  bool drums;
  bool leads;         /* it was the first to reach this bar, and so gives its metre and key */
  RsSheetPlace place; /* of the next note */
  double divisions;   /* of a quarter note */
  int transposition[RS_MUSICXML_STAVES]; /* from written to sounding, in semitones */
  bool is_tablature[RS_MUSICXML_STAVES];
  guint32 endings; /* of the open bracket */
  int velocity;
  unsigned ring_lines; /* a bit for each open line of "let ring" */
  unsigned mute_lines; /* and of palm muting */
  GArray *line_ends;   /* RsMusicxmlLineEnd: those of this measure, not yet in the two above */
  bool slurred[RS_MUSICXML_VOICES];
  bool wavy[RS_MUSICXML_VOICES];
  RsSheetNote chord; /* what the notes of the last chord share */
  GArray *notes;     /* RsMusicxmlNote: those of this measure */
  guint grace_count; /* of the last of those, which wait for their main note */
} RsMusicxmlPart;

static inline RsSheetBar *rs_musicxml_bar(const RsMusicxmlPart *part) {
  return rs_sheet_bar(part->sheet, part->place.bar);
}

/* The number that a child holds, or the fallback when that is missing or outside the limits. */
static inline double rs_musicxml_value(const RsXmlNode *node, const char *child, double least,
                                       double most, double fallback) {
  return rs_xml_number(rs_xml_child_text(node, child), least, most, fallback);
}

/* Semitones above C from two children, such as "root-step" and "root-alter". False without a step.
 */
bool rs_musicxml_pitch_class(const RsXmlNode *node, const char *step, const char *alter,
                             int *semitones);

/* From dynamics as a percentage of forte. */
int rs_musicxml_velocity(double percent);

/* An element's duration, in quarter notes. */
double rs_musicxml_duration(const RsMusicxmlPart *part, const RsXmlNode *node);

/* Each reads the element that it is named for. */
void rs_musicxml_read_note(RsMusicxmlPart *part, const RsXmlNode *node);
void rs_musicxml_read_attributes(RsMusicxmlPart *part, const RsXmlNode *node);
void rs_musicxml_read_direction(RsMusicxmlPart *part, const RsXmlNode *node);
void rs_musicxml_read_sound(RsMusicxmlPart *part, const RsXmlNode *node);
void rs_musicxml_read_barline(RsMusicxmlPart *part, const RsXmlNode *node);
void rs_musicxml_read_harmony(RsMusicxmlPart *part, const RsXmlNode *node);

/* Moves the measure's notes to the track. One that is on both a staff and a tablature counts once.
 */
void rs_musicxml_close_notes(RsMusicxmlPart *part);
