"""Garmin's and Little Navmap's plans, and the XML under them."""

import pytest

from enigma_efis.enigma_provider.formats.xml import flight_plans, xml_tree
from enigma_efis.enigma_provider.support.errors import EnigmaError, LimitError
from enigma_efis.enigma_provider.support.report import Report
from helpers.layout import saved
from helpers.other_formats import LITTLE_NAVMAP, garmin_plan
from helpers.reading import dataset, type_of

HUT = ("HUT", "", "WAYPOINT", 4500, (10, 49.25))
ROUTE = [
    HUT,
    ("LBU", "", "VOR", None, (9.75, 49)),
    ("EDQX", "Mühle", "AIRPORT", 500, (9.25, 48.5)),
    ("LBU", "", "NDB", None, (9.5, 48.75)),
    HUT,
]


def tree(data):
    return xml_tree.read(data.encode() if isinstance(data, str) else data, "a.xml", Report())


def read(data):
    found, report = dataset(flight_plans, data)
    return [it and (it.ident, it.name, type_of(it), it.elevation, it.degrees) for it in found.route.points], report


def errors(report):
    return [row.location for row in report.with_severity("error")]


def test_garmins_route_finds_its_points_by_identifier_type_and_country():
    route, report = read(garmin_plan())
    assert route == ROUTE
    assert [(row.topic.severity, row.item) for row in report.rows] == [("info", "LBU")]


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("declared", "real"),
    [
        *((name, name) for name in ("utf-16", "utf-32", "iso-8859-1", "cp850", "macintosh")),
        ("utf-16", "utf-16-be"),
        ("utf-16", "utf-8"),
        ("utf-8", "utf-8-sig"),
        ("utf-8", "cp1252"),
    ],
)
def test_encodings_and_line_ends(declared, real, line_end):
    text = garmin_plan().replace("utf-8", declared).replace("<lat>48.75", "<lat>north").replace("\n", line_end)
    route, report = read(text.encode(real))
    assert (route, errors(report)) == ([*ROUTE[:3], None, HUT], ["line 5"])


def test_a_point_that_the_table_lacks_costs_itself_alone():
    route, report = read(garmin_plan().replace("<identifier>EDQX", "<identifier>EDQY"))
    assert (route, errors(report), report.skipped) == ([*ROUTE[:2], None, *ROUTE[3:]], ["line 13"], 1)


def test_a_point_that_the_table_has_at_two_places_is_not_guessed():
    route, report = read(garmin_plan().replace(">LF<", ">ED<"))
    assert (route[1], errors(report)) == (None, ["line 12"])


def test_a_cruising_altitude_is_given_to_no_point_and_is_named():
    cruise = "<flight-data><altitude-ft>6500</altitude-ft></flight-data><waypoint-table>"
    route, report = read(garmin_plan().replace("<waypoint-table>", cruise))
    assert (route, "6500" in report.rows[-1].message) == (ROUTE, True)


def test_a_plan_with_no_route_is_refused():
    with pytest.raises(EnigmaError, match="no route"):
        read(garmin_plan(order=()))


def test_little_navmap_names_the_procedures_that_are_not_expanded():
    route, report = read(LITTLE_NAVMAP)
    assert route == [
        ("EDQX", "Mühle", "AIRPORT", 500, (9.25, 48.5)),
        ("ABTAL", "", "INTERSECTION", 4500, (9.5, 48.75)),
        ("HUT", "", "WAYPOINT", 3500, (-1.5, 47)),
    ]
    assert ["SID HILL2A" in row.message for row in report.with_severity("warning")] == [True]


def test_a_bad_point_of_little_navmap_costs_itself_alone():
    route, report = read(LITTLE_NAVMAP.replace('Lat="48.75"', 'Lat="98.75"'))
    assert ([point and point[0] for point in route], errors(report)) == (["EDQX", None, "HUT"], ["line 6"])


def test_no_entity_is_expanded_and_no_other_file_is_read(tmp_path):
    other = saved(tmp_path, "other.txt", "PRIVATE").as_uri()
    for doctype in ('[<!ENTITY a "x"><!ENTITY b "&a;&a;">]', f'[<!ENTITY b SYSTEM "{other}">]', f'SYSTEM "{other}"'):
        with pytest.raises(EnigmaError, match=r"a\.xml has a DOCTYPE"):
            tree(f"<!DOCTYPE gpx {doctype}><gpx>&b;</gpx>")


def test_xmls_own_escapes_and_a_bare_ampersand_are_text():
    assert tree("<a>B&B &amp; &#252;<![CDATA[ &lt; & ]]></a>").text == "B&B & ü &lt; & "


def test_nesting_is_limited():
    assert tree("<a>" * 100 + "deep" + "</a>" * 100).whole_text() == "deep"
    with pytest.raises(LimitError, match="limit of 100 levels"):
        tree("<a>" * 100_000)


def test_broken_xml_names_its_line():
    with pytest.raises(EnigmaError, match=r"not whole XML: line 6 has a fault \(mismatched tag\)"):
        tree(garmin_plan().replace("<lat>49</lat>", "<lat>49</lon>"))


@pytest.mark.parametrize("encoding", ["klingon", "hex", "unicode_escape"])
def test_an_encoding_that_is_none_is_refused(encoding):
    with pytest.raises(EnigmaError, match="unknown encoding"):
        tree(f'<?xml version="1.0" encoding="{encoding}"?><a>\xfc\\ud800</a>'.encode("latin-1"))
