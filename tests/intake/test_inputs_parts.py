"""Every part, row and column of an input is used or named."""

import pytest
from qgis.core import QgsCoordinateTransformContext, QgsProcessingException, QgsVectorFileWriter, QgsVectorLayer

from helpers import layout
from helpers.input_files import airport_parts, area, doubts, geojson, gpx, kml, placemark, point, written
from helpers.layout import saved
from helpers.running import points, run
from helpers.workbooks import workbook

HEADER = ["Ident", "Name", "Elev (m)", "Lat", "Lon"]
ELEVATION = {"value": 500, "unit": 0, "referenceDatum": 1}


def test_every_folder_of_a_kml_file(tmp_path):
    folders = {"Strips": ["ALDER"], "Turns": ["BIRCH", "CEDAR"]}
    body = "".join(
        f"<Folder><name>{title}</name>{''.join(placemark(name, 'Point', [(8, 47, 9)]) for name in names)}</Folder>"
        for title, names in folders.items()
    )
    _, found = written("waypoints", saved(tmp_path, "club.kml", kml(body)), tmp_path, "ident")
    assert found == [("ALDER",), ("BIRCH",), ("CEDAR",)]


def test_every_sheet_that_fits_and_the_others_by_name(tmp_path):
    sheets = {
        "Home": [HEADER, ["A", "Alder", 500, 47.5, 8.25]],
        "Fees": [["Member", "Paid"], ["Ann", 40]],
        "Away": [HEADER, ["B", "Birch", 100, -3.75, -70.5]],
    }
    result, found = written("waypoints", workbook(tmp_path, "club.xlsx", sheets), tmp_path, "ident", "lat", "elev_ft")
    assert found == [("A", 47.5, 1640), ("B", -3.75, 328)]
    assert result.said("warning", '"Fees" was not used')


@pytest.mark.parametrize("algorithm", ["exportairspace", "makecard"])
def test_a_file_cut_in_half_brings_its_readers_errors(tmp_path, algorithm):
    whole = layout.linear(*(layout.airspace(b"Z%d" % at, points=layout.square(west=at)) for at in range(10)))
    cut = saved(tmp_path / "old", "AIRSPACE.EVD", whole[: len(whole) // 2 + 20])
    target = tmp_path / ("card" if algorithm == "makecard" else "NEW.EVD")
    given = {"SOURCES": [str(cut)]} if algorithm == "makecard" else {"INPUT": cut}
    with pytest.raises(QgsProcessingException, match="STRICT"):
        run(algorithm, OUTPUT=target, STRICT=True, **given)
    result = run(algorithm, OUTPUT=target, **given)
    assert result["WRITTEN"] == 5
    assert result.said("error", "byte")


def test_a_layer_that_gives_fewer_features_than_it_counts(tmp_path):
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = "ESRI Shapefile"
    source = points(*({"ident": f"P{number}", "elev_ft": 1} for number in range(10)))
    QgsVectorFileWriter.writeAsVectorFormatV3(source, str(tmp_path / "p.shp"), QgsCoordinateTransformContext(), options)
    table = (tmp_path / "p.dbf").read_bytes()
    record_size = int.from_bytes(table[10:12], "little")
    saved(tmp_path, "p.dbf", table[: -4 * record_size - 1])
    result, found = written("waypoints", QgsVectorLayer(str(tmp_path / "p.shp"), "p"), tmp_path, "ident")
    assert (len(found), result["SKIPPED"]) == (6, 4)
    assert result.said("error", "10 records", "only 6")


def test_lines_that_a_layer_dropped_on_loading(tmp_path):
    path = saved(tmp_path, "p.csv", "ident,lat,lon\nA,47,8\nB,4x7,8\nC,48,8\n")
    source = QgsVectorLayer(f"{path.as_uri()}?xField=lon&yField=lat&crs=EPSG:4326", "p", "delimitedtext")
    result, _ = written("waypoints", source, tmp_path)
    assert result.said("error", "3 records", "only 2")


def test_rows_above_the_header(tmp_path):
    text = "A,Alder,1,47.5,8.5\nB,Birch,1,47.6,8.5\nIdent,Name,elev_ft,Lat,Lon\nZ,Yew,1,47.7,8.5\n"
    result, found = written("waypoints", saved(tmp_path, "p.csv", text), tmp_path, "ident")
    assert found == [("A",), ("B",), ("Z",)]
    assert result.said("warning", "above the header")


@pytest.mark.parametrize(("last", "severity"), [("Total,2,2,88,18", "error"), ("Average,,1,44,9", "warning")])
def test_a_row_of_totals(tmp_path, last, severity):
    text = f"Ident,Name,elev_ft,Lat,Lon\nA,Alder,1,47.5,8.5\nB,Birch,1,40.5,9.5\n\n{last}\n"
    result, found = written("waypoints", saved(tmp_path, "p.csv", text), tmp_path, "ident")
    assert len(found) == (2 if severity == "error" else 3)
    assert result.said(severity, "line 5", "total")


@pytest.mark.parametrize("last", ["Total,,2,,", "Total,,2,95,18", "Total,closed,2,44,9"])
def test_a_row_of_totals_that_is_left_out_is_not_said_to_be_written(tmp_path, last):
    text = f"Ident,Type,elev_ft,Lat,Lon\nA,,1,47.5,8.5\nB,,1,40.5,9.5\n{last}\n"
    result, found = written("waypoints", saved(tmp_path, "p.csv", text), tmp_path, "ident")
    assert found == [("A",), ("B",)]
    assert result["SKIPPED"] == 1
    assert not result.said("warning", "line 4", "was written")


@pytest.mark.parametrize(
    "table",
    [
        [HEADER, [], ["A", "Alder", 500, 47.5, 8.25], [None, " "]],
        [HEADER, ["A", "Alder", "500 m", "47°30'N", "8°15'E"]],
        [["Our club's points"], [], HEADER, ["A", "Alder", 500, 47.5, 8.25]],
    ],
    ids=["blank rows", "all text", "title"],
)
def test_sheets_as_people_keep_them(tmp_path, table):
    path = workbook(tmp_path, "p.xlsx", {"Points": table})
    result, found = written("waypoints", path, tmp_path, "ident", "elev_ft", "lat", "lon")
    assert (found, result.report) == ([("A", 1640, 47.5, 8.25)], [])


@pytest.mark.parametrize(("name", "encoding"), [("Mill", "utf-16"), ("Mill", "utf-16-be"), ("B & B", "utf-8")])
def test_gpx_that_gdal_cannot_open(tmp_path, name, encoding):
    text = gpx(f'<wpt lat="47.5" lon="8.25"><ele>1</ele><name>A</name><desc>{name}</desc></wpt>')
    _, found = written("waypoints", saved(tmp_path, "p.gpx", text.encode(encoding)), tmp_path, "name", "lat")
    assert found == [(name, 47.5)]


def test_gpx_that_cannot_be_read_names_the_line(tmp_path):
    path = saved(tmp_path, "p.gpx", gpx('<wpt lat="47.5" lon="8.25">\n<name>A</nam></wpt>'))
    with pytest.raises(QgsProcessingException, match="line 4"):
        written("waypoints", path, tmp_path)


@pytest.mark.parametrize(
    "header",
    [
        "Kennung;Name;Typ;Höhe (m);Frequenz;Breite;Länge",
        "Indicatif;Nom;Type;Altitude (m);Fréquence;Latitude;Longitude",
        "Código;Nombre;Tipo;Elevación (m);Frecuencia;Latitud;Longitud",
        "Codice;Nome;Tipo;Quota (m);Frequenza;Latitudine;Longitudine",
        "Code;Naam;Soort;Hoogte (m);Frequentie;Breedtegraad;Lengtegraad",
        "Código;Nome;Tipo;Elevação (m);Frequência;Latitude;Longitude",
        "Kode;Naam;Tipe;Hoogte (m);Frekwensie;Breedtegraad;Lengtegraad",
    ],
)
def test_points_headers_in_other_languages(tmp_path, header):
    path = saved(tmp_path, "p.csv", f"{header}\nABC;Hill;VOR;;114,2;50,05;8,6\nXAAA;Farm;AIRFIELD;450;;50,1;8,7\n")
    result, found = written("waypoints", path, tmp_path, "ident", "name", "type", "elev_ft", "freq_khz", "lat", "lon")
    assert found == [
        ("ABC", "Hill", "VOR", None, 114200, 50.05, 8.6),
        ("XAAA", "Farm", "AIRFIELD", 1476, None, 50.1, 8.7),
    ]
    assert result.report == []


@pytest.mark.parametrize(
    "header",
    [
        "Flugplatz;Piste;Länge (m);Breite (m);Belag",
        "Aérodrome;Piste;Longueur (m);Largeur (m);Revêtement",
        "Aeródromo;Pista;Longitud (m);Anchura (m);Superficie",
        "Aeroporto;Pista;Lunghezza (m);Larghezza (m);Fondo",
        "Vliegveld;Baan;Lengte (m);Breedte (m);Ondergrond",
        "Aeródromo;Pista;Comprimento (m);Largura (m);Piso",
        "Lughawe;Aanloopbaan;Lengte (m);Wydte (m);Oppervlak",
    ],
)
def test_runways_headers_in_other_languages(tmp_path, header):
    runways = saved(tmp_path, "r.csv", f"{header}\nXAAA;09/27;1200;30;Gras\n")
    written("airports", points({"ident": "XAAA"}), tmp_path, RUNWAYS=runways)
    assert airport_parts(tmp_path, "RUNWAYS", "length_ft", "width_ft", "surface") == [(3937, 98, "Gras")]


def test_a_frequency_column_for_each_unit(tmp_path):
    path = saved(tmp_path, "p.csv", "Ident,Type,Freq MHz,Freq kHz,Lat,Lon\nA,VOR,113.5,,47,8\nB,NDB,,385,47,8\n")
    assert written("waypoints", path, tmp_path, "freq_khz")[1] == [(113500,), (385,)]


@pytest.mark.parametrize(("unit", "floor"), [("m AGL", "984 ft AGL"), ("Meter", "984 ft AMSL")])
def test_a_column_of_units(tmp_path, unit, floor):
    path = geojson(tmp_path, (area(), {"name": "A", "type": "R", "floor": 300, "ceiling": "FL95", "unit": unit}))
    result, found = written("airspace", path, tmp_path, "lower", "upper")
    assert (found, result.report) == ([(floor, "FL95")], [])


def test_sort_keys_are_no_limits(tmp_path):
    fields = {"TYPE_CODE": "CTR", "IDENT_TXT": "LEXX", "NAME_TXT": "CTR UNO", "LOWER_VAL": 12200, "UPPER_VAL": 13700}
    for side, feet in (("LOWER", 0.0), ("UPPER", 1500.0)):
        fields.update({f"DISTVERT{side}_VAL": feet, f"DISTVERT{side}_UOM": "FT", f"DISTVERT{side}_CODE": "HEIG"})
    _, found = written("airspace", geojson(tmp_path, (area(), fields)), tmp_path, "name", "type", "lower", "upper")
    assert found == [("CTR UNO", "CTR", "GND", "1500 ft AGL")]


def test_gpx_names_survive_their_descriptions(tmp_path):
    names = ["Upper Oakham", "Lower Elmley"]
    body = "".join(f'<wpt lat="47" lon="8"><name>{name}</name><desc>Church</desc></wpt>' for name in names)
    assert written("waypoints", saved(tmp_path, "p.gpx", gpx(body)), tmp_path, "name")[1] == list(zip(names))


def test_nasr_navaids(tmp_path):
    text = (
        "NAV_ID,NAV_TYPE,NAV_STATUS,NAME,LAT_DEG,LAT_MIN,LAT_DECIMAL,LONG_DEG,LONG_MIN,LONG_DECIMAL,ELEV,FREQ\n"
        "QEL,VORTAC,OPERATIONAL IFR,ELM,40,30,40.5,90,15,-90.25,700,114.3\n"
        "QO,NDB,SHUTDOWN,OAK,41,30,41.5,90,15,-90.25,650,362\n"
    )
    result, found = written("waypoints", saved(tmp_path, "n.csv", text), tmp_path, "ident", "name", "type", "freq_khz")
    assert found == [("QEL", "ELM", "VORTAC", 114300)]
    assert result.said("info", "QO", "closed")


def test_faa_navaids(tmp_path):
    navaids = [("QO", "MHW", "OAK", 3), ("QEL", "H-VORTACW", "ELM", 8)]
    features = [(point(), dict(zip(("IDENT", "CLASS_TXT", "NAME_TXT", "TYPE_CODE"), values))) for values in navaids]
    _, found = written("waypoints", geojson(tmp_path, *features), tmp_path, "ident", "name", "type")
    assert found == [("QO", "OAK", "NDB"), ("QEL", "ELM", "VORTAC")]


def test_faa_airports(tmp_path):
    names = ("IDENT", "ICAO_ID", "NAME", "ELEVATION", "TYPE_CODE", "OPERSTATUS", "PRIVATEUSE")
    fields = [
        ("QAA", "KQAA", "Oak Muni", 612.0, "AD", "OPERATIONAL", 0),
        ("Q1H", None, "Ward", 612.0, "HP", "OPERATIONAL", 1),
        ("Q2C", None, "Gone", 612.0, "AD", "CLOSED", 0),
    ]
    path = geojson(tmp_path, *((point(), dict(zip(names, values))) for values in fields))
    result, found = written("waypoints", path, tmp_path, "ident", "name", "type", "elev_ft")
    assert found == [("KQAA", "Oak Muni", "AIRPORT", 612), ("Q1H", "Ward", "HELIPORT", 612)]
    assert result.said("info", "Q2C", "closed")


def test_openaip_obstacles_are_waypoints(tmp_path):
    usual = {"_id": "0", "name": "Mast", "country": "AT", "elevation": ELEVATION}
    path = geojson(tmp_path, *((point(8 + kind), {**usual, "type": kind}) for kind in range(5)))
    assert written("waypoints", path, tmp_path, "type", "elev_ft")[1] == [("WAYPOINT", 1640)] * 5


def test_a_number_in_a_strangers_type_field(tmp_path):
    result, _ = written("waypoints", points({"ident": "MAST", "type": 1, "elev_ft": 1}), tmp_path)
    assert result.said("warning", '"1"', "code")


def test_openaip_reporting_points(tmp_path):
    usual = {"compulsory": True, "country": "AT", "airports": ["0"], "elevation": ELEVATION}
    path = geojson(tmp_path, *((point(), {"_id": "0" * 24, "name": name, **usual}) for name in ("N", "SIERRA")))
    assert written("waypoints", path, tmp_path, "ident", "type")[1] == [("N", "REP-PT"), ("SIERRA", "REP-PT")]


def openaip_airspace(folder, **fields):
    limits = {
        "lowerLimit": {"value": 0, "unit": 1, "referenceDatum": 0},
        "upperLimit": {"value": 115, "unit": 6, "referenceDatum": 2},
    }
    return geojson(folder, (area(), {"name": "HILL", "type": 1, "icaoClass": 8, **limits, **fields}))


def test_openaips_second_limit(tmp_path):
    path = openaip_airspace(tmp_path, upperLimitMax={"value": 3300, "unit": 1, "referenceDatum": 0})
    assert written("airspace", path, tmp_path)[0].said("warning", "HILL", "3300 ft AGL")


def test_openaips_transponder_code(tmp_path):
    path = openaip_airspace(tmp_path, transponderSettings=[{"code": "4471", "primary": True}])
    result, found = written("airspace", path, tmp_path, "exception")
    assert (found, doubts(result)) == ([("Squawk 4471",)], [])


def test_openaips_parachuting_is_a_danger_area(tmp_path):
    assert written("airspace", openaip_airspace(tmp_path, type=28, activity=1), tmp_path, "type")[1] == [("DANGER",)]


def test_openaips_later_frequency_types(tmp_path):
    radios = [{"value": f"118.{kind}0", "unit": 2, "type": kind} for kind in range(23, 34)]
    fields = {"icaoCode": "XAAA", "type": 2, "trafficType": [0], "elevation": ELEVATION, "frequencies": radios}
    written("airports", geojson(tmp_path, (point(), fields)), tmp_path)
    expected = "ASOS AWIS EMRG CLD RCO GCO FSS CL-C CL-B VFR TRSA".split()
    assert airport_parts(tmp_path, "FREQUENCIES", "type") == list(zip(expected))
