/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/transport/along-bar.h"

#include "app/harmony/chord-label.h"
#include "app/model/chord-outlook.h"
#include "app/model/document.h"
#include "app/model/settings.h"
#include "app/widgets/labels.h"
#include "app/widgets/properties.h"
#include "app/widgets/width-bin.h"
#include "config.h"
#include "music/backing.h"

#include <glib/gi18n.h>
#include <math.h>

/* Each step of the progress costs a frame, and finer ones cannot be seen. */
#define PROGRESS_STEPS 32
/* A long chord's progress covers only its end, as the change is not known much sooner. */
#define LONGEST_PROGRESS_SECONDS 16.0

struct _RsAlongBar {
  AdwBin parent_instance;
  GtkWidget *width_bin;
  GtkWidget *place_box;
  GtkLabel *pass_label;
  GtkLabel *bar_label;
  GtkWidget *chords_box;
  GtkWidget *now_label;
  GtkWidget *next_label;
  GtkProgressBar *progress;
  GtkWidget *volume_button;
  RsDocument *document;
};

enum { PROP_DOCUMENT = 1 };

G_DEFINE_FINAL_TYPE(RsAlongBar, rs_along_bar, ADW_TYPE_BIN)

/* "Bar 3 of 8" in the pass, for a take that has bars. (transfer full) */
static char *describe_bar(const RsTake *take, double seconds) {
  const RsBeatGrid *grid = &rs_take_last_idea(take)->grid;
  if (grid->freely)
    return g_strdup("");
  double pass = take->backing->pass_seconds;
  double start = seconds - fmod(rs_backing_locate(take->backing, seconds), pass);
  int first = rs_beat_grid_bar_at(grid, rs_beat_grid_position_at(grid, start) + 0.5).index;
  int last = rs_beat_grid_bar_at(grid, rs_beat_grid_position_at(grid, start + pass) - 0.5).index;
  int now = rs_beat_grid_bar_at(grid, rs_beat_grid_position_at(grid, seconds)).index;
  int count = MAX(last - first + 1, 1);
  return g_strdup_printf(_("Bar %d of %d"), CLAMP(now - first + 1, 1, count), count);
}

static void show_place(RsAlongBar *self, const RsTake *take, double seconds) {
  int pass = rs_backing_pass_at(take->backing, seconds);
  bool stopped = seconds >= take->backing->end_seconds;
  g_autofree char *place = pass ? rs_pass_label(pass)
                                : g_strdup(stopped ? _("The backing has stopped") : _("Get ready"));
  g_autofree char *detail =
      pass ? describe_bar(take, seconds) : g_strdup(stopped ? _("Recording goes on") : "");
  rs_label_update(self->pass_label, place);
  rs_label_update(self->bar_label, detail);
  gtk_widget_set_visible(GTK_WIDGET(self->bar_label), *detail);

  gboolean narrow;
  g_object_get(self->width_bin, "narrow", &narrow, NULL);
  bool chords = !stopped && rs_take_has_backing_chords(take);
  gtk_widget_set_visible(self->chords_box, chords);
  gtk_widget_set_visible(self->place_box, !narrow || !chords);
}

/* `role` is what a screen reader says before the name. */
static void show_chord(GtkWidget *label, const char *role, RsChord chord, RsKey key) {
  GSettings *settings = rs_settings_get();
  RsNoteNames names =
      g_settings_get_boolean(settings, "solfege") ? RS_NOTE_NAMES_SOLFEGE : RS_NOTE_NAMES_LETTERS;
  bool none = chord.quality == RS_CHORD_NONE;
  g_autofree char *name = none ? g_strdup("–")
                          : g_settings_get_boolean(settings, "chord-degrees")
                              ? rs_chord_degree(chord, key)
                              : rs_chord_name(chord, key, names);
  if (g_str_equal(name, gtk_label_get_text(GTK_LABEL(label))))
    return;
  rs_chord_label_show(label, name, !none);
  g_autofree char *spoken = g_strjoin(" ", role, none ? _("No chord") : name, NULL);
  gtk_accessible_update_property(GTK_ACCESSIBLE(label), GTK_ACCESSIBLE_PROPERTY_LABEL, spoken, -1);
}

static void show_chords(RsAlongBar *self, const RsTake *take, double seconds) {
  RsChordOutlook outlook = rs_chord_outlook_at(take, seconds);
  RsKey key = rs_take_last_idea(take)->key;
  show_chord(self->now_label, _("Now:"), outlook.now, key);
  show_chord(self->next_label, _("Next:"), outlook.next, key);

  double length = fmin(outlook.change_seconds - outlook.since_seconds, LONGEST_PROGRESS_SECONDS);
  double done = fmax(1 - (outlook.change_seconds - seconds) / length, 0);
  done = round(done * PROGRESS_STEPS) / PROGRESS_STEPS;
  if (done != gtk_progress_bar_get_fraction(self->progress))
    gtk_progress_bar_set_fraction(self->progress, done);
}

static void update(RsAlongBar *self) {
  const RsTake *take = rs_document_get_take(self->document);
  if (!take->backing || !rs_document_is_recording(self->document))
    return;
  show_place(self, take, rs_document_get_cursor(self->document));
  show_chords(self, take, rs_document_get_cursor(self->document));
}

static void set_document(RsAlongBar *self, RsDocument *document) {
  if (self->document)
    g_signal_handlers_disconnect_by_data(self->document, self);
  g_set_object(&self->document, document);
  if (!document)
    return;
  g_signal_connect_swapped(document, "cursor-changed", G_CALLBACK(update), self);
  g_signal_connect_swapped(document, "notify::recording", G_CALLBACK(update), self);
}

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec) {
  set_document(RS_ALONG_BAR(object), g_value_get_object(value));
}

static void get_property(GObject *object, guint id, GValue *value, GParamSpec *spec) {
  g_value_set_object(value, RS_ALONG_BAR(object)->document);
}

static void dispose(GObject *object) {
  set_document(RS_ALONG_BAR(object), NULL);
  G_OBJECT_CLASS(rs_along_bar_parent_class)->dispose(object);
}

static void rs_along_bar_class_init(RsAlongBarClass *class) {
  GObjectClass *object_class = G_OBJECT_CLASS(class);
  object_class->set_property = set_property;
  object_class->get_property = get_property;
  object_class->dispose = dispose;
  rs_install_document_property(object_class, PROP_DOCUMENT);

  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
  gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_TOOLBAR);
  gtk_widget_class_set_template_from_resource(widget_class, RS_RESOURCE_PATH "/ui/along-bar.ui");
  gtk_widget_class_bind_template_child(widget_class, RsAlongBar, width_bin);
  gtk_widget_class_bind_template_child(widget_class, RsAlongBar, place_box);
  gtk_widget_class_bind_template_child(widget_class, RsAlongBar, pass_label);
  gtk_widget_class_bind_template_child(widget_class, RsAlongBar, bar_label);
  gtk_widget_class_bind_template_child(widget_class, RsAlongBar, chords_box);
  gtk_widget_class_bind_template_child(widget_class, RsAlongBar, now_label);
  gtk_widget_class_bind_template_child(widget_class, RsAlongBar, next_label);
  gtk_widget_class_bind_template_child(widget_class, RsAlongBar, progress);
  gtk_widget_class_bind_template_child(widget_class, RsAlongBar, volume_button);
}

static void rs_along_bar_init(RsAlongBar *self) {
  g_type_ensure(RS_TYPE_WIDTH_BIN);
  gtk_widget_init_template(GTK_WIDGET(self));
  g_settings_bind(rs_settings_get(), "backing-volume", self->volume_button, "value",
                  G_SETTINGS_BIND_DEFAULT);
}
