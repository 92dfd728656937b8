import contextlib

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, optimize

import lobsterlib as ll

MODELS = ["fox", "schaefer"]
BOOM_AND_REST = np.r_[np.linspace(0.2, 1.7, 10), np.full(8, 0.2), np.full(7, 0.9)]


def series(stock, sigma=0.0, seed=0, effort=BOOM_AND_REST, start=None):
    f = stock.f_msy * effort
    biomass = stock.project(f=f, start=start)[:-1]
    return f * biomass, 0.002 * biomass * np.random.default_rng(seed).lognormal(
        0, sigma, f.size
    )


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("name", ["abdat", "polacheck_lobster"])
def test_reaches_mqmfs_optimum_from_its_own_start(peer, model, name, recwarn):
    case, data = peer(f"spm_{model}_{name}")
    want = case["results"]
    fit = ll.fit_production(
        data["catch"], data["cpue"], model, case["inputs"]["Binit_estimated"]
    )
    assert fit.negative_log_likelihood == approx(want["negLL"], abs=1e-4)
    assert [fit.r, fit.k, fit.q, fit.sigma] == approx(
        [want["parameters"][x] for x in ("r", "K", "q", "Sigma")], rel=2e-3
    )
    assert [fit.msy, *fit.biomass] == approx([want["MSY"], *want["biomass"]], rel=2e-3)
    assert any("one-way" in str(w.message) for w in recwarn) == (name != "abdat")


@pytest.mark.filterwarnings("ignore:.*runs test")
def test_bootstrap_is_close_to_mqmfs(peer):
    case, data = peer("spm_bootstrap_abdat")
    draws = ll.fit_production(data["catch"], data["cpue"], "schaefer", True).bootstrap()
    for ours, theirs in ("msy", "MSY"), ("r", "r"), ("k", "K"), ("depletion", "Depl"):
        # MQMF permutes residuals and does not inflate them, so its spread is a little less.
        assert draws[ours].quantile(case["results"]["probs"]).tolist() == approx(
            case["results"]["quantiles"][theirs], rel=0.05
        )


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.filterwarnings("ignore:.*one-way")
def test_equilibrium_fit_agrees_with_tropfishr(peer, model):
    case, data = peer("spm_equilibrium_Java")
    fit = ll.fit_equilibrium(data["Y"], data["Y"] / data["f"], model)
    assert [fit.msy, fit.effort_msy] == approx(
        [case["results"][f"{model.title()}_{x}"] for x in ("MSY", "fMSY")]
    )


@pytest.mark.parametrize("seed", range(12))
def test_recovers_simulated_truth_with_years_missing(seed):
    rng = np.random.default_rng(seed)
    stock = ll.Production(rng.uniform(0.2, 0.6), 10 ** rng.uniform(0, 8), MODELS[seed % 2])
    start = stock.k * (0.6 if seed % 3 == 0 else 1)
    catch, cpue = series(stock, start=start)
    cpue = [None if year in (0, 5, 6) else x for year, x in enumerate(cpue)]
    fit = ll.fit_production(catch, cpue, stock.model, estimate_b0=seed % 3 == 0)
    assert [fit.r, fit.k, fit.q, fit.b0] == approx(
        [stock.r, stock.k, 0.002, start], rel=1e-4
    )


@pytest.mark.parametrize("model", MODELS)
def test_equilibrium_is_where_a_projection_settles_and_peaks_at_msy(model):
    stock, f = ll.Production(0.5, 1000, model), np.linspace(0, 1, 1001)
    assert stock.project(f=[0.2] * 200)[-1] == approx(stock.equilibrium(0.2))
    yields = f * stock.equilibrium(f)
    assert [yields.max(), f[yields.argmax()]] == approx([stock.msy, stock.f_msy])
    assert stock.project([2000, 0, 0])[1:].tolist() == [0, 0, 0]


def test_profile_agrees_with_a_general_optimiser():
    catch, cpue = series(ll.Production(0.4, 1000), sigma=0.15)
    fit = ll.fit_production(catch, cpue)

    def score(r):
        biomass = ll.Production(r, 1.1 * fit.msy * np.e / r).project(catch)[:-1]
        return catch.size * np.log(np.log(cpue / biomass).std() / fit.sigma)

    other = optimize.minimize_scalar(score, bounds=(0.3, 0.55))
    assert fit.profile([fit.msy, 1.1 * fit.msy]) == approx([0, other.fun], abs=1e-4)


@pytest.mark.parametrize("model", MODELS)
def test_log_linear_form_recovers_a_continuous_stock(model):
    stock, effort = ll.Production(0.3, 1000, model), 60 * (1 - np.cos(np.arange(40) / 4))
    now, catch = stock.k, []
    for e in effort + 5:
        path = integrate.solve_ivp(
            lambda _, x, e=e: [stock.surplus(x[0]) - 0.002 * e * x[0], 0.002 * e * x[0]],
            (0, 1),
            [now, 0],
            rtol=1e-8,
        )
        now = path.y[0, -1]
        catch.append(path.y[1, -1])
    fit = ll.fit_log_linear(catch, catch / (effort + 5), model)
    assert [fit.r, fit.k, fit.q] == approx([0.3, 1000, 0.002], rel=0.02)


@pytest.mark.parametrize("seed", range(8))
def test_fishing_through_the_year_agrees_with_a_general_solver(seed):
    rng = np.random.default_rng(seed)
    stock = ll.Production(rng.uniform(0.1, 2), 10 ** rng.uniform(0, 7), MODELS[seed % 2])
    rates = [rng.uniform(0, 3), 0, stock.r, 6]
    now = stock.k * rng.uniform(0.1, 1.5)
    for f, year in zip(rates, stock.fish(rates, now).to_numpy(), strict=True):
        end, average = integrate.solve_ivp(
            lambda _, x, f=f: [stock.surplus(x[0]) - f * x[0], x[0]],
            (0, 1),
            [now, 0],
            rtol=1e-9,
            atol=1e-12,
        ).y[:, -1]
        assert year == approx([now, end, average, f * average], rel=1e-6)
        now = end


@pytest.mark.parametrize("model", MODELS)
def test_steady_fishing_settles_at_the_equilibrium(model):
    stock = ll.Production(0.5, 1000, model)
    last = stock.fish([stock.f_msy] * 100).iloc[-1]
    assert [last["end"], last["catch"]] == approx(
        [stock.equilibrium(stock.f_msy), stock.msy]
    )
    assert not stock.fish([0.5, 0], start=0).to_numpy().any()


@pytest.mark.filterwarnings("ignore:.*(one-way|unbounded)")
def test_noise_alone_raises_the_log_linear_msy_of_a_one_way_trip():
    stock, effort = ll.Production(0.8, 1000), np.linspace(0.2, 1.4, 7)
    catch = stock.fish(0.8 * effort)["catch"].to_numpy()
    assert ll.fit_log_linear(catch, catch / effort).msy == approx(stock.msy, rel=0.02)
    noisy = []
    for errors in np.random.default_rng(0).lognormal(0, 0.15, (50, 7)):
        with contextlib.suppress(ValueError):
            noisy.append(ll.fit_log_linear(catch, errors * catch / effort).msy)
    assert len(noisy) > 40
    assert np.median(noisy) > 1.2 * stock.msy


def test_uninformative_series_warn():
    with pytest.warns(ll.DoubtfulFit, match="one-way trip"):
        ll.fit_equilibrium([90, 160, 210], [9, 8, 7])
    with pytest.warns(ll.DoubtfulFit, match="shorter steps"):
        ll.Production(0.5, 10).project(f=[2])
    with pytest.warns(ll.DoubtfulFit) as caught:
        ll.fit_production([10, 12, 9, 11, 10, 12], [2, 2, 2, 2, 2, 2])
    assert "nearly flat" in str(caught[0].message)
    with pytest.warns(ll.DoubtfulFit, match="one-way trip"):
        ll.fit_production(*series(ll.Production(0.4, 1000), effort=np.linspace(0.2, 2, 10)))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ll.fit_production([1, 2, 3], [3, 2, 1]), "at least 4"),
        (
            lambda: ll.fit_production([1, None, 3, 4], [4, 3, 2, 1]),
            "catch is nan in year 2",
        ),
        (lambda: ll.fit_production([1, 2, 3, 4], [4, 0, 2, 1]), "cpue is 0 in year 2"),
        (lambda: ll.fit_production([1, 2, 3, 4], [4, 3, 2]), "one a year"),
        (lambda: ll.fit_production([0, 0, 0, 0], [4, 3, 2, 1]), "no scale"),
        (lambda: ll.fit_production([1, 2, 3, 4], [4, 3, 2, 1], "pella"), "use one of"),
        (lambda: ll.fit_equilibrium([1, 4, 9], [1, 2, 3]), "does not fall"),
        (
            lambda: ll.fit_log_linear([1, 4, 9, 16, 25, 36], [1, 2, 3, 4, 5, 6]),
            "not positive",
        ),
        (lambda: ll.fit_log_linear([5, 4, 6, 2, 3], [5, 4, 6, 2, 3]), "never changes"),
        (lambda: ll.Production(0.5, 10).project(), "one of catch and f"),
        (lambda: ll.Production(0.5, 10).fish([0.2, -1]), "f is -1 in year 2"),
        (lambda: ll.Production(0.5, 10).fish([0.2], start=-1), "start"),
    ],
)
def test_impossible_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ll.Production(0.5, 10).fish([0.2], start=1e4), "same unit"),
        (lambda: ll.Production(0.5, 10).project([1], start=1e4), "same unit"),
        (lambda: ll.Production(0.5, 10).fish([2e5]), "If it is effort"),
        (lambda: ll.Production(1000, 0.5), "r is 1000"),
        (lambda: ll.fit_production([1, 2, 3, 4], [4, 3, 1e-12, 1]), "cpue runs from"),
        (lambda: ll.fit_log_linear([5, 4, 6, 2, 3], [2, 2, 2, 2, 3]), "is steady"),
        (lambda: ll.fit_equilibrium([90, 50.001, 90], [9, 5, 9]), "changes too little"),
        (lambda: ll.fit_production(*series(ll.Production(0.4, 9))).bootstrap(1e9), "draws"),
        (
            lambda: ll.fit_production(*series(ll.Production(0.4, 9))).bootstrap(9, -1),
            "seed",
        ),
    ],
)
def test_input_on_the_wrong_scale(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_projection_that_dies_of_its_input_warns():
    with pytest.warns(ll.DoubtfulFit, match="same unit"):
        ll.Production(0.5, 10).project([2000])
    with pytest.warns(ll.DoubtfulFit, match="crowding"):
        ll.Production(0.5, 10, "schaefer").project([0], start=50)


def test_a_regression_that_gives_an_absurd_stock_is_unbounded():
    effort, log_u = np.array([1, 5, 2, 0.1, 0.1, 0.1, 6, 1]), [0.0]
    for pair in effort[:-1] + effort[1:]:
        log_u.append(0.3 + 0.99 * log_u[-1] - 0.08 * pair)  # unfished at e^30
    with pytest.warns(ll.DoubtfulFit, match="too large for any fishery"):
        fit = ll.fit_log_linear(effort * np.exp(log_u), np.exp(log_u))
    assert fit.msy == fit.k == np.inf
