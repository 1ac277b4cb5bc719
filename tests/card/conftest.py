import pytest

from helpers.world import World


@pytest.fixture
def world(tmp_path):
    made = World(tmp_path)
    made.make()
    return made
