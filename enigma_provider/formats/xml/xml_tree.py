"""XML in any encoding that it declares, with line numbers. No entity is expanded, and no other file is read."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import count
from xml.parsers import expat

from ...support import Progress, Report, decode_file, limits, quoted
from ...support.errors import FileError, FileLimitError

_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]{1,40})""")
_BARE_AMPERSAND = re.compile(r"(<!\[CDATA\[.*?(?:\]\]>|\Z))|&(?!#?\w{1,30};)", re.DOTALL)


class Element:
    """Names are without their namespace's prefix."""

    __slots__ = ("attributes", "children", "line", "tag", "tail", "text")

    def __init__(self, tag: str, attributes: dict[str, str], line: int) -> None:
        self.tag, self.attributes, self.line = tag, attributes, line
        self.text = self.tail = ""
        self.children: list[Element] = []

    def all(self, tag: str) -> list[Element]:
        return [child for child in self.children if child.tag == tag]

    def first(self, tag: str) -> Element | None:
        return next((child for child in self.children if child.tag == tag), None)

    def value(self, tag: str) -> str:
        child = self.first(tag)
        return child.text.strip() if child else ""

    def below(self, tag: str) -> Iterator[Element]:
        for child in self.children:
            if child.tag == tag:
                yield child
            else:
                yield from child.below(tag)

    def whole_text(self) -> str:
        return self.text + "".join(child.whole_text() + child.tail for child in self.children)


def root_tag(text: str) -> str | None:
    """For a file's first characters."""
    rest = text.lstrip()
    while rest.startswith(("<?", "<!")):
        end = "-->" if rest.startswith("<!--") else "]>" if re.match(r"<![^>]*\[", rest) else ">"
        rest = rest.partition(end)[2].lstrip()
    match = re.match(r"<(?:[\w.-]+:)?([\w.-]+)", rest)
    return match[1] if match else None


def read(data: bytes, name: str, report: Report) -> Element:
    text = _decoded(data, name, report)
    blank_lines = text.count("\n", 0, len(text) - len(text.lstrip()))
    text = _BARE_AMPERSAND.sub(lambda match: match[1] or "&amp;", text.lstrip())
    top = Element("", {}, 0)
    try:
        _parser(top, name, blank_lines, report.progress).Parse(text, True)
    except expat.ExpatError as error:
        line = text.split("\n", error.lineno)[error.lineno - 1]
        raise FileError(
            f"{name} is not whole XML: line {error.lineno + blank_lines} has a fault ({expat.ErrorString(error.code)}) "
            f"near {quoted(line[max(error.offset - 20, 0) : error.offset + 30].strip())}. Correct it, or save it again."
        ) from error
    return top.children[0]


def _decoded(data: bytes, name: str, report: Report) -> str:
    match = _ENCODING.match(data[:300])
    declared = match[1].decode() if match else "utf-8"
    try:
        text = decode_file(data, name, report, None if declared.lower().startswith("utf") else declared)
        text.encode()  # Python's codecs for escapes can give halves of characters.
        return text
    except (LookupError, UnicodeError) as error:
        raise FileError(f"{name} is in the unknown encoding {quoted(declared)}. Save it as UTF-8.") from error


def _parser(top: Element, name: str, lines_before: int, progress: Progress) -> expat.XMLParserType:
    """It hangs the document's elements below `top`."""
    parser, unclosed, numbers = expat.ParserCreate(), [top], count(1)

    def start(tag: str, attributes: dict[str, str]) -> None:
        number = next(numbers)
        if number % 16_384 == 0:
            progress.update()
        if number > limits.XML_ELEMENTS:
            raise FileLimitError(f"{name} has more elements than the limit of {limits.XML_ELEMENTS:,}. Split it.")
        if len(unclosed) > limits.XML_DEPTH:
            raise FileLimitError(f"{name} is nested deeper than the limit of {limits.XML_DEPTH} levels.")
        plain = {key.rpartition(":")[2]: value for key, value in attributes.items()} if attributes else attributes
        element = Element(tag.rpartition(":")[2], plain, parser.CurrentLineNumber + lines_before)
        unclosed[-1].children.append(element)
        unclosed.append(element)

    def characters(text: str) -> None:
        element = unclosed[-1]
        if element.children:
            element.children[-1].tail += text
        else:
            element.text += text

    def doctype(_: str, system_id: str | None, __: str | None, has_declarations: bool) -> None:
        if system_id or has_declarations:
            raise FileError(
                f"{name} has a DOCTYPE that declares entities or refers to another file, which is never "
                "followed. Remove the DOCTYPE, or save the file again from its program."
            )

    parser.buffer_text, parser.buffer_size = True, 1024**2
    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: unclosed.pop()
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = characters, doctype
    return parser
