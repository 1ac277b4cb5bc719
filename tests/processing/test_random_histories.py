"""Seeded histories of edits, source changes, exports and kills on one card."""

import itertools
import random
import shutil

import pytest

from helpers.cards import World
from helpers.running import airspaces, points, run
from helpers.world import killed_at, openair

LAYERS = ("airspaces", "airports", "waypoints")
FIELDS = {"airspaces": "upper", "airports": "elev_ft", "waypoints": "elev_ft"}


def shown(layer, figure):
    return f"FL{figure}" if layer == "airspaces" else figure


def state(world):
    """Each record's figure, by layer and name. A doubled record fails here."""
    found = {}
    airfields = set(world.names("airports"))
    for layer in LAYERS:
        for row in world.rows(layer):
            name = row["name" if layer == "airspaces" else "ident"]
            assert (layer, name) not in found
            found[layer, name] = row[FIELDS[layer]]
    assert all(found.pop(("waypoints", name)) == found["airports", name] for name in airfields)
    return found


class History:
    """Follows the merge table on bare figures, with none of the plugin's code."""

    def __init__(self, world, seed):
        self.world, self.random, self.figures = world, random.Random(seed), itertools.count(100, 5)
        world.airspaces, world.airports, world.runways, world.frequencies, world.waypoints = {}, {}, {}, {}, {}
        self.sources, self.places = {}, {}
        for layer in LAYERS * 8:
            self.give(self.new_key(layer))
        world.runways["one"], world.frequencies["one"] = "K001,09/27,2000,60,GRASS", "K001,TWR,118.100,"
        world.make()
        self.base, self.card = dict(self.sources), dict(self.sources)

    def new_key(self, layer):
        number = len(self.places)
        key = layer, f"K{number:03}"
        self.places[key] = 5 + number % 12, 40 + number // 12
        return key

    def give(self, key):
        (layer, name), (east, north), figure = key, self.places[key], next(self.figures)
        lines = {
            "airspaces": openair(name, east, north, upper=f"FL{figure}"),
            "airports": f"{name},Field {name},AIRFIELD,{figure},{north},{east}",
            "waypoints": f"{name},Point {name},WAYPOINT,{figure},,{north},{east}",
        }
        getattr(self.world, layer)[name], self.sources[key] = lines[layer], shown(layer, figure)

    def change_a_source(self):
        key = self.random.choice([*self.places, *map(self.new_key, [self.random.choice(LAYERS)])])
        if key in self.sources and key[1] != "K001" and self.random.random() < 0.4:
            self.world.withdraw(key[1])
            del self.sources[key]
        else:
            self.give(key)

    def edit(self):
        key, figure, action = self.random.choice(list(self.card)), next(self.figures), self.random.random()
        if action < 0.25:
            self.world.delete(*key)
            del self.card[key]
            return
        if action < 0.65:
            self.world.edit(*key, **{FIELDS[key[0]]: shown(key[0], figure)})
        else:
            key = self.new_key(key[0])
            self.add(key, figure)
        self.card[key] = shown(key[0], figure)

    def add(self, key, figure):
        (layer, name), (east, north) = key, self.places[key]
        if layer == "airspaces":
            corners = [(0, 0), (0, 12), (12, 12), (12, 0)]
            outline = " ".join(f"{north}{up:02}N{east:03}{right:02}E" for up, right in corners)
            self.world.add_area(name, outline, UPPER=f"FL{figure}", TYPE="RESTRICTED")
        elif layer == "airports":
            self.world.add_strip(name, f"{north}, {east}", ELEVATION=f"{figure} ft")
        else:
            self.world.add(layer, ident=name, type="WAYPOINT", elev_ft=figure, wkt=f"POINT({east} {north})")

    def merge(self):
        """Gives the records in which something of the pilot's gives way."""
        overruled = []
        for key in self.places:
            was, mine, theirs = (side.get(key) for side in (self.base, self.card, self.sources))
            if mine == was or (theirs is not None and theirs != was):
                overruled += [key] * (mine != was)
                self.card[key] = theirs
        self.card = {key: figure for key, figure in self.card.items() if figure is not None}
        self.base = dict(self.sources)
        return overruled


@pytest.mark.parametrize("seed", range(6))
def test_updates_lose_nothing_in_silence_and_double_nothing(tmp_path, seed):
    history = History(world := World(tmp_path), seed)
    for _ in range(8):
        for _ in range(6):
            history.random.choice([history.edit, history.change_a_source])()
        overruled = history.merge()
        if history.random.random() < 0.4:
            with killed_at(history.random.randrange(10), world.card):
                result = world.update()
            world.update()
        else:
            result = world.update()
        assert state(world) == history.card
        assert all(result.said("warning", name) for _, name in overruled)
        world.assert_settled()


@pytest.mark.parametrize("is_first", [False, True], ids=["an update", "the first run"])
def test_a_kill_at_each_step_is_put_right(tmp_path, is_first):
    history = History(world := World(tmp_path), 99)
    if is_first:
        shutil.rmtree(world.card)
        world.card.mkdir()
    for _ in range(0 if is_first else 8):
        history.edit()
    for key in list(history.sources)[3::2]:
        history.give(key)
    for layer in LAYERS:
        history.give(history.new_key(layer))
    world.withdraw("K004")
    del history.sources["airports", "K004"]
    history.merge()
    shutil.copytree(world.card, tmp_path / "before")
    for step in range(20):
        with killed_at(step, world.card) as saved:
            world.make()
            was_killed = saved.exists()
        world.make()
        assert state(world) == history.card, step
        shutil.rmtree(world.card)
        shutil.copytree(tmp_path / "before", world.card)
        if not was_killed:
            break
    assert 5 <= step < 19


def export(world, generator, names):
    chosen = generator.sample(names, 4)
    areas = airspaces(*({"name": name, "upper": f"FL{100 + names.index(name) * 10}"} for name in chosen))
    places = points(*({"ident": name, "wkt": f"POINT({names.index(name)} 47)"} for name in chosen))
    algorithm, parameters = generator.choice(
        [
            ("exportairspace", {"INPUT": areas, "OUTPUT": world.path("airspaces")}),
            ("exportwaypoints", {"INPUT": places, "OUTPUT": world.path("waypoints")}),
            ("exportcard", {"AIRSPACE": [areas], "WAYPOINTS": [places], "OUTPUT": world.card}),
        ]
    )
    return run(algorithm, **parameters)


@pytest.mark.parametrize("seed", range(4))
def test_exports_edits_and_kills_leave_whole_files_and_name_each_loss(tmp_path, seed):
    world, generator = World(tmp_path), random.Random(seed)
    world.make()
    first, names = world.bytes(), [f"NEW{letter}" for letter in "ABCDEFGH"]
    for _ in range(25):
        before = {(layer, name) for layer in ("airspaces", "waypoints") for name in world.names(layer)}
        layer, name = generator.choice(sorted(before))
        action, told = generator.random(), ""
        with killed_at(generator.randrange(12), world.card):
            if action < 0.5:
                told = " ".join(export(world, generator, names).messages("warning"))
            elif action < 0.7 and len(world.names(layer)) > 1:
                world.delete(layer, name)
                told = name
            else:
                world.edit(layer, name, **{"times" if layer == "airspaces" else "name": f"EDIT {action:.3f}"})
        assert all(name in told for layer, name in before if name not in world.names(layer)), told
        assert all(run("check", INPUT=world.card / name)["ERRORS"] == 0 for name in first)
        kept = {path.read_bytes() for path in world.card.rglob("*") if path.suffix in (".EVD", ".EWD", ".BAK")}
        assert set(first.values()) <= kept


def test_a_point_that_gives_way_to_another_at_its_place_is_named(tmp_path):
    run("exportwaypoints", INPUT=points({"ident": "MINE"}), OUTPUT=tmp_path / "A.EWD")
    assert run("exportwaypoints", INPUT=points({"ident": "OTHER"}), OUTPUT=tmp_path / "A.EWD").said("warning", "MINE")
