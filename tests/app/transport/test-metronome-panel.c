/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/model/settings.h"
#include "app/transport/metronome-panel.h"
#include "support/sound-server.h"

typedef struct {
  RsMixer *mixer;
  RsMetronome *metronome;
  RsMetronomePanel *panel;
} Fixture;

static void set_up(Fixture *self, const void *unused) {
  self->mixer = rs_mixer_new(NULL, NULL);
  self->metronome = rs_metronome_new(self->mixer);
  self->panel = g_object_ref_sink(
      RS_METRONOME_PANEL(rs_metronome_panel_new(self->metronome, rs_settings_get())));
}

static void tear_down(Fixture *self, const void *unused) {
  g_object_unref(self->panel);
  g_assert_false(rs_metronome_is_running(self->metronome));
  rs_metronome_unref(self->metronome);
  rs_mixer_free(self->mixer);
}

static GObject *control(const Fixture *self, const char *name) {
  return gtk_widget_get_template_child(GTK_WIDGET(self->panel), RS_TYPE_METRONOME_PANEL, name);
}

static bool shows_running(const Fixture *self) {
  gboolean running;
  g_object_get(self->panel, "running", &running, NULL);
  return running;
}

static void test_controls_set_the_metronome(Fixture *self, const void *unused) {
  g_object_set(control(self, "tempo"), "value", 500.0, NULL);
  g_object_set(control(self, "count_in"), "value", 2.0, NULL);
  g_object_set(control(self, "meter"), "selected", 1, NULL);
  g_object_set(control(self, "subdivision"), "selected", 2, NULL);
  g_object_set(control(self, "silent"), "active", TRUE, NULL);
  RsMetronomeSettings settings = rs_metronome_get_settings(self->metronome);
  g_assert_cmpfloat(settings.tempo, ==, RS_METRONOME_MAX_TEMPO);
  g_assert_cmpint(settings.count_in_bars, ==, 2);
  g_assert_cmpint(settings.meter.numerator, ==, 3);
  g_assert_cmpint(settings.clicks_per_beat, ==, 3);
  g_assert_true(settings.silent);
}

static void test_takes_any_stored_metre(Fixture *self, const void *unused) {
  g_settings_set_string(rs_settings_get(), "metronome-meter", "11/8");
  g_assert_cmpint(rs_metronome_get_settings(self->metronome).meter.numerator, ==, 11);
  GtkStringObject *row = gtk_drop_down_get_selected_item(GTK_DROP_DOWN(control(self, "meter")));
  g_assert_cmpstr(gtk_string_object_get_string(row), ==, "11/8");
  g_settings_set_string(rs_settings_get(), "metronome-meter", "waltz");
  g_assert_cmpint(rs_metronome_get_settings(self->metronome).meter.numerator, ==, 4);
}

static void test_counts_a_take_in_and_stops_with_its_output(Fixture *self, const void *unused) {
  GSubprocess *server = rs_sound_server_start();
  g_object_set(control(self, "silent"), "active", FALSE, NULL);
  rs_metronome_panel_begin_take(self->panel);
  g_assert_false(shows_running(self));

  g_object_set(control(self, "with_takes"), "active", TRUE, NULL);
  rs_metronome_panel_begin_take(self->panel);
  g_assert_true(shows_running(self));
  RsBeat beat;
  while (!rs_metronome_get_beat_after(self->metronome, 0, &beat))
    g_usleep(2000);
  g_assert_cmpint(beat.number, <, 0);

  rs_sound_server_stop(server);
  while (shows_running(self))
    g_main_context_iteration(NULL, TRUE);
}

int main(int argc, char **argv) {
  rs_sound_server_init();
  g_setenv("GSETTINGS_BACKEND", "memory", TRUE);
  gtk_test_init(&argc, &argv, NULL);
  adw_init();
  g_test_add("/metronome-panel/controls-set-the-metronome", Fixture, NULL, set_up,
             test_controls_set_the_metronome, tear_down);
  g_test_add("/metronome-panel/takes-any-stored-metre", Fixture, NULL, set_up,
             test_takes_any_stored_metre, tear_down);
  g_test_add("/metronome-panel/counts-a-take-in-and-stops-with-its-output", Fixture, NULL, set_up,
             test_counts_a_take_in_and_stops_with_its_output, tear_down);
  return g_test_run();
}
