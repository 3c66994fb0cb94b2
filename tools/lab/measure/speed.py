# SPDX-License-Identifier: GPL-3.0-or-later
"""Time and memory of the whole process, on the takes joined into one 44.1 kHz WAV file."""
import functools
import os
import time
from pathlib import Path
from typing import Iterator, NamedTuple

from lab.measure.table import Bench, Row, benchmark, sox
from lab.programs import probe, run

ROUNDS = 3  # taken in turn; the quickest of each command counts


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s ({self.cpu_seconds:.2f} s of CPU), {self.megabytes:.0f} MB"


def measure(bench: Bench, *command: object) -> Cost:
    """Memory comes from GNU time, as a child of this process would inherit its peak."""
    report, before, start = bench.work / "memory", os.times(), time.perf_counter()
    run("/usr/bin/time", "-f", "%M", "-o", report, *command)
    seconds, after = time.perf_counter() - start, os.times()
    return Cost(seconds, sum(after[2:4]) - sum(before[2:4]), int(report.read_text()) / 1000)


def _transcribe(bench: Bench, audio: Path, *options: object) -> list[object]:
    return [bench.program, "transcribe", audio, "-o", bench.work / "notes.csv", *options]


@functools.cache
def _joined(bench: Bench) -> Path:
    parts = [bench.new_folder("parts") / f"{take.stem}.wav" for take in bench.takes]
    for take, part in zip(bench.takes, parts):
        sox(take, "-r", 44100, "-b", 16, part)
    sox(*parts, bench.work / "joined.wav")
    return bench.work / "joined.wav"


@benchmark
def beside_aubio(bench: Bench) -> Iterator[Row]:
    """Transcribing a file, beside aubionotes."""
    audio = _joined(bench)
    duration = float(run("soxi", "-D", audio))
    commands: list[list[object]] = [
        ["aubionotes", "-i", audio], _transcribe(bench, audio),
        _transcribe(bench, audio, "--live", "--threads", 1),
        _transcribe(bench, audio, "--threads", 1), _transcribe(bench, audio, "--threads", 2)]
    rounds = [[measure(bench, *command) for command in commands] for _ in range(ROUNDS)]
    aubio, final, live, one, two = (min(costs) for costs in zip(*rounds))
    for what, cost, target in (("aubionotes", aubio, ""), ("transcribe", final, "2.5"),
                               ("transcribe --threads 1", one, "1.5"),
                               ("transcribe --live --threads 1", live, "2.5; 1.5 with AVX2")):
        yield Row(f"`{what}`", f"{aubio.seconds / cost.seconds:.2f} times as fast, "
                  f"{duration / cost.seconds:.0f} times real time: {cost}", target)
    yield Row("two threads against one", f"{one.seconds / two.seconds:.2f} times as fast", "1.7")


@benchmark
def length(bench: Bench) -> Iterator[Row]:
    """Transcribing a long file."""
    costs = []
    for minutes, rounds in (6, ROUNDS), (60, 1):
        audio = bench.work / "long.wav"
        sox(_joined(bench), audio, "repeat", minutes // 6, "trim", 0, 60 * minutes)
        costs.append(min(measure(bench, *_transcribe(bench, audio)) for _ in range(rounds)))
    short, hour = costs
    yield Row("six minutes", str(short))
    yield Row("an hour", str(hour), "40 MB", hour.megabytes < 40)
    yield Row("an hour against six minutes", f"{hour.seconds / short.seconds:.1f} times", "11")


@benchmark
def inside(bench: Bench) -> Iterator[Row]:
    """Inside the note detector."""
    lines = run(probe("speed/bench-inside"), _joined(bench)).splitlines()
    figures = {name: float(value) for name, value in (line.split("\t") for line in lines)}
    yield Row("the live path's worst block of 512 samples",
              f"{figures.pop('block'):.1%} of the time that it covers", "25%")
    peak = figures.pop("peak", 0)
    for name, speed in figures.items():
        share = f", {speed / peak:.0%} of the core's peak" if peak else ""
        yield Row(f"the network on the {name} kernel",
                  f"{speed / 1e9:.0f} billion multiply-adds a second{share}")
