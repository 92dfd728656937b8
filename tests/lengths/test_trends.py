"""Z and SPR by year and sex, against stocks that are simulated by age."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from pytest import approx

import lobsterlib as ll
from tests.lengths.test_lbspr import EDGES, MATURE, by_age, logistic

GEAR, GROWTH, M = logistic(85, 100), ll.VonBertalanffy(195, 0.25), 0.6


def dated(columns, years):
    dates = [f"{year}-06-01" for year in years]
    return ll.LengthFrequency(EDGES[1:] - 2.5, np.column_stack(columns), dates)


def test_each_year_and_sex_gets_its_own_truth():
    biology = {"female": (2.4, 170), "male": (1.6, 210)}
    stocks = {sex: [by_age(x, GEAR, *own) for x in (1, 3)] for sex, own in biology.items()}
    # The first year comes as two samples, which mean nothing unless they are pooled.
    small = EDGES[1:] < 100
    lengths = {
        sex: dated([a.pooled * small, b.pooled, a.pooled * ~small], [2001, 2002, 2001])
        for sex, ((a, _), (b, _)) in stocks.items()
    }
    growth = {sex: ll.VonBertalanffy(linf, 0.25) for sex, (_, linf) in biology.items()}
    m = {sex: 0.25 * m_over_k for sex, (m_over_k, _) in biology.items()}
    table = ll.length_trend(lengths, growth, m, MATURE).table
    assert table["year"].tolist() == [2001, 2002] * 2
    assert table["spr"].tolist() == approx(
        [x for y in stocks.values() for _, x in y], rel=0.01
    )
    assert table["f_over_m"].tolist() == approx([1, 3, 1, 3], rel=0.01)


def test_z_and_its_interval_where_all_animals_grow_alike():
    edges = np.arange(60, 181, 5)
    shares = -np.diff((195 - edges) ** (1.5 / 0.25)) * np.r_[0.1, 0.5, np.ones(22)]
    counts = np.random.default_rng(0).multinomial(3000, shares / shares.sum(), 40).T
    dates = [f"{1980 + i}-06-01" for i in range(40)]
    lengths = ll.LengthFrequency(edges[1:] - 2.5, counts, dates)
    with pytest.warns(ll.DoubtfulFit, match="40 of the 80"):  # LBSPR is refused, for speed
        table = ll.length_trend(lengths, GROWTH, M, ll.KnifeEdge(200), growth_cv=0).table
    assert table["z"].mean() == approx(1.5, rel=0.03)
    assert ((table["z_lower"] < 1.5) & (table["z_upper"] > 1.5)).mean() >= 0.85


def test_a_refusal_or_a_failed_fit_leaves_a_gap_with_its_reason():
    good = by_age(2, GEAR)[0].pooled
    one_class = 500.0 * (EDGES[1:] == 100)
    lengths = dated([good, one_class, good / 100, good], [2001, 2002, 2003, 2005])
    with pytest.warns(ll.DoubtfulFit, match="estimates are missing"):
        trend = ll.length_trend(lengths, GROWTH, M, MATURE)
    assert trend.table["spr"].isna().tolist() == [False, True, True, False]
    assert "No SPR for 2003. The counts add up to only 50" in " ".join(trend.gaps)
    assert trend.summary()["Z and SPR, 2002"] == "not given; not given"
    figure = trend.plot()
    assert np.isnan(figure.axes[1].lines[0].get_ydata()).tolist() == [0, 1, 1, 1, 0]
    plt.close(figure)


def test_an_effective_size_for_each_year():
    lengths = dated([by_age(2, GEAR)[0].pooled] * 2, [2001, 2002])
    sizes = {2001: 500, 2002: 2000}
    table = ll.length_trend(lengths, GROWTH, M, MATURE, effective_size=sizes).table
    first, second = table["spr_upper"] - table["spr_lower"]
    assert first / second == approx(2, rel=0.03)


def test_sexes_without_dates_are_set_side_by_side():
    lengths = {"female": by_age(2, GEAR)[0], "male": by_age(1, GEAR)[0]}
    figure = ll.length_trend(lengths, GROWTH, M, MATURE).plot()
    assert [x.get_text() for x in figure.axes[0].get_xticklabels()] == ["Female", "Male"]
    plt.close(figure)
    with pytest.raises(ValueError, match="also has 'male'"):
        ll.length_trend(lengths, GROWTH, {"female": M}, MATURE)
