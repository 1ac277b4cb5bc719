"""Runs inside the QGIS window: a pilot answers what is asked about a table, and gives layers as sources."""

import json
import os
import sys
from pathlib import Path

from qgis.core import QgsApplication, QgsFeature, QgsGeometry, QgsProject, QgsVectorLayer
from qgis.PyQt.QtWidgets import QDialog
from qgis.utils import iface

sys.path.append(os.environ["ENIGMA_SCRIPTS"])
import window
from window import click, named, press_and_wait, type_into

FOLDER = Path(os.environ["ENIGMA_FOLDER"])


def open_form():
    """Once it has read its source."""
    forms = iface.mainWindow().findChildren(QDialog, "EnigmaReadingForm")
    form = next((form for form in forms if form.isVisible()), None)
    if form:
        window.wait_for(lambda: named("EnigmaReadingState", form).text() != "Reading…")
    return form


def shown(form):
    tree = named("EnigmaReadingRows", form)
    headings = [tree.headerItem().text(at) for at in range(tree.columnCount())]
    items = map(tree.topLevelItem, range(tree.topLevelItemCount()))
    if pictures := os.environ.get("ENIGMA_PICTURES"):
        window.settle()
        QgsApplication.primaryScreen().grabWindow(0).save(f"{pictures}/{len(os.listdir(pictures)):02}.png")
    return {
        "question": named("EnigmaReadingQuestion", form).text(),
        "state": named("EnigmaReadingState", form).text(),
        "rows": [{heading: item.text(at) for at, heading in enumerate(headings)} for item in items],
    }


def choose(name, start):
    box = named(name, open_form())
    assert box.isEnabled(), name
    (at, *_) = (at for at in range(box.count()) if box.itemText(at).startswith(start))
    box.setCurrentIndex(at)
    box.activated.emit(at)
    window.settle(0.1)
    return shown(open_form())


def accept():
    click(named("EnigmaReadingUse", open_form()))
    window.wait_for(lambda: not named("EnigmaCancel").isVisible())
    window.settle()
    return named("EnigmaVerdict").text()


def start(card, *names, countries=""):
    """With a new card, or with the one that is there."""
    (FOLDER / card).mkdir(exist_ok=True)
    window.drop(FOLDER / card, on=named("EnigmaCardPanel"))
    if names:
        window.drop(*(FOLDER / name for name in names), on=named("EnigmaCardPanel"))
    if countries:
        type_into(named("EnigmaCountries"), countries)
    return press_and_wait("EnigmaPreview")


def with_no_header():
    seen = {"refusal": start("strips", "no-header.csv"), "offered": shown(open_form())}
    choose("EnigmaRole_elev_ft", "Column 5")
    choose("EnigmaRole_elev_ft_unit", "Metres")
    choose("EnigmaRole_type", "All are AIRFIELD")
    seen["answered"] = choose("EnigmaRole_freq_khz", "Column 7")
    return {**seen, "verdict": accept(), "written": press_and_wait("EnigmaConfirm")}


def with_no_side():
    start("mexico", "dms-columns.csv")
    seen = {"held": named("EnigmaVerdict").text(), "offered": shown(open_form())}
    seen["answered"] = choose("EnigmaRole_longitude_side", "West")
    return {**seen, "verdict": accept(), "written": press_and_wait("EnigmaConfirm")}


def with_metres():
    start("metres", "metres.txt")
    click(named("EnigmaReadingCancel", open_form()))
    seen = {"cancelled": named("EnigmaVerdict").text()}
    click(named("EnigmaAnswer"))
    seen["answered"] = choose("EnigmaReadingUnit", "Metres")
    return {**seen, "verdict": accept(), "written": press_and_wait("EnigmaConfirm")}


def start_with_layer(card, layer):
    QgsProject.instance().addMapLayer(layer)
    (FOLDER / card).mkdir(exist_ok=True)
    window.drop(FOLDER / card, on=named("EnigmaCardPanel"))
    tree, node = iface.layerTreeView(), QgsProject.instance().layerTreeRoot().findLayer(layer)
    window.drop_data(tree.model().mimeData([tree.node2index(node)]), named("EnigmaCardPanel"))


def with_a_later_filter():
    """The rows of the list and the count of the card's points: as dropped, with a filter, and with another."""
    layer, rows, seen = QgsVectorLayer(str(FOLDER / "three.geojson"), "Three", "ogr"), named("EnigmaSources"), []
    start_with_layer("filtered", layer)
    for condition in ("", "ident = 'A'", "ident <> 'A'"):
        layer.setSubsetString(condition)
        press_and_wait("EnigmaPreview")
        press_and_wait("EnigmaConfirm")
        count = (FOLDER / "filtered/WAYPOINT.EWD").stat().st_size // 48
        seen.append([[rows.topLevelItem(at).text(0) for at in range(rows.topLevelItemCount())], count])
    return seen


def with_namesakes():
    start("namesakes", "x/p.csv", "y/p.csv")
    click(named("EnigmaDiscard"))
    click(named("EnigmaHowRead"))
    choose("EnigmaRole_elev_ft_unit", "Metres")
    accept()
    press_and_wait("EnigmaPreview")
    return {"verdict": named("EnigmaVerdict").text(), "written": press_and_wait("EnigmaConfirm")}


def with_a_temporary_layer():
    layer = QgsVectorLayer("Point?crs=EPSG:3857&field=ident&field=name&field=elev_m:integer", "My <b>strips", "memory")
    feature = QgsFeature(layer.fields())
    feature.setAttributes(["FARM", "Home farm", 100])
    feature.setGeometry(QgsGeometry.fromWkt("POINT(1113194.908 6446275.841)"))
    layer.dataProvider().addFeatures([feature])
    start_with_layer("layer", layer)
    click(named("EnigmaHowRead"))
    seen = {"shown": shown(open_form())}
    click(named("EnigmaReadingCancel", open_form()))
    press_and_wait("EnigmaPreview")
    return {**seen, "written": press_and_wait("EnigmaConfirm")}


def updated(card):
    start(card)
    seen = {"asked": open_form() is not None, "verdict": named("EnigmaVerdict").text()}
    return {**seen, "written": press_and_wait("EnigmaConfirm")}


def with_a_new_column():
    seen = {"refusal": start("strips"), "offered": shown(open_form())}
    seen["answered"] = choose("EnigmaRole_position", "Column 7")
    choose("EnigmaRole_elev_ft", "Column 6")
    choose("EnigmaRole_freq_khz", "Column 8")
    return {**seen, "verdict": accept(), "written": press_and_wait("EnigmaConfirm")}


def main():
    window.open_panel()
    day = os.environ["ENIGMA_DAY"]
    if day == "first":
        jobs = with_no_header, with_no_side, with_metres, with_a_later_filter, with_namesakes, with_a_temporary_layer
        seen = {job.__name__: job() for job in jobs}
    elif day == "later":
        seen = {card: updated(card) for card in ("strips", "mexico", "metres", "layer")}
    else:
        seen = with_a_new_column()
    (FOLDER / f"{day}.json").write_text(json.dumps(seen))


window.run(main)
