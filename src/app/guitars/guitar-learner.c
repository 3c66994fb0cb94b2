/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/guitars/guitar-learner.h"

#include "app/model/guitar-rack.h"
#include "app/model/settings.h"

#include <glib/gi18n.h>

/* A correction is believed once it has stood this long: a note is often moved a string at a time.
 */
#define SETTLED_SECONDS 20

/* The strings are others when at least so many notes, and one in so many, contradict them. */
#define LEAST_MISMATCHES 6
#define MISMATCH_RATIO 3

struct _RsGuitarLearner {
  GObject parent_instance;
  RsDocument *document;
  bool transcribed; /* the take was, when it was last looked at */
  char *doubted;    /* the name of the guitar that was last said to sound different */

  GHashTable *taught;  /* the ids of the take's notes that have taught all they can */
  GArray *corrections; /* RsNote: the others that the user has placed */
  RsInstrument corrected_instrument;
  guint settling;

  GArray *open_notes; /* RsNote: heard while tuning up; NULL at other times */
};

G_DEFINE_FINAL_TYPE(RsGuitarLearner, rs_guitar_learner, G_TYPE_OBJECT)

/* Returns whether the notes are not the chosen guitar's. */
static bool doubt(RsGuitarLearner *self, RsStringLearning learning) {
  const RsGuitar *guitar = rs_guitar_rack_get_chosen(rs_guitar_rack_get());
  if (!guitar || learning.mismatched < LEAST_MISMATCHES ||
      learning.mismatched * MISMATCH_RATIO < learning.mismatched + learning.learned)
    return false;
  if (g_strcmp0(self->doubted, guitar->name) != 0) {
    g_free(self->doubted);
    self->doubted = g_strdup(guitar->name);
    g_autofree char *text = g_strdup_printf(
        _("This does not sound like “%s”. After new strings, give it the lesson again."),
        guitar->name);
    rs_document_notice(self->document, text);
  }
  return true;
}

static void learn(RsGuitarLearner *self, const RsInstrument *instrument, const GArray *notes) {
  RsGuitarRack *rack = rs_guitar_rack_get();
  RsStringSet strings = rs_guitar_rack_get_strings(rack);
  RsStringLearning learning =
      rs_string_set_learn(&strings, instrument, (const RsNote *)notes->data, notes->len);
  if (!doubt(self, learning) && learning.learned > 0)
    rs_guitar_rack_set_strings(rack, &strings);
}

static void learn_corrections(RsGuitarLearner *self) {
  g_clear_handle_id(&self->settling, g_source_remove);
  if (self->corrections->len == 0)
    return;
  for (guint i = 0; i < self->corrections->len; i++)
    g_hash_table_add(self->taught,
                     GUINT_TO_POINTER(g_array_index(self->corrections, RsNote, i).id));
  learn(self, &self->corrected_instrument, self->corrections);
  g_array_set_size(self->corrections, 0);
}

static gboolean on_settled(void *data) {
  RsGuitarLearner *self = data;
  self->settling = 0;
  learn_corrections(self);
  return G_SOURCE_REMOVE;
}

/* A note whose pitch was changed was measured at the wrong one. */
static bool is_placed(const RsNote *note) {
  return note->edited & RS_EDITED_STRING && !(note->edited & RS_EDITED_PITCH) &&
         !(note->techniques & RS_TECHNIQUE_HARMONIC) && note->timbre.inharmonicity > 0;
}

static void gather_corrections(RsGuitarLearner *self, const RsTake *take) {
  g_array_set_size(self->corrections, 0);
  self->corrected_instrument = take->instrument;
  for (guint i = 0; i < take->notes->len; i++) {
    const RsNote *note = rs_take_note(take, i);
    if (is_placed(note) && !g_hash_table_contains(self->taught, GUINT_TO_POINTER(note->id)))
      g_array_append_vals(self->corrections, note, 1);
  }
  g_clear_handle_id(&self->settling, g_source_remove);
  if (self->corrections->len > 0)
    self->settling = g_timeout_add_seconds(SETTLED_SECONDS, on_settled, self);
}

static void begin_take(RsGuitarLearner *self, const RsTake *take) {
  learn_corrections(self);
  g_hash_table_remove_all(self->taught);
  for (guint i = 0; i < take->notes->len; i++)
    if (is_placed(rs_take_note(take, i)))
      g_hash_table_add(self->taught, GUINT_TO_POINTER(rs_take_note(take, i)->id));
  self->transcribed = take->transcribed;
}

static void check_take(RsGuitarLearner *self, const RsTake *take) {
  RsStringSet strings = rs_guitar_rack_get_strings(rs_guitar_rack_get());
  if (take->notes->len > 0)
    doubt(self, rs_string_set_learn(&strings, &take->instrument, rs_take_note(take, 0),
                                    take->notes->len));
}

static void on_changed(RsGuitarLearner *self, guint change) {
  const RsTake *take = rs_document_get_take(self->document);
  if (change & RS_CHANGE_LIVE)
    return;
  if (change & RS_CHANGE_OPENED)
    begin_take(self, take);
  else if (change & RS_CHANGE_NOTES)
    gather_corrections(self, take);
  bool just_transcribed = take->transcribed && !self->transcribed;
  self->transcribed = take->transcribed;
  if (just_transcribed)
    check_take(self, take);
}

static void on_message(RsGuitarLearner *self, const RsMessage *message) {
  if (!self->open_notes || message->kind != RS_MESSAGE_EVENT || message->in_take ||
      message->event.kind == RS_EVENT_CHORD || message->event.note.timbre.inharmonicity <= 0)
    return;
  RsNote note = message->event.note;
  for (guint i = 0; i < self->open_notes->len; i++)
    if (g_array_index(self->open_notes, RsNote, i).id == note.id)
      return;
  RsInstrument instrument = rs_settings_get_instrument();
  note.fret = 0;
  for (note.string = 1; note.string <= instrument.string_count; note.string++)
    if (rs_instrument_pitch_at(&instrument, note.string, 0) == note.pitch)
      g_array_append_val(self->open_notes, note);
}

static void learn_open_notes(RsGuitarLearner *self, const GArray *notes) {
  RsGuitarRack *rack = rs_guitar_rack_get();
  RsInstrument instrument = rs_settings_get_instrument();
  unsigned strings = 0;
  for (guint i = 0; i < notes->len; i++)
    strings |= 1U << g_array_index(notes, RsNote, i).string;
  if (rs_guitar_rack_list(rack)->len == 0 && __builtin_popcount(strings) == instrument.string_count)
    rs_guitar_rack_add(rack, NULL);
  learn(self, &instrument, notes);
}

void rs_guitar_learner_set_tuning_up(RsGuitarLearner *self, bool tuning_up) {
  g_return_if_fail(RS_IS_GUITAR_LEARNER(self));
  g_autoptr(GArray) notes = g_steal_pointer(&self->open_notes);
  if (notes)
    learn_open_notes(self, notes);
  if (tuning_up)
    self->open_notes = g_array_new(FALSE, FALSE, sizeof(RsNote));
}

static void rs_guitar_learner_dispose(GObject *object) {
  RsGuitarLearner *self = RS_GUITAR_LEARNER(object);
  if (self->document) {
    rs_guitar_learner_set_tuning_up(self, false);
    learn_corrections(self);
  }
  g_clear_object(&self->document);
  G_OBJECT_CLASS(rs_guitar_learner_parent_class)->dispose(object);
}

static void rs_guitar_learner_finalize(GObject *object) {
  RsGuitarLearner *self = RS_GUITAR_LEARNER(object);
  g_hash_table_unref(self->taught);
  g_array_unref(self->corrections);
  g_free(self->doubted);
  G_OBJECT_CLASS(rs_guitar_learner_parent_class)->finalize(object);
}

static void rs_guitar_learner_class_init(RsGuitarLearnerClass *klass) {
  G_OBJECT_CLASS(klass)->dispose = rs_guitar_learner_dispose;
  G_OBJECT_CLASS(klass)->finalize = rs_guitar_learner_finalize;
}

static void rs_guitar_learner_init(RsGuitarLearner *self) {
  self->taught = g_hash_table_new(NULL, NULL);
  self->corrections = g_array_new(FALSE, FALSE, sizeof(RsNote));
}

RsGuitarLearner *rs_guitar_learner_new(RsDocument *document, RsStudio *studio) {
  RsGuitarLearner *self = g_object_new(RS_TYPE_GUITAR_LEARNER, NULL);
  self->document = g_object_ref(document);
  begin_take(self, rs_document_get_take(document));
  g_signal_connect_object(document, "changed", G_CALLBACK(on_changed), self, G_CONNECT_SWAPPED);
  g_signal_connect_object(studio, "message", G_CALLBACK(on_message), self, G_CONNECT_SWAPPED);
  g_signal_connect_object(rs_guitar_rack_get(), "problem", G_CALLBACK(rs_document_notice), document,
                          G_CONNECT_SWAPPED);
  return self;
}
