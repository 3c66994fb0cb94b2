#!/usr/bin/python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures what a large library adds to the start of the window: tools/window/benchmark.py"""
import os
import shutil
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tests/system"))

from driver import WindowTest  # noqa: E402

TAKES = 2000
SIXTEENTHS = [(0.125 * i, 0.125 * i + 0.12, 45 + (i * 5) % 24) for i in range(200)]


class Benchmark(WindowTest):
    def report_start(self, what: str) -> None:
        self.open_window()
        self.wait_until_transcribed()
        process = Path(f"/proc/{self.program.pid}")
        main_loop = int((process / "schedstat").read_text().split()[0]) / 1e9
        ticks = sum(map(int, (process / "stat").read_text().split()[13:15]))
        print(f"{what:28} {ticks / os.sysconf('SC_CLK_TCK'):.2f} s of CPU time, "
              f"{main_loop:.2f} s of it on the main loop")
        self.quit()

    def measure(self) -> None:
        self.prefer(keep_listening="false")
        self.open_window(self.render(SIXTEENTHS))
        self.wait_until_transcribed()
        self.quit()
        self.report_start("one take")

        [folder] = self.saved_takes()
        for number in range(TAKES - 1):
            shutil.copytree(folder, self.library / f"copy-{number}", copy_function=os.link)
        self.report_start(f"{TAKES:,} takes, first start")
        self.report_start(f"{TAKES:,} takes, next start")


if __name__ == "__main__":
    Benchmark("measure").debug()
