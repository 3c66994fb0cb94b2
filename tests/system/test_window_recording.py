# SPDX-License-Identifier: GPL-3.0-or-later
"""Recording in the real window, through a real sound server."""
import resource
import signal
import struct
import wave

from driver import WindowTest
from harness import note_f1, read_notes

RIFF = [(0.3 + 0.3 * i, 0.55 + 0.3 * i, pitch)
        for i, pitch in enumerate([45, 48, 50, 52, 55, 57, 60, 62])]


class RecordingTest(WindowTest):
    def setUp(self):
        super().setUp()
        self.riff = self.render(RIFF)

    def seconds_on_disk(self):
        def seconds(path):
            with open(path, "rb") as audio:
                header = audio.read(256)
            if b"fmt " not in header:
                return 0
            [bytes_a_second] = struct.unpack_from("<I", header, header.index(b"fmt ") + 16)
            return path.stat().st_size / bytes_a_second
        return max(map(seconds, self.library.glob("*/audio.wav")), default=0)

    def record_riff(self):
        """Returns, still recording, when all of the riff is on the disk."""
        self.start_recording()
        self.play(self.riff)
        enough = self.seconds_on_disk() + 1.5
        self.wait(lambda: self.seconds_on_disk() > enough, "the end of the riff")

    def assert_riff_is_shown(self):
        self.wait_until_transcribed()
        played, heard = read_notes(self.riff.with_suffix(".csv")), self.export_notes()
        best = max((note_f1(played, heard, note["onset"] - played[0]["onset"]) for note in heard),
                   default=0)
        self.assertGreaterEqual(best, 0.85, heard)


class Recording(RecordingTest):
    def setUp(self):
        super().setUp()
        self.start_sound()

    def test_record_stop_and_export(self):
        self.open_window()
        self.wait_for_text("Play, and See the Tablature")
        self.click("^Record$", "button")
        self.wait_for_text(r"^Recording \d")
        self.play(self.riff)
        self.wait(lambda: any(take["notes"] for take in self.saved_takes().values()), "live notes")
        self.click("^Stop$", "button")
        self.assert_riff_is_shown()
        self.assertEqual(self.export("riff.png").read_bytes()[:4], b"\x89PNG")
        self.assertEqual(self.export("riff.mid").read_bytes()[:4], b"MThd")

    def test_closing_while_recording_keeps_the_take(self):
        self.open_window()
        self.record_riff()
        self.press("ctrl+w")
        self.assertEqual(self.program.wait(120), 0)
        self.assertEqual([take["transcribed"] for take in self.saved_takes().values()], [True])
        self.open_window()
        self.assert_riff_is_shown()

    def test_logging_out_while_recording_keeps_the_take(self):
        self.open_window()
        self.record_riff()
        self.program.send_signal(signal.SIGTERM)
        self.assertEqual(self.program.wait(120), 0)
        self.assertEqual([take["transcribed"] for take in self.saved_takes().values()], [True])

    def test_a_killed_recording_is_recovered(self):
        self.open_window()
        self.record_riff()
        self.kill()
        self.open_window()
        self.assert_riff_is_shown()

    def test_keep_that_makes_a_take_of_what_was_not_recorded(self):
        self.open_window()
        self.wait_for_text("Sound Input: Listening")
        self.play(self.riff)
        self.assertEqual(self.saved_takes(), {})
        self.press("ctrl+k")
        self.assert_riff_is_shown()

    def test_keep_that_refuses_silence_and_opens_at_the_newest_idea(self):
        later = [(onset + 7, offset + 7, pitch + 6) for onset, offset, pitch in RIFF]
        self.open_window()
        self.activate("keep")
        self.wait_for_text("There is nothing to keep")
        self.wait(lambda: not list(self.library.glob("*/audio.wav")), "no take")
        self.play(self.render(RIFF + later, "two"))
        self.activate("keep")
        self.wait_until_transcribed()
        newest = self.export_notes()[-len(later)]["onset"]
        self.assertGreater(newest, 7)

        def cursor_is_there():
            times = [float(each.name[2:]) for each in self.matching(r"^0:\d\d\.\d+$")]
            return any(newest - 1 < time < newest for time in times)
        self.wait(cursor_is_there, "the cursor before the newest idea")

    def test_record_straight_after_stop_makes_another_take(self):
        self.open_window()
        self.record_riff()
        self.press("--delay", 0, "ctrl+r", "ctrl+r")
        self.wait(lambda: len(list(self.library.glob("*/audio.wav"))) == 2, "a second take")
        self.assertTrue(self.state("record"))

    def test_a_new_take_plays_at_full_speed(self):
        self.open_window(self.riff)
        self.wait_until_transcribed()
        self.press("comma")
        self.wait_for_text("^95%$")
        self.start_recording()
        self.wait(lambda: not any(self.matching("^95%$")), "the speed to be reset")

    def test_listening_can_be_switched_off(self):
        self.open_window()
        self.wait_for_text("Sound Input: Listening")
        self.activate("keep-listening")
        self.wait(lambda: not self.open_inputs(), "the input to be closed")
        self.assertFalse(self.is_enabled("keep"))
        self.record_riff()
        self.activate("record")
        self.assert_riff_is_shown()
        self.wait_for_text("Sound Input: Off")

    def test_silence_and_clipping_are_pointed_out(self):
        with wave.open(str(self.folder / "loud.wav"), "w") as loud:
            loud.setparams((1, 2, 48000, 0, "NONE", ""))
            loud.writeframes((b"\xff\x7f" * 100 + b"\x00\x80" * 100) * 240 * 60)
        self.open_window()
        self.start_recording()
        self.wait_for_text("No signal")
        self.activate("record")
        self.wait_for_text("No notes were heard")
        self.start("paplay", "-d", "guitar", "loud.wav")
        self.wait_for_text("Too loud")

    def test_the_guitar_on_the_other_channel_is_offered(self):
        with wave.open(str(self.riff)) as mono:
            width, rate, frames = mono.getsampwidth(), mono.getframerate(), mono.readframes(-1)
        with wave.open(str(self.folder / "right.wav"), "w") as right:
            right.setparams((2, width, rate, 0, "NONE", ""))
            right.writeframes(b"".join(bytes(width) + frames[i:i + width]
                                       for i in range(0, len(frames), width)) * 20)
        self.prefer(input_channel=1)
        self.open_window()
        self.start("paplay", "-d", "guitar", "right.wav")
        self.click("Use Channel 2", "button")
        self.wait(lambda: self.state("input-channel") == 2, "the other channel")

    def test_quitting_with_the_tuner_and_metronome_on(self):
        self.open_window()
        self.activate("metronome")
        self.activate("tuner")
        self.focus_dialog()
        self.quit()

    def test_a_missing_device_falls_back_to_the_default(self):
        self.prefer(input_device="'Rock & <Roll> Box'")
        self.open_window()
        self.wait_for_text("Rock & <Roll> Box")
        self.wait_for_text("Sound Input: Listening")

    def test_the_take_survives_the_sound_server(self):
        self.open_window()
        self.record_riff()
        self.sound_server.kill()
        self.wait_for_text("Try Again")
        self.assert_riff_is_shown()

        self.start_sound()
        self.start_recording()
        self.play(self.riff)
        self.activate("record")
        self.assert_riff_is_shown()
        self.assertEqual(len(self.saved_takes()), 2)
        self.assertFalse(self.is_enabled("reconnect"))


class FullDisk(RecordingTest):
    def test_what_fitted_is_kept(self):
        self.start_sound()
        self.open_window()
        self.record_riff()
        [audio] = self.library.glob("*/audio.wav")
        unlimited = resource.prlimit(self.program.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(self.program.pid, resource.RLIMIT_FSIZE,
                         (audio.stat().st_size, unlimited[1]))
        self.wait_for_text("Dismiss")
        resource.prlimit(self.program.pid, resource.RLIMIT_FSIZE, unlimited)
        self.assert_riff_is_shown()
        self.start_recording()


class WithoutSound(RecordingTest):
    def test_the_window_says_why_it_cannot_record(self):
        self.open_window()
        self.wait_for_text("Try Again")
        self.activate("record")
        self.wait(lambda: not self.state("record"), "Record to give up")
        self.wait_for_text("No Takes Yet")
        self.wait_for_text("Play, and See the Tablature")

    def test_the_demo_needs_no_device(self):
        self.open_window("--demo")
        self.wait(lambda: any(take["notes"] for take in self.saved_takes().values()), "live notes")
        self.wait_until_transcribed()
        self.assertGreater(len(self.export_notes()), 20)

    def test_no_display_points_to_the_command_line(self):
        del self.env["DISPLAY"]
        self.assertIn("riffscribe transcribe", self.riffscribe("--demo", status=1).stderr)
