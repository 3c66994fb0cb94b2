# SPDX-License-Identifier: GPL-3.0-or-later
"""Fits the logistic regressions that tell a boundary between ideas from a moment within one."""
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy.optimize import minimize
from scipy.special import expit

from lab.basics import Array
from lab.measure.rhythm_pieces import (METERS, OFFSET, ONSET, Piece, between, drifting, free,
                                       joined, made_up, some_seconds)
from lab.train.rhythm.features import BOUNDARY_CUES, NOBODY, Network, features, pack_model

# A false boundary cuts an idea in two, and there are many more chances of one without a pause.
FALSE_BOUNDARY_COSTS = [4, 1.5]


class Place(NamedTuple):
    kind: str
    player: str
    at_pause: bool
    is_boundary: bool
    cues: Array


def with_rest(piece: Piece, rng: Generator, in_time: bool) -> tuple[Piece, float]:
    """Stops at a bar line, and goes on whole bars later or at any time. Returns when."""
    line = piece.bars[rng.integers(2, len(piece.bars) - 2)] - 0.08
    before, after = between(piece, 0, line).notes.copy(), between(piece, line, np.inf).notes
    before[:, OFFSET] = np.minimum(before[:, OFFSET], line + 0.1)
    bar_seconds = piece.bars[1] - piece.bars[0]
    rest = bar_seconds * rng.choice([1, 1, 2]) if in_time else rng.uniform(1, 5)
    return replace(piece, notes=np.concatenate([before, after + [rest, rest, 0, 0]])), line + rest


def in_another_key(piece: Piece, rng: Generator) -> tuple[Piece, float]:
    line = piece.bars[len(piece.bars) // 2] - 0.08
    notes = piece.notes + np.outer(piece.notes[:, ONSET] >= line,
                                   [0, 0, rng.choice([1, 3, 4, 6]), 0])
    return replace(piece, notes=notes), line


def cases(played: list[Piece], rng: Generator) -> list[tuple[str, Piece, float]]:
    """Each has the time of its one boundary, or NaN."""
    invented = [made_up(meter, rng) for meter in [*METERS, "4/4", "4/4", "4/4", "4/4"] * 7]
    found = [("free", free(some_seconds(piece, rng, 8), rng), np.nan) for piece in played[::8]]
    for number, piece in enumerate(played + invented):
        others = [other for other in (played if number < len(played) else invented)
                  if other.player == piece.player and other is not piece]
        found.append(("one idea", drifting(piece, rng) if number % 3 == 0 else piece, np.nan))
        if number % 4 == 0 or piece.name == "made-up":
            found.append(("a rest in time", with_rest(piece, rng, True)[0], np.nan))
        if piece.name == "made-up" or (number % 2 == 0 and piece.name.endswith("comp")):
            found.append(("a rest out of time", *with_rest(piece, rng, False)))
        if number % 4 == 1 and len(piece.bars) > 10:
            found.append(("another key", *in_another_key(piece, rng)))
        for pause in (rng.uniform(0, 0.4), 1 + 4 * rng.random() ** 2):
            pair = [part if rng.random() < 0.7 else some_seconds(part, rng, 4)
                    for part in (piece, others[rng.integers(len(others))])]
            whole, parts = joined(pair, [0.5, pause])
            found.append(("two ideas", whole, parts[1].notes[0, ONSET]))
    return found


def describe(found: list[tuple[str, Piece, float]], model: bytes) -> list[Place]:
    # Only what the finder sees on either side of a boundary is needed.
    pieces = [piece if np.isnan(at) else between(piece, at - 20, at + 15) for _, piece, at in found]
    places = []
    for (kind, piece, at), rows in zip(found,
                                       features("boundaries", pieces, 2 + BOUNDARY_CUES, model)):
        if not np.isnan(at) and len(rows) > 0:
            distances = np.abs(rows[:, 0] - at) - 0.5 * rows[:, 1]
            rows = rows[[distances.argmin()]] if distances.min() < 1.2 else rows[:0]
        places += [Place(kind, piece.player, bool(row[1]), not np.isnan(at), row[2:])
                   for row in rows]
    return places


def gather(played: list[Piece], networks: dict[str, Network], reading: Array) -> list[Place]:
    """Each performance is described with the network that never heard its player."""
    found = cases(played, np.random.default_rng(3))
    return [place for player in sorted({piece.player for _, piece, _ in found})
            for place in describe([case for case in found if case[1].player == player],
                                  pack_model(networks.get(player, networks[NOBODY]), reading,
                                             np.ones((2, BOUNDARY_CUES))))]


def fit(places: list[Place]) -> Array:
    def regress(at_pause: bool) -> Array:
        chosen = [place for place in places if place.at_pause == at_pause]
        cues = np.array([place.cues for place in chosen], float)
        truth = np.array([place.is_boundary for place in chosen])
        costs = np.where(truth, 1, FALSE_BOUNDARY_COSTS[at_pause])
        shrinkage = np.array([0.01] + [0.5] * (BOUNDARY_CUES - 1))

        def loss(weights: Array) -> tuple[float, Array]:
            odds = cues @ weights
            return (costs @ (np.logaddexp(0, odds) - truth * odds) + shrinkage @ weights**2,
                    (costs * (expit(odds) - truth)) @ cues + 2 * shrinkage * weights)

        return minimize(loss, np.zeros(BOUNDARY_CUES), jac=True, method="L-BFGS-B").x

    return np.array([regress(False), regress(True)])


def train(places: list[Place]) -> Array:
    weights = {player: fit([place for place in places if place.player != player])
               for player in {place.player for place in places if place.player.isdigit()}}
    everyone = fit(places)
    results: dict[str, list[bool]] = {}
    for place in places:
        odds = weights.get(place.player, everyone)[int(place.at_pause)] @ place.cues
        name = f"{place.kind}{'' if place.player.isdigit() else ', made-up'}, " \
            f"{'at' if place.at_pause else 'without'} a pause"
        results.setdefault(name, []).append(odds > 0)
    print("\n| with the player left out | places | taken for boundaries |\n|---|---|---|")
    for name, taken in sorted(results.items()):
        print(f"| {name} | {len(taken)} | {sum(taken)} |")
    return everyone
