#!/usr/bin/python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Exports real performances and counts the notes that other programs read back.

Needs Debian's musescore3, musescore, tuxguitar and default-jdk-headless."""
import argparse
import csv
import json
import os
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

HERE = Path(__file__).resolve().parent
PROGRAM = HERE.parents[1] / "build/src/riffscribe"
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


def export(source: Path, stem: Path, setup: str) -> Notes:
    """Returns the pitch, string and fret of each playable note."""
    option, shift = SETUPS[setup]
    rows = list(csv.DictReader(source.read_text().splitlines()))
    moved = stem.with_suffix(".in.csv")
    moved.write_text("onset,offset,pitch\n" + "".join(
        f"{row['onset']},{row['offset']},{int(row['pitch']) + shift}\n" for row in rows))
    subprocess.run([str(PROGRAM), "export", str(moved), "--title", TITLE, option,
                    *(f"--output={stem}.{kind}" for kind in ("csv", "musicxml", "gp5"))],
                   check=True, capture_output=True)
    return Counter((int(row["pitch"]), int(row["string"]), int(row["fret"]))
                   for row in csv.DictReader(stem.with_suffix(".csv").read_text().splitlines())
                   if row["string"])


def musescore_notes(path: Path) -> Notes:
    root = ElementTree.parse(path)
    texts = [element.text or "" for element in root.iter()]
    assert TITLE in texts, f"{path} has lost its title"
    # From Guitar Pro it keeps the pitches as fingered, and says where the capo is.
    capo = CAPO if f"Capo. fret {CAPO}" in texts else 0
    return Counter(
        (int(note.findtext("pitch", "")) + capo, int(note.findtext("string", "")) + 1,
         int(note.findtext("fret", ""))) for note in root.findall("Score/Staff//Note")
        if note.find("fret") is not None and note.find("Spanner[@type='Tie']/prev") is None
        and note.find("endSpanner") is None)


def musescore(program: str, paths: list[Path]) -> list[Notes]:
    jobs = paths[0].with_name("jobs.json")
    jobs.write_text(json.dumps([{"in": str(path), "out": f"{path}.mscx"} for path in paths]))
    log = subprocess.run([program, "-j", jobs], check=True, capture_output=True, text=True,
                         env={**os.environ, "QT_QPA_PLATFORM": "offscreen"}).stderr
    for line in re.findall(r"(?im)^.*(?:error|not a valid|corrupt|incomplete).*", log):
        print(f"{program} warns: {line}")
    return [musescore_notes(Path(f"{path}.mscx")) for path in paths]


def tuxguitar(paths: list[Path]) -> list[Notes]:
    output = subprocess.check_output(
        ["java", "-cp", "/usr/share/tuxguitar/lib/*:/usr/share/tuxguitar/plugins/*",
         HERE / "TuxGuitarNotes.java", *paths], encoding="utf-8")
    songs = [line.split("\t") for line in output.splitlines()]
    assert all(song[0] == TITLE for song in songs), songs[0][0]
    return [Counter(tuple(map(int, note.split(","))) for note in song[1:]) for song in songs]


def share_kept(wanted: list[Notes], found: list[Notes], fields: int) -> float:
    def cut(notes: Notes) -> Notes:
        return Counter(note[:fields] for note in notes.elements())

    kept = sum((cut(ours) & cut(theirs)).total() for ours, theirs in zip(wanted, found))
    return kept / sum(max(ours.total(), theirs.total()) for ours, theirs in zip(wanted, found))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--check", action="store_true", help="fail if a figure has fallen")
    options = parser.parse_args()
    sources = sorted(options.corpus.glob("performances/[0-9]*.csv"))[::43]
    with tempfile.TemporaryDirectory() as folder:
        stems = [Path(folder, f"{setup}-{i}") for setup in SETUPS for i in range(len(sources))]
        wanted = [export(sources[i % len(sources)], stem, stem.name.rsplit("-", 1)[0])
                  for i, stem in enumerate(stems)]
        xml, gp5 = ([stem.with_suffix(kind) for stem in stems] for kind in (".musicxml", ".gp5"))
        results = {"MuseScore 3, MusicXML": musescore("mscore3", xml),
                   "MuseScore 2, MusicXML": musescore("mscore", xml),
                   "MuseScore 3, Guitar Pro": musescore("mscore3", gp5),
                   "TuxGuitar, Guitar Pro": tuxguitar(gp5)}

    print(f"{sum(notes.total() for notes in wanted)} notes: same pitch / same string and fret too")
    print(f"{'':24}", *(f"{setup:>13}" for setup in SETUPS))
    parts = [slice(i, i + len(sources)) for i in range(0, len(stems), len(sources))]
    passed = True
    for name, found in results.items():
        shares = [[share_kept(wanted[part], found[part], n) for n in (1, 3)] for part in parts]
        print(f"{name:24}", *(f"{pitches:.3f} / {frets:.3f}" for pitches, frets in shares))
        passed &= all(pair[setup not in FINGERS_ANEW.get(name, ())] >= FLOOR
                      for setup, pair in zip(SETUPS, shares))
    return int(options.check and not passed)


if __name__ == "__main__":
    sys.exit(main())
