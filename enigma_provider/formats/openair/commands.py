"""OpenAir's commands, grouped by airspace."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from ...geometry.elements import AirwayPoint, ArcBetween, ArcByAngles, Circle, Element, Position
from ...support import IN_THE_FILE, Ending, EnigmaError, Place, Report, Topic, at_line, limits, quoted
from ...values.quantities import parse_coordinate
from ...values.units import METRES_PER_NM


@dataclass
class Definition:
    """One airspace's commands, as they stand in the file."""

    line: int
    attributes: dict[str, str] = field(default_factory=dict)  # By command: AC, AN, AL, ...
    elements: list[Element] = field(default_factory=list)

    @property
    def place(self) -> Place:
        return at_line(self.attributes.get("AN") or "airspace with no name", self.line)


_ATTRIBUTES = frozenset(("AC", "AN", "AY", "AL", "AH", "AF", "AG", "AA", "AX", "AI"))
_REPEATABLE = {"AA": "; ", "AF": " / ", "AG": " / "}
_PENS = frozenset(("SP", "SB"))
_TERRAIN = frozenset(("TO", "TC"))
_LABEL = "AT"
_LINE = re.compile(r"(V(?=\s*[A-Z]\s*=)|D[PABCY](?=\d)|\S+)\s*(.*)", re.IGNORECASE)
_POSITION = re.compile(r"([^NSEW]+[NS])[ ,;]*([^NSEW]+[EW])|([NS][^NSEW]+?)[ ,;]*([EW][^NSEW]+)")
_NUMBER = re.compile(r"[-+]?(\d{1,9}(\.\d*)?|\.\d+)", re.ASCII)
# Nine lines in ten are points in this spelling, which needs none of the general parser's care.
_SIXTIETHS = r":([0-5]\d):([0-5]\d(?:\.\d+)?) ?"
_PLAIN_POSITION = re.compile(rf"(\d\d?){_SIXTIETHS}([NS]) +(\d{{1,3}}){_SIXTIETHS}([EW])", re.ASCII)
_PLAIN_POINT = re.compile(rf"DP +{_PLAIN_POSITION.pattern}\s*", re.ASCII)
_COMMENT, _COMMENT_IN_A_LIST = re.compile(r"[*;]"), re.compile(r"\*|;(?! ?\d)")  # A semicolon may join two values.
_DRAWING_COMMENT = re.compile(r"\*|;(?! ?[NSEW]? ?\d+[:. °]\d)", re.IGNORECASE)
# Text behind a last position. It must not be the start of another position.
_TRAILING = re.compile(r"(.*\d\W{0,3}[EW])((?:\.|[ ,]+[^\d\s:+-])(?!.*\d[:.°]\d).*|[ ,]+\d{1,3})")
_LONGEST_RADIUS_NM = 5_000
_LONGEST_DRAWING_LINE = 200


class _Fault(Exception):
    """Continues a sentence that starts with the line."""


@dataclass
class _Block:
    airspace: Definition
    centre: Position | None = None
    clockwise: bool = True
    width: float | None = None
    has_pen: bool = False
    is_terrain: bool = False
    draws: bool = False
    fault: str | None = None
    # A name between a block of pens and the next AC may belong to either.
    name_after_pen: str | None = None
    name_before: str | None = None
    centre_before: Position | None = None
    ignored: list[tuple[int, str]] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)


def _plain_position(match: re.Match[str]) -> Position | None:
    """None where it is off the globe."""
    north, north_minutes, north_seconds, north_side, east, east_minutes, east_seconds, east_side = match.groups()
    latitude = float(north) + float(north_minutes) / 60 + float(north_seconds) / 3600
    longitude = float(east) + float(east_minutes) / 60 + float(east_seconds) / 3600
    if latitude > 90 or longitude > 180:
        return None
    return Position(-longitude if east_side == "W" else longitude, -latitude if north_side == "S" else latitude)


def read(text: str, report: Report) -> list[Definition]:
    blocks = [_Block(Definition(1))]
    points: dict[str, Position | None] = {}  # By their line: neighbours and stacked airspaces share many.
    for number, line in enumerate(report.progress.each(text.split("\n")), 1):
        if not line or line[0] == "*":
            continue
        position = points.get(line)
        if position is None and (plain := _PLAIN_POINT.fullmatch(line)):
            position = points[line] = _plain_position(plain)
        if position:
            block = blocks[-1]
            block.airspace.elements.append(position)
            block.draws, block.name_after_pen = True, None
            continue
        match = _LINE.match(line.strip())
        if not match or match[1].startswith(("*", "#", ";")):
            continue
        command, value = match[1].upper(), " ".join(match[2].split())
        value, comment = _split_off_comment(command, value)
        if _starts_block(command, value, blocks[-1]):
            last = blocks[-1]
            blocks.append(_Block(Definition(number), is_terrain=command in _TERRAIN, name_before=last.name_after_pen))
            blocks[-1].centre_before = last.centre or last.centre_before
            limits.check_count(len(blocks), "airspaces")
        _apply(command, value, number, blocks[-1])
        if comment:
            blocks[-1].doubts.append(
                f"Line {number} was read without {quoted(comment)}, since a star starts a comment."
            )
    if not any(block.draws or "AC" in block.airspace.attributes for block in blocks):
        raise EnigmaError("It has no OpenAir airspace: no line starts with AC. Choose an OpenAir file.")
    report.ending = _ending(text, blocks)
    return [block.airspace for block in blocks if _accept(block, report)]


def _split_off_comment(command: str, value: str) -> tuple[str, str]:
    """Gives the comment too where it may be a part of a name. A pair of stars is, and so is one glued to a word."""
    if command in ("AN", "AG"):
        name, _, comment = value.partition(" * ")
        return (name, comment) if value.count("*") == 1 and comment else (value.removesuffix(" *"), "")
    if command in _ATTRIBUTES:
        value = (_COMMENT_IN_A_LIST if command in ("AF", "AA") else _COMMENT).split(value)[0].strip()
    return value, ""


def _ending(text: str, blocks: list[_Block]) -> Ending:
    last = blocks[-1]
    given, elements = last.airspace.attributes, last.airspace.elements
    if last.is_terrain or (last.has_pen and not given.keys() & {"AL", "AH"}):
        return Ending.WHOLE
    if not last.draws:
        return Ending.CUT
    has_broken_line = any(number > text.count("\n") for number, _ in last.ignored[-1:])
    is_whole = not (last.fault or _shape_fault(elements) or has_broken_line)
    ending = Ending.of(text, is_whole)
    if ending is Ending.WHOLE and not (is_whole and _is_closed_as_usual(blocks)):
        return Ending.OPEN
    return ending


def _is_closed_as_usual(blocks: list[_Block]) -> bool:
    """Many files repeat each outline's first point at its end. In those, a last outline that does not may be cut."""
    outlines = [block.airspace.elements for block in blocks if block.airspace.elements]
    are_closed = [it[0] == it[-1] for it in outlines if type(it[0]) is type(it[-1]) is Position]
    return type(outlines[-1][-1]) is not Position or all(are_closed[-1:]) or sum(are_closed) * 2 < len(are_closed)


def _starts_block(command: str, value: str, block: _Block) -> bool:
    attributes = block.airspace.attributes
    if command == "AC":
        return "AC" in attributes or block.draws or not attributes
    # A second name or limit starts the next airspace, whose AC comes later or is missing.
    differs = attributes.get(command, value) != value
    if command == "AN":
        return not attributes or ("AN" in attributes and block.draws) or (differs and "AL" in attributes)
    return command in _TERRAIN or (command in ("AL", "AH") and block.draws and differs)


def _apply(command: str, value: str, number: int, block: _Block) -> None:
    attributes = block.airspace.attributes
    is_pens_only = block.has_pen and not block.draws and attributes.keys() <= {"AC"}
    block.name_after_pen = value if command == "AN" and is_pens_only else None
    if command in _ATTRIBUTES:
        if command in attributes and command in _REPEATABLE:
            attributes[command] = (attributes[command] + _REPEATABLE[command] + value)[:10_000]
        elif attributes.setdefault(command, value) != value:
            block.ignored.append((number, f"{command} {value}"))
    elif command in _PENS:
        block.has_pen = True
    elif command in ("V", "DP", "DA", "DB", "DC", "DY"):
        block.draws |= command != "V"
        try:
            _draw(command, _without_comment(command, value, number, block), block)
        except _Fault as fault:
            block.fault = block.fault or f"Line {number}, {quoted(f'{command} {value}')}, {fault}."
            if command == "V" and value.upper().startswith("X"):
                block.centre = block.centre_before = None  # The next airspace must not take an older centre.
    elif command != _LABEL and command not in _TERRAIN:
        block.ignored.append((number, f"{command} {value}".strip()))


def _without_comment(command: str, value: str, number: int, block: _Block) -> str:
    value = _DRAWING_COMMENT.split(value)[0].strip()
    trailing = _TRAILING.fullmatch(value[:_LONGEST_DRAWING_LINE])
    if trailing and trailing.end() == len(value) and command not in ("DA", "DC"):
        block.doubts.append(f"Line {number} was read without {quoted(trailing[2].strip())} behind its position.")
        value = trailing[1]
    if command == "V" and re.match(r"[^XWDZ] ?=", value.upper()):
        block.ignored.append((number, f"V {value}"))
    if command in ("DA", "DB", "DC") and block.centre is None and block.centre_before is not None:
        block.centre = block.centre_before
        block.doubts.append(
            f"Line {number} has no centre (V X=) in this airspace, and took the last one before it: latitude "
            f"{block.centre.latitude:.4f}, longitude {block.centre.longitude:.4f}. Check where it lies."
        )
    return value.upper()


def _draw(command: str, value: str, block: _Block) -> None:
    elements = block.airspace.elements
    if len(value) > _LONGEST_DRAWING_LINE:
        raise _Fault("is too long to be one command")
    if command == "V":
        _set_variable(value, block)
    elif command == "DP":
        elements.append(_position(value))
    elif command == "DY":
        if block.width is None:
            raise _Fault("is a point of an airway that has no width (V W=)")
        elements.append(AirwayPoint(_position(value), block.width))
    elif block.centre is None:
        raise _Fault("has no centre (V X=) before it in this airspace")
    elif command == "DC":
        elements.append(Circle(block.centre, _distance(value)))
    elif command == "DA":
        parts = re.split(r"[ ,]+", value)
        if len(parts) != 3 or not all(_NUMBER.fullmatch(part) and abs(float(part)) <= 720 for part in parts[1:]):
            raise _Fault("is not a radius and two angles")
        radius, first, last = parts
        elements.append(ArcByAngles(block.centre, _distance(radius), float(first), float(last), block.clockwise))
    else:
        ends = re.fullmatch(r"([^NS].*?[EW])[ ,;]+(.+)|([NS].+?)[ ,;]+([NS].+)", value)
        if not ends:
            raise _Fault("is not two positions")
        start, end = (_position(part) for part in ends.groups() if part)
        if block.centre in (start, end):
            raise _Fault("is an arc with an end at its own centre")
        elements.append(ArcBetween(block.centre, start, end, block.clockwise))


def _set_variable(text: str, block: _Block) -> None:
    name, _, value = (part.strip() for part in text.partition("="))
    if name == "X":
        block.centre = _position(value)
    elif name == "W":
        block.width = _distance(value)
    elif name == "D" and value in ("+", "-"):
        block.clockwise = value == "+"
    elif name == "D" or len(name) != 1:  # Z is the zoom level at which to draw. Other letters have their warning.
        raise _Fault("sets no centre (X), direction (D=+ or D=-) or width (W)")


def _position(text: str) -> Position:
    if (plain := _PLAIN_POSITION.fullmatch(text)) and (position := _plain_position(plain)):
        return position
    match = _POSITION.fullmatch(text.rstrip(" ,;"))
    parts = [part for part in match.groups() if part] if match else ["", ""]
    latitude, longitude = parse_coordinate(parts[0], "NS"), parse_coordinate(parts[1], "EW")
    if latitude is None or longitude is None:
        raise _Fault("has no readable position, such as 45:15:31 N 013:55:08 E")
    if abs(latitude) > 90 or abs(longitude) > 180:
        raise _Fault("has a position off the globe")
    return Position(longitude, latitude)


def _distance(text: str) -> float:
    text = text.removesuffix("NM").strip().replace(",", ".")
    if not _NUMBER.fullmatch(text) or not 0 < float(text) <= _LONGEST_RADIUS_NM:
        raise _Fault(f"has no distance above 0 and within the limit of {_LONGEST_RADIUS_NM:,} nautical miles")
    return float(text) * METRES_PER_NM


def _accept(block: _Block, report: Report) -> bool:
    airspace, given = block.airspace, block.airspace.attributes
    if block.name_before:
        given.setdefault("AN", block.name_before)
    if block.is_terrain:
        report.add(Topic.NOT_NEEDED, at_line("terrain", airspace.line), "This block is terrain, not airspace.")
        return False
    if block.ignored:
        number, line = block.ignored[0]
        more = f", as were {len(block.ignored) - 1} more lines of this block" if len(block.ignored) > 1 else ""
        message = f"{quoted(line)} is an unknown or repeated command, and was passed over{more}."
        report.add(Topic.UNREADABLE, at_line(given.get("AN", ""), number), message)
    is_pens_only = block.has_pen and "AL" not in given and "AH" not in given
    if not block.draws and (is_pens_only or not given):
        return False
    if is_pens_only and "AN" not in given:
        message = "This block sets colours on a dummy shape. It has no name and no limits, and is no airspace."
        report.add(Topic.NOT_NEEDED, at_line("colours", airspace.line), message)
        return False
    if block.doubts:
        more = f" There are {len(block.doubts) - 3} more such lines." if len(block.doubts) > 3 else ""
        report.add(Topic.DOUBTFUL, airspace.place, " ".join(block.doubts[:3]) + more)
    fault = block.fault or _shape_fault(airspace.elements)
    if fault:
        report.skip(Topic.NO_GEOMETRY, airspace.place, f"{fault} The airspace was left out.", remedy=IN_THE_FILE)
    return not fault


def _shape_fault(elements: list[Element]) -> str | None:
    kinds: list[type] = list(map(type, elements))
    circles, airway, points = map(kinds.count, (Circle, AirwayPoint, Position))
    if circles > 1:
        return f"The record has {'two' if circles == 2 else circles} circles, and does not say how they combine."
    if circles and len(elements) > 1:
        return "The record has a circle as well as other points, and does not say how they combine."
    if airway and (airway < len(elements) or airway < 2):
        return "An airway needs at least two DY points, and no other kind of point."
    if points == len(elements) and (distinct := len(set(elements))) < 3:
        amount = ("no points", "only one point", "only two points")[distinct]
        return f"The record has {amount}, so it encloses no ground."
    return None
