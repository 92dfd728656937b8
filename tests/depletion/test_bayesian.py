import tracemalloc
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import lobsterlib as ll
from lobsterbook.authoring import simulated
from lobsterlib.depletion import posterior_grid, posterior_mcmc
from lobsterlib.depletion.sampler import Moves
from lobsterlib.depletion.season_model import log_mid_stock
from lobsterlib.teaching import ignoring_doubts

PRIORS = ll.Priors(0.34, 0.04)
LATE = np.arange(30) >= 18


def season(kind, seed=0, sigma=0.15, priors=PRIORS):
    """An informative simulated season from 60,000 lobsters."""
    timing = LATE if kind == "recruits" else None
    effort = np.full(30 if kind == "recruits" else 16, 1200)
    recruits = LATE * 20_000 * 52 / 12 if kind == "recruits" else 0
    log = ll.simulate_depletion(
        60_000,
        6e-5,
        effort,
        m=0.34,
        recruitment=recruits,
        period=1 / 52,
        sigma=sigma,
        seed=seed,
    )
    removals = "effort" if kind == "effort" else "catch"
    return ll.SeasonModel(log["catch"], effort, priors, removals, recruitment=timing)


@pytest.mark.parametrize("kind", ["catch", "effort", "recruits"])
def test_sampler_and_integration_agree(kind):
    model = season(kind)
    posterior, grid = ll.sample_posterior(model, steps=1200), ll.integrate_posterior(model)
    shares = [0.1, 0.5, 0.9]
    below = [np.mean(posterior.draws["n0"] < n0) for n0 in grid.quantile(shares)]
    assert posterior.effective_draws > 1000
    assert posterior.draws["n0"].mean() == approx(grid.mean, rel=0.01)
    assert below == approx(shares, abs=4 * 0.5 / np.sqrt(posterior.effective_draws))
    assert posterior.draws["m"].std() == approx(0.04, rel=0.1)


@pytest.mark.parametrize("kind", ["catch", "effort", "recruits"])
def test_noise_free_data_give_the_simulated_truth(kind):
    middle = ll.sample_posterior(season(kind, sigma=0), steps=2400).summary()["median"]
    weeks = 30 if kind == "recruits" else 16
    assert middle[["n0", "q", "f"]].tolist() == approx(
        [60_000, 6e-5, 0.072 * weeks], rel=0.01
    )
    assert middle.get("recruits", 20_000) == approx(20_000, rel=0.01)


@pytest.mark.parametrize("recruits", [None, LATE])
def test_the_grids_short_cut_is_the_season_run_for_each_cell(recruits):
    effort = np.where(np.arange(30) == 4, 0, 1200)
    catch = season("recruits").catch * (effort > 0)
    model = ll.SeasonModel(catch, effort, PRIORS, recruitment=recruits)
    n0, R = np.geomspace(1e4, 1e7, 60)[:, None], np.geomspace(1e3, 1e6, 7)
    R = R[:1] if recruits is None else R
    squares, log_q, _ = posterior_grid._catch_fit(model, np.log(n0), np.log(R), 0.34)

    stock = model.stock(n0, R, 0.34, 0)
    lasts = stock[..., -1] > 0
    gaps = (model.log_cpue - log_mid_stock(model, stock))[lasts]
    assert (np.isfinite(squares) == lasts).all() and 0 < lasts.mean() < 1
    assert log_q[lasts] == approx(gaps.mean(axis=1), rel=1e-10)
    assert squares[lasts] == approx(gaps.var(axis=1) * gaps.shape[1], rel=1e-10)


def test_integration_agrees_with_brute_force():
    catch, effort = np.array([900, 700, 640, 450, 400]), np.full(5, 1000)
    model = ll.SeasonModel(catch, effort, ll.Priors(0, 1e-9, n0=(3200, 1e5)))
    edges = np.geomspace(3200, 1e5, 401)
    n0, q, precision = np.ix_(
        np.sqrt(edges[1:] * edges[:-1]),
        np.geomspace(2e-6, 2e-3, 500),
        np.geomspace(0.05, 3e3, 40),
    )
    squares = sum(
        np.log(u / (q * (n0 - x))) ** 2
        for u, x in zip(catch / effort, catch.cumsum() - catch / 2, strict=True)
    )
    prior = precision**0.01 * np.exp(-0.01 * precision - 0.0005 * np.log(1000 * q) ** 2)
    mass = (prior * precision**2.5 * np.exp(-precision * squares / 2)).sum(axis=(1, 2))
    want = np.interp([0.1, 0.5, 0.9], mass.cumsum() / mass.sum(), edges[1:])
    assert ll.integrate_posterior(model).quantile([0.1, 0.5, 0.9]) == approx(want, rel=2e-3)


def test_eighty_percent_intervals_cover_eighty_percent():
    limits = np.array(
        [
            ll.integrate_posterior(season("catch", seed)).quantile([0.1, 0.9])
            for seed in range(500)
        ]
    )
    covered = (limits[:, 0] < 60_000) & (limits[:, 1] > 60_000)
    assert covered.mean() == approx(0.8, abs=3 * np.sqrt(0.8 * 0.2 / 500))


def test_a_closed_week_needs_no_catch_rate():
    model = ll.SeasonModel(
        [900, 0, 700, 500], [9, 0, 9, 9], PRIORS, cpue=[100, np.nan, 78, 56]
    )
    assert np.exp(model.log_cpue) == approx([100, 78, 56])


@pytest.mark.parametrize("kind", ["catch", "effort", "recruits"])
def test_the_sampler_gives_the_same_stock_in_thousands(kind):
    model = season(kind)
    thousands = ll.SeasonModel(
        model.catch / 1e3,
        model.effort / 1e4,
        PRIORS,
        model.removals,
        recruitment=model.timing,
    )
    with ignoring_doubts():
        median = ll.sample_posterior(thousands, 300).draws["n0"].median()
    assert median == approx(ll.integrate_posterior(model).quantile(0.5) / 1e3, rel=0.02)


def test_given_bounds_are_kept_and_suit_any_unit_of_effort():
    model = season("catch", priors=ll.Priors(0.34, 0.04, n0=(1e3, 1e8)))
    assert (model.priors.n0, model.priors.recruits) == ((1e3, 1e8), (1e2, 1e8))
    for unit in 1e-6, 1e9:
        other = ll.SeasonModel(model.catch, model.effort * unit, model.priors)
        assert ll.integrate_posterior(other).quantile(0.5) == approx(
            ll.integrate_posterior(model).quantile(0.5), rel=1e-3
        )


@pytest.mark.filterwarnings("ignore:.*not converged")
@pytest.mark.parametrize(
    "solve", [ll.integrate_posterior, partial(ll.sample_posterior, steps=300)]
)
@pytest.mark.parametrize(
    ("kind", "bounds", "message"),
    [
        ("catch", {"n0": (1e5, 1e8)}, "lower bound on n0, 100,000"),
        ("effort", {"n0": (1e3, 5e4)}, "upper bound on n0, 50,000"),
        ("recruits", {"recruits": (1e2, 1.2e4)}, "upper bound on recruits"),
    ],
)
def test_a_bound_that_decides_the_answer_warns(solve, kind, bounds, message):
    with pytest.warns(ll.DoubtfulFit, match=message) as caught:
        solve(season(kind, priors=ll.Priors(0.34, 0.04, **bounds)))
    assert caught[-1].filename == __file__


def test_catch_rates_that_rise_leave_the_answer_to_the_default_bound():
    with pytest.warns(ll.DoubtfulFit, match="upper bound on n0"):
        ll.integrate_posterior(ll.SeasonModel([50, 55, 53, 60, 66], [1] * 5, PRIORS))


@pytest.mark.parametrize("kind", ["catch", "effort"])
def test_natural_mortality_is_never_negative(kind):
    model = season(kind, priors=ll.Priors(0.3, 0.3))
    draws, shares = ll.sample_posterior(model, 1500).draws, [0.1, 0.5, 0.9]
    assert 0 <= draws["m"].min() < 0.01
    assert ll.integrate_posterior(model).quantile(shares) == approx(
        draws["n0"].quantile(shares).tolist(), rel=0.015
    )


@pytest.mark.filterwarnings("ignore:.*not converged")
def test_the_grid_resolves_a_stock_that_was_nearly_fished_out():
    log = ll.simulate_depletion(6e4, 3.75e-3, [100] * 16, m=0.34, period=1 / 52, sigma=0.05)
    model = ll.SeasonModel(log["catch"], log["effort"], PRIORS)
    low, high = ll.integrate_posterior(model).quantile([0.1, 0.9])
    draws = ll.sample_posterior(model, 1500).draws["n0"]
    assert high - low < 500
    assert [np.mean(draws < low), np.mean(draws < high)] == approx([0.1, 0.9], abs=0.025)


@pytest.mark.parametrize("removals", ["catch", "effort"])
def test_a_year_of_days_is_integrated_in_little_memory(removals):
    log = ll.simulate_depletion(6e4, 3e-5, [100] * 365, m=0.34)
    model = ll.SeasonModel(log["catch"], log["effort"], PRIORS, removals, period=1 / 365)
    tracemalloc.start()
    try:
        median = ll.integrate_posterior(model).quantile(0.5)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert median == approx(6e4, rel=0.005) and peak < 50e6


def test_a_period_given_in_days_is_questioned():
    with pytest.warns(ll.DoubtfulFit, match="period is 7, which is in years"):
        ll.SeasonModel([5, 4, 3], [1] * 3, ll.Priors(0.1, 0.04), period=7)
    with pytest.raises(ValueError, match="period in years"):
        ll.SeasonModel([5, 4, 3], [1] * 3, PRIORS, period=7)


def test_a_short_run_warns_and_a_seed_repeats():
    with pytest.warns(ll.DoubtfulFit, match="not converged"):
        first, again, other = (
            ll.sample_posterior(season("recruits"), 150, seed) for seed in (0, 0, 1)
        )
    # Under numpy 2.0 two runs can differ in digits far beyond those that are shown.
    assert np.allclose(first.draws, again.draws, rtol=1e-6, atol=0)
    assert not np.allclose(first.draws, other.draws, rtol=0.01, atol=0)


@pytest.mark.filterwarnings("ignore:.*not converged")
def test_a_model_without_the_recruits_is_caught_out():
    right = season("recruits", sigma=0.05)
    wrong = ll.SeasonModel(right.catch, right.effort, PRIORS)
    assert (
        ll.sample_posterior(wrong, 900).p_runs
        < 0.05
        < ll.sample_posterior(right, 900).p_runs
    )
    assert (
        ll.integrate_posterior(right).log_evidence
        > ll.integrate_posterior(wrong).log_evidence + 5
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ll.Priors(0.3, 0.1, n0=(0, 1e8)), "above 0"),
        (lambda: ll.SeasonModel([5, 0, 3], [1, 1, 1], PRIORS), "0 in period 2"),
        (
            lambda: ll.SeasonModel([5, 4, 3], [1] * 3, PRIORS, cpue=[30, 24, 18]),
            "same unit",
        ),
        (lambda: season("effort", priors=ll.Priors(0.3, 0.1, (10, 99))), "upper bound"),
        (lambda: ll.SeasonModel([5, 4], [1, 1], PRIORS), "at least 3"),
        (
            lambda: ll.SeasonModel([5, 4, 3], [999] * 3, PRIORS, recruitment=[1]),
            "one a period",
        ),
        (
            lambda: ll.SeasonModel(
                [5, 4, 3], [999] * 3, PRIORS, "effort", recruitment=[1] * 3
            ),
            "needs",
        ),
        (
            lambda: ll.sample_posterior(
                season("catch", priors=ll.Priors(0.3, 0.1, (10, 99)))
            ),
            "upper bound",
        ),
        (
            lambda: ll.integrate_posterior(
                season("catch", priors=ll.Priors(0.3, 0.1, (10, 99)))
            ),
            "upper bound",
        ),
    ],
)
def test_impossible_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_stock_follows_the_equation():
    model, m = season("recruits"), 0.34 / 52
    stock = [60_000]
    for share, catch in zip(LATE / LATE.sum(), model.catch, strict=True):
        stock.append(stock[-1] * np.exp(-m) + (share * 20_000 - catch) * np.exp(-m / 2))
    assert model.stock(60_000, 20_000, 0.34, 6e-5) == approx(stock)


@pytest.mark.parametrize(
    ("weeks", "removals"), [(16, "catch"), (16, "effort"), (35, "catch")]
)
@pytest.mark.filterwarnings("ignore:.*decides the answer")  # of the whole season
def test_the_sampler_gives_the_far_ridge_its_share(weeks, removals):
    data = ll.datasets.load("simulated/glovers_weeks_simulated")[:weeks]
    late = data["week"] > 20 if weeks > 20 else None
    model = ll.SeasonModel(
        data["catch"], data["effort"], PRIORS, removals, recruitment=late
    )
    posterior, shares = ll.sample_posterior(model, 1500), np.array([0.1, 0.5, 0.9, 0.99])
    points = ll.integrate_posterior(model).quantile(shares)
    below = np.array([np.mean(posterior.draws["n0"] < n0) for n0 in points])
    errors = np.sqrt(shares * (1 - shares) / posterior.effective_draws)
    assert posterior.converged and posterior.effective_draws > 1000
    assert np.all(np.abs(below - shares) < 4 * errors)


@pytest.mark.parametrize("move", ["differential_evolution", "independence"])
def test_a_run_takes_nothing_from_another(move):
    history = np.random.default_rng(0).normal(size=(4, 30, 5, 3))
    changed = history.copy()
    changed[2] = 3 * history[2] + 1
    (a, a_ratio), (b, b_ratio) = (
        getattr(Moves(x, 9), move)(x[:, -1].reshape(20, 3), np.random.RandomState(0))
        for x in (history, changed)
    )
    others = np.repeat([True, True, False, True], 5)
    assert (a == b).all(axis=1).tolist() == others.tolist()
    assert a_ratio[others].tolist() == b_ratio[others].tolist()


def test_runs_that_each_settle_somewhere_else_do_not_pass(monkeypatch):
    def settled(model, steps, rng):
        runs = rng.normal([11, model.log_cpue.mean(), 0, 0.34], 0.04, (4, steps, 25, 4))
        runs[3, ..., 0] += 0.1
        return runs

    monkeypatch.setattr(posterior_mcmc, "run_chains", settled)
    with pytest.warns(ll.DoubtfulFit, match="should be under 1.01"):
        posterior = ll.sample_posterior(season("catch"), 300)
    assert posterior.r_hat > 1.1 and posterior.autocorrelation_times > 50
    assert np.log(posterior.runs).mean(axis=(1, 2)) == approx([11, 11, 11, 11.1], abs=0.01)


@pytest.mark.parametrize(
    "fault", [{"r_hat": 1.01}, {"autocorrelation_times": 49.9}, {"effective_draws": 399}]
)
def test_each_rule_alone_can_fail_a_sample(fault):
    good = ll.Posterior(400, 1.009, 0.5, 0.5, pd.DataFrame(), np.ones(1), np.ones(1), 50)
    assert good.converged and not replace(good, **fault).converged


@pytest.mark.parametrize("seed", range(3))
def test_r_hat_sees_a_shift_a_spread_and_a_drift(seed):
    draws = np.random.default_rng(seed).normal(size=(4, 400, 10))
    last = (np.arange(4) == 3)[:, None, None]
    assert posterior_mcmc._r_hat(draws) < 1.002
    # Two of the eight halves are moved by 0.5, so their means have a variance of 0.375 / 7.
    shifted = posterior_mcmc._r_hat(draws + 0.5 * last)
    assert shifted == approx(np.sqrt(1 + 0.375 / 7), abs=0.006)
    assert posterior_mcmc._r_hat(np.exp(9 * (draws + 0.5 * last))) >= shifted
    assert posterior_mcmc._r_hat(draws * (1 + last)) > 1.01
    assert posterior_mcmc._r_hat(draws + np.linspace(0, 1, 400)[:, None]) > 1.01


@pytest.mark.parametrize("rho", [0.5, 0.8])
def test_autocorrelation_time_of_an_autoregression(rho):
    from scipy.signal import lfilter

    noise = np.random.default_rng(0).normal(size=(2, 3000, 25))
    draws = lfilter([1], [1, -rho], noise, axis=1)
    assert posterior_mcmc._autocorrelation_time(draws) == approx(
        (1 + rho) / (1 - rho), rel=0.12
    )
    draws[0, :, 0] = 1
    assert posterior_mcmc._autocorrelation_time(draws) == 3000


@pytest.mark.parametrize("name", ["cpue", "recruitment"])
def test_a_column_in_another_order_is_refused(name):
    catch, effort = pd.Series([900, 700, 500]), pd.Series([999] * 3)
    with pytest.raises(ValueError, match="different orders"):
        ll.SeasonModel(catch, effort, PRIORS, **{name: (catch / effort)[::-1]})


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.filterwarnings("ignore:.*upper bound on n0")  # of the model with no recruits
def test_the_simulated_season_shows_its_recruits_whatever_the_seed(seed):
    weeks = simulated.by_week(simulated.glovers_recruits_logbook(seed))
    first = ll.datasets.load("simulated/glovers_weeks_simulated")[:16]
    assert weeks[:16].to_numpy(float) == approx(first.to_numpy(float))
    assert weeks["cpue"][30:].mean() > weeks["cpue"][16:21].mean()
    late, none = (
        ll.integrate_posterior(
            ll.SeasonModel(weeks["catch"], weeks["effort"], PRIORS, recruitment=timing)
        ).log_evidence
        for timing in (weeks["week"] > 20, None)
    )
    assert late > none + 3


def test_a_sample_that_fails_at_the_default_length_is_refused(monkeypatch):
    monkeypatch.setattr(posterior_mcmc, "_STEPS", 150)
    with pytest.raises(ValueError, match=r"not converged.*more steps"):
        ll.sample_posterior(season("recruits"), 150)


@pytest.mark.filterwarnings("ignore::lobsterlib.DoubtfulFit")
@pytest.mark.parametrize(("kind", "seasons"), [("catch", 40), ("effort", 12)])
def test_the_marked_numbers_are_those_that_a_refit_moves(kind, seasons):
    points, seen = ["mean", "q10", "median", "q90"], set()
    for seed in range(seasons):
        usual, wide = (
            ll.integrate_posterior(season(kind, seed, 0.5, ll.Priors(0.34, 0.04, (1e3, x))))
            for x in (1e6, 1e9)
        )
        moves = (wide.summary()[points] / usual.summary()[points]).loc["n0"]
        for point, move in moves.items():
            if not 1.08 < move < 1.12:  # the test has a coarser grid than a refit
                assert (point in usual.prior_decides) == (move > 1.1)
                seen.add((point, move > 1.1))
    assert {("median", True), ("median", False), ("q90", True)} <= seen


def test_a_median_of_twice_the_truth_is_marked_and_a_clear_season_is_not():
    clear = [ll.integrate_posterior(season("catch", seed, 0.1)) for seed in range(50)]
    assert all(set(x.prior_decides) <= {"mean"} for x in clear)
    with pytest.warns(ll.DoubtfulFit, match="upper bound on n0"):
        murky = [ll.integrate_posterior(season("catch", seed, 0.43)) for seed in range(100)]
    misses = [x for x in murky if x.quantile(0.5) > 120_000]
    assert len(misses) > 5 and all("median" in x.prior_decides for x in misses)


def test_both_solvers_mark_their_tables_and_summaries():
    data = ll.datasets.load("simulated/glovers_weeks_simulated")[:16]
    priors = ll.Priors(0.34, 0.04, n0=(1e3, 1e8))  # as in part 5.4a
    model = ll.SeasonModel(data["catch"], data["effort"], priors, cpue=data["cpue"])
    sample = ll.sample_posterior(model, 1500)
    for posterior in sample, ll.integrate_posterior(model):
        assert posterior.prior_decides == ("mean", "q90")
        marked = [x for x in repr(posterior).splitlines() if "set by the prior" in x]
        assert len(marked) == 2 and "mean" in marked[0] and "90%" in marked[1]
        assert posterior.summary().filter(like="prior").loc["n0"].tolist() == [1, 0, 0, 1]
    # A stock with no upper limit leaves the share caught with no lower one.
    assert sample.summary().loc["caught", ["q10_by_prior", "q90_by_prior"]].tolist() == [
        1,
        0,
    ]
