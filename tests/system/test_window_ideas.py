# SPDX-License-Identifier: GPL-3.0-or-later
"""The overview of ideas, the controls that belong to one, and Mark."""
import unittest

from driver import WindowTest
from harness import write_notes

RIFF = [45, 48, 50, 52, 55, 52, 50, 48]


def eighths(bars):
    """At 120 beats a minute, with a low note on each downbeat."""
    return [(0.25 * i, 0.25 * i + 0.24, RIFF[i % 8]) for i in range(8 * bars)]


class IdeasTest(WindowTest):
    def saved_ideas(self):
        [take] = self.saved_takes().values()
        return take["ideas"]

    def wait_for_ideas(self, key, values):
        self.wait(lambda: [idea.get(key) for idea in self.saved_ideas()] == values,
                  f"ideas with {key} {values}")


class TwoIdeas(IdeasTest):
    def setUp(self):
        super().setUp()
        self.start_sound()
        self.prefer(keep_listening="false")
        self.open_window(write_notes(self.folder / "riff.csv", eighths(8)))
        self.wait_until_transcribed()
        self.assertFalse(self.state("ideas"))
        self.press("Home", *["Right"] * 32)
        self.activate("split-idea")
        self.wait(lambda: self.state("ideas"), "the overview")

    def test_blocks_are_named_starred_played_and_joined(self):
        self.press("shift+F2")
        self.wait_for_text("^Rename Idea$", "label")
        self.focus_dialog()
        self.enter("Verse & <chorus>")
        self.wait_for_text("^Verse & <chorus>$", "list item")
        self.focus_window()
        self.press("ctrl+Prior", "ctrl+shift+d")
        self.wait_for_ideas("starred", [True, False])

        self.click("^Verse & <chorus>$", "list item")
        self.wait_for_text("^Pause$")
        self.assertFalse(self.is_enabled("next-idea"))
        self.press("space", "ctrl+Prior", "ctrl+j")
        self.wait_for_ideas("name", ["Verse & <chorus>"])
        self.wait(lambda: not self.state("ideas"), "the overview to close")
        self.press("ctrl+z")
        self.wait_for_ideas("name", [None, "Verse & <chorus>"])

    def test_rhythm_controls_change_only_the_idea_at_the_cursor(self):
        self.click("^120 BPM, 4/4$", "label")
        self.wait_for_text("^Shortest Note$")
        self.press("ctrl+a")
        self.enter("60")
        self.wait_for_text("^60 BPM, 4/4$", "label")
        self.press("alt+s")
        self.wait_for_text("^60 BPM, 4/4, swing$", "label")
        self.press("alt+m", "ctrl+a")
        self.enter("11/8")
        self.wait_for_text(" 11/8", "label")
        self.press("Escape")
        self.activate("previous-idea")
        self.wait_for_text("^120 BPM, 4/4$", "label")


class Mark(IdeasTest):
    def test_space_stars_what_was_just_played(self):
        self.start_sound()
        self.open_window()
        self.assertFalse(self.is_enabled("mark"))
        self.start_recording()
        self.activate("mark")
        self.wait_for_text("^Play something first")
        self.play(self.render(eighths(1)))
        self.press("space")
        self.wait(lambda: self.state("star-idea"), "the star")
        self.activate("record")
        self.wait_until_transcribed()
        self.quit()
        self.assertEqual([idea["starred"] for idea in self.saved_ideas()], [True])


if __name__ == "__main__":
    unittest.main()
