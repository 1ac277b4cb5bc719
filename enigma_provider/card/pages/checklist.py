"""The checklist that goes with a test card."""

from __future__ import annotations

from ...geometry import areas
from ...values.positions import position_words
from ..contents import Site
from ..trial_card import STEPS, TrialCard
from . import sketch
from .markup import page, table, tag


def of_trial(card: TrialCard) -> str:
    contents = card.contents
    points = [Site(point) for point in contents.waypoints]
    drawing = sketch.Sketch(sketch.corners(contents.airspaces) + [site.position for site in points], 700, 450)
    for record in contents.airspaces:
        drawing.outlines([record], sketch.colour_of(record), 1.5, 0.12)
        drawing.label(areas.centre(record.box), record.name)
    drawing.dots([site.position for site in points], "#143278", 4)
    for site in points:
        drawing.label(site.position, site.ident, below=17)
    rows = [(number, *step, "") for number, step in enumerate(STEPS, 1)]
    parts = [
        tag("p", "Not for flight. All that is on this card is made up.", style="alert"),
        tag(
            "p",
            "No file of this plugin has been tried on an instrument, and this takes ten minutes on the ground. "
            f"Copy the five files onto a spare card, put it into the instrument at "
            f"{position_words(*card.centre)}, and go "
            "down the list. Afterwards put your own card back, and delete any TEST route that the "
            "instrument has copied.",
        ),
        drawing.picture("What the map should show"),
        table(("Step", "Open", "It should show", "If it shows something else", "Seen"), rows),
        tag("p", "Instrument and software version: ______________________________"),
        tag(
            "p",
            "Please pass the result on to whoever gave you the plugin, also if every step was right.",
            style="quiet",
        ),
    ]
    return page("Test card checklist", parts)
