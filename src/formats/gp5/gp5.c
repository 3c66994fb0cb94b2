/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/gp5/gp5.h"

#include "formats/gp5/gp5-beats.h"
#include "formats/gp5/gp5-fields.h"
#include "formats/midi/midi-channels.h"

#include <glib/gi18n.h>

enum { BAR_METER = 0x03, BAR_MARKER = 0x20, BAR_KEY = 0x40, BAR_DOUBLE = 0x80 };
enum { TRACK_VISIBLE = 0x08 };
enum { SHOW_TABLATURE = 0x01, SHOW_SCORE = 0x02, SHOW_DIAGRAM_LIST = 0x100 };

#define VERSION_SIZE 30
#define TRACK_NAME_SIZE 40
#define CREDIT_FIELDS 8 /* after the title: subtitle, artist, album and so on */
#define LYRIC_LINES 5
#define MIDI_CHANNELS 64
#define DIRECTIONS 19 /* coda, segno and the like */
#define SMALLEST_NECK 24
#define RED 0x0000ff

static void put_credits(GByteArray *file, const RsScore *score) {
  rs_gp5_put_fixed_text(file, "FICHIER GUITAR PRO v5.00", VERSION_SIZE);
  rs_gp5_put_text(file, score->title);
  for (int i = 0; i < CREDIT_FIELDS; i++)
    rs_gp5_put_text(file, "");
  rs_gp5_put_int(file, 0); /* lines of notice */
  rs_gp5_put_int(file, 0); /* the track with lyrics */
  for (int i = 0; i < LYRIC_LINES; i++) {
    rs_gp5_put_int(file, 1); /* from bar 1 */
    rs_gp5_put_int(file, 0); /* no words */
  }
}

static void put_page_setup(GByteArray *file, RsExportPaper paper) {
  static const char *const headings[] = {"%TITLE%", "", "", "", "", "", "", "", "", "%N%/%P%"};
  static const int margins[] = {10, 10, 15, 10}; /* in millimetres, as is the paper */
  rs_gp5_put_int(file, paper == RS_EXPORT_LETTER ? 216 : 210);
  rs_gp5_put_int(file, paper == RS_EXPORT_LETTER ? 279 : 297);
  for (size_t i = 0; i < G_N_ELEMENTS(margins); i++)
    rs_gp5_put_int(file, margins[i]);
  rs_gp5_put_int(file, 100);      /* per cent */
  rs_gp5_put_short(file, 0x0101); /* show the title and the page number */
  for (size_t i = 0; i < G_N_ELEMENTS(headings); i++)
    rs_gp5_put_text(file, headings[i]);
}

static void put_playback(GByteArray *file, const RsScore *score) {
  rs_gp5_put_text(file, ""); /* the tempo's name */
  rs_gp5_put_int(file, rs_gp5_tempo(score, 0));
  rs_gp5_put_byte(file, rs_key_fifths(score->sections->key));
  rs_gp5_put_int(file, 0); /* octave */
  for (int channel = 0; channel < MIDI_CHANNELS; channel++) {
    rs_gp5_put_int(file, rs_midi_program(&score->instrument));
    rs_gp5_put_byte(file, 13); /* volume, of 16 */
    rs_gp5_put_byte(file, 8);  /* in the middle */
    rs_gp5_put_repeated(file, 0, 6);
  }
  for (int i = 0; i < DIRECTIONS; i++)
    rs_gp5_put_short(file, -1);
  rs_gp5_put_int(file, 0); /* reverb */
}

/* The eighths in each of up to four beamed groups. */
static void put_beam_groups(GByteArray *file, RsMeter meter) {
  int left = MAX(rs_ticks_per_bar(meter) / RS_TICKS_PER_EIGHTH, 1);
  int size = rs_meter_is_compound(meter) ? 3 : 2;
  for (int group = 0; group < 4; group++) {
    int eighths = group == 3 || left < 2 * size ? left : size;
    rs_gp5_put_byte(file, MIN(eighths, G_MAXINT8));
    left -= eighths;
  }
}

static int bar_flags(const RsScore *score, int bar) {
  const RsScoreSection *section = rs_bar_section(score, bar);
  int flags = bar + 1 < score->bar_count && rs_bar_closes_section(score, bar) ? BAR_DOUBLE : 0;
  if (rs_bar_opens_section(score, bar))
    flags |= BAR_KEY | (section->name ? BAR_MARKER : 0);
  if (bar == 0 ||
      !rs_meter_equal(rs_gp5_meter(&score->bars[bar]), rs_gp5_meter(&score->bars[bar - 1])))
    flags |= BAR_METER;
  return flags;
}

static void put_bar_header(GByteArray *file, const RsScore *score, int bar) {
  const RsScoreSection *section = rs_bar_section(score, bar);
  RsMeter meter = rs_gp5_meter(&score->bars[bar]);
  int flags = bar_flags(score, bar);
  if (bar > 0)
    rs_gp5_put_byte(file, 0); /* a gap */
  rs_gp5_put_byte(file, flags);
  if (flags & BAR_METER) {
    rs_gp5_put_byte(file, meter.numerator);
    rs_gp5_put_byte(file, meter.denominator);
  }
  if (flags & BAR_MARKER) {
    rs_gp5_put_text(file, section->name);
    rs_gp5_put_int(file, RED);
  }
  if (flags & BAR_KEY) {
    rs_gp5_put_byte(file, rs_key_fifths(section->key));
    rs_gp5_put_byte(file, section->key.minor);
  }
  if (flags & BAR_METER)
    put_beam_groups(file, meter);
  rs_gp5_put_byte(file, 0); /* no alternative ending */
  rs_gp5_put_byte(file, section->swing == RS_SWING_EIGHTHS      ? 1
                        : section->swing == RS_SWING_SIXTEENTHS ? 2
                                                                : 0);
}

static void put_track(GByteArray *file, const RsInstrument *instrument, const RsGp5Track *track,
                      int number) {
  bool bass = rs_instrument_is_bass(instrument);
  rs_gp5_put_byte(file, 0);
  rs_gp5_put_byte(file, TRACK_VISIBLE);
  rs_gp5_put_fixed_text(file,
                        number > 0 ? _("Eighth string")
                        : bass     ? _("Bass")
                                   : _("Guitar"),
                        TRACK_NAME_SIZE);
  rs_gp5_put_int(file, track->string_count);
  for (int i = 0; i < RS_GP5_STRINGS; i++)
    rs_gp5_put_int(
        file, i < track->string_count ? instrument->open_pitches[track->first_string - 1 + i] : -1);
  rs_gp5_put_int(file, 1);              /* MIDI port */
  rs_gp5_put_int(file, 2 * number + 1); /* channel */
  rs_gp5_put_int(file, 2 * number + 2); /* and one for bent notes */
  rs_gp5_put_int(file, MAX(instrument->frets, SMALLEST_NECK));
  rs_gp5_put_int(file, instrument->capo);
  rs_gp5_put_int(file, RED);
  rs_gp5_put_short(file, SHOW_TABLATURE | SHOW_SCORE | SHOW_DIAGRAM_LIST);
  rs_gp5_put_repeated(file, 0, 3);     /* accents, bank and humanising */
  rs_gp5_put_int(file, bass ? 12 : 0); /* the clef */
  rs_gp5_put_int(file, bass ? 12 : 0);
  rs_gp5_put_int(file, 100);
  rs_gp5_put_repeated(file, 0, 12);
  rs_gp5_put_repeated(file, -1, 15); /* no sampled instrument */
}

/* A track has seven strings at most, so the notes on an eighth get a track of their own. */
static int plan_tracks(const RsScore *score, RsGp5Track tracks[2]) {
  tracks[0] = (RsGp5Track){1, MIN(score->instrument.string_count, RS_GP5_STRINGS), 1};
  tracks[1] = (RsGp5Track){2, RS_GP5_STRINGS, RS_MAX_STRINGS};
  return score->instrument.string_count > RS_GP5_STRINGS ? 2 : 1;
}

bool rs_gp5_write(const RsTake *take, const RsExportOptions *options, RsOutput *output,
                  GError **error) {
  g_autoptr(RsScore) score = rs_score_new(take);
  g_autoptr(GByteArray) file = g_byte_array_new();
  RsGp5Track tracks[2];
  int track_count = plan_tracks(score, tracks);
  put_credits(file, score);
  put_page_setup(file, options->paper);
  put_playback(file, score);
  rs_gp5_put_int(file, score->bar_count);
  rs_gp5_put_int(file, track_count);
  for (int bar = 0; bar < score->bar_count; bar++)
    put_bar_header(file, score, bar);
  for (int i = 0; i < track_count; i++)
    put_track(file, &score->instrument, &tracks[i], i);
  rs_gp5_put_repeated(file, 0, 2);
  for (int bar = 0; bar < score->bar_count; bar++)
    for (int i = 0; i < track_count; i++)
      rs_gp5_put_bar(file, score, bar, &tracks[i]);
  return rs_output_write(output, file->data, file->len, error);
}
