"""A note stays with its airfield, whatever the sources and the files do. A source's remark follows the source."""

import json
import shutil
import zipfile

import pytest

from enigma_efis.enigma_provider.card.history import saving
from enigma_efis.enigma_provider.card.own import edits, own_items, typed_notes
from enigma_efis.enigma_provider.support import Report
from helpers import aixm45_files, aixm51_files
from helpers.aixm45_files import tag
from helpers.layout import saved, waypoint
from helpers.stored import stored_airports, texts_of
from helpers.world import make

CUP = 'name,code,country,lat,lon,elev,style,rwdir,rwlen,freq,desc\n"Hill",HILL,DE,4900.000N,00900.000E,300m,2,,,,{}\n'


def add_note(card, ident="EDAA", text="PPR"):
    report = Report()
    edit = edits.add_notes(card, ident, [typed_notes.read_note(text, report)], report)
    saving.of_edit(edit, report)(report.progress)


def remove(card, name):
    listing = edits.read_items(card, report := Report())
    edit = edits.remove_item(listing, own_items.find(listing.items, name, listing.edits), report)
    saving.of_edit(edit, report)(report.progress)


def texts(card):
    found = {ident: texts_of(it) for ident, it in stored_airports(card / "AIRPORTS.EWD").items()}
    return {ident: [" ".join(lines) for lines in own] for ident, own in found.items() if own}


def notes(world):
    return [name for name in world.origins() if name.endswith("note")]


def renamed_by_the_source(world):
    for table in (world.airports, world.runways, world.frequencies):
        table["EDAA"] = table["EDAA"].replace("EDAA", "EDXX")


def moved_by_the_source(world):
    world.airports["EDAA"] = "EDAA,New name,AIRPORT,650,48.01,8.01"


def renamed_on_the_instrument(world):
    world.on_instrument(b"EDAA", waypoint(b"EDXX", b"Field A", kind=4, data=500, lat=48, lon=8))


def file_lost(world):
    world.path("airports").unlink()


def old_file_copied_back(world):
    shutil.copy(world.card / "AIRPORTS.BAK", world.path("airports"))


def record_lost(world):
    (world.card / "ENIGMA/OWN.ZIP").unlink()


@pytest.mark.parametrize(
    ("event", "ident"),
    [
        (renamed_by_the_source, "EDXX"),
        (moved_by_the_source, "EDAA"),
        (renamed_on_the_instrument, "EDXX"),
        (file_lost, "EDAA"),
        (old_file_copied_back, "EDAA"),
        (record_lost, "EDAA"),
    ],
)
def test_a_note_stays_with_its_airfield(world, event, ident):
    add_note(world.card)
    event(world)
    world.update()
    assert (texts(world.card), notes(world)) == ({ident: ["PPR"]}, [f"{ident} note"])
    world.assert_settled()


def test_a_withdrawn_airfield_stays_for_its_note_until_the_source_has_it_again(world):
    add_note(world.card)
    line = world.airports["EDAA"]
    world.withdraw("EDAA")
    assert world.update().said("warning", "EDAA", "no longer have it", "a note or a picture of yours")
    assert texts(world.card) == {"EDAA": ["PPR"]}
    world.airports["EDAA"] = line
    world.update()
    assert (texts(world.card), list(world.origins())) == ({"EDAA": ["PPR"]}, ["EDAA note"])


def test_a_note_passes_from_an_own_strip_to_the_sources(world):
    world.add_strip()
    add_note(world.card, "FARM")
    world.airports["EDFA"] = "EDFA,Farm,AIRFIELD,400,49.6,8.8"
    world.update()
    assert (texts(world.card), list(world.origins())) == ({"EDFA": ["PPR"]}, ["EDFA note"])


def test_a_note_on_a_card_with_no_base_survives_its_first_update(world):
    shutil.rmtree(world.card / "ENIGMA")
    add_note(world.card)
    moved_by_the_source(world)
    world.make()
    assert (texts(world.card), list(world.origins())) == ({"EDAA": ["PPR"]}, ["EDAA note"])


def test_an_earlier_release_did_not_record_its_notes(world):
    add_note(world.card)
    shutil.rmtree(world.card / "ENIGMA/HISTORY")
    with zipfile.ZipFile(path := world.card / "ENIGMA/OWN.ZIP") as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    state = json.loads(members["STATE.JSN"])
    del state["notes"]
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in {**members, "STATE.JSN": json.dumps(state)}.items():
            archive.writestr(name, data)
    assert list(world.origins()) == ["EDAA note"]


@pytest.mark.parametrize(("keep", "left"), [(1, {"EDAA": ["PPR"]}), (2, {})])
def test_only_keeping_nothing_drops_a_note_and_quotes_it(world, keep, left):
    add_note(world.card)
    assert (world.update(KEEP=keep).said("warning", '"PPR"', "was removed"), texts(world.card)) == (not left, left)


def test_an_edit_of_an_old_file_neither_loses_a_note_nor_brings_one_back(world):
    add_note(world.card, text="Old")
    old = world.bytes()
    remove(world.card, "EDAA note")
    add_note(world.card, text="New")
    world.put(old)
    world.edit("runways", "EDAA", length_ft=2500)
    world.update()
    assert (texts(world.card), world.rows("runways", "EDAA")[0]["length_ft"]) == ({"EDAA": ["New"]}, 2500)
    world.assert_settled()


@pytest.mark.parametrize("is_own", [False, True])
def test_an_airfield_stays_for_its_note_beside_a_plain_point_of_the_sources(world, is_own):
    ident = "FARM" if is_own else "EDAA"
    world.add_strip()
    add_note(world.card, ident)
    world.withdraw(ident)
    world.waypoints[ident] = f"{ident},Field A,WAYPOINT,500,,{'49.6,8.8' if is_own else '48,8'}"
    assert world.update().said("warning", ident, "Your own point has the identifier")
    assert texts(world.card) == {ident: ["PPR"]}
    world.assert_settled()


def test_a_remark_that_comes_back_with_its_airfield_is_the_sources(world):
    saved(world.folder, "a.cup", CUP.format("Winch"))
    world.make(NOTES=True)
    world.delete("airports", "HILL")
    remove(world.card, "HILL")
    assert (texts(world.card), world.origins()) == ({"HILL": ["Winch"]}, {})


def test_remarks_follow_their_source_and_leave_the_note_alone(tmp_path):
    card, sources = tmp_path / "card", [str(saved(tmp_path, "a.cup", CUP.format("Winch")))]
    assert make(card, sources).said("info", "remarks on 1 airfield", "NOTES")
    assert texts(card) == {}
    add_note(card, "HILL")
    make(card, NOTES=True)
    for remark, wanted in (("Winch", ["Winch"]), ("Tow, winch", ["Tow, winch"]), ("PPR", []), ("", [])):
        saved(tmp_path, "a.cup", CUP.format(remark))
        result = make(card)
        assert (texts(card), result["KEPT"]) == ({"HILL": [*wanted, "PPR"]}, 1)
        assert not result.said("warning", "edited")
    saved(tmp_path, "a.cup", CUP.format("Winch"))
    make(card, sources)
    assert texts(card) == {"HILL": ["PPR"]}


def annotation(subject, **languages):
    notes = (f'<note lang="{language}">{text}</note>' for language, text in languages.items())
    translated = (tag("translatedNote", tag("LinguisticNote", note)) for note in notes)
    return tag("annotation", tag("Note", *translated, propertyName=subject))


def in_aixm45(remark):
    values = {"txtName": "Hill", "codeType": "AD", "txtRmk": remark, **aixm45_files.at(49, 9)}
    return aixm45_files.snapshot(tag("Ahp", aixm45_files.uid("AhpUid", 1, codeId="HILL"), **values))


def in_aixm51():
    notes = annotation(None, deu="Winde", eng="Winch"), annotation("fieldElevation", eng="Rough")
    place = aixm51_files.located(49, 9, name="ARP")
    return aixm51_files.message(
        aixm51_files.feature("AirportHeliport", "a", place, *notes, designator="HILL", type="AD")
    )


def in_openaip():
    values = {"name": "Hill", "icaoCode": "HILL", "type": 2, "trafficType": [0], "remarks": "Winch\nPPR"}
    values.update(_id="1", elevation={"value": 300, "unit": 0}, geometry={"type": "Point", "coordinates": [9, 49]})
    return json.dumps([values])


@pytest.mark.parametrize(
    ("name", "content", "wanted"),
    [
        ("a.xml", in_aixm45("Winch &amp; tow"), {"HILL": ["Winch & tow"]}),
        ("a.xml", in_aixm45("NIL"), {}),
        ("a.xml", in_aixm51(), {"HILL": ["Winch FIELD ELEVATION: Rough"]}),
        ("a.json", in_openaip(), {"HILL": ["Winch PPR"]}),
    ],
    ids=range(4),
)
def test_each_format_gives_its_remark(tmp_path, name, content, wanted):
    make(tmp_path / "card", [str(saved(tmp_path, name, content))], NOTES=True)
    assert texts(tmp_path / "card") == wanted


@pytest.mark.parametrize(("first", "wanted"), [("Tow", "Tow"), ("", "Winch PPR")])
def test_the_first_source_that_has_a_remark_gives_it(tmp_path, first, wanted):
    sources = [str(saved(tmp_path, "a.cup", CUP.format(first))), str(saved(tmp_path, "b.json", in_openaip()))]
    make(tmp_path / "card", sources, NOTES=True)
    assert texts(tmp_path / "card") == {"HILL": [wanted]}


def test_real_remarks(real_data, tmp_path):
    source = real_data / "polygons/openaip_de_apt.geojson"
    make(tmp_path, [str(source)], NOTES=True)
    given = [it["properties"] for it in json.loads(source.read_text("utf-8"))["features"]]
    remarks = {
        it["icaoCode"]: it["remarks"] for it in given if it.get("remarks") and "icaoCode" in it and it["type"] != 8
    }
    stored = {ident: "".join(own[0].split()) for ident, own in texts(tmp_path).items()}
    plain = {ident: "".join(text.split()) for ident, text in remarks.items() if text.isascii()}
    assert len(plain) > 3
    assert plain.items() <= stored.items()
