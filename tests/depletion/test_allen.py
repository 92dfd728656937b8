from contextlib import suppress

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import least_squares

import lobsterlib as ll
from lobsterlib.teaching import ignoring_doubts

NECKER = ll.datasets.load("necker/monthly_catch")[["catch_i", "effort_i"]][1:].to_numpy().T
JANUARY_1977, IDLE_IN_1977 = 2, [3, 4, 5]


def stock_path(n0, a, catch):
    stock = [n0]
    for taken in catch[:-1]:
        stock.append(a * (stock[-1] - taken))
    return np.array(stock)


def general_fit(catch, effort, weights=1):
    """N0 in hundred thousands, q in hundred-thousandths, and A."""

    def gaps(p):
        mid_month = stock_path(p[0] * 1e5, p[2], catch) - catch / 2
        return weights * (catch - p[1] * 1e-5 * effort * mid_month)

    return least_squares(gaps, [1.3, 4, 1], ftol=1e-14, xtol=1e-14)


@pytest.mark.parametrize(("periods", "a"), [(730, 1.0003), (1100, 0.9993), (1100, 1.05)])
def test_recovers_a_long_series(periods, a):
    taken = np.random.default_rng(0).uniform(0.2, 1.8, periods) * max(1 - 1 / a, 0.0015)
    stock = 1e5 * np.append(1, np.cumprod(a * (1 - taken[:-1])))
    fit = ll.allen(taken * stock, taken / (1e-5 * (1 - taken / 2)))
    assert fit.stock == approx(stock, rel=1e-5)
    assert [fit.a - 1, fit.q] == approx([a - 1, 1e-5], rel=1e-5)


@pytest.mark.parametrize("seed", range(8))
def test_recovers_simulated_truth_through_idle_periods(seed):
    rng = np.random.default_rng(seed)
    a, catch = rng.uniform(0.97, 1.1), rng.uniform(0, 400, 15) * (np.arange(15) % 4 != 1)
    stock = stock_path(10_000, a, catch)
    fit = ll.allen(catch, catch / (2e-4 * (stock - catch / 2)))
    assert [fit.n0, fit.q, fit.a] == approx([10_000, 2e-4, a], rel=1e-4)
    assert fit.stock == approx(stock, rel=1e-4)


def test_agrees_with_a_general_optimiser_and_warns_about_the_sign():
    catch, effort = NECKER
    other = general_fit(catch, effort)
    with pytest.warns(ll.DoubtfulFit, match="grow or shrink"):
        fit = ll.allen(catch, effort)
    assert [fit.n0 / 1e5, fit.q * 1e5, fit.a] == approx(other.x, rel=1e-4)
    assert fit.sum_of_squares == approx(2 * other.cost)

    limit = fit.sum_of_squares * (1 + 4.325 / 21)  # F(1, 21) at 5%
    inside, outside = (ll.allen(catch, effort, fit.a_upper + d) for d in (0, 0.001))
    assert inside.sum_of_squares < limit < outside.sum_of_squares


def test_neckers_may_stock_and_surplus_with_the_idle_months_left_out():
    catch, effort = np.delete(NECKER, IDLE_IN_1977, axis=1)
    with pytest.warns(ll.DoubtfulFit, match="grow or shrink"):
        fit = ll.allen(catch, effort)
    n0, _, a = general_fit(catch, effort).x
    assert fit.stock == approx(stock_path(n0 * 1e5, a, catch), rel=1e-4)
    may_1977, january_1979 = fit.stock[[JANUARY_1977 + 1, -4]]
    assert [may_1977, january_1979 * (fit.a**12 - 1)] == approx([118_200, 10_700], abs=50)


@pytest.mark.parametrize("left_out", [[], IDLE_IN_1977])
def test_neckers_idle_months_matter_only_through_january(left_out):
    catch, effort = np.delete(NECKER, left_out, axis=1)
    n0, _, a = general_fit(catch, effort, np.arange(catch.size) != JANUARY_1977).x
    assert n0 == approx(1.9, abs=0.05) and 0.995 < a < 1


def test_never_returns_a_negative_stock():
    with pytest.raises(ValueError, match="no finite, positive stock"):
        ll.allen(*NECKER, a=0.9)
    with pytest.raises(ValueError, match="No A from"):
        ll.allen([0] * 5, [1] * 5)
    with pytest.raises(ValueError, match="same in every period"):
        ll.allen([10] * 6, [1] * 6)
    with pytest.warns(ll.DoubtfulFit, match="under 5%"):
        ll.allen(*NECKER, a=0.954)
    with pytest.raises(ValueError, match="at least 4"):
        ll.allen([5, 4, 0, 3], [1, 1, 0, 1])


def noisy_catches(effort, q, seed):
    """From 100,000 animals with A = 1.01."""
    stock, catch = 1e5, []
    for share in q * effort * np.random.default_rng(seed).lognormal(0, 0.3, effort.size):
        catch.append(stock * share / (1 + share / 2))
        stock = 1.01 * (stock - catch[-1])
    return np.array(catch)


@pytest.mark.filterwarnings("ignore::lobsterlib.DoubtfulFit")
def test_a_stock_on_the_edge_of_the_search_is_unbounded_and_never_vast():
    effort = NECKER[1]
    catches = [noisy_catches(effort, 4e-5, seed) for seed in range(20)]
    fits = [ll.allen(catch, effort) for catch in catches]
    assert all(x.n0 < 30e5 or (x.n0, x.q, x.bounded) == (np.inf, 0, False) for x in fits)
    catch, fit = next(x for x in zip(catches, fits, strict=True) if np.isinf(x[1].n0))
    time = np.arange(effort.size)
    trend = least_squares(lambda p: catch - p[0] * effort * p[1] ** time, [4, 1])
    assert fit.a_lower <= fit.a == approx(trend.x[1], abs=0.001)
    assert fit.sum_of_squares == approx(2 * trend.cost, rel=0.01)
    assert (
        "unbounded" in repr(fit) and fit.plot().axes[1].texts[0].get_text() == "Unbounded"
    )


def test_steady_effort_cannot_tell_growth_from_fishing_and_the_remedy_works():
    effort = np.full(12, 1000.0)
    catch = noisy_catches(effort, 2e-4, 0)
    with pytest.raises(ValueError, match="Give a yourself"):
        ll.allen(catch, effort)
    fit = ll.allen(catch, effort, a=1.01)
    assert fit.bounded and fit.n0 == approx(1e5, rel=0.2)


def test_nearly_steady_effort_sets_no_limit_on_a_and_is_refused():
    effort = np.random.default_rng(0).uniform(800, 1200, (20, 12))
    for seed, traps in enumerate(effort):
        with pytest.raises(ValueError, match="cannot tell growth from fishing"):
            ll.allen(noisy_catches(traps, 2e-4, seed), traps)


def test_a_small_fast_growing_stock_is_not_offered_for_a_closed_one():
    # Simulated from a closed stock of 10,000. Least squares prefers 1,201, with A = 1.69.
    catch = [590, 368, 524, 336, 295, 564, 862, 485, 344, 379, 198, 284, 298, 121, 274]
    effort = [121, 75, 127, 86, 72, 112, 166, 133, 86, 123, 87, 96, 103, 50, 106]
    with pytest.raises(ValueError, match="a=1 is a closed stock"):
        ll.allen(catch, effort)
    fit = ll.allen(catch, effort, a=1)
    assert fit.n0_lower < 10_000 < fit.n0_upper and not fit.failed_checks


def pulse_fishery(seed, a, sigma):
    """From 10,000 animals, with widely varying effort and multiplicative noise."""
    rng = np.random.default_rng(seed)
    effort, stock, catch = rng.lognormal(0, 0.8, 24), 1e4, []
    for f in 2.5 * effort / effort.sum() * rng.lognormal(0, sigma, 24):
        catch.append(-stock * np.expm1(-f))
        stock = a * (stock - catch[-1])
    return np.array(catch), effort


@pytest.mark.parametrize(("a", "given"), [(1.05, None), (1.05, 1.05), (0.97, None)])
def test_the_stocks_interval_covers_and_a_wrong_stock_fails_its_checks(a, given):
    fits = []
    for seed in range(100):
        with suppress(ValueError), ignoring_doubts():
            fits.append(ll.allen(*pulse_fishery(seed, a, 0.1), given))
    assert len(fits) > 90
    assert np.mean([x.n0_lower <= 1e4 <= x.n0_upper for x in fits]) > 0.89
    assert sum(not (x.failed_checks or 5e3 < x.n0 < 2e4) for x in fits) <= 2


def test_the_stocks_limits_agree_with_a_general_optimiser():
    catch, effort = pulse_fishery(0, 1.05, 0.05)
    fit = ll.allen(catch, effort)

    def squares(n0=None):
        def gaps(p):
            middle = stock_path(n0 or p[2] * 1e4, p[1], catch) - catch / 2
            return (catch - p[0] * effort * middle) / fit.predicted

        return least_squares(gaps, [fit.q, fit.a, 1]).cost

    rises = [squares(x) / squares() - 1 for x in (fit.n0_lower, fit.n0_upper)]
    assert rises == approx([4.325 / 21] * 2, rel=0.02)  # F(1, 21) at 5%


def test_neckers_stock_is_shown_as_one_of_many():
    with ignoring_doubts():
        fit = ll.allen(*NECKER)
    stock, interval, point = repr(fit).splitlines()[1:4]
    assert stock.endswith("unbounded") and interval.endswith("to unbounded")
    assert point.startswith("One of many") and "one of many" in fit.failed_checks[0]
