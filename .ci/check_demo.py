"""Runs an installed `leafledger demo` in an empty folder, and uses it as a browser would.

usage: check_demo.py PATH_TO_LEAFLEDGER
"""

import os
import re
import subprocess
import sys
import tempfile
from urllib.parse import urlencode, urljoin
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

LEAVES = 5
browser = build_opener(ProxyHandler({}), HTTPCookieProcessor())


def visit(url: str, form: dict[str, str] | None = None) -> tuple[str, str]:
    """The address that it ends at and the page, once all of the page's assets have loaded."""
    print(url, flush=True)
    with browser.open(url, urlencode(form).encode() if form else None, timeout=120) as response:
        page, url = response.read().decode(), response.url
    assets = re.findall(r'(?:href|src)="(/static/[^"]+)"', page)
    assert any(".css" in asset for asset in assets), f"{url} has no styles"
    for asset in assets:
        with browser.open(urljoin(url, asset), timeout=120) as response:
            assert response.read(), f"{asset} is empty"
    return url, page


def check(site: str, password: str) -> None:
    login, page = visit(site)
    [token, *_] = re.findall(r'name="csrfmiddlewaretoken" value="([^"]+)"', page)
    form = {"username": "admin", "password": password, "csrfmiddlewaretoken": token}
    assert visit(login, form)[0] == site, "the printed login does not work"
    visit(urljoin(site, "/admin/"))
    visit(urljoin(site, "/api/v1/docs/"))
    assert "Sample" in visit(urljoin(site, "/results/"))[1], "no result is listed"
    _, page = visit(urljoin(site, "/admin/tariffs/revisionparameter/"))
    leaves = set(re.findall(r"\b(?:chge|coned|nimo|rge)-\d[\d.]*", page))
    assert len(leaves) == LEAVES, f"revisions are shown only for {sorted(leaves)}"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        demo = subprocess.Popen(
            [sys.argv[1], "demo", "--port", "0"],
            cwd=folder,
            env={"PATH": os.environ["PATH"], "LEAFLEDGER_HOME": f"{folder}/home"},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        try:
            said = ""
            for line in demo.stdout or ():
                said += line
                if site := re.search(r"Serving (\S+)", line):
                    [password] = re.findall(r"admin +password: (\S+)", said)
                    check(site[1], password)
                    print("The demo is served with its styles, templates and revisions.")
                    return
            sys.exit(f"The demo stopped:\n{said}")
        finally:
            demo.kill()
            demo.wait()


if __name__ == "__main__":
    main()
