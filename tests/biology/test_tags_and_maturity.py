"""Growth from tags, and size at maturity."""

import math

import matplotlib.pyplot as plt
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import lobsterlib as ll


def tags(seed=0, n=60, linf=205, k=0.26, noise=3):
    rng = np.random.default_rng(seed)
    released, years = rng.uniform(0.3, 0.7, n) * linf, rng.uniform(0.2, 2, n)
    grown = (linf - released) * (1 - np.exp(-k * years)) + rng.normal(0, noise, n)
    return released, released + grown, years


def females(seed=0, n=150):
    rng = np.random.default_rng(seed)
    length = rng.uniform(60, 120, n)
    return length, rng.random(n) < 1 / (1 + 19 ** ((87 - length) / 15))


# Against the R packages


@pytest.mark.parametrize("name", ["blackisland", "trout"])
def test_fabens_agrees_with_nls(peer, name):
    case, data = peer(f"fabens_{name}")
    nls = case["results"]["nls"]
    fit = ll.fit_tag_growth(data["L1"], data["L2"], data["T2"] - data["T1"])
    for ours, theirs in ("linf", "Linf"), ("k", "K"):
        assert getattr(fit.growth, ours) == approx(nls["estimates"][theirs], rel=1e-4)
        assert fit.interval(ours) == approx(nls["profile_95"][theirs], rel=1e-3)
    assert fit.sigma == approx(nls["residual_sd"])


def test_bonito_have_no_final_size(peer):
    case, data = peer("fabens_bonito_no_optimum")
    with pytest.warns(ll.DoubtfulFit, match="does not slow"):
        fit = ll.fit_tag_growth(data["L1"], data["L2"], data["T2"] - data["T1"])
    assert (fit.linf, fit.k) == (math.inf, 0)
    variance = case["results"]["growhamp"]["error_variance"]
    assert np.mean(fit.residuals**2) == approx(variance, rel=1e-3)
    assert fit.interval("k")[0] == 0
    assert data["L2"].max() < fit.interval("linf")[0] < fit.interval("linf")[1] == math.inf
    with pytest.raises(ValueError, match="no growth curve"):
        _ = fit.growth


@pytest.mark.parametrize("name", ["YERockfish", "tasab"])
def test_maturity_agrees_with_glm(peer, name):
    case, data = peer(f"maturity_{name}")
    fit = ll.fit_maturity(data["length"], data["mature"])
    assert fit.curve.slope == approx(case["results"]["slope"])
    for size in "L50", "L95":
        assert getattr(fit, size.lower()) == approx(case["results"][size]["estimate"])
        profile = case["cross_check_not_from_peer"][size]["profile_95"]
        assert fit.interval(size.lower()) == approx(profile, rel=1e-5)


# Against simulated truth


@pytest.mark.filterwarnings("ignore:The share mature levels off")
@pytest.mark.parametrize(
    ("fit", "simulate", "truth"),
    [
        (ll.fit_tag_growth, tags, {"linf": 205, "k": 0.26}),
        (ll.fit_maturity, females, {"l50": 87, "l95": 102}),
    ],
)
def test_80_percent_intervals_hold_the_truth_as_often_as_they_say(fit, simulate, truth):
    fits = [fit(*simulate(seed)) for seed in range(150)]
    for name, value in truth.items():
        low, high = np.transpose([x.interval(name, 0.8) for x in fits])
        error = math.sqrt(0.8 * 0.2 / len(fits))
        assert np.mean((low < value) & (value < high)) == approx(0.8, abs=3 * error)


def test_one_time_at_liberty_gives_the_straight_line():
    released, recaptured = [60, 80, 100, 120, 140], [95, 106, 126, 137, 156]
    slope, intercept = np.polyfit(released, recaptured, 1)
    fit = ll.fit_tag_growth(released, recaptured, 2)
    assert (fit.linf, fit.k) == approx((intercept / (1 - slope), -np.log(slope) / 2))


# Warnings and refusals


def test_a_weak_slowing_leaves_linf_without_an_upper_limit():
    with pytest.warns(ll.DoubtfulFit, match="no upper limit"):
        fit = ll.fit_tag_growth([80, 85, 90, 95], [105, 104, 116, 114], 1)
    assert fit.interval("linf")[0] < fit.linf < fit.interval("linf")[1] == math.inf


def test_days_and_mixed_units_are_refused():
    released, recaptured, years = tags()
    with pytest.raises(ValueError, match="days or months"):
        ll.fit_tag_growth(released, recaptured, 365 * years)
    with pytest.raises(ValueError, match="same unit"):
        ll.fit_tag_growth(released / 10, recaptured, years)


def test_long_times_and_tiny_animals_are_only_doubted():
    released, recaptured, years = tags()
    with pytest.warns(ll.DoubtfulFit, match="days or months"):
        ll.fit_tag_growth(released, recaptured, 12 * years)
    hatchlings, years = released / 10, 2 + 2 * years
    grown = 205 - (205 - hatchlings) * np.exp(-0.26 * years)
    with pytest.warns(ll.DoubtfulFit, match="same unit"):
        assert ll.fit_tag_growth(hatchlings, grown, years).linf == approx(205)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (([60, 80], [70, 90], 1), "at least 3"),
        (([60, 80, 90], [70, 90, 95], [1, 2]), "years has 2"),
        (([60, 80, 90], [70, 0, 95], 1), "recaptured is 0 in row 2"),
        (([60, 80, 90], [70, 90, 95], [1, -1, 1]), "negative"),
        (([60, 80, 90], [70, 90, 95], 0), "time to grow"),
        (([80, 80, 80], [90, 92, 95], 1), "vary"),
        (([95, 110, 140], [60, 80, 120], 1), "that order"),
        (([60, 80, 90], [120, 110, 100], 1), "k has no limit"),
    ],
)
def test_impossible_returns_are_refused(arguments, words):
    with pytest.raises(ValueError, match=words):
        ll.fit_tag_growth(*arguments)


@pytest.mark.parametrize(("last", "first"), [(80, 90), (85, 85)])
def test_no_overlap_gives_a_step_and_an_interval_that_spans_the_gap(last, first):
    with pytest.warns(ll.DoubtfulFit, match="step"):
        fit = ll.fit_maturity([60, 70, last, first, 100, 110], [0, 0, 0, 1, 1, 1])
    low, high = fit.interval("l50")
    assert fit.curve == ll.KnifeEdge(85)
    assert 60 < low < last <= first < high < 110


@pytest.mark.parametrize("overlap", [1, 1e-3, 1e-6])
def test_the_least_overlap_gives_the_curve_of_greatest_likelihood(overlap):
    length = np.r_[60:90, 90, 90 + overlap, 92:130]
    mature = np.r_[np.zeros(30), 1, 0, np.ones(38)]
    fit = ll.fit_maturity(length, mature)
    residuals = mature - fit.curve(length)
    assert residuals.sum() == approx(0, abs=1e-6)
    assert residuals @ (length - 90) / overlap == approx(0, abs=1e-4)


def test_an_l50_below_the_sample_warns():
    length, mature = females(n=3000)
    with pytest.warns(ll.DoubtfulFit, match="outside the lengths"):
        ll.fit_maturity(length[length > 93], mature[length > 93])


@pytest.mark.parametrize(
    ("length", "mature", "words"),
    [
        ([70, 80, 90], [0, 1], "one of each"),
        ([70, 80, 90], [0, 0.5, 1], "0.5 in row 2"),
        ([70, 80, 90], [0, np.nan, 1], "1 row left out"),
        ([70, 80, 90, 100], [0, 1, 0, 1], "by chance"),
        ([70, 80, 90, 100], ["", "yes", "yes", "yes"], "not as a no"),
        ([70, 0, 90], [0, 0, 1], "length is 0"),
        ([70, 80, 90], [1, 1, 1], "smaller"),
        ([80, 80, 80], [0, 1, 1], "vary"),
        ([70, 80, 90], [1, 1, 0], "no larger"),
        ([70] * 900 + [90] * 900, [0] * 90 + [1] * 1650 + [0] * 60, "never falls"),
    ],
)
def test_impossible_samples_are_refused(length, mature, words):
    with pytest.raises(ValueError, match=words):
        ll.fit_maturity(length, mature)


def test_the_figures_show_the_data_and_the_fit():
    released, recaptured, years = tags()
    fit = ll.fit_tag_growth(released, recaptured, years)
    x, y = fit.plot().axes[0].lines[0].get_data()
    assert x == approx((fit.linf - released) * (1 - np.exp(-fit.k * years)))
    assert y == approx(recaptured - released)
    fit = ll.fit_maturity(*females())
    x, y = fit.plot().axes[0].lines[-1].get_data()
    assert np.interp([fit.l50, fit.l95], x, y) == approx([50, 95], abs=0.1)
    plt.close("all")


# Properties


@given(linf=st.floats(1e-2, 1e4), k=st.floats(0.02, 3), seed=st.integers(0, 999))
def test_exact_returns_give_back_their_curve(linf, k, seed):
    fit = ll.fit_tag_growth(*tags(seed, 8, linf, k, noise=0))
    assert (fit.linf, fit.k) == approx((linf, k), rel=1e-5)
    assert fit.interval("linf") == approx((linf, linf), rel=1e-4)


@given(l50=st.floats(1e-2, 1e4), width=st.floats(0.02, 0.5))
def test_exact_shares_give_back_their_curve(l50, width):
    ripe = np.array([1, 5, 10, 16, 19])
    length = l50 * (1 + width * np.log(ripe / (20 - ripe)) / np.log(19))
    fit = ll.fit_maturity(length.repeat(20), (np.arange(20) < ripe[:, None]).ravel())
    assert (fit.l50, fit.l95) == approx((l50, l50 * (1 + width)))


@pytest.mark.filterwarnings("ignore:The share mature levels off")
@given(unit=st.floats(1e-3, 1e3), seed=st.integers(0, 20))
def test_answers_follow_the_unit_of_length(unit, seed):
    released, recaptured, years = tags(seed)
    length, mature = females(seed)
    old, new = (
        [
            *ll.fit_tag_growth(x * released, x * recaptured, years).interval("linf"),
            *ll.fit_maturity(x * length, mature).interval("l95"),
        ]
        for x in (1, unit)
    )
    assert new == approx(unit * np.array(old), rel=1e-5)


@pytest.mark.parametrize(("column", "slip"), [(0, 0.1), (1, 0.1), (1, 10)])
def test_one_length_in_the_wrong_unit_is_named_and_left_out(column, slip):
    released = np.linspace(60, 130, 100)
    lengths = np.array([released, released + (205 - released) / 4])
    lengths += np.random.default_rng(0).normal(0, 2, lengths.shape)
    lengths[column, 2] *= slip
    with pytest.warns(ll.DoubtfulFit, match="row 3 went"):
        fit = ll.fit_tag_growth(*lengths, years=1)
    without = ll.fit_tag_growth(*np.delete(lengths, 2, axis=1), years=1)
    assert (fit.linf, fit.left_out) == (without.linf, 1)
