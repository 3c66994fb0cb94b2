# SPDX-License-Identifier: GPL-3.0-or-later
"""Every chord that the program names, in playable shapes, and a keyboard to sound chords on."""
import functools
import itertools

import numpy as np
from numpy.random import Generator

from lab.basics import Array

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


class Keyboard:
    """A made-up instrument, anywhere between a piano, an organ and a synthesiser."""

    def __init__(self, rng: Generator) -> None:
        self.numbers = np.arange(1, 17)
        self.levels = (self.numbers ** -rng.uniform(0.5, 2.5)
                       * np.where(self.numbers % 2, 1, rng.choice([1, 1, 1, 0.3])))
        self.roughness = rng.uniform(0.1, 0.9)
        self.stiffness = 10 ** rng.uniform(-5.5, -3.3)
        self.decay = rng.choice([0, 1]) * rng.uniform(0.3, 2)

    def play(self, pitch: float, times: Array, rng: Generator) -> Array:
        hertz = (440 * 2 ** ((pitch - 69) / 12) * self.numbers
                 * np.sqrt(1 + self.stiffness * self.numbers**2))
        levels = self.levels * np.exp(rng.normal(0, self.roughness, len(hertz))) * (hertz < 5000)
        levels /= np.linalg.norm(levels)
        seconds = np.maximum(times, 0).astype(np.float32)
        phases = np.outer(2 * np.pi * hertz, seconds) + rng.uniform(0, 7, (len(hertz), 1))
        waves = levels.astype(np.float32) @ np.sin(phases.astype(np.float32))
        return 0.1 * waves * np.exp(-self.decay * seconds) * np.minimum(seconds / 0.005, 1)
