"""A small world of source files, a card made from it, and what a pilot does to that card. It needs no QGIS."""

import itertools
import os
import re
import shutil
import struct
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from pathlib import Path
from unittest import mock

from enigma_efis.enigma_provider.card.altitude_offset import offset_for
from enigma_efis.enigma_provider.card.build import making
from enigma_efis.enigma_provider.card.history import saving, versions
from enigma_efis.enigma_provider.card.history.memory import Memory
from enigma_efis.enigma_provider.card.on_disk import read_card
from enigma_efis.enigma_provider.card.own import edits, restoring
from enigma_efis.enigma_provider.checks.card import check
from enigma_efis.enigma_provider.model import NO_BEARING, Point, Runway
from enigma_efis.enigma_provider.sources.opener import Opener
from enigma_efis.enigma_provider.support import Progress, Report
from enigma_efis.enigma_provider.support.locking import locked
from enigma_efis.enigma_provider.values.altitude import parse_limit
from enigma_efis.enigma_provider.values.designation import parse_designation
from helpers import layout
from helpers.stored import stored_airports, stored_points

FILES = {"airspaces": "AIRSPACE.EVD", "waypoints": "WAYPOINT.EWD"}
HEADERS = {
    "airports": "ident,name,type,elev_ft,latitude,longitude",
    "runways": "airport,runway,length_ft,width_ft,surface",
    "frequencies": "airport,type,freq_mhz,remark",
    "waypoints": "ident,name,type,elev_ft,freq_khz,latitude,longitude",
}
WAYPOINT_BYTES = 48


def openair(name, west=8.0, south=47.0, size=0.2, kind="R", lower="GND", upper="FL95"):
    def side(degrees, letters):
        minutes, seconds = divmod(round(abs(degrees) * 3600), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02} {letters[degrees < 0]}"

    corners = [(0, 0), (size, 0), (size, size), (0, size), (0, 0)]
    lines = [f"DP {side(south + north, 'NS')} {side(west + east, 'EW')}" for east, north in corners]
    return "\n".join([f"AC {kind}", f"AN {name}", f"AL {lower}", f"AH {upper}", *lines, "", ""])


class Outcome(dict):
    """Counts by the algorithms' names for them, and the findings."""

    def __init__(self, report, **counts):
        super().__init__(counts)
        self.report = report

    def messages(self, severity):
        return [f"{row.item} | {row.location} | {row.message}" for row in self.report.with_severity(severity)]

    def said(self, severity, *words):
        return any(all(word in message for word in words) for message in self.messages(severity))


def make(folder, SOURCES=(), PREVIEW=False, ALTITUDE_OFFSET=0, **choices):
    if DATE := choices.pop("DATE", None):
        choices["today"] = date.fromisoformat(DATE)
    request = making.Request(SOURCES, offset=ALTITUDE_OFFSET, **{name.lower(): it for name, it in choices.items()})
    with locked(folder, Progress()), Opener(Report(), offset_for) as opener:
        result = making.prepare(folder, request, opener)
        if not PREVIEW:
            result.write()
    counts = {name.upper(): getattr(result, name) for name in "skipped warnings added removed changed kept".split()}
    return Outcome(
        result.report,
        **counts,
        FINGERPRINT=result.update.fingerprint,
        ATTENTION=result.attention,
        VERDICT=result.verdict,
    )


class World:
    """Sources are dictionaries of text by name, which `update` writes out. `rows` uses none of the plugin's code."""

    def __init__(self, folder):
        self.card, self.folder = folder / "card", folder / "sources"
        self.folder.mkdir()
        self.airspaces = {f"AREA {n}": openair(f"AREA {n}", 8 + n / 2) for n in range(6)}
        self.airports = {
            f"EDA{letter}": f"EDA{letter},Field {letter},AIRFIELD,{500 + n * 100},{48 + n / 5:.2f},8.0"
            for n, letter in enumerate("ABCDEF")
        }
        self.runways = {ident: f"{ident},09/27,2000,60,GRASS" for ident in self.airports}
        self.frequencies = {ident: f"{ident},TWR,118.100,Tower" for ident in self.airports}
        self.waypoints = {f"PT{n}": f"PT{n},Point {n},WAYPOINT,{100 + n},,{46 + n / 10:.1f},9.0" for n in range(6)}

    def write_sources(self):
        (self.folder / "airspace.txt").write_text("".join(self.airspaces.values()))
        for name, header in HEADERS.items():
            (self.folder / f"{name}.csv").write_text("\n".join([header, *getattr(self, name).values(), ""]))

    def make(self, **parameters):
        return self.update(SOURCES=[str(self.folder)], **parameters)

    def withdraw(self, name):
        for source in (self.airspaces, self.airports, self.runways, self.frequencies, self.waypoints):
            source.pop(name, None)

    def path(self, layer):
        return self.card / FILES.get(layer, "AIRPORTS.EWD")

    def names(self, layer):
        return sorted(row[key_field(layer)] for row in self.rows(layer))

    def bytes(self):
        return {path.name: path.read_bytes() for path in self.card.glob("*.E?D")}

    def on_instrument(self, ident, replacement):
        """Replaces a waypoint's bytes, and leaves the other files alone. With no identifier, appends."""
        data = self.path("waypoints").read_bytes()
        records = [data[at : at + WAYPOINT_BYTES] for at in range(0, len(data), WAYPOINT_BYTES)]
        records = [replacement if record[14 : 14 + record[13]] == ident else record for record in records]
        self.path("waypoints").write_bytes(b"".join(records) + (b"" if ident else replacement))

    def update(self, **parameters):
        self.write_sources()
        return make(self.card, **parameters)

    def run(self, name, CARD=None, INPUT=None, **values):
        """Does what the algorithm of that name does."""
        report = Report()
        if name == "check":
            check(INPUT, report)
            return Outcome(report)
        blank = dict.fromkeys("TYPE TIMES RUNWAY LENGTH SURFACE FREQUENCY".split(), "")
        add = {"addairspace": edits.add_airspace, "addairfield": edits.add_airfield}[name]
        with locked(CARD, report.progress):
            saving.of_edit(add(CARD, {**blank, **values}, report), report)(report.progress)
        return Outcome(report)

    def versions(self):
        return {it.number: it.action for it in versions.read(self.card).versions}

    def restore(self, number):
        report = Report()
        restoring.prepare(Memory(self.card, report), number).write.commit(report.progress)
        return Outcome(report)

    def export(self, files):
        """As an export that has made these files, by name."""
        saving.of_export({self.card / name: [data] for name, data in files.items()}, Report())(Progress())

    def origins(self):
        """Of all that "My items" lists, by name."""
        listing = edits.read_items(self.card, Report())
        return {item.name: item.origin for item in listing.items + listing.edits}

    def another_card(self, **changed):
        """The files of a card that is made from these sources, with some of their lines changed or left out."""
        other = World(Path(tempfile.mkdtemp(dir=self.folder.parent)))
        for name in ("airspaces", *HEADERS):
            lines = {**getattr(self, name), **changed.get(name, {})}
            setattr(other, name, {key: line for key, line in lines.items() if line})
        other.make()
        return other.bytes()

    def put(self, files):
        """By hand."""
        for name, data in files.items():
            (self.card / name).write_bytes(data)

    def rows(self, layer, key=None):
        return [row for row in self._all_rows(layer) if key in (None, row[key_field(layer)])]

    def _all_rows(self, layer):
        if layer == "airspaces":
            data = self.path(layer).read_bytes()
            records = {it["bytes"]: it for tile in layout.read_tiles(data).values() for it in tile}
            return [{**it, "upper": upper_limit(it["bytes"])} for it in records.values()]
        points = stored_points(self.path("waypoints"))
        if layer == "waypoints":
            return [{**point._asdict(), "elev_ft": point.data} for point in points]
        airports, names = stored_airports(self.path(layer)).items(), {point.ident: point.name for point in points}
        return {
            "airports": [{"ident": ident, "name": names.get(ident), "elev_ft": it.elevation} for ident, it in airports],
            "runways": [
                {"airport": ident, "length_ft": one[1], "stored": one} for ident, it in airports for one in it.runways
            ],
            "frequencies": [
                {"airport": ident, "freq_mhz": one[0] / 1e6} for ident, it in airports for one in it.frequencies
            ],
        }[layer]

    def _save(self, layer, key, change):
        """`change` gives what takes the record's place. With no key, it gives what is added."""
        card = read_card(self.card, Progress())
        held = list(card.contents.airspaces) if layer == "airspaces" else card.contents.sites()
        names = [record.name if layer == "airspaces" else record.ident for record in held]
        at = names.index(key) if key else len(held)
        held[at : at + 1] = change(held[at] if key else None)
        new = replace(card.contents, airspaces=held) if layer == "airspaces" else card.contents.with_sites(held)
        files = card.files_for(new, card.data, Progress())
        edit = saving.Edit("Saved edits", {path: data for path, data in files.items() if data != path.read_bytes()})
        saving.of_edit(edit, Report())(Progress())

    def edit(self, layer, key, **values):
        def change(record):
            if layer == "runways":
                return [record._replace(runways=(record.runways[0]._replace(length=values["length_ft"]),))]
            return [(record._replace if layer == "airspaces" else record.changed)(**in_the_model(values))]

        self._save(layer, key, change)

    def delete(self, layer, key):
        self._save(layer, key, lambda _: [])

    def add(self, layer, **values):
        if layer == "runways":
            runway = Runway(parse_designation(values["runway"])[0], values["length_ft"], 0, NO_BEARING, "", bytes(16))
            self._save(layer, values["airport"], lambda site: [site._replace(runways=(*site.runways, runway))])
        else:
            self._save(layer, None, lambda _: [Point(**{"name": "", **in_the_model(values), "type": 0})])

    def add_area(self, name="NOTAM", outline="3 NM radius of 4936N00848E", **parameters):
        usual = {"TYPE": "DANGER", "LOWER": "GND", "UPPER": "FL50"}
        return self.run("addairspace", CARD=self.card, NAME=name, OUTLINE=outline, **{**usual, **parameters})

    def add_strip(self, ident="FARM", position="4936N00848E", **parameters):
        usual = {"NAME": "My farm", "ELEVATION": "400 ft"}
        return self.run("addairfield", CARD=self.card, IDENT=ident, POSITION=position, **{**usual, **parameters})

    def assert_settled(self):
        """The card checks clean, and another update changes nothing."""
        before = self.bytes()
        again = self.update()
        assert (again["ADDED"], again["REMOVED"], again["CHANGED"]) == (0, 0, 0)
        assert self.bytes() == before
        assert self.run("check", INPUT=self.card).messages("error") == []


def upper_limit(record):
    figure, code = divmod(struct.unpack_from("<i", record, 28)[0], 8)
    return f"FL{figure}" if code == 3 else (figure, code)


def in_the_model(values):
    """Takes values by the layers' names for them."""
    values = {"elevation" if name == "elev_ft" else name: value for name, value in values.items()}
    if "upper" in values:
        values["upper"] = parse_limit(values["upper"], upper=True)[0]
    if "wkt" in values:
        values["longitude"], values["latitude"] = (
            layout.units(float(it)) for it in re.findall(r"[\d.]+", values.pop("wkt"))
        )
    return values


def key_field(layer):
    return {"airspaces": "name", "airports": "ident", "waypoints": "ident"}.get(layer, "airport")


@contextmanager
def killed_at(step, folder):
    """Leaves the folder as it was just before a file was put in place for the `step`th time, as a kill there would."""
    saved, replace, steps = folder.with_name("at the kill"), os.replace, itertools.count()

    def watched(*paths):
        if next(steps) == step:
            shutil.copytree(folder, saved)
        replace(*paths)

    with mock.patch("os.replace", watched):
        yield saved
    if saved.exists():
        shutil.rmtree(folder)
        saved.rename(folder)


def start_writer(card, *task, killed_at=-1):
    """A real process that runs `writer.py`, and is killed just before it puts a file in place for that time."""
    command = [sys.executable, str(Path(__file__).with_name("writer.py")), str(card), str(killed_at), *task]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def run_writers(*writers):
    """Lets them go at one moment. Gives what each said last: "written", "refused", or nothing after a kill."""
    for writer in writers:
        assert writer.stdout.readline().strip() == "ready", writer.stderr.read()
    for writer in writers:
        writer.stdin.write("go\n")
        writer.stdin.flush()
    said = [writer.communicate(timeout=120) for writer in writers]
    assert not any("Traceback" in errors for _, errors in said), said
    return [output.strip() for output, _ in said]
