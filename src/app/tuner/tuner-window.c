/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/tuner/tuner-window.h"

#include "app/model/settings.h"
#include "app/tuner/tuner-face.h"
#include "app/tuner/tuner-listener.h"
#include "config.h"
#include "synth/synth.h"

#include <glib/gi18n.h>
#include <math.h>

/* A reading outlasts the gap of a new pluck, so that the face does not blink. */
#define LINGER_MILLISECONDS 800
#define TONE_SECONDS 4.0
#define TONE_VELOCITY 110
/* A note further than this from every open string is named without one. */
#define STRING_REACH_SEMITONES 2.5

struct _RsTunerWindow {
  AdwWindow parent_instance;

  AdwWindowTitle *heading;
  GtkWidget *display;
  GtkLabel *string_label;
  GtkLabel *cents_label;
  GtkLabel *hertz_label;
  GtkLabel *advice;
  GtkGrid *strings;
  GtkLabel *reference_label;
  GtkSpinButton *reference;

  RsEngine *engine;
  RsMixer *mixer;
  RsTunerListener *listener; /* while on the screen */
  RsTunerFace face;
  int locked_string; /* 0 for none */
  char *problem;
  guint tone;
  guint linger;
  guint strobe;
  gint64 strobe_time;
};

G_DEFINE_FINAL_TYPE(RsTunerWindow, rs_tuner_window, ADW_TYPE_WINDOW)

/* The string that the reading is of, or 0. */
static int heard_string(const RsTunerWindow *self) {
  const RsTunerFace *face = &self->face;
  if (self->locked_string || !face->ringing || face->reading.strummed)
    return self->locked_string;
  int nearest = 0;
  double reach = STRING_REACH_SEMITONES;
  for (int i = 0; i < face->options.string_count; i++) {
    double distance =
        fabs(face->reading.pitch + face->reading.cents / 100 - face->options.open_pitches[i]);
    if (distance < reach) {
      reach = distance;
      nearest = i + 1;
    }
  }
  return nearest;
}

static char *advise_on_strum(const RsTunerFace *face) {
  g_autoptr(GString) out = g_string_new(NULL);
  bool all_heard = true;
  for (int i = face->options.string_count - 1; i >= 0; i--) {
    double cents = face->reading.string_cents[i];
    all_heard = all_heard && face->reading.string_heard[i];
    g_autofree char *name = rs_tuner_face_name(face, face->options.open_pitches[i]);
    if (fabs(cents) > RS_STRUM_IN_TUNE_CENTS) {
      g_string_append(out, out->len ? " " : "");
      g_string_append_printf(out, cents < 0 ? _("%s is flat.") : _("%s is sharp."), name);
    }
  }
  if (out->len)
    return g_strdup(out->str);
  return g_strdup(all_heard ? _("All strings are in tune.")
                            : _("Not every string was heard. Strum again."));
}

/* Warns before the wrong string, or the wrong note, is tuned to. NULL when all is well. */
static char *advise_on_note(const RsTunerWindow *self) {
  const RsTunerFace *face = &self->face;
  int string = heard_string(self);
  int pitch = face->reading.pitch + (int)lround(face->reading.cents / 100);
  int wanted = string ? face->options.open_pitches[string - 1] : pitch;
  if (abs(pitch - wanted) <= (self->locked_string ? (int)STRING_REACH_SEMITONES : 0))
    return NULL;
  g_autofree char *name = rs_tuner_face_name(face, pitch);
  g_autofree char *wanted_name = rs_tuner_face_name(face, wanted);
  return g_strdup_printf(_("This is %s. String %d should be %s."), name, string, wanted_name);
}

static char *advise(const RsTunerWindow *self) {
  const RsTunerFace *face = &self->face;
  if (self->problem)
    return g_strdup(self->problem);
  if (!face->ringing && self->locked_string)
    return g_strdup_printf(_("Play string %d."), self->locked_string);
  if (!face->ringing)
    return g_strdup(_("Play a string, or strum them all."));
  if (face->reading.strummed)
    return advise_on_strum(face);
  char *warning = advise_on_note(self);
  if (warning)
    return warning;
  g_autofree char *name = rs_tuner_face_name(face, face->reading.pitch);
  if (fabs(face->reading.cents) <= RS_IN_TUNE_CENTS)
    return g_strdup_printf(_("%s is in tune."), name);
  return g_strdup_printf(
      face->reading.cents < 0 ? _("%s is flat. Tune up.") : _("%s is sharp. Tune down."), name);
}

/* Takes the text. Screen readers hear only of real changes. */
static void show_text(GtkLabel *label, char *text) {
  if (g_strcmp0(gtk_label_get_text(label), text ? text : "") != 0)
    gtk_label_set_text(label, text ? text : "");
  g_free(text);
}

static gboolean turn_strobe(GtkWidget *display, GdkFrameClock *clock, void *user_data) {
  RsTunerWindow *self = user_data;
  gint64 now = gdk_frame_clock_get_frame_time(clock);
  if (self->strobe_time)
    rs_tuner_face_advance(&self->face, (double)(now - self->strobe_time) / G_USEC_PER_SEC);
  self->strobe_time = now;
  gtk_widget_queue_draw(display);
  return G_SOURCE_CONTINUE;
}

static void run_strobe(RsTunerWindow *self, bool running) {
  if (running && !self->strobe) {
    self->strobe_time = 0;
    self->strobe = gtk_widget_add_tick_callback(self->display, turn_strobe, self, NULL);
  } else if (!running && self->strobe) {
    gtk_widget_remove_tick_callback(self->display, self->strobe);
    self->strobe = 0;
  }
}

static void refresh(RsTunerWindow *self) {
  const RsTunerFace *face = &self->face;
  bool single = face->ringing && !face->reading.strummed;
  int string = heard_string(self);
  g_autofree char *open_name =
      string ? rs_tuner_face_name(face, face->options.open_pitches[string - 1]) : NULL;
  g_autofree char *cents = rs_tuner_format_cents(face->reading.cents, 1);
  /* Translators: a string's number, and the note that it is tuned to. */
  show_text(self->string_label,
            string ? g_strdup_printf(_("String %d (%s)"), string, open_name) : NULL);
  /* Translators: hundredths of a semitone, such as +3.2. */
  show_text(self->cents_label, single ? g_strdup_printf(_("%s cents"), cents) : NULL);
  show_text(self->hertz_label, single ? g_strdup_printf(_("%.2f Hz"), face->reading.hertz) : NULL);
  show_text(self->advice, advise(self));
  run_strobe(self, single);
  gtk_widget_queue_draw(self->display);
}

static void forget_reading(RsTunerWindow *self) {
  g_clear_handle_id(&self->linger, g_source_remove);
  self->face.ringing = false;
  refresh(self);
}

static gboolean end_lingering(void *user_data) {
  RsTunerWindow *self = user_data;
  self->linger = 0;
  forget_reading(self);
  return G_SOURCE_REMOVE;
}

/* Each reading is shown for a while, so the face also clears when the input simply stops. */
static void show_reading(const RsTunerReading *reading, void *user_data) {
  RsTunerWindow *self = user_data;
  g_clear_handle_id(&self->linger, g_source_remove);
  self->linger = g_timeout_add(LINGER_MILLISECONDS, end_lingering, self);
  self->face.reading = *reading;
  self->face.ringing = true;
  refresh(self);
}

static void apply_options(RsTunerWindow *self) {
  RsTunerOptions *options = &self->face.options;
  options->reference_hz = g_settings_get_double(rs_settings_get(), "reference-hz");
  options->locked_pitch = self->locked_string ? options->open_pitches[self->locked_string - 1] : 0;
  if (self->listener)
    rs_tuner_listener_set_options(self->listener, options);
  forget_reading(self);
}

static void lock_string(GSimpleAction *action, GVariant *state, void *user_data) {
  RsTunerWindow *self = user_data;
  int string = g_variant_get_int32(state);
  if (string < 0 || string > self->face.options.string_count || string == self->locked_string)
    string = 0;
  self->locked_string = string;
  g_simple_action_set_state(action, g_variant_new_int32(string));
  apply_options(self);
}

static void play_string(GSimpleAction *action, GVariant *parameter, void *user_data) {
  RsTunerWindow *self = user_data;
  int string = g_variant_get_int32(parameter);
  g_return_if_fail(string >= 1 && string <= self->face.options.string_count);
  RsNote note = rs_note_make(0, TONE_SECONDS, self->face.options.open_pitches[string - 1]);
  note.velocity = TONE_VELOCITY;
  g_autoptr(RsSynth) synth = rs_synth_new(&note, 1, RS_MIXER_RATE, self->face.options.reference_hz);
  size_t count = (size_t)rs_synth_get_length(synth);
  g_autofree float *samples = g_new(float, count);
  rs_synth_render(synth, samples, count);
  rs_mixer_remove(self->mixer, self->tone);
  self->tone = rs_mixer_play(self->mixer, samples, count);
}

/* Takes the description. */
static void attach_button(RsTunerWindow *self, GtkWidget *button, int string, int row,
                          const char *action, char *description) {
  gtk_actionable_set_action_target(GTK_ACTIONABLE(button), "i", string);
  gtk_actionable_set_action_name(GTK_ACTIONABLE(button), action);
  gtk_widget_set_tooltip_text(button, description);
  gtk_accessible_update_property(GTK_ACCESSIBLE(button), GTK_ACCESSIBLE_PROPERTY_LABEL, description,
                                 -1);
  gtk_grid_attach(self->strings, button, self->face.options.string_count - string, row, 1, 1);
  g_free(description);
}

static void add_string_buttons(RsTunerWindow *self, int string) {
  g_autofree char *name =
      rs_tuner_face_name(&self->face, self->face.options.open_pitches[string - 1]);
  GtkWidget *lock = gtk_toggle_button_new();
  gtk_button_set_child(GTK_BUTTON(lock), g_object_new(GTK_TYPE_LABEL, "label", name, "ellipsize",
                                                      PANGO_ELLIPSIZE_END, NULL));
  attach_button(self, lock, string, 0, "tuner.lock",
                g_strdup_printf(_("Lock to string %d (%s)"), string, name));
  GtkWidget *play = gtk_button_new_from_icon_name("audio-volume-high-symbolic");
  gtk_widget_add_css_class(play, "flat");
  attach_button(self, play, string, 1, "tuner.play",
                g_strdup_printf(_("Hear string %d (%s)"), string, name));
}

static char *describe_tuning(const RsInstrument *instrument) {
  const RsTuningPreset *preset = rs_instrument_find_preset(instrument);
  const char *tuning = preset ? _(preset->label) : _("Custom tuning");
  /* Translators: the name of a tuning, and a fret. */
  return instrument->capo ? g_strdup_printf(_("%s, capo %d"), tuning, instrument->capo)
                          : g_strdup(tuning);
}

static void load_instrument(RsTunerWindow *self) {
  RsInstrument instrument = rs_settings_get_instrument();
  RsTunerFace *face = &self->face;
  face->note_names = rs_settings_get_note_names();
  face->options.string_count = instrument.string_count;
  for (int i = 0; i < instrument.string_count; i++)
    face->options.open_pitches[i] = rs_instrument_pitch_at(&instrument, i + 1, 0);
  /* Guitarists say E♭ and A♭ of a guitar that is tuned down. */
  int top = rs_pitch_class(face->options.open_pitches[0]);
  face->prefer_flats = top == 3 || top == 10;

  for (GtkWidget *child; (child = gtk_widget_get_first_child(GTK_WIDGET(self->strings)));)
    gtk_grid_remove(self->strings, child);
  for (int string = instrument.string_count; string >= 1; string--)
    add_string_buttons(self, string);
  g_autofree char *tuning = describe_tuning(&instrument);
  adw_window_title_set_subtitle(self->heading, tuning);
  g_autofree char *a4 = rs_tuner_face_name(face, RS_TUNER_A4);
  /* Translators: the note A4, beside the field for its frequency. */
  show_text(self->reference_label, g_strdup_printf(_("%s in hertz"), a4));
  gtk_widget_activate_action(GTK_WIDGET(self), "tuner.lock", "i", 0);
}

static void draw_face(GtkDrawingArea *area, cairo_t *cr, int width, int height, void *user_data) {
  g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(GTK_WIDGET(area), NULL);
  rs_tuner_face_draw(user_data, cr, layout, width, height);
}

static void rs_tuner_window_map(GtkWidget *widget) {
  RsTunerWindow *self = RS_TUNER_WINDOW(widget);
  GTK_WIDGET_CLASS(rs_tuner_window_parent_class)->map(widget);
  self->listener = rs_tuner_listener_new(self->engine, &self->face.options, show_reading, self);
}

static void rs_tuner_window_unmap(GtkWidget *widget) {
  RsTunerWindow *self = RS_TUNER_WINDOW(widget);
  g_clear_pointer(&self->listener, rs_tuner_listener_free);
  rs_mixer_remove(self->mixer, self->tone);
  forget_reading(self);
  GTK_WIDGET_CLASS(rs_tuner_window_parent_class)->unmap(widget);
}

static void rs_tuner_window_dispose(GObject *object) {
  RsTunerWindow *self = RS_TUNER_WINDOW(object);
  gtk_widget_hide(GTK_WIDGET(self));
  g_signal_handlers_disconnect_by_data(rs_settings_get(), self);
  g_clear_pointer(&self->problem, g_free);
  G_OBJECT_CLASS(rs_tuner_window_parent_class)->dispose(object);
}

static void rs_tuner_window_class_init(RsTunerWindowClass *klass) {
  G_OBJECT_CLASS(klass)->dispose = rs_tuner_window_dispose;
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  widget_class->map = rs_tuner_window_map;
  widget_class->unmap = rs_tuner_window_unmap;

  gtk_widget_class_set_template_from_resource(widget_class, RS_RESOURCE_PATH "/ui/tuner-window.ui");
  gtk_widget_class_bind_template_child(widget_class, RsTunerWindow, heading);
  gtk_widget_class_bind_template_child(widget_class, RsTunerWindow, display);
  gtk_widget_class_bind_template_child(widget_class, RsTunerWindow, string_label);
  gtk_widget_class_bind_template_child(widget_class, RsTunerWindow, cents_label);
  gtk_widget_class_bind_template_child(widget_class, RsTunerWindow, hertz_label);
  gtk_widget_class_bind_template_child(widget_class, RsTunerWindow, advice);
  gtk_widget_class_bind_template_child(widget_class, RsTunerWindow, strings);
  gtk_widget_class_bind_template_child(widget_class, RsTunerWindow, reference_label);
  gtk_widget_class_bind_template_child(widget_class, RsTunerWindow, reference);

  gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
  gtk_widget_class_add_binding_action(widget_class, GDK_KEY_w, GDK_CONTROL_MASK, "window.close",
                                      NULL);
}

static void rs_tuner_window_init(RsTunerWindow *self) {
  static const GActionEntry entries[] = {
      {"lock", NULL, "i", "0", lock_string},
      {"play", play_string, "i"},
  };
  gtk_widget_init_template(GTK_WIDGET(self));
  g_autoptr(GSimpleActionGroup) actions = g_simple_action_group_new();
  g_action_map_add_action_entries(G_ACTION_MAP(actions), entries, G_N_ELEMENTS(entries), self);
  gtk_widget_insert_action_group(GTK_WIDGET(self), "tuner", G_ACTION_GROUP(actions));
  gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(self->display), draw_face, &self->face, NULL);

  GSettings *settings = rs_settings_get();
  g_settings_bind(settings, "reference-hz", self->reference, "value", G_SETTINGS_BIND_DEFAULT);
  g_signal_connect_swapped(settings, "changed::reference-hz", G_CALLBACK(apply_options), self);
  g_signal_connect_swapped(settings, "changed::tuning", G_CALLBACK(load_instrument), self);
  g_signal_connect_swapped(settings, "changed::capo", G_CALLBACK(load_instrument), self);
  g_signal_connect_swapped(settings, "changed::solfege", G_CALLBACK(load_instrument), self);
  load_instrument(self);
}

RsTunerWindow *rs_tuner_window_new(RsEngine *engine, RsMixer *mixer) {
  g_return_val_if_fail(engine && mixer, NULL);
  RsTunerWindow *self = g_object_new(RS_TYPE_TUNER_WINDOW, NULL);
  self->engine = engine;
  self->mixer = mixer;
  return self;
}

void rs_tuner_window_set_problem(RsTunerWindow *self, const char *message) {
  g_return_if_fail(RS_IS_TUNER_WINDOW(self));
  char *copy = g_strdup(message);
  g_free(self->problem);
  self->problem = copy;
  refresh(self);
}
