/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/harmony/spectrum-view.h"

#include "app/harmony/spectrum-picture.h"
#include "app/model/document.h"
#include "app/widgets/paint.h"
#include "app/widgets/properties.h"
#include "dsp/resampler.h"
#include "dsp/signal.h"
#include "formats/audio/recording-reader.h"

#include <glib/gi18n.h>
#include <math.h>

#define MIN_WIDTH 300
#define HEIGHT 116
#define MIN_HEIGHT 84
#define WINDOW_SECONDS ((double)RS_NOTE_SPECTRUM_SAMPLES / RS_SIGNAL_RATE)
/* While playing, a picture stands for this long. */
#define REFRESH_SECONDS 0.04
/* How many notes back one may have begun and still sound. */
#define RINGING_NOTES 64

struct _RsSpectrumView {
  GtkWidget parent_instance;
  RsDocument *document;
  RsNoteNames names;
  RsNoteSpectrum *spectrum;
  GskRenderNode *axes;
  RsSpectrumPicture input;
  RsSpectrumPicture take;
  bool shows_input;
  bool reading;
  double take_seconds; /* where the take's picture is, or is being, read from; NaN for nowhere */
};

enum { PROP_DOCUMENT = 1, PROP_SOLFEGE };

G_DEFINE_FINAL_TYPE(RsSpectrumView, rs_spectrum_view, GTK_TYPE_WIDGET)

/* A piece of the take's audio, which a thread fills. */
typedef struct {
  char *path;
  double seconds;
  size_t count;
  float samples[RS_NOTE_SPECTRUM_SAMPLES];
} Excerpt;

static void excerpt_free(void *data) {
  g_free(((Excerpt *)data)->path);
  g_free(data);
}

static void excerpt_append(const float *samples, size_t count, void *data) {
  Excerpt *excerpt = data;
  count = MIN(count, RS_NOTE_SPECTRUM_SAMPLES - excerpt->count);
  memcpy(excerpt->samples + excerpt->count, samples, count * sizeof *samples);
  excerpt->count += count;
}

/* Audio that cannot be read shows as silence. */
static void excerpt_read(GTask *task, void *source, void *data, GCancellable *cancellable) {
  Excerpt *excerpt = data;
  g_autoptr(RsRecordingReader) reader =
      excerpt->path ? rs_recording_reader_open(excerpt->path, NULL) : NULL;
  if (reader) {
    double rate = rs_recording_reader_get_rate(reader);
    size_t count = (size_t)ceil(WINDOW_SECONDS * rate);
    g_autofree float *samples = g_new(float, count);
    rs_recording_reader_read(reader, llround(excerpt->seconds * rate), count, samples);
    g_autoptr(RsResampler) resampler =
        rs_resampler_new(rate, RS_SIGNAL_RATE, excerpt_append, excerpt);
    rs_resampler_feed(resampler, samples, count);
    rs_resampler_finish(resampler);
  }
  g_task_return_boolean(task, TRUE);
}

static void mark_written(RsSpectrumView *self, RsSpectrumPicture *picture, double seconds) {
  const RsTake *take = rs_document_get_take(self->document);
  bool recording = rs_document_is_recording(self->document);
  memset(picture->written, 0, sizeof picture->written);
  guint end = rs_take_first_note_from(take, seconds + WINDOW_SECONDS / 3);
  for (guint i = end - MIN(end, RINGING_NOTES); i < end; i++) {
    const RsNote *note = rs_take_note(take, i);
    int index = note->pitch - RS_SPECTRUM_LOWEST;
    bool sounds = recording ? rs_document_is_sounding(self->document, note)
                            : note->offset_seconds > seconds + WINDOW_SECONDS / 4;
    if (sounds && index >= 0 && index < RS_SPECTRUM_PITCHES)
      picture->written[index] = true;
  }
}

static void follow_cursor(RsSpectrumView *self);

/* The task does not keep the widget, so that the widget is never freed on another thread. */
static void on_excerpt(GObject *source, GAsyncResult *result, void *weak) {
  g_autoptr(RsSpectrumView) self = g_weak_ref_get(weak);
  g_weak_ref_clear(weak);
  g_free(weak);
  if (!self)
    return;
  self->reading = false;
  if (!self->document)
    return;
  const Excerpt *excerpt = g_task_get_task_data(G_TASK(result));
  rs_spectrum_picture_take(&self->take, self->spectrum, excerpt->samples,
                           rs_document_get_take(self->document)->reference_hz);
  mark_written(self, &self->take, excerpt->seconds);
  gtk_widget_queue_draw(GTK_WIDGET(self));
  follow_cursor(self);
}

/* A cursor at rest stands at a note's attack, so the picture is of what follows it. */
static void follow_cursor(RsSpectrumView *self) {
  if (!self->document || self->reading || !gtk_widget_get_mapped(GTK_WIDGET(self)) ||
      rs_document_is_recording(self->document))
    return;
  bool playing = rs_document_is_playing(self->document);
  double seconds = rs_document_get_cursor(self->document) - (playing ? WINDOW_SECONDS / 2 : 0);
  if (fabs(seconds - self->take_seconds) <= (playing ? REFRESH_SECONDS : 0))
    return;
  self->take_seconds = seconds;
  self->reading = true;

  Excerpt *excerpt = g_new0(Excerpt, 1);
  excerpt->path = g_strdup(rs_document_get_take(self->document)->audio_path);
  excerpt->seconds = seconds;
  GWeakRef *weak = g_new(GWeakRef, 1);
  g_weak_ref_init(weak, self);
  g_autoptr(GTask) task = g_task_new(NULL, NULL, on_excerpt, weak);
  g_task_set_task_data(task, excerpt, excerpt_free);
  g_task_run_in_thread(task, excerpt_read);
}

void rs_spectrum_view_show_input(RsSpectrumView *self, RsEngine *engine) {
  g_return_if_fail(RS_IS_SPECTRUM_VIEW(self));
  if (!self->document || !gtk_widget_get_mapped(GTK_WIDGET(self)))
    return;
  bool showed_input = self->shows_input;
  bool recording = rs_document_is_recording(self->document);
  float samples[RS_NOTE_SPECTRUM_SAMPLES];
  self->shows_input =
      !rs_document_is_playing(self->document) &&
      rs_engine_get_samples(engine, samples, G_N_ELEMENTS(samples)) &&
      (rs_spectrum_picture_take(&self->input, self->spectrum, samples,
                                rs_document_get_take(self->document)->reference_hz) ||
       recording);
  if (recording)
    mark_written(self, &self->input, INFINITY);
  else
    memset(self->input.written, 0, sizeof self->input.written);
  if (self->shows_input || showed_input)
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void forget_axes(RsSpectrumView *self) {
  rs_paint_forget(&self->axes);
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void start_afresh(RsSpectrumView *self) {
  self->shows_input = false;
  self->take_seconds = NAN;
  follow_cursor(self);
}

static void on_changed(RsSpectrumView *self, guint change) {
  if (change & RS_CHANGE_LIVE)
    return;
  if (change & RS_CHANGE_OPENED)
    self->take = (RsSpectrumPicture){0};
  if (change & RS_CHANGE_HARMONY)
    forget_axes(self);
  if (!rs_document_is_recording(self->document))
    start_afresh(self);
}

static void snapshot(GtkWidget *widget, GtkSnapshot *snapshot) {
  RsSpectrumView *self = RS_SPECTRUM_VIEW(widget);
  RsKey key = self->document ? rs_take_idea_at(rs_document_get_take(self->document),
                                               rs_document_get_cursor(self->document))
                                   ->key
                             : (RsKey){0};
  graphene_rect_t bounds =
      GRAPHENE_RECT_INIT(0, 0, gtk_widget_get_width(widget), gtk_widget_get_height(widget));
  if (!self->axes) {
    cairo_t *layer = rs_paint_begin_area(widget, NULL);
    rs_spectrum_picture_draw_axes(widget, layer, key, self->names);
    self->axes = rs_paint_end_area(layer);
  }
  gtk_snapshot_append_node(snapshot, self->axes);
  cairo_t *cr = gtk_snapshot_append_cairo(snapshot, &bounds);
  rs_spectrum_picture_draw(self->shows_input ? &self->input : &self->take, widget, cr, key,
                           self->names);
  cairo_destroy(cr);
}

static void measure(GtkWidget *widget, GtkOrientation orientation, int for_size, int *minimum,
                    int *natural, int *minimum_baseline, int *natural_baseline) {
  *minimum = orientation == GTK_ORIENTATION_VERTICAL ? MIN_HEIGHT : MIN_WIDTH;
  *natural = orientation == GTK_ORIENTATION_VERTICAL ? HEIGHT : MIN_WIDTH;
}

static void size_allocate(GtkWidget *widget, int width, int height, int baseline) {
  forget_axes(RS_SPECTRUM_VIEW(widget));
}

static void css_changed(GtkWidget *widget, GtkCssStyleChange *change) {
  GTK_WIDGET_CLASS(rs_spectrum_view_parent_class)->css_changed(widget, change);
  forget_axes(RS_SPECTRUM_VIEW(widget));
}

static void set_document(RsSpectrumView *self, RsDocument *document) {
  if (self->document)
    g_signal_handlers_disconnect_by_data(self->document, self);
  g_set_object(&self->document, document);
  if (!document)
    return;
  g_signal_connect_swapped(document, "changed", G_CALLBACK(on_changed), self);
  g_signal_connect_swapped(document, "cursor-changed", G_CALLBACK(follow_cursor), self);
  g_signal_connect_swapped(document, "notify::playing", G_CALLBACK(start_afresh), self);
  g_signal_connect_swapped(document, "notify::recording", G_CALLBACK(start_afresh), self);
  on_changed(self, RS_CHANGE_OPENED | RS_CHANGE_HARMONY);
}

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec) {
  RsSpectrumView *self = RS_SPECTRUM_VIEW(object);
  if (id == PROP_DOCUMENT)
    set_document(self, g_value_get_object(value));
  else
    self->names = g_value_get_boolean(value) ? RS_NOTE_NAMES_SOLFEGE : RS_NOTE_NAMES_LETTERS;
  forget_axes(self);
}

static void get_property(GObject *object, guint id, GValue *value, GParamSpec *spec) {
  RsSpectrumView *self = RS_SPECTRUM_VIEW(object);
  if (id == PROP_DOCUMENT)
    g_value_set_object(value, self->document);
  else
    g_value_set_boolean(value, self->names == RS_NOTE_NAMES_SOLFEGE);
}

static void dispose(GObject *object) {
  RsSpectrumView *self = RS_SPECTRUM_VIEW(object);
  set_document(self, NULL);
  rs_paint_forget(&self->axes);
  g_clear_pointer(&self->spectrum, rs_note_spectrum_free);
  G_OBJECT_CLASS(rs_spectrum_view_parent_class)->dispose(object);
}

static void rs_spectrum_view_class_init(RsSpectrumViewClass *class) {
  GObjectClass *object_class = G_OBJECT_CLASS(class);
  object_class->set_property = set_property;
  object_class->get_property = get_property;
  object_class->dispose = dispose;
  rs_install_document_property(object_class, PROP_DOCUMENT);
  rs_install_flag_property(object_class, PROP_SOLFEGE, "solfege");

  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
  widget_class->snapshot = snapshot;
  widget_class->measure = measure;
  widget_class->size_allocate = size_allocate;
  widget_class->css_changed = css_changed;
  gtk_widget_class_set_css_name(widget_class, "spectrum");
  gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_IMG);
}

static void rs_spectrum_view_init(RsSpectrumView *self) {
  self->spectrum = rs_note_spectrum_new();
  self->take_seconds = NAN;
  gtk_accessible_update_property(GTK_ACCESSIBLE(self), GTK_ACCESSIBLE_PROPERTY_LABEL, _("Spectrum"),
                                 -1);
  gtk_widget_set_tooltip_text(
      GTK_WIDGET(self), _("Marked peaks are notes and the others their overtones. A lit key is a "
                          "note in the take. The bars show which of the twelve notes sound."));
  g_signal_connect(self, "map", G_CALLBACK(start_afresh), NULL);
  g_signal_connect(self, "notify::scale-factor", G_CALLBACK(forget_axes), NULL);
}
