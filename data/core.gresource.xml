<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/io/github/riffscribe/Riffscribe">
    <file alias="fonts/emmentaler-20.otf">emmentaler-20.otf</file>
    <file>models/chroma.bin</file>
    <file>models/fingering-live.bin</file>
    <file>models/fingering.bin</file>
    <file>models/junctions.bin</file>
    <file>models/harmonics.bin</file>
    <file>models/muting.bin</file>
    <file>models/notes.bin</file>
    <file>models/review.bin</file>
    <file>models/rhythm.bin</file>
    <file>models/stiffness.bin</file>
  </gresource>
</gresources>
