"""Each person's traits on a given network, and the measures that change them."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from epiperc.arrays import Array, Floats, classify
from epiperc.model.distributions import ONE
from epiperc.model.traits import Traits


class Cover(NamedTuple):
    """A measure once its target is known: everyone's chance to be covered, and the effect."""

    chance: Floats
    infectivity: float
    susceptibility: float


def outcomes(covers: Sequence[Cover], count: int) -> Iterator[tuple[Floats, float, float]]:
    """For each subset of `covers`: everyone's chance of just those, and their joint effect."""
    for taken in itertools.product((False, True), repeat=len(covers)):
        chance, infectivity, susceptibility = np.ones(count), 1.0, 1.0
        for cover, covered in zip(covers, taken, strict=True):
            chance = chance * (cover.chance if covered else 1 - cover.chance)
            if covered:
                infectivity *= cover.infectivity
                susceptibility *= cover.susceptibility
        if chance.any():
            yield chance, infectivity, susceptibility


@dataclass(frozen=True, eq=False)
class Roster:
    """A person's trait is their own fixed factor times a draw from the law of their kind.

    An array has one entry for each person, or a single entry that holds for everyone.
    """

    traits: tuple[Traits, ...]
    kind: Array
    infectivity: Floats
    susceptibility: Floats
    covers: tuple[Cover, ...] = ()

    @property
    def has_fixed_traits(self) -> bool:
        return len(self.infectivity) > 1 or len(self.susceptibility) > 1


def make_roster(
    default: Traits,
    by_group: Mapping[int, Traits] | None = None,
    group: Array | None = None,
    infectivity: Floats | None = None,
    susceptibility: Floats | None = None,
) -> Roster:
    """Give everyone their own traits where these are not NaN, else their group's or the default."""
    choices = [default, *(by_group or {}).values()]
    choice = np.zeros(1, np.intp)
    if by_group and group is not None:
        lookup = np.zeros(max(group.max(), *by_group) + 1, np.intp)
        lookup[list(by_group)] = [choices.index(traits) for traits in by_group.values()]
        choice = lookup[group]
    own = [
        np.full(1, np.nan) if given is None else given for given in (infectivity, susceptibility)
    ]
    choice, *drawn = np.broadcast_arrays(choice, np.isnan(own[0]), np.isnan(own[1]))
    examples, kind = classify(choice, *drawn)
    traits = tuple(
        Traits(*(choices[choice[at]][side] if drawn[side][at] else ONE for side in (0, 1)))
        for at in examples
    )
    factors = [np.where(np.isnan(values), 1.0, values) for values in own]
    kind = kind[:1] if len(traits) == 1 else kind
    return Roster(traits, kind.astype(np.int32), factors[0], factors[1])
