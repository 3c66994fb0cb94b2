# SPDX-License-Identifier: GPL-3.0-or-later
"""What the window's main loop costs with software drawing. RIFFSCRIBE names another build."""
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from driver import WindowTest
from harness import write_notes

from lab.measure.table import Bench, Row, at_most, benchmark, sox
from lab.programs import program

SECONDS = 15
IDEAS = 100
IDEA_SECONDS = 36
PAUSE_SECONDS = 4
TWO_FRAMES_MS = 33
RIFF = [45, 48, 50, 52, 55, 52, 50, 48]


@contextmanager
def _screen() -> Iterator[WindowTest]:
    program()
    window = WindowTest()
    try:
        window.setUp()
        yield window
    finally:
        window.doCleanups()


def _main_loop_seconds(window: WindowTest) -> float:
    return int(Path(f"/proc/{window.program.pid}/schedstat").read_text().split()[0]) / 1e9


def _share_while_playing(window: WindowTest, audio: Path) -> float:
    start, spent = time.monotonic(), _main_loop_seconds(window)
    window.play(audio)
    return (_main_loop_seconds(window) - spent) / (time.monotonic() - start)


def _settle(window: WindowTest) -> float:
    """Waits for a second in which the main loop does next to nothing, and returns its time."""
    while True:
        before = _main_loop_seconds(window)
        time.sleep(1)
        if _main_loop_seconds(window) - before < 0.001:
            return before


@benchmark
def drawing(bench: Bench) -> Iterator[Row]:
    """The main loop's share of a core, in a window of 1240 × 868."""
    with _screen() as window:
        window.start_sound()
        window.open_window()
        audio = window.folder / "played.wav"
        sox("-n", "-r", 48000, audio, "trim", 0, SECONDS / 3)
        window.play(audio)
        yield at_most("listening to silence", _share_while_playing(window, audio), form="{:.1%}")
        for name in "00_Rock1-130-A_solo_mic", "00_Rock2-142-D_comp_mic":
            sox(bench.corpus / f"training-takes/{name}.flac", audio, "trim", 0, SECONDS)
            window.start_recording()
            yield at_most(f"recording {name}", _share_while_playing(window, audio), target=0.12,
                          form="{:.1%}")
            window.activate("record")
            window.wait_until_transcribed()


def _hour_of_ideas() -> Iterator[tuple[float, float, int]]:
    for idea in range(IDEAS):
        eighth = 30 / (90 + idea * 17 % 60)
        for step in range(int((IDEA_SECONDS - PAUSE_SECONDS) / eighth)):
            onset = idea * IDEA_SECONDS + step * eighth
            yield onset, onset + 0.9 * eighth, RIFF[step % len(RIFF)] + idea * 5 % 12


@benchmark
def edits(bench: Bench) -> Iterator[Row]:
    """All the main loop's time for an edit of an hour of 100 ideas, with every frame drawn."""
    with _screen() as window:
        window.prefer(keep_listening="false")
        settings = Path(window.env["XDG_CONFIG_HOME"]) / "gtk-4.0/settings.ini"
        settings.parent.mkdir(parents=True)
        settings.write_text("[Settings]\ngtk-enable-animations=0\ngtk-cursor-blink=0\n")
        window.open_window(write_notes(window.folder / "hour.csv", list(_hour_of_ideas())))
        window.wait_until_transcribed()
        [take] = window.saved_takes().values()
        yield Row("ideas found", str(len(take["ideas"])))
        for what, button, keys in [("one idea's tempo", r"BPM, \d", ["Up"]),
                                   ("the tuning", "^Standard$", ["Down", "Return"])]:
            window.click(button, "label")
            before = _settle(window)
            window.press(*keys)
            yield at_most(what, 1000 * (_settle(window) - before), target=TWO_FRAMES_MS,
                          form="{:.0f} ms")
            window.press("Escape")
