/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/widgets/banner.h"

#include "config.h"

struct _RsBanner {
  AdwBin parent_instance;
  GtkRevealer *revealer;
  GtkLabel *label;
  GtkButton *button;
};

G_DEFINE_FINAL_TYPE(RsBanner, rs_banner, ADW_TYPE_BIN)

/* GTK warns if a button has, even for a moment, an action and a target that do not match. */
static void set_action(GtkActionable *button, const char *detailed_name) {
  g_autofree char *name = NULL;
  g_autoptr(GVariant) target = NULL;
  g_action_parse_detailed_name(detailed_name, &name, &target, NULL);
  gtk_actionable_set_action_name(button, NULL);
  gtk_actionable_set_action_target_value(button, target);
  gtk_actionable_set_action_name(button, name);
}

void rs_banner_show(RsBanner *self, const char *text, const char *button_label,
                    const char *action) {
  if (g_strcmp0(text, rs_banner_get_text(self)) == 0)
    return;
  if (text) {
    gtk_label_set_text(self->label, text);
    gtk_button_set_label(self->button, button_label);
    set_action(GTK_ACTIONABLE(self->button), action);
  }
  gtk_revealer_set_reveal_child(self->revealer, text != NULL);
}

const char *rs_banner_get_text(RsBanner *self) {
  return gtk_revealer_get_reveal_child(self->revealer) ? gtk_label_get_text(self->label) : NULL;
}

static void rs_banner_class_init(RsBannerClass *klass) {
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  gtk_widget_class_set_template_from_resource(widget_class, RS_RESOURCE_PATH "/ui/banner.ui");
  gtk_widget_class_bind_template_child(widget_class, RsBanner, revealer);
  gtk_widget_class_bind_template_child(widget_class, RsBanner, label);
  gtk_widget_class_bind_template_child(widget_class, RsBanner, button);
  gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_ALERT);
}

static void rs_banner_init(RsBanner *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}
