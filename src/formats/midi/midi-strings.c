/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/midi/midi-strings.h"

#include "formats/midi/midi-channels.h"

#define LONGEST_USUAL_NECK 24
/* A pickup's tracking errors leave a few notes that their string cannot play. */
#define PLAYABLE_SHARE 0.95
#define DOUBLED_SHARE 0.4 /* a half, when every note is */

/* String 1 is on `first_channel`, and the next ones follow in `direction`. */
typedef struct {
  int first_channel;
  int direction;
} Layout;

typedef struct {
  guint counts[RS_MIDI_CHANNELS][RS_MAX_PITCH + 1];
  guint total;
} Tally;

static int string_of(Layout layout, int channel) {
  return 1 + (channel - layout.first_channel) * layout.direction;
}

static bool fits(const Tally *tally, Layout layout, RsInstrument instrument) {
  guint playable = 0;
  instrument.frets = MAX(instrument.frets, LONGEST_USUAL_NECK);
  for (int channel = 0; channel < RS_MIDI_CHANNELS; channel++)
    for (int pitch = 0; pitch <= RS_MAX_PITCH; pitch++)
      if (rs_instrument_fret_for(&instrument, string_of(layout, channel), pitch) >= 0 ||
          (layout.first_channel == 0 && channel == rs_midi_channel(0)))
        playable += tally->counts[channel][pitch];
  return playable >= PLAYABLE_SHARE * tally->total;
}

/* Ours, the upper channels that guitar synthesisers use, and the lowest string first. */
static bool find_layout(const Tally *tally, const RsInstrument *instrument, Layout *layout) {
  const Layout layouts[] = {{0, 1}, {10, 1}, {1, 1}, {instrument->string_count - 1, -1}};
  for (size_t i = 0; i < G_N_ELEMENTS(layouts); i++) {
    *layout = layouts[i];
    if (fits(tally, *layout, *instrument))
      return true;
  }
  return false;
}

/* Unless a tuning was asked for, the presets are tried when the first guess does not fit. */
static bool find_tuning(const GArray *notes, const GArray *channels, bool fixed,
                        RsInstrument *instrument, Layout *layout) {
  g_autofree Tally *tally = g_new0(Tally, 1);
  for (; tally->total < notes->len; tally->total++)
    tally->counts[g_array_index(channels, int, tally->total)]
                 [g_array_index(notes, RsNote, tally->total).pitch]++;
  size_t count = 0;
  const RsTuningPreset *presets = rs_tuning_presets(&count);
  RsInstrument tried = *instrument;
  for (size_t i = 0; !find_layout(tally, &tried, layout); i++) {
    if (fixed || i == count)
      return false;
    rs_instrument_set_tuning(&tried, presets[i].id, NULL);
    if (rs_instrument_is_bass(&tried) != rs_instrument_is_bass(instrument))
      tried = *instrument;
  }
  *instrument = tried;
  return true;
}

/* Whether the channels double each other. Strings seldom play in unison. */
static bool is_doubled(const GArray *notes) {
  double unison_until[RS_MAX_PITCH + 1] = {0};
  guint unisons = 0;
  for (guint i = 0; i < notes->len; i++) {
    const RsNote *note = &g_array_index(notes, RsNote, i);
    unisons += note->onset_seconds < unison_until[note->pitch];
    unison_until[note->pitch] = note->onset_seconds + RS_MIDI_UNISON_SECONDS;
  }
  return unisons >= DOUBLED_SHARE * notes->len;
}

bool rs_midi_strings_assign(RsTake *take, const RsMidiPart *part, bool guitar_synthesiser,
                            const RsImportOptions *options) {
  g_autoptr(GArray) channels = g_array_new(FALSE, FALSE, sizeof(int));
  for (guint i = 0; i < take->notes->len; i++) {
    g_array_append_val(channels, rs_take_note(take, i)->string);
    rs_take_note(take, i)->string = 0;
  }
  RsInstrument *instrument = &take->instrument;
  *instrument = rs_track_instrument(&part->track, take->notes, options);

  /* One channel alone is a string only on a guitar synthesiser, and not the first, which any
   * file may use. */
  bool several = (part->channels & (part->channels - 1)) != 0;
  bool likely = part->note_at_a_time && !is_doubled(take->notes) &&
                (several || (guitar_synthesiser && part->channels != 1));
  Layout layout = {0, 1};
  if (part->track.instrument.string_count == 0 &&
      !(likely && find_tuning(take->notes, channels, options->instrument, instrument, &layout)))
    return false;

  RsInstrument long_neck = *instrument;
  long_neck.frets = RS_MAX_FRETS;
  for (guint i = 0; i < take->notes->len; i++) {
    RsNote *note = rs_take_note(take, i);
    int string = string_of(layout, g_array_index(channels, int, i));
    int fret = rs_instrument_fret_for(&long_neck, string, note->pitch);
    if (fret >= 0 && instrument->capo + fret <= MAX(instrument->frets, LONGEST_USUAL_NECK)) {
      note->string = string;
      instrument->frets = MAX(instrument->frets, instrument->capo + fret);
    }
  }
  return true;
}
