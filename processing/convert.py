"""Any sources, or a card, to a file for another device."""

from __future__ import annotations

from . import base, parameters
from .base import EXPORT, OfSources, Results


class Convert(OfSources):
    ID = "convert"
    TITLE = "Convert for another device"
    GROUP = EXPORT
    ICON = "plugin"
    TAGS = "openair cup seeyou gpx kml xcsoar tablet glider earth write save"
    HELP = (
        "Writes a card, or any sources of one, as OpenAir (airspace), SeeYou CUP (points), GPX (points and routes) or "
        "KML (all three). The output's ending tells which.",
        'The sources are chosen and joined as by "Make or update card", so the tablet shows what the instrument does. '
        "Names stay whole. What the format cannot hold is named in a warning.",
        parameters.REPORT_HELP,
    )

    def definitions(self) -> parameters.Definitions:
        return [
            parameters.layers("SOURCES", "Sources", parameters.FILES),
            parameters.folder("CARD", "Or a card's folder", optional=True),
            parameters.countries(),
            parameters.extent(),
            parameters.ceiling(),
            parameters.mapping(),
            parameters.tolerance(),
            parameters.output_file("File for the device", parameters.written_files()),
        ]

    def execute(self, run: base.Run) -> Results:
        from . import exporting

        return exporting.converted(run, self.request(run), self.layer_files)
