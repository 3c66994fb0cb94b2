# SPDX-License-Identifier: GPL-3.0-or-later
"""The page: whether its ink collides, and what a frame of the score view costs."""
import re
from collections.abc import Iterator

from lab.measure.table import Bench, Row, at_most, benchmark, table
from lab.programs import probe, run

TWO_FRAMES_MS = 33


@table
def collisions(bench: Bench) -> Iterator[Row]:
    """Ink that collides, in real performances on each kind of page."""
    paths = sorted(bench.corpus.glob("performances/[0-9]*.csv"))
    summary = run(probe("engraving/check-collisions"), *paths).splitlines()[-1]
    takes, rows, count = map(int, re.findall(r"\d+", summary))
    yield at_most("collisions", count, 0, 0, "{:.0f}", f"{takes} takes, {rows} rows")


@benchmark
def frames(bench: Bench) -> Iterator[Row]:
    """The longest frame of the score view, in an hour of 100 ideas."""
    opening, _, *lines = run("xvfb-run", "-a", probe("engraving/benchmark-frame")).splitlines()
    yield Row("opening", opening.rpartition("opened in ")[2])
    for name, median, nearly_worst, worst, *_ in map(str.split, lines):
        yield at_most(name, float(worst), TWO_FRAMES_MS, form="{:.1f} ms",
                      remark=f"median {median}, 99th percentile {nearly_worst}")
