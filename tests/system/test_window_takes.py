# SPDX-License-Identifier: GPL-3.0-or-later
"""The window's library, files and controls, with no sound device."""
import json
import os
import re
import struct
import wave

from driver import WindowTest
from harness import PATIENCE, read_notes, write_notes

SCALE = [(0.5 * i, 0.5 * i + 0.45, pitch)
         for i, pitch in enumerate([40, 43, 45, 47, 50, 52, 55, 57] * 2)]
REPEATS = 80


def write_midi(path, tracks):
    """`tracks` has a General MIDI program and a pitch for each name. Each plays eight notes."""
    def chunk(kind, data):
        return kind + struct.pack(">I", len(data)) + data

    def track(channel, name, program, pitch):
        note = bytes([0, 0x90 + channel, pitch, 80, 96, 0x80 + channel, pitch, 0])
        return chunk(b"MTrk", bytes([0, 0xFF, 3, len(name)]) + name.encode()
                     + bytes([0, 0xC0 + channel, program]) + note * 8 + b"\0\xFF\x2F\0")
    path.write_bytes(chunk(b"MThd", struct.pack(">HHH", 1, len(tracks), 96)) + b"".join(
        track(channel, name, *sound) for channel, (name, sound) in enumerate(tracks.items())))
    return path


class TakesTest(WindowTest):
    def setUp(self):
        super().setUp()
        self.prefer(keep_listening="false")

    def notes_file(self, title):
        return write_notes(self.folder / f"{title}.csv", SCALE)

    def titles(self):
        return sorted(take["title"] for take in self.saved_takes().values())

    def open_takes(self, *titles):
        """The first is on show."""
        self.open_window(*map(self.notes_file, titles))
        self.wait(lambda: self.titles() == sorted(titles), "the takes")
        self.wait_until_transcribed()

    def wait_until_shown(self, title):
        self.wait_for_text(f"^{re.escape(title)}$", "window")


class Library(TakesTest):
    def test_a_name_and_a_star_last(self):
        title = "Rock & <Roll> _1"
        self.open_takes("riff")
        self.press("F2")
        self.wait_for_text("^Rename Take$", "label")
        self.focus_dialog()
        self.enter(title)
        self.wait_until_shown(title)
        self.activate("star")
        self.quit()
        self.open_window()
        self.wait_until_shown(title)
        self.assertTrue(self.state("star"))

    def test_a_deleted_take_comes_back_with_undo(self):
        self.open_takes("<b>first", "second")
        self.activate("delete")
        self.wait_until_shown("second")
        self.click("Undo", "button")
        self.wait_until_shown("<b>first")
        self.assertEqual(len(self.export_notes()), len(SCALE))

    def is_deleted(self, title):
        [folder] = [path for path, take in self.saved_takes().items() if take["title"] == title]
        return (folder / "deleted").exists()

    def test_the_delete_key_takes_the_focused_row_and_undo_brings_it_back(self):
        self.open_takes("first", "second")
        self.click("^first$", "label", button=3)
        self.wait_for_text("^Duplicate$")
        self.press("Escape")
        self.wait(lambda: not any(self.matching("^Duplicate$")), "the menu to close")
        self.press("ctrl+Up", "Delete")
        self.wait(lambda: self.is_deleted("second"), "the focused take to be deleted")
        self.assertFalse(self.is_deleted("first"))
        self.wait_until_shown("first")
        self.press("ctrl+z")
        self.wait_until_shown("second")
        self.assertFalse(self.is_deleted("second"))

    def test_recently_deleted_restores_and_erases(self):
        self.open_takes("first", "second")
        self.activate("delete")
        self.wait_until_shown("second")
        self.activate("delete")
        self.quit()
        self.open_window()
        self.click("^Recently Deleted$", "button")
        self.focus_dialog()
        restore = self.wait_for_text("^Restore$", "button")
        self.call(self.accessible_name, restore.path, "org.a11y.atspi.Action.DoAction", "(i)", 0)
        self.wait_until_transcribed()
        self.press("alt+e")
        self.wait_for_text("^Erase 1 Take for Good")
        self.wait(lambda: self.list_windows()[2:], "the question")
        self.focus_dialog()
        self.press("alt+e")
        self.wait(lambda: len(list(self.library.iterdir())) == 1, "the other take to be erased")
        self.assertFalse(self.is_deleted(*self.titles()))

    def test_renaming_stays_with_its_take(self):
        self.open_takes("riff")
        self.activate("rename")
        self.wait_for_text("^Rename Take$", "label")
        self.riffscribe(self.notes_file("another"))
        self.wait_until_shown("another")
        self.focus_dialog()
        self.enter("Renamed")
        self.wait(lambda: self.titles() == ["Renamed", "another"], "the first take's new name")

    def test_search_ignores_case_and_accents(self):
        self.open_takes("Blues", "Canção", "Waltz")
        self.press("ctrl+f")
        self.wait_for_text("^Search takes$")  # until it is on the screen, GTK drops its keys
        self.enter("CANCA")
        self.wait_until_shown("Canção")

    def test_a_damaged_take_is_reported_and_left_alone(self):
        damaged = self.library / "old/take.json"
        damaged.parent.mkdir(parents=True)
        damaged.write_text('{"version": 1, "notes": [')
        self.open_window()
        self.click("^Cannot be opened$")
        self.wait(lambda: self.is_enabled("delete"), "the take to be chosen")
        self.assertFalse(self.is_enabled("export"))
        self.quit()
        self.assertEqual(damaged.read_text(), '{"version": 1, "notes": [')

    def star_a_take_that_cannot_be_saved(self):
        """Returns its folder, and a function that lets it be saved again."""
        self.open_takes("riff")
        [folder] = self.saved_takes()
        away = folder.rename(self.folder / "away")
        folder.write_text("a file in the folder's way")
        self.activate("star")

        def mend():
            folder.unlink()
            away.rename(folder)
        return folder, mend

    def ask_to_quit_unsaved(self):
        self.wait_for_text("not saved yet")
        self.activate("app.quit")
        self.wait_for_text("Quit Without Saving")
        self.focus_dialog()

    def test_changes_that_cannot_be_saved_are_saved_later(self):
        folder, mend = self.star_a_take_that_cannot_be_saved()
        self.ask_to_quit_unsaved()
        self.press("Escape")
        mend()
        self.wait(lambda: self.saved_takes()[folder]["starred"], "the next attempt")

    def test_changes_that_cannot_be_saved_can_be_given_up(self):
        self.star_a_take_that_cannot_be_saved()
        self.ask_to_quit_unsaved()
        self.press("alt+q")
        self.assertEqual(self.program.wait(PATIENCE), 0)

    def test_quitting_goes_ahead_once_the_changes_are_saved(self):
        folder, mend = self.star_a_take_that_cannot_be_saved()
        self.ask_to_quit_unsaved()
        mend()
        self.assertEqual(self.program.wait(PATIENCE), 0)
        self.assertTrue(self.saved_takes()[folder]["starred"])

    def test_a_save_that_fails_on_quitting_is_not_passed_over(self):
        folder, mend = self.star_a_take_that_cannot_be_saved()
        self.activate("app.quit")
        self.wait_for_text("not saved yet")
        mend()
        self.wait(lambda: self.saved_takes()[folder]["starred"], "the next attempt")


class Files(TakesTest):
    def test_a_bad_file_does_not_stop_the_rest(self):
        (self.folder / "<noise>.wav").write_bytes(b"\0\1\2" * 100)
        self.open_window("<noise>.wav", "missing.wav", self.render(SCALE))
        self.wait_for_text("missing.wav(.|\n)*<noise>.wav")
        self.wait_until_transcribed()
        self.assertEqual({note["pitch"] for note in self.export_notes()},
                         {pitch for _, _, pitch in SCALE})

    def test_another_track_can_be_chosen(self):
        tracks = {"Low": (33, 36), "<Lead>": (27, 64)}
        self.open_window(write_midi(self.folder / "song.mid", tracks))
        self.wait_for_text("<Lead>.*track 2 of 2")
        [take] = self.saved_takes().values()
        self.assertEqual({note["pitch"] for note in take["notes"]}, {64})
        self.click("Another Track", "button")
        self.focus_dialog()
        self.press("alt+o")
        self.wait_for_text("– Low", "window")
        self.assertEqual({note["pitch"] for note in self.export_notes()}, {36})

    def open_slow_take(self):
        """Opens a take whose minutes of sound leave time to act while they are transcribed."""
        self.open_window(self.render(SCALE))
        self.wait_until_transcribed()
        self.quit()
        [(folder, take)] = self.saved_takes().items()
        (folder / "take.json").write_text(json.dumps({**take, "transcribed": False}))
        with wave.open(str(self.folder / "riff.wav")) as sound:
            with wave.open(str(folder / "audio.wav"), "w") as long:
                long.setparams(sound.getparams())
                long.writeframes(sound.readframes(sound.getnframes()) * REPEATS)
        self.open_window()
        self.wait(lambda: self.is_enabled("cancel"), "the analysis to begin")
        return folder

    def test_transcribing_can_be_cancelled_and_taken_up_again(self):
        folder = self.open_slow_take()
        self.activate("cancel")
        self.wait_for_text("not been transcribed")
        os.replace(self.folder / "riff.wav", folder / "audio.wav")
        self.activate("transcribe")
        self.wait(lambda: self.saved_takes()[folder]["transcribed"], "the second attempt")

    def test_an_edit_outlasts_an_analysis_that_ends_out_of_sight(self):
        folder = self.open_slow_take()
        self.press("Right", "9")
        self.riffscribe(self.notes_file("another"))
        self.wait_until_shown("another")
        self.wait(lambda: self.saved_takes()[folder]["transcribed"], "the analysis")
        self.riffscribe("export", folder / "take.json", "-o", "long.csv")
        notes = read_notes(self.folder / "long.csv")
        self.assertEqual(notes[0]["fret"], 9)
        self.assertGreater(len(notes), 0.9 * REPEATS * len(SCALE))

    def test_the_export_dialog_completes_the_name(self):
        self.open_takes("riff")
        self.activate("export", "mid")
        self.focus_dialog()
        self.press("ctrl+a")
        self.enter(f"{self.folder}/for my band")
        self.wait((self.folder / "for my band.mid").exists, "the export")

    def test_an_export_stays_with_its_take(self):
        self.open_takes("riff")
        self.activate("export", "csv")
        self.focus_dialog()
        self.riffscribe(write_notes(self.folder / "another.csv", SCALE[:3]))
        self.wait_until_shown("another")
        self.focus_dialog()
        self.press("ctrl+a")
        self.enter(f"{self.folder}/out.csv")
        self.wait((self.folder / "out.csv").exists, "the export")
        self.assertEqual(len(read_notes(self.folder / "out.csv")), len(SCALE))

    def select_notes_five_to_eight(self):
        self.open_window(self.render(SCALE))
        self.wait_until_transcribed()
        self.press("Home", *["Right"] * 4, "shift+Up", *["shift+Right"] * 3)
        self.wait_for_text(r"^4 notes")

    def test_a_new_take_from_the_selection_has_its_own_audio_and_corrections(self):
        self.select_notes_five_to_eight()
        whole = self.export_notes()
        self.activate("take-from-selection")
        self.wait_until_shown("riff – 0:02 to 0:04")
        part = self.export_notes()
        self.assertEqual([note["pitch"] for note in part], [51, 52, 55, 57])
        self.assertLess(part[0]["onset"], 0.1)
        self.quit()
        takes = {take["title"]: folder for folder, take in self.saved_takes().items()}
        self.riffscribe("export", takes.pop("riff") / "take.json", "-o", "original.csv")
        self.assertEqual(read_notes(self.folder / "original.csv"), whole)
        self.riffscribe("transcribe", *[folder / "audio.wav" for folder in takes.values()],
                        "-o", "heard.csv")
        heard = read_notes(self.folder / "heard.csv")
        self.assertEqual([note["pitch"] for note in heard], [50, 52, 55, 57])
        self.assertAlmostEqual(heard[-1]["onset"], part[-1]["onset"], delta=0.03)

    def test_the_recording_of_the_selection_is_exported(self):
        self.prefer(export_format="'recording.wav'")
        self.select_notes_five_to_eight()
        self.press("ctrl+e")
        self.wait_for_text("^Selection, 0:02 to 0:04$")
        self.focus_dialog()
        self.press("Return")
        self.wait_for_text("^Other Locations$")
        self.focus_dialog()
        self.press("ctrl+a")
        self.enter(f"{self.folder}/part")
        self.wait((self.folder / "part.wav").exists, "the export")
        with wave.open(str(self.folder / "part.wav")) as sound:
            self.assertEqual(sound.getsampwidth(), 3)
            self.assertAlmostEqual(sound.getnframes() / sound.getframerate(), 2, delta=0.1)

    def test_starred_ideas_are_exported_and_an_idea_becomes_a_take(self):
        riffs = [(start + pace * i, start + pace * (i + 0.9), pitch + [0, 3, 5, 7][i % 4])
                 for start, pace, pitch in [(0, 0.5, 40), (15.3, 0.36, 52), (28.1, 0.44, 64)]
                 for i in range(16)]
        self.riffscribe("export", write_notes(self.folder / "jam.csv", riffs), "-o", "jam.json")
        jam = json.loads((self.folder / "jam.json").read_text())
        jam["ideas"] = [{**jam["ideas"][0], "start": start, "starred": start != 15}
                        for start in (0, 15, 28)]
        (self.folder / "jam.json").write_text(json.dumps(jam))
        self.prefer(export_format="'csv'")
        self.open_window(self.folder / "jam.json")
        self.wait_for_text(" · 3 ideas$")
        self.activate("export-idea", 1)
        self.focus_dialog()
        x, y, width, height = self.wait_until_still(self.wait_for_text("^2 starred ideas$"))
        self.run_tool("xdotool", "mousemove", "--window", self.list_windows()[-1], x + width // 2,
                      y + height // 2, "click", 1)
        self.press("Return")
        self.wait_for_text("^Other Locations$")
        self.focus_dialog()
        self.press("ctrl+a")
        self.enter(f"{self.folder}/best.csv")
        self.wait((self.folder / "best.csv").exists, "the export")
        pitches = [pitch for _, _, pitch in riffs]
        best = read_notes(self.folder / "best.csv")
        self.assertEqual([note["pitch"] for note in best], pitches[:16] + pitches[32:])
        self.assertLess(best[16]["onset"], 9)

        self.activate("take-from-idea", 1)
        self.wait_until_shown("jam – Idea 2")
        self.assertEqual([note["pitch"] for note in self.export_notes()], pitches[16:32])

    def test_a_failed_export_is_reported(self):
        self.open_takes("riff")
        self.activate("export-to", str(self.folder / "nowhere/riff.pdf"))
        self.wait_for_text("riff.pdf")
        self.wait_for_text("Dismiss")


class Controls(TakesTest):
    def test_rhythm_changes_leave_the_timing_alone(self):
        self.open_takes("riff")
        before = self.export_notes()
        self.click(r"^\d+ BPM, 4/4$", "label")
        self.wait_for_text("^Shortest Note$")
        self.enter("90")
        self.wait_for_text("^90 BPM, 4/4$")
        self.press("Tab", "Tab", "space")
        self.wait_for_text("^180 BPM, 4/4$")
        self.press("Escape")
        self.assertEqual(self.export_notes(), before)
        self.press("ctrl+z")
        self.wait_for_text("^90 BPM, 4/4$")

    def test_another_tuning_fingers_the_take_again(self):
        self.open_takes("riff")
        self.click("^Standard$", "label")
        self.wait_for_text("^Drop D$")
        self.press("Down", "Return")
        self.wait(lambda: self.export_notes()[0]["fret"] == 2, "the low E on fret 2")

    def test_preferences_apply_to_new_takes(self):
        self.prefer(tuning="'bass'", solfege="true")
        self.open_takes("riff")
        self.assertLessEqual(max(note["string"] for note in self.export_notes()), 4)
        self.wait_for_text("^(Dó|Ré|Mi|Fá|Sol|Lá|Si).? m(aj|in)or$")

    def test_every_window_opens_and_its_buttons_have_names(self):
        self.open_takes("riff")
        for action, text in [("preferences", "Reference Pitch"), ("about", "Acknowledgements"),
                             ("shortcuts", "Record or stop")]:
            with self.subTest(action):
                self.activate(action)
                self.wait_for_text(text)
                self.focus_dialog()
                self.press("Escape")
                self.wait(lambda: len(self.list_windows()) == 1, f"{action} to close")
        nameless = [widget for widget in self.matching("^(Gtk|Adw|Rs|$)")
                    if self.role(widget) in ("button", "meter", "slider")]
        self.assertEqual(nameless, [])

    def test_the_window_fits_a_phone(self):
        self.prefer(window_width=370)
        self.open_takes("A riff with a long name, such as a recorder might give to its files")
        for name in ("^Main Menu$", "^View$", "^Corrections$", "^Fretboard$"):
            widget = self.wait_for_text(name)
            x, _, width, _ = self.wait_until_still(widget)
            self.assertLessEqual(x + width, 360, name)
