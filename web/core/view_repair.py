"""When a request fails because a view's files are damaged, discard them, so that they are built again."""

import logging
import time

from anyio import Lock, to_thread
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from kb.catalogue import Catalogue

# A damage check reads every file of the views, so failures with other causes must not trigger it often.
_SECONDS_BETWEEN_CHECKS = 60
_log = logging.getLogger("uvicorn.error")


class ViewRepairMiddleware:
    def __init__(self, app: ASGIApp, catalogue: Catalogue) -> None:
        self._app = app
        self._catalogue = catalogue
        self._check_lock = Lock()
        self._next_check = self._discarded_at = 0.0

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        began, has_answered = time.monotonic(), False

        async def tracking_send(message: Message) -> None:
            nonlocal has_answered
            has_answered = True
            await send(message)

        try:
            await self._app(dict(scope), receive, tracking_send)
        except (OSError, RuntimeError, ValueError):  # The errors that Oxigraph and Tantivy raise.
            if not await self._is_discarded_since(began) or has_answered or scope.get("method") != "GET":
                raise
            await self._app(scope, receive, send)  # It starts the build, and answers 503.

    async def _is_discarded_since(self, moment: float) -> bool:
        async with self._check_lock:
            if self._discarded_at < moment and self._next_check < time.monotonic():
                self._next_check = time.monotonic() + _SECONDS_BETWEEN_CHECKS
                if await to_thread.run_sync(self._catalogue.discard_damaged_views):
                    _log.warning("The views' files are damaged. They will be rebuilt from the ledger.")
                    self._discarded_at = time.monotonic()
        return self._discarded_at > moment
