# SPDX-License-Identifier: GPL-3.0-or-later
"""riffscribe tune."""
import csv
import io

from harness import ProgramTest


class TuneTest(ProgramTest):
    def readings(self, *arguments):
        text = self.riffscribe("tune", *arguments).stdout
        self.assertEqual(text.splitlines()[0], "time,pitch,hertz,cents")
        return [{name: float(value) for name, value in row.items()}
                for row in csv.DictReader(io.StringIO(text))]

    def test_reads_a_string_against_the_reference(self):
        sound = self.render([(0.5, 2.0, 45)])
        rows = self.readings(sound, "--reference", "432")
        self.assertEqual({row["pitch"] for row in rows}, {45})
        self.assertTrue(0.5 < rows[0]["time"] < 0.65, rows[0])
        middle = rows[len(rows) // 2]
        self.assertAlmostEqual(middle["hertz"], 110, delta=0.02)
        self.assertAlmostEqual(middle["cents"], 31.77, delta=0.3)

    def test_reads_a_strum_in_the_tuning(self):
        pitches = [38, 45, 50, 55, 59, 64]
        sound = self.render([(0.2 + 0.02 * i, 2.5, pitch) for i, pitch in enumerate(pitches)])
        last = self.readings(sound, "--strum", "--tuning", "drop-d")[-6:]
        self.assertEqual([row["pitch"] for row in last], pitches)
        self.assertLess(max(abs(row["cents"]) for row in last), 2)

    def test_says_what_is_wrong(self):
        self.assertIn("missing.wav", self.riffscribe("tune", "missing.wav", status=1).stderr)
        self.assertIn("one audio file", self.riffscribe("tune", status=2).stderr)
