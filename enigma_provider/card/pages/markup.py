"""Builds pages in which users' text stays text. The markup is plain enough for QGIS's own viewer too."""

from __future__ import annotations

import base64
import html
from collections.abc import Iterable, Sequence

from ...support.text import printable

_STYLE = """
body { font-family: sans-serif; font-size: 10.5pt; color: #1c1c22; background-color: #fff; max-width: 760px;
       margin: 16px auto; padding: 0 12px; }
h1 { font-size: 17pt; margin-bottom: 2px; }
h2 { font-size: 12.5pt; margin: 16px 0 4px; page-break-after: avoid; }
p { margin: 4px 0; }
table { border-collapse: collapse; }
th { background-color: #e8ebf2; text-align: left; }
td, th { border: 1px solid #c5c9d3; vertical-align: top; overflow-wrap: break-word; }
tr, img { page-break-inside: avoid; }
img { max-width: 100%; height: auto; }
.alert { color: #a3121c; font-weight: bold; }
.unbroken { white-space: nowrap; }
.quiet { color: #555560; }
"""


class Html(str):
    """Markup. Any other text is escaped on its way into a page."""

    __slots__ = ()


def escaped(content: object) -> str:
    if isinstance(content, Html):
        return content
    return html.escape(printable(str(content)))


def tag(name: str, *contents: object, style: str = "") -> Html:
    opening = f'{name} class="{style}"' if style else name
    return Html(f"<{opening}>{''.join(map(escaped, contents))}</{name}>")


def table(header: Sequence[str], rows: Sequence[Sequence[object]], most: int | None = None, rest: str = "") -> Html:
    """Beyond `most` rows, the others are counted, and `rest` says where they are."""
    lines = [tag("tr", *(tag("th", name) for name in header))]
    lines += [tag("tr", *(tag("td", cell) for cell in row)) for row in rows[:most]]
    more = quiet(f"And {len(rows) - most:,} more. {rest}") if most and len(rows) > most else ""
    body = "\n".join(lines)
    return Html(f'<table width="100%" cellspacing="0" cellpadding="4">\n{body}\n</table>{more}')


def picture(shapes: Iterable[str], width: int, height: int, description: str) -> Html:
    drawing = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" '
        'font-family="sans-serif" font-size="11">'
        f'<rect width="{width}" height="{height}" fill="#fbfbf8" stroke="#c5c9d3"/>'
        f"{''.join(shapes)}</svg>"
    )
    data = base64.b64encode(drawing.encode("utf-8", "replace")).decode()
    return Html(
        f'<p><img width="{width}" height="{height}" alt="{escaped(description)}" '
        f'src="data:image/svg+xml;base64,{data}"></p>'
    )


def label(
    x: float, y: float, text: str, anchor: str = "middle", colour: str = "#1c1c22", has_halo: bool = False
) -> str:
    looks = ['fill="#fbfbf8" stroke="#fbfbf8" stroke-width="2.5" opacity="0.8"'] if has_halo else []
    place = f'x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}"'
    return "".join(f"<text {place} {look}>{escaped(text)}</text>" for look in (*looks, f'fill="{colour}"'))


def page(title: str, parts: Iterable[Html]) -> str:
    body = "\n".join(map(escaped, parts))
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escaped(title)}</title><style>{_STYLE}</style></head>\n"
        f"<body>{tag('h1', title)}\n{body}\n</body></html>\n"
    )


def quiet(*contents: object) -> Html:
    return tag("p", *contents, style="quiet")


def alert(*contents: object) -> Html:
    return tag("p", *contents, style="alert")
