"""The straight line, against generalised least squares written with matrices."""

from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lobsterlib._regression import fit_line, least_squares, runs_test

SCALES = st.integers(-20, 20).map(lambda power: 10.0**power)


@pytest.mark.parametrize("keep_first", [False, True])
@pytest.mark.parametrize("rho", [0, -0.99, 0.4, 0.99])
@given(seed=st.integers(0, 999), across=SCALES, up=SCALES, offset=st.sampled_from([0, 1e4]))
def test_a_line_is_the_same_in_any_units(rho, keep_first, seed, across, up, offset):
    rng = np.random.default_rng(seed)
    x, y = across * (offset + rng.random(9).cumsum()), up * rng.random(9)
    whiten = np.eye(9) - rho * np.eye(9, k=-1)
    whiten[0, 0] = np.sqrt(1 - rho**2)
    whiten = whiten if keep_first or not rho else whiten[1:]
    design = whiten @ np.column_stack([np.ones(9), x])
    expected, unscaled = least_squares(design, whiten @ y)
    variance = np.sum((whiten @ y - design @ expected) ** 2) / (len(whiten) - 2)

    line = fit_line(x, y, rho, keep_first)
    np.testing.assert_allclose([line.intercept, line.slope], expected, rtol=1e-7)
    np.testing.assert_allclose(line.covariance, variance * unscaled, rtol=1e-7)


@pytest.mark.parametrize("rho", [0, 0.6])
def test_a_coefficient_that_only_rounding_supports_is_zero(rho):
    x = np.array([0.1, 0.7, 1.3, 2.9, 3.1])
    assert fit_line(x, np.full(5, 0.3), rho).slope == 0
    assert fit_line(x, x / 7, rho).intercept == 0


@pytest.mark.parametrize("x", [0, 3])
def test_points_with_one_x_give_a_line_through_their_mean(x):
    line = fit_line(np.full(4, float(x)), np.array([1.0, 2, 4, 5]))
    assert line.intercept + line.slope * x == pytest.approx(3)
    assert np.isfinite(line.covariance).all()


def test_the_runs_test_counts_the_orders_with_as_few_runs():
    orders = np.array(sorted(set(permutations([1.0] * 5 + [-1.0] * 3))))
    changes = np.count_nonzero(np.diff(orders), axis=1)
    expected = [np.mean(changes <= x) for x in changes]
    np.testing.assert_allclose([runs_test(x) for x in orders], expected)
    assert runs_test(np.array([1, np.nan, 2, 0, -1, -2])) == 1 / 3
