# SPDX-License-Identifier: GPL-3.0-or-later
"""Rock riffs over a low string under the palm, which is as dull as a bass and lasts as long."""
import numpy as np
from numpy.random import Generator

from lab.basics import Array
from lab.corpus import Note
from lab.render.effects import log_uniform, low_pass
from lab.render.player import Player
from lab.render.voices import Bank

PEDAL_PITCHES = [40, 40, 40, 40, 38, 38, 39, 41, 42, 43, 45, 45, 47]
ANSWERS = [1, 3, 5, 6, 7, 8, 10, 10, 12, 12, 13, 15, 16, 17, 19]  # semitones over the pedal


def riff(seconds: float, rng: Generator) -> list[Note]:
    """A bar or two of chugs and ringing answers, again and again."""
    step, pedal = log_uniform(rng, 0.09, 0.32), int(rng.choice(PEDAL_PITCHES))
    chug_share, rest_share = rng.uniform(0.45, 0.95), rng.choice([0, 0, 0.15, 0.5])
    chug, answer = ([0, 7, 12][:rng.choice(sizes)] for sizes in ([1, 1, 1, 2, 3], [1, 1, 2, 3]))
    pattern = [None if rng.random() < rest_share else 0 if rng.random() < chug_share
               else int(rng.choice(ANSWERS)) for _ in range(rng.choice([8, 12, 16]))]
    softer, start, notes = rng.uniform(0, 12), rng.uniform(0.02, 0.6), []
    for index in range(int((seconds - start) / step)):
        interval = pattern[index % len(pattern)]
        if interval is None:
            continue
        onset = start + index * step + rng.normal(0, 0.005)
        for order, above in enumerate(answer if interval else chug):
            notes.append(Note(onset + 0.005 * order, onset + step * rng.uniform(0.9, 1.1),
                              pedal + interval + above, 6 - order - (interval > 4),
                              attack="pick" if interval else "mute",
                              decibels=0 if interval else -softer))
    return notes


class Chugger(Player):
    def __init__(self, bank: Bank, voice: str, rng: Generator) -> None:
        super().__init__(bank, voice, rng)
        self.partials, self.decay = rng.uniform(2, 6), log_uniform(rng, 0.08, 0.6)
        self.poles, self.click = int(rng.integers(2, 5)), log_uniform(rng, 0.003, 0.025)

    def _muted(self, sound: Array, time: Array, note: Note, hertz: float) -> Array:
        dull = sound
        for _ in range(self.poles):
            dull = low_pass(dull, hertz * self.partials * self.rng.uniform(0.85, 1.15))
        muted = (dull + (sound - dull) * np.exp(-time / self.click)) * np.exp(-time / self.decay)
        return muted * sound.std() / (dull.std() + 1e-6)
