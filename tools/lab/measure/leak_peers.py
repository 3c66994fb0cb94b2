# SPDX-License-Identifier: GPL-3.0-or-later
"""The echo cancellers of SpeexDSP 1.2 and of WebRTC's audio processing 0.3, to compare with."""
from collections.abc import Callable
from ctypes import CDLL, Structure, byref, c_int, c_int16, c_size_t, c_void_p

import numpy as np

from lab.basics import RATE, Array

FULL_SCALE = 32767
SPEEX_FRAME, SPEEX_TAIL, SPEEX_SET_RATE = 256, 8192, 24
WEBRTC_FRAME, WEBRTC_DELAY_SAMPLES = 160, 64

Canceller = Callable[[Array, Array], Array]  # of a recording and its backing


class _WebRtcConfig(Structure):
    _fields_ = [("suppression", c_int16), ("skew", c_int16), ("metrics", c_int16),
                ("delay_logging", c_int)]


def _frames(audio: Array, size: int, kind: type) -> Array:
    return (np.pad(audio, (0, -len(audio) % size)) * FULL_SCALE).astype(kind).reshape(-1, size)


def _address(frame: Array) -> c_void_p:
    return c_void_p(frame.ctypes.data)


def speex(recording: Array, backing: Array) -> Array:
    """The adaptive filter alone, without the suppressor for speech."""
    library = CDLL("libspeexdsp.so.1")
    library.speex_echo_state_init.restype = c_void_p
    state = c_void_p(library.speex_echo_state_init(SPEEX_FRAME, SPEEX_TAIL))
    library.speex_echo_ctl(state, SPEEX_SET_RATE, byref(c_int(RATE)))
    heard, played = (_frames(audio, SPEEX_FRAME, np.int16) for audio in (recording, backing))
    cleaned = np.zeros_like(heard)
    for frames in zip(heard, played, cleaned):
        library.speex_echo_cancellation(state, *map(_address, frames))
    library.speex_echo_state_destroy(state)
    return cleaned.ravel() / FULL_SCALE


def webrtc(recording: Array, backing: Array) -> Array:
    """With its longer filter, and the gentlest suppression that it has."""
    library = CDLL("libwebrtc_audio_processing.so.1")
    library.WebRtcAec_Create.restype = library.WebRtcAec_aec_core.restype = c_void_p
    state = c_void_p(library.WebRtcAec_Create())
    library.WebRtcAec_Init(state, RATE, RATE)
    library.WebRtcAec_set_config(state, _WebRtcConfig())
    library.WebRtcAec_enable_extended_filter(c_void_p(library.WebRtcAec_aec_core(state)), 1)
    heard, played = (_frames(audio, WEBRTC_FRAME, np.float32) for audio in (recording, backing))
    cleaned, size = np.zeros_like(heard), c_size_t(WEBRTC_FRAME)
    for near, far, out in zip(heard, played, cleaned):
        library.WebRtcAec_BufferFarend(state, _address(far), size)
        library.WebRtcAec_Process(state, byref(_address(near)), c_size_t(1), byref(_address(out)),
                                  size, c_int16(20), 0)
    library.WebRtcAec_Free(state)
    return cleaned.ravel()[WEBRTC_DELAY_SAMPLES:] / FULL_SCALE


CANCELLERS: dict[str, Canceller] = {
    "no canceller": lambda recording, _: recording, "SpeexDSP": speex, "WebRTC": webrtc}
