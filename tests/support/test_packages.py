"""A package that is missing or too old is named, with the remedy for each system."""

import sys
from types import SimpleNamespace

import pytest

from enigma_efis.enigma_provider.support import packages


def test_this_environment_will_do():
    assert packages.problem() is None


@pytest.mark.parametrize(
    ("system", "folder", "remedy"),
    [
        ("win32", "lib", "qgis-full"),
        ("darwin", "lib", "qgis.org"),
        ("linux", "lib", "apt install python3-shapely"),
        ("linux", "conda-meta", "conda install -c conda-forge shapely"),
    ],
)
def test_the_remedy_suits_the_system(monkeypatch, tmp_path, system, folder, remedy):
    (tmp_path / folder).mkdir()
    monkeypatch.setattr(sys, "prefix", str(tmp_path))
    monkeypatch.setitem(sys.modules, "shapely", SimpleNamespace(__version__="1.6.4.post2"))
    monkeypatch.setattr(sys, "platform", system)
    message = packages.problem()
    assert "shapely is version 1.6.4.post2, older than 1.7.0" in message
    assert remedy in message
    assert "pip" not in message
