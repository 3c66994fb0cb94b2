#include "audio/stand-in.h"

typedef struct {
  size_t count;
  size_t position;
  float samples[];
} Tape;

static size_t read_tape(float *frames, size_t count, void *user_data) {
  Tape *tape = user_data;
  count = MIN(count, tape->count - tape->position);
  memcpy(frames, tape->samples + tape->position, count * sizeof(float));
  tape->position += count;
  return count;
}

RsStandIn rs_stand_in_for_samples(const float *samples, size_t count, double sample_rate) {
  Tape *tape = g_malloc(sizeof(Tape) + count * sizeof(float));
  *tape = (Tape){.count = count};
  memcpy(tape->samples, samples, count * sizeof(float));
  return (RsStandIn){
      .sample_rate = sample_rate,
      .channels = 1,
      .waits_for_recording = true,
      .read = read_tape,
      .user_data = tape,
      .destroy = g_free,
  };
}
