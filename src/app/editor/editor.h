/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Every correction as an action, with its key and its place in a menu. */
#pragma once

#include "app/model/document.h"

#include <gtk/gtk.h>

#define RS_TYPE_EDITOR (rs_editor_get_type())
G_DECLARE_FINAL_TYPE(RsEditor, rs_editor, RS, EDITOR, GObject)

/* Gives `window` the "edit" actions ("edit.undo", "edit.redo", "edit.next-doubtful"…) and the keys
 * for undo and redo. The "edit-chord" signal asks for the chord's name to be offered for
 * correction. Properties: "solfege" (boolean) and, for reading, "description" (the selection in
 * words) and "doubt-count" (unsigned). */
RsEditor *rs_editor_new(RsDocument *document, GtkWidget *window);

/* For the score, the waveform and the fretboard. While the view has the focus the editor's keys
 * work (letters, digits, arrows; also Ctrl+X, C, V and A), the secondary button and the Menu key
 * open the menu, and screen readers are told of the selection. */
void rs_editor_attach(RsEditor *self, GtkWidget *view);

/* Gives the focus to the view that was attached first. */
void rs_editor_take_focus(RsEditor *self);

/* Acts on a character that has no action, such as a fret's digit. False if it means nothing. */
bool rs_editor_type(RsEditor *self, gunichar character);

/* Every edit, for a menu button. The editor keeps it. */
GMenuModel *rs_editor_get_menu(RsEditor *self);

/* The keys of correcting and playback, to add to a GtkShortcutsWindow. Floating. */
GtkWidget *rs_editor_create_shortcuts_section(void);
