/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/widgets/message-dialog.h"

/* Wider than any letter, and narrower than any dialog. */
#define LEAST_HEADING_WIDTH 100

/* libadwaita 1.7 has a large heading that cannot wrap, and a small one for when that does not fit.
 * It measures both at any width that either allows, and GTK warns of each that is too narrow for
 * the other. So both get one minimum. The large one is still shown only if it fits on a line. */
static void match_headings(GtkWidget *widget) {
  if (GTK_IS_LABEL(widget) &&
      (gtk_widget_has_css_class(widget, "title-2") || gtk_widget_has_css_class(widget, "title-4")))
    g_object_set(widget, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR, "width-request",
                 LEAST_HEADING_WIDTH, NULL);
  for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
       child = gtk_widget_get_next_sibling(child))
    match_headings(child);
}

AdwMessageDialog *rs_message_dialog_new(GtkWindow *parent, const char *heading, const char *body) {
  GtkWidget *dialog = adw_message_dialog_new(parent, heading, body);
  match_headings(dialog);
  return ADW_MESSAGE_DIALOG(dialog);
}
