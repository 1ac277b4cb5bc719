"""What lies beside and above a route, what its page puts first, and routes from plans.

The route runs along the equator, where a degree of longitude is 60.108 NM and one of latitude 59.705.
"""

import base64
import re

import pytest
from qgis.core import QgsProcessingException

from helpers import layout, other_formats
from helpers.layout import saved
from helpers.running import column, rows, run
from helpers.stored import stored_points
from helpers.world import openair

ROUTE = "0000N01000E 0000N01400E"


@pytest.fixture
def plan(tmp_path):
    def planned(*airspaces, route=ROUTE, others=(), **parameters):
        sources = [saved(tmp_path, "zones.txt", "".join(airspaces) or openair("FAR")), *others]
        run("makecard", SOURCES=list(map(str, sources)), OUTPUT=tmp_path / "card", COUNTRIES=parameters.pop("IN", ""))
        outputs = {"OUTPUT": tmp_path / "card/A.ERT", "SUMMARY": tmp_path / "page.html", "NEAR": "memory:"}
        given = {"ALTITUDE": "2500 ft", "CROSSINGS": "memory:", **outputs, **parameters}
        result = run("planroute", CARD=tmp_path / "card", ROUTE=route, **given)
        result.page = (tmp_path / "page.html").read_text("utf-8")
        result.pictures = [base64.b64decode(it).decode() for it in re.findall(r'base64,([^"]+)', result.page)]
        return result

    return planned


def test_near_has_what_lies_within_the_margin_at_that_height(plan):
    result = plan(
        openair("BEYOND THE END", 14.01, -0.1),
        "AC Q\nAN ROUND\nAL GND\nAH FL50\nV X=00:03:00 N 011:00:00 E\nDC 2\n",
        openair("TOO FAR", 12, 0.04),
        openair("TOO HIGH", 12, 0.01, lower="FL60"),
        openair("CROSSED", 13, -0.1),
    )
    found = [(row["name"], row["at_nm"], row["off_nm"]) for row in rows(result["NEAR"])]
    assert found == [
        ("ROUND", pytest.approx(60.108, abs=0.15), pytest.approx(59.705 / 20 - 2, abs=0.007)),
        ("BEYOND THE END", pytest.approx(240.432, abs=0.005), pytest.approx(0.601, abs=0.002)),
    ]
    assert result["NEAR"].fields().names() == ["name", "type", "class", "lower", "upper", "at_nm", "off_nm"]


@pytest.mark.parametrize(("margin", "names"), [(0, []), (2.3, []), (2.4, ["BESIDE"])])
def test_the_margin(plan, margin, names):
    assert column(plan(openair("BESIDE", 12, 0.04), MARGIN=margin)["NEAR"], "name") == names


@pytest.mark.parametrize(
    ("route", "west", "south", "miles"),
    [("6000N01000E 6100N01000E", 10.05, 60.4, 1.484), ("0000N17900E 0000N17959E", -180, -0.1, 1.002)],
)
def test_the_distance_is_true_far_north_and_across_the_date_line(plan, route, west, south, miles):
    """At 60.6 N, a degree of longitude is 29.58 NM, and at 60.4 N it is 29.76."""
    assert column(plan(openair("BESIDE", west, south), route=route)["NEAR"], "off_nm") == [
        pytest.approx(miles, abs=0.01)
    ]


def test_the_worst_comes_first_in_the_warnings_and_on_the_page(plan):
    kinds = {"CLASS E": "E", "CLASS D": "D", "CLASS A": "A", "DANGER": "Q", "RESTRICTED": "R", "PROHIBITED": "P"}
    result = plan(
        *(openair(f"MY {name}", 11 + at / 2, -0.1, kind=kind) for at, (name, kind) in enumerate(kinds.items()))
    )
    worst_first = [f"MY {name}" for name in reversed(kinds)]
    assert [row["item"] for row in result.report if "you are inside" in row["message"]] == worst_first[:-1]
    assert list(dict.fromkeys(re.findall(r"MY [A-Z ]+", result.page))) == worst_first


def test_the_side_view_names_what_lies_above_and_the_map_what_lies_beside(plan):
    result = plan(
        openair("SHELF <A>", 12, -0.1, kind="A", lower="3500 ft"),
        openair("UPPER AIR", 12, -0.1, kind="C", lower="FL195", upper="FL245"),
        openair("BESIDE", 11, 0.01, kind="E"),
    )
    side_view, chart = result.pictures
    assert ("2 SHELF &lt;A&gt; (A)" in side_view, "UPPER AIR" in side_view, ">1<" in chart) == (True, False, True)
    assert not result.said("warning", "you are")


def test_an_ended_area_is_marked_and_is_no_warning(plan, tmp_path):
    plan()
    area = {"TYPE": "DANGER", "LOWER": "GND", "UPPER": "FL50", "OUTLINE": "3 NM around 0000N01200E"}
    run("addairspace", CARD=tmp_path / "card", NAME="OVER", TIMES="C) 2001011700", **area)
    result = plan()
    assert re.search(r"OVER</span><b> \(ENDED\)", result.page)
    assert "ENDED OVER" in result.pictures[0]
    assert not result.said("warning", "OVER")


@pytest.mark.parametrize(
    ("name", "megahertz"), [("FIELD ATZ 125.090", 125.09), ("R 120.1", None), ("AREA 105.5", None)]
)
def test_a_frequency_in_a_name_is_shown(plan, name, megahertz):
    result = plan(openair(name, 12, -0.1))
    assert column(result["CROSSINGS"], "freq_mhz") == [megahertz]
    assert ("<td>125.090</td>" in result.page) == bool(megahertz)


@pytest.mark.parametrize(("route", "is_gap"), [("0030N01200E 0030N01210E", True), ("0030N01100E 0030N01110E", False)])
def test_a_route_where_the_verdict_finds_a_gap(plan, tmp_path, route, is_gap):
    """The second route lies nearer to the airport that has its zone."""
    fields = "ident,type,latitude,longitude,elev_ft\nBARE,AIRPORT,0,11.6,0\nZONE,AIRPORT,0,11,0\n"
    radios = "airport,type,freq_mhz\nBARE,TWR,118.1\nZONE,TWR,118.2\n"
    others = saved(tmp_path, "airports.csv", fields), saved(tmp_path, "frequencies.csv", radios)
    result = plan(openair("CTR", 10.9, -0.1), route=route, others=others)
    assert (result.said("warning", "runs near BARE"), "runs near BARE" in result.page) == (is_gap, is_gap)


def test_a_route_in_a_chosen_country_that_has_no_airspace(plan):
    assert plan(route="4800N00200E 4800N00300E", IN="FR, CH").said("warning", "runs in France")


@pytest.mark.parametrize("name", ["a.fpl", "My plan.GPX", "b.ert"])
def test_a_plans_file_gives_the_route_that_its_export_does(plan, tmp_path, name):
    data = {"fpl": other_formats.garmin_plan((4, 2, 0)), "GPX": other_formats.GPX}
    path = saved(tmp_path, name, data.get(name[-3:], layout.waypoint(b"A", data=1400) + layout.waypoint(b"B", lon=9)))
    run("exportroute", INPUT=path, OUTPUT=tmp_path / "C.ERT")
    assert "Side view" in plan(route=f'"{path}"').page
    assert stored_points(tmp_path / "card/A.ERT") == stored_points(tmp_path / "C.ERT")


def test_a_plan_is_never_overwritten_and_a_missing_one_is_named(plan, tmp_path):
    path = saved(tmp_path, "a.fpl", other_formats.garmin_plan((4, 2, 0)))
    with pytest.raises(QgsProcessingException, match="which this run reads"):
        plan(route=str(path), SUMMARY=path)
    with pytest.raises(QgsProcessingException, match=r"b\.fpl, which is missing"):
        plan(route=str(tmp_path / "b.fpl"))


def test_the_route_to_wycombe_on_a_british_card(real_data, tmp_path):
    sources = [str(real_data / name) for name in ("openair/uk_asselect.txt", "ourairports")]
    run("makecard", SOURCES=sources, COUNTRIES="GB", OUTPUT=tmp_path)
    given = {"CARD": tmp_path, "ALTITUDE": "2500 ft", "OUTPUT": tmp_path / "A.ERT", "SUMMARY": tmp_path / "page.html"}
    result = run("planroute", ROUTE="EGBJ EGTK WCO EGTB", NEAR="memory:", **given)
    near = {row["name"]: row["off_nm"] for row in rows(result["NEAR"])}
    assert near["D129 WESTON ON THE GREEN"] == pytest.approx(0.28, abs=0.01)
    page = (tmp_path / "page.html").read_text("utf-8")
    assert "D129" in page.partition("Legs")[0]
    assert "LONDON TMA (A)" in base64.b64decode(re.search(r'base64,([^"]+)', page)[1]).decode()
    assert not result.said("warning", "runs near")
    assert run("planroute", ROUTE="EGAD EGAB", **given).said("warning", "runs near", "EGAA")


def test_the_page_says_that_a_plans_point_is_missing(plan, tmp_path):
    points = "".join(f'<rtept lat="{it}" lon="10"><name>P{at}</name></rtept>' for at, it in enumerate(("0", "x", "1")))
    path = saved(tmp_path, "a.gpx", f"<gpx><rte>{points}</rte></gpx>")
    assert "1 point of the plan could not be read" in plan(route=str(path)).page
