"""The search reaches the best fit, and says so when it may not have."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import lobsterlib as ll
from benchmarks import production_reference
from lobsterlib.production import multiple_shooting

pytestmark = pytest.mark.filterwarnings("ignore:.*(one-way|edge of the search|nearly flat)")


def crash(model="schaefer", sigma=0.0):
    f = np.array([0.1] * 5 + [0.8] * 15 + [0.2] * 10)
    biomass = ll.Production(0.8, 1000, model).project(f=f)[:-1]
    return f * biomass, biomass * np.random.default_rng(0).lognormal(0, sigma, 30), model


@pytest.mark.parametrize("estimate_b0", [False, True])
@pytest.mark.parametrize(("model", "msy"), [("schaefer", 200), ("fox", 800 / np.e)])
def test_a_deeply_depleted_stock_is_recovered(model, msy, estimate_b0):
    fit = ll.fit_production(*crash(model), estimate_b0)
    assert fit.converged
    assert [fit.msy, *fit.bootstrap(5)["msy"]] == approx([msy] * 6)
    assert fit.profile([fit.msy]) == approx([0], abs=1e-3)
    assert fit.profile([0.85 * msy])[0] > 100


@pytest.mark.parametrize("seed", [4, 7, 13, 33, 40])
def test_reaches_the_optimum_of_a_slow_search(seed):
    series = production_reference.simulate(seed)
    squares = ll.fit_production(*series).sigma ** 2 * np.isfinite(series.cpue).sum()
    assert squares == approx(production_reference.least_squares(series), rel=1e-5)


@pytest.mark.parametrize("estimate_b0", [False, True])
def test_series_fitted_side_by_side_get_the_fits_they_would_alone(estimate_b0):
    rng, series = np.random.default_rng(0), []
    for years in 12, 9, 12, 12, 9, 12:
        f = rng.uniform(0, 0.5, years)
        biomass = ll.Production(0.5, rng.uniform(10, 1000)).project(f=f)[:-1]
        series.append((f * biomass, biomass * rng.lognormal(0, 0.1, years)))
    series[2][1][4] = np.nan
    together = ll.fit_production_to_each(iter(series), "fox", estimate_b0)
    for pair, fit in zip(series, together, strict=True):
        alone = ll.fit_production(*pair, "fox", estimate_b0)
        assert fit.biomass == approx(alone.biomass)
        assert fit.bootstrap(3)["msy"].tolist() == approx(
            alone.bootstrap(3)["msy"].tolist()
        )


def test_one_fishery_is_not_taken_for_several():
    with pytest.raises(ValueError, match="series is not a list of pairs"):
        ll.fit_production_to_each(crash()[:2])


def test_each_refit_is_the_best_fit_of_its_own_series():
    # So little is known of r here that the refits end in different local minima.
    catch = np.array([10, 20, 30, 40, 35, 30, 20, 10, 10, 20, 30, 30])
    cpue = np.array([9.1, 11.0, 8.0, 8.9, 6.6, 8.1, 6.5, 8.6, 7.2, 9.0, 7.4, 7.0])
    fit = ll.fit_production(catch, cpue, "schaefer")
    pool = np.log(cpue / fit.predicted) * np.sqrt(12 / 9)
    samples = fit.predicted * np.exp(np.random.default_rng(0).choice(pool, (20, 12)))
    own = [ll.fit_production(catch, sample, "schaefer").r for sample in samples]
    assert max(own) > 4 * min(own)
    assert fit.bootstrap(2e1, seed=0.0)["r"].tolist() == approx(own, rel=1e-3)


def test_a_profile_shows_a_better_fit_than_the_estimate():
    fit = ll.fit_production(*crash(sigma=0.1))
    missed = replace(fit, negative_log_likelihood=fit.negative_log_likelihood + 3)
    with pytest.warns(ll.DoubtfulFit, match="fits better than the estimate"):
        assert missed.profile(fit.msy) == approx([-3], abs=1e-4)
    assert fit.profile([0, 1e-3]).tolist() == [np.inf, np.inf]
    assert fit.profile([]).size == 0


def test_every_search_that_is_cut_short_warns(monkeypatch):
    fit = ll.fit_production(*crash("fox", 0.1))
    monkeypatch.setattr(multiple_shooting, "MAX_STEPS", 1)
    with pytest.warns(ll.DoubtfulFit, match="before it had settled"):
        assert not ll.fit_production(*crash("fox", 0.1)).converged
    with pytest.warns(ll.DoubtfulFit, match="refits did not settle"):
        fit.bootstrap(10)
    with pytest.warns(ll.DoubtfulFit, match="did not settle"):
        fit.profile(1.005 * fit.msy)


def test_a_last_catch_that_takes_the_whole_stock_warns():
    catch, cpue, model = crash("fox", 0.05)
    with pytest.warns(ll.DoubtfulFit, match="next to nothing"):
        fit = ll.fit_production(np.r_[catch[:-1], 1000], cpue, model)
    assert fit.converged and fit.depletion == approx(1e-6, rel=1e-3)


def test_each_series_is_checked_and_warned_of_at_the_users_line():
    catch, cpue = pd.Series([100.0] * 5), pd.Series([10, 9, 8.2, 7.6, 7.1])
    with pytest.raises(ValueError, match="order"):
        ll.fit_production_to_each([(catch, cpue), (catch, cpue[::-1])])
    with pytest.warns(ll.DoubtfulFit, match="one-way") as heard:
        ll.fit_production_to_each([(catch, cpue)] * 2)
        ll.fit_production(catch, cpue)
    assert [x.filename for x in heard] == [__file__] * 3
