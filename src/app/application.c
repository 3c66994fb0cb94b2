/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/application.h"

#include "app/model/settings.h"
#include "app/window/window.h"
#include "config.h"

#include <glib-unix.h>
#include <glib/gi18n.h>

#define RS_TYPE_APPLICATION (rs_application_get_type())
G_DECLARE_FINAL_TYPE(RsApplication, rs_application, RS, APPLICATION, AdwApplication)

struct _RsApplication {
  AdwApplication parent_instance;
  RsServices services;
  GtkWindow *window; /* weak */
  bool cannot_save;
};

G_DEFINE_FINAL_TYPE(RsApplication, rs_application, ADW_TYPE_APPLICATION)

static const struct {
  const char *action;
  const char *keys[4];
} accelerators[] = {
    {"app.quit", {"<Control>q"}},
    {"window.close", {"<Control>w"}},
    {"win.record", {"<Control>r"}},
    {"win.play-along", {"<Control>b"}},
    {"win.keep", {"<Control>k"}},
    {"win.open", {"<Control>o"}},
    {"win.export-again", {"<Control>e"}},
    {"win.print", {"<Control>p"}},
    {"win.rename", {"F2"}},
    {"win.star", {"<Control>d"}},
    {"win.search", {"<Control>f"}},
    {"win.next-idea", {"<Control>Page_Down"}},
    {"win.previous-idea", {"<Control>Page_Up"}},
    {"win.star-idea", {"<Control><Shift>d"}},
    {"win.rename-idea", {"<Shift>F2"}},
    {"win.split-idea", {"<Control>i"}},
    {"win.join-ideas", {"<Control>j"}},
    {"win.ideas", {"F8"}},
    {"win.sidebar", {"F9"}},
    {"win.fullscreen", {"F11"}},
    {"win.tuner", {"<Control>t"}},
    {"win.metronome", {"<Control>m"}},
    {"win.zoom-in", {"<Control>plus", "<Control>equal", "<Control>KP_Add"}},
    {"win.zoom-out", {"<Control>minus", "<Control>KP_Subtract"}},
    {"win.zoom-reset", {"<Control>0", "<Control>KP_0"}},
    {"win.staves::tablature", {"<Control>1"}},
    {"win.staves::score", {"<Control>2"}},
    {"win.staves::both", {"<Control>3"}},
    {"win.staves::chart", {"<Control>4"}},
    {"win.preferences", {"<Control>comma"}},
    {"win.help", {"F1"}},
    {"win.shortcuts", {"<Control>question"}},
};

static void on_window_destroyed(RsApplication *self) {
  self->window = NULL;
}

static void rs_application_activate(GApplication *application) {
  RsApplication *self = RS_APPLICATION(application);
  if (!self->window) {
    self->window = GTK_WINDOW(rs_window_new(GTK_APPLICATION(self), &self->services));
    g_signal_connect_object(self->window, "unrealize", G_CALLBACK(on_window_destroyed), self,
                            G_CONNECT_SWAPPED);
  }
  gtk_window_present(self->window);
}

static void rs_application_open(GApplication *application, GFile **files, int count,
                                const char *hint) {
  rs_application_activate(application);
  for (int i = 0; i < count; i++)
    rs_importer_add(RS_APPLICATION(application)->services.importer, files[i]);
}

/* A save that first fails after the window was closed brings it back, to say so. */
static void on_workspace_changed(RsApplication *self, RsWorkspace *workspace) {
  bool known = self->cannot_save;
  self->cannot_save = rs_workspace_get_save_problem(workspace) != NULL;
  if (self->cannot_save && !known && !self->window)
    rs_application_activate(G_APPLICATION(self));
}

static void on_demo(GSimpleAction *action, GVariant *parameter, gpointer self) {
  rs_application_activate(self);
  rs_take_maker_play_demo(RS_APPLICATION(self)->services.maker);
}

static void on_quit(GSimpleAction *action, GVariant *parameter, gpointer data) {
  RsApplication *self = data;
  if (self->window)
    gtk_window_close(self->window);
}

/* A second signal finds no handler, and ends the program at once. */
static gboolean on_signal(gpointer self) {
  on_quit(NULL, NULL, self);
  return G_SOURCE_REMOVE;
}

static void rs_application_startup(GApplication *application) {
  static const GActionEntry actions[] = {{"demo", on_demo}, {"quit", on_quit}};
  RsApplication *self = RS_APPLICATION(application);
  G_APPLICATION_CLASS(rs_application_parent_class)->startup(application);
  gtk_window_set_default_icon_name(RS_APP_ID);
  g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
  for (size_t i = 0; i < G_N_ELEMENTS(accelerators); i++)
    gtk_application_set_accels_for_action(GTK_APPLICATION(self), accelerators[i].action,
                                          accelerators[i].keys);
  g_unix_signal_add(SIGINT, on_signal, self);
  g_unix_signal_add(SIGTERM, on_signal, self);

  g_autofree char *library = rs_library_default_path();
  RsServices *services = &self->services;
  services->studio = rs_studio_new();
  services->workspace = rs_workspace_new(library);
  services->importer = rs_importer_new(services->workspace);
  services->maker = rs_take_maker_new(services->studio, services->workspace);
  g_signal_connect_swapped(services->workspace, "changed", G_CALLBACK(on_workspace_changed), self);
}

static void rs_application_shutdown(GApplication *application) {
  RsServices *services = &RS_APPLICATION(application)->services;
  g_clear_object(&services->maker);
  g_clear_object(&services->importer);
  g_clear_object(&services->workspace);
  g_clear_object(&services->studio);
  G_APPLICATION_CLASS(rs_application_parent_class)->shutdown(application);
}

static int rs_application_handle_local_options(GApplication *application, GVariantDict *options) {
  /* If registering fails, it does so again in a moment, and that is reported. */
  if (g_variant_dict_contains(options, "demo") && g_application_register(application, NULL, NULL))
    g_action_group_activate_action(G_ACTION_GROUP(application), "demo", NULL);
  return -1;
}

static void rs_application_class_init(RsApplicationClass *klass) {
  GApplicationClass *application_class = G_APPLICATION_CLASS(klass);
  application_class->startup = rs_application_startup;
  application_class->shutdown = rs_application_shutdown;
  application_class->activate = rs_application_activate;
  application_class->open = rs_application_open;
  application_class->handle_local_options = rs_application_handle_local_options;
}

static void rs_application_init(RsApplication *self) {
  g_application_add_main_option(G_APPLICATION(self), "demo", 0, G_OPTION_FLAG_NONE,
                                G_OPTION_ARG_NONE, _("Transcribe a riff, with no guitar"), NULL);
}

int rs_application_run(int argc, char **argv) {
  g_set_prgname(RS_APP_ID); /* by which the desktop matches the window with its icon */
  g_set_application_name("Riffscribe");
  if (!gtk_init_check()) {
    g_printerr("riffscribe: %s\n",
               _("There is no display to open the window on. “riffscribe transcribe AUDIO” works "
                 "without one."));
    return 1;
  }
  g_autoptr(GApplication) application = g_object_new(
      RS_TYPE_APPLICATION, "application-id", RS_APP_ID, "flags", G_APPLICATION_HANDLES_OPEN, NULL);
  return g_application_run(application, argc, argv);
}
