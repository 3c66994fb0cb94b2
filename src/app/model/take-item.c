/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/model/take-item.h"

struct _RsTakeItem {
  GObject parent_instance;
  RsEntry *entry;
};

G_DEFINE_FINAL_TYPE(RsTakeItem, rs_take_item, G_TYPE_OBJECT)

static guint changed_signal;

static void rs_take_item_finalize(GObject *object) {
  rs_entry_free(RS_TAKE_ITEM(object)->entry);
  G_OBJECT_CLASS(rs_take_item_parent_class)->finalize(object);
}

static void rs_take_item_class_init(RsTakeItemClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = rs_take_item_finalize;
  changed_signal = g_signal_new("changed", RS_TYPE_TAKE_ITEM, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                NULL, G_TYPE_NONE, 0);
}

static void rs_take_item_init(RsTakeItem *self) {
}

RsTakeItem *rs_take_item_new(RsEntry *entry) {
  RsTakeItem *self = g_object_new(RS_TYPE_TAKE_ITEM, NULL);
  self->entry = entry;
  return self;
}

void rs_take_item_set_entry(RsTakeItem *self, RsEntry *entry) {
  rs_entry_free(self->entry);
  self->entry = entry;
  g_signal_emit(self, changed_signal, 0);
}

const RsEntry *rs_take_item_get_entry(RsTakeItem *self) {
  return self->entry;
}
