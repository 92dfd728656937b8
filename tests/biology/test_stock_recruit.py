import math

import numpy as np
import pytest
from pytest import approx
from scipy.special import stdtrit

import lobsterlib as ll

PEER_NAMES = {"beverton-holt": "BevertonHolt", "ricker": "Ricker"}
BIOLOGY = ll.VonBertalanffy(183, 0.24), ll.WeightAtLength(0.0046, 2.63), 0.34
COHORT = ll.beverton_holt(*BIOLOGY, 76, 76)


@pytest.mark.parametrize("model", PEER_NAMES)
@pytest.mark.parametrize("name", ["tigers", "CodNorwegian"])
def test_it_agrees_with_fsa(peer, name, model):
    case, data = peer(f"stock_recruit_{name}")
    theirs = case["results"][PEER_NAMES[model]]["lognormal"]
    fit = ll.fit_stock_recruit(data["stock"], data["recruits"], model)
    assert {"a": fit.a, "b": fit.b} == approx(theirs["estimates"], rel=2e-3)
    assert fit.sigma == approx(theirs["residual_sd"], rel=1e-6)


@pytest.mark.parametrize("model", PEER_NAMES)
def test_king_crabs_show_no_crowding(peer, model):
    case, data = peer("stock_recruit_KingCrabAK")
    with pytest.warns(ll.DoubtfulFit, match="no crowding"):
        fit = ll.fit_stock_recruit(data["stock"], data["recruits"], model)
    assert (fit.a, fit.b) == approx((case["results"]["proportional"]["a"], 0))
    assert fit.most == math.inf and fit.steepness(50_000) == approx(0.2)


def test_recruits_that_fall_as_spawners_rise_give_a_level_line():
    with pytest.warns(ll.DoubtfulFit, match="level line"):
        fit = ll.fit_stock_recruit([1, 2, 3], [40, 20, 10])
    assert fit.predict([0, 1, 9]) == approx([0, 20, 20])
    assert fit.steepness(3) == 1 and "unbounded" in repr(fit)


def test_steepness_and_the_peak_of_known_curves():
    spawners = np.array([5.0, 20, 50, 100])
    fit = ll.fit_stock_recruit(spawners, 10 * spawners / (1 + 0.05 * spawners))
    assert (fit.steepness(100), fit.most) == approx((0.6, 200))
    fit = ll.fit_stock_recruit(spawners, 3 * spawners * np.exp(-spawners / 40), "ricker")
    assert fit.most == approx(120 / math.e)


@pytest.mark.parametrize("h", [0.4, 0.6, 0.9])
@pytest.mark.parametrize("f", [0, 0.15, 0.5, 1.5])
def test_steady_recruitment_is_where_the_generations_end(f, h):
    a, b, recruits = 4 * h / (1 - h), (5 * h - 1) / (1 - h), 1.0
    ratio = float(COHORT.spawning_ratio(f))
    for _ in range(2000):
        recruits = a * ratio * recruits / (1 + b * ratio * recruits)
    assert COHORT.recruitment(f, h) == approx(recruits, abs=1e-6)


@pytest.mark.parametrize("h", [0.2001, 0.3, 0.6, 0.9, 1])
def test_f_msy_is_the_top_of_the_curve(h):
    rates = np.geomspace(1e-6, 2, 20_000)
    best = rates[COHORT.sustainable_yield(rates, h).argmax()]
    assert COHORT.f_msy(h) == approx(best, rel=1e-3)


def test_with_no_peak_f_msy_is_unbounded():
    with pytest.warns(ll.DoubtfulFit, match="no maximum"):
        assert ll.beverton_holt(*BIOLOGY, 150, 76).f_msy(0.9) == math.inf


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ll.fit_stock_recruit([1, 2], [3, 4]), "at least 3"),
        (lambda: ll.fit_stock_recruit([1, 2, 3], [3, 0, 4]), "recruits is 0 in row 2"),
        (lambda: ll.fit_stock_recruit([2, 2, 2], [3, 1, 4]), "in every year"),
        (lambda: ll.fit_stock_recruit([1, 2, 3], [2, 3, 3.5]).steepness(3e6), "same unit"),
        (
            lambda: ll.fit_stock_recruit([1, 2, 3], [1e4, 1e2, 1], "ricker").steepness(300),
            "next to no recruits",
        ),
        (lambda: COHORT.f_msy(80), "steepness is 80"),
    ],
)
def test_impossible_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("name", ["tigers", "CodNorwegian"])
def test_rickers_intervals_agree_with_nls(peer, name):
    case, data = peer(f"stock_recruit_{name}")
    fit = ll.fit_stock_recruit(data["stock"], data["recruits"], "ricker")
    for x, theirs in case["results"]["Ricker"]["lognormal"]["profile_95"].items():
        assert fit.interval(x) == approx(np.maximum(theirs, 0), rel=5e-3)


@pytest.mark.parametrize("name", ["tigers", "CodNorwegian"])
def test_beverton_holts_limits_are_where_nls_defines_them(peer, name):
    """R's own profile of these curves stops short or fails, so a grid applies its rule."""
    case, data = peer(f"stock_recruit_{name}")
    nls = case["results"]["BevertonHolt"]["lognormal"]
    allowed = nls["rss"] * (1 + stdtrit(nls["df"], 0.975) ** 2 / nls["df"])
    S, R = data["stock"].to_numpy(), data["recruits"].to_numpy()
    fit = ll.fit_stock_recruit(S, R)
    other = np.geomspace(1e-3, 1e4, 20_000)[:, None]
    for x in "a", "b", "most":
        for limit in filter(math.isfinite, fit.interval(x)):
            a, b = {
                "a": (limit, other),
                "b": (other, limit),
                "most": (limit * other, other),
            }[x]
            squares = (np.log(R * (1 + b * S) / (a * S)) ** 2).sum(axis=1)
            assert squares.min() == approx(allowed, rel=1e-4)


@pytest.mark.filterwarnings("ignore::lobsterlib.DoubtfulFit")
@pytest.mark.parametrize("model", PEER_NAMES)
def test_80_percent_intervals_hold_the_truth_as_often_as_they_say(model):
    S = np.geomspace(100, 5, 25)
    if model == "ricker":
        truth = {
            "a": 5,
            "b": 0.015,
            "most": 5 / 0.015 / math.e,
            "steepness": math.exp(1.2) / 5,
        }
        median = 5 * S * np.exp(-0.015 * S)
    else:
        truth = {"a": 10, "b": 0.05, "most": 200, "steepness": 0.6}
        median = 10 * S / (1 + 0.05 * S)
    series = median * np.random.default_rng(0).lognormal(0, 0.5, (200, 25))
    fits = [ll.fit_stock_recruit(S, x, model) for x in series]
    for name, value in truth.items():
        low, high = np.transpose([x.interval(name, 0.8, unfished=100) for x in fits])
        error = math.sqrt(0.8 * 0.2 / len(fits))
        assert np.mean((low < value) & (value < high)) == approx(0.8, abs=3 * error)


def test_a_limit_that_the_data_do_not_set_is_open():
    S, noise = np.arange(10.0, 90, 10), np.array([1.1, 0.9, 0.9, 1.1, 1.1, 0.9, 0.9, 1.1])
    with pytest.warns(ll.DoubtfulFit, match="level line"):
        level = ll.fit_stock_recruit(S, 50 * noise * S**-0.01)
    assert level.interval("a")[1] == level.interval("b")[1] == math.inf
    assert level.interval("steepness", unfished=100)[1] == 1
    assert level.interval("most")[0] < level.most < level.interval("most")[1] < 100
    with pytest.warns(ll.DoubtfulFit, match="no crowding"):
        straight = ll.fit_stock_recruit(S, 2 * noise * S**1.01)
    assert (straight.interval("b")[0], straight.interval("most")[1]) == (0, math.inf)
    assert straight.interval("steepness", unfished=100)[0] == approx(0.2)
    with pytest.raises(ValueError, match="unfished="):
        straight.interval("steepness")
