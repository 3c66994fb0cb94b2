/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the window's files share. */
#pragma once

#include "app/guitars/guitar-learner.h"
#include "app/library/sidebar.h"
#include "app/recording/input-button.h"
#include "app/transport/along-parts.h"
#include "app/transport/metronome-panel.h"
#include "app/tuner/tuner-window.h"
#include "app/widgets/banner.h"
#include "app/window/big-sign.h"
#include "app/window/take-bar.h"
#include "app/window/take-view.h"
#include "app/window/window.h"

typedef struct {
  GCancellable *search; /* for the tuning */
  RsInstrument tuning;  /* that was found */
  GHashTable *told;     /* the folders of the takes whose tuning has had its toast */
  bool transcribed;     /* the take, before its latest change */
  RsNote selected;      /* the same */
  guint32 corrected_id; /* the note whose repeats are on offer */
} RsOffers;

struct _RsWindow {
  AdwApplicationWindow parent_instance;
  RsStudio *studio;
  RsWorkspace *workspace;
  RsImporter *importer;
  RsTakeMaker *maker;
  RsDocument *document;

  AdwFlap *flap;
  RsSidebar *sidebar;
  GtkWidget *top_bars;
  AdwWindowTitle *title;
  GtkWidget *record_button;
  GtkImage *record_icon;
  GtkLabel *record_label;
  GtkWidget *toolbar;
  RsTakeBar *take_bar;
  RsInputButton *input_button;
  GtkBox *metronome_content;
  GtkPopover *metronome_popover;
  RsBanner *input_banner;
  RsBanner *channel_hint;
  RsBanner *take_banner;
  RsBanner *problem_banner;
  RsTakeView *view;
  RsBigSign *sign;
  GtkStack *placeholder;
  AdwStatusPage *unreadable_page;
  GtkWidget *progress_box;
  GtkLabel *progress_label;
  GtkProgressBar *progress_bar;
  GtkLabel *level_hint;
  GMenuModel *take_menu;
  GMenu *files_menu;

  RsMetronomePanel *metronome;
  RsGuitarLearner *learner;
  RsTunerWindow *tuner; /* while it is open */
  GtkWindow *help;      /* while it is open */
  AdwToast *last_toast;
  RsOffers offers;
  RsOpenTake *awaited_backing; /* weak: Play Along starts once it is transcribed */
  RsAlongPart awaited_part;
  guint progress_timer;
  guint inhibit_cookie;
  bool had_sidebar; /* before the page took the whole screen */
};

/* window-actions.c */
void rs_window_add_actions(RsWindow *self);
void rs_window_update_actions(RsWindow *self);

/* `func` sees the key before the focused widget does, and returns whether it used it. */
void rs_window_catch_key(RsWindow *self, guint key, GtkShortcutFunc func);

/* window-along.c: starting Play Along, and its count-in. */
void rs_window_set_up_along(RsWindow *self);
void rs_window_update_along(RsWindow *self);

/* window-ideas.c: moving between ideas, changing them, and Mark. */
void rs_window_set_up_ideas(RsWindow *self);

/* window-offers.c: the tuning that a take sounds like, and a correction's repeats. */
void rs_window_set_up_offers(RsWindow *self);
void rs_window_end_offers(RsWindow *self);

/* window-screen.c: the window's size, and the page alone on the full screen. */
void rs_window_set_up_screen(RsWindow *self);
void rs_window_save_size(RsWindow *self);

/* window-files.c: opening, dropping, exporting and printing. */
void rs_window_set_up_files(RsWindow *self);
void rs_window_update_files(RsWindow *self);

/* window-takes.c: the commands on a whole take. */
void rs_window_set_up_takes(RsWindow *self);
void rs_window_update_takes(RsWindow *self);

/* window-status.c: the title, banners, toasts, progress and hints. */
void rs_window_set_up_status(RsWindow *self);

/* `text` is plain. The window keeps the toast, to which a button may still be added. */
AdwToast *rs_window_toast(RsWindow *self, const char *text);

/* Stays until it is dismissed. */
void rs_window_report(RsWindow *self, const char *text);
