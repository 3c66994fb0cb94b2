# SPDX-License-Identifier: GPL-3.0-or-later
"""The pedals and rooms that licks are played through, for the junction network and its table."""
from numpy.random import Generator

from lab.basics import Array
from lab.render import effects

# How often each is on, for an electric guitar and for an acoustic one.
PEDALS = ((effects.compress, 0.15, 0.06), (effects.overdrive, 0.3, 0.13),
          (effects.chorus, 0.08, 0.02), (effects.echo, 0.07, 0.01))


def instrument_chain(audio: Array, rng: Generator, electric: bool) -> Array:
    if rng.random() < 0.85:
        audio = effects.equalise(audio, rng, rng.uniform(1, 5),
                                 rng.uniform(0, 2.5 if electric else 4.5))
    if not electric and rng.random() < 0.4:
        audio = effects.sympathise(audio, rng)
    if not electric and rng.random() < 0.5:
        audio = effects.reverberate(audio, rng, rng.uniform(0.04, 0.2), rng.uniform(-14, 0))
    for pedal, electric_share, acoustic_share in PEDALS:
        if rng.random() < (electric_share if electric else acoustic_share):
            audio = pedal(audio, rng)
    return audio


def room_chain(audio: Array, rng: Generator) -> Array:
    room = rng.random()
    if room < 0.3:
        audio = effects.reverberate(audio, rng, rng.uniform(0.15, 0.7), rng.uniform(-20, 0))
    elif room < 0.45:
        audio = effects.reverberate(audio, rng, rng.uniform(0.7, 2.5), rng.uniform(-16, 0))
    return effects.narrow_band(audio, rng) if rng.random() < 0.15 else audio
