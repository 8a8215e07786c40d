"""Measures against an epidemic, and whom each one reaches."""

from dataclasses import dataclass

import numpy as np

from epiperc.arrays import Array, Floats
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


def cover_of(measure: Measure, shares: Floats, aim: Array | None) -> Cover:
    """Whom `measure` reaches among people, or classes of people, with these `shares`.

    `aim` marks the members of a target group, or is the score of a target by degree or risk.
    """
    if aim is None:
        chance = np.array([measure.coverage], float)
    elif measure.group is not None:
        chance = np.where(aim, float(measure.coverage), 0.0)
    else:
        chance = top_share(aim, shares, measure.coverage)
    return Cover(chance, measure.infectivity, measure.susceptibility)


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
