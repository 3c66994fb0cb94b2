# SPDX-License-Identifier: GPL-3.0-or-later
"""Builds and loads the C that training runs on: the shipped features and backprop.c."""
import ctypes
import functools
import subprocess
import tempfile
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import numpy.typing as npt

Array: TypeAlias = npt.NDArray[Any]

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
RATE = 16000
HOP = 256
LOWEST_BIN_PITCH = 22
BINS = 288
VIEWS = 4
LOWEST_PITCH = 23
PITCHES = 66
TARGET_SCALE = 200  # a chance of 1, as shards store it
FEATURE_SOURCES = ["network/spectra.c", "fft.c"]


def build(sources: list[Path], flags: list[str]) -> ctypes.CDLL:
    with tempfile.TemporaryDirectory() as folder:
        output = f"{folder}/library.so"
        subprocess.run(["cc", "-O3", "-march=native", "-shared", "-fPIC", f"-I{ROOT}/src",
                        "-o", output, *map(str, sources), *flags], check=True)
        return ctypes.CDLL(output)


@functools.cache
def backprop() -> ctypes.CDLL:
    return build([HERE / "backprop.c"], ["-mprefer-vector-width=512"])


@functools.cache
def _features() -> ctypes.CDLL:
    flags = subprocess.check_output(["pkg-config", "--cflags", "--libs", "glib-2.0", "fftw3f"],
                                    text=True).split()
    sources = [HERE / "frames.c", *(ROOT / "src/dsp" / name for name in FEATURE_SOURCES)]
    return build(sources, [*flags, "-fno-math-errno", "-lm"])


def compute_frames(audio: Array) -> Array:
    """The network's input for 16 kHz audio; frame i ends at sample (i + 1) * HOP."""
    samples = np.ascontiguousarray(audio, np.float32)
    frames = np.empty((len(samples) // HOP, BINS * VIEWS), np.uint8)
    _features().compute_frames(ctypes.c_void_p(samples.ctypes.data), ctypes.c_size_t(len(frames)),
                               ctypes.c_void_p(frames.ctypes.data))
    return frames
