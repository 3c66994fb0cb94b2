# SPDX-License-Identifier: GPL-3.0-or-later
"""SOAP: Adam in the eigenbasis of each matrix's gradient statistics.

For a network this small the rotations cost next to nothing beside the gradient.
"""
import numpy as np

from lab.basics import Array
from lab.train.notes.model import LARGEST_WEIGHT, Parameters

MOMENTUM, MEMORY = 0.95, 0.99
STEPS_BETWEEN_BASES = 30
WEIGHT_DECAY = 0.01
RATE_FACTORS = {"gate": 2, "gate.bias": 2}  # it starts from nothing, and the rest waits for it


class _Matrix:
    def __init__(self, shape: tuple[int, ...]) -> None:
        self.mean, self.square = np.zeros(shape, np.float32), np.zeros(shape, np.float32)
        self.statistics = [np.zeros((size, size), np.float32) for size in shape]
        self.bases = [np.eye(size, dtype=np.float32) for size in shape]

    def _refresh_bases(self, first: bool) -> None:
        for axis, (statistic, basis) in enumerate(zip(self.statistics, self.bases)):
            if first:
                self.bases[axis] = np.linalg.eigh(statistic)[1][:, ::-1].copy()
                continue
            turned = statistic @ basis
            order = np.argsort(-(basis * turned).sum(0))
            self.square = self.square.take(order, axis)
            self.bases[axis] = np.linalg.qr(turned[:, order])[0]

    def direction(self, gradient: Array, step: int) -> Array:
        outers = gradient @ gradient.T, gradient.T @ gradient
        for statistic, outer in zip(self.statistics, outers):
            statistic += (1 - MEMORY) * (outer - statistic)
        if step == 1 or step % STEPS_BETWEEN_BASES == 0:
            self._refresh_bases(step == 1)
        left, right = self.bases
        self.mean += (1 - MOMENTUM) * (gradient - self.mean)
        self.square += (1 - MEMORY) * ((left.T @ gradient @ right) ** 2 - self.square)
        scaled = left.T @ self.mean @ right / (np.sqrt(self.square / (1 - MEMORY**step)) + 1e-9)
        # In a new basis, a direction that has seen only rounding errors would get a huge step.
        return left @ np.clip(scaled / (1 - MOMENTUM**step), -1, 1) @ right.T


class Soap:
    def __init__(self, parameters: Parameters, weight_decay: float = WEIGHT_DECAY) -> None:
        self.weight_decay = weight_decay
        self.matrices = {name: _Matrix(value.shape) for name, value in parameters.items()}
        self.steps = 0
        self.usual_norm = np.inf

    def step(self, parameters: Parameters, gradients: Parameters, rate: float) -> None:
        self.steps += 1
        norm = float(np.sqrt(sum((gradient**2).sum() for gradient in gradients.values())))
        clipped = min(norm, 2 * self.usual_norm)
        self.usual_norm = clipped if self.steps == 1 else 0.95 * self.usual_norm + 0.05 * clipped
        for name, value in parameters.items():
            gradient = gradients[name] * (clipped / norm)
            direction = self.matrices[name].direction(gradient, self.steps)
            value -= rate * RATE_FACTORS.get(name, 1) * (direction + self.weight_decay * value)
            np.clip(value, -LARGEST_WEIGHT, LARGEST_WEIGHT, out=value)
