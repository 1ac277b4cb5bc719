"""Editing in place, checked against the bytes on disk."""

import errno
import os
from typing import NamedTuple

import pytest
from qgis.core import QgsGeometry, QgsVectorDataProvider

from enigma_efis.enigma_provider.provider.notices import notices
from helpers import layout
from helpers.layout import saved, waypoint
from helpers.running import SQUARE, column, feature_for, opened

# Leftovers behind the strings, an open ring and a high byte: an export would change each of them.
POINTS = [waypoint(b"P%d" % number, b"Caf\xe9", data=1500, lon=8 + number, filler=b"x") for number in range(3)]
AREAS = [layout.airspace(b"P%d" % number, points=layout.square(west=8 + number)[:4]) for number in range(3)]
# The tiles that hold N47 to N48, E8 to E12.
TILES = [row * 36 + east for row in (3, 4) for east in (18, 19)]


class Case(NamedTuple):
    name: str
    data: bytes
    key: str
    new: dict

    def records(self, path):
        """Each record's bytes without its pointers, by its identifier or name."""
        data = path.read_bytes()
        if self.key == "ident":
            return {
                data[at + 14 : at + 14 + data[at + 13]].decode(): data[at : at + 48] for at in range(0, len(data), 48)
            }
        found = layout.read_tiles(data)[TILES[-1]] if data[:4] == b"\1\0\xff\xff" else layout.read_list(data)
        return {record["name"]: record["bytes"] for record in found}


NEW_POINT = {"ident": "NEW", "type": "AIRFIELD", "elev_ft": 700, "wkt": "POINT(8.5 47.5)"}
NEW_AREA = {"name": "NEW", "type": "CTR", "lower": "SFC", "upper": "FL95", "wkt": SQUARE}
CASES = {
    "waypoints": Case("WAYPOINT.EWD", b"".join(POINTS), "ident", NEW_POINT),
    "route": Case("TRIP.ERT", b"".join(POINTS), "ident", NEW_POINT),
    "linear": Case("AIRSPACE.EVD", layout.linear(*AREAS), "name", NEW_AREA),
    "tiled": Case("AIRSPACE.EVD", layout.tiled(dict.fromkeys(TILES, AREAS)), "name", NEW_AREA),
}


@pytest.fixture(params=CASES.values(), ids=CASES)
def case(request):
    return request.param


@pytest.fixture
def path(tmp_path, case):
    return saved(tmp_path, case.name, case.data)


def editing(path):
    layer = opened(path)
    assert layer.startEditing()
    return layer


def change(layer, fid, **values):
    for name, value in values.items():
        assert layer.changeAttributeValue(fid, layer.fields().lookupField(name), value)


def edit_all_ways(layer, case):
    change(layer, 2, **{case.key: "MOVED"})
    shape = layer.getFeature(2).geometry()
    shape.translate(0, 0.5)
    assert layer.changeGeometry(2, shape)
    assert layer.deleteFeature(3)
    assert layer.addFeature(feature_for(layer, case.new))


def refusal(layer):
    assert not layer.commitChanges()
    assert layer.isModified()
    return " ".join(layer.commitErrors())


def test_one_save_is_one_write_and_spares_what_a_filter_hides(path, case, monkeypatch):
    before, renames = case.records(path), []
    layer = opened(path)
    assert layer.setSubsetString(f"{case.key} <> 'P0'")
    assert layer.startEditing()
    edit_all_ways(layer, case)
    monkeypatch.setattr(os, "replace", lambda *paths: (renames.append(paths), os.rename(*paths)))
    assert layer.commitChanges(), layer.commitErrors()
    after = case.records(path)
    assert [target for _, target in renames if target.suffix not in (".BAK", ".ZIP")] == [path]
    assert sorted(after) == ["MOVED", "NEW", "P0"]
    assert after["P0"] == before["P0"]
    assert (path.read_bytes()[:4] == b"\1\0\xff\xff") == (case is CASES["tiled"])
    if case.key == "ident":
        offset = 1000 if case is CASES["route"] else 0
        assert after["MOVED"] == waypoint(b"MOVED", b"Cafe", data=1500, lat=47.5, lon=9)
        assert after["NEW"] == waypoint(b"NEW", kind=4, data=700 + offset, lat=47.5, lon=8.5)
    else:
        assert after["MOVED"][4:20] == layout.i32(*map(layout.units, (48.5, 9, 47.5, 10)))
        assert after["NEW"] == layout.read_list(layout.linear(layout.airspace(b"NEW")))[0]["bytes"]
    assert column(layer, case.key) == ["MOVED", "NEW"]


def test_a_second_save_finds_the_features_of_the_first(path, case):
    layer = editing(path)
    edit_all_ways(layer, case)
    assert layer.commitChanges(False)
    ids = {feature[case.key]: feature.id() for feature in layer.getFeatures()}
    change(layer, ids["NEW"], **{case.key: "NEWER"})
    assert layer.deleteFeature(ids["MOVED"])
    assert layer.commitChanges()
    assert sorted(case.records(path)) == sorted(column(layer, case.key)) == ["NEWER", "P0"]


def test_a_refused_edit_stays_in_the_buffer_with_all_the_others(path, case):
    layer = editing(path)
    edit_all_ways(layer, case)
    change(layer, 1, name="N" * 300)
    assert "cut to" in refusal(layer)
    assert path.read_bytes() == case.data
    change(layer, 1, name="P0")
    assert layer.commitChanges(), layer.commitErrors()
    assert sorted(case.records(path)) == ["MOVED", "NEW", "P0"]


def test_a_write_that_fails_loses_neither_file_nor_edits(path, case, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    layer = editing(path)
    edit_all_ways(layer, case)
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        assert "no space left" in refusal(layer)
    assert list(path.parent.iterdir()) == [path]
    assert path.read_bytes() == case.data
    assert layer.commitChanges()
    assert sorted(case.records(path)) == ["MOVED", "NEW", "P0"]


def test_a_file_changed_meanwhile_is_not_overwritten(path, case):
    layer, times = editing(path), path.stat()
    edit_all_ways(layer, case)
    theirs = case.data.replace(b"P1", b"Q1")
    path.write_bytes(theirs)
    os.utime(path, ns=(times.st_atime_ns, times.st_mtime_ns))
    layer.reload()
    assert "changed on disk" in refusal(layer)
    assert path.read_bytes() == theirs
    layer.rollBack()
    layer.reload()
    assert column(layer, case.key) == ["P0", "Q1", "P2"]


def test_an_empty_file_can_be_filled_and_emptied(tmp_path, case):
    path = saved(tmp_path, case.name, b"")
    layer = editing(path)
    assert layer.addFeature(feature_for(layer, case.new))
    assert layer.commitChanges(False)
    assert list(case.records(path)) == ["NEW"]
    assert layer.deleteFeatures(layer.allFeatureIds())
    assert layer.commitChanges()
    assert path.read_bytes() == b""


@pytest.mark.parametrize(
    ("kind", "values", "reason"),
    [
        ("waypoints", {"ident": "TOOLONG"}, "does not fit 6"),
        ("waypoints", {"ident": "P1"}, "belongs to another point"),
        ("waypoints", {"ident": None}, "no identifier"),
        ("waypoints", {"type": "CASTLE"}, "not known"),
        ("waypoints", {"freq_khz": 113_200}, "only a navaid"),
        ("waypoints", {"type": "VOR"}, "no place for an elevation"),
        ("waypoints", {"wkt": "POINT(8 95)"}, "off the globe"),
        ("linear", {"upper": "high"}, "cannot be read as an altitude"),
        ("linear", {"freq1_mhz": "loud"}, '"Frequency (MHz)" (field "freq1_mhz")'),
        ("linear", {"upper_ft": 3000}, "is derived"),
        ("linear", {"wkt": "MULTIPOLYGON(((8 47, 9 47, 10 47, 8 47)))"}, "encloses no ground"),
    ],
)
def test_what_the_format_cannot_hold_is_refused(tmp_path, kind, values, reason):
    path = saved(tmp_path, *CASES[kind][:2])
    layer = editing(path)
    if "wkt" in values:
        assert layer.changeGeometry(1, QgsGeometry.fromWkt(values["wkt"]))
    else:
        change(layer, 1, **values)
    assert reason in refusal(layer)
    assert path.read_bytes() == CASES[kind].data


def test_seq_orders_a_route_and_its_legs_follow(tmp_path):
    path = saved(tmp_path, *CASES["route"][:2])
    layer, legs = editing(path), opened(path, "legs")
    change(layer, 3, seq=1)
    assert layer.addFeature(feature_for(layer, {**NEW_POINT, "seq": 2}))
    assert layer.commitChanges(), layer.commitErrors()
    assert list(CASES["route"].records(path)) == ["P2", "NEW", "P0", "P1"]
    assert CASES["route"].records(path)["P2"] == POINTS[2]
    assert dict(zip(column(layer, "ident"), column(layer, "seq"))) == {"P2": 1, "NEW": 2, "P0": 3, "P1": 4}
    assert column(legs, "to_ident") == ["NEW", "P0", "P1"]


def test_a_moved_airspace_changes_its_tiles(tmp_path):
    path = saved(tmp_path, *CASES["tiled"][:2])
    layer = editing(path)
    assert layer.changeGeometry(1, QgsGeometry.fromWkt("POLYGON((-179 -89, -178 -89, -178 -88, -179 -89))"))
    assert layer.commitChanges(), layer.commitErrors()
    names = {tile: [record["name"] for record in found] for tile, found in layout.read_tiles(path.read_bytes()).items()}
    assert names == {**{tile: ["P1", "P2"] for tile in TILES}, 17 * 36: ["P0"]}


def test_a_script_may_edit_through_the_provider(path, case):
    layer = opened(path)
    assert layer.dataProvider().deleteFeatures([1])
    assert layer.dataProvider().addFeatures([feature_for(layer, case.new)])[0]
    assert not layer.dataProvider().deleteFeatures([99])
    assert sorted(case.records(path)) == ["NEW", "P1", "P2"]


@pytest.mark.parametrize(
    ("data", "mode", "reason"),
    [
        (b"".join(POINTS)[:-1], 0o644, "damaged"),
        (b"".join(POINTS), 0o444, "is read-only"),
        (layout.airports(layout.airport(), layout.airport()), 0o644, "share an identifier"),
    ],
    ids=["damaged", "read-only", "doubled airports"],
)
def test_the_information_says_why_a_layer_is_read_only(tmp_path, data, mode, reason):
    path = saved(tmp_path, "A.EWD", data)
    path.chmod(mode)
    layer = opened(path)
    assert layer.featureCount()
    assert not layer.dataProvider().capabilities() & QgsVectorDataProvider.Capability.DeleteFeatures
    assert not layer.startEditing()
    assert not layer.dataProvider().deleteFeatures([1])
    assert reason in layer.htmlMetadata()
    assert path.read_bytes() == data


def test_several_points_take_the_places_that_they_are_given(tmp_path):
    path = saved(tmp_path, "TRIP.ERT", b"".join(waypoint(letter.encode()) for letter in "ABCDE"))
    layer = editing(path)
    change(layer, 1, seq=3)
    change(layer, 2, seq=4)
    assert layer.commitChanges()
    assert "".join(CASES["route"].records(path)) == "CDABE"


def test_an_emptied_file_stays_of_its_layers_kind(tmp_path):
    path = saved(tmp_path, "MYAIRPORTS.EWD", b"")
    layer = opened(path, "waypoints")
    assert layer.dataProvider().addFeatures([feature_for(layer, NEW_POINT)])[0]
    assert len(path.read_bytes()) == 48


def test_a_limit_can_be_cleared(tmp_path):
    layer = editing(saved(tmp_path, *CASES["linear"][:2]))
    change(layer, 1, upper=None)
    assert layer.commitChanges(), layer.commitErrors()
    assert column(layer, "upper_ft") == [None, 9500, 9500]


def test_an_airport_goes_with_its_waypoint(tmp_path):
    saved(tmp_path, "AIRPORTS.EWD", layout.airports(layout.airport(b"P1")))
    layer, posted = editing(saved(tmp_path, *CASES["waypoints"][:2])), []
    notices.posted.connect(posted.append)
    assert layer.deleteFeatures([1, 2])
    assert layer.commitChanges()
    assert "P1: The airport was deleted from both files" in posted[0]
    assert (tmp_path / "AIRPORTS.EWD").read_bytes() == layout.airports()
