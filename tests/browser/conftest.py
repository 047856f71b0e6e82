import pytest

from tests.browser.visitor import CHROMIUM, Visitor

# Each page's scripts run once, so optimizing them takes longer than it saves.
_OPTIONS = ["--js-flags=--max-opt=1"]


@pytest.fixture
def visit():
    """Gives a logged-in Visitor. At the end, none may have met an error or another host."""
    sync_api = pytest.importorskip("playwright.sync_api")
    if not CHROMIUM:
        pytest.skip("Chromium is not on PATH")
    visitors = []
    # Not for the whole session: Playwright's event loop would stop other tests' queries.
    with sync_api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=_OPTIONS)

        def visit(address, name=None):
            visitors.append(Visitor(browser, address))
            if name:
                visitors[-1].log_in(name)
            return visitors[-1]

        yield visit
        browser.close()
    assert [fault for visitor in visitors for fault in visitor.faults] == []
