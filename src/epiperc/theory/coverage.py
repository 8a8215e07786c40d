"""Whom a strategy covers, and the least coverage that brings R0 down to 1."""

from collections.abc import Callable

import numpy as np

from epiperc.arrays import Array, Floats
from epiperc.errors import EpipercError, suggest
from epiperc.model.roster import Cover
from epiperc.model.strategies import Strategy, cover_of
from epiperc.theory.spectra import ROUNDING

_GRID = np.linspace(0, 1, 17)


def covers_of(
    strategy: Strategy, shares: Floats, degrees: Array, group: Array, names: tuple[str, ...]
) -> tuple[Cover, ...]:
    """Whom each measure reaches among people, or classes of people, with these `shares`."""
    aims: dict[str, Array | None] = {"random": None, "degree": degrees}
    for measure in strategy:
        if measure.group in names:
            aims[measure.target] = group == names.index(measure.group)
        elif measure.group is not None:
            way_out = suggest(measure.group, names) if names else "This population has no groups."
            raise EpipercError(f"target {measure.target!r} names no group. {way_out}")
        elif measure.target not in aims:
            raise EpipercError(
                f"target {measure.target!r} cannot be done in theory, which knows random, degree "
                "and group:NAME. Simulate it instead."
            )
    return tuple(cover_of(measure, shares, aims[measure.target]) for measure in strategy)


def least_coverage(r0_at: Callable[[float], float]) -> float | None:
    """The least coverage at which `r0_at(coverage)` is 1 or less, or None if there is none.

    R0 need not fall as coverage grows, since a measure may raise one trait, so a scan finds the
    first crossing before a root finder closes in on it.

    >>> round(least_coverage(lambda coverage: 2.5 * (1 - coverage)), 9)
    0.6
    """
    from scipy.optimize import brentq

    for at, coverage in enumerate(_GRID.tolist()):
        r0 = r0_at(coverage)
        if r0 <= 1 + ROUNDING:
            if at == 0 or r0 >= 1:
                return float(coverage)
            return float(brentq(lambda c: r0_at(c) - 1, _GRID[at - 1], coverage, xtol=1e-14))
    return None
