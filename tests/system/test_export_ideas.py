# SPDX-License-Identifier: GPL-3.0-or-later
"""A take of several ideas in each written format, read back by programs that we did not write."""
import json
import struct
from xml.etree import ElementTree

import mido

from harness import ProgramTest

STANDARD = [64, 59, 55, 50, 45, 40]
NAMES = ["Rock & <Roll>", "Idea 2", "Idea 3", "Idea 4"]
# First downbeat and length of a beat in seconds, key, more of the grid, and the beats of the notes.
# The third starts before the last bar of the second is over.
IDEAS = [
    (1, 0.5, "A:major", {"meter": "4/4", "changes": [{"bar": 1, "meter": "2/4"}]}, range(-1, 6)),
    (20.3, 0.2, "Bb:major", {"meter": "7/8"}, range(9)),
    (22.6, 2 / 3, "E:minor", {"meter": "3/4"}, range(6)),
    (33, 0.5, "C:major", {"meter": "4/4", "freely": True}, [0, 0.7, 2.33, 3.9, 5.1]),
]
TECHNIQUES = ["", "mute", "mute", "dead", "harmonic"]


class ExportIdeas(ProgramTest):
    def export(self, *outputs, options=()):
        """Returns the onsets of the notes."""
        self.riffscribe("export", self.write_notes_file(), "-o", "take.json")
        take = json.loads((self.folder / "take.json").read_text())
        take.update(notes=[], chords=[], ideas=[], duration=40)
        for downbeat, length, key, grid, beats in IDEAS:
            take["ideas"].append({
                "start": downbeat - 0.1 if take["ideas"] else 0, "key": key,
                "grid": {"subdivision": "auto", "source": "user", "pickup": True,
                         "first_downbeat": 0, "beats": [downbeat, downbeat + length], **grid}})
            take["notes"] += [
                {"onset": downbeat + beat * length, "offset": downbeat + (beat + 0.6) * length,
                 "pitch": STANDARD[2] + 12, "string": 3, "fret": 12, "velocity": 80,
                 "confidence": 1} for beat in beats]
        take["ideas"][0]["name"] = NAMES[0]
        for note, technique in zip(take["notes"], TECHNIQUES):
            note["techniques"] = technique
        (self.folder / "take.json").write_text(json.dumps(take))
        self.riffscribe("export", "take.json", *options, *(f"--output={name}" for name in outputs))
        return [note["onset"] for note in take["notes"]]

    def write_notes_file(self):
        (self.folder / "note.csv").write_text("onset,offset,pitch\n0,1,64\n")
        return "note.csv"

    def test_musescore_finds_the_names_keys_metres_and_tempi(self):
        self.export("take.gp5", "take.musicxml")
        jobs = [{"in": f"take.{kind}", "out": f"{kind}.mscx"} for kind in ("gp5", "musicxml")]
        (self.folder / "jobs.json").write_text(json.dumps(jobs))
        result = self.run_tool("mscore3", "-j", "jobs.json",
                               env={**self.env, "QT_QPA_PLATFORM": "offscreen"})
        self.assertNotRegex(result.stderr, r"(?i)error|not a valid|corrupt|incomplete")
        for kind, pickup in (("gp5", ["1/4"]), ("musicxml", [])):
            with self.subTest(kind):
                staff = ElementTree.parse(self.folder / f"{kind}.mscx").find("Score/Staff")
                self.assertEqual(["".join(mark.find("text").itertext())
                                  for mark in staff.iter("RehearsalMark")], NAMES)
                self.assertEqual([key.findtext("accidental") for key in staff.iter("KeySig")],
                                 ["3", "-2", "1", "0"])
                self.assertEqual([f"{time.findtext('sigN')}/{time.findtext('sigD')}"
                                  for time in staff.iter("TimeSig")],
                                 [*pickup, "4/4", "2/4", "7/8", "3/4", "4/4"])
                self.assertEqual([round(60 * float(tempo.findtext("tempo")))
                                  for tempo in staff.iter("Tempo")], [120, 150, 90, 120])
                self.assertIn("cross", [head.text for head in staff.iter("head")])
                words = ["".join(element.itertext()) for element in staff.iter()]
                self.assertIn("Freely", words)
                self.assertTrue("P.M." in words or staff.find(".//PalmMute") is not None)

    def test_midi_keeps_the_seconds_and_puts_each_idea_on_a_bar_line(self):
        onsets = self.export("take.mid")
        file = mido.MidiFile(self.folder / "take.mid")
        ticks, seconds, bar_start, bar_length = 0, 0, 0, 1
        heard, markers, keys, downbeats = [], [], [], []
        for counted, message in zip(mido.merge_tracks(file.tracks), file):
            ticks, seconds = ticks + counted.time, seconds + message.time
            if message.type in ("time_signature", "marker"):
                self.assertEqual((ticks - bar_start) % bar_length, 0)
            if message.type == "time_signature":
                bar_start = ticks
                bar_length = 4 * file.ticks_per_beat * message.numerator // message.denominator
            elif message.type == "marker":
                markers.append(message.text)
                downbeats.append(seconds)
            elif message.type == "key_signature":
                keys.append(message.key)
            elif message.type == "note_on":
                heard.append(seconds)
        self.assertEqual((markers, keys), (NAMES, ["A", "Bb", "Em", "C"]))
        self.assertEqual(len(heard), len(onsets))
        starts = [idea[0] for idea in IDEAS[1:]]
        for found, wanted in zip(heard + downbeats[1:], onsets + starts):
            self.assertAlmostEqual(found, wanted, delta=0.002)

    def test_text_heads_each_idea_and_marks_the_techniques(self):
        self.export("take.txt")
        text = (self.folder / "take.txt").read_text()
        self.assertRegex(text, r"== Idea 2 ==\nKey: Bb major\nTime: 7/8\nTempo: 300\n\n\[1\]")
        self.assertRegex(text, r"\[2\] Time: 2/4")
        self.assertRegex(text, r"G\|-12-+\|-12-+12-+x-+<12>-+\|\n(.*\n){3} +PM\.+\n")
        self.assertRegex(text, r"Freely\n\ne\|-+\|\n")

    def test_a_chart_is_slashes(self):
        self.export("take.txt", "take.pdf", options=["--staves", "chart"])
        text = (self.folder / "take.txt").read_text()
        self.assertRegex(text, r"\n\| / +\| / +/ +x +/ +\|\n")
        self.assertNotIn("12", self.run_tool("pdftotext", "take.pdf", "-").stdout.split())

    def test_guitar_pro_text_is_valid_in_both_encodings(self):
        for title, kept in (("Canção", "Canção"), ("Águas de Março", "Aguas de Março"),
                            ("“Моя” あ", '“МоЯ" ア'), ("é" * 200, "é" * 127)):
            self.riffscribe("export", self.write_notes_file(), "--title", title, "-o", "t.gp5")
            data = (self.folder / "t.gp5").read_bytes()
            size, length = struct.unpack_from("<iB", data, 31)
            self.assertEqual(size, length + 1)
            self.assertEqual(data[36:36 + length].decode("utf-8"), kept)
            self.assertEqual(len(data[36:36 + length].decode("cp1252")), length)
