"""Notes and pictures, read back from the card's bytes."""

import json
import random
import struct
import zlib

import pytest
from qgis.core import QgsProcessingException
from qgis.PyQt.QtGui import QColor, QImage, QImageWriter

from helpers.layout import saved
from helpers.pictures import (
    BLUE,
    GREEN,
    RED,
    UPRIGHT,
    YELLOW,
    chunk,
    corners,
    pixels_of,
    quartered,
    size_of,
    with_orientation,
)
from helpers.running import rows, run
from helpers.stored import all_files, stored_airports, texts_of

WRITTEN_BY_QT = {bytes(name).decode() for name in QImageWriter.supportedImageFormats()}
SVG = '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="4" height="2">{}</svg>'


def airport(world, ident="EDAA"):
    return stored_airports(world.path("airports"))[ident]


def add(world, **parameters):
    return run("addnote", CARD=world.card, **{"IDENT": "EDAA", **parameters})


def stored_picture(world, path, **parameters):
    add(world, PICTURE=path, **parameters)
    return pixels_of(airport(world).sections[-1])


def listed(world):
    result = run("removeitem", CARD=world.card, ITEMS="memory:", EDITS="memory:")
    return [[(row["kind"], row["item"]) for row in rows(result[name])] for name in ("ITEMS", "EDITS")]


def test_a_note_and_a_picture_survive_an_update_and_a_restore(world, tmp_path):
    def found():
        return texts_of(airport(world)), corners(pixels_of(airport(world).sections[1]))

    result = add(world, IDENT="edaa", TEXT="Join at 90°\r\nPPR", PICTURE=quartered(tmp_path / "plate.png"))
    assert (result["WRITTEN"], result["WARNINGS"]) == (2, 0)
    assert airport(world).sections[0][1].startswith(b"Join at 90\x7f\x0c\x0aPPR\x0c\x0a\0BM")
    wanted = found()
    assert wanted[1] == UPRIGHT
    world.frequencies["EDAA"] = "EDAA,TWR,119.200,Tower"
    updated = world.update()
    assert (found(), airport(world).frequencies) == (wanted, [(119_200_000, b"TWR")])
    assert (updated["KEPT"], updated.messages("warning")) == (2, [])
    noted = max(world.versions())
    restored = world.restore(1)
    assert airport(world).sections == []
    assert [restored.said("warning", f"EDAA {kind}", "added by you") for kind in ("note", "picture")] == [True] * 2
    world.restore(noted)
    assert (found(), listed(world)) == (wanted, [[("note", "EDAA note"), ("picture", "EDAA picture")], []])
    world.assert_settled()


def test_a_text_is_wrapped_at_forty_characters_and_may_have_several_pages(world):
    result = add(world, TEXT="\n  09   27\n" + "abcdefghi " * 120 + "\n\n")
    assert texts_of(airport(world)) == [["  09   27", *[" ".join(["abcdefghi"] * 4)] * 30]]
    assert ("31 lines, on 2 pages" in result.log, result["WARNINGS"]) == (True, 0)


@pytest.mark.parametrize(
    ("text", "stored", "said"),
    [
        ("Grüße", "Grusse", "respelled"),
        ("≥1½ NM, 10⁶ m²", ">=1 1/2 NM, 10^6 m2", "respelled"),
        ("東京 PPR", "?? PPR", "question marks"),
    ],
)
def test_a_respelled_text_is_said(world, text, stored, said):
    assert add(world, TEXT=text).said("warning", said)
    assert texts_of(airport(world)) == [[stored]]


@pytest.mark.parametrize("ending", sorted({"png", "jpg", "bmp", "ppm", "xpm", "tif", "webp"} & WRITTEN_BY_QT))
def test_any_kind_becomes_a_bmp_whatever_its_name(world, tmp_path, ending):
    path = quartered(tmp_path / f"picture.{ending}", 202, 98).rename(tmp_path / "Anflug ü.GIF")
    pixels = stored_picture(world, path)
    assert (size_of(pixels), corners(pixels)) == ((202, 98), UPRIGHT)


@pytest.mark.parametrize(
    ("given", "side", "stored"),
    [((1600, 1200), None, (640, 480)), ((900, 1600), 320, (180, 320)), ((3000, 2), None, (640, 1))],
)
def test_a_picture_keeps_its_proportions(world, tmp_path, given, side, stored):
    assert size_of(stored_picture(world, quartered(tmp_path / "a.png", *given), SIZE=side)) == stored


@pytest.mark.parametrize(
    ("code", "size", "seen"),
    [
        (2, (100, 50), [GREEN, RED, YELLOW, BLUE]),
        (3, (100, 50), [YELLOW, BLUE, GREEN, RED]),
        (4, (100, 50), [BLUE, YELLOW, RED, GREEN]),
        (5, (50, 100), [RED, BLUE, GREEN, YELLOW]),
        (7, (50, 100), [YELLOW, GREEN, BLUE, RED]),
        (6, (50, 100), [BLUE, RED, YELLOW, GREEN]),
        (8, (50, 100), [GREEN, YELLOW, RED, BLUE]),
    ],
)
@pytest.mark.parametrize("name", ["a.jpg", "a.png"])
def test_a_photo_is_turned_as_its_camera_says(world, tmp_path, name, code, size, seen):
    pixels = stored_picture(world, with_orientation(quartered(tmp_path / name), code), SIZE=100)
    assert (size_of(pixels), corners(pixels)) == (size, seen)


def test_transparent_is_white_and_many_colours_stay_near(world, tmp_path):
    image = QImage(256, 257, QImage.Format.Format_ARGB32)
    image.fill(0)
    for x, y in ((x, y) for x in range(256) for y in range(256)):
        image.setPixelColor(x, y, QColor(x, y, 0))
    image.save(str(tmp_path / "a.png"))
    *shades, last = stored_picture(world, tmp_path / "a.png")
    assert set(last) == {(255, 255, 255)}
    # 255 colours on a square of 256 by 256 leave cells of about 16 by 16.
    assert (
        max(max(abs(red - x), abs(green - y)) for y, row in enumerate(shades) for x, (red, green, _) in enumerate(row))
        <= 16
    )


def test_a_drawing_is_drawn_at_the_full_size(world, tmp_path):
    pixels = stored_picture(world, saved(tmp_path, "a.svg", SVG.format('<rect width="2" height="1" fill="red"/>')))
    assert (size_of(pixels), corners(pixels)) == ((640, 320), [RED, *[(255, 255, 255)] * 3])


def test_further_frames_are_said(world, tmp_path):
    data = quartered(tmp_path / "a.png").read_bytes()
    path = saved(tmp_path, "b.png", data[:33] + chunk(b"acTL", struct.pack(">II", 3, 0)) + data[33:])
    assert add(world, PICTURE=path).said("warning", "3 pages or frames")


def huge_png(side):
    header = chunk(b"IHDR", struct.pack(">IIBBBBB", side, side, 1, 0, 0, 0, 0))
    return b"\x89PNG\r\n\x1a\n" + header + chunk(b"IDAT", zlib.compress(bytes(1000))) + chunk(b"IEND", b"")


def cut_short(folder, ending):
    noise = QImage(random.Random(1).randbytes(4 * 200 * 100), 200, 100, QImage.Format.Format_RGB32).copy()
    noise.save(str(path := folder / f"a.{ending}"))
    return path.read_bytes()[: path.stat().st_size * 2 // 3]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (huge_png(30_000), "30,000 x 30,000 pixels, which is too large"),
        (b"%PDF-1.4\n", "Of a PDF, take a screenshot"),
        (SVG.format('<image xlink:href="map.png"/>').encode(), "links to other files"),
        (b"", "is no picture"),
        *((ending, "cut short") for ending in ("jpg", "png", "bmp")),
    ],
    ids=range(7),
)
def test_a_bad_picture_is_refused_and_its_note_is_not_written(world, tmp_path, content, cause):
    path = saved(tmp_path, "given.png", cut_short(tmp_path, content) if isinstance(content, str) else content)
    before = all_files(world.card)
    with pytest.raises(QgsProcessingException, match=f"given.png.*{cause}"):
        add(world, TEXT="PPR", PICTURE=path)
    assert all_files(world.card) == before


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ({}, "both empty"),
        ({"TEXT": "\u200b"}, "nothing that the instrument can show"),
        ({"TEXT": "x" * 100_001}, "over 100,000 characters"),
        ({"TEXT": "PPR", "IDENT": "EDAZ"}, "no airfield on the card. Did you mean EDA"),
        ({"TEXT": "PPR", "IDENT": "PT1"}, "no airport record"),
        ({"PICTURE": "nowhere.png"}, "nowhere.png cannot be read"),
    ],
    ids=range(6),
)
def test_a_refusal_names_its_cause(world, parameters, cause):
    with pytest.raises(QgsProcessingException, match=cause):
        add(world, **parameters)


def test_a_preview_and_a_repeat_write_nothing(world):
    add(world, TEXT="PPR")
    before = all_files(world.card)
    add(world, TEXT="Fuel", PREVIEW=True)
    assert (add(world, TEXT="PPR")["WRITTEN"], all_files(world.card)) == (0, before)


def test_each_is_listed_changed_and_removed_on_its_own(world, tmp_path):
    add(world, TEXT="PPR", PICTURE=quartered(tmp_path / "a.png"))
    add(world, TEXT="Fuel")
    items = rows(run("removeitem", CARD=world.card, ITEMS="memory:")["ITEMS"])
    assert [json.loads(row["values"]) for row in items] == [{"TEXT": "PPR"}, {"PICTURE": ""}, {"TEXT": "Fuel"}]
    with pytest.raises(QgsProcessingException, match="2 items have that name"):
        run("removeitem", CARD=world.card, ITEM="EDAA note")
    with pytest.raises(QgsProcessingException, match="Only PICTURE of EDAA picture"):
        run("changeitem", CARD=world.card, ITEM="EDAA picture", TEXT="PPR")
    with pytest.raises(QgsProcessingException, match="cannot be empty"):
        run("changeitem", CARD=world.card, ITEM='EDAA note: "PPR"', TEXT="None")
    run("changeitem", CARD=world.card, ITEM=f"EDAA note: {items[0]['detail']}", TEXT="PPR by phone")
    run("changeitem", CARD=world.card, ITEM="EDAA picture", PICTURE=tmp_path / "a.png", SIZE=50)
    assert texts_of(airport(world)) == [["PPR by phone"], ["Fuel"]]
    assert size_of(pixels_of(airport(world).sections[1])) == (50, 25)
    for item in ("EDAA picture", 'EDAA note: "Fuel"', "EDAA"):
        run("removeitem", CARD=world.card, ITEM=item)
    assert (airport(world).sections, listed(world), world.update()["KEPT"]) == ([], [[], []], 0)


def test_a_note_is_no_edit_and_outlives_one_that_is_taken_back(world):
    add(world, TEXT="PPR")
    world.edit("airports", "EDAA", elev_ft=777)
    assert listed(world) == [[("note", "EDAA note")], [("airport", "EDAA")]]
    run("removeitem", CARD=world.card, ITEM="EDAA")
    assert (airport(world).elevation, texts_of(airport(world))) == (500, [["PPR"]])
    assert listed(world) == [[("note", "EDAA note")], []]


def test_a_note_follows_an_own_strip_and_is_named_when_that_goes(world):
    world.add_strip()
    add(world, IDENT="FARM", TEXT="Sheep")
    run("changeitem", CARD=world.card, ITEM="FARM", IDENT="HOME", POSITION="5036N00948E")
    assert listed(world)[0] == [("airport", "HOME"), ("note", "HOME note")]
    assert run("removeitem", CARD=world.card, ITEM="HOME").said("warning", "goes too", "Sheep")


def test_a_note_does_not_make_an_airfield_of_unknown_origin_the_pilots(world):
    world.put(world.another_card(airports={"EDXX": "EDXX,Stranger,AIRFIELD,500,50,9"}))
    world.update()
    add(world, IDENT="EDXX", TEXT="PPR")
    world.update()
    assert world.origins() == {"EDXX note": "added by you", "EDXX": "of unknown origin"}


def test_a_section_that_is_added_on_the_chart_is_a_note(world):
    world.add("sections", airport="EDAA", type=0, text="PPR")
    assert listed(world) == [[("note", "EDAA note")], []]
