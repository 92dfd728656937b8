"""What must hold for any plausible stock, history of fishing and unit."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx

import lobsterlib as ll

pytestmark = pytest.mark.filterwarnings("ignore::lobsterlib.DoubtfulFit")
SEEDS = st.integers(0, 10**6)
UNITS = st.integers(-9, 9).map(lambda power: 3.7 * 10.0**power)


@st.composite
def fisheries(draw):
    """A stock fished lightly, hard and lightly again: its catches, and its biomass."""
    model = draw(st.sampled_from(["fox", "schaefer"]))
    stock = ll.Production(draw(st.floats(0.05, 1.2)), 1000, model)
    years = draw(st.integers(6, 45))
    hard = min(0.9, stock.f_msy * draw(st.sampled_from([0.05, 0.3, 1, 1.5, 2, 3, 5])))
    phase = np.searchsorted([years / 6, 2 * years / 3], np.arange(years))
    f = hard * np.array([0.12, 1, 0.25])[phase]
    estimate_b0 = draw(st.booleans())
    biomass = stock.project(f=f, start=draw(st.floats(100, 1000)) if estimate_b0 else None)
    assume(biomass.min() > 0.1)
    return stock, f * biomass[:-1], biomass[:-1], estimate_b0


def noise(seed, sigma, size):
    return np.random.default_rng(seed).normal(0, sigma, size)


@given(fisheries())
def test_exact_data_give_back_their_parameters(fishery):
    stock, catch, biomass, estimate_b0 = fishery
    fit = ll.fit_production(catch, 0.002 * biomass, stock.model, estimate_b0)
    assert fit.converged
    assert [fit.r, fit.k, fit.q, fit.b0] == approx(
        [stock.r, stock.k, 0.002, biomass[0]], rel=1e-3
    )


@settings(max_examples=10)
@given(fisheries(), UNITS)
def test_series_fitted_together_each_give_back_their_own(fishery, weight):
    stock, catch, biomass, estimate_b0 = fishery
    series = [(catch, 0.002 * biomass), (weight * catch, 0.5 * biomass)]
    a, b = ll.fit_production_to_each(series, stock.model, estimate_b0)
    assert [a.r, a.k, a.q] == approx([stock.r, stock.k, 0.002], rel=1e-3)
    assert [b.r, b.k / weight, b.q * weight] == approx([stock.r, stock.k, 0.5], rel=1e-3)


@given(fisheries(), SEEDS, st.sampled_from([0.01, 0.1, 0.4]))
def test_no_fit_is_worse_than_the_truth_and_each_obeys_the_model(fishery, seed, sigma):
    stock, catch, biomass, estimate_b0 = fishery
    errors = noise(seed, sigma, catch.size)
    fit = ll.fit_production(catch, biomass * np.exp(errors), stock.model, estimate_b0)
    assert fit.sigma <= errors.std()
    B = fit.biomass
    assert B.min() > 0
    assert B[1:] == approx(B[:-1] + fit.stock.surplus(B[:-1]) - catch, abs=1e-9 * fit.k)


@settings(max_examples=10)
@given(fisheries(), SEEDS, UNITS, UNITS)
def test_units_rescale_the_likelihood_fit(fishery, seed, weight, rate):
    stock, catch, biomass, estimate_b0 = fishery
    cpue = biomass * np.exp(noise(seed, 0.001, catch.size))
    a = ll.fit_production(catch, cpue, stock.model, estimate_b0)
    b = ll.fit_production(weight * catch, rate * cpue, stock.model, estimate_b0)
    assert [b.msy / weight, b.r, b.q * weight / rate, b.depletion] == approx(
        [a.msy, a.r, a.q, a.depletion], rel=1e-4
    )


@given(st.sampled_from(["fox", "schaefer"]), st.floats(0.2, 0.8), UNITS, UNITS)
def test_units_rescale_projections_and_regressions(model, r, weight, time):
    stock, scaled = (ll.Production(r, k, model) for k in (1000, 1000 * weight))
    f = stock.f_msy * (1.1 - np.cos(np.arange(25) / 3)) / 2
    catch = stock.fish(f)["catch"].to_numpy()
    assert scaled.fish(f)["catch"].to_numpy() / weight == approx(catch)
    assert scaled.project(weight * catch) / weight == approx(stock.project(catch))
    for method in ll.fit_log_linear, ll.fit_equilibrium:
        a = method(catch, catch / f, model)
        b = method(weight * catch, weight * catch / (time * f), model)
        assert [b.msy / weight, b.effort_msy / time] == approx([a.msy, a.effort_msy])


@given(st.sampled_from(["fox", "schaefer"]), st.floats(0.05, 2), st.floats(0.01, 1.9))
def test_steady_years_give_the_equilibrium_fit_its_msy(model, r, hardest):
    stock = ll.Production(r, 1000, model)
    f = stock.f_msy * hardest * np.array([0.2, 1, 0.5, 0.1])
    fit = ll.fit_equilibrium(f * stock.equilibrium(f), stock.equilibrium(f), model)
    assert [fit.msy, fit.effort_msy] == approx([stock.msy, stock.f_msy])


@settings(max_examples=6)
@given(st.sampled_from(["fox", "schaefer"]), st.integers(5, 20), SEEDS, st.booleans())
def test_unrelated_numbers_give_positive_or_unbounded_answers(
    model, years, seed, estimate_b0
):
    catch, cpue = np.exp(noise(seed, 2, (2, years)))
    fit = ll.fit_production(catch, cpue, model, estimate_b0)
    estimates = np.array([fit.msy, fit.r, fit.k, fit.q, fit.b0, fit.depletion])
    assert ((estimates > 0) | np.isinf(estimates)).all()
    assert np.isfinite(estimates).all() or fit.failed_checks
    assert np.isfinite(fit.biomass).all() and (fit.bootstrap(3) >= 0).all(axis=None)


@pytest.mark.parametrize(
    "method", [ll.fit_production, ll.fit_log_linear, ll.fit_equilibrium]
)
def test_containers_agree(method):
    f = 0.2 * (1.1 - np.cos(np.arange(14) / 2))
    catch = ll.Production(0.4, 1e5).fish(f)["catch"].round()
    cpue = (catch / f).round().mask(catch.index == 5)
    want = method(catch.to_numpy(), cpue.to_numpy()).msy
    for pair in (
        (catch.tolist(), cpue.tolist()),
        (catch.astype("Int64"), cpue.astype("Int64")),
        (catch.astype("category"), cpue.astype("category")),
        (catch, np.ma.masked_equal(cpue.fillna(999).to_numpy(), 999)),
    ):
        assert method(*pair).msy == approx(want)
    with pytest.raises(ValueError, match="different orders"):
        method(catch, pd.Series(cpue)[::-1])
