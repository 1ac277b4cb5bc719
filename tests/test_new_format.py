"""One module and one entry in the registry are all that a new format needs."""

import sys
from unittest.mock import Mock

import pytest
from qgis.core import QgsProcessingException, QgsProject

from enigma_efis.enigma_provider.formats import registry
from enigma_efis.enigma_provider.gui.browser import BrowserItems
from enigma_efis.enigma_provider.gui.drop import DropHandler
from helpers import toy_format
from helpers.layout import saved, waypoint
from helpers.running import column, coordinates, run, shapes
from helpers.workbooks import zipped

TEXT = "TOY\nONE 47 8\nTWO 48 9\n"


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    monkeypatch.setitem(sys.modules, f"{registry.__package__}.toy", toy_format)
    monkeypatch.setattr(registry, "FORMATS", [*registry.FORMATS, registry.Format("Toy points", "toy", ".toy")])


@pytest.fixture(params=["alone", "in a zip"])
def path(request, tmp_path):
    return saved(tmp_path, "a.toy", TEXT) if request.param == "alone" else zipped(tmp_path, "a.zip", {"a.toy": TEXT})


def test_it_reaches_a_card(path, tmp_path):
    run("makecard", SOURCES=[str(path)], OUTPUT=tmp_path / "card")
    expected = waypoint(b"ONE", data=100) + waypoint(b"TWO", data=100, lat=48, lon=9)
    assert (tmp_path / "card/WAYPOINT.EWD").read_bytes() == expected


def test_it_opens_from_a_drop(path):
    project, errors = QgsProject.instance(), []
    project.addMapLayer(run("exportwaypoints", INPUT=path, OUTPUT=path.with_name("A.EWD"))["REPORT"])  # So not empty.
    assert (DropHandler(errors.append, Mock()).handleFileDrop(str(path)), errors) == (True, [])
    (layer,) = project.mapLayersByName("a")
    assert column(layer, "ident") == ["ONE", "TWO"]
    assert list(map(coordinates, shapes(layer))) == [[(8, 47)], [(9, 48)]]


def test_the_browser_lists_it(tmp_path):
    item = BrowserItems().createDataItem(str(saved(tmp_path, "a.toy", TEXT)), None)
    assert (item.name(), item.toolTip(), item.icon().isNull()) == ("a.toy", "Toy points", False)
    assert BrowserItems().createDataItem(str(saved(tmp_path, "b.toy", "something else")), None) is None


def test_the_message_for_an_unknown_file_names_it(tmp_path):
    with pytest.raises(QgsProcessingException, match=r"The plugin takes .*Toy points"):
        run("makecard", SOURCES=[str(saved(tmp_path, "a.pdf", "%PDF"))], OUTPUT=tmp_path / "card")
