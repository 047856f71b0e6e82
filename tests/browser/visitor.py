"""A person at a small laptop, who finds things by what they say."""

import shutil

from tests.support import PASSWORD

# The first draws pages with the same engine and no window, in half the time.
_PROGRAMS = ("chromium-headless-shell", "chromium", "chromium-browser")
CHROMIUM = next(filter(None, map(shutil.which, _PROGRAMS)), None)
_SERIOUS = ("serious", "critical")
# What passed is most of axe's answer, and slow to bring out of the browser.
_VIOLATIONS = "axe.run({resultTypes: ['violations']}).then(results => results.violations)"


class Visitor:
    def __init__(self, browser, address):
        self.faults = []
        # Far from New York, to show that no time depends on the browser's own zone.
        context = browser.new_context(
            viewport={"width": 1280, "height": 720}, timezone_id="Asia/Tokyo", base_url=address
        )
        context.set_default_timeout(60_000)
        context.route(lambda url: not url.startswith(f"{address}/"), self._refuse)
        self.page = page = context.new_page()
        page.on("console", self._hear)
        page.on("pageerror", self._note)
        self.main = page.get_by_role("main")

    def _hear(self, said):
        # The icon and fonts load late, and may still be on their way when a test stops its server.
        cut_off = "net::ERR_" in said.text and said.location["url"].endswith((".svg", ".woff2"))
        if said.type == "error" and not cut_off:
            self._note(said.text)

    def _note(self, fault):
        self.faults.append(f"{self.page.url}: {fault}")

    def _refuse(self, route):
        self._note(f"asked for {route.request.url}")
        route.abort()

    def log_in(self, name):
        self.page.goto("/login/")
        self.page.get_by_label("User name").fill(name)
        self.page.keyboard.press("Tab")
        self.page.keyboard.type(PASSWORD)
        self.page.keyboard.press("Enter")
        self.page.wait_for_url("/")

    def _activate(self, control):
        """By keyboard, so that the journey proves that it needs no mouse."""
        with self.page.expect_navigation():
            control.first.press("Enter")

    def go(self, label):
        self._activate(self.page.get_by_label("Main", exact=True).get_by_role("link", name=label))

    def follow(self, label):
        self._activate(self.main.get_by_role("link", name=label))

    def press(self, label):
        self._activate(self.main.get_by_role("button", name=label, exact=True))

    def fill(self, label, text):
        self.main.get_by_label(label).first.fill(text)

    def sees(self, text):
        self.main.filter(has_text=text).wait_for()

    def inspect(self):
        """Notes what axe-core finds serious on this page, and whether it is too wide."""
        from axe_playwright_python.sync_playwright import Axe

        page = self.page
        for chart in page.locator("[data-chart]").all():
            chart.locator("canvas, .empty").wait_for()
        page.evaluate(Axe().axe_script)
        for found in page.evaluate(_VIOLATIONS):
            if found["impact"] in _SERIOUS:
                self._note(f"{found['id']}: {[node['html'] for node in found['nodes'][:3]]}")
        if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
            self._note("it scrolls sideways")
