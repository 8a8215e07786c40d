"""Tolerances for seeded statistical tests, taken from the standard error."""

import math

ERRORS = 4


def assert_binomial(share, truth, runs, slack=0.0):
    error = math.sqrt(truth * (1 - truth) / runs)
    assert abs(share - truth) <= ERRORS * error + slack + 1e-12, (share, truth, error)


def assert_covers(interval, truth, slack=0.0):
    """`slack` is for a truth that holds only on an endless network."""
    low, high = interval
    error = (high - low) / 2 / 1.96
    assert abs((low + high) / 2 - truth) <= ERRORS * error + slack + 1e-12, (interval, truth)
