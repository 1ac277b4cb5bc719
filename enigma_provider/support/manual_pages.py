"""The manual as HTML that needs no network. It knows only the Markdown that the manual uses.

Each algorithm has a page of its own, since Windows and macOS drop the part behind a `#` when they open a file.
"""

from __future__ import annotations

import html
import re
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from . import manual
from .manual import LINK, ROOT

FOLDER = "help"  # In the zip.
_STYLE = """
body { font: 16px/1.5 sans-serif; color: #1c1c22; background: #fff; max-width: 60em; margin: 1em auto; padding: 0 1em }
table { border-collapse: collapse; margin: 1em 0 }
td, th { border: 1px solid #c5c9d3; padding: 4px 8px; text-align: left; vertical-align: top }
th, pre, code { background: #eef0f5 }
pre { padding: 8px; overflow-x: auto }
img { max-width: 100%; border: 1px solid #c5c9d3 }
"""
_BLOCK = re.compile(r"(?ms)^```.*?^```$|(?:^[^\n]+\n?)+?(?=^```|^$|\Z)")
_ITEM = re.compile(r"(?m)^(?:-|\d+\.) ")


def files() -> dict[str, bytes]:
    """All of it, by name."""
    texts = {_html_name(path.name): path.read_text("utf-8") for path in (ROOT / "README.md", *ROOT.glob("docs/*.md"))}
    texts.update((manual.page_name(entry.name), _of_algorithm(entry)) for entry in manual.entries())
    pictures = {path.name: path.read_bytes() for path in ROOT.glob("docs/**/*.png")}
    return {**{name: _page(text).encode() for name, text in texts.items()}, **pictures}


def write(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, data in files().items():
        (folder / name).write_bytes(data)


def _html_name(name: str) -> str:
    return "index.html" if name == "README.md" else re.sub(r"\.md$", ".html", name)


def _of_algorithm(entry: manual.Entry) -> str:
    meanings = {name: text.replace("|", "\\|") for name, text in manual.meanings_for(entry).items()}
    return "\n\n".join(
        (
            f"# enigma:{entry.name}",
            entry.purpose,
            f"Parameters, with the optional ones in brackets: {entry.parameters}",
            f"Outputs: {entry.outputs}",
            "\n".join(["| Name | Meaning |", "|---|---|", *(f"| `{name}` | {it} |" for name, it in meanings.items())]),
            "[All algorithms](algorithms.md), and [what their reports mean](algorithms.md#the-report).",
        )
    )


def _page(text: str) -> str:
    title, body = text.partition("\n")[0].lstrip("# "), "\n".join(map(_block, _BLOCK.findall(text)))
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{html.escape(title)}</title><style>{_STYLE}</style></head>\n"
        f'<body><nav><a href="index.html#manual">Enigma EFIS: the manual</a></nav>\n{body}\n</body></html>\n'
    )


def _block(text: str) -> str:
    lines = text.strip("\n").split("\n")
    if text.startswith("```"):
        code = "\n".join(lines[1:-1])
        return f"<pre>{html.escape(code)}</pre>"
    if heading := re.match(r"(#+) (.*)", text):
        level, anchor = len(heading[1]), re.sub(r"^enigma:|[^\w -]", "", heading[2].lower()).replace(" ", "-")
        return f'<h{level} id="{anchor}">{_inline(heading[2])}</h{level}>'
    if text.startswith("|"):
        return f"<table>{''.join(_table_rows(lines))}</table>"
    if _ITEM.match(text):
        tag, items = "ul" if text.startswith("-") else "ol", _ITEM.split(text)[1:]
        return f"<{tag}>{''.join(f'<li>{_inline(item)}</li>' for item in items)}</{tag}>"
    return f"<p>{_inline(text)}</p>"


def _table_rows(lines: list[str]) -> Iterator[str]:
    for tag, line in (("th", lines[0]), *(("td", line) for line in lines[2:])):
        yield f"<tr>{''.join(f'<{tag}>{_inline(cell)}</{tag}>' for cell in manual.cells_of(line))}</tr>\n"


def _inline(text: str) -> str:
    def code(match: re.Match[str]) -> str:
        # As entities, the signs in it are no markup for the steps below.
        return f"<code>{re.sub(r'[]*[]', lambda sign: f'&#{ord(sign[0])};', match[1])}</code>"

    text = re.sub(r"`([^`]+)`", code, html.escape(" ".join(text.split())))
    text = re.sub(r"\*([^*]+)\*", r"<em>\1</em>", re.sub(r"\*\*(.+?)\*\*", r"<strong>\1</strong>", text))
    text = re.sub(f"!{LINK.pattern}", lambda image: f'<img alt="{image[1]}" src="{_target(image[2])}">', text)
    return LINK.sub(lambda link: f'<a href="{_target(link[2])}">{link[1]}</a>', text)


def _target(address: str) -> str:
    """All the pages and pictures lie in one folder."""
    path, mark, anchor = address.partition("#")
    return address if "://" in address else _html_name(PurePosixPath(path).name) + mark + anchor
