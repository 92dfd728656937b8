"""The interpolated shares, against Baranov's equation for each animal."""

import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lobsterlib.simulation.survival import Survival

SELECTED = np.r_[0, 1e-12, np.linspace(0.001, 0.999, 197), 1].reshape(4, 50)


@pytest.mark.parametrize("most", [0, 1e-9, 0.1, 1, 1.001, 3, 40, 1e6])
@pytest.mark.parametrize("spread", [[0, 0.37, 1], [0.9, 1], [1, 1]])
@given(m=st.floats(-12, 1).map(lambda power: 10**power))
def test_both_shares_are_right_to_rounding_error(most, spread, m):
    f = most * np.array(spread)
    z = np.unique(f)[:, None, None] * SELECTED + m  # equal rates share a row
    survival = Survival(SELECTED, m)
    np.testing.assert_allclose(survival.to_the_end(f), np.exp(-z), rtol=1e-13)
    np.testing.assert_allclose(survival.on_average(f), -np.expm1(-z) / z, rtol=1e-13)


def test_fine_age_steps_leave_no_table_in_memory():
    selected = np.linspace(0, 1, 500_000).reshape(25, -1)
    survival = Survival(selected, 0.01)
    tracemalloc.start()
    survival.on_average(np.array([0.1, 0.2]))
    held, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert held < selected.nbytes
