import itertools
import math
import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sampling import assert_binomial, assert_covers
from scipy import stats

import epiperc as ep

UNEQUAL = {"infectivity": "gamma:shape=0.4", "susceptibility": "0.2:0.3,1:0.7"}


@pytest.fixture(scope="module")
def large():
    return ep.random_network("poisson:5", nodes=30_000, rng=1)


def alike(i, s, w):
    return np.clip(w * (i * s).sum(axis=1), 0, 1)


@pytest.mark.parametrize(
    "model",
    [
        {"r0": 2},
        {"r0": 2, **UNEQUAL},
        {"r0": 1.8, "rule": "linear", "susceptibility": stats.weibull_min(0.7)},
        {"r0": 1.8, "weights": "0.2:0.7,5:0.3", "infectivity": "0:0.2,1:0.5,inf:0.3"},
        {"rule": lambda i, s, w: i / (i + 1 / s), "infectivity": "exponential"},
        {
            "r0": 2,
            "rule": alike,
            "infectivity": [[1, 0], [0, 3]],
            "susceptibility": [[1, 0.2], [0.1, 1]],
        },
    ],
    ids=["constant", "unequal", "linear", "weights", "custom rule", "vectors"],
)
def test_outbreaks_and_bowties_meet_the_theory_on_a_large_network(large, model):
    theory = ep.predict(large, **model)
    outbreaks = ep.simulate(
        large, runs=1000 if callable(model.get("rule")) else 4000, rng=2, **model
    )
    for result in (outbreaks, ep.bowtie(large, rng=2, **model)):
        assert_covers(result.probability_ci, theory.probability, slack=0.004)
        assert_covers(result.attack_rate_ci, theory.attack_rate, slack=0.004)
    assert outbreaks.theory_holds is not False


def test_a_networks_own_weights_and_traits_meet_both_methods(large):
    rng = np.random.default_rng(1)
    contacts = large.to_frame().assign(weight=rng.lognormal(size=large.edges))
    people = pd.DataFrame(
        {"id": range(large.nodes), "infectivity": rng.choice([0.1, 2], large.nodes)}
    )
    network = ep.as_network(contacts, people=people)
    result = ep.bowtie(network, r0=2, rng=1)
    for method, slack in (("degrees", 0.008), ("messages", 0.002)):
        theory = ep.predict(network, r0=2, method=method)
        assert_covers(result.probability_ci, theory.probability, slack)
        assert_covers(result.attack_rate_ci, theory.attack_rate, slack)


def test_messages_follow_correlations_that_degrees_miss():
    hubs, rest = (nx.random_regular_graph(d, n, seed=1) for d, n in ((12, 3000), (3, 9000)))
    network = ep.as_network(nx.disjoint_union(hubs, rest))
    model = ep.Model(transmissibility=0.3, infectivity="exponential")
    result = ep.bowtie(network, model, rng=1)
    theory = ep.predict(network, model, method="messages")
    assert_covers(result.probability_ci, theory.probability, slack=0.001)
    assert_covers(result.attack_rate_ci, theory.attack_rate, slack=0.001)
    assert theory.r0 == pytest.approx(0.3 * 11)
    assert ep.predict(network, model).attack_rate > theory.attack_rate + 0.2


@pytest.mark.parametrize(("r0", "cases"), [(0.8, 1), (1.6, 1), (1.6, 3)])
def test_small_outbreaks_follow_the_theory(large, r0, cases):
    model, runs = ep.Model(r0=r0, **UNEQUAL), 10_000
    theory = ep.predict(large, model, sizes=8, generations=1, index_cases=cases)
    result = ep.simulate(large, model, runs=runs, index_cases=cases, rng=3)
    for size, chance in enumerate(theory.size_distribution, 1):
        assert_binomial(result.size_counts.get(size, 0) / runs, chance, runs)
    assert_binomial(result.size_counts[cases] / runs, theory.extinct_by_generation[0], runs)
    assert_binomial(result.probability, theory.probability, runs, slack=0.004)
    small = np.repeat(
        *zip(*((s, n) for s, n in result.size_counts.items() if s <= result.cutoff), strict=True)
    )
    assert abs(small.mean() - theory.mean_small_outbreak) < 4 * stats.sem(small)


def test_intervals_cover_the_truth_about_95_times_in_100():
    people, chance = 12, 0.3
    star = [("hub", leaf) for leaf in range(people - 1)]
    sizes = np.arange(1, people + 1)
    law = stats.binom.pmf(sizes - 1, people - 1, chance) / people
    law += (1 - 1 / people) * (chance * stats.binom.pmf(sizes - 2, people - 2, chance))
    truth = law[3:].sum(), (law * sizes)[3:].sum() / law[3:].sum() / people
    network, repeats = ep.as_network(star), 600
    results = [
        ep.simulate(network, transmissibility=chance, runs=400, cutoff=3, rng=seed, workers=1)
        for seed in range(repeats)
    ]
    for name, value in zip(("probability_ci", "attack_rate_ci"), truth, strict=True):
        covered = np.mean([result[name][0] <= value <= result[name][1] for result in results])
        assert_binomial(covered, 0.95, repeats)


def test_bowtie_intervals_cover_the_truth_about_95_times_in_100():
    network, repeats = ep.random_network("poisson:4", nodes=300, rng=1), 400
    truth = ep.bowtie(network, alpha=1, runs=100_000, rng=repeats).core
    intervals = [ep.bowtie(network, alpha=1, rng=seed).core_ci for seed in range(repeats)]
    assert_binomial(np.mean([low <= truth <= high for low, high in intervals]), 0.95, repeats)


@pytest.mark.parametrize("command", [ep.simulate, ep.bowtie, ep.risk])
def test_workers_do_not_change_the_answer_but_seeds_do(command):
    def run(workers, rng):
        return command(
            "poisson:4", r0=1.5, nodes=3000, runs=700, workers=workers, rng=rng, **UNEQUAL
        )

    assert run(1, 1) == run(2, 1) == run(7, 1)
    assert run(1, 1).probability != run(1, 2).probability


def test_a_recorded_seed_gives_the_same_answer_in_another_process():
    result = ep.simulate("poisson:4", r0=2, nodes=2000, runs=500)
    call = f"ep.simulate('poisson:4', r0=2, nodes=2000, runs=500, rng={result.seed})"
    script = f"import epiperc as ep; print({call}.size_counts)"
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert printed.strip() == str(result.size_counts)
    network = ep.random_network("poisson:4", nodes=2000, rng=result.seed)
    assert network.edges == result.edges


@pytest.mark.parametrize(("people", "cutoff"), [(8, 4), (999, 99), (1000, 100), (27_000, 900)])
def test_the_default_cutoff_is_exact(people, cutoff):
    assert ep.simulate("poisson:0", alpha=1, nodes=people, runs=1).cutoff == cutoff


def test_an_epidemic_is_more_than_the_cutoff():
    path = nx.path_graph(5)
    assert ep.simulate(path, transmissibility=1, cutoff=4, runs=10).attack_rate_ci == (1, 1)
    result = ep.simulate(path, transmissibility=1, cutoff=5, runs=10)
    assert (result.probability, result.attack_rate, result.attack_rate_ci) == (0, None, None)
    assert "lower --cutoff" in " ".join(result.notes)


def test_a_network_without_contacts_has_no_epidemic():
    for command in (ep.predict, ep.simulate, ep.bowtie, ep.risk):
        assert command(nx.empty_graph(30), transmissibility=0.5).probability == 0
        result = command(nx.empty_graph(30), r0=2)
        assert result.probability == 0
        assert "Nobody has any contact" in " ".join(result.notes)


def test_index_cases_by_label():
    network = ep.as_network([("a", "b"), ("b", "c"), ("x,y", "z"), (7, 8)])

    def sizes(index):
        return ep.simulate(network, transmissibility=1, index=index, runs=5).size_counts

    assert [sizes(each) for each in ("a", "a, z", "x,y", ["a", 7], 8)] == [
        {n: 5} for n in (3, 5, 2, 5, 2)
    ]
    for index, message in (("q", "'q' is not in"), ("a,a", "twice"), ([], "nobody")):
        with pytest.raises(ep.EpipercError, match=message):
            sizes(index)


def test_an_index_case_falls_ill_whatever_their_susceptibility():
    result = ep.simulate(nx.complete_graph(6), alpha=1, susceptibility=0, index_cases=6, runs=9)
    assert result.size_counts == {6: 9}


def test_precision_sets_the_number_of_runs():
    result = ep.simulate("poisson:4", r0=1.5, nodes=2000, precision=0.005, rng=1)
    assert all(abs(end - result.probability) <= 0.005 for end in result.probability_ci)
    needed = result.probability * (1 - result.probability) * (1.96 / 0.005) ** 2
    assert needed <= result.runs < 1.25 * needed
    capped = ep.simulate("poisson:4", r0=1.5, nodes=2000, precision=0.005, runs=1200)
    assert capped.runs == 1200
    assert "Stopped at --runs 1,200" in " ".join(capped.notes)


def test_a_note_says_when_the_cutoff_decides():
    for r0, expected in ((1.05, True), (3, False)):
        notes = ep.simulate("poisson:4", r0=r0, nodes=5000, runs=3000, rng=1).notes
        assert any("near the cutoff" in note for note in notes) == expected
        notes = ep.risk("poisson:4", r0=r0, nodes=5000, runs=500, rng=1).notes
        assert any("near the cutoff" in note for note in notes) == expected


def test_the_bowtie_of_a_triangle_is_exact():
    chance, arcs, mean = 0.6, list(itertools.permutations(range(3), 2)), np.zeros(2)
    for kept in itertools.product((0, 1), repeat=6):
        graph = nx.DiGraph(itertools.compress(arcs, kept))
        core = max(nx.strongly_connected_components(graph), key=len, default=())
        if len(core) > 1:
            weight = math.prod(chance if each else 1 - chance for each in kept)
            mean += weight * np.array([len(core), 1 + len(nx.ancestors(graph, min(core)))]) / 3
    result = ep.bowtie(nx.complete_graph(3), transmissibility=chance, runs=50_000, rng=1)
    assert_covers(result.core_ci, mean[0])
    assert_covers(result.probability_ci, mean[1])


def test_a_tuple_is_one_label_if_anyone_has_it():
    graph = nx.Graph([((0, 1), "a"), (0, "b"), (1, "c")])
    assert ep.simulate(graph, transmissibility=1, index=(0, 1), runs=1).size_counts == {2: 1}
    assert ep.simulate(graph, transmissibility=1, index=(1, 0), runs=1).size_counts == {4: 1}
