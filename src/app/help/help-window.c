/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/help/help-window.h"

#include "app/help/markdown-page.h"
#include "app/model/settings.h"
#include "config.h"

#include <glib/gi18n.h>

struct _RsHelpWindow {
  AdwWindow parent_instance;
  GtkScrolledWindow *scroller;
  AdwClamp *clamp;
  GPtrArray *history; /* GFile; the last is on show */
  GCancellable *loading;
  char *anchor; /* to keep at the top while the page is laid out, or NULL */
  guint scroll_source;
};

G_DEFINE_FINAL_TYPE(RsHelpWindow, rs_help_window, ADW_TYPE_WINDOW)

static GFile *get_current(RsHelpWindow *self) {
  return g_ptr_array_index(self->history, self->history->len - 1);
}

static void scroll_to_anchor(RsHelpWindow *self) {
  GtkWidget *page = adw_clamp_get_child(self->clamp);
  GtkWidget *heading =
      page && self->anchor ? rs_markdown_page_find_heading(page, self->anchor) : NULL;
  graphene_rect_t bounds;
  if (heading && gtk_widget_compute_bounds(heading, page, &bounds))
    gtk_adjustment_set_value(gtk_scrolled_window_get_vadjustment(self->scroller), bounds.origin.y);
}

static void on_scroll_due(void *data) {
  RsHelpWindow *self = data;
  self->scroll_source = 0;
  scroll_to_anchor(self);
}

/* The page's height changes as it is laid out and its pictures arrive. */
static void on_height_changed(RsHelpWindow *self) {
  if (self->anchor && !self->scroll_source)
    self->scroll_source = g_idle_add_once(on_scroll_due, self);
}

static void on_page_read(GObject *file, GAsyncResult *result, void *data) {
  g_autofree char *markdown = NULL;
  g_autoptr(GError) error = NULL;
  g_file_load_contents_finish(G_FILE(file), result, &markdown, NULL, NULL, &error);
  if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    return; /* the window may be gone */
  RsHelpWindow *self = data;
  if (error) {
    g_autofree char *reason = g_markup_escape_text(error->message, -1);
    adw_clamp_set_child(self->clamp,
                        g_object_new(ADW_TYPE_STATUS_PAGE, "title", _("This Page Cannot Be Read"),
                                     "description", reason, NULL));
    return;
  }
  g_autoptr(GFile) folder = g_file_get_parent(G_FILE(file));
  gtk_widget_grab_focus(GTK_WIDGET(self->scroller));
  adw_clamp_set_child(self->clamp, rs_markdown_page_new(markdown, folder));
  gtk_adjustment_set_value(gtk_scrolled_window_get_vadjustment(self->scroller), 0);
}

static void load_current(RsHelpWindow *self) {
  g_cancellable_cancel(self->loading);
  g_clear_object(&self->loading);
  self->loading = g_cancellable_new();
  g_file_load_contents_async(get_current(self), self->loading, on_page_read, self);
  gtk_widget_action_set_enabled(GTK_WIDGET(self), "help.back", self->history->len > 1);
}

static void visit(RsHelpWindow *self, GFile *page, const char *anchor) {
  g_free(self->anchor);
  self->anchor = g_strdup(anchor);
  if (self->history->len > 0 && g_file_equal(page, get_current(self))) {
    scroll_to_anchor(self);
    return;
  }
  g_ptr_array_add(self->history, g_object_ref(page));
  load_current(self);
}

static void on_open(GtkWidget *widget, const char *action, GVariant *uri) {
  RsHelpWindow *self = RS_HELP_WINDOW(widget);
  g_auto(GStrv) parts = g_strsplit(g_variant_get_string(uri, NULL), "#", 2);
  g_autoptr(GFile) page = g_str_equal(parts[0], "file:") ? g_object_ref(get_current(self))
                                                         : g_file_new_for_uri(parts[0]);
  g_autofree char *anchor = g_uri_unescape_string(parts[1], NULL);
  visit(self, page, anchor);
}

static void on_contents(GtkWidget *widget, const char *action, GVariant *unused) {
  g_autofree char *docs = rs_find_data_folder("docs", "riffscribe/docs");
  g_autoptr(GFile) contents = g_file_new_build_filename(docs, "manual", "index.md", NULL);
  visit(RS_HELP_WINDOW(widget), contents, NULL);
}

static void on_back(GtkWidget *widget, const char *action, GVariant *unused) {
  RsHelpWindow *self = RS_HELP_WINDOW(widget);
  g_clear_pointer(&self->anchor, g_free);
  g_ptr_array_remove_index(self->history, self->history->len - 1);
  load_current(self);
}

static void rs_help_window_dispose(GObject *object) {
  RsHelpWindow *self = RS_HELP_WINDOW(object);
  g_cancellable_cancel(self->loading);
  g_clear_object(&self->loading);
  g_clear_pointer(&self->anchor, g_free);
  g_clear_handle_id(&self->scroll_source, g_source_remove);
  g_clear_pointer(&self->history, g_ptr_array_unref);
  G_OBJECT_CLASS(rs_help_window_parent_class)->dispose(object);
}

static void rs_help_window_class_init(RsHelpWindowClass *class) {
  G_OBJECT_CLASS(class)->dispose = rs_help_window_dispose;
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
  gtk_widget_class_install_action(widget_class, "help.open", "s", on_open);
  gtk_widget_class_install_action(widget_class, "help.contents", NULL, on_contents);
  gtk_widget_class_install_action(widget_class, "help.back", NULL, on_back);
  gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Left, GDK_ALT_MASK, "help.back", NULL);
  gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Home, GDK_ALT_MASK, "help.contents",
                                      NULL);
  gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
  gtk_widget_class_add_binding_action(widget_class, GDK_KEY_w, GDK_CONTROL_MASK, "window.close",
                                      NULL);
  gtk_widget_class_set_template_from_resource(widget_class, RS_RESOURCE_PATH "/ui/help-window.ui");
  gtk_widget_class_bind_template_child(widget_class, RsHelpWindow, scroller);
  gtk_widget_class_bind_template_child(widget_class, RsHelpWindow, clamp);
}

static void rs_help_window_init(RsHelpWindow *self) {
  self->history = g_ptr_array_new_with_free_func(g_object_unref);
  gtk_widget_init_template(GTK_WIDGET(self));
  g_signal_connect_object(gtk_scrolled_window_get_vadjustment(self->scroller), "notify::upper",
                          G_CALLBACK(on_height_changed), self, G_CONNECT_SWAPPED);
  on_contents(GTK_WIDGET(self), NULL, NULL);
}

GtkWindow *rs_help_window_new(void) {
  return g_object_new(RS_TYPE_HELP_WINDOW, NULL);
}
