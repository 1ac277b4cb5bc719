"""What all the algorithms have in common."""

import re

import pytest
from qgis.core import QgsApplication, QgsProcessingException, QgsProcessingParameterDefinition

from headless import ROOT
from helpers import flightgear_sample, layout
from helpers.layout import saved, waypoint
from helpers.notams import notam
from helpers.running import Log, airspaces, load, points, run

ALGORITHMS = {item.name(): item for item in QgsApplication.processingRegistry().providerById("enigma").algorithms()}
FILES = {
    "airspace": layout.linear(layout.airspace()),
    "airports": layout.airports(layout.airport()),
    "waypoints": waypoint(),
}
OPENAIR = "AC R\nAN TEST\nAL GND\nAH FL95\nV X=47:00:00N 008:00:00E\nDC 2\n"
COMMON = {"STRICT", "WRITTEN", "SKIPPED", "WARNINGS", "REPORT", "FINDINGS"}
FORMS = {
    "addairfield": {"IDENT": "FARM", "NAME": "Farm", "POSITION": "47, 8", "ELEVATION": "100 ft"},
    "addairspace": {
        "NAME": "A",
        "TYPE": "DANGER",
        "LOWER": "GND",
        "UPPER": "FL50",
        "OUTLINE": "3 NM around 4700N00800E",
    },
    "addnotams": {"TEXT": notam()},
    "planroute": {"ROUTE": "4700N00800E 4800N00900E"},
    "testcard": {"POSITION": "47, 8"},
}


def documented():
    """Each algorithm's parameters and outputs, from the manual's table."""
    lines = re.findall(r"(?m)^\| `([a-z]+)` \|(.*\|.*)\|$", (ROOT / "docs/algorithms.md").read_text())
    return {name: set(re.findall(r"`([A-Z_]+)`", rest)) for name, rest in lines}


def test_the_manual_lists_every_algorithm():
    assert documented().keys() == ALGORITHMS.keys()


@pytest.mark.parametrize("name", ALGORITHMS)
def test_an_algorithm_is_described(name):
    algorithm = ALGORITHMS[name]
    expressions = [item for item in algorithm.parameterDefinitions() if item.type() == "expression"]
    names = {item.name() for item in (*algorithm.parameterDefinitions(), *algorithm.outputDefinitions())}
    common = set() if name in ("check", "compare", "testcard") else COMMON
    assert names - {item.name() for item in expressions} == documented()[name] | common
    assert all(item.flags() & QgsProcessingParameterDefinition.Flag.FlagAdvanced for item in expressions)
    assert len(algorithm.shortHelpString()) > 100
    assert "enigma" in algorithm.tags()
    assert not algorithm.icon().pixmap(16).isNull()
    for item in algorithm.parameterDefinitions():
        patterns = re.findall(r"\*\.\w+", item.fileFilter()) if hasattr(item, "fileFilter") else []
        assert {pattern.swapcase() for pattern in patterns} == set(patterns)


@pytest.mark.parametrize(
    ("kind", "reader"), [(kind, reader) for kind in FILES for reader in (*FILES, "openair") if kind != reader]
)
def test_a_file_of_another_kind_names_its_algorithm(tmp_path, kind, reader):
    with pytest.raises(QgsProcessingException, match=rf"DATA.EWD is not .* It is .*\(enigma:import{kind}\)"):
        load(reader, saved(tmp_path, "DATA.EWD", FILES[kind]))


@pytest.mark.parametrize("reader", [*FILES, "route"])
@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"NAVIDATA" + bytes(88), "a Navidata file"),
        (OPENAIR, "enigma:importopenair"),
        ("OziExplorer Route File Version 1.0\r\nWGS 84\r\nR,1", "text from another program"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "none of the three Enigma formats"),
    ],
    ids=["Navidata", "OpenAir", "text", "picture"],
)
def test_a_foreign_file_is_named(tmp_path, reader, data, cause):
    with pytest.raises(QgsProcessingException, match=cause):
        load(reader, saved(tmp_path, "DATA.EWD", data))


def test_strict_writes_nothing(tmp_path):
    damaged, old = saved(tmp_path, "CUT.EWD", waypoint() + b"x"), saved(tmp_path, "OLD.EWD", waypoint())
    with pytest.raises(QgsProcessingException, match=r"STRICT.*byte 48"):
        load("waypoints", damaged, STRICT=True, OUTPUT=tmp_path / "out.gpkg")
    with pytest.raises(QgsProcessingException, match=r"STRICT.*NOWHERE"):
        run("exportwaypoints", INPUT=points({"ident": "A"}, {"ident": "NOWHERE", "wkt": None}), OUTPUT=old, STRICT=True)
    assert sorted(tmp_path.iterdir()) == [damaged, old]
    assert old.read_bytes() == waypoint()


def parameters_for(name, folder):
    if name == "importflightgear":
        for file_name, text in flightgear_sample.FILES.items():
            saved(folder, file_name, text)
        return {"INPUT": folder, "AIRPORTS": "memory:"}
    if name in ("makecard", "compare"):
        source = saved(folder, "source.txt", OPENAIR)
        return {"SOURCES": [str(source)], "OUTPUT": folder} if name == "makecard" else {"OLD": source, "NEW": source}
    if name == "convert":
        return {"SOURCES": [str(saved(folder, "source.txt", OPENAIR))], "OUTPUT": folder / "out.kml"}
    if name == "importcard":
        saved(folder, "AIRSPACE.EVD", FILES["airspace"])
        return {"CARD": folder, "OUTPUT": folder / "card.gpkg"}
    if name == "tilegrid":
        return {"INPUT": airspaces({}), "OUTPUT": "memory:"}
    if name in ("removeitem", "changeitem", "addnote"):
        run("addairfield", CARD=folder, **FORMS["addairfield"])
        if name == "addnote":
            return {"CARD": folder, "IDENT": "FARM", "TEXT": "PPR"}
        return {"CARD": folder, "ITEM": "FARM", **({"ITEMS": "memory:"} if name == "removeitem" else {"NAME": "New"})}
    if name == "restorecard":
        for ident in ("FARM", "HOME"):
            run("addairfield", CARD=folder, **{**FORMS["addairfield"], "IDENT": ident})
        return {"CARD": folder, "VERSION": 1}
    if name in FORMS:
        card = {"CARD": folder} if name != "testcard" else {}
        return {**card, **FORMS[name], "OUTPUT": folder / ("A.ERT" if card else "new")}
    if not name.startswith("export"):
        data = {**FILES, "openair": OPENAIR, "check": FILES["airspace"]}.get(name.removeprefix("import"), waypoint())
        return {"INPUT": saved(folder, "IN.EWD", data), "OUTPUT": "memory:"}
    if name == "exportcard":
        return {"AIRSPACE": [airspaces({})], "AIRPORTS": points({"ident": "A"}), "OUTPUT": folder}
    return {
        "INPUT": airspaces({}) if name == "exportairspace" else points({"ident": "A"}),
        "OUTPUT": folder / "AIRSPACE.EVD",
    }


@pytest.mark.parametrize("name", ALGORITHMS)
def test_progress_rises_and_a_cancel_at_any_step_changes_no_file(tmp_path, name):
    first, tmp_path = tmp_path / "first", tmp_path / "second"
    first.mkdir()
    tmp_path.mkdir()
    steps, log = [], Log()
    log.progressChanged.connect(steps.append)
    run(name, log, **parameters_for(name, first))
    parameters = parameters_for(name, tmp_path)
    assert steps == sorted(steps)
    assert len(set(steps)) >= 3
    saved(tmp_path, "AIRSPACE.EVD", FILES["airspace"])
    before = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    for step in (step for step in steps if step < 100):
        log = Log()
        log.progressChanged.connect(lambda reached, log=log, step=step: log.cancel() if reached >= step else None)
        assert not {"WRITTEN", "ERRORS", "ADDED", "OUTPUT"} & run(name, log, **parameters).keys()
        assert {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()} == before
