"""Files for other devices, as aerofiles and GPSBabel read them, and as the plugin reads them back."""

import shutil
import subprocess
from collections import Counter
from itertools import product
from xml.etree import ElementTree

import numpy as np
import pytest
from pyproj import Geod
from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsProcessingException, QgsProject

from helpers import german_card, layout
from helpers.layout import saved, waypoint
from helpers.running import airspaces, column, ground_between, load, points, rows, run, shapes
from helpers.stored import stored_points
from helpers.world import openair

HOSTILE = [
    "A\r\nAC P\nAN B",
    '"quoted", 1',
    "* first",
    "mid * dle*",
    "<b>&amp;]]>",
    "-----Related Tasks",
    "name,code,x",
]
TYPES = "ADA ADIZ ARTCC ACC BZ CTA CTR FIR OCA RADAR TMA UIR ALERT DANGER MOA PROHIBITED RESTRICTED TRA WARNING".split()
KML = "{http://www.opengis.net/kml/2.2}"


def convert(path, *sources, **parameters):
    given = [str(source) if hasattr(source, "is_file") else source for source in sources]
    return run("convert", SOURCES=given, OUTPUT=path, **parameters)


def by_aerofiles(path):
    aerofiles = pytest.importorskip("aerofiles")
    with path.open(encoding="utf-8", newline="") as file:
        if path.suffix == ".cup":
            return aerofiles.seeyou.Reader().read(file)["waypoints"]
        records = list(aerofiles.openair.Reader(file))
    assert [error for _, error in records if error] == []
    return [record for record, _ in records]


def by_gpsbabel(path, what="wpt"):
    if not shutil.which("gpsbabel"):
        pytest.skip("GPSBabel is not installed")
    command = ["gpsbabel", "-w", "-r", "-t", "-i", path.suffix[1:], "-f", path, "-o", "gpx", "-F", "-"]
    found = ElementTree.fromstring(subprocess.check_output(command)).findall(f".//{{*}}{what}")
    return [{**it.attrib, **{child.tag.rpartition("}")[2]: child.text for child in it}} for it in found]


def ring_around(radii, centre=(8, 47)):
    """With a corner at each of these distances in metres."""
    courses, origin = np.linspace(0, 360, len(radii), endpoint=False), np.full((len(radii), 2), centre).T
    corners = list(zip(*Geod(ellps="WGS84").fwd(*origin, courses, np.array(radii, float))[:2]))
    return f"POLYGON(({', '.join(f'{x} {y}' for x, y in [*corners, corners[0]])}))"


def furthest_apart(one, other, crs):
    """In metres, of each pair of outlines."""
    into = QgsCoordinateTransform(one.crs(), QgsCoordinateReferenceSystem(crs), QgsProject.instance())
    for pair in zip(shapes(one), shapes(other)):
        for shape in pair:
            shape.transform(into)
        yield pair[0].hausdorffDistance(pair[1])


@pytest.mark.parametrize("ending", [".txt", ".OPENAIR"])
def test_openair_has_the_values_and_exact_positions(tmp_path, ending):
    values = {"name": "Zürich", "class": "D", "lower": "1500 ft AGL", "freq1_mhz": 118.005, "comm_name": "Tower"}
    source = airspaces({**values, "wkt": "POLYGON((-8.000005556 -47, -9 -47, -9 -48.5, -8.000005556 -47))"})
    path = tmp_path / f"out{ending}"
    assert convert(path, source).messages("warning") == []
    (record,) = by_aerofiles(path)
    found = [record[key] for key in "name class airspace_type floor ceiling freq ground_name".split()]
    assert found == ["Zürich", "D", "CTR", "1500ft AGL", "FL95", "118.005", "Tower"]
    corners = path.read_text("utf-8").splitlines()[-4:]
    first = "DP 47:00:00 S 008:00:00.02 W"
    assert corners == [first, "DP 48:30:00 S 009:00:00 W", "DP 47:00:00 S 009:00:00 W", first]  # Clockwise.


def test_every_type_class_and_kind_reads_back(tmp_path):
    kinds = [*"RMZ ATZ MATZ TMZ airway TSA GP TFR GSEC NOTAM MTR FIS".split(), "wave window", "parachuting"]
    # A name that would mislead a reader which has to go by it.
    given = [
        {"type": kind, "class": it, "name": f"ED-R 1 CTR {kind}/{it}"}
        for kind, it in product(TYPES + kinds, ("", "D", "G"))
    ]
    run("makecard", SOURCES=[airspaces(*given)], OUTPUT=tmp_path)
    convert(tmp_path / "out.txt", tmp_path)
    card, back = load("airspace", tmp_path / "AIRSPACE.EVD")["OUTPUT"], load("openair", tmp_path / "out.txt")["OUTPUT"]
    assert column(back, "type") == column(card, "type")
    records = by_aerofiles(tmp_path / "out.txt")
    said = {tuple(it["name"][11:].split("/")): (it["class"], it["airspace_type"]) for it in records}
    assert said["DANGER", "G"] == ("Q", "Q")
    assert [said["RMZ", ""], said["RMZ", "G"], said["TFR", ""]] == [("RMZ", "RMZ"), ("G", "RMZ"), ("R", "TFR")]
    assert [said["wave window", ""], said["TRA", ""], said["TMA", "D"]] == [("W", None), ("UNC", "TRA"), ("D", "TMA")]


@pytest.mark.parametrize(
    ("radii", "tolerance", "written"),
    [
        ([3704] * 60, 10, "DC 2"),
        ([3704] * 24, 10, None),  # Its edges cut 32 m off.
        ([3704] * 24, 40, "DC 2"),
        ([3704] * 179 + [3730], 10, None),
        ([3704 + 15 * np.cos(np.radians(4 * step)) for step in range(180)], 10, None),
        ([100_000] * 400, 10, "DC 53.995"),
    ],
)
def test_a_ring_is_a_circle_only_within_the_tolerance(tmp_path, radii, tolerance, written):
    convert(path := tmp_path / "out.txt", airspaces({"wkt": ring_around(radii)}), TOLERANCE=tolerance)
    *_, centre, last = path.read_text().splitlines()
    assert (centre, last[:9]) == ("V X=47:00:00 N 008:00:00 E", written) if written else last.startswith("DP")


def test_a_sliver_along_an_arc_is_no_circle(tmp_path):
    arcs = (ring_around([radius] * 360)[9:].split(", ")[:60] for radius in (2000, 1996))
    corners = [*next(arcs), *reversed(next(arcs))]
    convert(path := tmp_path / "out.txt", airspaces({"wkt": f"POLYGON(({', '.join([*corners, corners[0]])}))"}))
    assert {it["type"] for it in by_aerofiles(path)[0]["elements"]} == {"point"}


@pytest.mark.parametrize("times", ["2026-13-45T99:00Z/NONE", "NONE/NONE", "2068-02-02T10:00Z/2068-02-01T10:00Z"])
def test_a_period_that_is_none_hides_no_airspace(tmp_path, times):
    result = convert(path := tmp_path / "out.txt", airspaces({"times": times}))
    assert (by_aerofiles(path)[0]["activation"], result.said("warning", "always active")) == ([], True)


def test_what_a_card_cannot_tell_is_said(world):
    world.edit("airspaces", "AREA 1", times="until 21 Dec 2020 17:00")
    world.edit("airports", "EDAB", elev_ft=0)
    result = convert(world.card / "out.cup", world.card, COUNTRIES="DE")
    assert result.said("warning", "0 ft", "concerns EDAB.") and result.said("warning", "states no countries")
    saved(world.card, "WAYPOINT.EWD", world.path("waypoints").read_bytes()[:-9])  # OpenAir needs no points.
    assert convert(world.card / "out.txt", world.card).said("warning", "have ended", "concerns AREA 1.")


def test_a_file_of_several_routes_gives_them_all(world):
    saved(world.card, "OUT.RTE", waypoint(b"A") + waypoint(b"B", lat=49))
    saved(world.card, "BACK.RTE", waypoint(b"B", lat=49) + waypoint(b"C", lat=48) + waypoint(b"A"))
    run("importcard", CARD=world.card, OUTPUT=(package := world.folder / "club.gpkg"))
    convert(first := world.card / "first.gpx", package)
    convert(second := world.card / "second.gpx", first)
    assert [it["name"] for it in by_gpsbabel(first, "rte")] == ["BACK", "OUT"]
    assert [it["name"] for it in by_gpsbabel(second, "rte")] == ["first 1", "first 2"]
    assert [it["name"] for it in by_gpsbabel(second, "rtept")] == list("BCAAB")
    with pytest.raises(QgsProcessingException, match=r"2 rows of route. Write those as KML or GPX"):
        convert(world.card / "out.cup", world.card / "OUT.RTE")


def test_holes_and_parts_cover_the_same_ground(tmp_path):
    holes = "(8.25 47.25, 8.5 47.25, 8.5 47.5, 8.25 47.25), (8.6 47.3, 8.75 47.25, 8.75 47.75, 8.6 47.3)"
    holed, split = f"POLYGON((8 47, 9 47, 9 48, 8 48, 8 47), {holes})", "POLYGON((179 1, -179 1, -179 2, 179 2, 179 1))"
    result = convert(tmp_path / "out.txt", airspaces({"wkt": holed}, {"name": "SPLIT", "wkt": split}))
    back = load("openair", tmp_path / "out.txt")["OUTPUT"]
    assert (column(back, "name"), result.said("warning", "SPLIT", "2 parts")) == (["TEST", "SPLIT", "SPLIT"], True)
    assert ground_between(shapes(back)[0], holed) < 1e-6
    assert [shape.area() for shape in shapes(back)[1:]] == [1, 1]


def test_what_openair_cannot_hold_is_named_and_errs_to_the_safe_side(tmp_path):
    given = [
        {"name": "OPEN", "lower": "NOTAM", "upper": "undefined"},
        {"name": "WEEKDAYS", "times": "MON-FRI", "freq1_mhz": 118.1, "freq2_mhz": 119.1, "exception": "Gliders only"},
        {"name": "EXACT", "times": "2068-02-03 10:00 to 2068-02-04 12:30 UTC"},
        {"name": "ESTIMATE", "times": "2068-02-03 10:00 to 2068-02-04 12:30 UTC EST"},
    ]
    result = convert(tmp_path / "out.txt", airspaces(*given), points({"ident": "A"}))
    records = by_aerofiles(tmp_path / "out.txt")
    assert (records[0]["floor"], records[0]["ceiling"]) == ("GND", "UNL")
    periods = [[(str(it["start"]), str(it["end"])) for it in record["activation"]] for record in records]
    assert periods == [[], [], [("2068-02-03 10:00:00+00:00", "2068-02-04 12:30:00+00:00")], []]
    for words in (
        ("OPEN", "lower limit is NOTAM"),
        ("OPEN", "upper limit is undefined"),
        ("always active", "WEEKDAYS, ESTIMATE"),
        ("second frequency", "WEEKDAYS"),
        ("Gliders only", "WEEKDAYS"),
        ("Left out of OpenAir", "1 row of waypoints"),
    ):
        assert result.said("warning", *words), words
    assert (result["WRITTEN"], result["SKIPPED"]) == (4, 1)


@pytest.fixture
def fields(tmp_path):
    long_name = "Flugplatz Öhringen-Hohenlohe am Kocher"
    airports = f"ident,name,type,elev_ft,latitude,longitude\nEDXX,{long_name},AIRFIELD,1000,-47.99999999,-8.5\n"
    saved(tmp_path, "in/airports.csv", airports + "HELI,Clinic,HELIPORT,,47,8\n")
    saved(
        tmp_path, "in/runways.csv", "airport,runway,length_ft,surface\nEDXX,09/27,900,GRASS\nEDXX,18/36,2000,ASPHALT\n"
    )
    saved(tmp_path, "in/frequencies.csv", "airport,type,freq_mhz\nEDXX,ATIS,126.3\nEDXX,TWR,118.105\n")
    saved(tmp_path, "in/navaids.csv", "ident,type,freq_khz,latitude,longitude\nVO,VOR,113250,46,180\nND,NDB,385,45,8\n")
    return tmp_path / "in", long_name


def test_cup_has_whole_names_the_main_runway_and_no_invented_elevation(tmp_path, fields):
    result = convert(tmp_path / "out.cup", fields[0])
    found = {point["code"]: point for point in by_aerofiles(tmp_path / "out.cup")}
    field = [found["EDXX"][key] for key in "name latitude longitude style runway_direction frequency".split()]
    assert field == [fields[1], -48, -8.5, 5, 180, "118.105"]
    assert (found["EDXX"]["elevation"]["value"], found["EDXX"]["runway_length"]["value"]) == (1000, 609.6)
    assert all(words in found["EDXX"]["description"] for words in ("09/27", "ATIS 126.300"))
    others = [
        (found[it]["style"], found[it]["elevation"]["value"], found[it]["frequency"]) for it in ("HELI", "VO", "ND")
    ]
    assert others == [(1, None, None), (9, None, "113.250"), (10, None, None)]
    assert result.said("warning", "one runway", "EDXX, ND") and result.said("warning", "heliport", "HELI")
    assert not result.said("warning", "0 ft") and not result.said("warning", "ASCII")


@pytest.mark.parametrize("ending", ["gpx", "kml"])
def test_gpsbabel_reads_the_points_and_the_plugin_reads_them_back(tmp_path, fields, ending):
    convert(path := tmp_path / f"out.{ending}", fields[0])
    run("makecard", SOURCES=[str(path)], OUTPUT=tmp_path / "card")
    back = {it.ident: (it.type, it.data) for it in stored_points(tmp_path / "card/WAYPOINT.EWD")}
    assert (back["EDXX"], back["HELI"], back["VO"][0], len(back)) == ((4, 1000), (8, 0), 15, 4)
    field, heliport, *others = by_gpsbabel(path)
    assert [float(field[key]) for key in ("lat", "lon", "ele")] == [-48, -8.5, 304.8]
    assert (fields[1] in field.values(), "ele" in heliport, len(others)) == (True, False, 2)


def test_kml_gives_the_same_airspace_again(world):
    world.edit("airspaces", "AREA 0", wkt="POLYGON((8 47, 9 47, 9 48, 8 47), (8.6 47.2, 8.8 47.2, 8.8 47.4, 8.6 47.2))")
    world.edit(
        "airspaces", "AREA 1", times="MON-FRI", freq1_mhz=118.1, lower="1000 ft AGL", type="CTA", **{"class": "D"}
    )
    convert(path := world.folder.with_name("out.kml"), world.card)
    run("makecard", SOURCES=[str(path)], OUTPUT=path.with_name("again"))
    assert path.with_name("again").joinpath("AIRSPACE.EVD").read_bytes() == world.path("airspaces").read_bytes()


@pytest.mark.parametrize("ending", ["txt", "cup", "gpx", "kml"])
def test_users_text_stays_text(tmp_path, ending):
    given = [{"name": name, "ident": f"P{at}", "comm_name": name} for at, name in enumerate(HOSTILE)]
    result = convert(path := tmp_path / f"out.{ending}", airspaces(*given) if ending == "txt" else points(*given))
    run("makecard", SOURCES=[str(path)], OUTPUT=tmp_path / "card")
    kind, name = ("airspace", "AIRSPACE.EVD") if ending == "txt" else ("waypoints", "WAYPOINT.EWD")
    expected = [" ".join(name.split()) for name in HOSTILE]
    assert column(load(kind, tmp_path / "card" / name)["OUTPUT"], "name") == expected
    assert result.said("warning", "wide star") == (ending in ("txt", "cup"))
    if ending == "kml":
        convert(path, airspaces({"times": "<script>"}))
        assert "&lt;script&gt;" in ElementTree.parse(path).find(f".//{KML}description").text
    else:
        names = (
            [it["desc"] for it in by_gpsbabel(path)] if ending == "gpx" else [it["name"] for it in by_aerofiles(path)]
        )
        assert [name.replace("＊", "*") for name in names] == expected


def test_a_card_gives_its_own_records_and_routes_and_not_its_folders_other_files(world):
    saved(world.card, "other.txt", openair("NOT ON THE CARD"))
    saved(world.card, "TRIP.ERT", waypoint(b"A", data=1500) + waypoint(b"B", lat=49) + waypoint(b"A", data=1500))
    saved(world.card, "FAR.ERT", waypoint(b"A", lon=20) + waypoint(b"B", lon=21))
    result = convert(path := world.card / "out.gpx", world.card, EXTENT="7.9,8.1,47.9,48.3 [EPSG:4326]")
    assert [it["name"] for it in by_gpsbabel(path)] == ["EDAA", "EDAB"]
    assert [(it["name"], it.get("ele")) for it in by_gpsbabel(path, "rtept")] == [
        ("A", "152.400"),
        ("B", None),
        ("A", "152.400"),
    ]
    assert result.said("info", "FAR.ERT", "outside the extent")
    assert run("convert", CARD=world.card, OUTPUT=path.with_suffix(".txt"))["WRITTEN"] == 6


def test_it_chooses_and_joins_as_for_a_card(tmp_path):
    first = saved(tmp_path, "a.txt", openair("ONE") + openair("HIGH", 9, lower="FL150", upper="FL195"))
    second = saved(tmp_path, "b.txt", openair("THE SAME") + openair("TWO", 10, upper="1000") + openair("FAR", 30))
    choices = {"CEILING": "FL100", "EXTENT": "7,12,46,48", "MAPPING": '{"b.txt": {"unit": "m"}}'}
    convert(tmp_path / "out.txt", first, second, **choices)
    assert [(it["name"], it["ceiling"]) for it in by_aerofiles(tmp_path / "out.txt")] == [
        ("ONE", "FL95"),
        ("TWO", "3281ft AMSL"),
    ]


def test_a_source_is_never_replaced_and_a_refusal_leaves_the_old_file(world):
    source, old = world.folder / "airspace.txt", saved(world.card.parent, "old.cup", "old")
    before = source.read_bytes()
    for given in (source, world.folder, world.card):
        with pytest.raises(QgsProcessingException, match=r"airspace.txt, which is one of the sources"):
            convert(source, given)
    with pytest.raises(QgsProcessingException, match=r"no records for SeeYou CUP.*6 rows of airspaces"):
        convert(old, source)
    with pytest.raises(QgsProcessingException, match=r"\.txt or \.openair for OpenAir"):
        convert(old.with_suffix(".pdf"), source)
    assert (source.read_bytes(), old.read_text()) == (before, "old")
    assert convert(world.folder / "new.txt", world.folder).said("warning", "folder of the sources")


@pytest.fixture(scope="module", params=[("GB", "EGTK", "EPSG:27700"), ("DE", "EDFE", "EPSG:25832")], ids=["GB", "DE"])
def real_card(request, real_data, tmp_path_factory):
    british = [str(real_data / name) for name in ("openair/uk_asselect.txt", "ourairports")]
    country, card = request.param[0], tmp_path_factory.mktemp("card")
    run(
        "makecard",
        SOURCES=british if country == "GB" else german_card.sources(real_data),
        COUNTRIES=country,
        OUTPUT=card,
    )
    return card, *request.param[1:]


def test_a_real_cards_airspace(real_card, tmp_path):
    card, _, crs = real_card
    result, stored = convert(path := tmp_path / "out.txt", card), load("airspace", card / "AIRSPACE.EVD")["OUTPUT"]
    back = load("openair", path)["OUTPUT"]
    for field in ("name", "type", "lower", "upper", "class"):
        assert Counter(column(back, field)) == Counter(column(stored, field))
    tiles = layout.read_tiles((card / "AIRSPACE.EVD").read_bytes())
    assert result["WRITTEN"] == len({record["bytes"] for records in tiles.values() for record in records})
    assert [(it["name"], it["floor"].replace("ft", " ft")) for it in by_aerofiles(path)] == [
        (it["name"], it["lower"]) for it in rows(stored)
    ]
    assert [it["type"] for it in rows(back)] == column(stored, "type")
    assert max(furthest_apart(stored, back, crs)) <= 10
    assert path.read_text("utf-8").count("\nDC ") > 100


@pytest.mark.parametrize("ending", ["cup", "gpx", "kml"])
def test_a_real_cards_points(real_card, tmp_path, ending):
    card, ident, _ = real_card
    convert(path := tmp_path / f"out.{ending}", card)
    stored = stored_points(card / "WAYPOINT.EWD")
    if ending == "cup":
        read = [(it["name"], it["latitude"], it["longitude"], it["elevation"]["value"]) for it in by_aerofiles(path)]
    else:
        name = "desc" if ending == "gpx" else "name"
        found = by_gpsbabel(path)
        read = [(it[name], float(it["lat"]), float(it["lon"]), float(it.get("ele", 0)) / 0.3048) for it in found]
    assert [it[0] for it in read] == [" ".join(it.name.split()) or it.ident for it in stored]
    assert np.abs(np.array([it[1:3] for it in read]) * 180_000 - [(it.lat, it.lon) for it in stored]).max() <= 1.5
    assert [round(it[3]) for it, own in zip(read, stored) if own.ident == ident] == [
        it.data for it in stored if it.ident == ident
    ]
