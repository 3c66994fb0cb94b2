/* SPDX-License-Identifier: GPL-3.0-or-later */
import java.io.FileInputStream;
import java.io.PrintStream;
import org.herac.tuxguitar.io.base.TGSongReaderHandle;
import org.herac.tuxguitar.io.gtp.GP5InputStream;
import org.herac.tuxguitar.io.gtp.GTPSettings;
import org.herac.tuxguitar.song.factory.TGFactory;
import org.herac.tuxguitar.song.models.*;

/** Reads Guitar Pro 5 files with TuxGuitar. Prints a line for each: its title, then
 * "pitch,string,fret" for each struck note, between tabs. */
public class TuxGuitarNotes {
  public static void main(String[] paths) throws Exception {
    PrintStream out = new PrintStream(System.out, true, "UTF-8");
    for (String path : paths) {
      TGSongReaderHandle handle = new TGSongReaderHandle();
      handle.setFactory(new TGFactory());
      handle.setInputStream(new FileInputStream(path));
      new GP5InputStream(new GTPSettings()).read(handle);
      TGTrack track = handle.getSong().getTrack(0);
      out.print(handle.getSong().getName());
      for (int bar = 0; bar < track.countMeasures(); bar++)
        for (TGBeat beat : track.getMeasure(bar).getBeats())
          for (TGNote note : beat.getVoice(0).getNotes())
            if (!note.isTiedNote())
              out.printf("\t%d,%d,%d",
                  track.getString(note.getString()).getValue() + track.getOffset() + note.getValue(),
                  note.getString(), note.getValue());
      out.println();
    }
  }
}
