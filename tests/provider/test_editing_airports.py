"""Airports and their parts, edited in place."""

import pytest
from qgis.core import QgsProject, QgsVectorLayerUtils

from enigma_efis.enigma_provider.gui import opening
from helpers import layout
from helpers.cards import World
from helpers.layout import saved, waypoint
from helpers.running import run

IMAGE = (1, b"\x89PNG" + bytes(range(200)))
ILS = layout.runway(bearing=0x0200 | 90, approach=bytes(range(1, 17)))


def airports(hertz):
    return layout.airports(
        layout.airport(b"AAAA", frequencies=[layout.frequency(hertz)], runways=[ILS]),
        layout.airport(b"BBBB", lat=48, frequencies=[layout.frequency()], runways=[ILS], sections=[IMAGE]),
    )


@pytest.fixture
def world(tmp_path):
    made = World(tmp_path)
    saved(made.card, "AIRPORTS.EWD", airports(118_100_000))
    points = waypoint(b"AAAA", b"First", 1, 1400) + waypoint(b"BBBB", b"Second", 1, 1400, lat=48, filler=b"#")
    saved(made.card, "WAYPOINT.EWD", points)
    return made


def test_one_frequency_changes_nothing_else(world):
    before = world.bytes()
    world.edit("frequencies", "AAAA", freq_mhz=119.205)
    assert world.bytes() == {**before, "AIRPORTS.EWD": airports(119_205_000)}


@pytest.mark.parametrize("layer", ["airports", "waypoints"])
def test_both_files_follow_an_edit_of_either(world, layer):
    world.edit(layer, "BBBB", ident="HOME", name="Home", type="AIRFIELD", elev_ft=900, wkt="POINT(9 49)")
    assert world.bytes()["WAYPOINT.EWD"][48:] == waypoint(b"HOME", b"Home", 4, 900, 49, 9)
    assert world.bytes()["AIRPORTS.EWD"] == layout.airports(
        layout.airport(b"AAAA", frequencies=[layout.frequency()], runways=[ILS]),
        layout.airport(b"HOME", 4, 49, 9, 900, [layout.frequency()], [ILS], [IMAGE]),
    )


@pytest.mark.parametrize("layer", ["airports", "waypoints"])
def test_deleting_an_airport_takes_its_parts_along(world, layer):
    world.delete(layer, "BBBB")
    assert [world.names(name) for name in ("airports", "waypoints", "runways", "frequencies")] == [["AAAA"]] * 4
    assert world.names("sections") == []


def test_parts_can_be_added(world):
    world.add("runways", airport="AAAA", runway="18/36", length_ft=1500, surface="GRASS")
    world.add("sections", airport="AAAA", type=0, text="Call first")
    assert [row["runway"] for row in world.rows("runways", "AAAA")] == ["09/27", "18/36"]
    assert [row["text"].strip() for row in world.rows("sections", "AAAA")] == ["Call first"]
    assert run("check", INPUT=world.card).messages("error") == []


@pytest.mark.parametrize(
    ("name", "field", "value"),
    [
        ("airports", "ident", "BBBB"),
        ("runways", "runway", "99/1"),
        ("runways", "airport", "NONE"),
        ("frequencies", "type", "TOWER"),
    ],
)
def test_the_form_refuses_what_saving_refuses(world, name, field, value):
    before = world.bytes()
    layers = opening.add_file(world.path(name), QgsProject.instance())
    (layer,) = (layer for layer in layers if layer.source().endswith(name))
    feature, index = next(layer.getFeatures()), layer.fields().lookupField(field)
    assert QgsVectorLayerUtils.validateAttribute(layer, feature, index)[0]
    feature[field] = value
    assert not QgsVectorLayerUtils.validateAttribute(layer, feature, index)[0]
    layer.startEditing()
    layer.updateFeature(feature)
    assert not layer.commitChanges()
    layer.rollBack()
    assert world.bytes() == before


@pytest.mark.parametrize(("given", "offset", "feet"), [(501, 0, 501), (0, 0, 0), (501, 2, 501), (None, 2, 500)])
def test_an_airport_follows_its_edited_waypoint_as_in_an_update(tmp_path, given, offset, feet):
    world = World(tmp_path)
    world.make(ALTITUDE_OFFSET=offset)
    world.edit("waypoints", "EDAA", elev_ft=given)
    assert [row["elev_ft"] for row in world.rows("airports", "EDAA")] == [feet]
