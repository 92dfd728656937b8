"""The search reaches the best fit, and says so when it may not have."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import lobsterlib as ll
from benchmarks import production_reference
from lobsterlib.production import likelihood_fit, multiple_shooting, search

pytestmark = pytest.mark.filterwarnings("ignore:.*(one-way|unbounded)")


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
    cpue = np.array([9.1, 10.6, 7.5, 8.0, 5.7, 6.8, 5.3, 6.7, 5.4, 6.6, 5.2, 4.7])
    fit = ll.fit_production(catch, cpue, "schaefer")
    pool = np.log(cpue / fit.predicted) * np.sqrt(12 / 9)
    samples = fit.predicted * np.exp(np.random.default_rng(0).choice(pool, (20, 12)))
    own = np.array(
        [ll.fit_production(catch, x, "schaefer", False).stock.r for x in samples]
    )
    assert max(own) > 4 * min(own)
    at_edges = np.select([own < 0.00501, own > 1.998], [0, np.inf], own)
    assert fit.bootstrap(2e1, seed=0.0)["r"].to_numpy() == approx(at_edges, rel=1e-3)


def test_a_profile_shows_a_better_fit_than_the_estimate():
    fit = ll.fit_production(*crash(sigma=0.1))
    missed = replace(fit, negative_log_likelihood=fit.negative_log_likelihood + 3)
    with pytest.warns(ll.DoubtfulFit, match="fits better than the estimate"):
        assert missed.profile(fit.msy) == approx([-3], abs=1e-4)
    assert fit.profile([]).size == 0


def test_a_search_that_is_cut_short_gives_no_number(monkeypatch):
    series = crash("fox", 0.1)
    fit = ll.fit_production(*series)
    monkeypatch.setattr(multiple_shooting, "MAX_STEPS", 1)
    with pytest.raises(ValueError, match=r"settled.*fit_state_space with the same model"):
        ll.fit_production(*series)
    with pytest.warns(ll.DoubtfulFit, match="refits did not settle"):
        assert fit.bootstrap(10).isna().all(axis=None)
    with pytest.warns(ll.DoubtfulFit, match="did not settle"):
        assert np.isnan(fit.profile(fit.msy * np.linspace(1, 1.05, 50))).any()


def test_one_failed_search_does_not_lose_the_others(monkeypatch):
    def first_fails(searches, log_U):
        first, *others = search.local_minima(searches, log_U)
        return [first._replace(converged=first.converged & False), *others]

    monkeypatch.setattr(likelihood_fit, "local_minima", first_fails)
    with pytest.warns(ll.DoubtfulFit, match="before it had settled"):
        failed, good = ll.fit_production_to_each([crash("fox")[:2]] * 2)
    assert np.isnan([failed.msy, failed.k, failed.depletion]).all()
    assert failed.failed_checks and not failed.converged
    assert good.msy == approx(800 / np.e) and not good.failed_checks


@pytest.mark.filterwarnings("ignore:.*(residuals|unfished)")
def test_a_last_catch_that_takes_the_whole_stock_leaves_depletion_unbounded():
    catch, cpue, model = crash("fox", 0.05)
    with pytest.warns(ll.DoubtfulFit, match="next to nothing"):
        fit = ll.fit_production(np.r_[catch[:-1], 1000], cpue, model, False)
    assert fit.converged and fit.depletion == -np.inf
    assert fit.bootstrap(5)["depletion"].min() == 0


def test_each_series_is_checked_and_warned_of_at_the_users_line():
    catch, cpue = pd.Series([100.0] * 5), pd.Series([10, 9, 8.2, 7.6, 7.1])
    with pytest.raises(ValueError, match="order"):
        ll.fit_production_to_each([(catch, cpue), (catch, cpue[::-1])])
    with pytest.warns(ll.DoubtfulFit, match="one-way") as heard:
        ll.fit_production_to_each([(catch, cpue)] * 2)
        ll.fit_production(catch, cpue)
    assert [x.filename for x in heard] == [__file__] * 3


@pytest.mark.filterwarnings("ignore:.*edge of the search")
def test_a_search_that_stalls_at_its_best_fit_has_settled():
    catch = [100, 66, 71, 60, 72, 67, 70, 76, 84, 68, 76, 76, 92, 44, 62, 70, 58, 61]
    cpue = np.full(18, np.nan)
    cpue[7::2] = 5.8, 7.5, 5.7, 3.4, 3.8, 10
    fit = ll.fit_production(catch, cpue, "schaefer")
    msy = np.arange(70, 150, 0.001)
    B = k = 2 * msy  # with r at the edge, 2
    path = []
    for C in catch:
        path.append(B := (B + 2 * B * (1 - B / k) - C).clip(1e-9))
    misses = np.log(cpue[7::2, None] / path[6::2]).var(axis=0)
    assert fit.r == np.inf
    assert fit.msy == approx(msy[np.where(B > 1e-3, misses, np.inf).argmin()], rel=1e-4)
