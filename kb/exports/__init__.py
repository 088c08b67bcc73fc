"""What leaves the catalogue for other systems. Everything here reads one view, and shows no more than it."""
