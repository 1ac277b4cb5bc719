"""What the tests of a card's history share."""

from helpers.world import openair


def whole_card(world):
    """All that a version holds."""
    paths = [*world.card.glob("*.E??"), *(world.card / "ENIGMA").glob("*.???")]
    return {path.name: path.read_bytes() for path in paths}


def history(world):
    return world.card / "ENIGMA" / "HISTORY"


def change_sources(world, step):
    world.airspaces["AREA 0"] = openair("AREA 0", upper=f"FL{100 + step}")
    world.airports["EDAA"] = f"EDAA,Field A,AIRFIELD,{1000 + 5 * step},48.00,8.0"


def large_card(world, step):
    """Each step takes one circle away, and adds another."""
    circle = "AC R\nAN C{0}\nAL GND\nAH FL95\nV X=47:{1:02}:00N 00{2}:00:00E\nDC {3}\n"
    numbers = [n for n in range(180 + step) if n % 5 or n >= 5 * step]
    world.airspaces = {n: circle.format(n, n % 60, 6 + n // 60, 5 + n / 20) for n in numbers}
    world.update()
    return world.bytes()


def flipped(data):
    middle = len(data) // 2
    return data[:middle] + bytes([data[middle] ^ 1]) + data[middle + 1 :]
