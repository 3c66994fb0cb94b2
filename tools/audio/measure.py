#!/usr/bin/python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures the live path of the built program through private sound and JACK servers.

    tools/audio/measure.py [midi] [beat] [cpu]

midi  from a pluck passing the sound server to its note-on leaving JACK
beat  how far notes played on the click, and the clicks themselves, are from the take's beats
cpu   processor time of `record`, and of the window's threads while it records and while it idles
"""
import os
import statistics
import sys
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tests/system"))
from harness import PROGRAM, wait_for  # noqa: E402
from live import RATE, RIFF, Ear, LiveStudio, MidiListener, attacks  # noqa: E402

NOTE_ON = 0x90
SETTLE_SECONDS = 3


def scale(count: int, spacing: float) -> list[tuple[float, float, int]]:
    return [(spacing * index, spacing * (index + 0.8), RIFF[index % len(RIFF)][2])
            for index in range(count)]


def print_spread(name: str, seconds: list[float]) -> None:
    low, middle, high = (1000 * value for value in
                         (min(seconds), statistics.median(seconds), max(seconds)))
    print(f"{name:<34} median {middle:6.1f} ms, from {low:.1f} to {high:.1f} ({len(seconds)})")


def measure_midi(studio: LiveStudio) -> None:
    notes = scale(40, 0.37)
    phrase = studio.render(notes)
    studio.start_jack()
    studio.record("--midi-out")
    listener = MidiListener(studio)
    ear = Ear(studio, "guitar")
    studio.play(phrase)
    time.sleep(1)
    start = attacks(ear.channel(0))[0] - attacks(studio.read_samples(phrase))[0]
    delays = []
    for onset, _, pitch in notes:
        pluck = ear.origin + start / RATE + onset
        delays += [moment - pluck for moment, _, key, _ in listener.of_kind(NOTE_ON)
                   if key == pitch and 0 < moment - pluck < 0.7][:1]
    print_spread("pluck to MIDI message", delays)


def measure_beat(studio: LiveStudio) -> None:
    note_errors, click_errors = studio.play_on_the_click(count=24)
    print_spread("note after its beat", note_errors)
    print_spread("beat after the recorded click", click_errors)


def thread_use(pid: int) -> tuple[Counter[str], int]:
    """Nanoseconds on a processor by thread name, and how often the main thread has run."""
    use: Counter[str] = Counter()
    for task in Path(f"/proc/{pid}/task").iterdir():
        name = "main" if task.name == str(pid) else (task / "comm").read_text().strip()
        use[name] += int((task / "schedstat").read_text().split()[0])
    return use, int(Path(f"/proc/{pid}/schedstat").read_text().split()[2])


def print_use(name: str, pid: int, activity: Callable[[], None]) -> None:
    start, (before, runs_before) = time.monotonic(), thread_use(pid)
    activity()
    seconds, (after, runs) = time.monotonic() - start, thread_use(pid)
    shares = {thread: used / seconds / 1e7 for thread, used in (after - before).items()}
    main = shares.pop("main", 0.0)
    print(f"{name:<34} {sum(shares.values()):.1f}% of a core, and {main:.1f}% in the main thread, "
          f"which ran {(runs - runs_before) / seconds:.1f} times a second")


def measure_cpu(studio: LiveStudio) -> None:
    phrase = studio.render(scale(60, 0.25))
    recorder = studio.record()
    print_use("record", recorder.pid, lambda: studio.play(phrase))
    studio.stop(recorder)

    studio.start_screen()
    window = studio.start(PROGRAM, env={**studio.env, "XDG_DATA_HOME": str(studio.folder / "new")})
    studio.run_tool("xdotool", "search", "--sync", "--onlyvisible", "--class", "riffscribe",
                    "windowfocus")
    time.sleep(4 * SETTLE_SECONDS)
    print_use("window, listening to silence", window.pid, lambda: time.sleep(10))
    studio.run_tool("xdotool", "key", "ctrl+r")
    wait_for(lambda: list(studio.folder.glob("new/**/audio.wav")), "recording to start")
    time.sleep(SETTLE_SECONDS)
    print_use("window, recording", window.pid, lambda: studio.play(phrase))


def main() -> None:
    measures = {"midi": measure_midi, "beat": measure_beat, "cpu": measure_cpu}
    if not set(sys.argv[1:]) <= set(measures):
        sys.exit(__doc__)
    print(f"Load average {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores")
    for name in sys.argv[1:] or measures:
        studio = LiveStudio()
        try:
            studio.setUp()
            measures[name](studio)
        finally:
            studio.doCleanups()


if __name__ == "__main__":
    main()
