unit_tests += {'audio/input': [
  'backing-follower',
  'beats',
  'channels',
  'crash',
  'engine',
  'input-meter',
  'long-take',
  'play-along',
]}
