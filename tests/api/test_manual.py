"""The manual's examples, as a reader would run them, and the interactive docs in a browser."""

import json
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from tests.browser.visitor import CHROMIUM
from tests.support import ROOT, Installation

pytestmark = pytest.mark.slow
_BREAK = "--- next example ---"


@pytest.fixture(scope="module")
def new_site(tmp_path_factory):
    installation = Installation(tmp_path_factory.mktemp("home"))
    with installation.serving() as address:
        yield installation, address


def examples():
    """Each command, with the language and text of the answer that is shown under it."""
    manual = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    python = f"```bash\nSITE=$SITE TOKEN=$TOKEN {shlex.quote(sys.executable)} - <<'END'\n"
    manual = re.sub(r"(?s)```python\n(.*?)```", lambda code: f"{python}{code[1]}END\n```", manual)
    found = re.findall(r"```bash\n(.*?)```\n(?:```(json|csv)\n(.*?)```\n)?", manual, re.DOTALL)
    assert sum(2 if answer else 1 for _, _, answer in found) * 2 == manual.count("```")
    return found


def trimmed(found, shown):
    """Without the fields that the manual leaves out."""
    if isinstance(found, dict) and isinstance(shown, dict):
        return {name: trimmed(found[name], shown[name]) for name in found.keys() & shown.keys()}
    if isinstance(found, list) and isinstance(shown, list) and len(found) == len(shown):
        return list(map(trimmed, found, shown))
    return found


@pytest.mark.skipif(not all(map(shutil.which, ["bash", "curl", "jq"])), reason="needs curl and jq")
def test_the_examples_give_the_answers_that_are_shown(new_site, tmp_path):
    installation, address = new_site
    script = (
        f'set -eo pipefail; leafledger() {{ {shlex.quote(sys.executable)} -m leafledger "$@"; }}\n'
    )
    script += "".join(f"{command}echo '{_BREAK}'\n" for command, _, _ in examples())
    done = subprocess.run(
        ["bash", "-c", script],
        env=installation.env | {"SITE": address, "no_proxy": "127.0.0.1"},
        cwd=tmp_path,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    outputs = done.stdout.split(f"{_BREAK}\n")[:-1]
    for (command, language, shown), output in zip(examples(), outputs, strict=True):
        if language == "json":
            assert trimmed(json.loads(output), json.loads(shown)) == json.loads(shown), (
                command + output
            )
        elif language:
            assert output == shown


@pytest.mark.skipif(not CHROMIUM, reason="needs chromium")
def test_the_docs_work_with_nothing_from_another_site(new_site, tmp_path):
    from playwright.sync_api import expect, sync_playwright

    installation, address = new_site
    installation("user", "add", "reader", "--role", "viewer")
    token = installation("token", "add", "reader").stdout.strip()
    errors, asked = [], []

    def strictly(route):
        response = route.fetch()
        policy = {"content-security-policy": "default-src 'self'"}
        route.fulfill(response=response, headers=response.headers | policy)

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM)
        page = browser.new_page()
        page.set_default_timeout(60_000)
        page.on("console", lambda said: said.type == "error" and errors.append(said.text))
        page.on("pageerror", errors.append)
        page.on("request", lambda request: asked.append(request.url))
        page.route(f"{address}/api/v1/docs/", strictly)
        page.goto(f"{address}/api/v1/docs/")
        page.locator("button.authorize").click()
        page.locator(".modal-ux input").fill(token)
        page.locator(".modal-ux button.authorize").click()
        page.locator(".modal-ux .btn-done").click()
        page.locator("#operations-tag-Results").click()
        results = page.locator("#operations-Results-list_results")
        results.locator(".opblock-summary-control").click()
        results.locator("button.execute").click()
        status = results.locator(".live-responses-table tbody .response-col_status")
        expect(status).to_have_text("200", timeout=120_000)
        page.locator("#operations-tag-Results").click()
        page.locator("#operations-tag-Changes").click()
        upload = page.locator("#operations-Changes-import_files")
        upload.locator(".opblock-summary-control").click()
        for option in ("unit", "stamps", "minutes"):
            field = upload.locator(f"[data-property-name={option}]").locator("select, [type=text]")
            expect(field).to_have_value("", timeout=60_000)
        page.screenshot(path=tmp_path / "docs.png", full_page=True)
        browser.close()
    assert errors == []
    assert not [url for url in asked if "account=" in url]
    assert [url for url in asked if not url.startswith((address, "blob:"))] == []
