/* The last minutes of the input, in memory only, for "Keep that". */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct RsMemory RsMemory;

RsMemory *rs_memory_new(double seconds, double sample_rate);
void rs_memory_free(RsMemory *self);

double rs_memory_get_rate(const RsMemory *self);
void rs_memory_append(RsMemory *self, const float *samples, size_t count);

/* Writes it all to a WAV and still remembers it. Gives the `seconds` that reached the file, even
 * on failure. */
bool rs_memory_save(const RsMemory *self, const char *path, double *seconds, GError **error);
