"""`make_card`: what it takes from its sources, how it joins them, and what it says."""

import json
from pathlib import Path

import pytest

from enigma_efis.enigma_provider.card.build import make_card
from enigma_efis.enigma_provider.support import EnigmaError, Topic
from enigma_efis.enigma_provider.support.origins import Scope
from helpers import layout
from helpers.layout import saved
from helpers.stored import all_files, stored_airports, stored_points
from helpers.workbooks import workbook
from helpers.world import openair

HEADER = ["ident", "name", "type", "elev_ft", "latitude", "longitude"]
HOME = ["HOME", "Home", "WAYPOINT", 100, 47, 8]
ODD = ["ODD", "Odd", "windmill", 100, 48, 9]


def table(*rows):
    return "".join(",".join(map(str, row)) + "\n" for row in (HEADER, *rows))


def idents(card):
    return [point.ident for point in stored_points(card / "WAYPOINT.EWD")]


def made(folder, *texts, **choices):
    sources = [saved(folder, f"source{number}.txt", text) for number, text in enumerate(texts)]
    result = make_card(folder / "card", sources, **choices)
    tiles = layout.read_tiles((folder / "card/AIRSPACE.EVD").read_bytes())
    return result, sorted(record["name"] for record in max(tiles.values(), key=len))


@pytest.mark.parametrize("as_given", [str, Path, lambda path: [str(path)], lambda path: iter([path])])
def test_a_source_is_a_path_or_its_text_alone_or_in_a_list(tmp_path, as_given):
    result = make_card(str(tmp_path / "card"), as_given(saved(tmp_path, "points.csv", table(HOME))))
    assert (result.written, result.added, result.findings) == (1, 1, [])
    assert (tmp_path / "card/WAYPOINT.EWD").read_bytes() == layout.waypoint(b"HOME", b"Home", 0, 100)


def test_an_update_needs_only_the_folder_and_a_preview_writes_nothing(tmp_path):
    make_card(tmp_path / "card", [saved(tmp_path, "points.csv", table(HOME))])
    saved(tmp_path, "points.csv", table(ODD))
    before = all_files(tmp_path)
    preview = make_card(tmp_path / "card", preview=True)
    assert (preview.added, preview.removed, all_files(tmp_path)) == (1, 1, before)
    make_card(tmp_path / "card")
    assert idents(tmp_path / "card") == ["ODD"]


def test_the_ceiling_leaves_out_only_what_surely_starts_above_it(tmp_path):
    floors = {"A": "FL100", "B": "FL105", "C": "11500 ft AMSL", "D": "11600 ft AMSL", "E": "NOTAM", "F": "GND"}
    text = "".join(openair(name, lower=floor, upper="FL195") for name, floor in floors.items())
    assert made(tmp_path, text, ceiling="FL100")[1] == ["A", "C", "E", "F"]
    with pytest.raises(EnigmaError, match="terrain"):
        made(tmp_path, text, ceiling="3000 ft AGL")


def test_countries_filter_only_what_states_one(tmp_path):
    lines = [
        f'"{code}",{code},{country},5{n}00.000N,00800.000E,10m,1'
        for n, (code, country) in enumerate([("LONDON", "UK"), ("PARIS", "FR"), ("NONE", "")])
    ]
    source = saved(tmp_path, "points.cup", "\n".join(["name,code,country,lat,lon,elev,style", *lines]))
    result = make_card(tmp_path / "card", [source], countries="GB")
    assert idents(tmp_path / "card") == ["LONDON", "NONE"]
    assert result.skipped == 1


def test_what_two_sources_have_goes_in_once(tmp_path):
    first = openair("EDR202B") + openair("TWIN", 10) * 2 + openair("OLD", 12)
    second = openair("ED-R202B", 8.0005) + openair("OLD", 12, upper="FL65") + openair("CTR", kind="CTR")
    result, names = made(tmp_path, first, second)
    assert names == ["CTR", "EDR202B", "OLD", "OLD", "TWIN", "TWIN"]
    assert [(it.item, it.topic) for it in result.attention] == [("OLD", Topic.DECIDE)]


def test_a_finding_has_its_origin_scope_and_values(tmp_path):
    source = saved(tmp_path, "points.csv", table(HOME, ODD))
    (finding,) = make_card(tmp_path / "card", [source]).findings
    origin = finding.place.origin
    assert (origin.provenance.path, origin.row, finding.place.scope) == (source, 3, Scope.RECORD)
    assert (finding.topic, finding.values["value"], finding.remedy.field) == (Topic.UNREADABLE, '"windmill"', "type")


def warned_of(result):
    return [finding.item for finding in result.findings if finding.severity == "warning"]


def test_a_warning_stays_when_the_same_row_of_another_sheet_is_a_repeat(tmp_path):
    book = workbook(tmp_path, "points.xlsx", {"first": [HEADER, HOME], "second": [HEADER, ODD]})
    result = make_card(tmp_path / "card", [saved(tmp_path, "home.csv", table(HOME)), book])
    assert (idents(tmp_path / "card"), warned_of(result)) == (["HOME", "ODD"], ["ODD Odd"])


@pytest.mark.parametrize("order", [("de", "at"), ("at", "de")])
def test_a_warning_stays_when_the_same_row_of_a_namesake_file_is_a_repeat(tmp_path, order):
    files = {"de": saved(tmp_path, "de/points.csv", table(HOME)), "at": saved(tmp_path, "at/points.csv", table(ODD))}
    result = make_card(tmp_path / "card", [saved(tmp_path, "home.csv", table(HOME)), *map(files.get, order)])
    assert (idents(tmp_path / "card"), warned_of(result)) == (["HOME", "ODD"], ["ODD Odd"])


def test_the_warning_about_a_repeat_itself_is_withdrawn(tmp_path):
    result = make_card(tmp_path / "card", [saved(tmp_path, f"{name}.csv", table(ODD)) for name in "ab"])
    assert [finding.location for finding in result.findings if finding.severity == "warning"] == ["a.csv, line 2"]


def geojson(geometry, **more):
    feature = {"type": "Feature", "properties": dict(zip(HEADER[:4], HOME)), "geometry": geometry}
    return json.dumps({"type": "FeatureCollection", "features": [feature], **more})


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.geojson", geojson({"type": "Point", "coordinates": [8, 47, 30]})),
        ("a.csv", "WKT,ident,name,type,elev_ft\nPOINT (8 47),HOME,Home,WAYPOINT,100\n"),
        ("a.cup", "name,code,country,lat,lon,elev,style\nHome,HOME,,4700.000N,00800.000E,100ft,1\n"),
        ("a.gpx", '<gpx><wpt lat="47" lon="8"><ele>30.48</ele><name>HOME</name><desc>Home</desc></wpt></gpx>'),
    ],
    ids=["GeoJSON", "WKT", "CUP", "GPX"],
)
def test_formats_that_need_no_qgis(tmp_path, name, text):
    make_card(tmp_path / "card", [saved(tmp_path, name, text)])
    assert (tmp_path / "card/WAYPOINT.EWD").read_bytes() == layout.waypoint(b"HOME", b"Home", 0, 100)


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("a.gpkg", b"SQLite format 3\0" + bytes(200)),
        ("a.geojson", geojson({"type": "Point", "coordinates": [8, 47]}, crs={"properties": {"name": "EPSG:2056"}})),
    ],
    ids=["GeoPackage", "another CRS"],
)
def test_what_needs_qgis_is_refused_with_that_remedy(tmp_path, name, data):
    with pytest.raises(EnigmaError, match=f"{name} is .* Make the card in QGIS"):
        make_card(tmp_path / "card", [saved(tmp_path, name, data)])
    assert not (tmp_path / "card").exists()


def test_a_web_address_needs_qgis(tmp_path):
    with pytest.raises(EnigmaError, match="only in QGIS"):
        make_card(tmp_path, ["https://example.invalid/airspace.txt"])


def test_an_airfield_of_a_known_format_comes_with_its_runway_and_frequency(tmp_path):
    text = "name,code,country,lat,lon,elev,style,rwdir,rwlen,freq\n"
    text += "Home,EDXX,,4700.000N,00800.000E,500ft,5,90,2000ft,122.5\n"
    make_card(tmp_path / "card", [saved(tmp_path, "a.cup", text)])
    airport = stored_airports(tmp_path / "card/AIRPORTS.EWD")["EDXX"]
    assert (airport.elevation, airport.frequencies) == (500, [(122_500_000, b"COM")])
    assert [runway[:3] for runway in airport.runways] == [(9, 2000, 0)]
