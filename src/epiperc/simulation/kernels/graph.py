"""The network as kernels see it."""

from typing import Any, NamedTuple

from epiperc.arrays import Array
from epiperc.compiling import helper, kernel


class Graph(NamedTuple):
    """Contact c is two arcs: 2c from its source to its target, and 2c + 1 the way back.

    Person p sends along `arcs[starts[p] : starts[p + 1]]`.
    """

    sources: Array
    targets: Array
    starts: Array
    arcs: Array


@kernel
def list_arcs(graph: Graph) -> None:
    """Fill `arcs`, given `starts[p]` as the end of p's arcs, which becomes their start."""
    for arc in range(len(graph.arcs) - 1, -1, -1):
        sender = receiver_of(graph, arc ^ 1)
        graph.starts[sender] -= 1
        graph.arcs[graph.starts[sender]] = arc


@helper
def receiver_of(graph: Graph, arc: int) -> Any:
    return (graph.sources if arc & 1 else graph.targets)[arc >> 1]


@helper
def runs_of(passes: Array, arc: int) -> Any:
    """A word with a bit for each run in which `arc` passes on the infection."""
    return passes[arc >> 1, arc & (passes.shape[1] - 1)]
