#!/usr/bin/python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Takes the manual's pictures of the real window, playing the demo: tools/window/pictures.py

Needs what the window's tests need, and Debian's xcompmgr and fonts-cantarell."""
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "tests/system"))

from driver import WindowTest  # noqa: E402

PICTURES = ROOT / "docs/manual/pictures"
GNOME_DEFAULTS = """[Settings]
gtk-font-name=Cantarell 11
gtk-decoration-layout=:close
gtk-hint-font-metrics=1
gtk-enable-animations=0
"""
# Without a window manager GTK draws a plain frame of this width, which is cut off.
FRAME = 5
SETTLE_SECONDS = 1.5


class Photographer(WindowTest):
    def take(self, name: str, x: int, y: int, width: int, height: int) -> None:
        self.run_tool("xdotool", "mousemove", 1439, 899)
        time.sleep(SETTLE_SECONDS)
        self.run_tool("import", "-window", "root", "-crop",
                      f"{width}x{height}+{x + FRAME}+{y + FRAME}", "+repage", "-strip", "-depth",
                      "8", "-quality", "90", PICTURES / f"{name}.png")

    def open_at(self, width: int, height: int, *arguments: str) -> None:
        self.prefer(window_width=width + 2 * FRAME, window_height=height + 2 * FRAME)
        self.open_window(*arguments)
        self.wait_until_transcribed()

    def take_all(self) -> None:
        settings = Path(self.env["XDG_CONFIG_HOME"]) / "gtk-4.0/settings.ini"
        settings.parent.mkdir(parents=True)
        settings.write_text(GNOME_DEFAULTS)
        self.start_sound()
        self.start("xcompmgr", "-n")

        self.open_at(1240, 840, "--demo")
        self.press(*["Right"] * 7)
        self.take("window", 0, 0, 1240, 840)
        self.click("BPM", "label")
        self.take("rhythm", 180, 47, 620, 440)
        self.quit()

        self.env["ADW_DEBUG_COLOR_SCHEME"] = "prefer-dark"
        self.open_at(400, 780)
        self.take("narrow", 0, 0, 400, 780)


if __name__ == "__main__":
    photographer = Photographer("take_all")
    photographer.debug()
