"""The state-space fit, against JABBA's model, brute force, closed forms and known truth."""

import warnings

import matplotlib.pyplot as plt
import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from scipy import stats

import lobsterlib as ll
from lobsterlib.production import importance
from lobsterlib.production.kalman import Stocks

SHARES = np.r_[np.linspace(0.1, 1.7, 12), np.linspace(1.2, 0.3, 5), np.linspace(0.3, 1, 7)]
THEIR_NAMES = {
    "r": "r",
    "k": "K",
    "msy": "MSY",
    "sigma": "sigma_process",
    "tau": "tau",
    "b_over_bmsy": "B_over_Bmsy_last",
    "f_over_fmsy": "F_over_Fmsy_last",
}


def simulate(truth, seed, sigma=0.05, tau=0.15):
    """The stock, catch and catch rate of a fishery that overshoots and then rests."""
    rng, stock = np.random.default_rng(seed), [truth.k]
    for share in truth.f_msy * SHARES[:-1]:
        B = stock[-1]
        stock.append((B + truth.surplus(B) - share * B) * rng.lognormal(0, sigma))
    stock = np.array(stock)
    return stock, truth.f_msy * SHARES * stock, stock * rng.lognormal(0, tau, stock.size)


TRUTH = ll.Production(0.3, 1000)
STOCK, CATCH, CPUE = simulate(TRUTH, 0)


@pytest.mark.parametrize("model", ["fox", "schaefer"])
@pytest.mark.parametrize("species", ["lobster", "hake"])
def test_it_agrees_with_jabbas_model(peer, model, species):
    case, data = peer(f"jabba_{model}_polacheck_{species}")
    given = case["inputs"]
    fit = ll.fit_state_space(
        data["catch"],
        data["cpue"],
        model,
        r=(given["r_median"], given["r_log_sd"]),
        k=(given["K_median"], given["K_log_sd"]),
        catch_error=given["catch_log_sd"],
        cpue_error=given["fixed_observation_sd"],
    )
    assert fit.converged
    assert fit.effective_draws > 1000
    for ours, theirs in THEIR_NAMES.items():
        expected = case["cross_check_not_from_peer"]["quantiles"][theirs]
        assert getattr(fit, ours) == pytest.approx(expected[3], rel=0.03)
        found = fit.draws[ours].quantile(case["results"]["probs"])
        assert list(found) == pytest.approx(expected, rel=0.08)
    # The yearly series are from JABBA's own short chains, and so are rougher.
    run = case["results"]["default_length"]
    for ours, theirs in (
        (fit.yearly_b_over_bmsy, "B_over_Bmsy"),
        (fit.yearly_f_over_fmsy, "F_over_Fmsy"),
    ):
        assert np.median(ours, axis=0) == pytest.approx(run[theirs]["median"], rel=0.1)


def test_it_agrees_with_brute_force_where_the_filter_is_far_from_exact():
    """Stocks drawn from the priors, run forward, and weighed by the catch rates.

    Many come close to dying out.
    """
    catch, cpue = np.array([300, 400, 300, 100.0]), np.array([1, 0.7, np.nan, 0.25])
    rng, n = np.random.default_rng(1), 1_000_000
    r, k = 0.5 * rng.lognormal(0, 0.3, n), 1000 * rng.lognormal(0, 0.3, n)
    sigma = rng.gamma(4, 1 / (4 * 0.1**2), n) ** -0.5
    log_q, log_tau = rng.normal(np.log(1.1 / k), 0.5), rng.uniform(-5, 0.2, n)
    score = log_q + np.log(np.exp(log_q) * k / 1.1) ** 2 / (2 * 0.5**2)
    score += -0.002 * log_tau - 0.001 * np.exp(-2 * log_tau)
    score -= 500 * (log_tau.clip(0) ** 2 + np.log(sigma / 0.4).clip(0) ** 2)
    sd, P = np.hypot(np.exp(log_tau), 0.2), 0.9 * rng.lognormal(0, 0.1, n)
    for C, U in zip(catch, cpue, strict=True):
        last = P * rng.lognormal(0, sigma)
        score -= 500 * np.log(last / last.clip(max=1.3)) ** 2
        if U > 0:
            score -= np.log(sd) + ((np.log(U / k / last) - log_q) / sd) ** 2 / 2
        score[last < 1e-20] = -np.inf  # the catch took everything
        taken = C * rng.lognormal(0, 0.2, n) / k
        P = np.maximum(last + r * last * (1 - last) - taken, 1e-30)
    weights = np.exp(score - score.max())

    priors = (0.5, 0.3), (1000, 0.3), (0.9, 0.1)
    given = catch, cpue, "schaefer", *priors, 0.2, 0.2
    fits = [
        ll.fit_state_space(*given, process_error=0.1, draws=10_000, seed=x) for x in (0, 3)
    ]
    for name, values in {
        "k": k,
        "r": r,
        "b_over_bmsy": 2 * last,
        "f_over_fmsy": taken / last / (r / 2),
    }.items():
        points = [0.1, 0.5, 0.9]
        expected = np.quantile(values, points, weights=weights, method="inverted_cdf")
        for fit in fits:
            found = fit.draws[name].quantile(points)
            assert list(found) == pytest.approx(expected, rel=0.07)


def test_the_weighted_filter_is_exact_for_a_random_walk():
    n, seen = 100_000, np.array([0.1, -0.2, np.nan, 0.05])
    walk = Stocks("fox", np.zeros(n), np.zeros((4, n)), np.full(n, 0.1), 0)
    filtered, score = walk.filter((1, 0.3), np.tile(seen, (n, 1)).T, np.full((4, n), 0.2))
    correction = walk.draw_paths(filtered, np.random.default_rng(0))[2]
    likelihood = np.exp(score + correction).mean() / (2 * np.pi) ** 1.5
    years = np.array([1, 2, 4])
    covariance = 0.09 + 0.01 * np.minimum.outer(years, years) + 0.04 * np.eye(3)
    expected = stats.multivariate_normal(cov=covariance).pdf(seen[years - 1])
    assert likelihood == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize("shape", [-0.3, 0.2, 0.7, 1.2])
def test_the_tail_of_pareto_weights_is_their_shape(shape):
    weights = stats.genpareto(shape).rvs(400_000, random_state=0)
    assert importance.tail_shape(weights) == pytest.approx(shape, abs=0.12)


def test_effective_draws_do_not_overstate_the_precision():
    fits = [ll.fit_state_space(CATCH, CPUE, draws=200, seed=seed) for seed in range(60)]
    logs = np.log([fit.draws["k"] for fit in fits])
    shown = logs.var() / logs.mean(axis=1).var(ddof=1)
    assert np.mean([fit.effective_draws for fit in fits]) < 1.3 * shown


def test_intervals_cover_the_truth_about_as_often_as_they_claim():
    covered = []
    for seed in range(80):
        stock, catch, cpue = simulate(TRUTH, seed)
        fit = ll.fit_state_space(catch, cpue, start=(1, 0.1), draws=300)
        low, high = fit.draws[["msy", "b_over_bmsy"]].quantile([0.1, 0.9]).to_numpy()
        true = np.array([TRUTH.msy, stock[-1] / TRUTH.k * np.e])
        covered.append((low < true) & (true < high))
    assert np.mean(covered, axis=0) == pytest.approx(0.8, abs=0.14)  # three standard errors


def test_years_with_no_catch_rate_are_less_certain():
    cpue = [None, *CPUE[1:-5], *[np.nan] * 5]
    full, gappy = (ll.fit_state_space(CATCH, x) for x in (CPUE, cpue))
    spread = [np.log(x.draws["q"] * x.biomass[:, -1]).std() for x in (full, gappy)]
    assert spread[1] > 1.2 * spread[0]


@pytest.mark.filterwarnings("ignore:.*residuals")
def test_luck_finds_a_bad_year():
    stock = [1000.0]
    for year, share in enumerate(0.3 * SHARES[:-1]):
        B = stock[-1]
        stock.append((B + TRUTH.surplus(B) - share * B) * (0.6 if year == 9 else 1))
    fit = ll.fit_state_space(0.3 * SHARES * stock, stock, process_error=0.1)
    luck = np.median(fit.luck, axis=0)
    assert luck.argmin() == 9
    assert np.mean(fit.luck[:, 9] < 0) > 0.95


@pytest.mark.parametrize(("c", "u"), [(1e6, 1), (1e-4, 1e7)])
def test_answers_rescale_with_the_units(c, u):
    usual = ll.fit_state_space(CATCH, CPUE, k=(900, 1), draws=200).draws
    other = ll.fit_state_space(c * CATCH, u * CPUE, k=(900 * c, 1), draws=200).draws
    np.testing.assert_allclose(other / [c, 1, c, u / c, 1, 1, 1, 1], usual, rtol=1e-5)


def test_a_sampler_that_cannot_cover_the_posterior_says_so():
    def spike(points):  # a thin ring, which no t resembles
        return -1e12 * (np.hypot(*points) - 1) ** 2, points

    rng = np.random.default_rng(0)
    found = importance.sample(spike, np.zeros(2), np.ones(2), 400, rng)
    assert found.effective < 20
    assert found.tail > importance.HEAVY_TAIL


def test_priors_under_which_the_stock_cannot_survive_are_refused():
    with pytest.raises(ValueError, match="did not converge"):
        ll.fit_state_space(
            CATCH, CPUE, r=(0.05, 0.01), k=(300, 0.01), process_error=0.05, draws=100
        )


def test_a_prior_that_the_data_contradict_gets_a_warning():
    with pytest.warns(ll.DoubtfulFit, match="pull k"):
        ll.fit_state_space(CATCH, CPUE, r=(0.3, 0.1), k=(400, 0.2))


def test_more_process_error_than_expected_gets_a_warning():
    _, catch, cpue = simulate(TRUTH, 0, sigma=0.3, tau=0.02)
    with pytest.warns(ll.DoubtfulFit, match="larger"):
        ll.fit_state_space(catch, cpue, k=(1000, 0.5))


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"r": 0.3}, r"r is 0.3; give a prior as \(median"),
        ({"r": (0.3, (1, 2))}, "sd of the log of r"),
        ({"r": (30, 0.5)}, "median of r is 30"),
        ({"k": (1, 0.5)}, "median of k is 1"),
        ({"k": (1000, 500)}, "sd of the log of k is 500"),
        ({"start": (90, 0.1)}, "median of start is 90"),
        ({"catch_error": 10}, "catch_error is 10"),
        ({"cpue_error": -1}, "cpue_error is -1"),
        ({"process_error": 0}, "process_error is 0"),
        ({"draws": 5}, "draws is 5"),
        ({"model": "pella"}, "model is 'pella'"),
    ],
)
def test_impossible_input_is_named(wrong, message):
    with pytest.raises(ValueError, match=message):
        ll.fit_state_space(CATCH, CPUE, **wrong)


@pytest.mark.parametrize("method", ["plot", "kobe"])
def test_the_kobe_plot_draws_the_yearly_medians_and_the_quarters(method):
    fit = ll.fit_state_space(CATCH, CPUE, draws=300)
    figure = getattr(fit, method)(first_year=1990)
    ax = figure.axes[-1]
    track = ax.lines[1].get_xydata()
    assert track[-1] == pytest.approx([fit.b_over_bmsy, fit.f_over_fmsy])
    both, fishing, low, _ = (float(x.get_text().split()[-1][:-1]) / 100 for x in ax.texts)
    assert both + low == pytest.approx(fit.p_overfished, abs=0.011)
    assert both + fishing == pytest.approx(fit.p_overfishing, abs=0.011)
    assert [x.get_text() for x in ax.get_legend().texts][:2] == ["1990", "2013"]
    plt.close(figure)


# Properties


@given(
    r=st.floats(0.2, 0.5),
    k=st.floats(1, 1e9),
    model=st.sampled_from(["fox", "schaefer"]),
)
def test_clean_data_give_back_the_stock(r, k, model):
    truth = ll.Production(r, k, model)
    stock, catch, cpue = simulate(truth, 0, sigma=0, tau=0)
    fit = ll.fit_state_space(
        catch, cpue, model, start=(1, 0.05), process_error=0.01, draws=300
    )
    assert fit.msy == pytest.approx(truth.msy, rel=0.05)
    assert np.median(fit.biomass, axis=0) == pytest.approx(stock, rel=0.1)


@settings(max_examples=10, phases=[Phase.generate])
@given(st.lists(st.tuples(st.floats(1e-3, 1e3), st.floats(1e-3, 1e3)), min_size=3))
def test_any_series_gives_possible_numbers_or_is_refused(rows):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ll.DoubtfulFit)
        try:
            fit = ll.fit_state_space(*np.transpose(rows), draws=50)
        except ValueError as error:
            assert "did not converge" in str(error)
            return
    assert np.isfinite(fit.draws.loc[:, :"tau"]).all(axis=None)
    assert fit.failed_checks or np.isfinite(fit.b_over_bmsy)
    assert (fit.biomass > 0).all()


@pytest.mark.filterwarnings("ignore:.*residuals")
def test_a_capacity_in_kilograms_for_catches_in_tonnes_gets_a_warning():
    with pytest.warns(ll.DoubtfulFit, match="catch's unit"):
        ll.fit_state_space(
            CATCH, CPUE, k=(1000 * TRUTH.k, 0.5), process_error=0.2, draws=500
        )
