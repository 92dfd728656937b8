import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

import lobsterlib as ll

GROWTH, WEIGHT = ll.VonBertalanffy(183, 0.24, 0.44), ll.WeightAtLength(0.0046, 2.63)


@pytest.mark.parametrize("name", ["hake", "threadfin"])
@pytest.mark.parametrize("form", ["closed", "steps"])
def test_agrees_with_tropfishr(peer, name, form):
    case, _ = peer(f"ypr_bevholt_{name}")
    given, curve = case["inputs"], case["results"]["curve"]
    growth = ll.VonBertalanffy(given.get("Linf", 1), given["K"], given.get("t0", 0))
    weight = ll.WeightAtLength(given.get("a") or given["Winf"], 3)
    lr, lc = (given.get(f"L{x}") or float(growth.length(given[f"t{x}"])) for x in "rc")
    biology = growth, weight, given["M"]
    if form == "closed":
        model, error = ll.beverton_holt(*biology, lc, lc, recruit_length=lr), 1e-6
    else:
        edge, error = ll.KnifeEdge(lc), 1e-3
        model = ll.per_recruit(*biology, edge, edge, recruit_length=lr, step=5e-4)
    assert model.yield_per_recruit(curve["FM"]) == approx(curve["Y_R"], rel=error)
    assert model.biomass(curve["FM"]) == approx(curve["B_R"], rel=error)
    points, exact = model.reference_points(0.5), case["cross_check_not_from_peer"]
    assert points.fmax == approx(exact["Fmax_exact"], rel=max(error, 1e-4))
    assert points.f01 == approx(exact["F01_from_dY_dF"], rel=max(error, 1e-4))
    assert points.f_at_ratio == approx(case["results"]["reference_points"]["F05"], abs=2e-3)


def test_agrees_with_fishmethods(peer):
    case, ages = peer("ypr_age_haddock_noplus")
    given, want = case["inputs"], case["results"]
    model = ll.per_recruit_at_age(
        ages["ssbwgt"],
        given["M"],
        ages["partial"],
        ages["pmat"],
        before_spawning=(given["pF"], given["pM"]),
    )
    assert model.yield_per_recruit(want["curve"]["F"]) == approx(want["curve"]["YPR"])
    assert model.spawning_biomass(want["curve"]["F"]) == approx(want["curve"]["SSBPR"])
    points, exact = model.reference_points(0.3), case["cross_check_not_from_peer"]
    assert [points.f01, points.fmax] == approx(
        [exact["F01_exact"], exact["Fmax_exact"]], rel=1e-4
    )
    assert points.f_at_ratio == approx(want["F_at_30pct_SPR"], abs=1e-4)


@pytest.mark.parametrize("seed", range(20))
def test_closed_form_is_the_integral(seed):
    rng = np.random.default_rng(seed)
    k, m, f = np.exp(rng.uniform(np.log([0.02, 0.1, 0.01]), np.log([1, 2, 20])))
    lc, lm = rng.uniform(10, 95, 2)
    growth, weight = ll.VonBertalanffy(100, k), ll.WeightAtLength(1, rng.uniform(2, 3.5))
    tc, tm = growth.age([lc, lm])

    def alive(t):
        return np.exp(-m * t - f * max(t - tc, 0)) * weight(growth.length(t))

    def total(start):
        middle = max(start, tc)
        pieces = (start, middle), (middle, middle + 60 / (m + f))
        return sum(quad(alive, *ends, epsabs=0)[0] for ends in pieces)

    model = ll.beverton_holt(growth, weight, m, lc, lm)
    assert model.yield_per_recruit(f) == approx(f * total(tc), rel=1e-6, abs=0)
    assert model.spawning_biomass(f) == approx(total(tm), rel=1e-6, abs=0)


def test_when_life_is_very_short_all_are_caught_at_the_limit():
    model = ll.beverton_holt(GROWTH, WEIGHT, 0.3, 90, recruit_length=90)
    assert model.yield_per_recruit(1e6) == approx(WEIGHT(90), rel=1e-5)


@pytest.mark.parametrize("maturity", [60, 100])
def test_age_steps_approach_the_closed_form(maturity):
    def summary(model):
        points = model.reference_points()
        return np.array(
            [model.yield_per_recruit(1), points.fmax, points.f01, points.f_at_ratio]
        )

    exact = summary(ll.beverton_holt(GROWTH, WEIGHT, 0.34, 80, maturity))
    edges = ll.KnifeEdge(80), ll.KnifeEdge(maturity)
    for step in 0.2, 0.02, 0.002:
        summed = summary(ll.per_recruit(GROWTH, WEIGHT, 0.34, *edges, step=step))
        assert summed == approx(exact, rel=step / 2)


@pytest.mark.parametrize("curve", [ll.Logistic(75, 0.2), ll.Dome(100, 20)])
def test_reference_points_meet_their_definitions(curve):
    model = ll.per_recruit(GROWTH, WEIGHT, 0.34, curve, ll.KnifeEdge(76))
    points, f = model.reference_points(0.3), np.linspace(0, 2, 2001)
    yields = model.yield_per_recruit(f)
    slopes = np.gradient(yields, f, edge_order=2)
    assert points.fmax == approx(f[yields.argmax()], abs=1e-3)
    assert np.interp(points.f01, f, slopes) == approx(slopes[0] / 10, rel=1e-3)
    assert model.spawning_ratio(points.f_at_ratio) == approx(0.3)


def test_points_that_do_not_exist_say_so():
    model = ll.beverton_holt(GROWTH, WEIGHT, 0.8, lc=130, maturity=60)
    with pytest.warns(ll.DoubtfulFit, match="no maximum"):
        assert model.fmax() == math.inf
    with pytest.warns(
        ll.DoubtfulFit, match="No F brings the spawning potential ratio down to 20%"
    ):
        assert model.f_at_ratio(0.2) == math.inf
    with pytest.warns(ll.DoubtfulFit, match="no maximum"):
        assert ll.per_recruit_at_age([1, 1], 0, [1, 1]).fmax() == math.inf
    with pytest.warns(ll.DoubtfulFit, match="no F0.1"):
        assert ll.per_recruit_at_age([1], 0.2, [0.01]).f01() == math.inf


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda b: ll.beverton_holt(*b, 0, 80), "m is 0"),
        (lambda b: ll.beverton_holt(*b, 0.3, 800), "lc is 800.*same unit"),
        (lambda b: ll.beverton_holt(*b, 0.3, 80, 60, recruit_length=70), "maturity is 60"),
        (
            lambda b: ll.beverton_holt(*b, 0.3, 80).spawning_ratio(1),
            "maturity was not given",
        ),
        (lambda b: ll.beverton_holt(*b, 0.3, 80, 80).f_at_ratio(20), "ratio is 20"),
        (lambda b: ll.beverton_holt(*b, 0.3, 80).yield_per_recruit(-1), "f is -1"),
        (lambda b: ll.beverton_holt(*b[::-1], 0.3, 80), "growth is a WeightAtLength"),
        (
            lambda b: ll.per_recruit(*b, 0.3, *[ll.KnifeEdge(76)] * 2, recruit_length=99),
            "already mature",
        ),
        (lambda b: ll.per_recruit(*b, 0.3, 80), "give a curve"),
        (lambda b: ll.per_recruit(*b, 0.3, lambda x: x), "share from 0 to 1"),
        (lambda b: ll.per_recruit(*b, 0.3, ll.KnifeEdge(800)).f01(), "selectivity is 0"),
        (lambda b: ll.per_recruit(*b, 0.3, ll.KnifeEdge(80), step=1e-9), "step is 1e-09"),
        (lambda b: ll.per_recruit_at_age([1, 2], 0.3, [1]), "one of each"),
    ],
)
def test_impossible_input(call, message):
    with pytest.raises(ValueError, match=message):
        call((GROWTH, WEIGHT))


@pytest.mark.parametrize(
    ("own", "same"),
    [
        (lambda length: 1 if length >= 76 else 0, ll.KnifeEdge(76)),
        (lambda length: 1 / (1 + math.exp(-0.3 * (length - 76))), ll.Logistic(76, 0.3)),
    ],
)
def test_a_curve_may_be_written_for_one_length_at_a_time(own, same):
    biology = ll.VonBertalanffy(190, 0.25), ll.WeightAtLength(0.001, 3), 0.3
    found, expected = (ll.per_recruit(*biology, x).f01() for x in (own, same))
    assert found == pytest.approx(expected)
