/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/device/host.h"

#include "audio/device/clock.h"
#include "audio/device/jack-guard.h"
#include "audio/device/stderr-silencer.h"

#include <alsa/asoundlib.h>
#include <glib/gi18n.h>
#include <pa_linux_alsa.h>
#include <stdatomic.h>

/* An input is read a period at a time, so many short periods give both a short delay and a third
 * of a second in which a busy computer loses nothing. An output's whole buffer is delay. */
#define INPUT_PERIODS 32
#define INPUT_BUFFER_SECONDS 0.336
#define OUTPUT_PERIODS 4
#define OUTPUT_BUFFER_SECONDS 0.04

/* ALSA's plug-ins claim at least this many channels, whatever is behind them. */
#define CLAIMED_CHANNELS 32
#define STEP_ASIDE_MICROSECONDS G_USEC_PER_SEC
/* A longer latency than this is a driver's mistake. */
#define MOST_LATENCY_SECONDS 2.0

static struct {
  GMutex lock; /* held during every call that touches PortAudio's global state */
  GCond changed;
  bool started;
  guint hardware; /* as of starting: see hash_hardware() */
  int open_streams;
  atomic_bool scanning;
  atomic_int pins;
} host;

bool rs_host_is_scanning(void) {
  return host.scanning;
}

void rs_host_pin(bool pinned) {
  host.pins += pinned ? 1 : -1;
}

static void wait_for_scan(void) {
  while (host.scanning)
    g_cond_wait(&host.changed, &host.lock);
}

static void ask_streams_to_step_aside(void) {
  gint64 deadline = g_get_monotonic_time() + STEP_ASIDE_MICROSECONDS;
  while (host.open_streams > 0 && host.pins == 0)
    if (!g_cond_wait_until(&host.changed, &host.lock, deadline))
      break;
}

/* PortAudio 19.6 lists ALSA's configuration as it was last read, and aborts the program unless that
 * names a "default" or a "dmix". One that cannot be opened is enough. */
static void prepare_alsa(void) {
  snd_config_t *node;
  if (snd_config_update() < 0 || snd_config_search(snd_config, "pcm.default", &node) == 0 ||
      snd_config_search(snd_config, "pcm.dmix", &node) == 0)
    return;
  snd_input_t *input;
  if (snd_input_buffer_open(&input, "pcm.dmix { type dmix }", -1) < 0)
    return;
  snd_config_load(snd_config, input);
  snd_input_close(input);
}

/* A JACK client that simply vanishes interrupts the sound of all the others. */
static void stop_at_exit(void) {
  if (!g_mutex_trylock(&host.lock))
    return;
  if (host.started && host.open_streams == 0) {
    Pa_Terminate();
    host.started = false;
  }
  g_mutex_unlock(&host.lock);
}

/* Changes when a card comes or goes, or ALSA's configuration names other devices. */
static guint hash_hardware(void) {
  guint hash = 0;
  for (int card = -1; snd_card_next(&card) == 0 && card >= 0;) {
    char *name = NULL;
    snd_card_get_name(card, &name);
    hash = 31 * hash + card + g_str_hash(name ? name : "");
    free(name);
  }
  prepare_alsa();
  snd_config_t *devices;
  snd_config_iterator_t entry;
  snd_config_iterator_t next;
  if (snd_config && snd_config_search(snd_config, "pcm", &devices) == 0)
    snd_config_for_each(entry, next, devices) {
      const char *name = "";
      snd_config_get_id(snd_config_iterator_entry(entry), &name);
      hash = 31 * hash + g_str_hash(name);
    }
  return hash;
}

static PaError restart(void) {
  static bool ever_started;
  rs_stderr_silence_libraries();
  rs_jack_guard_install();
  if (host.started)
    Pa_Terminate();
  prepare_alsa();
  PaError result = Pa_Initialize();
  host.hardware = hash_hardware();
  host.started = result == paNoError;
  if (!ever_started)
    ever_started = atexit(stop_at_exit) == 0;
  return result;
}

static bool scan(GError **error) {
  wait_for_scan();
  if (host.open_streams > 0 && host.hardware == hash_hardware())
    return true;
  host.scanning = host.pins == 0;
  ask_streams_to_step_aside();
  PaError result = host.open_streams == 0 ? restart() : paNoError;
  host.scanning = false;
  g_cond_broadcast(&host.changed);
  if (!host.started)
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_FAILED, _("The sound system cannot be reached: %s."),
                Pa_GetErrorText(result));
  return host.started;
}

static int channels_of(const PaDeviceInfo *info, RsDirection direction) {
  int channels = direction == RS_INPUT ? info->maxInputChannels : info->maxOutputChannels;
  bool plug_in = Pa_GetHostApiInfo(info->hostApi)->type == paALSA && !strstr(info->name, "(hw:");
  return plug_in && channels >= CLAIMED_CHANNELS ? 2 : MIN(channels, RS_MAX_DEVICE_CHANNELS);
}

static PaDeviceIndex default_device(RsDirection direction) {
  return direction == RS_INPUT ? Pa_GetDefaultInputDevice() : Pa_GetDefaultOutputDevice();
}

/* A card's name ends in "(hw:1,0)", where 1 depends on the order of plugging in. */
static bool is_same_card(const char *a, const char *b) {
  const char *number_a = strstr(a, "(hw:");
  const char *number_b = strstr(b, "(hw:");
  return number_a && number_b && number_a - a == number_b - b && strncmp(a, b, number_a - a) == 0 &&
         g_strcmp0(strchr(number_a, ','), strchr(number_b, ',')) == 0;
}

static PaDeviceIndex find_device(const char *wanted, RsDirection direction) {
  if (!*wanted)
    return default_device(direction);
  PaDeviceIndex renumbered = paNoDevice;
  for (PaDeviceIndex i = 0; i < Pa_GetDeviceCount(); i++) {
    const PaDeviceInfo *info = Pa_GetDeviceInfo(i);
    g_autofree char *name = g_utf8_make_valid(info->name, -1);
    if (channels_of(info, direction) == 0)
      continue;
    if (g_str_equal(name, wanted))
      return i;
    if (is_same_card(name, wanted))
      renumbered = i;
  }
  return renumbered;
}

static double plausible_latency(double seconds) {
  return seconds > 0 && seconds < MOST_LATENCY_SECONDS ? seconds : 0;
}

static int on_device(const void *input, void *output, unsigned long count,
                     const PaStreamCallbackTimeInfo *times, PaStreamCallbackFlags flags,
                     void *user_data) {
  const RsHostRequest *request = user_data;
  double from_now = output ? plausible_latency(times->outputBufferDacTime - times->currentTime)
                           : -plausible_latency(times->currentTime - times->inputBufferAdcTime);
  request->func(input, output, count, rs_clock_now() + from_now,
                flags & (paInputOverflow | paOutputUnderflow), request->user_data);
  return paContinue;
}

static PaError open_device(PaDeviceIndex device, const RsHostRequest *request, PaStream **stream,
                           RsStreamFormat *format) {
  if (device == paNoDevice)
    return paInvalidDevice;
  const PaDeviceInfo *info = Pa_GetDeviceInfo(device);
  bool input = request->direction == RS_INPUT;
  int wanted_channels = input ? RS_MAX_DEVICE_CHANNELS : 2;
  PaStreamParameters parameters = {
      .device = device,
      .channelCount = MIN(channels_of(info, request->direction), wanted_channels),
      .sampleFormat = paFloat32,
      .suggestedLatency = input ? INPUT_BUFFER_SECONDS : OUTPUT_BUFFER_SECONDS,
  };
  PaAlsa_SetNumPeriods(input ? INPUT_PERIODS : OUTPUT_PERIODS);

  const double rates[] = {RS_PREFERRED_RATE, info->defaultSampleRate};
  PaError result = paInvalidSampleRate;
  for (size_t i = 0; i < G_N_ELEMENTS(rates) && result != paNoError; i++)
    result = Pa_OpenStream(stream, input ? &parameters : NULL, input ? NULL : &parameters, rates[i],
                           RS_BLOCK_FRAMES, paNoFlag, on_device, (void *)request);
  if (result == paNoError)
    *format = (RsStreamFormat){Pa_GetStreamInfo(*stream)->sampleRate, parameters.channelCount};
  return result;
}

void rs_host_set_no_device(RsDirection direction, GError **error) {
  g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND,
                      direction == RS_INPUT
                          ? _("There is no sound input. Plug in a microphone or an audio "
                              "interface, and try again.")
                          : _("There is no sound output. Plug in headphones or speakers, and "
                              "try again."));
}

static void explain_failure(PaError result, RsDirection direction, GError **error) {
  bool input = direction == RS_INPUT;
  if (result == paInvalidDevice)
    rs_host_set_no_device(direction, error);
  else
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_BUSY,
                input ? _("The sound input would not open (%s). Check that it is plugged in and "
                          "that no other program is using it.")
                      : _("The sound output would not open (%s). Check that it is plugged in and "
                          "that no other program is using it."),
                Pa_GetErrorText(result));
}

PaStream *rs_host_open(const RsHostRequest *request, RsStreamFormat *format, GError **error) {
  g_autoptr(GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new(&host.lock);
  wait_for_scan();
  RsDirection direction = request->direction;
  PaStream *stream = NULL;
  PaError result = paInvalidDevice;

  /* A card's number in an old list may by now be another card's. */
  if (host.started && !strstr(request->device, "(hw:"))
    result = open_device(find_device(request->device, direction), request, &stream, format);
  if (result != paNoError) {
    if (!scan(error))
      return NULL;
    result = open_device(find_device(request->device, direction), request, &stream, format);
  }
  if (result != paNoError) {
    explain_failure(result, direction, error);
    return NULL;
  }
  host.open_streams++;
  return stream;
}

void rs_host_close(PaStream *stream, bool stalled) {
  /* This is the call that hangs, so it goes without the lock. */
  if (stalled)
    Pa_AbortStream(stream);
  else
    Pa_StopStream(stream);

  g_mutex_lock(&host.lock);
  Pa_CloseStream(stream);
  host.open_streams--;
  g_cond_broadcast(&host.changed);
  g_mutex_unlock(&host.lock);
}

GPtrArray *rs_host_list(GError **error) {
  g_autoptr(GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new(&host.lock);
  if (!scan(error))
    return NULL;
  GPtrArray *devices = rs_devices_new();
  for (PaDeviceIndex i = 0; i < Pa_GetDeviceCount(); i++)
    for (RsDirection direction = RS_INPUT; direction <= RS_OUTPUT; direction++) {
      const PaDeviceInfo *info = Pa_GetDeviceInfo(i);
      RsDevice device = {.name = (char *)info->name,
                         .direction = direction,
                         .channels = channels_of(info, direction),
                         .is_default = i == default_device(direction)};
      if (device.channels > 0)
        rs_devices_add(devices, &device);
    }
  return devices;
}
