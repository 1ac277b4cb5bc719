"""MAPPING is stored in the recipe, and stops an update once it no longer fits its file."""

import json

import pytest
from qgis.core import QgsProcessingException

from helpers import unclear_files
from helpers.input_files import area, doubts, geojson, made, offered_mapping, on_card, openair
from helpers.layout import saved
from helpers.other_formats import zipped
from helpers.running import run

TABLE = "code,where,up,kind\nAAA,473000N 0083000E,100,x\nBBB,474500N 0084500E,200,y\n"
SAID = {"position": "where", "elev_ft": {"column": "up", "unit": "m"}, "type": {"value": "AIRFIELD"}}


def card_bytes(folder):
    return {path: path.read_bytes() for path in (folder / "card").rglob("*") if path.is_file()}


def assert_refused(folder, words, *sources, **parameters):
    before = card_bytes(folder)
    with pytest.raises(QgsProcessingException, match=words) as refusal:
        made(folder, *sources, **parameters)
    assert card_bytes(folder) == before
    return str(refusal.value)


def test_it_is_said_once_and_a_column_may_then_move(tmp_path):
    path = saved(tmp_path, "p.csv", TABLE)
    made(tmp_path, path, mapping={"P.CSV": SAID})
    path.write_text("".join(f"new,{line}\n" for line in [*TABLE.splitlines(), "CCC,480000N 0090000E,300,z"]))
    for sources in ([], [path]):
        assert made(tmp_path, *sources)["VERDICT"] == "ready"
        assert on_card(tmp_path, "airports", "ident", "elev_ft", "lat") == [
            ("AAA", 328, 47.5),
            ("BBB", 656, 47.75),
            ("CCC", 984, 48),
        ]


def test_null_takes_it_away_and_a_plain_recipe_stays_readable_for_earlier_releases(tmp_path):
    def version():
        return json.loads((tmp_path / "card/ENIGMA/RECIPE.JSN").read_text())["version"]

    path = saved(tmp_path, "p.csv", "ident,lat,lon,elev\nA,47.5,8.5,100\n")
    made(tmp_path, path, mapping={"p.csv": {"unit": "m"}})
    assert (on_card(tmp_path, "waypoints", "elev_ft"), version()) == ([(328,)], 2)
    made(tmp_path, mapping={"p.csv": None})
    assert (on_card(tmp_path, "waypoints", "elev_ft"), version()) == ([(100,)], 1)


def test_a_preview_stores_none_and_going_back_brings_the_earlier_one(tmp_path):
    made(tmp_path, saved(tmp_path, "p.csv", "ident,lat,lon,elev\nA,47.5,8.5,100\n"), mapping={"p.csv": {"unit": "m"}})
    made(tmp_path, mapping={"p.csv": {"unit": "ft"}}, PREVIEW=True)
    assert made(tmp_path)["CHANGED"] == 0
    made(tmp_path, mapping={"p.csv": {"unit": "ft"}})
    run("restorecard", CARD=tmp_path / "card", VERSION=1)
    made(tmp_path)
    assert on_card(tmp_path, "waypoints", "elev_ft") == [(328,)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (TABLE.replace(",up,", ",height,"), 'no column "up"'),
        (TABLE.replace("code,where", "where,code"), "no position"),
        (TABLE.replace(",kind", ",up_unit").replace(",x", ",ft").replace(",y", ",ft"), '"up_unit" is new'),
        (TABLE.partition("\n")[2], 'no column "where"'),
    ],
)
def test_named_columns_that_no_longer_fit_stop_the_update(tmp_path, text, words):
    path = saved(tmp_path, "p.csv", TABLE)
    made(tmp_path, path, mapping={"p.csv": SAID})
    path.write_text(text)
    assert_refused(tmp_path, words)


def test_numbered_columns_that_have_moved_stop_the_update_until_they_are_confirmed(tmp_path):
    path, said = saved(tmp_path, "s.csv", unclear_files.NO_HEADER), {"s.csv": unclear_files.NO_HEADER_MAPPING}
    made(tmp_path, path, mapping=said)
    path.write_text(unclear_files.NO_HEADER.replace("\n", ",x\n"))
    assert_refused(tmp_path, "7 columns.*now has 8", mapping=said)
    assert made(tmp_path, mapping=offered_mapping(assert_refused(tmp_path, "now has 8")))["VERDICT"] == "ready"
    path.write_text("name,ident,a,b,elevation,position,c,d\n" + path.read_text())
    assert_refused(tmp_path, "said to have no header")


def test_a_file_that_comes_under_a_new_name_does_not_lose_its_mapping_in_silence(tmp_path):
    made(tmp_path, saved(tmp_path, "may.txt", openair("A", upper="1000 MSL")), mapping={"may.txt": {"unit": "m"}})
    renamed = saved(tmp_path, "june.txt", openair("A", upper="1000 MSL"))
    held = made(tmp_path, renamed, PREVIEW=True)
    assert held["VERDICT"] == "held"
    assert made(tmp_path, renamed, mapping=offered_mapping(doubts(held)[0]))["VERDICT"] == "ready"
    assert on_card(tmp_path, "airspaces", "upper") == [("3281 ft AMSL",)]


def test_it_does_not_vouch_for_a_later_swap(tmp_path):
    path, said = saved(tmp_path, "p.csv", "A,50.5,9.25\n"), {"header": False, "ident": 1, "latitude": 2, "longitude": 3}
    assert made(tmp_path, path, mapping={"p.csv": said}, COUNTRIES="DE")["VERDICT"] == "ready"
    path.write_text("A,9.25,50.5\n")
    assert made(tmp_path, mapping={"p.csv": said}, PREVIEW=True)["VERDICT"] == "held"
    held = made(tmp_path, PREVIEW=True)
    assert held["VERDICT"] == "held"
    made(tmp_path, mapping=offered_mapping(next(it for it in doubts(held) if "outside Germany" in it)))
    assert on_card(tmp_path, "waypoints", "lat", "lon") == [(50.5, 9.25)]


def test_a_table_of_runways_with_no_header(tmp_path):
    fields = saved(tmp_path, "a.csv", "ident,name,type,elev_ft,lat,lon\nXAAA,Oak,AIRFIELD,1,47.5,8.5\n")
    said = {"header": False, "airport": 1, "runway": 2, "length_ft": {"column": 3, "unit": "m"}}
    made(tmp_path, fields, saved(tmp_path, "r.csv", "XAAA,09/27,610\n"), mapping={"r.csv": said})
    assert on_card(tmp_path, "runways", "airport", "runway", "length_ft") == [("XAAA", "09/27", 2001)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("{p.csv: 1}", "is no JSON"),
        ("[1]", "an object for each file"),
        ('{"q.csv": {"name": 1}}', '"q.csv", which is none of the sources.*"p.csv"'),
        ('{"p.csv": {"nmae": 1}}', '"nmae", which it does not take'),
        ('{"p.csv": {"name": 0}}', "no column"),
        ('{"p.csv": {"name": true}}', "no column"),
        ('{"p.csv": {"name": 9}}', "no column"),
        ('{"p.csv": {"name": "upper(ident)"}}', "no column"),
        ('{"p.csv": {"elev_ft": {"column": 1, "unit": "yd"}}}', "It takes ft, m"),
        ('{"p.csv": {"latitude": {"column": 2, "side": "W"}}}', "It takes N, S"),
        ('{"p.csv": {"position": 1, "latitude": 2}}', "one or the other"),
        ('{"p.csv": {"header": "no"}}', "true or false"),
        ('{"a.txt": {"upper": 1}}', "it is OpenAir"),
    ],
)
def test_a_mistake_in_it_is_named(tmp_path, text, words):
    sources = saved(tmp_path, "p.csv", "ident,lat,lon\nA,47.5,9.5\n"), saved(tmp_path, "a.txt", openair("A"))
    assert_refused(tmp_path, words, *sources, MAPPING=text)


@pytest.mark.parametrize("packed", [False, True])
def test_a_name_that_fits_two_files_holds_the_card_until_each_has_its_own(tmp_path, packed):
    tables = {"x": "ident,lat,lon,elev\nA,47.5,8.5,100\n", "y": "ident,lat,lon,elev\nB,47.6,8.6,1000\n"}
    sources = [
        saved(tmp_path, f"{it}.zip", zipped({"p.csv": text})) if packed else saved(tmp_path, f"{it}/p.csv", text)
        for it, text in tables.items()
    ]
    held = made(tmp_path, *sources, mapping={"p.csv": {"unit": "m"}})
    assert held["VERDICT"] == "held"
    first, second = (key for it in doubts(held) if "Several files" in it for key in offered_mapping(it))
    assert made(tmp_path, mapping={first: {"unit": "m"}})["VERDICT"] == "held"
    assert made(tmp_path, mapping={second: {"unit": "ft"}})["VERDICT"] == made(tmp_path)["VERDICT"] == "ready"
    assert on_card(tmp_path, "waypoints", "ident", "elev_ft") == [("A", 328), ("B", 1000)]


def test_a_header_that_is_said_to_be_there_is_the_first_row(tmp_path):
    said = {**unclear_files.NO_HEADER_MAPPING, "header": True}
    made(tmp_path, saved(tmp_path, "s.csv", unclear_files.NO_HEADER), mapping={"s.csv": said})
    assert on_card(tmp_path, "waypoints", "ident") == [("LAC",)]


def test_flight_levels_beside_a_chosen_column_of_feet_count(tmp_path):
    zones = [{"name": "A", "to (ft amsl)": 4500}, {"name": "B", "to (ft amsl)": 9500, "to (fl)": "95"}]
    path = geojson(tmp_path, *((area(8 + at), {"lower": "GND", **zone}) for at, zone in enumerate(zones)))
    made(tmp_path, mapping=offered_mapping(doubts(made(tmp_path, path))[0]))
    assert on_card(tmp_path, "airspaces", "name", "upper") == [("A", "4500 ft AMSL"), ("B", "FL95")]
