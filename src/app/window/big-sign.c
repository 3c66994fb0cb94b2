/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/window/big-sign.h"

#define FLASH_MS 900
#define COUNT_INTERVAL_MS 15

struct _RsBigSign {
  AdwBin parent_instance;
  GtkLabel *label;
  RsMetronome *metronome; /* while counting */
  guint timer;
  int count; /* that rs_big_sign_show_count() was last given */
};

G_DEFINE_FINAL_TYPE(RsBigSign, rs_big_sign, ADW_TYPE_BIN)

static void show_text(RsBigSign *self, const char *text) {
  if (!g_str_equal(text, gtk_label_get_text(self->label)))
    gtk_label_set_text(self->label, text);
  gtk_widget_set_visible(GTK_WIDGET(self), TRUE);
}

static void take_down(RsBigSign *self) {
  g_clear_handle_id(&self->timer, g_source_remove);
  g_clear_pointer(&self->metronome, rs_metronome_unref);
  gtk_widget_set_visible(GTK_WIDGET(self), FALSE);
}

static gboolean on_flash_over(gpointer self) {
  take_down(self);
  return G_SOURCE_REMOVE;
}

void rs_big_sign_flash(RsBigSign *self, const char *text) {
  take_down(self);
  show_text(self, text);
  self->timer = g_timeout_add(FLASH_MS, on_flash_over, self);
}

static void show_number(RsBigSign *self, int number) {
  g_autofree char *text = g_strdup_printf("%d", number);
  show_text(self, text);
}

void rs_big_sign_show_count(RsBigSign *self, int count) {
  if (count == self->count)
    return;
  self->count = count;
  take_down(self);
  if (count > 0)
    show_number(self, count);
}

static gboolean on_count_due(gpointer data) {
  RsBigSign *self = data;
  RsBeat beat;
  bool begun = rs_metronome_get_beat(self->metronome, &beat);
  if (!rs_metronome_is_running(self->metronome) || (begun && beat.number >= 0)) {
    take_down(self);
    return G_SOURCE_REMOVE;
  }
  if (begun)
    show_number(self, beat.beat_in_bar + 1);
  return G_SOURCE_CONTINUE;
}

void rs_big_sign_count_in(RsBigSign *self, RsMetronome *metronome) {
  take_down(self);
  self->metronome = rs_metronome_ref(metronome);
  self->timer = g_timeout_add(COUNT_INTERVAL_MS, on_count_due, self);
}

static void rs_big_sign_unroot(GtkWidget *widget) {
  RsBigSign *self = RS_BIG_SIGN(widget);
  g_clear_handle_id(&self->timer, g_source_remove);
  g_clear_pointer(&self->metronome, rs_metronome_unref);
  GTK_WIDGET_CLASS(rs_big_sign_parent_class)->unroot(widget);
}

static void rs_big_sign_class_init(RsBigSignClass *class) {
  GTK_WIDGET_CLASS(class)->unroot = rs_big_sign_unroot;
  gtk_widget_class_set_css_name(GTK_WIDGET_CLASS(class), "big-sign");
}

static void rs_big_sign_init(RsBigSign *self) {
  self->label = GTK_LABEL(gtk_label_new(NULL));
  g_object_set(self, "child", self->label, "visible", FALSE, "can-target", FALSE, "halign",
               GTK_ALIGN_CENTER, "valign", GTK_ALIGN_CENTER, NULL);
}
