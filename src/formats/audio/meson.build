core_sources += files(
  'audio-analysis.c',
  'audio-reader.c',
  'audio-signal.c',
  'audio-source-chain.c',
  'audio-source-flac.c',
  'audio-source-gstreamer.c',
  'audio-source-mp3.c',
  'audio-source-sndfile.c',
  'channel-mix.c',
  'recording.c',
  'wav.c',
)
