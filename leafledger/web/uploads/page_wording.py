"""Readers name the command's options. On a page the same answers are fields."""

import re

_REWORDINGS = (
    (r"give --timezone,? ?", "give the time zone below, "),
    (r"(below), (EST)", r"\1 as \2"),
    (r"--timezone ", "the time zone "),
    (r"give --(\w+).*", "answer below"),
    (r"add it, or set its readings aside with --skip-unknown", "choose, add or set it aside below"),
    (r"\. To bring those back, import with --over-edits", ""),
    (r"; --\w+ changes that", "; an answer under How to read the files changes that"),
    (r"(^|: | unless )--([\w-]+) ", r"\1the answer for \2 "),
)
_MEANINGS = "Choose each column's meaning, or Not used"
# By the first of a layout's options that a message names, what to do in the editor.
_ADVICE = {
    "table": "Choose what the file holds, and each column's meaning",
    "column": _MEANINGS,
    "ignore": _MEANINGS,
    "set": "Give a constant for it",
    "code": "Give a code for it",
    "values": "Say whether the readings are running totals",
    "rollover": "Say where the running total returns to zero",
    "sections": "Say what the titles of sections give",
    "header-row": "Give the line of the header",
}
# From the clause that names one of those to the end.
_LAYOUT_ADVICE = re.compile(rf"[.:;] (?:(?![.:;] ).)*?--({'|'.join(_ADVICE)})\b.*")


def for_a_page(text: str, *, laying_out: bool = False) -> str:
    where = "." if laying_out else ", in the file's layout."
    text = _LAYOUT_ADVICE.sub(lambda found: f". {_ADVICE[found[1]]}{where}", text)
    for pattern, replacement in _REWORDINGS:
        text = re.sub(pattern, replacement, text)
    return text
