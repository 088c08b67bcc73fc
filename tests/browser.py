"""Fixtures that drive the system's Chromium.

A `page` reaches the loopback host only. Its test fails if it asked for anything else, logged an error to
the console or threw one. A test that expects such an error (a 404 page logs one) takes `page_problems`,
asserts on that list and clears it.
"""

import shutil
from pathlib import Path
from urllib.parse import urlsplit

import pytest

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
LOOPBACK = {"127.0.0.1", "::1", "localhost"}
AXE = Path(__file__).parent / "vendor/axe-core/axe.min.js"


@pytest.fixture(scope="session")
def browser():
    executable = next(filter(None, map(shutil.which, BROWSERS)), None)
    if executable is None:
        pytest.skip("needs Chromium on PATH")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=15_000)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=executable, args=["--disable-quic"])
        yield chromium
        chromium.close()


@pytest.fixture
def page_problems():
    """What this test's pages have done wrong so far."""
    return []


@pytest.fixture
def new_page(browser, page_problems):
    """Opens a watched page with its own cookies. Takes context options: `java_script_enabled=False`."""
    contexts = []

    def refuse(route):
        page_problems.append(f"outside request: {route.request.url}")
        route.abort()

    def note_error(message):
        if message.type == "error":
            page_problems.append(f"console: {message.text} ({message.location.get('url', '')})")

    def open_page(**options):
        context = browser.new_context(**options)
        contexts.append(context)
        context.set_default_timeout(15_000)
        context.route(lambda url: urlsplit(url).hostname not in LOOPBACK, refuse)
        context.on("console", note_error)
        context.on("weberror", lambda thrown: page_problems.append(f"uncaught: {thrown.error}"))
        return context.new_page()

    yield open_page
    for context in contexts:
        context.close()


@pytest.fixture
def page(new_page):
    return new_page()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    result = yield
    if problems := getattr(item, "funcargs", {}).get("page_problems"):
        pytest.fail("\n".join(problems), pytrace=False)
    return result


@pytest.fixture(scope="session")
def serious_findings():
    """`serious_findings(page)` lists the serious and critical accessibility faults that axe-core finds."""
    if not AXE.is_file():
        pytest.skip("needs axe-core, which an editable install fetches")
    source = AXE.read_text(encoding="utf-8")

    def audit(page):
        # Evaluated, because the site's content security policy would refuse an added script.
        page.evaluate(f"() => {{ {source} }}")
        violations = page.evaluate("axe.run({resultTypes: ['violations']}).then(run => run.violations)")
        return [
            f"{violation['id']}: {violation['help']}: {node['html']}"
            for violation in violations
            if violation["impact"] in {"serious", "critical"}
            for node in violation["nodes"]
        ]

    return audit
