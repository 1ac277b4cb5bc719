"""The plugin as a whole: its structure, its package, and its life in a new profile."""

import re
import shutil
import subprocess
import sys
import zipfile

import pytest
from qgis.core import QgsApplication, QgsVectorLayer
from qgis.PyQt.QtGui import QImage

import enigma_efis
import headless
from headless import ROOT
from helpers.layout import saved, waypoint
from helpers.running import column, load
from profiles import Profile


def install_clone(profile):
    """From a repository made of this tree, so that it needs no history and tests what is not committed yet."""
    origin = profile.folder / "origin"
    shutil.copytree(ROOT, origin, ignore=shutil.ignore_patterns(".git", ".venv"))
    git = ["git", "-c", "user.name=test", "-c", "user.email=", "-C", origin]
    for arguments in ("init", "add .", "commit -m test"):
        subprocess.run([*git, *arguments.split()], check=True, capture_output=True)
    subprocess.run([*git, "clone", "--quiet", ".", profile.plugins / "enigma_efis"], check=True)


@pytest.mark.parametrize("install", [Profile.install_zip, install_clone], ids=["zip", "clone"])
def test_qgis_process_in_a_new_profile(tmp_path, install):
    profile = Profile(tmp_path / "profile")
    install(profile)
    table = saved(tmp_path, "points.csv", "ident,lat,lon,elev_ft\nHOME,47,8,1400\n")
    profile.process("makecard", SOURCES=table, OUTPUT=tmp_path)
    assert (tmp_path / "WAYPOINT.EWD").read_bytes() == waypoint(b"HOME", data=1400)
    results, _ = profile.process("importwaypoints", INPUT=tmp_path / "WAYPOINT.EWD", OUTPUT=tmp_path / "back.gpkg")
    assert column(QgsVectorLayer(results["OUTPUT"]), "elev_ft") == [1400]


def test_the_zip_holds_only_what_ships(tmp_path):
    Profile(tmp_path).install_zip()
    (package,) = tmp_path.glob("enigma_efis-*.zip")
    names = zipfile.ZipFile(package).namelist()
    assert {name.split("/")[0] for name in names} == {"enigma_efis"}
    assert {"enigma_efis/LICENSE", "enigma_efis/metadata.txt", "enigma_efis/icons/plugin.svg"} <= set(names)
    assert not [name for name in names if name.endswith(".pyc") or name.split("/")[1] in ("tests", "scripts")]
    assert package.name in (ROOT / "README.md").read_text()


def import_hooks():
    return [finder for finder in sys.meta_path if type(finder).__module__.startswith("enigma_efis")]


def test_unloading_and_loading_again(tmp_path):
    plugin, registry = headless.start(), QgsApplication.processingRegistry()
    plugin.unload()
    assert (registry.providerById("enigma"), import_hooks()) == (None, [])
    plugin.initProcessing()
    assert len(import_hooks()) == 1
    assert load("waypoints", saved(tmp_path, "A.EWD", waypoint()))["WRITTEN"] == 1


def test_a_missing_package_is_named_with_its_remedy(monkeypatch):
    messages = []

    def receive(message, *_):
        messages.append(message)

    monkeypatch.setitem(sys.modules, "shapely", None)
    QgsApplication.messageLog().messageReceived.connect(receive)
    plugin = enigma_efis.classFactory(None)
    plugin.initGui()
    plugin.unload()
    enigma_efis.offer_old_names()  # For the plugin that the other tests use.
    QgsApplication.messageLog().messageReceived.disconnect(receive)
    assert any(re.search("shapely is missing.* install .*shapely", message) for message in messages)


def test_the_demo_on_a_users_file(tmp_path):
    command = [sys.executable, ROOT / "scripts/demonstration.py", ROOT / "scripts/sample/airspace.txt"]
    command += [ROOT / "scripts/sample/airports.csv"]
    subprocess.run([*command, "--output", tmp_path], check=True, capture_output=True)
    assert "FICTION CTR" in column(QgsVectorLayer(f"{tmp_path}/result.gpkg|layername=airspaces"), "name")
    picture = QImage(str(tmp_path / "map.png"))
    assert len({picture.pixel(x, picture.height() // 2) for x in range(picture.width())}) > 5


def test_the_demo_on_the_sample(tmp_path):
    done = subprocess.run(
        [sys.executable, ROOT / "scripts/demonstration.py", "--output", tmp_path], capture_output=True
    )
    assert b"card is sound" in done.stdout, done.stderr
    assert all(word in (tmp_path / "summary.html").read_text("utf-8") for word in ("R-4 RUMOUR", "FL145", "FARM"))
    assert column(QgsVectorLayer(f"{tmp_path}/result.gpkg|layername=legs"), "to_ident") == ["WHISK", "RIDDL", "XSAG"]
