/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The main window. It only shows and commands the services, which carry on when it is closed. */
#pragma once

#include "app/model/importer.h"
#include "app/recording/take-maker.h"

#include <adwaita.h>

typedef struct {
  RsStudio *studio;
  RsWorkspace *workspace;
  RsImporter *importer;
  RsTakeMaker *maker;
} RsServices;

#define RS_TYPE_WINDOW (rs_window_get_type())
G_DECLARE_FINAL_TYPE(RsWindow, rs_window, RS, WINDOW, AdwApplicationWindow)

/* The services must outlast the window. */
RsWindow *rs_window_new(GtkApplication *application, const RsServices *services);
