# SPDX-License-Identifier: GPL-3.0-or-later
"""A drummer and a bass player."""
from typing import Optional

import numpy as np
from numpy.random import Generator

from lab.basics import RATE, Array
from lab.corpus import Note
from lab.render import effects, soundfonts
from lab.render.effects import gain, log_uniform, mix_in
from lab.render.player import Player
from lab.render.voices import Bank

# The chance of a hit on each sixteenth of half a bar.
GROOVE = {"kick": [1, .05, .25, .15, .2, .05, .4, .15], "snare": [0, .04, .04, .1, 1, .04, .1, .15]}
DRUM_DECIBELS = {"kick": 0, "snare": 0, "hat": -11, "tom": -2, "cymbal": -8}
BASS_STEPS = [0, 0, 0, 0, 0, 7, 12, 5, 3, 4, 10, -2, -5, 2]


def _hits(seconds: float, sixteenth: float, in_time: bool,
          rng: Generator) -> list[tuple[float, str]]:
    """Hits that are in time are straight, and have a bar line at 0 s."""
    pattern = {drum: rng.random(16) < np.tile(chances, 2) for drum, chances in GROOVE.items()}
    timekeeper = rng.choice(["hat", "hat", "hat", "cymbal", "tom"])
    pattern[timekeeper] = np.arange(16) % rng.choice([1, 2, 2, 2, 4]) == 0
    swing, hits, fill = rng.choice([0, 0, 0.66]), [], 16
    first, origin, swing = (16, 16, 0) if in_time else (int(rng.integers(16)), 15, swing)
    for step in range(first, int(seconds / sixteenth) + 16):
        time = (step - origin + swing * (step % 4 == 2)) * sixteenth + rng.normal(0, 0.005)
        if step % 16 == 0:
            hits += [(time, "cymbal")] * (fill < 16)
            fill = rng.choice([16, 16, 16, 12, 8])
        if step % 16 >= fill:
            hits += [(time, rng.choice(["tom", "tom", "snare"]))] * (rng.random() < 0.8)
        else:
            hits += [(time, drum) for drum, steps in pattern.items() if steps[step % 16]]
    return hits


def drums(bank: Bank, length: int, rng: Generator, tempo: Optional[float] = None) -> Array:
    """Each drum comes from any kit and is tuned at random: a ringing one has a pitch of sorts.
    With a tempo, the drummer plays straight from a bar line at 0 s."""
    audio, sounds, time = np.zeros(length, np.float32), {}, np.arange(2 * RATE) / RATE
    for drum, decibels in DRUM_DECIBELS.items():
        level = gain(decibels + rng.normal(0, 4))
        sounds[drum] = [bank.unpitched(drum, rng) * level for _ in range(1 + 2 * (drum == "tom"))]
        for sound in sounds[drum] if drum in ("snare", "tom") and rng.random() < 0.4 else []:
            hertz = log_uniform(rng, 160, 480) if drum == "snare" else log_uniform(rng, 70, 220)
            turns = hertz * (time - rng.uniform(0, 0.012) * np.exp(-time / 0.08))[:len(sound)]
            for mode in 1, rng.uniform(1.4, 2.4):
                decay = np.exp(-time[:len(sound)] * mode / log_uniform(rng, 0.05, 0.3))
                sound += np.sin(2 * np.pi * mode * turns) * decay * level * rng.uniform(0, 1)
    sixteenth = 15 / (tempo or rng.uniform(65, 185))
    for onset, drum in _hits(length / RATE, sixteenth, tempo is not None, rng):
        mix_in(audio, sounds[drum][rng.integers(len(sounds[drum]))] * gain(rng.normal(0, 2)), onset)
    audio = effects.equalise(audio, rng, 3)
    return effects.compress(audio, rng) if rng.random() < 0.3 else audio


def bass_line(seconds: float, under: list[Note], rng: Generator) -> list[Note]:
    """Roots and passing notes in a pulse, or the lowest of the guitar's notes an octave down."""
    held, notes = rng.uniform(0.6, 1.02), list[Note]()
    if under:
        for note in under:
            if not notes or note.onset - notes[-1].onset > 0.17:
                lowest = min(other.pitch for other in under if abs(other.onset - note.onset) < 0.3)
                onset = max(0, note.onset + rng.normal(0, 0.015))
                notes.append(Note(onset, onset + 1.5, 28 + (lowest - 28) % 12))
        for note, after in zip(notes, notes[1:]):
            note.offset = min(note.offset, note.onset + held * (after.onset - note.onset))
        return notes
    eighth, time, restless = 30 / rng.uniform(70, 200), rng.uniform(0, 0.3), rng.random()
    lengths = [[1], [2], [1, 1, 2, 3], [0.5, 0.5, 1, 1.5], [2, 4, 1, 3]][rng.integers(5)]
    while time < seconds:
        root, end = int(rng.choice([rng.integers(28, 41), rng.integers(24, 48)])), time + 8 * eighth
        while time < min(end, seconds):
            length = eighth * rng.choice(lengths)
            pitch = root + int(rng.choice(BASS_STEPS)) * (rng.random() < restless)
            if rng.random() < 0.92 and pitch >= 23:
                notes.append(Note(time, time + max(0.06, length * held), pitch))
            time += length + rng.normal(0, 0.006)
    return notes


def bass_voice(rng: Generator) -> str:
    return "bass" if rng.random() < 0.3 else str(rng.choice(list(soundfonts.BASSES)))


def bass(bank: Bank, length: int, under: list[Note], rng: Generator) -> Array:
    audio = Player(bank, bass_voice(rng), rng).play(bass_line(length / RATE, under, rng),
                                                    length / RATE)
    for effect, share in (effects.compress, 0.5), (effects.overdrive, 0.1):
        audio = effect(audio, rng) if rng.random() < share and audio.any() else audio
    return effects.equalise(audio, rng, 3, 1)
