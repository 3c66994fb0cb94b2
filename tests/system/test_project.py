# SPDX-License-Identifier: GPL-3.0-or-later
"""What ships beside the program is valid, and in step with it."""
import re
import sys
import unittest

import yaml
from harness import PROGRAM, ROOT, ProgramTest

APP_ID = "io.github.riffscribe.Riffscribe"


class Project(ProgramTest):
    def test_desktop_file_and_metadata_validate(self):
        built = PROGRAM.parents[1] / "data"
        self.assertEqual(self.run_tool("desktop-file-validate", built / f"{APP_ID}.desktop").stdout,
                         "")
        self.run_tool("appstreamcli", "validate", "--no-net", built / f"{APP_ID}.metainfo.xml")
        self.run_tool("glib-compile-schemas", "--strict", "--dry-run", ROOT / "data")
        metadata = (built / f"{APP_ID}.metainfo.xml").read_text()
        self.assertIn("<developer id=", metadata)
        self.assertIn(f'<release version="{self.riffscribe("--version").stdout.split()[1]}"',
                      metadata)
        for picture in re.findall(r"/(docs/manual/pictures/.*?)</image>", metadata):
            self.assertTrue((ROOT / picture).is_file(), picture)

    def test_manual_page_has_every_option(self):
        manual = self.run_tool("man", "--warnings", "-l", ROOT / "data/riffscribe.1")
        self.assertEqual(manual.stderr, "")
        listed = self.riffscribe("--help").stdout.partition("Commands:")[2]
        commands = re.findall(r"^  ([a-z]+)  ", listed, re.MULTILINE)
        self.assertIn("transcribe", commands)
        for command in commands:
            for option in re.findall(r" (--[a-z-]+)", self.riffscribe(command, "--help").stdout):
                self.assertIn(option, manual.stdout)

    def test_completion_offers_a_commands_options(self):
        script = 'source "$1"; COMP_WORDS=("$2" transcribe --tu); COMP_CWORD=2; _riffscribe; ' \
                 'echo "${COMPREPLY[@]}"'
        result = self.run_tool("bash", "-c", script, "-", ROOT / "data/riffscribe.bash",
                               PROGRAM)
        self.assertEqual(result.stdout, "--tuning\n")

    def test_flatpak_is_pinned_and_confined(self):
        manifest = yaml.safe_load((ROOT / f"flatpak/{APP_ID}.yml").read_text())
        self.assertEqual(manifest["id"], APP_ID)
        self.assertEqual(set(manifest["finish-args"]),
                         {"--socket=wayland", "--socket=fallback-x11", "--share=ipc",
                          "--device=dri", "--socket=pulseaudio"})
        for module in manifest["modules"][:-1]:
            for source in module["sources"]:
                self.assertRegex(source.get("sha256") or source["commit"],
                                 "^([0-9a-f]{64}|[0-9a-f]{40})$")

    def test_the_layer_check_refuses_what_it_should(self):
        for folder, header, status in [("formats", '"music/take.h"', 0), ("app", "<gtk/gtk.h>", 0),
                                       ("music", '"dsp/fft.h"', 1), ("cli", "<gtk/gtk.h>", 1),
                                       ("cli", '"app/window/window.h"', 1),
                                       ("app/model", '"app/window/window.h"', 1),
                                       ("dsp", '"audio/input/engine.h"', 1)]:
            path = self.folder / "src" / folder / "file.c"
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(f"#include {header}\n")
            self.run_tool(sys.executable, ROOT / "tools/check-layers.py", status=status)
            path.unlink()

    def test_the_layer_check_refuses_a_circle_in_the_notation(self):
        folder = self.folder / "src/notation/engrave"
        folder.mkdir(parents=True)
        for name, other, status in [("stems", "heads", 0), ("heads", "stems", 1)]:
            (folder / f"{name}.c").write_text(f'#include "notation/engrave/{other}.h"\n')
            self.run_tool(sys.executable, ROOT / "tools/check-layers.py", status=status)

    def test_links_in_the_docs_lead_somewhere(self):
        for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*/*.md")]:
            for link in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text()):
                self.assertTrue((page.parent / link).exists(), f"{page.name}: {link}")


if __name__ == "__main__":
    unittest.main()
