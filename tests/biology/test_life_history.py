"""Growth, selectivity and mortality."""

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

import lobsterlib as ll

GROWTH = ll.VonBertalanffy(183, 0.24, t0=0.44)


@pytest.mark.parametrize("seed", range(5))
def test_age_undoes_length(seed):
    rng = np.random.default_rng(seed)
    growth = ll.VonBertalanffy(*rng.uniform([10, 0.05, -1], [300, 1, 1]))
    ages = growth.t0 + rng.uniform(0, 10, 20)
    assert growth.age(growth.length(ages)) == approx(ages)


def test_growth_solves_its_differential_equation():
    path = integrate.solve_ivp(lambda _, x: 0.24 * (183 - x), (0.44, 5), [0], rtol=1e-9)
    assert GROWTH.length(5) == approx(path.y[0, -1])
    assert GROWTH.length(0) == 0


def test_dome_is_a_gamma_density_scaled_to_one():
    lengths, density = np.arange(0, 200, 10), stats.gamma(20, scale=5).pdf
    assert ll.Dome(95, 20)(lengths) == approx(density(lengths) / density(95))


def test_baranov_adds_up_the_catch_through_the_year():
    caught = integrate.quad(lambda t: 0.7 * 500 * np.exp(-1.0 * t), 0, 1)[0]
    assert ll.baranov(500, [0.7, 0], [0.3, 0]) == approx([caught, 0])


def test_mean_length_recovers_simulated_mortality():
    ages = GROWTH.age(90) + stats.expon(scale=1 / 1.2).ppf(np.arange(0.5, 1e5) / 1e5)
    assert ll.mean_length_z(GROWTH.length(ages).mean(), GROWTH, 90) == approx(1.2, rel=1e-4)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ll.VonBertalanffy(-1, 0.2), "linf is -1"),
        (lambda: ll.VonBertalanffy(100, "fast"), "k is 'fast'"),
        (lambda: GROWTH.age([100, 183]), "length is 183.*same unit"),
        (lambda: GROWTH.length([1, np.nan]), "position 2"),
        (lambda: ll.WeightAtLength(1, 3)(-5), "length is -5"),
        (lambda: ll.Logistic(80, 0), "slope is 0"),
        (lambda: ll.Dome(80, 1), "shape is 1"),
        (lambda: ll.baranov(100, -0.1, 0.2), "f is -0.1"),
        (lambda: ll.mean_length_z(85, GROWTH, 90), "not above lc"),
        (lambda: ll.mean_length_z(185, GROWTH, 90), "never reaches"),
    ],
)
def test_impossible_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_mean_length_agrees_with_r_packages(peer):
    case, data = peer("meanlength_Z_pinfish")
    given = case["inputs"]
    mean = data["sl"][data["sl"] >= given["Lc"]].mean()
    sample = mean, ll.VonBertalanffy(given["Linf"], given["K"]), given["Lc"]
    assert ll.mean_length_z(*sample) == approx(case["results"]["Z_beverton_holt"])
    arithmetic = case["cross_check_not_from_peer"]["EA_root_with_arithmetic_mean"]
    assert ll.mean_length_z(*sample, lmax=given["La"]) == approx(arithmetic, rel=1e-5)

    case, _ = peer("meanlength_Z_binned_goatfish")
    growth, lc = (
        ll.VonBertalanffy(case["inputs"]["Linf"], case["inputs"]["K"]),
        case["results"]["Lprime_used"],
    )
    assert ll.mean_length_z(ll.read_lengths(case["path"]).mean(lc), growth, lc) == approx(
        case["results"]["Z"]
    )


def test_ehrhardt_ault_recovers_mortality_when_large_animals_are_hidden():
    lengths = GROWTH.length(
        GROWTH.age(90) + stats.expon(scale=2).ppf(np.arange(0.5, 1e5) / 1e5)
    )
    seen = lengths[lengths < 130].mean()
    assert ll.mean_length_z(seen, GROWTH, 90, lmax=130) == approx(0.5, rel=1e-3)
    assert ll.mean_length_z(seen, GROWTH, 90) > 0.9
    with pytest.raises(ValueError, match="even with no deaths"):
        ll.mean_length_z(125, GROWTH, 90, lmax=130)


def test_f_for_catch_undoes_baranov():
    f, m = np.random.default_rng(0).uniform(0, 4, (2, 50))
    assert ll.f_for_catch(1e4, ll.baranov(1e4, f, m), m) == approx(f)
    assert ll.f_for_catch(10, [0, 10, 11], 0.3).tolist() == [0, np.inf, np.inf]


@pytest.mark.parametrize("m", [0, 1e-9, 0.3, 50])
def test_f_for_catch_solves_for_any_share_of_the_stock(m):
    shares = np.array([1e-12, 0.5, 1 - 1e-6, 1 - 1e-12])
    assert ll.baranov(1, ll.f_for_catch(1, shares, m), m) / shares == approx(1, rel=1e-14)


@pytest.mark.parametrize("name", ["lobster_like", "fishmethods_example"])
def test_natural_mortality_agrees_with_fsa(peer, name):
    case, _ = peer(f"natural_mortality_{name}")
    linf, k, temperature, age = (
        case["inputs"][x] for x in ("Linf_cm", "K", "temperature_C", "tmax")
    )
    assert {
        "pauly_length": ll.pauly_m(linf, k, temperature),
        "then_growth": ll.then_growth_m(linf, k),
        "then_tmax": ll.then_age_m(age),
    } == approx(case["results"]["FSA_full_precision"])


@pytest.mark.parametrize("lmax", [None, 150])
def test_a_mean_length_barely_above_lc_warns(lmax):
    with pytest.warns(ll.DoubtfulFit, match="over 30 times K"):
        z = ll.mean_length_z(81, ll.VonBertalanffy(181, 0.25), 80, lmax)
    assert z == pytest.approx(25)
