/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/io/reader.h"

#include <gio/gio.h>

RsImportReport rs_import_report_make(void) {
  return (RsImportReport){.tracks = g_ptr_array_new_with_free_func(g_free),
                          .warnings = g_ptr_array_new_with_free_func(g_free)};
}

void rs_import_report_clear(RsImportReport *self) {
  g_clear_pointer(&self->tracks, g_ptr_array_unref);
  g_clear_pointer(&self->warnings, g_ptr_array_unref);
}

void rs_import_report_warn(RsImportReport *self, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_ptr_array_add(self->warnings, g_strdup_vprintf(format, arguments));
  va_end(arguments);
}

bool rs_reader_refuse(GError **error, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_propagate_error(error,
                    g_error_new_valist(G_IO_ERROR, G_IO_ERROR_INVALID_DATA, format, arguments));
  va_end(arguments);
  return false;
}
