/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/score/score-view-private.h"
#include "app/window/print.h"
#include "support/busy-take.h"

#include <glib/gstdio.h>
#include <math.h>
#include <string.h>

#define HEIGHT 500

typedef struct {
  RsDocument *document;
  RsScoreView *view;
  GtkAdjustment *scroll;
  int width;
} Fixture;

/* Lays the view out and draws it, as a frame would. */
static GskRenderNode *draw(Fixture *self) {
  GtkWidget *widget = GTK_WIDGET(self->view);
  gtk_widget_measure(widget, GTK_ORIENTATION_HORIZONTAL, -1, NULL, NULL, NULL, NULL);
  gtk_widget_allocate(widget, self->width, HEIGHT, -1, NULL);
  GtkSnapshot *snapshot = gtk_snapshot_new();
  rs_score_view_snapshot(widget, snapshot);
  return gtk_snapshot_free_to_node(snapshot);
}

static void frame(Fixture *self) {
  gsk_render_node_unref(draw(self));
  while (self->view->configure_idle)
    g_main_context_iteration(NULL, TRUE);
}

static void set_up(Fixture *self, const void *notes) {
  self->document = rs_document_new();
  rs_document_open(self->document,
                   rs_busy_take_new(1, rs_instrument_standard(), GPOINTER_TO_UINT(notes)));
  self->scroll = gtk_adjustment_new(0, 0, 0, 0, 0, 0);
  self->view = g_object_ref_sink(g_object_new(RS_TYPE_SCORE_VIEW, "document", self->document,
                                              "vadjustment", self->scroll, NULL));
  self->width = 900;
  frame(self);
}

static void tear_down(Fixture *self, const void *unused) {
  g_assert_finalize_object(self->view);
  g_assert_finalize_object(self->document);
}

static bool in_sight(const Fixture *self, double seconds) {
  int row = rs_layout_row_at_time(self->view->layout, seconds);
  return row >= self->view->first_row && row < self->view->end_row;
}

static void test_engraves_only_what_is_in_sight(Fixture *self, const void *unused) {
  g_assert_cmpint(rs_layout_row_count(self->view->layout), >, 50);
  g_assert_cmpint(rs_layout_get_counts(self->view->layout).rows_engraved, <=, 5);
  gtk_adjustment_set_value(self->scroll, gtk_adjustment_get_upper(self->scroll) / 2);
  frame(self);
  g_assert_cmpint(self->view->first_row, >, 20);
  g_assert_cmpint(rs_layout_get_counts(self->view->layout).rows_engraved, <=, 10);
}

static void collect_textures(GskRenderNode *node, GPtrArray *textures) {
  GskRenderNodeType type = gsk_render_node_get_node_type(node);
  if (type == GSK_TEXTURE_NODE)
    g_ptr_array_add(textures, g_object_ref(gsk_texture_node_get_texture(node)));
  else if (type == GSK_TRANSFORM_NODE)
    collect_textures(gsk_transform_node_get_child(node), textures);
  for (guint i = 0; type == GSK_CONTAINER_NODE && i < gsk_container_node_get_n_children(node); i++)
    collect_textures(gsk_container_node_get_child(node, i), textures);
}

static GPtrArray *textures_of_frame(Fixture *self) {
  g_autoptr(GskRenderNode) frame = draw(self);
  GPtrArray *textures = g_ptr_array_new_with_free_func(g_object_unref);
  collect_textures(frame, textures);
  return textures;
}

static int strips_repainted(Fixture *self, GPtrArray *before) {
  g_autoptr(GPtrArray) after = textures_of_frame(self);
  int count = 0;
  for (guint i = 0; i < after->len; i++)
    count += !g_ptr_array_find(before, after->pdata[i], NULL);
  return count;
}

static void test_repaints_only_strips_that_look_different(Fixture *self, const void *unused) {
  g_autoptr(GPtrArray) before = textures_of_frame(self);
  g_assert_cmpuint(before->len, >=, 20);
  rs_document_set_cursor(self->document, 1);
  g_assert_cmpint(strips_repainted(self, before), ==, 0);
  rs_document_select_note(self->document,
                          rs_take_note(rs_document_get_take(self->document), 0)->id);
  int count = strips_repainted(self, before);
  g_assert_true(count == 1 || count == 2);
}

static GBytes *pixels_of_frame(Fixture *self) {
  g_autoptr(GskRenderNode) frame = draw(self);
  cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, self->width, HEIGHT);
  cairo_t *cr = cairo_create(image);
  gsk_render_node_draw(frame, cr);
  cairo_destroy(cr);
  GBytes *pixels = g_bytes_new(cairo_image_surface_get_data(image),
                               (size_t)cairo_image_surface_get_stride(image) * HEIGHT);
  cairo_surface_destroy(image);
  return pixels;
}

static void test_kept_strips_look_as_fresh_ones_would(Fixture *self, const void *unused) {
  for (guint i = 0; i < 12; i++) {
    RsTake *take = rs_document_begin_edit(self->document);
    rs_take_note(take, 3 * i)->techniques ^= 1U << i % RS_TECHNIQUE_COUNT;
    rs_take_note(take, 3 * i + 1)->confidence = 0.1f;
    rs_document_end_edit(self->document);
    g_autoptr(GBytes) kept = pixels_of_frame(self);
    g_array_set_size(self->view->tiles, 0);
    g_autoptr(GBytes) fresh = pixels_of_frame(self);
    g_assert_true(g_bytes_equal(kept, fresh));
  }
}

static void test_going_to_an_idea_puts_it_at_the_top(Fixture *self, const void *unused) {
  RsTake *take = rs_document_begin_edit(self->document);
  rs_take_divide_at_random(take, 1, 20);
  rs_document_end_edit(self->document);
  frame(self);
  double seconds = rs_take_idea_span(take, 3).start_seconds;
  rs_document_seek(self->document, seconds);
  frame(self);
  const RsRow *row = rs_layout_peek_row(self->view->layout, self->view->first_row);
  g_assert_cmpfloat(row->top, ==, self->view->top);
  g_assert_cmpuint(rs_system_section(row->system)->idea, ==, 3);
}

static void test_scrolling_up_moves_by_just_the_step(Fixture *self, const void *unused) {
  gtk_adjustment_set_value(self->scroll, gtk_adjustment_get_upper(self->scroll) / 2);
  frame(self);
  for (int i = 0; i < 40; i++) {
    const RsRow *row = rs_layout_peek_row(self->view->layout, self->view->first_row);
    double before = (row->top - self->view->top) * self->view->space;
    gtk_adjustment_set_value(self->scroll, gtk_adjustment_get_value(self->scroll) - 50);
    frame(self);
    g_assert_cmpfloat_with_epsilon((row->top - self->view->top) * self->view->space, before + 50,
                                   0.01);
  }
}

static void test_keeps_its_place_through_zoom_and_resizing(Fixture *self, const void *unused) {
  gtk_adjustment_set_value(self->scroll, gtk_adjustment_get_upper(self->scroll) / 2);
  frame(self);
  rs_document_seek(self->document, 100);
  frame(self);
  double seconds = self->view->anchor_seconds;
  g_assert_cmpfloat(seconds, >, 80);
  for (self->width = 900; self->width >= 360; self->width -= 60) {
    rs_score_view_zoom_by(self->view, 1);
    frame(self);
    g_assert_true(in_sight(self, seconds));
    g_assert_cmpfloat(self->view->left, >, 0);
  }
}

static void test_follows_playback_until_the_user_scrolls_away(Fixture *self, const void *unused) {
  rs_document_set_playing(self->document, true);
  for (int seconds = 0; seconds < 40; seconds++) {
    rs_document_set_cursor(self->document, seconds);
    frame(self);
    g_assert_true(in_sight(self, seconds));
  }
  gtk_adjustment_set_value(self->scroll, 0);
  frame(self);
  rs_document_set_cursor(self->document, 50);
  frame(self);
  g_assert_cmpint(self->view->first_row, ==, 0);
  rs_document_seek(self->document, 60);
  frame(self);
  g_assert_true(in_sight(self, 60));
}

/* A long take's score comes from another thread. */
static void wait_for_note(Fixture *self, guint32 id) {
  for (frame(self); rs_score_find_note(self->view->score, id) == RS_SCORE_NONE; frame(self))
    g_main_context_iteration(NULL, TRUE);
}

static void test_follows_a_recording(Fixture *self, const void *unused) {
  const RsTake *take = rs_document_get_take(self->document);
  double start = rs_take_end_seconds(take);
  rs_document_set_recording(self->document, true);
  for (int i = 0; i < 10; i++) {
    RsEvent event = {RS_EVENT_NOTE_BEGAN, start + 3 * i};
    event.note = rs_note_make(event.seconds, event.seconds + 0.2, 64);
    event.note.string = 1;
    event.note.id = take->last_note_id + 1;
    rs_document_apply_event(self->document, &event);
    rs_document_set_cursor(self->document, event.seconds);
    wait_for_note(self, event.note.id);
    graphene_rect_t cursor;
    g_assert_true(rs_score_view_cursor_rect(self->view, &cursor));
    g_assert_cmpfloat(cursor.origin.y + cursor.size.height, <=, HEIGHT);
  }
}

static void test_a_score_of_the_last_take_never_shows(Fixture *self, const void *unused) {
  g_array_remove_index(rs_document_begin_edit(self->document)->notes, 0);
  rs_document_end_edit(self->document);
  g_main_context_iteration(NULL, FALSE);
  rs_document_open(self->document, NULL);
  for (int i = 0; i < 20; i++) {
    g_main_context_iteration(NULL, FALSE);
    frame(self);
    g_assert_cmpint(self->view->score->note_count, ==, 0);
    g_usleep(2000);
  }
}

static const RsMark *find_mark(Fixture *self, RsRole role, const RsRow **row) {
  *row = rs_layout_engrave_row(self->view->layout, rs_layout_row_of_event(self->view->layout, 0));
  for (guint i = 0; i < (*row)->drawing->marks->len; i++)
    if (rs_drawing_mark((*row)->drawing, i)->role == role)
      return rs_drawing_mark((*row)->drawing, i);
  g_assert_not_reached();
}

static void click(Fixture *self, const RsRow *row, RsBox box) {
  graphene_rect_t rect =
      rs_score_view_rect(self->view, rs_box_moved(box, 0, row->top + row->origin));
  graphene_point_t point;
  graphene_rect_get_center(&rect, &point);
  g_autoptr(GListModel) controllers = gtk_widget_observe_controllers(GTK_WIDGET(self->view));
  for (guint i = 0; i < g_list_model_get_n_items(controllers); i++) {
    g_autoptr(GObject) gesture = g_list_model_get_item(controllers, i);
    if (GTK_IS_GESTURE_CLICK(gesture) &&
        gtk_gesture_single_get_button(GTK_GESTURE_SINGLE(gesture)) == GDK_BUTTON_PRIMARY) {
      g_signal_emit_by_name(gesture, "pressed", 1, (double)point.x, (double)point.y);
      g_signal_emit_by_name(gesture, "released", 1, (double)point.x, (double)point.y);
    }
  }
}

static void test_a_click_selects_a_note_or_an_empty_place(Fixture *self, const void *unused) {
  RsTake *take = rs_take_new();
  guint32 id = rs_take_play(take, 0, 1, 3, 7)->id;
  rs_document_open(self->document, take);
  frame(self);
  const RsRow *row;
  RsBox fret = find_mark(self, RS_ROLE_FRET, &row)->box;
  const RsSelection *selection = rs_document_get_selection(self->document);
  click(self, row, fret);
  g_assert_cmpint(selection->kind, ==, RS_SELECTION_NOTE);
  g_assert_cmpuint(selection->note_id, ==, id);
  click(self, row, rs_box_moved(fret, 0, 2 * RS_STRING_GAP));
  g_assert_cmpint(selection->kind, ==, RS_SELECTION_CARET);
  g_assert_cmpint(selection->caret_string, ==, 5);
  click(self, row, rs_box_moved(fret, rs_system_x_at(row->system, 1.5) - row->system->x[0], 0));
  g_assert_cmpfloat_with_epsilon(selection->caret_seconds, 1.5, 1e-6);
}

static void type_chord(Fixture *self, const char *name) {
  GtkWidget *popover = self->view->chord_popover;
  GObject *entry = gtk_widget_get_template_child(popover, G_OBJECT_TYPE(popover), "entry");
  gtk_editable_set_text(GTK_EDITABLE(entry), name);
  g_signal_emit_by_name(entry, "activate");
}

static void test_a_chord_name_is_corrected_and_undone(Fixture *self, const void *unused) {
  GtkWidget *window = gtk_window_new();
  gtk_window_set_default_size(GTK_WINDOW(window), self->width, HEIGHT);
  gtk_window_set_child(GTK_WINDOW(window), GTK_WIDGET(self->view));
  gtk_window_present(GTK_WINDOW(window));
  gtk_test_widget_wait_for_draw(window);
  const RsTake *take = rs_document_get_take(self->document);
  RsChordSpan was = g_array_index(take->chords, RsChordSpan, 0);
  guint count = take->chords->len;
  const RsRow *row;
  RsBox name = find_mark(self, RS_ROLE_CHORD_NAME, &row)->box;
  click(self, row, name);
  type_chord(self, "H<b>");
  g_assert_true(gtk_widget_get_visible(self->view->chord_popover));
  g_assert_false(rs_document_can_undo(self->document));
  type_chord(self, "F♯m7/A");
  RsChordSpan now = g_array_index(take->chords, RsChordSpan, 0);
  g_assert_true(now.edited && rs_chord_equal(now.chord, (RsChord){RS_CHORD_MINOR_7, 6, 9}));
  g_assert_cmpfloat(now.end_seconds, ==, was.end_seconds);
  g_assert_cmpuint(take->chords->len, ==, count);
  rs_document_undo(self->document);
  g_assert_true(rs_chord_equal(g_array_index(take->chords, RsChordSpan, 0).chord, was.chord));
  gtk_window_destroy(GTK_WINDOW(window));
}

static void test_prints_every_page(Fixture *self, const void *unused) {
  g_autofree char *folder = g_dir_make_tmp(NULL, NULL);
  g_autofree char *path = g_build_filename(folder, "printed.pdf", NULL);
  g_autoptr(GtkPrintOperation) printing =
      rs_print_operation_new(NULL, rs_document_get_take(self->document), &(RsExportOptions){0});
  gtk_print_operation_set_export_filename(printing, path);
  g_assert_cmpint(gtk_print_operation_run(printing, GTK_PRINT_OPERATION_ACTION_EXPORT, NULL, NULL),
                  ==, GTK_PRINT_OPERATION_RESULT_APPLY);
  g_assert_cmpint(gtk_print_operation_get_n_pages_to_print(printing), >=, 3);
  g_autofree char *contents = NULL;
  gsize size;
  g_assert_true(g_file_get_contents(path, &contents, &size, NULL));
  g_assert_nonnull(memmem(contents, size, "Emmentaler", strlen("Emmentaler")));
  g_remove(path);
  g_rmdir(folder);
}

static void add(const char *name, guint notes, void (*test)(Fixture *, const void *)) {
  g_autofree char *path = g_strconcat("/score-view/", name, NULL);
  g_test_add(path, Fixture, GUINT_TO_POINTER(notes), set_up, test, tear_down);
}

int main(int argc, char **argv) {
  gtk_test_init(&argc, &argv, NULL);
  adw_init();
  add("engraves-only-what-is-in-sight", 3000, test_engraves_only_what_is_in_sight);
  add("repaints-only-strips-that-look-different", 300,
      test_repaints_only_strips_that_look_different);
  add("kept-strips-look-as-fresh-ones-would", 100, test_kept_strips_look_as_fresh_ones_would);
  add("going-to-an-idea-puts-it-at-the-top", 1000, test_going_to_an_idea_puts_it_at_the_top);
  add("scrolling-up-moves-by-just-the-step", 3000, test_scrolling_up_moves_by_just_the_step);
  add("keeps-its-place-through-zoom-and-resizing", 3000,
      test_keeps_its_place_through_zoom_and_resizing);
  add("follows-playback-until-the-user-scrolls-away", 1000,
      test_follows_playback_until_the_user_scrolls_away);
  add("follows-a-short-recording", 100, test_follows_a_recording);
  add("follows-a-long-recording", 3000, test_follows_a_recording);
  add("a-score-of-the-last-take-never-shows", 3000, test_a_score_of_the_last_take_never_shows);
  add("a-click-selects-a-note-or-an-empty-place", 1, test_a_click_selects_a_note_or_an_empty_place);
  add("a-chord-name-is-corrected-and-undone", 100, test_a_chord_name_is_corrected_and_undone);
  add("prints-every-page", 1000, test_prints_every_page);
  return g_test_run();
}
