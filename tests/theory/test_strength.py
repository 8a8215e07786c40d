"""Solving α from a mean T or an R0."""

import numpy as np
import pytest
from theory.theory_cases import alpha_of, outcome, theory

from epiperc.errors import EpipercError


@pytest.mark.parametrize("rule", ["exponential", "linear"])
@pytest.mark.parametrize("law", [3, "1e-20:0.5,1e20:0.5", "gamma:shape=0.05", "geometric:mean=40"])
def test_solved_alphas_meet_their_targets(law, rule):
    subject = theory(infectivity=law, weights=0.25, rule=rule)
    targets = np.array([0, 1e-12, 0.01, 0.25, 0.6, 0.999, 1])
    found = subject.outcomes(subject.alpha_for("transmissibility", targets))
    assert found.mean_transmissibility == pytest.approx(targets, rel=1e-13, abs=0)
    assert subject.r0(subject.alpha_for("r0", 4 * targets)) == pytest.approx(4 * targets, rel=1e-13)


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        ({}, np.inf),
        ({"infectivity": "0.5:0.5,2:0.5"}, np.inf),
        ({"infectivity": "exponential", "rule": "linear"}, np.inf),
        ({"infectivity": "0.5:0.5,2:0.5", "weights": 4, "rule": "linear"}, 0.5),
        ({"susceptibility": "uniform:low=0.25,high=1", "rule": "linear"}, 4),
    ],
)
def test_certain_transmission_takes_the_least_alpha(model, expected):
    assert alpha_of(theory(**model), transmissibility=1) == expected


@pytest.mark.parametrize(
    ("model", "strength", "message"),
    [
        ({}, {"r0": 4.001}, "from 0 to 4"),
        ({}, {"transmissibility": 1.5}, "from 0 to 1"),
        ({"susceptibility": "0:0.5,1:0.5"}, {"r0": 3}, "from 0 to 2"),
        ({"infectivity": "1:0.7,inf:0.3"}, {"transmissibility": 0.2}, "from 0.3 to 1"),
        ({"infectivity": "0:0.7,inf:0.3"}, {"r0": 2}, "is 1.2 whatever"),
        ({"infectivity": 0}, {"r0": 2}, "is 0 whatever"),
        ({"infectivity": "gamma:shape=0.0001"}, {"r0": 2}, "from 0 to 0.18"),
        ({"rule": lambda i, s, w: 0.5 * w / (1 + w)}, {"r0": 3}, "from 0 to 2"),
        ({"rule": lambda i, s, w: 1.0 * (w > 2)}, {"r0": 3}, "jumps past"),
        ({}, {"r0": np.nan}, "0 or more"),
        ({}, {"alpha": -1}, "0 or more"),
        ({}, {"alpha": 1e300}, "past the limit"),
    ],
)
def test_an_unreachable_strength_is_refused_with_the_range(model, strength, message):
    with pytest.raises(EpipercError, match=message):
        alpha_of(theory(**model), **strength)


@pytest.mark.parametrize("model", [{"infectivity": "0:0.7,inf:0.3"}, {"rule": lambda i, s, w: 0.3}])
def test_a_strength_that_holds_at_every_alpha_is_met(model):
    assert outcome(theory(**model), transmissibility=0.3).r0 == pytest.approx(1.2)


@pytest.mark.parametrize("strength", ["alpha", "transmissibility"])
def test_well_mixed_takes_only_r0(strength):
    with pytest.raises(EpipercError, match="give --r0"):
        alpha_of(theory("well-mixed"), **{strength: 0.5})
