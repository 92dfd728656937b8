"""The state-space fit on awkward stocks, with several indices, peeled and projected."""

import math
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import lobsterlib as ll
from benchmarks import awkward_stocks, state_space
from lobsterlib.production import diagnostics, posterior, smoother
from lobsterlib.production.kalman import Stocks
from tests.fixtures import PEERS
from tests.production.test_state_space import CATCH, CPUE, STOCK, TRUTH, simulate

quietly = pytest.mark.filterwarnings("ignore::lobsterlib.DoubtfulFit")
FALLING = CPUE * np.r_[np.ones(16), np.geomspace(1, 0.1, 8)]


@pytest.fixture(scope="module")
def fit():
    return ll.fit_state_space(CATCH, CPUE, draws=2000)


# Awkward stocks


@pytest.mark.parametrize("kind", awkward_stocks.KINDS)
def test_a_slice_of_the_benchmark(kind):
    verdicts = [state_space.judge(kind, seed, draws=300).verdict for seed in range(3)]
    assert "absurd" not in verdicts
    # A flat index, or an unexplained one, may be just what an overfished stock would have given.
    if kind in {"flat", "unexplained"}:
        assert "refused" in verdicts
    else:
        assert verdicts.count("right") >= 2


@pytest.mark.parametrize("seed", [8, 18])
def test_a_flat_stock_that_happens_to_decline_is_not_absurd(seed):
    assert state_space.judge("flat", seed, draws=2000).verdict != "absurd"


def test_the_smoother_weighs_paths_as_brute_force_does():
    n, rng = 200_000, np.random.default_rng(0)
    catch, y = np.array([0.3, 0.3, 0.2, 0.1]), np.log([1, np.nan, np.nan, 0.3])
    P, likelihood = 0.9 * rng.lognormal(0, math.hypot(0.1, 0.1), n), np.ones(n)
    for C, seen in zip(catch, y, strict=True):
        last = P
        if not np.isnan(seen):
            likelihood *= stats.norm.pdf(seen, np.log(P), 0.2) * math.sqrt(2 * math.pi)
        P = P + 0.3 * P * (1 - P) - C * rng.lognormal(0, 0.2, n)
        P = np.maximum(P, 1e-9) * rng.lognormal(0, 0.1, n)

    ones = np.ones(20_000)
    stocks = Stocks("schaefer", 0.3 * ones, np.outer(catch, ones), 0.1 * ones, 0.2)
    with np.errstate(all="ignore"):
        x, _, log_weight = smoother.draw_paths(
            stocks, (0.9, 0.1), np.outer(y, ones), np.full((4, ones.size), 0.2), rng
        )
    weights = np.nan_to_num(np.exp(log_weight))
    assert weights.mean() == pytest.approx(likelihood.mean(), rel=0.02)
    found = np.average(np.nan_to_num(np.exp(x[-1])), weights=weights)
    assert found == pytest.approx(np.average(last, weights=likelihood), rel=0.01)


def test_a_slow_stock_with_a_sparse_survey_is_found_whatever_the_seed():
    truth = ll.Production(0.03, 10_000)
    catch = np.r_[10, 50, 2400, 2400, 2400, 600, np.full(26, 70)]
    survey = np.full(32, np.nan)
    seen = [4, 5, 6, 11, 18, 19, 20, 25, 29, 31]
    survey[seen] = truth.project(catch)[seen] * np.random.default_rng(0).lognormal(
        0, 0.1, 10
    )
    with pytest.warns(ll.DoubtfulFit, match="r="):
        fits = [ll.fit_state_space(catch, survey, draws=1000, seed=x) for x in range(3)]
    for x in fits:
        low, high = x.draws["msy"].quantile([0.025, 0.975])
        assert truth.msy / 4 < low < truth.msy < high < 4 * truth.msy
        assert x.msy == pytest.approx(fits[0].msy, rel=0.1)


@pytest.mark.parametrize("left", [0.025, 1e-4])
def test_a_collapsed_stock_has_no_floor(left):
    B = np.geomspace(1000, left * 1000 / math.e, 25)
    catch = B + TRUTH.surplus(B) - B * B[1] / B[0]
    cpue = B * np.random.default_rng(0).lognormal(0, 0.1, 25)
    draws = ll.fit_state_space(catch, cpue, draws=500).draws["b_over_bmsy"]
    assert left / 2 < draws.quantile(0.025) < draws.quantile(0.975) < 2 * left


def test_a_stock_that_began_fished_is_not_taken_for_unfished():
    stock = awkward_stocks.simulate("rebuilding", 1)
    with pytest.warns(ll.DoubtfulFit) as caught:
        found = ll.fit_state_space(stock.catch, stock.cpue, draws=500)
    assert "start=" in str(caught[0].message)
    first = np.median(found.yearly_b_over_bmsy[:, 0]) / math.e
    assert first == pytest.approx(stock.biomass[0] / stock.k, rel=0.35)


@pytest.mark.filterwarnings("ignore:The upper limit of MSY")
def test_an_unexplained_fall_is_followed_and_fails_its_residual_test():
    with pytest.warns(ll.DoubtfulFit, match="residual"):
        found = ll.fit_state_space(np.r_[CATCH[:16], np.ones(8)], FALLING, draws=500)
    assert found.failed_checks
    assert found.process_error == 0.2
    assert found.p_overfished > 0.9


def test_a_fall_that_the_chosen_priors_cannot_follow_gives_no_status():
    with pytest.warns(ll.DoubtfulFit, match="residual.*withheld.*process_error"):
        found = ll.fit_state_space(
            CATCH, FALLING, k=(1e4, 0.1), process_error=0.01, draws=300
        )
    assert np.isnan([found.b_over_bmsy, found.p_overfished, found.p_overfishing]).all()
    with pytest.raises(ValueError, match="no status"):
        found.project([50])
    for figure in found.plot(), found.kobe():
        assert "No status" in figure.axes[-1].texts[0].get_text()
        plt.close(figure)


def held_at_half_of_bmsy(seed, sigma):
    """The catch and catch rate of a Schaefer stock whose F is 1.5 Fmsy throughout."""
    rng, B = np.random.default_rng(seed), [250.0]
    shares = 0.225 * rng.lognormal(0, 0.1, 25)
    for share in shares[:-1]:
        B.append(B[-1] * (1 + 0.3 * (1 - B[-1] / 1000) - share) * rng.lognormal(0, sigma))
    return shares * B, B * rng.lognormal(0, 0.2, 25)


@quietly
@pytest.mark.parametrize("sigma", [0.03, 0.07])
def test_a_stock_held_overfished_is_not_called_healthy(sigma):
    for seed in range(6):
        data = held_at_half_of_bmsy(seed, sigma)
        found = ll.fit_state_space(*data, "schaefer", draws=300)
        assert not found.p_overfished < 0.5


@quietly
def test_a_status_that_is_the_default_starts_is_named_and_the_remedy_works():
    data = held_at_half_of_bmsy(0, 0.03)
    found = ll.fit_state_space(*data, "schaefer", draws=300)
    assert found.draws[["b_over_bmsy", "f_over_fmsy"]].isna().all(axis=None)
    assert "status" in found.prior_limits
    assert "Give start" in found.failed_checks[0]
    told = ll.fit_state_space(*data, "schaefer", start=(0.25, 0.25), draws=300)
    assert told.p_overfished > 0.8
    assert not told.failed_checks


@quietly
def test_small_first_catches_and_a_clear_fall_keep_their_status():
    for seed in range(10):
        stock, catch, cpue = simulate(TRUTH, seed)
        found = ll.fit_state_space(catch, cpue, draws=300)
        assert "status" not in found.prior_limits
        assert found.b_over_bmsy == pytest.approx(stock[-1] / 1000 * math.e, rel=0.35)


@quietly
def test_the_evidence_is_the_same_by_the_filter_and_by_the_smoother(fit):
    rng = np.random.default_rng(0)
    smoothed = fit._posterior.sample(500, rng, quick=False)
    assert smoothed.evidence == pytest.approx(fit._evidence, abs=0.15)


@quietly
@pytest.mark.parametrize("process_error", [None, 0.2])
@pytest.mark.parametrize("slip", [5, 0.2])
def test_a_slip_in_the_last_value_is_named_and_gives_no_status(slip, process_error):
    cpue = np.r_[CPUE[:-1], slip * CPUE[-1]]
    found = ll.fit_state_space(CATCH, cpue, process_error=process_error, draws=300)
    assert math.isnan(found.b_over_bmsy)
    assert "year 24" in found.failed_checks[0]
    assert "slip" in found.failed_checks[0]


@quietly
def test_an_outlier_that_does_not_drive_the_status_leaves_it(fit):
    cpue = CPUE * np.where(np.arange(24) == 10, 5, 1)
    found = ll.fit_state_space(CATCH, cpue, draws=300)
    assert found.b_over_bmsy == pytest.approx(fit.b_over_bmsy, rel=0.15)


@quietly
def test_an_index_that_ends_above_the_fit_gives_no_status():
    rising = CPUE * np.r_[np.ones(16), np.geomspace(1, 6, 8)]
    found = ll.fit_state_space(CATCH, rising, k=(1e4, 0.1), process_error=0.01, draws=300)
    assert math.isnan(found.b_over_bmsy)


@quietly
def test_a_default_process_error_that_is_too_small_is_no_failure():
    fits = [
        ll.fit_state_space(*simulate(TRUTH, seed, sigma=0.3, tau=0.05)[1:], draws=300)
        for seed in range(12)
    ]
    passed = [not x.failed_checks for x in fits if x.process_error == 0.2]
    assert sum(passed) > len(passed) / 2


@quietly
@pytest.mark.usefixtures("peer")
def test_the_verdict_on_a_borderline_process_error_does_not_hang_on_the_seed():
    data = pd.read_csv(PEERS / "data" / "dataspm.csv")
    for seed in range(5):
        found = ll.fit_state_space(data["catch"], data["cpue"], seed=seed)
        assert found.failed_checks == ()


def test_a_limit_is_the_priors_only_where_the_data_set_none(fit):
    assert fit.prior_limits == fit.failed_checks == ()
    flat = np.random.default_rng(0).lognormal(0, 0.1, 25)
    with pytest.warns(ll.DoubtfulFit, match="limit of MSY is the prior's"):
        found = ll.fit_state_space(
            np.linspace(10, 100, 25), flat, start=(0.9, 0.25), draws=1000
        )
    assert {"upper msy", "upper k"} <= set(found.prior_limits)
    assert "upper msy" in repr(found)


@pytest.mark.parametrize("n", [9, 30])
def test_independent_residuals_seldom_fail_and_a_trend_mostly_does(n):
    noise = np.random.default_rng(n).standard_normal((1000, n))
    failed = [
        np.mean([bool(diagnostics.residual_fault(row, 0.05)) for row in z])
        for z in (noise, (noise + np.linspace(4, -4, n)) / 3)
    ]
    assert failed[0] < 0.07
    assert failed[1] > 0.7


# Several indices, and a CV for each year


def test_combined_indices_keep_their_likelihood():
    y = np.array([[0.1, np.nan], [0.4, -0.2], [np.nan, 0.3]])[..., None]
    variance = np.array([[0.01, 0.02], [0.09, 0.04], [0.3, 0.05]])[..., None]
    mean, sd, agreement = posterior._combine(y, variance)
    apart = np.nansum(stats.norm.logpdf(y, 0.7, np.sqrt(variance)))
    together = stats.norm.logpdf(mean, 0.7, sd).sum() + agreement - math.log(2 * math.pi)
    assert together == pytest.approx(apart)


@quietly
def test_each_index_has_its_own_catchability_and_the_intervals_cover():
    covered, ratios, taus = [], [], []
    for seed in range(30):
        stock, catch, cpue = simulate(TRUTH, seed)
        survey = 50 * stock * np.random.default_rng([1, seed]).lognormal(0, 0.3, 24)
        survey[:10] = np.nan
        indices = pd.DataFrame({"fleet": cpue, "survey": survey})
        found = ll.fit_state_space(catch, indices, start=(1, 0.1), draws=300)
        low, high = found.draws[["msy", "b_over_bmsy"]].quantile([0.1, 0.9]).to_numpy()
        true = np.array([TRUTH.msy, stock[-1] / TRUTH.k * np.e])
        covered.append((low < true) & (true < high))
        ratios.append(found.indices.loc["survey", "q"] / found.q)
        taus.append(found.indices["tau"])
    assert np.mean(covered) == pytest.approx(0.8, abs=0.17)  # three standard errors
    assert np.mean(ratios) == pytest.approx(50, rel=0.06)
    assert np.mean(taus, axis=0) == pytest.approx([0.15, 0.3], rel=0.15)


def test_indices_that_disagree_give_no_status():
    rising = STOCK * np.random.default_rng(1).lognormal(0, 0.05, 24)
    with pytest.warns(ll.DoubtfulFit, match="explain survey: its residuals"):
        found = ll.fit_state_space(CATCH, {"fleet": rising, "survey": FALLING}, draws=300)
    assert list(found.indices["passed"]) == [True, False]
    assert found.indices.loc["survey", "runs_p"] < 0.01
    assert math.isnan(found.p_overfished)
    figure = found.plot()
    assert [x.get_text() for x in figure.axes[0].get_legend().texts] == ["fleet", "survey"]
    plt.close(figure)


def test_a_cv_is_a_known_error_in_any_of_its_forms():
    expected = ll.fit_state_space(CATCH, CPUE, cpue_error=math.log(1.04) ** 0.5, draws=100)
    for cv in 0.2, [0.2] * 24, {"cpue": 0.2}, pd.DataFrame({"cv": [0.2] * 24}):
        assert ll.fit_state_space(CATCH, CPUE, cv=cv, draws=100).msy == pytest.approx(
            expected.msy
        )


@quietly
def test_a_year_with_a_vast_cv_counts_for_little():
    wild, cv = np.r_[CPUE[:-1], 4 * CPUE[-1]], np.r_[np.zeros(23), 3]
    left_out = ll.fit_state_space(CATCH, np.r_[CPUE[:-1], np.nan], draws=1000)
    found = ll.fit_state_space(CATCH, wild, cv=cv, draws=1000)
    assert [found.b_over_bmsy, found.tau] == pytest.approx(
        [left_out.b_over_bmsy, left_out.tau], rel=0.05
    )


@pytest.mark.parametrize(
    ("cpue", "cv", "message"),
    [
        ({}, 0, "a column for each index"),
        ({"a": CPUE, "b": CPUE[1:]}, 0, "index 'b'"),
        ({"year": range(2000, 2024), "a": CPUE}, 0, "the years"),
        ({"a": CPUE, "b": CPUE}, {"a": 0.1}, "those of cpue"),
        (CPUE, 20, "20% as 0.2"),
        (CPUE, -0.1, "cv"),
        (CPUE, [0.1, 0.2], "cv"),
        (CPUE, [None] + [0.1] * 23, "missing in year 1"),
    ],
)
def test_impossible_indices_are_named(cpue, cv, message):
    with pytest.raises(ValueError, match=message):
        ll.fit_state_space(CATCH, cpue, cv=cv)


# Retrospective analysis


def test_mohns_rho_is_that_of_refits_by_hand(fit):
    found, k = fit.retrospective(peels=3), (10 * CATCH.max(), 1)
    peels = [ll.fit_state_space(CATCH[:-n], CPUE[:-n], k=k, draws=2000) for n in (1, 2, 3)]
    for rho, name in (found.rho_b, "b_over_bmsy"), (found.rho_f, "f_over_fmsy"):
        full = np.median(getattr(fit, f"yearly_{name}"), axis=0)[[-2, -3, -4]]
        by_hand = np.mean([getattr(x, name) for x in peels] / full - 1)
        assert rho == pytest.approx(by_hand, abs=0.015)
    figure = found.plot(first_year=2000)
    assert list(figure.axes[0].lines[-1].get_xdata()) == [2022, 2021, 2020]
    plt.close(figure)
    with pytest.raises(ValueError, match="at most 21"):
        fit.retrospective(peels=22)


@quietly
def test_a_stock_that_keeps_disappointing_has_a_positive_rho(fit):
    cpue = CPUE * np.r_[np.ones(18), np.geomspace(0.9, 0.5, 6)]
    found = ll.fit_state_space(CATCH, cpue, draws=500).retrospective()
    assert found.rho_b > max(fit.retrospective().rho_b, 0)
    assert found.rho_f < 0


# Projection


def test_a_projection_with_no_process_error_is_the_production_models(fit):
    steady = replace(fit, draws=fit.draws.assign(r=0.3, k=1000.0, msy=TRUTH.msy, sigma=0.0))
    b = np.full_like(fit.biomass, 300 * math.e / 1000)
    steady = replace(
        steady,
        biomass=np.full_like(b, 300),
        yearly_b_over_bmsy=b,
        yearly_f_over_fmsy=80 / TRUTH.msy / b,
    )
    risks = steady.project([0, 100, 125, 500], years=6, limit=0.7)
    ends = [TRUTH.project([80] + [C] * 6, start=300)[-1] for C in (0, 100, 125)]
    assert list(risks["b_over_bmsy"]) == pytest.approx(
        [*np.multiply(ends, math.e / 1000), 0]
    )
    assert list(risks["p_overfished"]) == list(risks["p_overfishing"]) == [0, 0, 1, 1]
    assert list(risks["p_below_limit"]) == [0, 0, 1, 1]


@quietly
def test_projected_risks_come_true_as_often_as_they_say():
    catches, said, happened = np.array([80, 110, 140]), [], []
    for seed in range(60):
        stock, catch, cpue = simulate(TRUTH, seed)
        B, rng = np.full(3, stock[-1]), np.random.default_rng([2, seed])
        for C in catch[-1], *[catches] * 8:
            B = np.maximum(B + TRUTH.surplus(B) - C, 0) * rng.lognormal(0, 0.05)
        found = ll.fit_state_space(
            catch, cpue, start=(1, 0.1), process_error=0.05, draws=200
        )
        said.append(found.project(catches, years=8)["p_overfished"])
        happened.append(TRUTH.k / math.e > B)
    # To three standard errors
    assert np.mean(said, axis=0) == pytest.approx(np.mean(happened, axis=0), abs=0.19)
