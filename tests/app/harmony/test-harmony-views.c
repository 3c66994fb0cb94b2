/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/harmony/chord-display.h"
#include "app/harmony/spectrum-picture.h"
#include "app/model/document.h"
#include "support/render.h"
#include "transcribe/harmony/chords.h"

#include <adwaita.h>

static RsTake *a_minor_seventh(void) {
  static const int pitches[] = {45, 52, 55, 60};
  RsTake *take = rs_take_new();
  for (size_t i = 0; i < G_N_ELEMENTS(pitches); i++) {
    RsNote note = rs_note_make(0, 2, pitches[i]);
    rs_take_add_note(take, &note);
  }
  rs_chords_find(take, NULL, NULL, NULL);
  return take;
}

static void *part(GtkWidget *display, const char *name) {
  return gtk_widget_get_template_child(display, RS_TYPE_CHORD_DISPLAY, name);
}

static void test_display(void) {
  g_autoptr(RsDocument) document = rs_document_new();
  GtkWidget *display = g_object_new(RS_TYPE_CHORD_DISPLAY, "document", document, NULL);
  GtkWindow *window = g_object_new(GTK_TYPE_WINDOW, "child", display, NULL);
  gtk_window_present(window);
  GtkLabel *name = part(display, "name");
  rs_document_open(document, a_minor_seventh());
  g_assert_cmpstr(gtk_label_get_text(name), ==, "Am7");

  gtk_menu_button_popup(part(display, "button"));
  g_signal_emit_by_name(part(display, "list"), "row-activated",
                        gtk_list_box_get_row_at_index(part(display, "list"), 2));
  g_assert_cmpstr(gtk_label_get_text(name), ==, "C6/A");
  g_assert_true(g_array_index(rs_document_get_take(document)->chords, RsChordSpan, 0).edited);
  rs_document_undo(document);
  g_object_set(display, "degrees", TRUE, NULL);
  g_assert_cmpstr(gtk_label_get_text(name), ==, "vi7");

  RsEvent heard = {RS_EVENT_CHORD, .reading_count = 1, .readings = {{RS_CHORD_7, 7, 7}}};
  rs_chord_display_show_event(RS_CHORD_DISPLAY(display), &heard);
  g_assert_cmpstr(gtk_label_get_text(name), ==, "V7");
  heard.reading_count = 0;
  rs_chord_display_show_event(RS_CHORD_DISPLAY(display), &heard);
  g_assert_cmpstr(gtk_label_get_text(name), ==, "vi7");
  gtk_window_destroy(window);
}

static void measure(GtkWidget *widget, int sizes[4]) {
  gtk_widget_measure(widget, GTK_ORIENTATION_HORIZONTAL, -1, &sizes[0], &sizes[1], NULL, NULL);
  gtk_widget_measure(widget, GTK_ORIENTATION_VERTICAL, -1, &sizes[2], &sizes[3], NULL, NULL);
}

static void test_size(void) {
  g_autoptr(RsDocument) document = rs_document_new();
  GtkWidget *display =
      g_object_new(RS_TYPE_CHORD_DISPLAY, "document", document, "solfege", TRUE, NULL);
  GtkWindow *window = g_object_new(GTK_TYPE_WINDOW, "child", display, NULL);
  int silent[4];
  measure(display, silent);
  for (const char *const *name = (const char *[]){"C", "Dbmaj7/Ab", "G#m7b5/F#", NULL}; *name;
       name++) {
    RsEvent heard = {RS_EVENT_CHORD, .reading_count = 1};
    g_assert_true(rs_chord_parse(*name, &heard.readings[0], NULL));
    rs_chord_display_show_event(RS_CHORD_DISPLAY(display), &heard);
    int sounding[4];
    measure(display, sounding);
    g_assert_cmpmem(sounding, sizeof sounding, silent, sizeof silent);
  }
  gtk_window_destroy(window);
}

static void test_solfege(void) {
  static const char *const cases[][2] = {
      {"Lám7/Sol", "Am7/G"}, {"Sibdim", "Bbdim"},           {"Fadd9", "Fadd9"}, {"Faadd9", "Fadd9"},
      {"Mim", "Em"},         {"re2 LA2 Dó♯3", "D2 A2 C♯3"}, {"Emi", "Emi"},     {"Dsus4", "Dsus4"},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *letters = rs_pitch_syllables_to_letters(cases[i][0]);
    g_assert_cmpstr(letters, ==, cases[i][1]);
  }
}

static void test_picture(void) {
  g_autoptr(RsTake) take = a_minor_seventh();
  g_autoptr(RsSignal) signal = rs_render_signal(rs_take_note(take, 0), take->notes->len);
  g_autoptr(RsNoteSpectrum) spectrum = rs_note_spectrum_new();
  float samples[RS_NOTE_SPECTRUM_SAMPLES] = {0};
  RsSpectrumPicture picture;
  g_assert_false(rs_spectrum_picture_take(&picture, spectrum, samples, RS_CONCERT_A_HZ));
  rs_signal_read(signal, 0, G_N_ELEMENTS(samples), samples);
  g_assert_true(rs_spectrum_picture_take(&picture, spectrum, samples, RS_CONCERT_A_HZ));
  const float *c4 = picture.heights + (60 - RS_SPECTRUM_LOWEST) * RS_SPECTRUM_POINTS_PER_PITCH + 2;
  g_assert_cmpfloat(c4[0], >, 0.5);
  g_assert_cmpfloat(c4[0], >, c4[RS_SPECTRUM_POINTS_PER_PITCH] + 0.3);
  g_assert_cmpfloat(picture.chroma.classes[0], >, 0.5);
  g_assert_cmpfloat(picture.chroma.classes[1], <, 0.1);
}

int main(int argc, char **argv) {
  g_setenv("GSETTINGS_BACKEND", "memory", TRUE);
  gtk_test_init(&argc, &argv, NULL);
  adw_init();
  g_test_add_func("/chord-display/shows-and-corrects-the-chord", test_display);
  g_test_add_func("/chord-display/no-name-changes-its-size", test_size);
  g_test_add_func("/chord-display/names-can-be-typed-in-solfege", test_solfege);
  g_test_add_func("/spectrum/peaks-stand-on-their-notes", test_picture);
  return g_test_run();
}
