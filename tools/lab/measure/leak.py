# SPDX-License-Identifier: GPL-3.0-or-later
"""The notes of a solo that is played over a backing which leaks into its microphone."""
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile
from scipy import fft, signal

from lab import corpus
from lab.basics import RATE, Array
from lab.measure import leak_peers
from lab.measure.scoring import Notes, labels, score, transcribe
from lab.measure.table import Bench, Row, at_least, at_most, benchmark, table
from lab.render.effects import convolve, gain

FILE_RATE = 48000
NOISE_DECIBELS = -50  # of the microphone, against the solo
LATE_SECONDS = 0.015  # that the clocks do not know of
# The hard case has a small loudspeaker that is overdriven, behind a wireless link.
HARD_LATE_SECONDS, HARD_DRIFT, HARD_DRIVE = 0.15, 80e-6, 2.5


class Jam(NamedTuple):
    """The solo and the leak are equally loud."""
    path: Path  # of the solo
    solo: Array
    backing: Array
    leak: Array


def _drifting(audio: Array, drift: float) -> Array:
    size = fft.next_fast_len(len(audio) + RATE)
    padded = np.pad(audio, (0, size - len(audio)))
    return signal.resample(padded, round(size * (1 + drift)))[:len(audio)]


def _jams(bench: Bench, hard: bool = False) -> list[Jam]:
    """Each solo over a comping take, of the same tune if there is one."""
    comps = [path for path in bench.takes if "_comp" in path.stem]
    rooms = sorted(bench.corpus.glob("world/measure/rooms/*"))
    speakers = sorted(bench.corpus.glob("world/train/loudspeakers/*"))
    jams = []
    for number, path in enumerate(path for path in bench.takes if "_solo" in path.stem):
        fitting = [comp for comp in comps if path.stem.split("_")[1] in comp.stem] or comps
        solo, backing = (0.3 * audio / abs(audio).max() for audio in (
            corpus.read_audio(each, RATE) for each in (path, fitting[number % len(fitting)])))
        leak = np.resize(backing, len(solo))
        if hard:
            leak = convolve(np.tanh(leak * HARD_DRIVE / abs(leak).max() / 2),
                            corpus.read_audio(speakers[number % len(speakers)], RATE))
            leak = _drifting(leak, HARD_DRIFT * (-1) ** number)
        leak = np.pad(leak, (int((HARD_LATE_SECONDS if hard else LATE_SECONDS) * RATE), 0))
        leak = convolve(leak[:len(solo)], corpus.read_audio(rooms[number % len(rooms)], RATE))
        jams.append(Jam(path, solo, backing, leak * solo.std() / leak.std()))
    return jams


def _recorded(jam: Jam, audio: Array) -> Array:
    noise = np.random.default_rng(1).standard_normal(len(audio))
    return audio + noise * jam.solo.std() * gain(NOISE_DECIBELS)


def _write(bench: Bench, name: str, audio: Array) -> Path:
    path = bench.new_folder("leak") / f"{name}.wav"
    soundfile.write(path, signal.resample_poly(audio, FILE_RATE // RATE, 1), FILE_RATE, "FLOAT")
    return path


def _hear(bench: Bench, jams: list[Jam], solo: bool, leak: bool, over: bool) -> list[list[Notes]]:
    """After Stop and live. With `over`, the program is told of the backing."""
    heard: list[list[Notes]] = [[], []]
    for jam in jams:
        recording = _write(bench, "recording", _recorded(jam, solo * jam.solo + leak * jam.leak))
        options = ["--over", str(_write(bench, "backing", jam.backing))] if over else []
        for live in False, True:
            heard[live] += transcribe(bench, [recording], live, *options)
    return heard


def _f1(jams: list[Jam], heard: list[Notes]) -> float:
    return score(labels([jam.path for jam in jams]), heard).f1


def _rate(jams: list[Jam], heard: list[Notes]) -> float:
    """Notes a minute."""
    return sum(map(len, heard)) * 60 * RATE / sum(len(jam.solo) for jam in jams)


def _losses(what: str, jams: list[Jam], alone: list[list[Notes]], heard: list[list[Notes]],
            targets: tuple[float, float], floors: tuple[float, float]) -> Iterator[Row]:
    for live, name in enumerate((f"F1 lost {what}", "… live")):
        before, after = _f1(jams, alone[live]), _f1(jams, heard[live])
        yield at_most(name, before - after, targets[live], floors[live],
                      remark=f"{after:.3f} against {before:.3f}")


def _false_notes(what: str, bench: Bench, jams: list[Jam],
                 floors: tuple[float, float]) -> Iterator[Row]:
    heard = _hear(bench, jams, solo=False, leak=True, over=True)
    for live, name in enumerate((f"notes a minute when nobody plays, {what}", "… live")):
        yield at_most(name, _rate(jams, heard[live]), 3, floors[live], "{:.1f}")


@table
def cancelled(bench: Bench) -> Iterator[Row]:
    """Solos over a comping take that is as loud."""
    jams, hard = _jams(bench), _jams(bench, hard=True)
    alone = _hear(bench, jams, solo=True, leak=False, over=False)
    yield from _losses("in a room", jams, alone, _hear(bench, jams, True, True, True),
                       (0.05, 0.10), (0.05, 0.10))
    yield from _false_notes("in a room", bench, jams, (3, 3))
    yield from _losses("with a poor loudspeaker", jams, alone, _hear(bench, hard, True, True, True),
                       (0.05, 0.10), (0.05, 0.10))
    yield from _false_notes("with a poor loudspeaker", bench, hard, (35, 45))
    yield from _losses("with headphones", jams, alone, _hear(bench, jams, True, False, True),
                       (0, 0), (0.003, 0.01))


@benchmark
def peers(bench: Bench) -> Iterator[Row]:
    """After Stop, with the echo cancellers that Debian has."""
    jams = _jams(bench)

    def hear(cancel: leak_peers.Canceller, solo: bool, leak: bool) -> list[Notes]:
        paths = [_write(bench, str(number),
                        cancel(_recorded(jam, solo * jam.solo + leak * jam.leak),
                               np.resize(jam.backing, len(jam.solo))))
                 for number, jam in enumerate(jams)]
        return transcribe(bench, paths, live=False)

    for name, cancel in leak_peers.CANCELLERS.items():
        yield at_least(f"F1 with {name}", _f1(jams, hear(cancel, True, True)))
        yield at_least("… with headphones", _f1(jams, hear(cancel, True, False)))
        yield at_most("… notes a minute when nobody plays",
                      _rate(jams, hear(cancel, False, True)), form="{:.0f}")
