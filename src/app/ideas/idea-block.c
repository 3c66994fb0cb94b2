/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/ideas/idea-block.h"

#include "app/corrections/editor-description.h"
#include "app/ideas/idea-heading.h"
#include "app/ideas/idea-menu.h"
#include "app/widgets/labels.h"
#include "config.h"

#include <math.h>

#define NOTE_HEIGHT 2
/* So that a riff on two neighbouring notes does not fill the height. */
#define LEAST_SEMITONES 12

struct _RsIdeaBlock {
  GtkListBoxRow parent_instance;
  GtkLabel *name;
  GtkLabel *length;
  GtkLabel *music;
  GtkButton *star;
  GtkMenuButton *menu_button;
  GtkWidget *preview;
  RsDocument *document;
  guint index;
  guint notes_hash; /* of what the preview shows */
};

G_DEFINE_FINAL_TYPE(RsIdeaBlock, rs_idea_block, GTK_TYPE_LIST_BOX_ROW)

static void draw_preview(GtkDrawingArea *area, cairo_t *cr, int width, int height, void *data) {
  RsIdeaBlock *self = data;
  const RsTake *take = rs_document_get_take(self->document);
  guint first;
  guint end;
  rs_take_idea_notes(take, self->index, &first, &end);
  int lowest = RS_MAX_PITCH;
  int highest = 0;
  for (guint i = first; i < end; i++) {
    lowest = MIN(lowest, rs_take_note(take, i)->pitch);
    highest = MAX(highest, rs_take_note(take, i)->pitch);
  }
  RsSpan span = rs_take_idea_span(take, self->index);
  double second = width / fmax(span.end_seconds - span.start_seconds, 1);
  double semitone = (height - NOTE_HEIGHT) / (double)MAX(highest - lowest, LEAST_SEMITONES);
  for (guint i = first; i < end; i++) {
    const RsNote *note = rs_take_note(take, i);
    cairo_rectangle(
        cr, floor((note->onset_seconds - span.start_seconds) * second),
        round((height - NOTE_HEIGHT) / 2.0 - (note->pitch - (lowest + highest) / 2.0) * semitone),
        fmax(floor((note->offset_seconds - note->onset_seconds) * second), 2), NOTE_HEIGHT);
  }
  GdkRGBA colour;
  gtk_style_context_get_color(gtk_widget_get_style_context(GTK_WIDGET(area)), &colour);
  gdk_cairo_set_source_rgba(cr, &colour);
  cairo_fill(cr);
}

static void update_preview(RsIdeaBlock *self, const RsTake *take) {
  guint first;
  guint end;
  rs_take_idea_notes(take, self->index, &first, &end);
  guint hash = 0;
  for (guint i = first; i < end; i++) {
    const RsNote *note = rs_take_note(take, i);
    hash = (hash * 31 + note->pitch) * 31 + g_double_hash(&note->onset_seconds);
    hash = hash * 31 + g_double_hash(&note->offset_seconds);
  }
  if (hash != self->notes_hash)
    gtk_widget_queue_draw(self->preview);
  self->notes_hash = hash;
}

void rs_idea_block_update(RsIdeaBlock *self) {
  const RsTake *take = rs_document_get_take(self->document);
  const RsIdea *idea = rs_take_idea(take, self->index);
  RsSpan span = rs_take_idea_span(take, self->index);
  g_autofree char *name = rs_take_idea_label(take, self->index);
  g_autofree char *length = rs_describe_time(span.end_seconds - span.start_seconds, 0);
  g_autofree char *tempo = rs_idea_heading_label(rs_idea_heading_read(self->document, self->index));
  g_autofree char *key = rs_label_for_key(idea->key);
  g_autofree char *music = g_strjoin(" · ", tempo, key, NULL);
  rs_label_update(self->name, name);
  rs_label_update(self->length, length);
  rs_label_update(self->music, music);
  if (idea->starred != gtk_widget_has_css_class(GTK_WIDGET(self), "starred")) {
    (idea->starred ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(GTK_WIDGET(self),
                                                                             "starred");
    gtk_button_set_icon_name(self->star,
                             idea->starred ? "starred-symbolic" : "non-starred-symbolic");
    gtk_accessible_update_state(GTK_ACCESSIBLE(self->star), GTK_ACCESSIBLE_STATE_PRESSED,
                                idea->starred, -1);
  }
  gtk_widget_set_sensitive(GTK_WIDGET(self->menu_button),
                           !rs_document_is_recording(self->document));
  update_preview(self, take);
}

static void on_star_clicked(RsIdeaBlock *self) {
  RsDocument *document = self->document;
  RsIdea *idea = rs_take_idea(rs_document_begin_edit(document), self->index);
  idea->starred = !idea->starred;
  rs_document_end_edit(document);
}

/* The menu is about the current idea, so this one becomes that. */
static void prepare_menu(GtkMenuButton *button, void *data) {
  RsIdeaBlock *self = data;
  if (rs_document_get_current_idea(self->document) != self->index)
    gtk_widget_activate_action(GTK_WIDGET(self), "win.go-to-idea", "i", self->index);
  if (!gtk_menu_button_get_menu_model(button)) {
    g_autoptr(GMenu) menu = rs_idea_menu_new(self->index);
    gtk_menu_button_set_menu_model(button, G_MENU_MODEL(menu));
  }
}

static void on_secondary_click(RsIdeaBlock *self) {
  if (gtk_widget_get_sensitive(GTK_WIDGET(self->menu_button)))
    gtk_menu_button_popup(self->menu_button);
}

static void rs_idea_block_finalize(GObject *object) {
  g_object_unref(RS_IDEA_BLOCK(object)->document);
  G_OBJECT_CLASS(rs_idea_block_parent_class)->finalize(object);
}

static void rs_idea_block_class_init(RsIdeaBlockClass *class) {
  G_OBJECT_CLASS(class)->finalize = rs_idea_block_finalize;
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
  gtk_widget_class_set_template_from_resource(widget_class, RS_RESOURCE_PATH "/ui/idea-block.ui");
  gtk_widget_class_bind_template_child(widget_class, RsIdeaBlock, name);
  gtk_widget_class_bind_template_child(widget_class, RsIdeaBlock, length);
  gtk_widget_class_bind_template_child(widget_class, RsIdeaBlock, music);
  gtk_widget_class_bind_template_child(widget_class, RsIdeaBlock, star);
  gtk_widget_class_bind_template_child(widget_class, RsIdeaBlock, menu_button);
  gtk_widget_class_bind_template_child(widget_class, RsIdeaBlock, preview);
  gtk_widget_class_bind_template_callback(widget_class, on_star_clicked);
  gtk_widget_class_bind_template_callback(widget_class, on_secondary_click);
}

static void rs_idea_block_init(RsIdeaBlock *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(self->preview), draw_preview, self, NULL);
  gtk_menu_button_set_create_popup_func(self->menu_button, prepare_menu, self, NULL);
}

RsIdeaBlock *rs_idea_block_new(RsDocument *document, guint index) {
  RsIdeaBlock *self = g_object_new(RS_TYPE_IDEA_BLOCK, NULL);
  self->document = g_object_ref(document);
  self->index = index;
  rs_idea_block_update(self);
  return self;
}
