/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A guitar as a JSON file. docs/internals/fingering.md describes the format. */
#pragma once

#include "music/guitar.h"

#define RS_GUITAR_FILE_VERSION 1

/* (transfer full) */
RsGuitar *rs_guitar_file_load(const char *path, GError **error);

/* Writes the file whole or not at all. */
bool rs_guitar_file_save(const RsGuitar *guitar, const char *path, GError **error);
