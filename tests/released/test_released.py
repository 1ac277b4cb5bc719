"""What each release offered and wrote. The files in each release's folder were made by running that release."""

import hashlib
import importlib
import inspect
import json
import shutil
from functools import reduce
from pathlib import Path

import pytest
from qgis.core import QgsApplication, QgsProcessingParameterDefinition, QgsProject

from enigma_efis.enigma_provider.layers import schemas
from helpers.cards import World
from helpers.layout import waypoint
from helpers.running import Log, rows, run
from helpers.world import openair

HERE = Path(__file__).parent
RELEASES = ("0.1.0", "0.2.0", "0.3.0")


def snapshot(release, name):
    return json.loads((HERE / release / f"{name}.json").read_text("utf-8"))


def each_of(name, releases=RELEASES):
    return [
        pytest.param(key, value, id=f"{release}-{key}")
        for release in releases
        for key, value in snapshot(release, name).items()
    ]


@pytest.mark.parametrize(("path", "names"), each_of("python"))
def test_a_released_module_has_its_names_and_takes_the_same_arguments(path, names):
    module = importlib.import_module(path)
    for name, released in names.items():
        found = reduce(getattr, name.split("."), module)
        if released is None:
            continue
        now = [
            item.name + "=" * (item.default is not item.empty or item.kind is item.VAR_KEYWORD)
            for item in inspect.signature(found).parameters.values()
        ]
        then = released.split()
        assert len(now) >= len(then), name
        assert all(new in (old, f"{old}=") for old, new in zip(then, now)), name
        assert all(new.endswith("=") for new in now[len(then) :]), name


def test_an_old_path_is_the_new_module():
    from enigma_efis.enigma_provider.formats import files as old
    from enigma_efis.enigma_provider.support import files as new

    assert old is new


@pytest.mark.parametrize(("name", "released"), each_of("algorithms"))
def test_a_released_algorithm_keeps_its_parameters_and_outputs(name, released):
    algorithm = QgsApplication.processingRegistry().algorithmById(f"enigma:{name}")
    for parameter, (kind, default, *options) in released["parameters"].items():
        definition = algorithm.parameterDefinition(parameter)
        assert (definition.type(), definition.defaultValue() or None) == (kind, default or None)
        if kind == "enum":
            assert definition.options()[: len(options)] == options
    for parameter in released.get("optional", ()):
        assert algorithm.parameterDefinition(parameter).flags() & QgsProcessingParameterDefinition.Flag.FlagOptional
    added = [item for item in algorithm.parameterDefinitions() if item.name() not in released["parameters"]]
    assert all(item.checkValueIsAcceptable(item.defaultValue()) for item in added)
    assert set(released["outputs"]) <= {item.name() for item in algorithm.outputDefinitions()}


@pytest.mark.parametrize(("name", "released"), each_of("fields", RELEASES[1:]))
def test_a_released_layer_keeps_its_fields(name, released):
    schema = getattr(schemas, name)
    now = [schema.name, schema.geometry, *(f"{field.name} {field.type}" for field in schema.fields)]
    assert now[: len(released)] == released


def test_an_algorithm_written_against_the_release_runs(tmp_path):
    from qgis.core import QgsProcessingContext

    from enigma_efis.processing import parameters
    from enigma_efis.processing.algorithm import Algorithm

    class Own(Algorithm):
        ID = TITLE = GROUP = "own"

        def initAlgorithm(self, config=None):
            parameters.add_conversion(self, parameters.tiled(), parameters.output_file("File", "*"))

        def execute(self, run):
            name = b"TILED" if run.value("Boolean", "TILED") else b"LINEAR"
            return run.finish_export(1, {run.output_path(): [waypoint(name)]})

    algorithm = Own()
    algorithm.initAlgorithm()
    results, _ = algorithm.run({"TILED": False, "OUTPUT": str(tmp_path / "A.EWD")}, QgsProcessingContext(), Log())
    assert (results["WRITTEN"], (tmp_path / "A.EWD").read_bytes()) == (1, waypoint(b"LINEAR"))


def test_a_released_card_and_project_open_whole(tmp_path):
    folder = shutil.copytree(HERE / "0.1.0", tmp_path / "moved")
    assert run("check", INPUT=folder / "card").report == []
    project = QgsProject.instance()
    assert project.read(str(folder / "project.qgz"))
    found = {layer.name(): [list(row.values()) for row in rows(layer)] for layer in project.mapLayers().values()}
    assert found == snapshot("0.1.0", "layers")
    assert sum(relation.isValid() for relation in project.relationManager().relations().values()) == 3


def test_the_stored_card_updates_and_keeps_what_is_the_pilots(tmp_path):
    world = World(tmp_path)
    shutil.copytree(HERE / "0.2.0" / "card", world.card)
    with (world.card / "sources" / "airspace.txt").open("a") as file:
        file.write(openair("NEW", 12) + openair("HIGH", 13, lower="FL150", upper="FL195") + openair("FAR", 20))
    result = run("makecard", OUTPUT=world.card)
    assert [result[name] for name in ("ADDED", "REMOVED", "CHANGED", "KEPT", "WARNINGS")] == [1, 0, 0, 3, 0]
    assert {"NEW", "NOTAM"} <= set(world.names("airspaces"))
    assert [row["length_ft"] for row in world.rows("runways", "EDAB")] == [2400]
    assert ("FARM" in world.names("waypoints"), "PT2" in world.names("waypoints")) == (True, False)


def test_what_a_stored_card_marks_as_of_unknown_origin_stays_so(tmp_path):
    card = shutil.copytree(HERE / "0.2.0" / "inherited", tmp_path / "card")
    before = {path.name: path.read_bytes() for path in card.glob("*.E?D")}
    for _ in range(2):
        items = rows(run("removeitem", CARD=card, ITEMS="memory:")["ITEMS"])
        assert {row["item"]: row["origin"] for row in items} == dict.fromkeys(
            ("OLD AREA", "OLDAP", "OLDPT", "OLD"), "of unknown origin"
        )
        assert run("makecard", OUTPUT=card)["KEPT"] == 4
    assert {path.name: path.read_bytes() for path in card.glob("*.E?D")} == before


@pytest.fixture
def with_history(tmp_path):
    """It has a mapping, a layer's copy, and one of each kind of own item."""
    world = World(tmp_path)
    shutil.copytree(HERE / "0.3.0", tmp_path, dirs_exist_ok=True)
    return world


def test_each_stored_version_comes_back(with_history):
    world, released = with_history, snapshot("0.3.0", "versions")
    assert world.versions() == {int(number): version["action"] for number, version in released.items()}
    for number, version in released.items():
        world.restore(int(number))
        paths = (path for path in world.card.glob("*.E*") if path.is_file())
        assert {path.name: hashlib.sha256(path.read_bytes()).hexdigest()[:16] for path in paths} == version["files"]


def test_the_stored_card_with_a_history_updates_and_keeps_what_is_the_pilots(with_history):
    world = with_history
    with (world.card / "sources" / "airspace.txt").open("a") as file:
        file.write(openair("NEW", 12) + openair("HIGH", 13, lower="FL150", upper="FL195"))
    result = run("makecard", OUTPUT=world.card)
    assert [result[name] for name in ("ADDED", "REMOVED", "CHANGED")] == [1, 0, 0]
    added = "H0001/68 PARACHUTING", "MY AREA", "FARM", "INSTR", "EDAC note", "EDAC picture", "TRIP.ERT"
    assert world.origins() == {**dict.fromkeys(added, "added by you"), "EDAB": "edited by you", "PT2": "deleted by you"}
    assert [world.rows("waypoints", ident)[0]["elev_ft"] for ident in ("HILL", "CLUB")] == [round(500 / 0.3048), 900]
    assert list(world.versions())[-2:] == [10, 11]


def test_the_stored_chart_opens_whole(with_history):
    project = QgsProject.instance()
    assert project.read(str(with_history.card.with_name("project.qgz")))
    assert {it.name(): it.featureCount() for it in project.mapLayers().values()} == snapshot("0.3.0", "layers")
