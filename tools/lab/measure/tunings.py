# SPDX-License-Identifier: GPL-3.0-or-later
"""Finding the tuning and capo, on performances and recordings that are moved to other tunings."""
import json
import subprocess
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from lab.measure.scoring import Notes, read_csv
from lab.measure.table import Bench, Row, at_least, sox, table
from lab.programs import probe, program

STANDARD = "standard 0"
# As the probe names them, and the semitones that the upper five strings and the lowest move by.
MOVES = {STANDARD: (0, 0), "half-step-down 0": (-1, -1), "whole-step-down 0": (-2, -2),
         "drop-d 0": (0, -2), "drop-c-sharp 0": (-1, -3), "drop-c 0": (-2, -4),
         **{f"standard {capo}": (capo, capo) for capo in (1, 2, 3, 5)}}
# Those that move every string alike, as a recording can be moved.
SHIFTS = {tuning: upper for tuning, (upper, lowest) in MOVES.items() if upper == lowest}
FITTED_PLAYERS = "00", "01"
LOW_E = 40

Take = dict[str, Any]  # as in its JSON file


class Case(NamedTuple):
    name: str
    tuning: str
    open_share: float  # of its notes
    lowest: int  # pitch
    text: str  # as the probe reads it


def open_share(labels: Notes) -> float:
    return sum(row["fret"] == "0" for row in labels) / len(labels)


def labelled_cases(corpus: Path) -> list[Case]:
    """Only a performance that touches an open string is moved."""
    found = []
    for path in sorted(corpus.glob("performances/0*.csv")):
        labels = read_csv(path)
        share = open_share(labels)
        for tuning, moves in MOVES.items():
            if share > 0 or tuning == STANDARD:
                pitches = [int(row["pitch"]) + moves[row["string"] == "6"] for row in labels]
                text = "".join(f"{row['onset']} {row['offset']} {pitch} 1\n"
                               for row, pitch in zip(labels, pitches))
                found.append(Case(path.stem, tuning, share, min(pitches), text))
    return found


def transcribe(paths: list[Path], folder: Path) -> list[Take]:
    """In standard tuning, which is named so that nothing warns of another."""
    subprocess.run([program(), "transcribe", *paths, "--tuning", "standard", "--out-dir", folder,
                    "--format", "json"], check=True)
    return [json.loads((folder / f"{path.stem}.json").read_text()) for path in paths]


def probe_text(take: Take, shift: int = 0) -> str:
    """`shift` moves the notes and the stray ring."""
    lines = [f"{note['onset']} {note['offset']} {note['pitch'] + shift} {note['confidence']} "
             f"{note.get('techniques', '')}\n" for note in take["notes"]]
    lines += [f"ring {pitch + shift} {amount}\n"
              for pitch, amount in enumerate(take.get("stray_ring", [])) if amount]
    return "".join(lines)


def ask(texts: list[str], *arguments: str) -> list[str]:
    return subprocess.run([probe("tuning/tuning-cues"), *arguments], text=True, check=True,
                          input="".join(text + "\n" for text in texts),
                          capture_output=True).stdout.splitlines()


def rows(chosen: list[Case], goals: dict[str, tuple[float | None, float]]) -> Iterator[Row]:
    """`goals` has the target and the floor of some rows."""
    results = list(zip(chosen, ask([case.text for case in chosen])))

    def row(what: str, outcomes: list[bool]) -> Row:
        target, floor = goals.get(what, (None, None))
        return at_least(what, sum(outcomes) / len(outcomes), target, floor,
                        remark=f"of {len(outcomes)}")

    yield row("no offer in standard tuning",
              [answer == STANDARD for case, answer in results if case.tuning == STANDARD])
    moved = [(case, answer) for case, answer in results if case.tuning != STANDARD]
    touching = [(case, answer) for case, answer in moved if case.open_share > 0]
    groups: dict[str, Callable[[Case], bool]] = {
        "right, when moved and touching an open string": lambda case: True,
        "… tuned down": lambda case: "down" in case.tuning,
        "… drop tunings": lambda case: "drop" in case.tuning,
        "… capos": lambda case: "standard" in case.tuning,
        "… with under 2% of the notes open": lambda case: case.open_share < 0.02,
        "… with 2% to 10%": lambda case: 0.02 <= case.open_share < 0.1,
        "… with more": lambda case: case.open_share >= 0.1,
        "… going under E2": lambda case: case.lowest < LOW_E}
    for what, outcomes in (
            *((what, [answer == case.tuning for case, answer in touching if belongs(case)])
              for what, belongs in groups.items()),
            ("right, when moved and touching none",
             [answer == case.tuning for case, answer in moved if case.open_share == 0]),
            ("an offer, when going under E2",
             [answer != STANDARD for case, answer in moved if case.lowest < LOW_E]),
            ("offers that are right",
             [answer == case.tuning for case, answer in results if answer != STANDARD])):
        if outcomes:
            yield row(what, outcomes)


@table
def labelled(bench: Bench) -> Iterator[Row]:
    """Tunings found from labelled notes alone, of players whom the weights were not fitted to."""
    yield from rows(
        [case for case in labelled_cases(bench.corpus) if not case.name.startswith(FITTED_PLAYERS)],
        {"no offer in standard tuning": (0.98, 0.98),
         "right, when moved and touching an open string": (0.95, 0.34),
         "… with more": (None, 0.53), "an offer, when going under E2": (None, 0.97)})


@table
def recorded(bench: Bench) -> Iterator[Row]:
    """Tunings found in the takes, played slower or faster."""
    folder, moved = bench.new_folder("tunings"), {}
    for take in bench.takes:
        labels = read_csv(take.with_suffix(".csv"))
        lowest = min(int(row["pitch"]) for row in labels)
        for tuning, shift in SHIFTS.items():
            path = folder / f"{take.stem}{shift:+}.wav"
            sox(take, "-r", 16000, path, "gain", -3, "speed", f"{100 * shift}c")
            moved[path] = tuning, open_share(labels), lowest + shift
    yield from rows(
        [Case(path.stem, *moved[path], probe_text(take))
         for path, take in zip(moved, transcribe(list(moved), folder))],
        {"no offer in standard tuning": (0.98, 0.93),
         "right, when moved and touching an open string": (0.95, 0.6),
         "an offer, when going under E2": (None, 0.9), "offers that are right": (None, 0.75)})
