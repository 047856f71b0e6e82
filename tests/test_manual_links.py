import re

import pytest

from leafledger.cli.main import COMMANDS
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_every_link_leads_somewhere(page):
    for target in re.findall(r"\]\((?!https?:)([^)]+)\)", page.read_text(encoding="utf-8")):
        name, _, anchor = target.partition("#")
        linked = page.parent / name if name else page
        assert linked.is_file(), target
        assert not anchor or anchor in anchors(linked), target


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    pages = {page.relative_to(ROOT).as_posix() for page in PAGES[1:]}
    assert pages - set(re.findall(r"\]\((docs/[^)#]+)\)", readme)) == set()


def test_the_table_of_commands_has_every_command():
    page = (ROOT / "docs/commands.md").read_text(encoding="utf-8")
    cells = " ".join(re.findall(r"^\|[^|]+\|([^|]+)\|", page, re.MULTILINE))
    assert set(re.findall(r"`([a-z-]+)[^`]*`", cells)) == set(COMMANDS)
