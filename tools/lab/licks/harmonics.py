# SPDX-License-Identifier: GPL-3.0-or-later
"""Natural harmonics, made from the samples of open strings, and licks that have them."""
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator
from scipy import fft

from lab.basics import RATE, Array
from lab.corpus import Note
from lab.render import effects, phrases
from lab.render.player import Player
from lab.render.voices import ATTACK_SECONDS

INTERVALS = {2: 12, 3: 19, 4: 24, 5: 28}  # by partial: at frets 12, 7, 5 and 4
SHARES = 0.45, 0.3, 0.2, 0.05
HIGHEST = 88  # that the note network hears
HIGHEST_FRETTED = 86
LONGEST_SECONDS = 2.5  # that the samples can hold


@dataclass
class Harmonic(Note):
    partial: int = 2


def _partial_numbers(spectrum: Array, hertz: float) -> Array:
    """For each bin, its place in the stiff string's series that fits the spectrum best."""
    bin_hz = RATE / 2 / (len(spectrum) - 1)
    numbers = np.arange(1, 1 + min(30, int(4000 / hertz)))
    firsts = hertz * 2 ** (np.linspace(-0.5, 0.5, 41) / 12)
    stiffnesses = np.geomspace(5e-6, 5e-4, 30)
    series = firsts[:, None, None] * numbers * np.sqrt(1 + stiffnesses[:, None] * numbers**2)
    fits = np.sqrt(abs(spectrum))[np.rint(series / bin_hz).astype(int)].sum(2)
    first, stiffness = np.unravel_index(fits.argmax(), fits.shape)
    numbers = np.arange(120)
    return np.interp(np.arange(len(spectrum)) * bin_hz,
                     firsts[first] * numbers * np.sqrt(1 + stiffnesses[stiffness] * numbers**2),
                     numbers)


class HarmonicPlayer(Player):
    """A finger on a node keeps the partials that have one there, and damps the others until it
    lifts. What is left of those rings on faintly."""

    def _transposed(self, note: Note, seconds: float) -> Array:
        if not isinstance(note, Harmonic):
            return super()._transposed(note, seconds)
        rng, pitch = self.rng, note.pitch - INTERVALS[note.partial]
        whole = super()._transposed(Note(0, seconds, pitch, note.string), max(seconds, 0.5))
        size = fft.next_fast_len(len(whole) + RATE // 8, real=True)
        spectrum = fft.rfft(whole.astype(np.float32), size)
        numbers = _partial_numbers(spectrum, 440 * 2 ** ((pitch - 69) / 12))
        # A fingertip is no point, and damps the high partials too.
        spectrum /= np.hypot(1, numbers / note.partial / effects.log_uniform(rng, 1.5, 12))
        # The pick moves only the part of the string between the finger and the bridge.
        spectrum *= np.minimum(numbers / note.partial, 1) ** rng.uniform(0, 1.5)
        nearest = note.partial * np.maximum(np.rint(numbers / note.partial), 1)
        own = np.clip(2.5 - 4 * abs(numbers - nearest), 0, 1)
        kept, others = (fft.irfft(spectrum * share, size)[:len(whole)] for share in (own, 1 - own))
        level = kept[:RATE // 8].std()
        others *= min(1, level / others[:RATE // 8].std())
        since = np.maximum(np.arange(len(whole)) / RATE - ATTACK_SECONDS, 0)
        others *= (np.exp(-since / effects.log_uniform(rng, 0.005, 0.04)) * rng.uniform(0.3, 1.5)
                   + effects.gain(rng.uniform(-48, -18)))
        click = effects.low_pass(rng.normal(size=len(whole)), effects.log_uniform(rng, 400, 4000))
        click *= (since > 0) * np.exp(-since / rng.uniform(0.004, 0.02)) / click.std()
        sound = (kept + others) / level + click * effects.gain(rng.uniform(-35, -6))
        return sound[:int(seconds * RATE)] * effects.gain(rng.uniform(-6, 0))


def _chimes(start: float, rng: Generator) -> list[Note]:
    """A melody or an arpeggio of harmonics, a chord of them, or one alone."""
    style = rng.choice(["line", "chord", "one"], p=[0.6, 0.2, 0.2])
    count = {"line": rng.integers(3, 9), "chord": rng.integers(2, 5), "one": 1}[style]
    step = rng.uniform(0.008, 0.05) if style == "chord" else effects.log_uniform(rng, 0.16, 0.7)
    ring = rng.uniform(0.6, LONGEST_SECONDS)
    if style == "line" and rng.random() < 0.25:
        ring = step
    string, partial = int(rng.integers(1, 7)), int(rng.choice(list(INTERVALS), p=SHARES))
    if style == "chord":
        string = max(string, count)
    notes: list[Note] = []
    for index in range(count):
        pitch = phrases.OPEN_STRINGS[-string] + INTERVALS[partial]
        if pitch <= HIGHEST:
            onset = start + index * step
            notes.append(Harmonic(onset, onset + ring, pitch, 30 + string, partial=partial))
        string += -1 if style == "chord" else int(rng.choice([-2, -1, -1, -1, 1, 1, 2]))
        string = 1 + (string - 1) % 6
        if style == "line" and rng.random() < 0.3:
            partial = int(rng.choice(list(INTERVALS), p=SHARES))
    return notes


def string_of(note: Harmonic) -> int:
    """Their `string` is only a voice, apart from those of the fretted notes."""
    return 6 - phrases.OPEN_STRINGS.index(note.pitch - INTERVALS[note.partial])


def licks(seconds: float, rng: Generator) -> list[Note]:
    """Harmonics between fretted phrases, of which some have the same pitches and ring as long."""
    notes, time = list[Note](), 0.2
    while time < seconds or not notes:
        draw = rng.random()
        if draw < 0.75:
            phrase = _chimes(time, rng)
            if draw < 0.25:
                phrase = [Note(note.onset, note.offset, note.pitch, note.string)
                          for note in phrase if note.pitch <= HIGHEST_FRETTED]
        else:
            phrase = [replace(note, onset=time + note.onset, offset=time + note.offset)
                      for note in (phrases.lick, phrases.chords)[rng.integers(2)](1, rng)]
        if phrase:
            time = max(note.onset for note in phrase) + rng.uniform(0.3, 1)
            notes += [replace(note, offset=min(note.offset, time + 0.1)) for note in phrase]
    return phrases.one_note_a_string(notes)
