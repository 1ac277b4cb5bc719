"""Item E) in the wordings of many offices. Positions are compared as degrees that are written out here."""

import pytest

from enigma_efis.enigma_provider.formats.notam import shapes
from enigma_efis.enigma_provider.geometry.elements import ArcBetween, Circle
from helpers.notams import ARC, CENTRE, CORNERS, SQUARE

P, OTHER = CENTRE, "520000N 0012700W"
A, B, C, D = CORNERS
AT_P, AT_OTHER = (-1.45, 51.95), (-1.45, 52)
AT_CORNERS = [(-1.5, 52), (-1.4, 52), (-1.4, 51.9), (-1.5, 51.9)]


def read(text):
    found = shapes.read(text, "It")
    assert found.doubts == []
    return [plain(shape) for shape in found.shapes]


def plain(shape):
    if isinstance(shape[0], Circle):
        return tuple(round(it, 6) for it in shape[0].centre), round(shape[0].radius)
    return list(dict.fromkeys(tuple(round(it, 6) for it in corner) for corner in shape))


@pytest.mark.parametrize(
    ("text", "metres"),
    [
        (f"UAS WI 2NM RADIUS OF {P} (1.25NM NW OF A TOWN). MAX HGT 120M AGL. TEL 07700 900999", 3704),
        (f"WITHIN 1300M RADIUS CENTERED AT COORD POINT {P}", 1300),
        (f"A CIRCLE CENTERED ON POINT OF COORD {P} WITH 2KM RADIUS EXCEPT STATE FLT", 2000),
        (f"CENTRE POINT: {P} (CITY) RADIUS: 300M", 300),
        (f"PSN : {P}, RADIUS 0.32NM (0.6KM) RDL 317/0.95NM FROM EGTK ARP", 600),
        (f"CERCLE DE 0,5NM DE RAYON CENTRE SUR PSN : {P} RDL357/12.7NM ARP", 926),
        (f"WI RADIO 1500M AT COORD: {P}", 1500),
        (f"PJE 3NM CENTERED ON {P} TOWN (16.7NM WSW VOR)", 5556),
        (f"AVOID WI 2NM PSN {P}. HGT 3000FT AGL", 3704),
        (f"PSN {P} RADIUS 500MTR UP TO FL020", 500),
        (f"WI 1 500M RADIUS OF {P}", 1500),
        (f"WI 1,500M RADIUS OF {P}", 1500),
        (f"AREA 1 500M RADIUS OF {P}. BALLOON DIAMETER: 15M", 500),
        ("WI 1KM RADIUS CENTERED PSN N515700W0012700 CLSD FM GND UP TO 150M", 1000),
        (f"MAX HGT 120M RADIUS OF OPS 2NM CENTRE {P}", 3704),
        ("CENTRO COORD 515700N/0012700W RAIO 02NM", 3704),
        ("PSN 515700N 012700W R 2KMS", 2000),
        ("1NM RADIUS OF 5157N00127W", 1852),
        ("1NM RADIUS OF 515700,00N0012700,00W", 1852),
        ("1NM RADIUS OF 51 57 00N 001 27 00W. REF AIP ENR 5.1 5.2", 1852),
        ("1NM RADIUS OF 515660N-0012660W", 1852),
    ],
)
def test_a_circle(text, metres):
    assert read(text) == [(AT_P, metres)]


@pytest.mark.parametrize(
    ("text", "radii"),
    [
        (f"1ST AREA: 1KM RADIUS OF {P} (ONE), 2ND AREA: 2KM RADIUS OF {OTHER}", (1000, 2000)),
        (f"PSN {P} RADIUS 1KM. PSN {OTHER} RADIUS 2KM.", (1000, 2000)),
        (f"CENTRE: {P} RADIUS: 1KM CENTRE: {OTHER} RADIUS: 2KM", (1000, 2000)),
        (f"RADIUS 1KM PSN {P} RADIUS 2KM PSN {OTHER}", (1000, 2000)),
        (f"WI 500M RADIUS OF: POINT 1: {P} /ONE/ POINT 2: {OTHER} /TWO/", (500, 500)),
        (f"WI 1KM RADIUS CENTERED PSNS {P} OR {OTHER}", (1000, 1000)),
    ],
)
def test_each_of_several_circles_has_its_own_radius(text, radii):
    assert read(text) == list(zip((AT_P, AT_OTHER), radii))


@pytest.mark.parametrize(
    "text",
    [
        f"WI AREA BOUNDED BY {SQUARE} (A TOWN). SAFETY BUFFER 300M INCLUDED",
        f"WI {A},{B},{C},{D}. TEL 07700 900999",
        f"LATERAL LIMITS:\n1.{A}\n2.{B}\n3.{C}\n4.{D}\n1.{A}\nVERTICAL LIMITS: GND - FL95",
        f"PSN {A} (1.1NM W TOWN) - PSN {B} (2,2NM S HILL) - PSN {C} (X) - PSN {D}",
        f"PSN {A} - {B} - {C} - {D} - ({A})",
        f"{A}-520000N00124\n00W-{C}-{D}",
        f"{A} TO {B} TO {C} AND {D} TO POINT OF ORIGIN",
        "N520000 W0013000 N520000 W0012400\nN515400 W0012400 N515400 W0013000",
        "520000N/0013000W,520000N/0012400W,515400N/0012400W,515400N/0013000W",
        f"{A} OLD MILL - {B} CHURCH - {C} - {D}",
    ],
)
def test_a_list_of_corners(text):
    assert read(text) == [AT_CORNERS]


@pytest.mark.parametrize("between", [" AREA 2: ", " 2) ", " AND ", f"-{A}-"])
def test_two_lists_stay_two(between):
    assert read(f"{A}-{B}-{C}{between}{D}-{P}-{OTHER}") == [AT_CORNERS[:3], [AT_CORNERS[3], AT_P, AT_OTHER]]


def test_a_list_and_a_circle():
    assert read(f"{SQUARE} AND 1KM RADIUS OF {P}") == [(AT_P, 1000), AT_CORNERS]


@pytest.mark.parametrize(
    ("turn", "is_clockwise"), [("CLOCKWISE", True), ("ANTICLOCKWISE", False), ("ANTI-\nCLOCKWISE", False)]
)
def test_an_arc_turns_as_it_says(turn, is_clockwise):
    ((_, arc, _),) = shapes.read(ARC.replace("CLOCKWISE", turn), "It").shapes
    assert (type(arc), arc.centre, arc.clockwise) == (ArcBetween, pytest.approx(AT_P), is_clockwise)


@pytest.mark.parametrize(
    "text",
    [
        f"{A} - {B} - {C} THEN ALONG THE STATE BORDER TO {D} - {P} - {OTHER} - {A}",
        f"{A} - {B} - {C} THEN ALONG THE COAST TO POINT OF ORIGIN",
        f"{A} {B} {C} GRENZE {D} {P} {OTHER} {A}",
        f"FLT VIA {A}-{B}-{C}-{D}",
        f"5NM EITHER SIDE OF A LINE {SQUARE}",
        f"{A} - {B}",
        f"{A} - {B} - {C} - DTY VOR - {D}",
        f"FLT PATH {A} - {B} - {C}",
        f"{SQUARE} (PLUS 1NM BUFFER)",
        f"BALLOONS RELEASED FROM {A} (ONE), {B} (TWO) AND {C}",
        f"WI 3NM RADIUS OF DTY VOR. LANDING PSN {P}",
        f"1NM RADIUS BRG 270 MAG 3NM FM {P}",
        f"WI 1/2NM RADIUS OF {P}",
        f"WI 2.\n5NM RADIUS OF {P}",
        f"2NM RADIUS OF {P} AND WI 2NM RADIUS OF EGTK ARP",
        f"SEMICIRCLE RADIUS 2NM CENTRED ON {P}",
        f"2NM RADIUS OF {P} BTN RADIALS 090 AND 180",
        f"2NM RADIUS CENTRED 3NM N OF {P}",
        f"AXIS 170/350 LENGTH 2000M CENTRED ON PSN {P}",
        f"DIAMETER 2NM CENTRED ON {P}",
        f"RADIUS 2NM ({P} RADIUS 3NM)",
        ARC.replace("CLOCKWISE ", ""),
        ARC.replace("2NM", "3NM"),
    ],
)
def test_what_is_neither_gives_no_sure_shape(text):
    found = shapes.read(text, "It")
    assert found.doubts or not found.shapes


@pytest.mark.parametrize(
    "text",
    [f"{A} - {B} - 515400N - {D} - {A}", f"{SQUARE} AND WI 5NM RADIUS OF EGTK", f"{SQUARE} EXC 1NM RADIUS OF {P}"],
)
def test_a_part_that_cannot_be_drawn_is_a_doubt(text):
    assert shapes.read(text, "It").doubts
