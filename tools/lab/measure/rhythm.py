# SPDX-License-Identifier: GPL-3.0-or-later
"""Tempo, metre and bar lines, from notes.

The model was trained on the labelled performances, so their rows guard against faults and
overstate its accuracy. `tools/train rhythm` prints the figures for players that it has not heard.
"""
import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from lab.basics import Array
from lab.measure.rhythm_pieces import (METERS, SAME_TEMPO, Piece, drifting, free, from_random_note,
                                       joined, made_up, performances, some_seconds, swaying,
                                       write_all)
from lab.measure.table import Bench, Row, at_least, at_most, benchmark, table
from lab.programs import probe, run

Report = dict[str, Any]
SHARE = "{:.2f}"


def report(bench: Bench, pieces: list[Piece], mode: str = "whole") -> list[Report]:
    """See tools/probes/rhythm/report.c."""
    paths = write_all(pieces, bench.new_folder("rhythm"))
    lines = run(probe("rhythm/rhythm-report"), mode, *paths).splitlines()
    return [json.loads(line) for line in lines]


def bar_lines(found: Report) -> Array:
    return np.array([line for idea in found["ideas"] for line in idea["bars"]])


def main_idea(found: Report) -> Report:
    return max(found["ideas"], key=lambda idea: len(idea["bars"]))


def right_bars(pieces: list[Piece], reports: list[Report]) -> float:
    return float(np.mean([piece.has_bars(bar_lines(found))
                          for piece, found in zip(pieces, reports)]))


def right_count(pieces: list[Piece], reports: list[Report]) -> float:
    """The share with the right tempo and metre."""
    return float(np.mean([abs(idea["tempo"] / piece.tempo - 1) < SAME_TEMPO
                          and idea["meter"] == piece.meter
                          for piece, idea in zip(pieces, map(main_idea, reports))]))


def bars_row(bench: Bench, what: str, pieces: list[Piece], floor: float) -> Row:
    reports = report(bench, pieces)
    return at_least(what, right_bars(pieces, reports), floor=floor, form=SHARE,
                    remark=f"tempo and metre {right_count(pieces, reports):.2f}")


@table
def played(bench: Bench) -> Iterator[Row]:
    """Labelled performances, which the model was trained on."""
    rng = np.random.default_rng(1)
    pieces = performances(bench.corpus)
    reports = report(bench, pieces)
    yield at_least("right bars", right_bars(pieces, reports), 0.8, 0.85, SHARE)
    yield at_least("right tempo and metre", right_count(pieces, reports), floor=0.83, form=SHARE)
    yield at_most("cut into several ideas", np.mean([len(found["ideas"]) > 1 for found in reports]),
                  floor=0.02, form=SHARE)
    yield at_most("taken to be free", np.mean([not main_idea(found)["tempo"] for found in reports]),
                  floor=0.05, form=SHARE)
    yield at_most("given an odd bar",
                  np.mean([main_idea(found)["changes"] > 0 for found in reports]),
                  floor=0.03, form=SHARE)
    cut = [from_random_note(piece, rng) for piece in pieces]
    yield at_least("right bars from a random note", right_bars(cut, report(bench, cut)), 0.65, 0.76,
                   SHARE)
    yield bars_row(bench, "right bars with drift", [drifting(piece, rng) for piece in pieces], 0.74)
    loose = [free(some_seconds(piece, rng, 10), rng) for piece in pieces[::3]]
    yield at_least("free when their times are made random",
                   np.mean([not main_idea(found)["tempo"] for found in report(bench, loose)]),
                   floor=0.8, form=SHARE)


@table
def invented(bench: Bench) -> Iterator[Row]:
    """Right bars in made-up pieces."""
    rng = np.random.default_rng(100)
    for meter in METERS:
        yield bars_row(bench, meter, [made_up(meter, rng) for _ in range(40)], 0.75)
    yield bars_row(bench, "4/4, swaying by 10 to 22%",
                   [swaying(made_up("4/4", rng), rng) for _ in range(40)], 0.82)
    odd = [made_up("4/4", rng, eighths) for eighths in (2, 4, 4, 6, 7) * 8]
    yield at_least("4/4 with one odd bar", right_bars(odd, report(bench, odd)), floor=0.45,
                   form=SHARE)


@table
def live(bench: Bench) -> Iterator[Row]:
    """Every third labelled performance, note by note as while recording."""
    pieces = performances(bench.corpus)[::3]
    reports = report(bench, pieces, "live")
    yield at_least("right bars", right_bars(pieces, reports), floor=0.7, form=SHARE,
                   remark=f"tempo and metre {right_count(pieces, reports):.2f}")
    for what, name, floor in [("seconds until bars appear", "wait", 7),
                              ("changes of tempo after that", "tempo_changes", 0.1),
                              ("changes of key after that", "key_changes", 0.15)]:
        yield at_most(what, np.mean([found[name] for found in reports]), floor=floor, form=SHARE)


@benchmark
def speed(bench: Bench) -> Iterator[Row]:
    """Processor time for ideas, beats and keys."""
    rng = np.random.default_rng(1)
    pieces = performances(bench.corpus)[::2]
    for count in (10, 100):
        whole = joined(pieces[:count], list(rng.uniform(1, 8, count)))[0]
        minutes = whole.notes[-1, 0] / 60
        found = report(bench, [whole])[0]
        yield Row(f"{count} ideas, {minutes:.0f} minutes",
                  f"{found['ms'] / 1000:.2f} s, {found['ms'] / minutes:.0f} ms a minute")
    yield at_most("copying the take and changing one idea's tempo", found["new_tempo_ms"], 16,
                  form="{:.1f} ms")
    yield at_most("the slowest step while recording it",
                  report(bench, [whole], "live")[0]["slowest_ms"], 33, form="{:.1f} ms")
