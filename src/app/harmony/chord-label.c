/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/harmony/chord-label.h"

#define HEIGHT_PER_SCALE 22.5 /* pixels of the label for text of the normal size */
#define NAME_FILL 0.92        /* of the label's width, since hinted text does not scale exactly */

void rs_chord_label_show(GtkWidget *label, const char *name, bool prominent) {
  int width = 0;
  int height = 0;
  gtk_widget_get_size_request(label, &width, &height);
  g_autoptr(PangoAttrList) style = pango_attr_list_new();
  pango_attr_list_insert(style, pango_attr_line_height_new_absolute(height * PANGO_SCALE));
  if (prominent)
    pango_attr_list_insert(style, pango_attr_weight_new(PANGO_WEIGHT_ULTRABOLD));
  else
    pango_attr_list_insert(style, pango_attr_foreground_alpha_new(G_MAXUINT16 / 2));
  g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(label, name);
  pango_layout_set_attributes(layout, style);
  int needed = 0;
  pango_layout_get_pixel_size(layout, &needed, NULL);
  double scale = MIN(prominent ? height / HEIGHT_PER_SCALE : 1, NAME_FILL * width / MAX(needed, 1));
  pango_attr_list_insert(style, pango_attr_scale_new(scale));
  gtk_label_set_text(GTK_LABEL(label), name);
  gtk_label_set_attributes(GTK_LABEL(label), style);
}
