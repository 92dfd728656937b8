import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lobsterlib as ll

growths = st.builds(ll.VonBertalanffy, st.floats(5, 500), st.floats(0.1, 1))


def steady_catch(growth, z, classes, last=0.8):
    """A year's deaths in each class, from a million that reach 40% of linf."""
    edges = np.linspace(0.4, last, classes + 1) * growth.linf
    alive = 1e6 * np.exp(-z * (growth.age(edges) - growth.age(edges[0])))
    return (edges[1:] + edges[:-1]) / 2, alive


@given(growths, st.floats(0.5, 12), st.integers(12, 80))
def test_the_catch_curve_gives_back_z(growth, z_over_k, classes):
    midpoints, alive = steady_catch(growth, z_over_k * growth.k, classes)
    lengths = ll.LengthFrequency(midpoints, -np.diff(alive))
    with pytest.warns(ll.DoubtfulFit):  # of no selection length, at least
        fit = ll.catch_curve(lengths, growth, midpoints[[0, -1]])
    assert fit.z == pytest.approx(z_over_k * growth.k, rel=0.02)


@given(growths, st.floats(1.2, 10))
def test_powell_wetherall_gives_back_linf_and_z_over_k(growth, z_over_k):
    midpoints, alive = steady_catch(growth, z_over_k * growth.k, 200, last=1 - 1e-9)
    fit = ll.powell_wetherall(
        ll.LengthFrequency(midpoints, -np.diff(alive)), midpoints[[0, 120]]
    )
    assert (fit.linf, fit.z_over_k) == pytest.approx((growth.linf, z_over_k), rel=0.01)


@given(growths, st.floats(0.5, 2.5), st.floats(0.05, 8), st.integers(20, 80))
def test_cohort_analysis_gives_back_recruits_and_f(growth, m_over_k, f_over_m, classes):
    m = m_over_k * growth.k
    f, z = f_over_m * m, (1 + f_over_m) * m
    midpoints, alive = steady_catch(growth, z, classes)
    alive[-1] = 0  # the last class holds all that are larger
    fit = ll.cohort_analysis(
        ll.LengthFrequency(midpoints, -np.diff(alive) * f / z), growth, m, f / z
    )
    assert fit.recruits == pytest.approx(1e6, rel=0.02)
    assert fit.standing_stock == pytest.approx(1e6 / z, rel=0.06)


def cohorts(growth, anchor, dates):
    """Samples in which each yearly cohort is one sharp mode."""
    edges = np.linspace(0, 0.9, 61) * growth.linf
    midpoints = (edges[1:] + edges[:-1]) / 2
    ages = (dates.day_of_year.to_numpy()[:, None] / 365 - anchor) % 1 + np.arange(3)
    gaps = (midpoints[:, None, None] - growth.length(ages)) / (0.012 * growth.linf)
    return ll.LengthFrequency(
        midpoints, 5 + 200 * np.exp(-(gaps**2) / 2).sum(axis=-1), dates
    )


@settings(max_examples=10)
@given(st.floats(5, 500), st.floats(0.2, 0.7), st.floats(0, 0.99))
def test_elefan_finds_the_true_curve_among_others(linf, k, anchor):
    growth = ll.VonBertalanffy(linf, k)
    lengths = cohorts(growth, anchor, pd.date_range("2021", periods=6, freq="2MS"))
    grid = np.array([0.7, 0.85, 1, 1.2, 1.5])
    fit = ll.elefan(lengths, linf * grid, k * grid)
    assert (fit.linf, fit.k) == pytest.approx((linf, k))
    assert fit.score >= ll.elefan_score(lengths, growth, anchor) - 1e-9


@given(st.floats(0.2, 0.6), st.integers(0, 11))
def test_the_recruitment_pattern_peaks_in_the_true_month(k, month):
    growth = ll.VonBertalanffy(180, k)
    lengths = cohorts(
        growth, (month + 0.5) / 12, pd.date_range("2021", periods=6, freq="2MS")
    )
    assert ll.recruitment_pattern(lengths, growth).argmax() == month


def test_counts_in_another_order_are_refused():
    table = pd.DataFrame({"length": [85.0, 95, 105], "count": [9, 5, 1]})
    by_length = table.set_index("length")["count"]
    for midpoints, counts in [
        (table["length"], table["count"][::-1]),
        ([85, 95, 105], by_length[::-1]),
    ]:
        with pytest.raises(ValueError, match="different orders"):
            ll.LengthFrequency(midpoints, counts)


def test_animals_a_fifth_of_linf_are_refused():
    lengths = ll.LengthFrequency(np.arange(24, 40, 2), [5, 90, 400, 300, 190, 110, 65, 35])
    with pytest.raises(ValueError, match="only 20% of linf"):
        ll.catch_curve(lengths, ll.VonBertalanffy(195, 0.25))
