"""SeeYou CUP, by Naviter's specification."""

import pytest

from enigma_efis.enigma_provider.formats import cup
from enigma_efis.enigma_provider.support.errors import EnigmaError
from helpers.other_formats import CUP, CUP_HEADER, CUP_POINTS, CUP_TASKS
from helpers.reading import dataset, format_title, type_of

NAMES = ["Mühle Field", "Meadow", "Beacon", "Cape Strip"]
LATER = '"Later",LATE,DE,4700.000N,00800.000E,400m,2,090,600m,,122.500,\n'


def read(text):
    found, report = dataset(cup, text)
    return found, [(row.topic.severity, row.location) for row in report.rows]


def hertz(site):
    return [frequency.hertz for frequency in getattr(site, "frequencies", ())] or [site.kilohertz * 1000]


def names(points):
    return [point and point.name for point in points]


def test_points_keep_their_order_and_values():
    found, rows = read(CUP)
    assert [(site.name, site.ident, type_of(site), site.elevation, hertz(site)) for site in found.sites] == [
        ("Mühle Field", "EDQX", "AIRFIELD", 1640, [123_505_000]),
        ("Meadow", "MEAD", "WAYPOINT", 1200, [0]),
        ("Beacon", "BCN", "VOR", 328, [113_250_000]),
        ("Cape Strip", "", "AIRFIELD", 164, [0]),
    ]
    positions = [axis for site in found.sites for axis in site.degrees]
    assert positions == pytest.approx([9.25, 48.5, 9.5, 48.6, -0.105, 51.51, 18.75, -33.75])
    runways = [runway for site in found.sites for runway in getattr(site, "source_runways", ())]
    described = [(runway.name, runway.length, runway.width, runway.surface) for runway in runways]
    assert (described, rows) == ([("08/26", 2625, 98, "HARD"), ("18/36", 3038, None, "GRASS")], [])


def test_each_style_has_its_type():
    lines = "".join(f"P,,,4700.000N,00800.000E,1m,{style},,,,,\n" for style in range(22))
    found, _ = read(CUP_HEADER + lines)
    types = {style: kind for style, kind in enumerate(map(type_of, found.sites)) if kind != "WAYPOINT"}
    assert types == {**dict.fromkeys((2, 4, 5), "AIRFIELD"), 9: "VOR", 10: "NDB", 17: "INTERSECTION", 19: "REP-PT"}


@pytest.mark.parametrize(
    "text",
    [
        "freq,lon,style,rwlen,lat,name,elev,code\n122.500,00800.000E,2,600m,4700.000N,Later,400m,LATE\n",
        "Title;Code;Country;Latitude;Longitude;Elevation;Style;Direction;Length;Frequency\n"
        "Later;LATE;DE;4700,000N;00800,000E;400,0m;2;090;600m;122,500\n",
        LATER,
        LATER.replace("600m,,", "600m,"),
        LATER + CUP_HEADER,
        CUP_HEADER + LATER.replace(",2,090,", ",2.0,90.0,"),
    ],
    ids=["any order", "old names and semicolons", "no header", "no header and no width", "header below", "decimals"],
)
def test_columns(text):
    assert format_title(text) == "SeeYou CUP"
    found, rows = read(text)
    (point,) = found.sites
    assert (point.name, point.degrees, point.elevation, point.source_runways[0].length) == (
        "Later",
        (8, 47),
        1312,
        1969,
    )
    assert (hertz(point), rows) == ([122_500_000], [])


@pytest.mark.parametrize("first", [CUP, CUP.rstrip(), CUP_HEADER + CUP_POINTS, CUP_HEADER + CUP_POINTS.rstrip()])
@pytest.mark.parametrize(
    "second",
    [
        CUP_HEADER + LATER,
        "name,code,lon,lat,freq,style,elev\nLater,LATE,00800.000E,4700.000N,122.500,2,400m\n",
        '"name";"code";"lat";"lon";"elev";"style";"freq"\nLater;LATE;4700.000N;00800.000E;400m;2;122.500\n',
    ],
    ids=["same columns", "other columns", "other separator"],
)
def test_files_joined_end_to_end_keep_every_point(first, second):
    found, rows = read(first + second)
    last = found.sites[-1]
    assert (names(found.sites), rows) == ([*NAMES, "Later"], [])
    assert (last.degrees, last.elevation, hertz(last)) == ((8, 47), 1312, [122_500_000])


def test_a_point_typed_below_the_tasks_is_a_point():
    found, rows = read(CUP + LATER + LATER.replace("4700.000N", "47OO.000N"))
    assert (names(found.sites), rows) == ([*NAMES, "Later"], [("error", "line 12")])


@pytest.mark.parametrize(
    "line",
    [
        "Bad,,DE,4790.000N,00800.000E,1m,1,,,,,",
        "Bad,,DE,00800.000E,4700.000N,1m,1,,,,,",
        "Bad,,DE,4700.000N,00012.345,1m,1,,,,,",
        "Bad,,DE,4700.000N,008",
        '"Bad,,DE,4700.000N,00800.000E,1m,1,,,,,',
        "a remark",
    ],
)
def test_a_bad_line_costs_itself_alone(line):
    found, rows = read(f"{CUP_HEADER}\n{line}\n{CUP_POINTS}")
    assert (names(found.sites), rows) == (NAMES, [("error", "line 3")])


@pytest.mark.parametrize(
    ("good", "bad"),
    [
        ("400m", "high"),
        (",2,", ",grass,"),
        ("090", "400"),
        ("600m", "long"),
        ("122.500", "radio"),
        ("00800.000E", "100.500E"),
        ("00m,2,090,600m,,122.500,", ""),
    ],
)
def test_a_bad_value_keeps_its_point_and_is_reported(good, bad):
    found, rows = read(CUP_HEADER + LATER.replace(good, bad))
    assert names(found.sites) == ["Later"]
    assert ("warning", "line 2") in rows


def test_a_name_or_a_description_may_run_over_lines():
    found, rows = read(CUP_HEADER + CUP_POINTS.replace("Cows, at", "Cows,\nat").replace("Cape ", "Cape\n"))
    assert (found.further["descr"][0], names(found.sites), rows) == ("Cows, at times", NAMES, [])


def test_the_first_task_is_the_route():
    found, _ = read(CUP + '"Back","Meadow","Beacon"\n')
    assert names(found.route.points) == ["Mühle Field", "Beacon", "Hut", "Meadow"]
    assert ["2 tasks" in row.message for row in found.route.complaints.rows] == [True]


def test_a_task_point_that_the_file_lacks_is_an_error():
    found, _ = read(CUP_HEADER + CUP_POINTS + CUP_TASKS.replace("Beacon", "Bacon"))
    assert names(found.route.points) == ["Mühle Field", None, "Hut", "Meadow"]
    assert [(row.item, row.location) for row in found.route.complaints.with_severity("error")] == [("Bacon", "line 7")]


def test_a_file_with_codes_and_no_names_is_known():
    assert format_title("code,lat,lon,elev,style\nA,4700.000N,00800.000E,400,1\n") == "SeeYou CUP"


def test_another_table_is_no_cup_file():
    assert format_title("name,code,lat,lon,elev\nA,A,47.5,8.5,400\n") == "table"
    with pytest.raises(EnigmaError, match="no header"):
        read("name,x,y\nA,8,47\n")
