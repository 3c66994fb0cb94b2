# SPDX-License-Identifier: GPL-3.0-or-later
"""Puts a dry instrument on a stage: its pedals and amplifier, the company, the room, the file."""
import numpy as np
from numpy.random import Generator

from lab.basics import Array
from lab.corpus import Note
from lab.render import band, effects, noises, singer
from lab.render.effects import gain, loudness
from lab.render.voices import Bank
from lab.render.world import World

# How often each kind of company is there beside an instrument, and when nobody plays.
COMPANY = {"nobody": (0.40, 0.10), "singing": (0.21, 0.38), "speech": (0.11, 0.17),
           "drums": (0.06, 0.08), "band": (0.15, 0.12), "noise": (0.04, 0.09),
           "handling": (0.03, 0.06)}


def _level(audio: Array) -> Array:
    return audio / loudness(audio) if loudness(audio) > 1e-6 else np.zeros_like(audio)


class Stage:
    def __init__(self, bank: Bank, world: World) -> None:
        self.bank, self.world = bank, world

    def rig(self, audio: Array, rng: Generator, electric: bool, amplified: float,
            heavy: bool = False) -> Array:
        """`amplified` is the chance of a real amplifier."""
        if not audio.any():
            return audio
        if rng.random() < 0.8:
            audio = effects.equalise(audio, rng, rng.uniform(1, 5),
                                     rng.uniform(0, 2.5 if electric else 4.5))
        if not electric and rng.random() < 0.4:
            audio = effects.sympathise(audio, rng)
        if not electric and rng.random() < 0.5:
            audio = effects.reverberate(audio, rng, rng.uniform(0.04, 0.2), rng.uniform(-14, 0))
        if rng.random() < (0.12 if electric else 0.06):
            audio = effects.compress(audio, rng)
        if rng.random() < amplified:
            audio = self.world.amplified(audio, rng, heavy or rng.random() < 0.5)
        elif heavy:
            audio = effects.high_gain(audio, rng)
        elif rng.random() < 0.1:
            audio = effects.overdrive(audio, rng)
        for effect, share in (effects.chorus, 0.07), (effects.echo, 0.1):
            if rng.random() < (share if electric else share / 5):
                audio = effect(audio, rng)
        return audio

    def _singing(self, length: int, notes: list[Note], rng: Generator) -> Array:
        if rng.random() < 0.22:
            audio = self.world.excerpt("singing", length, rng, 6)
        else:
            audio = singer.sing(self.world, length, notes if rng.random() < 0.12 else [], rng)
        audio = effects.equalise(audio, rng, 3, 1)
        for effect, share in (effects.compress, 0.3), (effects.chorus, 0.08), (effects.echo, 0.05):
            audio = effect(audio, rng) if rng.random() < share and audio.any() else audio
        return audio

    def _drums(self, length: int, rng: Generator) -> Array:
        if rng.random() < 0.25:
            return effects.equalise(self.world.excerpt("drums", length, rng, 4), rng, 3)
        return band.drums(self.bank, length, rng)

    def _band(self, length: int, notes: list[Note], rng: Generator) -> Array:
        if rng.random() < 0.25:
            audio = effects.equalise(self.world.excerpt("bass", length, rng, 4), rng, 3, 1)
        else:
            audio = band.bass(self.bank, length, notes if rng.random() < 0.25 else [], rng)
        if notes and rng.random() < 0.1:
            return audio
        return _level(audio) + _level(self._drums(length, rng)) * gain(rng.normal(-1, 4))

    def company(self, kind: str, length: int, notes: list[Note], rng: Generator) -> Array:
        """At a loudness of 1. It may sing or play along with the notes."""
        if kind == "singing":
            audio = self._singing(length, notes, rng)
        elif kind == "band":
            audio = self._band(length, notes, rng)
        elif kind == "drums":
            audio = self._drums(length, rng)
        elif kind == "handling":
            audio = noises.room_life(length, self.bank, rng)
        else:
            audio = self.world.excerpt(kind, length, rng, 4 if kind == "speech" else 7)
            audio = effects.equalise(audio, rng, 3, 1)
        if kind in ("band", "drums") and rng.random() < 0.1:
            audio = self.world.through("loudspeakers", audio, rng)
        return _level(self.room(audio, rng) if rng.random() < 0.4 else audio)

    def room(self, audio: Array, rng: Generator) -> Array:
        choice = rng.random()
        if choice < 0.24:
            return self.world.through("rooms", audio, rng)
        if choice < 0.34:
            return effects.reverberate(audio, rng, rng.uniform(0.15, 0.7), rng.uniform(-20, 0))
        if choice < 0.44:
            return effects.reverberate(audio, rng, rng.uniform(0.7, 2.5), rng.uniform(-16, 0))
        return audio

    def record(self, audio: Array, notes: list[Note], is_bass: bool, rng: Generator,
               in_company: bool = True) -> Array:
        """With no notes to mask them, the other sounds can be of any level."""
        length, alone, audio = len(audio), not notes, _level(audio)
        kinds = [str(rng.choice(list(COMPANY), p=[shares[alone] for shares in COMPANY.values()]))]
        kinds += ["singing"] * (kinds == ["band"] and rng.random() < 0.15)
        for kind in kinds:
            if kind != "nobody" and in_company:
                sound = self.company("drums" if is_bass and kind == "band" else kind, length, notes,
                                     rng)
                loud = kind not in ("noise", "handling")
                audio = audio + sound * gain(rng.triangular(-20, -6, 2) - 7 * (not loud))
        if rng.random() < 0.1:
            audio = audio + noises.metronome(length, rng) * gain(rng.uniform(-22, 2))
        audio = self.room(audio, rng)
        audio = _level(effects.narrow_band(audio, rng) if rng.random() < 0.1 else audio)
        if rng.random() < (0.35 if alone else 0.18):
            audio = audio + noises.hum(length, rng) * gain(rng.uniform(-55, -22))
        if rng.random() < 0.75:
            audio = audio + noises.hiss(length, rng) * gain(rng.triangular(-75, -55, -18))
        if rng.random() < 0.04:
            audio = effects.lossy(audio, rng)
        audio = audio * gain(rng.uniform(-55, 0)) / (abs(audio).max() + 1e-9)
        return np.rint(audio * 2**15) / 2**15 if rng.random() < 0.5 else audio
