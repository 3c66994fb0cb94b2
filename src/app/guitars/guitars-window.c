/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/guitars/guitars-window.h"

#include "app/guitars/lesson-view.h"
#include "app/model/guitar-rack.h"
#include "app/model/settings.h"
#include "app/widgets/instrument-group.h"
#include "app/widgets/labels.h"
#include "config.h"

#include <glib/gi18n.h>

struct _RsGuitarsWindow {
  AdwWindow parent_instance;
  AdwWindowTitle *heading;
  GtkWidget *back;
  AdwToastOverlay *toasts;
  GtkStack *pages;
  GtkListBox *list;
  GtkWidget *details;
  GtkEditable *name_row;
  AdwActionRow *strings_row;
  RsInstrumentGroup *instrument;
  GtkWidget *removal;
  RsLessonView *lesson;

  RsStudio *studio;
  GSimpleAction *choice;
  bool teaching;
  guint refreshing;
};

G_DEFINE_FINAL_TYPE(RsGuitarsWindow, rs_guitars_window, ADW_TYPE_WINDOW)

static AdwToast *make_toast(const char *text) {
  g_autofree char *markup = g_markup_escape_text(text, -1);
  return adw_toast_new(markup);
}

static char *describe_strings(const RsGuitar *guitar) {
  int count = guitar->instrument.string_count;
  int known = rs_string_set_count_known(&guitar->strings, &guitar->instrument);
  if (known == 0 || known == count)
    return g_strdup(known ? _("All strings learned") : _("Strings not learned yet"));
  return g_strdup_printf(_("Strings learned: %d of %d"), known, count);
}

static void add_row(RsGuitarsWindow *self, const char *name, const char *title,
                    const char *subtitle) {
  GtkWidget *radio = g_object_new(GTK_TYPE_CHECK_BUTTON, "valign", GTK_ALIGN_CENTER, NULL);
  gtk_actionable_set_action_target(GTK_ACTIONABLE(radio), "s", name);
  gtk_actionable_set_action_name(GTK_ACTIONABLE(radio), "guitars.choice");
  g_autofree char *title_markup = g_markup_escape_text(title, -1);
  g_autofree char *subtitle_markup = g_markup_escape_text(subtitle, -1);
  AdwActionRow *row = g_object_new(ADW_TYPE_ACTION_ROW, "title", title_markup, "subtitle",
                                   subtitle_markup, "activatable-widget", radio, NULL);
  adw_action_row_add_prefix(row, radio);
  gtk_list_box_append(self->list, GTK_WIDGET(row));
}

static void show_list(RsGuitarsWindow *self, const GPtrArray *guitars) {
  GtkWidget *focus = gtk_window_get_focus(GTK_WINDOW(self));
  GtkWidget *focused_row = focus && gtk_widget_is_ancestor(focus, GTK_WIDGET(self->list))
                               ? gtk_widget_get_ancestor(focus, GTK_TYPE_LIST_BOX_ROW)
                               : NULL;
  int focused = focused_row ? gtk_list_box_row_get_index(GTK_LIST_BOX_ROW(focused_row)) : -1;
  for (GtkListBoxRow *row; (row = gtk_list_box_get_row_at_index(self->list, 0));)
    gtk_list_box_remove(self->list, GTK_WIDGET(row));
  for (guint i = 0; i < guitars->len; i++) {
    const RsGuitar *guitar = guitars->pdata[i];
    g_autofree char *tuning = rs_label_for_instrument(&guitar->instrument);
    g_autofree char *strings = describe_strings(guitar);
    g_autofree char *subtitle = g_strjoin(" · ", tuning, strings, NULL);
    add_row(self, guitar->name, guitar->name, subtitle);
  }
  add_row(self, "", _("Another Guitar"), _("One that Riffscribe does not know"));
  if (focused >= 0 && focused <= (int)guitars->len)
    gtk_widget_grab_focus(GTK_WIDGET(gtk_list_box_get_row_at_index(self->list, focused)));
}

static void show_details(RsGuitarsWindow *self, const RsGuitar *guitar) {
  gtk_widget_set_visible(self->details, guitar != NULL);
  gtk_widget_set_visible(self->removal, guitar != NULL);
  gtk_widget_set_visible(GTK_WIDGET(self->instrument), guitar != NULL);
  if (!guitar)
    return;
  g_autofree char *strings = describe_strings(guitar);
  g_autofree char *markup = g_markup_escape_text(strings, -1);
  adw_action_row_set_subtitle(self->strings_row, markup);
  if (!g_str_equal(gtk_editable_get_text(self->name_row), guitar->name))
    gtk_editable_set_text(self->name_row, guitar->name);
  RsInstrument instrument = rs_settings_get_instrument();
  const RsInstrument *shown = rs_instrument_group_get(self->instrument);
  if (!shown || !rs_instrument_equal(shown, &instrument))
    rs_instrument_group_set(self->instrument, &instrument);
}

static void refresh(RsGuitarsWindow *self) {
  const GPtrArray *guitars = rs_guitar_rack_list(rs_guitar_rack_get());
  const RsGuitar *chosen = rs_guitar_rack_get_chosen(rs_guitar_rack_get());
  g_clear_handle_id(&self->refreshing, g_source_remove);
  g_simple_action_set_state(self->choice, g_variant_new_string(chosen ? chosen->name : ""));
  show_list(self, guitars);
  show_details(self, chosen);
  gtk_stack_set_visible_child_name(self->pages, self->teaching ? "lesson"
                                                : guitars->len ? "guitars"
                                                               : "empty");
  gtk_widget_set_visible(self->back, self->teaching);
  adw_window_title_set_title(self->heading, self->teaching ? _("Lesson") : _("Guitars"));
  adw_window_title_set_subtitle(self->heading, self->teaching && chosen ? chosen->name : "");
}

static gboolean refresh_when_idle(void *data) {
  RsGuitarsWindow *self = data;
  self->refreshing = 0;
  refresh(self);
  return G_SOURCE_REMOVE;
}

/* Later, since the change may come from a row that is then replaced. */
static void on_rack_changed(RsGuitarsWindow *self) {
  if (!self->refreshing)
    self->refreshing = g_idle_add(refresh_when_idle, self);
}

static void set_teaching(RsGuitarsWindow *self, bool teaching) {
  if (teaching == self->teaching)
    return;
  self->teaching = teaching;
  if (!teaching)
    rs_lesson_view_stop(self->lesson);
  (teaching ? rs_studio_hold : rs_studio_release)(self->studio);
}

static void on_studio_changed(RsGuitarsWindow *self) {
  if (self->teaching)
    rs_lesson_view_set_problem(self->lesson, rs_studio_get_problem(self->studio));
}

static void on_message(RsGuitarsWindow *self, const RsMessage *message) {
  if (self->teaching && message->kind == RS_MESSAGE_EVENT)
    rs_lesson_view_hear(self->lesson, &message->event);
}

void rs_guitars_window_teach(RsGuitarsWindow *self) {
  g_return_if_fail(RS_IS_GUITARS_WINDOW(self));
  RsGuitarRack *rack = rs_guitar_rack_get();
  if (!rs_guitar_rack_get_chosen(rack))
    rs_guitar_rack_add(rack, NULL);
  rs_lesson_view_start(self->lesson, &rs_guitar_rack_get_chosen(rack)->instrument);
  set_teaching(self, true);
  on_studio_changed(self);
  refresh(self);
}

static void leave_lesson(RsGuitarsWindow *self) {
  set_teaching(self, false);
  refresh(self);
}

/* A string that was skipped stays as it was known. */
static void on_lesson_finished(RsGuitarsWindow *self) {
  RsGuitarRack *rack = rs_guitar_rack_get();
  RsStringSet strings = rs_guitar_rack_get_strings(rack);
  RsStringSet learned = rs_lesson_view_get_result(self->lesson);
  for (int i = 0; i < learned.count; i++)
    if (learned.strings[i].notes > 0)
      strings.strings[i] = learned.strings[i];
  rs_guitar_rack_set_strings(rack, &strings);
  leave_lesson(self);
  if (rs_guitar_rack_get_chosen(rack)) {
    g_autofree char *text = describe_strings(rs_guitar_rack_get_chosen(rack));
    adw_toast_overlay_add_toast(self->toasts, make_toast(text));
  }
}

static void on_choice(GSimpleAction *action, GVariant *name, void *unused) {
  rs_guitar_rack_choose(rs_guitar_rack_get(), g_variant_get_string(name, NULL));
}

static void add_guitar(RsGuitarsWindow *self) {
  rs_guitar_rack_add(rs_guitar_rack_get(), NULL);
  refresh(self);
  gtk_widget_grab_focus(GTK_WIDGET(self->name_row));
}

static void rename_guitar(RsGuitarsWindow *self) {
  if (!rs_guitar_rack_rename(rs_guitar_rack_get(), gtk_editable_get_text(self->name_row)))
    adw_toast_overlay_add_toast(self->toasts,
                                make_toast(_("Each guitar needs a name of its own.")));
}

static void restore_guitar(const RsGuitar *guitar) {
  rs_guitar_rack_add(rs_guitar_rack_get(), guitar);
}

static void free_removed(void *guitar, GClosure *closure) {
  rs_guitar_free(guitar);
}

static void remove_guitar(RsGuitarsWindow *self) {
  const RsGuitar *guitar = rs_guitar_rack_get_chosen(rs_guitar_rack_get());
  if (!guitar)
    return;
  g_autofree char *text = g_strdup_printf(_("“%s” removed"), guitar->name);
  AdwToast *toast = make_toast(text);
  adw_toast_set_button_label(toast, _("_Undo"));
  g_signal_connect_data(toast, "button-clicked", G_CALLBACK(restore_guitar), rs_guitar_copy(guitar),
                        free_removed, G_CONNECT_SWAPPED);
  adw_toast_overlay_add_toast(self->toasts, toast);
  rs_guitar_rack_remove(rs_guitar_rack_get());
}

static void on_instrument_changed(RsInstrumentGroup *group) {
  if (rs_instrument_group_get(group))
    rs_settings_set_instrument(rs_instrument_group_get(group));
}

static void rs_guitars_window_dispose(GObject *object) {
  RsGuitarsWindow *self = RS_GUITARS_WINDOW(object);
  if (self->studio)
    set_teaching(self, false);
  g_signal_handlers_disconnect_by_data(rs_guitar_rack_get(), self);
  g_clear_handle_id(&self->refreshing, g_source_remove);
  g_clear_object(&self->studio);
  G_OBJECT_CLASS(rs_guitars_window_parent_class)->dispose(object);
}

static void rs_guitars_window_class_init(RsGuitarsWindowClass *klass) {
  G_OBJECT_CLASS(klass)->dispose = rs_guitars_window_dispose;
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  g_type_ensure(RS_TYPE_INSTRUMENT_GROUP);
  g_type_ensure(RS_TYPE_LESSON_VIEW);
  gtk_widget_class_set_template_from_resource(widget_class,
                                              RS_RESOURCE_PATH "/ui/guitars-window.ui");
  gtk_widget_class_bind_template_child(widget_class, RsGuitarsWindow, heading);
  gtk_widget_class_bind_template_child(widget_class, RsGuitarsWindow, back);
  gtk_widget_class_bind_template_child(widget_class, RsGuitarsWindow, toasts);
  gtk_widget_class_bind_template_child(widget_class, RsGuitarsWindow, pages);
  gtk_widget_class_bind_template_child(widget_class, RsGuitarsWindow, list);
  gtk_widget_class_bind_template_child(widget_class, RsGuitarsWindow, details);
  gtk_widget_class_bind_template_child(widget_class, RsGuitarsWindow, name_row);
  gtk_widget_class_bind_template_child(widget_class, RsGuitarsWindow, strings_row);
  gtk_widget_class_bind_template_child(widget_class, RsGuitarsWindow, instrument);
  gtk_widget_class_bind_template_child(widget_class, RsGuitarsWindow, removal);
  gtk_widget_class_bind_template_child(widget_class, RsGuitarsWindow, lesson);
  gtk_widget_class_bind_template_callback(widget_class, rs_guitars_window_teach);
  gtk_widget_class_bind_template_callback(widget_class, leave_lesson);
  gtk_widget_class_bind_template_callback(widget_class, on_lesson_finished);
  gtk_widget_class_bind_template_callback(widget_class, add_guitar);
  gtk_widget_class_bind_template_callback(widget_class, rename_guitar);
  gtk_widget_class_bind_template_callback(widget_class, remove_guitar);
  gtk_widget_class_bind_template_callback(widget_class, on_instrument_changed);
  gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
  gtk_widget_class_add_binding_action(widget_class, GDK_KEY_w, GDK_CONTROL_MASK, "window.close",
                                      NULL);
}

static void rs_guitars_window_init(RsGuitarsWindow *self) {
  static const GActionEntry entries[] = {{"choice", NULL, "s", "''", on_choice}};
  gtk_widget_init_template(GTK_WIDGET(self));
  g_autoptr(GSimpleActionGroup) actions = g_simple_action_group_new();
  g_action_map_add_action_entries(G_ACTION_MAP(actions), entries, G_N_ELEMENTS(entries), self);
  self->choice = G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(actions), "choice"));
  gtk_widget_insert_action_group(GTK_WIDGET(self), "guitars", G_ACTION_GROUP(actions));
  g_signal_connect_swapped(rs_guitar_rack_get(), "changed", G_CALLBACK(on_rack_changed), self);
  refresh(self);
}

RsGuitarsWindow *rs_guitars_window_new(GtkWindow *parent, RsStudio *studio) {
  g_return_val_if_fail(RS_IS_STUDIO(studio), NULL);
  RsGuitarsWindow *self = g_object_new(RS_TYPE_GUITARS_WINDOW, "transient-for", parent, NULL);
  self->studio = g_object_ref(studio);
  g_signal_connect_object(studio, "message", G_CALLBACK(on_message), self, G_CONNECT_SWAPPED);
  g_signal_connect_object(studio, "changed", G_CALLBACK(on_studio_changed), self,
                          G_CONNECT_SWAPPED);
  return self;
}
