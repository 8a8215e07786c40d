"""Which contacts pass on the infection: one contact in one run, or all of them in many runs."""

from typing import Any, NamedTuple

import numpy as np

from epiperc.arrays import Array
from epiperc.compiling import helper, kernel
from epiperc.simulation.kernels import draws
from epiperc.simulation.kernels.draws import draw, happens
from epiperc.simulation.kernels.graph import Graph, ends_of
from epiperc.simulation.kernels.vectors import WIDTH, Memory, Vector, prefetch, vectorised

CONSTANT, ALIASES, CUBICS = 0, 1, 2

_AHEAD = 24


class Plan(NamedTuple):
    """A disease on a network. An axis over people or contacts has length 1 if all are alike.

    If no trait or weight is random, `odds[contact, way]` says it all. Otherwise it is empty, and
    a contact passes on the infection if the dose I·S·w, which includes α, beats a random one.
    """

    odds: Array
    laws: Array  # method, first row and rows in `table`: I and S of each kind, and last the weight
    table: Array
    floor: np.float32
    kind: Array
    factors: Array  # [side, person]
    weights: Array
    cover_odds: Array  # [measure, person]
    effects: Array  # [measure, side]
    linear: bool


@vectorised("uint64", widens=True)
def _load_keys(keys: Memory, start: Vector) -> Vector:
    return keys.load(start)


@vectorised("float32", widens=True)
def _load(values: Memory, start: Vector) -> Vector:
    return values.load(start)


@vectorised("none")
def _store(values: Memory, start: Vector, lanes: Vector) -> None:
    values.store(start, lanes)


@vectorised("float32")
def _times(value: Vector, factor: Vector) -> Vector:
    return value * factor


@vectorised("mask")
def _infects(needed: Vector, infectivity: Vector, susceptibility: Vector, weight: Vector) -> Vector:
    """Zero times infinity is NaN, which beats nothing, just as a zero factor should."""
    return needed < infectivity * susceptibility * weight


@helper
def entry(values: Array, at: int) -> Any:
    """An entry of an array that may hold one value for all."""
    return values[min(at, len(values) - 1)]


@helper
def _odds_of(odds: Array, arc: int) -> Any:
    return odds[min(arc >> 1, len(odds) - 1), arc & (odds.shape[1] - 1)]


@helper
def _sample(plan: Plan, law: int, keys: Any, purpose: int, number: int) -> Any:
    method, first = plan.laws[law, 0], plan.laws[law, 1]
    if method == CONSTANT:
        return draws.constant(keys, plan.table, first)
    if method == ALIASES:
        return draws.from_aliases(draw(keys, purpose, number), plan.table, first, plan.laws[law, 2])
    return draws.from_cubics(draw(keys, purpose, number), plan.table, first, plan.floor)


@helper
def trait(plan: Plan, keys: Any, person: int, side: int) -> Any:
    """A person's infectivity (side 0) or susceptibility (side 1) in these runs."""
    value = _sample(plan, 2 * entry(plan.kind, person) + side, keys, draws.TRAIT + side, person)
    value = _times(value, entry(plan.factors[side], person))
    for measure in range(len(plan.effects)):
        bits, odds = draw(keys, draws.COVER + measure, person), plan.cover_odds[measure]
        value = draws.scaled_if(bits, entry(odds, person), value, plan.effects[measure, side])
    return value


@helper
def _weight(plan: Plan, keys: Any, contact: int) -> Any:
    value = _sample(plan, len(plan.laws) - 1, keys, draws.WEIGHT, contact)
    return _times(value, entry(plan.weights, contact))


@helper
def _needed(plan: Plan, bits: Any) -> Any:
    return draws.uniform(bits) if plan.linear else draws.exponential(bits)


@helper
def transmits(plan: Plan, key: Any, arc: int, infectivity: Any, receiver: int) -> Any:
    """Whether one arc passes on the infection in one run."""
    contact = arc >> 1
    bits = draw(key, draws.CONTACT, contact)
    if len(plan.odds):
        return happens(bits, _odds_of(plan.odds, arc))
    susceptibility = trait(plan, key, receiver, 1)
    return _infects(_needed(plan, bits), infectivity, susceptibility, _weight(plan, key, contact))


@kernel
def fill_by_odds(odds: Array, keys: Array, directed: bool, passes: Array) -> None:
    """Set the bits of `passes[contact, way, block]`, for blocks of 16 runs.

    An outbreak tries a contact one way at most, so unless `directed` both ways share a draw.
    """
    for contact in range(len(passes)):
        there, back = _odds_of(odds, 2 * contact), _odds_of(odds, 2 * contact + 1)
        for block in range(len(keys) // WIDTH):
            lanes = _load_keys(keys, block * WIDTH)
            bits = draw(lanes, draws.CONTACT, contact)
            passes[contact, 0, block] = happens(bits, there)
            if passes.shape[1] == 2:
                if directed:
                    bits = draw(lanes, draws.WAY_BACK, contact)
                passes[contact, 1, block] = happens(bits, back)


@helper
def _traits(plan: Plan, keys: Any, person: int, kept: Array) -> tuple[Any, Any]:
    if len(kept):
        return _load(kept, 2 * WIDTH * person), _load(kept, 2 * WIDTH * person + WIDTH)
    return trait(plan, keys, person, 0), trait(plan, keys, person, 1)


@kernel
def fill_by_doses(
    graph: Graph, plan: Plan, keys: Array, directed: bool, kept: Array, passes: Array
) -> None:
    """As `fill_by_odds`. Traits wait in `kept`, or are computed again if it is empty."""
    for block in range(len(keys) // WIDTH):
        lanes = _load_keys(keys, block * WIDTH)
        for at in range(len(kept) // WIDTH):
            _store(kept, at * WIDTH, trait(plan, lanes, at >> 1, at & 1))
        for contact in range(len(passes)):
            soon = 2 * WIDTH * entry(graph.targets, contact + _AHEAD)
            prefetch(kept, soon)
            prefetch(kept, soon + WIDTH)
            source, target = ends_of(graph, contact)
            ours, theirs = _traits(plan, lanes, source, kept), _traits(plan, lanes, target, kept)
            weight = _weight(plan, lanes, contact)
            needed = _needed(plan, draw(lanes, draws.CONTACT, contact))
            passes[contact, 0, block] = _infects(needed, ours[0], theirs[1], weight)
            if directed:
                needed = _needed(plan, draw(lanes, draws.WAY_BACK, contact))
            passes[contact, 1, block] = _infects(needed, theirs[0], ours[1], weight)
