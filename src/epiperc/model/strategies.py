"""Measures against an epidemic, and whom each one reaches."""

from dataclasses import dataclass

import numpy as np

from epiperc.arrays import Array, Floats
from epiperc.errors import EpipercError, suggest
from epiperc.model.roster import Cover


@dataclass(frozen=True)
class Measure:
    """Multiplies the traits of a share `coverage` of its target.

    The target is "random", "degree", "risk" or "group:NAME".
    """

    coverage: float
    target: str = "random"
    infectivity: float = 1.0
    susceptibility: float = 1.0

    @property
    def group(self) -> str | None:
        return self.target.removeprefix("group:") if self.target.startswith("group:") else None


Strategy = tuple[Measure, ...]


def covers_of(
    strategy: Strategy,
    shares: Floats,
    degrees: Array,
    group: Array | None,
    names: tuple[str, ...],
    risk: Floats | None = None,
) -> tuple[Cover, ...]:
    """Whom each measure reaches among people, or classes of people, with these `shares`."""

    def chance(measure: Measure) -> Floats:
        if measure.target == "random":
            return np.array([measure.coverage], float)
        if measure.group in names:
            return np.where(group == names.index(measure.group), float(measure.coverage), 0.0)
        if measure.group is not None:
            way_out = suggest(measure.group, names) if names else "This population has no groups."
            raise EpipercError(f"target {measure.target!r} names no group. {way_out}")
        score = degrees if measure.target == "degree" else risk
        if score is None:
            raise EpipercError("a target by risk cannot be done in theory. Simulate it instead.")
        return top_share(score, shares, measure.coverage)

    return tuple(Cover(chance(m), m.infectivity, m.susceptibility) for m in strategy)


def top_share(score: Array, shares: Floats, coverage: float) -> Floats:
    """Everyone's chance of cover if the highest scores go first, and ties share what is left.

    >>> top_share(np.array([9, 2, 2, 1]), np.full(4, 0.25), 0.5).tolist()
    [1.0, 0.5, 0.5, 0.0]
    """
    _, rank = np.unique(-score, return_inverse=True)
    tied = np.bincount(rank, shares)
    chance = np.clip((coverage - (np.cumsum(tied) - tied)) / tied, 0, 1)
    chance[(chance > 1 - 1e-9) | (coverage == 1)] = 1
    chance[chance * tied < 1e-12 * coverage] = coverage == 1
    return chance[rank]
