"""Repeat the two experiments of Miller's paper, and measure how far theory is from simulation.

python examples/paper.py [--nodes N] [--runs R] [--networks K] [--folder FOLDER]
"""

import argparse
import math
import sys
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import epiperc as ep

DEGREES = "poisson:4"
CUTOFF = 500
MEAN_TS = (0.15, 0.2, 0.25, 0.275, 0.3, 0.35, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9)
NEAR_THRESHOLD = (0.2, 0.3)
QUANTITIES = {"probability": "Probability of an epidemic, P", "attack_rate": "Attack rate, A"}
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00")

Family = Callable[[float], ep.Model]
"""The model at each mean T."""


class Row(NamedTuple):
    """One simulated figure, and its gap from the theory, as it is and in standard errors."""

    quantity: str
    mean_t: float
    simulated: float
    gap: float
    errors: float


def step_rate(mean_t: float) -> float:
    """α = −ln(1 − p), for the chance p of infection in a step at which five steps give mean T."""
    return -math.log1p(-mean_t) / 5


def five_steps(mean_t: float) -> ep.Model:
    return ep.Model(alpha=step_rate(mean_t), infectivity=5)


def two_times(short: float, long: float, mean_t: float) -> ep.Model:
    """Two recovery times, in the shares that hold the mean T."""
    alpha = step_rate(mean_t)
    low, high = -math.expm1(-alpha * short), -math.expm1(-alpha * long)
    share = (mean_t - low) / (high - low)
    return ep.Model(alpha=alpha, infectivity={short: 1 - share, long: share})


def constant_rate(mean_t: float) -> ep.Model:
    """A geometric recovery time. With mean m, a contact transmits at odds of m·p / (1 − p)."""
    alpha = step_rate(mean_t)
    mean = mean_t / (1 - mean_t) / math.expm1(alpha)
    return ep.Model(alpha=alpha, infectivity=f"geometric:mean={mean}")


def traits(infectivity: str, susceptibility: str) -> Family:
    return lambda mean_t: ep.Model(
        transmissibility=mean_t, infectivity=infectivity, susceptibility=susceptibility
    )


# Each model has the marker that it has in the paper.
EXPERIMENTS: dict[str, dict[str, tuple[str, Family]]] = {
    "recovery": {
        "τ = 5": ("^", five_steps),
        "τ = 0 or ∞": ("D", partial(two_times, 0, math.inf)),
        "τ = 2 or 8": ("s", partial(two_times, 2, 8)),
        "τ = 1 or 10": ("o", partial(two_times, 1, 10)),
        "constant recovery rate": ("x", constant_rate),
    },
    "traits": {
        "S varies": ("D", traits("1", "0.001:0.5,1:0.5")),
        "both vary, I mildly": ("x", traits("0.3:0.5,1:0.5", "0.1:0.2,1:0.8")),
        "both vary, I widely": ("o", traits("0.1:0.5,1:0.5", "0.1:0.2,1:0.8")),
        "I varies": ("s", traits("0.001:0.3,1:0.7", "1")),
    },
}


def gaps_at(model: ep.Model, mean_t: float, seen: list[ep.Simulation]) -> Iterator[Row]:
    """The gap in P and, given enough epidemics, in A, over the runs on several networks."""
    theory, runs = ep.predict(DEGREES, model), sum(each.runs for each in seen)
    epidemics = np.array([each.epidemics for each in seen])
    chance = epidemics.sum() / runs
    between = (chance + theory.probability) / 2
    found = {"probability": (chance, math.sqrt(between * (1 - between) / runs))}
    if epidemics.sum() >= 10:
        # Networks differ by far more than epidemics on one network do, so they set A's error.
        rates = np.array([each.attack_rate or 0 for each in seen])
        mean = np.average(rates, weights=epidemics)
        spread = np.std(epidemics * (rates - mean), ddof=1) * math.sqrt(len(seen))
        found["attack_rate"] = mean, spread / epidemics.sum()
    for quantity, (value, error) in found.items():
        gap = value - theory[quantity]
        yield Row(quantity, mean_t, value, gap, gap / error if gap else 0)


def measure(nodes: int, runs: int, networks: int) -> dict[str, pd.DataFrame]:
    """Each model's gaps. Every seed makes a new network, so the points are independent."""
    simulate = partial(ep.simulate, DEGREES, nodes=nodes, runs=runs // networks, cutoff=CUTOFF)
    seeds, points = count(1), {}
    for models in EXPERIMENTS.values():
        for name, (_, family) in models.items():
            print(f"Simulating: {name}", file=sys.stderr)
            rows: list[Row] = []
            for mean_t in MEAN_TS:
                model = family(mean_t)
                seen = [simulate(model, rng=next(seeds)) for _ in range(networks)]
                rows += gaps_at(model, mean_t, seen)
            points[name] = pd.DataFrame(rows)
    return points


def draw(models: dict[str, tuple[str, Family]], points: dict[str, pd.DataFrame]) -> Figure:
    """Curves and simulated points, and below them each point's gap in standard errors."""
    figure = Figure(figsize=(9, 5.8), layout="constrained")
    above, below = figure.subplots(2, 2, sharex=True, sharey="row", height_ratios=(3, 1.2))
    grid = np.linspace(0.1, 0.95, 69)
    for colour, (name, (marker, family)) in zip(COLOURS, models.items(), strict=False):
        curve = [ep.predict(DEGREES, family(mean_t)) for mean_t in grid]
        look = {"color": colour, "marker": marker, "fillstyle": "none", "linestyle": ""}
        for top, bottom, quantity in zip(above, below, QUANTITIES, strict=True):
            own = points[name].query(f"quantity == '{quantity}'")
            top.plot(grid, [point[quantity] for point in curve], color=colour, linewidth=1.1)
            top.plot(own.mean_t, own.simulated, label=name, **look)
            bottom.plot(own.mean_t, own.errors, markersize=4, **look)

    alike = ep.sweep(DEGREES, transmissibility=grid).points
    for top, bottom, (quantity, title) in zip(above, below, QUANTITIES.items(), strict=True):
        low, high = np.transpose([point[f"{quantity}_bounds"] for point in alike])
        top.fill_between(grid, low, high, color="0.92", label="between the bounds")
        top.set(title=title, ylim=(-0.03, 1.02), xlim=(grid[0], grid[-1]))
        bottom.axhspan(-2, 2, color="0.92")
        bottom.set_yscale("symlog", linthresh=3, linscale=1.5)
        bottom.set_yticks([-30, -2, 0, 2, 30], ["−30", "−2", "0", "2", "30"])
        bottom.minorticks_off()
        bottom.set(xlabel="Mean transmissibility, T", ylim=(-100, 100))
        for ax in (top, bottom):
            ax.axvline(alike[0].threshold, color="0.4", linestyle=":", linewidth=0.9)
            ax.spines[["top", "right"]].set_visible(False)
    above[1].legend(loc="lower right", frameon=False, fontsize="small")
    below[0].set_ylabel("Simulation − theory,\nin standard errors")
    return figure


def largest_gap(points: pd.DataFrame) -> str:
    """The most standard errors between simulation and theory, and that gap itself."""
    if points.empty:
        return "no epidemic"
    worst = points.loc[points.errors.abs().idxmax()]
    return f"{abs(worst.errors):.1f} ({worst.gap:+.5f})"


def table(points: dict[str, pd.DataFrame]) -> str:
    lines = ["| Model | P, away | A, away | P, near | A, near |", "| --- |" + " ---: |" * 4]
    for name, own in points.items():
        is_near = own.mean_t.between(*NEAR_THRESHOLD)
        parts = [
            own[(own.quantity == q) & side] for side in (~is_near, is_near) for q in QUANTITIES
        ]
        lines.append(f"| {name} | {' | '.join(map(largest_gap, parts))} |")
    away = pd.concat(points.values()).query(f"mean_t > {NEAR_THRESHOLD[1]}").errors.abs()
    lines.append(f"\nAbove the near range, {(away > 2).sum()} of {len(away)} gaps exceed 2 errors.")
    return "\n".join(lines)


def main() -> None:
    parser = argparse.ArgumentParser(description="Repeat the paper's experiments.")
    parser.add_argument("--nodes", type=int, default=100_000, help="people in the network")
    parser.add_argument("--runs", type=int, default=10_000, help="outbreaks at each point")
    parser.add_argument("--networks", type=int, default=20, help="that share a point's runs")
    parser.add_argument("--folder", type=Path, default=Path("docs/images"), help="for the figures")
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)

    points = measure(options.nodes, options.runs, options.networks)
    for experiment, models in EXPERIMENTS.items():
        draw(models, points).savefig(options.folder / f"paper-{experiment}.png", dpi=140)
    print(table(points))


if __name__ == "__main__":
    main()
