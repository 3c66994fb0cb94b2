# SPDX-License-Identifier: GPL-3.0-or-later
"""Trains the network that hears palm muting, and writes data/models/muting.bin."""
import argparse
from pathlib import Path

import numpy as np
import soundfile
from numpy.random import Generator
from scipy import optimize, special

from lab import corpus, tensor_file
from lab.basics import RATE, ROOT, Array
from lab.corpus import Note
from lab.programs import probe, run
from lab.licks import muting, rig
from lab.render import effects, phrases
from lab.render.player import Player
from lab.render.voices import ATTACK_SECONDS, Bank, sampled

CLIPS = 240
SECONDS = 5
ELECTRIC = "gretsch", "stratocaster", "epiphone", "archtop-pickup"
ACOUSTIC = "archtop-mic", "martin-steel", "iowa-acoustic", "classical"
MATCH_SECONDS = 0.05
REAL_WEIGHT = 2  # of a stroke in the training takes, which all count as open
UNITS = 16
WEIGHT_DECAY = 1e-4
STEPS = 250


class DampingPlayer(Player):
    """Has a second model of the palm, so that the network cannot learn the marks of one."""

    def _muted(self, sound: Array, time: Array, note: Note, hertz: float) -> Array:
        """Each octave dies faster than the one below, as in `world/train/direct`."""
        rng, since = self.rng, np.maximum(time - ATTACK_SECONDS, 0)
        steepness = rng.uniform(1, 2.6)
        decay = effects.log_uniform(rng, 0.025, 0.11) * steepness**2  # of the fundamental
        note.offset = min(note.offset, note.onset + 4 * decay)
        spectrum = np.fft.rfft(sound, RATE * (1 + len(sound) // RATE))
        octaves = np.log2(np.maximum(np.linspace(0, RATE / 2, len(spectrum)) / hertz, 1))
        dulling = rng.uniform(0.7, 1.1)
        return 1.5 * sum(
            np.fft.irfft(spectrum * np.maximum(0, 1 - abs(np.minimum(octaves, 4) - octave)))
            [:len(sound)] * dulling**octave * np.exp(-since * steepness**octave / decay)
            for octave in range(5))


def _render(bank: Bank, path: Path, rng: Generator) -> list[Note]:
    electric = rng.random() < 0.65
    voice = str(rng.choice(ELECTRIC if electric else ACOUSTIC))
    if rng.random() < 0.8:
        notes = muting.passages(SECONDS, rng)
    else:
        notes = phrases.one_note_a_string(
            (phrases.lick, phrases.chords, phrases.single_notes)[rng.integers(3)](SECONDS, rng))
    kind = DampingPlayer if rng.random() < 0.6 else Player
    player = kind(bank, voice, rng, plain=rng.random() < 0.4, body=not electric)
    audio = player.play(notes, max(note.offset for note in notes) + 0.3)
    if rng.random() < 0.6:
        audio = rig.room_chain(rig.instrument_chain(audio, rng, electric), rng)
    audio = audio + rng.normal(0, effects.loudness(audio), len(audio)) * effects.gain(
        rng.uniform(-75, -45))
    soundfile.write(path, audio / (2 * abs(audio).max()), RATE)
    return notes


def examples(folder: Path, work: Path, rng: Generator) -> Array:
    """A row for each stroke that is heard: whether it is muted, its weight, and its cues."""
    bank = Bank(sampled(folder, held_out=False), work)
    paths = [work / f"{index}.wav" for index in range(CLIPS)]
    played = [_render(bank, path, rng) for path in paths]
    lines = run(probe("techniques/muting-cues"), *paths, *corpus.take_paths(folder, held_out=False))
    rows = []
    for file, onset, *cues in np.loadtxt(lines.splitlines()):
        if file >= CLIPS:
            rows.append([0, REAL_WEIGHT, *cues])
            continue
        note = min(played[int(file)], key=lambda note: abs(note.onset - onset))
        if abs(note.onset - onset) < MATCH_SECONDS and note.attack != "dead":
            rows.append([note.attack == "mute", 1, *cues])
    return np.array(rows)


def fit(rows: Array, rng: Generator) -> tuple[Array, Array]:
    """Each layer has its biases last."""
    truths, shares = rows[:, 0], rows[:, 1] / rows[:, 1].sum()
    inputs = np.column_stack([rows[:, 2:], np.ones(len(rows))])

    def layers(weights: Array) -> tuple[Array, Array]:
        return weights[:-UNITS - 1].reshape(-1, UNITS), weights[-UNITS - 1:]

    def loss(weights: Array) -> tuple[float, Array]:
        hidden, last = layers(weights)
        units = np.maximum(inputs @ hidden, 0)
        odds = units @ last[:-1] + last[-1]
        errors = shares * (special.expit(odds) - truths)
        slopes = np.concatenate([((inputs.T * errors) @ (units > 0) * last[:-1]).ravel(),
                                 errors @ units, [errors.sum()]])
        return (shares @ (np.logaddexp(0, odds) - truths * odds) + WEIGHT_DECAY * weights @ weights,
                slopes + 2 * WEIGHT_DECAY * weights)

    start = rng.normal(0, 0.3, (inputs.shape[1] + 1) * UNITS + 1)
    return layers(optimize.minimize(loss, start, jac=True, method="L-BFGS-B",
                                    options={"maxiter": STEPS}).x)


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("work", type=Path, help="a folder for the rendered clips")
    options = parser.parse_args(arguments)
    rows = examples(options.corpus, options.work, np.random.default_rng(1))
    hidden, last = fit(rows, np.random.default_rng(1))
    (ROOT / "data/models/muting.bin").write_bytes(
        tensor_file.pack("RSMUTING1", [("hidden", hidden), ("last", last[None])]))
