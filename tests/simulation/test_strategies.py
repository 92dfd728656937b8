from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import lobsterlib as ll
from lobsterlib.simulation import strategies

STOCK = ll.VirtualStock(
    ll.VonBertalanffy(183, 0.24),
    ll.WeightAtLength(0.0046, 2.63),
    0.34,
    ll.KnifeEdge(76),
    ll.KnifeEdge(80),
    season=(0,) * 5 + (1, 1) + (0,) * 5,  # legal in autumn, when the season is closed
)


def run(strategy, stock=STOCK, **options):
    settings = {"years": 8, "replicates": 1, "sigma": 0} | options
    return ll.evaluate_strategy(stock, strategy, 0.5, **settings)


def test_one_season_with_no_deaths_is_leslie():
    catch, effort = np.array([410.0, 335, 290, 215, 190]), np.array([100, 90, 110, 95, 105])
    x, y = strategies.depletion_axes(catch[None, None], (catch / effort)[None, None], 0)
    q = strategies.shared_catchability(x, y)
    fit = ll.leslie(catch, effort)
    assert q == approx(fit.q)
    assert strategies.opening_stock(x[:, 0], y[:, 0], q) == approx(fit.n0)


@pytest.mark.parametrize("seed", range(4))
def test_the_running_fit_is_near_fit_productions(seed):
    rng, shares = np.random.default_rng(seed), np.r_[np.linspace(0.05, 0.5, 12), [0.1] * 8]
    stock = ll.Production(rng.uniform(0.2, 0.6), 1000).project(f=shares)[:-1]
    catch, cpue = shares * stock, stock * rng.lognormal(0, 0.1, 20)
    running = strategies.RunningProduction(catch.mean(keepdims=True))
    for year in zip(catch[:, None], cpue[:, None], strict=True):
        running.add(*year)
    (r, B0, B), fit = running.best(), ll.fit_production(catch, cpue)
    assert r * B0 / np.e == approx(fit.msy, rel=0.1)
    assert B / B0 == approx(fit.depletion, abs=0.07)


def test_constant_effort_gives_its_share_of_f_and_creeps():
    outcome = run(ll.ConstantEffort(0.6), creep=0.03)
    assert outcome.f[0] == approx(0.3 * 1.03 ** np.arange(8))


def test_the_in_season_rule_finds_its_target_from_logbooks_alone():
    assert run(ll.InSeasonRule(0.3, 0.34), years=15).f[0, -1] == approx(0.3, rel=0.03)


def test_a_check_corrects_a_poor_year_and_the_trigger_can_stop_it():
    def worst(**options):
        return run(ll.InSeasonRule(0.5, 0.34, **options), drop=0.8).f.max()

    assert worst(checks=()) > 0.8 and worst(trigger=9) == approx(worst(checks=()))
    assert worst(checks=(1,), trigger=0.05) == approx(0.5, rel=0.1)
    assert worst(checks=(4,), trigger=0.05) < 0.6


def test_recruits_in_the_season_make_the_rule_overfish():
    assert run(ll.InSeasonRule(0.5, 0.34), replace(STOCK, season=(1,) * 12)).f[0, -1] > 0.7


def test_a_function_gets_only_the_past_and_its_quota_is_caught():
    seen = []

    def rule(past):
        seen.append(past.catch.sum(axis=2))
        past.catch[:] = 0  # must not rewrite the record
        return [50_000, 80_000]

    run(rule, replicates=2, sigma=0.2)
    assert [x.shape for x in seen] == [(2, 15 + year) for year in range(8)]
    assert seen[-1][:, -1] == approx([50_000, 80_000], rel=0.01)


def test_strategies_share_their_luck_and_keep_no_memory():
    varying, rule = replace(STOCK, recruit_sigma=0.5), ll.ControlRule()
    first, again = (run(rule, varying, sigma=0.2, replicates=3) for _ in range(2))
    assert (first.catch == again.catch).all()
    pasts = []
    for quota in 0, 1e5:
        run(
            lambda past, x=quota: pasts.append(past.catch) or x, varying, years=2, sigma=0.2
        )
    assert (pasts[0] == pasts[2]).all()


def test_feedback_saves_a_stock_that_a_fixed_quota_destroys():
    stock = replace(STOCK, steepness=0.6)
    fixed, sliding = (
        run(x, stock, drop=0.5, years=30) for x in (ll.FixedQuota(0.8), ll.ControlRule())
    )
    assert fixed.spawners[0, -1] < 0.001 and sliding.spawners[0, -1] > 0.15


@pytest.mark.parametrize(
    "strategy",
    [ll.ConstantEffort(10), ll.FixedQuota(10), ll.InSeasonRule(9, 0.3), ll.ControlRule(10)],
)
def test_a_stock_that_dies_out_leaves_no_nan(strategy):
    stock = replace(STOCK, steepness=0.21, selectivity=ll.KnifeEdge(20))
    with np.errstate(all="raise", under="ignore"):
        outcome = ll.evaluate_strategy(stock, strategy, 10, years=25, replicates=2)
    assert outcome.risk == 1 and np.isfinite([outcome.catch, outcome.f]).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: run("effort"), "such as ConstantEffort"),
        (lambda: run(ll.FixedQuota), "such as ConstantEffort"),
        (lambda: run(lambda past: -1), "quota is -1"),
        (lambda: run(lambda past: [1, 2]), "one a replicate"),
        (lambda: run(ll.FixedQuota(), drop=50), "drop is 50"),
        (lambda: ll.InSeasonRule(0.5, 0.3, checks=(8,)), "checks is 8"),
        (lambda: ll.ControlRule(closed=0.5), "healthy is 0.4"),
    ],
)
def test_impossible_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_closure_does_not_give_the_stock_away():
    """The stock changes smoothly, so a record that told the truth would not scatter."""
    seen = []

    def close(past):
        seen.append(past)
        return 0

    run(close, years=2, replicates=400, sigma=0.3)
    catch, effort = seen[-1].catch[:, -1], seen[-1].effort[:, -1]
    for record in catch, catch / effort:
        assert np.diff(np.log(record)).std() == approx(0.3 * np.sqrt(2), rel=0.1)
