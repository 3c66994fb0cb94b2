# SPDX-License-Identifier: GPL-3.0-or-later
"""The first release, built from this repository's history.

Training starts from its weights, and what it hears in clean direct playing labels that playing
when it is amplified or buried in other sounds.
"""
import json
import subprocess
from pathlib import Path

import numpy as np

from lab.basics import ROOT, Array
from lab.corpus import CENTS_SECONDS, Note

COMMIT = "e7a0d31"
SURE_CONFIDENCE = 0.85  # less sure notes are neither right nor wrong
SENSITIVITY = 0.85  # so that the notes it might have missed are among those


def _bend(note: dict) -> Array:
    if "bend" not in note:
        return np.zeros(1)
    length = note["offset"] - note["onset"]
    return np.interp(np.arange(0, length, CENTS_SECONDS) / length, *np.transpose(note["bend"]))


class Teacher:
    def __init__(self, folder: Path) -> None:
        self.folder, self.program = folder, folder / "build/src/riffscribe"
        if self.program.exists():
            return
        folder.mkdir(parents=True, exist_ok=True)
        archive = subprocess.check_output(["git", "-C", ROOT, "archive", COMMIT])
        subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
        for command in "meson setup build", "ninja -C build program":
            subprocess.run(command.split(), cwd=folder, check=True, stdout=subprocess.DEVNULL)

    def weights(self) -> bytes:
        return (self.folder / "data/models/notes.bin").read_bytes()

    def label(self, audio: Path, tuning: str) -> tuple[list[Note], float]:
        """The notes, and how many cents sharp the instrument is."""
        path = self.folder / f"{audio.stem}.json"
        if not path.exists():
            subprocess.run([self.program, "transcribe", audio, "--tuning", tuning, "-o", path,
                            "--sensitivity", str(SENSITIVITY)],
                           check=True, stderr=subprocess.DEVNULL)
        take = json.loads(path.read_text())
        notes = [Note(note["onset"], note["offset"], note["pitch"], cents=_bend(note),
                      attack="pick" if note.get("confidence", 1) >= SURE_CONFIDENCE else "doubt")
                 for note in take["notes"]]
        return notes, 1200 * float(np.log2(take["reference_hz"] / 440))
