"""What staff do to a catalogue: accounts, workflow, adding images, checking profiles and backups."""
