"""What real files of the known formats hold that is easily misread."""

import pytest

from helpers.input_files import doubts, gpx, kml, made, on_card, openair, solid, written
from helpers.layout import saved
from helpers.running import column, load, opened, points, run

OURAIRPORTS = "id,ident,type,name,latitude_deg,longitude_deg,elevation_ft,continent,iso_country,iso_region,gps_code"


def airspace(folder, text, *names, **parameters):
    result = made(folder, saved(folder, "a.txt", text), **parameters)
    return result, on_card(folder, "airspaces", *names)


@pytest.mark.parametrize(("lower", "upper"), [("GND", "0"), ("SFC", "0 ft AGL"), ("FL65", "FL65")])
def test_an_airspace_with_no_height_is_said(tmp_path, lower, upper):
    assert airspace(tmp_path, openair("A", lower, upper))[0].said("warning", "has no height")


@pytest.mark.parametrize("name", ["RANGE 121.3 *ATS HRS* QLD (YZZZ)", "RANGE*2", "RANGE * A * B"])
def test_stars_in_a_name_are_kept(tmp_path, name):
    assert airspace(tmp_path, openair(name), "name")[1] == [(name,)]


def test_a_comment_behind_a_name_is_said(tmp_path):
    result, names = airspace(tmp_path, openair("RANGE * by day"), "name")
    assert (names, result.said("warning", '"by day"')) == ([("RANGE",)], True)


@pytest.mark.parametrize(
    ("name", "kind"),
    [("AYR 126.7 TOWN", "ALERT"), ("MUD 2", "ALERT"), ("EDR 126", "RESTRICTED"), ("LF-D 12", "DANGER")],
)
def test_a_town_before_a_figure_is_no_designator(tmp_path, name, kind):
    assert airspace(tmp_path, openair(name, head="AC G"), "type")[1] == [(kind,)]


@pytest.mark.parametrize(
    ("given", "times", "has_ended"),
    [
        ("NONE", "by announcement", False),
        ("2025-03-01T08:00Z/NONE", "from 2025-03-01T08:00Z", False),
        ("2025-03-01T08:00Z/2025-03-02T08:00Z", "2025-03-01T08:00Z/2025-03-02T08:00Z", True),
        ("2025-03-01T08:00Z/2025-07-02T08:00Z", "2025-03-01T08:00Z/2025-07-02T08:00Z", False),
    ],
)
def test_times_of_activity(tmp_path, given, times, has_ended):
    result, found = airspace(tmp_path, openair("A", head=f"AC R\nAA {given}"), "times", DATE="2025-06-01")
    assert (found, result.said("warning", "has ended")) == ([(times,)], has_ended)


@pytest.mark.parametrize("order", [list, sorted, reversed])
def test_a_solid_in_kml_is_one_airspace(tmp_path, order):
    faces = [*solid("CTR A", 8, 0, 914.4), *solid("TMA B", 8, 914.4, 1524), *solid("CTR C", 8.5, 0, 609.6)]
    result = made(tmp_path, saved(tmp_path, "walls.kml", kml("".join(order(faces)))))
    assert on_card(tmp_path, "airspaces", "name", "lower", "upper") == [
        ("CTR A", "GND", "3000 ft AMSL"),
        ("CTR C", "GND", "2000 ft AMSL"),
        ("TMA B", "3000 ft AMSL", "5000 ft AMSL"),
    ]
    assert result["VERDICT"] == "ready"


def test_a_solid_that_is_named_after_a_flight_level_holds_the_card(tmp_path):
    path = saved(tmp_path, "walls.kml", kml("".join(solid("CTR A GND-FL95", 8, 0, 2895.6))))
    assert made(tmp_path, path)["VERDICT"] == "held"


def test_cup_rows_that_lack_the_width_keep_their_frequencies(tmp_path):
    text = (
        "name,code,country,lat,lon,elev,style,rwdir,rwlen,rwwidth,freq,desc\n"
        '"Beacon","BN",CH,4710.000N,00810.000E,5m,10,,,385.000,"NDB"\n'
        '"Radio","RAD",CH,4720.000N,00820.000E,5m,9,,,114.300,"VOR"\n'
        '"Field","FLD",CH,4730.000N,00830.000E,5m,5,090,610m,122.800,"grass"\n'
        '"Whole","WHL",CH,4740.000N,00840.000E,5m,5,090,610m,30m,123.050,"grass"\n'
    )
    made(tmp_path, saved(tmp_path, "p.cup", text))
    assert on_card(tmp_path, "waypoints", "ident", "freq_khz")[::2] == [("BN", 385), ("RAD", 114_300)]
    assert on_card(tmp_path, "frequencies", "airport", "freq_mhz") == [("FLD", 122.8), ("WHL", 123.05)]
    assert [width or 0 for _, width in on_card(tmp_path, "runways", "airport", "width_ft")] == [0, 98]


def test_the_shaping_points_of_a_gpx_route_are_said(tmp_path):
    bends = '<extensions><x:e xmlns:x="urn:x"><x:rpt lat="47" lon="9"/><x:rpt lat="47.2" lon="9.4"/></x:e></extensions>'
    ends = f'<rtept lat="47" lon="8"><name>A</name>{bends}</rtept><rtept lat="48" lon="9"><name>B</name></rtept>'
    result, found = written("route", saved(tmp_path, "r.gpx", gpx(f"<rte>{ends}</rte>")), tmp_path, "ident")
    assert (found, result.said("warning", "2 shaping points")) == ([("A",), ("B",)], True)


def test_channels_that_lack_their_last_digit_are_completed_in_one_row(tmp_path):
    given = ("124.27", "118.02", "122.8", "124.275", "118.005", "118.01")
    table = "".join(f"F{at},Field,AIRFIELD,1,47.{at},8.5,{text}\n" for at, text in enumerate(given))
    result = made(tmp_path, saved(tmp_path, "p.csv", f"ident,name,type,elev_ft,lat,lon,freq_mhz\n{table}"))
    found = [hertz for _, hertz in on_card(tmp_path, "frequencies", "airport", "freq_mhz")]
    assert found == [124.275, 118.025, 122.8, 124.275, 118.005, 118.01]
    assert len([message for message in doubts(result) if "channel" in message]) == 1


def test_a_channel_is_completed_in_a_layer_of_airfields(tmp_path):
    field = points({"ident": "F", "name": "Oak", "type": "AIRFIELD", "elev_ft": 1, "freq_mhz": 124.27})
    run("exportairports", INPUT=field, OUTPUT=tmp_path / "A.EWD")
    assert column(opened(tmp_path / "A.EWD", "frequencies"), "freq_mhz") == [124.275]


def test_a_frequency_that_an_enigma_file_holds_stays(tmp_path):
    made(tmp_path, saved(tmp_path, "p.csv", "ident,type,lat,lon,freq_mhz\nF,AIRFIELD,47.5,8.5,124.275\n"))
    stored = (tmp_path / "card/AIRPORTS.EWD").read_bytes()
    old = saved(tmp_path, "OLD.EWD", stored.replace(*(it.to_bytes(4, "little") for it in (124_275_000, 124_270_000))))
    layers = load("airports", old)
    run("exportairports", INPUT=layers["OUTPUT"], FREQUENCIES=layers["FREQUENCIES"], OUTPUT=tmp_path / "NEW.EWD")
    assert column(opened(tmp_path / "NEW.EWD", "frequencies"), "freq_mhz") == [124.27]
    made(tmp_path / "again", old)
    assert on_card(tmp_path / "again", "frequencies", "freq_mhz") == [(124.27,)]


def ourairports(folder, *airports):
    """Each is its `ident`, `gps_code`, `icao_code` and `type`, and is called by the first."""
    lines = [
        f"{at},{ident},{kind},Field {ident},{50 + at},-1,10,EU,GB,GB-ENG,{gps},{icao}"
        for at, (ident, gps, icao, kind) in enumerate(airports)
    ]
    return saved(folder, "airports.csv", "\n".join([f"{OURAIRPORTS},icao_code", *lines, ""]))


def test_an_airport_of_ourairports_goes_by_its_present_identifier(tmp_path):
    small, radios = (
        "small_airport",
        "id,airport_ref,airport_ident,type,description,frequency_mhz\n1,0,XAAA,TWR,,118.1\n",
    )
    airports = [
        ("XAAA", "XNEW", "", small),
        ("XBBB", "XGPS", "XICA", small),
        ("XCCC", "XDDD", "", small),
        ("XDDD", "XDDD", "", small),
        ("XEEE", "XE12", "", small),
        ("XFFF", "XGGG", "", small),
        ("XGGG", "", "", "closed"),
    ]
    made(tmp_path, ourairports(tmp_path, *airports), saved(tmp_path, "airport-frequencies.csv", radios))
    idents = [ident for _, ident in on_card(tmp_path, "airports", "name", "ident")]
    assert idents == ["XNEW", "XICA", "XCCC", "XDDD", "XEEE", "XGGG"]
    assert on_card(tmp_path, "frequencies", "airport") == [("XNEW",)]


def test_a_corrected_identifier_is_one_change_and_its_routes_are_named(tmp_path):
    other = ("XBBB", "", "", "small_airport")
    made(tmp_path, ourairports(tmp_path, ("XAAA", "", "", "small_airport"), other))
    run("planroute", CARD=tmp_path / "card", ROUTE="XAAA XBBB", OUTPUT=tmp_path / "card/HOME.RTE")
    ourairports(tmp_path, ("XAAA", "XNEW", "", "small_airport"), other)
    result = made(tmp_path)
    assert [result[name] for name in ("ADDED", "REMOVED", "CHANGED")] == [0, 0, 1]
    assert result.said("warning", "HOME.RTE", "XAAA (now XNEW)")


def test_a_downloaded_table_gets_no_advice_to_edit_it(tmp_path):
    row = "1,XAAA,small_airport,A name that is far too long for the instrument,50,-1,high,EU,GB,GB-ENG,"
    said = doubts(made(tmp_path, saved(tmp_path, "airports.csv", f"{OURAIRPORTS}\n{row}\n")))
    assert any('"high"' in message for message in said)
    assert not any("edit" in message or "Add a field" in message for message in said)
    own = made(tmp_path / "own", saved(tmp_path, "own.csv", "ident,lat,lon,elev_ft\nA,50,-1,high\n"))
    assert own.said("warning", '"high"', "edit the field")
