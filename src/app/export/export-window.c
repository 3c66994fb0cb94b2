/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/export/export-window.h"

#include "app/model/settings.h"
#include "config.h"

struct _RsExportWindow {
  AdwWindow parent_instance;
  AdwWindowTitle *title;
  GtkBox *parts_box;
  GtkWidget *formats_box;
  GtkWidget *recording_box;
  GtkToggleButton *a4_button;
  GtkToggleButton *letter_button;
  GtkWidget *quantise_button;
  GtkWidget *backing_button;
  RsOpenTake *take;
  GPtrArray *passages; /* RsPassage, as in `parts_box` */
  RsExportFunc func;
};

G_DEFINE_FINAL_TYPE(RsExportWindow, rs_export_window, ADW_TYPE_WINDOW)

static void add_passage(GPtrArray *passages, RsPassage *passage) {
  if (passage)
    g_ptr_array_add(passages, passage);
}

/* From the smallest part to the whole. `chosen` receives the index of the likeliest. */
static GPtrArray *list_passages(RsDocument *document, int idea, guint *chosen) {
  const RsTake *take = rs_document_get_take(document);
  GPtrArray *passages = g_ptr_array_new_with_free_func((GDestroyNotify)rs_passage_free);
  if (idea < 0)
    add_passage(passages, rs_passage_new_selection(document));
  bool asked_for_part = idea >= 0 || passages->len > 0;
  if (rs_take_count_ideas(take) > 1) {
    guint at_cursor = rs_take_idea_index_at(take, rs_document_get_cursor(document));
    add_passage(passages, rs_passage_new_idea(take, idea < 0 ? at_cursor : (guint)idea));
    add_passage(passages, rs_passage_new_starred(take));
  }
  add_passage(passages, rs_passage_new_whole());
  *chosen = asked_for_part ? 0 : passages->len - 1;
  return passages;
}

bool rs_export_window_has_parts(RsDocument *document) {
  guint chosen = 0;
  g_autoptr(GPtrArray) passages = list_passages(document, -1, &chosen);
  return passages->len > 1;
}

static void show_passages(RsExportWindow *self, guint chosen) {
  GtkCheckButton *group = NULL;
  for (guint i = 0; i < self->passages->len; i++) {
    const RsPassage *passage = self->passages->pdata[i];
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", passage->label, "xalign", 0.0f,
                                    "ellipsize", PANGO_ELLIPSIZE_END, "max-width-chars", 30, NULL);
    GtkCheckButton *button = g_object_new(GTK_TYPE_CHECK_BUTTON, "child", label, "group", group,
                                          "active", i == chosen, "focus-on-click", FALSE, NULL);
    gtk_accessible_update_property(GTK_ACCESSIBLE(button), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   passage->label, -1);
    gtk_box_append(self->parts_box, GTK_WIDGET(button));
    group = button;
  }
  gtk_widget_set_visible(GTK_WIDGET(self->parts_box), self->passages->len > 1);
}

static void on_format(GtkWidget *widget, const char *action, GVariant *format) {
  RsExportWindow *self = RS_EXPORT_WINDOW(widget);
  guint chosen = 0;
  for (GtkWidget *button = gtk_widget_get_first_child(GTK_WIDGET(self->parts_box));
       !gtk_check_button_get_active(GTK_CHECK_BUTTON(button));
       button = gtk_widget_get_next_sibling(button))
    chosen++;
  RsExport *export = rs_export_new(self->take, g_steal_pointer(&self->passages->pdata[chosen]),
                                   g_variant_get_string(format, NULL));
  GtkWindow *parent = gtk_window_get_transient_for(GTK_WINDOW(self));
  RsExportFunc func = self->func;
  gtk_window_destroy(GTK_WINDOW(self));
  func(parent, export);
}

static void on_paper_clicked(RsExportWindow *self) {
  g_settings_set_string(rs_settings_get(), "paper",
                        gtk_toggle_button_get_active(self->letter_button) ? "letter" : "a4");
}

static GtkWidget *find_button(GtkWidget *widget, const char *format) {
  GVariant *target =
      GTK_IS_BUTTON(widget) ? gtk_actionable_get_action_target_value(GTK_ACTIONABLE(widget)) : NULL;
  if (target && g_str_equal(g_variant_get_string(target, NULL), format))
    return widget;
  GtkWidget *found = NULL;
  for (GtkWidget *child = gtk_widget_get_first_child(widget); child && !found;
       child = gtk_widget_get_next_sibling(child))
    found = gtk_widget_get_visible(child) ? find_button(child, format) : NULL;
  return found;
}

static void rs_export_window_dispose(GObject *object) {
  RsExportWindow *self = RS_EXPORT_WINDOW(object);
  g_clear_pointer(&self->take, rs_open_take_release);
  g_clear_pointer(&self->passages, g_ptr_array_unref);
  G_OBJECT_CLASS(rs_export_window_parent_class)->dispose(object);
}

static void rs_export_window_class_init(RsExportWindowClass *klass) {
  G_OBJECT_CLASS(klass)->dispose = rs_export_window_dispose;
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  gtk_widget_class_install_action(widget_class, "export.format", "s", on_format);
  gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
  gtk_widget_class_set_template_from_resource(widget_class,
                                              RS_RESOURCE_PATH "/ui/export-window.ui");
  gtk_widget_class_bind_template_child(widget_class, RsExportWindow, title);
  gtk_widget_class_bind_template_child(widget_class, RsExportWindow, parts_box);
  gtk_widget_class_bind_template_child(widget_class, RsExportWindow, formats_box);
  gtk_widget_class_bind_template_child(widget_class, RsExportWindow, recording_box);
  gtk_widget_class_bind_template_child(widget_class, RsExportWindow, a4_button);
  gtk_widget_class_bind_template_child(widget_class, RsExportWindow, letter_button);
  gtk_widget_class_bind_template_child(widget_class, RsExportWindow, quantise_button);
  gtk_widget_class_bind_template_child(widget_class, RsExportWindow, backing_button);
  gtk_widget_class_bind_template_callback(widget_class, on_paper_clicked);
}

static void rs_export_window_init(RsExportWindow *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  bool letter = rs_settings_get_export_options().paper == RS_EXPORT_LETTER;
  gtk_toggle_button_set_active(letter ? self->letter_button : self->a4_button, TRUE);
  g_settings_bind(rs_settings_get(), "quantise-midi", self->quantise_button, "active",
                  G_SETTINGS_BIND_DEFAULT);
  g_settings_bind(rs_settings_get(), "export-backing", self->backing_button, "active",
                  G_SETTINGS_BIND_DEFAULT);
}

void rs_export_window_show(GtkWindow *parent, RsOpenTake *take, int idea, const char *format,
                           RsExportFunc func) {
  RsExportWindow *self = g_object_new(RS_TYPE_EXPORT_WINDOW, "transient-for", parent, NULL);
  RsDocument *document = rs_open_take_get_document(take);
  guint chosen = 0;
  rs_open_take_hold(take);
  self->take = take;
  self->func = func;
  self->passages = list_passages(document, idea, &chosen);
  show_passages(self, chosen);
  adw_window_title_set_subtitle(self->title, rs_document_get_take(document)->title);
  gtk_widget_set_visible(self->recording_box, rs_document_get_take(document)->audio_path != NULL);
  gtk_widget_set_visible(self->backing_button, rs_document_get_take(document)->backing != NULL);

  GtkWidget *usual = find_button(self->formats_box, format);
  if (usual) {
    gtk_widget_add_css_class(usual, "suggested-action");
    gtk_window_set_default_widget(GTK_WINDOW(self), usual);
    gtk_window_set_focus(GTK_WINDOW(self), usual);
  }
  gtk_window_present(GTK_WINDOW(self));
}
