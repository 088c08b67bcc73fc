"""The `date` command."""

import sys
from typing import Annotated

import typer

from dianzang.commands.terminal import DEFAULT_KB, Kb, print_json
from kb.core.errors import InputError


def date(
    texts: Annotated[
        list[str], typer.Argument(metavar="TEXT...", help="Dates, or - for one a line on stdin.")
    ],
    kb: Kb = DEFAULT_KB,
) -> None:
    """Show how dates are read. Prints one line of JSON for each date."""
    from kb.values.dates import read_date

    if unknown := [text for text in texts if text.startswith("--")]:
        raise InputError(f"No such option: {unknown[0]}")
    for text in (line.rstrip("\r\n") for line in sys.stdin) if texts == ["-"] else texts:
        reading = read_date(text.removeprefix("\ufeff"))
        print_json(
            {
                "text": reading.text,
                "edtf": reading.edtf,
                "earliest": reading.earliest,
                "latest": reading.latest,
                "finding": reading.finding,
                "advice": reading.advice and reading.advice.en,
            }
        )
