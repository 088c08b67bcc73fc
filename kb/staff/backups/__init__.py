"""Back up a catalogue, and restore it. Views and pyramids are left out, and made again."""

from kb.staff.backups.restoring import restore
from kb.staff.backups.writing import back_up, back_up_incrementally

__all__ = ["back_up", "back_up_incrementally", "restore"]
