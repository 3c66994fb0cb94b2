# SPDX-License-Identifier: GPL-3.0-or-later
"""`record --over`, on a real sound server whose output is looped back into the input."""
import json
import shutil
import signal
import statistics
import time
import unittest
from array import array

from harness import ProgramTest, note_f1, read_notes, wait_for
from live import RATE, RIFF, LiveStudio, attacks, off, wav_seconds

LOOPED_BACK = ["--device", "speaker.monitor", "--channel", 1]
CHORDS = {"A:min": [45, 52, 57, 60, 64], "E:maj": [40, 47, 52, 56, 59]}
# Two bars at 120 beats a minute, a strum a beat.
VAMP = [(2 * bar + 0.5 * beat, 2 * bar + 0.5 * beat + 0.45, pitch)
        for bar, pitches in enumerate(CHORDS.values()) for beat in range(4) for pitch in pitches]


def write_clicks(studio, tempo=100):
    """A take of one bar of 3/4, whose recording has a click on each beat."""
    beat = round(60 / tempo * RATE)
    click = [0.5 * (-1) ** (frame // 8) * 0.97 ** frame for frame in range(240)]
    samples = array("f", ([0] * (beat // 2) + click + [0] * (beat - beat // 2 - len(click))) * 4)
    (studio.folder / "clicks.raw").write_bytes(samples)
    studio.run_tool("sox", "-r", RATE, "-c", 1, "-t", "f32", "clicks.raw", "clicks.wav")
    beats = [(beat // 2 + index * beat) / RATE for index in range(4)]
    (studio.folder / "clicks.json").write_text(json.dumps({
        "format": "riffscribe-take", "version": 2, "audio": "clicks.wav", "notes": [],
        "duration": len(samples) / RATE,
        "ideas": [{"start": 0, "grid": {"meter": "3/4", "source": "user", "beats": beats}}]}))
    return ["--over", "clicks.json", "--from", beats[0], "--to", beats[3]]


class WithoutSound(ProgramTest):
    def test_wrong_usage(self):
        for arguments in ["--from 1", "--speed 80", "--over a.wav --speed 49",
                          "--over a.wav --volume 101", "--over a.wav --metronome",
                          "--over a.wav --count-in=-1", "--over a.wav --from 2 --to 1"]:
            with self.subTest(arguments):
                result = self.riffscribe("record", "--seconds", 1, *arguments.split(), status=2)
                self.assertEqual(result.stderr.count("\n"), 1)

    def test_a_backing_that_cannot_be_played_is_explained(self):
        self.env["TMPDIR"] = str(self.folder)
        (self.folder / "text.wav").write_text("no sound here")
        self.riffscribe("transcribe", self.render(RIFF), "-o", "riff.json")
        result = self.riffscribe("record", "--seconds", 1, "--over", "riff.json", "-o", "riff.wav",
                                 status=1)
        self.assertIn("is the recording itself", result.stderr)
        shutil.move(self.folder / "riff.wav", self.folder / "moved.wav")
        for arguments, words in [("gone.wav", "gone.wav"), ("text.wav", "text.wav"),
                                 ("riff.json", "“riff.wav” is missing"),
                                 ("moved.wav --from 60", "past the end"),
                                 ("moved.wav --to 0.1", "too short"),
                                 ("riff.csv --idea 2", "no idea 2")]:
            with self.subTest(arguments):
                result = self.riffscribe("record", "--seconds", 1, "--over", *arguments.split(),
                                         status=1)
                self.assertRegex(result.stderr, rf"\A.*{words}.*\n\Z")
        self.assertEqual([*self.library.glob("*"), *self.folder.glob("riffscribe-*")], [])

    def test_a_recording_made_elsewhere_loses_its_backing(self):
        solo = [(onset + 8, offset + 8, pitch + 12) for onset, offset, pitch in RIFF]
        self.run_tool("sox", self.render(VAMP, "long"), "vamp.wav", "trim", 0, 4)
        self.run_tool("sox", "vamp.wav", "leak.wav", "repeat", 2, "pad", 0.02)
        self.run_tool("sox", "-m", "leak.wav", self.render(solo, "solo"), "both.wav")
        self.riffscribe("transcribe", "both.wav", "--over", "vamp.wav", "-o", "heard.csv")
        self.assertGreater(note_f1(read_notes(self.folder / "solo.csv"),
                                   read_notes(self.folder / "heard.csv")), 0.8)


class PlayingAlong(LiveStudio):
    def vamp(self):
        self.render(VAMP, "vamp")
        return ["--over", "vamp.csv", "--tempo", 120, "--meter", "4/4"]

    def test_the_take_has_the_backings_music_and_not_its_notes(self):
        solo = self.render([(onset, offset, pitch + 12) for onset, offset, pitch in RIFF])
        recorder = self.record(*self.vamp(), "--speed", 125, "--count-in", 1, "--volume", 70,
                               *LOOPED_BACK, "-o", "heard.csv")
        self.record_on(6)
        self.play(solo, "speaker")
        recorder.send_signal(signal.SIGINT)
        self.assertEqual(recorder.wait(), 0, self.log.read_text())

        take, grid = self.take(), self.grid()
        self.assertEqual((take["backing"]["pass"], grid["meter"]), (3.2, "4/4"))
        self.assertEqual((grid["source"], grid["first_downbeat"]), ("metronome", 4))
        chords = take["chords"][1:5]
        self.assertEqual([chord["label"] for chord in chords], [*CHORDS] * 2)
        self.assertAlmostEqual(chords[0]["start"], grid["beats"][4], delta=0.001)
        self.assertAlmostEqual(take["chords"][-1]["end"], take["duration"], delta=0.001)
        self.assertEqual(take["key"], "A:minor")
        recorded = self.read_samples(self.take_folder() / "audio.wav")
        self.assertGreater(max(recorded[4 * RATE:5 * RATE]), 0.05, "the leak stays on disk")
        played, heard = read_notes(self.folder / "riff.csv"), read_notes(self.folder / "heard.csv")
        shifts = [note["onset"] - played[0]["onset"] for note in heard
                  if note["pitch"] == played[0]["pitch"]]
        self.assertGreater(max(note_f1(played, heard, shift) for shift in shifts), 0.75)

    def test_an_idea_of_a_takes_folder_loops_in_whole_bars(self):
        (self.folder / "source").mkdir()
        self.riffscribe("export", *self.vamp()[1:], "-o", "source/take.json")
        recorder = self.record("--over", "source", "--idea", 1, "--speed", 80)
        self.record_on(1)
        recorder.send_signal(signal.SIGINT)
        self.assertEqual(recorder.wait(), 0, self.log.read_text())
        self.assertEqual(self.take()["backing"]["pass"], 5)
        self.assertEqual(self.take()["chords"][1]["label"], "A:min")

    def test_notes_played_on_the_beat_land_on_it(self):
        note_errors, click_errors = self.play_on_the_click(clicks_from=write_clicks(self))
        self.assertLess(abs(statistics.median(note_errors)), 0.015)
        self.assertLess(abs(statistics.median(click_errors)), 0.015)

    def test_the_beats_follow_a_backing_that_dropped_out(self):
        recorder = self.record(*write_clicks(self), *LOOPED_BACK)
        self.record_on(2)
        recorder.send_signal(signal.SIGSTOP)
        time.sleep(0.9)  # a beat and a half
        recorder.send_signal(signal.SIGCONT)
        self.record_on(5)
        recorder.send_signal(signal.SIGINT)
        self.assertEqual(recorder.wait(), 0)
        self.assertGreater(len(self.take()["backing"]["anchors"]), 1)
        clicks = attacks(self.read_samples(self.take_folder() / "audio.wav"))[-5:]
        beats = self.grid()["beats"]
        self.assertLess(statistics.median(abs(off(frame / RATE, beats)) for frame in clicks), 0.02)

    def test_a_killed_take_keeps_its_backing_when_the_source_is_gone(self):
        recorder = self.record(*write_clicks(self))
        wait_for(lambda: self.take()["backing"]["anchors"], "the backing to be heard")
        self.record_on(4)
        recorder.kill()
        recorder.wait()
        (self.folder / "clicks.wav").unlink()
        self.assertEqual(wav_seconds(self.take_folder() / "backing.wav"), 1.8)
        self.riffscribe("export", self.take_folder() / "take.json", "--mixed", "-o", "mixed.wav")
        clicks = attacks(self.read_samples("mixed.wav"))
        self.assertGreater(len(clicks), 5)
        beats = self.grid()["beats"]
        self.assertLess(statistics.median(abs(off(frame / RATE, beats)) for frame in clicks), 0.002)

    def test_a_lost_output_keeps_the_recording(self):
        unplug = self.plug_in("phones", "Headphones", kind="output")
        recorder = self.record(*self.vamp(), "--output-device", "Headphones", "-o", "heard.csv")
        wait_for(lambda: self.take()["backing"]["anchors"], "the backing to be heard")
        self.record_on(1)
        unplug()
        wait_for(lambda: "The recording goes on" in self.log.read_text(), "the message")
        self.play(self.render(RIFF))
        recorder.send_signal(signal.SIGINT)
        self.assertEqual(recorder.wait(), 1)
        self.assert_heard_the_riff("heard.csv")
        self.assertLess(self.take()["backing"]["end"], self.take()["duration"] - 3)


if __name__ == "__main__":
    unittest.main()
