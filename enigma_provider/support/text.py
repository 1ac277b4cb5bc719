"""Strings as the instruments store them, and text files as people save them."""

from __future__ import annotations

import codecs
import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from .errors import FileError
from .report import Place, Remark, Report, Topic, quoted

# Windows-1252 leaves five bytes undefined. Windows itself reads them as the code points of the same number.
WINDOWS_1252 = "".join(bytes([code]).decode("cp1252", "ignore") or chr(code) for code in range(256))

# Letters that Unicode cannot take apart into a base letter and an accent.
_LETTERS = dict(
    pair.split("=")
    for pair in (
        "ß=ss æ=ae œ=oe ø=o ł=l đ=d ð=d þ=th ħ=h ı=i ŋ=ng ŧ=t ə=e ĸ=k "
        "а=a б=b в=v г=g ґ=g д=d е=e є=ye ж=zh з=z и=i і=i й=y к=k л=l м=m н=n о=o п=p р=r с=s т=t у=u ф=f х=kh "
        "ц=ts ч=ch ш=sh щ=shch ъ= ы=y ь= э=e ю=yu я=ya ј=j љ=lj њ=nj ћ=c ђ=dj џ=dz "
        "α=a β=v γ=g δ=d ε=e ζ=z η=i θ=th ι=i κ=k λ=l μ=m ν=n ξ=x ο=o π=p ρ=r σ=s ς=s τ=t υ=y φ=f χ=ch ψ=ps ω=o"
    ).split()
)
_SIGNS = {
    **dict.fromkeys("‘’‚′´ʻʼʾʿ", "'"),
    **dict.fromkeys("“”„″«»", '"'),
    **dict.fromkeys("‐‑‒–—―−", "-"),
    **dict.fromkeys("·•", "."),
    "°": "deg",
    "×": "x",
    "⁄": "/",
    "±": "+/-",
    "≥": ">=",
    "≤": "<=",
    "→": "->",
    "µ": "u",
    "€": "EUR",
    "£": "GBP",
}
# Spelled plainly, these would join the figure before them.
_FRACTION, _POWER = re.compile("(?<=[0-9])(?=[¼-¾⅐-⅞])"), re.compile("(?<=[0-9])(?=[¹²³⁰⁴-⁹])")
_NOT_IN_A_KEY = re.compile(r"[^a-z0-9]")
_FORMULA_STARTS = ("=", "+", "-", "@", "of:=")
_LINE_END = re.compile(r"\r*\n|\r")


def decode(stored: bytes) -> str:
    return codecs.charmap_decode(stored, "strict", WINDOWS_1252)[0]  # type: ignore[arg-type]


def encode(text: str) -> bytes:
    """The reverse of `decode`, so that text which was read from a file keeps its bytes."""
    return text.encode("ascii") if text.isascii() else bytes(map(WINDOWS_1252.index, text))


@lru_cache(maxsize=4096)
def _respell(character: str, in_capitals: bool) -> str:
    if " " <= character <= "~":
        return character
    if character in _SIGNS:
        return _SIGNS[character]
    letters = _LETTERS.get(character.lower())
    if letters is not None:
        if in_capitals:
            return letters.upper()
        return letters.capitalize() if character.isupper() else letters
    if character.isspace():
        return " "
    if unicodedata.category(character) in ("Mn", "Me", "Cf", "Cc"):
        return ""
    parts = unicodedata.normalize("NFKD", character)
    if parts == character or unicodedata.category(character) == "Lo":
        return "?"
    return "".join(_respell(part, in_capitals) for part in parts)


def to_ascii(text: str) -> str:
    """Printable ASCII, with a question mark for each character that has no Latin spelling."""
    if text.isascii() and text.isprintable():
        return text
    text = _POWER.sub("^", _FRACTION.sub(" ", text))
    in_capitals = text.replace("ß", "").isupper()
    return "".join([c if " " <= c <= "~" else _respell(c, in_capitals) for c in unicodedata.normalize("NFC", text)])


def printable(text: str) -> str:
    """With a space for each line break and control character."""
    return "".join(character if character.isprintable() else " " for character in text)


def from_first_line(text: str) -> str:
    """Without blank lines around it. The first line keeps its indent."""
    return re.sub(r"^\s*\n", "", text.rstrip())


def as_text(value: object) -> str:
    """A field's value as trimmed text: nothing for NULL, and no decimals on a whole number."""
    if type(value) is str:
        return value.strip()
    if value is None:
        return ""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value).strip()


def as_texts(values: Sequence[Any]) -> list[str]:
    """Most columns hold only text, or nothing at all."""
    try:
        return list(map(str.strip, values))
    except TypeError:
        return [""] * len(values) if values.count(None) == len(values) else list(map(as_text, values))


def fit(value: object, length: int) -> tuple[str, Remark | None]:
    """The value as a string that an instrument can store in `length` characters."""
    text = as_text(value)
    spelled = to_ascii(text).strip()
    fitted = spelled[:length].rstrip()
    if "\ufffd" in text:
        return fitted, Remark(
            Topic.UNREADABLE, f"was read in the wrong encoding, and became {quoted(fitted)}; set the layer's encoding"
        )
    if fitted != spelled:
        return fitted, Remark(Topic.CUT, f"was cut to {length} characters: {quoted(fitted)}", ("cut",))
    if fitted.count("?") > text.count("?"):
        return fitted, Remark(Topic.DROPPED, f"has characters with no ASCII spelling, and became {quoted(fitted)}")
    if fitted != text:
        return fitted, Remark(
            Topic.RESPELLED, f"became {quoted(fitted)}, since the instrument shows only plain letters (ASCII)"
        )
    return fitted, None


def shortened(text: str, length: int) -> str:
    """Cut between words, with dots that show it."""
    text = text.strip()
    return text if len(text) <= length else f"{text[: length - 3].rpartition(' ')[0] or text[: length - 4]} ..."


@lru_cache(maxsize=4096)
def key_of(text: str) -> str:
    """What is left of a word or a field's name without case, accents, spaces and punctuation."""
    return _NOT_IN_A_KEY.sub("", to_ascii(text).lower())


def wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, known by the byte order mark or by the zero bytes between ASCII characters."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    head = data[:2000]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) * 0.35 and min(even, odd) < len(head) * 0.02:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def decode_file(data: bytes, name: str, report: Report, fallback: str | None = None, first_line: int = 1) -> str:
    """A text file's content with plain line ends. `fallback` is the encoding of a file that is not Unicode."""
    encoding = wide_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding is not None:
            raise FileError(broken_off(name, encoding, error.start)) from error
        text = data.decode(fallback, "replace") if fallback else _decode_lines(data, name, report, first_line)
    text = text.rstrip("\x00\x1a")
    if "\x00" in text:
        raise FileError(f"{name} is not a text file. Choose another file, or save it as UTF-8 text.")
    return with_plain_line_ends(text)


def with_plain_line_ends(text: str) -> str:
    text = text.replace("\ufeff", "")
    if "\r" in text and "\r\r" not in text:
        return text.replace("\r\n", "\n").replace("\r", "\n")
    return _LINE_END.sub("\n", text) if "\r" in text else text


def broken_off(name: str, encoding: str, offset: int) -> str:
    remedy = "Copy it again, or save it as UTF-8."
    return f"{name} starts as {encoding.upper()} text, but breaks off at byte {offset}. {remedy}"


def glimpse(head: bytes) -> str:
    """A file's start as text with plain line ends, good enough to tell its format."""
    return with_plain_line_ends(head.decode(wide_encoding(head) or "utf-8", "replace"))


def as_cell(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running the text as a formula. `from_cell` takes it off again."""
    return f"'{text}" if text.lstrip("'").startswith(_FORMULA_STARTS) else text


def from_cell(text: str) -> str:
    return text[1:] if text.startswith("'") and text.lstrip("'").startswith(_FORMULA_STARTS) else text


def _decode_lines(data: bytes, name: str, report: Report, first_line: int) -> str:
    """Line by line, because files that were pasted together mix UTF-8 with Windows-1252."""
    lines, guessed = [], []
    for number, line in enumerate(data.splitlines(keepends=True), first_line):
        try:
            lines.append(line.decode("utf-8"))
        except UnicodeDecodeError:
            lines.append(decode(line))
            guessed.append(number)
    example, place = quoted(lines[guessed[0] - first_line].strip()), Place(name, f"line {guessed[0]}")
    message = f"The file is not UTF-8, so its encoding was taken as Windows-1252: {example}."
    report.add(Topic.DOUBTFUL, place, f"{message} If that is spelled wrongly, save the file as UTF-8.")
    return "".join(lines)
