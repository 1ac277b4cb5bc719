"""Writes the sample's card, and starts QGIS with this same file to take the picture."""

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


def start_qgis():
    from demonstration import Demonstration
    from profiles import SCRIPTS, Profile

    picture = Path(sys.argv[1]).resolve() if sys.argv[1:] else SCRIPTS.parent / "docs/screenshot.png"
    with tempfile.TemporaryDirectory() as temporary:
        profile = Profile(temporary).install_zip()
        demonstration = Demonstration(profile, Path(temporary))
        card = demonstration.sample_card()
        demonstration.next_edition()
        # QGIS marks each layer from its temporary folder with a warning, so it gets another.
        elsewhere = tempfile.mkdtemp(dir=temporary)
        done = profile.in_window(Path(__file__).resolve(), ENIGMA_CARD=card, ENIGMA_PICTURE=picture, TMPDIR=elsewhere)
    if done.returncode:
        sys.exit(done.stderr)
    print(picture)


take_picture() if "ENIGMA_PICTURE" in os.environ else start_qgis()
