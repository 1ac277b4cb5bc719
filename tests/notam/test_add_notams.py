"""`addnotams`, and what follows for its areas: their end, and their removal."""

import pytest
from pyproj import Geod
from qgis.core import QgsProcessingException

from helpers.layout import saved
from helpers.notams import CIRCLE, ENDED, IN_FORCE, SQUARE, notam
from helpers.running import column, coordinates, opened, rows, run, shapes

SECOND = notam(SQUARE, "J0002/68", code="RTCA", end="6806011600")


def add(world, text, **parameters):
    return run("addnotams", CARD=world.card, TEXT=text, AREAS="memory:", **{"DATE": IN_FORCE, **parameters})


def own(world):
    return sorted(column(run("removeitem", CARD=world.card, ITEMS="memory:")["ITEMS"], "item"))


def test_the_areas_are_the_pilots_own_and_outlive_an_update(world):
    result = add(world, (notam() + SECOND).replace("\n", "\r\n"))
    assert (result["WRITTEN"], result["WARNINGS"], column(result["AREAS"], "outline")) == (2, 0, ["exact", "exact"])
    assert "no briefing service" in result.log
    world.update()
    assert own(world) == ["H0001/68 PARACHUTING", "J0002/68 RESTRICTED AREA"]
    (circle,) = opened(world.path("airspaces")).getFeatures("name = 'H0001/68 PARACHUTING'")
    distances = [Geod(ellps="WGS84").inv(-1.45, 51.95, *corner)[2] for corner in coordinates(circle.geometry())]
    assert distances == pytest.approx([3704] * len(distances), abs=1)
    world.assert_settled()


def test_adding_one_again_replaces_it(world):
    add(world, notam() + SECOND)
    before = world.versions()
    assert "change nothing" in add(world, notam()).log
    assert world.versions() == before
    assert add(world, notam(limits="F) SFC G) FL90")).said("warning", "takes the place of")
    assert [row["upper"] for row in world.rows("airspaces", "H0001/68 PARACHUTING")] == ["FL90"]


def test_another_states_number_replaces_nothing(world):
    world.add_area("H0001/68 BY HAND")
    add(world, notam())
    add(world, notam(code="RDCA", region="EISN"))
    assert own(world) == ["H0001/68 BY HAND", "H0001/68 DANGER AREA", "H0001/68 PARACHUTING"]


@pytest.mark.parametrize(("kind", "new"), [("R", ["H0003/68 PARACHUTING"]), ("C", [])])
def test_a_later_paste_withdraws_an_area(world, kind, new):
    add(world, notam() + SECOND)
    add(world, notam(number="H0003/68", kind=f"{kind} H0001/68"))
    world.update()
    assert own(world) == [*new, "J0002/68 RESTRICTED AREA"]


def test_only_takes_some_and_names_the_rest(world):
    result = add(world, notam() + SECOND + notam(code="RDCA", region="EISN"), ONLY="j0002/68; EISN-H0001/68")
    assert own(world) == ["H0001/68 DANGER AREA", "J0002/68 RESTRICTED AREA"]
    assert result.said("info", "Not chosen: H0001/68")


def test_those_along_a_route_come_first(world):
    """The route passes a mile north of the square, and eight miles south of the far circle."""
    run("planroute", CARD=world.card, ROUTE="5201N00200W 5201N00100W", OUTPUT=world.card / "TRIP.ERT")
    far = notam("1NM RADIUS OF 5210N00127W", circle="5210N00127W002")
    found = rows(add(world, far + SECOND)["AREAS"])
    assert [(row["number"], row["routes"]) for row in found] == [("J0002/68", "TRIP.ERT"), ("H0001/68", None)]


def test_what_a_source_gives_is_neither_doubled_nor_removed(world):
    run("makecard", OUTPUT=world.card, SOURCES=[str(saved(world.folder, "pib.txt", notam() + SECOND))])
    result = add(world, SECOND + notam(number="H0003/68", kind="C H0001/68"))
    assert (own(world), len(world.rows("airspaces"))) == ([], 2)
    assert result.said("warning", "cancels H0001/68", "a source gives it")


def test_a_briefing_among_the_sources_takes_no_area_from_the_pilot(world):
    def update(text):
        return run("makecard", OUTPUT=world.card, SOURCES=[str(saved(world.folder, "pib.txt", text))])

    add(world, notam())
    update(notam() + SECOND)
    assert len(world.rows("airspaces")) == 2
    assert update(SECOND + notam(number="H0003/68", kind="C H0001/68")).said("warning", "cancels this area of yours")
    assert own(world) == ["H0001/68 PARACHUTING"]


def test_adding_again_what_the_file_has_lost_says_how_it_comes_back(world):
    before = world.bytes()
    add(world, notam())
    world.put({"AIRSPACE.EVD": before["AIRSPACE.EVD"]})
    assert add(world, notam()).said("warning", "has lost it")
    world.update()
    assert world.rows("airspaces", "H0001/68 PARACHUTING")


def test_an_edit_of_a_sources_notam_with_an_estimated_end_is_taken_back(world):
    run("makecard", OUTPUT=world.card, SOURCES=[str(saved(world.folder, "pib.txt", notam(end="6802011600EST")))])
    world.edit("airspaces", "H0001/68 PARACHUTING", upper="FL50")
    run("removeitem", CARD=world.card, ITEM="H0001/68 PARACHUTING")
    assert [row["upper"] for row in world.rows("airspaces")] == ["FL120"]


def test_notams_on_one_line_stay_apart(world):
    add(world, " ".join((notam(limits="F) SFC G) 9000FT AMSL", levels="000/090") + SECOND).split()))
    assert own(world) == ["H0001/68 PARACHUTING", "J0002/68 RESTRICTED AREA"]


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"TEXT": CIRCLE}, "no NOTAM with a Q line"),
        ({"ONLY": "H0009/68"}, "H0009/68"),
        ({"ONLY": "the first"}, "no list of numbers"),
        ({"DATE": "tomorrow"}, "no date"),
        ({"TEXT": SECOND + notam("PJE", circle="5157N00127W099"), "STRICT": True}, "H0001/68"),
    ],
)
def test_bad_input_leaves_the_card_as_it_was(world, parameters, words):
    before = world.bytes()
    with pytest.raises(QgsProcessingException, match=words):
        run("addnotams", CARD=world.card, **{"TEXT": notam(), **parameters})
    assert world.bytes() == before


def test_ended_areas_are_marked_and_removed_at_once(world):
    add(world, notam() + SECOND)
    world.add_area("BY HAND", TIMES="AU: 01 02 2068 16:00")
    assert world.add_area("UNCLEAR", TIMES="until Friday").said("warning", "not understood")
    items = rows(run("removeitem", CARD=world.card, DATE=ENDED, ITEMS="memory:")["ITEMS"])
    assert [row["item"] for row in items if "(ENDED)" in row["detail"]] == ["H0001/68 PARACHUTING", "BY HAND"]
    assert "None of your areas" in run("removeitem", CARD=world.card, EXPIRED=True, DATE="2068-02-01").log
    result = run("removeitem", CARD=world.card, EXPIRED=True, DATE="2068-02-02")
    assert result.said("warning", "UNCLEAR", "stays")
    world.update()
    assert own(world) == ["J0002/68 RESTRICTED AREA", "UNCLEAR"]
    run("removeitem", CARD=world.card, ITEM="j0002/68")
    assert own(world) == ["UNCLEAR"]


@pytest.mark.parametrize("text", [CIRCLE, f"E) WI {SQUARE} (A TOWN). EXC STATE ACFT. TEL 07700 900999"])
def test_the_form_for_an_area_reads_item_e_as_a_briefing_does(world, text):
    world.add_area(outline=text)
    (by_hand,) = opened(world.path("airspaces")).getFeatures("name = 'NOTAM'")
    assert by_hand.geometry().isGeosEqual(shapes(add(world, notam(text))["AREAS"])[0])


def test_a_briefing_opens_as_a_layer_and_can_be_exported(tmp_path):
    path = saved(tmp_path, "pib.txt", notam() + SECOND + notam(number="H0003/68", end="2002011600"))
    assert column(opened(path), "name") == ["H0001/68 PARACHUTING", "J0002/68 RESTRICTED AREA"]
    assert run("exportairspace", INPUT=path, OUTPUT=tmp_path / "A.EVD")["WRITTEN"] == 2
