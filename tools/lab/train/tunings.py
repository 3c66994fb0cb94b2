# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints the weights and the capo's margin of src/transcribe/tuning/tuning-finder.c."""
import argparse
import tempfile
from pathlib import Path

import numpy as np
from scipy import optimize, special

from lab.basics import Array
from lab.measure import tunings

LEAST_OPEN_SHARE = 0.04  # with fewer open strings, only the lowest note can tell
WEIGHT_DECAY = 0.002
QUIET_SHARE = 0.99  # of standard performances get no offer
RING_CUES = 4  # the last ones


def read_cues(examples: list[tuple[str, str]]) -> tuple[list[str], Array, Array]:
    """From each one's tuning and text: the candidates, their cues, and which is the true one."""
    lines = [[field.split() for field in line.split("\t")[1:]]
             for line in tunings.ask([text for _, text in examples], "cues")]
    names = [" ".join(candidate[:2]) for candidate in lines[0]]
    return (names, np.array([[candidate[2:] for candidate in line] for line in lines], float),
            np.array([names.index(tuning) for tuning, _ in examples]))


def fit(cues: Array, truths: Array, known_scores: Array | float = 0) -> Array:
    def loss(weights: Array) -> float:
        chances = special.log_softmax(known_scores + cues @ weights, axis=1)
        return -chances[np.arange(len(truths)), truths].mean() + WEIGHT_DECAY * weights @ weights

    return optimize.minimize(loss, np.zeros(cues.shape[2])).x


def fit_notes(corpus: Path) -> tuple[Array, float]:
    """The weights of the cues that need no sound, and the capo's margin."""
    cases = [case for case in tunings.labelled_cases(corpus)
             if case.name.startswith(tunings.FITTED_PLAYERS)
             and (case.open_share > LEAST_OPEN_SHARE or case.tuning == tunings.STANDARD)]
    names, cues, truths = read_cues([(case.tuning, case.text) for case in cases])
    cues = cues[..., :-RING_CUES]
    is_own = np.zeros((*cues.shape[:2], 1))
    is_own[:, 0] = 1  # so that the cues need not explain why standard is common
    weights = fit(np.concatenate([cues, is_own], axis=2), truths)[:-1]
    scores = cues[truths == 0] @ weights
    leads = scores[:, [not name.endswith(" 0") for name in names]].max(1) - scores[:, 0]
    return weights, float(np.quantile(leads, QUIET_SHARE))


def fit_ring(corpus: Path, note_weights: Array) -> Array:
    """A direct recording has no label, and counts as standard if its lowest note is E2."""
    takes = sorted(corpus.glob("training-takes/*.flac"))
    paths = [*takes, *sorted(corpus.glob("world/train/direct/*.flac"))]
    with tempfile.TemporaryDirectory() as folder:
        heard = tunings.transcribe(paths, Path(folder))
    _, cues, truths = read_cues([
        (tuning, tunings.probe_text(take, shift)) for path, take in zip(paths, heard)
        if path in takes or min(note["pitch"] for note in take["notes"]) == tunings.LOW_E
        for tuning, shift in tunings.SHIFTS.items()])
    return fit(cues[..., -RING_CUES:], truths, cues[..., :-RING_CUES] @ note_weights)


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    corpus = parser.parse_args(arguments).corpus
    weights, margin = fit_notes(corpus)
    print("weights:", ", ".join(f"{weight:.2f}f"
                                for weight in [*weights, *fit_ring(corpus, weights)]))
    print(f"margin: {margin:.1f}f")
