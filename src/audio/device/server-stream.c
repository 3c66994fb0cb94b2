/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/device/server-stream.h"

#include "audio/device/clock.h"

#include <glib/gi18n.h>

#define INPUT_FRAGMENT_BLOCKS 2
#define OUTPUT_BUFFER_BLOCKS 8
#define OUTPUT_REQUEST_BLOCKS 2
/* Several answers fall within the span of an RsClock, whose median drops the late ones. */
#define TIMING_SECONDS 0.06
#define OPEN_SECONDS 8.0
#define SERVER_DECIDES ((uint32_t)-1)

struct RsServerStream {
  RsServer *server;
  const RsDevice *device;
  RsBlockFunc func;
  void *user_data;
  pa_channel_map map;
  pa_stream *stream;
  uint32_t device_index;
  bool unplugged;
  size_t frame_size;
  bool after_gap;
  bool timed;
  double origin; /* when the frame at index 0 passes the converter */
  bool asking;
  double asked_time;
};

static double seconds_of(const RsServerStream *self, int64_t index) {
  return (double)index / self->frame_size / RS_PREFERRED_RATE;
}

/* libpulse's own estimate smooths a few answers over seconds, so that one late answer puts it tens
 * of milliseconds out for as long. */
static void on_timing(pa_stream *stream, int success, void *user_data) {
  RsServerStream *self = user_data;
  self->asking = false;
  const pa_timing_info *info = success ? pa_stream_get_timing_info(stream) : NULL;
  if (!info || info->read_index_corrupt || info->write_index_corrupt)
    return;
  double ahead = (double)info->sink_usec - (double)info->source_usec -
                 (double)pa_timeval_age(&info->timestamp);
  int64_t index = self->device->direction == RS_INPUT ? info->write_index : info->read_index;
  self->origin = rs_clock_now() + ahead / G_USEC_PER_SEC - seconds_of(self, index);
  self->timed = true;
}

static void ask_for_timing(RsServerStream *self) {
  if (self->asking || rs_clock_now() < self->asked_time + TIMING_SECONDS)
    return;
  pa_operation *operation = pa_stream_update_timing_info(self->stream, on_timing, self);
  self->asking = operation != NULL;
  self->asked_time = rs_clock_now();
  g_clear_pointer(&operation, pa_operation_unref);
}

/* When the next frame to be read or written passes the converter. */
static double get_time(const RsServerStream *self) {
  const pa_timing_info *info = self->timed ? pa_stream_get_timing_info(self->stream) : NULL;
  if (!info)
    return rs_clock_now();
  bool input = self->device->direction == RS_INPUT;
  return self->origin + seconds_of(self, input ? info->read_index : info->write_index);
}

static void read_blocks(RsServerStream *self) {
  const void *data;
  size_t size;
  while (pa_stream_peek(self->stream, &data, &size) == 0 && size > 0) {
    ask_for_timing(self);
    double time = get_time(self);
    size_t count = data ? size / self->frame_size : 0;
    self->after_gap |= !data;
    for (size_t done = 0; done < count; done += RS_BLOCK_FRAMES) {
      self->func((const float *)data + done * self->map.channels, NULL,
                 MIN(count - done, RS_BLOCK_FRAMES), time + (double)done / RS_PREFERRED_RATE,
                 self->after_gap, self->user_data);
      self->after_gap = false;
    }
    pa_stream_drop(self->stream);
  }
}

static void write_blocks(RsServerStream *self) {
  for (;;) {
    size_t wanted = pa_stream_writable_size(self->stream);
    if (wanted == 0 || wanted == (size_t)-1)
      return;
    float frames[2 * RS_BLOCK_FRAMES];
    ask_for_timing(self);
    self->func(NULL, frames, RS_BLOCK_FRAMES, get_time(self), false, self->user_data);
    if (pa_stream_write(self->stream, frames, sizeof frames, NULL, 0, PA_SEEK_RELATIVE) < 0)
      return;
  }
}

static void keep_map(pa_context *context, const pa_source_info *info, int last, void *user_data) {
  if (info)
    ((RsServerStream *)user_data)->map = info->channel_map;
}

static void ask_for_map(RsServerStream *self, double deadline) {
  pa_operation *operation =
      pa_context_get_source_info_by_name(self->server->context, self->device->id, keep_map, self);
  if (!operation)
    return;
  while (pa_operation_get_state(operation) == PA_OPERATION_RUNNING)
    if (!rs_server_iterate(self->server) || rs_clock_now() > deadline)
      pa_operation_cancel(operation);
  pa_operation_unref(operation);
}

static void on_device_event(pa_context *context, pa_subscription_event_type_t type, uint32_t index,
                            void *user_data) {
  RsServerStream *self = user_data;
  if ((type & PA_SUBSCRIPTION_EVENT_TYPE_MASK) == PA_SUBSCRIPTION_EVENT_REMOVE &&
      index == self->device_index)
    self->unplugged = true;
}

/* When its device goes, PulseAudio and WirePlumber 0.4 end a stream that may not be moved.
 * WirePlumber 0.5 leaves it open and idle. */
static void watch_for_removal(RsServerStream *self) {
  bool input = self->device->direction == RS_INPUT;
  self->device_index = pa_stream_get_device_index(self->stream);
  pa_context_set_subscribe_callback(self->server->context, on_device_event, self);
  pa_operation *operation = pa_context_subscribe(
      self->server->context, input ? PA_SUBSCRIPTION_MASK_SOURCE : PA_SUBSCRIPTION_MASK_SINK, NULL,
      NULL);
  g_clear_pointer(&operation, pa_operation_unref);
}

static bool connect_stream(RsServerStream *self, bool follows_default) {
  bool input = self->device->direction == RS_INPUT;
  pa_sample_spec spec = {PA_SAMPLE_FLOAT32NE, RS_PREFERRED_RATE, self->map.channels};
  self->frame_size = sizeof(float) * self->map.channels;
  self->stream =
      pa_stream_new(self->server->context, input ? _("Guitar") : _("Playback"), &spec, &self->map);
  if (!self->stream)
    return false;
  uint32_t block = RS_BLOCK_FRAMES * self->frame_size;
  pa_buffer_attr buffer = {
      .maxlength = SERVER_DECIDES,
      .prebuf = SERVER_DECIDES,
      .tlength = OUTPUT_BUFFER_BLOCKS * block,
      .minreq = OUTPUT_REQUEST_BLOCKS * block,
      .fragsize = INPUT_FRAGMENT_BLOCKS * block,
  };
  if (input)
    return pa_stream_connect_record(self->stream, self->device->id, &buffer,
                                    PA_STREAM_ADJUST_LATENCY | PA_STREAM_DONT_MOVE |
                                        PA_STREAM_NO_REMAP_CHANNELS) == 0;
  int flags = PA_STREAM_EARLY_REQUESTS | (follows_default ? 0 : PA_STREAM_DONT_MOVE);
  return pa_stream_connect_playback(self->stream, follows_default ? NULL : self->device->id,
                                    &buffer, flags, NULL, NULL) == 0;
}

/* An interface with two inputs often has a second pair that repeats what the computer plays. The
 * server knows no better than to call such a device quadraphonic. */
static int count_loopback_channels(const pa_channel_map *map) {
  bool rear_pair = map->channels == 4 && map->map[2] == PA_CHANNEL_POSITION_REAR_LEFT &&
                   map->map[3] == PA_CHANNEL_POSITION_REAR_RIGHT;
  return rear_pair ? 2 : 0;
}

RsServerStream *rs_server_stream_open(RsServer *server, const RsDevice *device,
                                      bool follows_default, RsBlockFunc func, void *user_data,
                                      RsStreamFormat *format, GError **error) {
  g_autoptr(RsServerStream) self = g_new(RsServerStream, 1);
  *self = (RsServerStream){server, device, func, user_data};
  double deadline = rs_clock_now() + OPEN_SECONDS;
  if (device->direction == RS_INPUT)
    ask_for_map(self, deadline);
  else
    pa_channel_map_init_stereo(&self->map);

  bool alive = self->map.channels > 0 && connect_stream(self, follows_default);
  while (alive && pa_stream_get_state(self->stream) == PA_STREAM_CREATING)
    alive = rs_server_iterate(server) && rs_clock_now() < deadline;
  if (!alive || pa_stream_get_state(self->stream) != PA_STREAM_READY) {
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_BUSY,
                /* Translators: a device's name, and the sound server's reason. */
                _("“%s” would not open (%s). Check that it is plugged in and that no other "
                  "program is using it."),
                device->name,
                pa_strerror(rs_clock_now() < deadline ? pa_context_errno(server->context)
                                                      : PA_ERR_TIMEOUT));
    return NULL;
  }
  if (device->direction == RS_INPUT || !follows_default)
    watch_for_removal(self);
  *format = (RsStreamFormat){.sample_rate = RS_PREFERRED_RATE,
                             .channels = self->map.channels,
                             .loopback_channels = count_loopback_channels(&self->map)};
  return g_steal_pointer(&self);
}

void rs_server_stream_close(RsServerStream *self) {
  pa_context_set_subscribe_callback(self->server->context, NULL, NULL);
  if (self->stream) {
    pa_stream_disconnect(self->stream);
    pa_stream_unref(self->stream);
  }
  g_free(self);
}

void rs_server_stream_rest(RsServerStream *self, double seconds) {
  g_usleep(seconds * G_USEC_PER_SEC);
  while (pa_mainloop_iterate(self->server->loop, false, NULL) > 0)
    continue;
}

bool rs_server_stream_iterate(RsServerStream *self, GError **error) {
  bool input = self->device->direction == RS_INPUT;
  if (input)
    read_blocks(self);
  else
    write_blocks(self);
  if (!rs_server_iterate(self->server))
    return false;
  if (!self->unplugged && pa_stream_get_state(self->stream) == PA_STREAM_READY)
    return true;
  g_set_error(error, G_IO_ERROR, G_IO_ERROR_CONNECTION_CLOSED,
              input ? _("The sound input stopped, because “%s” was unplugged or switched off.")
                    : _("The sound output stopped, because “%s” was unplugged or switched off."),
              self->device->name);
  return false;
}
