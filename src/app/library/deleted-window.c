/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/library/deleted-window.h"

#include "app/library/take-row.h"
#include "app/widgets/message-dialog.h"
#include "config.h"

#include <glib/gi18n.h>

struct _RsDeletedWindow {
  AdwWindow parent_instance;
  GtkStack *stack;
  GtkNoSelection *selection;
  GtkWidget *empty_button;
  GListStore *items;
  RsWorkspace *workspace; /* NULL once the window is closed */
};

G_DEFINE_FINAL_TYPE(RsDeletedWindow, rs_deleted_window, ADW_TYPE_WINDOW)

static void update(RsDeletedWindow *self) {
  bool any = g_list_model_get_n_items(G_LIST_MODEL(self->items)) > 0;
  gtk_stack_set_visible_child_name(self->stack, any ? "list" : "empty");
  gtk_widget_set_sensitive(self->empty_button, any);
}

static void on_listed(gpointer owner, RsLibraryResult *result) {
  RsDeletedWindow *self = owner;
  if (!self->workspace)
    return;
  if (result->error)
    rs_workspace_report(self->workspace, result->error->message);
  for (guint i = 0; result->entries && i < result->entries->len; i++) {
    g_autoptr(RsTakeItem) item = rs_take_item_new(g_steal_pointer(&result->entries->pdata[i]));
    g_list_store_append(self->items, item);
  }
  update(self);
}

static void on_restore_clicked(GtkWidget *button, RsDeletedWindow *self) {
  RsTakeItem *item = rs_take_row_get_item(RS_TAKE_ROW(gtk_widget_get_prev_sibling(button)));
  guint position = 0;
  if (!g_list_store_find(self->items, item, &position))
    return;
  rs_workspace_restore(self->workspace, rs_take_item_get_entry(item)->folder);
  g_list_store_remove(self->items, position);
  update(self);
}

/* Only the takes that the user saw here are erased. */
static void erase_all(RsDeletedWindow *self) {
  for (guint i = 0; i < g_list_model_get_n_items(G_LIST_MODEL(self->items)); i++) {
    g_autoptr(RsTakeItem) item = g_list_model_get_item(G_LIST_MODEL(self->items), i);
    rs_workspace_erase(self->workspace, rs_take_item_get_entry(item)->folder);
  }
  g_list_store_remove_all(self->items);
  update(self);
}

static void on_empty_clicked(RsDeletedWindow *self) {
  guint count = g_list_model_get_n_items(G_LIST_MODEL(self->items));
  AdwMessageDialog *dialog = rs_message_dialog_new(
      GTK_WINDOW(self), NULL, _("Recordings and notes that are erased cannot be restored."));
  adw_message_dialog_format_heading(
      dialog, ngettext("Erase %u Take for Good?", "Erase %u Takes for Good?", count), count);
  adw_message_dialog_add_responses(dialog, "close", _("_Cancel"), "erase", _("_Erase"), NULL);
  adw_message_dialog_set_response_appearance(dialog, "erase", ADW_RESPONSE_DESTRUCTIVE);
  adw_message_dialog_set_default_response(dialog, "close");
  g_signal_connect_object(dialog, "response::erase", G_CALLBACK(erase_all), self,
                          G_CONNECT_SWAPPED);
  gtk_window_present(GTK_WINDOW(dialog));
}

static void set_up_row(RsDeletedWindow *self, GtkListItem *list_item) {
  GtkWidget *box = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 12);
  GtkWidget *button = gtk_button_new_with_label(_("Restore"));
  gtk_widget_set_valign(button, GTK_ALIGN_CENTER);
  g_signal_connect(button, "clicked", G_CALLBACK(on_restore_clicked), self);
  gtk_box_append(GTK_BOX(box), g_object_new(RS_TYPE_TAKE_ROW, NULL));
  gtk_box_append(GTK_BOX(box), button);
  gtk_list_item_set_activatable(list_item, FALSE);
  gtk_list_item_set_child(list_item, box);
}

static void bind_row(RsDeletedWindow *self, GtkListItem *list_item) {
  GtkWidget *box = gtk_list_item_get_child(list_item);
  RsTakeItem *item = gtk_list_item_get_item(list_item);
  g_autofree char *label = g_strdup_printf(_("Restore “%s”"), rs_take_item_get_entry(item)->title);
  rs_take_row_set_item(RS_TAKE_ROW(gtk_widget_get_first_child(box)), item);
  gtk_widget_set_tooltip_text(gtk_widget_get_last_child(box), label);
}

static void rs_deleted_window_dispose(GObject *object) {
  RsDeletedWindow *self = RS_DELETED_WINDOW(object);
  G_OBJECT_CLASS(rs_deleted_window_parent_class)->dispose(object);
  g_clear_object(&self->workspace);
  g_clear_object(&self->items);
}

static void rs_deleted_window_class_init(RsDeletedWindowClass *klass) {
  G_OBJECT_CLASS(klass)->dispose = rs_deleted_window_dispose;
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
  gtk_widget_class_set_template_from_resource(widget_class,
                                              RS_RESOURCE_PATH "/ui/deleted-window.ui");
  gtk_widget_class_bind_template_child(widget_class, RsDeletedWindow, stack);
  gtk_widget_class_bind_template_child(widget_class, RsDeletedWindow, selection);
  gtk_widget_class_bind_template_child(widget_class, RsDeletedWindow, empty_button);
  gtk_widget_class_bind_template_callback(widget_class, on_empty_clicked);
  gtk_widget_class_bind_template_callback(widget_class, set_up_row);
  gtk_widget_class_bind_template_callback(widget_class, bind_row);
}

static void rs_deleted_window_init(RsDeletedWindow *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  self->items = g_list_store_new(RS_TYPE_TAKE_ITEM);
  gtk_no_selection_set_model(self->selection, G_LIST_MODEL(self->items));
}

GtkWindow *rs_deleted_window_new(GtkWindow *parent, RsWorkspace *workspace) {
  RsDeletedWindow *self = g_object_new(RS_TYPE_DELETED_WINDOW, "transient-for", parent, NULL);
  self->workspace = g_object_ref(workspace);
  rs_library_task_list_deleted(rs_take_list_get_library(rs_workspace_get_list(workspace)), self,
                               on_listed);
  return GTK_WINDOW(self);
}
