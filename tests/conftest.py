import os
from pathlib import Path

import pytest

os.environ.setdefault("MPLBACKEND", "Agg")


@pytest.fixture(scope="session")
def data():
    """The folder of public contact data, which the repository does not hold."""
    folder = os.environ.get("EPIPERC_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("set EPIPERC_DATA to the folder of public contact data")
    return Path(folder).resolve()
