# SPDX-License-Identifier: GPL-3.0-or-later
"""The corpus's recordings of all that is round a guitar: rooms, amplifiers, voices and noise."""
import functools
from pathlib import Path

import numpy as np
from numpy.random import Generator
from scipy import signal

from lab import corpus
from lab.basics import RATE, Array
from lab.render import effects
from lab.render.amplifier import CAPTURE_RATE, amplify
from lab.render.effects import gain, log_uniform


@functools.cache
def recording(path: Path, rate: int = RATE) -> Array:
    return corpus.read_audio(path, rate)


@functools.cache
def _response(path: Path) -> Array:
    """An impulse response, from just before its direct sound, so that it delays nothing."""
    response = recording(path)
    first = int(np.argmax(abs(response) > 0.25 * abs(response).max()))
    return response[max(0, first - 8):][:int(1.5 * RATE)]


class World:
    def __init__(self, folder: Path, held_out: bool = False) -> None:
        self.paths = {kind.name: corpus.world_paths(folder, kind.name, held_out)
                      for kind in (folder / "world/train").iterdir() if kind.is_dir()}

    def pick(self, kind: str, rng: Generator) -> Path:
        return self.paths[kind][rng.integers(len(self.paths[kind]))]

    def excerpt(self, kind: str, length: int, rng: Generator, semitones: float = 3) -> Array:
        """From anywhere in a recording, looped, and played up to `semitones` faster or slower."""
        audio = recording(self.pick(kind, rng), 2 * RATE)
        speed = 2 * 2 ** (rng.uniform(-semitones, semitones) / 12)
        places = (rng.uniform(0, len(audio)) + np.arange(length) * speed) % (len(audio) - 1)
        return effects.read_between(audio, places)

    def through(self, kind: str, audio: Array, rng: Generator) -> Array:
        """One of the rooms, cabinets or loudspeakers, a little larger or smaller."""
        response = _response(self.pick(kind, rng))
        response = signal.resample_poly(response, int(rng.integers(17, 24)), 20)
        if kind == "rooms":  # and the microphone nearer or farther
            response[int(0.004 * RATE):] *= gain(rng.uniform(-9, 2))
        return effects.convolve(audio, response)

    def amplified(self, audio: Array, rng: Generator, heavy: bool) -> Array:
        """A heavy sound has the guitar loud and the gain knob up."""
        peak = log_uniform(rng, 0.3, 1) if heavy else log_uniform(rng, 0.1, 0.8)
        direct = signal.resample_poly(audio.astype(np.float32), CAPTURE_RATE // 100, RATE // 100)
        direct *= peak / (abs(direct).max() + 1e-9)
        direct += rng.standard_normal(len(direct), np.float32) * gain(rng.uniform(-100, -66))
        captures = [path for path in self.paths["captures"] if not (heavy and "clean" in path.name)]
        knob = rng.uniform(0.5 if heavy else 0.1, 1)
        if heavy and rng.random() < 0.25:  # a pedal before the amplifier
            direct = amplify(direct, captures[rng.integers(len(captures))], rng.random())
            direct *= peak / abs(direct).max()
        wet = amplify(direct, captures[rng.integers(len(captures))], knob)
        wet = signal.resample_poly(wet, RATE // 100, CAPTURE_RATE // 100)[:len(audio)]
        wet = self.through("cabinets", wet, rng) if rng.random() < 0.88 else wet
        return effects.equalise(wet, rng, 2, 1) if rng.random() < 0.5 else wet
