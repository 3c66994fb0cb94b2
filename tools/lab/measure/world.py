# SPDX-License-Identifier: GPL-3.0-or-later
"""The notes that are heard beside voices and bands, in rooms, and through pedals and amplifiers."""
from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile
from scipy import signal

from lab import corpus
from lab.basics import RATE, Array
from lab.measure import notes
from lab.measure.scoring import Notes, labels, score, transcribe
from lab.measure.table import Bench, Row, at_least, at_most, benchmark, table
from lab.render import singer, soundfonts
from lab.render.amplifier import CAPTURE_RATE, amplify
from lab.render.effects import convolve, gain
from lab.render.stage import Stage
from lab.render.voices import Bank, sampled
from lab.render.world import World

COMPANY_DECIBELS = -6  # RMS, against the guitar
DELAY_SECONDS, DELAY_GAIN, DELAY_REPEATS = 0.375, 0.4, 4
RIGS = 3  # that each recording is played through
LIVE_ALLOWANCE = 0.03

# The target, the floor, and the floor live.
F1_LIMITS = {"takes with singing": (0.89, 0.89, 0.86),
             "takes with speech": (0.90, 0.885, 0.85),
             "takes with drums": (0.91, 0.895, 0.88),
             "takes with backing": (0.87, 0.875, 0.83),
             "takes in a room": (0.925, 0.91, 0.89),
             "electric riffs": (0.975, 0.965, 0.945),
             "electric riffs through a delay pedal": (0.90, 0.96, 0.93),
             "electric riffs through high gain": (0.91, 0.875, 0.855),
             "high gain against its direct signal": (0.86, 0.79, 0.70),
             "bass lines": (0.96, 0.94, 0.93)}
RATE_LIMITS = {"singing": (5, 5, 6), "speech": (2, 2, 5), "drums": (1, 1, 1),
               "noise": (1, 1.5, 1.5)}

Change = Callable[[Array, int], Array]  # of the recording with this number


class Material(NamedTuple):
    takes: list[Path]
    electric: list[Path]
    bass: list[Path]
    world: dict[str, list[Path]]  # laid out as the corpus's world/measure


def _read(path: Path) -> Array:
    return corpus.read_audio(path, CAPTURE_RATE)


def _normalised(audio: Array) -> Array:
    return 0.5 * audio / abs(audio).max()


def _nth(paths: list[Path], number: int) -> Path:
    return paths[number % len(paths)]


def _beside(others: list[Path]) -> Change:
    def change(audio: Array, number: int) -> Array:
        other = np.resize(_read(_nth(others, number)), len(audio))
        return audio + other * (gain(COMPANY_DECIBELS) * audio.std() / other.std())
    return change


def _delayed(audio: Array, _: int) -> Array:
    lag = int(DELAY_SECONDS * CAPTURE_RATE)
    return sum(DELAY_GAIN**repeat * np.pad(audio, (repeat * lag, 0))[:len(audio)]
               for repeat in range(DELAY_REPEATS + 1))


def _high_gain(world: dict[str, list[Path]], rig: int) -> Change:
    return lambda audio, number: convolve(
        amplify(_normalised(audio), _nth(world["captures"], number + rig)),
        _read(_nth(world["cabinets"], number)))


def _hear(bench: Bench, paths: list[Path], *changes: Change,
          options: tuple[str, ...] = ()) -> list[list[Notes]]:
    """After Stop and live, of every recording with each change in turn."""
    changed = []
    for index, change in enumerate(changes or [lambda audio, _: audio]):
        for number, path in enumerate(paths):
            changed.append(bench.new_folder("world") / f"{index}-{number}.wav")
            soundfile.write(changed[-1], _normalised(change(_read(path), number)), CAPTURE_RATE)
    return [transcribe(bench, changed, live, *options) for live in (False, True)]


def _scores(bench: Bench, material: Material) -> Iterator[tuple[str, list[float]]]:
    def f1(paths: list[Path], *changes: Change, options: tuple[str, ...] = ()) -> list[float]:
        return [score(labels(paths) * max(len(changes), 1), heard).f1
                for heard in _hear(bench, paths, *changes, options=options)]

    takes, electric, bass, world = material
    rigs = [_high_gain(world, rig) for rig in range(RIGS)]
    for kind in "singing", "speech", "drums", "backing":
        yield f"takes with {kind}", f1(takes, _beside(world[kind]))
    yield "takes in a room", f1(
        takes, lambda audio, number: convolve(audio, _read(_nth(world["rooms"], number))))
    yield "electric riffs", f1(electric)
    yield "electric riffs through a delay pedal", f1(electric, _delayed)
    yield "electric riffs through high gain", f1(electric, *rigs)
    yield "high gain against its direct signal", [
        score(direct * RIGS, amplified).f1 for direct, amplified
        in zip(_hear(bench, world["direct"]), _hear(bench, world["direct"], *rigs))]
    if bass:
        yield "bass lines", f1(bass, options=("--tuning", "bass"))


def _false_notes(bench: Bench, material: Material) -> Iterator[tuple[str, list[float]]]:
    for kind in RATE_LIMITS:
        minutes = sum(soundfile.info(path).duration for path in material.world[kind]) / 60
        yield kind, [sum(map(len, heard)) / minutes for heard in _hear(bench, material.world[kind])]


def _measured(folder: Path) -> Material:
    takes, electric, bass = (sorted(folder.glob(f"{name}/*.flac"))
                             for name in ("takes", "electric", "bass"))
    return Material(takes, electric, bass, {kind.name: sorted(kind.iterdir()) for kind
                                            in (folder / "world/measure").glob("*/")
                                            if kind.is_dir()})


@table
def playing(bench: Bench) -> Iterator[Row]:
    """Note F1 in the world."""
    for what, (final, live) in _scores(bench, _measured(bench.corpus)):
        target, floor, live_floor = F1_LIMITS[what]
        yield at_least(what, final, target, floor)
        yield at_least("… live", live, target - LIVE_ALLOWANCE, live_floor)


@table
def nobody(bench: Bench) -> Iterator[Row]:
    """False notes a minute when nobody plays."""
    for kind, (final, live) in _false_notes(bench, _measured(bench.corpus)):
        target, floor, live_floor = RATE_LIMITS[kind]
        yield at_most(kind, final, target, floor, "{:.1f}")
        yield at_most("… live", live, None, live_floor, "{:.1f}")


def _held_out(bench: Bench) -> Material:
    world, rng = World(bench.corpus, held_out=True), np.random.default_rng(1)
    recordings = chain(sampled(bench.corpus, held_out=False), soundfonts.recordings())
    stage = Stage(Bank(recordings, bench.new_folder("band")), world)
    length, paths = 20 * RATE, dict(world.paths)
    for kind, make in (("singing", lambda: singer.sing(world, length, [], rng)),
                       ("drums", lambda: stage.company("drums", length, [], rng)),
                       ("backing", lambda: stage.company("band", length, [], rng))):
        paths[kind] = [bench.new_folder(kind) / f"{index}.wav" for index in range(8)]
        for path in paths[kind]:
            soundfile.write(path, _normalised(signal.resample_poly(make(), 2, 1)), 2 * RATE)
    return Material(corpus.take_paths(bench.corpus, held_out=True) * 2,
                    sorted(notes.rendered(bench).glob("[ls]*/[01].wav")), [], paths)


@benchmark
def held_out(bench: Bench) -> Iterator[Row]:
    """The same on training data that was kept out, for choosing settings."""
    material = _held_out(bench)
    for what, (final, live) in (*_scores(bench, material), *_false_notes(bench, material)):
        yield at_least(what, final, remark=f"live {live:.3f}")
