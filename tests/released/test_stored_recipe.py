"""A card with its recipe, its base and a pilot's edits, as release 0.2.0 wrote it."""

import shutil
from pathlib import Path

from helpers.cards import World, openair
from helpers.running import run


def test_the_stored_card_updates_and_keeps_what_is_the_pilots(tmp_path):
    world = World(tmp_path)
    shutil.copytree(Path(__file__).parent / "0.2.0" / "card", world.card)
    with (world.card / "sources" / "airspace.txt").open("a") as file:
        file.write(openair("NEW", 12) + openair("HIGH", 13, lower="FL150", upper="FL195") + openair("FAR", 20))
    result = run("makecard", OUTPUT=world.card)
    assert [result[name] for name in ("ADDED", "REMOVED", "CHANGED", "KEPT", "WARNINGS")] == [1, 0, 0, 3, 0]
    assert {"NEW", "NOTAM"} <= set(world.names("airspaces"))
    assert [row["length_ft"] for row in world.rows("runways", "EDAB")] == [2400]
    assert ("FARM" in world.names("waypoints"), "PT2" in world.names("waypoints")) == (True, False)
