"""One seed, and the independent streams that follow from it."""

import numbers
import secrets
from enum import IntEnum

import numpy as np

from epiperc.errors import EpipercError, quoted

Seed = int | np.integer | np.random.Generator | np.random.SeedSequence | None


class Stream(IntEnum):
    """These numbers are part of what a seed means, and never change."""

    NETWORK = 0
    RUNS = 1
    RANKING = 2


def as_seed(rng: object) -> int:
    """The whole number that a result records. Without `rng` it is new and random."""
    if rng is None:
        return secrets.randbits(31)
    if isinstance(rng, np.random.Generator | np.random.SeedSequence | np.random.BitGenerator):
        return int(np.random.default_rng(rng).integers(2**53))
    if isinstance(rng, str) and rng.isdecimal() and len(rng) < 100:
        return int(rng)
    if isinstance(rng, numbers.Integral) and not isinstance(rng, bool) and int(rng) >= 0:
        return int(rng)
    raise EpipercError(
        f"the seed is {quoted(rng)}; give a whole number of 0 or more (in Python, a NumPy "
        "Generator also serves)."
    )


def sequence_of(seed: int, stream: Stream) -> np.random.SeedSequence:
    return np.random.SeedSequence(seed, spawn_key=(int(stream),))
