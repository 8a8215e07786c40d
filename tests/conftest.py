import json
import os
import shlex
from pathlib import Path

import pytest
from typer.testing import CliRunner

from epiperc.cli.main import app

os.environ.setdefault("MPLBACKEND", "Agg")


@pytest.fixture(scope="session")
def data():
    """The folder of public contact data, which the repository does not hold."""
    folder = os.environ.get("EPIPERC_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("set EPIPERC_DATA to the folder of public contact data")
    return Path(folder).resolve()


@pytest.fixture
def cli():
    """Run a command line in this process."""

    def run(line, *more):
        return CliRunner().invoke(
            app, [*shlex.split(line), *map(str, more)], catch_exceptions=False
        )

    return run


@pytest.fixture
def cli_json(cli):
    """Run a command line that must succeed, and parse its strict JSON."""

    def run(line, *more):
        result = cli(line, *more, "--json")
        assert result.exit_code == 0, result.stderr
        assert result.stderr == ""
        return json.loads(result.stdout, parse_constant=pytest.fail)

    return run


@pytest.fixture
def write(tmp_path):
    """Write a text file in the test's own folder."""

    def to(name, text):
        path = tmp_path / name
        path.write_text(text, encoding="utf-8")
        return path

    return to
