<?xml version="1.0" encoding="UTF-8"?>
<schemalist gettext-domain="riffscribe">
  <schema id="io.github.riffscribe.Riffscribe" path="/io/github/riffscribe/Riffscribe/">
    <!-- Sound -->
    <key name="input-device" type="s">
      <default>''</default>
      <summary>Name of the input device; empty for the system’s default</summary>
    </key>
    <key name="input-channel" type="i">
      <range min="0" max="32"/>
      <default>0</default>
      <summary>The input channel that carries the guitar; 0 follows it</summary>
    </key>
    <key name="output-device" type="s">
      <default>''</default>
      <summary>Name of the output device; empty for the system’s default</summary>
    </key>
    <key name="keep-listening" type="b">
      <default>true</default>
      <summary>Hold the last two minutes in memory while not recording</summary>
    </key>
    <key name="midi-out" type="b">
      <default>false</default>
      <summary>Send notes to a virtual MIDI port as they are played</summary>
    </key>
    <key name="foot-switch" type="a{ss}">
      <default>{}</default>
      <summary>The MIDI message that each command was taught, such as {'record': 'control 1 64'}</summary>
    </key>

    <!-- Instrument and hearing -->
    <key name="guitar" type="s">
      <default>''</default>
      <summary>The name of the remembered guitar that is being played; empty for none</summary>
    </key>
    <key name="tuning" type="s">
      <default>'standard'</default>
      <summary>A preset’s name, or pitches from the lowest string up</summary>
    </key>
    <key name="capo" type="i">
      <range min="0" max="12"/>
      <default>0</default>
      <summary>The capo’s fret; 0 for none</summary>
    </key>
    <key name="frets" type="i">
      <range min="13" max="36"/>
      <default>22</default>
      <summary>Number of frets</summary>
    </key>
    <key name="reference-hz" type="d">
      <range min="415" max="466"/>
      <default>440</default>
      <summary>The frequency of A4</summary>
    </key>
    <key name="follow-tuning" type="b">
      <default>true</default>
      <summary>Correct for a guitar that is flat or sharp overall</summary>
    </key>
    <key name="sensitivity" type="d">
      <range min="0" max="1"/>
      <default>0.5</default>
      <summary>Higher finds softer notes, and more false ones</summary>
    </key>

    <!-- Views -->
    <key name="staves" type="s">
      <choices>
        <choice value="both"/>
        <choice value="tablature"/>
        <choice value="score"/>
        <choice value="chart"/>
      </choices>
      <default>'both'</default>
      <summary>The staves on the screen and on pages</summary>
    </key>
    <key name="zoom" type="d">
      <range min="0.5" max="3"/>
      <default>1</default>
      <summary>Size of the notation on the screen</summary>
    </key>
    <key name="left-handed" type="b">
      <default>false</default>
      <summary>Draw the fretboard with its nut on the right</summary>
    </key>
    <key name="solfege" type="b">
      <default l10n="messages" context="Whether notes are named Do Re Mi by default">false</default>
      <summary>Name notes Dó Ré Mi in place of C D E</summary>
    </key>
    <key name="chord-degrees" type="b">
      <default>false</default>
      <summary>Show chords as degrees of the key</summary>
    </key>
    <key name="show-scale" type="b">
      <default>false</default>
      <summary>Show the key’s scale on the fretboard</summary>
    </key>
    <key name="show-ideas" type="b">
      <default>true</default>
      <summary>Show the ideas of a take that has several, beside the page</summary>
    </key>
    <key name="show-fretboard" type="b">
      <default>true</default>
      <summary>Show the fretboard</summary>
    </key>
    <key name="show-waveform" type="b">
      <default>true</default>
      <summary>Show the waveform</summary>
    </key>
    <key name="show-spectrum" type="b">
      <default>false</default>
      <summary>Show the spectrum</summary>
    </key>

    <!-- Exporting -->
    <key name="export-format" type="s">
      <default>'pdf'</default>
      <summary>Extension of the format that was last exported</summary>
    </key>
    <key name="export-folder" type="s">
      <default>''</default>
      <summary>Address of the folder that was last exported to</summary>
    </key>
    <key name="paper" type="s">
      <choices>
        <choice value="locale"/>
        <choice value="a4"/>
        <choice value="letter"/>
      </choices>
      <default>'locale'</default>
      <summary>Paper size of exported pages</summary>
    </key>
    <key name="quantise-midi" type="b">
      <default>false</default>
      <summary>Export MIDI with its timing as written, not as played</summary>
    </key>

    <!-- Metronome -->
    <key name="metronome-tempo" type="d">
      <range min="30" max="300"/>
      <default>100</default>
      <summary>Beats a minute</summary>
    </key>
    <key name="metronome-meter" type="s">
      <default>'4/4'</default>
      <summary>The metronome’s metre</summary>
    </key>
    <key name="metronome-accent" type="b">
      <default>true</default>
      <summary>Accent the first beat of each bar</summary>
    </key>
    <key name="metronome-subdivision" type="i">
      <range min="1" max="6"/>
      <default>1</default>
      <summary>Clicks in each beat</summary>
    </key>
    <key name="metronome-volume" type="d">
      <range min="0" max="1"/>
      <default>0.7</default>
      <summary>Loudness of the click</summary>
    </key>
    <key name="metronome-silent" type="b">
      <default>false</default>
      <summary>Show the beat without a sound</summary>
    </key>
    <key name="metronome-with-takes" type="b">
      <default>false</default>
      <summary>Start the metronome whenever recording starts</summary>
    </key>
    <key name="metronome-count-in" type="i">
      <range min="0" max="4"/>
      <default>1</default>
      <summary>Bars that are counted before recording starts</summary>
    </key>

    <!-- Play Along -->
    <key name="backing-speed" type="i">
      <range min="50" max="150"/>
      <default>100</default>
      <summary>Speed of the backing in per cent, until another take is opened</summary>
    </key>
    <key name="backing-volume" type="d">
      <range min="0" max="1"/>
      <default>0.7</default>
      <summary>Loudness of the backing while playing along</summary>
    </key>
    <key name="backing-count-in" type="i">
      <range min="0" max="4"/>
      <default>1</default>
      <summary>Bars that are counted before the backing starts</summary>
    </key>
    <key name="show-chord-tones" type="b">
      <default>true</default>
      <summary>Light the tones of the backing’s chord on the fretboard</summary>
    </key>
    <key name="export-backing" type="b">
      <default>true</default>
      <summary>Mix a take’s backing into its exported recording</summary>
    </key>

    <!-- The window -->
    <key name="window-width" type="i">
      <default>1240</default>
      <summary>Width of the window</summary>
    </key>
    <key name="window-height" type="i">
      <default>880</default>
      <summary>Height of the window</summary>
    </key>
    <key name="panels-height" type="i">
      <range min="-1" max="10000"/>
      <default>-1</default>
      <summary>Height of the panels under the page; -1 gives them what the page can spare</summary>
    </key>
    <key name="window-maximized" type="b">
      <default>false</default>
      <summary>Whether the window is maximised</summary>
    </key>
  </schema>
</schemalist>
