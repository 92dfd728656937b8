import math

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from pytest import approx

import lobsterlib as ll
from lobsterlib.teaching import ignoring_doubts

METHODS = [ll.leslie, ll.delury]
LAYSAN = ll.datasets.load("laysan/daily_catch")[["legal", "effort"]].to_numpy().T


@pytest.mark.parametrize(
    "name", ["darter", "SMBassLS", "LobsterPEI_all", "LobsterPEI_day17to33"]
)
@pytest.mark.parametrize("method", ["Leslie", "DeLury"])
@pytest.mark.parametrize("variant", ["plain", "ricker"])
@pytest.mark.filterwarnings("ignore::lobsterlib.DoubtfulFit")
def test_agrees_with_fsa(peer, name, method, variant):
    case, data = peer(f"depletion_{name}")
    first, last = case["inputs"]["rows_1based_inclusive"]
    data = data[first - 1 : last]
    want = case["results"][f"{method}_{variant}"]
    fit = getattr(ll, method.lower())(data["catch"], data["effort"], variant == "ricker")
    got = [fit.n0, fit.n0_se, fit.q, fit.q_se, fit.intercept]
    assert got == approx([want[k] for k in ("N0", "N0_se", "q", "q_se", "intercept")])
    limits = fit.interval("delta")
    assert [limits.lower, limits.upper] == approx(np.maximum(want["N0_ci95"], 0))


def test_a_given_rho_agrees_with_statsmodels_glsar():
    fit = ll.leslie(*LAYSAN, rho=0.3)
    other = sm.GLSAR(fit.cpue, sm.add_constant(fit.cumulative), rho=0.3).fit()
    assert [fit.intercept, fit.slope] == approx(other.params)
    assert [fit.intercept_se, fit.q_se] == approx(other.bse)
    assert fit.df == other.df_resid == 31


def gls(x, y, rho):
    """Generalised least squares from the errors' whole correlation matrix."""
    lags = np.abs(np.subtract.outer(np.arange(x.size), np.arange(x.size)))
    return sm.GLS(y, sm.add_constant(x), sigma=rho**lags).fit()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("rho", [-0.6, 0.0, 0.3, 0.9, "one-step", "iterated"])
@pytest.mark.filterwarnings("ignore::lobsterlib.DoubtfulFit")
def test_keeping_the_first_period_agrees_with_statsmodels_gls(method, rho):
    fit = method(*LAYSAN, rho=rho, keep_first=True)
    y = fit.cpue if method is ll.leslie else np.log(fit.cpue)
    other = gls(fit.cumulative, y, fit.rho)
    assert [fit.intercept, fit.slope] == approx(other.params)
    assert [fit.intercept_se, fit.q_se] == approx(other.bse)
    assert fit.t == approx(other.tvalues[1])
    assert fit.df == other.df_resid == 32
    if rho == "iterated":
        assert fit.rho == approx(sm.OLS(other.resid[1:], other.resid[:-1]).fit().params[0])


def test_laysan_has_no_upper_limit_with_day_1_kept():
    with pytest.warns(ll.DoubtfulFit, match="P = 0.064.*no upper limit"):
        fit = ll.leslie(*LAYSAN, rho="one-step", keep_first=True)
    limits = fit.interval()
    assert [fit.n0, limits.lower] == approx([287_346, 148_184], abs=0.5)
    assert fit.t == approx(-1.56, abs=0.005)
    assert not limits.bounded
    assert not fit.interval("bootstrap", draws=400).bounded
    at_limit = gls(fit.cumulative, fit.cpue, fit.rho).t_test([1, limits.lower])
    assert at_limit.pvalue == approx(0.05)


@pytest.mark.parametrize("method", METHODS)
def test_the_bootstrap_keeps_the_first_period_too(method):
    # A short series with strong carry-over, in which the first period counts for much.
    trip = ll.simulate_depletion(1e4, 5e-5, np.full(12, 1000), sigma=0.01, rho=0.8)
    kept, lost = (
        method(trip["catch"], trip["effort"], rho=0.8, keep_first=keep)
        for keep in (True, False)
    )
    draws = kept.bootstrap(1000)
    assert lost.n0_se > 1.3 * kept.n0_se
    assert draws.std() == approx(kept.n0_se, rel=0.1)
    assert draws.mean() == approx(kept.n0, abs=0.15 * kept.n0_se)


@pytest.mark.parametrize("method", METHODS)
def test_an_interval_starts_no_lower_than_the_catch(method):
    catch = [100, 60, 110, 50, 90, 30, 70, 20, 45]
    with ignoring_doubts():
        fit = method(catch, [1] * 9)
    assert fit.interval(level=0.99).lower == sum(catch) < fit.n0
    assert fit.interval("delta").lower < sum(catch)
    assert fit.interval(level=0.2).lower > sum(catch)


def test_iterated_rho_minimises_the_transformed_sum_of_squares():
    def squares(rho):
        return np.sum(ll.leslie(*LAYSAN, rho=rho).residuals ** 2)

    best = ll.leslie(*LAYSAN, rho="iterated").rho
    assert squares(best) < min(squares(best - 1e-3), squares(best + 1e-3))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(10))
def test_units_change_nothing_else(method, seed):
    catch_unit, effort_unit = 10 ** np.random.default_rng(seed).uniform(-8, 8, 2)
    base = method(*LAYSAN, rho="one-step")
    fit = method(LAYSAN[0] * catch_unit, LAYSAN[1] * effort_unit, rho="one-step")
    assert [fit.n0 / catch_unit, fit.n0_se / catch_unit] == approx([base.n0, base.n0_se])
    assert [fit.q * effort_unit, fit.t] == approx([base.q, base.t])


@pytest.mark.parametrize("method", METHODS)
def test_recovers_simulated_truth(method):
    trip = ll.simulate_depletion(
        50_000, 4e-5, np.random.default_rng(0).uniform(500, 1500, 20)
    )
    fit = method(trip["catch"], trip["effort"])
    assert [fit.n0, fit.q] == approx([50_000, 4e-5], rel=1e-3)


def test_fieller_limits_are_where_the_band_crosses_zero():
    fit = ll.leslie(*LAYSAN)
    limits = fit.interval("fieller", 0.9)
    other = sm.OLS(fit.cpue, sm.add_constant(fit.cumulative)).fit()
    band = other.get_prediction([[1, limits.lower], [1, limits.upper]]).conf_int(alpha=0.1)
    assert np.diag(band) == approx([0, 0], abs=1e-9)
    assert np.transpose(fit.band([limits.lower, limits.upper], 0.9)) == approx(
        band, abs=1e-9
    )


def test_fieller_covers_the_truth_as_often_as_it_claims():
    rng = np.random.default_rng(0)
    hits = []
    for _ in range(600):
        trip = ll.simulate_depletion(1e4, 5e-5, np.full(15, 1000), sigma=0.08, seed=rng)
        hits.append(1e4 in ll.leslie(trip["catch"], trip["effort"]).interval(level=0.8))
    assert np.mean(hits) == approx(0.8, abs=3 * math.sqrt(0.8 * 0.2 / 600))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("rho", [0, 0.5])
def test_bootstrap_spread_is_the_standard_error_when_the_fall_is_steep(method, rho):
    trip = ll.simulate_depletion(1e4, 3e-5, np.full(60, 1000), sigma=0.03, rho=rho)
    fit = method(trip["catch"], trip["effort"], rho=rho)
    draws = fit.bootstrap(500)
    assert draws.std() == approx(fit.n0_se, rel=0.15)
    assert draws.mean() == approx(fit.n0, abs=0.2 * fit.n0_se)
    assert np.array_equal(draws, fit.bootstrap(500))


def test_an_unbounded_interval_says_so():
    with pytest.warns(ll.DoubtfulFit, match="no upper limit"):
        fit = ll.leslie(*LAYSAN[:, :33])
    limits = fit.interval()
    assert not limits.bounded
    assert 0 < limits.lower < fit.n0
    assert fit.band(limits.lower)[0] == approx(0, abs=1e-9)
    assert str(limits).endswith("to unbounded")
    assert "unbounded" in repr(limits) and "unbounded" in limits._repr_html_()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("catch", [[10, 13, 14, 19], [10, 20, 30, 40], [7, 7, 7, 7]])
def test_catch_rates_that_do_not_fall(method, catch):
    with pytest.warns(ll.DoubtfulFit, match="do not fall") as caught:
        fit = method(catch, [3, 3, 3, 3])
    assert caught[0].filename == __file__
    assert (fit.n0, fit.q) == (math.inf, 0)
    assert not fit.interval("delta").bounded
    with pytest.warns(ll.DoubtfulFit, match="only 4 residuals"):
        assert not fit.interval("bootstrap", draws=100).bounded


def test_other_doubts():
    with pytest.warns(ll.DoubtfulFit, match="could be chance"):
        ll.leslie([10, 12, 8, 9], [1, 1, 1, 1])
    with pytest.warns(ll.DoubtfulFit, match="less than the 1,900 that were caught"):
        ll.leslie([1000, 300] + [40] * 15, [1] * 17, midpoint=False)


@pytest.mark.parametrize("method", METHODS)
def test_a_stock_that_is_nearly_all_taken_may_be_put_under_the_catch_by_chance(method):
    rng, fits = np.random.default_rng(0), []
    for f in 3.5 / 20 * rng.lognormal(-0.045, 0.3, (200, 20)):  # 97% is taken
        with ignoring_doubts():
            fits.append(method(-np.diff(1e4 * np.exp(-f.cumsum()), prepend=1e4), [1] * 20))
    assert np.mean([x.n0 < x.caught for x in fits]) > 0.05
    assert np.mean(["were caught" in " ".join(x.failed_checks) for x in fits]) < 0.025


@pytest.mark.parametrize("seed", range(60))
def test_any_logbook_gives_sane_numbers(seed):
    rng = np.random.default_rng(seed)
    size = rng.integers(4, 12)
    method, rho = METHODS[seed % 2], [0, "one-step", "iterated"][seed % 3]
    with ignoring_doubts():
        catch, effort = rng.integers(1, 99, size), rng.integers(1, 9, size)
        fit = method(catch, effort, rho=rho, keep_first=seed >= 30)
    assert min(fit.n0, fit.q, fit.n0_se) >= 0 and "–\n" not in repr(fit)
    for kind in "delta", "fieller" if method is ll.leslie else "delta":
        limits = fit.interval(kind)
        assert 0 <= limits.lower <= fit.n0 <= limits.upper


def test_a_period_without_fishing_is_passed_over():
    with_gap = ll.leslie(pd.Series([200, 0, 160, 128], index=[9, 7, 5, 3]), [10, 0, 10, 10])
    assert with_gap.n0 == ll.leslie([200, 160, 128], [10, 10, 10]).n0


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("catch", "effort", "options", "message"),
    [
        ([5, 4], [1, 1], {}, "2 period.*at least 3"),
        ([], [], {}, "0 period"),
        ([5, 4, 3], [1, 1, 1], {"rho": 0.2}, "at least 4"),
        ([5, -4, 3], [1, 1, 1], {}, "catch is -4 in period 2.*negative"),
        ([5, 4, 3], [1, 1, -1], {}, "effort is -1 in period 3"),
        ([5, 4, 3, 2], [1, 1, 0, 1], {}, "Period 3 has a catch of 3 but no effort"),
        ([5, None, 3], [1, 1, 1], {}, "period 2.*missing"),
        ([5, "n/a", 3], [1, 1, 1], {}, "'n/a' in period 2.*not a number"),
        ([5, 4, 3], [1, 1], {}, "3 values and effort has 2"),
        ([[5, 4, 3]], [1, 1, 1], {}, "one list or column"),
        ([5, 4, 3], [1, 1, 1], {"midpoint": "one-step"}, "midpoint is 'one-step'"),
        (pd.Series([5, 4, 3]), pd.Series([1, 2, 3])[::-1], {}, "different orders"),
        ([5, 4, 3], [1, 1, 1], {"keep_first": "yes"}, "keep_first is 'yes'"),
        ([0, 0, 0], [1, 1, 1], {}, "no depletion"),
        ([5, 4, 3, 2], [1] * 4, {"rho": 1}, "rho is 1; it must be above -1 and below 1"),
        ([5, 4, 3, 2], [1] * 4, {"rho": "auto"}, "use one of 'one-step'"),
    ],
)
def test_impossible_input(method, catch, effort, options, message):
    with pytest.raises(ValueError, match=message):
        method(catch, effort, **options)


def test_impossible_requests():
    with pytest.raises(ValueError, match=r"catch is 0 in period 3.*use leslie"):
        ll.delury([9, 5, 0, 1], [1] * 4)
    with pytest.raises(ValueError, match="use 'bootstrap' or 'delta'"):
        ll.delury(*LAYSAN).interval("fieller")
    with pytest.raises(ValueError, match="level is 95"):
        ll.leslie(*LAYSAN).interval(level=95)


@pytest.mark.parametrize("keep_first", [False, True])
def test_an_iteration_cut_short_is_solved_to_the_same_rho(keep_first, monkeypatch):
    with ignoring_doubts():
        want = ll.leslie(*LAYSAN, rho="iterated", keep_first=keep_first).rho
        monkeypatch.setattr("lobsterlib._regression._MAX_STEPS", 1)
        fit = ll.leslie(*LAYSAN, rho="iterated", keep_first=keep_first)
    assert fit.rho == approx(want, abs=1e-7)


def test_a_rho_that_runs_to_its_limit_warns():
    rates = 100 - 1.3 ** np.arange(16)
    with pytest.warns(ll.DoubtfulFit) as caught:
        ll.leslie([10] * 16, 10 / rates, rho="iterated")
    assert "did not settle (it reached 0.99)" in str(caught[-1].message)


def test_the_bootstrap_counts_refits_that_do_not_settle():
    with ignoring_doubts():
        fit = ll.leslie([90, 70, 72, 50, 51], [1] * 5, rho="iterated")
    with pytest.warns(ll.DoubtfulFit) as caught:
        assert fit.bootstrap(1e2, seed=1e2).size == 100
    assert "of the refits" in str(caught[-1].message)


@pytest.mark.parametrize("share", [0.1, 0.5, 0.65, 0.7, 0.9, 0.99])
def test_delury_is_not_biased_by_long_periods(share):
    fit = ll.delury(1000 * share * (1 - share) ** np.arange(4), np.ones(4))
    assert fit.n0 == approx(1000, rel=0.05 if share < 2 / 3 else 1e-6)


def test_delury_recovers_a_stock_from_heavy_and_uneven_fishing():
    effort = np.array([1, 2.5, 0.7, 1.8])
    catch = -np.diff(1000 * np.exp(-1.2 * np.append(0, effort.cumsum())))
    fit = ll.delury(catch, effort)
    assert [fit.n0, fit.q] == approx([1000, 1.2], rel=1e-6)
    with pytest.warns(ll.DoubtfulFit) as caught:
        ll.delury(catch, effort, midpoint=False)
    assert "Use midpoint=True" in str(caught[0].message)


@pytest.mark.parametrize("periods", [4, 7])
def test_delurys_default_interval_covers_in_a_short_series(periods):
    rng, q, hits = np.random.default_rng(0), 1 / periods, []
    for _ in range(600):
        rates = 1000 * q * np.exp(-q * (np.arange(periods) + 0.5))
        with ignoring_doubts():
            fit = ll.delury(rates * rng.lognormal(0, 0.1, periods), np.ones(periods))
        hits.append(1000 in fit.interval())
    assert np.mean(hits) == approx(0.95, abs=3 * np.sqrt(0.95 * 0.05 / 600))


@pytest.mark.parametrize("rho", [0, 0.5])
def test_the_test_for_a_curve_agrees_with_statsmodels(rho):
    with ignoring_doubts():
        fit = ll.leslie(*LAYSAN, rho=rho, keep_first=True)
    lags = np.abs(np.subtract.outer(*[np.arange(fit.cpue.size)] * 2))
    other = sm.GLS(fit.cpue, np.vander(fit.cumulative / 1e4, 3), rho**lags).fit()
    assert fit.p_curve == approx(other.pvalues[0])


@pytest.mark.parametrize(
    ("rates", "failure"),
    [
        ([10, 13, 14, 19], "do not fall"),
        ([10, 12, 8, 9], "could be chance"),
        ([1000, 300] + [40] * 15, "less than"),
        (100 - 0.5 * np.arange(12) ** 2, "on a curve"),
        (100 - 2 * np.arange(24) + np.repeat([3, -3, 3, -3], 6), "in runs"),
    ],
)
def test_each_failed_check_is_named(rates, failure):
    with ignoring_doubts():
        fit = ll.leslie(rates, np.ones(len(rates)), midpoint=False)
    assert failure in " ".join(fit.failed_checks)
    assert ("upper 95% limit" in repr(fit)) == (not fit.interval().bounded)


@pytest.mark.parametrize("method", METHODS)
def test_a_sound_logbook_seldom_fails_a_check(method):
    failed = []
    for seed in range(300):
        trip = ll.simulate_depletion(1e4, 6e-5, [1000] * 15, sigma=0.1, seed=seed)
        failed.append(bool(method(trip["catch"], trip["effort"]).failed_checks))
    assert np.mean(failed) < 0.05
