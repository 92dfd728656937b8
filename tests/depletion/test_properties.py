"""Exact data give back their parameters, and a change of unit changes nothing else."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import lobsterlib as ll

pytestmark = pytest.mark.filterwarnings("ignore::lobsterlib.DoubtfulFit")


def powers(low, high):
    return st.floats(low, high).map(lambda x: 10.0**x)


SEEDS, UNITS, STOCKS = st.integers(0, 999), powers(-6, 6), powers(0, 9)
FISHING = powers(-2, 0.7)  # over the whole series: from 1% of the stock taken to 99%
RULES = st.sampled_from([0, 0.4, "one-step", "iterated"])
KINDS = st.sampled_from(["catch", "effort", "recruits"])


def shares(periods, seed):
    effort = np.random.default_rng(seed).uniform(0.3, 1.7, periods)
    return effort / effort.sum()


def noisy(seed, f=1.0):
    log = ll.simulate_depletion(5e4, f, shares(12, seed), sigma=0.15, seed=seed)
    return log["catch"].to_numpy(), log["effort"].to_numpy()


@given(STOCKS, FISHING, st.integers(4, 400), RULES, st.booleans(), SEEDS)
def test_the_lines_recover_the_stock(n0, f, periods, rho, keep_first, seed):
    effort = shares(periods, seed)
    catch = -np.diff(n0 * np.exp(-f * np.append(0, effort.cumsum())))
    on_leslies_line = catch / (f * (n0 - catch.cumsum() + catch / 2))
    on_delurys = effort * f * n0 * np.exp(-f * (effort.cumsum() - effort / 2))
    fits = [ll.leslie(catch, on_leslies_line, rho=rho, keep_first=keep_first)]
    if f * np.diff(effort.cumsum() - effort / 2).mean() < 1:  # or the line is not DeLury's
        fits.append(ll.delury(on_delurys, effort, rho=rho, keep_first=keep_first))
    for fit in fits:
        assert [fit.n0, fit.q] == approx([n0, f], rel=1e-6)


@given(st.sampled_from([ll.leslie, ll.delury]), RULES, UNITS, UNITS, SEEDS)
def test_the_lines_follow_the_units(method, rho, c, e, seed):
    catch, effort = noisy(seed)
    base, fit = method(catch, effort, rho=rho), method(catch * c, effort * e, rho=rho)
    assert [fit.n0 / c, fit.n0_se / c, fit.q * e, fit.rho] == approx(
        [base.n0, base.n0_se, base.q, base.rho], rel=1e-5
    )


@given(st.sampled_from([ll.leslie, ll.delury]), FISHING, SEEDS)
def test_an_interval_starts_below_the_catch_only_if_the_estimate_does(method, f, seed):
    fit = method(*noisy(seed, f))
    assert fit.interval(draws=100).lower >= fit.caught or fit.n0 < fit.caught


@given(STOCKS, FISHING, st.floats(-1, 2), st.integers(8, 120), SEEDS)
def test_allen_recovers_the_stock(n0, f, growth, periods, seed):
    a, taken = np.exp(growth / periods), 1 - np.exp(-f * shares(periods, seed))
    stock = n0 * np.append(1, np.cumprod(a * (1 - taken[:-1])))
    fit = ll.allen(taken * stock, taken / (0.01 * (1 - taken / 2)))
    assert [fit.n0, fit.q, fit.a] == approx([n0, 0.01, a], rel=1e-3)


@given(UNITS, UNITS, SEEDS)
def test_allen_follows_the_units_and_fits_no_worse_than_the_truth(c, e, seed):
    catch, effort = noisy(seed, 1.5)
    try:
        base = ll.allen(catch, effort)
    except ValueError:
        with pytest.raises(ValueError, match="cannot tell growth from fishing"):
            ll.allen(catch * c, effort * e)
        return
    fit = ll.allen(catch * c, effort * e)
    assert [fit.n0 / c, fit.q * e, fit.a] == approx([base.n0, base.q, base.a], rel=1e-4)
    truth = 1.5 * effort * (5e4 - catch.cumsum() + catch / 2)
    assert np.isinf(base.n0) or base.sum_of_squares <= np.sum((catch - truth) ** 2)


def season(catch, effort, kind):
    return ll.SeasonModel(
        catch,
        effort,
        ll.Priors(0.3, 0.04),
        "effort" if kind == "effort" else "catch",
        recruitment=np.arange(len(catch)) > 7 if kind == "recruits" else None,
    )


@settings(max_examples=15)
@given(STOCKS, powers(-0.3, 0.7), st.integers(20, 52), st.sampled_from(["catch", "effort"]))
def test_the_posterior_is_centred_on_the_stock(n0, f, periods, kind):
    log = ll.simulate_depletion(n0, f, shares(periods, 0), m=0.3, period=1 / 52)
    posterior = ll.integrate_posterior(season(log["catch"], log["effort"], kind))
    low, middle, high = posterior.quantile([0.1, 0.5, 0.9])
    assert low < n0 < high and middle == approx(n0, rel=0.02)


@settings(max_examples=3)
@given(STOCKS, powers(-0.3, 0.5), SEEDS)
def test_the_sampler_is_centred_on_the_stock(n0, f, seed):
    log = ll.simulate_depletion(n0, f, shares(30, 0), m=0.3, period=1 / 52)
    draws = ll.sample_posterior(
        season(log["catch"], log["effort"], "catch"), 600, seed
    ).draws
    assert draws["n0"].median() == approx(n0, rel=0.03)


@settings(max_examples=12)
@given(KINDS, UNITS, UNITS, SEEDS)
def test_the_posterior_follows_the_units(kind, c, e, seed):
    catch, effort = noisy(seed)
    base, other = (
        ll.integrate_posterior(season(*log, kind))
        for log in ((catch, effort), (catch * c, effort * e))
    )
    points = [0.1, 0.5, 0.9]
    assert other.quantile(points) / c == approx(base.quantile(points), rel=1e-6)
    assert other.mean / c == approx(base.mean, rel=1e-6)


@settings(max_examples=8)
@given(UNITS, UNITS, SEEDS)
def test_the_index_is_recovered_and_follows_the_units(c, d, seed):
    rng, (week, boat) = np.random.default_rng(seed), np.indices((4, 8)).reshape(2, -1)
    depth, truth = rng.uniform(5, 30, 32), rng.normal(0, 1, 4)
    y = truth[week] + rng.normal(0, 0.3, 8)[boat] + 0.02 * depth + rng.normal(0, 0.01, 32)
    base, fit = (
        ll.standardise_cpue(
            pd.DataFrame({"u": np.exp(y) * i, "t": week, "b": boat, "z": depth * j}),
            *"utbz",
        )
        for i, j in ((1, 1), (c, d))
    )
    assert np.diff(np.log(base.index["cpue"])) == approx(np.diff(truth), abs=0.025)
    assert fit.index.to_numpy() / c == approx(base.index.to_numpy(), rel=1e-4)
    assert fit.fixed.loc["z"].to_numpy() * d == approx(base.fixed.loc["z"], rel=1e-4)
