# SPDX-License-Identifier: GPL-3.0-or-later
"""The live path of the built program, through private sound and JACK servers."""
import statistics
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from harness import wait_for
from lab.measure.table import Bench, Row, at_most, benchmark
from lab.programs import probe, run
from live import RATE, RIFF, Ear, LiveStudio, MidiListener, attacks
from test_record_over import write_clicks

NOTE_ON = 0x90
SETTLE_SECONDS = 3


def scale(count: int, spacing: float) -> list[tuple[float, float, int]]:
    return [(spacing * index, spacing * (index + 0.8), RIFF[index % len(RIFF)][2])
            for index in range(count)]


@contextmanager
def live_studio() -> Iterator[LiveStudio]:
    studio = LiveStudio()
    try:
        studio.setUp()
        yield studio
    finally:
        studio.doCleanups()


def spread(what: str, seconds: list[float], target: float | None = None) -> Row:
    return at_most(what, 1000 * statistics.median(seconds), target=target, form="{:.1f} ms",
                   remark=f"{len(seconds)}, from {1000 * min(seconds):.1f} "
                          f"to {1000 * max(seconds):.1f}")


def midi_delays(studio: LiveStudio) -> list[float]:
    notes = scale(40, 0.37)
    phrase = studio.render(notes)
    studio.start_jack()
    studio.record("--midi-out")
    listener = MidiListener(studio)
    ear = Ear(studio, "guitar.input")
    studio.play(phrase)
    time.sleep(1)
    start = attacks(ear.channel(0))[0] - attacks(studio.read_samples(phrase))[0]
    delays = []
    for onset, _, pitch in notes:
        pluck = ear.origin + start / RATE + onset
        delays += [moment - pluck for moment, _, key, _ in listener.of_kind(NOTE_ON)
                   if key == pitch and 0 < moment - pluck < 0.7][:1]
    return delays


@benchmark
def timing(bench: Bench) -> Iterator[Row]:
    """Median delays through the sound server."""
    with live_studio() as studio:
        yield spread("from a pluck to its MIDI message", midi_delays(studio))
    with live_studio() as studio:
        note_errors, click_errors = studio.play_on_the_click(count=24)
    yield spread("a note played on the click, after its beat", note_errors)
    yield spread("a beat, after its click in the recording", click_errors)
    with live_studio() as studio:
        note_errors, click_errors = studio.play_on_the_click(count=24,
                                                             clicks_from=write_clicks(studio))
    yield spread("a note played on a backing's beat, after it", note_errors, target=15)
    yield spread("a beat, after the backing's in the recording", click_errors)


def nanoseconds_used(pid: int) -> Counter[str]:
    """By the main thread, and by the others together."""
    use: Counter[str] = Counter()
    for task in Path(f"/proc/{pid}/task").iterdir():
        name = "main" if task.name == str(pid) else "others"
        use[name] += int((task / "schedstat").read_text().split()[0])
    return use


def share_of_a_core(pid: int, activity: Callable[[], None]) -> tuple[float, float]:
    """Of all threads, and of the main thread alone."""
    start, before = time.monotonic(), nanoseconds_used(pid)
    activity()
    used, nanoseconds = nanoseconds_used(pid) - before, 1e9 * (time.monotonic() - start)
    return used.total() / nanoseconds, used["main"] / nanoseconds


@benchmark
def processor(bench: Bench) -> Iterator[Row]:
    """Share of one core."""
    percent = "{:.1%}"
    with live_studio() as studio:
        phrase = studio.render(scale(40, 0.25))
        studio.run_tool("sox", "-R", "-n", "-r", RATE, "-c", 2, "-b", 24, "hiss.wav", "synth", 8,
                        "noise", "noise", "gain", -70)
        recorder = studio.record()
        whole, _ = share_of_a_core(recorder.pid, lambda: studio.play(phrase))
        yield at_most("`record`", whole, form=percent)
        studio.stop(recorder)

        studio.start_screen()
        window = studio.start(bench.program,
                              env={**studio.env, "XDG_DATA_HOME": str(studio.folder / "new")})
        studio.run_tool("xdotool", "search", "--sync", "--onlyvisible", "--class", "riffscribe",
                        "windowfocus")
        wait_for(studio.open_inputs, "listening to start")
        time.sleep(SETTLE_SECONDS)
        whole, _ = share_of_a_core(window.pid, lambda: time.sleep(8))
        yield at_most("the window, listening to silence", whole, target=0.02, form=percent)
        whole, _ = share_of_a_core(window.pid, lambda: studio.play("hiss.wav"))
        yield at_most("the window, listening to hiss at -70 dB", whole, target=0.02, form=percent)

        studio.run_tool("xdotool", "key", "ctrl+r")
        wait_for(lambda: list(studio.folder.glob("new/**/audio.wav")), "recording to start")
        time.sleep(SETTLE_SECONDS)
        whole, main = share_of_a_core(window.pid, lambda: studio.play(phrase))
        yield at_most("the window, recording: main thread", main, target=0.12, form=percent)
        yield at_most("the window, recording: other threads", whole - main, form=percent)


@benchmark
def blocks(bench: Bench) -> Iterator[Row]:
    """Processor time for a block of stereo input: metering, the WAVs and hearing."""
    length, *times = map(float, run(probe("audio/audio-worst-block"), *bench.takes).split())
    for what, seconds in zip(["mean block", "worst block", "worst block of any one run"], times):
        yield at_most(what, 1000 * seconds, target=1000 * length, form="{:.3f} ms")
