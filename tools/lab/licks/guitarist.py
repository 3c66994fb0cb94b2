# SPDX-License-Identifier: GPL-3.0-or-later
"""Plays licks with the corpus's single notes, as a string behaves under two hands.

A pick rests on the string and silences it before it plucks. Under a slur or a slide the wave that
is there goes on at another length, weaker and duller, and the finger adds a wave of its own.
"""
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from lab import corpus
from lab.basics import RATE, Array
from lab.render import effects
from lab.licks.lines import Note
from lab.render.voices import ATTACK_SECONDS, BANK_RATE, Bank

OVERSAMPLING = BANK_RATE // RATE


@dataclass
class Wave:
    """A sample as it is being played."""
    pitch: float
    audio: Array
    place: float
    level: float
    cutoff: float = 0  # hertz; 0 for none

    def read(self, pitches: Array, kept: int) -> Array:
        """Moves on by the first `kept` samples only: the rest fades out under the next note."""
        places = self.place + np.cumsum(OVERSAMPLING * np.exp2((pitches - self.pitch) / 12))
        self.place = places[min(kept, len(places) - 1)]
        whole = np.minimum(places.astype(np.intp), len(self.audio) - 2)
        sound = self.audio[whole] + (self.audio[whole + 1] - self.audio[whole]) * (places % 1)
        sound *= self.level * np.clip((len(self.audio) - places) / 2000, 0, 1)
        return effects.low_pass(sound, self.cutoff) if self.cutoff else sound


class Guitarist:
    def __init__(self, bank: Bank, guitar: str, rng: Generator) -> None:
        self.bank, self.guitar, self.rng = bank, guitar, rng
        self.detune = rng.normal(0, 0.06)
        self.finger_hertz = effects.log_uniform(rng, 700, 4000) if rng.random() < 0.25 else 0
        self.longest_contact = rng.choice([0, 0.02, 0.05, 0.08], p=[0.2, 0.2, 0.3, 0.3])
        self.noise_db = rng.uniform(-45, -14)
        self.unevenness_db = rng.uniform(1, 4)
        self.waves: list[Wave] = []

    def play(self, notes: list[Note]) -> Array:
        audio = np.zeros(int((notes[-1].offset + 0.5) * RATE))
        strokes = [stroke for note in notes for stroke in self._strokes(note)]
        for note, after in zip(strokes, [*strokes[1:], None]):
            self._play_note(audio, note, after)
        return audio

    @staticmethod
    def _strokes(note: Note) -> list[Note]:
        return [replace(note, onset=onset, offset=offset) for onset, offset
                in zip(note.strokes, [*note.strokes[1:], note.offset])] or [note]

    def _sample(self, guitar: str, kind: str, pitch: int) -> tuple[float, Array]:
        costs = abs(self.bank.pitches[guitar, kind] - pitch)
        index = int(np.argmin(costs + self.rng.uniform(0, 2.5, len(costs))))
        sample = self.bank.samples[guitar, kind][index]
        return sample.pitch, self.bank.audio(sample)

    def _pluck(self, note: Note) -> None:
        pitch, audio = self._sample(self.guitar, "note", note.pitch)
        cutoff = max(self.finger_hertz, 11 * 2 ** (note.pitch / 12)) if self.finger_hertz else 0
        self.waves = [Wave(pitch, audio, 0, effects.gain(self.rng.normal(0, self.unevenness_db)),
                           cutoff)]

    def _finger(self, note: Note) -> None:
        rng, slide = self.rng, "slide" in note.techniques
        style = rng.choice(["carried", "mixed", "fresh"], p=[0.6, 0.25, 0.15] if slide
                           else [0.3, 0.35, 0.35])
        old = self.waves[0]
        heard = old.level * (old.audio[int(old.place):][:1500].std()
                             if old.place < len(old.audio) - 2 else 0)
        old.level *= effects.gain(-rng.exponential(2.5) - (5 if style == "mixed" else 0))
        if rng.random() < 0.3:
            old.cutoff = min(old.cutoff or RATE, effects.log_uniform(rng, 900, 5000))
        self.waves = [old]
        if style == "carried" and heard > 0.12:
            return
        real = not slide and self.guitar != corpus.HELD_OUT_GUITAR and rng.random() < (
            0.8 if self.guitar == "gretsch" else 0.15)
        guitar, kind = ("gretsch", "hammer") if real else (self.guitar, "note")
        pitch, audio = self._sample(guitar, kind, note.pitch)
        place = 0 if real else int(effects.log_uniform(rng, 0.03, 0.25) * OVERSAMPLING * RATE)
        change_db = rng.normal(-1.5, 2) if slide else rng.normal(-0.5, 3)
        level = max(heard, 0.15) * effects.gain(change_db)
        level = min(level, 1.1) / (audio[place:place + 3000].std() + 0.03)
        fresh = Wave(pitch, audio, place, level, old.cutoff if rng.random() < 0.5 else 0)
        self.waves = [fresh, old] if style == "mixed" else [fresh]

    def _ending(self, note: Note, after: Note | None) -> tuple[float, float]:
        """When the note is stopped, and how fast it then dies."""
        rng = self.rng
        if after is None or after.onset > note.offset:
            return note.offset, rng.uniform(0.005, 0.02)
        if after.legato:
            return note.offset - ATTACK_SECONDS / 4, rng.uniform(0.0015, 0.005)
        if abs(after.pitch - note.pitch) > 2 and rng.random() < 0.5:  # on another string
            return note.offset + rng.uniform(-0.03, 0.09), rng.uniform(0.005, 0.02)
        contact = min(self.longest_contact * rng.uniform(0.3, 1), 0.4 * (note.offset - note.onset))
        return note.offset - contact, effects.log_uniform(rng, 0.002, 0.014)

    def _scratch(self, audio: Array, seconds: float, length: float, level: float) -> None:
        noise = self.rng.standard_normal(int(length * RATE) + 8)
        noise = effects.low_pass(noise, effects.log_uniform(self.rng, 500, 5000))
        noise *= np.linspace(1.7, 0, len(noise)) / noise.std()
        effects.mix_in(audio, noise * level * effects.gain(self.noise_db + self.rng.normal(0, 4)),
                       seconds)

    def _play_note(self, audio: Array, note: Note, after: Note | None) -> None:
        rng = self.rng
        (self._finger if note.legato else self._pluck)(note)
        stop, release = self._ending(note, after)
        length = int((stop + 5 * release - note.onset + ATTACK_SECONDS) * RATE)
        times = note.onset - ATTACK_SECONDS + np.arange(length) / RATE
        pitches = note.pitch + self.detune + rng.normal(0, 0.03) + np.interp(
            times - note.onset, note.times, note.cents) / 100
        kept = int((note.offset - note.onset) * RATE)
        sound = sum((wave.read(pitches, kept) for wave in self.waves), np.zeros(len(times)))
        sound *= np.exp(np.minimum(stop - times, 0) / release)
        if note.legato or self.finger_hertz:
            late = rng.choice([0, rng.uniform(0, 0.008)]) if note.legato else 0.002
            sound *= np.clip((times - note.onset - late) / effects.log_uniform(rng, 0.002, 0.014)
                             + 0.5, 0, 1)
        level = sound[-kept // 2:].std()
        for crossing in note.frets_crossed:
            sound *= 1 - rng.uniform(0, 0.7) * np.exp(-((times - crossing) / 0.005) ** 2)
            self._scratch(audio, crossing - 0.004, rng.uniform(0.005, 0.03), level)
        effects.mix_in(audio, sound, times[0])
        if after:
            early = 0.004 if after.legato else max(note.offset - stop, 0)
            self._scratch(audio, note.offset - early, early + rng.uniform(0.003, 0.02), level)
