/* The table of file formats, chosen by extension. */
#pragma once

#include "formats/output.h"
#include "music/take.h"

typedef enum { RS_EXPORT_BOTH, RS_EXPORT_TABLATURE, RS_EXPORT_SCORE } RsExportStaves;
typedef enum { RS_EXPORT_A4, RS_EXPORT_LETTER } RsExportPaper;

/* All zeros gives the defaults. */
typedef struct {
  RsExportStaves staves; /* on pages */
  RsExportPaper paper;
  RsNoteNames note_names;
  bool chord_degrees; /* chords as degrees of the key, on pages */
  bool quantised;     /* MIDI timing as written, not as played */
  bool known_at;      /* the CSV column of `transcribe --live` */
} RsExportOptions;

typedef bool (*RsWriteFunc)(const RsTake *take, const RsExportOptions *options, RsOutput *output,
                            GError **error);

typedef struct {
  const char *extension; /* without the dot */
  const char *label;     /* pass through _() */
  RsWriteFunc write;
} RsFormat;

const RsFormat *rs_formats(size_t *count);

/* Either fails with a message that lists the known extensions. */
const RsFormat *rs_format_for_extension(const char *extension, GError **error);
const RsFormat *rs_format_for_path(const char *path, GError **error);

/* Writes the file whole or not at all, in the format of its extension. */
bool rs_export(const RsTake *take, const char *path, const RsExportOptions *options,
               GError **error);

/* Whether the contents are notes (a take, CSV or MIDI) for rs_import(), and not sound. */
bool rs_import_recognises(const char *path);

/* Reads a take, a notes CSV or a MIDI file, by its contents. The last two are set on `instrument`
 * (when NULL, on the one that their strings and frets imply), and their missing strings, beats,
 * chords and key are worked out. */
RsTake *rs_import(const char *path, const RsInstrument *instrument, GError **error);
