"""Dianzang (典藏), a linked-data catalogue for heritage collections."""
