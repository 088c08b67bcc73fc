"""A user's own password, sessions and tokens; and, for admins, everybody's accounts."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import APIRouter, Form, Response

from kb.accounts.passes import LONGEST_TOKEN_DAYS, Pass
from kb.accounts.roles import Role, User
from kb.accounts.users import SHORTEST_PASSWORD, Users
from kb.errors import ForbiddenError, InputError, ThrottledError
from kb.phrases import Phrase
from web.staff.access import SESSION_COOKIE, AsAdmin, AsReader, StaffVisit, passes_of
from web.staff.answers import done, show
from web.staff.login import address_of, set_cookie

router = APIRouter(prefix="/staff", include_in_schema=False)

_WRONG = Phrase("The present password is wrong.", "目前的密碼不正確。")
_UNEQUAL = Phrase("The two new passwords differ.", "兩次輸入的新密碼不一致。")
_NOT_ONESELF = Phrase("You cannot remove your own account.", "不能移除自己的帳號。")
_BY_TOKEN = Phrase("A token cannot do this. Log in with a password.", "權杖無法執行這項操作，請以密碼登入。")

Typed = Annotated[str, Form()]
Chosen = Annotated[Role, Form()]


@dataclass(frozen=True, slots=True)
class AccountPage:
    passes: list[Pass]
    problem: str
    new_token: str
    shortest_password: int = SHORTEST_PASSWORD
    longest_token_days: int = LONGEST_TOKEN_DAYS


@dataclass(frozen=True, slots=True)
class UsersPage:
    users: list[tuple[User, list[Pass]]]
    problem: str
    roles: tuple[Role, ...] = tuple(Role)
    shortest_password: int = SHORTEST_PASSWORD


@router.get("/account")
def account(visit: AsReader) -> Response:
    return _account_page(visit)


@router.post("/account/password")
def change_password(
    visit: AsReader, password: Typed = "", new_password: Typed = "", password_again: Typed = ""
) -> Response:
    users = _users(visit)
    try:
        if new_password != password_again:
            raise InputError(_UNEQUAL)
        if users.check(visit.user.name, password, address_of(visit.request)) is None:
            raise InputError(_WRONG)
        users.set_password(visit.user.name, new_password)
    except (InputError, ThrottledError) as error:
        return _account_page(visit, visit.say(error.advice))
    message = visit.say("The password was changed. Your other sessions and your tokens have ended.")
    response = done(visit, visit.staff_url("account"), message)
    secret = passes_of(visit.catalogue).start_session(visit.user, visit.request.headers.get("user-agent", ""))
    set_cookie(visit, response, SESSION_COOKIE, secret)
    return response


@router.post("/account/tokens")
def issue_token(visit: AsReader, days: Annotated[int, Form()], label: Typed = "") -> Response:
    _require_session(visit)
    return _account_page(visit, new_token=passes_of(visit.catalogue).issue_token(visit.user, label, days))


@router.post("/account/revoke")
def revoke(visit: AsReader, id: Typed) -> Response:
    passes_of(visit.catalogue).revoke(visit.user, id)
    return done(visit, visit.staff_url("account"), visit.say("It has been revoked."))


@router.get("/users")
def users(visit: AsAdmin) -> Response:
    return _users_page(visit)


@router.post("/users")
def add_user(visit: AsAdmin, role: Chosen, name: Typed = "", password: Typed = "") -> Response:
    try:
        _users(visit).add(name, role, password)
    except InputError as error:
        return _users_page(visit, visit.say(error.advice))
    return _saved(visit, visit.say("The user was added."))


@router.post("/users/role")
def set_role(visit: AsAdmin, name: Typed, role: Chosen) -> Response:
    _users(visit).set_role(name, role)
    is_still_admin = role is Role.ADMIN or name != visit.user.name
    return done(visit, visit.staff_url("users" if is_still_admin else ""), visit.say("The role was changed."))


@router.post("/users/password")
def set_password(visit: AsAdmin, name: Typed, password: Typed = "") -> Response:
    _users(visit).set_password(name, password)
    return _saved(visit, visit.say("The password was set. That user's sessions and tokens have ended."))


@router.post("/users/revoke")
def revoke_all(visit: AsAdmin, name: Typed) -> Response:
    passes_of(visit.catalogue).revoke(_users(visit).named(name))
    return _saved(visit, visit.say("That user's sessions and tokens have ended."))


@router.post("/users/remove")
def remove_user(visit: AsAdmin, name: Typed) -> Response:
    if _users(visit).named(name) == visit.user:
        raise InputError(_NOT_ONESELF)
    _users(visit).remove(name)
    return _saved(visit, visit.say("The user was removed."))


def _require_session(visit: StaffVisit) -> None:
    """Or a token that has leaked could outlive its revocation, as a new token or a new user."""
    if visit.held.is_token:
        raise ForbiddenError(_BY_TOKEN)


def _users(visit: StaffVisit) -> Users:
    _require_session(visit)
    return Users(visit.catalogue.path)


def _saved(visit: StaffVisit, message: str) -> Response:
    return done(visit, visit.staff_url("users"), message)


def _account_page(visit: StaffVisit, problem: str = "", new_token: str = "") -> Response:
    page = AccountPage(passes_of(visit.catalogue).of(visit.user), problem, new_token)
    return show(visit, "account", page, 400 if problem else 200)


def _users_page(visit: StaffVisit, problem: str = "") -> Response:
    passes = passes_of(visit.catalogue)
    page = UsersPage([(user, passes.of(user)) for user in _users(visit).all()], problem)
    return show(visit, "users", page, 400 if problem else 200)
