# SPDX-License-Identifier: GPL-3.0-or-later
"""Fits the weights that choose a tempo, a metre and a downbeat among the readings of a piece.

Each performance is described with the network that never heard its player, so that the weights
trust the network only as far as it carries over to a stranger.
"""
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from lab.basics import Array
from lab.measure.rhythm_pieces import (METERS, SAME_TEMPO, Piece, drifting, from_random_note,
                                       made_up, recounted, some_seconds, swaying)
from lab.train.rhythm.features import BOUNDARY_CUES, READING_CUES, Network, features, pack_model

BAR_LINES = 40  # as the probe writes them
SHRINKAGE = 0.3
# How much each kind of piece counts. Most playing is in 4/4, and made-up playing is too easy.
WEIGHTS = {"whole": 0.9, "from a random note": 0.7, "a few seconds, drifting": 0.4,
           "swaying": 0.2, "recounted": 0.08, "made-up": 0.5}
SIX_EIGHT = 1.6  # where the notes could as well be in 3/4 or 12/8, it is the usual choice


class Example(NamedTuple):
    kind: str
    piece: Piece
    cues: Array  # a row for each reading, as are the rest
    starts_group: Array  # whether it is the first of its track and metre
    right_bars: Array
    right_count: Array  # tempo and metre


def variants(played: list[Piece], rng: np.random.Generator) -> list[tuple[str, Piece]]:
    comps = [piece for piece in played if piece.name.endswith("comp")]
    meters = [*METERS, "4/4", "4/4"] * 8
    return [*(("whole", piece) for piece in played),
            *(("from a random note", from_random_note(piece, rng)) for piece in played),
            *(("a few seconds, drifting", drifting(some_seconds(piece, rng, 6), rng))
              for piece in played),
            *(("swaying", swaying(piece, rng)) for piece in comps[::3]),
            *(("swaying", swaying(made_up("4/4", rng), rng)) for _ in range(8)),
            *(("recounted", recounted(piece, ["3/4", "5/4", "3/4", "7/8"][number % 4]))
              for number, piece in enumerate(comps)),
            *(("made-up", from_random_note(piece, rng) if rng.random() < 0.3 else piece)
              for piece in (made_up(meter, rng) for meter in meters))]


def gather(played: list[Piece], networks: dict[str, Network]) -> list[Example]:
    rng = np.random.default_rng(2)
    examples = []
    for player in sorted({piece.player for piece in played}):
        kinds, pieces = zip(*variants([piece for piece in played if piece.player == player], rng))
        model = pack_model(networks[player], np.ones(READING_CUES), np.ones((2, BOUNDARY_CUES)))
        matrices = features("readings", list(pieces), 3 + READING_CUES + BAR_LINES, model)
        for kind, piece, rows in zip(kinds, pieces, matrices):
            counted = (np.abs(rows[:, 0] / piece.tempo - 1) < SAME_TEMPO) & \
                (rows[:, 1] == int(piece.meter.split("/")[0]))
            if len(rows) > 0:
                examples.append(Example(kind, piece, rows[:, 3:-BAR_LINES], rows[:, 2] == 0,
                                        piece.has_bars(rows[:, -BAR_LINES:]), counted))
    return examples


def fit(examples: list[Example]) -> Array:
    """Makes the right bars likely, the right tempo and metre, and both at once."""
    cues = np.concatenate([example.cues for example in examples])
    sizes = [len(example.cues) for example in examples]
    starts = np.cumsum([0, *sizes[:-1]])
    bars = np.concatenate([example.right_bars for example in examples])
    count = np.concatenate([example.right_count for example in examples])
    targets = [(target, share * np.logical_or.reduceat(target, starts)
                * [WEIGHTS[example.kind] * (SIX_EIGHT if example.piece.meter == "6/8" else 1)
                   for example in examples])
               for target, share in [(bars, 0.4), (count, 0.2), (bars & count, 0.4)]]

    def loss(weights: Array) -> tuple[float, Array]:
        scores = (cues @ weights.astype(np.float32)).astype(float)
        odds = np.exp(scores - np.repeat(np.maximum.reduceat(scores, starts), sizes)) + 1e-30
        everything = np.add.reduceat(odds, starts)
        total, slopes = SHRINKAGE * weights @ weights, np.zeros(len(odds))
        for target, shares in targets:
            wanted = np.add.reduceat(odds * target, starts) + 1e-4 * everything
            total += shares @ np.log(everything / wanted)
            slopes += odds * (np.repeat(shares / everything, sizes)
                              - (target + 1e-4) * np.repeat(shares / wanted, sizes))
        return total, slopes.astype(np.float32) @ cues + 2 * SHRINKAGE * weights

    return minimize(loss, np.zeros(READING_CUES), jac=True, method="L-BFGS-B",
                    options={"maxiter": 60}).x


def choose(example: Example, weights: Array) -> int:
    """As rs_readings_choose() does."""
    scores = example.cues @ weights
    starts = np.flatnonzero(example.starts_group)
    group = np.cumsum(example.starts_group) - 1
    likeliest = np.logaddexp.reduceat(2 * scores, starts).argmax()
    return int(np.where(group == likeliest, scores, -np.inf).argmax())


def report(examples: list[Example]) -> None:
    """Each player is judged with weights that were fitted to the others. The made-up pieces, which
    are nobody's, are judged with the last of those."""
    players = sorted({example.piece.player for example in examples if example.kind == "whole"})
    weights = {player: fit([example for example in examples if example.piece.player != player])
               for player in players}
    results: dict[str, list[tuple[bool, bool]]] = {}
    for example in examples:
        chosen = choose(example, weights.get(example.piece.player, weights[players[-1]]))
        part = example.piece.name[-4:] if example.kind in ("whole", "from a random note") \
            else example.piece.meter
        for name in (example.kind, f"{example.kind}: {part}"):
            results.setdefault(name, []).append((example.right_bars[chosen],
                                                 example.right_count[chosen]))
    print("| with the player left out | pieces | right bars | tempo and metre |\n|---|---|---|---|")
    for name, rows in sorted(results.items()):
        print("| {} | {} | {:.2f} | {:.2f} |".format(name, len(rows), *np.mean(rows, axis=0)))


def train(examples: list[Example]) -> Array:
    report(examples)
    return fit(examples)
