/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/help/markdown-page.h"

static GtkWidget *lay_out(const char *markdown) {
  g_autoptr(GFile) folder = g_file_new_for_path("/docs/my manual");
  return g_object_ref_sink(rs_markdown_page_new(markdown, folder));
}

static void add_labels(GtkWidget *widget, GString *markup) {
  if (GTK_IS_LABEL(widget))
    g_string_append_printf(markup, "[%s]", gtk_label_get_label(GTK_LABEL(widget)));
  for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
       child = gtk_widget_get_next_sibling(child))
    add_labels(child, markup);
}

static void assert_shows(const char *markdown, const char *labels) {
  g_autoptr(GtkWidget) page = lay_out(markdown);
  g_autoptr(GString) markup = g_string_new(NULL);
  add_labels(page, markup);
  g_assert_cmpstr(markup->str, ==, labels);
}

static void test_blocks(void) {
  assert_shows("One\nline, **bold**.\n\nTwo", "[One line, <b>bold</b>.][Two]");
  assert_shows("3. a\n   - b\n4. c", "[3.][a][•][b][4.][c]");
  assert_shows("| a | b |\n|---|---|\n| `c` | |", "[a][b][<tt>c</tt>][]");
  assert_shows("```\ne|-3-\nB|-0-\n```", "[e|-3-\nB|-0-]");
}

static void test_text_stays_text(void) {
  assert_shows("<b>R&B</b> `<12>`", "[&lt;b&gt;R&amp;B&lt;/b&gt; <tt>&lt;12&gt;</tt>]");
}

static void test_links(void) {
  assert_shows("[a](../b.md#c)", "[<a href=\"file:///docs/b.md#c\">a</a>]");
  assert_shows("[a](b.md)", "[<a href=\"file:///docs/my%20manual/b.md\">a</a>]");
  assert_shows("[a](#c)", "[<a href=\"file:#c\">a</a>]");
  assert_shows("[a](../../run) [b]()", "[a b]");
}

static void test_anchors(void) {
  g_autoptr(GtkWidget) page = lay_out("# Title\n\n## Rhythm, key and `tuning`");
  g_assert_true(rs_markdown_page_find_heading(page, "rhythm-key-and-tuning") ==
                gtk_widget_get_last_child(page));
  g_assert_null(rs_markdown_page_find_heading(page, "rhythm"));
}

int main(int argc, char **argv) {
  gtk_test_init(&argc, &argv, NULL);
  g_test_add_func("/markdown/blocks-become-labels", test_blocks);
  g_test_add_func("/markdown/text-is-not-taken-for-markup", test_text_stays_text);
  g_test_add_func("/markdown/links-lead-to-pages", test_links);
  g_test_add_func("/markdown/headings-have-anchors", test_anchors);
  return g_test_run();
}
