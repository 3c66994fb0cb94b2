# SPDX-License-Identifier: GPL-3.0-or-later
"""In Portuguese and Spanish the words change, and the numbers in files do not."""
import json
import re
import unittest
from xml.etree import ElementTree

from harness import ROOT, ProgramTest

TAKE = ROOT / "tests/fixtures/take-v1/take.json"
WORDS = {"pt_PT": ("Afinação", "Não é possível ler"), "es_ES": ("Afinación", "No se puede leer")}


class Languages(ProgramTest):
    def results(self, audio):
        names = "csv json mid musicxml gp5 txt png svg pdf wav".split()
        self.riffscribe("export", TAKE, *(f"--output=out.{name}" for name in names))
        self.riffscribe("transcribe", "--live", audio, "--tempo", "92.5", "-o", "live.csv")
        self.riffscribe("export", "out.json", "-o", "again.csv")
        self.riffscribe("export", "out.csv", "-o", "twice.csv")
        score = ElementTree.parse(self.folder / "out.musicxml")
        return {
            **{name: (self.folder / name).read_bytes() for name in
               ["out.csv", "out.json", "out.wav", "live.csv", "again.csv", "twice.csv"]},
            "analyse": json.loads(self.riffscribe("analyse", audio).stdout),
            "tune": self.riffscribe("tune", audio).stdout,
            "musicxml": [text for node in score.iter()
                         for text in [node.text or "", *node.attrib.values()]
                         if re.fullmatch(r"[-\d.,]+", text)],
            "svg": ElementTree.parse(self.folder / "out.svg").getroot().attrib,
        }

    def test_files_keep_their_decimal_points(self):
        audio = self.render([(0.25, 1.5, 45), (1.5, 2.25, 52)])
        english = self.results(audio)
        for locale, (tuning, cannot_read) in WORDS.items():
            with self.subTest(locale):
                self.speak(locale)
                self.assertEqual(self.run_tool("printf", "%.1f", "2").stdout, "2,0")
                self.assertEqual(self.results(audio), english)
                self.assertIn(tuning, (self.folder / "out.txt").read_text())
                self.assertIn(tuning, self.run_tool("pdftotext", "out.pdf", "-").stdout)
                self.assertIn(cannot_read, self.riffscribe("tune", "gone.wav", status=1).stderr)


if __name__ == "__main__":
    unittest.main()
