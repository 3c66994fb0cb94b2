<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/io/github/riffscribe/Riffscribe">
    <file alias="icons/scalable/apps/io.github.riffscribe.Riffscribe.svg">icons/hicolor/scalable/apps/io.github.riffscribe.Riffscribe.svg</file>
    <file>icons/scalable/actions/rs-metronome-symbolic.svg</file>
    <file>icons/scalable/actions/rs-pick-symbolic.svg</file>
    <file>icons/scalable/actions/rs-tuner-symbolic.svg</file>
    <file>style.css</file>
    <file>ui/about.ui</file>
    <file>ui/banner.ui</file>
    <file>ui/chord-display.ui</file>
    <file>ui/chord-popover.ui</file>
    <file>ui/input-button.ui</file>
    <file>ui/instrument-group.ui</file>
    <file>ui/metronome-panel.ui</file>
    <file>ui/playback-bar.ui</file>
    <file>ui/preferences.ui</file>
    <file>ui/rhythm-popover.ui</file>
    <file>ui/shortcuts.ui</file>
    <file>ui/sidebar.ui</file>
    <file>ui/take-bar.ui</file>
    <file>ui/take-row.ui</file>
    <file>ui/take-view.ui</file>
    <file>ui/tuner-window.ui</file>
    <file>ui/waveform.ui</file>
    <file>ui/window.ui</file>
  </gresource>
</gresources>
