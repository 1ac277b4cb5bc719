"""The readers and writers that docs/python.md offers to scripts."""

import pytest

from enigma_efis.enigma_provider.formats import airports, airspace, enigma_files, waypoints
from enigma_efis.enigma_provider.support.errors import EnigmaError
from enigma_efis.enigma_provider.support.report import Report
from helpers import layout


@pytest.fixture
def point(tmp_path):
    path = layout.saved(tmp_path, "W.EWD", layout.waypoint(b"TEST", b"Name", filler=b"x"))
    (found,) = waypoints.as_list(enigma_files.read_waypoints(str(path), Report()))
    return found


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"ident": "NINELONGS"}, 'identifier "NINELONGS"'),
        ({"ident": ""}, "identifier"),
        ({"latitude": 95 * 180_000}, "latitude"),
        ({"longitude": 8.5}, "longitude"),
        ({"name": "x" * 28}, "name"),
        ({"name": "Москва"}, "name"),
        ({"type": 256}, "type"),
    ],
)
def test_a_waypoint_that_does_not_fit_is_refused(point, values, words):
    with pytest.raises(EnigmaError, match=words):
        waypoints.write([point._replace(**values)])


def test_a_waypoint_keeps_its_bytes_until_it_is_changed(point):
    assert b"".join(waypoints.write([point])) == layout.waypoint(b"TEST", b"Name", filler=b"x")
    assert b"".join(waypoints.write([point._replace(ident="NEW")])) == layout.waypoint(b"NEW", b"Name")


def test_an_airport_that_does_not_fit_is_refused(tmp_path):
    path = layout.saved(tmp_path, "A.EWD", layout.airports(layout.airport()))
    (found,) = enigma_files.read_airports(str(path), Report()).airports
    for given in ([found._replace(ident="NINELONGS")], [found._replace(elevation=40_000)], [found, found]):
        with pytest.raises(EnigmaError, match="irport"):
            airports.write(given)


def test_airspace_is_read_by_a_path_as_text_and_only_whole_records_are_written(tmp_path):
    path = layout.saved(tmp_path, "A.EVD", layout.linear(layout.airspace()))
    (record,) = enigma_files.read_airspace(str(path), Report()).records
    assert b"".join(airspace.write_linear([record])) == path.read_bytes()
    with pytest.raises(EnigmaError, match="no whole record"):
        airspace.write_linear([(record[0], record[1][:-1], record[2])])
