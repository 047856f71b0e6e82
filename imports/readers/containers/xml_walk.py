"""Streams XML with line numbers, and with no entities, so that a small file stays small."""

from collections.abc import Callable
from typing import IO
from xml.parsers import expat

from imports.readers import limits

# Called with the path of local names down to the element.
OnStart = Callable[[list[str], dict[str, str], int], None]
OnEnd = Callable[[list[str], str], None]
_LONGEST_TEXT = 1000


class BadXml(Exception):
    def __init__(self, cause: str, line: int) -> None:
        super().__init__(cause)
        self.line = line


def walk_xml(file: IO[bytes], on_start: OnStart, on_end: OnEnd) -> None:
    """Prefixes are dropped rather than resolved, since exports often leave them undeclared."""
    parser = expat.ParserCreate()
    parser.buffer_text = True
    path: list[str] = []
    text = ""
    fed = skipped_lines = 0

    def line() -> int:
        return parser.CurrentLineNumber + skipped_lines

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal text
        text = ""
        path.append(name.rpartition(":")[2])
        if len(path) > limits.XML_DEPTH:
            raise BadXml(f"XML elements may lie at most {limits.XML_DEPTH} deep", line())
        on_start(path, attributes, line())

    def end(_name: str) -> None:
        nonlocal text
        on_end(path, text.strip())
        text = ""
        path.pop()

    def characters(data: str) -> None:
        nonlocal text
        text = (text + data).lstrip()[:_LONGEST_TEXT]

    def doctype(*_details: object) -> None:
        raise BadXml("XML with a DOCTYPE or entities is not accepted", line())

    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = characters
    parser.StartDoctypeDeclHandler = doctype
    data = file.read(limits.MEGABYTE)
    if b"\0" not in data[:4]:
        trimmed = data.removeprefix(b"\xef\xbb\xbf").lstrip()
        skipped_lines, data = data[: len(data) - len(trimmed)].count(b"\n"), trimmed
    try:
        while data:
            parser.Parse(data)
            fed += len(data)
            if fed - parser.CurrentByteIndex > 4 * limits.MEGABYTE:
                raise BadXml("an XML tag or comment is longer than the limit of 4 MB", line())
            data = file.read(limits.MEGABYTE)
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        cause = f"the XML is damaged or cut short ({expat.ErrorString(error.code)})"
        raise BadXml(cause, error.lineno + skipped_lines) from None
    except (LookupError, ValueError):
        if fed or parser.CurrentLineNumber > 1 or path:
            raise
        raise BadXml("the XML declares an encoding that is not known", 1) from None
