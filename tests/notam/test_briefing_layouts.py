"""Briefings as sources: their layouts, and which NOTAMs become areas. None of this needs QGIS."""

from datetime import date

import pytest

from enigma_efis.enigma_provider.card.on_disk import read_card
from enigma_efis.enigma_provider.support import Progress
from helpers import world
from helpers.layout import saved
from helpers.notams import CENTRE, CIRCLE, ENDED, IN_FORCE, LAYOUTS, SQUARE, notam
from helpers.world import openair

RANGE = openair("D129 RANGE", -1.5, 51.9, 0.1, kind="Q", upper="FL120")


@pytest.fixture
def make(tmp_path):
    def made(text, others="", day=IN_FORCE, **choices):
        sources = [saved(tmp_path, "briefing.txt", text), *([saved(tmp_path, "uk.txt", others)] if others else [])]
        result = world.make(tmp_path / "card", list(map(str, sources)), DATE=day, **choices)
        return result, {it.name: it for it in read_card(tmp_path / "card", Progress()).contents.airspaces}

    return made


def numbers(areas):
    return sorted(name.split()[0] for name in areas)


@pytest.mark.parametrize("first", LAYOUTS)
@pytest.mark.parametrize("second", LAYOUTS)
def test_each_layout_gives_the_same_area_beside_any_other(make, first, second):
    text = LAYOUTS[first].format(number="H0001/68") + LAYOUTS[second].format(number="H0002/68")
    result, areas = make(text.replace("0900-1600", "SR-SS", 1))
    assert {name: it.times for name, it in areas.items()} == {
        "H0001/68 PARACHUTING": "2020-01-01 09:00 to 2068-02-01 16:00 UTC; schedule SR-SS",
        "H0002/68 PARACHUTING": "2020-01-01 09:00 to 2068-02-01 16:00 UTC; schedule 0900-1600",
    }
    assert {(it.lower.text(False), it.upper.text(True), it.icao) for it in areas.values()} == {("SFC", "FL120", "EGTT")}
    assert not [message for message in result.messages("warning") if "H000" in message]


@pytest.mark.parametrize(
    "saving",
    [
        lambda text: text.lower().encode(),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace(" ", "\u00a0").encode("utf-8-sig"),
        lambda text: text.replace("\n", "\n\n").encode(),
        lambda text: ("> " + text.replace("\n", "\n> ")).encode(),
        lambda text: text.replace("\n", "\nPage 3 of 12\n", 1).encode(),
    ],
)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_another_way_of_saving_changes_nothing(make, layout, saving):
    text = "".join(LAYOUTS[layout].format(number=f"H000{at}/68") for at in (1, 2))
    assert make(saving(text))[1] == make(text)[1]


@pytest.mark.parametrize(
    ("limits", "levels", "expected", "warning"),
    [
        ("F) 00120M AGL G) 12 200 m (40 000 ft) MSL.", "003/400", ("394 ft AGL", "40000 ft AMSL"), None),
        ("F) 100FT\nAGL G) 500FT\n\nAGL)", "001/010", ("100 ft AGL", "500 ft AGL"), None),
        ("F) SFC G) FL120 CREATED: 01 JAN 2020\nSOURCE: EUECYIYN", "000/120", ("SFC", "FL120"), None),
        ("F) SFC G) 500FT", "000/010", ("SFC", "FL10"), "no clear limit"),
        ("F) SFC G) 100FT AMSL", "000/100", ("SFC", "100 ft AMSL"), "its Q line reaches FL100"),
        ("F) GND\nG) UNL", "000/999", ("GND", "UNL"), None),
        ("", "020/045", ("FL20", "FL45"), "rounded flight levels"),
        ("", "000/999", ("SFC", "UNL"), "rounded flight levels"),
        ("F) SFC G) 45", "000/045", ("SFC", "FL45"), "no clear limit"),
        ("F) FL100 G) FL050", "050/100", ("FL50", "FL100"), "above the upper"),
    ],
)
def test_limits_are_those_of_the_items_or_else_of_the_q_line(make, limits, levels, expected, warning):
    result, areas = make(notam(limits=limits, levels=levels))
    (area,) = areas.values()
    assert (area.lower.text(False), area.upper.text(True)) == expected
    assert result.said("warning", "H0001/68", warning or "") == bool(warning)


def test_letters_inside_the_text_are_not_items(make):
    text = f"PJE.\nA) FIRST\nB) SECOND\nF) FIRE COVER\nG) MEDICAL COVER\nWI 2NM RADIUS OF {CENTRE}"
    (area,) = make(notam(text, limits="F) 500FT AGL\nG) 3000FT AMSL"))[1].values()
    assert (area.name, area.upper.text(True)) == ("H0001/68 PARACHUTING", "3000 ft AMSL")


def test_what_is_no_area_in_force_is_counted(make):
    text = notam() + notam(number="A0002/68", code="MRLC") + notam(number="A0003/68", code="RDCD")
    result, areas = make(text + notam(number="A0004/68", end="6712312359") + notam())
    assert numbers(areas) == ["H0001/68"]
    assert result.said("info", "2 NOTAMs that give no area")
    assert result.said("info", "1 NOTAM that had ended", "A0004/68")
    assert result.said("info", "more than once")


@pytest.mark.parametrize(("day", "is_kept"), [("2068-02-20", True), ("2068-03-02", False)])
def test_an_estimated_end_is_no_sure_one(make, day, is_kept):
    result, areas = make(notam(end="6802011600EST"), RANGE, day)
    assert ("H0001/68" in numbers(areas)) == is_kept
    assert result.said("warning", "H0001/68", "was expected to end on 2068-02-01")


@pytest.mark.parametrize("end", ["SOON", "2068-02-01 04:00 PM", "6802301600", "1901011600", ""])
def test_an_end_that_cannot_be_read_keeps_the_area(make, end):
    result, areas = make(notam(end=end), day=ENDED)
    assert numbers(areas) == ["H0001/68"]
    assert result.said("warning", "H0001/68", "not understood")


@pytest.mark.parametrize(("kind", "left"), [("R ", ["H0002/68"]), (" R\n", ["H0002/68"]), ("C ", [])])
def test_a_later_notam_removes_the_one_that_it_names_in_its_own_state(make, kind, left):
    foreign = notam(code="RDCA", region="EISN")
    areas = make(notam(number="H0002/68", kind=f"{kind}H0001/68") + notam() + foreign)[1]
    assert sorted(areas) == ["H0001/68 DANGER AREA", *(f"{number} PARACHUTING" for number in left)]


@pytest.mark.parametrize(
    ("text", "circle", "name", "severity", "words"),
    [
        ("PJE NEAR THE FARM", "5157N00127W025", "H0001/68 PARACHUTING (approx)", "warning", "Q circle of 25 NM"),
        ("PJE NEAR THE FARM", "5157N00127W026", None, "error", "not drawn"),
        (CIRCLE, "5159N00127W003", "H0001/68 PARACHUTING", None, ""),
        (CIRCLE, "5201N00127W003", "H0001/68 PARACHUTING (approx)", "warning", "3.0 NM beyond its Q circle"),
        (
            f"{SQUARE}. AREA 2: 2NM RADIUS OF 5357N00127W",
            "5157N00127W030",
            "H0001/68 PARACHUTING (in part)",
            "error",
            "",
        ),
        (CIRCLE, "", "H0001/68 PARACHUTING", "warning", "could not be checked"),
    ],
)
def test_the_q_circle_checks_an_outline_or_stands_in_for_it(make, text, circle, name, severity, words):
    """A minute of latitude is a mile, within a five-hundredth."""
    result, areas = make(notam(text, circle=circle), RANGE)
    assert set(areas) - {"D129 RANGE"} == ({name} if name else set())
    said = [level for level in ("warning", "error") if result.said(level, "H0001/68", words)]
    assert said == ([severity] if severity else [])


@pytest.mark.parametrize(
    ("text", "items", "severity", "words"),
    [
        ("DANGER AREA EGD129 ACTIVATED", {}, "info", "activation of D129 RANGE"),
        ("EG-D 129 ACT", {"limits": "F) SFC G) FL200"}, "warning", "reach beyond"),
        ("EGD129 AND EGD130A ACT", {}, "warning", "also names D130A"),
        ("DANGER AREA EGD129A ACTIVATED", {}, "warning", "was drawn instead"),
        ("UAS OPS OUTSIDE EGD129", {}, "warning", "was drawn instead"),
        ("DANGER AREA EID129 ACTIVATED", {"circle": "5300N00700W005"}, "warning", "was drawn instead"),
    ],
)
def test_a_notam_that_names_airspace_on_the_card_adds_none(make, text, items, severity, words):
    result, areas = make(notam(text, code="RDCA", **items), RANGE)
    assert result.said(severity, "H0001/68", words)
    assert ("H0001/68" in numbers(areas)) == (words == "was drawn instead")


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("H0002/68 NOTAMN\nA) EGTT B) 2001010900 C) PERM\nE) PJE\n", "H0002/68"),
        (LAYOUTS["British"].format(number="H0002/68").replace("QWPLW", "QWPL"), "H0002/68"),
        (f"C123/68\nPJE WI 1NM RADIUS OF {CENTRE}\nSFC TO FL140\nFROM 02 010800 TO 02 031600\n", "C123/68"),
        (f"!FDC 6/1234 ZDC TFR WI 1NM RADIUS OF {CENTRE} SFC-3000FT 6802010800-6802031600\n", "6/1234"),
    ],
)
def test_one_without_a_q_line_is_an_error(make, text, number):
    assert make(notam(limits="") + text + notam(number="H0003/68"))[0].said("error", number, "no Q line")


def test_the_parts_of_one_notam_are_one_area(make):
    first, second = SQUARE[:56], SQUARE[56:]
    parts = notam(f"AREA {first}\nEND PART 1 OF 2", limits="") + notam(f"{second}\nEND PART 2 OF 2")
    (joined,), (whole,) = (make(text)[1].values() for text in (parts, notam(SQUARE)))
    assert (joined.name, joined.points, joined.upper) == (whole.name, whole.points, whole.upper)


def test_two_without_a_number_differ_by_their_q_lines(make):
    text = "".join(notam("PJE", circle=f"{north}N00127W002").partition("\n")[2] for north in (5157, 5257))
    assert make(text)[0]["ADDED"] == 2


def test_a_notam_is_never_joined_with_lasting_airspace_or_with_another(make):
    same = "515400N 0013000W - 515400N 0012400W - 520000N 0012400W - 520000N 0013000W"
    areas = make(notam(same, code="RDCA") + notam(same, "H0002/68", code="RDCA"), RANGE)[1]
    assert numbers(areas) == ["D129", "H0001/68", "H0002/68"]


def test_those_outside_the_cards_choice_are_named(make):
    high = "".join(notam(number=f"H{at:04}/68", limits="F) FL100 G) FL120") for at in range(1, 30))
    assert make(high, RANGE, ceiling="FL50")[0].said("info", "above the ceiling", "H0001/68", "H0029/68")


def test_the_next_briefing_replaces_the_last_and_holds_nothing(make):
    today = str(date.today())
    make("".join(notam(number=f"H{at:04}/68") for at in range(1, 40)), RANGE, today)
    result, areas = make(notam(number="H0050/68").strip(), RANGE, today)
    assert (numbers(areas), result["VERDICT"]) == (["D129", "H0050/68"], "ready")


@pytest.mark.parametrize("cut", ["Q) EGTT/QWPLW/IV/M/AW/000/1", "520000N 0012400W - 5154", "G) FL1"])
def test_a_briefing_that_ends_inside_a_notam_holds_the_card(make, cut):
    text = notam(SQUARE, "H0002/68")
    assert make(notam() + text[: text.index(cut) + len(cut)], RANGE)[0]["VERDICT"] == "held"


def test_a_cut_inside_a_notam_that_is_no_area_holds_an_update(make):
    text = notam(number="A0002/68", code="MRLC", limits="") + notam()
    make(text, RANGE)
    assert make(text[: text.index("OXON")], RANGE)[0]["VERDICT"] == "held"


def test_a_briefing_with_nothing_in_force_still_replaces_the_last(make):
    make(notam())
    assert make(notam(), day=ENDED)[1] == {}
