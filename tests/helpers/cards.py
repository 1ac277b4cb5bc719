"""A small world of source files, a card made from it, and what a pilot does to that card."""

import itertools
import os
import shutil
from contextlib import contextmanager
from unittest import mock

from qgis.core import QgsGeometry

from helpers.running import feature_for, opened, rows, run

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


class World:
    """Sources are dictionaries of text by name, which `update` writes out."""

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

    def update(self, **parameters):
        self.write_sources()
        return run("makecard", OUTPUT=self.card, CHANGES="memory:", **parameters)

    def withdraw(self, name):
        for source in (self.airspaces, self.airports, self.runways, self.frequencies, self.waypoints):
            source.pop(name, None)

    def path(self, layer):
        return self.card / FILES.get(layer, "AIRPORTS.EWD")

    def rows(self, layer, key=None):
        found = rows(opened(self.path(layer), layer))
        return [row for row in found if key in (None, row[key_field(layer)])]

    def names(self, layer):
        return sorted(row[key_field(layer)] for row in self.rows(layer))

    def bytes(self):
        return {path.name: path.read_bytes() for path in self.card.glob("*.E?D")}

    def _saved(self, layer, key, change):
        target = opened(self.path(layer), layer)
        target.startEditing()
        found = [feature for feature in target.getFeatures() if feature[key_field(layer)] == key]
        assert found or key is None
        change(target, found)
        assert target.commitChanges(), target.commitErrors()

    def edit(self, layer, key, wkt=None, **values):
        def change(target, found):
            for name, value in values.items():
                assert target.changeAttributeValue(found[0].id(), target.fields().lookupField(name), value)
            if wkt:
                assert target.changeGeometry(found[0].id(), QgsGeometry.fromWkt(wkt))

        self._saved(layer, key, change)

    def delete(self, layer, key):
        self._saved(layer, key, lambda target, found: target.deleteFeature(found[0].id()))

    def add(self, layer, **values):
        self._saved(layer, None, lambda target, _: target.addFeature(feature_for(target, values)))

    def add_area(self, name="NOTAM", outline="3 NM radius of 4936N00848E", **parameters):
        usual = {"TYPE": "DANGER", "LOWER": "GND", "UPPER": "FL50"}
        return run("addairspace", CARD=self.card, NAME=name, OUTLINE=outline, **{**usual, **parameters})

    def add_strip(self, ident="FARM", position="4936N00848E", **parameters):
        usual = {"NAME": "My farm", "ELEVATION": "400 ft"}
        return run("addairfield", CARD=self.card, IDENT=ident, POSITION=position, **{**usual, **parameters})

    def on_instrument(self, ident, replacement):
        """Replaces a waypoint's bytes, and leaves the other files alone. With no identifier, appends."""
        data = self.path("waypoints").read_bytes()
        records = [data[at : at + WAYPOINT_BYTES] for at in range(0, len(data), WAYPOINT_BYTES)]
        records = [replacement if record[14 : 14 + record[13]] == ident else record for record in records]
        self.path("waypoints").write_bytes(b"".join(records) + (b"" if ident else replacement))

    def assert_settled(self):
        """The card checks clean, and another update changes nothing."""
        before = self.bytes()
        again = self.update()
        assert (again["ADDED"], again["REMOVED"], again["CHANGED"]) == (0, 0, 0)
        assert self.bytes() == before
        assert run("check", INPUT=self.card).messages("error") == []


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
