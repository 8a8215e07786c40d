import networkx as nx
import pytest

import epiperc as ep


@pytest.mark.parametrize(
    ("graph", "doubt"),
    [
        (nx.random_regular_graph(4, 100, seed=1), "small (100 people)"),
        (nx.watts_strogatz_graph(3000, 6, 0.05, seed=1), "clustering 0.5"),
        (nx.grid_2d_graph(50, 50), "paths of two contacts meet"),
        (
            nx.disjoint_union(*(nx.random_regular_graph(d, 2000, seed=1) for d in (3, 9))),
            "assortativity",
        ),
        (nx.disjoint_union_all([nx.random_regular_graph(4, 2000, seed=1)] * 2), "separate parts"),
        (nx.fast_gnp_random_graph(5000, 0.001, seed=1), None),
    ],
)
def test_a_prediction_says_when_it_is_doubtful(graph, doubt):
    notes = " ".join(ep.predict(graph, r0=1.5).notes)
    assert ("`simulate`" in notes) == (doubt is not None)
    assert (doubt or "like a tree") in notes


def test_few_runs_give_no_verdict():
    assert ep.simulate("poisson:4", r0=2, nodes=5000, runs=30, rng=1).theory_holds is None


def test_the_theory_fails_on_facebook_and_holds_in_the_workplace(data):
    facebook = ep.simulate(data / "facebook_combined.txt", r0=2, rng=1)
    assert facebook.theory.probability == pytest.approx(0.30, abs=0.005)
    assert (facebook.probability, facebook.attack_rate) == pytest.approx((0.17, 0.12), abs=0.015)
    assert facebook.theory_holds is False
    assert facebook.verdict in facebook.notes
    workplace = data / "workplace_InVS15_tij.dat.gz"
    assert ep.simulate(workplace, r0=2, unweighted=True, rng=1).theory_holds is True
