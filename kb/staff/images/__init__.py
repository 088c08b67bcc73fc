"""Adding image files and their text to a catalogue, and checking their fixity."""
