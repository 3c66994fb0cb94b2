# SPDX-License-Identifier: GPL-3.0-or-later
"""Trains the network that hears palm muting, and writes data/models/muting.bin."""
import functools
from pathlib import Path

import numpy as np
from numpy.random import Generator

from lab import corpus
from lab.basics import Array
from lab.corpus import Note
from lab.licks import muting
from lab.render import phrases
from lab.render.player import Player
from lab.train import _cue_network as network

CLIPS, ACCOMPANIMENTS, LIGHT_CLIPS = 320, 90, 150
SECONDS = 5
REAL_WEIGHT = 2  # of a stroke in a real recording, where all count as open
# The direct recordings that have no palm muting, model-labelled from their names and spectrograms.
OPEN_PLAYING = "celestial", "jazz", "john", "lunar", "mayer", "slide-lead", "clean", "loop"
QUIET_SHARE = 0.98  # of the strokes in the takes that are kept out of the fit count as open
PHRASES = {muting.passages: 0.4, muting.chugs: 0.15, muting.detached: 0.3, phrases.lick: 0.05,
           phrases.chords: 0.05, phrases.single_notes: 0.05}


def clip(rng: Generator) -> tuple[list[Note], type[Player]]:
    """With two models of the palm, so that the network cannot learn the marks of one."""
    phrase = list(PHRASES)[rng.choice(len(PHRASES), p=list(PHRASES.values()))]
    return (phrases.one_note_a_string(phrase(SECONDS, rng)),
            muting.PalmPlayer if rng.random() < 0.75 else Player)


def light_clip(rng: Generator) -> tuple[list[Note], type[Player]]:
    """More of the palm under which all partials die alike, as that is the harder to hear."""
    phrase = muting.passages if rng.random() < 0.75 else muting.detached
    return phrases.one_note_a_string(phrase(SECONDS, rng)), Player


def accompaniment(paths: list[Path], rng: Generator) -> tuple[list[Note], type[Player]]:
    """Open playing with short chords, and soft strokes over notes that still ring."""
    notes = phrases.performance(corpus.read_notes(paths[rng.integers(len(paths))]), SECONDS, rng)
    return phrases.one_note_a_string(notes), Player


def examples(strokes: list[network.Heard]) -> list[tuple[Array, bool, float]]:
    found: list[tuple[Array, bool, float]] = []
    for stroke in strokes:
        if stroke.played is None:
            found.append((stroke.cues, False, REAL_WEIGHT))
        elif stroke.played and stroke.played[0].attack != "dead":
            found.append((stroke.cues, stroke.played[0].attack == "mute", 1))
    return found


def main(arguments: list[str]) -> None:
    options = network.parse(__doc__, arguments)
    paths = [path for path in corpus.performance_paths(options.corpus, held_out=False)
             if "comp" in path.name]
    clips = network.render(options, [*[clip] * CLIPS,
                                     *[functools.partial(accompaniment, paths)] * ACCOMPANIMENTS,
                                     *[light_clip] * LIGHT_CLIPS])
    direct = [path for path in corpus.world_paths(options.corpus, "direct", held_out=False)
              if any(word in path.name for word in OPEN_PLAYING)]
    strokes = network.hear("muting", clips,
                           [*corpus.take_paths(options.corpus, held_out=False), *direct])
    hidden, last = network.fit(examples(strokes))
    unseen = network.hear("muting", {}, corpus.take_paths(options.corpus, held_out=True))
    units = np.maximum(np.array([stroke.cues for stroke in unseen]) @ hidden[:-1] + hidden[-1], 0)
    last[-1] = -np.quantile(units @ last[:-1], QUIET_SHARE)
    network.save("muting.bin", "RSMUTING2", hidden, last)
