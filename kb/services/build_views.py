"""The process in which a server brings its catalogue's views up to date. `BackgroundBuilder` starts it."""

import sys

from kb.catalogue import Catalogue
from kb.core.errors import DianzangError
from kb.core.processes import run_as_child

if __name__ == "__main__":
    run_as_child()
    try:
        Catalogue(sys.argv[1]).view()
    except DianzangError as error:
        sys.exit(str(error))
