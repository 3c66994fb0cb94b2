# SPDX-License-Identifier: GPL-3.0-or-later
"""Correcting and listening back in the real window."""
import cmath
import math
import re
from array import array

from driver import ACCESSIBLE, WindowTest
from test_window_recording import RecordingTest

HIGH_E = 64
A3, C4 = 57, 60
RATE = 8000
FRAME_BYTES = 8
WINDOW = RATE // 4


class Correcting(RecordingTest):
    def announcement(self, widget):
        return self.call(self.accessible_name, widget.path, "org.freedesktop.DBus.Properties.Get",
                         "(ss)", ACCESSIBLE, "Description")

    def wait_for_announcement(self, widget, pattern):
        return self.wait(lambda: re.search(pattern, self.announcement(widget)), f"“{pattern}”")

    def wait_for_notes(self, expected):
        self.wait(lambda: self.export_notes() == expected, "the expected notes")

    def test_a_correction_on_the_fretboard_is_undone_redone_and_kept(self):
        self.start_sound()
        self.open_window()
        self.record_riff()
        self.click("^Stop$", "button")
        self.wait_until_transcribed()
        heard = self.export_notes()

        fretboard = self.wait_for_text("^Fretboard$", "image")
        x, y, width, _ = self.wait_until_still(fretboard)
        self.click_at(x + width / 2, y + 1)
        self.press("Home")
        self.wait_for_announcement(fretboard, f"string {heard[0]['string']}, ")
        self.click_at(x + 0.7 * width, y + 15)
        fret = int(self.wait_for_announcement(fretboard, r"string 1, fret (\d+)")[1])
        corrected = self.export_notes()
        self.assertGreater(fret, 9)
        self.assertEqual([note["pitch"] for note in corrected],
                         [HIGH_E + fret] + [note["pitch"] for note in heard[1:]])

        self.press("ctrl+z")
        self.wait_for_notes(heard)
        self.press("ctrl+shift+z")
        self.wait_for_notes(corrected)
        self.quit()

        self.open_window()
        self.wait_until_transcribed()
        self.assertEqual(self.export_notes(), corrected)


class Listening(WindowTest):
    """The recording is of A3s, which are then corrected to C4s."""

    def setUp(self):
        super().setUp()
        self.start_sound()
        self.open_window(self.render([(0.1 + 0.5 * i, 0.58 + 0.5 * i, A3) for i in range(4)]))
        self.wait_until_transcribed()
        self.capture = self.folder / "speaker.raw"
        self.listened_to = WINDOW
        with open(self.capture, "wb") as file:
            self.start("parec", "-d", "speaker.monitor", "--format=float32le", f"--rate={RATE}",
                       "--channels=2", "--latency-msec=50", stdout=file)
        self.wait(self.count_frames, "the capture to begin")

    def count_frames(self):
        return self.capture.stat().st_size // FRAME_BYTES

    def heard_before(self, end):
        """Which of the two pitches each ear had in the quarter second before a frame, or None."""
        frames = array("f", self.capture.read_bytes()[:end * FRAME_BYTES][-FRAME_BYTES * WINDOW:])

        def level(samples, pitch):
            turn = -2j * math.pi * 440 * 2 ** ((pitch - 69) / 12) / RATE
            return abs(sum(s * cmath.exp(turn * i) for i, s in enumerate(samples))) / (RATE / 8)

        def pitch_in(samples):
            weak, strong = sorted((level(samples, pitch), pitch) for pitch in (A3, C4))
            return strong[1] if strong[0] > max(0.005, 5 * weak[0]) else None
        return pitch_in(frames[0::2]), pitch_in(frames[1::2])

    def wait_to_hear(self, left, right, seconds=0):
        """Goes through all of the output since the last call, so that no sound is too short to be
        caught between two looks. With `seconds`, nothing else may be heard for that long."""
        since = self.listened_to

        def heard():
            nonlocal since
            while self.listened_to + WINDOW // 2 <= self.count_frames():
                self.listened_to += WINDOW // 2
                if self.heard_before(self.listened_to) != (left, right):
                    since = self.listened_to
                elif self.listened_to - since >= seconds * RATE:
                    return True
            return False
        self.wait(heard, f"pitches {left} and {right}")

    def test_the_sound_is_switched_and_slowed_while_it_loops(self):
        self.press("ctrl+a", "shift+Up", "shift+Up", "shift+Up", "l")
        self.click("^Play$", "button")
        self.wait_to_hear(A3, A3)
        self.press("w")
        self.wait_to_hear(C4, C4)
        self.press(*["comma"] * 10, "w")
        self.wait_to_hear(A3, C4)
        self.press("space")
        self.wait_to_hear(None, None, seconds=1.5)
        self.wait_for_text("^50%$")
        self.wait_for_text("^Play$", "button")

    def test_a_change_sounds(self):
        self.press("Home", "shift+Up", "shift+Up", "shift+Up")
        self.wait_to_hear(C4, C4)
