"""What a reader's records may hold and a card may not: each such value is left out, and named."""

import pytest

from enigma_efis.enigma_provider.card.build import make_card
from enigma_efis.enigma_provider.card.build.builder import Destination, build
from enigma_efis.enigma_provider.model import Airfield, Dataset, Frequency, Holds, Point, SourceRunway
from enigma_efis.enigma_provider.support import Origin, Provenance, Report, Topic
from enigma_efis.enigma_provider.tables.parts import Part, Settings, SourceFile
from enigma_efis.enigma_provider.values.codes import WAYPOINT_CODES
from helpers import layout
from helpers.layout import saved

SOURCE = Provenance("list")
LINE_2 = Origin(SOURCE, 2)


def point(kind="WAYPOINT", **values):
    return Point.in_degrees("TEST", "Test", WAYPOINT_CODES[kind], (8, 47), origin=LINE_2, **values)


def airfield(elevation=1400, **values):
    return Airfield.at(point("AIRFIELD", elevation=elevation), **values)


def built(site, told=None):
    """Its records, and the topics of the findings about its line."""
    part, report = Part("waypoints", Holds.WAYPOINTS, SOURCE, 1, records=Dataset(sites=[site])), Report()
    result = build([SourceFile("list", [part.taken_as(told) if told else part])], Settings(report), Destination())
    return result.sites, [finding.topic for finding in report.findings if finding.place.origin == LINE_2]


@pytest.mark.parametrize(
    ("feet", "written", "topics"), [(32767, 32767, []), (32768, 0, [Topic.DROPPED, Topic.ASSUMED])]
)
def test_an_airfields_elevation_has_16_bits(feet, written, topics):
    (site,), found = built(airfield(feet))
    assert (site.elevation, found) == (written, topics)


def test_a_points_altitude_has_32_bits():
    (site,), found = built(point(elevation=2**31))
    assert (site.elevation, found) == (0, [Topic.DROPPED, Topic.ASSUMED])


def test_a_runways_length_has_16_bits():
    (site,), found = built(airfield(source_runways=(SourceRunway("TEST", "09/27", LINE_2, 65536, 65535),)))
    assert ([(runway.length, runway.width) for runway in site.runways], found) == ([(0, 65535)], [Topic.DROPPED])


def test_only_a_navaid_keeps_a_frequency():
    (site,), found = built(point(elevation=100, kilohertz=113_250))
    assert (site.elevation, site.kilohertz, found) == (100, 0, [Topic.DROPPED])


def test_a_frequency_with_no_type_is_com():
    (site,), found = built(airfield(frequencies=(Frequency(118_100_000, "", ""),)))
    assert (site.frequencies, found) == (((118_100_000, "COM", ""),), [Topic.ASSUMED])


def test_a_frequency_outside_the_air_band_is_kept_and_doubted():
    (site,), found = built(airfield(frequencies=(Frequency(170_000_000, "OPS", ""),)))
    assert (site.frequencies, found) == (((170_000_000, "OPS", ""),), [Topic.DOUBTFUL])


def test_an_altitude_change_with_no_altitude_is_left_out():
    assert built(point("ALTITUDE CHANGE")) == ([], [Topic.LEFT_OUT])


def test_a_navaid_that_is_given_as_an_airport_loses_its_type_and_frequency():
    (site,), found = built(point("VOR", elevation=100, kilohertz=113_250), told=Holds.AIRPORTS)
    assert (type(site), site.type, found) == (Airfield, 0, [Topic.DROPPED, Topic.DROPPED])


def test_another_cards_two_point_files_give_the_same_two_files(tmp_path):
    parts = {"frequencies": [layout.frequency()], "runways": [layout.runway()]}
    files = {
        "AIRPORTS.EWD": layout.airports(layout.airport(**parts)),
        "WAYPOINT.EWD": layout.waypoint(b"TEST", b"Test field", 1, 1400)
        + layout.waypoint(b"HOME", b"Home", 0, 100, 48),
    }
    (tmp_path / "other").mkdir()
    for name, data in files.items():
        saved(tmp_path / "other", name, data)
    assert make_card(tmp_path / "card", tmp_path / "other").written == 2
    assert {name: (tmp_path / "card" / name).read_bytes() for name in files} == files
