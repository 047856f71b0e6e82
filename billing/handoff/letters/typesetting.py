"""The font, styles and page of a letter. Text goes through `Setter`, so it is never markup."""

import unicodedata
from collections.abc import Sequence
from functools import cache
from io import BytesIO
from pathlib import Path
from threading import Lock
from typing import Any
from xml.sax.saxutils import escape

from reportlab.lib import colors
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.pagesizes import LETTER
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Flowable, Paragraph, SimpleDocTemplate, Spacer, Table

_REGULAR, _BOLD = "DejaVuSans", "DejaVuSans-Bold"
# All documents share a font, which reads its file from one position as it is embedded.
_FONT_LOCK = Lock()
_MARGIN = 66
# A frame pads its contents by 6 points.
_WIDTH = LETTER[0] - 2 * _MARGIN - 12
_MUTED, _RULE, _SHADE = (colors.HexColor(grey) for grey in ("#555555", "#bbbbbb", "#eeeeee"))

BODY = ParagraphStyle("body", fontName=_REGULAR, fontSize=9.5, leading=13.5, spaceAfter=7)
LINE = ParagraphStyle("line", BODY, spaceAfter=0)
SENDER = ParagraphStyle("sender", LINE, fontName=_BOLD, fontSize=15, leading=19, spaceAfter=2)
TITLE = ParagraphStyle("title", BODY, fontName=_BOLD, fontSize=12.5, leading=16, spaceBefore=18)
HEADING = ParagraphStyle("heading", BODY, fontName=_BOLD, spaceBefore=11, spaceAfter=4)
HEADING.keepWithNext = True
# Not kept with what follows, since a table may be longer than a page.
CAPTION = ParagraphStyle("caption", BODY, fontName=_BOLD, fontSize=8.5, spaceBefore=9, spaceAfter=2)
CELL = ParagraphStyle("cell", LINE, fontSize=8.5, leading=11)
NOTE = ParagraphStyle("note", CELL, fontSize=8, leading=10.5, textColor=_MUTED, spaceAfter=2)
STRONG = ParagraphStyle("strong", CELL, fontName=_BOLD)
FIGURE = ParagraphStyle("figure", CELL, alignment=TA_RIGHT)
STRONG_FIGURE = ParagraphStyle("strong figure", STRONG, alignment=TA_RIGHT)


@cache
def _characters() -> frozenset[int]:
    """Registers the fonts, and gives what both can print."""
    fonts = [
        TTFont(name, Path(__file__).parent / "fonts" / f"{name}.ttf") for name in (_REGULAR, _BOLD)
    ]
    for font in fonts:
        pdfmetrics.registerFont(font)
    return frozenset(fonts[0].face.charToGlyph) & frozenset(fonts[1].face.charToGlyph)


class Setter:
    def __init__(self) -> None:
        self.unprintable: set[str] = set()
        with _FONT_LOCK:
            self._characters = _characters()

    def paragraph(self, text: str, style: ParagraphStyle = BODY) -> Paragraph:
        return Paragraph(escape(self._printable(text)).replace("\n", "<br/>"), style)

    def space(self, points: int) -> Spacer:
        return Spacer(0, points)

    def table(self, rows: Sequence[list[Any]], shares: Sequence[int]) -> Table:
        """The first row is its heading, on each page. A row may be longer than a page."""
        style: list[Any] = [
            ("FONTNAME", (0, 0), (-1, -1), _REGULAR),
            ("BACKGROUND", (0, 0), (-1, 0), _SHADE),
            ("LINEBELOW", (0, 0), (-1, -1), 0.3, _RULE),
            ("VALIGN", (0, 0), (-1, -1), "TOP"),
            ("TOPPADDING", (0, 0), (-1, -1), 2),
            ("BOTTOMPADDING", (0, 0), (-1, -1), 2),
        ]
        widths = [_WIDTH * share / sum(shares) for share in shares]
        return Table(rows, widths, style=style, repeatRows=1, splitInRow=1)

    def pdf(
        self, story: list[Flowable], *, title: str, author: str, footer: str, keywords: str = ""
    ) -> bytes:
        footer = self._printable(footer)

        def foot(canvas: Any, document: Any) -> None:
            canvas.setFont(_REGULAR, 7.5)
            canvas.setFillColor(_MUTED)
            canvas.drawString(_MARGIN + 6, 38, footer)
            canvas.drawRightString(_MARGIN + 6 + _WIDTH, 38, f"Page {document.page}")

        stream = BytesIO()
        document = SimpleDocTemplate(
            stream,
            pagesize=LETTER,
            leftMargin=_MARGIN,
            rightMargin=_MARGIN,
            topMargin=54,
            bottomMargin=56,
            title=title,
            author=author,
            subject="",
            keywords=[keywords],
            creator="Leafledger",
            lang="en-US",
            initialFontName=_REGULAR,
        )
        with _FONT_LOCK:
            document.build(story, onFirstPage=foot, onLaterPages=foot)
        return stream.getvalue()

    def _printable(self, text: str) -> str:
        # An accent that was typed as a mark of its own joins its letter.
        text = unicodedata.normalize("NFC", text)
        missing = {
            character
            for character in text
            if ord(character) not in self._characters and not character.isspace()
        }
        self.unprintable |= missing
        return "".join(
            "\N{REPLACEMENT CHARACTER}" if character in missing else character for character in text
        )
