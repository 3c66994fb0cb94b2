# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures the tuner: on made tones beside aubiopitch, on strums, and on recorded open strings."""
import io
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile

from lab.basics import RATE, Array
from lab.corpus import read_audio
from lab.measure.table import Bench, Row, at_least, at_most, table
from lab.programs import run

PITCHES = range(23, 89)  # B0 to E6
TONE_SECONDS = 1.6
GAP_SECONDS = 0.4
SETTLED_SECONDS = 1.0
STRUM_SECONDS = 2.4
STRUMS = 40
TUNINGS = {"standard": (40, 45, 50, 55, 59, 64), "drop-d": (38, 45, 50, 55, 59, 64),
           "dadgad": (38, 45, 50, 55, 57, 62)}
STRUM_FLOORS = {"dadgad": 0.98}  # its strings are octaves apart, and hide each other
PLUCK_LEVEL = 0.1  # of the recording's peak: where the pluck is taken to be


@dataclass(frozen=True)
class Tone:
    name: str
    limit_cents: float
    rate: int = 44100
    fundamental: float = 1.0
    stiffness: float = 0.0
    noise: float = 0.0


TONES = (
    Tone("steady, 44.1 kHz", 0.1),
    Tone("steady, 48 kHz", 0.1, rate=48000),
    Tone("steady, 96 kHz", 0.1, rate=96000),
    Tone("weak fundamental", 0.1, rate=48000, fundamental=0.03),
    Tone("no fundamental", 0.1, fundamental=0),
    Tone("noise 20 dB down", 0.5, noise=0.1),
    Tone("stiff, B = 0.0003", 0.5, stiffness=3e-4),
    Tone("stiff, noisy, no fundamental", 0.5, fundamental=0, stiffness=3e-4, noise=0.1),
)


def hertz_of(pitch: float) -> float:
    return float(440 * 2 ** ((pitch - 69) / 12))


def partial_hertz(pitch: float, number: int, stiffness: float) -> float:
    return float(number * hertz_of(pitch) * np.sqrt((1 + stiffness * number**2) / (1 + stiffness)))


def tune(bench: Bench, path: Path, *options: str) -> Array:
    """Rows of time, pitch, hertz and cents."""
    rows = run(bench.program, "tune", path, *options).splitlines()[1:]
    return np.array([row.split(",") for row in rows], dtype=float).reshape(-1, 4)


def make_tone(tone: Tone, pitch: float, random: np.random.Generator) -> Array:
    time = np.arange(round(TONE_SECONDS * tone.rate)) / tone.rate
    sound = np.zeros_like(time)
    for number in range(1, 11):
        phase = 2 * np.pi * (partial_hertz(pitch, number, tone.stiffness) * time + random.random())
        sound += (tone.fundamental if number == 1 else 1 / number) * np.sin(phase)
    sound += tone.noise * sound.std() * random.standard_normal(len(time))
    return np.concatenate([0.2 * sound, np.zeros(round(GAP_SECONDS * tone.rate))])


def worst_errors(times: Array, hertz: Array, pitches: list[float]) -> Array:
    """Of each note's readings after its first second, in cents; infinite when there are none."""
    errors = []
    for index, pitch in enumerate(pitches):
        age = times - index * (TONE_SECONDS + GAP_SECONDS)
        heard = hertz[(age >= SETTLED_SECONDS) & (age < TONE_SECONDS) & (hertz > 0)]
        errors.append(np.abs(1200 * np.log2(heard / hertz_of(pitch))).max() if len(heard)
                      else np.inf)
    return np.array(errors)


def aubio_errors(path: Path, rate: int, pitches: list[float]) -> Array:
    window = 8192 if rate > 48000 else 4096  # two periods of B0
    rows = np.loadtxt(io.StringIO(run("aubiopitch", "-i", path, "-p", "yinfast", "-B", window,
                                      "-H", window // 2)))
    return worst_errors(rows[:, 0] + window / 2 / rate, rows[:, 1], pitches)


@table
def tones(bench: Bench) -> Iterator[Row]:
    """The worst error in cents on tones from B0 to E6."""
    path = bench.work / "tones.wav"
    for tone in TONES:
        random = np.random.default_rng(1)
        pitches = [pitch + random.uniform(-0.45, 0.45) for pitch in PITCHES]
        soundfile.write(path, np.concatenate([make_tone(tone, p, random) for p in pitches]),
                        tone.rate, "FLOAT")
        rows = tune(bench, path)
        peer = "" if bench.check else (
            f"aubiopitch {aubio_errors(path, tone.rate, pitches).max():.2f}")
        yield at_most(tone.name, worst_errors(rows[:, 0], rows[:, 2], pitches).max(),
                      tone.limit_cents, tone.limit_cents, remark=peer)


def make_strum(pitches: Array, rate: int, random: np.random.Generator) -> Array:
    """Strings of unlike stiffness, level, pick position and decay, with hiss."""
    time = np.arange(round(STRUM_SECONDS * rate)) / rate
    sound = 1e-3 * random.standard_normal(len(time))
    spread = random.uniform(0.005, 0.03)
    for index, pitch in enumerate(pitches):
        age = np.maximum(time - 0.05 - index * spread, 0)
        stiffness = random.uniform(*((4e-5, 1.5e-4) if index < 4 else (1e-5, 5e-5)))
        level, position, decay = random.uniform((0.5, 0.08, 0.5), (1, 0.2, 1.5))
        for number in range(1, 25):
            hertz = partial_hertz(pitch, number, stiffness)
            if hertz < 0.45 * rate:
                sound += (level * np.sin(np.pi * number * position) / number
                          * np.exp(-age * decay * (1 + hertz / 800))
                          * np.sin(2 * np.pi * hertz * age))
    return np.concatenate([0.1 * sound, np.zeros(round(GAP_SECONDS * rate))])


@table
def strums(bench: Bench) -> Iterator[Row]:
    """Strings read within 2 cents, in strums that are up to 40 cents out."""
    path = bench.work / "strums.wav"
    for name, tuning in TUNINGS.items():
        random = np.random.default_rng(2)
        cents = random.uniform(-1, 1, (STRUMS, 6)) * np.linspace(1, 40, STRUMS)[:, None]
        sounds = [make_strum(tuning + offsets / 100, RATE, random) for offsets in cents]
        soundfile.write(path, np.concatenate(sounds), RATE, "FLOAT")
        errors = np.full(cents.shape, np.inf)
        for time, pitch, _, heard in tune(bench, path, "--strum", "--tuning", name):
            index, age = divmod(time, STRUM_SECONDS + GAP_SECONDS)
            if STRUM_SECONDS - 0.1 < age < STRUM_SECONDS and pitch in tuning:
                place = int(index), tuning.index(pitch)
                errors[place] = abs(heard - cents[place])
        yield at_least(name, np.mean(errors <= 2), 1, STRUM_FLOORS.get(name, 1), "{:.1%}",
                       f"worst {errors.max():.1f} cents")


@table
def open_strings(bench: Bench) -> Iterator[Row]:
    """Recorded open strings."""
    delays: dict[bool, list[float]] = {False: [], True: []}  # by whether it is below E2
    wrong, steps = 0, []
    for path in sorted(bench.corpus.glob("open-strings/*.flac")):
        pitch = int(path.stem.rsplit("-")[-1])
        levels = abs(read_audio(path, RATE))
        pluck = np.argmax(levels > PLUCK_LEVEL * levels.max()) / RATE
        rows = tune(bench, path)
        right = rows[(rows[:, 1] == pitch) & (rows[:, 0] > pluck)]
        delays[pitch < 40].append(1000 * (right[0, 0] - pluck) if len(right) else np.inf)
        wrong += int(np.sum(rows[:, 1] != pitch))
        steps.append(np.median(abs(np.diff(right[:, 3]))))
    yield at_most("longest wait for the right note, E2 to E4", max(delays[False]), 150, 150,
                  "{:.0f} ms")
    yield at_most("the same, below E2", max(delays[True]), 250, 250, "{:.0f} ms")
    yield at_most("readings of another note or octave", wrong, 0, 0, "{:.0f}")
    yield at_most("median change between readings, on the least steady string", max(steps),
                  form="{:.2f} cent")
