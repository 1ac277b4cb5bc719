"""A small card in which each unconfirmed reading of the formats shows on the instrument, and its checklist."""

from __future__ import annotations

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..formats.enigma import CARD_NAMES, OFFSET_FEET, POINT_FILES, airports, bitmap
from ..formats.enigma.contents import Contents
from ..formats.enigma.records import waypoint_file
from ..geometry import areas, geodesy
from ..model import NO_BEARING, Airfield, Airspace, Frequency, Point, Runway, Section, Site
from ..model.facilities import NO_THRESHOLDS, THRESHOLDS
from ..support import EnigmaError, Place, Progress, Report, files, label, listed
from ..values.codes import TEXT_SECTION, WAYPOINT_CODES
from ..values.designation import parse_designation
from ..values.positions import Position, position_words
from ..values.units import FULL_CIRCLE, METRES_PER_NM, Floats, to_units
from . import recipe
from .on_disk import enigma_files_in, read_card
from .own.own_airspace import Typed, described
from .own.typed_outline import stored_outline
from .pages import sketch
from .pages.markup import alert, page, quiet, table, tag
from .routes import places

_HIGHEST_LATITUDE = 80
_SAME_AIRFIELD_NM = 2
_TEXT = "TEST, NOT FOR FLIGHT\nLINE 2 HAS 90° IN IT\nLINE 3 IS THE LAST"
_CORNERS = {(-1, -1): (255, 0, 0), (1, -1): (0, 170, 0), (-1, 1): (0, 0, 255), (1, 1): (255, 220, 0)}


class Step(NamedTuple):
    open: str
    should_show: str
    otherwise: str


# `docs/formats.md` refers to these by number.
STEPS = (
    Step(
        "The moving map, at about 20 NM",
        "The picture's circle, TEST CIRCLE, around your position.",
        "Nothing at all: the tiles' numbers or pointers are read differently, or the instrument wants Navidata. Stray "
        "lines: the order of the points or the separator differs.",
    ),
    Step(
        "The map: count the areas",
        "Seven areas, placed as in the picture. TEST PAIR is two squares with no line between them. TEST RING has a "
        "hole, and may show lines where it is cut.",
        "An area is missing: the last pointer or the order in a tile matters. A line joins the squares: the "
        "separator is another.",
    ),
    Step(
        "The details of TEST CIRCLE",
        "CTR, class D, from the surface to 2500 ft AMSL, 123.450, call sign TEST TOWER.",
        "Other figures: limits or frequencies are stored differently. Shifted texts: the strings' order differs.",
    ),
    Step(
        "The details of TEST PAIR and TEST RING",
        "PAIR: restricted, ground to 1500 ft AGL. RING: danger, FL65 to unlimited.",
        "Ground, surface or unlimited look wrong: the altitude codes differ.",
    ),
    Step(
        "The details of TEST BELOW",
        "Its floor is -200 ft.",
        "A huge floor, or the area is missing: limits have no sign. Never use a negative floor; write SFC.",
    ),
    Step(
        "The map: TEST LOW, TEST HIGH and TEST BLANK",
        "All three, unless the instrument is set to hide high or low airspace.",
        "BLANK is missing: airspace with no level is hidden. Note which of the others are.",
    ),
    Step(
        "The waypoint TESTW",
        "Named TEST WAYPOINT 27 LETTERS XY, at 1234 ft.",
        '234 ft: the waypoint file needs the offset, so run "Make or update card" once with the advanced setting '
        "ALTITUDE_OFFSET at plus 1000 ft. A garbled name: strings are stored differently.",
    ),
    Step(
        "The navaids TESTV and TESTN",
        "113.25 MHz and 385 kHz.",
        "A thousand times less, or nothing: frequencies are in hertz.",
    ),
    Step(
        "The airport details of TESTA, TESTB and TESTC",
        "Each is found, at 1111, 2222 and 3333 ft.",
        "One is not found: the index is sorted differently. Wrong figures: the record's fixed part differs.",
    ),
    Step(
        "The frequencies of TESTB",
        "TWR 118.105 (TEST FIRST) and GND 121.700 (TEST SECOND).",
        "Only the first is right, or neither: the pointers have 16 bits, or frequencies another size.",
    ),
    Step(
        "The runways of TESTB",
        "09L/27R, 3000 x 100 ft, ASPHALT; and 18/36, 2000 x 60 ft, GRASS.",
        "Wrong or missing: the runways' pointers count from elsewhere, or runways have another size.",
    ),
    Step(
        "GPS approach guidance at TESTB",
        "Offered for 09L (90° true) and 27R, on a runway that lies east to west; not for 18/36.",
        "Offered for 18/36: the mark for no guidance is another. A slanted runway: the second threshold is stored "
        "differently.",
    ),
    Step(
        "The text of TESTB",
        "Three lines. The second has a degree sign.",
        "No text: a section's type comes before its pointer. One long line: lines end differently.",
    ),
    Step(
        "The route TEST1.ERT",
        "TESTA at 1111 ft, TESTW at 1234 ft, then TESTX, and TESTZ with no altitude.",
        "1000 ft too high: routes have no offset. TESTZ at -1000 ft: a route's points always need an altitude.",
    ),
    Step(
        "The route TEST2.RTE, if the instrument lists it",
        "TESTA at 1111 ft and TESTW at 1234 ft.",
        "111 and 234 ft: .RTE files have the offset too. Not listed: use .ERT.",
    ),
    Step(
        "The point TESTX in the route TEST1.ERT",
        "An altitude change, to 4500 ft.",
        "5500 ft: the 1000 ft are a planner's height above airfields, and no offset. Do not fly by such points.",
    ),
    Step(
        "The picture of TESTA, of 320 x 240 pixels",
        "A round ring and an arrow that points up, in a black frame. The top left corner is red, the top right green, "
        "the bottom left blue, and the bottom right yellow.",
        "None: the instrument shows no BMP. Upside down: rows are in another order. Red and blue swapped: so are "
        "the colours. An oval: it is stretched.",
    ),
    Step(
        "The picture of TESTC, of 640 x 480 pixels",
        "The same, with all four corners.",
        "None, or only a part: it is too large, so give your own pictures a longer side of 320.",
    ),
    Step(
        "Only for the Pacific: a second test card at 1700S17959E, with the map moved there",
        "TEST CIRCLE is whole, on both sides of the date line.",
        "A half is missing, or lines cross the world: boxes or tiles at the date line are read differently.",
    ),
)


class TrialCard(NamedTuple):
    centre: Position
    contents: Contents
    routes: dict[str, bytes]

    def files(self, progress: Progress) -> dict[str, bytes]:
        return {**{name: self.contents.file(kind, progress) for kind, name in CARD_NAMES.items()}, **self.routes}


def _prepare(folder: Path, position: str, own_card: Path | None, report: Report) -> TrialCard:
    """For an empty or new folder. The position may be that of a point on the pilot's own card."""
    present = [path.name for path in enigma_files_in(folder)]
    if present or recipe.path_on(folder).exists():
        raise EnigmaError(
            f"{folder} holds a card ({listed(present or ['its recipe'], 5)}), which a test card must not replace. "
            "Choose an empty or new folder."
        )

    def sites() -> list[Site]:
        return read_card(own_card, report.progress, POINT_FILES).contents.sites() if own_card else []

    with report.progress.stage(0, 0.5):
        centre = places.find(position, label("POSITION"), sites, _SAME_AIRFIELD_NM, report)
    with report.progress.stage(0.5, 1):
        return around(centre, report)


def around(centre: Position, report: Report) -> TrialCard:
    if abs(centre[1]) > _HIGHEST_LATITUDE:
        remedy = "Choose one nearer the equator."
        raise EnigmaError(f"{label('POSITION')} is beyond {_HIGHEST_LATITUDE} degrees of latitude. {remedy}")

    def point(ident: str, name: str, kind: str, east: float, north: float, **values: Any) -> Point:
        longitude, latitude = to_units(_moved(centre, east, north)).tolist()
        return Point(ident, name, WAYPOINT_CODES[kind], latitude, longitude, **values)

    first, second, third = (
        Airfield.at(point(f"TEST{letter}", f"TEST FIELD {letter}", "AIRFIELD", east, -4, elevation=1111 * number))
        for number, (letter, east) in enumerate(zip("ABC", (-4, 0, 4)), 1)
    )
    plain = point("TESTW", "TEST WAYPOINT 27 LETTERS XY", "WAYPOINT", -8, -4, elevation=1234)
    bare = point("TESTZ", "TEST NO ALTITUDE", "WAYPOINT", 8, -4)
    vor = point("TESTV", "TEST VOR", "VOR", -4, -6.5, kilohertz=113_250)
    ndb = point("TESTN", "TEST NDB", "NDB", 4, -6.5, kilohertz=385)
    change = point("TESTX", "TEST ALTITUDE CHANGE", "ALTITUDE CHANGE", 0, -6.5, elevation=4500)
    first, third = (it._replace(sections=(_picture(width),)) for it, width in ((first, 320), (third, 640)))
    sites: list[Site] = [first, _with_facilities(second, _moved(centre, 0, -4)), third, plain, vor, ndb, bare, change]
    routes = {
        "TEST1.ERT": waypoint_file([first, plain, change, bare], OFFSET_FEET),
        "TEST2.RTE": waypoint_file([first, plain], 0),
    }
    return TrialCard(centre, Contents.of(_airspaces(centre, Report(report.progress)), sites, 0), routes)


def _moved(centre: Position, east: float, north: float) -> Floats:
    """By nautical miles."""
    return geodesy.travel(geodesy.travel(centre, 0, north * METRES_PER_NM), 90, east * METRES_PER_NM)


def _airspaces(centre: Position, report: Report) -> list[Airspace]:
    def square(east: float, north: float, half: float = 1.2) -> Floats:
        corners = (-half, -half), (half, -half), (half, half), (-half, half)
        return np.array([_moved(centre, east + x, north + y) for x, y in corners])

    circle = geodesy.arc(centre, (2 * METRES_PER_NM,) * 2, 0, 360, 10)
    radio = {"kilohertz": (123_450, 0), "comm_name": "TEST TOWER"}
    levels = (("TEST LOW", "L", -4), ("TEST HIGH", "H", 0), ("TEST BLANK", "", 4))

    def area(typed: Typed, *parts: list[Floats], **values: Any) -> Airspace:
        box, points = stored_outline(parts, Place(typed.name, ""), report)
        return described(typed, report)._replace(box=box, points=points, **values)

    return [
        area(Typed("TEST CIRCLE", "class D", "SFC", "2500 ft"), [circle], **radio),
        area(Typed("TEST PAIR", "RESTRICTED", "GND", "1500 ft AGL"), [square(-8, 0)], [square(-4.5, 0)]),
        area(Typed("TEST RING", "DANGER", "FL65", "UNL"), [square(6, 0, 2), square(6, 0, 0.9)]),
        area(Typed("TEST BELOW", "PROHIBITED", "-200 ft", "3000 ft"), [square(-8, 4.5)]),
        *(area(Typed(name, "CTA", "GND", "FL95"), [square(east, 4.5)], level=level) for name, level, east in levels),
    ]


def _with_facilities(airport: Airfield, middle: Floats) -> Airfield:
    (west_x, west_y), (east_x, east_y) = to_units(geodesy.travel(middle, [270, 90], 457)).tolist()
    across = (east_x - west_x + FULL_CIRCLE // 2) % FULL_CIRCLE - FULL_CIRCLE // 2
    thresholds = THRESHOLDS.pack(west_y, west_x, east_y - west_y, across, airport.elevation, airport.elevation)
    runways = [
        Runway(parse_designation("09L")[0] or 0, 3000, 100, 90, "ASPHALT", thresholds),
        Runway(parse_designation("18")[0] or 0, 2000, 60, NO_BEARING, "GRASS", NO_THRESHOLDS),
    ]
    frequencies = Frequency(118_105_000, "TWR", "TEST FIRST"), Frequency(121_700_000, "GND", "TEST SECOND")
    text = Section(TEXT_SECTION, airports.encode_section_text(_TEXT))
    return airport._replace(runways=tuple(runways), frequencies=frequencies, sections=(text,))


def _picture(width: int) -> Section:
    """It shows if an instrument turns, mirrors, stretches or cuts it, or swaps its colours."""
    height = width * 3 // 4
    # From the middle, in halves of the height.
    down, right = (np.indices((height, width)) + 0.5 - np.array([height, width])[:, None, None] / 2) / (height / 2)
    pixels = np.full((height, width, 3), 255, np.uint8)
    is_corner = (abs(right) > 1) & (abs(down) > 2 / 3)
    for (side, end), colour in _CORNERS.items():
        pixels[is_corner & (right * side > 0) & (down * end > 0)] = colour
    is_ring = abs(np.hypot(right, down) - 0.8) < 0.03
    is_arrow = ((abs(right) < down + 0.6) & (down < -0.2)) | ((abs(right) < 0.1) & (abs(down - 0.15) < 0.4))
    pixels[is_ring | is_arrow | (abs(right) > 4 / 3 - 0.03) | (abs(down) > 0.97)] = 0
    return bitmap.section_of(pixels)


def write_test_card(folder: Path, checklist: Path, position: str, own_card: Path | None, report: Report) -> None:
    with report.progress.stage(0, 0.4):
        card = _prepare(folder, position, own_card, report)
    with report.progress.stage(0.4, 0.8):
        new = {folder / name: [data] for name, data in card.files(report.progress).items()}
    files.make_folder(folder)
    files.replace_all({**new, checklist: [_checklist(card).encode()]}, report.progress, keep_old=False)


def _checklist(card: TrialCard) -> str:
    contents = card.contents
    points = contents.sites()
    drawing = sketch.Sketch(sketch.corners(contents.airspaces) + [site.position for site in points], 700, 450)
    for record in contents.airspaces:
        drawing.outlines([record], sketch.colour_of(record), 1.5, 0.12)
        drawing.label(areas.centre(record.box), record.name)
    drawing.dots([site.position for site in points], "#143278", 4)
    for site in points:
        drawing.label(site.position, site.ident, below=17)
    rows = [(number, *step, "") for number, step in enumerate(STEPS, 1)]
    parts = [
        alert("Not for flight. All that is on this card is made up."),
        tag(
            "p",
            "No file of this plugin has been tried on an instrument, and this takes ten minutes on the ground. "
            f"Copy the five files onto a spare card, put it into the instrument at {position_words(*card.centre)}, "
            "and go down the list. Afterwards put your own card back, and delete any TEST route that the instrument "
            "has copied.",
        ),
        drawing.picture("What the map should show"),
        table(("Step", "Open", "It should show", "If it shows something else", "Seen"), rows),
        tag("p", "Instrument and software version: ______________________________"),
        quiet("Please pass the result on to whoever gave you the plugin, also if every step was right."),
    ]
    return page("Test card checklist", parts)
