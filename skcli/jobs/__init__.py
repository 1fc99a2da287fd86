"""One run of a command, from input files to its result."""
