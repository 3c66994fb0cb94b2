/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Sums up what is drawn in each bar, so that a view can tell which bars have changed. */
#include "notation/score/hash.h"
#include "notation/score/score-private.h"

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
                                note->techniques, note->legato_out, note->bend_cents / 50));
  hash = rs_hash_mix(hash, (guint64)note->id << 32 | (guint32)(note->confidence * 1000));
  return hash_far_end(hash_far_end(hash, self, note->previous), self, note->next);
}

static guint64 hash_event(guint64 hash, const RsScore *self, const RsScoreEvent *event) {
  hash = rs_hash_mix(hash, pack(event->value, event->dots, event->tuplet, event->beam,
                                event->whole_bar, event->note_count, event->let_ring, 0));
  if (event->folded_bars)
    hash = rs_hash_mix(hash, event->folded_bars);
  if (event->chord != RS_SCORE_NONE) {
    const RsScoreChord *name = &self->chords[event->chord];
    hash = rs_hash_mix(
        hash, pack(name->chord.quality, name->chord.root, name->chord.bass, 1, 0, 0, 0, 0) ^
                  (guint32)name->diagram);
  }
  for (int i = 0; i < event->note_count; i++)
    hash = hash_note(hash, self, &self->notes[event->first_note + i]);
  return hash;
}

void rs_score_hash_bars(RsScore *self) {
  guint64 setting = rs_hash_mix(0, pack(self->key.tonic, self->key.minor, self->meter.numerator,
                                        self->meter.denominator, self->instrument.string_count,
                                        rs_instrument_is_bass(&self->instrument), 0, 0));
  for (RsScoreBar *bar = self->bars; bar < self->bars + self->bar_count; bar++) {
    bar->hash = rs_hash_mix(setting, bar->tempo_mark ? bar->tempo_mark * 4 + self->swing : 0);
    for (int i = 0; i < bar->event_count; i++)
      bar->hash = hash_event(bar->hash, self, &self->events[bar->first_event + i]);
  }
}
