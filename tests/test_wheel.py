import os
import subprocess
import sys
import zipfile
from pathlib import Path


def test_the_wheel_runs_outside_the_checkout(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=Path(__file__).parents[1], check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    assert (tmp_path / "site/epiperc/py.typed").exists()
    script = "import epiperc; print(epiperc.__file__, epiperc.report('well-mixed', r0=2).to_html())"
    printed = subprocess.check_output(
        [sys.executable, "-c", script],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(tmp_path / "site"), "PYTHONUTF8": "1"},
    )
    assert printed.startswith(bytes(tmp_path / "site"))
    assert b"79.7%" in printed
