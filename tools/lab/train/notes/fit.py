# SPDX-License-Identifier: GPL-3.0-or-later
"""The steps of learning, from a checkpoint if there is one."""
import pickle
import time
from pathlib import Path

import numpy as np
from numpy.random import Generator
from scipy import ndimage, special

from lab.basics import Array
from lab.train.notes import model
from lab.train.notes.clips import TARGET_SCALE, Kind, Shards
from lab.train.notes.model import EARLIEST_DELAY, HEADS, LOGIT_OFFSET, OUTPUTS, Parameters
from lab.train.notes.optimiser import Soap
from lab.train.notes.passes import Network
from lab.train.notes.schedule import Schedule
from lab.train.notes.shipped import BINS, PITCHES, VIEWS

CROP_FRAMES = 192
CROPS_PER_STEP = 6
SETTLING_FRAMES = 6  # of a crop have too little past to be judged
OPENING_SHARE = 0.1  # of crops hold the start of their clip
LEAD_IN_FRAMES = 12, 40  # of silence before that, as the shipped network begins after silence
SHARDS_IN_USE = 80  # clips are drawn from the newest
AVERAGE_MEMORY = 0.997
STEPS_BETWEEN_CHECKPOINTS = 250
HEAD_WEIGHTS = [0.5, 0.6, 1.0]
OUTPUT_WEIGHTS = np.array([1.0, 0.25, 0.1], np.float32)
GATE_WEIGHT = 0.05
GATE_ONSET_WEIGHT = 5  # an onset that the gate shuts out is lost for good
# The gate stands open until it has learned something, and then closes slowly.
GATE_STEPS, GATE_LOGITS = [30, 80, 200], [-6, -2, 0]


def _delayed(rows: Array, delay: int) -> Array:
    return np.concatenate([np.zeros_like(rows[:delay]), rows[:-delay]])


def _gate_gradient(logits: Array, targets: Array, weights: Array) -> Array:
    """The gate is to be open wherever a head may need to say something."""
    near_onset = ndimage.maximum_filter1d(targets[..., :1], 3, axis=0) > 0.2
    wanted = np.maximum(near_onset, ndimage.maximum_filter1d(targets[..., 1:2], 3, axis=0))
    weight = (weights[..., :2].min(2, keepdims=True) > 0) * (1 + near_onset * GATE_ONSET_WEIGHT)
    error = special.expit(logits) - _delayed(wanted, EARLIEST_DELAY)
    return (error * _delayed(weight, EARLIEST_DELAY)).astype(np.float32) * GATE_WEIGHT


def learn_from(network: Network, rows: Array, instrument: int, least_gate: float,
               rng: Generator) -> list[float]:
    """Adds one crop's gradient of the cross-entropy. Gives each head's squared onset error, that
    of saying nothing, the part of it which the gate shut out, and the gate's open share."""
    stored = rows[:, BINS * VIEWS:].reshape(-1, PITCHES, OUTPUTS)
    weights = (stored <= TARGET_SCALE) * OUTPUT_WEIGHTS
    targets = stored * (weights > 0) * np.float32(1 / TARGET_SCALE)
    weights[:SETTLING_FRAMES] = 0
    *heads, gate = network.forward(rows[:, :BINS * VIEWS], instrument, least_gate)
    is_open = gate > LOGIT_OFFSET + least_gate
    gradients, errors = [], []
    for head, share, logits in zip(HEADS, HEAD_WEIGHTS, heads):
        through = is_open[EARLIEST_DELAY:len(rows) - head.delay + EARLIEST_DELAY]
        chances = special.expit(logits[head.delay:]) * through
        error = (chances - targets[:-head.delay]) * weights[:-head.delay]
        gradients.append(np.zeros_like(logits))
        gradients[-1][head.delay:] = error * through * share
        errors.append(float((error[..., 0] ** 2).sum()) / (len(rows) - head.delay))
    network.backward([*gradients, _gate_gradient(gate, targets, weights)], rng)
    squares = (targets * weights)[:-EARLIEST_DELAY, :, 0] ** 2 / (len(rows) - EARLIEST_DELAY)
    return [*errors, squares.sum(), squares[~is_open[EARLIEST_DELAY:, :, 0]].sum(), is_open.mean()]


def _opening_crop(clip: Array, lead_in: int) -> Array:
    rows = np.pad(clip[:CROP_FRAMES - lead_in], ((lead_in, 0), (0, 0)))
    onsets = rows[lead_in - 1:lead_in + 2, BINS * VIEWS::OUTPUTS]
    first, second = onsets[1:].astype(int)
    # An onset at the first sample spreads back into the silence.
    onsets[0] = np.where(first == TARGET_SCALE, np.maximum(TARGET_SCALE - second, 0), 0)
    return rows


def draw_crop(shards: Shards, schedule: Schedule, step: int, rng: Generator) -> tuple[Array, int]:
    share = schedule.lone_share(step)
    lone = share > 0 and rng.random() < share
    end = schedule.count_shards(step, lone)
    shard = shards.get(int(rng.integers(max(0, end - SHARDS_IN_USE), end)), Kind(lone))
    clip = shard[rng.integers(len(shard))]
    if rng.random() < OPENING_SHARE:
        return _opening_crop(clip["rows"], int(rng.integers(*LEAD_IN_FRAMES))), clip["instrument"]
    start = int(rng.integers(len(clip["rows"]) - CROP_FRAMES + 1))
    return clip["rows"][start:start + CROP_FRAMES], clip["instrument"]


def _write_whole(path: Path, content: bytes) -> None:
    path.with_suffix(".part").write_bytes(content)
    path.with_suffix(".part").rename(path)


def fit(parameters: Parameters, shards: Shards, work: Path, schedule: Schedule, seed: int) -> bytes:
    """Gives the file of the weights' running average, which WORK/notes.bin follows on the way."""
    network, errors = Network(CROP_FRAMES), np.zeros(len(HEADS) + 3)
    average = {name: value.copy() for name, value in parameters.items()}
    optimiser = Soap(parameters)
    if (work / "checkpoint").exists():
        parameters, average, optimiser, network.norms = pickle.loads(
            (work / "checkpoint").read_bytes())
    for step in range(optimiser.steps + 1, schedule.steps + 1):
        rng = np.random.default_rng([seed, step])
        least_gate = float(np.interp(step, GATE_STEPS, GATE_LOGITS))
        network.load(parameters)
        for _ in range(CROPS_PER_STEP):
            errors += learn_from(network, *draw_crop(shards, schedule, step, rng), least_gate, rng)
        optimiser.step(parameters, network.gradients, schedule.rate(step))
        for name, value in parameters.items():
            average[name] += max(1 - AVERAGE_MEMORY, 8 / (step + 7)) * (value - average[name])
        if step % STEPS_BETWEEN_CHECKPOINTS == 0 or step == schedule.steps:
            _write_whole(work / "checkpoint",
                         pickle.dumps((parameters, average, optimiser, network.norms)))
            _write_whole(work / "notes.bin", model.export(average))
            print(time.strftime("%T"), f"step {step}: onset error",
                  *(f"{error:.4f}" for error in errors[:-3] / errors[-3]),
                  f"shut out {errors[-2] / errors[-3]:.4f}",
                  f"open {errors[-1] / STEPS_BETWEEN_CHECKPOINTS / CROPS_PER_STEP:.3f}", flush=True)
            errors[:] = 0
    return model.export(average)
