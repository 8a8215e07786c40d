"""The same work, done by other tools. Each is set up beforehand, and returns its final sizes."""

from array import array
from collections.abc import Callable

import EoN
import networkx as nx
import numpy as np
from cynetdiff.models import IndependentCascadeModel
from epiworldpy.epimodels import ModelSIR
from scipy import sparse
from scipy.sparse import csgraph

import epiperc as ep

Peer = Callable[[int], list[int]]

CROSS = {"infectivity": {0.3: 0.5, 1: 0.5}, "susceptibility": {0.1: 0.2, 1: 0.8}}
"""The traits that the paper marks with ×."""


def _adjacency(network: ep.Network, values: np.ndarray) -> sparse.csr_array:
    ends = network.sources, network.targets
    upper = sparse.csr_array((values, ends), shape=(network.nodes,) * 2)
    return upper + upper.T


def cynetdiff(network: ep.Network, alpha: float) -> Peer:
    """Its independent cascade is the process of `simulate` with constant traits."""
    weights = np.ones(network.edges) if network.weights is None else network.weights
    chances = _adjacency(network, -np.expm1(-alpha * weights))
    strength = {"activation_probs": array("f", chances.data)}
    if network.weights is None:
        strength = {"activation_prob": chances.data[0]}
    starts, edges = array("I", chances.indptr[:-1]), array("I", chances.indices)
    model, rng = IndependentCascadeModel(starts, edges, rng=1, **strength), np.random.default_rng(1)

    def run(index: int) -> int:
        model.set_seeds([index])
        model.advance_until_completion()
        return model.get_num_activated_nodes()

    return lambda runs: [run(index) for index in rng.integers(network.nodes, size=runs).tolist()]


def eon(network: ep.Network, chance: float) -> Peer:
    graph = nx.from_scipy_sparse_array(_adjacency(network, np.ones(network.edges)))
    return lambda runs: [EoN.basic_discrete_SIR(graph, chance)[-1][-1] for _ in range(runs)]


def epiworld(network: ep.Network, chance: float, steps: int = 60) -> Peer:
    """A near match: it steps through days, and everyone recovers after one."""
    model = ModelSIR("disease", 1.5 / network.nodes, chance, 1.0)
    model.agents_from_edgelist(
        network.sources.tolist(), network.targets.tolist(), network.nodes, False
    )
    model.verbose_off()

    def run(seed: int) -> int:
        model.run(steps, seed)
        return int(model.get_db().get_today_total()["counts"][-1])

    return lambda runs: [run(seed) for seed in range(runs)]


def scipy_bowtie(network: ep.Network, alpha: float) -> Peer:
    """Directed percolation with the × traits. It returns the core with those whom it reaches."""
    arcs = _adjacency(network, np.ones(network.edges))
    senders, receivers = np.repeat(np.arange(network.nodes), np.diff(arcs.indptr)), arcs.indices
    rng = np.random.default_rng(1)

    def run() -> int:
        infectivity, susceptibility = (
            np.where(rng.random(network.nodes) < share, low, high)
            for (low, share), (high, _) in (law.items() for law in CROSS.values())
        )
        dose = alpha * infectivity[senders] * susceptibility[receivers]
        kept = rng.standard_exponential(len(dose)) < dose
        starts = np.r_[0, np.cumsum(kept, dtype=np.int32)][arcs.indptr]
        graph = sparse.csr_array((np.ones(starts[-1]), receivers[kept], starts), shape=arcs.shape)
        _, parts = csgraph.connected_components(graph, connection="strong")
        pivot = np.argmax(parts == np.bincount(parts).argmax())
        csgraph.breadth_first_order(graph.T, pivot, return_predecessors=False)
        return len(csgraph.breadth_first_order(graph, pivot, return_predecessors=False))

    return lambda runs: [run() for _ in range(runs)]
