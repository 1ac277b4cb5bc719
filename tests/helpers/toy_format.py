"""A made-up format, as the one module that a new format needs. Each line has an identifier and a position."""

from enigma_efis.enigma_provider.model import Dataset, Point


def recognises(probe):
    return probe.text.startswith("TOY\n")


def dataset(reading):
    rows = [line.split() for line in reading.text().splitlines()[1:]]
    return Dataset(
        sites=[
            Point.in_degrees(ident, "", 0, (float(east), float(north)), elevation=100, origin=reading.at(line))
            for line, (ident, north, east) in enumerate(rows, 2)
        ]
    )
