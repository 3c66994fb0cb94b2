# SPDX-License-Identifier: GPL-3.0-or-later
"""What the trainers of src/transcribe/techniques/cue-network.h share."""
import argparse
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile
from numpy.random import Generator
from scipy import special

from lab import tensor_file
from lab.basics import RATE, ROOT, Array
from lab.corpus import Note
from lab.licks import rig
from lab.programs import probe, run
from lab.render import effects
from lab.render.player import Player
from lab.render.voices import Bank, sampled

ELECTRIC = "gretsch", "stratocaster", "epiphone", "archtop-pickup"
ACOUSTIC = "archtop-mic", "martin-steel", "iowa-acoustic", "classical"
MATCH_SECONDS = 0.05
UNITS = 32
STEPS, BATCH = 5000, 256
WEIGHT_DECAY = 5e-5
CUE_NOISE = 0.1  # so that nothing rests on a detail of the renderer

Clip = Callable[[Generator], tuple[list[Note], type[Player]]]


class Heard(NamedTuple):
    """A line of the probe's, with what was played at that time: None in a real recording."""
    pitch: int
    string: int
    cues: Array
    played: list[Note] | None


def parse(description: str | None, arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("work", type=Path, help="a folder for the rendered clips")
    return parser.parse_args(arguments)


def _render(bank: Bank, clip: Clip, path: Path, rng: Generator) -> list[Note]:
    electric = rng.random() < 0.65
    notes, kind = clip(rng)
    player = kind(bank, str(rng.choice(ELECTRIC if electric else ACOUSTIC)), rng,
                  plain=rng.random() < 0.4, body=not electric)
    audio = player.play(notes, max(note.offset for note in notes) + 0.3)
    if rng.random() < 0.6:
        audio = rig.room_chain(rig.instrument_chain(audio, rng, electric), rng)
    audio = audio + rng.normal(0, effects.loudness(audio), len(audio)) * effects.gain(
        rng.uniform(-75, -45))
    soundfile.write(path, audio / (2 * abs(audio).max()), RATE)
    return notes


def render(options: argparse.Namespace, clips: list[Clip]) -> dict[Path, list[Note]]:
    bank = Bank(sampled(options.corpus, held_out=False), options.work)
    paths = [options.work / f"{index}.wav" for index in range(len(clips))]
    return {path: _render(bank, clip, path, np.random.default_rng([1, index]))
            for index, (path, clip) in enumerate(zip(paths, clips))}


def hear(technique: str, clips: dict[Path, list[Note]], real: list[Path]) -> list[Heard]:
    played, heard = list(clips.values()), []
    lines = run(probe("techniques/technique-cues"), technique, *clips, *real)
    for row in np.loadtxt(lines.splitlines()):
        near = None if row[0] >= len(played) else [
            note for note in played[int(row[0])] if abs(note.onset - row[1]) < MATCH_SECONDS]
        heard.append(Heard(int(row[2]), int(row[3]), row[4:], near))
    return heard


def fit(examples: list[tuple[Array, bool, float]]) -> tuple[Array, Array]:
    """By Adam, from cues, truths and weights. Each layer has its biases last."""
    rng = np.random.default_rng(1)
    cues, truths, weights = (np.array(column, float) for column in zip(*examples))
    layers = [rng.normal(0, 0.15, (cues.shape[1] + 1, UNITS)), rng.normal(0, 0.15, UNITS + 1)]
    means, squares = ([np.zeros_like(layer) for layer in layers] for _ in range(2))
    ones = np.ones((BATCH, 1))
    for step, batch in enumerate(rng.choice(len(cues), (STEPS, BATCH), p=weights / weights.sum())):
        inputs = np.hstack([cues[batch] + rng.normal(0, CUE_NOISE, cues[batch].shape), ones])
        units = np.hstack([np.maximum(inputs @ layers[0], 0), ones])
        errors = (special.expit(units @ layers[1]) - truths[batch]) / BATCH
        slopes = (inputs.T * errors) @ (units[:, :-1] > 0) * layers[1][:-1], errors @ units
        for layer, slope, mean, square in zip(layers, slopes, means, squares):
            slope += 2 * WEIGHT_DECAY * layer
            mean += 0.1 * (slope - mean)
            square += 0.01 * (slope**2 - square)
            layer -= 0.01 * (1 - step / STEPS) * mean / (np.sqrt(square) + 1e-8)
    return layers[0], layers[1]


def save(name: str, magic: str, hidden: Array, last: Array) -> None:
    (ROOT / "data/models" / name).write_bytes(
        tensor_file.pack(magic, [("hidden", hidden), ("last", last[None])]))
