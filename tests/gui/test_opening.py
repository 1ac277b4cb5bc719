"""The ways of opening, and the help, in the real QGIS window. `opening_in_window.py` does the clicking."""

import json
from pathlib import Path

import pytest

from helpers.cards import World
from profiles import Profile

CARD = ["waypoints", "airports", "runways", "airspaces", "frequencies", "sections"]
RELATIONS = ["Frequencies", "Runways", "Sections"]
CHART = {"renderers": ["categorizedSymbol", "singleSymbol"], "relations": RELATIONS, "messages": []}
UTM = "EPSG:32632"


@pytest.fixture(scope="module")
def work(tmp_path_factory):
    world = World(folder := tmp_path_factory.mktemp("work"))
    world.make()
    profile, files = Profile(folder / "profile").install_zip(), sorted(world.card.glob("*.E?D"))
    script = Path(__file__).parent / "opening_in_window.py"
    done = profile.in_window(script, files=files, ENIGMA_CARD=world.card, ENIGMA_WORK=folder)
    assert done.returncode == 0, done.stderr
    return folder


@pytest.fixture(scope="module")
def seen(work):
    return json.loads((work / "seen.json").read_text())


@pytest.mark.parametrize("way", ["command line", "manager, card", "manager, enabled again"])
def test_a_card_opens_as_a_chart(seen, way):
    assert seen[way].items() >= {**CHART, "layers": CARD, "groups": ["Card card"], "crs": UTM}.items()


def test_the_manager_takes_a_file_and_says_what_it_does_not_take(seen):
    layers = ["airports", "runways", "frequencies", "sections"]
    assert seen["manager, file"].items() >= {**CHART, "layers": layers, "said": ""}.items()
    assert seen["manager, other file"]["layers"] == []
    assert "manager.png is none of the files" in seen["manager, other file"]["said"]
    assert seen["pages when disabled"] == 0


def test_a_scripts_layer_is_left_as_it_is(seen):
    assert seen["script"].items() >= {"layers": ["mine"], "renderers": ["singleSymbol"], "relations": []}.items()


def test_an_export_opens_its_result_and_no_empty_report(seen):
    assert (seen["export"]["layers"], seen["export"]["renderers"]) == (["airspaces"] * 2, ["categorizedSymbol"])


def test_the_imports_are_related(seen, work):
    assert seen["importairports"].items() >= CHART.items()
    assert seen["importcard"].items() >= {**CHART, "layers": CARD, "groups": ["club.gpkg"], "crs": UTM}.items()
    assert (work / "tablet.txt").read_text().count("AN AREA") == 6


def test_the_geopackage_opens_as_a_chart_without_the_plugin(seen):
    assert seen["GeoPackage"].items() >= CHART.items()
    assert sorted(seen["GeoPackage"]["layers"]) == sorted(CARD)
    assert seen["its project"].items() >= {**CHART, "layers": CARD, "crs": UTM}.items()


def test_the_help_button_opens_the_algorithms_page_in_the_plugins_folder(seen, work):
    page = Path(seen["help"])
    assert page.parent == work / "profile/profiles/default/python/plugins/enigma_efis/help"
    assert "Convert for another device" in page.read_text("utf-8")


def test_the_menus_help_opens_the_same_manual(seen):
    page = Path(seen["help from the menu"])
    assert page == Path(seen["help"]).with_name("making-a-card.html")
    assert page.is_file()


def test_the_locator_finds_every_algorithm(seen):
    assert len(seen["titles"]) > 20
    assert set(seen["titles"]) <= set(seen["located"])


def test_the_locator_finds_convert_by_the_word_that_the_manual_gives(seen):
    assert set(seen["titles"]) & set(seen["located for a tablet"]) == {"Convert for another device"}
