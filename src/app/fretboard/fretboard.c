/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/fretboard/fretboard.h"

#include "app/fretboard/fretboard-click.h"
#include "app/fretboard/fretboard-picture.h"
#include "app/widgets/paint.h"
#include "app/widgets/properties.h"

#include <glib/gi18n.h>
#include <math.h>

#define MIN_WIDTH 300
#define NATURAL_WIDTH 420
#define MIN_STRING_GAP 14
#define STRING_GAP 22
/* Long enough for the eye to follow a fast run, too short to be taken for a ringing note. */
#define AFTERGLOW_MS 130
#define AFTERGLOW 0.45
#define MOVES_MS 3000
#define CENTS_STEP 10 /* a smaller bend moves the string by less than a pixel */
/* How many notes back one may still be ringing: a bass note under a long run. */
#define RINGING_NOTES 96

struct _RsFretboard {
  GtkWidget parent_instance;
  RsFretboardScene scene;
  bool left_handed;
  guint32 lit[RS_MAX_STRINGS]; /* the id of the note that sounds on each string, or 0 */
  GHashTable *ringing;         /* ids of live notes */
  guint afterglow_timer;
  GArray *notes_before; /* the take's RsNotes as they were before the edit in hand, or NULL */
  guint moves_timer;
  RsFretboardPicture picture;
};

enum { PROP_DOCUMENT = 1, PROP_LEFT_HANDED, PROP_SOLFEGE, PROP_SHOW_SCALE, PROP_SHOW_CHORD_TONES };

G_DEFINE_FINAL_TYPE(RsFretboard, rs_fretboard, GTK_TYPE_WIDGET)

static RsInstrument get_instrument(RsFretboard *self) {
  return self->scene.document ? rs_document_get_take(self->scene.document)->instrument
                              : rs_instrument_standard();
}

static void forget_layers(RsFretboard *self) {
  rs_fretboard_picture_clear(&self->picture);
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void forget_marks(RsFretboard *self) {
  rs_paint_forget(&self->picture.marks);
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void end_afterglow(void *data) {
  RsFretboard *self = data;
  self->afterglow_timer = 0;
  for (int i = 0; i < RS_MAX_STRINGS; i++)
    if (self->lit[i] == 0)
      self->scene.lights[i].glow = 0;
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void put_out(RsFretboard *self, int string) {
  if (self->lit[string - 1] == 0)
    return;
  self->lit[string - 1] = 0;
  self->scene.lights[string - 1].glow = AFTERGLOW;
  gtk_widget_queue_draw(GTK_WIDGET(self));
  if (!self->afterglow_timer)
    self->afterglow_timer = g_timeout_add_once(AFTERGLOW_MS, end_afterglow, self);
}

static void put_all_out(RsFretboard *self) {
  g_hash_table_remove_all(self->ringing);
  for (int string = 1; string <= RS_MAX_STRINGS; string++)
    put_out(self, string);
}

static void set_light(RsFretboard *self, int string, int fret, double cents) {
  RsStringLight *light = &self->scene.lights[string - 1];
  cents = round(cents / CENTS_STEP) * CENTS_STEP;
  if (light->glow == 1 && light->fret == fret && light->cents == cents)
    return;
  *light = (RsStringLight){fret, cents, 1};
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void light(RsFretboard *self, const RsNote *note, double cents) {
  self->lit[note->string - 1] = note->id;
  set_light(self, note->string, note->fret, cents);
}

void rs_fretboard_show_event(RsFretboard *self, const RsEvent *event) {
  if (event->kind == RS_EVENT_CHORD)
    return;
  int lit_on = 0;
  for (int string = 1; string <= RS_MAX_STRINGS; string++)
    if (self->lit[string - 1] == event->note.id)
      lit_on = string;
  if (event->kind == RS_EVENT_NOTE_BENT) {
    if (lit_on)
      set_light(self, lit_on, self->scene.lights[lit_on - 1].fret, fmax(event->cents, 0));
    return;
  }
  if (lit_on && (event->kind == RS_EVENT_NOTE_ENDED || event->note.string != lit_on))
    put_out(self, lit_on);
  /* A change may come for a note that has ended, or that a neighbour has pushed off its string. */
  void *id = GUINT_TO_POINTER(event->note.id);
  if (event->kind == RS_EVENT_NOTE_BEGAN)
    g_hash_table_add(self->ringing, id);
  else if (event->kind == RS_EVENT_NOTE_ENDED)
    g_hash_table_remove(self->ringing, id);
  if (g_hash_table_contains(self->ringing, id) && event->note.string > 0 &&
      event->note.string != lit_on)
    light(self, &event->note, 0);
}

static void follow_playback(RsFretboard *self) {
  RsDocument *document = self->scene.document;
  if (!rs_document_is_playing(document))
    return;
  const RsTake *take = rs_document_get_take(document);
  double now = rs_document_get_cursor(document);
  const RsNote *latest[RS_MAX_STRINGS + 1] = {0};
  guint next = rs_take_first_note_from(take, now);
  for (guint i = next - MIN(next, RINGING_NOTES); i < next; i++)
    latest[rs_take_note(take, i)->string] = rs_take_note(take, i);
  for (int string = 1; string <= RS_MAX_STRINGS; string++) {
    const RsNote *note = latest[string];
    if (note && rs_document_is_sounding(document, note))
      light(self, note,
            rs_note_bend_at(note, (now - note->onset_seconds) /
                                      (note->offset_seconds - note->onset_seconds)));
    else
      put_out(self, string);
  }
}

static void follow_key(RsFretboard *self) {
  RsDocument *document = self->scene.document;
  RsKey key =
      rs_take_idea_at(rs_document_get_take(document), rs_document_get_cursor(document))->key;
  if (key.tonic == self->scene.key.tonic && key.minor == self->scene.key.minor)
    return;
  self->scene.key = key;
  forget_layers(self);
}

static void follow_chords(RsFretboard *self) {
  if (!rs_fretboard_follow_chords(&self->scene))
    return;
  rs_paint_forget(&self->picture.names);
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void on_transport_changed(RsFretboard *self) {
  put_all_out(self);
  follow_chords(self);
}

static void on_cursor_changed(RsFretboard *self) {
  follow_chords(self);
  follow_key(self);
  follow_playback(self);
}

static void end_moves(void *data) {
  RsFretboard *self = data;
  self->moves_timer = 0;
  self->scene.moves.count = 0;
  forget_marks(self);
}

/* Without a selection the change is not a correction, but analysis. */
static void show_moves(RsFretboard *self, guint change) {
  RsDocument *document = self->scene.document;
  g_autoptr(GArray) before = g_steal_pointer(&self->notes_before);
  g_clear_handle_id(&self->moves_timer, g_source_remove);
  self->scene.moves.count = 0;
  if (rs_document_is_recording(document))
    return;
  self->notes_before = g_array_copy(rs_document_get_take(document)->notes);
  if (before && !(change & RS_CHANGE_INSTRUMENT) &&
      rs_document_get_selection(document)->kind != RS_SELECTION_NONE)
    self->scene.moves = rs_moves_find(before, document);
  if (self->scene.moves.count > 0)
    self->moves_timer = g_timeout_add_once(MOVES_MS, end_moves, self);
  forget_marks(self);
}

static void on_changed(RsFretboard *self, guint change) {
  if (change & RS_CHANGE_INSTRUMENT) {
    put_all_out(self);
    memset(self->scene.lights, 0, sizeof self->scene.lights);
    self->scene.hover_string = 0;
    forget_layers(self);
    gtk_widget_queue_resize(GTK_WIDGET(self));
  }
  if (change & (RS_CHANGE_NOTES | RS_CHANGE_INSTRUMENT))
    show_moves(self, change);
  follow_key(self);
}

static RsNeck lay_out(RsFretboard *self) {
  RsInstrument instrument = get_instrument(self);
  return rs_neck_lay_out(&instrument, self->left_handed, gtk_widget_get_width(GTK_WIDGET(self)),
                         gtk_widget_get_height(GTK_WIDGET(self)));
}

static bool find_place(RsFretboard *self, double x, double y, int *string, int *fret) {
  RsNeck neck = lay_out(self);
  return self->scene.document && !rs_document_is_recording(self->scene.document) &&
         rs_neck_find(&neck, x, y, string, fret);
}

static void hover(RsFretboard *self, double x, double y) {
  int string = 0;
  int fret = 0;
  find_place(self, x, y, &string, &fret);
  if (string == self->scene.hover_string && fret == self->scene.hover_fret)
    return;
  self->scene.hover_string = string;
  self->scene.hover_fret = fret;
  forget_marks(self);
}

static void on_leave(RsFretboard *self) {
  hover(self, -1, -1);
}

static void on_pressed(RsFretboard *self, int presses, double x, double y, GtkGesture *gesture) {
  int string;
  int fret;
  if (!find_place(self, x, y, &string, &fret))
    return;
  GdkModifierType held =
      gtk_event_controller_get_current_event_state(GTK_EVENT_CONTROLLER(gesture));
  gtk_widget_grab_focus(GTK_WIDGET(self));
  rs_fretboard_click(self->scene.document, string, fret,
                     held & (GDK_CONTROL_MASK | GDK_SHIFT_MASK));
}

static gboolean query_tooltip(GtkWidget *widget, int x, int y, gboolean from_keyboard,
                              GtkTooltip *tooltip) {
  RsFretboard *self = RS_FRETBOARD(widget);
  int string;
  int fret;
  if (from_keyboard || !find_place(self, x, y, &string, &fret))
    return FALSE;
  g_autofree char *text =
      rs_fretboard_explain_click(self->scene.document, string, fret, self->scene.names);
  gtk_tooltip_set_text(tooltip, text);
  /* Clear of the neck, so that it hides none of the places to choose from. */
  gtk_tooltip_set_tip_area(tooltip, &(GdkRectangle){x - 1, 0, 3, gtk_widget_get_height(widget)});
  return TRUE;
}

static void snapshot(GtkWidget *widget, GtkSnapshot *snapshot) {
  RsFretboard *self = RS_FRETBOARD(widget);
  if (!self->scene.document)
    return;
  self->scene.neck = lay_out(self);
  rs_fretboard_picture_append(&self->picture, &self->scene, snapshot);
}

static void measure(GtkWidget *widget, GtkOrientation orientation, int for_size, int *minimum,
                    int *natural, int *minimum_baseline, int *natural_baseline) {
  int strings = get_instrument(RS_FRETBOARD(widget)).string_count;
  *minimum = MIN_WIDTH;
  *natural = NATURAL_WIDTH;
  if (orientation == GTK_ORIENTATION_VERTICAL) {
    *minimum = RS_NECK_HEADER + strings * MIN_STRING_GAP + RS_NECK_FOOTER;
    *natural = RS_NECK_HEADER + strings * STRING_GAP + RS_NECK_FOOTER;
  }
}

static void size_allocate(GtkWidget *widget, int width, int height, int baseline) {
  RsFretboard *self = RS_FRETBOARD(widget);
  RsNeck neck = lay_out(self);
  if (neck.width != self->scene.neck.width || neck.string_gap != self->scene.neck.string_gap)
    forget_layers(self);
}

static void css_changed(GtkWidget *widget, GtkCssStyleChange *change) {
  GTK_WIDGET_CLASS(rs_fretboard_parent_class)->css_changed(widget, change);
  forget_layers(RS_FRETBOARD(widget));
}

static void set_document(RsFretboard *self, RsDocument *document) {
  if (self->scene.document)
    g_signal_handlers_disconnect_by_data(self->scene.document, self);
  g_set_object(&self->scene.document, document);
  if (!document)
    return;
  g_signal_connect_swapped(document, "changed", G_CALLBACK(on_changed), self);
  g_signal_connect_swapped(document, "selection-changed", G_CALLBACK(forget_marks), self);
  g_signal_connect_swapped(document, "cursor-changed", G_CALLBACK(on_cursor_changed), self);
  g_signal_connect_swapped(document, "heard", G_CALLBACK(rs_fretboard_show_event), self);
  g_signal_connect_swapped(document, "notify::playing", G_CALLBACK(on_transport_changed), self);
  g_signal_connect_swapped(document, "notify::recording", G_CALLBACK(on_transport_changed), self);
  on_changed(self, RS_CHANGE_INSTRUMENT);
}

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec) {
  RsFretboard *self = RS_FRETBOARD(object);
  if (id == PROP_DOCUMENT)
    set_document(self, g_value_get_object(value));
  else if (id == PROP_LEFT_HANDED)
    self->left_handed = g_value_get_boolean(value);
  else if (id == PROP_SOLFEGE)
    self->scene.names = g_value_get_boolean(value) ? RS_NOTE_NAMES_SOLFEGE : RS_NOTE_NAMES_LETTERS;
  else if (id == PROP_SHOW_CHORD_TONES)
    self->scene.show_chord_tones = g_value_get_boolean(value);
  else
    self->scene.show_scale = g_value_get_boolean(value);
  forget_layers(self);
}

static void get_property(GObject *object, guint id, GValue *value, GParamSpec *spec) {
  RsFretboard *self = RS_FRETBOARD(object);
  if (id == PROP_DOCUMENT)
    g_value_set_object(value, self->scene.document);
  else if (id == PROP_LEFT_HANDED)
    g_value_set_boolean(value, self->left_handed);
  else if (id == PROP_SOLFEGE)
    g_value_set_boolean(value, self->scene.names == RS_NOTE_NAMES_SOLFEGE);
  else if (id == PROP_SHOW_CHORD_TONES)
    g_value_set_boolean(value, self->scene.show_chord_tones);
  else
    g_value_set_boolean(value, self->scene.show_scale);
}

static void dispose(GObject *object) {
  RsFretboard *self = RS_FRETBOARD(object);
  set_document(self, NULL);
  rs_fretboard_picture_clear(&self->picture);
  g_clear_handle_id(&self->afterglow_timer, g_source_remove);
  g_clear_handle_id(&self->moves_timer, g_source_remove);
  g_clear_pointer(&self->notes_before, g_array_unref);
  G_OBJECT_CLASS(rs_fretboard_parent_class)->dispose(object);
}

static void finalize(GObject *object) {
  g_hash_table_unref(RS_FRETBOARD(object)->ringing);
  G_OBJECT_CLASS(rs_fretboard_parent_class)->finalize(object);
}

static void rs_fretboard_class_init(RsFretboardClass *class) {
  GObjectClass *object_class = G_OBJECT_CLASS(class);
  object_class->set_property = set_property;
  object_class->get_property = get_property;
  object_class->dispose = dispose;
  object_class->finalize = finalize;
  rs_install_document_property(object_class, PROP_DOCUMENT);
  rs_install_flag_property(object_class, PROP_LEFT_HANDED, "left-handed");
  rs_install_flag_property(object_class, PROP_SOLFEGE, "solfege");
  rs_install_flag_property(object_class, PROP_SHOW_SCALE, "show-scale");
  rs_install_flag_property(object_class, PROP_SHOW_CHORD_TONES, "show-chord-tones");

  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
  widget_class->snapshot = snapshot;
  widget_class->measure = measure;
  widget_class->size_allocate = size_allocate;
  widget_class->css_changed = css_changed;
  widget_class->query_tooltip = query_tooltip;
  gtk_widget_class_set_css_name(widget_class, "fretboard");
  gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_IMG);
}

static void rs_fretboard_init(RsFretboard *self) {
  GtkWidget *widget = GTK_WIDGET(self);
  self->scene.widget = widget;
  self->ringing = g_hash_table_new(NULL, NULL);
  gtk_widget_set_focusable(widget, TRUE);
  gtk_widget_set_has_tooltip(widget, TRUE);
  gtk_accessible_update_property(GTK_ACCESSIBLE(self), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                 _("Fretboard"), -1);
  g_signal_connect(self, "notify::scale-factor", G_CALLBACK(forget_layers), NULL);

  GtkGesture *click = gtk_gesture_click_new();
  g_signal_connect_swapped(click, "pressed", G_CALLBACK(on_pressed), self);
  gtk_widget_add_controller(widget, GTK_EVENT_CONTROLLER(click));
  GtkEventController *motion = gtk_event_controller_motion_new();
  g_signal_connect_swapped(motion, "motion", G_CALLBACK(hover), self);
  g_signal_connect_swapped(motion, "leave", G_CALLBACK(on_leave), self);
  gtk_widget_add_controller(widget, motion);
}
