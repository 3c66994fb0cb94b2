/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/audio/audio-source.h"

#include <gio/gio.h>
#include <glib/gi18n.h>
#include <gst/app/gstappsink.h>
#include <unistd.h>

/* Pictures are not decoded. The queue is short, so that memory does not grow with the file. */
#define PIPELINE                                                                                   \
  "fdsrc fd=%d ! decodebin caps=audio/x-raw expose-all-streams=false ! audioconvert "              \
  "! audioresample ! appsink name=sink sync=false max-buffers=16 "                                 \
  "caps=audio/x-raw,layout=interleaved,format=%s"
#define POLL_TIME (20 * GST_MSECOND)
/* A decoder that gives nothing for half a minute is stuck. */
#define MAX_POLLS 1500

typedef struct {
  RsAudioSource source;
  GstElement *pipeline;
  GstAppSink *sink;
  GstSample *sample; /* NULL at the end */
  gsize used_bytes;
  GError *fault;
} Source;

static void pull_sample(Source *self) {
  g_clear_pointer(&self->sample, gst_sample_unref);
  self->used_bytes = 0;
  for (int polls = 0; polls < MAX_POLLS; polls++) {
    self->sample = gst_app_sink_try_pull_sample(self->sink, self->fault ? 0 : POLL_TIME);
    if (self->sample || self->fault)
      return;
    g_autoptr(GstMessage) message =
        gst_bus_pop_filtered(GST_ELEMENT_BUS(self->pipeline), GST_MESSAGE_ERROR);
    if (message)
      gst_message_parse_error(message, &self->fault, NULL);
    else if (gst_app_sink_is_eos(self->sink))
      return;
  }
  self->source.cut_off = true;
}

static size_t source_read(RsAudioSource *source, float *frames, size_t count) {
  Source *self = (Source *)source;
  size_t frame_bytes = source->channels * sizeof(float);
  while (self->sample) {
    GstBuffer *buffer = gst_sample_get_buffer(self->sample);
    if (self->used_bytes + frame_bytes <= gst_buffer_get_size(buffer)) {
      gsize bytes = gst_buffer_extract(buffer, self->used_bytes, frames, count * frame_bytes);
      self->used_bytes += bytes;
      return bytes / frame_bytes;
    }
    pull_sample(self);
  }
  source->cut_off = source->cut_off || self->fault;
  return 0;
}

static void source_free(RsAudioSource *source) {
  Source *self = (Source *)source;
  g_clear_pointer(&self->sample, gst_sample_unref);
  if (self->pipeline)
    gst_element_set_state(self->pipeline, GST_STATE_NULL);
  gst_clear_object(&self->sink);
  gst_clear_object(&self->pipeline);
  g_clear_error(&self->fault);
  g_free(self);
}

static bool start(Source *self, int descriptor) {
  const char *format = G_BYTE_ORDER == G_LITTLE_ENDIAN ? "F32LE" : "F32BE";
  g_autofree char *description = g_strdup_printf(PIPELINE, descriptor, format);
  if (!gst_init_check(NULL, NULL, &self->fault) || lseek(descriptor, 0, SEEK_SET) != 0)
    return false;
  self->pipeline =
      gst_parse_launch_full(description, NULL, GST_PARSE_FLAG_FATAL_ERRORS, &self->fault);
  if (!self->pipeline)
    return false;
  gst_object_ref_sink(self->pipeline);
  self->sink = GST_APP_SINK(gst_bin_get_by_name(GST_BIN(self->pipeline), "sink"));
  gst_element_set_state(self->pipeline, GST_STATE_PLAYING);
  pull_sample(self);
  return self->sample != NULL;
}

/* An MP4 is a row of boxes that each state their size, and its demuxer passes over a short one. */
static bool is_cut_off_mp4(int descriptor, gint64 size) {
  struct {
    guint32 size;
    char name[4];
    guint64 large_size;
  } box;
  guint64 at = 0;
  while (at < (guint64)size && pread(descriptor, &box, sizeof box, (off_t)at) >= 8) {
    guint64 length = GUINT32_FROM_BE(box.size);
    if (length == 1)
      length = GUINT64_FROM_BE(box.large_size);
    if (length < 8 || (at == 0 && memcmp(box.name, "ftyp", 4) != 0))
      return false;
    if (length > size - at)
      return true;
    at += length;
  }
  return false;
}

static bool starts_as_audio(int descriptor) {
  static const char *const marks[] = {"RIFF", "RF64", "FORM", "fLaC", "OggS", "ID3"};
  char start[5] = "";
  bool read = pread(descriptor, start, 4, 0) > 0;
  for (size_t i = 0; read && i < G_N_ELEMENTS(marks); i++)
    if (g_str_has_prefix(start, marks[i]))
      return true;
  return false;
}

static const char *explain(const GError *fault, int descriptor) {
  if (g_error_matches(fault, GST_CORE_ERROR, GST_CORE_ERROR_MISSING_PLUGIN) ||
      g_error_matches(fault, GST_STREAM_ERROR, GST_STREAM_ERROR_CODEC_NOT_FOUND) ||
      (fault && fault->domain == GST_PARSE_ERROR))
    return _("It has no sound track, or none that the installed GStreamer plug-ins can decode.");
  if ((g_error_matches(fault, GST_STREAM_ERROR, GST_STREAM_ERROR_TYPE_NOT_FOUND) ||
       g_error_matches(fault, GST_STREAM_ERROR, GST_STREAM_ERROR_WRONG_TYPE)) &&
      !starts_as_audio(descriptor))
    return _("It is not an audio file.");
  return _("It is damaged, or cut off before its sound begins.");
}

RsAudioSource *rs_audio_source_gstreamer(int descriptor, gint64 size, GError **error) {
  Source *self = g_new0(Source, 1);
  self->source.read = source_read;
  self->source.free = source_free;
  if (!start(self, descriptor)) {
    g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA,
                        explain(self->fault, descriptor));
    source_free(&self->source);
    return NULL;
  }
  GstCaps *caps = gst_sample_get_caps(self->sample);
  int rate = 0;
  gint64 duration = 0;
  gst_app_sink_set_caps(self->sink, caps); /* later changes of format are converted to this one */
  gst_structure_get_int(gst_caps_get_structure(caps, 0), "rate", &rate);
  gst_structure_get_int(gst_caps_get_structure(caps, 0), "channels", &self->source.channels);
  self->source.rate = rate;
  self->source.cut_off = is_cut_off_mp4(descriptor, size);
  if (gst_element_query_duration(self->pipeline, GST_FORMAT_TIME, &duration) && duration > 0)
    self->source.length = (gint64)((double)duration / GST_SECOND * rate);
  return &self->source;
}
