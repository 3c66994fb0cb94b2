/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/midi/midi-import.h"

#include "formats/midi/midi-bars.h"
#include "formats/midi/midi-notes.h"

RsTake *rs_midi_read(GBytes *contents, const RsImportOptions *options, RsImportReport *report,
                     GError **error) {
  g_auto(RsMidiEvents) file;
  if (!rs_midi_events_read(&file, contents, error))
    return NULL;
  g_autoptr(GPtrArray) parts = rs_midi_parts_find(&file);
  const RsMidiPart *part = (const RsMidiPart *)rs_tracks_choose(parts, options, report, error);
  if (!part)
    return NULL;
  g_autoptr(RsTake) take = rs_take_new();
  g_autoptr(GArray) tempo_map = rs_midi_tempo_map(&file);
  if (!rs_midi_notes_read(take, &file, part, tempo_map, options, error))
    return NULL;
  rs_midi_bars_read(take, &file, part, tempo_map, report);
  g_autofree char *title = rs_midi_title(&file);
  rs_take_set_title(take, title ? title : "");
  return g_steal_pointer(&take);
}
