# SPDX-License-Identifier: GPL-3.0-or-later
"""Play Along in the real window."""
import re
import shutil
import unittest

from driver import WindowTest
from harness import write_notes

AM, F = [45, 52, 57, 60, 64], [41, 48, 53, 57, 60]
# Two bars of each at 120 beats a minute, strummed on every beat.
COMPING = [(0.5 * beat, 0.5 * beat + 0.48, pitch)
           for beat in range(16) for pitch in (AM if beat < 8 else F)]
SOLO_PITCHES = [67, 71, 74, 70, 73, 78, 75, 68]
SOLO = [(0.5 * index, 0.5 * index + 0.4, pitch) for index, pitch in enumerate(SOLO_PITCHES)]


class AlongTest(WindowTest):
    def setUp(self):
        super().setUp()
        self.start_sound()

    def open_comping(self):
        self.open_window(write_notes(self.folder / "comping.csv", COMPING))
        self.wait_until_transcribed()

    def open_popover(self, button, text, role=None):
        """The first click after a popover was closed by a key may be lost, unless the pointer has
        been elsewhere since."""
        self.run_tool("xdotool", "mousemove", "--window", self.window, 600, 20, "sleep", 0.3)
        self.click(button, "label")
        self.wait_for_text(text, role)

    def stop_playing_along(self):
        """Returns the new take's folder."""
        self.press("ctrl+b")
        self.wait(lambda: not self.state("record"), "the recording to stop")
        self.wait_until_transcribed()
        return self.wait(lambda: [folder for folder, take in self.saved_takes().items()
                                  if "backing" in take and take["transcribed"]], "the take")[-1]

    def sound_of(self, name):
        return self.export(name).read_bytes()


class Loudspeakers(AlongTest):
    def test_a_solo_is_written_without_its_backing_and_under_its_chords(self):
        self.prefer(input_device="'speaker.monitor'", backing_volume=0.5)
        solo = self.render(SOLO, "solo")
        self.open_comping()
        [original] = self.saved_takes()
        self.open_popover("^Play Along$", "^Whole take, 4 bars$")
        self.press("Return")
        self.wait_for_text("^Next: Am$")
        self.wait_for_text("^Next: F$")
        self.wait_for_text("^Now: F$")
        self.wait_for_text("^Pass 2$")
        self.play(solo, "speaker")
        self.stop_playing_along()

        # The input had over 120 notes of the backing. A busy machine that drops some sound lets a
        # chord or two through; how well it is cancelled otherwise is for the benchmarks.
        heard = [note["pitch"] for note in self.export_notes()]
        self.assertEqual([pitch for pitch in heard if pitch in SOLO_PITCHES], SOLO_PITCHES)
        self.assertLessEqual(len(heard), len(SOLO) + 2 * len(AM), heard)
        page = self.export("page.txt").read_text()
        self.assertRegex(page, re.compile(r"Tempo: 120.*Pass 1.*Am.*F.*Pass 2.*Am", re.DOTALL))
        printed = self.run_tool("pdftotext", self.export("page.pdf"), "-").stdout
        self.assertIn("Pass 2", printed)
        self.assertIn("Played over “comping”", printed)

        shutil.rmtree(original)
        mixed = self.sound_of("solo.flac")
        self.open_popover("^Backing$", "^Level of the Backing$", "slider")
        self.press("End", "Escape")
        self.wait(lambda: [take["backing"]["level"] for take in self.saved_takes().values()] == [1],
                  "the level to be saved")
        louder = self.sound_of("solo.flac")
        self.activate("export-backing")
        self.assertEqual(len({mixed, louder, self.sound_of("solo.flac")}), 3)

        self.open_popover("^Play Along$", "^The same backing, 4 bars$")
        self.press("Return")
        self.wait_for_text("^Now: Am$")
        self.stop_playing_along()
        self.wait(lambda: len(self.saved_takes()) == 2, "a second take")


class Headphones(AlongTest):
    def test_a_selection_is_looped_at_half_speed(self):
        self.prefer(backing_count_in=0)
        self.open_comping()
        self.press("Home", *["Right"] * 8, *["shift+Right"] * 3)
        self.open_popover("^Play Along$", "^Selection, 1 bar$")
        self.press("alt+p", "Home", "alt+s")
        self.wait_for_text("^Now: F$")
        self.wait_for_text("^Bar 1 of 1$")
        self.stop_playing_along()
        self.assertIn("Tempo: 60", self.export("page.txt").read_text())

    def test_one_key_ends_a_riff_and_loops_it(self):
        riff = self.render(COMPING[:len(COMPING) // 2])
        self.open_window()
        self.start_recording()
        self.play(riff)
        self.press("ctrl+b")
        self.wait_for_text("^Now: Am")
        self.quit()
        self.assertEqual(["backing" in take for take in self.saved_takes().values()], [False, True])

    def test_a_lost_output_is_told_and_the_recording_goes_on(self):
        unplug = self.plug_in("phones", "Headphones", kind="output")
        self.prefer(output_device="'Headphones'", backing_count_in=0)
        solo = self.render(SOLO, "solo")
        self.open_comping()
        self.press("ctrl+b")
        self.wait_for_text("^Pass 1$")
        unplug()
        self.wait_for_text("^The backing has stopped$")
        self.wait_for_text("^Dismiss$")
        self.play(solo)
        self.stop_playing_along()
        self.assertLessEqual(set(SOLO_PITCHES), {note["pitch"] for note in self.export_notes()})

    def test_an_unreadable_backing_is_told_and_makes_no_take(self):
        self.open_window(self.render(SOLO, "song"))
        self.wait_until_transcribed()
        [folder] = self.saved_takes()
        [audio] = folder.glob("audio.*")
        audio.write_text("not sound")
        self.press("ctrl+b")
        self.wait_for_text("^“song” cannot be used as a backing. .+")
        self.wait(lambda: self.is_enabled("play-along-with"), "another try")
        self.assertEqual(list(self.saved_takes()), [folder])


if __name__ == "__main__":
    unittest.main()
