"""The manual's tables of algorithms and parameters. They are the one source of the help that QGIS shows."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]
LINK = re.compile(r"\[([^\]]+)\]\(([^)]+)\)")
_CODE = re.compile(r"`([^`]+)`")


class Entry(NamedTuple):
    """An algorithm's row. Its texts are Markdown."""

    name: str
    purpose: str
    parameters: str
    outputs: str


class Meaning(NamedTuple):
    """A row that starts "`A`, `B`", or "`A` of `this`, `that`", or "`A` of all but `this`"."""

    names: list[str]
    algorithms: list[str]
    is_exclusion: bool
    text: str

    def is_for(self, algorithm: str) -> bool:
        return not self.algorithms or (algorithm in self.algorithms) != self.is_exclusion


def page_name(algorithm: str) -> str:
    return f"enigma-{algorithm}.html"


def cells_of(line: str) -> list[str]:
    return [cell.strip().replace("\\|", "|") for cell in re.split(r"(?<!\\)\|", line.strip())[1:-1]]


def _rows(page: str, first_heading: str) -> Iterator[list[str]]:
    """Of the page's tables that start with this heading. Without the manual, the algorithms only lack their help."""
    with suppress(OSError):
        for table in re.findall(r"(?m)(?:^\|.*\n)+", (ROOT / "docs" / page).read_text("utf-8")):
            header, _, *rows = map(cells_of, table.splitlines())
            yield from rows if header[0] == first_heading else ()


@cache
def entries() -> list[Entry]:
    return [Entry(name.strip("`"), *rest) for name, *rest in _rows("algorithms.md", "Algorithm")]


@cache
def _meanings() -> dict[str, list[Meaning]]:
    """By parameter, with those for named algorithms first."""
    found: dict[str, list[Meaning]] = {}
    for subject, text in _rows("parameters.md", "Parameter"):
        names, _, algorithms = subject.partition(" of ")
        meaning = Meaning(_CODE.findall(names), _CODE.findall(algorithms), algorithms.startswith("all but"), text)
        for name in meaning.names:
            found.setdefault(name, []).append(meaning)
    return {name: sorted(own, key=lambda it: not it.algorithms) for name, own in found.items()}


def _meaning_of(algorithm: str, parameter: str) -> Meaning | None:
    return next((it for it in _meanings().get(parameter, ()) if it.is_for(algorithm)), None)


def help_for(algorithm: str, parameter: str) -> str:
    """As plain text, in which a spelling of several words is quoted."""
    meaning = _meaning_of(algorithm, parameter)
    text = LINK.sub(r"\1", meaning.text if meaning else "").replace("**", "")
    return _CODE.sub(lambda code: f'"{code[1]}"' if " " in code[1] and not {'"', "'"} & set(code[1]) else code[1], text)


def meanings_for(entry: Entry) -> dict[str, str]:
    """Each parameter's text, as Markdown: those of its row, and then the others that the tables give it."""
    listed = _CODE.findall(entry.parameters + entry.outputs)
    found = {name: _meaning_of(entry.name, name) for name in (*listed, *_meanings())}
    return {name: it.text for name, it in found.items() if it and (name in listed or it.algorithms)}
