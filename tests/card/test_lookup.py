"""What the search box finds, and what an airfield's page says."""

import html
import re
from datetime import datetime, timezone

import pytest

from enigma_efis.enigma_provider.card.lookup import atlas_of
from enigma_efis.enigma_provider.card.pages.airfield import of_airfield
from enigma_efis.enigma_provider.support import Progress
from helpers.world import openair


def found(world, text):
    return [getattr(hit.record, "ident", hit.record.name) for hit in atlas_of(world.card, Progress()).search(text)]


def page_of(world, ident):
    atlas = atlas_of(world.card, Progress())
    return " ".join(of_airfield(atlas.search(ident)[0].record, atlas, datetime.now(timezone.utc)))


def words_of(page):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", page)).split())


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("eddm", ["EDDM"]),
        ("München", ["EDDM", "MUN", "MUNCHEN CTR"]),
        ("mun", ["MUN", "EDDM", "MUNCHEN CTR"]),
        ("josef munch", ["EDDM"]),
        ("edr144", ["ED-R 144"]),
        ("r 144", ["ED-R 144"]),
        ("Josef Straussenberg airport", ["EDDM"]),
        ("egd129", ["D129 WESTON"]),
        ("d129", ["D129 WESTON"]),
        ("home farm", ["FARM", "EDHF"]),
        ("unchen", []),
        (".*", []),
    ],
)
def test_an_identifier_comes_first_and_then_the_largest(world, text, wanted):
    world.waypoints["MUN"] = "MUN,Munchen,VOR,,112300,48.2,11.8"
    world.airports["EDDM"] = "EDDM,MUENCHEN Franz Josef Straussenberg,MAJOR AIRPORT,1487,48.35,11.79"
    world.airspaces.update(zone=openair("MUNCHEN CTR", 11.7, 48.3), range=openair("ED-R 144", 11, 49))
    world.airspaces.update(drop=openair("D129 WESTON", 12, 49), site=openair("BURNFORD 129.980", 13, 49))
    world.airports.update(a="EDHF,Home Farm Airstrip,AIRPORT,0,50,9", b="FARM,Home farm,AIRFIELD,0,51,9")
    world.update()
    assert found(world, text) == wanted


def test_a_change_to_the_card_is_seen_at_once(world):
    assert found(world, "farm") == []
    world.add_strip()
    assert found(world, "farm") == ["FARM"]


def test_the_page_has_the_airspace_above_from_the_ground_up(world):
    world.airports["EDAA"] = "EDAA,<b>Field & A,AIRFIELD,500,48.00,8.0"
    world.frequencies = {1: "EDAA,ATIS,125.500,", 2: "EDAA,TWR,118.100,Tower"}
    world.airspaces.update(
        high=openair("HIGH", 7.9, 47.9, kind="C", lower="FL65"),
        low=openair("LOW", 7.9, 47.9, upper="2500 ft MSL"),
        beside=openair("BESIDE", 8.01, 47.9),
    )
    world.update(CEILING="FL80")
    page = page_of(world, "EDAA")
    assert "<b>Field" not in page
    assert words_of(page) == (
        "EDAA <b>Field & A Airfield, 480000N 0080000E Elevation 500 ft (152 m) "
        "Runways 09/27 2000 ft (610 m), 60 ft (18 m) wide, GRASS Frequencies TWR 118.100 Tower ATIS 125.500 "
        "Airspace above it, from the ground up GND to 2500 ft LOW RESTRICTED FL65 to FL95 HIGH CTA class C "
        "The card was made up to FL80. Airspace that starts above that is missing. Notes and pictures None on the card."
    )


@pytest.mark.parametrize(("length", "cause"), [(3000, "its file cannot be read"), (0, "the card has no airspace")])
def test_airspace_that_is_not_known_is_not_shown_as_none(world, length, cause):
    world.path("airspaces").write_bytes(world.path("airspaces").read_bytes()[:length])
    assert f"from the ground up Not known: {cause}" in words_of(page_of(world, "EDAA"))
