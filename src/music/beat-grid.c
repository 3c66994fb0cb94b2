/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/beat-grid.h"

#include <gio/gio.h>
#include <glib/gi18n.h>
#include <math.h>

#define MAX_TYPED_NUMERATOR 16
#define MAX_DENOMINATOR 32

static const char *const subdivision_ids[] = {"auto", "4", "8", "8t", "16", "16t", "32"};

bool rs_meter_is_valid(RsMeter meter) {
  return meter.numerator >= 1 && meter.numerator <= RS_MAX_METER_NUMERATOR &&
         meter.denominator >= 1 && meter.denominator <= MAX_DENOMINATOR &&
         MAX_DENOMINATOR % meter.denominator == 0;
}

bool rs_meter_equal(RsMeter a, RsMeter b) {
  return a.numerator == b.numerator && a.denominator == b.denominator;
}

bool rs_meter_parse_any(const char *text, RsMeter *meter) {
  g_auto(GStrv) parts = g_strsplit(text, "/", 2);
  gint64 top = 0;
  gint64 bottom = 0;
  if (g_strv_length(parts) != 2 ||
      !g_ascii_string_to_signed(parts[0], 10, 1, G_MAXINT, &top, NULL) ||
      !g_ascii_string_to_signed(parts[1], 10, 1, G_MAXINT, &bottom, NULL) ||
      !rs_meter_is_valid((RsMeter){(int)top, (int)bottom}))
    return false;
  *meter = (RsMeter){(int)top, (int)bottom};
  return true;
}

bool rs_meter_parse(const char *text, RsMeter *meter, GError **error) {
  RsMeter read;
  if (rs_meter_parse_any(text, &read) && read.numerator <= MAX_TYPED_NUMERATOR &&
      read.denominator >= 2 && read.denominator <= 8) {
    *meter = read;
    return true;
  }
  g_set_error(error, G_IO_ERROR, G_IO_ERROR_INVALID_ARGUMENT,
              _("“%s” is not a metre such as 4/4, 3/4, 6/8 or 12/8."), text);
  return false;
}

bool rs_meter_is_compound(RsMeter meter) {
  return meter.denominator >= 8 && meter.numerator % 3 == 0;
}

int rs_meter_beats_per_bar(RsMeter meter) {
  return rs_meter_is_compound(meter) ? meter.numerator / 3 : meter.numerator;
}

double rs_meter_quarters_per_beat(RsMeter meter) {
  return rs_meter_is_compound(meter) ? 12.0 / meter.denominator : 4.0 / meter.denominator;
}

const char *rs_subdivision_id(RsSubdivision subdivision) {
  return subdivision_ids[subdivision];
}

bool rs_subdivision_parse(const char *text, RsSubdivision *subdivision, GError **error) {
  const char *id = g_str_has_prefix(text, "1/") ? text + 2 : text;
  for (size_t i = 0; i < G_N_ELEMENTS(subdivision_ids); i++) {
    if (g_ascii_strcasecmp(id, subdivision_ids[i]) == 0) {
      *subdivision = (RsSubdivision)i;
      return true;
    }
  }
  g_set_error(error, G_IO_ERROR, G_IO_ERROR_INVALID_ARGUMENT,
              _("“%s” is not a grid. Use auto, 4, 8, 8t, 16, 16t or 32."), text);
  return false;
}

void rs_beat_grid_init(RsBeatGrid *self) {
  *self = (RsBeatGrid){.beat_seconds = g_array_new(FALSE, FALSE, sizeof(double)), .meter = {4, 4}};
  rs_beat_grid_set_steady(self, RS_DEFAULT_TEMPO, 0);
}

void rs_beat_grid_clear(RsBeatGrid *self) {
  g_clear_pointer(&self->beat_seconds, g_array_unref);
  g_clear_pointer(&self->meter_changes, g_array_unref);
}

RsBeatGrid rs_beat_grid_copy(const RsBeatGrid *self) {
  RsBeatGrid copy = *self;
  copy.beat_seconds = g_array_copy(self->beat_seconds);
  copy.meter_changes = self->meter_changes ? g_array_copy(self->meter_changes) : NULL;
  return copy;
}

void rs_beat_grid_assign(RsBeatGrid *self, const RsBeatGrid *other) {
  RsBeatGrid copy = rs_beat_grid_copy(other);
  rs_beat_grid_clear(self);
  *self = copy;
}

static bool lists_equal(GArray *a, GArray *b) {
  guint count = a ? a->len : 0;
  return count == (b ? b->len : 0) &&
         (count == 0 || memcmp(a->data, b->data, (size_t)count * g_array_get_element_size(a)) == 0);
}

bool rs_beat_grid_equal(const RsBeatGrid *a, const RsBeatGrid *b) {
  return a->first_downbeat == b->first_downbeat && rs_meter_equal(a->meter, b->meter) &&
         a->subdivision == b->subdivision && a->source == b->source && a->swing == b->swing &&
         a->pickup == b->pickup && a->freely == b->freely &&
         lists_equal(a->beat_seconds, b->beat_seconds) &&
         lists_equal(a->meter_changes, b->meter_changes);
}

void rs_beat_grid_set_steady(RsBeatGrid *self, double tempo, double downbeat_seconds) {
  g_return_if_fail(tempo > 0);
  const double beats[] = {downbeat_seconds, downbeat_seconds + 60 / tempo};
  g_array_set_size(self->beat_seconds, 0);
  g_array_append_vals(self->beat_seconds, beats, G_N_ELEMENTS(beats));
  self->first_downbeat = 0;
  g_clear_pointer(&self->meter_changes, g_array_unref);
}

static double beat(const RsBeatGrid *self, guint index) {
  return g_array_index(self->beat_seconds, double, index);
}

double rs_beat_grid_position_at(const RsBeatGrid *self, double seconds) {
  guint low = 0;
  guint high = self->beat_seconds->len - 1;
  while (high - low > 1) {
    guint middle = (low + high) / 2;
    if (beat(self, middle) <= seconds)
      low = middle;
    else
      high = middle;
  }
  double fraction = (seconds - beat(self, low)) / (beat(self, high) - beat(self, low));
  return low + fraction - self->first_downbeat;
}

double rs_beat_grid_seconds_at(const RsBeatGrid *self, double position) {
  double index = position + self->first_downbeat;
  guint low = (guint)CLAMP(floor(index), 0, self->beat_seconds->len - 2);
  return beat(self, low) + (index - low) * (beat(self, low + 1) - beat(self, low));
}

void rs_beat_grid_delay(RsBeatGrid *self, double seconds) {
  for (guint i = 0; i < self->beat_seconds->len; i++)
    g_array_index(self->beat_seconds, double, i) += seconds;
}
