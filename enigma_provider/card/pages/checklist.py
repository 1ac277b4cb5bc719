"""A test card with the checklist that goes with it."""

from __future__ import annotations

from pathlib import Path

from ...geometry import areas
from ...support import Report, files
from ...values.positions import position_words
from .. import trial_card
from ..trial_card import STEPS, TrialCard
from . import sketch
from .markup import alert, page, quiet, table, tag


def write_test_card(folder: Path, checklist: Path, position: str, own_card: Path | None, report: Report) -> None:
    with report.progress.stage(0, 0.4):
        card = trial_card.prepare(folder, position, own_card, report)
    with report.progress.stage(0.4, 0.8):
        new = {folder / name: [data] for name, data in card.files(report.progress).items()}
    files.make_folder(folder)
    files.replace_all({**new, checklist: [of_trial(card).encode()]}, report.progress, keep_old=False)


def of_trial(card: TrialCard) -> str:
    contents = card.contents
    points = contents.sites()
    drawing = sketch.Sketch(sketch.corners(contents.airspaces) + [site.position for site in points], 700, 450)
    for record in contents.airspaces:
        drawing.outlines([record], sketch.colour_of(record), 1.5, 0.12)
        drawing.label(areas.centre(record.box), record.name)
    drawing.dots([site.position for site in points], "#143278", 4)
    for site in points:
        drawing.label(site.position, site.ident, below=17)
    rows = [(number, *step, "") for number, step in enumerate(STEPS, 1)]
    parts = [
        alert("Not for flight. All that is on this card is made up."),
        tag(
            "p",
            "No file of this plugin has been tried on an instrument, and this takes ten minutes on the ground. "
            f"Copy the five files onto a spare card, put it into the instrument at {position_words(*card.centre)}, "
            "and go down the list. Afterwards put your own card back, and delete any TEST route that the instrument "
            "has copied.",
        ),
        drawing.picture("What the map should show"),
        table(("Step", "Open", "It should show", "If it shows something else", "Seen"), rows),
        tag("p", "Instrument and software version: ______________________________"),
        quiet("Please pass the result on to whoever gave you the plugin, also if every step was right."),
    ]
    return page("Test card checklist", parts)
