# SPDX-License-Identifier: GPL-3.0-or-later
"""Trains the network that hears natural harmonics, and writes data/models/harmonics.bin."""
from numpy.random import Generator

from lab import corpus
from lab.basics import Array
from lab.corpus import Note
from lab.licks import harmonics
from lab.render.player import Player
from lab.train import _cue_network as network

CLIPS = 560
SECONDS = 6
REAL_WEIGHT = 3  # of a note in a real recording, where all count as fretted


def clip(rng: Generator) -> tuple[list[Note], type[Player]]:
    return harmonics.licks(SECONDS, rng), harmonics.HarmonicPlayer


def examples(candidates: list[network.Heard]) -> list[tuple[Array, bool, float]]:
    return [(heard.cues,
             any(isinstance(note, harmonics.Harmonic) and note.pitch == heard.pitch
                 and harmonics.string_of(note) == heard.string for note in heard.played or []),
             REAL_WEIGHT if heard.played is None else 1) for heard in candidates]


def main(arguments: list[str]) -> None:
    options = network.parse(__doc__, arguments)
    real = [*corpus.take_paths(options.corpus, held_out=False),
            *corpus.world_paths(options.corpus, "direct", held_out=False)]
    candidates = network.hear("harmonics", network.render(options, [clip] * CLIPS), real)
    network.save("harmonics.bin", "RSHARMONICS1", *network.fit(examples(candidates)))
