"""Each quick way gives what the careful one does, or leaves the file to it."""

import csv
import io
import random

import numpy as np
import pytest
from pyproj import Geod
from shapely.geometry import LineString

from enigma_efis.enigma_provider.formats.enigma import airports_reader, airports_scan, airspace_reader, airspace_scan
from enigma_efis.enigma_provider.formats.tabular import csv_scan, csv_table
from enigma_efis.enigma_provider.geometry import crossings, geodesy
from enigma_efis.enigma_provider.geometry.rings import Rings
from enigma_efis.enigma_provider.support import EnigmaError, Progress, Report
from enigma_efis.enigma_provider.tables.columns.recognition import is_any_known
from helpers import layout

HEADER = ["ident", "name", "latitude", "longitude"]
PIECES = ("", "a", "Zürich", "東京", '"', '""', ",", ";", "\n", " ", "'", "'=", "-", "1", "name", "latitude", "m")


def table(chance, separator, rows):
    def cell():
        return "".join(chance.choices(PIECES, k=chance.randrange(4)))

    text = io.StringIO()
    quoting = chance.choice((csv.QUOTE_MINIMAL, csv.QUOTE_ALL, csv.QUOTE_NONNUMERIC))
    writer = csv.writer(text, delimiter=separator, quoting=quoting, lineterminator="\n")
    writer.writerows([HEADER, *([cell(), cell(), chance.uniform(-90, 90), cell()] for _ in range(rows))])
    return text.getvalue()


def outcome(read):
    report = Report()
    try:
        return read(report), list(map(str, report.findings)), report.notes, report.ending
    except EnigmaError as error:
        return str(error)


def sheet_in(path):
    def read(report):
        sheet = csv_table.read_file(path, is_any_known, report, None)
        return sheet.header, list(map(list, sheet.columns)), sheet.ids, sheet.title

    return outcome(read)


def test_tables_whole_and_with_a_slip(tmp_path, monkeypatch):
    chance, quick = random.Random(1), 0
    monkeypatch.setattr(csv_scan, "_BYTES_AT_ONCE", 37)
    for _ in range(500):
        text = table(chance, separator := chance.choice(",;\t"), chance.randrange(1, 6))
        at = chance.randrange(len(text))
        slip = chance.choice((text[at], text[at], "", '"', "\n", " ", separator))
        path = layout.saved(tmp_path, "a.csv", (text := text[:at] + slip + text[at + 1 :]).encode())
        quick += csv_scan.scan(text, separator, Progress()) is not None
        found = sheet_in(path)
        with monkeypatch.context() as careful:
            careful.setattr(csv_scan, "scan", lambda *_: None)
            assert found == sheet_in(path), text
    assert 150 < quick < 450


def test_a_long_table_in_parts():
    text = table(random.Random(2), ",", 3000).replace("'", "")
    header, *rows = csv.reader(io.StringIO(text), skipinitialspace=True)
    grid = csv_scan.scan(text, ",", Progress())
    assert grid.header == header
    for column, expected in zip(grid.columns, zip(*rows)):
        assert (column[5:9], list(column.part([2999, 7]))) == (list(expected[5:9]), [expected[2999], expected[7]])
        assert (list(column), column[-1]) == (list(expected), expected[-1])


def test_a_row_with_no_figure_is_left_to_the_careful_reader():
    assert csv_scan.scan("ident,lat\nA,1\nlat,ident\n2,B\n", ",", Progress()) is None


def with_each_byte_changed(data):
    used = {at + step for at, byte in enumerate(data) if byte for step in range(4) if at + step < len(data)}
    for at in sorted(used):
        yield from (data[:at] + bytes([byte]) + data[at + 1 :] for byte in (0, data[at] ^ 1, 0x90))


def test_airports_with_each_byte_changed(monkeypatch):
    radios, runways = [layout.frequency(), layout.frequency(122_800_000)], [layout.runway(), layout.runway(27)]
    whole = layout.airport(b"BB", frequencies=radios, runways=runways)
    data = layout.airports(layout.airport(b"A"), whole, layout.airport(b"C", frequencies=radios))
    assert [len(it.frequencies + it.runways) for it in airports_scan.scan(data, Progress())] == [0, 4, 2]
    files = [data, data[:-1], data + b"\0", *with_each_byte_changed(data)]
    quick = [outcome(lambda report, it=it: airports_reader.read(it, report)) for it in files]
    monkeypatch.setattr(airports_reader, "scan", lambda *_: None)
    assert quick == [outcome(lambda report, it=it: airports_reader.read(it, report)) for it in files]


def test_tiles_with_each_byte_changed(monkeypatch):
    one, other = (
        layout.airspace(name=name) for name in (b"A LONG NAME THAT IS ALIKE 1", b"A LONG NAME THAT IS ALIKE 2")
    )
    data = layout.tiled({126: [one, other], 127: [other, one], 162: [other]})
    assert airspace_scan.scan(data, True, Progress())[2] == {126: [0, 1], 127: [1, 0], 162: [1]}
    files = [data, *with_each_byte_changed(data)]
    quick = [outcome(lambda report, it=it: airspace_reader.read(it, report)) for it in files]
    monkeypatch.setattr(airspace_reader, "scan", lambda *_: None)
    assert quick == [outcome(lambda report, it=it: airspace_reader.read(it, report)) for it in files]


@pytest.mark.parametrize(("span", "step"), [(4, 1), (9, 1), (9, 3_600_000)])
def test_rings_that_meet_themselves_as_geos_finds_them(span, step):
    """On a small grid, edges often touch, overlap or turn back."""
    chance = np.random.default_rng(span)
    corners = (chance.integers(-span // 2, span // 2, (chance.integers(3, 8), 2)) * step for _ in range(4000))
    rings = Rings.of({at: [[it.astype(np.int32)]] for at, it in enumerate(corners)}).closed().without_repeats()
    expected = [len(ring) > 3 and LineString(ring.tolist()).is_simple for ring in map(rings.ring, range(4000))]
    assert crossings.simple_rings(rings).tolist() == expected
    assert 500 < sum(expected) < 3500


def test_arcs_stay_within_the_tolerance_where_that_is_not_measured():
    chance, earth = random.Random(3), Geod(ellps="WGS84")
    for tolerance in (0.25, 10, 500):
        arcs = []
        for _ in range(150):
            latitude, sweep = chance.uniform(-80, 80), chance.choice((360, -90, 40))
            radius = 119_000 / (1 + abs(np.tan(np.radians(latitude)))) * chance.choice((1, 1, 0.1))
            radii = radius, radius * (1 - chance.choice((0, abs(np.radians(sweep)) / 21)))
            arcs.append(geodesy.Arc((chance.uniform(-170, 170), latitude), radii, chance.uniform(0, 360), sweep))
        traced = geodesy.plain_arcs(arcs, tolerance)
        assert len(traced) == len(arcs)
        for (centre, (first, last), start, sweep), points in traced.items():
            along = (np.arange(len(points) - 1) + 0.5) / (len(points) - 1)
            centres = (np.full(len(along), degrees) for degrees in centre)
            east, north, _ = earth.fwd(*centres, start + sweep * along, first + (last - first) * along)
            assert np.max(earth.inv(east, north, *((points[1:] + points[:-1]) / 2).T)[2]) <= tolerance
