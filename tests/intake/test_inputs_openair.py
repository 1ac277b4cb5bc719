"""OpenAir as national files spell it."""

import pytest

from helpers.input_files import CORNERS, area, geojson, openair, written
from helpers.layout import saved
from helpers.running import column, load, shapes


def imported(folder, text):
    return load("openair", saved(folder, "a.txt", text))


def test_a_semicolon_starts_a_comment_except_in_names(tmp_path):
    text = openair("Hall; east", head="AC P ; keep out") + openair(
        "Vale", "2500 ft ; at night", head="AC D\nAY CTA ; top", outline=CORNERS.replace("E\n", "E ; river\n", 1)
    )
    result = imported(tmp_path, text)
    assert column(result["OUTPUT"], "name") == ["Hall; east", "Vale"]
    assert column(result["OUTPUT"], "type") == ["PROHIBITED", "CTA"]
    assert column(result["OUTPUT"], "lower") == ["GND", "2500 ft AMSL"]
    assert result.report == []


def test_a_centre_is_carried_to_the_next_airspace(tmp_path):
    text = openair("Inner", outline="V X=47:00:00 N 010:00:00 E\nDC 5") + openair("Outer", outline="DC 10")
    result = imported(tmp_path, text)
    outer = shapes(result["OUTPUT"])[1].boundingBox()
    assert (outer.center().x(), outer.center().y(), outer.height()) == pytest.approx((10, 47, 20 / 60), abs=1e-3)
    assert result.said("warning", "Outer", "centre")


@pytest.mark.parametrize(
    ("outline", "quote"),
    [
        (CORNERS.replace("E\n", "E    p1\n", 1), "p1"),
        (CORNERS.replace("E\n", "E.\n", 1), "."),
        (f"V T=1\n{CORNERS}", "T=1"),
    ],
    ids=["label", "full stop", "variable"],
)
def test_trailing_text_costs_no_airspace(tmp_path, outline, quote):
    result = imported(tmp_path, openair("Zone", upper="UNLD", outline=outline))
    assert column(result["OUTPUT"], "upper") == ["UNL"]
    assert shapes(result["OUTPUT"])[0].area() == pytest.approx(1 / 36, rel=1e-3)
    assert result.said("warning", "Zone", quote)


def test_a_table_of_pens_is_no_airspace(tmp_path):
    pens = "AC R\nSP 0,1,255,0,0\nSB -1,-1,-1\nV X=48:00:00 N 011:00:00 E\nDC 0.1\n\nAC Q\nSP 0,1,0,0,255\nDC 0.1\n\n"
    result = imported(tmp_path, pens + openair("Real"))
    assert column(result["OUTPUT"], "name") == ["Real"]
    assert result.messages("error") == []


@pytest.mark.parametrize(
    ("word", "number"),
    [("ACCSEC", 27), ("ACC_SECTOR", 27), ("TRZ", 5), ("TRAFR", 31), ("AERIAL_SPORTING_RECREATIONAL", 28)],
)
def test_type_words_agree_with_openaips_numbers(tmp_path, word, number):
    level = {"value": 65, "unit": 6, "referenceDatum": 2}
    fields = {"name": "Zone", "type": number, "icaoClass": 8, "lowerLimit": level, "upperLimit": level}
    ((by_number,),) = written("airspace", geojson(tmp_path, (area(), fields)), tmp_path, "type")[1]
    assert column(imported(tmp_path, openair("Zone", head=f"AC UNC\nAY {word}"))["OUTPUT"], "type") == [by_number]
    assert by_number != "WARNING"


def test_a_class_that_is_none_is_quoted(tmp_path):
    path = saved(tmp_path, "a.txt", openair("Zone", head="AC Dq\nAY CTR"))
    assert written("airspace", path, tmp_path)[0].said("warning", "Zone", '"Dq"')
