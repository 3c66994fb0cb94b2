# SPDX-License-Identifier: GPL-3.0-or-later
"""`record` and `devices`, on a real sound server."""
import re
import signal
import statistics
import subprocess
import time
import unittest

from harness import PROGRAM, ProgramTest, wait_for
from live import RATE, RIFF, LiveStudio, MidiListener, wav_seconds


class WithoutSound(ProgramTest):
    def test_says_in_one_line_that_there_is_no_input(self):
        result = self.riffscribe("record", "--seconds", 1, status=1)
        self.assertRegex(result.stderr, r"\A.*no sound input.*\n\Z")
        self.assertEqual(list(self.library.glob("*")), [])

    def test_lists_no_devices_quietly(self):
        result = self.riffscribe("devices")
        self.assertEqual(result.stdout.count("None found"), 2)
        self.assertEqual(result.stderr, "")

    def test_wrong_usage(self):
        for arguments in ["", "--seconds 0", "--seconds=-1", "--seconds nan", "--seconds 1x",
                          "--seconds 1 take.mid", "--seconds 1 -o take.xyz",
                          "--seconds 1 --metronome --tempo 25",
                          "--seconds 1 --metronome --count-in 9"]:
            with self.subTest(arguments):
                result = self.riffscribe("record", *arguments.split(), status=2)
                self.assertEqual(result.stderr.count("\n"), 1)


class Recording(LiveStudio):
    def test_lists_the_devices_and_refuses_others(self):
        self.assertIn("default\t2 channels, the default", self.riffscribe("devices").stdout)
        for option, value, word in [("--device", "tuba", "tuba"), ("--channel", 3, "2 channels")]:
            result = self.riffscribe("record", "--seconds", 1, option, value, status=1)
            self.assertIn(word, result.stderr)

    def test_records_for_exactly_as_long_as_asked(self):
        self.riffscribe("record", "--seconds", 0.75, "--device", "DEF", "--tuning", "drop-d")
        self.assertEqual(self.recorded_seconds(), 0.75)
        self.assertTrue(self.take()["transcribed"])

    def test_ctrl_c_keeps_a_guitar_on_the_second_channel(self):
        self.run_tool("sox", self.render(RIFF), "right.wav", "remix", 0, 1)
        recorder = self.record("-o", "heard.csv")
        self.play("right.wav")
        recorder.send_signal(signal.SIGINT)
        self.assertEqual(recorder.wait(), 0)
        self.assert_heard_the_riff("heard.csv")
        self.assertTrue(self.take()["transcribed"])

    def test_names_the_channel_with_the_guitar(self):
        self.run_tool("sox", self.render(RIFF), "right.wav", "remix", 0, 1)
        self.record("--channel", 1)
        self.play("right.wav")
        wait_for(lambda: "--channel 2" in self.log.read_text(), "the advice")

    def test_a_dead_server_keeps_the_take(self):
        riff = self.render(RIFF)
        recorder = self.record("-o", "heard.csv")
        self.play(riff)
        self.sound_server.kill()
        self.assertEqual(recorder.wait(), 1)
        self.assert_heard_the_riff("heard.csv")
        self.assertRegex(self.log.read_text(), r"\A(riffscribe: .*\n)+\Z")
        self.assertIn("input stopped", self.log.read_text())

    def test_a_dead_jack_server_keeps_the_take(self):
        self.start_jack(rate=44100, period=1024)
        recorder = self.record("--device", "system", "--output-device", "system", "--metronome",
                               "--count-in", 0)
        wait_for(lambda: self.grid()["source"] == "metronome", "the first beat")
        self.record_on(1)
        self.stop(self.jack_server)
        self.assertEqual(recorder.wait(), 1, self.log.read_text())
        self.assertIn("input stopped", self.log.read_text())
        self.assertGreater(self.take()["duration"], 1)

    def test_time_stays_true_over_an_overrun(self):
        # The server's buffer is so many bytes, which is little time for so many channels.
        channels = [f"aux{index}" for index in range(16)]
        self.plug_in("desk", "Mixing Desk", channels)
        recorder = self.record("--device", "desk")
        self.record_on(2)
        usual = self.least_lag(over_seconds=1)
        [held] = re.findall(r'pulse.attr.maxlength = "(\d+)"',
                            self.run_tool("pactl", "list", "source-outputs").stdout)
        recorder.send_signal(signal.SIGSTOP)
        time.sleep(int(held) / (4 * len(channels) * RATE) + 1)
        recorder.send_signal(signal.SIGCONT)
        wait_for(lambda: "filled with silence" in self.log.read_text(), "the loss to be found")
        wait_for(lambda: abs(self.least_lag(over_seconds=1) - usual) < 0.05, "time to be true", 20)
        recorder.send_signal(signal.SIGINT)
        self.assertEqual(recorder.wait(), 0)
        self.assertGreater(self.take()["dropouts"], 0)

    def test_a_full_disk_keeps_the_take(self):
        self.library.mkdir(parents=True)
        small_disk = ["unshare", "--map-root-user", "--mount", "sh", "-c",
                      'mount -t tmpfs -o size=400k none "$0" || exit 77; "$@"; status=$?; '
                      'cp -r "$0"/* .; exit $status', self.library]
        if self.run_tool(*small_disk, "true", status=None).returncode:
            self.skipTest("no private mounts here")
        result = self.run_tool(*small_disk, PROGRAM, "record", "--seconds", 60, status=1)
        self.assertEqual(result.stderr.count("The disk is full"), 1)
        self.library = self.folder
        self.assertGreater(wav_seconds(self.take_folder() / "audio.wav"), 1.5)
        self.assertTrue(self.take()["transcribed"])

    def test_notes_played_on_the_click_land_on_the_beat(self):
        note_errors, click_errors = self.play_on_the_click()
        self.assertLess(abs(statistics.median(note_errors)), 0.025)
        self.assertLess(abs(statistics.median(click_errors)), 0.02)
        grid = self.grid()
        self.assertEqual((grid["source"], grid["meter"]), ("metronome", "3/4"))
        lengths = [after - before for before, after in zip(grid["beats"], grid["beats"][1:])]
        self.assertAlmostEqual(statistics.median(lengths), 0.6, delta=0.003)


class Midi(LiveStudio):
    def hold_a_note(self):
        """Returns the recorder and the listener while a note sounds."""
        note = self.render([(0, 8, 40)], "long")
        self.start_jack()
        recorder = self.record("--midi-out")
        listener = MidiListener(self)
        self.start("paplay", "-d", "guitar", note, stderr=subprocess.DEVNULL)
        wait_for(listener.sounding, "a note")
        return recorder, listener

    def test_plays_the_notes_and_their_bends(self):
        (self.folder / "bent.csv").write_text(
            "onset,offset,pitch,techniques\n0.2,0.6,45,\n0.7,1.9,62,bend\n2.1,2.5,62,\n")
        self.riffscribe("export", "bent.csv", "-o", "bent.wav")
        self.start_jack()
        self.record("--midi-out")
        listener = MidiListener(self)
        self.play("bent.wav")
        wait_for(lambda: [note[2] for note in listener.of_kind(0x80)].count(62) == 2, "the end")
        notes = [note for note in listener.of_kind(0x90) if note[2] in (45, 62)]
        self.assertEqual([note[2] for note in notes], [45, 62, 62])
        channel = notes[1][1] & 0x0f
        cents = [(low + 128 * high - 8192) * 1200 / 8192
                 for _, status, low, high in listener.messages if status == 0xe0 | channel]
        self.assertAlmostEqual(max(cents), 200, delta=50)

    def test_no_note_hangs_after_stop(self):
        recorder, listener = self.hold_a_note()
        recorder.terminate()
        self.assertEqual(recorder.wait(), 0)
        wait_for(lambda: not listener.sounding(), "the note's end", 10)

    def test_no_note_hangs_after_a_lost_device(self):
        recorder, listener = self.hold_a_note()
        self.sound_server.kill()
        self.assertEqual(recorder.wait(), 1)
        wait_for(lambda: not listener.sounding(), "the note's end", 10)

    def test_recording_outlives_the_jack_server(self):
        recorder, _ = self.hold_a_note()
        self.stop(self.jack_server)
        self.play(self.render(RIFF[:2]))
        wait_for(lambda: "JACK server stopped" in self.log.read_text(), "the message")
        recorder.terminate()
        self.assertEqual(recorder.wait(), 0)

    def test_records_without_a_midi_system(self):
        result = self.riffscribe("record", "--seconds", 0.5, "--midi-out")
        self.assertIn("no MIDI system", result.stderr)
        self.assertRegex(result.stderr, r"\A(riffscribe: .*\n)+\Z")
        self.assertEqual(self.recorded_seconds(), 0.5)


if __name__ == "__main__":
    unittest.main()
