"""How time and memory grow with the people and with the runs."""

from collections.abc import Iterator
from functools import partial

from startup import command
from timing import figure, in_fresh_process, rates, table

import epiperc as ep


def large() -> Iterator[list[str]]:
    gamma = "--infectivity gamma:shape=2 --susceptibility gamma:shape=2"
    for line in (
        "bowtie",
        "simulate --runs 256",
        f"bowtie {gamma}",
        f"simulate --runs 256 {gamma}",
    ):
        codes = [
            command(f"{line} poisson:4 --r0 2 --seed 1 --nodes {nodes}") for nodes in (10**6, 10**7)
        ]
        # The first process of each size may compile.
        small, big = (min(in_fresh_process(code) for _ in range(2)) for code in codes)
        name = f"`{line.removesuffix(gamma).strip()}`{', gamma(2) traits' * (gamma in line)}"
        yield [
            name,
            *(f"{time:.1f} s, {peak:,.0f} MiB" for time, peak in (small, big)),
            figure(big[0] / small[0]),
        ]


def small_outbreaks() -> Iterator[list[str]]:
    def simulate(network: ep.Network, runs: int) -> None:
        ep.simulate(network, r0=0.9, runs=runs, rng=1)

    for nodes in (10**4, 10**5, 10**6, 10**7):
        network = ep.random_network("poisson:4", nodes=nodes, rng=1)
        yield [f"{nodes:,}", figure(rates({"ours": partial(simulate, network)})["ours"])]


def many_runs() -> Iterator[list[str]]:
    for runs in (10**6, 10**7, 10**8):
        _, peak = in_fresh_process(command(f"simulate poisson:4 --r0 0.5 --runs {runs}"))
        yield [f"{runs:,}", f"{peak:,.0f} MiB"]


def main() -> None:
    header = ["Whole process, R0 = 2", "1 million people", "10 million people", "Time ratio"]
    table("Large networks", header, large())
    table("Small outbreaks (R0 = 0.9)", ["People", "Runs/s"], small_outbreaks())
    table("Memory and runs", ["Runs", "Peak memory"], many_runs())


if __name__ == "__main__":
    main()
