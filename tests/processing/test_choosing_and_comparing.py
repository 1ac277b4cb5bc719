"""What `makecard` takes from its sources, what `compare` finds, and what the summary says."""

import csv
import re

import pytest
from qgis.core import QgsProcessingException

from helpers import german_card
from helpers.cards import World
from helpers.layout import read_list, saved
from helpers.running import column, opened, rows, run
from helpers.stored import stored_points
from helpers.world import openair

TABLES = ("airports", "runways", "airport-frequencies", "navaids")


def made(folder, *texts, **parameters):
    sources = [str(saved(folder, f"source{number}.txt", text)) for number, text in enumerate(texts)]
    result = run("makecard", SOURCES=sources, OUTPUT=folder / "card", **parameters)
    return result, sorted(column(opened(folder / "card/AIRSPACE.EVD"), "name"))


def test_the_extent_keeps_whole_what_meets_it_and_is_remembered(tmp_path):
    assert made(tmp_path, openair("IN") + openair("OUT", 9), EXTENT="8.1,8.5,47.1,48 [EPSG:4326]")[1] == ["IN"]
    assert opened(tmp_path / "card/AIRSPACE.EVD").extent().xMinimum() == 8
    assert run("makecard", OUTPUT=tmp_path / "card")["ADDED"] == 0
    assert run("makecard", OUTPUT=tmp_path / "card", EXTENT="7,10,46,48 [EPSG:4326]")["ADDED"] == 1


def test_compare_pairs_records_by_what_they_are(tmp_path):
    same = [openair("TMA", 8 + n, lower=f"FL{50 + n * 5}") for n in range(4)]
    old = [*same, openair("NAME", 14), openair("DRAWN", 15), openair("GONE", 16), openair("ROUNDED", 17)]
    new = [openair("RENAMED", 14), openair("DRAWN", 15, size=0.3), openair("NEW", 18), openair("ROUNDED", 17.0003)]
    new += [*same[:0:-1], openair("TMA", 8, lower="FL45")]
    sides = {name: saved(tmp_path, f"{name}.txt", "".join(side)) for name, side in (("OLD", old), ("NEW", new))}
    result = run("compare", **sides, CHANGES="memory:", OUTLINES="memory:")
    assert sorted((row["item"], row["change"], row["detail"]) for row in rows(result["CHANGES"])) == [
        ("DRAWN", "changed", "outline: redrawn, by up to 7.3 NM, 125% larger"),
        ("GONE", "removed", "RESTRICTED, GND to FL95"),
        ("NEW", "added", "RESTRICTED, GND to FL95"),
        ("RENAMED", "changed", 'name: "NAME", now "RENAMED"'),
        ("TMA", "changed", "lower: FL50, now FL45"),
    ]
    assert (result["ADDED"], result["REMOVED"], result["CHANGED"]) == (1, 1, 3)


def test_the_summary_has_its_order_and_keeps_text_as_text(tmp_path):
    world = World(tmp_path)
    world.make()
    world.add_area("<b>Mine</b> & co")
    world.delete("airspaces", "AREA 0")
    world.airspaces.update(one=openair("A CONTROL ZONE", 13, kind="CTR"), two=openair("Z <script>RANGE", 14))
    world.update(SUMMARY=tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text("utf-8")
    words = ("AREA 0", "Z &lt;script&gt;RANGE", "A CONTROL ZONE", "&lt;b&gt;Mine&lt;/b&gt; &amp; co")
    assert sorted(words, key=page.index) == list(words)
    assert "<script" not in page
    assert all(address.startswith("data:") for address in re.findall(r'(?:src|href)="([^"]*)', page))
    assert "last updated" in run("check", INPUT=world.card).log


def test_a_german_card(real_data, tmp_path):
    sources = [real_data / "openair/de_daec_2026.txt", *(real_data / f"ourairports/{name}.csv" for name in TABLES)]
    result = run("makecard", SOURCES=list(map(str, sources)), COUNTRIES="DE", OUTPUT=tmp_path)
    assert len(result.report) < 2500
    assert run("check", INPUT=tmp_path)["ERRORS"] == 0
    assert opened(tmp_path / "AIRSPACE.EVD").featureCount() == len(re.findall(rb"(?m)^AC ", sources[0].read_bytes()))
    with sources[1].open(encoding="utf-8") as file:
        count = sum(row["iso_country"] == "DE" and row["type"] != "closed" for row in csv.DictReader(file))
    assert opened(tmp_path / "WAYPOINT.EWD").featureCount() > count >= opened(tmp_path / "AIRPORTS.EWD").featureCount()
    before = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    assert run("makecard", OUTPUT=tmp_path)["CHANGED"] == 0
    assert {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()} == before


def test_two_publishers_of_germany(real_data, tmp_path):
    sources = [real_data / "openair/de_daec_2026.txt", real_data / "polygons/openaip_de_asp.geojson"]
    run("makecard", SOURCES=list(map(str, sources)), OUTPUT=tmp_path)
    names = [name or "" for name in column(opened(tmp_path / "AIRSPACE.EVD"), "name")]
    for designator in ("R8", "R19", "R20"):  # Reactors, which both publishers have.
        assert len([name for name in names if re.match(rf"ED-?{designator}\b", name)]) == 1
    assert 678 < len(names) < 900


def test_makecard_gives_the_bytes_that_make_card_gives(real_data, tmp_path):
    run("makecard", SOURCES=german_card.sources(real_data), COUNTRIES="DE", OUTPUT=tmp_path)
    assert german_card.digests(tmp_path) == german_card.DIGESTS


def test_each_choice_reaches_the_card(tmp_path):
    world = World(tmp_path)
    world.airspaces["HIGH"] = openair("HIGH", 12, lower="FL150", upper="FL195")
    world.make(CEILING="FL100", ALTITUDE_OFFSET=2, TILED=False)
    assert "HIGH" not in [record["name"] for record in read_list(world.path("airspaces").read_bytes())]
    assert {point.ident: point.data for point in stored_points(world.path("waypoints"))}["PT0"] == 1100
    world.add_area()
    preview = world.update(PREVIEW=True, KEEP=2, ATTENTION="memory:")
    assert (column(preview["ATTENTION"], "item"), "NOTAM" in world.names("airspaces")) == (
        ["Your items", "NOTAM"],
        True,
    )
    with pytest.raises(QgsProcessingException, match="since the preview"):
        world.update(EXPECTED=preview["FINGERPRINT"])
    assert world.update(KEEP=2, EXPECTED=preview["FINGERPRINT"])["REMOVED"] == 1


@pytest.mark.parametrize("name", ["card", "card/WAYPOINT.EWD"])
def test_compare_takes_a_card_or_its_file_and_looks_past_made_up_identifiers(tmp_path, name):
    header = "name,latitude,longitude,elev_ft\n"
    old = saved(tmp_path, "old.csv", header + "Long Meadow,47,8,100\nLake,48,8,200\n")
    new = saved(tmp_path, "new.csv", header + "Long Meadow East,47.5,8,100\nLong Meadow,47,8,100\nLake,48,8,250\n")
    run("makecard", SOURCES=[str(old)], OUTPUT=tmp_path / "card")
    result = run("compare", OLD=tmp_path / name, NEW=new, CHANGES="memory:", SUMMARY=tmp_path / "page.html")
    assert (result["ADDED"], result["REMOVED"], result["CHANGED"]) == (1, 0, 1)
    assert "elevation: 200 ft, now 250 ft" in (tmp_path / "page.html").read_text("utf-8")
