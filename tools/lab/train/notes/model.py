# SPDX-License-Identifier: GPL-3.0-or-later
"""The note network: its layers, and the file that holds its weights.

Every layer is one matrix, shared by all pitches, over a list of taps into the layer before. The
first channels of the residual stream are the outputs, and each head reads them after another
block, with more delay and so with more of the note heard. After the first blocks a gate
says which pitches the rest need to work on.
"""
import math
import struct
from dataclasses import dataclass
from typing import NamedTuple, Optional

import numpy as np

from lab.basics import Array
from lab.train.notes.shipped import LOWEST_BIN_PITCH, LOWEST_PITCH, PITCHES, VIEWS

WIDTH = 48
FRONT_WIDTH = 64
SLICE = 8  # channels that a pitch shows to another
INPUT_WIDTH = 3 * VIEWS
OUTPUTS = 3  # onset, sounding, slurred
INSTRUMENTS = 2  # that it can listen for: a guitar, a bass
LOGIT_GAIN, LOGIT_OFFSET = 4.0, -4.0  # keep the output channels as small as the others
BIAS_KNOTS = 12
VALUE_BITS, WEIGHT_BITS = 8, 12  # binary places of the shipped integers

# Multiples of a pitch's frequency, and how many bins are read round each.
HARMONICS = [(1 / 3, 3), (1 / 2, 3), (2 / 3, 3), (1, 9), (4 / 3, 3), (3 / 2, 3), (2, 7), (5 / 2, 3),
             (3, 5), (4, 5), (5, 3), (6, 3), (7, 3), (8, 3), (9, 3), (10, 3), (12, 4)]
# Semitones to the pitches that may explain this one away, glide into it, or be its partials.
RELATIVES = [(-24, -19, -12, -7), (-2, -1, 1, 2), (7, 12, 19)]
# The dilation of each block, and whether it looks ahead by that many frames.
BLOCKS = [(1, False), (2, False), (3, False), (6, False), (1, False), (4, True), (3, True),
          (8, True), (1, True), (14, False), (5, True), (2, True)]
UNGATED_BLOCKS = 2
FIRST_RELEASE_BLOCKS = [0, 1, 2, 5, 6, 7, 8]  # where the seven blocks of format 1 belong


class Tap(NamedTuple):
    delay: int
    offset: int
    length: int
    pooled: bool = False


class Head(NamedTuple):
    layer: int
    delay: int


@dataclass
class Layer:
    name: str
    taps: list[Tap]
    outputs: int
    rectified: bool
    residual_delay: Optional[int] = None
    gate_delay: Optional[int] = None
    lag: int = 0  # frames by which looking ahead has put it behind the first layer

    @property
    def inputs(self) -> int:
        return sum(tap.length for tap in self.taps)


def _layers() -> list[Layer]:
    first_bin = 3 * (LOWEST_PITCH - LOWEST_BIN_PITCH)
    harmonics = [Tap(0, (first_bin + round(36 * math.log2(multiple)) - (bins - 1) // 2) * VIEWS,
                     bins * VIEWS) for multiple, bins in HARMONICS]
    relatives = [Tap(0, step * WIDTH + group * SLICE, SLICE)
                 for group, steps in enumerate(RELATIVES) for step in steps]
    across = [Tap(0, 0, WIDTH), *relatives, Tap(0, len(RELATIVES) * SLICE, SLICE, True)]
    layers = [Layer("harmonics", harmonics, FRONT_WIDTH, True),
              Layer("stream", [Tap(0, 0, FRONT_WIDTH)], WIDTH, False)]
    for index, (dilation, looks_ahead) in enumerate(BLOCKS):
        along = [Tap(i * dilation, 0, WIDTH) for i in range(3)]
        lag = layers[-1].lag + dilation * looks_ahead
        gate = None if index < UNGATED_BLOCKS else lag
        layers += [Layer(f"time{index}", along, WIDTH, True, None, gate, lag),
                   Layer(f"pitch{index}", across, WIDTH, False, dilation * looks_ahead, gate, lag)]
    return layers


LAYERS = _layers()
EARLIEST_DELAY = 3
GATE_LAYER = 2 * UNGATED_BLOCKS + 1
HEADS = [Head(layer, EARLIEST_DELAY + LAYERS[layer].lag)
         for layer in (11, 13, len(LAYERS) - 1)]  # early, late, final
Parameters = dict[str, Array]


def _knots() -> Array:
    """Only the first layer knows its pitch and instrument, through a bias that is smooth along the
    neck: one curve that the instruments share, and one of each instrument's own."""
    place = np.linspace(0, BIAS_KNOTS - 1, PITCHES)[:, None]
    curve = np.maximum(0, 1 - abs(place - np.arange(BIAS_KNOTS)))
    return np.kron(np.hstack([np.ones((INSTRUMENTS, 1)), np.eye(INSTRUMENTS)]), curve).astype("f")


KNOTS = _knots()  # [instrument and pitch, knot]
LARGEST_WEIGHT = 2**(15 - WEIGHT_BITS) - 0.01


def initial_parameters(rng: np.random.Generator) -> Parameters:
    """Each block begins by changing next to nothing."""
    parameters = {}
    for layer in LAYERS:
        gain = 1.0 if layer.residual_delay is None else 0.02
        weights = rng.normal(0, gain / math.sqrt(layer.inputs), (layer.inputs, layer.outputs))
        parameters[layer.name] = (weights - weights.mean(0)).astype(np.float32)
        shape = KNOTS.shape[1] if layer is LAYERS[0] else 1, layer.outputs
        parameters[layer.name + ".bias"] = np.zeros(shape, np.float32)
    return parameters | {"gate": np.zeros((WIDTH, 1), "f"), "gate.bias": np.zeros((1, 1), "f")}


def export(parameters: Parameters) -> bytes:
    """The file that src/dsp/network/network-file.c reads."""
    def integers(*values: Optional[int]) -> bytes:
        return struct.pack(f"<{len(values)}i", *(-1 if n is None else n for n in values))

    def numbers(name: str) -> bytes:
        bias = parameters[name + ".bias"]
        bias = KNOTS @ bias if name == LAYERS[0].name else bias
        return (np.rint(bias * 2**(WEIGHT_BITS + VALUE_BITS)).astype("<i4").tobytes()
                + np.rint(parameters[name] * 2**WEIGHT_BITS).astype("<i2").tobytes())

    parts = [b"RSNOTES\0", integers(2, len(LAYERS), GATE_LAYER),
             *(integers(*head) for head in HEADS)]
    for layer in LAYERS:
        parts += [integers(layer.outputs, layer.rectified, layer.residual_delay, layer.gate_delay,
                           len(KNOTS) if layer is LAYERS[0] else 1, len(layer.taps)),
                  np.array(layer.taps, "<i4").tobytes(), numbers(layer.name)]
    return b"".join([*parts, numbers("gate")])


def grow(data: bytes, rng: np.random.Generator) -> Parameters:
    """The first release's file, with new blocks between its own."""
    parameters, place = initial_parameters(rng), 8 + 4 * (2 + 2 * len(HEADS))
    for index in 0, 1, *(2 + 2 * block + half for block in FIRST_RELEASE_BLOCKS for half in (0, 1)):
        layer, rows = LAYERS[index], 1 if index else PITCHES
        place += 4 * (5 + 4 * len(layer.taps))
        bias = np.frombuffer(data, "<i4", rows * layer.outputs, place).reshape(rows, -1)
        weights = np.frombuffer(data, "<i2", layer.inputs * layer.outputs, place + bias.nbytes)
        place += bias.nbytes + weights.nbytes
        if index == 0:
            bias = np.linalg.lstsq(KNOTS[:PITCHES, :BIAS_KNOTS], bias, rcond=None)[0]
        parameters[layer.name][:] = weights.reshape(layer.inputs, -1) / 2**WEIGHT_BITS
        parameters[layer.name + ".bias"][:len(bias)] = bias / 2**(WEIGHT_BITS + VALUE_BITS)
    if place != len(data):
        raise ValueError("these are not the first release's weights")
    return parameters
