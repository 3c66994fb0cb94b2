/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/editor/editor-actions.h"

#include "app/corrections/editor-commands.h"
#include "app/corrections/editor-description.h"
#include "app/waveform/waveform.h"
#include "app/widgets/properties.h"
#include "formats/pages/text.h"
#include "music/edits.h"

/* A digit within this of the last makes a two-digit fret. */
#define SECOND_DIGIT_MICROSECONDS (1200 * G_TIME_SPAN_MILLISECOND)

struct _RsEditor {
  GObject parent_instance;
  RsDocument *document;
  GSimpleActionGroup *actions;
  GMenu *menu;
  GtkWidget *main_view; /* weak, as is the waveform */
  GtkWidget *waveform;
  RsNoteNames names;
  char *description;
  guint doubt_count;
  GArray *copied;  /* or NULL */
  int first_digit; /* 0 unless a second may follow */
  gint64 first_digit_time;
  bool changed; /* since a digit was typed */
};

enum { PROP_SOLFEGE = 1, PROP_DESCRIPTION, PROP_DOUBT_COUNT };

static guint edit_chord_signal;

G_DEFINE_FINAL_TYPE(RsEditor, rs_editor, G_TYPE_OBJECT)

static GSimpleAction *find_action(RsEditor *self, const char *name) {
  return G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(self->actions), name));
}

static void enable_actions(RsEditor *self) {
  const RsSelection *selection = rs_document_get_selection(self->document);
  g_autoptr(GArray) notes = rs_document_get_selected_notes(self->document);
  bool editable = !rs_document_is_recording(self->document);
  const bool met[RS_NEEDS_COUNT] = {
      [RS_NEEDS_TAKE] = true,
      [RS_NEEDS_NOTES] = notes->len > 0,
      [RS_NEEDS_ONE_NOTE] = selection->kind == RS_SELECTION_NOTE,
      [RS_NEEDS_RANGE] = selection->kind == RS_SELECTION_RANGE && notes->len > 0,
      [RS_NEEDS_DOUBTS] = self->doubt_count > 0,
      [RS_NEEDS_COPY] = self->copied != NULL,
      [RS_NEEDS_UNDO] = rs_document_can_undo(self->document),
      [RS_NEEDS_REDO] = rs_document_can_redo(self->document),
  };
  size_t count;
  const RsAction *actions = rs_editor_actions(&count);
  for (size_t i = 0; i < count; i++)
    g_simple_action_set_enabled(find_action(self, actions[i].name),
                                editable && met[actions[i].needs]);
  g_simple_action_set_enabled(find_action(self, "near-fret"), notes->len > 0);
}

static void on_selection_changed(RsEditor *self) {
  self->first_digit = 0;
  enable_actions(self);
  g_autofree char *was = self->description;
  self->description = rs_describe_selection(self->document, self->names);
  if (g_strcmp0(was, self->description) != 0)
    g_object_notify(G_OBJECT(self), "description");
}

static void refresh(RsEditor *self) {
  const RsTake *take = rs_document_get_take(self->document);
  self->doubt_count = 0;
  for (guint i = 0; !rs_document_is_recording(self->document) && i < take->notes->len; i++)
    self->doubt_count += rs_document_is_doubtful(self->document, rs_take_note(take, i));
  g_object_notify(G_OBJECT(self), "doubt-count");
  on_selection_changed(self);
}

static void on_changed(RsEditor *self, guint change) {
  self->changed = true;
  if (!(change & RS_CHANGE_LIVE))
    refresh(self);
}

/* Other programs get it as text tablature. */
void rs_editor_copy(RsEditor *self) {
  g_clear_pointer(&self->copied, g_array_unref);
  self->copied = rs_correct_copy(self->document);
  enable_actions(self);
  g_autoptr(GArray) notes = rs_document_get_selected_notes(self->document);
  g_autoptr(GArray) ids = rs_edit_ids_of(notes);
  g_autoptr(RsTake) passage = rs_take_copy(rs_document_get_take(self->document));
  rs_edit_trim(passage, ids);
  g_autofree char *text = rs_text_format(passage, &(RsExportOptions){.note_names = self->names});
  gdk_clipboard_set_text(gdk_display_get_clipboard(gdk_display_get_default()), text);
}

void rs_editor_cut(RsEditor *self) {
  rs_editor_copy(self);
  rs_correct_delete(self->document);
}

void rs_editor_paste(RsEditor *self) {
  rs_correct_paste(self->document, self->copied);
}

void rs_editor_name_chord(RsEditor *self) {
  g_signal_emit(self, edit_chord_signal, 0);
}

static void on_activate(RsEditor *self, GVariant *unused, GObject *source) {
  const RsAction *action = g_object_get_data(source, "action");
  if (action->run)
    action->run(self->document);
  else if (action->run_with)
    action->run_with(self->document, action->argument);
  else
    action->run_in_editor(self);
}

static void on_near_fret(RsEditor *self, GVariant *fret) {
  rs_correct_near_fret(self->document, g_variant_get_int32(fret));
}

/* The first digit shows at once. The second takes it back, so that the two are one step. */
static void type_digit(RsEditor *self, int digit) {
  const RsInstrument *instrument = &rs_document_get_take(self->document)->instrument;
  gint64 pause = g_get_monotonic_time() - self->first_digit_time;
  int both = 10 * self->first_digit + digit;
  bool second = self->first_digit > 0 && pause < SECOND_DIGIT_MICROSECONDS &&
                both <= rs_instrument_last_fret(instrument);
  if (second && self->changed)
    rs_document_undo(self->document);
  self->changed = false;
  rs_correct_fret(self->document, second ? both : digit);
  self->first_digit = second ? 0 : digit;
  self->first_digit_time = g_get_monotonic_time(); /* a slow edit is no pause in the typing */
}

bool rs_editor_type(RsEditor *self, gunichar character) {
  if ((character == 'z' || character == 'Z') && self->waveform) {
    rs_waveform_zoom(RS_WAVEFORM(self->waveform), character == 'z' ? 1 : -1);
    return true;
  }
  if (!g_unichar_isdigit(character) ||
      rs_document_get_selection(self->document)->kind == RS_SELECTION_NONE)
    return false;
  type_digit(self, g_unichar_digit_value(character));
  return true;
}

static gboolean on_key_pressed(RsEditor *self, guint key, guint code, GdkModifierType held) {
  gunichar character = gdk_keyval_to_unicode(key);
  if (held & (GDK_CONTROL_MASK | GDK_ALT_MASK | GDK_SUPER_MASK))
    return GDK_EVENT_PROPAGATE;
  return rs_editor_type(self, held & GDK_SHIFT_MASK ? character : g_unichar_tolower(character));
}

static gboolean drop_popover(void *popover) {
  gtk_widget_unparent(popover);
  return G_SOURCE_REMOVE;
}

/* Not at once, since the chosen item is activated after the menu closes. */
static void on_menu_closed(GtkWidget *popover) {
  g_idle_add_full(G_PRIORITY_DEFAULT, drop_popover, g_object_ref(popover), g_object_unref);
}

static void show_menu(RsEditor *self, GtkWidget *view, double x, double y) {
  if (rs_document_is_recording(self->document))
    return;
  gtk_widget_grab_focus(view);
  GtkWidget *holder = view; /* a layout manager places popovers unasked */
  while (!gtk_widget_get_layout_manager(holder) && gtk_widget_get_parent(holder))
    holder = gtk_widget_get_parent(holder);
  gtk_widget_translate_coordinates(view, holder, x, y, &x, &y);
  GtkWidget *popover = gtk_popover_menu_new_from_model(G_MENU_MODEL(self->menu));
  gtk_widget_set_parent(popover, holder);
  gtk_widget_set_halign(popover, GTK_ALIGN_START);
  gtk_popover_set_has_arrow(GTK_POPOVER(popover), FALSE);
  gtk_popover_set_pointing_to(GTK_POPOVER(popover), &(GdkRectangle){(int)x, (int)y, 1, 1});
  g_signal_connect(popover, "closed", G_CALLBACK(on_menu_closed), NULL);
  g_signal_connect_object(popover, "closed", G_CALLBACK(gtk_widget_grab_focus), view,
                          G_CONNECT_SWAPPED);
  gtk_popover_popup(GTK_POPOVER(popover));
}

static void on_secondary_click(RsEditor *self, int presses, double x, double y,
                               GtkEventController *gesture) {
  show_menu(self, gtk_event_controller_get_widget(gesture), x, y);
}

static gboolean on_menu_key(GtkWidget *view, GVariant *unused, void *self) {
  show_menu(self, view, gtk_widget_get_width(view) / 3.0, 0);
  return TRUE;
}

static GtkEventController *make_shortcuts(bool for_window) {
  GtkEventController *controller = gtk_shortcut_controller_new();
  size_t count;
  const RsAction *actions = rs_editor_actions(&count);
  for (size_t i = 0; i < count; i++) {
    if ((actions[i].topic == RS_TOPIC_HISTORY) != for_window)
      continue;
    g_autofree char *name = g_strconcat("edit.", actions[i].name, NULL);
    g_autofree char *keys = g_strdelimit(g_strdup(actions[i].keys), " ", '|');
    gtk_shortcut_controller_add_shortcut(
        GTK_SHORTCUT_CONTROLLER(controller),
        gtk_shortcut_new(gtk_shortcut_trigger_parse_string(keys), gtk_named_action_new(name)));
  }
  return controller;
}

/* GTK 4.8 cannot announce text, but screen readers speak the focused widget's new description. */
static void describe_to_view(GtkAccessible *view, GParamSpec *spec, RsEditor *self) {
  gtk_accessible_update_property(view, GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, self->description, -1);
}

void rs_editor_attach(RsEditor *self, GtkWidget *view) {
  GtkEventController *shortcuts = make_shortcuts(false);
  gtk_shortcut_controller_add_shortcut(
      GTK_SHORTCUT_CONTROLLER(shortcuts),
      gtk_shortcut_new(gtk_shortcut_trigger_parse_string("Menu|<Shift>F10"),
                       gtk_callback_action_new(on_menu_key, g_object_ref(self), g_object_unref)));
  gtk_widget_add_controller(view, shortcuts);

  GtkEventController *keys = gtk_event_controller_key_new();
  g_signal_connect_object(keys, "key-pressed", G_CALLBACK(on_key_pressed), self, G_CONNECT_SWAPPED);
  gtk_widget_add_controller(view, keys);

  GtkGesture *click = gtk_gesture_click_new();
  gtk_gesture_single_set_button(GTK_GESTURE_SINGLE(click), GDK_BUTTON_SECONDARY);
  g_signal_connect_object(click, "released", G_CALLBACK(on_secondary_click), self,
                          G_CONNECT_SWAPPED);
  gtk_widget_add_controller(view, GTK_EVENT_CONTROLLER(click));

  g_signal_connect_object(self, "notify::description", G_CALLBACK(describe_to_view), view,
                          G_CONNECT_SWAPPED);
  if (RS_IS_WAVEFORM(view))
    g_set_weak_pointer(&self->waveform, view);
  if (!self->main_view)
    g_set_weak_pointer(&self->main_view, view);
}

void rs_editor_take_focus(RsEditor *self) {
  if (self->main_view)
    gtk_widget_grab_focus(self->main_view);
}

GMenuModel *rs_editor_get_menu(RsEditor *self) {
  return G_MENU_MODEL(self->menu);
}

/* Takes the action. */
static void add_action(RsEditor *self, GSimpleAction *action, GCallback callback) {
  g_signal_connect_object(action, "activate", callback, self, G_CONNECT_SWAPPED);
  g_action_map_add_action(G_ACTION_MAP(self->actions), G_ACTION(action));
  g_object_unref(action);
}

RsEditor *rs_editor_new(RsDocument *document, GtkWidget *window) {
  RsEditor *self = g_object_new(RS_TYPE_EDITOR, NULL);
  self->document = g_object_ref(document);
  g_signal_connect_object(document, "changed", G_CALLBACK(on_changed), self, G_CONNECT_SWAPPED);
  g_signal_connect_object(document, "notify::recording", G_CALLBACK(refresh), self,
                          G_CONNECT_SWAPPED);
  g_signal_connect_object(document, "selection-changed", G_CALLBACK(on_selection_changed), self,
                          G_CONNECT_SWAPPED);
  refresh(self);
  gtk_widget_insert_action_group(window, "edit", G_ACTION_GROUP(self->actions));
  gtk_widget_add_controller(window, make_shortcuts(true));
  return self;
}

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec) {
  RsEditor *self = RS_EDITOR(object);
  self->names = g_value_get_boolean(value) ? RS_NOTE_NAMES_SOLFEGE : RS_NOTE_NAMES_LETTERS;
  on_selection_changed(self);
}

static void get_property(GObject *object, guint id, GValue *value, GParamSpec *spec) {
  RsEditor *self = RS_EDITOR(object);
  if (id == PROP_SOLFEGE)
    g_value_set_boolean(value, self->names == RS_NOTE_NAMES_SOLFEGE);
  else if (id == PROP_DESCRIPTION)
    g_value_set_string(value, self->description);
  else
    g_value_set_uint(value, self->doubt_count);
}

static void finalize(GObject *object) {
  RsEditor *self = RS_EDITOR(object);
  g_clear_weak_pointer(&self->main_view);
  g_clear_weak_pointer(&self->waveform);
  g_object_unref(self->document);
  g_object_unref(self->actions);
  g_object_unref(self->menu);
  g_clear_pointer(&self->copied, g_array_unref);
  g_free(self->description);
  G_OBJECT_CLASS(rs_editor_parent_class)->finalize(object);
}

static void rs_editor_class_init(RsEditorClass *class) {
  GObjectClass *object_class = G_OBJECT_CLASS(class);
  object_class->set_property = set_property;
  object_class->get_property = get_property;
  object_class->finalize = finalize;
  rs_install_flag_property(object_class, PROP_SOLFEGE, "solfege");
  g_object_class_install_property(
      object_class, PROP_DESCRIPTION,
      g_param_spec_string("description", NULL, NULL, "", G_PARAM_READABLE));
  g_object_class_install_property(
      object_class, PROP_DOUBT_COUNT,
      g_param_spec_uint("doubt-count", NULL, NULL, 0, G_MAXUINT, 0, G_PARAM_READABLE));
  edit_chord_signal = g_signal_new("edit-chord", RS_TYPE_EDITOR, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                   NULL, G_TYPE_NONE, 0);
}

static void rs_editor_init(RsEditor *self) {
  self->menu = rs_editor_create_menu();
  self->actions = g_simple_action_group_new();
  size_t count;
  const RsAction *actions = rs_editor_actions(&count);
  for (size_t i = 0; i < count; i++) {
    GSimpleAction *action = g_simple_action_new(actions[i].name, NULL);
    g_object_set_data(G_OBJECT(action), "action", (void *)&actions[i]);
    add_action(self, action, G_CALLBACK(on_activate));
  }
  add_action(self, g_simple_action_new("near-fret", G_VARIANT_TYPE_INT32),
             G_CALLBACK(on_near_fret));
}
