# SPDX-License-Identifier: GPL-3.0-or-later
"""Chords in playable shapes, and instruments to sound them on, at the analysis rate."""
import csv
import functools
import itertools
import subprocess
from pathlib import Path

import numpy as np
from numpy.random import Generator
from scipy.signal import lfilter

RATE = 16000
HELD_OUT_GUITAR = "hofner-club"
OPEN_PITCHES = (40, 45, 50, 55, 59, 64)
QUALITIES = {
    "maj": (0, 4, 7), "min": (0, 3, 7), "dim": (0, 3, 6), "aug": (0, 4, 8), "5": (0, 7),
    "sus2": (0, 2, 7), "sus4": (0, 5, 7), "maj6": (0, 4, 7, 9), "min6": (0, 3, 7, 9),
    "7": (0, 4, 7, 10), "maj7": (0, 4, 7, 11), "min7": (0, 3, 7, 10), "minmaj7": (0, 3, 7, 11),
    "hdim7": (0, 3, 6, 10), "dim7": (0, 3, 6, 9), "maj(9)": (0, 2, 4, 7),
}


@functools.cache
def shapes(root: int, quality: str) -> list[tuple[int, ...]]:
    """The pitches of every shape on adjacent strings with all the notes and the root lowest."""
    classes = {(root + interval) % 12 for interval in QUALITIES[quality]}
    found = set()
    for position, lowest in itertools.product(range(1, 11), range(3)):
        frets = [*[0] * (position < 3), *range(position, position + 4)]
        choices = [[pitch + fret for fret in frets if (pitch + fret) % 12 in classes]
                   for pitch in OPEN_PITCHES[lowest:]]
        for size in (2, 3) if quality == "5" else range(4, len(choices) + 1):
            for shape in itertools.product(*choices[:size]):
                held = np.subtract(shape, OPEN_PITCHES[lowest:][:size])
                stopped = held[held > 0]
                barred = len(stopped) == size and sum(stopped > min(stopped)) <= 3
                if (min(shape) % 12 == root and {pitch % 12 for pitch in shape} == classes
                        and len(set(shape)) == size and (len(stopped) <= 4 or barred)):
                    found.add(shape)
    return sorted(found)


@functools.cache
def read_audio(path: Path) -> np.ndarray:
    command = ["sox", "-V1", str(path), "-t", "f32", "-r", str(RATE), "-c", "1", "-"]
    return np.frombuffer(subprocess.check_output(command), np.float32)


class Guitar:
    """One of the corpus's sampled guitars."""

    def __init__(self, corpus: Path, name: str) -> None:
        with (corpus / "samples/index.csv").open() as index:
            rows = [row for row in csv.DictReader(index)
                    if row["guitar"] == name and row["kind"] == "note"]
        self.paths = [corpus / "samples" / row["path"] for row in rows]
        self.pitches = np.array([int(row["pitch"]) + float(row["cents"] or 0) / 100
                                 for row in rows])

    def play(self, pitch: float, times: np.ndarray, rng: Generator) -> np.ndarray:
        index = np.argmin(abs(self.pitches - pitch) + rng.uniform(0, 0.9, len(self.pitches)))
        sample = read_audio(self.paths[index])
        places = np.clip(times * RATE * 2 ** ((pitch - self.pitches[index]) / 12), 0, None)
        below = np.minimum(places.astype(int), len(sample) - 2)
        sound = sample[below] + (places - below) * (sample[below + 1] - sample[below])
        return sound * (times >= 0) * (places < len(sample) - 1)


class Keyboard:
    """A made-up instrument, anywhere between a piano, an organ and a synthesiser."""

    def __init__(self, rng: Generator) -> None:
        self.numbers = np.arange(1, 17)
        self.levels = (self.numbers ** -rng.uniform(0.5, 2.5)
                       * np.where(self.numbers % 2, 1, rng.choice([1, 1, 1, 0.3])))
        self.roughness = rng.uniform(0.1, 0.9)
        self.stiffness = 10 ** rng.uniform(-5.5, -3.3)
        self.decay = rng.choice([0, 1]) * rng.uniform(0.3, 2)

    def play(self, pitch: float, times: np.ndarray, rng: Generator) -> np.ndarray:
        hertz = (440 * 2 ** ((pitch - 69) / 12) * self.numbers
                 * np.sqrt(1 + self.stiffness * self.numbers**2))
        levels = self.levels * np.exp(rng.normal(0, self.roughness, len(hertz))) * (hertz < 5000)
        levels /= np.linalg.norm(levels)
        seconds = np.maximum(times, 0).astype(np.float32)
        phases = np.outer(2 * np.pi * hertz, seconds) + rng.uniform(0, 7, (len(hertz), 1))
        waves = levels.astype(np.float32) @ np.sin(phases.astype(np.float32))
        return 0.1 * waves * np.exp(-self.decay * seconds) * np.minimum(seconds / 0.005, 1)


def equalise(sound: np.ndarray, rng: Generator) -> np.ndarray:
    """A random room, microphone and loudspeaker."""
    hertz = np.fft.rfftfreq(len(sound), 1 / RATE) + 1
    gain = np.exp(np.interp(np.log2(hertz), np.linspace(5, 13, 17), rng.normal(0, 0.4, 17)))
    gain /= np.sqrt(1 + (rng.uniform(30, 170) / hertz) ** 4)
    gain /= np.sqrt(1 + (hertz / rng.uniform(1500, 7000)) ** 4)
    return np.fft.irfft(np.fft.rfft(sound) * gain, len(sound))


def mute(sound: np.ndarray, times: np.ndarray, rng: Generator) -> np.ndarray:
    """The palm on the strings: all dies quickly, and the overtones first."""
    seconds = np.maximum(times, 0)
    low = lfilter([0.01], [1, -1.8, 0.81], sound)
    return (low + (sound - low) * np.exp(-seconds * rng.uniform(15, 60))) * np.exp(
        -seconds * rng.uniform(3, 20))


def overdrive(sound: np.ndarray, gain: float, rng: Generator) -> np.ndarray:
    bias = rng.uniform(0, 0.4)
    return np.tanh(gain * sound / (abs(sound).max() + 1e-9) + bias) - np.tanh(bias)
