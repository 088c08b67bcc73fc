import time

import pytest
from lxml import html

from kb.catalogue import Catalogue
from kb.staff.accounts.users import TRIES_BY_NAME_AND_ADDRESS
from tests.staff import PASSWORD, account
from tests.support import store
from web.staff.access import CSRF_HEADER, SESSION_COOKIE, open_credential_store

pytestmark = pytest.mark.slow

BROWSER = {"Accept": "text/html", "Accept-Language": "en"}


@pytest.fixture
def site(catalogue):
    store(catalogue, ("person", {"姓名": "和才"}))
    account(catalogue, "cataloguer")
    return catalogue


@pytest.fixture
def client(site, client_of):
    client = client_of(site)
    client.headers.update(BROWSER)
    return client


def submit(client, answer, **fields):
    [form] = html.fromstring(answer.text).find_class("login")
    return client.post(form.action, data={**dict(form.form_values()), **fields}, follow_redirects=False)


def log_in(client, address="/staff/", password=PASSWORD):
    return submit(client, client.get(address), name="cataloguer", password=password)


def test_a_login_leads_back_to_the_page_that_was_asked_for(client):
    answer = log_in(client, "/staff/?lang=en")
    assert answer.headers["location"] == "/staff/?lang=en"
    assert {"HttpOnly", "Path=/staff", "SameSite=lax"} <= set(answer.headers["set-cookie"].split("; "))
    page = client.get("/staff/")
    assert "Log out" in page.text
    assert page.headers["cache-control"] == "no-store"


@pytest.mark.parametrize(
    "target", ["//example.org/", "https://example.org/", "\\\\example.org", "staff/\r\nX: y"]
)
def test_a_login_never_leads_off_the_site(client, target):
    form = client.get("/staff/login")
    assert (
        submit(client, form, name="cataloguer", password=PASSWORD, next=target).headers["location"]
        == "/staff/"
    )


def test_wrong_passwords_are_throttled_even_when_the_right_one_follows(client):
    for _ in range(TRIES_BY_NAME_AND_ADDRESS):
        assert log_in(client, password="not the password").status_code == 401
    answer = log_in(client)
    assert answer.status_code == 429
    assert int(answer.headers["retry-after"]) > 0
    assert SESSION_COOKIE not in client.cookies


def test_a_login_needs_the_form_of_this_site(client):
    assert client.post("/staff/login", data={"name": "cataloguer", "password": PASSWORD}).status_code == 403


def test_logging_out_ends_the_session_on_the_server(site, staff_client):
    client = staff_client(site, "reader")
    secret = client.cookies[SESSION_COOKIE]
    client.post("/staff/logout")
    assert open_credential_store(site).authenticate(secret, is_token=False) is None


@pytest.mark.parametrize(
    "headers",
    [
        {CSRF_HEADER: ""},
        {CSRF_HEADER: "x" * 43},
        {"Origin": "https://example.org"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
def test_a_forged_post_is_refused(site, staff_client, headers):
    client = staff_client(site, "reader")
    assert client.post("/staff/logout", headers=headers).status_code == 403
    assert client.get("/staff/").status_code == 200


def test_an_expired_login_keeps_what_was_typed(client, monkeypatch):
    log_in(client)
    [token] = html.fromstring(client.get("/staff/").text).xpath("(//input[@name='_csrf'])[1]/@value")
    later = time.time() + 3 * 3600
    monkeypatch.setattr(time, "time", lambda: later)
    typed = {"title": '東巴經 "<b>"', "maker": ["和才", "和芳"]}
    expired = client.post("/staff/logout?step=2", data={"_csrf": token, **typed})
    assert expired.status_code == 401
    failed = submit(client, expired, name="cataloguer", password="a slip of the hand")
    resumed = submit(client, failed, password=PASSWORD)
    [form] = html.fromstring(resumed.text).find_class("login")
    assert form.action == "/staff/logout?step=2"
    assert form.form_values() == [
        ("_csrf", token),
        ("title", typed["title"]),
        ("maker", "和才"),
        ("maker", "和芳"),
    ]


def test_what_another_site_posts_is_not_kept_for_after_the_login(client):
    client.get("/staff/login")
    answer = client.post("/staff/logout", data={"planted": "by a stranger"})
    assert answer.url.path == "/staff/login"
    assert "stranger" not in answer.text


def test_a_token_stands_for_a_login_but_a_session_is_no_token(site, client_of):
    user, passes = account(site, "reader"), open_credential_store(site)
    for secret, status in ((passes.issue_token(user, "a script", 1), 200), (passes.start_session(user), 401)):
        assert (
            client_of(site).get("/staff/", headers={"Authorization": f"Bearer {secret}"}).status_code
            == status
        )


def test_only_a_cataloguer_may_send_a_large_upload(site, staff_client):
    (site.path / "settings.toml").write_text("request_mb = 0.01\nupload_mb = 0.1")
    site = Catalogue(site.path)

    def status(role, **body):
        return staff_client(site, role).post("/staff/logout", follow_redirects=False, **body).status_code

    assert status("cataloguer", files={"file": b"x" * 50_000}) == 303
    assert status("cataloguer", files={"file": b"x" * 200_000}) == 413
    assert status("cataloguer", data={"text": "x" * 50_000}) == 413
    assert status("reader", files={"file": b"x" * 50_000}) == 413
    unannounced = {
        "content": iter([b"x" * 50_000]),
        "headers": {"Content-Type": "application/x-www-form-urlencoded"},
    }
    assert status("cataloguer", **unannounced) == 413
