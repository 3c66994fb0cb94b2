# SPDX-License-Identifier: GPL-3.0-or-later
"""The Debian package, built from a copy of the sources that is then removed. Slow, so only CI runs
it."""
import shutil
import unittest

from harness import ROOT, Studio, read_notes, wait_for

APP_ID = "io.github.riffscribe.Riffscribe"
PITCHES = [45, 50, 50, 55, 59]


class Package(Studio):
    def unpack(self):
        source = self.folder / "source"
        shutil.copytree(ROOT, source, ignore=lambda folder, names: [
            name for name in names if folder == str(ROOT) and name.startswith(("build", "."))])
        package = self.run_tool(source / "tools/build-deb", timeout=1800).stdout.strip()
        shutil.rmtree(source)
        self.assertIn("libadwaita", self.run_tool("dpkg-deb", "-f", package, "Depends").stdout)
        self.run_tool("dpkg-deb", "--extract", package, "root")
        return self.folder / "root/usr"

    def record_more(self, *paths):
        for path in paths:
            size = path.stat().st_size + 100000
            wait_for(lambda: path.stat().st_size > size, "more sound to arrive")

    def pitches(self, program, audio, *options):
        self.run_tool(program, "transcribe", audio, "-o", "out.csv", *options)
        return [note["pitch"] for note in read_notes(self.folder / "out.csv")]

    def test_it_records_transcribes_and_exports_without_the_sources(self):
        prefix = self.unpack()
        for name in [f"applications/{APP_ID}.desktop", f"metainfo/{APP_ID}.metainfo.xml",
                     f"icons/hicolor/scalable/apps/{APP_ID}.svg", "man/man1/riffscribe.1.gz",
                     f"icons/hicolor/symbolic/apps/{APP_ID}-symbolic.svg",
                     "bash-completion/completions/riffscribe",
                     "riffscribe/docs/manual/getting-started.md",
                     "locale/es/LC_MESSAGES/riffscribe.mo", "locale/pt/LC_MESSAGES/riffscribe.mo"]:
            self.assertTrue((prefix / "share" / name).is_file(), name)
        program = prefix / "bin/riffscribe"
        riff = self.render([(0.5 * i, 0.5 * i + 0.45, pitch) for i, pitch in enumerate(PITCHES)])
        self.assertEqual(self.pitches(program, riff), PITCHES)

        # A dropout in the sound server sounds like a new pluck, and reaches all its clients. So
        # the take must have the very notes of a second recording, which parec makes beside it.
        self.start_sound()
        witness = self.folder / "witness.wav"
        recordings = [self.start(program, "record", "--seconds", "600"),
                      self.start("parec", "--latency-msec=100", "--file-format=wav", witness)]
        audio = wait_for(lambda: next(self.library.glob("*/audio.wav"), None), "the recording")
        wait_for(witness.exists, "the second recording")
        self.record_more(audio, witness)
        self.play(riff)
        self.record_more(audio, witness)
        for recording in recordings:
            self.stop(recording)
        played = self.pitches(program, witness)
        self.assertLessEqual(set(PITCHES), set(played))
        self.assertEqual(self.pitches(program, audio, "-o", "out.pdf"), played)
        self.assertIn("audio", self.run_tool("pdftotext", "out.pdf", "-").stdout)

        # Debian's own trigger compiles the schemas.
        self.run_tool("glib-compile-schemas", prefix / "share/glib-2.0/schemas")
        self.start_screen()
        self.start(program)
        self.run_tool("xdotool", "search", "--sync", "--onlyvisible", "--class", "riffscribe")


if __name__ == "__main__":
    unittest.main()
