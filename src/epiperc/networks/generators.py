"""Random networks, in time and memory proportional to their size."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from epiperc.arrays import Array, Floats

Sampler = Callable[[int, np.random.Generator], Array]

_BLOCK = 2**20


def erdos_renyi(nodes: int, mean_degree: float, rng: np.random.Generator) -> tuple[Array, Array]:
    """Sorted contacts of G(n, p), found by skipping a geometric number of pairs at a time."""
    remaining = nodes * (nodes - 1) // 2
    chance = min(1.0, mean_degree / max(1, nodes - 1))
    sources, targets = [np.zeros(0, np.int32)], [np.zeros(0, np.int32)]
    while remaining > 0 and chance > 0:
        size = min(_BLOCK, math.ceil(1.01 * remaining * chance) + 100)
        pair = remaining - np.cumsum(np.minimum(rng.geometric(chance, size), remaining + 1))
        remaining = int(pair[-1])
        pair = pair[pair >= 0]
        # Pairs are counted down through a triangle, in which row r starts at r(r − 1)/2.
        row = ((1 + np.sqrt(1 + 8.0 * pair)) / 2).astype(np.int64)
        row -= row * (row - 1) // 2 > pair
        row += row * (row + 1) // 2 <= pair
        sources.append((nodes - 1 - row).astype(np.int32))
        targets.append((nodes - 1 - (pair - row * (row - 1) // 2)).astype(np.int32))
    return np.concatenate(sources), np.concatenate(targets)


def molloy_reed(
    sizes: Array, samplers: Sequence[Sampler], mixing: Floats, rng: np.random.Generator
) -> tuple[Array, Array, int]:
    """Sorted contacts of the configuration model with groups, and how many were lost.

    Group g has `sizes[g]` people in a row, whose degrees come from `samplers[g]`. Each of their
    stubs is meant for group h with probability `mixing[g, h]`, and is paired at random with a stub
    of h that is meant for g. Stubs left over, self-contacts and repeats are lost.
    """
    stubs = []
    for first, size, sample, shares in zip(
        np.cumsum(sizes) - sizes, sizes, samplers, mixing, strict=True
    ):
        own = np.repeat(np.arange(first, first + size, dtype=np.int32), sample(size, rng))
        rng.shuffle(own)
        stubs.append(np.split(own, np.cumsum(rng.multinomial(len(own), shares))[:-1]))
    wanted = sum(len(part) for parts in stubs for part in parts) // 2
    keys = np.concatenate(
        [
            _paired(*((stubs[g][h], stubs[h][g]) if h < g else np.array_split(stubs[g][g], 2)))
            for g in range(len(sizes))
            for h in range(g + 1)
        ]
    )
    del stubs, own
    keys.sort()
    keys = keys[np.r_[True, keys[1:] != keys[:-1]][: len(keys)]]
    return (keys >> 32).astype(np.int32), keys.astype(np.int32), wanted - len(keys)


def _paired(ours: Array, theirs: Array) -> Array:
    """A key for each pair of stubs that joins two different people."""
    count = min(len(ours), len(theirs))
    ours, theirs = ours[:count], theirs[:count]
    keys = np.minimum(ours, theirs).astype(np.int64)
    keys <<= 32
    keys |= np.maximum(ours, theirs)
    distinct: Array = keys[ours != theirs]
    return distinct


def apportion(shares: Floats, total: int) -> Array:
    """Whole numbers in proportion to `shares` that add up to `total`, by largest remainder."""
    counts: Array = np.floor(shares * total).astype(np.int64)
    counts[np.argsort(counts - shares * total, kind="stable")[: total - counts.sum()]] += 1
    return counts
