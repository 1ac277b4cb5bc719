"""What release 0.1.0 offered, and what it wrote. The files in `0.1.0/` were made by running that release."""

import importlib
import inspect
import json
import shutil
from functools import reduce
from pathlib import Path

import pytest
from qgis.core import QgsApplication, QgsProject

from helpers.layout import waypoint
from helpers.running import Log, rows, run

RELEASE = Path(__file__).parent / "0.1.0"
PYTHON, ALGORITHMS, LAYERS = (
    json.loads((RELEASE / f"{name}.json").read_text("utf-8")) for name in ("python", "algorithms", "layers")
)


@pytest.mark.parametrize("path", PYTHON)
def test_a_released_module_has_its_names_and_takes_the_same_arguments(path):
    module = importlib.import_module(path)
    for name, released in PYTHON[path].items():
        found = reduce(getattr, name.split("."), module)
        if released is None:
            continue
        now = [
            item.name + "=" * (item.default is not item.empty) for item in inspect.signature(found).parameters.values()
        ]
        then = released.split()
        assert len(now) >= len(then), name
        assert all(new in (old, f"{old}=") for old, new in zip(then, now)), name
        assert all(new.endswith("=") for new in now[len(then) :]), name


def test_an_old_path_is_the_new_module():
    from enigma_efis.enigma_provider.formats import files as old
    from enigma_efis.enigma_provider.support import files as new

    assert old is new


@pytest.mark.parametrize("name", ALGORITHMS)
def test_a_released_algorithm_keeps_its_parameters_and_outputs(name):
    algorithm = QgsApplication.processingRegistry().algorithmById(f"enigma:{name}")
    for parameter, (kind, default, *options) in ALGORITHMS[name]["parameters"].items():
        definition = algorithm.parameterDefinition(parameter)
        assert (definition.type(), definition.defaultValue() or None) == (kind, default or None)
        assert not options or len(definition.options()) >= len(options)
    added = [item for item in algorithm.parameterDefinitions() if item.name() not in ALGORITHMS[name]["parameters"]]
    assert all(item.checkValueIsAcceptable(item.defaultValue()) for item in added)
    assert set(ALGORITHMS[name]["outputs"]) <= {item.name() for item in algorithm.outputDefinitions()}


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
    folder = shutil.copytree(RELEASE, tmp_path / "moved")
    assert run("check", INPUT=folder / "card").report == []
    project = QgsProject.instance()
    assert project.read(str(folder / "project.qgz"))
    found = {layer.name(): [list(row.values()) for row in rows(layer)] for layer in project.mapLayers().values()}
    assert found == LAYERS
    assert sum(relation.isValid() for relation in project.relationManager().relations().values()) == 3
