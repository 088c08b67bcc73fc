"""Looking after a catalogue's files."""

from dianzang.commands.terminal import DEFAULT_KB, Kb, open_catalogue, progress_bar


def rebuild(kb: Kb = DEFAULT_KB) -> None:
    """Make the public and staff views again from the ledger."""
    catalogue = open_catalogue(kb)
    with progress_bar() as progress:
        catalogue.rebuild(progress)
    print(f"Rebuilt the views of {catalogue.ledger.size():,} records.")
