"""Whole processes: a prediction against importing EoN, and a first run with nothing compiled."""

import os
import tempfile
from collections.abc import Iterator

from timing import in_fresh_process, table


def command(line: str) -> str:
    return f"from epiperc.cli.main import app; app({line.split()}, standalone_mode=False)"


def rows() -> Iterator[list[str]]:
    rivals = {
        "epiperc predict poisson:4 --r0 2": command("predict poisson:4 --r0 2"),
        "import EoN": "import EoN",
    }
    turns = [[in_fresh_process(code)[0] for code in rivals.values()] for _ in range(7)]
    for name, *times in zip(rivals, *turns, strict=True):
        yield [f"`{name}`", "", f"{min(times):.2f} s"]
    for line in (
        "simulate poisson:4 --r0 2 --infectivity gamma:shape=2 --runs 200",
        "bowtie poisson:4 --r0 2",
    ):
        with tempfile.TemporaryDirectory() as cache:
            empty = {**os.environ, "NUMBA_CACHE_DIR": cache}
            times = [in_fresh_process(command(line), empty)[0] for _ in range(2)]
        yield [f"`epiperc {line}`", *(f"{each:.1f} s" for each in times)]


def main() -> None:
    table("Starting", ["Process", "With an empty compile cache", "Later"], rows())


if __name__ == "__main__":
    main()
