"""How the benchmarks measure and print."""

import resource
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from statistics import median

Runs = Callable[[int], object]
"""Makes the given number of runs."""


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The best of a few times, as the others hold the machine's noise."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def rates(rivals: Mapping[str, Runs], rounds: int = 3, span: float = 1.5) -> dict[str, float]:
    """Runs a second: the median over rounds in which each rival has about `span` seconds.

    Any rival but the "peer" makes at least 128 runs, which is one batch for each of two workers.
    """
    counts = {
        name: _runs_to_fill(work, span, 8 if name == "peer" else 128)
        for name, work in rivals.items()
    }
    turns = [
        {name: seconds(partial(work, counts[name]), 1) for name, work in rivals.items()}
        for _ in range(rounds)
    ]
    return {name: counts[name] / median(turn[name] for turn in turns) for name in rivals}


def _runs_to_fill(work: Runs, span: float, runs: int) -> int:
    work(runs)
    while (spent := seconds(partial(work, runs), 1)) < span / 3:
        runs *= 3
    return max(runs, round(runs * span / spent))


def in_fresh_process(
    code: str, environment: Mapping[str, str] | None = None
) -> tuple[float, float]:
    """The seconds that Python takes to start and run `code`, and its peak memory in MiB."""
    script = f"{code}\nimport resource; print(resource.getrusage({resource.RUSAGE_SELF}).ru_maxrss)"
    # A child's peak starts from its parent's size, so a small shell stands in between.
    command = ["sh", "-c", '"$@"; exit', "sh", sys.executable, "-c", script]
    start = time.perf_counter()
    printed = subprocess.check_output(command, env=environment)
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return time.perf_counter() - start, int(printed.split()[-1]) / unit


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print a Markdown table, row by row."""
    print(f"\n### {title}\n\n| {' | '.join(header)} |\n| --- |{' ---: |' * (len(header) - 1)}")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def figure(value: float) -> str:
    return f"{float(f'{value:.3g}'):,g}" if value < 1e6 else f"{round(value, -4):,.0f}"
