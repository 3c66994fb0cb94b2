# SPDX-License-Identifier: GPL-3.0-or-later
"""Plays notes with the bank's samples, with a touch that is drawn anew for each clip."""
import numpy as np
from numpy.random import Generator
from scipy import signal

from lab.corpus import CENTS_SECONDS, Note
from lab.render.effects import gain, log_uniform, low_pass, mix_in, read_between
from lab.basics import RATE, Array
from lab.render.voices import ATTACK_SECONDS, BANK_RATE, Bank


class Player:
    def __init__(self, bank: Bank, voice: str, rng: Generator, plain: bool = False,
                 body: bool = False) -> None:
        """A plain player changes the samples as little as the notes allow, for measuring."""
        self.bank, self.voice, self.rng, self.plain = bank, voice, rng, plain
        self.detune_cents = 0 if plain else np.clip(rng.normal(0, 11), -28, 28)
        self.string_cents = rng.normal(0, 3 if plain else rng.uniform(1, 7), 32)
        self.unevenness_db = 2 if plain else rng.uniform(1.5, 5)
        self.tilt_db = 0 if plain else rng.normal(-0.08, 0.14)  # for each semitone
        self.finger_hertz = log_uniform(rng, 500, 4000) if not plain and rng.random() < 0.45 else 0
        self.release_seconds = 0.012 if plain else log_uniform(rng, 0.006, 0.04)
        self.noise_share = 0 if plain else rng.choice([0, 0.15, 0.5])
        # Under a tight palm a note lasts for only a few periods, and still has its pitch.
        self.palm_seconds = 0 if plain or rng.random() < 0.4 else log_uniform(rng, 0.016, 0.05)
        self.body = self._body() if body else np.zeros(0)

    def _body(self) -> Array:
        """The air and the top of a hollow guitar, which ring when anything touches it."""
        rng, time = self.rng, np.arange(RATE // 2) / RATE
        return sum(np.sin(2 * np.pi * rng.uniform(low, 1.5 * low) * time) * rng.uniform(0.2, 1)
                   * np.exp(-time / log_uniform(rng, 0.4 * decay, 1.5 * decay))
                   for low, decay in ((80, 0.07), (160, 0.06), (300, 0.02)))

    def play(self, notes: list[Note], seconds: float) -> Array:
        """Shortens the notes that its samples cannot hold."""
        audio, rng = np.zeros(int(seconds * RATE), np.float32), self.rng
        swell = np.cumsum(rng.normal(0, 0 if self.plain else 2.2, int(seconds) * 2 + 2))
        swell = np.clip(swell - swell.mean(), -9, 9)
        levels: dict[int, float] = {}
        following = self._following(notes)
        for note, after in zip(notes, following):
            level = note.decibels + self.tilt_db * (note.pitch - 58) + swell[int(note.onset * 2)]
            level += rng.normal(0, self.unevenness_db)
            if not self.plain and rng.random() < 0.05:
                level -= rng.uniform(3, 10)
            if note.attack in ("slur", "slide"):
                level = max(levels.get(note.string, level) + rng.uniform(-7, 2), level - 13)
            levels[note.string] = level
            mix_in(audio, self._sound(note, after) * gain(level), note.onset - ATTACK_SECONDS)
            self._add_hands(audio, note, level)
        return audio

    def _add_hands(self, audio: Array, note: Note, level: float) -> None:
        """The sounds of playing a note that are not the note."""
        rng = self.rng
        if rng.random() < self.noise_share:
            noise = self.bank.unpitched(rng.choice(["release", "release", "noise"]), rng)
            mix_in(audio, noise[:RATE // 2] * gain(level - rng.uniform(14, 32)), note.offset)
        if rng.random() < 0.25 * self.noise_share:
            mix_in(audio, self._sympathy(note) * gain(level - rng.uniform(24, 36)), note.offset)
        if rng.random() < 0.5 * self.noise_share:  # the pick meets the string before it lets go
            touch = Note(0, 0.05, note.pitch + int(rng.integers(-5, 20)), attack="dead")
            mix_in(audio, self._sound(touch) * gain(level - rng.uniform(12, 28)),
                   note.onset - rng.uniform(0.02, 0.09))
        if len(self.body):
            force = rng.uniform(0, 20) + 8 * (note.attack != "pick")
            mix_in(audio, self.body * gain(level - force), note.onset)
            if rng.random() < 0.15:
                mix_in(audio, self.body * gain(level - rng.uniform(6, 24)), note.offset)

    @staticmethod
    def _following(notes: list[Note]) -> list[str]:
        """For each note, the attack that takes over its string at once, if one does."""
        following, last = [""] * len(notes), dict[int, int]()
        for index, note in enumerate(notes):
            if note.string in last and note.onset - notes[last[note.string]].offset < 0.012:
                following[last[note.string]] = note.attack
            last[note.string] = index
        return following

    def _sympathy(self, note: Note) -> Array:
        """An open string that a lifted finger stirs, too faint to be a note."""
        pitch = int(self.rng.choice([40, 45, 50, 55, 59, 64]))
        return self._sound(Note(0, self.rng.uniform(0.1, 0.8), pitch, note.string, attack="slur"))

    def _source(self, note: Note) -> tuple[str, str]:
        rng = self.rng
        if note.attack == "slur" and self.voice == "gretsch" and rng.random() < 0.7:
            return self.voice, "hammer"
        short = note.offset - note.onset < 0.13 and note.attack == "pick"
        if short and self.voice == "gretsch" and rng.random() < 0.2:
            return self.voice, "staccato"
        return self.voice, "note"

    def _transposed(self, note: Note, seconds: float) -> Array:
        key, rng = self._source(note), self.rng
        skip = 0.0
        if note.attack in ("slur", "slide") and key[1] == "note":
            skip = rng.uniform(0.03, 0.06 if self.voice == "takes" else 0.2)
        sample = self.bank.near(key, note.pitch, seconds + skip, rng)
        source = self.bank.audio(sample)[int(skip * BANK_RATE):]
        cents = note.cents + self.detune_cents + self.string_cents[note.string % 32]
        speeds = BANK_RATE / RATE * 2 ** ((note.pitch - sample.pitch + cents / 100) / 12)
        knots = (np.arange(len(cents)) * CENTS_SECONDS + ATTACK_SECONDS) * RATE
        places = np.cumsum(np.interp(np.arange(int(seconds * RATE)), knots, speeds))
        places = places[:np.searchsorted(places, len(source) - 2)]
        sound = read_between(source, places)
        if skip:
            sound /= sound[:RATE // 8].std() + 0.1
        return sound

    def _sound(self, note: Note, following: str = "") -> Array:
        rng, hertz = self.rng, 440 * 2 ** ((note.pitch - 69) / 12)
        release = self.release_seconds * rng.uniform(0.6, 1.6)
        held = note.offset - note.onset + ATTACK_SECONDS
        if following in ("slur", "slide"):
            release = rng.uniform(0.003, 0.008)
        elif following and rng.random() < 0.85:  # the pick stops the string before plucking it
            held -= min(rng.choice([0.004, 0.02, 0.04]) * rng.random(), 0.3 * held)
            release = rng.uniform(0.002, 0.008)
        elif not following:  # a note ends when it has died away, not when the finger begins to lift
            release = min(release, 0.2 * held)
            held -= 2.2 * release
        sound = self._transposed(note, held + 6 * release)
        time = np.arange(len(sound)) / RATE
        if held > time[-1] - 3 * release:
            held = time[-1] - 3 * release
            note.offset = min(note.offset, note.onset + max(0.04, held + 2 * release))
        sound *= np.exp(np.minimum(0, held - time) / release)
        if note.attack == "dead":
            return low_pass(sound * np.exp(-time / rng.uniform(0.003, 0.008)), 4000) * 4
        if note.attack == "mute":
            return self._muted(sound, time, note, hertz)
        if note.attack != "pick":
            rise = rng.uniform(0.003, 0.02 if note.attack == "slide" else 0.008)
            sound *= np.clip((time - ATTACK_SECONDS) / rise + 0.5, 0, 1)
        return sound if self.plain else self._touched(sound, time, hertz)

    def _muted(self, sound: Array, time: Array, note: Note, hertz: float) -> Array:
        rng, decay = self.rng, self.rng.uniform(0.04, 0.16)
        if self.palm_seconds:
            decay = max(self.palm_seconds * rng.uniform(0.7, 1.4) * (250 / hertz) ** 0.7, 0.011)
        note.offset = min(note.offset, note.onset + max(3 * decay, 0.07))
        dull = low_pass(sound, hertz * rng.uniform(2, 7))
        if self.palm_seconds:  # the fundamental outlasts the rest
            lowest = low_pass(low_pass(dull, hertz), hertz)
            dull += lowest * rng.uniform(0, 0.5) * np.exp(np.minimum(0.6 * time / decay, 30))
        level = 1.5 * max(1, 0.05 / decay) ** 0.5
        return (dull + (sound - dull) * np.exp(-time / 0.02)) * np.exp(-time / decay) * level

    def _touched(self, sound: Array, time: Array, hertz: float) -> Array:
        """Another place of plucking, softness of attack, brightness and decay."""
        rng, level = self.rng, sound[:RATE // 8].std()
        if rng.random() < 0.5:
            lag = max(1, int(RATE / hertz * rng.uniform(0.05, 0.5)))
            sound[lag:] += rng.uniform(-0.7, 0.7) * sound[:-lag]
        if self.finger_hertz:
            cutoff = min(7000, max(hertz, self.finger_hertz * np.exp(rng.normal(0, 0.35))))
            sound = low_pass(low_pass(sound, cutoff), 2 * cutoff)
            sound *= np.clip((time - ATTACK_SECONDS + 0.003) / rng.uniform(0.002, 0.016), 0, 1)
        elif rng.random() < 0.3:
            sound = signal.lfilter([1, -rng.uniform(0, 0.85)], [1], sound)
        if rng.random() < 0.3:
            sound *= np.exp(-np.minimum(time, 0.6) * rng.uniform(-1, 3.5))
        return sound * level / (sound[:RATE // 8].std() + 1e-6)
