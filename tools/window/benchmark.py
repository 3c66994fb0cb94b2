#!/usr/bin/python3
"""Measures what the real window costs, in CPU time: tools/window/benchmark.py

It runs on a virtual screen, where GTK draws in software, so drawing is at its dearest."""
import shutil
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tests/system"))

from driver import WindowTest  # noqa: E402

TAKES = 2000
SECONDS = 10
SETTLE_SECONDS = 6
SIXTEENTHS = [(0.125 * i, 0.125 * i + 0.12, 45 + (i * 5) % 24) for i in range(8 * SECONDS)]


class Benchmark(WindowTest):
    def read_usage(self) -> tuple[float, float, int, float]:
        """CPU seconds of the main loop and of all other threads, the loop's turns, and the time."""
        main = others = 0.0
        turns = 0
        for thread in Path(f"/proc/{self.program.pid}/task").iterdir():
            nanoseconds, _, slices = map(int, (thread / "schedstat").read_text().split())
            if thread.name == str(self.program.pid):
                main, turns = nanoseconds / 1e9, slices
            else:
                others += nanoseconds / 1e9
        return main, others, turns, time.monotonic()

    def report_while(self, what: str, *command: object) -> None:
        before = self.read_usage()
        self.run_tool(*command)
        main, others, turns, seconds = (b - a for a, b in zip(before, self.read_usage()))
        print(f"{what:32} main loop {main / seconds:5.1%} of a core, {turns / seconds:5.1f} "
              f"wake-ups a second; other threads {others / seconds:5.1%}")

    def report_start(self, what: str) -> None:
        self.open_window()
        self.wait_until_transcribed()
        time.sleep(SETTLE_SECONDS)
        print(f"{what:32} main loop {self.read_usage()[0]:.2f} s")

    def measure(self) -> None:
        self.start_sound()
        riff = self.render(SIXTEENTHS)
        self.open_window()
        self.activate("record")
        self.report_while("recording sixteenths", "paplay", "-d", "guitar", riff)
        self.activate("record")
        self.wait_until_transcribed()
        time.sleep(SETTLE_SECONDS)
        self.report_while("idle, listening to silence", "sleep", SECONDS)
        self.activate("keep-listening")
        time.sleep(SETTLE_SECONDS)
        self.report_while("idle, not listening", "sleep", SECONDS)
        self.quit()

        self.report_start("starting with one take")
        self.quit()
        [folder] = self.saved_takes()
        for number in range(TAKES - 1):
            shutil.copytree(folder, self.library / f"copy-{number}",
                            ignore=shutil.ignore_patterns("*.wav"))
        self.report_start(f"starting with {TAKES:,} takes")


if __name__ == "__main__":
    Benchmark("measure").debug()
