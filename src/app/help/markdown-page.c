/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/help/markdown-page.h"

#include <md4c.h>

#define BLOCK_SPACING 12
#define ITEM_SPACING 6
/* Characters. A table's columns share its width in proportion to their text, up to this length. */
#define WIDEST_CELL 40

typedef struct {
  GFile *folder;
  GtkWidget *container; /* the box that the next block goes into */
  GString *markup;      /* of the block that is being read */
  GtkGrid *table;
  int row;
  int column;
  bool in_link;
  GFile *picture; /* while its description is being read */
  gsize description_start;
} Builder;

static gboolean on_link(GtkWidget *label, const char *uri) {
  return g_str_has_prefix(uri, "file:") && gtk_widget_activate_action(label, "help.open", "s", uri);
}

/* Empties the markup into a new label. */
static GtkWidget *make_label(Builder *self) {
  GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "use-markup", TRUE, "label", self->markup->str,
                                  "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR, "xalign", 0.0,
                                  "yalign", 0.0, "selectable", TRUE, NULL);
  g_signal_connect(label, "activate-link", G_CALLBACK(on_link), NULL);
  g_string_truncate(self->markup, 0);
  return label;
}

static void append(Builder *self, GtkWidget *block) {
  gtk_box_append(GTK_BOX(self->container), block);
}

static void end_paragraph(Builder *self) {
  if (self->markup->len > 0)
    append(self, make_label(self));
}

static void open_box(Builder *self, GtkOrientation orientation, int spacing) {
  GtkWidget *box = gtk_box_new(orientation, spacing);
  gtk_widget_set_hexpand(box, TRUE);
  append(self, box);
  self->container = box;
}

static void close_box(Builder *self) {
  self->container = gtk_widget_get_parent(self->container);
}

/* A list keeps the number of its next item, which is 0 for bullets. */
static void open_list(Builder *self, guint first_number) {
  open_box(self, GTK_ORIENTATION_VERTICAL, ITEM_SPACING);
  g_object_set_data(G_OBJECT(self->container), "number", GUINT_TO_POINTER(first_number));
}

static void open_item(Builder *self) {
  GObject *list = G_OBJECT(self->container);
  guint number = GPOINTER_TO_UINT(g_object_get_data(list, "number"));
  g_autofree char *marker = number ? g_strdup_printf("%u.", number) : g_strdup("•");
  if (number)
    g_object_set_data(list, "number", GUINT_TO_POINTER(number + 1));
  open_box(self, GTK_ORIENTATION_HORIZONTAL, ITEM_SPACING);
  append(self, g_object_new(GTK_TYPE_LABEL, "label", marker, "width-chars", 2, "xalign", 1.0,
                            "yalign", 0.0, NULL));
  open_box(self, GTK_ORIENTATION_VERTICAL, ITEM_SPACING);
}

static char *make_anchor(const char *heading) {
  GString *anchor = g_string_new(NULL);
  for (; *heading; heading = g_utf8_next_char(heading)) {
    gunichar letter = g_utf8_get_char(heading);
    if (g_unichar_isalnum(letter) || letter == '-' || letter == '_' || letter == ' ')
      g_string_append_unichar(anchor, letter == ' ' ? '-' : g_unichar_tolower(letter));
  }
  return g_string_free(anchor, FALSE);
}

static void end_heading(Builder *self, guint level) {
  GtkWidget *label = make_label(self);
  g_autofree char *anchor = make_anchor(gtk_label_get_text(GTK_LABEL(label)));
  gtk_widget_set_name(label, anchor);
  gtk_widget_add_css_class(label, level == 1 ? "title-1" : level == 2 ? "title-3" : "heading");
  gtk_widget_set_margin_top(label, BLOCK_SPACING);
  append(self, label);
}

/* Tablature must not wrap, so code scrolls sideways. */
static void end_code(Builder *self) {
  g_strchomp(self->markup->str);
  GtkWidget *label = make_label(self);
  gtk_label_set_wrap(GTK_LABEL(label), FALSE);
  gtk_widget_add_css_class(label, "monospace");
  append(self, g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", label, "vscrollbar-policy",
                            GTK_POLICY_NEVER, "css-classes", (const char *[]){"card", NULL}, NULL));
}

static void end_cell(Builder *self) {
  GtkWidget *label = make_label(self);
  g_object_set(label, "max-width-chars", WIDEST_CELL, "hexpand", TRUE, NULL);
  gtk_widget_add_css_class(label, self->row == 0 ? "heading" : "cell");
  gtk_grid_attach(self->table, label, self->column++, self->row, 1, 1);
}

static int enter_block(MD_BLOCKTYPE type, void *detail, void *data) {
  Builder *self = data;
  end_paragraph(self); /* the text of a list's item, before a block in it */
  if (type == MD_BLOCK_UL || type == MD_BLOCK_OL) {
    open_list(self, type == MD_BLOCK_OL ? ((MD_BLOCK_OL_DETAIL *)detail)->start : 0);
  } else if (type == MD_BLOCK_LI) {
    open_item(self);
  } else if (type == MD_BLOCK_TABLE) {
    self->table = g_object_new(GTK_TYPE_GRID, "css-classes", (const char *[]){"card", NULL}, NULL);
    self->row = 0;
    append(self, GTK_WIDGET(self->table));
  }
  return 0;
}

static int leave_block(MD_BLOCKTYPE type, void *detail, void *data) {
  Builder *self = data;
  switch (type) {
  case MD_BLOCK_H:
    end_heading(self, ((MD_BLOCK_H_DETAIL *)detail)->level);
    break;
  case MD_BLOCK_CODE:
    end_code(self);
    break;
  case MD_BLOCK_TH:
  case MD_BLOCK_TD:
    end_cell(self);
    break;
  case MD_BLOCK_TR:
    self->row++;
    self->column = 0;
    break;
  case MD_BLOCK_LI:
    end_paragraph(self);
    close_box(self);
    close_box(self);
    break;
  case MD_BLOCK_UL:
  case MD_BLOCK_OL:
    close_box(self);
    break;
  default:
    end_paragraph(self);
  }
  return 0;
}

static char *copy_attribute(const MD_ATTRIBUTE *attribute) {
  return g_strndup(attribute->text ? attribute->text : "", attribute->size);
}

/* NULL for a file that is not a page. */
static char *resolve_link(Builder *self, const MD_ATTRIBUTE *href) {
  g_autofree char *target = copy_attribute(href);
  if (g_uri_peek_scheme(target))
    return g_steal_pointer(&target);
  if (*target == '#')
    return g_strconcat("file:", target, NULL);
  g_auto(GStrv) parts = g_strsplit(target, "#", 2);
  if (!parts[0] || !g_str_has_suffix(parts[0], ".md"))
    return NULL;
  g_autoptr(GFile) file = g_file_resolve_relative_path(self->folder, parts[0]);
  g_autofree char *uri = g_file_get_uri(file);
  return g_strjoin("#", uri, parts[1], NULL);
}

static void begin_link(Builder *self, const MD_ATTRIBUTE *href) {
  g_autofree char *uri = resolve_link(self, href);
  self->in_link = uri != NULL;
  if (uri) {
    g_autofree char *tag = g_markup_printf_escaped("<a href=\"%s\">", uri);
    g_string_append(self->markup, tag);
  }
}

static void begin_picture(Builder *self, const MD_ATTRIBUTE *source) {
  g_autofree char *path = copy_attribute(source);
  g_clear_object(&self->picture);
  self->picture = g_file_resolve_relative_path(self->folder, path);
  self->description_start = self->markup->len;
}

static void on_picture_read(GObject *picture, GAsyncResult *result, void *unused) {
  g_autoptr(GdkPaintable) texture = g_task_propagate_pointer(G_TASK(result), NULL);
  gtk_picture_set_paintable(GTK_PICTURE(picture), texture);
}

static void read_picture(GTask *task, void *picture, void *file, GCancellable *cancellable) {
  GdkTexture *texture = gdk_texture_new_from_file(file, NULL);
  g_task_return_pointer(task, texture, texture ? g_object_unref : NULL);
}

static void end_picture(Builder *self) {
  if (!self->picture)
    return;
  g_autofree char *description = NULL;
  pango_parse_markup(self->markup->str + self->description_start, -1, 0, NULL, &description, NULL,
                     NULL);
  g_string_truncate(self->markup, self->description_start);
  GtkWidget *picture = g_object_new(GTK_TYPE_PICTURE, "alternative-text", description,
                                    "content-fit", GTK_CONTENT_FIT_SCALE_DOWN, NULL);
  append(self, picture);
  g_autoptr(GTask) task = g_task_new(picture, NULL, on_picture_read, NULL);
  g_task_set_task_data(task, g_steal_pointer(&self->picture), g_object_unref);
  g_task_run_in_thread(task, read_picture);
}

static const char *get_tag(MD_SPANTYPE type) {
  return type == MD_SPAN_EM ? "i" : type == MD_SPAN_STRONG ? "b" : "tt";
}

static int enter_span(MD_SPANTYPE type, void *detail, void *data) {
  Builder *self = data;
  if (type == MD_SPAN_A)
    begin_link(self, &((MD_SPAN_A_DETAIL *)detail)->href);
  else if (type == MD_SPAN_IMG)
    begin_picture(self, &((MD_SPAN_IMG_DETAIL *)detail)->src);
  else
    g_string_append_printf(self->markup, "<%s>", get_tag(type));
  return 0;
}

static int leave_span(MD_SPANTYPE type, void *detail, void *data) {
  Builder *self = data;
  if (type == MD_SPAN_A)
    g_string_append(self->markup, self->in_link ? "</a>" : "");
  else if (type == MD_SPAN_IMG)
    end_picture(self);
  else
    g_string_append_printf(self->markup, "</%s>", get_tag(type));
  return 0;
}

static int add_text(MD_TEXTTYPE type, const MD_CHAR *text, MD_SIZE size, void *data) {
  Builder *self = data;
  g_autofree char *escaped = g_markup_escape_text(text, size);
  g_string_append(self->markup, type == MD_TEXT_SOFTBR ? " " : escaped);
  return 0;
}

GtkWidget *rs_markdown_page_new(const char *markdown, GFile *folder) {
  static const MD_PARSER parser = {.flags = MD_FLAG_TABLES | MD_FLAG_NOHTML,
                                   .enter_block = enter_block,
                                   .leave_block = leave_block,
                                   .enter_span = enter_span,
                                   .leave_span = leave_span,
                                   .text = add_text};
  GtkWidget *page = gtk_box_new(GTK_ORIENTATION_VERTICAL, BLOCK_SPACING);
  gtk_widget_add_css_class(page, "markdown");
  g_autoptr(GString) markup = g_string_new(NULL);
  g_autofree char *valid = g_utf8_make_valid(markdown, -1);
  md_parse(valid, strlen(valid), &parser,
           &(Builder){.folder = folder, .container = page, .markup = markup});
  return page;
}

GtkWidget *rs_markdown_page_find_heading(GtkWidget *page, const char *anchor) {
  GtkWidget *block = gtk_widget_get_first_child(page);
  while (block && !g_str_equal(gtk_widget_get_name(block), anchor))
    block = gtk_widget_get_next_sibling(block);
  return block;
}
