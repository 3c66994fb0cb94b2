/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/window/window-private.h"

#include "app/corrections/editor-description.h"
#include "app/widgets/labels.h"
#include "music/backing.h"

#include <glib/gi18n.h>

#define PROGRESS_INTERVAL_MS 100
#define TOAST_SECONDS 5
/* A batch of bad files must not push the score off the screen. */
#define MOST_PROBLEMS_SHOWN 4

static void on_toast_dismissed(RsWindow *self) {
  g_clear_object(&self->last_toast);
}

/* Adding a toast that is on show starts its time again. */
static gboolean show_toast(gpointer data) {
  RsWindow *self = data;
  if (self->last_toast)
    rs_take_view_add_toast(self->view, g_object_ref(self->last_toast));
  return G_SOURCE_REMOVE;
}

/* A toast on show is given the new text, since libadwaita 1.2 crashes when one is dismissed or
 * postponed while it slides in or out. It is shown once the caller has added any button. */
AdwToast *rs_window_toast(RsWindow *self, const char *text) {
  if (!self->last_toast) {
    self->last_toast = adw_toast_new("");
    g_signal_connect_object(self->last_toast, "dismissed", G_CALLBACK(on_toast_dismissed), self,
                            G_CONNECT_SWAPPED);
  }
  g_autofree char *markup = g_markup_escape_text(text, -1);
  g_object_set(self->last_toast, "title", markup, "timeout", TOAST_SECONDS, "button-label", NULL,
               "action-name", NULL, NULL);
  g_idle_add_full(G_PRIORITY_DEFAULT, show_toast, g_object_ref(self), g_object_unref);
  return self->last_toast;
}

void rs_window_report(RsWindow *self, const char *text) {
  const char *earlier = rs_banner_get_text(self->problem_banner);
  if (earlier && strstr(earlier, text))
    return;
  g_autofree char *all = g_strjoin("\n", text, earlier, NULL);
  g_auto(GStrv) lines = g_strsplit(all, "\n", MOST_PROBLEMS_SHOWN + 1);
  if (g_strv_length(lines) > MOST_PROBLEMS_SHOWN)
    g_clear_pointer(&lines[MOST_PROBLEMS_SHOWN], g_free);
  g_autofree char *shown = g_strjoinv("\n", lines);
  rs_banner_show(self->problem_banner, shown, _("_Dismiss"), "win.dismiss");
}

static void on_dismiss(GSimpleAction *action, GVariant *parameter, gpointer self) {
  rs_banner_show(RS_WINDOW(self)->problem_banner, NULL, NULL, NULL);
}

static char *describe_take(RsWindow *self) {
  const RsTake *take = rs_document_get_take(self->document);
  bool recording = rs_document_is_recording(self->document);
  g_autofree char *length = rs_describe_time(rs_document_get_cursor(self->document), 0);
  GString *text = g_string_new(NULL);
  if (recording)
    /* Translators: %s is the time recorded so far. */
    g_string_printf(text, _("Recording %s"), length);
  else
    g_string_printf(text, ngettext("%u note", "%u notes", take->notes->len), take->notes->len);
  if (take->backing) {
    g_string_append(text, " · ");
    /* Translators: %s is the title of the backing that a take was played over. */
    g_string_append_printf(text, _("over “%s”"), take->backing->title);
  }
  if (take->dropouts > 0) {
    g_string_append(text, " · ");
    g_string_append_printf(text,
                           ngettext("%u gap in the sound", "%u gaps in the sound", take->dropouts),
                           take->dropouts);
  }
  return g_string_free(text, FALSE);
}

static void update_title(RsWindow *self) {
  bool has_take = rs_workspace_get_shown(self->workspace) != NULL;
  const char *title = has_take ? rs_document_get_take(self->document)->title : "Riffscribe";
  g_autofree char *subtitle = has_take ? describe_take(self) : g_strdup("");
  if (g_strcmp0(title, gtk_window_get_title(GTK_WINDOW(self))) != 0)
    gtk_window_set_title(GTK_WINDOW(self), title);
  adw_window_title_set_subtitle(self->title, subtitle);
}

static void update_record_button(RsWindow *self) {
  g_autoptr(GVariant) state = g_action_group_get_action_state(G_ACTION_GROUP(self), "record");
  bool recording = g_variant_get_boolean(state);
  if (recording == gtk_widget_has_css_class(self->record_button, "destructive-action"))
    return;
  const char *label = recording ? _("Stop") : _("Record");
  gtk_label_set_text(self->record_label, label);
  gtk_accessible_update_property(GTK_ACCESSIBLE(self->record_button), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                 label, -1);
  gtk_image_set_from_icon_name(self->record_icon, recording ? "media-playback-stop-symbolic"
                                                            : "media-record-symbolic");
  if (recording)
    gtk_widget_add_css_class(self->record_button, "destructive-action");
  else
    gtk_widget_remove_css_class(self->record_button, "destructive-action");
}

static void update_placeholder(RsWindow *self) {
  RsTakeItem *item = rs_workspace_get_item(self->workspace);
  const RsEntry *entry = item ? rs_take_item_get_entry(item) : NULL;
  const char *reason = entry ? entry->problem : NULL;
  if (entry && entry->state == RS_ENTRY_IN_USE)
    reason = _("Another copy of Riffscribe is still working on it.");
  if (reason) {
    g_autofree char *markup = g_markup_escape_text(reason, -1);
    adw_status_page_set_description(self->unreadable_page, markup);
  }
  bool loading = item || rs_workspace_is_starting(self->workspace);
  gtk_stack_set_visible_child_name(self->placeholder,
                                   reason ? "unreadable" : (loading ? "loading" : "welcome"));
}

/* Returns whether there is any work to show. */
static bool show_progress(RsWindow *self) {
  RsOpenTake *shown = rs_workspace_get_shown(self->workspace);
  double fraction = 0;
  g_autofree char *text = NULL;
  const char *file = rs_importer_get_progress(self->importer, &fraction);
  if (shown && rs_open_take_is_analysing(shown, &fraction))
    text = g_strdup(_("Transcribing…"));
  else if (file)
    text = g_strdup_printf(_("Opening “%s”…"), file);

  gtk_widget_set_visible(self->progress_box, text != NULL);
  if (text) {
    rs_label_update(self->progress_label, text);
    gtk_progress_bar_set_fraction(self->progress_bar, fraction);
  }
  return text != NULL;
}

static gboolean on_progress_due(gpointer data) {
  RsWindow *self = data;
  if (show_progress(self))
    return G_SOURCE_CONTINUE;
  self->progress_timer = 0;
  return G_SOURCE_REMOVE;
}

static void update_take_banner(RsWindow *self) {
  const char *save_problem = rs_workspace_get_save_problem(self->workspace);
  if (save_problem) {
    rs_banner_show(self->take_banner, save_problem, _("_Export…"), "win.export-again");
    return;
  }
  const RsTake *take = rs_document_get_take(self->document);
  bool at_rest = g_action_group_get_action_enabled(G_ACTION_GROUP(self), "transcribe");
  bool silent = at_rest && take->notes->len + take->rejected->len == 0;
  if (at_rest && !take->transcribed)
    rs_banner_show(self->take_banner, _("This take has not been transcribed to the end."),
                   _("_Transcribe"), "win.transcribe");
  else
    rs_banner_show(self->take_banner,
                   silent ? _("No notes were heard. Check the input, or raise the sensitivity.")
                          : NULL,
                   _("_Preferences"), "win.preferences");
}

static void update_input_banner(RsWindow *self) {
  const char *problem = rs_studio_get_problem(self->studio);
  rs_banner_show(self->input_banner, problem ? problem : rs_studio_get_warning(self->studio),
                 _("Try _Again"), "win.reconnect");
}

static void update_channel_hint(RsWindow *self, const RsLevels *levels) {
  if (rs_studio_get_problem(self->studio) || levels->better_channel == 0) {
    rs_banner_show(self->channel_hint, NULL, NULL, NULL);
    return;
  }
  g_autofree char *text =
      g_strdup_printf(_("Channel %d is silent, but there is sound on channel %d."), levels->channel,
                      levels->better_channel);
  g_autofree char *button = g_strdup_printf(_("_Use Channel %d"), levels->better_channel);
  g_autofree char *action = g_strdup_printf("win.input-channel(%d)", levels->better_channel);
  rs_banner_show(self->channel_hint, text, button, action);
}

/* Silence is worth a word only while recording: otherwise the guitar may well be in its case. */
static void update_levels(RsWindow *self) {
  RsLevels levels = rs_engine_get_levels(rs_studio_get_engine(self->studio));
  const char *hint = NULL;
  if (levels.clipping)
    hint = _("Too loud. Turn the input down.");
  else if (levels.no_signal && rs_document_is_recording(self->document))
    hint = _("No signal. Check the cable, the volume and the input.");
  if (hint)
    rs_label_update(self->level_hint, hint);
  gtk_widget_set_visible(GTK_WIDGET(self->level_hint), hint != NULL);
  update_channel_hint(self, &levels);
}

static void update(RsWindow *self) {
  rs_window_update_actions(self);
  update_title(self);
  update_record_button(self);
  update_placeholder(self);
  update_input_banner(self);
  update_take_banner(self);
  update_levels(self);
  if (self->tuner)
    rs_tuner_window_set_problem(self->tuner, rs_studio_get_problem(self->studio));
  if (show_progress(self) && !self->progress_timer)
    self->progress_timer = g_timeout_add(PROGRESS_INTERVAL_MS, on_progress_due, self);
}

static void on_document_changed(RsWindow *self, guint change) {
  if (!(change & RS_CHANGE_LIVE))
    update(self);
}

static void on_message(RsWindow *self, const RsMessage *message) {
  if (message->kind != RS_MESSAGE_LEVELS)
    return;
  update_levels(self);
  if (rs_document_is_recording(self->document))
    update_title(self);
}

void rs_window_set_up_status(RsWindow *self) {
  static const GActionEntry entries[] = {{"dismiss", on_dismiss}};
  g_action_map_add_action_entries(G_ACTION_MAP(self), entries, G_N_ELEMENTS(entries), self);

  gpointer services[] = {self->studio, self->workspace, self->importer, self->maker};
  for (size_t i = 0; i < G_N_ELEMENTS(services); i++)
    g_signal_connect_swapped(services[i], "changed", G_CALLBACK(update), self);
  g_signal_connect_swapped(self->studio, "message", G_CALLBACK(on_message), self);
  g_signal_connect_swapped(self->studio, "problem", G_CALLBACK(rs_window_report), self);
  g_signal_connect_swapped(self->workspace, "problem", G_CALLBACK(rs_window_report), self);
  g_signal_connect_swapped(self->document, "changed", G_CALLBACK(on_document_changed), self);
  g_signal_connect_swapped(self->document, "notice", G_CALLBACK(rs_window_toast), self);
  update(self);
}
