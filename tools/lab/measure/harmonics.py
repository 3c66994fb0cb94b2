# SPDX-License-Identifier: GPL-3.0-or-later
"""Natural harmonics: found in rendered licks and a real clip, and not where there are none."""
from collections.abc import Iterator

import numpy as np
import soundfile

from lab import corpus
from lab.basics import RATE
from lab.licks import harmonics, rig
from lab.measure.muting import ONSET_TOLERANCE, hear, held_out_bank, marked
from lab.measure.table import Bench, Row, at_least, at_most, table

CLIPS, SECONDS, SEED = 20, 7, 400


def lick_rows(bench: Bench, name: str, effects: bool, target: float | None,
              floor: float) -> Iterator[Row]:
    bank = held_out_bank(bench)
    paths, played = [bench.new_folder("harmonics") / f"{index}.wav" for index in range(CLIPS)], []
    for index, path in enumerate(paths):
        rng = np.random.default_rng([SEED, index])
        notes = harmonics.licks(SECONDS, rng)
        player = harmonics.HarmonicPlayer(bank, corpus.HELD_OUT_GUITAR, rng, plain=True)
        audio = player.play(notes, max(note.offset for note in notes) + 0.5)
        if effects:
            audio = rig.room_chain(rig.instrument_chain(audio, rng, electric=True), rng)
        soundfile.write(path, audio / (2 * abs(audio).max()), RATE)
        played.append([note for note in notes if isinstance(note, harmonics.Harmonic)])
    heard = [[note for note in notes if "harmonic" in note["techniques"]]
             for notes in hear(bench, paths)]
    on_string = [int(guess["string"]) == harmonics.string_of(truth)
                 for truths, guesses in zip(played, heard) for truth in truths for guess in guesses
                 if int(guess["pitch"]) == truth.pitch
                 and abs(float(guess["onset"]) - truth.onset) <= ONSET_TOLERANCE]
    right, total, found = len(on_string), sum(map(len, played)), sum(map(len, heard))
    yield at_least(f"{name}, F1", 2 * right / (total + found), target, floor,
                   remark=f"precision {right / max(found, 1):.3f}, "
                          f"recall {right / total:.3f} of {total}")
    yield at_least("… on the right string", sum(on_string) / max(right, 1), floor=0.9)


@table
def rendered(bench: Bench) -> Iterator[Row]:
    """Harmonics, rendered on the guitar that is kept out of training."""
    yield from lick_rows(bench, "direct", False, 0.85, 0.8)
    yield from lick_rows(bench, "with effects and rooms", True, None, 0.7)


@table
def real(bench: Bench) -> Iterator[Row]:
    """Harmonics in real recordings."""
    notes = hear(bench, [bench.corpus / "techniques/harmonics-d.flac"])[0]
    written = ", ".join(f"{note['string']}:{note['fret']} {note['techniques']}".strip()
                        for note in notes)
    expected = "4:0, 4:12 harmonic"
    yield Row("harmonics-d, as string:fret", written, "", written == expected, expected)
    for folder in "electric", "picked", "fretboards":
        files = hear(bench, sorted(bench.corpus.glob(f"{folder}/*.flac")))
        yield at_most(f"notes of {folder} marked, all false",
                      sum(len(marked(notes, "harmonic")) for notes in files) / sum(map(len, files)),
                      None, 0.02, "{:.1%}")
