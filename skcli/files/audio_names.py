"""The extensions of the audio files that `skcli quantize` finds in a folder."""

EXTENSIONS = (
    *(".wav", ".wave", ".flac", ".ogg", ".oga", ".opus", ".mp3", ".aif", ".aiff", ".aifc", ".au"),
    *(".snd", ".rf64", ".w64", ".caf", ".sph", ".nist"),
)
