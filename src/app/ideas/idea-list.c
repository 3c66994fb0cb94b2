/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/ideas/idea-list.h"

#include "app/ideas/idea-block.h"
#include "app/ideas/idea-menu.h"
#include "app/model/settings.h"
#include "config.h"

/* As many as are made within a frame or so. The rest follow when the main loop is idle. */
#define BLOCKS_AT_ONCE 10

struct _RsIdeaList {
  AdwBin parent_instance;
  GtkScrolledWindow *scroller;
  GtkListBox *list;
  RsDocument *document;
  guint count;
  guint fill_source;
  guint scroll_source;
};

G_DEFINE_FINAL_TYPE(RsIdeaList, rs_idea_list, ADW_TYPE_BIN)

static GtkListBoxRow *get_block(RsIdeaList *self, guint index) {
  return gtk_list_box_get_row_at_index(self->list, (int)index);
}

static void scroll_to_selected(void *data) {
  RsIdeaList *self = data;
  self->scroll_source = 0;
  GtkListBoxRow *block = gtk_list_box_get_selected_row(self->list);
  graphene_rect_t bounds;
  if (block && gtk_widget_compute_bounds(GTK_WIDGET(block), GTK_WIDGET(self->list), &bounds))
    gtk_adjustment_clamp_page(gtk_scrolled_window_get_vadjustment(self->scroller), bounds.origin.y,
                              bounds.origin.y + 1.5 * bounds.size.height);
}

/* A new block has no place until the next frame. */
static void scroll_soon(RsIdeaList *self) {
  if (!self->scroll_source)
    self->scroll_source = g_idle_add_once(scroll_to_selected, self);
}

static void select_current(RsIdeaList *self) {
  GtkListBoxRow *block = get_block(self, rs_document_get_current_idea(self->document));
  if (block == gtk_list_box_get_selected_row(self->list))
    return;
  gtk_list_box_select_row(self->list, block);
  scroll_soon(self);
}

static gboolean add_blocks(void *data) {
  RsIdeaList *self = data;
  guint wanted = rs_take_count_ideas(rs_document_get_take(self->document));
  for (int i = 0; i < BLOCKS_AT_ONCE && self->count < wanted; i++)
    gtk_list_box_append(self->list, GTK_WIDGET(rs_idea_block_new(self->document, self->count++)));
  select_current(self);
  self->fill_source = self->count < wanted ? g_idle_add(add_blocks, self) : 0;
  return G_SOURCE_REMOVE;
}

static void update(RsIdeaList *self) {
  guint wanted = rs_take_count_ideas(rs_document_get_take(self->document));
  while (self->count > wanted)
    gtk_list_box_remove(self->list, GTK_WIDGET(get_block(self, --self->count)));
  for (guint i = 0; i < self->count; i++)
    rs_idea_block_update(RS_IDEA_BLOCK(get_block(self, i)));
  g_clear_handle_id(&self->fill_source, g_source_remove);
  add_blocks(self);
}

static void on_changed(RsIdeaList *self, guint change) {
  if (!(change & RS_CHANGE_LIVE))
    update(self);
}

static void on_block_activated(RsIdeaList *self, GtkListBoxRow *block) {
  gtk_widget_activate_action(GTK_WIDGET(self), "win.play-idea", "i",
                             gtk_list_box_row_get_index(block));
  select_current(self);
}

void rs_idea_list_set_document(RsIdeaList *self, RsDocument *document) {
  self->document = g_object_ref(document);
  g_signal_connect_swapped(document, "changed", G_CALLBACK(on_changed), self);
  g_signal_connect_swapped(document, "notify::recording", G_CALLBACK(update), self);
  g_signal_connect_swapped(document, "cursor-changed", G_CALLBACK(select_current), self);
  g_signal_connect_swapped(rs_settings_get(), "changed::solfege", G_CALLBACK(update), self);
  update(self);
}

static void rs_idea_list_dispose(GObject *object) {
  RsIdeaList *self = RS_IDEA_LIST(object);
  if (self->document) {
    g_signal_handlers_disconnect_by_data(self->document, self);
    g_signal_handlers_disconnect_by_data(rs_settings_get(), self);
  }
  g_clear_object(&self->document);
  g_clear_handle_id(&self->fill_source, g_source_remove);
  g_clear_handle_id(&self->scroll_source, g_source_remove);
  G_OBJECT_CLASS(rs_idea_list_parent_class)->dispose(object);
}

static void rs_idea_list_class_init(RsIdeaListClass *class) {
  G_OBJECT_CLASS(class)->dispose = rs_idea_list_dispose;
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
  gtk_widget_class_set_template_from_resource(widget_class, RS_RESOURCE_PATH "/ui/idea-list.ui");
  gtk_widget_class_bind_template_child(widget_class, RsIdeaList, scroller);
  gtk_widget_class_bind_template_child(widget_class, RsIdeaList, list);
  gtk_widget_class_bind_template_callback(widget_class, on_block_activated);
}

static void rs_idea_list_init(RsIdeaList *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}
