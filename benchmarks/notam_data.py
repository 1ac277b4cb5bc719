"""A briefing in which every NOTAM is an area. In real ones, a third or fewer are."""

import random

NOTAMS = 10_000
CORNERS = (3, -3), (4, 0), (3, 3), (-3, 3), (-3, -3), (3, -3)  # Hundredths of a degree.


def position(north, east):
    def side(degrees, width):
        return f"{int(degrees):0{width}}{int(degrees * 60) % 60:02}{int(degrees * 3600) % 60:02}"

    return f"{side(north, 2)}N {side(east, 3)}E"


def briefing(folder, size):
    """A third each are circles, lists of corners, and texts with no outline."""
    chance, notams = random.Random(1), []
    for at in range(round(NOTAMS * size)):
        north, east = chance.uniform(44, 56), chance.uniform(1, 20)
        centre = position(north, east)
        corners = " -\n".join(position(north + up / 100, east + right / 100) for up, right in CORNERS)
        text = (
            f"PJE WI {chance.randint(1, 3)}NM RADIUS OF {centre} (A FARM).\nFOR INFO 07700 900999.",
            f"RESTRICTED AREA (TEMPORARY) WI AREA BOUNDED BY {corners}.",
            f"DANGER AREA EDD{at % 100} ACTIVATED",
        )[at % 3]
        start, end = (f"{month}{at % 28 + 1:02}{at % 23:02}{at % 59:02}" for month in ("2601", "2603"))
        notams.append(
            f"{chr(65 + at // 4000)}{at % 4000:04}/26 NOTAMN\n"
            f"Q) EDGG/QWPLW/IV/M/AW/000/120/{centre[:4]}N{centre[8:13]}E005\n"
            f"A) EDGG B) {start} C) {end}\nD) 0900-1600\nE) {text}\nF) SFC G) FL120\n"
        )
    (folder / "briefing.txt").write_text("\n".join(notams))
