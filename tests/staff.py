"""Fixtures: users, and clients and pages that have logged in. Each user is named after their role."""

import secrets

import pytest

from kb.accounts.roles import Role, User
from kb.accounts.users import Users
from web.staff.access import CSRF_COOKIE, CSRF_HEADER, SESSION_COOKIE, passes_of

PASSWORD = "correct horse battery"
READER, CATALOGUER, REVIEWER, ADMIN = (User(role.value, role) for role in Role)


def account(catalogue, role, name=None):
    """The user, added if need be. This writes in the catalogue's folder, so use a `copy_of` a shared one."""
    catalogue.path.mkdir(parents=True, exist_ok=True)
    users = Users(catalogue.path)
    return users.find(name or role) or users.add(name or str(role), Role(role), PASSWORD)


def _cookies(catalogue, role, name):
    session = passes_of(catalogue).start_session(account(catalogue, role, name))
    return {SESSION_COOKIE: session, CSRF_COOKIE: secrets.token_urlsafe(32)}


@pytest.fixture
def staff_client(client_of):
    """`staff_client(catalogue, "reviewer")` has a session, sends its CSRF token, and asks for English."""

    def log_in(catalogue, role, name=None):
        cookies, client = _cookies(catalogue, role, name), client_of(catalogue)
        client.cookies.update(cookies)
        client.headers.update({CSRF_HEADER: cookies[CSRF_COOKIE], "Accept-Language": "en"})
        return client

    return log_in


@pytest.fixture
def staff_page(new_page):
    """`staff_page(served_catalogue, "reviewer", locale="zh-TW")` is a browser page with a session."""

    def log_in(catalogue, role, name=None, **options):
        page = new_page(**options)
        place = {"domain": "localhost", "path": "/staff"}
        cookies = _cookies(catalogue, role, name)
        page.context.add_cookies([{"name": key, "value": value, **place} for key, value in cookies.items()])
        return page

    return log_in
