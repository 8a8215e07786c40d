import itertools
import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sampling import assert_binomial, assert_covers

import epiperc as ep

TREE = [("a", "b", 1), ("b", "c", 2), ("b", "d", 0.5), ("d", "e", 1.5), ("e", "f", 1)]
INFECTIVITY = dict(zip("abcdef", [2, 0.5, 1, 3, 0.2, 1], strict=True))


def exact_risks(cutoff):
    """By every fate of every arc."""
    arcs = [arc for a, b, w in TREE for arc in ((a, b, w), (b, a, w))]
    chances = [-math.expm1(-0.8 * INFECTIVITY[sender] * w) for sender, _, w in arcs]
    starts, infected = dict.fromkeys(INFECTIVITY, 0.0), dict.fromkeys(INFECTIVITY, 0.0)
    for kept in itertools.product((0, 1), repeat=len(arcs)):
        weight = math.prod(t if k else 1 - t for t, k in zip(chances, kept, strict=True))
        graph = nx.empty_graph(INFECTIVITY, create_using=nx.DiGraph)
        graph.add_weighted_edges_from(itertools.compress(arcs, kept))
        for index in graph:
            if len(cases := {index} | nx.descendants(graph, index)) > cutoff:
                starts[index] += weight
                for person in cases:
                    infected[person] += weight
    return starts, {person: total / sum(starts.values()) for person, total in infected.items()}


def test_each_risk_on_a_small_tree_is_the_exact_one():
    people = pd.DataFrame(INFECTIVITY.items(), columns=["id", "infectivity"])
    result = ep.risk(TREE, alpha=0.8, people=people, cutoff=3, runs=200_000, rng=1)
    starts, infected = exact_risks(cutoff=3)
    assert {person.id for person in result.people} == set(INFECTIVITY)
    for person in result.people:
        assert_binomial(person.starts_epidemic, starts[person.id], result.runs)
        assert_binomial(person.infected_in_epidemic, infected[person.id], result.epidemics)
        truth = math.sqrt(starts[person.id] * (1 - starts[person.id]) / result.runs)
        assert person.starts_epidemic_se == pytest.approx(truth, rel=0.03)


def test_the_means_are_p_and_a_and_both_methods_agree():
    network = ep.random_network("negbin:mean=5,dispersion=3", nodes=4000, rng=1)
    model = ep.Model(r0=2.2, infectivity="gamma:shape=0.5")
    simulated = ep.risk(network, model, runs=3000, rng=1).to_frame()
    outbreaks = ep.simulate(network, model, runs=20_000, rng=2)
    assert_covers(outbreaks.probability_ci, simulated["starts_epidemic"].mean(), slack=0.001)
    assert_covers(outbreaks.attack_rate_ci, simulated["infected_in_epidemic"].mean(), slack=0.001)

    theory = ep.risk(network, model, method="messages")
    prediction = ep.predict(network, model, method="messages")
    for name, mean in (("starts_epidemic", "probability"), ("infected_in_epidemic", "attack_rate")):
        assert theory.to_frame()[name].mean() == pytest.approx(prediction[mean])
        errors = (theory.to_frame()[name] - simulated[name]) / simulated[f"{name}_se"]
        assert np.sqrt(np.mean(errors**2)) < 1.2


def test_without_an_epidemic_the_second_risk_is_unknown():
    result = ep.risk(TREE, alpha=0, runs=10)
    assert result.attack_rate is None
    assert {person["infected_in_epidemic"] for person in result.to_dict()["people"]} == {None}
