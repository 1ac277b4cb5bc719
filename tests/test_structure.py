"""The direction of imports, and that every module loads. None of this needs QGIS."""

import ast
import re
import subprocess
import sys

import pytest

from headless import ROOT

WITHOUT_QGIS = ["support", "values", "model", "geometry", "formats", "tables", "sources", "card", "checks"]
FOLDERS = [*WITHOUT_QGIS, "layers", "chart", "provider", "gui"]
ALLOWED = {folder: set(FOLDERS[: place + 1]) for place, folder in enumerate(FOLDERS)}
ALLOWED["processing"] = {"processing", *FOLDERS} - {"gui"}
MODULES = sorted([*ROOT.glob("enigma_provider/*/**/*.py"), *ROOT.glob("processing/*.py")])
WORDING = r"(\.(message|detail|differences|template)|\b(row|place|finding|it)\.location|\bremark\.text)$"
LOOKING_INTO_TEXT = ("startswith", "endswith", "partition", "split", "search", "match", "fullmatch", "sub")
STAND_IN = """
import importlib, sys, types, headless

class Anything(type):
    def __getattr__(cls, name):
        if name.startswith("__"):
            raise AttributeError(name)
        return anything(name)

def anything(name):
    return Anything(name, (), {"__init__": lambda *_, **__: None})

qt = [f"qgis.PyQt.Qt{name}" for name in ("Core", "Gui", "Network", "Widgets", "Xml")]
for name in ("qgis", "qgis.core", "qgis.gui", "qgis.utils", "qgis.PyQt", "osgeo", *qt):
    sys.modules[name] = types.ModuleType(name)
    sys.modules[name].__path__, sys.modules[name].__getattr__ = [], anything
headless.import_plugin()
for name in sys.argv[1:]:
    importlib.import_module("enigma_efis." + name)
"""


def dotted(path):
    return list(path.relative_to(ROOT).with_suffix("").parts)


def folder_of(parts):
    return parts[1] if parts[0] == "enigma_provider" else parts[0]


def imports(path):
    """Each imported name's parts, with whether it is the plugin's own."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"), feature_version=(3, 9))):
        if isinstance(node, ast.Import):
            yield from ((alias.name.split("."), False) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = dotted(path)[: -node.level] if node.level else []
            module = node.module.split(".") if node.module else []
            yield from (([*base, *module, alias.name], node.level > 0) for alias in node.names)


@pytest.mark.parametrize("folder", ALLOWED)
def test_imports_run_one_way(folder):
    found = [item for path in MODULES if folder_of(dotted(path)) == folder for item in imports(path)]
    assert found
    assert {folder_of(parts) for parts, is_own in found if is_own} <= ALLOWED[folder]
    if folder in WITHOUT_QGIS:
        assert not {parts[0] for parts, is_own in found if not is_own} & {"qgis", "osgeo", "PyQt5", "PyQt6"}


def test_the_manual_shows_the_layout():
    listed = re.findall(r"(?m)^\| `(\w+)/` \|", (ROOT / "docs/maintaining.md").read_text("utf-8"))
    assert listed == [*FOLDERS, "processing", "released"]
    assert {folder_of(dotted(path)) for path in MODULES} == set(listed)


def test_every_module_imports_against_a_stand_in_for_qgis():
    names = [".".join(dotted(path)).removesuffix(".__init__") for path in MODULES]
    done = subprocess.run(
        [sys.executable, "-c", STAND_IN, *names], cwd=ROOT / "scripts", capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr


def test_only_the_package_knows_of_the_old_names():
    for path in [ROOT / "__init__.py", *(path for path in MODULES if "released" not in dotted(path))]:
        assert not [parts for parts, _ in imports(path) if "released" in parts], path


def looks_at_wording(source):
    """The expressions that look into a finding's, a remark's or a change's words."""

    def is_wording(node):
        is_error = isinstance(node, ast.Call) and ast.unparse(node) == "str(error)"
        return is_error or bool(re.search(WORDING, ast.unparse(node)))

    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Compare):
            parts = [node.left, *node.comparators]
        elif isinstance(node, ast.Call) and getattr(node.func, "attr", "") in LOOKING_INTO_TEXT:
            parts = [node.func.value, *node.args]
        else:
            continue
        if any(map(is_wording, parts)):
            yield ast.unparse(node)


def test_no_code_goes_by_a_messages_wording():
    samples = ['"whole" in row.location', '"x" in remark.text', 'finding.message.startswith("x")', '"x" in str(error)']
    assert all(list(looks_at_wording(sample)) for sample in samples)
    assert [found for path in MODULES for found in looks_at_wording(path.read_text("utf-8"))] == []
