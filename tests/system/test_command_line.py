# SPDX-License-Identifier: GPL-3.0-or-later
"""The command line's contract: outputs, messages and exit statuses."""
import json
import os
import pty
import resource
import signal
import subprocess
import unittest
import wave

from harness import PROGRAM, ROOT, ProgramTest, note_f1, read_notes, wait_for, write_notes

RIFF = [(0.3 + 0.4 * i, 0.65 + 0.4 * i, pitch)
        for i, pitch in enumerate([45, 48, 50, 52, 55, 57, 60, 62])]
STUDY = ROOT / "tests/formats/studies/tuxguitar.gp5"
FORMATS = {"csv": b"onset,", "json": b"{", "mid": b"MThd", "musicxml": b"<?xml", "gp5": b"\x18FICH",
           "txt": b"riff", "png": b"\x89PNG", "svg": b"<?xml", "pdf": b"%PDF", "wav": b"RIFF"}


class CommandLine(ProgramTest):
    def refused(self, status, cause, *arguments, **options):
        """One line that names the cause, and no file made or lost."""
        before = set(self.folder.iterdir())
        result = self.riffscribe(*arguments, status=status, **options)
        self.assertEqual(result.stdout, "")
        self.assertEqual(len(result.stderr.splitlines()), 1, result.stderr)
        self.assertIn(cause, result.stderr)
        self.assertEqual(set(self.folder.iterdir()), before)

    def test_help_and_version(self):
        self.assertRegex(self.riffscribe("--version").stdout, r"^riffscribe \d+\.\d+\.\d+\n$")
        overview = self.riffscribe("--help").stdout
        for command in "transcribe record export analyse learn tune devices".split():
            self.assertIn(command, overview)
            self.assertIn(f"riffscribe {command}", self.riffscribe(command, "--help").stdout)

    def test_no_display_points_to_transcribe(self):
        self.refused(1, "transcribe", "--demo")

    def test_every_format_is_written(self):
        audio = self.render(RIFF)
        self.riffscribe("transcribe", audio, *(f"--output=out.{name}" for name in FORMATS))
        for name, start in FORMATS.items():
            self.assertTrue((self.folder / f"out.{name}").read_bytes().startswith(start), name)
        notes = read_notes(self.folder / "out.csv")
        self.assertEqual(list(notes[0]),
                         "onset offset pitch string fret velocity techniques".split())
        self.assertEqual(note_f1(read_notes(self.folder / "riff.csv"), notes), 1)
        self.assertEqual(self.riffscribe("transcribe", audio).stdout,
                         (self.folder / "out.txt").read_text())
        self.riffscribe("export", "out.json", "-o", "again.csv")
        self.assertEqual(read_notes(self.folder / "again.csv"), notes)

    def test_live_notes_say_when_they_were_known(self):
        self.riffscribe("transcribe", "--live", self.render(RIFF), "-o", "live.csv")
        notes = read_notes(self.folder / "live.csv")
        self.assertEqual([note["pitch"] for note in notes], [row[2] for row in RIFF])
        for note in notes:
            self.assertTrue(0 < note["known_at"] - note["onset"] < 0.2, note)

    def test_options_override_the_analysis(self):
        found = json.loads(self.riffscribe("analyse", self.render(RIFF), "--tempo", "75", "--meter",
                                           "3/4", "--key", "Am", "--reference", "441").stdout)
        self.assertEqual({label["label"] for label in found.pop("chords")} | {"N"}, {"N"})
        self.assertEqual([(idea["tempo"], idea["meter"], idea["key"])
                          for idea in found.pop("ideas")], [(75, "3/4", "A:minor")])
        self.assertEqual(found, {"tempo": 75, "meter": "3/4", "key": "A:minor",
                                 "reference_hz": 441, "tuning": "standard", "capo": 0})

    def test_a_take_is_fingered_again_for_another_instrument(self):
        self.render([(0, 1, 38), (1, 2, 40)])
        self.riffscribe("export", "riff.csv", "-o", "take.json", "-o", "standard.csv")
        self.riffscribe("export", "take.json", "--tuning", "drop-d", "-o", "dropped.csv")
        places = [[(note["pitch"], note["string"], note["fret"])
                   for note in read_notes(self.folder / name)]
                  for name in ("standard.csv", "dropped.csv")]
        self.assertEqual(places, [[(38, None, None), (40, 6, 0)], [(38, 6, 0), (40, 6, 2)]])

    def exported(self, *arguments):
        """The onset and pitch of each note."""
        self.riffscribe("export", *arguments, "-o", "out.csv")
        return [(note["onset"], note["pitch"]) for note in read_notes(self.folder / "out.csv")]

    def test_the_track_is_named_and_can_be_chosen(self):
        self.assertIn("track 2, “Lead”", self.riffscribe("export", STUDY).stderr)
        self.assertEqual({pitch for _, pitch in self.exported(STUDY, "--track", "3")}, {38})
        self.refused(1, "no track 4", "export", STUDY, "--track", "4")

    def test_an_idea_or_a_stretch_is_written(self):
        verse = [note for note in self.exported(STUDY) if note[0] >= 9]
        self.assertEqual(len(verse), 4)
        self.assertEqual(self.exported(STUDY, "--idea", "2"), verse)
        self.assertEqual(self.exported(STUDY, "--from", "0:08.9"), verse)
        self.assertEqual(self.exported(STUDY, "--from", "8,9", "--to", "0:00:09.5"), verse[:2])
        self.riffscribe("export", STUDY, "--idea", "2", "-o", "verse.mid")
        self.assertLess(self.exported("verse.mid")[0][0], 1)
        self.riffscribe("export", STUDY, "-o", "take.json")
        self.refused(1, "has 2 ideas", "export", "take.json", "--idea", "3")
        self.refused(1, "No note", "export", "take.json", "--from", "1:00")

    def test_a_stretch_of_the_recording_is_written(self):
        self.riffscribe("transcribe", self.render(RIFF), "--from", "1", "--to", "2.25",
                        "--recording", "-o", "part.wav", "-o", "part.flac", "-o", "part.csv")
        with wave.open(str(self.folder / "part.wav")) as part:
            self.assertAlmostEqual(part.getnframes() / part.getframerate(), 1.25, 2)
        self.assertTrue((self.folder / "part.flac").read_bytes().startswith(b"fLaC"))
        self.assertEqual([note["pitch"] for note in read_notes(self.folder / "part.csv")],
                         [50, 52, 55])

    def test_options_hold_for_every_idea(self):
        self.riffscribe("export", STUDY, "--tempo", "80", "--meter", "3/4", "--key", "Bm",
                        "-o", "take.json")
        outline = json.loads((self.folder / "take.json").read_text())["outline"]
        self.assertEqual([(idea["tempo"], idea["meter"], idea["key"]) for idea in outline],
                         [(80, "3/4", "B:minor")] * 2)

    def test_a_downbeat_moves_the_bar_lines(self):
        write_notes(self.folder / "off.csv", [(1.25 + i / 2, 1.4 + i / 2, 57) for i in range(16)])
        self.riffscribe("export", "off.csv", "--tempo", "120", "--meter", "4/4", "--downbeat", "1",
                        "-o", "take.json")
        grid = json.loads((self.folder / "take.json").read_text())["grid"]
        bar_line = grid["beats"][0] + grid["first_downbeat"] / 2
        self.assertAlmostEqual((bar_line - 1 + 0.5) % 2, 0.5, 2)

    def test_the_tuning_is_named_or_taken(self):
        roots = [36, 36, 39, 36, 41, 36, 39, 36] * 2
        write_notes(self.folder / "low.csv", [(0.3 + i / 2, 0.7 + i / 2, root + above)
                                              for i, root in enumerate(roots)
                                              for above in (0, 7, 12)])
        self.assertIn("--tuning drop-c.", self.riffscribe("export", "low.csv").stderr)
        self.assertEqual(self.riffscribe("export", "low.csv", "--tuning", "standard").stderr, "")
        self.riffscribe("export", "low.csv", "--tuning", "auto", "-o", "low.wav", "-o", "take.json")
        self.assertIn("C2,G2,C3,F3,A3,D4", (self.folder / "take.json").read_text())

        result = self.riffscribe("analyse", "low.wav")
        self.assertIn("--tuning drop-c.", result.stderr)
        self.assertEqual([json.loads(result.stdout)[key] for key in ("tuning", "capo")],
                         ["drop-c", 0])
        result = self.riffscribe("transcribe", "low.wav", "--tuning", "auto", "-o", "heard.csv")
        self.assertEqual(result.stderr, "")
        self.assertEqual({(note["string"], note["fret"]) for note in
                          read_notes(self.folder / "heard.csv") if note["pitch"] == 36}, {(6, 0)})
        self.refused(2, "Name the tuning", "record", "--seconds", "1", "--tuning", "auto")

    def test_a_dash_reads_standard_input(self):
        def piped(source, *arguments, status=0):
            return self.run_tool("sh", "-c", f'{source} | "$0" "$@"', PROGRAM, *arguments,
                                 status=status)

        self.render(RIFF)
        piped("cat riff.wav", "transcribe", "-", "-o", "take.json")
        piped("cat take.json", "export", "-", "-o", "out.csv")
        self.assertEqual(note_f1(read_notes(self.folder / "riff.csv"),
                                 read_notes(self.folder / "out.csv")), 1)
        self.assertIsNone(json.loads((self.folder / "take.json").read_text()).get("audio"))
        self.assertIn("limit of 96 MB", piped("yes", "export", "-", status=1).stderr)
        self.refused(1, "standard input: The file is empty", "analyse", "-")

    def test_bad_files_are_named(self):
        whole = self.render(RIFF).read_bytes()
        for name, contents, cause in [("empty.wav", b"", "empty"),
                                      ("words.wav", b"Dear diary\n" * 50, "not an audio file"),
                                      ("bytes.wav", bytes(range(256)) * 99, "not an audio file"),
                                      ("stub.wav", whole[:30], "cut off"),
                                      ("line\nbreak.wav", b"", "empty")]:
            (self.folder / name).write_bytes(contents)
            for command in ("transcribe", "analyse", "tune"):
                self.refused(1, cause, command, name)
        self.refused(1, "missing.wav", "transcribe", "missing.wav", "-o", "out.csv")
        self.refused(1, "folder", "transcribe", "home")
        self.refused(1, "not a take", "export", "riff.wav", "-o", "out.csv")

    def test_wrong_usage(self):
        self.render(RIFF)
        for cause, *arguments in [
                ("out.doc", "-o", "out.doc"), ("banjo", "--tuning", "banjo"),
                ("H2", "--tuning", "E2,H2,D3,G3"), ("capo", "--capo", "30"),
                ("--capo", "--capo", "-1"), ("--tempo", "--tempo", "nan"),
                ("5/5", "--meter", "5/5"), ("--threads", "--threads", "0"), ("--loud", "--loud"),
                ("--format", "--out-dir", "out"), ("--out-dir", "riff.wav"),
                ("--from", "--from", "1:75"), ("--to", "--to", "-3"), ("--idea", "--idea", "0"),
                ("later than", "--from", "0:05", "--to", "5"), ("--downbeat", "--downbeat", "x"),
                ("either", "--idea", "1", "--to", "2"), ("Nobody", "--guitar", "Nobody"),
                ("also the input", "-o", "./riff.wav")]:
            self.refused(2, cause, "transcribe", "riff.wav", *arguments)
        self.refused(2, "audio file", "transcribe")
        self.refused(2, "transcirbe", "transcirbe", "riff.wav")

    def test_outputs_are_whole_or_absent(self):
        self.render(RIFF)
        self.refused(1, "nowhere/out.csv", "transcribe", "riff.wav", "-o", "nowhere/out.csv")
        for name in FORMATS:
            (self.folder / f"old.{name}").write_text("old")
            self.refused(1, "old." + name, "export", "riff.csv", "-o", f"old.{name}",
                         preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (40, 40)))
            self.assertEqual((self.folder / f"old.{name}").read_text(), "old")

    def test_a_batch_goes_on_and_overwrites_none_of_its_own(self):
        first, second = self.render(RIFF), self.render(RIFF[:3], "short")
        second = second.rename(self.folder / "riff.aiff")
        result = self.riffscribe("transcribe", first, "missing.wav", second, "--out-dir", "a/b",
                                 "--format", "csv", status=1)
        self.assertIn("missing.wav", result.stderr)
        self.assertEqual({path.name: len(read_notes(path))
                          for path in (self.folder / "a/b").iterdir()},
                         {"riff.csv": 8, "riff-2.csv": 3})

    def test_progress_shows_on_a_terminal_and_ctrl_c_leaves_nothing(self):
        self.run_tool("sox", self.render(RIFF), "-r", "8000", "-c", "1", "long.wav",
                      "repeat", "400")
        before = set(self.folder.iterdir())
        terminal, program_side = pty.openpty()
        self.addCleanup(os.close, terminal)
        process = self.start(PROGRAM, "transcribe", "long.wav", "--threads", "1", "-o", "long.pdf",
                             stderr=program_side, stdout=subprocess.DEVNULL)
        os.close(program_side)
        wait_for(lambda: b"%" in os.read(terminal, 1000), "progress")
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(), 1)
        self.assertEqual(set(self.folder.iterdir()), before)


if __name__ == "__main__":
    unittest.main()
