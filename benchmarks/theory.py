"""The theory: a sweep against EoN, and message passing against the number of contacts."""

from collections.abc import Iterator
from functools import partial

import EoN
import numpy as np
from scipy import stats
from timing import figure, seconds, table

import epiperc as ep


def sweeps() -> Iterator[list[str]]:
    chances = np.linspace(0.001, 0.999, 1000)
    degrees = dict(enumerate(stats.poisson.pmf(range(30), 4).tolist()))

    def by_eon() -> None:
        for chance in chances.tolist():
            EoN.Epi_Prob_discrete(degrees, chance)
            EoN.Attack_rate_discrete(degrees, chance)

    theirs, ours = (
        seconds(by_eon),
        seconds(partial(ep.sweep, "poisson:4", transmissibility=chances)),
    )
    yield ["1,000 points on `poisson:4`", f"{theirs:.2f} s", f"{ours:.3f} s", figure(theirs / ours)]


def messages() -> Iterator[list[str]]:
    for nodes in (10**4, 10**5, 10**6):
        network = ep.random_network("poisson:4", nodes=nodes, rng=1)
        predict = partial(ep.predict, network, r0=2, infectivity="0.3:0.5,1:0.5", method="messages")
        spent = seconds(predict, 2)
        yield [f"{network.edges:,}", f"{spent:.2f} s", figure(spent / network.edges * 1e6)]


def main() -> None:
    table("A sweep", ["Work", "EoN: P and A", "Ours: with the bounds", "Ratio"], sweeps())
    table("Message passing", ["Contacts", "Time", "Microseconds a contact"], messages())


if __name__ == "__main__":
    main()
