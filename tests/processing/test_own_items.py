"""`addairspace` and `addairfield`. Distances are measured with pyproj, and not with the plugin's geometry."""

import pytest
from pyproj import Geod
from qgis.core import QgsProcessingException

from helpers.running import coordinates, opened, run

WGS84 = Geod(ellps="WGS84")


def shape(world, layer, test):
    (feature,) = opened(world.path(layer), layer).getFeatures(test)
    return feature.geometry()


@pytest.mark.parametrize(
    ("outline", "centre", "metres"),
    [
        ("3 NM radius of 4936N00848E", (8.8, 49.6), 5556),
        ("PJE WI 2.5NM RADIUS CENTRED ON 493612N 0084830E (LORSCH)", (8 + 48.5 / 60, 49 + 36.2 / 60), 4630),
        ("PSN 3354S01836E RADIUS 800M", (18.6, -33.9), 800),
        ("5 km around EDAB", (8, 48.2), 5000),
        ("radius 1,5 nm, centre N49 36.0 W008 48.0", (-8.8, 49.6), 2778),
        ("E) PJE WI 2NM RADIUS OF 5152N00130W", (-1.5, 51 + 52 / 60), 3704),
        ("5152N00130W003", (-1.5, 51 + 52 / 60), 5556),
        ("Q) EGTT/QRTCA/IV/BO /W /000/045/5152N00130W012", (-1.5, 51 + 52 / 60), 22224),
        ("10 NM radius of 1700S17958E", (179 + 58 / 60, -17), 18520),
    ],
)
def test_a_circle_is_round_on_the_ground(world, outline, centre, metres):
    assert "Understood OUTLINE as a circle" in world.add_area(outline=outline).log
    corners = [corner for corner in coordinates(shape(world, "airspaces", "name = 'NOTAM'")) if abs(corner[0]) != 180]
    bearings, _, distances = WGS84.inv(*zip(*(centre + corner for corner in corners)))
    assert max(abs(distance - metres) for distance in distances) <= 11
    assert {bearing // 45 for bearing in bearings} >= set(range(-4, 4))
    assert run("check", INPUT=world.card)["ERRORS"] == 0


def test_corners_and_texts(world):
    outline = "AREA BOUNDED BY 4936N00848E - 4946N00858E - 493600N 0090800E TO POINT OF ORIGIN"
    world.add_area(outline=outline, LOWER="300 m AGL", UPPER="FL 95", TIMES="SR-SS")
    corners = {(round(x * 60), round(y * 60)) for x, y in coordinates(shape(world, "airspaces", "name = 'NOTAM'"))}
    assert corners == {(528, 2976), (538, 2986), (548, 2976)}
    (row,) = world.rows("airspaces", "NOTAM")
    assert (row["type"], row["lower"], row["upper"], row["times"]) == ("DANGER", "984 ft AGL", "FL95", "SR-SS")


@pytest.mark.parametrize(
    ("lower", "upper", "stored"),
    [("F) SFC", "G) 4500FT AMSL", ("SFC", "4500 ft AMSL")), ("000", "g)FL045", ("SFC", "FL45"))],
)
def test_limits_as_a_notam_prints_them(world, lower, upper, stored):
    result = world.add_area(outline="4800N00800E003", LOWER=lower, UPPER=upper)
    (row,) = world.rows("airspaces", "NOTAM")
    assert (row["lower"], row["upper"]) == stored
    assert result.said("warning", "Q line's circle only encloses")


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"outline": "3 radius of 4936N00848E"}, '"3"'),
        ({"outline": "3 NM or 5 km around 4936N00848E"}, "several distances"),
        ({"outline": "3 NM radius of 4936N00848E 4946N00858E"}, "several positions"),
        ({"outline": "3 NM radius of 4966N00848E"}, "no position"),
        ({"outline": "3 NM radius of EDAZ"}, "EDAZ"),
        ({"outline": "5NM RADIUS OF EDZZ (PT1 STRIP)"}, "EDZZ"),
        ({"outline": "4936N00848E - 4946N00858E - EDAA - 4936N00908E"}, "EDAA"),
        ({"outline": "EDAA - 4936N00848E - 4946N00858E - 4936N00908E"}, "EDAA"),
        ({"outline": "PSN 2NM SW EDAA"}, "no radius"),
        ({"outline": "4936N00848E UP TO 300M AGL"}, "no radius"),
        ({"outline": "4936N00848E HGT 150M"}, "no radius"),
        ({"outline": "4936N00848E THEN CLOCKWISE 4946N00858E 4936N00908E"}, "CLOCKWISE"),
        ({"outline": "4900N00800E 5000N00900E 4900N00900E 5000N00800E"}, "crosses itself"),
        ({"outline": "4900N00800E 4900N00830E 4920N00830E 4920N00800"}, "4920N00800"),
        ({"outline": "49.0 8.0, 49.0 8.5, 49 9, 49.3 8.5"}, '"49"'),
        ({"outline": "4900N00800E 4900N00830E 4920N00830E (plus 2 NM buffer)"}, "Leave only"),
        ({"outline": "4900N00800E 4900N00830E 4920N00830E. Then along the border"}, "ALONG"),
        ({"outline": "1 500 m radius of 4936N00848E"}, '"1"'),
        ({"outline": "1/2 NM radius of 4936N00848E"}, "a part of it"),
        ({"outline": "2 NM radius of EDAA 270/10"}, "270/10"),
        ({"outline": "2 NM radius centred 5 NM from 4936N00848E"}, "5 NM"),
        ({"outline": "3 NM radius of 4936N00848E (excluding the CTR)"}, "no part can be cut out"),
        ({"LOWER": "FL100"}, "above the upper"),
        ({"UPPER": "0 ft"}, "no height"),
        ({"UPPER": "high"}, "UPPER"),
        ({"outline": "5152N00130W999"}, "stands for no circle"),
        ({"outline": "5152N00130W003 5252N00130W"}, '"003"'),
        ({"outline": "5152N00130W003 RADIUS 5 NM"}, '"003"'),
        ({"outline": "Q) EGTT/QRTCA/IV/BO/W/000/045/5152N00130W003 A) EGTT E) PJE"}, "encloses it, 5152N00130W003"),
        ({"UPPER": "045"}, '"FL45"'),
        ({"UPPER": "999"}, '"UNL"'),
        ({"LOWER": "G) 1500FT AMSL"}, "other limit"),
    ],
)
def test_a_doubtful_area_leaves_the_card_as_it_was(world, given, words):
    before = world.bytes()
    with pytest.raises(QgsProcessingException, match=words):
        world.add_area(**given)
    assert world.bytes() == before


def test_an_airfield_goes_into_both_files(world):
    world.add_strip(
        position="1700S17959W",
        ELEVATION="450 m",
        RUNWAY="27",
        LENGTH="600 m",
        SURFACE="GRASS",
        FREQUENCY="Radio 123.45",
    )
    for layer in ("airports", "waypoints"):
        (row,) = world.rows(layer, "FARM")
        assert (row["name"], row["type"], row["elev_ft"]) == ("My farm", "AIRFIELD", 1476)
        assert coordinates(shape(world, layer, "ident = 'FARM'")) == [pytest.approx((-179 - 59 / 60, -17))]
    (runway,), (frequency,) = world.rows("runways", "FARM"), world.rows("frequencies", "FARM")
    assert (runway["runway"], runway["length_ft"], runway["bearing"]) == ("27/09", 1969, None)
    assert (frequency["freq_mhz"], frequency["remark"]) == (123.45, "Radio")
    assert run("check", INPUT=world.card)["ERRORS"] == 0


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"ident": "EDAB"}, "taken"),
        ({"ident": "TOOLONG"}, "IDENT"),
        ({"position": "4936N"}, "POSITION"),
        ({"ELEVATION": "high"}, "ELEVATION"),
        ({"RUNWAY": "09/28/1"}, "RUNWAY"),
        ({"FREQUENCY": "12.3"}, "FREQUENCY"),
    ],
)
def test_a_doubtful_airfield_leaves_the_card_as_it_was(world, given, words):
    before = world.bytes()
    with pytest.raises(QgsProcessingException, match=words):
        world.add_strip(**given)
    assert world.bytes() == before


def test_a_position_is_told_by_the_nearest_airport_and_doubted_far_away(world):
    before = world.bytes()
    assert "12.0 NM S of EDAA (Field A)" in world.add_strip(position="47.8, 8.0", PREVIEW=True).log
    assert world.bytes() == before
    world.add_area("ONE")
    world.add_area("TWO")
    assert world.add_strip("swap", "8.0, 47.8").said("warning", "SWAP", "from all else on the card")
    spike = "4936N00848E 4940N00848E 4940N01852E 4936N00852E 4934N00850E"
    assert world.add_area(outline=spike).said("warning", "One corner")
    assert world.add_area("ONE", UPPER="FL60").said("warning", "of this name here already")


def test_a_route_beyond_what_the_card_was_made_for_is_pointed_out(world, tmp_path):
    world.update(EXTENT="7,10,46,50 [EPSG:4326]", CEILING="FL100")
    given = {"CARD": world.card, "OUTPUT": tmp_path / "A.ERT", "SUMMARY": tmp_path / "page.html"}
    assert run("planroute", ROUTE="EDAA EDAB", ALTITUDE="FL95", **given)["WARNINGS"] == 0
    result = run("planroute", ROUTE="EDAA 5200N00800E EDAB", ALTITUDE="FL120", **given)
    for words in ("leaves the area", "up to FL100"):
        assert result.said("warning", words)
        assert words in (tmp_path / "page.html").read_text("utf-8")


@pytest.mark.parametrize("upper", ["1850M / 6100FT AMSL", "G) 6100 ft AMSL (1850 m)"])
def test_a_notam_that_gives_each_figure_in_two_units(world, upper):
    world.add_area(outline="RADIUS 4.6 KM (2.5 NM) CENTRED ON 4936N00848E", UPPER=upper)
    both = world.bytes()
    run("removeitem", CARD=world.card, ITEM="NOTAM")
    world.add_area(outline="2.5 NM radius of 4936N00848E", UPPER="6100 ft")
    assert world.bytes() == both


@pytest.mark.parametrize(
    "values",
    [
        {"UPPER": "1850M / 6500FT AMSL"},
        {"UPPER": "1850M AGL / 6100FT AMSL"},
        {"UPPER": "6100FT / 6150FT"},
        {"outline": "RADIUS 5 KM (2.5 NM) OF 4936N00848E"},
        {"outline": "RADIUS 5 KM (5.1 KM) OF 4936N00848E"},
    ],
)
def test_two_figures_that_are_not_the_same_are_refused(world, values):
    with pytest.raises(QgsProcessingException, match="Leave only"):
        world.add_area(**values)
