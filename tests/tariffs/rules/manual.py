"""The parts of the manual that tests hold to the product."""

import re

from tests.support import ROOT


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def blocks_of(name, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page(name), re.MULTILINE | re.DOTALL)


def table_under(name, heading):
    """The cells of each row of the tables in one section, without their headers."""
    section = page(name).split(f"\n## {heading}\n")[1].split("\n## ")[0]
    body = re.sub(r"^\|.*\n\|[-:|]+\n", "", section, flags=re.MULTILINE)
    rows = (line.strip("|").split("|") for line in body.splitlines() if line.startswith("|"))
    return [[cell.strip() for cell in row] for row in rows]


def quoted(cell):
    return re.findall("`([^`]+)`", cell)
