"""Runs inside the QGIS window: NOTAMs from the clipboard to the card and off it, and a dropped plan."""

import json
import os
import sys
from pathlib import Path

from qgis.core import QgsProject
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QWidget
from qgis.utils import iface

sys.path.append(os.environ["ENIGMA_SCRIPTS"])
import window
from window import click, named, type_into

FOLDER = Path(os.environ["ENIGMA_FOLDER"])


def newest(algorithm):
    return iface.mainWindow().findChildren(QWidget, f"EnigmaForm_{algorithm}")[-1]


def form_of(algorithm):
    click(named(f"Enigma_{algorithm}"))
    return newest(algorithm)


def paste(name, widget):
    QApplication.clipboard().setText((FOLDER / name).read_text())
    window.actions.append("paste")
    QTest.keyClick(widget, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)


def names(title):
    return sorted(it["name"] for layer in QgsProject.instance().mapLayersByName(title) for it in layer.getFeatures())


def submit(form):
    """Gives the icon and the words with which it ends."""
    button = named("EnigmaFormSubmit", form)
    window.wait_for(button.isEnabled)
    click(button)
    window.wait_for(lambda: "Eject" in form.words or button.text().endswith("anyway"))
    if "Eject" not in form.words:
        return submit(form)
    window.settle()
    return [named("EnigmaFormMessage", form).parent().parent().parent().severity, form.words]


def from_the_clipboard():
    window.actions.clear()
    form = form_of("addnotams")
    paste("three.txt", form.focusWidget())
    seen = {"said": submit(form), "actions": list(window.actions), "card": names("Airspace")}
    form.reject()
    return seen


def by_way_of_the_other_form():
    """Then the first is unticked, and one that has ended is let in by the date."""
    paste("more.txt", named("OUTLINE", form_of("addairspace")))
    click(named("EnigmaToNotams", newest("addairspace")))
    form = newest("addnotams")
    type_into(named("DATE", form), "2020-01-01")
    window.wait_for(named("EnigmaFormSubmit", form).isEnabled)
    rows = named("EnigmaNotams", form)
    seen = {"rows": [rows.topLevelItem(at).text(0) for at in range(rows.topLevelItemCount())]}
    rows.topLevelItem(1).setCheckState(0, Qt.CheckState.Unchecked)
    window.settle()
    seen.update(map=names("Preview: NOTAMs"), said=submit(form), card=names("Airspace"), after=names("Preview: NOTAMs"))
    form.reject()
    return seen


def remove_the_ended():
    form = form_of("removeitem")
    items = named("EnigmaOwnItems", form)
    window.wait_for(items.count)
    seen = {"marked": [it.text().partition(":")[0] for it in items.findItems("ENDED", Qt.MatchFlag.MatchContains)]}
    click(named("EnigmaRemoveEnded", form))
    window.wait_for(lambda: "Eject" in form.words)
    window.settle()
    form.reject()
    return {**seen, "card": names("Airspace")}


def routes(panel):
    window.drop(FOLDER / "plan.fpl", on=panel)
    form = newest("planroute")
    seen = {"plan": submit(form), "sources": named("EnigmaSources").topLevelItemCount()}
    type_into(named("ROUTE", form), "5157N00200W 5157N00100W")
    type_into(named("OUTPUT", form), "SECOND")
    return {**seen, "through": submit(form)}


def main():
    panel = window.open_panel()
    window.drop(FOLDER / "card", on=panel)
    seen = {"pasted": from_the_clipboard(), "more": by_way_of_the_other_form()}
    seen.update(ended=remove_the_ended(), routes=routes(panel))
    (FOLDER / "seen.json").write_text(json.dumps(seen))


window.run(main)
