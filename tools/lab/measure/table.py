# SPDX-License-Identifier: GPL-3.0-or-later
"""What the parts of the benchmark share."""
import subprocess
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[3]


class Bench(NamedTuple):
    corpus: Path
    build: Path
    work: Path

    @property
    def program(self) -> Path:
        return self.build / "src/riffscribe"

    @property
    def takes(self) -> list[Path]:
        return sorted(self.corpus.glob("takes/*.flac"))

    def new_folder(self, name: str) -> Path:
        (self.work / name).mkdir(parents=True, exist_ok=True)
        return self.work / name


class Row(NamedTuple):
    what: str
    figure: str
    target: str = ""
    holds: bool = True  # whether it is within the limit that --check sets


def run(*command: object) -> str:
    return subprocess.check_output([str(word) for word in command], text=True)


def sox(*arguments: object) -> None:
    """Quietly, and with the same dither and noise each time."""
    run("sox", "-V1", "-R", *arguments)


def print_table(title: str, rows: list[Row]) -> None:
    print(f"| {title} | measured | target |\n|---|---|---|")
    for row in rows:
        print(f"| {row.what} | {row.figure}{'' if row.holds else ' (FAILS)'} | {row.target} |")
    print(flush=True)
