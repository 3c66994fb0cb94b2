/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/library/sidebar.h"

#include "app/library/take-row.h"
#include "app/library/take-search.h"
#include "config.h"

struct _RsSidebar {
  GtkBox parent_instance;
  GtkSearchBar *search_bar;
  GtkEditable *search_entry;
  GtkToggleButton *starred_button;
  GtkStack *stack;
  GtkWidget *list_view;
  GtkSingleSelection *selection;
  GtkFilterListModel *filtered;
  GtkWidget *menu;
  GtkWidget *menu_row; /* weak */
  RsWorkspace *workspace;
  RsTakeSearch *search;
  bool following; /* the selection is being set from the workspace, not by the user */
};

G_DEFINE_FINAL_TYPE(RsSidebar, rs_sidebar, GTK_TYPE_BOX)

static guint activated_signal;

static gboolean is_wanted(gpointer item, gpointer data) {
  RsSidebar *self = data;
  return (rs_take_item_get_entry(item)->starred ||
          !gtk_toggle_button_get_active(self->starred_button)) &&
         rs_take_search_matches(self->search, rs_take_item_get_entry(item));
}

static guint find_position(GListModel *model, RsTakeItem *wanted) {
  for (guint i = 0; wanted && i < g_list_model_get_n_items(model); i++) {
    g_autoptr(RsTakeItem) item = g_list_model_get_item(model, i);
    if (item == wanted)
      return i;
  }
  return GTK_INVALID_LIST_POSITION;
}

static const char *choose_page(RsSidebar *self) {
  if (g_list_model_get_n_items(G_LIST_MODEL(self->filtered)) > 0 ||
      rs_workspace_is_starting(self->workspace))
    return "list";
  GListModel *all = G_LIST_MODEL(rs_workspace_get_list(self->workspace));
  return g_list_model_get_n_items(all) > 0 ? "no-results" : "empty";
}

static void follow_workspace(RsSidebar *self) {
  gtk_stack_set_visible_child_name(self->stack, choose_page(self));
  RsTakeItem *item = rs_workspace_get_item(self->workspace);
  if (item == gtk_single_selection_get_selected_item(self->selection))
    return;
  guint position = find_position(G_LIST_MODEL(self->selection), item);
  self->following = true;
  gtk_single_selection_set_selected(self->selection, position);
  self->following = false;
  if (position != GTK_INVALID_LIST_POSITION)
    gtk_widget_activate_action(self->list_view, "list.scroll-to-item", "u", position);
}

static void on_selection_changed(RsSidebar *self) {
  RsTakeItem *item = gtk_single_selection_get_selected_item(self->selection);
  if (item && !self->following)
    rs_workspace_choose(self->workspace, item);
}

static void on_filter_changed(RsSidebar *self) {
  gtk_filter_changed(gtk_filter_list_model_get_filter(self->filtered), GTK_FILTER_CHANGE_DIFFERENT);
  follow_workspace(self);
}

static void on_search_changed(RsSidebar *self) {
  rs_take_search_free(self->search);
  self->search = rs_take_search_new(gtk_editable_get_text(self->search_entry));
  on_filter_changed(self);
}

static void on_activated(RsSidebar *self) {
  g_signal_emit(self, activated_signal, 0);
}

static void on_search_activated(RsSidebar *self) {
  on_search_changed(self);
  g_autoptr(RsTakeItem) first = g_list_model_get_item(G_LIST_MODEL(self->filtered), 0);
  if (!first)
    return;
  rs_workspace_choose(self->workspace, first);
  on_activated(self);
}

static void pop_up_menu(RsSidebar *self, GtkWidget *widget, double x, double y) {
  g_set_weak_pointer(&self->menu_row, widget);
  gtk_widget_translate_coordinates(widget, GTK_WIDGET(self), x, y, &x, &y);
  gtk_popover_set_pointing_to(GTK_POPOVER(self->menu), &(GdkRectangle){(int)x, (int)y, 1, 1});
  gtk_popover_popup(GTK_POPOVER(self->menu));
}

static void on_menu_closed(RsSidebar *self) {
  if (self->menu_row)
    gtk_widget_grab_focus(gtk_widget_get_parent(self->menu_row));
}

static void on_row_released(GtkGestureSingle *click, int presses, double x, double y,
                            RsSidebar *self) {
  GtkWidget *row = gtk_event_controller_get_widget(GTK_EVENT_CONTROLLER(click));
  guint button = gtk_gesture_single_get_current_button(click);
  if (button != GDK_BUTTON_PRIMARY && button != GDK_BUTTON_SECONDARY)
    return;
  gtk_gesture_set_state(GTK_GESTURE(click), GTK_EVENT_SEQUENCE_CLAIMED);
  gtk_widget_grab_focus(gtk_widget_get_parent(row)); /* so that keys in the list start from it */
  rs_workspace_choose(self->workspace, rs_take_row_get_item(RS_TAKE_ROW(row)));
  if (button == GDK_BUTTON_SECONDARY)
    pop_up_menu(self, row, x, y);
  else
    on_activated(self);
}

/* The list's own widget for the row has the focus, and ours is its child. NULL if none has. */
static RsTakeRow *find_focused_row(RsSidebar *self) {
  GtkWidget *holder = gtk_widget_get_focus_child(self->list_view);
  GtkWidget *row = holder ? gtk_widget_get_first_child(holder) : NULL;
  return RS_IS_TAKE_ROW(row) ? RS_TAKE_ROW(row) : NULL;
}

static void on_menu_key(GtkWidget *widget, const char *action, GVariant *parameter) {
  RsSidebar *self = RS_SIDEBAR(widget);
  GtkWidget *row = GTK_WIDGET(find_focused_row(self));
  if (!row)
    return;
  rs_workspace_choose(self->workspace, rs_take_row_get_item(RS_TAKE_ROW(row)));
  pop_up_menu(self, row, gtk_widget_get_width(row) / 2.0, gtk_widget_get_height(row));
}

static void on_delete_key(GtkWidget *widget, const char *action, GVariant *parameter) {
  RsTakeRow *row = find_focused_row(RS_SIDEBAR(widget));
  if (row)
    gtk_widget_activate_action(widget, "win.delete-take", "^ay",
                               rs_take_item_get_entry(rs_take_row_get_item(row))->folder);
}

static void set_up_row(RsSidebar *self, GtkListItem *list_item) {
  GtkWidget *row = g_object_new(RS_TYPE_TAKE_ROW, NULL);
  GtkGesture *click = gtk_gesture_click_new();
  gtk_gesture_single_set_button(GTK_GESTURE_SINGLE(click), 0);
  g_signal_connect(click, "released", G_CALLBACK(on_row_released), self);
  gtk_widget_add_controller(row, GTK_EVENT_CONTROLLER(click));
  gtk_list_item_set_child(list_item, row);
}

static void bind_row(RsSidebar *self, GtkListItem *list_item) {
  rs_take_row_set_item(RS_TAKE_ROW(gtk_list_item_get_child(list_item)),
                       gtk_list_item_get_item(list_item));
}

void rs_sidebar_set_workspace(RsSidebar *self, RsWorkspace *workspace, GMenuModel *take_menu) {
  self->workspace = g_object_ref(workspace);
  self->menu = gtk_popover_menu_new_from_model(take_menu);
  g_object_set(self->menu, "has-arrow", FALSE, "halign", GTK_ALIGN_START, NULL);
  gtk_box_append(GTK_BOX(self), self->menu);
  g_signal_connect_swapped(self->menu, "closed", G_CALLBACK(on_menu_closed), self);

  g_autoptr(GtkCustomFilter) filter = gtk_custom_filter_new(is_wanted, self, NULL);
  gtk_filter_list_model_set_filter(self->filtered, GTK_FILTER(filter));
  gtk_filter_list_model_set_model(self->filtered, G_LIST_MODEL(rs_workspace_get_list(workspace)));
  g_signal_connect_object(workspace, "changed", G_CALLBACK(on_filter_changed), self,
                          G_CONNECT_SWAPPED);
  g_signal_connect_object(rs_workspace_get_list(workspace), "listed", G_CALLBACK(on_filter_changed),
                          self, G_CONNECT_SWAPPED);
  g_object_bind_property(rs_workspace_get_document(workspace), "recording", self->stack,
                         "sensitive", G_BINDING_SYNC_CREATE | G_BINDING_INVERT_BOOLEAN);
  follow_workspace(self);
}

void rs_sidebar_start_search(RsSidebar *self) {
  gtk_search_bar_set_search_mode(self->search_bar, TRUE);
  gtk_widget_grab_focus(GTK_WIDGET(self->search_entry));
}

static void rs_sidebar_dispose(GObject *object) {
  RsSidebar *self = RS_SIDEBAR(object);
  if (self->workspace)
    gtk_filter_list_model_set_model(self->filtered, NULL);
  g_clear_weak_pointer(&self->menu_row);
  g_clear_object(&self->workspace);
  g_clear_pointer(&self->search, rs_take_search_free);
  G_OBJECT_CLASS(rs_sidebar_parent_class)->dispose(object);
}

static void rs_sidebar_class_init(RsSidebarClass *klass) {
  G_OBJECT_CLASS(klass)->dispose = rs_sidebar_dispose;
  activated_signal = g_signal_new("activated", RS_TYPE_SIDEBAR, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                  NULL, G_TYPE_NONE, 0);
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  gtk_widget_class_install_action(widget_class, "sidebar.menu", NULL, on_menu_key);
  gtk_widget_class_install_action(widget_class, "sidebar.delete", NULL, on_delete_key);
  gtk_widget_class_set_template_from_resource(widget_class, RS_RESOURCE_PATH "/ui/sidebar.ui");
  gtk_widget_class_bind_template_child(widget_class, RsSidebar, search_bar);
  gtk_widget_class_bind_template_child(widget_class, RsSidebar, search_entry);
  gtk_widget_class_bind_template_child(widget_class, RsSidebar, starred_button);
  gtk_widget_class_bind_template_child(widget_class, RsSidebar, stack);
  gtk_widget_class_bind_template_child(widget_class, RsSidebar, list_view);
  gtk_widget_class_bind_template_child(widget_class, RsSidebar, selection);
  gtk_widget_class_bind_template_child(widget_class, RsSidebar, filtered);
  gtk_widget_class_bind_template_callback(widget_class, on_selection_changed);
  gtk_widget_class_bind_template_callback(widget_class, on_filter_changed);
  gtk_widget_class_bind_template_callback(widget_class, on_search_changed);
  gtk_widget_class_bind_template_callback(widget_class, on_activated);
  gtk_widget_class_bind_template_callback(widget_class, on_search_activated);
  gtk_widget_class_bind_template_callback(widget_class, set_up_row);
  gtk_widget_class_bind_template_callback(widget_class, bind_row);
}

static void rs_sidebar_init(RsSidebar *self) {
  self->search = rs_take_search_new("");
  gtk_widget_init_template(GTK_WIDGET(self));
}
