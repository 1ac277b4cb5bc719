"""Cuts a briefing into NOTAMs, and each into its items. What stands between them, such as a heading, is nothing.

The layouts are ICAO's, in brackets or not; the same with the issuing office and plain dates; the French one, with
`DU:` and `AU:` before the Q line; and the British one, with `LOWER:`, `FROM:` and the number last.
"""

from __future__ import annotations

import re
from itertools import islice
from typing import NamedTuple

from ...model.notam import Notam, QLine
from ...support import Ending, Origin, Provenance, Report, Topic, limits
from ...values.notam import NUMBER
from ...values.positions import Position

_Q_CODE = re.compile(r"Q\) ?\n? *([A-Z]{4}) */ *Q([A-Z]{2})([A-Z]{2}) */")
_ANY_Q_LINE = re.compile(r"Q\) ?\n? *[A-Z]{0,5} */")  # A damaged one must not pass for a part of the NOTAM before it.
_Q_REST = re.compile(
    r"(?:[A-Z\s]{0,12}/){3}\s*(?:(?P<lower>\d{3}) */\s*(?P<upper>\d{3})|/)\s*/?\s*"
    r"(?:(?P<north>\d{4}[NS]) ?(?P<east>\d{5}[EW]) ?/?(?P<radius>\d{3})?(?!\d))?",
    re.ASCII,
)
_NAMED = rf"(?:(?P<office>[A-Z]{{2,4}})-)?(?P<number>{NUMBER})"
_KIND = (
    r" +(?:NOTAM(?: ?(?P<kind>[NRC])\b)?|(?P<verb>REPLACES|CANCELS))"
    rf"(?:\s{{1,80}}(?:[A-Z]{{2,4}}-)?(?P<withdraws>{NUMBER}))?"
)
_FIRST_ITEM = r"(?=(?:\n *ISSUED[^\n]{0,60})?\s{0,200}(?:[QAB]\)|DU ?:))"
# A number heads a NOTAM if an item follows it. Inside a line it needs the word NOTAM too.
_HEAD_OF_A_LINE = re.compile(
    rf"(?m)^[ (+*]{{0,80}}(?:[A-Z]{{4,5}} )?{_NAMED}(?: \({NUMBER}\))?(?:{_KIND})?[^\n)]{{0,80}}?{_FIRST_ITEM}",
    re.ASCII,
)
_HEAD_IN_A_LINE = re.compile(rf" (?<=\S )\(?{_NAMED}{_KIND}{_FIRST_ITEM}", re.ASCII)
# The American and the Australian layout have no Q line, so they cannot be read. They must be named all the same.
_AUSTRALIAN = rf"(?={NUMBER}[^\n]*\n(?:[^\n)]+\n){{1,20}}? *FROM \d\d \d{{6}})"
_OTHER_HEAD = re.compile(rf"(?m)^ *(?:![A-Z\d]{{3,4}} (?=\d\d?/\d)|{_AUSTRALIAN})(?P<number>\S+)")
# Of a page or of a mail. Their lines stay, so that the others keep their numbers.
_MARGINS = re.compile(r"(?m)^(?:>[> ]*| *PAGE \d+ ?(?:OF|/) ?\d+ *$)")
_WRAPPED_LIMIT = re.compile(r"\n(?:\s{0,80}(?=A?MSL\b|AGL\b|ASFC\b)|(?<=FL\n)\s{0,80}(?=\d))")
_NUMBER_LAST = re.compile(rf"(?:^|(?<=\s))({NUMBER}) *(?:\n|$)", re.ASCII)
_ITEM = re.compile(r"(?=[QA-E])(?<![^\s(])(?:([QA-E])\)|(DU|AU) ?:)")
_LIMITS = re.compile(r"(?=[FG]\))(?<!\S)(?:F\)([^\n]{0,60}?)\s{1,200})?G\)([^\n]{0,60})")
_WORDS_AFTER_A_LIMIT = re.compile(r"(?:(?<=FL\d{3})|(?<=AGL|MSL|UNL))[.)]* +[A-Z]{3,}.*")
_LABEL = re.compile(r"(?<!\S)(LOWER|UPPER|FROM|TO|SCHEDULE) ?:")
_PERIOD = re.compile(r"(?<!\S)FROM ?:[^\n]{6,40}?\s{1,80}TO ?:")
_LABELLED_LIMITS = re.compile(r"(?<!\S)LOWER ?:[^\n]{0,60}?\s{1,80}UPPER ?:[^\n]{0,60}?\s{0,80}\Z")
_A_POSITION = re.compile(r"\d{4}[NS]|[NS]\d{4}")
_OTHER_SPACE = re.compile(r"[^\S\n ]")
_LETTERS = {"DU": "B", "FROM": "B", "AU": "C", "TO": "C", "SCHEDULE": "D", "LOWER": "F", "UPPER": "G"}


class _Block(NamedTuple):
    head: re.Match[str] | None
    start: int
    body: str


def is_briefing(start: str) -> bool:
    """By a Q line that is no comment of another format, and no cell of a table."""
    text = _OTHER_SPACE.sub(" ", start.upper())
    lines = (text[text.rfind("\n", 0, match.start()) + 1 : match.start()] for match in _Q_CODE.finditer(text))
    return any(not re.search(r'[*#,;"]', before[:200]) for before in islice(lines, 100))


def read(text: str, source: Provenance, report: Report) -> list[Notam]:
    """`text` has plain line ends. The report's `ending` says whether the last NOTAM seems cut."""
    text = _MARGINS.sub("", _OTHER_SPACE.sub(" ", text.upper()))
    blocks = _blocks(text)
    limits.check_count(len(blocks), "NOTAMs")
    notams, line, reached = [], 1, 0
    for block in report.progress.each(blocks):
        line, reached = line + text.count("\n", reached, block.start), block.start
        notams.append(_notam(block, Origin(source, line)))
    report.ending = _ending(notams[-1], blocks[-1].body) if notams else Ending.WHOLE
    if report.ending is not Ending.WHOLE:
        message = "The text may end inside this NOTAM, and any after it would be missing. Check that it is whole."
        report.add(Topic.DOUBTFUL, notams[-1].place, message)
    return notams


def _blocks(text: str) -> list[_Block]:
    found = (match for head in (_HEAD_OF_A_LINE, _HEAD_IN_A_LINE, _OTHER_HEAD) for match in head.finditer(text))
    marks: list[tuple[int, re.Match[str] | None]] = []
    for match in sorted(found, key=lambda match: match.start()):
        last = marks[-1][1] if marks else None
        marks += [(match.start(), match)] if last is None or match.start() >= last.end() else []
    marks += [(match.start(), None) for match in _ANY_Q_LINE.finditer(text)]
    marks.sort(key=lambda mark: mark[0])
    starts: list[tuple[int, re.Match[str] | None]] = []
    for (before, head_before), (start, head) in zip([(0, None), *marks], marks):
        is_headed = not head and head_before and "E)" not in text[before:start]
        if not is_headed:
            starts.append((start, head))
    blocks = _cut(text, starts)
    labelled = [block for block in blocks if _period_in(block.body)]
    # A number between two such NOTAMs may be either's. The first and the last of them show whose it is.
    if labelled and (not labelled[0].head or "number" in _labelled_items(labelled[-1].body)):
        for at, block in enumerate(blocks[:-1], 1):
            head = blocks[at].head
            if head and _is_bare(head) and _period_in(block.body) and "number" not in _labelled_items(block.body):
                starts[at] = head.end(), None
        blocks = _cut(text, starts)
    return blocks


def _cut(text: str, starts: list[tuple[int, re.Match[str] | None]]) -> list[_Block]:
    ends = [*(start for start, _ in starts[1:]), len(text)]
    return [_Block(head, start, text[head.end() if head else start : end]) for (start, head), end in zip(starts, ends)]


def _is_bare(head: re.Match[str]) -> bool:
    return not (head.groupdict().get("office") or head.string[head.end("number") : head.end()].strip())


def _period_in(body: str) -> re.Match[str] | None:
    """That of the layout with labels, which has no item B)."""
    items = _ITEM.finditer(body.partition("E)")[0][:300])
    if "FROM" not in body or any(match[1] == "B" or match[2] for match in items):
        return None
    periods = list(_PERIOD.finditer(body))
    return periods[-1] if periods else None


def _notam(block: _Block, origin: Origin) -> Notam:
    head, body = block.head, _WRAPPED_LIMIT.sub(" ", block.body)
    items = _labelled_items(body) or _lettered_items(_without_what_follows(body, head[0] if head else ""))
    values = {letter: " ".join(items.get(letter, "").split()) for letter in "ABCDFG"}
    q_line, named = _q_line(body), head.groupdict("") if head else {}
    kind = named.get("kind") or named.get("verb", "")[:1]
    return Notam(
        items.get("number") or named.get("number", ""),
        named.get("office", ""),
        q_line,
        q_line.region if q_line else values["A"][:4],
        items.get("E", "").strip(),
        start=values["B"],
        end=values["C"],
        schedule=values["D"],
        lower=values["F"],
        upper=values["G"],
        withdraws=named["withdraws"] if kind in ("R", "C") else "",
        only_cancels=kind == "C",
        origin=origin,
    )


def _without_what_follows(body: str, head: str) -> str:
    """A closing bracket, or the end of an indent, ends a NOTAM. Any other ends with its item G), or with the next."""
    if head.lstrip().startswith("("):
        ends = [match.start() for match in re.finditer(r"\) *(?:\n|\Z)", body)]
        return body[: ends[-1]] if ends and not _LIMITS.search(body, ends[-1]) else body
    heading = re.search(r"\n\n\S", body) if re.search(r"\n +E\)", body) else None
    return body[: heading.start()] if heading and not re.search(r"\n +\S", body[heading.end() :][:80]) else body


def _lettered_items(body: str) -> dict[str, str]:
    """Item E) may have letters with brackets of its own, so it runs on to the last limits."""
    marks = []
    for match in _ITEM.finditer(body):
        marks.append(match)
        if match[1] == "E":
            break
    items = _between(marks, body)
    text = items.get("E", "")
    if found := [match for match in _LIMITS.finditer(text) if _are_limits(match)]:
        items.update(E=text[: found[-1].start()], F=found[-1][1] or "", G=_limit_alone(found[-1][2]))
    return items


def _limit_alone(text: str) -> str:
    text = _WORDS_AFTER_A_LIMIT.sub("", text)
    return text.rstrip(" ." if "(" in text else " .)")


def _are_limits(match: re.Match[str]) -> bool:
    if match[1] is None:
        return bool(re.match(r" *(FL ?\d|\d+ ?(FT|M)\b|UNL)", match[2]))
    return not _A_POSITION.search(match[0])


def _labelled_items(body: str) -> dict[str, str]:
    """Empty for any other layout."""
    if not (period := _period_in(body)):
        return {}
    q_code, both = _Q_CODE.search(body), _LABELLED_LIMITS.search(body, max(period.start() - 300, 0), period.start())
    q_rest = q_code and _Q_REST.match(body, q_code.end())
    start, number = (both or period).start(), _NUMBER_LAST.search(body, period.end())
    labels = body[start : number.start() if number else None]
    items = _between(list(_LABEL.finditer(labels)), labels)
    items["C"], items["D"] = items["C"].partition("\n")[0], items.get("D", "").partition("\n\n")[0]
    items["E"] = body[q_rest.end() if q_rest else 0 : start].strip().removeprefix("E)")
    return {**items, "number": number[1]} if number else items


def _between(marks: list[re.Match[str]], text: str) -> dict[str, str]:
    """What follows each mark, by its item's letter."""
    ends = [*(mark.start() for mark in marks[1:]), len(text)]
    names = (mark[mark.lastindex or 0] for mark in marks)
    return {_LETTERS.get(name, name): text[mark.end() : end] for name, mark, end in zip(names, marks, ends)}


def _q_line(body: str) -> QLine | None:
    if not (code := _Q_CODE.search(body)):
        return None
    rest = _Q_REST.match(body, code.end())
    levels = (int(rest["lower"]), int(rest["upper"])) if rest and rest["lower"] else None
    centre = _centre(rest["north"], rest["east"]) if rest and rest["north"] else None
    radius = int(rest["radius"]) if rest and centre and rest["radius"] else None
    return QLine(code[1], code[2], code[3], levels, centre, radius)


def _centre(north: str, east: str) -> Position | None:
    """Offices round up to 60 minutes."""
    degrees = [(int(text[:-3]) + int(text[-3:-1]) / 60) * (-1 if text[-1] in "SW" else 1) for text in (east, north)]
    is_sound = abs(degrees[0]) <= 180 and abs(degrees[1]) <= 90 and max(north[-3:-1], east[-3:-1]) <= "60"
    return (degrees[0], degrees[1]) if is_sound else None


def _ending(last: Notam, body: str) -> Ending:
    """An area ends with its limits. Any other NOTAM may end with any word."""
    if not last.text and not last.only_cancels and ("Q)" in body or not body.endswith("\n")):
        return Ending.CUT
    has_more = last.upper and "G)" not in body.rpartition("\n")[2]
    is_area = last.q_line is not None and last.q_line.subject[0] in "RW" and not has_more
    is_closed = re.search(
        rf"(\n|[.)]|AGL|MSL|UNL|[TM] (GND|A?SFC|STD)|FL( \d\d| ?\d{{3}})|SOURCE: \w+|{NUMBER}) *\Z", body[-200:]
    )
    return Ending.WHOLE if is_closed else Ending.CUT if is_area else Ending.OPEN
