/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Lays out a page of Markdown as widgets: headings, paragraphs, lists, tables, code, pictures and
 * links. HTML is shown as plain text. */
#pragma once

#include <gtk/gtk.h>

/* Pictures and links are relative to `folder`. A link to another page or to a heading activates
 * "help.open" with the page's URI and the heading's anchor: "file:///manual/page.md#chords". A link
 * to a file that is not a page is shown as plain text. Returns a floating widget. */
GtkWidget *rs_markdown_page_new(const char *markdown, GFile *folder);

/* The heading with this anchor, which is made from its text as GitHub does it, or NULL. */
GtkWidget *rs_markdown_page_find_heading(GtkWidget *page, const char *anchor);
