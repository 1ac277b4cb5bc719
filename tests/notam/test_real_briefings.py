"""Real briefings against a second reading, which shares no code with the plugin and knows only plain wordings."""

import re
from typing import NamedTuple

import pytest
from pyproj import Geod
from shapely import wkb
from shapely.geometry import Polygon

from helpers.running import opened, run

GEOD = Geod(ellps="WGS84")
BRIEFINGS = {
    "europe_2026-02-03.txt": "2026-02-03",
    "aberdeen_calvi_2026-02-07.txt": "2026-02-07",
    "israel_2015.txt": "2015-01-01",
}
POSITION = r"(\d{4}(?:\d\d(?:[.,]\d+)?)?)([NS]) ?(\d{5}(?:\d\d(?:[.,]\d+)?)?)([EW])"
LENGTH = r"(\d+(?:[.,]\d+)?) ?(NM|KM|M)(?:TR)?\b"
METRES = {"NM": 1852, "KM": 1000, "M": 1}


class Stated(NamedTuple):
    number: str
    region: str
    centre: tuple
    radius_nm: int
    text: str


def degrees(north, north_side, east, east_side):
    def of(text, width, is_negative):
        seconds = float(text[width + 2 :].replace(",", ".") or 0)
        return (int(text[:width]) + int(text[width : width + 2]) / 60 + seconds / 3600) * (-1 if is_negative else 1)

    return of(east, 3, east_side == "W"), of(north, 2, north_side == "S")


def areas_in_force(text, day):
    for block in re.split(r"(?m)^[ (]*(?:[A-Z]{4}-)?(?=[A-Z]\d{4}/\d\d(?: NOTAM.*)?\n\s*(?:Q\)|DU:))", text)[1:]:
        q_line = re.search(rf"Q\) +(\w{{4}}) ?/ ?Q(\w{{4}}).*?{POSITION}(\d{{3}})", block)
        end = re.search(r"C\) (?:(\d{4})-(\d\d)-(\d\d)|(\d\d)(\d\d)(\d\d))|AU: (\d\d) (\d\d) (\d{4})", block)
        parts = list(filter(None, end.groups())) if end else ["9999"]
        last_day = "-".join(parts[::-1] if len(parts[-1]) == 4 else parts)
        last_day = last_day if len(last_day) != 8 else f"{19 if last_day > '69' else 20}{last_day}"
        if q_line[2][0] in "RW" and q_line[2][2:] != "CD" and last_day >= day:
            words = " ".join(re.split(r"\n *F\) ", block.partition("E) ")[2])[0].split())
            words = re.sub(r"\bN(\d{6})E(\d{7})", r"\1N\2E", words)
            yield Stated(block[:8], q_line[1], degrees(*q_line.groups()[2:6]), int(q_line[7]), words)


def plain_outline(text):
    """One position and one radius, or one closed run of positions with nothing but signs between them."""
    points = [degrees(*found) for found in re.findall(POSITION, text)]
    radii = re.findall(rf"{LENGTH} (?:DE )?(?:RADIUS|RAYON)|(?:RADIUS|RAYON)[ :]*(?:OF |DE )?{LENGTH}", text)
    if len(points) == len(radii) == 1:
        figure, unit = filter(None, radii[0])
        metres = float(figure.replace(",", ".")) * METRES[unit]
        return Polygon([GEOD.fwd(*points[0], course, metres)[:2] for course in range(0, 360, 2)])
    run_of_positions = re.search(rf"(?:{POSITION}[-,( ]*(?:\d\d?\. ?)?)+", text)
    is_whole = run_of_positions and len(re.findall(POSITION, run_of_positions[0])) == len(points) > 3
    return Polygon(points) if is_whole and points[0] == points[-1] and "EITHER SIDE" not in text else None


def furthest_nm(shape, centre):
    corners = [corner for part in getattr(shape, "geoms", [shape]) for corner in part.exterior.coords]
    return max(GEOD.inv(*centre, *corner)[2] for corner in corners) / 1852


@pytest.mark.parametrize("algorithm", ["makecard", "addnotams"])
@pytest.mark.parametrize("name", BRIEFINGS)
def test_every_area_is_on_the_card_or_named_and_plain_ones_have_their_outline(real_data, tmp_path, name, algorithm):
    path, day = real_data / "notam" / name, BRIEFINGS[name]
    text = path.read_text("utf-8")
    given = (
        {"SOURCES": [str(path)], "OUTPUT": tmp_path} if algorithm == "makecard" else {"TEXT": text, "CARD": tmp_path}
    )
    result = run(algorithm, DATE=day, **given)
    checked = run("check", INPUT=tmp_path)
    assert (checked["ERRORS"], checked["WARNINGS"]) == (0, 0)
    features = opened(tmp_path / "AIRSPACE.EVD").getFeatures()
    drawn = {(it["name"][:8], it["icao"]): (it["name"], wkb.loads(bytes(it.geometry().asWkb()))) for it in features}
    named, right = {row["item"] for row in result.report}, []
    for stated in areas_in_force(text, day):
        title, shape = drawn.get((stated.number, stated.region), ("", None))
        assert shape or stated.number in named
        assert not shape or furthest_nm(shape, stated.centre) <= stated.radius_nm + 2.001
        if expected := plain_outline(stated.text):
            is_misprinted = furthest_nm(expected, stated.centre) > stated.radius_nm + 2
            # Edges may stray 10 m from a circle, which is a ten-thousandth of a degree.
            is_right = bool(shape) and "(" not in title and shape.boundary.hausdorff_distance(expected.boundary) < 4e-4
            right += [] if is_misprinted else [is_right]
    print(f"{name}: {sum(right)} of {len(right)} plain outlines")
    assert len(right) > 15
    assert sum(right) / len(right) >= 0.97


def test_a_british_card_takes_its_danger_areas_activations(real_data, tmp_path):
    sources = [str(real_data / name) for name in ("notam/aberdeen_calvi_2026-02-07.txt", "openair/uk_asselect.txt")]
    result = run("makecard", SOURCES=sources, OUTPUT=tmp_path, DATE="2026-02-07")
    said = " ".join(row["message"] for row in result.report)
    assert "activation of D410 STRENSALL" in said
    assert "activation of D305 BECKINGHAM" in said
