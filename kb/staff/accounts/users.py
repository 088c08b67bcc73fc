"""Accounts and their passwords."""

import math
import re
import sqlite3
import threading
import time
import unicodedata
from pathlib import Path

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from kb.core.errors import InputError, ThrottledError
from kb.core.phrases import Phrase
from kb.staff.accounts.database import open_accounts
from kb.staff.accounts.roles import Role, User

MIN_PASSWORD_LENGTH, MAX_PASSWORD_LENGTH = 10, 1000
THROTTLE_SECONDS = 15 * 60
# Failed logins allowed in that time. The first is the lowest, so one attacker cannot lock a user out.
TRIES_BY_NAME_AND_ADDRESS, TRIES_BY_ADDRESS, TRIES_BY_NAME = 5, 30, 100

_LONGEST_NAME = 64
_NAME = re.compile(rf"\w[\w.@-]{{0,{_LONGEST_NAME - 1}}}")
_HASHER = PasswordHasher()
# Each hash takes 64 MB.
_HASHING = threading.Semaphore(2)

_BAD_NAME = Phrase(
    f"A user name has up to {_LONGEST_NAME} letters, Chinese characters, digits and the signs . @ - _.",
    f"帳號最多 {_LONGEST_NAME} 個字，可用中文、英文字母、數字及 . @ - _ 等符號。",
)
_BAD_PASSWORD = Phrase(
    f"A password has from {MIN_PASSWORD_LENGTH} to {MAX_PASSWORD_LENGTH} characters.",
    f"密碼長度須為 {MIN_PASSWORD_LENGTH} 到 {MAX_PASSWORD_LENGTH} 個字元。",
)
_LAST_ADMIN = Phrase(
    "This is the only admin. Make somebody else an admin first.", "這是唯一的管理員。請先指定另一位管理員。"
)


class UserStore:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def all(self) -> list[User]:
        with open_accounts(self._folder) as connection:
            rows = connection.execute("SELECT name, role FROM users ORDER BY name")
            return [User(name, Role(role)) for name, role in rows]

    def find(self, name: str) -> User | None:
        with open_accounts(self._folder) as connection:
            row = connection.execute(
                "SELECT name, role FROM users WHERE name = ?", (_normalise_name(name),)
            ).fetchone()
        return User(row[0], Role(row[1])) if row else None

    def named(self, name: str) -> User:
        if user := self.find(name):
            return user
        raise InputError(Phrase(f"There is no user {name!r}.", f"沒有「{name}」這個帳號。"))

    def add(self, name: str, role: Role, password: str) -> User:
        if not _NAME.fullmatch(name := _normalise_name(name)):
            raise InputError(_BAD_NAME)
        hashed = _hash_password(_validate_password(password))
        try:
            with open_accounts(self._folder) as connection:
                connection.execute("INSERT INTO users VALUES (?, ?, ?)", (name, role, hashed))
        except sqlite3.IntegrityError as error:
            taken = Phrase(f"There is a user {name!r} already.", f"已經有「{name}」這個帳號。")
            raise InputError(taken) from error
        return User(name, role)

    def set_password(self, name: str, password: str) -> None:
        """Also revoke all sessions and tokens: somebody who knew the old password may hold one."""
        user, hashed = self.named(name), _hash_password(_validate_password(password))
        with open_accounts(self._folder) as connection:
            connection.execute("UPDATE users SET password = ? WHERE name = ?", (hashed, user.name))
            connection.execute("DELETE FROM passes WHERE user = ?", (user.name,))
            connection.execute("DELETE FROM attempts WHERE name = ?", (user.name,))

    def set_role(self, name: str, role: Role) -> None:
        user = self.named(name)
        with open_accounts(self._folder) as connection:
            connection.execute("UPDATE users SET role = ? WHERE name = ?", (role, user.name))
            _require_another_admin(connection, user)

    def suspended(self) -> set[str]:
        with open_accounts(self._folder) as connection:
            return {name for (name,) in connection.execute("SELECT user FROM suspensions")}

    def suspend(self, name: str) -> None:
        """They cannot log in until `resume`. Their sessions and tokens end."""
        user = self.named(name)
        with open_accounts(self._folder) as connection:
            connection.execute("REPLACE INTO suspensions VALUES (?)", (user.name,))
            connection.execute("DELETE FROM passes WHERE user = ?", (user.name,))
            _require_another_admin(connection, user)

    def resume(self, name: str) -> None:
        user = self.named(name)
        with open_accounts(self._folder) as connection:
            connection.execute("DELETE FROM suspensions WHERE user = ?", (user.name,))

    def remove(self, name: str) -> None:
        """Their sessions and tokens end. The history keeps their name."""
        user = self.named(name)
        with open_accounts(self._folder) as connection:
            connection.execute("DELETE FROM users WHERE name = ?", (user.name,))

    def check(self, name: str, password: str, address: str) -> User | None:
        """Return the user if the password is right. An unknown name takes as long and is also throttled."""
        name = _normalise_name(name)[: _LONGEST_NAME + 1]
        with open_accounts(self._folder) as connection:
            _count_attempt(connection, name, address)
            row = connection.execute(
                "SELECT * FROM users WHERE name = ? AND name NOT IN suspensions", (name,)
            ).fetchone()
        password = unicodedata.normalize("NFKC", password[: MAX_PASSWORD_LENGTH + 1])
        if row is None:
            _hash_password(password)
            return None
        try:
            with _HASHING:
                _HASHER.verify(row[2], password)
        except (VerificationError, InvalidHashError):
            return None
        with open_accounts(self._folder) as connection:
            connection.execute("DELETE FROM attempts WHERE name = ? AND address = ?", (name, address))
        return User(row[0], Role(row[1]))


def _require_another_admin(connection: sqlite3.Connection, changed: User) -> None:
    admins = connection.execute(
        "SELECT 1 FROM users WHERE role = ? AND name NOT IN suspensions", (Role.ADMIN,)
    )
    if changed.role is Role.ADMIN and not admins.fetchall():
        raise InputError(_LAST_ADMIN)


def _count_attempt(connection: sqlite3.Connection, name: str, address: str) -> None:
    """Count the attempt before the password is checked, so that parallel guesses are throttled too."""
    now = time.time()
    connection.execute("DELETE FROM attempts WHERE at < ?", (now - THROTTLE_SECONDS,))
    limits = {
        "name = :name AND address = :address": TRIES_BY_NAME_AND_ADDRESS,
        "address = :address": TRIES_BY_ADDRESS,
        "name = :name": TRIES_BY_NAME,
    }
    for condition, limit in limits.items():
        [(count, first)] = connection.execute(
            f"SELECT COUNT(*), MIN(at) FROM attempts WHERE {condition}", {"name": name, "address": address}
        )
        if count >= limit:
            seconds = math.ceil(first + THROTTLE_SECONDS - now)
            minutes = math.ceil(seconds / 60)
            advice = Phrase(
                f"Too many logins have failed. Try again in {minutes} min.",
                f"登入失敗的次數過多，請於 {minutes} 分鐘後再試。",
            )
            raise ThrottledError(advice, seconds)
    connection.execute("INSERT INTO attempts VALUES (?, ?, ?)", (name, address, now))


def _normalise_name(name: str) -> str:
    """A Chinese input method may type full-width letters."""
    return unicodedata.normalize("NFKC", name).strip()


def _validate_password(password: str) -> str:
    if not MIN_PASSWORD_LENGTH <= len(password) <= MAX_PASSWORD_LENGTH:
        raise InputError(_BAD_PASSWORD)
    return unicodedata.normalize("NFKC", password)


def _hash_password(password: str) -> str:
    with _HASHING:
        return _HASHER.hash(password)
