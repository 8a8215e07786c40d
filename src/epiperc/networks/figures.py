"""Figures of a network that tell how far it is from a randomly wired one."""

import numpy as np

from epiperc.arrays import Array

_BLOCK = 2**22


def clustering(sources: Array, targets: Array, degrees: Array) -> float:
    """Three times the triangles, over the paths of two contacts."""
    from scipy import sparse

    paths = float(degrees @ (degrees - 1.0)) / 2
    if not paths:
        return 0.0
    # Pointing each contact at its busier end finds a triangle once, and keeps hubs cheap.
    swap = degrees[sources] > degrees[targets]
    ends = np.where(swap, targets, sources), np.where(swap, sources, targets)
    upward = sparse.csr_array((np.ones(len(sources), np.int32), ends), shape=(len(degrees),) * 2)
    work = np.cumsum(upward @ np.diff(upward.indptr).astype(np.int64))
    cuts = np.unique(np.r_[0, np.searchsorted(work, np.arange(0, work[-1], _BLOCK)), len(degrees)])
    blocks = (upward[cuts[at] : cuts[at + 1]] for at in range(len(cuts) - 1))
    return 3 * sum(int((block @ upward).multiply(block).sum()) for block in blocks) / paths


def components(sources: Array, targets: Array, people: int) -> Array:
    """The number of each person's connected component."""
    from scipy.sparse import coo_array, csgraph

    graph = coo_array((np.ones(len(sources), bool), (sources, targets)), shape=(people, people))
    part: Array = csgraph.connected_components(graph, directed=False)[1]
    return part


def assortativity(sources: Array, targets: Array, degrees: Array) -> float | None:
    """Pearson's correlation of the degrees at the two ends of a contact."""
    if not len(sources) or degrees.max() == degrees[degrees > 0].min():
        return None
    centred = degrees - degrees @ degrees.astype(float) / (2 * len(sources))
    return float(2 * (centred[sources] @ centred[targets]) / (degrees @ centred**2))
