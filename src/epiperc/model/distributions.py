"""The law of a trait or a weight: a table of values, or a quantile function."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from epiperc.arrays import Array, Floats, ratio

_MOST_ATOMS = 16_384


@dataclass(frozen=True, eq=False)
class Discrete:
    """Ascending values with positive shares.

    If the trait is a vector, `vectors` holds its possible values and `values` numbers them.
    """

    values: Floats
    shares: Floats
    text: str
    vectors: Floats | None = None

    @classmethod
    def of(cls, values: Array, shares: Array | None = None, text: str = "") -> "Discrete":
        """Merge equal values, drop those without a share, and scale the shares to add up to 1."""
        if shares is None:
            distinct, totals = np.unique(values, return_counts=True)
        else:
            distinct, position = np.unique(values, return_inverse=True)
            totals = np.bincount(position, shares)
        kept = totals > 0
        return cls(distinct[kept].astype(float), totals[kept] / totals.sum(), text)

    @property
    def mean(self) -> float:
        return float(self.values @ self.shares)

    def quantile(self, below: Floats, above: Floats) -> Floats:
        """The value with probability `below` under it, and so `above` over it."""
        return self.values[np.searchsorted(self._steps, below, side="right")]

    @cached_property
    def _steps(self) -> Floats:
        return np.cumsum(self.shares)[:-1]

    @cached_property
    def condensed(self) -> "Discrete":
        """This law, or a stand-in of bounded size if it has very many values."""
        if len(self.values) <= _MOST_ATOMS or self.vectors is not None:
            return self
        inner = (self.values > 0) & np.isfinite(self.values)
        span = math.log(self.values[inner][-1]) - math.log(self.values[inner][0])
        values, shares = condense(self.values[inner], self.shares[inner], 2 * span / _MOST_ATOMS)
        return Discrete.of(np.r_[values, self.values[~inner]], np.r_[shares, self.shares[~inner]])


@dataclass(frozen=True, eq=False)
class Continuous:
    """A law given by its quantiles, counted from each end so that both tails keep their digits."""

    from_below: Callable[[Floats], Floats]
    from_above: Callable[[Floats], Floats]
    mean: float
    text: str

    def quantile(self, below: Floats, above: Floats) -> Floats:
        """The value with probability `below` under it, and so `above` over it."""
        values = np.empty(below.shape)
        low = below <= 0.5
        with np.errstate(all="ignore"):
            values[low] = self.from_below(below[low])
            values[~low] = self.from_above(above[~low])
            # Many quantile functions give up in the far tails.
            lost = ~np.isfinite(values)
            if lost.any():
                ends = self.from_below(np.array([1e-15, 1 - 1e-15]))
                values[lost] = np.where(low[lost], ends[0], ends[1])
        return np.maximum(values, 0.0)


Law = Discrete | Continuous

ONE = Discrete(np.ones(1), np.ones(1), "1")


def constant_of(law: Law) -> float | None:
    """The law's only value, if it has only one."""
    if isinstance(law, Discrete) and len(law.values) == 1:
        return float(law.values[0])
    return None


def condense(values: Floats, shares: Floats, width: float) -> tuple[Floats, Floats]:
    """Replace the positive values in each bin, `width` wide in log x, by two.

    The two are the bin's Gauss rule: they keep its first three moments, so the mean of a smooth
    function changes by about `width**4 / 4000`.
    """
    _, first, bins = np.unique(
        np.floor(np.log(values) / width), return_index=True, return_inverse=True
    )
    scale = values[first]
    relative = values / scale[bins]
    total = np.bincount(bins, shares)

    def average(of: Floats) -> Floats:
        return ratio(np.bincount(bins, shares * of), total)

    mean = average(relative)
    variance = average((relative - mean[bins]) ** 2)
    skew = ratio(average((relative - mean[bins]) ** 3), 2 * variance)
    half = np.sqrt(skew**2 + variance)
    lower = total * (1 + ratio(skew, half)) / 2
    points = np.r_[scale * (mean + skew - half), scale * (mean + skew + half)]
    return points, np.r_[lower, total - lower]
