"""Made-up NOTAMs, in each layout of a briefing. They lie in Oxfordshire, around 51 57 N 001 27 W."""

CENTRE = "515700N 0012700W"
CIRCLE = f"PJE WI 2NM RADIUS OF {CENTRE} (SOME FARM, OXON). FOR INFO 07700 900999. 2026-01-0001/AS1"
CORNERS = "520000N 0013000W", "520000N 0012400W", "515400N 0012400W", "515400N 0013000W"
SQUARE = " - ".join([*CORNERS, CORNERS[0]])
IN_FORCE, ENDED = "2068-01-01", "2068-03-01"  # Days before and after their end.


def notam(text=CIRCLE, number="H0001/68", kind="N", code="WPLW", circle="5157N00127W005", **items):
    given = {"region": "EGTT", "levels": "000/120", "end": "6802011600", "limits": "F) SFC G) FL120", **items}
    return (
        f"{number} NOTAM{kind}\nQ) {given['region']}/Q{code}/IV/M/AW/{given['levels']}/{circle}\n"
        f"A) {given['region']} B) 2001010900 C) {given['end']}\nD) 0900-1600\nE) {text}\n{given['limits']}\n\n"
    )


# One NOTAM, and its number.
LAYOUTS = {
    "plain": notam(number="{number}"),
    "brackets": f"({notam(number='{number}').strip()})\n\n",
    "one line": " ".join(notam(number="{number}").split()) + " ",
    "office": (
        "EGGN-{number} NOTAM\nQ) EGTT / QWPLW / IV / M  / AW / 000/120 / 5157N00127W005\nA) EGTT\n"
        f"B) 2020-01-01 09:00 C) 2068-02-01 16:00\nD) 0900-1600\nE) {CIRCLE}\nF) SFC\nG) FL120\n\n"
    ),
    "French": (
        "Avertissements\nEGTT FIR LONDON FIR\n\n    EGGN-{number}\n    DU: 01 01 2020 09:00 AU: 01 02 2068 16:00\n"
        "    A) EGTT\n    Q) EGTT / QWPLW / IV / M / AW / 000/120 / 5157N00127W005\n    D) 0900-1600\n"
        f"    E) {CIRCLE}\n    F) SFC\n    G) FL120\n\n"
    ),
    "British": (
        f"Q) EGTT/QWPLW/IV/M/AW/000/120/5157N00127W005\n{CIRCLE}\nLOWER: SFC\nUPPER: FL120\n"
        "FROM: 01 JAN 2020 09:00 TO: 01 FEB 2068 16:00\nSCHEDULE: 0900-1600\n{number}\n"
    ),
}
ARC = "515900N 0012700W THEN A CLOCKWISE ARC OF RADIUS 2NM CENTRED ON 515700N 0012700W TO 515500N 0012700W"
BRIEFING = "".join(
    [
        *(layout.format(number=f"H000{at}/68") for at, layout in enumerate(LAYOUTS.values(), 1)),
        notam(f"AREA 1: {SQUARE}. AREA 2: {ARC}", "J0001/68", "R H0001/68", "RTCA"),
        notam("DANGER AREA EGD129 ACTIVATED", "J0002/68", code="RDCA", end="PERM"),
    ]
)
