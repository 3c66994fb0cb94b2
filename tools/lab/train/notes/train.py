# SPDX-License-Identifier: GPL-3.0-or-later
"""Trains the note network on the shards in WORK, and goes on from WORK's checkpoint if any."""
import argparse
import pickle
import time
from pathlib import Path
from typing import Optional

import numpy as np
from numpy.random import Generator

import model
from model import HEADS, OUTPUTS, Network, Parameters
from native import BINS, PITCHES, TARGET_SCALE, VIEWS, Array
from optimiser import Soap

CROP_FRAMES = 144
CROPS_PER_STEP = 8
SETTLING_FRAMES = 6  # of a crop have too little past to be judged
OPENING_SHARE = 0.1  # of crops hold the start of their clip
LEAD_IN_FRAMES = 12, 40  # of silence before that, as the shipped network begins after silence
PEAK_RATE = 0.002
WARM_UP_STEPS = 150
COOLING_SHARE = 0.6
AVERAGE_MEMORY = 0.997
STEPS_BETWEEN_CHECKPOINTS = 250
HEAD_WEIGHTS = [0.5, 0.6, 1.0]
OUTPUT_WEIGHTS = np.array([1.0, 0.25, 0.15], np.float32)


def learn_from(network: Network, rows: Array) -> list[float]:
    """Adds one crop's gradient of the cross-entropy; gives each head's squared onset error."""
    stored = rows[:, BINS * VIEWS:].reshape(-1, PITCHES, OUTPUTS)
    targets = stored * np.float32(1 / TARGET_SCALE)
    weights = (stored <= TARGET_SCALE) * OUTPUT_WEIGHTS
    weights[:SETTLING_FRAMES] = 0
    gradients, errors = [], []
    for head, share, logits in zip(HEADS, HEAD_WEIGHTS, network.forward(rows[:, :BINS * VIEWS])):
        gradient = np.zeros_like(logits)
        chances = 1 / (1 + np.exp(-np.clip(logits[head.delay:], -30, 30)))
        error = (chances - targets[:-head.delay]) * weights[:-head.delay]
        gradient[head.delay:] = error * (share / CROP_FRAMES)
        gradients.append(gradient)
        errors.append(float((error[..., 0] ** 2).sum()))
    network.backward(gradients)
    return [*errors, float((targets[:-HEADS[-1].delay, :, 0] ** 2).sum())]


def opening_crop(clip: Array, lead_in: int) -> Array:
    rows = np.pad(clip[:CROP_FRAMES - lead_in], ((lead_in, 0), (0, 0)))
    onsets = rows[lead_in - 1:lead_in + 2, BINS * VIEWS::OUTPUTS]
    first, second = onsets[1:].astype(int)
    # An onset at the first sample spreads back into the silence.
    onsets[0] = np.where(first == TARGET_SCALE, TARGET_SCALE - second, 0)
    return rows


def draw_crop(shards: list[Array], rng: Generator) -> Array:
    shard = shards[rng.integers(len(shards))]
    clip = shard[rng.integers(len(shard))]
    if rng.random() < OPENING_SHARE:
        return opening_crop(clip, int(rng.integers(*LEAD_IN_FRAMES)))
    start = int(rng.integers(len(clip) - CROP_FRAMES + 1))
    return clip[start:start + CROP_FRAMES]


def learning_rate(step: int, steps: int, peak: float) -> float:
    return peak * min(step / WARM_UP_STEPS, 1, (1 - step / steps) / COOLING_SHARE + 0.005)


def save(work: Path, parameters: Parameters, average: Parameters, optimiser: Soap) -> None:
    for name, content in (("checkpoint", pickle.dumps((parameters, average, optimiser))),
                          ("notes.bin", model.export(average))):
        (work / "saving").write_bytes(content)
        (work / "saving").rename(work / name)


def train(work: Path, steps: int, seed: int, start: Optional[Path], peak_rate: float) -> None:
    if (work / "checkpoint").exists():
        parameters, average, optimiser = pickle.loads((work / "checkpoint").read_bytes())
    else:
        parameters = (model.read(start.read_bytes()) if start
                      else model.initial_parameters(np.random.default_rng(seed)))
        average = {name: value.copy() for name, value in parameters.items()}
        optimiser = Soap(parameters)
    network, errors, shards = Network(CROP_FRAMES), np.zeros(len(HEADS) + 1), list[Array]()
    for step in range(optimiser.steps + 1, steps + 1):
        if not shards or step % 50 == 0:  # rendering may still be adding to them
            shards = [np.asarray(np.load(path, "r")) for path in sorted(work.glob("shard-*.npy"))]
        rng = np.random.default_rng([seed, step])
        network.load(parameters)
        for _ in range(CROPS_PER_STEP):
            errors += learn_from(network, draw_crop(shards, rng))
        rate = learning_rate(step, steps, peak_rate)
        optimiser.step(parameters, network.take_gradients(), rate)
        for name, value in parameters.items():
            average[name] += max(1 - AVERAGE_MEMORY, 8 / (step + 7)) * (value - average[name])
        if step % STEPS_BETWEEN_CHECKPOINTS == 0 or step == steps:
            save(work, parameters, average, optimiser)
            print(time.strftime("%T"), f"step {step}, {len(shards)} shards, onset error",
                  *(f"{error:.4f}" for error in errors[:-1] / errors[-1]), flush=True)
            errors[:] = 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path)
    parser.add_argument("--steps", type=int, default=29500)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--start", type=Path, help="a weights file to go on from")
    parser.add_argument("--rate", type=float, default=PEAK_RATE, help="lower, for trained weights")
    options = parser.parse_args()
    train(options.work, options.steps, options.seed, options.start, options.rate)


if __name__ == "__main__":
    main()
