/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/window/window-private.h"

#include "app/model/settings.h"
#include "app/widgets/menus.h"
#include "app/window/print.h"

#include <glib/gi18n.h>

/* In letters of up to four bytes, this leaves room for a page number and an extension. */
#define LONGEST_FILE_NAME 56

typedef struct {
  RsTake *take;
  RsExportOptions options;
  char *path;
  bool may_replace;
} Export;

static void export_free(gpointer data) {
  Export *export = data;
  rs_take_free(export->take);
  g_free(export->path);
  g_free(export);
}

static void export_in_thread(GTask *task, gpointer source, gpointer data,
                             GCancellable *cancellable) {
  const Export *export = data;
  GError *error = NULL;
  g_autofree char *name = g_filename_display_basename(export->path);
  if (!export->may_replace && g_file_test(export->path, G_FILE_TEST_EXISTS))
    g_task_return_new_error(task, G_IO_ERROR, G_IO_ERROR_EXISTS,
                            _("“%s” already exists. To replace it, give its whole name."), name);
  else if (rs_export(export->take, export->path, &export->options, &error))
    g_task_return_boolean(task, TRUE);
  else
    g_task_return_error(task, error);
}

static void on_exported(GObject *source, GAsyncResult *result, gpointer data) {
  g_autoptr(RsWindow) self = data;
  const Export *export = g_task_get_task_data(G_TASK(result));
  g_autoptr(GError) error = NULL;
  bool done = g_task_propagate_boolean(G_TASK(result), &error);
  if (!gtk_widget_get_realized(GTK_WIDGET(self))) {
    if (!done)
      g_printerr("riffscribe: %s\n", error->message);
    return;
  }
  if (!done) {
    rs_window_report(self, error->message);
    return;
  }
  g_autofree char *name = g_filename_display_basename(export->path);
  g_autofree char *text = g_strdup_printf(_("Exported “%s”"), name);
  g_autoptr(GFile) file = g_file_new_for_path(export->path);
  AdwToast *toast = rs_window_toast(self, text);
  adw_toast_set_button_label(toast, _("_Open"));
  adw_toast_set_action_target_value(toast, g_variant_new_take_string(g_file_get_uri(file)));
  adw_toast_set_action_name(toast, "win.launch");
}

static void start_export(RsWindow *self, const char *path, bool may_replace) {
  Export *export = g_new(Export, 1);
  *export = (Export){rs_take_copy(rs_document_get_take(self->document)),
                     rs_settings_get_export_options(), g_strdup(path), may_replace};
  g_autoptr(GTask) task = g_task_new(NULL, NULL, on_exported, g_object_ref(self));
  g_task_set_task_data(task, export, export_free);
  rs_background_run(RS_QUEUE_AT_ONCE, task, export_in_thread);
}

static void on_export_to(GSimpleAction *action, GVariant *path, gpointer self) {
  start_export(self, g_variant_get_string(path, NULL), true);
}

static void on_launch(GSimpleAction *action, GVariant *uri, gpointer self) {
  gtk_show_uri(self, g_variant_get_string(uri, NULL), GDK_CURRENT_TIME);
}

static void on_export_chosen(GtkFileChooser *chooser, int response, RsWindow *self) {
  G_GNUC_UNUSED g_autoptr(GObject) owned = G_OBJECT(chooser);
  g_autoptr(GFile) file =
      response == GTK_RESPONSE_ACCEPT ? gtk_file_chooser_get_file(chooser) : NULL;
  if (!file)
    return;
  const char *path = g_file_peek_path(file);
  if (!path) {
    rs_window_report(self, _("Choose a folder that is on this computer."));
    return;
  }
  g_autoptr(GFile) folder = g_file_get_parent(file);
  g_autofree char *folder_uri = g_file_get_uri(folder);
  g_settings_set_string(rs_settings_get(), "export-folder", folder_uri);

  /* The chooser has asked about replacing only the name that it returns. */
  g_autofree char *extension = g_settings_get_string(rs_settings_get(), "export-format");
  g_autofree char *completed = g_strconcat(path, ".", extension, NULL);
  bool complete = rs_format_for_path(path, NULL) != NULL;
  start_export(self, complete ? path : completed, complete);
}

static char *suggest_file_name(const char *title, const char *extension) {
  g_autofree char *stem =
      g_utf8_substring(title, 0, MIN(g_utf8_strlen(title, -1), LONGEST_FILE_NAME));
  g_strdelimit(stem, "/\\:*?\"<>|", '-'); /* what memory sticks do not allow either */
  return g_strconcat(stem + strspn(stem, ". "), ".", extension, NULL);
}

static GtkFileChooser *new_chooser(RsWindow *self, const char *title, GtkFileChooserAction action,
                                   const char *accept, GCallback on_response) {
  GtkFileChooserNative *chooser =
      gtk_file_chooser_native_new(title, GTK_WINDOW(self), action, accept, NULL);
  gtk_native_dialog_set_modal(GTK_NATIVE_DIALOG(chooser), TRUE);
  g_signal_connect_object(chooser, "response", on_response, self, 0);
  return GTK_FILE_CHOOSER(chooser);
}

static void on_export_again(GSimpleAction *action, GVariant *parameter, gpointer data) {
  RsWindow *self = data;
  g_autofree char *extension = g_settings_get_string(rs_settings_get(), "export-format");
  g_autofree char *folder_uri = g_settings_get_string(rs_settings_get(), "export-folder");
  g_autofree char *name = suggest_file_name(rs_document_get_take(self->document)->title, extension);
  g_autoptr(GFile) folder =
      *folder_uri ? g_file_new_for_uri(folder_uri) : g_file_new_for_path(g_get_home_dir());

  GtkFileChooser *chooser = new_chooser(self, _("Export"), GTK_FILE_CHOOSER_ACTION_SAVE,
                                        _("_Export"), G_CALLBACK(on_export_chosen));
  gtk_file_chooser_set_current_folder(chooser, folder, NULL);
  gtk_file_chooser_set_current_name(chooser, name);
  gtk_native_dialog_show(GTK_NATIVE_DIALOG(chooser));
}

static void on_export(GSimpleAction *action, GVariant *extension, gpointer self) {
  g_settings_set_value(rs_settings_get(), "export-format", extension);
  on_export_again(NULL, NULL, self);
}

static void on_print(GSimpleAction *action, GVariant *parameter, gpointer self) {
  RsExportOptions options = rs_settings_get_export_options();
  rs_print_take(self, rs_document_get_take(RS_WINDOW(self)->document), &options);
}

static void on_open_chosen(GtkFileChooser *chooser, int response, RsWindow *self) {
  G_GNUC_UNUSED g_autoptr(GObject) owned = G_OBJECT(chooser);
  if (response != GTK_RESPONSE_ACCEPT)
    return;
  g_autoptr(GListModel) files = gtk_file_chooser_get_files(chooser);
  for (guint i = 0; i < g_list_model_get_n_items(files); i++) {
    g_autoptr(GFile) file = g_list_model_get_item(files, i);
    rs_importer_add(self->importer, file);
  }
}

static void on_open(GSimpleAction *action, GVariant *parameter, gpointer self) {
  static const char *const types[] = {"audio/*", "video/*", "application/ogg", "text/csv",
                                      "application/json"};
  g_autoptr(GtkFileFilter) music = gtk_file_filter_new();
  gtk_file_filter_set_name(music, _("Recordings and Notes"));
  for (size_t i = 0; i < G_N_ELEMENTS(types); i++)
    gtk_file_filter_add_mime_type(music, types[i]);
  g_autoptr(GtkFileFilter) all = gtk_file_filter_new();
  gtk_file_filter_set_name(all, _("All Files"));
  gtk_file_filter_add_pattern(all, "*");

  GtkFileChooser *chooser = new_chooser(self, _("Open"), GTK_FILE_CHOOSER_ACTION_OPEN, _("_Open"),
                                        G_CALLBACK(on_open_chosen));
  gtk_file_chooser_set_select_multiple(chooser, TRUE);
  gtk_file_chooser_add_filter(chooser, music);
  gtk_file_chooser_add_filter(chooser, all);
  gtk_native_dialog_show(GTK_NATIVE_DIALOG(chooser));
}

static gboolean on_drop(RsWindow *self, const GValue *value) {
  for (const GSList *file = g_value_get_boxed(value); file; file = file->next)
    rs_importer_add(self->importer, file->data);
  return TRUE;
}

void rs_window_set_up_files(RsWindow *self) {
  static const GActionEntry entries[] = {
      {"open", on_open},
      {"export", on_export, "s"},
      {"export-again", on_export_again},
      {"export-to", on_export_to, "s"},
      {"launch", on_launch, "s"},
      {"print", on_print},
  };
  g_action_map_add_action_entries(G_ACTION_MAP(self), entries, G_N_ELEMENTS(entries), self);

  size_t count = 0;
  const RsFormat *formats = rs_formats(&count);
  for (size_t i = 0; i < count; i++) {
    g_autofree char *label = g_strconcat(_(formats[i].label), "…", NULL);
    rs_menu_append_choice(self->formats_menu, label, "win.export",
                          g_variant_new_string(formats[i].extension));
  }

  GtkDropTarget *target = gtk_drop_target_new(GDK_TYPE_FILE_LIST, GDK_ACTION_COPY);
  g_signal_connect_swapped(target, "drop", G_CALLBACK(on_drop), self);
  gtk_widget_add_controller(GTK_WIDGET(self->flap), GTK_EVENT_CONTROLLER(target));
}
