"""Random networks have the laws that they should. Tolerances are 4.5 standard errors."""

import numpy as np
import pytest
from scipy import stats

from epiperc.networks.generators import apportion, erdos_renyi, molloy_reed


def assert_simple_and_sorted(sources, targets, nodes):
    assert ((sources >= 0) & (sources < targets) & (targets < nodes)).all()
    assert (np.diff(sources.astype(np.int64) * nodes + targets) > 0).all()


def regular(degree):
    return lambda count, rng: np.full(count, degree)


def test_every_pair_is_equally_likely():
    rng = np.random.default_rng(1)
    counts = np.zeros((6, 6))
    for _ in range(3000):
        counts[erdos_renyi(6, 1.5, rng)] += 1
    assert np.abs(counts[np.triu_indices(6, 1)] - 900).max() < 4.5 * np.sqrt(3000 * 0.3 * 0.7)


def test_erdos_renyi_degrees_are_binomial():
    nodes = 600_000
    sources, targets = erdos_renyi(nodes, 4, np.random.default_rng(2))
    assert_simple_and_sorted(sources, targets, nodes)
    found = np.bincount(np.bincount(np.r_[sources, targets], minlength=nodes))[:12]
    expected = nodes * stats.binom.pmf(np.arange(12), nodes - 1, 4 / (nodes - 1))
    assert (np.abs(found - expected) < 4.5 * np.sqrt(2 * expected)).all()


@pytest.mark.parametrize(
    ("nodes", "mean", "edges"), [(1, 4, 0), (10, 0, 0), (10, 9, 45), (10, 50, 45), (10, 1e-300, 0)]
)
def test_erdos_renyi_at_the_extremes(nodes, mean, edges):
    assert len(erdos_renyi(nodes, mean, np.random.default_rng(3))[0]) == edges


def test_pairs_are_exact_among_very_many_people():
    sources, targets = erdos_renyi(10**8, 1e-3, np.random.default_rng(4))
    assert_simple_and_sorted(sources, targets, 10**8)
    assert abs(len(sources) - 50_000) < 4.5 * np.sqrt(50_000)


def test_molloy_reed_keeps_degrees_and_counts_what_it_loses():
    rng = np.random.default_rng(5)
    losses = []
    for _ in range(200):
        sources, targets, lost = molloy_reed(np.array([1001]), [regular(5)], np.ones((1, 1)), rng)
        assert_simple_and_sorted(sources, targets, 1001)
        assert np.bincount(np.r_[sources, targets]).max() == 5
        assert len(sources) + lost == 5005 // 2
        losses.append(lost)
    # Self-contacts and repeats are Poisson, with means (k − 1)/2 and its square.
    assert abs(np.mean(losses) - 6) < 4.5 * np.sqrt(6 / 200)


def test_molloy_reed_mixes_groups_as_told():
    mixing = np.array([[0.7, 0.3], [0.2, 0.8]])
    sizes, samplers = np.array([10_000, 30_000]), [regular(12), regular(6)]
    sources, targets, _ = molloy_reed(sizes, samplers, mixing, np.random.default_rng(6))
    found = np.bincount((sources >= 10_000).astype(int) + (targets >= 10_000))
    expected = np.array([42_000, 36_000, 72_000])
    assert (np.abs(found - expected) < 4.5 * np.sqrt(expected)).all()


def test_molloy_reed_without_contacts_or_members():
    rng = np.random.default_rng(7)
    sources, _, lost = molloy_reed(np.array([5, 0]), [regular(0)] * 2, np.zeros((2, 2)), rng)
    assert (len(sources), lost) == (0, 0)


def test_apportion():
    assert apportion(np.array([0.26, 0.37, 0.37, 0]), 10).tolist() == [2, 4, 4, 0]
