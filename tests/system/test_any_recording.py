# SPDX-License-Identifier: GPL-3.0-or-later
"""One performance gives the same notes however it was saved."""
import unittest

import numpy as np
from harness import ProgramTest, note_f1, read_notes, write_notes

LINE = [40, 43, 45, 47, 50, 52, 55, 57, 59, 62, 64, 67, 69, 67, 64, 62]
PERFORMANCE = [(0.3 * i, 0.3 * i + 0.28, pitch) for i, pitch in enumerate(LINE)] + [
    (4.9 + 0.015 * i, 5.8, pitch) for i, pitch in enumerate([45, 52, 57, 61])]
PICTURE = ["-f", "lavfi", "-i", "color=size=64x64:rate=5:duration=6"]
# A file's name, and what FFmpeg does to make it.
VERSIONS = {
    "8 bits.wav": "-c:a pcm_u8", "24.wav": "-c:a pcm_s24le", "32.wav": "-c:a pcm_s32le",
    "float.wav": "-c:a pcm_f32le", "rf64.wav": "-rf64 always", "apple.aiff": "", "free.flac": "",
    "vorbis.ogg": "", "memo.opus": "", "xing.mp3": "", "bare.mp3": "-q:a 4 -write_xing 0",
    "bare-slow.mp3": "-ar 11025 -write_xing 0", "phone.m4a": "",
    "slow.wav": "-ar 8000", "fast.wav": "-ar 192000",
    "quiet.wav": "-af volume=-40dB -c:a pcm_s24le", "offset.wav": "-af volume=0.5,dcshift=0.3",
    "right.wav": "-af pan=stereo|c1=c0", "sixth.wav": "-af pan=7.1|c5=c0",
    "opposed.wav": "-af pan=stereo|c0=c0|c1=-1*c0",
    "opposed-too.m4a": "-af pan=stereo|c0=c0|c1=-1*c0",
    "flac \"in\" disguise, l'été.mp3": "-f flac", "no-extension": "-f ipod",
}


class AnyRecording(ProgramTest):
    def setUp(self):
        super().setUp()
        self.run_tool("sox", self.render(PERFORMANCE), "-c", "1", "clean.wav")

    def convert(self, name, *arguments):
        self.run_tool("ffmpeg", "-v", "error", "-i", "clean.wav", *arguments, name)
        return self.folder / name

    def hear(self, path, *options):
        result = self.riffscribe("transcribe", path, "-o", "heard.csv", *options)
        return read_notes(self.folder / "heard.csv"), result.stderr

    def test_every_version_gives_the_same_notes(self):
        clean, _ = self.hear("clean.wav")
        self.assertGreaterEqual(note_f1(read_notes(self.folder / "riff.csv"), clean), 0.95)
        versions = {name: arguments.split() for name, arguments in VERSIONS.items()}
        versions["cover.mp3"] = [*PICTURE[:3], "color=size=300x300:rate=1:duration=1", "-map", "0",
                                 "-map", "1", "-c:v", "png", "-disposition:v", "attached_pic"]
        versions["video.mp4"] = versions["video.webm"] = PICTURE
        for name, arguments in versions.items():
            with self.subTest(name):
                notes, warning = self.hear(self.convert(name, *arguments))
                self.assertEqual(warning, "")
                self.assertGreaterEqual(note_f1(clean, notes), 0.95)

    def test_a_cut_off_file_gives_what_it_has_with_a_warning(self):
        for name, *arguments in [("a.wav",), ("a.flac",), ("a.aiff",), ("a.mp3",), ("a.ogg",),
                                 ("a.m4a", "-movflags", "faststart")]:
            with self.subTest(name):
                path = self.convert(name, *arguments)
                path.write_bytes(path.read_bytes()[:path.stat().st_size * 2 // 3])
                notes, warning = self.hear(path)
                self.assertRegex(warning, r"^riffscribe: .*cut off.*\n$")
                self.assertEqual([note["pitch"] for note in notes[:6]], LINE[:6])

    def test_a_video_without_sound_is_refused(self):
        self.convert("mute.mp4", *PICTURE, "-an")
        self.assertIn("no sound", self.riffscribe("transcribe", "mute.mp4", status=1).stderr)

    def test_samples_that_are_not_numbers_spoil_nothing(self):
        path = self.convert("float.wav", "-c:a", "pcm_f32le")
        clean, _ = self.hear(path)
        data = bytearray(path.read_bytes())
        start = data.index(b"data") + 8 + 4 * 20000
        data[start:start + 12] = np.array([np.nan, np.inf, -1e30], "<f4").tobytes()
        path.write_bytes(data)
        for options in ([], ["--live"]):
            self.assertGreaterEqual(note_f1(clean, self.hear(path, *options)[0]), 0.95)

    def test_notes_at_the_very_start_and_end_are_found(self):
        self.run_tool("sox", "clean.wav", "edges.wav", "trim", "0", "3.08")
        for options in ([], ["--live"]):
            notes, _ = self.hear("edges.wav", *options)
            self.assertEqual([note["pitch"] for note in notes], LINE[:11])
            self.assertTrue(0 <= notes[0]["onset"] < 0.02 and notes[-1]["offset"] <= 3.1)

    def test_onsets_have_not_drifted_after_an_hour(self):
        clean, _ = self.hear("clean.wav")
        self.run_tool("sox", "-D", "clean.wav", "late.flac", "rate", "11025", "pad", "3600")
        late, _ = self.hear("late.flac")
        self.assertGreaterEqual(note_f1(clean, late, shift=3600), 0.95)
        self.assertAlmostEqual(late[5]["onset"] - 3600, clean[5]["onset"], delta=0.005)

    def test_midi_becomes_tablature(self):
        write_notes(self.folder / "line.csv", PERFORMANCE)
        self.riffscribe("export", "line.csv", "-o", "line.mid")
        self.riffscribe("export", "line.mid", "-o", "back.csv")
        back = read_notes(self.folder / "back.csv")
        self.assertEqual([note["pitch"] for note in back], [row[2] for row in PERFORMANCE])
        self.assertTrue(all(note["string"] for note in back))


if __name__ == "__main__":
    unittest.main()
