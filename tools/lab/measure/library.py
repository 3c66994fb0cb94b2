# SPDX-License-Identifier: GPL-3.0-or-later
"""What a large library costs: to list, and at the start of the window."""
import os
import shutil
from collections.abc import Iterator
from pathlib import Path

from driver import WindowTest

from lab.measure.table import Bench, Row, benchmark
from lab.programs import probe, program, run

TAKES = 2000
SIXTEENTHS = [(0.125 * i, 0.125 * i + 0.12, 45 + (i * 5) % 24) for i in range(200)]


@benchmark
def listing(bench: Bench) -> Iterator[Row]:
    """A library on disk."""
    for line in run(probe("library/benchmark-library")).splitlines():
        what, _, figure = line.rpartition(": ")
        yield Row(what, figure)


def _start(window: WindowTest, what: str) -> Row:
    window.open_window()
    window.wait_until_transcribed()
    process = Path(f"/proc/{window.program.pid}")
    main_loop = int((process / "schedstat").read_text().split()[0]) / 1e9
    ticks = sum(map(int, (process / "stat").read_text().split()[13:15]))
    window.quit()
    return Row(what, f"{ticks / os.sysconf('SC_CLK_TCK'):.2f} s of CPU, "
                     f"{main_loop:.2f} s of it on the main loop")


@benchmark
def start(bench: Bench) -> Iterator[Row]:
    """Starting the window."""
    program()
    window = WindowTest()
    try:
        window.setUp()
        window.prefer(keep_listening="false")
        window.open_window(window.render(SIXTEENTHS))
        window.wait_until_transcribed()
        window.quit()
        yield _start(window, "one take")

        [folder] = window.saved_takes()
        for number in range(TAKES - 1):
            shutil.copytree(folder, window.library / f"copy-{number}", copy_function=os.link)
        yield _start(window, f"{TAKES:,} takes, first start")
        yield _start(window, f"{TAKES:,} takes, next start")
    finally:
        window.doCleanups()
