"""When a request fails because a view's files are damaged, rebuild the view and answer after all."""

import logging
import time

from anyio import Lock, to_thread
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from kb.catalogue import Catalogue

# Looking for damage reads every file of the views, so a failure with another cause must not keep asking.
_SECONDS_BETWEEN_LOOKS = 60
_log = logging.getLogger("uvicorn.error")


class ViewRepairMiddleware:
    def __init__(self, app: ASGIApp, catalogue: Catalogue) -> None:
        self._app = app
        self._catalogue = catalogue
        self._looking = Lock()
        self._next_look = self._mended_at = 0.0

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        began, has_answered = time.monotonic(), False

        async def noting(message: Message) -> None:
            nonlocal has_answered
            has_answered = True
            await send(message)

        try:
            await self._app(dict(scope), receive, noting)
        except (OSError, RuntimeError, ValueError):  # What the two stores raise.
            if not await self._is_mended_since(began) or has_answered or scope.get("method") != "GET":
                raise
            await self._app(scope, receive, send)

    async def _is_mended_since(self, moment: float) -> bool:
        async with self._looking:
            if self._mended_at < moment and self._next_look < time.monotonic():
                self._next_look = time.monotonic() + _SECONDS_BETWEEN_LOOKS
                if await to_thread.run_sync(self._catalogue.mend):
                    _log.warning("The views' files were damaged, and have been made again from the ledger.")
                    self._mended_at = time.monotonic()
        return self._mended_at > moment
