"""A process that writes to a card once it is told to go: `writer.py CARD KILLED_AT update | strip IDENT POSITION`."""

import itertools
import os
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path[:1] = [str(HERE.parent), str(HERE.parents[1] / "scripts")]

import headless  # noqa: E402

headless.import_plugin()

from enigma_efis.enigma_provider.card.build import make_card  # noqa: E402
from enigma_efis.enigma_provider.support import EnigmaError  # noqa: E402
from helpers.world import World  # noqa: E402

card, killed_at, task, *values = sys.argv[1:]
replace, steps = os.replace, itertools.count()


def replace_or_die(*paths):
    if next(steps) == int(killed_at):
        os.kill(os.getpid(), 9)
    replace(*paths)


os.replace = replace_or_die
world = World.__new__(World)
world.card = Path(card)
print("ready", flush=True)
input()
try:
    make_card(card) if task == "update" else world.add_strip(*values)
    print("written")
except EnigmaError as error:
    print("refused", error)
