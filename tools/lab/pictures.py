# SPDX-License-Identifier: GPL-3.0-or-later
"""Takes the manual's pictures of the real window: tools/python -m lab.pictures CORPUS

The music is GuitarSet's, as Riffscribe hears it, uncorrected. Needs Debian's xcompmgr."""
import argparse
import time
from pathlib import Path

from driver import WindowTest
from harness import ROOT

from lab.measure.table import sox
from lab.programs import program

PICTURES = ROOT / "docs/manual/pictures"
SITTING = ["00_Rock1-130-A_solo_mic", "00_BN3-119-G_solo_mic", "00_Rock2-142-D_comp_mic",
           "00_Funk1-97-C_solo_mic"]
BACKING, SOLO = "00_Rock2-142-D_comp_mic", "00_Rock2-142-D_solo_mic"
PAUSE_SECONDS = 3
GNOME_DEFAULTS = """[Settings]
gtk-font-name=Cantarell 11
gtk-decoration-layout=:close
gtk-hint-font-metrics=1
gtk-enable-animations=0
"""
# Without a window manager GTK draws a plain frame of this width, which is cut off.
FRAME = 5
SETTLE_SECONDS = 1.5
WIDTH, HEIGHT = 1240, 840


def take(window: WindowTest, name: str, x: int, y: int, width: int, height: int,
         after: float = SETTLE_SECONDS) -> None:
    window.run_tool("xdotool", "mousemove", 1439, 899)
    time.sleep(after)
    window.run_tool("import", "-window", "root", "-crop",
                    f"{width}x{height}+{x + FRAME}+{y + FRAME}", "+repage", "-strip", "-depth", "8",
                    "-quality", "90", PICTURES / f"{name}.png")


def open_at(window: WindowTest, width: int, height: int, *files: Path) -> None:
    window.prefer(window_width=width + 2 * FRAME, window_height=height + 2 * FRAME)
    window.open_window(*files)
    window.wait_until_transcribed()


def join_performances(corpus: Path, folder: Path) -> Path:
    parts = [folder / f"{name}.wav" for name in SITTING]
    for part in parts:
        sox(corpus / f"training-takes/{part.stem}.flac", part, "gain", "-n", -6, "pad", 0,
            PAUSE_SECONDS)
    sitting = folder / "Sunday morning.wav"
    sox(*parts, sitting)
    return sitting


def take_play_along(window: WindowTest, corpus: Path) -> None:
    """The solo comes in when the bar under the page says so, which is near enough to its beat."""
    backing, solo = window.folder / "Rock in D.wav", window.folder / "solo.wav"
    sox(corpus / f"training-takes/{BACKING}.flac", backing, "gain", "-n", -6)
    sox(corpus / f"training-takes/{SOLO}.flac", solo, "gain", "-n", -6)
    open_at(window, 1000, 760, backing)
    window.activate("sidebar")
    window.activate("play-along-with", "take")
    window.wait_for_text("^Pass 1$")
    player = window.start("paplay", "-d", "guitar", solo)
    window.wait_for_text("^Bar 6 of")
    take(window, "play-along", 0, 0, 1000, 760, after=0.9)
    window.stop(player)
    window.quit()


def take_all(window: WindowTest, corpus: Path) -> None:
    settings = Path(window.env["XDG_CONFIG_HOME"]) / "gtk-4.0/settings.ini"
    settings.parent.mkdir(parents=True)
    settings.write_text(GNOME_DEFAULTS)
    window.start_sound()
    window.start("xcompmgr", "-n")

    window.prefer(metronome_with_takes="true", metronome_tempo=60)
    open_at(window, WIDTH, HEIGHT, join_performances(corpus, window.folder))
    window.press("Home", "ctrl+shift+d", *["Right"] * 31)
    take(window, "window", 0, 0, WIDTH, HEIGHT)
    window.activate("sidebar")
    window.activate("ideas")
    window.run_tool("xdotool", "mousemove", 70, 620, "click", "--repeat", 9, 4)
    take(window, "correcting", 0, 88, WIDTH, HEIGHT - 88)
    window.activate("ideas")
    window.activate("go-to-idea", 2)
    window.click("^Idea 3$", "label")
    take(window, "ideas", 0, 47, WIDTH, 520)
    window.press("Escape")
    window.click(r"BPM, \d", "label")
    take(window, "rhythm", 0, 47, 620, 510)
    window.press("Escape")
    window.quit()

    window.env["ADW_DEBUG_COLOR_SCHEME"] = "prefer-dark"
    open_at(window, 400, 780)
    take(window, "narrow", 0, 0, 400, 780)
    window.quit()

    del window.env["ADW_DEBUG_COLOR_SCHEME"]
    take_play_along(window, corpus)
    open_at(window, 900, 520)
    window.activate("record")
    window.wait_for_text("^2$", "label")
    take(window, "count-in", 0, 0, 900, 520, after=0.3)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, metavar="CORPUS")
    corpus = parser.parse_args().corpus.resolve()
    program()
    window = WindowTest()
    try:
        window.setUp()
        take_all(window, corpus)
    finally:
        window.doCleanups()


if __name__ == "__main__":
    main()
