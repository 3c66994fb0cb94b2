# SPDX-License-Identifier: GPL-3.0-or-later
"""Written music dropped on the window, and one idea of it changed and printed."""
import subprocess
import sys
import unittest
from pathlib import Path

from driver import WindowTest
from harness import write_notes

RIFF = [(0.25 * i, 0.25 * i + 0.24, [45, 48, 50, 52, 55, 52, 50, 48][i % 8]) for i in range(32)]


class Files(WindowTest):
    def setUp(self):
        super().setUp()
        self.prefer(keep_listening="false")
        self.riff = write_notes(self.folder / "riff.csv", RIFF)

    def drop(self, *paths):
        source = self.start(sys.executable, Path(__file__).with_name("drag_source.py"), *paths,
                            env={**self.env, "GTK_A11Y": "none"}, stdout=subprocess.PIPE,
                            stderr=subprocess.DEVNULL)
        self.run_tool("xdotool", "search", "--sync", "--onlyvisible", "--pid", source.pid)
        self.run_tool("xdotool", "mousemove", 20, 20, "mousedown", 1, "sleep", 0.3,
                      "mousemove", 50, 50, "sleep", 0.2, "mousemove", 80, 80)
        source.stdout.readline()
        for x in range(600, 700, 20):
            self.run_tool("xdotool", "mousemove", x, 300, "sleep", 0.2)
        self.run_tool("xdotool", "mouseup", 1)

    def test_dropped_musicxml_and_guitar_pro_become_takes(self):
        paths = [self.folder / "a tab #1.gp5", self.folder / "canção.musicxml"]
        for path in paths:
            self.riffscribe("export", self.riff, "-o", path)
        self.open_window()
        self.drop(*paths)
        self.wait(lambda: [len(take["notes"]) for take in self.saved_takes().values()]
                  == [len(RIFF)] * 2, "two takes")
        self.wait_until_transcribed()
        self.assertEqual([note["pitch"] for note in self.export_notes()],
                         [pitch for _, _, pitch in RIFF])

    def test_one_idea_gets_its_own_feel_and_key_and_is_printed_alone(self):
        settings = Path(self.env["XDG_CONFIG_HOME"]) / "gtk-4.0/settings.ini"
        settings.parent.mkdir()
        settings.write_text("[Settings]\ngtk-print-backends=file\n")
        self.start_sound()
        self.open_window(self.riff)
        self.wait_until_transcribed()
        self.press("Home", *["Right"] * 16)
        self.activate("split-idea")
        self.click("^Idea 2$", "list item")
        self.wait_for_text("^Pause$")
        self.press("space")
        self.click("^120 BPM, 4/4$", "label")
        self.wait_for_text("^Shortest Note$")
        self.press("alt+f", "Escape")
        self.wait_for_text("^Freely$", "label")
        self.click("^[A-G] m(aj|in)or$", "label")
        self.wait_for_text("^Minor$")
        self.press("Down", "Return", "Down", "Down", "Down", "Return")
        self.wait_for_text("^Freely · D minor$", "label")
        self.wait_for_text("^120 BPM · (?!D minor)", "label")

        # With no window manager, dialogs open in the main window's corner, where click() aims.
        self.activate("export-idea", 1)
        self.focus_dialog()
        self.click("^Print…$", "label")
        self.click("^Print to File$", "label")
        self.click("^_?Print$", "label")
        printed = self.wait(lambda: next(self.folder.rglob("*.pdf"), None), "the printed file")
        text = self.wait(lambda: self.run_tool("pdftotext", printed, "-", status=None).stdout,
                         "its text")
        self.assertIn("Idea 2", text)
        self.assertIn("Freely", text)
        self.assertNotIn("Idea 1", text)


if __name__ == "__main__":
    unittest.main()
