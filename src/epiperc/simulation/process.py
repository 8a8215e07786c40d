"""A disease at one strength, among the people of one network."""

from dataclasses import dataclass, replace

import numpy as np

from epiperc.arrays import Array, Floats, product
from epiperc.model.distributions import Law
from epiperc.model.roster import Roster
from epiperc.model.rules import Rule
from epiperc.simulation.kernels.draws import CERTAIN


@dataclass(frozen=True, eq=False)
class Process:
    """A contact's weight is a draw from `weights`, times the network's own weight if it has one."""

    roster: Roster
    weights: Law
    rule: Rule
    alpha: float

    def settled(self) -> "Process":
        """The same process, with measures that leave nothing to chance made part of the traits."""
        roster = self.roster
        if not all(np.isin(cover.chance, (0, 1)).all() for cover in roster.covers):
            return self
        infectivity, susceptibility = roster.infectivity, roster.susceptibility
        for cover in roster.covers:
            infectivity = product(infectivity, np.where(cover.chance, cover.infectivity, 1))
            susceptibility = product(
                susceptibility, np.where(cover.chance, cover.susceptibility, 1)
            )
        return replace(self, roster=Roster(roster.traits, roster.kind, infectivity, susceptibility))


def odds_of(probability: Floats) -> Array:
    """Probabilities as the whole numbers with which kernels compare random bits."""
    return np.round(probability * CERTAIN).astype(np.uint32)
