"""The only outcomes of a damaged file are records with a report, or the plugin's own error."""

import random

import pytest

from helpers.fuzz_readers import attempt
from helpers.fuzzing import SEEDS, feed, mutated
from helpers.layout import saved


@pytest.mark.parametrize("name", SEEDS)
def test_mutations(tmp_path, name):
    assert feed(SEEDS[name], SEEDS[name].data, tmp_path)
    chance = random.Random(name)
    for _ in range(40):
        feed(SEEDS[name], mutated(SEEDS[name], chance), tmp_path)


@pytest.mark.parametrize(
    ("name", "kind"), [("linear", "airspace"), ("tiled", "airspace"), ("airports", "airports"), ("route", "route")]
)
def test_a_cut_at_any_length_is_noticed(tmp_path, name, kind):
    seed = SEEDS[name]
    unnoticed = []
    for length in range(1, len(seed.data)):
        path = saved(tmp_path, seed.name, seed.data[:length])
        read = attempt(f"import{kind}", INPUT=path, OUTPUT="memory:", REPORT="memory:")
        if read and not read["REPORT"].featureCount():
            checked = attempt("check", INPUT=path)
            unnoticed += [] if checked["ERRORS"] + checked["WARNINGS"] else [length]
    # Waypoint files have no count, so a cut between two records leaves a valid file.
    assert unnoticed == ([48, 96] if kind == "route" else [])
