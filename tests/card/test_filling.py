"""A later source fills only what the first lacks wholly."""

import pytest

from enigma_efis.enigma_provider.card.build import make_card
from helpers.layout import saved, units
from helpers.stored import stored_airports

FIELD = "ident,name,type,elev_ft,lat,lon\nXAAA,Oak,AIRFIELD,500,50,8\n"
OWN = "ident,name,type,lat,lon,elev_ft,runway,length_ft,freq_mhz\nXAAA,Oak,AIRFIELD,50,8,{}\n"
RUNWAYS = "airport,runway,length_ft,lat1,lon1,lat2,lon2\n"
RADIOS = "airport,type,freq_mhz\nXAAA,TWR,118.1\nXAAA,GND,121.8\n"
EASTWARD, WESTWARD = "50,7.995,50,8.005", "50,8.005,50,7.995"  # 717 m, or 2,352 ft.
NO_BEARING = 0xFFFF


def joined(folder, own, *tables):
    """`own` is the first source's elevation, runway, length and frequency."""
    later = [saved(folder, f"later{at}.csv", text) for at, text in enumerate((FIELD, *tables))]
    make_card(folder / "card", [saved(folder, "own.csv", OWN.format(own)), *later])
    (airport,) = stored_airports(folder / "card/AIRPORTS.EWD").values()
    return airport


def test_an_elevation_runways_and_frequencies_that_the_first_lacks(tmp_path):
    airport = joined(tmp_path, ",,,", f"{RUNWAYS}XAAA,09/27,2350,{EASTWARD}\n", RADIOS)
    assert airport.elevation == 500
    assert [runway[:2] for runway in airport.runways] == [(9, 2350)]
    assert [hertz for hertz, _ in airport.frequencies] == [118_100_000, 121_800_000]


def test_nothing_comes_beside_what_the_first_has(tmp_path):
    airport = joined(tmp_path, "0,18/36,1000,122.8", f"{RUNWAYS}XAAA,09/27,2350,{EASTWARD}\n", RADIOS)
    assert airport.elevation == 0
    assert [runway[:2] for runway in airport.runways] == [(18, 1000)]
    assert [hertz for hertz, _ in airport.frequencies] == [122_800_000]


@pytest.mark.parametrize("length", [2300, 2450])
def test_the_thresholds_of_the_same_runway(tmp_path, length):
    (runway,) = joined(tmp_path, f"400,09/27,{length},", f"{RUNWAYS}XAAA,09/27,2350,{EASTWARD}\n").runways
    assert (runway[0], runway[1], runway[3]) == (9, length, 90)
    assert runway[5:9] == (units(50), units(7.995), 0, units(0.01))


@pytest.mark.parametrize(
    "rows",
    [
        [f"09/27,2500,{EASTWARD}"],
        [f"08/26,2350,{EASTWARD}"],
        [f"09L/27R,2350,{EASTWARD}"],
        [f"09/27,2350,{EASTWARD}", "09/27,2340,50.001,7.995,50.001,8.005"],
        ["09/27,2350,49.9968,8,50.0032,8"],
    ],
)
def test_no_thresholds_in_doubt(tmp_path, rows):
    (runway,) = joined(tmp_path, "400,09/27,2350,", RUNWAYS + "".join(f"XAAA,{row}\n" for row in rows)).runways
    assert runway[3] == NO_BEARING


def test_a_runway_that_is_named_from_its_other_end_keeps_each_threshold_with_its_number(tmp_path):
    (runway,) = joined(tmp_path, "400,09/27,2350,", f"{RUNWAYS}XAAA,27/09,2350,{WESTWARD}\n").runways
    assert (runway[0], runway[3], runway[6]) in [(9, 90, units(7.995)), (27, 270, units(8.005))]


def test_egelsbach_from_openaip_gets_its_thresholds_from_ourairports(real_data, tmp_path):
    openaip = real_data / "polygons/openaip_de_apt.geojson"
    found = []
    for sources in ([openaip], [openaip, real_data / "ourairports"]):
        make_card(card := tmp_path / str(len(sources)), sources, countries="DE")
        (paved,) = (it for it in stored_airports(card / "AIRPORTS.EWD")["EDFE"].runways if it[1] == 4593)
        found.append(paved)
    assert found[0][3] == NO_BEARING
    assert found[1][:3] == found[0][:3]
    assert 75 < found[1][3] < 90
    assert found[1][5:7] == pytest.approx((units(49.96), units(8.635)), abs=units(0.01))


@pytest.mark.parametrize("as_folders", [False, True])
def test_each_list_has_its_own_tables_and_an_old_frequency_does_not_come_back(tmp_path, as_folders):
    sources = []
    for name, radios in (("new", RADIOS), ("old", RADIOS.replace("118.1", "119.9"))):
        (folder := tmp_path / name).mkdir()
        files = [saved(folder, "strips.csv", FIELD), saved(folder, "frequencies.csv", radios)]
        sources += [folder] if as_folders else files
    make_card(tmp_path / "card", sources)
    (airport,) = stored_airports(tmp_path / "card/AIRPORTS.EWD").values()
    assert [hertz for hertz, _ in airport.frequencies] == [118_100_000, 121_800_000]


def test_a_table_of_frequencies_leaves_those_in_other_airfields_rows(tmp_path):
    own = saved(tmp_path, "own.csv", OWN.format("1,,,122.8\nXBBB,Elm,AIRFIELD,51,8,1,,,123.5"))
    make_card(tmp_path / "card", [own, saved(tmp_path, "radios.csv", RADIOS)])
    found = stored_airports(tmp_path / "card/AIRPORTS.EWD")
    assert [[hertz for hertz, _ in it.frequencies] for it in found.values()] == [
        [118_100_000, 121_800_000],
        [123_500_000],
    ]
