/* SPDX-License-Identifier: GPL-3.0-or-later */
#pragma once

#include "music/take.h"

/* Reads a CSV file of notes, or ends the program. (transfer full) */
RsTake *notes_file_load(const char *path);
