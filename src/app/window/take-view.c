/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/window/take-view.h"

#include "app/editor/editor.h"
#include "app/fretboard/fretboard.h"
#include "app/harmony/chord-display.h"
#include "app/harmony/spectrum-view.h"
#include "app/ideas/idea-list.h"
#include "app/model/settings.h"
#include "app/score/score-view.h"
#include "app/transport/along-bar.h"
#include "app/transport/playback-bar.h"
#include "app/waveform/waveform.h"
#include "app/widgets/dock.h"
#include "app/widgets/properties.h"
#include "config.h"

/* As many as the engine keeps, should the main loop have stalled for that long. */
#define MOST_PEAKS (60 * RS_PEAKS_PER_SECOND)
/* Room for those that arrive between counting and fetching. */
#define SPARE_PEAKS 16
/* Pixels for two lines of music at the normal size, and for the placeholder. */
#define BOTH_STAVES_HEIGHT 478
#define ONE_STAFF_HEIGHT 340
#define PLACEHOLDER_HEIGHT 380

struct _RsTakeView {
  GtkBox parent_instance;
  AdwBin *banners;
  RsDock *dock;
  AdwFlap *ideas_flap;
  RsIdeaList *ideas;
  AdwToastOverlay *toasts;
  GtkOverlay *overlay;
  GtkStack *stack;
  AdwBin *placeholder;
  RsScoreView *score;
  RsWaveform *waveform;
  RsSpectrumView *spectrum;
  GtkWidget *neck_box;
  RsFretboard *fretboard;
  RsChordDisplay *chord;
  GtkWidget *playback_pane;
  RsPlaybackBar *playback;
  GtkWidget *along;
  RsEditor *editor;
  RsWorkspace *workspace;
  RsStudio *studio;
  gint64 peaks_shown;
  bool page_alone;
  bool ideas_due; /* whether they are shown, unless the user has said otherwise since */
};

G_DEFINE_FINAL_TYPE(RsTakeView, rs_take_view, GTK_TYPE_BOX)

enum { PROP_PLACEHOLDER = 1, PROP_BANNERS, PROP_OVERLAY, PROP_IDEAS_SHOWN };

static RsDocument *get_document(RsTakeView *self) {
  return rs_workspace_get_document(self->workspace);
}

static void show_new_peaks(RsTakeView *self) {
  RsEngine *engine = rs_studio_get_engine(self->studio);
  RsPeak newest;
  gint64 waiting = rs_engine_get_peaks(engine, &newest, 1) - self->peaks_shown;
  if (waiting <= 0)
    return;
  gint64 count = MIN(waiting + SPARE_PEAKS, MOST_PEAKS);
  g_autofree RsPeak *peaks = g_new(RsPeak, count);
  gint64 first = rs_engine_get_peaks(engine, peaks, count) - count;
  for (gint64 i = MAX(self->peaks_shown - first, 0); i < count; i++) {
    self->peaks_shown = first + i + 1;
    rs_waveform_add_peak(self->waveform, (double)self->peaks_shown / RS_PEAKS_PER_SECOND,
                         peaks[i].low, peaks[i].high);
  }
}

static void show_passing_event(RsTakeView *self, const RsEvent *event) {
  /* A microphone hears the playback too, which shows by itself. */
  bool ends = event->kind == RS_EVENT_NOTE_ENDED ||
              (event->kind == RS_EVENT_CHORD && event->reading_count == 0);
  if (!ends && rs_document_is_playing(get_document(self)))
    return;
  rs_fretboard_show_event(self->fretboard, event);
  rs_chord_display_show_event(self->chord, event);
}

static void on_message(RsTakeView *self, const RsMessage *message) {
  if (message->kind == RS_MESSAGE_STATE || message->kind == RS_MESSAGE_LEVELS)
    rs_spectrum_view_show_input(self->spectrum, rs_studio_get_engine(self->studio));

  if (message->kind == RS_MESSAGE_STATE && message->state == RS_ENGINE_RECORDING)
    self->peaks_shown = 0;
  else if (message->kind == RS_MESSAGE_LEVELS && rs_document_is_recording(get_document(self)))
    show_new_peaks(self);
  else if (message->kind == RS_MESSAGE_EVENT && !message->in_take)
    show_passing_event(self, &message->event);
}

static bool is_playing_along(RsTakeView *self) {
  return rs_document_is_recording(get_document(self)) &&
         rs_document_get_take(get_document(self))->backing;
}

/* A recording has them from its start, so that its second idea does not move the page. One over a
 * backing stays a single idea. */
static void update_ideas(RsTakeView *self) {
  RsDocument *document = get_document(self);
  bool several = (rs_document_is_recording(document) && !is_playing_along(self)) ||
                 rs_take_count_ideas(rs_document_get_take(document)) > 1;
  bool due = several && !self->page_alone && !adw_flap_get_folded(self->ideas_flap) &&
             g_settings_get_boolean(rs_settings_get(), "show-ideas");
  if (due != self->ideas_due)
    adw_flap_set_reveal_flap(self->ideas_flap, due);
  self->ideas_due = due;
}

static void show_ideas(RsTakeView *self, bool shown) {
  if (!adw_flap_get_folded(self->ideas_flap))
    g_settings_set_boolean(rs_settings_get(), "show-ideas", shown);
  adw_flap_set_reveal_flap(self->ideas_flap, shown && rs_workspace_get_shown(self->workspace));
}

static void on_ideas_revealed(RsTakeView *self) {
  g_object_notify(G_OBJECT(self), "ideas-shown");
}

static void on_document_changed(RsTakeView *self, guint change) {
  if (!(change & RS_CHANGE_LIVE))
    update_ideas(self);
}

static void update_panes(RsTakeView *self) {
  GSettings *settings = rs_settings_get();
  bool has_take = rs_workspace_get_shown(self->workspace) != NULL;
  bool score_appears =
      has_take && gtk_stack_get_visible_child(self->stack) == GTK_WIDGET(self->placeholder);
  bool panels = !self->page_alone;
  gtk_stack_set_visible_child_name(self->stack, has_take ? "score" : "placeholder");
  bool along = is_playing_along(self);
  gtk_widget_set_visible(self->playback_pane, along || (panels && has_take));
  gtk_widget_set_visible(GTK_WIDGET(self->playback), !along);
  gtk_widget_set_visible(self->along, along);
  gtk_widget_set_visible(GTK_WIDGET(self->waveform),
                         panels && has_take && g_settings_get_boolean(settings, "show-waveform"));
  gtk_widget_set_visible(GTK_WIDGET(self->spectrum),
                         panels && g_settings_get_boolean(settings, "show-spectrum"));
  gtk_widget_set_visible(self->neck_box,
                         panels && g_settings_get_boolean(settings, "show-fretboard"));
  gtk_widget_set_can_target(self->neck_box, has_take);
  gtk_widget_set_can_focus(self->neck_box, has_take);

  g_autofree char *staves = g_settings_get_string(settings, "staves");
  int music_height = g_str_equal(staves, "both") ? BOTH_STAVES_HEIGHT : ONE_STAFF_HEIGHT;
  g_object_set(self->dock, "page-height", has_take ? music_height : PLACEHOLDER_HEIGHT, NULL);
  update_ideas(self);
  if (score_appears)
    rs_take_view_focus_score(self);
}

/* With no take, the fretboard is that of the preferred instrument. */
static void update_empty_take(RsTakeView *self) {
  RsInstrument instrument = rs_settings_get_instrument();
  if (rs_workspace_get_shown(self->workspace) ||
      rs_instrument_equal(&instrument, &rs_document_get_take(get_document(self))->instrument))
    return;
  RsTake *take = rs_take_new();
  take->instrument = instrument;
  rs_document_open(get_document(self), take);
}

static void update(RsTakeView *self) {
  update_empty_take(self);
  update_panes(self);
  g_autofree char *staves = g_settings_get_string(rs_settings_get(), "staves");
  gboolean score = !g_str_equal(staves, "tablature");
  gboolean tablature = !g_str_equal(staves, "score");
  gboolean chart = g_str_equal(staves, "chart");
  gboolean old_score, old_tablature, old_chart;
  g_object_get(self->score, "show-score", &old_score, "show-tablature", &old_tablature,
               "chord-chart", &old_chart, NULL);
  if (score != old_score || tablature != old_tablature || chart != old_chart)
    g_object_set(self->score, "show-score", score, "show-tablature", tablature, "chord-chart",
                 chart, NULL);
}

static void on_setting_changed(RsTakeView *self, const char *key, GSettings *settings) {
  static const char *const panels[] = {"show-waveform", "show-spectrum", "show-fretboard", NULL};
  update(self);
  if (g_strv_contains(panels, key) && g_settings_get_boolean(settings, key))
    rs_dock_unfold(self->dock);
}

static void bind_settings(RsTakeView *self) {
  GSettings *settings = rs_settings_get();
  gpointer name_notes[] = {self->score, self->waveform,  self->spectrum,
                           self->chord, self->fretboard, self->editor};
  for (size_t i = 0; i < G_N_ELEMENTS(name_notes); i++)
    g_settings_bind(settings, "solfege", name_notes[i], "solfege", G_SETTINGS_BIND_GET);
  g_settings_bind(settings, "zoom", self->score, "zoom", G_SETTINGS_BIND_DEFAULT);
  g_settings_bind(settings, "chord-degrees", self->score, "chord-degrees", G_SETTINGS_BIND_GET);
  g_settings_bind(settings, "chord-degrees", self->chord, "degrees", G_SETTINGS_BIND_GET);
  g_settings_bind(settings, "left-handed", self->fretboard, "left-handed", G_SETTINGS_BIND_GET);
  g_settings_bind(settings, "show-scale", self->fretboard, "show-scale", G_SETTINGS_BIND_GET);
  g_settings_bind(settings, "show-chord-tones", self->fretboard, "show-chord-tones",
                  G_SETTINGS_BIND_GET);
  g_settings_bind(settings, "panels-height", self->dock, "panels-height", G_SETTINGS_BIND_DEFAULT);
  g_signal_connect_object(settings, "changed", G_CALLBACK(on_setting_changed), self,
                          G_CONNECT_SWAPPED);
}

static void set_up_editor(RsTakeView *self) {
  self->editor =
      rs_editor_new(get_document(self), GTK_WIDGET(gtk_widget_get_root(GTK_WIDGET(self))));
  rs_editor_attach(self->editor, GTK_WIDGET(self->score));
  rs_editor_attach(self->editor, GTK_WIDGET(self->waveform));
  rs_editor_attach(self->editor, GTK_WIDGET(self->fretboard));
  g_signal_connect_object(self->editor, "edit-chord", G_CALLBACK(rs_score_view_edit_chord),
                          self->score, G_CONNECT_SWAPPED);
  g_object_set(self->playback, "editor", self->editor, NULL);
  rs_playback_bar_set_mixer(self->playback, rs_studio_get_mixer(self->studio));
}

void rs_take_view_set_up(RsTakeView *self, RsWorkspace *workspace, RsStudio *studio) {
  self->workspace = g_object_ref(workspace);
  self->studio = g_object_ref(studio);
  gpointer views[] = {self->score,     self->waveform, self->spectrum, self->chord,
                      self->fretboard, self->playback, self->along};
  for (size_t i = 0; i < G_N_ELEMENTS(views); i++)
    g_object_set(views[i], "document", get_document(self), NULL);
  rs_idea_list_set_document(self->ideas, get_document(self));
  g_signal_connect_object(get_document(self), "changed", G_CALLBACK(on_document_changed), self,
                          G_CONNECT_SWAPPED);
  g_signal_connect_object(get_document(self), "notify::recording", G_CALLBACK(update_panes), self,
                          G_CONNECT_SWAPPED);
  set_up_editor(self);
  bind_settings(self);
  g_signal_connect_object(studio, "message", G_CALLBACK(on_message), self, G_CONNECT_SWAPPED);
  g_signal_connect_object(workspace, "changed", G_CALLBACK(update), self, G_CONNECT_SWAPPED);
  update(self);
}

void rs_take_view_set_narrow(RsTakeView *self, bool narrow) {
  gtk_orientable_set_orientation(GTK_ORIENTABLE(self->neck_box),
                                 narrow ? GTK_ORIENTATION_VERTICAL : GTK_ORIENTATION_HORIZONTAL);
  adw_flap_set_fold_policy(self->ideas_flap,
                           narrow ? ADW_FLAP_FOLD_POLICY_ALWAYS : ADW_FLAP_FOLD_POLICY_NEVER);
  update_ideas(self);
}

void rs_take_view_set_page_alone(RsTakeView *self, bool alone) {
  self->page_alone = alone;
  update_panes(self);
}

void rs_take_view_play(RsTakeView *self) {
  if (!rs_document_is_playing(get_document(self)))
    gtk_widget_activate_action(GTK_WIDGET(self->playback), "playback.toggle", NULL);
  if (adw_flap_get_folded(self->ideas_flap))
    adw_flap_set_reveal_flap(self->ideas_flap, FALSE);
  rs_take_view_focus_score(self);
}

void rs_take_view_zoom_by(RsTakeView *self, int steps) {
  rs_score_view_zoom_by(self->score, steps);
}

void rs_take_view_focus_score(RsTakeView *self) {
  gtk_widget_grab_focus(GTK_WIDGET(self->score));
}

void rs_take_view_add_toast(RsTakeView *self, AdwToast *toast) {
  adw_toast_overlay_add_toast(self->toasts, toast);
}

static void rs_take_view_set_property(GObject *object, guint id, const GValue *value,
                                      GParamSpec *spec) {
  RsTakeView *self = RS_TAKE_VIEW(object);
  if (id == PROP_PLACEHOLDER)
    adw_bin_set_child(self->placeholder, g_value_get_object(value));
  else if (id == PROP_BANNERS)
    adw_bin_set_child(self->banners, g_value_get_object(value));
  else if (id == PROP_OVERLAY)
    gtk_overlay_add_overlay(self->overlay, g_value_get_object(value));
  else
    show_ideas(self, g_value_get_boolean(value));
}

static void rs_take_view_get_property(GObject *object, guint id, GValue *value, GParamSpec *spec) {
  g_value_set_boolean(value, adw_flap_get_reveal_flap(RS_TAKE_VIEW(object)->ideas_flap));
}

static void rs_take_view_dispose(GObject *object) {
  RsTakeView *self = RS_TAKE_VIEW(object);
  if (self->studio)
    rs_playback_bar_set_mixer(self->playback, NULL);
  G_OBJECT_CLASS(rs_take_view_parent_class)->dispose(object);
  g_clear_object(&self->editor);
  g_clear_object(&self->workspace);
  g_clear_object(&self->studio);
}

static void install_slot(GObjectClass *klass, guint id, const char *name) {
  g_object_class_install_property(
      klass, id, g_param_spec_object(name, NULL, NULL, GTK_TYPE_WIDGET, G_PARAM_WRITABLE));
}

static void rs_take_view_class_init(RsTakeViewClass *klass) {
  GObjectClass *object_class = G_OBJECT_CLASS(klass);
  object_class->set_property = rs_take_view_set_property;
  object_class->get_property = rs_take_view_get_property;
  object_class->dispose = rs_take_view_dispose;
  install_slot(object_class, PROP_PLACEHOLDER, "placeholder");
  install_slot(object_class, PROP_BANNERS, "banners");
  install_slot(object_class, PROP_OVERLAY, "overlay");
  rs_install_flag_property(object_class, PROP_IDEAS_SHOWN, "ideas-shown");

  g_type_ensure(RS_TYPE_ALONG_BAR);
  g_type_ensure(RS_TYPE_CHORD_DISPLAY);
  g_type_ensure(RS_TYPE_DOCK);
  g_type_ensure(RS_TYPE_FRETBOARD);
  g_type_ensure(RS_TYPE_IDEA_LIST);
  g_type_ensure(RS_TYPE_PLAYBACK_BAR);
  g_type_ensure(RS_TYPE_SCORE_VIEW);
  g_type_ensure(RS_TYPE_SPECTRUM_VIEW);
  g_type_ensure(RS_TYPE_WAVEFORM);
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  gtk_widget_class_set_template_from_resource(widget_class, RS_RESOURCE_PATH "/ui/take-view.ui");
  gtk_widget_class_bind_template_child(widget_class, RsTakeView, toasts);
  gtk_widget_class_bind_template_child(widget_class, RsTakeView, banners);
  gtk_widget_class_bind_template_child(widget_class, RsTakeView, overlay);
  gtk_widget_class_bind_template_child(widget_class, RsTakeView, stack);
  gtk_widget_class_bind_template_child(widget_class, RsTakeView, placeholder);
  gtk_widget_class_bind_template_child(widget_class, RsTakeView, score);
  gtk_widget_class_bind_template_child(widget_class, RsTakeView, dock);
  gtk_widget_class_bind_template_child(widget_class, RsTakeView, waveform);
  gtk_widget_class_bind_template_child(widget_class, RsTakeView, spectrum);
  gtk_widget_class_bind_template_child(widget_class, RsTakeView, fretboard);
  gtk_widget_class_bind_template_child(widget_class, RsTakeView, neck_box);
  gtk_widget_class_bind_template_child(widget_class, RsTakeView, chord);
  gtk_widget_class_bind_template_child(widget_class, RsTakeView, playback_pane);
  gtk_widget_class_bind_template_child(widget_class, RsTakeView, playback);
  gtk_widget_class_bind_template_child(widget_class, RsTakeView, along);
  gtk_widget_class_bind_template_child(widget_class, RsTakeView, ideas_flap);
  gtk_widget_class_bind_template_child(widget_class, RsTakeView, ideas);
  gtk_widget_class_bind_template_callback(widget_class, on_ideas_revealed);
}

static void rs_take_view_init(RsTakeView *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}
