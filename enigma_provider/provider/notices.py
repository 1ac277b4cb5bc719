"""How the data provider shows itself to the user. The window needs this before any file is opened."""

from qgis.PyQt.QtCore import QObject, pyqtSignal

TITLE = "Enigma EFIS"


class _Notices(QObject):
    posted = pyqtSignal(str)


# What the user should see although nothing failed, such as that a file is damaged.
notices = _Notices()
