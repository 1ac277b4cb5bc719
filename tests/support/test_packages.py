"""A package that is missing or too old is named, with the remedy for each system."""

import sys
from types import SimpleNamespace

import pytest

from enigma_efis.enigma_provider.support import packages


def test_this_environment_will_do():
    assert packages.problem() is None


@pytest.mark.parametrize(
    ("system", "remedy"), [("win32", "qgis-full"), ("darwin", "qgis.org"), ("linux", "apt install python3-shapely")]
)
def test_the_remedy_suits_the_system(monkeypatch, system, remedy):
    monkeypatch.setitem(sys.modules, "shapely", SimpleNamespace(__version__="1.6.4.post2"))
    monkeypatch.setattr(sys, "platform", system)
    message = packages.problem()
    assert "shapely is version 1.6.4.post2, older than 1.7.0" in message
    assert remedy in message
    assert "pip" not in message
