# SPDX-License-Identifier: GPL-3.0-or-later
"""The program's own features and layers, with the C that training adds to them."""
import ctypes
import functools

import numpy as np

from lab import native
from lab.basics import ROOT, Array

HOP = 256
LOWEST_BIN_PITCH = 22
BINS = 288
VIEWS = 4
LOWEST_PITCH = 23
PITCHES = 66


@functools.cache
def library() -> ctypes.CDLL:
    network = [path for path in ROOT.glob("src/dsp/network/*.c") if path.name != "network.c"]
    loaded = native.build([ROOT / "tools/probes/notes/passes.c", ROOT / "src/dsp/fft.c", *network],
                          ("gio-2.0", "fftw3f"))
    loaded.rs_weights_parse.restype = ctypes.c_void_p
    return loaded


def compute_frames(audio: Array) -> Array:
    """The network's input for 16 kHz audio; frame i ends at sample (i + 1) * HOP."""
    samples = np.ascontiguousarray(audio, np.float32)
    frames = np.empty((len(samples) // HOP, BINS * VIEWS), np.uint8)
    library().compute_frames(native.pointer(samples), len(frames), native.pointer(frames))
    return frames
