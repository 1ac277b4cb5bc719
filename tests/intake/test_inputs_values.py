"""A value is read as it was meant, or is quoted in the report; and a result that cannot be right is called so."""

import pytest

from helpers.input_files import area, doubts, geojson, gpx, openair, written
from helpers.layout import saved
from helpers.running import column, load, points, run
from helpers.workbooks import workbook


@pytest.mark.parametrize(
    ("name", "sides", "longitudes"),
    [("O/W", "WO", [-3.5, 3.5]), ("O/W", "OO", [3.5, 3.5]), ("E/O", "EO", [3.5, -3.5]), ("Seite", "WW", [-3.5, -3.5])],
)
def test_a_column_of_hemispheres(tmp_path, name, sides, longitudes):
    text = f"Ident;elev_ft;Breite;N/S;Länge;{name}\nA;1;50,5;N;3,5;{sides[0]}\nB;1;50,5;S;3,5;{sides[1]}\n"
    _, found = written("waypoints", saved(tmp_path, "p.csv", text), tmp_path, "lat", "lon")
    assert found == list(zip([50.5, -50.5], longitudes))


def test_the_letter_o_alone_is_no_side(tmp_path):
    text = "Ident;elev_ft;Lat;Lon;Side\nA;1;50,5;3,5;O\nB;1;50,5;3,5;\n"
    result, found = written("waypoints", saved(tmp_path, "p.csv", text), tmp_path, "ident")
    assert found == [("B",)]
    assert result.said("error", '"3,5 O"')


def test_signs_in_odd_places(tmp_path):
    text = "ident,elev_ft,lat,lon\nA,1,'-33.9,18.6\nB,1,33.9-,18.6\nC,1,(33.9),18.6\nD,1,−33.9,18.6\n"
    result, found = written("waypoints", saved(tmp_path, "p.csv", text), tmp_path, "ident", "lat")
    assert found == [("A", -33.9), ("D", -33.9)]
    assert result.said("error", '"33.9-"')
    assert result.said("error", '"(33.9)"')


def test_positions_in_cells_of_hours(tmp_path):
    table = [["Ident", "elev_ft", "Lat", "Lon"], ["A", 1, (47.5 / 24, "[h]:mm:ss"), (8.25 / 24, "hh:mm:ss")]]
    assert written("waypoints", workbook(tmp_path, "p.xlsx", {"P": table}), tmp_path, "lat", "lon")[1] == [(47.5, 8.25)]


def test_gpx_numbers(tmp_path):
    places = {"A": 'lat="47,5" lon="8,25"', "B": 'lat="N47 30" lon="W8 15"', "C": 'lon="8"', "D": 'lat="95" lon="8"'}
    body = "".join(f"<wpt {place}><ele>1</ele><name>{name}</name></wpt>" for name, place in places.items())
    result, found = written("waypoints", saved(tmp_path, "p.gpx", gpx(body)), tmp_path, "ident", "lat", "lon")
    assert found == [("A", 47.5, 8.25), ("B", 47.5, -8.25)]
    assert [message[0] for message in result.messages("error")] == ["C", "D"]
    assert result["SKIPPED"] == 2


@pytest.mark.parametrize("mark", [",", " ", "'", "\u00a0", "\u202f"])
def test_thousands(tmp_path, mark):
    text = f'ident,type,elev_ft,freq_khz,lat,lon\nA,AIRFIELD,"1{mark}450",,47.5,8.25\nB,VOR,,"113{mark}200",-34.8,2.1\n'
    result, found = written("waypoints", saved(tmp_path, "p.csv", text), tmp_path, "elev_ft", "freq_khz")
    assert (found, result.report) == ([(1450, None), (None, 113200)], [])


def test_metres_glued_to_a_datum(tmp_path):
    result, found = written("airspace", saved(tmp_path, "a.txt", openair("A", upper="1220mSL")), tmp_path, "upper")
    assert found == [("4003 ft AMSL",)]
    (warning,) = doubts(result)
    assert '"1220mSL" may be metres' in warning


def test_limits_that_are_round_only_as_metres(tmp_path):
    pairs = [(457, 1371), (762, 2895), (1371, 5943)]
    path = saved(tmp_path, "a.txt", "".join(openair(f"S{low}", f"{low} MSL", f"{high} MSL") for low, high in pairs))
    (warning,) = doubts(load("openair", path))
    assert "metres" in warning
    assert "UNIT" in warning
    as_metres = load("openair", path, UNIT=1)
    assert column(as_metres["OUTPUT"], "lower") == ["1499 ft AMSL", "2500 ft AMSL", "4498 ft AMSL"]
    assert as_metres.report == []


@pytest.mark.parametrize("form", ["OpenAir", "table"])
def test_limits_too_low_for_feet(tmp_path, form):
    if form == "table":
        path = geojson(tmp_path, *[(area(), {"name": "A", "type": "R", "lower": 65, "upper": 95})] * 2)
    else:
        path = saved(tmp_path, "a.txt", openair("A", 65, 95) + openair("B", 65, 95))
    (warning,) = doubts(written("airspace", path, tmp_path)[0])
    assert "FL65" in warning


def test_swapped_columns_put_the_other_rows_in_doubt(tmp_path):
    text = "Ident,elev_ft,Lat,Lon\nA,1,-122.3,37.6\nB,1,-118.4,33.9\nC,1,-73.8,40.6\n"
    result, _ = written("waypoints", saved(tmp_path, "p.csv", text), tmp_path)
    (warning,) = result.messages("warning")
    assert "swapped" in warning


def test_a_runway_that_no_aircraft_fits(tmp_path):
    runways = saved(tmp_path, "r.csv", "airport,runway,length_m\nXAAA,09/27,1.2\n")
    result = run("exportairports", INPUT=points({"ident": "XAAA"}), RUNWAYS=runways, OUTPUT=tmp_path / "A.EWD")
    assert result.said("warning", "4 ft", "no aircraft fits")


@pytest.mark.parametrize(
    "name", ["openair/de_daec_2026.txt", "openair/au_xcsoar.txt", "polygons/faa_2014_class_d.geojson"]
)
def test_real_limits_are_plausible(tmp_path, real_data, name):
    result = run("exportairspace", INPUT=real_data / name, OUTPUT=tmp_path / "A.EVD")
    assert result["WRITTEN"] > 500
    assert not result.said("warning", "with no unit")
