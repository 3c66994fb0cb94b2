/* SPDX-License-Identifier: GPL-3.0-or-later */
import java.io.FileOutputStream;
import org.herac.tuxguitar.io.base.*;
import org.herac.tuxguitar.io.gtp.*;
import org.herac.tuxguitar.io.musicxml.MusicXMLSongWriter;
import org.herac.tuxguitar.song.factory.TGFactory;
import org.herac.tuxguitar.song.managers.TGSongManager;
import org.herac.tuxguitar.song.models.*;
import org.herac.tuxguitar.song.models.effects.*;

/** Has TuxGuitar write a study of four bars for voice, guitar, bass and drums. */
public class Study {
  static final TGFactory make = new TGFactory();
  static final TGSong song = make.newSong();
  static TGMeasure measure;
  static TGBeat beat;
  static long start;

  static TGMeasureHeader header(int beats, int unit, int tempo, String marker) {
    TGMeasureHeader header = make.newHeader();
    int count = song.countMeasureHeaders();
    TGMeasureHeader last = count > 0 ? song.getMeasureHeader(count - 1) : null;
    header.setNumber(count + 1);
    header.setStart(last == null ? TGDuration.QUARTER_TIME : last.getStart() + last.getLength());
    header.getTimeSignature().setNumerator(beats);
    header.getTimeSignature().getDenominator().setValue(unit);
    header.getTempo().setValue(tempo);
    if (marker != null) {
      header.setMarker(make.newMarker());
      header.getMarker().setTitle(marker);
    }
    song.addMeasureHeader(header);
    return header;
  }

  static TGTrack track(String name, int program, int bank, int... pitches) {
    TGChannel channel = make.newChannel();
    channel.setChannelId(song.countChannels() + 1);
    channel.setProgram((short) program);
    channel.setBank((short) bank);
    song.addChannel(channel);
    TGTrack track = make.newTrack();
    track.setNumber(song.countTracks() + 1);
    track.setName(name);
    track.setChannelId(channel.getChannelId());
    for (int i = 0; i < pitches.length; i++)
      track.getStrings().add(TGSongManager.newString(make, i + 1, pitches[i]));
    song.addTrack(track);
    return track;
  }

  static void bar(TGTrack track) {
    measure = make.newMeasure(song.getMeasureHeader(track.countMeasures()));
    measure.setKeySignature(2);
    track.addMeasure(measure);
    start = measure.getStart();
  }

  /** A value of 12 is a triplet eighth, and a negative one is dotted. */
  static TGNote play(int value, int string, int fret) {
    beat = make.newBeat();
    beat.setStart(start);
    TGDuration duration = beat.getVoice(0).getDuration();
    duration.setValue(value == 12 ? 8 : Math.abs(value));
    duration.setDotted(value < 0);
    if (value == 12)
      duration.getDivision().copyFrom(TGDivisionType.TRIPLET);
    start += duration.getTime();
    measure.addBeat(beat);
    return also(string, fret);
  }

  static TGNote also(int string, int fret) {
    TGNote note = make.newNote();
    note.setString(string);
    note.setValue(fret);
    beat.getVoice(0).addNote(note);
    return note;
  }

  static void chord(String name) {
    beat.setChord(make.newChord(6));
    beat.getChord().setName(name);
    beat.getChord().addFretValue(5, 0);
  }

  static void guitar() {
    TGTrack track = track("Lead", 29, 0, 64, 59, 55, 50, 45, 38);
    bar(track);
    play(4, 6, 0).getEffect().setPalmMute(true);
    also(5, 0).getEffect().setPalmMute(true);
    chord("D5");
    play(8, 4, 2).getEffect().setHammer(true);
    play(8, 4, 4);
    play(12, 3, 2);
    play(12, 3, 4).getEffect().setSlide(true);
    play(12, 3, 6);
    TGEffectBend bend = make.newEffectBend();
    bend.addPoint(0, 0);
    bend.addPoint(6, 4);
    bend.addPoint(12, 4);
    play(4, 2, 8).getEffect().setBend(bend);

    bar(track);
    play(2, 1, 10).getEffect().setVibrato(true);
    play(4, 1, 10).setTiedNote(true);
    play(4, 6, 5).getEffect().setDeadNote(true);

    bar(track);
    TGEffectHarmonic harmonic = make.newEffectHarmonic();
    harmonic.setType(TGEffectHarmonic.TYPE_NATURAL);
    play(-2, 4, 12).getEffect().setHarmonic(harmonic);

    /* Effects that a reader has to step over. */
    bar(track);
    TGEffectTremoloBar whammy = make.newEffectTremoloBar();
    whammy.addPoint(0, 0);
    whammy.addPoint(12, -2);
    play(4, 5, 7).getEffect().setTremoloBar(whammy);
    chord("Em9");
    play(8, 5, 9).getEffect().setTapping(true);
    beat.getStroke().setDirection(TGStroke.STROKE_DOWN);
    beat.getStroke().setValue(64);
    TGEffectHarmonic artificial = make.newEffectHarmonic();
    artificial.setType(TGEffectHarmonic.TYPE_ARTIFICIAL);
    play(4, 5, 10).getEffect().setHarmonic(artificial);
    beat.setText(make.newText());
    beat.getText().setValue("loud");
    TGEffectTrill trill = make.newEffectTrill();
    trill.getDuration().setValue(16);
    play(4, 5, 5).getEffect().setTrill(trill);
  }

  static void drone(TGTrack track, int fret) {
    for (int eighths : new int[] {8, 8, 6, 7}) {
      bar(track);
      for (int i = 0; i < eighths; i++)
        play(8, 4, fret);
    }
  }

  static void write(TGSongWriter writer, String name) throws Exception {
    TGSongWriterHandle handle = new TGSongWriterHandle();
    handle.setFactory(make);
    handle.setSong(song.clone(make));
    handle.setOutputStream(new FileOutputStream(name));
    writer.write(handle);
  }

  public static void main(String[] arguments) throws Exception {
    song.setName("Can\u00e7\u00e3o");
    header(4, 4, 100, "Intro").setRepeatOpen(true);
    TGMeasureHeader first = header(4, 4, 100, null);
    first.setRepeatAlternative(1);
    first.setRepeatClose(1);
    header(3, 4, 100, null).setRepeatAlternative(2);
    header(7, 8, 140, "Verse");
    drone(track("Vocals", 53, 0, 64, 59, 55, 50, 45, 40), 12);
    guitar();
    drone(track("Low", 33, 0, 43, 38, 33, 28), 10);
    drone(track("Drums", 0, 128, 0, 0, 0, 0, 0, 0), 36);
    write(new GP3OutputStream(new GTPSettings()), "tuxguitar.gp3");
    write(new GP4OutputStream(new GTPSettings()), "tuxguitar.gp4");
    write(new GP5OutputStream(new GTPSettings()), "tuxguitar.gp5");
    write(new MusicXMLSongWriter(), "tuxguitar.musicxml");
  }
}
