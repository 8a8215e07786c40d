"""A network's contacts as arcs, and the growth of walks that never turn back along them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from epiperc import limits
from epiperc.arrays import Array, Floats
from epiperc.networks.network import Network
from epiperc.theory.messages import kernels

PRECISION = 1e-12
"""The relative error of a growth factor."""

_FEW_ARCS = 200


@dataclass(frozen=True, eq=False)
class Arcs:
    """Each contact in both directions. Person u sends along arcs `starts[u]` to `starts[u + 1]`."""

    starts: Array
    tails: Array
    heads: Array
    reverse: Array
    contact: Array

    @classmethod
    def of(cls, network: Network) -> "Arcs":
        starts = np.r_[0, np.cumsum(network.degrees, dtype=np.int64)]
        heads, reverse, contact = np.empty((3, 2 * network.edges), np.int32)
        ends = network.sources.astype(np.int32), network.targets.astype(np.int32)
        kernels.sort_arcs(*ends, starts.copy(), heads, reverse, contact)
        return cls(starts, heads[reverse], heads, reverse, contact)

    def endless(self, passable: Array) -> Array:
        """The arcs that begin an endless walk along `passable` ones."""
        alive, people = passable.copy(), len(self.starts) - 1
        exits = np.bincount(self.tails[alive], minlength=people)
        kernels.peel(self.starts, self.heads, self.reverse, alive, exits, np.empty(3 * people, int))
        return alive

    def growth(self, means: Floats, states: Floats) -> float:
        """The leading eigenvalue of the non-backtracking operator, weighted by mean T.

        `means[arc, i, j]` is the mean T from a tail in state i to a head in state j, and
        `states[u, i]` is the chance that person u is in state i.
        """
        means = means * states[self.tails, :, None] * (states[self.heads, None] > 0)
        passable = means.sum(axis=(1, 2)) > 0
        core = self.endless(passable) & self.endless(passable[self.reverse])[self.reverse]
        if not core.any():
            return 0.0
        count, width = int(core.sum()), states.shape[1]
        limits.check_memory("Message passing on this network", 300 * count * width**2)
        place, steps = np.cumsum(core) - 1, np.arange(count + 1)
        passes = sparse.bsr_array((means[core], steps[:-1], steps), shape=(count * width,) * 2)

        def links(rows: Array, columns: Array, shape: tuple[int, int]) -> Any:
            ones = sparse.coo_array((np.ones(len(rows)), (rows, columns)), shape=shape)
            return sparse.kron(ones, sparse.eye_array(width), format="csr")

        two_way = np.flatnonzero(core & core[self.reverse])
        return _leading(
            links(steps[:-1], self.heads[core], (count, len(states))),
            links(self.tails[core], steps[:-1], (len(states), count)) @ passes.tocsr(),
            links(place[two_way], place[self.reverse[two_way]], (count, count)) @ passes.tocsr(),
        )


def _leading(spread: Any, gather: Any, back: Any) -> float:
    """The leading eigenvalue of `spread @ gather − back`, which is too large to form at hubs."""

    def apply(vector: Floats) -> Any:
        return spread @ (gather @ vector) - back @ vector

    ones = np.ones(back.shape[0])
    sums = apply(ones)
    low, high = max(0.0, float(sums.min())), float(sums.max())
    if high - low <= PRECISION * high:
        return low
    if len(ones) > _FEW_ARCS:
        operator = linalg.LinearOperator(back.shape, lambda x: apply(x) / high, dtype=float)
        try:
            values, vectors = linalg.eigs(operator, 1, which="LR", v0=ones, maxiter=60, tol=1e-14)
            vector = vectors[:, 0] / vectors[np.abs(vectors[:, 0]).argmax(), 0]
            if values[0].imag == 0 and vector.real.min() > -1e-6:
                return float(high * values[0].real)
        except linalg.ArpackError:
            pass
    # Long cycles and chains crowd the eigenvalues and defeat ARPACK, but they factorise cheaply.
    limits.check_memory("R0 on this network", 200 * (spread @ np.diff(gather.indptr)).sum())
    matrix = (spread @ gather - back).tocsc()
    for _ in range(100):
        if high - low <= PRECISION * high / 10:
            break
        middle = (low + high) / 2
        low, high = (low, middle) if _exceeds(middle, matrix) else (middle, high)
    return low


def _exceeds(value: float, matrix: Any) -> bool:
    """Whether `value` is above the leading eigenvalue: then value − matrix has positive pivots."""
    shifted = sparse.eye_array(matrix.shape[0], format="csc") - matrix / value
    try:
        factors = linalg.splu(shifted, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
    except RuntimeError:
        return False
    return bool((factors.U.diagonal() > 0).all())
