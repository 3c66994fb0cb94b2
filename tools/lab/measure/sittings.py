# SPDX-License-Identifier: GPL-3.0-or-later
"""Six performances in one take, with pauses of 1 to 8 seconds, against each by itself."""
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lab.measure.rhythm import SHARE, Report, bar_lines, report, right_bars, right_count
from lab.measure.rhythm_pieces import (ONSET, Piece, from_random_note, joined, labelled,
                                       performances, read_notes)
from lab.measure.table import Bench, Row, at_least, at_most, table
from lab.programs import run

NEAR_START_SECONDS = 1


def signature_in(found: Report, piece: Piece) -> int:
    """Halfway through the piece."""
    middle = piece.notes[[0, -1], ONSET].mean()
    return [idea["fifths"] for idea in found["ideas"] if idea["start"] <= middle][-1]


def sit(bench: Bench, pieces: list[Piece], count: int, within: float, same_key: float,
        floors: tuple[float, float]) -> Iterator[Row]:
    rng = np.random.default_rng(1)
    alone = report(bench, pieces)
    chosen = [rng.choice(len(pieces), 6, replace=False) for _ in range(count)]
    sittings = [joined([pieces[i] for i in numbers], list(rng.uniform(1, 8, 6)))
                for numbers in chosen]
    reports = report(bench, [whole for whole, _ in sittings])
    rows = np.array([
        [part.has_bars(bar_lines(found)), pieces[i].has_bars(bar_lines(alone[i])),
         signature_in(found, part) == signature_in(alone[i], pieces[i]),
         any(abs(idea["start"] - part.notes[0, ONSET]) < NEAR_START_SECONDS
             for idea in found["ideas"])]
        for numbers, (_, parts), found in zip(chosen, sittings, reports)
        for i, part in zip(numbers, parts)])
    together, apart, key, started = rows.mean(0)
    yield at_most("fewer right bars than alone", apart - together, within, floors[0], SHARE,
                  f"{together:.2f} against {apart:.2f}")
    yield at_least("the same key signature as alone", key, same_key, floors[1], SHARE)
    yield at_least("performances that start an idea", started, floor=0.9, form=SHARE)
    yield at_most("ideas for each performance",
                  sum(len(found["ideas"]) for found in reports) / len(rows), floor=1.15, form=SHARE)


@table
def played(bench: Bench) -> Iterator[Row]:
    """Thirty sittings of labelled performances."""
    yield from sit(bench, performances(bench.corpus), 30, 0.03, 0.92, (0.03, 0.92))


def heard(bench: Bench) -> list[Piece]:
    folder = bench.new_folder("sittings")
    run(bench.program, "transcribe", *bench.takes, "--out-dir", folder, "--format", "csv")
    return [replace(labelled(take.with_suffix(".csv")),
                    notes=read_notes(folder / f"{take.stem}.csv")) for take in bench.takes]


@table
def takes(bench: Bench) -> Iterator[Row]:
    """The notes heard in the recordings, which no training has seen."""
    pieces = heard(bench)
    reports = report(bench, pieces)
    yield at_least("right bars, each alone", right_bars(pieces, reports), 0.8, 0.7, SHARE,
                   f"tempo and metre {right_count(pieces, reports):.2f}")
    rng = np.random.default_rng(1)
    cut = [from_random_note(piece, rng) for piece in pieces * 4]
    yield at_least("right bars from a random note", right_bars(cut, report(bench, cut)), 0.65, 0.42,
                   SHARE)
    yield from sit(bench, pieces, 10, 0.05, 0.9, (0.05, 0.9))
