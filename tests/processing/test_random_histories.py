"""Seeded histories of edits, source changes, restores, old and cut files, exports and kills on one card."""

import copy
import itertools
import os
import random
import shutil

import pytest
from qgis.core import QgsGeometry, QgsRectangle

from helpers.cards import World
from helpers.layout import waypoint
from helpers.running import airspaces, points, run
from helpers.stored import all_contents
from helpers.world import killed_at, openair, run_writers, start_writer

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

    def edit(self, keys=()):
        key, figure, action = self.random.choice(list(keys or self.card)), next(self.figures), self.random.random()
        if action < 0.25:
            self.world.delete(*key)
            self.card.pop(key, None)
            return key
        if action < 0.65:
            self.world.edit(*key, **{FIELDS[key[0]]: shown(key[0], figure)})
        else:
            key = self.new_key(key[0])
            self.add(key, figure)
        self.card[key] = shown(key[0], figure)
        return key if key[0] != "airspaces" else None  # An airspace of unknown origin stays so.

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


class RoughHistory(History):
    """Adds what happens to a card outside the forms. `card` stays the card as it should be, whatever its files hold."""

    def __init__(self, world, seed):
        super().__init__(world, seed)
        self.unknown = set()
        self.unseen = {}  # What was done on the instrument since the last write. It goes if its file does.
        self.in_doubt = set()  # Where no evidence can tell. A warning must name each that differs from the model.
        self.snapshots = {}
        self.note_write()

    def see_the_instruments(self):
        self.card = {key: figure for key, figure in {**self.card, **self.unseen}.items() if figure is not None}
        self.unknown -= {key for key, figure in self.unseen.items() if figure}
        self.unseen = {}

    def note_write(self):
        model = self.base, self.card, self.unknown, self.in_doubt
        self.snapshots[max(self.world.versions())] = copy.deepcopy(model), self.world.bytes()

    def in_files(self):
        """The records that a layer can edit. An airfield needs both its files."""
        names = {layer: self.world.names(layer) if self.world.path(layer).exists() else [] for layer in LAYERS}
        keys = [(layer, name) for layer in LAYERS for name in names[layer] if (layer, name) in self.places]
        return [key for key in keys if key[0] != "airports" or key[1] in names["waypoints"]]

    def edit(self):
        if all(self.world.path(layer).exists() for layer in LAYERS) and (keys := self.in_files()):
            self.see_the_instruments()
            withdrawn = set(keys).difference(self.card, self.base)
            self.unknown.discard(super().edit(keys))
            self.unknown |= withdrawn.intersection(self.card)
            self.note_write()

    def on_the_instrument(self):
        plain = [key for key in self.in_files() if key[0] == "waypoints"]
        if not plain:
            return
        key, figure = self.random.choice([self.random.choice(plain), self.new_key("waypoints")]), next(self.figures)
        (east, north), name = self.places[key], key[1].encode()
        record = waypoint(name, b"Point " + name, data=figure, lat=north, lon=east)
        if key in plain:  # An old copy that is edited may then be as near to the present file as to its own version.
            present = self.world.names("waypoints")
            self.in_doubt |= {it for it in self.card if it[0] != "airspaces" and it[1] not in present}
        if key in plain and self.random.random() < 0.4:
            record, figure = b"", None
            self.in_doubt.add(key)  # The file may then be an earlier one, or look cut.
        self.world.on_instrument(name if key in plain else None, record)
        self.unseen[key] = figure

    def choose_version(self):
        return self.random.choice([number for number in list(self.world.versions())[-8:] if number in self.snapshots])

    def restore(self):
        number = self.choose_version()
        self.world.restore(number)
        model, files = self.snapshots[number]
        assert self.world.bytes() == files
        (self.base, self.card, self.unknown, self.in_doubt), self.unseen = copy.deepcopy(model), {}
        self.note_write()

    def copy_old_files(self):
        files = self.snapshots[self.choose_version()][1]
        names = self.random.sample(sorted(files), self.random.randint(1, len(files)))
        self.world.put({name: files[name] for name in names})
        self.unseen = {} if "WAYPOINT.EWD" in names else self.unseen

    def cut_or_delete(self):
        layer = self.random.choice(LAYERS)
        path = self.world.path(layer)
        size = path.stat().st_size if path.exists() else 0
        self.unseen = {} if layer == "waypoints" else self.unseen
        if size and self.random.random() < 0.6:
            # A cut that takes only the last record of a version cannot be told from its deletion.
            is_between_records = layer == "waypoints" and size > 9 * 48
            path.write_bytes(
                path.read_bytes()[: self.random.randrange(size // 48 - 7) * 48 if is_between_records else 0]
            )
        elif size:
            path.unlink()

    def export(self):
        """Some of the sources' records with other figures, and one that is new."""
        layer = self.random.choice(["airspaces", "waypoints"])
        keys = [*self.random.sample([key for key in self.base if key[0] == layer], 2), new := self.new_key(layer)]
        features = []
        for key in keys:
            (east, north), figure = self.places[key], shown(layer, next(self.figures))
            square = QgsGeometry.fromRect(QgsRectangle(east, north, east + 0.2, north + 0.2)).asWkt()
            area = {"name": key[1], "type": "RESTRICTED", "lower": "GND", "upper": figure, "wkt": square}
            point = {"ident": key[1], "name": f"Point {key[1]}", "elev_ft": figure, "wkt": f"POINT({east} {north})"}
            features.append(area if layer == "airspaces" else point)
        given = (airspaces if layer == "airspaces" else points)(*features)
        run("exportcard", **{"AIRSPACE" if layer == "airspaces" else "WAYPOINTS": [given]}, OUTPUT=self.world.card)
        self.see_the_instruments()
        replaced = {key for key in self.unknown if key[0] == layer}
        self.unknown = self.unknown - replaced | {new}
        self.card = {**{key: it for key, it in self.card.items() if key not in replaced}, new: figure}
        self.note_write()

    def kill_a_form(self):
        key = self.new_key("airports")
        place = "{1}, {0}".format(*self.places[key])
        run_writers(start_writer(self.world.card, "strip", key[1], place, killed_at=self.random.randrange(14)))
        if key in self.in_files():
            self.card[key] = 400

    def update(self):
        self.see_the_instruments()
        overruled = self.merge()
        self.world.write_sources()
        if was_killed := self.random.random() < 0.25:  # That run has given the warnings, if it got as far as writing.
            run_writers(start_writer(self.world.card, "update", killed_at=self.random.randrange(22)))
        result = self.world.update()
        found = state(self.world)
        for key in {*found, *self.card}:
            if found.get(key) != self.card.get(key):
                assert key in self.in_doubt, (key, found.get(key), self.card.get(key))
                assert result.said("warning", key[1]) or was_killed, key
        assert was_killed or all(result.said("warning", key[1]) for key in overruled if key not in self.in_doubt)
        self.card, self.in_doubt, self.unknown = found, set(), self.unknown.difference(self.sources)
        self.note_write()


@pytest.mark.parametrize("seed", range(int(os.environ.get("ENIGMA_HISTORIES", 6))))
def test_the_card_is_the_sources_and_what_is_the_pilots_whatever_happens_to_it(tmp_path, seed):
    history = RoughHistory(world := World(tmp_path), seed)
    usual = [history.edit, history.change_a_source, history.on_the_instrument]
    rough = [history.restore, history.copy_old_files, history.cut_or_delete, history.export]
    for _ in range(8):
        for _ in range(6):
            history.random.choice(usual * 3 + rough)()
        if history.random.random() < 0.2:
            history.kill_a_form()
        history.update()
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
    for step in range(30):
        with killed_at(step, world.card) as saved:
            world.make()
            was_killed = saved.exists()
        world.make()
        assert state(world) == history.card, step
        shutil.rmtree(world.card)
        shutil.copytree(tmp_path / "before", world.card)
        if not was_killed:
            break
    assert 5 <= step < 29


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
        assert set(first.values()) <= all_contents(world.card)


def test_a_point_that_gives_way_to_another_at_its_place_is_named(tmp_path):
    run("exportwaypoints", INPUT=points({"ident": "MINE"}), OUTPUT=tmp_path / "A.EWD")
    assert run("exportwaypoints", INPUT=points({"ident": "OTHER"}), OUTPUT=tmp_path / "A.EWD").said("warning", "MINE")
