# SPDX-License-Identifier: GPL-3.0-or-later
"""How often a tablature shows what a guitarist would not write."""
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from lab.measure.fingering import Notes, read_rows, transcribe
from lab.measure.table import Bench, Row, at_most, table

STRIKE_SECONDS = 0.06
LEAP_FRETS, LEAP_SECONDS = 7, 1.0  # away and back again
STRETCH_FRETS, STRETCH_SECONDS = 6, 0.2


class Placed(NamedTuple):
    onset: float
    offset: float
    pitch: int
    string: int
    fret: int


def _strikes(notes: list[Placed]) -> list[list[Placed]]:
    strikes: list[list[Placed]] = []
    for note in notes:
        if strikes and note.onset - strikes[-1][0].onset <= STRIKE_SECONDS:
            strikes[-1].append(note)
        else:
            strikes.append([note])
    return strikes


def _leaps(strikes: list[list[Placed]]) -> int:
    path = [(strike[0].onset, fret) for strike in strikes
            if (fret := max(note.fret for note in strike))]
    return sum(end - start < LEAP_SECONDS and min(abs(far - home), abs(far - back)) >= LEAP_FRETS
               for (start, home), (_, far), (end, back) in zip(path, path[1:], path[2:]))


def _stretches(notes: list[Placed]) -> int:
    count, held = 0, list[Placed]()
    for note in (note for note in notes if note.fret):
        held = [other for other in held if other.offset - note.onset >= STRETCH_SECONDS]
        count += (note.offset - note.onset >= STRETCH_SECONDS
                  and any(abs(note.fret - other.fret) >= STRETCH_FRETS for other in held))
        held.append(note)
    return count


def _reshapings(strikes: list[list[Placed]]) -> int:
    """Strikes that have most of the pitches of the one before, but not on the same strings."""
    count = 0
    for before, after in zip(strikes, strikes[1:]):
        old, new = ({note.pitch: note.string for note in strike} for strike in (before, after))
        kept = [old[pitch] == new[pitch] for pitch in old if pitch in new]
        count += len(kept) > max(2, len(old), len(new)) / 2 and not all(kept)
    return count


def _row(what: str, tablatures: list[Notes], floor: float | None = None) -> Row:
    faults = Counter[str]()
    for rows in tablatures:
        notes = sorted((Placed(float(row["onset"]), float(row["offset"]), int(row["pitch"]),
                               int(row["string"]), int(row["fret"]))
                        for row in rows if row["string"]), key=lambda note: note.onset)
        faults.update({
            "leaps": _leaps(_strikes(notes)), "stretches": _stretches(notes),
            "reshaped": _reshapings(_strikes(notes)), "with no string": len(rows) - len(notes),
            "slides to an open string": sum(
                row["fret"] == "0" and "slide" in row.get("techniques", "") for row in rows)})
    return at_most(what, 1000 * faults.total() / sum(map(len, tablatures)), floor and 1.5, floor,
                   "{:.1f}", ", ".join(f"{count} {kind}" for kind, count in (+faults).items()))


@table
def absurdities(bench: Bench) -> Iterator[Row]:
    """What no hand would play, in 1,000 notes."""
    if not bench.check:
        yield _row("real hands: the performances' labels",
                   [read_rows(path) for path in bench.corpus.glob("performances/0*.csv")])
    yield _row("takes", transcribe(bench, bench.takes), 1.5)
    for name, floor in ("amplified", 2.5), ("direct", 2.5):
        audio = sorted(bench.corpus.glob(f"world/measure/{name}/*.flac"))
        yield _row(f"{name} electric guitars",
                   transcribe(bench, audio, "--tuning", "auto"), floor)
