# SPDX-License-Identifier: GPL-3.0-or-later
"""The page gets the room on small screens, and the window explains itself in the user's words."""
import unittest

from driver import WindowTest
from harness import write_notes

A_MINOR = [(0.5 * i, 0.5 * i + 0.45, [45, 48, 52, 57, 56, 52, 47, 45][i % 8]) for i in range(32)]
# Two lines of both staves, under the tuning.
TWO_LINES = 470


class LaptopTest(WindowTest):
    screen_size = "1366x768"

    def open_riff(self, **settings):
        self.prefer(keep_listening="false", **settings)
        self.open_window(write_notes(self.folder / "riff.csv", A_MINOR))
        self.wait_until_transcribed()

    def place(self, name):
        return self.wait_until_still(self.wait_for_text(f"^{name}"))

    def page_height(self):
        return self.place("Score and tablature")[3]


class Room(LaptopTest):
    def test_a_laptop_has_two_lines_and_remembers_its_panels(self):
        self.open_riff()
        self.assertGreaterEqual(self.page_height(), TWO_LINES)
        waveform, fretboard = self.place("Waveform$"), self.place("Fretboard$")
        self.assertEqual(waveform[1], fretboard[1])

        x, y, width, _ = self.place("Resize the Panels")
        self.run_tool("xdotool", "mousemove", "--window", self.window, x + width // 2, y + 6,
                      "mousedown", 1, "mousemove_relative", "--", 0, -180, "mouseup", 1)
        self.wait(lambda: self.place("Waveform$")[1] < self.place("Fretboard$")[1], "a stack")
        height = self.page_height()
        self.quit()
        self.open_window()
        self.wait_until_transcribed()
        self.assertEqual(self.page_height(), height)

        self.press("F11")
        self.wait(lambda: self.page_height() > 700, "the page alone")
        self.press("Escape")
        self.wait(lambda: self.page_height() == height, "the panels")
        self.assertTrue(self.state("sidebar"))

    def test_a_banner_stands_clear_of_the_page(self):
        self.open_riff()
        self.activate("export-to", str(self.folder / "missing/riff.pdf"))
        _, y, _, height = self.place("Dismiss$")
        self.assertGreaterEqual(self.place("Score and tablature")[1], y + height)

    def test_a_phone_opens_on_the_music(self):
        self.open_riff(window_width=370)
        self.assertGreaterEqual(self.page_height(), TWO_LINES)
        self.click("^Show the Panels$")
        self.wait(lambda: self.page_height() < TWO_LINES, "the panels")

    def test_double_scale_fits_the_screen(self):
        self.env["GDK_SCALE"] = "2"
        self.open_riff()
        geometry = self.run_tool("xdotool", "getwindowgeometry", "--shell", self.window).stdout
        size = dict(line.split("=") for line in geometry.split())
        self.assertLessEqual(int(size["HEIGHT"]), 768)
        self.assertLessEqual(int(size["WIDTH"]), 1366)


class Words(LaptopTest):
    def test_f1_opens_the_manual(self):
        self.prefer(keep_listening="false")
        self.open_window()
        self.press("F1")
        self.wait_for_text("^Getting started$", "label")

    def test_spanish_names_keys_do_re_mi_unless_told_otherwise(self):
        self.speak("es_ES")
        self.open_riff()
        self.wait_for_text("^La menor$", "label")
        self.quit()
        self.prefer(solfege="false")
        self.open_window()
        self.wait_for_text("^A menor$", "label")


if __name__ == "__main__":
    unittest.main()
