#include "transcribe/techniques.h"

#include "music/pitch.h"
#include "transcribe/techniques-shape.h"

bool rs_techniques_find(GArray *notes, const RsSignal *signal, double reference_hz,
                        const RsJob *job, GError **error) {
  g_autoptr(RsContourTracker) tracker = rs_contour_tracker_new(signal, RS_CONTOUR_FRAMES);
  for (guint i = 0; i < notes->len; i++) {
    RsNote *note = &g_array_index(notes, RsNote, i);
    RsContour contour;
    rs_contour_start(&contour, note->onset_seconds, rs_pitch_to_hertz(note->pitch, reference_hz));
    while (contour.count < RS_CONTOUR_FRAMES &&
           rs_contour_seconds(&contour, contour.count) < note->offset_seconds)
      rs_contour_tracker_step(tracker, &contour, NULL, 0);
    rs_shape_read(&contour, note->offset_seconds, false, note);
  }
  return !g_cancellable_set_error_if_cancelled(job->cancellable, error);
}
