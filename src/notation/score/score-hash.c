/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Sums up what is drawn in each bar, so that a view can tell which bars have changed. */
#include "notation/score/hash.h"
#include "notation/score/score-private.h"

G_STATIC_ASSERT(RS_TECHNIQUE_COUNT <= 16);

/* Packs eight small numbers, so that a note takes few rounds of mixing. */
static guint64 pack(guint8 a, guint8 b, guint8 c, guint8 d, guint8 e, guint8 f, guint8 g,
                    guint8 h) {
  return (guint64)(a | b << 8 | c << 16 | (guint32)d << 24) << 32 |
         (e | f << 8 | g << 16 | (guint32)h << 24);
}

static guint64 hash_far_end(guint64 hash, const RsScore *self, int index) {
  if (index == RS_SCORE_NONE)
    return hash;
  const RsScoreNote *note = &self->notes[index];
  return rs_hash_mix(hash, pack(note->pitch, note->fret, note->spelling.step, 0, 0, 0, 0, 1) ^
                               (guint64)self->events[note->event].tick << 8);
}

static guint64 hash_note(guint64 hash, const RsScore *self, const RsScoreNote *note) {
  int flags = note->show_accidental | note->let_ring << 1 | note->tied_from << 2 |
              note->tied_to << 3 | note->prebent << 4;
  hash = rs_hash_mix(hash, pack(note->pitch, note->string, note->fret, note->spelling.alter, flags,
                                note->techniques >> 8, note->legato_out, note->bend_cents / 50));
  hash = rs_hash_mix(hash, (guint64)note->id << 32 | (note->techniques & 0xff) << 16 |
                               (guint32)(note->confidence * 1000));
  return hash_far_end(hash_far_end(hash, self, note->previous), self, note->next);
}

static guint64 hash_event(guint64 hash, const RsScore *self, const RsScoreEvent *event) {
  hash = rs_hash_mix(hash, pack(event->value, event->dots, event->tuplet, event->beam,
                                event->whole_bar, event->note_count, event->let_ring, 0));
  if (event->folded_bars || event->played_ms)
    hash = rs_hash_mix(hash, (guint64)event->folded_bars << 32 | (guint32)event->played_ms);
  if (event->pass)
    hash = rs_hash_mix(hash, (guint64)event->pass << 32 | 2);
  if (event->chord != RS_SCORE_NONE) {
    const RsScoreChord *name = &self->chords[event->chord];
    hash = rs_hash_mix(
        hash, pack(name->chord.quality, name->chord.root, name->chord.bass, 1, 0, 0, 0, 0));
  }
  for (int i = 0; i < event->note_count; i++)
    hash = hash_note(hash, self, &self->notes[event->first_note + i]);
  return hash;
}

static guint64 hash_setting(const RsScore *self, int index) {
  const RsScoreBar *bar = &self->bars[index];
  const RsScoreSection *section = rs_bar_section(self, index);
  bool opening = rs_bar_opens_section(self, index);
  int flags = section->key.minor | section->freely << 1 | bar->new_meter << 2 | opening << 3 |
              (opening && section->starred) << 4 | rs_instrument_is_bass(&self->instrument) << 5;
  guint64 hash =
      rs_hash_mix(0, pack(section->key.tonic, flags, bar->meter.numerator, bar->meter.denominator,
                          self->instrument.string_count, opening ? section->swing : 0, 0, 0));
  if (bar->tempo_mark)
    hash = rs_hash_mix(hash, (guint64)bar->tempo_mark << 32 | rs_ticks_per_beat(section->meter));
  return opening && section->name ? rs_hash_mix(hash, g_str_hash(section->name)) : hash;
}

void rs_score_hash_bars(RsScore *self) {
  for (int index = 0; index < self->bar_count; index++) {
    RsScoreBar *bar = &self->bars[index];
    bar->hash = hash_setting(self, index);
    for (int i = 0; i < bar->event_count; i++)
      bar->hash = hash_event(bar->hash, self, &self->events[bar->first_event + i]);
  }
}
