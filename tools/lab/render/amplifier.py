# SPDX-License-Identifier: GPL-3.0-or-later
"""Real amplifiers and pedals, from their neural captures in GuitarML's Proteus format."""
import ctypes
import functools
import json
from pathlib import Path

import numpy as np
from scipy import signal

from lab import native
from lab.basics import ROOT, Array

CAPTURE_RATE = 44100
SETTLING_SAMPLES = CAPTURE_RATE // 5


@functools.cache
def _library() -> ctypes.CDLL:
    return native.build([ROOT / "tools/probes/notes/amplifier.c"])


@functools.cache
def _read(path: Path) -> tuple[dict[str, Array], float]:
    capture = json.loads(path.read_text())
    weights = {name: np.array(values) for name, values in capture["state_dict"].items()}
    if weights["rec.weight_hh_l0"].shape != (160, 40):
        raise ValueError(f"{path.name} is not one layer of 40 LSTM cells")
    return weights, capture["model_data"].get("skip", 1)


def amplify(audio: Array, capture: Path, knob: float = 0.5) -> Array:
    """At CAPTURE_RATE. A guitar peaks near 0.5, and most captures need a cabinet after them."""
    weights, dry_share = _read(capture)
    inputs = weights["rec.weight_ih_l0"]
    bias = weights["rec.bias_ih_l0"] + weights["rec.bias_hh_l0"] + knob * inputs[:, 1:].sum(1)
    packed = np.concatenate([weights["rec.weight_hh_l0"].T.ravel(), inputs[:, 0], bias,
                             weights["lin.weight"][0]]).astype(np.float32)
    dry = np.pad(audio.astype(np.float32), (SETTLING_SAMPLES, 0))
    wet = np.empty_like(dry)
    _library().amplify(native.pointer(packed), native.pointer(dry), native.pointer(wet), len(dry))
    wet += dry_share * dry
    coupling = signal.butter(1, 20, "highpass", fs=CAPTURE_RATE, output="sos")
    return signal.sosfilt(coupling, wet[SETTLING_SAMPLES:] - wet[SETTLING_SAMPLES - 1])
