/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/widgets/properties.h"

#include "app/model/document.h"

void rs_install_document_property(GObjectClass *class, guint id) {
  g_object_class_install_property(
      class, id, g_param_spec_object("document", NULL, NULL, RS_TYPE_DOCUMENT, G_PARAM_READWRITE));
}

void rs_install_flag_property(GObjectClass *class, guint id, const char *name) {
  g_object_class_install_property(class, id,
                                  g_param_spec_boolean(name, NULL, NULL, FALSE, G_PARAM_READWRITE));
}
