import os
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
sys.path += [str(HERE), str(HERE.parent / "scripts")]

import headless  # noqa: E402

headless.start()


@pytest.fixture(scope="session")
def real_data():
    if not os.environ.get("ENIGMA_REAL_DATA"):
        pytest.skip("ENIGMA_REAL_DATA does not name the folder of real data")
    return Path(os.environ["ENIGMA_REAL_DATA"])


@pytest.fixture(autouse=True)
def empty_project():
    from qgis.core import QgsProject

    yield
    QgsProject.instance().clear()
