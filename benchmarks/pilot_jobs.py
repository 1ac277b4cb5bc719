"""The jobs that a pilot waits for, and their baselines. One that gives a list is timed for each of its files."""

import shutil
import tempfile
from functools import partial
from itertools import cycle
from pathlib import Path
from xml.etree import ElementTree

from raw_data import sources

import processing

from jobs import in_memory


def import_openair(folder):
    return [
        partial(processing.run, "enigma:importopenair", {"INPUT": str(path), "OUTPUT": "memory:"})
        for path in sorted(folder.glob("*.txt"))
    ]


def load_geojson(folder):
    return [partial(in_memory, path) for path in sorted(folder.glob("*.geojson"))]


def aerofiles(folder):
    from aerofiles.openair import Reader  # Here, so that no other job's memory counts it.

    def parse(path):
        with path.open(encoding="utf-8", errors="replace") as file:
            return list(Reader(file))

    return [partial(parse, path) for path in sorted(folder.glob("*.txt"))]


def load_tables(folder):
    return lambda: [in_memory(path) for path in sources(folder, "old")]


def make_card(folder, **choice):
    parameters = {"SOURCES": sources(folder, "old"), **choice}
    return lambda: processing.run("enigma:makecard", {**parameters, "OUTPUT": tempfile.mkdtemp()})


def update_card(folder):
    """To the other edition each time, so that every run has changes to find and files to write."""
    card = shutil.copytree(folder / "card", Path(tempfile.mkdtemp(), "card"))
    editions = cycle([sources(folder, "new"), sources(folder, "old")])
    parameters = {"OUTPUT": str(card), "CHANGES": "memory:"}
    return lambda: processing.run("enigma:makecard", {**parameters, "SOURCES": next(editions)})


def previewed_update(step, folder, **choice):
    """The panel's two steps, to the other edition each time. Only one of them is timed."""
    card, editions = tempfile.mkdtemp(), cycle([sources(folder, "new"), sources(folder, "old")])
    given = {"OUTPUT": card, "SUMMARY": f"{card}.html", "SOURCES": sources(folder, "old"), **choice}

    def preview():
        given.update(SOURCES=next(editions), EXPECTED="")
        given["EXPECTED"] = processing.run("enigma:makecard", {**given, "PREVIEW": True})["FINGERPRINT"]

    def write():
        processing.run("enigma:makecard", given)

    if step == "write":
        write()
    timed, timed.before = (write, preview) if step == "write" else (preview, write)
    return timed


def card_from_aixm(folder):
    parameters = {"SOURCES": [str(path) for path in folder.glob("aixm.*")]}
    return lambda: processing.run("enigma:makecard", {**parameters, "OUTPUT": tempfile.mkdtemp()})


def card_from_briefing(folder):
    parameters = {"SOURCES": [str(folder / "briefing.txt")], "DATE": "2026-01-01"}
    return lambda: processing.run("enigma:makecard", {**parameters, "OUTPUT": tempfile.mkdtemp()})


def add_notams(folder):
    parameters = {"TEXT": (folder / "briefing.txt").read_text(), "DATE": "2026-01-01"}
    return lambda: processing.run("enigma:addnotams", {**parameters, "CARD": tempfile.mkdtemp()})


def element_tree(folder):
    return partial(ElementTree.parse, folder / "unpacked.xml")


def compare(folder):
    sides = {"OLD": str(folder / "card"), "NEW": str(folder / "new")}
    return partial(processing.run, "enigma:compare", {**sides, "CHANGES": "memory:"})


JOBS = {
    "load GeoJSON": load_geojson,
    "aerofiles": aerofiles,
    "load the four tables": load_tables,
    "import OpenAir": import_openair,
    "make a card, one country": partial(make_card, COUNTRIES="DE"),
    "make a card, the world": make_card,
    "update the world's card": update_card,
    "preview, one country": partial(previewed_update, "preview", COUNTRIES="DE"),
    "write a preview, one country": partial(previewed_update, "write", COUNTRIES="DE"),
    "preview, the world": partial(previewed_update, "preview"),
    "write a preview, the world": partial(previewed_update, "write"),
    "ElementTree": element_tree,
    "make a card, South Africa's AIXM": card_from_aixm,
    "make a card, 100 MB of AIXM": card_from_aixm,
    "make a card of 10,000 NOTAMs": card_from_briefing,
    "add 10,000 NOTAMs": add_notams,
    "update a crowded card": update_card,
    "compare crowded editions": compare,
}
