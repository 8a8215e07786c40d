"""The structure of a run in which every arc's fate is known: cores, and who starts an epidemic."""

import numpy as np

from epiperc.arrays import Array
from epiperc.compiling import helper, kernel
from epiperc.simulation.kernels.graph import Graph, receiver_of, runs_of

_SEEN, _SMALL, _LARGE = 1, 2, 4


@helper
def _passes(passes: Array, arc: int, run: int) -> bool:
    return bool((np.uint64(runs_of(passes, arc)) >> np.uint64(run)) & np.uint64(1))


@kernel
def _explore(
    graph: Graph,
    passes: Array,
    run: int,
    backward: int,
    start: int,
    limit: int,
    marks: Array,
    queue: Array,
) -> int:
    """Queue those whom `start` reaches, and count them; −1 if they are more than `limit`.

    Someone marked large is known to reach more, and to have all who reach them marked.
    """
    marks[start] |= _SEEN
    queue[0], size, done = start, 1, 0
    beyond = size > limit
    while done < size and not beyond:
        sender = queue[done]
        done += 1
        for at in range(graph.starts[sender], graph.starts[sender + 1]):
            arc = graph.arcs[at]
            if _passes(passes, arc ^ backward, run):
                receiver = receiver_of(graph, arc)
                if not marks[receiver] & (_SEEN | _LARGE):
                    marks[receiver] |= _SEEN
                    queue[size] = receiver
                    size += 1
                if size > limit or (marks[receiver] == _LARGE and not backward):
                    beyond = True
                    break
    for at in range(size):
        marks[queue[at]] &= ~_SEEN
    return -1 if beyond else size


@kernel
def count_starters(
    graph: Graph, passes: Array, runs: int, cutoff: int, marks: Array, queue: Array, starts: Array
) -> None:
    """Add to `starts[p]` the runs in which p would infect more than `cutoff`, themself included.

    Whoever reaches such a person is one too, and nobody is who is reached by someone who is not.
    """
    for run in range(runs):
        for person in range(len(marks)):
            if marks[person]:
                continue
            mark = _SMALL
            size = _explore(graph, passes, run, np.int64(0), person, cutoff, marks, queue)
            if size < 0:
                mark = _LARGE
                size = _explore(graph, passes, run, np.int64(1), person, len(marks), marks, queue)
            for at in range(size):
                marks[queue[at]] = mark
        for person in range(len(marks)):
            starts[person] += marks[person] == _LARGE
            marks[person] = 0


@kernel
def guess_pivots(
    graph: Graph, passes: Array, candidates: Array, marks: Array, queue: Array, pivots: Array
) -> None:
    """For each run, the first candidate who reaches many and is reached by many, if any."""
    many = min(100, len(marks) // 8)
    for run in range(len(pivots)):
        for person in candidates[run]:
            ways = 0
            while ways < 2:
                if _explore(graph, passes, run, ways, np.int64(person), many, marks, queue) >= 0:
                    break
                ways += 1
            if ways == 2:
                pivots[run] = person
                break


@kernel
def trim(graph: Graph, passes: Array, alive: Array, entered: Array, left: Array) -> None:
    """Remove from `alive` those without an arc both from and to someone alive: no cycle has them."""
    for person in range(len(alive)):
        entered[person], left[person] = 0, 0
    for contact in range(len(passes)):
        source, target = np.uint32(graph.sources[contact]), np.uint32(graph.targets[contact])
        both = alive[source] & alive[target]
        there, back = both & passes[contact, 0], both & passes[contact, 1]
        entered[source] |= back
        entered[target] |= there
        left[source] |= there
        left[target] |= back
    for person in range(len(alive)):
        alive[person] = entered[person] & left[person]


@kernel
def find_pivot(graph: Graph, passes: Array, run: int, rank: Array, work: Array) -> int:
    """A member of the run's largest strong component, by Tarjan's method without recursion.

    `rank[p]` is 0 before p is found, p's place on the stack plus 1 while there, and then `closed`.
    """
    stack, path, cursor, low = work[0], work[1], work[2], work[3]
    closed, pivot, largest = len(rank) + 1, 0, 0
    for person in range(len(rank)):
        rank[person] = 0
    for root in range(len(rank)):
        depth, height, found = -1, 0, -1 if rank[root] else root
        while found >= 0 or depth >= 0:
            if found >= 0:
                depth, height = depth + 1, height + 1
                stack[height - 1], path[depth], cursor[depth] = found, found, graph.starts[found]
                rank[found], low[depth], found = height, height, -1
            person = path[depth]
            while found < 0 and cursor[depth] < graph.starts[person + 1]:
                arc = graph.arcs[cursor[depth]]
                cursor[depth] += 1
                if _passes(passes, arc, run):
                    receiver = receiver_of(graph, arc)
                    if rank[receiver]:
                        low[depth] = min(low[depth], rank[receiver])
                    else:
                        found = receiver
            if found >= 0:
                continue
            if low[depth] < rank[person]:
                low[depth - 1] = min(low[depth - 1], low[depth])
            else:
                if height - low[depth] + 1 > largest:
                    pivot, largest = person, height - low[depth] + 1
                while height >= low[depth]:
                    height -= 1
                    rank[stack[height]] = closed
            depth -= 1
    return pivot
