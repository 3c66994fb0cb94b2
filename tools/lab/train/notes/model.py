# SPDX-License-Identifier: GPL-3.0-or-later
"""The note network: its layers, its passes through backprop.c, and the shipped weights file.

Every layer is one matrix, shared by all pitches, over a list of taps into the layer before. The
first channels of the residual stream are the outputs, and each head reads them after another
block, with more delay and so with more of the note heard.
"""
import ctypes
import math
import struct
from dataclasses import dataclass
from typing import NamedTuple, Optional

import numpy as np

import native
from native import BINS, LOWEST_BIN_PITCH, LOWEST_PITCH, PITCHES, VIEWS, Array

WIDTH = 48
FRONT_WIDTH = 64
SLICE = 8  # channels that a pitch shows to another
INPUT_WIDTH = 3 * VIEWS
INPUT_SCALE = 1 / 128
OUTPUTS = 3  # onset, sounding, slurred
LOGIT_GAIN, LOGIT_OFFSET = 4.0, -4.0  # keep the output channels as small as the others
BIAS_KNOTS = 12
MARGIN = 24 * WIDTH  # zeros between frames, for the farthest tap
LEAD_FRAMES = 16  # zeros before the first frame, for the longest delay
VALUE_BITS, WEIGHT_BITS = 8, 12  # binary places of the shipped integers

# Multiples of a pitch's frequency, and how many bins are read round each.
HARMONICS = [(1 / 3, 3), (1 / 2, 3), (2 / 3, 3), (1, 9), (4 / 3, 3), (3 / 2, 3), (2, 7), (5 / 2, 3),
             (3, 5), (4, 5), (5, 3), (6, 3), (7, 3), (8, 3), (9, 3), (10, 3), (12, 4)]
# Semitones to the pitches that may explain this one away, glide into it, or be its partials.
RELATIVES = [(-24, -19, -12, -7), (-2, -1, 1, 2), (7, 12, 19)]
# The dilation of each block, and whether it looks ahead by that many frames.
BLOCKS = [(1, False), (2, False), (3, False), (4, True), (3, True), (8, True), (1, True)]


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
        layers += [Layer(f"time{index}", along, WIDTH, True),
                   Layer(f"pitch{index}", across, WIDTH, False, dilation if looks_ahead else 0)]
    return layers


LAYERS = _layers()
HEADS = [Head(7, 3), Head(9, 7), Head(15, 19)]  # early, late, final
Parameters = dict[str, Array]


def _bias_basis(layer: Layer) -> Array:
    """Only the first layer knows its pitch, through a bias that is smooth along the neck."""
    if layer is not LAYERS[0]:
        return np.ones((PITCHES, 1), np.float32)
    place = np.linspace(0, BIAS_KNOTS - 1, PITCHES)[:, None]
    return np.maximum(0, 1 - abs(place - np.arange(BIAS_KNOTS))).astype(np.float32)


BIAS_BASES = {layer.name: _bias_basis(layer) for layer in LAYERS}


def initial_parameters(rng: np.random.Generator) -> Parameters:
    parameters = {}
    for layer in LAYERS:
        gain = 1.2 if layer.residual_delay is None else 0.15
        weights = rng.normal(0, gain / math.sqrt(layer.inputs), (layer.inputs, layer.outputs))
        parameters[layer.name] = (weights - weights.mean(0)).astype(np.float32)
        shape = BIAS_BASES[layer.name].shape[1], layer.outputs
        parameters[layer.name + ".bias"] = np.zeros(shape, np.float32)
    return parameters


def export(parameters: Parameters) -> bytes:
    """The file that src/dsp/network/network-file.c reads."""
    def integers(*values: int) -> bytes:
        return struct.pack(f"<{len(values)}i", *values)

    parts = [b"RSNOTES\0", integers(1, len(LAYERS)), *(integers(*head) for head in HEADS)]
    for layer in LAYERS:
        weights = np.rint(parameters[layer.name] * 2**WEIGHT_BITS)
        assert abs(weights).max() < 2**15, f"{layer.name} does not fit 16 bits"
        bias = BIAS_BASES[layer.name] @ parameters[layer.name + ".bias"]
        bias = bias if layer is LAYERS[0] else bias[:1]
        residual = -1 if layer.residual_delay is None else layer.residual_delay
        parts += [integers(layer.outputs, layer.rectified, residual, len(bias), len(layer.taps)),
                  *(integers(*tap) for tap in layer.taps),
                  np.rint(bias * 2**(WEIGHT_BITS + VALUE_BITS)).astype("<i4").tobytes(),
                  weights.astype("<i2").tobytes()]
    return b"".join(parts)


def read(data: bytes) -> Parameters:
    """The parameters in a file that export() wrote for these same layers."""
    parameters, place = {}, 8 + 4 * (2 + 2 * len(HEADS))
    for layer in LAYERS:
        basis = BIAS_BASES[layer.name][:PITCHES if layer is LAYERS[0] else 1]
        place += 4 * (5 + 4 * len(layer.taps))
        bias = np.frombuffer(data, "<i4", len(basis) * layer.outputs, place)
        weights = np.frombuffer(data, "<i2", layer.inputs * layer.outputs, place + bias.nbytes)
        place += bias.nbytes + weights.nbytes
        knots = np.linalg.lstsq(basis, bias.reshape(len(basis), -1), rcond=None)[0]
        parameters[layer.name] = weights.reshape(layer.inputs, -1) / np.float32(2**WEIGHT_BITS)
        parameters[layer.name + ".bias"] = (knots / 2**(WEIGHT_BITS + VALUE_BITS)).astype("f")
    if place != len(data):
        raise ValueError("the weights are for other layers")
    return parameters


def _to_bfloat(values: Array) -> Array:
    bits = np.ascontiguousarray(values, np.float32).view(np.uint32)
    return ((bits + 0x8000) >> 16).astype(np.uint16)


def _paired(matrix: Array) -> Array:
    return _to_bfloat(matrix).reshape(-1, 2, matrix.shape[1]).transpose(0, 2, 1)


def _aligned_zeros(shape: tuple[int, ...], kind: type) -> Array:
    size = math.prod(shape) * np.dtype(kind).itemsize
    raw = np.zeros(size + 64, np.uint8)
    return raw[-raw.ctypes.data % 64:][:size].view(kind).reshape(shape)


class _Plane:
    """One layer's values and gradient for a clip, laid out as backprop.c's Plane."""

    def __init__(self, frames: int, width: int, size: int, gradient: Optional[Array]) -> None:
        self.width, self.stride = width, size + MARGIN
        self.memory = _aligned_zeros((LEAD_FRAMES + frames + 2, self.stride), np.uint16)
        self.gradient_memory = gradient
        self.inside = np.s_[LEAD_FRAMES + 1:-1, :size]

    def outputs(self, memory: Optional[Array]) -> Array:
        assert memory is not None
        return memory[self.inside].reshape(-1, PITCHES, self.width)[..., :OUTPUTS]

    def fields(self, delay: int = 0) -> list[int]:
        starts = [0 if memory is None else memory[LEAD_FRAMES + 1 - delay:].ctypes.data
                  for memory in (self.memory, self.gradient_memory)]
        return [*starts, self.stride, self.width]


class Network:
    """Runs clips of one length, and sums their gradients until they are taken."""

    def __init__(self, frames: int) -> None:
        self.frames = frames
        self.planes = [_Plane(frames, INPUT_WIDTH, BINS * VIEWS, None)]
        recycled: dict[tuple[int, int], Array] = {}  # no layer reaches more than two back
        for index, layer in enumerate(LAYERS):
            size = PITCHES * layer.outputs
            fresh = _aligned_zeros((LEAD_FRAMES + frames + 2, size + MARGIN), np.float32)
            gradient = recycled.setdefault((index % 3, size), fresh)
            self.planes.append(_Plane(frames, layer.outputs, size, gradient))
        self.arrays = [self._allocate(layer) for layer in LAYERS]
        self.structs = [self._describe(index) for index in range(len(LAYERS))]
        self.input_table = _to_bfloat(np.arange(256) * INPUT_SCALE)

    @staticmethod
    def _allocate(layer: Layer) -> dict[str, Array]:
        return {"taps": np.array(layer.taps, np.int32),
                "weights": _aligned_zeros((layer.inputs // 2, layer.outputs, 2), np.uint16),
                "transposed": _aligned_zeros((layer.outputs // 2, layer.inputs, 2), np.uint16),
                "bias": _aligned_zeros((PITCHES, layer.outputs), np.float32),
                "weight_gradient": _aligned_zeros((layer.inputs + 6, layer.outputs), np.float32),
                "bias_gradient": _aligned_zeros((PITCHES, layer.outputs), np.float32)}

    def _describe(self, index: int) -> "ctypes.Array[ctypes.c_int64]":
        layer = LAYERS[index]
        residual = ([0] * 4 if layer.residual_delay is None
                    else self.planes[index - 1].fields(layer.residual_delay))
        fields = [*self.planes[index].fields(), *self.planes[index + 1].fields(), *residual,
                  *(array.ctypes.data for array in self.arrays[index].values()),
                  len(layer.taps), layer.inputs, layer.rectified]
        return (ctypes.c_int64 * len(fields))(*fields)

    def load(self, parameters: Parameters) -> None:
        for layer, arrays in zip(LAYERS, self.arrays):
            arrays["weights"][:] = _paired(parameters[layer.name])
            arrays["transposed"][:] = _paired(parameters[layer.name].T)
            arrays["bias"][:] = BIAS_BASES[layer.name] @ parameters[layer.name + ".bias"]

    def forward(self, features: Array) -> list[Array]:
        """Each head's logits, as [frame, pitch, output], not yet moved back by its delay."""
        self.planes[0].memory[self.planes[0].inside] = self.input_table.take(features)
        for description in self.structs:
            native.backprop().forward(description, self.frames)
        planes = [self.planes[head.layer + 1] for head in HEADS]
        return [(plane.outputs(plane.memory).astype(np.uint32) << 16).view(np.float32)
                * LOGIT_GAIN + LOGIT_OFFSET for plane in planes]

    def backward(self, logit_gradients: list[Array]) -> None:
        by_layer = {head.layer: gradient for head, gradient in zip(HEADS, logit_gradients)}
        for index in reversed(range(len(LAYERS))):
            plane = self.planes[index + 1]
            if index in by_layer:
                plane.outputs(plane.gradient_memory)[:] += by_layer[index] * LOGIT_GAIN
            native.backprop().backward(self.structs[index], self.frames)

    def take_gradients(self) -> Parameters:
        gradients = {}
        for layer, arrays in zip(LAYERS, self.arrays):
            gradients[layer.name] = arrays["weight_gradient"][:layer.inputs].copy()
            gradients[layer.name + ".bias"] = BIAS_BASES[layer.name].T @ arrays["bias_gradient"]
            arrays["weight_gradient"][:] = 0
            arrays["bias_gradient"][:] = 0
        return gradients
