# SPDX-License-Identifier: GPL-3.0-or-later
"""What the window offers in one click: another tuning, and a correction's repeats."""
import unittest

from driver import WindowTest
from harness import write_notes


class Offers(WindowTest):
    def open_strikes(self, strikes):
        self.prefer(keep_listening="false")
        notes = [(0.25 * i, 0.25 * i + 0.24, pitch)
                 for i, strike in enumerate(strikes) for pitch in strike]
        self.open_window(write_notes(self.folder / "riff.csv", notes))
        self.wait_until_transcribed()

    def test_a_riff_in_drop_d_gets_its_tuning(self):
        frets = [0, 0, 3, 0, 5, 0, 6, 5] * 4
        self.open_strikes([(38 + fret, 45 + fret, 50 + fret) for fret in frets])
        self.wait_for_text("^Sounds like: Drop D$", "label")
        self.click("^Use It$", "label")
        self.wait(lambda: not self.is_enabled("use-found-tuning"), "the offer to be taken")
        self.assertEqual([(note["string"], note["fret"]) for note in self.export_notes()[:3]],
                         [(6, 0), (5, 0), (4, 0)])

    def test_a_string_correction_is_offered_for_the_repeats(self):
        riff = [57, 60, 62, 64, 67, 64, 62, 60]
        self.open_strikes(([(pitch,) for pitch in riff] + [()] * 8) * 3)
        before = self.export_notes()[0]["string"]
        self.press("Home", "alt+Down")
        self.wait_for_text("^You play this 2 more times$")
        self.activate("correct-repeats")
        self.wait(lambda: not self.is_enabled("correct-repeats"), "the offer to be taken")
        self.assertEqual([note["string"] for note in self.export_notes()[::len(riff)]],
                         [before + 1] * 3)


if __name__ == "__main__":
    unittest.main()
