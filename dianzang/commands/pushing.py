"""The `push` command."""

import time
from contextlib import closing
from typing import Annotated

import typer

from dianzang.commands.terminal import DEFAULT_KB, Kb, open_catalogue, progress_bar, warn
from kb.core.errors import InputError
from sparql.errors import RemoteStoreError

_ANSWER_SECONDS = 60


def push(
    url: Annotated[
        str | None, typer.Argument(help="The store's SPARQL endpoint. By default, the setting store_url.")
    ] = None,
    update_url: Annotated[str | None, typer.Option(help="Where it takes updates, if elsewhere.")] = None,
    data_url: Annotated[
        str | None, typer.Option(help="Its Graph Store Protocol endpoint, which loads faster than updates.")
    ] = None,
    graph: Annotated[
        str | None,
        typer.Option(metavar="IRI", help="The graph to fill. By default, the setting store_graph."),
    ] = None,
    afresh: Annotated[bool, typer.Option("--afresh", help="Empty the graph and send everything.")] = False,
    every: Annotated[
        int | None, typer.Option(min=1, metavar="SECONDS", help="Keep running, and push this often.")
    ] = None,
    kb: Kb = DEFAULT_KB,
) -> None:
    """Update an outside SPARQL store to match the public view, and remove withdrawn records from it."""
    from pydantic import ValidationError

    from kb.core.store_settings import StoreSettings
    from kb.services.queries import pushing
    from kb.services.queries.outside_store import RemoteCopy, store_address_of
    from sparql.remote import RemoteStore

    catalogue = open_catalogue(kb)
    given = {
        "store_url": url,
        "store_update_url": update_url,
        "store_data_url": data_url,
        "store_graph": graph,
    }
    values = catalogue.settings.model_dump(include=set(StoreSettings.model_fields))
    if url and values["store_url"] not in (None, url):
        # The saved settings, including the password, belong to a different store.
        values = {}
    try:
        settings = StoreSettings.model_validate(
            values | {name: value for name, value in given.items() if value}
        )
    except ValidationError as error:
        fault = error.errors()[0]
        raise InputError(f"{fault['msg'].removeprefix('Value error, ')}.") from error
    with closing(RemoteStore(store_address_of(settings))) as store:
        copy = RemoteCopy(store, settings.store_graph, _ANSWER_SECONDS)
        while True:
            try:
                with progress_bar() as progress:
                    done = pushing.push(catalogue, copy, afresh=afresh, progress=progress)
                if every is None or done.sent or done.withdrawn:
                    print(f"{done.sent:,} sent, {done.withdrawn:,} withdrawn.", flush=True)
                afresh = False
            except RemoteStoreError as error:
                if every is None:
                    raise
                warn(f"Error: {error}")
            if every is None:
                return
            time.sleep(every)
