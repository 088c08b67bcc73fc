import re

import pytest

from dianzang.demo import fill
from kb.core.progress import no_progress
from kb.staff.accounts.roles import Role
from kb.staff.accounts.users import UserStore
from tests.staff import PASSWORD, account
from tests.support import book, store
from web.staff.access import SESSION_COOKIE, open_credential_store

pytestmark = pytest.mark.slow

NEW = "another long password"


@pytest.fixture
def site(catalogue):
    store(catalogue, book("MS-1"))
    return catalogue


def is_in(client):
    return client.get("/staff/api/me").is_success


def test_a_new_password_needs_the_old_one_and_ends_the_other_sessions(site, staff_client):
    here, elsewhere = staff_client(site, "reader"), staff_client(site, "reader")
    form = {"password": "a wrong guess", "new_password": NEW, "password_again": NEW}
    assert "current password is wrong" in here.post("/staff/account/password", data=form).text
    assert is_in(elsewhere)
    changed = here.post(
        "/staff/account/password", data={**form, "password": PASSWORD}, follow_redirects=False
    )
    assert open_credential_store(site).authenticate(changed.cookies[SESSION_COOKIE], is_token=False)
    assert not is_in(elsewhere)
    assert UserStore(site.path).check("reader", NEW, "")


def test_a_token_is_shown_once_and_can_be_revoked(site, staff_client, client_of):
    browser, script = staff_client(site, "reader"), client_of(site)
    [token] = re.findall(r"dz_[\w-]+", browser.post("/staff/account/tokens", data={"days": 3}).text)
    script.headers["Authorization"] = f"Bearer {token}"
    assert is_in(script)
    assert token not in browser.get("/staff/account").text
    held = open_credential_store(site).authenticate(token, is_token=True)
    staff_client(site, "admin").post("/staff/account/revoke", data={"id": held.id})
    assert is_in(script)
    browser.post("/staff/account/revoke", data={"id": held.id})
    assert not is_in(script)


def test_an_admin_keeps_the_accounts_but_cannot_lock_everybody_out(site, staff_client):
    admin, users = staff_client(site, "admin"), UserStore(site.path)
    assert (
        admin.post("/staff/users", data={"name": "編目", "role": "reader", "password": "short"}).status_code
        == 400
    )
    admin.post("/staff/users", data={"name": "編目", "role": "reader", "password": NEW})
    other = staff_client(site, "reader", "編目")
    admin.post("/staff/users/role", data={"name": "編目", "role": "reviewer"})
    assert other.get("/staff/api/me").json()["role"] == "reviewer"
    admin.post("/staff/users/revoke", data={"name": "編目"})
    assert not is_in(other)
    admin.post("/staff/users/remove", data={"name": "編目"})
    admin.post("/staff/users/remove", data={"name": "ADMIN"})
    admin.post("/staff/users/role", data={"name": "admin", "role": "reader"})
    assert [(user.name, user.role) for user in users.all()] == [("admin", Role.ADMIN)]


def test_an_expired_login_does_not_write_a_password_into_a_page(site, staff_client):
    client = staff_client(site, "reader")
    open_credential_store(site).revoke(account(site, "reader"))
    page = client.post("/staff/account/password", data={"new_password": NEW}, headers={"Accept": "text/html"})
    assert (page.status_code, NEW in page.text) == (401, False)


def test_the_user_command(site, command):
    assert command("user", "add", "和", "--role", "admin", "--kb", site.path, input=NEW).returncode == 0
    token = command("user", "token", "和", "--kb", site.path).stdout.strip()
    assert open_credential_store(site).authenticate(token, is_token=True).user == UserStore(site.path).check(
        "和", NEW, ""
    )


def test_the_demo_has_a_new_password_each_time(catalogue):
    first, second = (
        re.findall(r"password (\w+)", " ".join(fill(catalogue, no_progress)))[0] for _ in range(2)
    )
    users = UserStore(catalogue.path)
    assert users.check("admin", first, "") is None
    assert users.check("admin", second, "").role is Role.ADMIN
