# SPDX-License-Identifier: GPL-3.0-or-later
"""Sounds that are not notes, each at a loudness of about 1."""
import numpy as np
from numpy.random import Generator
from scipy import signal

from lab.render.effects import equalise, log_uniform, low_pass, mix_in
from lab.basics import RATE, Array
from lab.render.voices import Bank


def hiss(length: int, rng: Generator) -> Array:
    noise = rng.standard_normal(length, np.float32)
    if rng.random() < 0.75:
        noise = low_pass(noise, log_uniform(rng, 20, 3000)) + noise * log_uniform(rng, 0.002, 0.2)
    return noise / noise.std()


def hum(length: int, rng: Generator) -> Array:
    """Mains, from a pure tone to a buzz."""
    order = np.arange(1, rng.choice([2, 2, 4, 8, 20, 64]))
    levels = order ** -rng.uniform(0, 2) * np.exp(rng.normal(0, rng.uniform(0, 1), len(order)))
    levels[1::2] *= rng.choice([0, 0.3, 1, 1, 3])
    phases = rng.uniform(0, 2 * np.pi, len(order)) * rng.integers(2)
    cycle = np.linspace(0, 1, 1025)
    wave = levels @ np.sin(2 * np.pi * np.outer(order, cycle) + phases[:, None])
    hertz = rng.choice([50, 50, 60, 60, 100, 120]) + rng.normal(0, 0.08)
    return np.interp(np.arange(length) * hertz / RATE % 1, cycle, wave / wave.std())


def _click(rng: Generator) -> Array:
    time, style = np.arange(RATE // 4) / RATE, rng.random()
    hertz = log_uniform(rng, 600, 3500)
    if style < 0.2:  # an electronic beep
        tone = np.sin(2 * np.pi * rng.choice([hertz, 880, 1000]) * time)
        return tone * (time < rng.uniform(0.005, 0.05))
    decay = log_uniform(rng, 0.002, 0.025)
    click = rng.normal(size=len(time)) * np.exp(-time / log_uniform(rng, 0.0003, 0.01))
    click *= rng.choice([0, 0.3, 1]) if style < 0.85 else 10
    for mode in range(rng.integers(1, 4)):
        partial = min(7500, hertz * (1 + mode * rng.uniform(0.4, 1.8)))
        envelope = np.exp(-time * (1 + mode) / decay) / (1 + mode)
        click += np.sin(2 * np.pi * partial * time) * envelope
    return click / abs(click).max()


def metronome(length: int, rng: Generator) -> Array:
    audio, sounds = np.zeros(length), [_click(rng), _click(rng)]
    step = 60 / rng.uniform(50, 300)
    for beat, time in enumerate(np.arange(rng.choice([0, step / 2]), length / RATE, step)):
        mix_in(audio, 4 * sounds[beat % 4 == 0], time)
    return audio


def _cough(rng: Generator) -> Array:
    """Also knocks and claps, when it is short."""
    time = np.arange(RATE // 2) / RATE
    throat = signal.sawtooth(2 * np.pi * log_uniform(rng, 90, 320) * (time - 0.5 * time**2))
    source = rng.normal(size=len(time)) + throat * rng.choice([0, 0, 2])
    sound = sum(signal.lfilter(*signal.iirpeak(log_uniform(rng, low, 4 * low), rng.uniform(2, 10),
                                               fs=RATE), source) for low in (80, 300, 900))
    envelope = np.minimum(time / log_uniform(rng, 0.001, 0.04), 1)
    sound = sound * envelope * np.exp(-time / log_uniform(rng, 0.008, 0.12))
    return 3 * sound / abs(sound).max()


def room_life(length: int, bank: Bank, rng: Generator) -> Array:
    """Talking, or coughs and handling."""
    audio, time, talking = np.zeros(length), rng.uniform(0, 1), rng.random() < 0.4
    while time < length / RATE:
        if talking:
            sound = bank.unpitched("speech", rng)
        elif rng.random() < 0.4:
            sound = _cough(rng)
        else:
            sound = bank.unpitched(rng.choice(["noise", "release"]), rng)
        mix_in(audio, sound * rng.uniform(0.4, 1.5), time)
        time += len(sound) / RATE + rng.exponential(0.4)
    return equalise(audio, rng, 3) if rng.random() < 0.6 else audio
