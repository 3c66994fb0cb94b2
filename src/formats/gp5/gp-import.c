/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/gp5/gp-import.h"

#include "formats/gp5/gp-voices.h"
#include "formats/sheet/sections.h"

#include <glib/gi18n.h>

enum {
  BAR_NUMERATOR = 0x01,
  BAR_DENOMINATOR = 0x02,
  BAR_REPEAT_START = 0x04,
  BAR_REPEAT_END = 0x08,
  BAR_ENDING = 0x10,
  BAR_MARKER = 0x20,
  BAR_KEY = 0x40
};
enum { TRACK_DRUMS = 0x01 };

#define VERSION_SIZE 30
#define TRACK_NAME_SIZE 40
#define LYRIC_LINES 5
#define MIDI_CHANNELS 64
#define DRUM_CHANNEL 9
#define DIRECTIONS 19
#define BEAM_GROUPS 4
#define SHORTEST_NECK 12

typedef struct {
  RsGpCursor cursor;
  RsSheet *sheet;
  RsKey key;
  bool swung; /* the whole piece, before version 5 */
  int programs[MIDI_CHANNELS];
  int direction_bars[DIRECTIONS]; /* from 1 */
  int endings_so_far;             /* in the current repeat, before version 5 */
} Reader;

static bool read_version(RsGpCursor *cursor, GError **error) {
  if (cursor->left >= 3 && memcmp(cursor->at, "BCF", 3) == 0)
    return rs_reader_refuse(
        error, "%s",
        _("It is from Guitar Pro 6 or later. Export it from there as Guitar Pro 5 or MusicXML."));
  g_autofree char *text = rs_gp_fixed_text(cursor, VERSION_SIZE);
  const char *number =
      text && g_str_has_prefix(text, "FICHIER GUITAR PRO ") ? strrchr(text, ' ') : NULL;
  if (!number || strlen(number) < strlen(" v5.00") || number[2] < '3' || number[2] > '5')
    return rs_reader_refuse(error, "%s", _("It is not a file of Guitar Pro 3, 4 or 5."));
  cursor->version = number[2] == '3'   ? RS_GP_3
                    : number[2] == '4' ? RS_GP_4
                    : number[4] == '0' ? RS_GP_5
                                       : RS_GP_5_1;
  return true;
}

static void read_credits(Reader *self) {
  RsGpCursor *cursor = &self->cursor;
  self->sheet->title = rs_gp_text(cursor);
  rs_gp_skip_texts(cursor, cursor->version >= RS_GP_5 ? 8 : 7); /* artist, album and so on */
  rs_gp_skip_texts(cursor, rs_gp_int(cursor));                  /* the notice */
  self->swung = cursor->version < RS_GP_5 && rs_gp_byte(cursor);
  if (cursor->version == RS_GP_3)
    return;
  rs_gp_skip(cursor, 4); /* the track that has the lyrics */
  for (int i = 0; i < LYRIC_LINES; i++) {
    rs_gp_skip(cursor, 4);
    rs_gp_skip(cursor, rs_gp_int(cursor));
  }
}

static void read_playback(Reader *self) {
  RsGpCursor *cursor = &self->cursor;
  if (cursor->version >= RS_GP_5) {
    rs_gp_skip(cursor, cursor->version == RS_GP_5_1 ? 49 : 30); /* the equaliser and the page */
    rs_gp_skip_texts(cursor, 11);                               /* headings, and the tempo's name */
  }
  rs_sheet_add_tempo(self->sheet, (RsSheetPlace){0}, rs_gp_int(cursor));
  rs_gp_skip(cursor, cursor->version == RS_GP_5_1);
  self->key = rs_key_from_signature(rs_gp_signed_byte(cursor), false);
  rs_gp_skip(cursor, cursor->version == RS_GP_3 ? 3 : 4);
  for (int i = 0; i < MIDI_CHANNELS; i++) {
    int program = rs_gp_int(cursor);
    self->programs[i] = program >= 0 && program < 128 ? program : RS_NO_PROGRAM;
    rs_gp_skip(cursor, 8);
  }
  for (int i = 0; i < DIRECTIONS && cursor->version >= RS_GP_5; i++)
    self->direction_bars[i] = rs_gp_short(cursor);
  rs_gp_skip(cursor, cursor->version >= RS_GP_5 ? 4 : 0); /* reverb */
}

static void place_directions(Reader *self) {
  static const RsSheetSign signs[DIRECTIONS] = {
      RS_SIGN_CODA, RS_SIGN_DOUBLE_CODA, RS_SIGN_SEGNO, RS_SIGN_DOUBLE_SEGNO, RS_SIGN_FINE,
      /* Each jump four times: plain, al coda, al double coda and al fine. */
      RS_SIGN_DA_CAPO, RS_SIGN_DA_CAPO, RS_SIGN_DA_CAPO, RS_SIGN_DA_CAPO, RS_SIGN_DAL_SEGNO,
      RS_SIGN_DAL_SEGNO, RS_SIGN_DAL_SEGNO, RS_SIGN_DAL_SEGNO, RS_SIGN_DAL_DOUBLE_SEGNO,
      RS_SIGN_DAL_DOUBLE_SEGNO, RS_SIGN_DAL_DOUBLE_SEGNO, RS_SIGN_DAL_DOUBLE_SEGNO, RS_SIGN_TO_CODA,
      RS_SIGN_TO_DOUBLE_CODA};
  for (int i = 0; i < DIRECTIONS; i++)
    if (self->direction_bars[i] >= 1 && self->direction_bars[i] <= (int)self->sheet->bars->len)
      rs_sheet_bar(self->sheet, self->direction_bars[i] - 1)->signs |= signs[i];
}

static void read_key(RsGpCursor *cursor, RsSheetBar *bar) {
  int fifths = rs_gp_signed_byte(cursor);
  bar->key = rs_key_from_signature(fifths, rs_gp_byte(cursor) != 0);
}

/* Whether a key and beam groups that make sense start at the cursor. */
static bool has_key_and_beams(RsGpCursor cursor, int flags, RsMeter meter) {
  if (flags & BAR_KEY && (abs(rs_gp_signed_byte(&cursor)) > 7 || rs_gp_byte(&cursor) > 1))
    return false;
  if (!(flags & (BAR_NUMERATOR | BAR_DENOMINATOR)))
    return true;
  int eighths = 0;
  for (int i = 0; i < BEAM_GROUPS; i++)
    eighths += rs_gp_byte(&cursor);
  return eighths * meter.denominator == 8 * meter.numerator;
}

/* Programs differ on whether the ending stands before the key and the beam groups, or after them.
 */
static bool ending_comes_first(RsGpCursor cursor, int flags, RsMeter meter) {
  RsGpCursor after = cursor;
  rs_gp_skip(&after, 1);
  bool usual = has_key_and_beams(cursor, flags, meter);
  rs_gp_skip(&cursor, (flags & BAR_KEY ? 2 : 0) +
                          (flags & (BAR_NUMERATOR | BAR_DENOMINATOR) ? BEAM_GROUPS : 0));
  return flags & BAR_ENDING &&
         (rs_gp_byte(&cursor) == 0 || (!usual && has_key_and_beams(after, flags, meter)));
}

static void read_newer_header(RsGpCursor *cursor, RsSheetBar *bar, int flags) {
  bool ending_first = ending_comes_first(*cursor, flags, bar->meter);
  int endings = ending_first ? rs_gp_byte(cursor) : 0;
  if (flags & BAR_KEY)
    read_key(cursor, bar);
  rs_gp_skip(cursor, flags & (BAR_NUMERATOR | BAR_DENOMINATOR) ? BEAM_GROUPS : 0);
  endings |= ending_first ? 0 : rs_gp_byte(cursor);
  bar->endings = flags & BAR_ENDING ? endings : 0;
  int feel = rs_gp_byte(cursor);
  bar->swung_value = feel == 1 ? 8 : feel == 2 ? 16 : 0;
}

/* Before version 5, an ending states only the last pass that plays it. */
static void read_older_ending(Reader *self, RsSheetBar *bar) {
  int last = rs_gp_byte(&self->cursor);
  last = CLAMP(last, 1, 8);
  int first = last > self->endings_so_far ? self->endings_so_far : last - 1;
  bar->endings = (1U << last) - (1U << first);
  self->endings_so_far = last;
}

static void read_bar_header(Reader *self) {
  RsGpCursor *cursor = &self->cursor;
  bool newer = cursor->version >= RS_GP_5;
  RsSheetBar *bar = rs_sheet_add_bar(self->sheet);
  if (self->sheet->bars->len == 1)
    *bar = (RsSheetBar){bar->meter, 0, self->key, true, self->swung ? 8 : 0};
  else
    rs_gp_skip(cursor, newer);
  int flags = rs_gp_byte(cursor);
  if (flags & BAR_NUMERATOR)
    bar->meter.numerator = rs_gp_byte(cursor);
  if (flags & BAR_DENOMINATOR)
    bar->meter.denominator = rs_gp_byte(cursor);
  cursor->failed |= !rs_meter_is_valid(bar->meter);
  bar->repeat_start = flags & BAR_REPEAT_START;
  self->endings_so_far *= !bar->repeat_start;
  if (flags & BAR_REPEAT_END)
    bar->repeat_plays = rs_gp_byte(cursor) + !newer;
  if (flags & BAR_ENDING && !newer)
    read_older_ending(self, bar);
  if (flags & BAR_MARKER) {
    char *name = rs_gp_text(cursor);
    bar->marker = name ? name : g_strdup("");
    rs_gp_skip(cursor, 4); /* its colour */
  }
  if (newer)
    read_newer_header(cursor, bar, flags);
  else if (flags & BAR_KEY)
    read_key(cursor, bar);
}

static void read_track(Reader *self, RsGpTrack *track) {
  RsGpCursor *cursor = &self->cursor;
  RsInstrument *tuning = &track->tuning;
  rs_gp_skip(cursor, cursor->version == RS_GP_5 ||
                         (cursor->version == RS_GP_5_1 && self->sheet->tracks->len == 0));
  track->written = rs_sheet_add_track(self->sheet);
  track->drums = rs_gp_byte(cursor) & TRACK_DRUMS;
  track->written->track.name = rs_gp_fixed_text(cursor, TRACK_NAME_SIZE);
  tuning->string_count = rs_gp_int(cursor);
  cursor->failed |= tuning->string_count < 1 || tuning->string_count > RS_GP_STRINGS;
  for (int i = 0; i < RS_GP_STRINGS; i++) {
    int pitch = rs_gp_int(cursor);
    tuning->open_pitches[i] = i < tuning->string_count ? CLAMP(pitch, 0, RS_MAX_PITCH) : 0;
  }
  rs_gp_skip(cursor, 4); /* its port */
  guint channel = (guint)rs_gp_int(cursor) - 1;
  rs_gp_skip(cursor, 4); /* and a second channel, for bent notes */
  int frets = rs_gp_int(cursor);
  int capo = rs_gp_int(cursor);
  tuning->frets = CLAMP(frets, SHORTEST_NECK, RS_MAX_FRETS);
  tuning->capo = CLAMP(capo, 0, RS_MAX_FRETS - 1);
  /* Its colour, and then how it is shown and sounds. */
  rs_gp_skip(cursor, cursor->version == RS_GP_5_1 ? 53 : cursor->version == RS_GP_5 ? 48 : 4);
  rs_gp_skip_texts(cursor, cursor->version == RS_GP_5_1 ? 2 : 0);

  track->drums |= channel % 16 == DRUM_CHANNEL;
  if (channel < MIDI_CHANNELS)
    track->written->track.program = self->programs[channel];
  if (tuning->string_count >= RS_MIN_STRINGS)
    track->written->track.instrument = *tuning;
}

/* The format has seven strings at most, so our writer gives an eighth a track of its own. */
static void join_eighth_string(RsSheetTrack *upper, RsSheetTrack *lower) {
  const RsInstrument *second = &lower->track.instrument;
  RsInstrument *first = &upper->track.instrument;
  GArray *notes = lower->notes;
  if (first->string_count != RS_GP_STRINGS || second->string_count != RS_GP_STRINGS ||
      first->capo != second->capo ||
      memcmp(first->open_pitches + 1, second->open_pitches, (RS_GP_STRINGS - 1) * sizeof(int)) != 0)
    return;
  for (guint i = 0; i < notes->len; i++)
    if (g_array_index(notes, RsSheetNote, i).note.string != RS_GP_STRINGS)
      return;
  for (guint i = 0; i < notes->len; i++)
    g_array_index(notes, RsSheetNote, i).note.string++;
  first->open_pitches[first->string_count++] = second->open_pitches[RS_GP_STRINGS - 1];
  g_array_append_vals(upper->notes, notes->data, notes->len);
  g_array_set_size(notes, 0);
}

static bool read_music(Reader *self, GError **error) {
  RsGpCursor *cursor = &self->cursor;
  RsSheet *sheet = self->sheet;
  int bar_count = rs_gp_int(cursor);
  int track_count = rs_gp_int(cursor);
  cursor->failed |= bar_count < 1 || track_count < 1;
  g_autofree RsGpTrack *tracks = g_new0(RsGpTrack, CLAMP(track_count, 1, RS_MAX_TRACKS + 1));
  for (int i = 0; i < bar_count && !cursor->failed && rs_sheet_check_size(sheet, NULL); i++)
    read_bar_header(self);
  for (int i = 0; i < track_count && !cursor->failed && rs_sheet_check_size(sheet, NULL); i++)
    read_track(self, &tracks[i]);
  rs_gp_skip(cursor, cursor->version == RS_GP_5 ? 2 : cursor->version == RS_GP_5_1);
  if (!rs_sheet_check_size(sheet, error))
    return false;
  if (cursor->failed)
    return rs_reader_refuse(error, "%s", _("It is damaged, or cut off before its notes begin."));
  for (int bar = 0; bar < bar_count; bar++) {
    for (int i = 0; i < track_count; i++)
      rs_gp_read_bar(cursor, sheet, &tracks[i], bar);
    if (!rs_sheet_check_size(sheet, error))
      return false;
    if (cursor->failed)
      return rs_reader_refuse(error, _("It is damaged or cut off in bar %d."), bar + 1);
  }
  place_directions(self);
  if (track_count == 2)
    join_eighth_string(sheet->tracks->pdata[0], sheet->tracks->pdata[1]);
  return true;
}

RsTake *rs_gp_read(GBytes *contents, const RsImportOptions *options, RsImportReport *report,
                   GError **error) {
  g_autoptr(RsSheet) sheet = rs_sheet_new();
  Reader reader = {{g_bytes_get_data(contents, NULL), g_bytes_get_size(contents)}, sheet};
  if (!read_version(&reader.cursor, error))
    return NULL;
  read_credits(&reader);
  read_playback(&reader);
  return read_music(&reader, error) ? rs_sheet_play(sheet, options, report, error) : NULL;
}
