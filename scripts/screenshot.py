"""Takes the README's picture, for which QGIS runs this same file, and the manual's, with `screenshot_jobs.py`."""

import os
import sys
import tempfile
from pathlib import Path


def take_picture():
    sys.path.append(os.environ["ENIGMA_SCRIPTS"])
    from qgis.PyQt.QtCore import QSignalBlocker, Qt
    from qgis.PyQt.QtWidgets import QDockWidget
    from qgis.utils import iface

    import window

    def main():
        main_window = iface.mainWindow()
        for dock in main_window.findChildren(QDockWidget):
            dock.setVisible(False)
        panel = window.open_panel()
        main_window.resizeDocks([panel], [430], Qt.Orientation.Horizontal)
        window.drop(os.environ["ENIGMA_CARD"], on=panel)
        window.press_and_wait("EnigmaPreview")
        line = window.named("EnigmaCardFolder").lineEdit()
        with QSignalBlocker(line):
            line.setText("E:")  # In place of a temporary folder's name.
        window.look_at(-20, -35, 780_000)
        if not main_window.grab().save(os.environ["ENIGMA_PICTURE"]):
            raise OSError("The picture cannot be written.")

    window.run(main)


def for_the_readme(picture):
    from demonstration import Demonstration
    from profiles import Profile

    with tempfile.TemporaryDirectory() as temporary:
        profile = Profile(temporary).install_zip()
        demonstration = Demonstration(profile, Path(temporary))
        card = demonstration.sample_card()
        demonstration.next_edition()
        run_in_window(profile, Path(__file__).resolve(), ENIGMA_CARD=card, ENIGMA_PICTURE=picture)
    print(picture)


def for_the_manual(folder):
    from PIL import Image

    from profiles import SCRIPTS, Profile

    with tempfile.TemporaryDirectory() as temporary:
        run_in_window(Profile(temporary).install_zip(), SCRIPTS / "screenshot_jobs.py", ENIGMA_FOLDER=temporary)
        folder.mkdir(exist_ok=True)
        for taken in sorted(Path(temporary).glob("*.png")):
            # A palette takes a third of the bytes. This method keeps the colours of small icons.
            with Image.open(taken) as image:
                small = image.convert("RGB").quantize(method=Image.MAXCOVERAGE, kmeans=1, dither=Image.NONE)
            small.save(folder / taken.name, optimize=True)
            print(folder / taken.name)


def run_in_window(profile, script, **variables):
    # QGIS marks each layer from its temporary folder with a warning, so it gets another.
    done = profile.in_window(script, timeout=300, TMPDIR=tempfile.mkdtemp(dir=profile.folder), **variables)
    if done.returncode:
        sys.exit(done.stderr)


def main():
    if sys.argv[1:]:
        for_the_readme(Path(sys.argv[1]).resolve())
        return
    docs = Path(__file__).resolve().parents[1] / "docs"
    for_the_readme(docs / "screenshot.png")
    for_the_manual(docs / "pictures")


take_picture() if "ENIGMA_PICTURE" in os.environ else main()
