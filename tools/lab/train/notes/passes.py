# SPDX-License-Identifier: GPL-3.0-or-later
"""The note network's forward and backward passes over a clip, with probes/notes/passes.c."""
import ctypes
import math
from typing import Optional

import numpy as np

from lab.basics import Array
from lab.train.notes import model, shipped
from lab.train.notes.model import (GATE_LAYER, HEADS, KNOTS, LAYERS, LOGIT_GAIN, LOGIT_OFFSET,
                                   OUTPUTS, VALUE_BITS, WEIGHT_BITS, WIDTH, Parameters)
from lab.train.notes.shipped import BINS, PITCHES, VIEWS

MARGIN = 24 * WIDTH  # zeros between frames, for the farthest tap
LEAD_FRAMES = 64  # zeros before the first frame, for the longest lag and delay together
INPUT_GAIN = 2**VALUE_BITS // 128
# Sampling adds at most this share to the sum of the rows' squared gradients, unless that would
# take more than this many rows a frame.
SAMPLING_NOISE, MOST_SAMPLED_ROWS = 0.5, 12
NORM_MEMORY = 0.98  # a clip
SCORE_BITS = VALUE_BITS + WEIGHT_BITS
NEGLIGIBLE_GATE_GRADIENT = 2e-4
GATE_ROWS = np.dtype([("count", np.int32), ("rows", np.uint8, PITCHES)], align=True)


class _Sample(ctypes.Structure):
    _fields_ = [*((name, ctypes.c_void_p) for name in ("places", "inputs", "gradients")),
                *((name, ctypes.c_double) for name in ("least_norm", "norm_sum", "square_sum")),
                ("random", ctypes.c_uint64)]


def _frames(count: int, size: int, kind: type) -> Array:
    shape = LEAD_FRAMES + count + 1, size + MARGIN
    length = math.prod(shape) * np.dtype(kind).itemsize
    raw = np.zeros(length + 64, np.uint8)
    return raw[-raw.ctypes.data % 64:][:length].view(kind).reshape(shape)


class _Plane:
    """One layer's values and gradient, as passes.c has them."""

    def __init__(self, frames: int, width: int, size: int, gradient: Optional[Array]) -> None:
        self.values = _frames(frames, size, np.int16)[LEAD_FRAMES:-1, :size]
        self.gradient = None if gradient is None else gradient[:frames, :size]
        self.fields = [self.values.ctypes.data, 0 if gradient is None else gradient.ctypes.data,
                       size + MARGIN, width]

    def rows(self) -> tuple[Array, Array]:
        """Views of a stream's values and gradient, as [frame, pitch, channel]."""
        assert self.gradient is not None
        return self.values.reshape(-1, PITCHES, WIDTH), self.gradient.reshape(-1, PITCHES, WIDTH)


def _logits(integers: Array, bits: int) -> Array:
    return integers.astype(np.float32) * (LOGIT_GAIN / 2**bits) + LOGIT_OFFSET


class Network:
    """Runs clips of one length, and sums their gradients."""

    def __init__(self, frames: int) -> None:
        # The residual stream has one gradient, which each block sees shifted by its lag.
        self.stream_gradient = _frames(frames, PITCHES * WIDTH, np.float32)
        hidden = {width: _frames(frames, PITCHES * width, np.float32)
                  for width in (WIDTH, model.FRONT_WIDTH)}
        self.planes = [_Plane(frames, model.INPUT_WIDTH, BINS * VIEWS, None)]
        for layer in LAYERS:
            gradient = (hidden[layer.outputs][LEAD_FRAMES:] if layer.rectified
                        else self.stream_gradient[LEAD_FRAMES - layer.lag:])
            self.planes.append(_Plane(frames, layer.outputs, PITCHES * layer.outputs, gradient))
        self.plane_fields = np.array([plane.fields for plane in self.planes], np.int64)
        self.gates = np.zeros(LEAD_FRAMES + frames, GATE_ROWS)[LEAD_FRAMES:]
        self.scores = np.zeros((frames, PITCHES, 1), np.int32)
        self.clip = (ctypes.c_int64 * 6)(0, frames, 0, self.gates.ctypes.data,
                                         self.plane_fields.ctypes.data, self.scores.ctypes.data)
        rows = frames * PITCHES + 1
        self.places = np.zeros(rows, np.int32)
        self.inputs = np.zeros(rows * LAYERS[0].inputs, np.float32)
        self.row_gradients = np.zeros(rows * model.FRONT_WIDTH, np.float32)
        self.norms = np.zeros((len(LAYERS), 2))  # running sums of the rows' norms and their squares
        self.parameters: Parameters = {}
        self.gradients: Parameters = {}

    def load(self, parameters: Parameters) -> None:
        """Also forgets the gradients."""
        library, data = shipped.library(), model.export(parameters)
        library.rs_weights_free(ctypes.c_void_p(self.clip[0]))
        self.clip[0] = library.rs_weights_parse(data, ctypes.c_size_t(len(data)), None)
        self.parameters = parameters
        self.gradients = {name: np.zeros_like(value) for name, value in parameters.items()}

    def forward(self, features: Array, instrument: int, least_gate: float = 0) -> list[Array]:
        """The heads' logits and the gate's, as [frame, pitch, output], each late by its delay."""
        np.multiply(features, np.int16(INPUT_GAIN), out=self.planes[0].values, dtype=np.int16)
        self.clip[2] = instrument
        shipped.library().forward(self.clip, round(least_gate / LOGIT_GAIN * 2**SCORE_BITS))
        heads = [self.planes[head.layer + 1].rows()[0][..., :OUTPUTS] for head in HEADS]
        return [*(_logits(head, VALUE_BITS) for head in heads), _logits(self.scores, SCORE_BITS)]

    def backward(self, logit_gradients: list[Array], rng: np.random.Generator) -> None:
        self.stream_gradient[:] = 0
        for index in reversed(range(len(LAYERS))):
            for head, gradient in zip(HEADS, logit_gradients):
                if head.layer == index:
                    self.planes[index + 1].rows()[1][..., :OUTPUTS] += gradient * LOGIT_GAIN
            if index == GATE_LAYER:
                self._backward_gate(logit_gradients[-1][..., 0] * LOGIT_GAIN)
            self._backward_layer(index, int(rng.integers(2**63)) * 2)

    def _backward_gate(self, of_scores: Array) -> None:
        values, gradient = self.planes[GATE_LAYER + 1].rows()
        places = np.nonzero(abs(of_scores) > NEGLIGIBLE_GATE_GRADIENT)
        column = of_scores[places][:, None]
        self.gradients["gate"] += values[places].T @ column * np.float32(2**-VALUE_BITS)
        self.gradients["gate.bias"] += column.sum()
        gradient[places] += column * self.parameters["gate"].T

    def _backward_layer(self, index: int, random: int) -> None:
        layer, library, norms = LAYERS[index], shipped.library(), self.norms[index]
        least_norm = max(SAMPLING_NOISE * norms[1] / (norms[0] + 1e-30),
                         norms[0] * (1 - NORM_MEMORY) / (len(self.gates) * MOST_SAMPLED_ROWS))
        sample = _Sample(self.places.ctypes.data, self.inputs.ctypes.data,
                         self.row_gradients.ctypes.data, least_norm, 0, 0, random)
        count = library.gather(self.clip, index, ctypes.byref(sample))
        norms[:] = NORM_MEMORY * norms + (sample.norm_sum, sample.square_sum)
        inputs = self.inputs[:count * layer.inputs].reshape(count, layer.inputs)
        gradients = self.row_gradients[:count * layer.outputs].reshape(count, layer.outputs)
        self.gradients[layer.name] += (inputs.T @ gradients) * np.float32(2**-VALUE_BITS)
        if index == 0:
            knots = KNOTS[self.clip[2] * PITCHES + self.places[:count] % PITCHES]
            self.gradients[layer.name + ".bias"] += knots.T @ gradients
            return
        self.gradients[layer.name + ".bias"] += np.ones(count, np.float32) @ gradients
        np.matmul(gradients, self.parameters[layer.name].T, out=inputs)
        library.scatter(self.clip, index, ctypes.byref(sample), count)
