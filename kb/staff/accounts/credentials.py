"""Browser sessions and API tokens. Both expire and can be revoked."""

import hashlib
import secrets
import time
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from kb.core.errors import InputError
from kb.core.phrases import Phrase
from kb.core.settings import Settings
from kb.staff.accounts.database import open_accounts
from kb.staff.accounts.roles import Role, User

MAX_TOKEN_DAYS = 3650

_HOUR, _DAY = 3600, 86400
_LONGEST_LABEL = 200
_BAD_DAYS = Phrase(
    f"A token lasts from 1 to {MAX_TOKEN_DAYS} days.", f"權杖的效期須為 1 到 {MAX_TOKEN_DAYS} 天。"
)


@dataclass(frozen=True, slots=True)
class Credential:
    id: str
    """Identifies the credential. It cannot be used to log in."""
    user: User
    is_token: bool
    label: str
    issued: datetime
    used: datetime
    expires: datetime


class CredentialStore:
    def __init__(self, folder: Path, settings: Settings) -> None:
        self._folder = folder
        self._settings = settings

    def start_session(self, user: User, label: str = "") -> str:
        """Return the session's secret. Only its digest is stored."""
        return self._issue(user, False, label, self._settings.session_hours * _HOUR)

    def issue_token(self, user: User, label: str, days: int) -> str:
        if not 1 <= days <= MAX_TOKEN_DAYS:
            raise InputError(_BAD_DAYS)
        return self._issue(user, True, label, days * _DAY)

    def authenticate(self, secret: str, *, is_token: bool) -> Credential | None:
        """Return the credential with this secret, if it is still valid."""
        found = self._find_valid("digest = ? AND is_token = ?", _digest(secret), is_token)
        # Record the use at most once a minute, so that each image tile does not cause a write.
        if found and time.time() - found[0].used.timestamp() > 60:
            with open_accounts(self._folder) as connection:
                connection.execute("UPDATE passes SET used = ? WHERE digest = ?", (time.time(), found[0].id))
        return found[0] if found else None

    def of(self, user: User) -> list[Credential]:
        return self._find_valid("user = ?", user.name)

    def revoke(self, user: User, pass_id: str | None = None) -> None:
        """Revoke one of this user's credentials, or all of them if no id is given."""
        with open_accounts(self._folder) as connection:
            connection.execute(
                "DELETE FROM passes WHERE user = ? AND digest = COALESCE(?, digest)", (user.name, pass_id)
            )

    def _issue(self, user: User, is_token: bool, label: str, seconds: float) -> str:
        secret, now = f"dz_{secrets.token_urlsafe(32)}", time.time()
        with open_accounts(self._folder) as connection:
            connection.execute("DELETE FROM passes WHERE expires < ?", (now,))
            connection.execute(
                "INSERT INTO passes VALUES (?, ?, ?, ?, ?, ?, ?)",
                (_digest(secret), user.name, is_token, label[:_LONGEST_LABEL], now, now, now + seconds),
            )
        return secret

    def _find_valid(self, condition: str, *values: str | bool) -> list[Credential]:
        now = time.time()
        with open_accounts(self._folder) as connection:
            rows = connection.execute(
                "SELECT digest, name, role, is_token, label, issued, used, expires "
                f"FROM passes JOIN users ON name = user WHERE {condition} "
                "AND user NOT IN suspensions AND expires > ? AND (is_token OR used > ?) ORDER BY issued DESC",
                (*values, now, now - self._settings.session_idle_hours * _HOUR),
            ).fetchall()
        return [
            Credential(digest, User(name, Role(role)), bool(is_token), label, *map(_to_datetime, times))
            for digest, name, role, is_token, label, *times in rows
        ]


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def _to_datetime(seconds: float) -> datetime:
    return datetime.fromtimestamp(seconds, UTC)
