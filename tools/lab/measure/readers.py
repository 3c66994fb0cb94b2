# SPDX-License-Identifier: GPL-3.0-or-later
"""Exports real performances and counts the notes that other programs read back.

Needs Debian's musescore3. With musescore, and with tuxguitar and default-jdk-headless, it has a
row for those too."""
import csv
import json
import os
import re
import shutil
import subprocess
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

from lab.measure.table import Bench, Row, at_least, at_most, benchmark

TUXGUITAR = Path("/usr/share/tuxguitar")
EVERY = 43  # of the performances, one in this many
TITLE = "Rock & <Roll> ção"
CAPO = 2
# An option, and semitones by which the performances are moved to use the whole instrument.
SETUPS = {"standard": ("--capo=0", 0), "drop-d": ("--tuning=drop-d", -2),
          "capo": (f"--capo={CAPO}", CAPO), "seven": ("--tuning=B1,E2,A2,D3,G3,B3,E4", -5),
          "bass": ("--tuning=E1,A1,D2,G2", -14)}
FLOOR = 0.98
# MuseScore 3.2 drops the strings of every MusicXML file, even of its own, and 2 knows no capo.
FINGERS_ANEW = {"MuseScore 3, MusicXML": list(SETUPS), "MuseScore 2, MusicXML": ["capo"]}

Notes = Counter[tuple[int, ...]]


def export(program: Path, source: Path, stem: Path, setup: str) -> Notes:
    """Returns the pitch, string and fret of each playable note."""
    option, shift = SETUPS[setup]
    rows = list(csv.DictReader(source.read_text().splitlines()))
    moved = stem.with_suffix(".in.csv")
    moved.write_text("onset,offset,pitch\n" + "".join(
        f"{row['onset']},{row['offset']},{int(row['pitch']) + shift}\n" for row in rows))
    subprocess.run([str(program), "export", str(moved), "--title", TITLE, option,
                    *(f"--output={stem}.{kind}" for kind in ("csv", "musicxml", "gp5"))],
                   check=True, capture_output=True)
    return Counter((int(row["pitch"]), int(row["string"]), int(row["fret"]))
                   for row in csv.DictReader(stem.with_suffix(".csv").read_text().splitlines())
                   if row["string"])


def musescore_notes(path: Path) -> Notes:
    root = ElementTree.parse(path)
    texts = [element.text or "" for element in root.iter()]
    if TITLE not in texts:
        raise ValueError(f"{path} has lost its title")
    # From Guitar Pro it keeps the pitches as fingered, and says where the capo is.
    capo = CAPO if f"Capo. fret {CAPO}" in texts else 0
    return Counter(
        (int(note.findtext("pitch", "")) + capo, int(note.findtext("string", "")) + 1,
         int(note.findtext("fret", ""))) for note in root.findall("Score/Staff//Note")
        if note.find("fret") is not None and note.find("Spanner[@type='Tie']/prev") is None
        and note.find("endSpanner") is None)


def musescore(program: str, paths: list[Path], complaints: list[str]) -> list[Notes]:
    jobs = paths[0].with_name("jobs.json")
    jobs.write_text(json.dumps([{"in": str(path), "out": f"{path}.mscx"} for path in paths]))
    log = subprocess.run([program, "-j", jobs], check=True, capture_output=True, text=True,
                         env={**os.environ, "QT_QPA_PLATFORM": "offscreen"}).stderr
    complaints += re.findall(r"(?im)^.*(?:error|not a valid|corrupt|incomplete).*", log)
    return [musescore_notes(Path(f"{path}.mscx")) for path in paths]


def tuxguitar(paths: list[Path]) -> list[Notes]:
    output = subprocess.check_output(
        ["java", "-cp", f"{TUXGUITAR}/lib/*:{TUXGUITAR}/plugins/*",
         Path(__file__).with_name("TuxGuitarNotes.java"), *paths], encoding="utf-8")
    songs = [line.split("\t") for line in output.splitlines()]
    if any(song[0] != TITLE for song in songs):
        raise ValueError(f"TuxGuitar read the title as {songs[0][0]}")
    return [Counter(tuple(map(int, note.split(","))) for note in song[1:]) for song in songs]


def share_kept(wanted: list[Notes], found: list[Notes], fields: int) -> float:
    def cut(notes: Notes) -> Notes:
        return Counter(note[:fields] for note in notes.elements())

    kept = sum((cut(ours) & cut(theirs)).total() for ours, theirs in zip(wanted, found))
    return kept / sum(max(ours.total(), theirs.total()) for ours, theirs in zip(wanted, found))


@benchmark
def read_back(bench: Bench) -> Iterator[Row]:
    """Notes that other programs read back with the same pitch, string and fret."""
    sources = sorted(bench.corpus.glob("performances/[0-9]*.csv"))[::EVERY]
    folder = bench.new_folder("readers")
    jobs = [(source, folder / f"{setup}-{i}", setup)
            for setup in SETUPS for i, source in enumerate(sources)]
    wanted = [export(bench.program, *job) for job in jobs]
    xml, gp5 = ([stem.with_suffix(kind) for _, stem, _ in jobs] for kind in (".musicxml", ".gp5"))
    complaints: list[str] = []
    results = {"MuseScore 3, Guitar Pro": musescore("mscore3", gp5, complaints),
               "MuseScore 3, MusicXML": musescore("mscore3", xml, complaints)}
    if shutil.which("mscore"):
        results["MuseScore 2, MusicXML"] = musescore("mscore", xml, complaints)
    if TUXGUITAR.exists():
        results["TuxGuitar, Guitar Pro"] = tuxguitar(gp5)

    yield Row("notes", str(sum(notes.total() for notes in wanted)))
    for name, found in results.items():
        yield at_least(f"{name}: pitches", share_kept(wanted, found, 1), 1, FLOOR, "{:.1%}")
        for i, setup in enumerate(SETUPS):
            part = slice(i * len(sources), (i + 1) * len(sources))
            floor = None if setup in FINGERS_ANEW.get(name, ()) else FLOOR
            yield at_least(f"{name}: frets, {setup}", share_kept(wanted[part], found[part], 3),
                           1 if floor else None, floor, "{:.1%}")
    yield at_most("warnings", len(complaints), 0, 0, "{:.0f}", complaints[0] if complaints else "")
