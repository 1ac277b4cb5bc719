"""Today's apt.dat, nav.dat and fix.dat, by X-Plane's specifications."""

import gzip
import os
from datetime import date, datetime

import pytest

from enigma_efis.enigma_provider.formats import registry
from enigma_efis.enigma_provider.formats.flightgear import fg14
from enigma_efis.enigma_provider.sources import describing
from enigma_efis.enigma_provider.support.report import Report
from helpers.layout import saved
from helpers.other_formats import APT, FIX, NAV, NAV_WITH_REGIONS

IDENTS = ["EDQX", "OLD1", "XH01", "XS01", "EDQY"]


@pytest.fixture
def read(tmp_path):
    def scenery_and_rows(data, name="apt.dat"):
        report = Report()
        scenery = fg14.read(saved(tmp_path, name, data).parent, report)
        assert "flight simulator's data" in report.rows[0].message
        rows = [row for row in report.rows[1:] if row.topic.severity != "info"]
        return scenery, [(row.topic.severity, row.location.removeprefix(f"{name}, ")) for row in rows]

    return scenery_and_rows


def idents(points):
    return [point.ident for point in points]


def radios(scenery):
    return [(words["airport"], words["type"], words["freq_mhz"]) for words in scenery.frequencies]


def test_airports_runways_and_frequencies(read):
    scenery, rows = read(APT)
    assert [(*airport[:4], airport.position) for airport in scenery.airports[:4]] == [
        ("EDQX", "Mühle Field", "AIRPORT", 1200, pytest.approx((9.01, 49))),
        ("OLD1", "Old Strip", "AIRFIELD", 300, (9, 50)),
        ("XH01", "Clinic", "HELIPORT", 300, (9.5, 50.5)),
        ("XS01", "Lake", "SEAPLANE BASE", 10, pytest.approx((9, 51.005))),
    ]
    assert [
        (item.airport, item.name, item.width, item.displaced, item.words["surface"]) for item in scenery.runways
    ] == [
        ("EDQX", "09/27", 98, (328, 0), "ASPHALT"),
        ("OLD1", "18", 60, (100, 200), "TURF"),
        ("XH01", "H1", 66, (0, 0), "CONCRETE"),
        ("XS01", "18W/36W", 164, (0, 0), "WATER"),
        ("EDQY", "09/27", 98, (0, 0), "ASPHALT"),
    ]
    assert (scenery.airports[4].type, len(scenery.taxiways), rows) == ("closed", 1, [])


def test_an_old_frequency_row_gives_way_only_to_a_new_one_of_its_service(read):
    assert radios(read(APT)[0]) == [("EDQX", "ATIS", 122.825), ("EDQX", "TWR", 118.005)]
    scenery, rows = read(APT.replace("\n54 11800", "\n54 11910"))
    assert (radios(scenery), rows) == ([("EDQX", "ATIS", 122.825), ("EDQX", "TWR", 118.005)], [("warning", "line 10")])


def test_an_icao_code_does_not_take_another_airports_identifier(read):
    scenery, rows = read(APT.replace("icao_code EDQX", "icao_code OLD1"))
    assert (idents(scenery.airports)[:2], rows) == (["XED001", "OLD1"], [("warning", "line 4")])
    assert [runway.airport for runway in scenery.runways[:2]] == ["XED001", "OLD1"]


def test_a_repeated_identifier_does_not_mix_two_airports_runways(read):
    scenery, rows = read(APT.replace("XS01", "OLD1"))
    assert ([item.name for item in scenery.runways if item.airport == "OLD1"], rows) == (["18"], [("error", "line 17")])


def test_a_reference_point_is_the_position(read):
    scenery, _ = read(APT.replace("1302 ", "1302 datum_lat 49.002\n1302 datum_lon 9.004\n1302 "))
    assert scenery.airports[0].position == (9.004, 49.002)


def test_a_runway_across_the_date_line_has_its_airport_there(read):
    scenery, _ = read(APT.replace("49.0 9.0 ", "49.0 179.995 ").replace("49.0 9.02", "49.0 -179.985"))
    assert scenery.airports[0].position == pytest.approx((-179.995, 49))


@pytest.mark.parametrize("header", ["1 high 0 0 OLD1", "l 300 0 0 OLD1", "11 300 0 0 OLD1"])
def test_the_runways_of_a_bad_header_join_no_other_airport(read, header):
    scenery, rows = read(APT.replace("1 300 0 0 OLD1", header))
    assert idents(scenery.airports) == [runway.airport for runway in scenery.runways] == ["EDQX", *IDENTS[2:]]
    assert rows == [("error", f"line {number}") for number in (12, 13, 14)]


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "latin-1", "utf-16", "utf-16-be"])
def test_a_bad_row_costs_itself_alone_in_any_encoding(read, encoding, line_end):
    scenery, rows = read(APT.replace("50 12282", "50 ATIS").replace("\n", line_end).encode(encoding))
    assert (idents(scenery.airports), scenery.airports[0].name) == (IDENTS, "Mühle Field")
    assert (radios(scenery), rows) == ([("EDQX", "TWR", 118.005)], [("error", "line 9")])


def test_a_file_that_is_cut_short_or_goes_on_is_reported(read):
    assert read(APT.removesuffix("99\n"))[1] == [("error", "end")]
    assert read(APT + APT)[1] == [("warning", "line 22")]


@pytest.mark.parametrize(("name", "text"), [("nav.dat", NAV), ("earth_nav.dat", NAV_WITH_REGIONS)])
def test_navaids(read, name, text):
    scenery, rows = read(text, name)
    assert [(point.ident, point.name, point.type, point.kilohertz, point.position) for point in scenery.navaids] == [
        ("BF", "MÜHLE NDB", "NDB", 362, (-122.25, 47.5)),
        ("SEA", "SOUND VORTAC", "VORTAC", 116_800, (-122.5, 47.25)),
        ("LON", "LONE DME", "OTHER NAV", 109_250, (-120, 46)),
    ]
    assert [
        (point.type, point.kilohertz, point.words["slope_deg"], point.words["runway"]) for point in scenery.ils
    ] == [
        ("LOC/SDF", 110_300, None, "16L"),
        ("OTHER NAV", None, 3, "16L"),
        ("FAN MARKER", None, None, "16L"),
    ]
    assert rows == []


def test_a_bad_navaid_costs_itself_alone(read):
    scenery, rows = read(NAV.replace("47.5 ", "97.5 "), "nav.dat")
    assert (idents(scenery.navaids), rows) == (["SEA", "LON"], [("error", "line 4")])


def test_half_a_kilohertz_is_not_rounded_in_silence(read):
    scenery, rows = read(NAV.replace(" 362 ", " 362.5 "), "nav.dat")
    assert (scenery.navaids[0].kilohertz, rows) == (363, [("warning", "line 4")])


def test_fixes_gzipped(read):
    scenery, rows = read(gzip.compress(FIX.replace("99\n", "1 north BAD\n99\n").encode()), "fix.dat.gz")
    assert [(point.ident, point.position) for point in scenery.fixes] == [
        ("ABTAL", (9.25, 48.5)),
        ("SUDAM", (-70.5, -33.75)),
    ]
    assert rows == [("error", "line 6")]


def test_flightgears_own_folders(tmp_path):
    for name, text in (("Airports/apt.dat.gz", APT), ("Navaids/nav.dat.gz", NAV), ("Navaids/fix.dat.gz", FIX)):
        saved(tmp_path, name, gzip.compress(text.encode()))
    report = Report()
    scenery = fg14.read(tmp_path, report)
    assert (len(scenery.airports), len(scenery.navaids), len(scenery.fixes)) == (5, 3, 2)
    assert "data cycle 2401" in report.rows[0].message


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (APT, date(2024, 1, 25)),  # Cycle 2401, by ICAO's calendar.
        ("* Effective 25th January 2024\nAC R\n", date(2024, 1, 25)),
        ("* Stand: 21.03.2024\n* Phone 2025-01-01\nAC R\n", date(2024, 3, 21)),
        ("* Date 2024-13-45\nAC R\n", date(2020, 6, 1)),
    ],
    ids=["cycle", "words", "figures", "the file's own"],
)
def test_a_sources_age(tmp_path, text, expected):
    path = saved(tmp_path, "a.txt", text)
    os.utime(path, (datetime(2020, 6, 1, 12).timestamp(),) * 2)
    assert (
        describing.stated_date(path, registry.format_of(describing.probe_of(path))) or describing.file_date(path)
    ) == expected
