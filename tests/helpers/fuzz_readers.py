"""Takes a file, however damaged, through the algorithms. Each tells whether anything came through."""

import io
import json
import re
import tempfile
import zipfile
from contextlib import suppress
from functools import cache
from pathlib import Path

from osgeo import gdal
from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsVectorLayer,
)

from enigma_efis.enigma_provider.card import recipe
from enigma_efis.enigma_provider.card.history import packing
from enigma_efis.enigma_provider.support.errors import EnigmaError
from enigma_efis.enigma_provider.support.stored_json import DAMAGE
from helpers import fuzz_samples as samples
from helpers import layout, other_formats
from helpers.other_formats import zipped
from helpers.running import FURTHER_OUTPUTS, with_paths_as_text
from profiles import SAMPLE

BETWEEN_MEMBERS = b"\f"


def attempt(name, **parameters):
    """The results, or None after the plugin's own error. Called directly, so that QGIS wraps no other exception."""
    algorithm = QgsApplication.processingRegistry().createAlgorithmById(f"enigma:{name}")
    context, feedback = QgsProcessingContext(), QgsProcessingFeedback(False)
    given = with_paths_as_text(parameters)
    with suppress(QgsProcessingException):
        algorithm.prepareAlgorithm(given, context, feedback)
        results = algorithm.processAlgorithm(given, context, feedback)
        return {key: context.takeResultLayer(str(value)) or value for key, value in results.items()}
    return None


def exported(kind, folder, **layers):
    """Whether the export wrote a file, which must be sound."""
    target = folder / "exported.out"
    if attempt(f"export{kind}", OUTPUT=target, **layers):
        checked = attempt("check", INPUT=target)
        assert checked["ERRORS"] == 0, checked["VERDICT"]
        return True
    return False


def read_enigma(kind, path, **more):
    parts = FURTHER_OUTPUTS.get(kind, ())
    read = attempt(f"import{kind}", INPUT=path, **dict.fromkeys(("OUTPUT", "REPORT", *parts), "memory:"), **more)
    checked = attempt("check", INPUT=path)
    layer = QgsVectorLayer(str(path), "", "enigma")
    assert layer.isValid() or layer.dataProvider().error().summary()
    if read:
        assert read["REPORT"].featureCount() >= read["SKIPPED"]
        assert checked["ERRORS"] or not read["SKIPPED"] or more
    return read and exported(kind, path.parent, INPUT=read["OUTPUT"], **{name: read[name] for name in parts})


def read_openair(path):
    read = attempt("importopenair", INPUT=path, OUTPUT="memory:")
    return read and exported("airspace", path.parent, INPUT=read["OUTPUT"])


def read_flightgear(path):
    outputs = ("AIRPORTS", "RUNWAYS", "TAXIWAYS", "NAVAIDS", "ILS", "FIXES")
    read = attempt("importflightgear", INPUT=path.parent, **dict.fromkeys(outputs, "memory:"))
    return read and (
        exported("airports", path.parent, INPUT=read["AIRPORTS"], RUNWAYS=read["RUNWAYS"])
        or any(exported("waypoints", path.parent, INPUT=read[name]) for name in outputs[3:])
    )


def read_table(kind, role, path):
    return exported(kind, path.parent, **{"INPUT": SAMPLE / "airports.csv", role: path})


def made_card(card, **parameters):
    """Whether a card was written, which must be sound."""
    if attempt("makecard", OUTPUT=card, **parameters):
        checked = attempt("check", INPUT=card)
        assert checked["ERRORS"] == 0, checked["VERDICT"]
        return True
    return False


def read_source(path):
    with tempfile.TemporaryDirectory() as card:
        return made_card(Path(card), SOURCES=[str(path)])


def read_mapping(path):
    with tempfile.TemporaryDirectory() as folder:
        sources = [str(layout.saved(Path(folder), name, text)) for name, text in samples.UNCLEAR.items()]
        return made_card(Path(folder, "card"), SOURCES=sources, MAPPING=path.read_bytes().decode(errors="replace"))


def read_mapped(name, path):
    with tempfile.TemporaryDirectory() as card:
        return made_card(Path(card), SOURCES=[str(path)], MAPPING=json.dumps({path.name: samples.MAPPING[name]}))


def read_layer_copy(path):
    with tempfile.TemporaryDirectory() as card:
        layout.saved(Path(card), "ENIGMA/LAYERS.ZIP", zipped({"L.json": path.read_bytes()}))
        return made_card(Path(card), SOURCES=["layer://L"])


def read_plan(path):
    layer = QgsVectorLayer(f"{path}|layername=legs", "", "enigma")
    assert layer.isValid() or layer.dataProvider().error().summary()
    return exported("route", path.parent, INPUT=path)


def read_source_and_chart(path):
    layer = QgsVectorLayer(str(path), "", "enigma")
    assert layer.isValid() or layer.dataProvider().error().summary()
    return read_source(path)


def read_briefing(path):
    """Also pasted, whole and as the outline of an area."""
    text = path.read_bytes().decode(errors="replace")
    with tempfile.TemporaryDirectory() as card:
        area = {"NAME": "A", "TYPE": "DANGER", "LOWER": "GND", "UPPER": "FL50", "TIMES": text[60:120]}
        attempt("addairspace", CARD=card, OUTLINE=text.partition("AREA 1")[2].partition("F)")[0], **area)
        if attempt("addnotams", CARD=card, TEXT=text, AREAS="memory:") and any(Path(card).iterdir()):
            checked = attempt("check", INPUT=card)
            assert checked["ERRORS"] == 0, checked["VERDICT"]
    return read_source_and_chart(path)


def read_source_and_route(path):
    return all([read_source(path), read_plan(path)])


def read_zipped(name, members, path):
    """Most damage to a zip only fails its checksum. Here the members are damaged, and then packed."""
    contents = path.read_bytes().split(BETWEEN_MEMBERS)
    return read_source(layout.saved(path.parent, name, zipped(zip(members, contents))))


def read_on_card(name, path):
    """Updates a card in whose own folder, or in whose base, the file takes the place of `name`."""
    data = path.read_bytes()
    with tempfile.TemporaryDirectory() as folder:
        card = Path(folder) / "card"
        own = {
            "RECIPE.JSN": samples.RECIPE,
            "BASE.ZIP": zipped({**samples.BASE, name: data} if name in samples.BASE else samples.BASE),
        }
        for own_name, content in {**own, **({} if name in samples.BASE else {name: data})}.items():
            layout.saved(card, f"ENIGMA/{own_name}", content)
        for file_name, content in {**samples.CARD, "a.cup": other_formats.CUP}.items():
            layout.saved(card, file_name, content)
        with suppress(EnigmaError):
            # A damaged recipe must not lead the fuzzer out of its folder.
            if not all(re.fullmatch(r"\w[\w.]*", source.location) for source in recipe.read(card).sources):
                return False
        return made_card(card)


def read_in_history(name, path):
    """Restores and updates a card on which the file takes the place of a member of that name, in any of its zips."""
    with tempfile.TemporaryDirectory() as folder:
        card = Path(folder) / "card"
        for file, data in _card_with_history().items():
            members = _members_of(data) if file.suffix == ".ZIP" else {}
            is_target = name in members and file.name != "BASE.ZIP"
            layout.saved(card, file, zipped({**members, name: path.read_bytes()}) if is_target else data)
        attempt("restorecard", CARD=card, VERSION=2, PREVIEW=True)
        attempt("removeitem", CARD=card, ITEM="NOTAM")
        return made_card(card)


def _members_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@cache
def _card_with_history():
    with tempfile.TemporaryDirectory() as folder:
        card = Path(folder)
        made_card(card, SOURCES=[str(layout.saved(card, "a.cup", other_formats.CUP))])
        limits = {"TYPE": "DANGER", "LOWER": "GND", "UPPER": "FL50"}
        attempt("addairspace", CARD=card, NAME="NOTAM", OUTLINE="3 NM radius of 4936N00848E", **limits)
        attempt("addairfield", CARD=card, IDENT="FARM", NAME="Farm", POSITION="4936N00848E", ELEVATION="400 ft")
        return {path.relative_to(card): path.read_bytes() for path in card.rglob("*") if path.is_file()}


def read_difference(path):
    members = dict(zip(("SPANS", "DIFFERENCE"), path.read_bytes().split(BETWEEN_MEMBERS)))
    with suppress(*DAMAGE):
        return packing.unpacked(layout.saved(path.parent, "A.ZIP", zipped(members)), bytes(range(200)))
    return False


def read_picture(path):
    with tempfile.TemporaryDirectory() as folder:
        for name, data in samples.CARD.items():
            layout.saved(Path(folder), name, data)
        if not attempt("addnote", CARD=folder, IDENT="AAAA", PICTURE=path, SIZE=64):
            return False
        assert attempt("check", INPUT=folder)["ERRORS"] == 0
        return True


def read_in_geopackage(path):
    """Makes a card of a card's GeoPackage, in which the file takes the place of the plugin's own metadata."""
    with tempfile.TemporaryDirectory() as folder:
        package = layout.saved(Path(folder), "a.gpkg", _geopackage())
        dataset = gdal.OpenEx(str(package), gdal.OF_VECTOR | gdal.OF_UPDATE)
        dataset.SetMetadataItem("CARD", path.read_bytes().decode("latin-1").replace("\0", ""), "ENIGMA_EFIS")
        del dataset
        return made_card(Path(folder) / "card", SOURCES=[str(package)])


@cache
def _geopackage():
    with tempfile.TemporaryDirectory() as folder:
        for name, data in samples.CARD.items():
            layout.saved(Path(folder), name, data)
        attempt("importcard", CARD=folder, OUTPUT=(package := Path(folder) / "a.gpkg"))
        return package.read_bytes()
