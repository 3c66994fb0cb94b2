# SPDX-License-Identifier: GPL-3.0-or-later
"""Text, MIDI, MusicXML and Guitar Pro files, read back by programs that we did not write."""
import json
import re
from xml.etree import ElementTree

import mido

from harness import ProgramTest, read_notes

TITLE = "Rock & <Roll> ção"
STANDARD = [64, 59, 55, 50, 45, 40]
# Options, open strings and capo.
SETUPS = {
    "standard": ([], STANDARD, 0),
    "drop": (["--tuning", "drop-d", "--meter", "3/4"], [*STANDARD[:5], 38], 0),
    "capo": (["--capo", "2", "--meter", "6/8"], STANDARD, 2),
    "seven": (["--tuning", "B1,E2,A2,D3,G3,B3,E4"], [*STANDARD, 35], 0),
    "eight": (["--tuning", "F#1,B1,E2,A2,D3,G3,B3,E4"], [*STANDARD, 35, 30], 0),
    "bass": (["--tuning", "E1,A1,D2,G2"], [43, 38, 33, 28], 0),
}
# Beat, beats long, string (0 for the lowest), fret and techniques.
LICK = [(0, 2, 3, 7, "bend release"), (2, .5, 3, 5, ""), (2.5, .5, 3, 7, "hammer"),
        (3, .5, 3, 5, "pull"), (3.5, 1.5, 4, 7, "vibrato"), (5, .5, 2, 5, ""),
        (5.5, .5, 2, 7, "slide"), (6, 1 / 3, 1, 12, ""), (19 / 3, 1 / 3, 1, 10, "vibrato"),
        (20 / 3, 1 / 3, 2, 9, ""), (7, 1, 0, 3, "tremolo"),
        (12, 1, 4, 3, ""), (12, 1, 1, 3, ""), (13, 1, 4, 5, "slide"), (13, 1, 1, 5, "slide"),
        *((beat, 2, string, fret, "") for beat in (16, 18)
          for string, fret in ((4, 2), (3, 2), (2, 1), (1, 0)))]


def frettings(root):
    """The pitch, string and fret of each struck note of a MuseScore file that has them."""
    return sorted((int(note.findtext("pitch")), int(note.findtext("string")) + 1,
                   int(note.findtext("fret"))) for note in root.findall("Score/Staff//Note")
                  if note.find("fret") is not None
                  and note.find("Spanner[@type='Tie']/prev") is None)


class Exports(ProgramTest):
    def export(self, name, *extensions, options=(), start=0.0, extra=""):
        """Writes the lick at 120 on one of the SETUPS. Returns its pitches, strings and frets."""
        setup, strings, capo = SETUPS[name]
        notes, text = [], "onset,offset,pitch,string,fret,techniques\n"
        for beat, length, string, fret, techniques in LICK:
            notes.append((strings[string - 1] + capo + fret, string or len(strings), fret))
            text += "{},{},{},{},{},{}\n".format(start + beat / 2, start + (beat + length) / 2,
                                                 *notes[-1], techniques)
        (self.folder / "lick.csv").write_text(text + extra)
        self.riffscribe("export", "lick.csv", "--tempo", "120", "--title", TITLE, *setup, *options,
                        *(f"--output={name}.{extension}" for extension in extensions))
        return sorted(notes)

    def test_musescore_opens_both_formats_without_complaint(self):
        notes = {name: self.export(name, "musicxml", "gp5") for name in SETUPS}
        jobs = [{"in": f"{name}.{kind}", "out": f"{name}.{kind}.mscx"}
                for name in SETUPS for kind in ("musicxml", "gp5")]
        (self.folder / "jobs.json").write_text(json.dumps(jobs))
        result = self.run_tool("mscore3", "-j", "jobs.json",
                               env={**self.env, "QT_QPA_PLATFORM": "offscreen"})
        self.assertNotRegex(result.stderr, r"(?i)error|not a valid|corrupt|incomplete")
        for name, (_, strings, capo) in SETUPS.items():
            with self.subTest(name):
                xml, gp5 = (ElementTree.parse(self.folder / f"{name}.{kind}.mscx")
                            for kind in ("musicxml", "gp5"))
                for root in (xml, gp5):
                    self.assertIn(TITLE, [element.text for element in root.iter()])
                # MuseScore 3.2 drops the strings of every MusicXML file, even of its own.
                self.assertEqual([note[0] for note in frettings(xml)],
                                 [note[0] for note in notes[name]])
                tuning = xml.find(".//StringData").iter("string")
                self.assertEqual([int(string.text) - capo for string in tuning], strings[::-1])
                # It shows Guitar Pro's capo in words, over the pitches as they are fingered.
                self.assertEqual(frettings(gp5), [(pitch - capo, min(string, 7), fret)
                                                  for pitch, string, fret in notes[name]])
                self.assertEqual("Capo. fret 2" in [t.text for t in gp5.iter("text")], capo > 0)
                for mark in ("Bend", "Tremolo", "Vibrato", "Glissando", "Slur"):
                    self.assertIsNotNone(gp5.find(f".//{mark}"), mark)

    def test_musicxml_holds_strings_techniques_and_chords(self):
        notes = self.export("capo", "musicxml", extra="10,11,20,,,\n")
        root = ElementTree.parse(self.folder / "capo.musicxml")
        self.assertEqual(
            sorted((int(note.findtext(".//string")), int(note.findtext(".//fret")))
                   for note in root.iterfind(".//note[staff='2'][pitch]")
                   if note.find("tie[@type='stop']") is None), sorted(note[1:] for note in notes))
        details = root.findall(".//staff-details")[-1]
        self.assertEqual("".join(step.text for step in details.iter("tuning-step")), "EADGBE")
        self.assertEqual(details.findtext("capo"), "2")
        for mark in ("bend/release", "hammer-on", "pull-off", "slide", "wavy-line", "tremolo",
                     "harmony/frame", "notehead[@color]"):
            self.assertIsNotNone(root.find(f".//{mark}"), mark)

    def test_text_is_aligned_and_shows_techniques(self):
        self.export("standard", "txt", extra="10,11,20,,,\n" + "".join(
            f"{12 + i / 16},{12 + (i + 1) / 16},76,1,12,\n" for i in range(32)))
        text = (self.folder / "standard.txt").read_text()
        for sign in (TITLE, "7b9r7", "5h7p5", "5/7", "7~", "3*", "!G#0", "Am"):
            self.assertIn(sign, text)
        lines = re.findall(r"^[eBGDAE]\|.*", text, re.MULTILINE)
        self.assertEqual("".join(lines).count("12"), 33)
        self.assertLessEqual(max(map(len, lines)), 80)
        for top in range(0, len(lines), 6):
            self.assertEqual(len({re.sub(r"[^|]", "-", line) for line in lines[top:top + 6]}), 1)

    def test_midi_lines_up_with_the_sound_and_the_bars(self):
        for start in (0, 0.11, 0.7, 5.3):
            self.export("standard", "mid", options=["--meter", "4/4"], start=start)
            file = mido.MidiFile(self.folder / "standard.mid", charset="utf-8")
            self.assertEqual(file.tracks[0].name, TITLE)
            self.assertEqual(next(m.tempo for m in file if m.type == "set_tempo"), 500000)
            seconds, onsets, bends, ranges = 0, [], {}, set()
            for message in file:
                seconds += message.time
                if message.type == "pitchwheel":
                    self.assertIn(message.channel, ranges)
                    bends[message.channel] = message.pitch
                elif message.type == "control_change" and message.control == 6:
                    ranges.add(message.channel)
                elif message.type == "note_on":
                    self.assertEqual(bends.get(message.channel, 0), 0)
                    onsets.append((seconds, message.channel))
            self.assertEqual(set(bends.values()), {0})
            self.assertEqual(len(onsets), len(LICK))
            for (seconds, channel), (beat, _, string, *_) in zip(onsets, LICK):
                self.assertAlmostEqual(seconds, start + beat / 2, delta=0.002)
                self.assertEqual(channel, (string or 6) - 1)
            last_on = max(i for i, m in enumerate(file.tracks[1]) if m.type == "note_on")
            ticks = sum(message.time for message in file.tracks[1][:last_on + 1])
            self.assertAlmostEqual(ticks / file.ticks_per_beat % 4, 2, delta=0.02)

    def midi_notes(self, rows, *options):
        """Exports rows of onset, offset and pitch. Returns the beat and seconds of each message."""
        (self.folder / "notes.csv").write_text(
            "onset,offset,pitch\n" + "".join("{},{},{}\n".format(*row) for row in rows))
        self.riffscribe("export", "notes.csv", "-o", "notes.mid", *options)
        file = mido.MidiFile(self.folder / "notes.mid")
        ticks, seconds, times = 0, 0, {"note_on": [], "note_off": []}
        for counted, timed in zip(mido.merge_tracks(file.tracks), file):
            ticks, seconds = ticks + counted.time, seconds + timed.time
            times.get(timed.type, []).append((ticks / file.ticks_per_beat, seconds))
        return times["note_on"], times["note_off"]

    def test_the_first_midi_note_is_on_its_beat_however_soon_it_comes(self):
        length = 60 / 132
        bars = [(4 * bar + beat, pitch) for bar in range(1, 7) for beat in range(4)
                for pitch in ([64 + beat] if beat else [48, 52, 55, 60])]
        for opening, start in (([3, 3.5], 0), ([3.5], 0.1), ([0.5, 1, 2, 3], 0), ([0], 0.11)):
            with self.subTest(opening=opening):
                rows = [(start + (beat - opening[0]) * length, pitch)
                        for beat, pitch in [(beat, 57) for beat in opening] + bars]
                starts, _ = self.midi_notes([(at, at + 0.2, pitch) for at, pitch in rows])
                self.assertAlmostEqual(starts[0][0], opening[0], delta=0.05)
                for (_, seconds), (at, _) in zip(starts, rows):
                    self.assertAlmostEqual(seconds, at, delta=0.001)
                self.assertEqual(*(self.riffscribe("export", name).stdout
                                   for name in ("notes.csv", "notes.mid")))

    def test_a_doubled_midi_note_on_no_string_keeps_its_length(self):
        _, ends = self.midi_notes([(0, 1, 20), (0, 1, 20)])
        self.assertEqual([round(seconds, 3) for _, seconds in ends], [1, 1])

    def test_a_long_silence_fills_no_pages(self):
        (self.folder / "gap.csv").write_text("onset,offset,pitch\n0,2,64\n39600,39602,64\n")
        self.riffscribe("export", "gap.csv", "--tempo", "120", "-o", "gap.png", "-o", "gap.txt")
        self.assertEqual(len(list(self.folder.glob("gap*.png"))), 1)
        self.assertRegex((self.folder / "gap.txt").read_text(), r"\[1\]\n +x19799\n(.*\n){6}$")

    def test_quantised_midi_is_on_the_grid(self):
        self.export("standard", "mid", options=["--quantise"], extra="11.008,11.46,64,1,0,\n")
        file = mido.MidiFile(self.folder / "standard.mid")
        ticks = 0
        for message in file.tracks[1]:
            ticks += message.time
            if message.type in ("note_on", "note_off"):
                self.assertEqual(ticks * 6 % file.ticks_per_beat, 0)

    def test_midi_comes_back_with_its_bends(self):
        notes = self.export("standard", "mid", start=0.7)
        self.riffscribe("export", "standard.mid", "-o", "back.csv", "-o", "back.txt")
        rows = read_notes(self.folder / "back.csv")
        self.assertEqual(sorted(row["pitch"] for row in rows), [note[0] for note in notes])
        self.assertEqual([rows[i]["techniques"] for i in (0, 1, 4, 6)],
                         ["bend release", "", "vibrato", "slide"])
        self.assertIn("Tempo: 120\n", (self.folder / "back.txt").read_text())
