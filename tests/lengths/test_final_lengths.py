"""Intervals for Z and linf, against stocks whose animals differ in their final length."""

import numpy as np
import pytest

import lobsterlib as ll
from lobsterlib.teaching import ignoring_doubts
from tests.lengths.test_lbspr import by_age, logistic


def samples(stock, size, count):
    draws = np.random.default_rng(0).multinomial(size, stock.pooled / 5000, count)
    return [ll.LengthFrequency(stock.midpoints, x) for x in draws]


@pytest.mark.parametrize(("f_over_m", "m_over_k", "l50"), [(2, 2.5, 125), (1, 1.5, 85)])
def test_the_interval_for_z_covers_the_truth(f_over_m, m_over_k, l50):
    stock, _ = by_age(f_over_m, logistic(l50, l50 + 10), m_over_k)
    growth, z = ll.VonBertalanffy(195, 0.2), 0.2 * m_over_k * (1 + f_over_m)
    with ignoring_doubts():
        fits = [ll.catch_curve(x, growth) for x in samples(stock, 5000, 40)]
    low, high = np.transpose([x.interval() for x in fits])
    assert np.mean((low < z) & (z < high)) >= 0.9 and np.median(high) < 1.6 * z
    assert np.mean([x.interval(growth_cv=0)[1] > z for x in fits]) < 0.8


def test_the_interval_for_linf_covers_the_truth():
    stock, _ = by_age(1, logistic(85, 100), 1.5)
    low, high = np.transpose([ll.linf_interval(x, 1.5) for x in samples(stock, 3000, 12)])
    assert np.sum((low < 195) & (high > 195)) >= 10 and np.median(high - low) < 40


def test_lengths_that_do_not_tail_off_to_an_end_leave_linf_unbounded():
    counts = np.r_[20, 120, 300 * 0.6 ** np.arange(12)]
    lengths = ll.LengthFrequency(62.5 + 5 * np.arange(14), counts)
    assert ll.linf_interval(lengths, 1.5)[1] == np.inf
