# SPDX-License-Identifier: GPL-3.0-or-later
"""Playing that goes in and out of palm muting, and playing with dead strokes."""
from dataclasses import replace

import numpy as np
from numpy.random import Generator
from scipy import fft

from lab.basics import RATE, Array
from lab.corpus import Note
from lab.render import effects, phrases
from lab.render.player import Player
from lab.render.voices import ATTACK_SECONDS, Bank

STROKE_SECONDS = 0.04  # notes closer than this are one stroke
HIGHEST_MUTED = 72  # the palm is seldom used above it
DECAY_BANDS = 7


class PalmPlayer(Player):
    """Has the palm that `world/train/direct` shows: the partials over some frequency die within
    tens of milliseconds, and those under it may ring almost as if open."""

    def __init__(self, bank: Bank, voice: str, rng: Generator, plain: bool = False,
                 body: bool = False) -> None:
        super().__init__(bank, voice, rng, plain, body)
        self.knee_hz = effects.log_uniform(rng, 200, 1000)  # for the low E string
        self.steepness = rng.uniform(1.5, 4)
        self.slowest = effects.log_uniform(rng, 1, 16)  # in nepers a second
        self.fastest = effects.log_uniform(rng, 30, 150)

    def _muted(self, sound: Array, time: Array, note: Note, hertz: float) -> Array:
        rng, since = self.rng, np.maximum(time - ATTACK_SECONDS, 0)
        pressure, height = np.exp(rng.normal(0, 0.2)), hertz / 82
        knee_hz = max(self.knee_hz * height**0.55 / pressure, 1.5 * hertz)
        size = fft.next_fast_len(len(sound) + RATE // 16, real=True)
        over = (fft.rfftfreq(size, 1 / RATE) / knee_hz) ** self.steepness
        rates = pressure * (self.slowest * height**0.5 + self.fastest * over / (1 + over))
        heard_seconds = max(3.5 / rates[int(hertz * size / RATE)], 0.07)
        note.offset = min(note.offset, note.onset + heard_seconds)
        spectrum = fft.rfft(sound.astype(np.float32), size)
        steps = np.geomspace(rates[0], rates[-1], DECAY_BANDS)
        places = np.interp(np.log(rates), np.log(steps), np.arange(DECAY_BANDS))
        return rng.uniform(0.8, 1.6) * sum(
            fft.irfft(spectrum * np.maximum(0, 1 - abs(places - band)), size)[:len(sound)]
            * np.exp(-since * rate) for band, rate in enumerate(steps))


def passages(seconds: float, rng: Generator) -> list[Note]:
    """A riff, a run or a lick, in passages of a few strokes that are all muted or all open."""
    phrase = (phrases.riff, phrases.riff, phrases.run, phrases.lick)[rng.integers(4)](seconds, rng)
    notes = phrases.one_note_a_string(phrase)
    excess = max(0, max(note.pitch for note in notes) - HIGHEST_MUTED)
    muted, left, last = rng.random() < 0.5, 0, -1.0
    for note in notes:
        if note.onset - last > STROKE_SECONDS:
            if left == 0:
                muted, left = not muted, int(rng.integers(4, 17))
            left -= 1
        last = note.onset
        note.pitch -= excess
        note.pitch += 12 * max(0, (51 - note.pitch) // 12)  # back onto the guitar
        if muted and note.attack != "dead":
            note.attack, note.cents = "mute", note.cents[:1] * 0
        elif note.attack == "mute":
            note.attack = "pick"
    return notes


def chugs(seconds: float, rng: Generator) -> list[Note]:
    """A low string under the palm, with open power chords between its strokes."""
    step, low, time, notes = effects.log_uniform(rng, 0.1, 0.3), int(rng.integers(36, 48)), 0.2, []
    pedal = [low, low + 7][:rng.choice([1, 1, 2])]
    while time < seconds:
        root, length = low + int(rng.integers(13)), step * rng.integers(1, 4)
        strokes = [([root, root + 7, root + 12][:rng.integers(1, 4)], length, "pick")]
        for pitches, held, attack in strokes + [(pedal, step, "mute")] * rng.integers(2, 7):
            end = time + held * min(rng.uniform(0.8, 1.2), 1)
            notes += [Note(time + 0.005 * order, end, pitch, 6 - order, attack=attack)
                      for order, pitch in enumerate(pitches)]
            time += held
    return phrases.one_note_a_string(notes)


def detached(seconds: float, rng: Generator) -> list[Note]:
    """A slow line whose notes are stopped short or left to ring, muted or open in turns."""
    step, pitch = effects.log_uniform(rng, 0.18, 0.7), int(rng.integers(40, HIGHEST_MUTED))
    share, muted, notes = rng.uniform(0.25, 1.2), rng.random() < 0.5, []
    for onset in np.arange(0.2, seconds, step):
        muted ^= rng.random() < 0.15
        pitch = int(np.clip(pitch + rng.integers(-3, 4), 40, HIGHEST_MUTED + 4))
        held = max(step * min(share, 1), 0.16 if muted else 0.08)
        notes.append(Note(onset, onset + held, pitch, attack="mute" if muted else "pick"))
    return notes


def strokes(onsets: list[float]) -> list[float]:
    """The first onset of each stroke."""
    onsets = sorted(onsets)
    return [onset for before, onset in zip([-1.0, *onsets], onsets)
            if onset - before > STROKE_SECONDS]


def scratching(seconds: float, rng: Generator) -> list[Note]:
    """Even strumming of short chords, with one to three dead strokes between them."""
    step, time, notes = rng.uniform(0.13, 0.3), 0.2, []
    while time < seconds:
        chord = [note for note in phrases.chords(0.01, rng, rng.choice(["strum", "riff"]))
                 if note.onset < 0.09]
        length = step * rng.integers(1, 3)
        for dead in range(1 + rng.integers(1, 4) * (time + 5 * step < seconds)):
            notes += [replace(note, onset=time + 0.004 * order, offset=time + 0.9 * length,
                              attack="dead" if dead else "pick", decibels=0)
                      for order, note in enumerate(chord)]
            time, length = time + length, step
    return notes


def stabs(seconds: float, rng: Generator) -> list[Note]:
    """The same chords, with rests in place of the dead strokes."""
    return [note for note in scratching(seconds, rng) if note.attack != "dead"]
