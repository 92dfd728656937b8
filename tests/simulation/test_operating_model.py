from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import lobsterlib as ll
from lobsterlib.teaching import MysteryStock

BIOLOGY = ll.VonBertalanffy(183, 0.24, 0.44), ll.WeightAtLength(0.0046, 2.63), 0.34
CURVES = ll.Logistic(76, 0.2), ll.Logistic(80, 0.2)
STOCK = ll.VirtualStock(*BIOLOGY, *CURVES, recruits=1e5)
RULES = ["quota", "effort", "in-season"]


@pytest.mark.parametrize("seed", range(5))
def test_numbers_balance_at_every_step(seed):
    rng = np.random.default_rng(seed)
    stock = replace(
        STOCK,
        recruit_sigma=0.5,
        season=tuple(rng.uniform(0, 1, 12)),
        growth_cv=0.1,
        refuge=0.3,
    )
    fishery = ll.VirtualFishery(stock, 0.5, replicates=3, seed=seed)
    for f in rng.uniform(0, 4, (40, 3)):
        before = fishery.numbers.copy()
        caught = fishery.step(f).catch
        z = (0.34 + f[:, None, None] * fishery._selected) / 12
        natural = (before * -np.expm1(-z) * 0.34 / 12 / z).sum(axis=(1, 2))
        survivors = fishery.numbers[..., 1:].sum(axis=(1, 2))
        assert survivors + caught + natural == approx(before.sum(axis=(1, 2)), rel=1e-12)


@pytest.mark.parametrize("f", [0.1, 0.6, 2])
@pytest.mark.parametrize("selectivity", [ll.Logistic(76, 0.2), ll.Dome(100, 20)])
def test_equilibrium_agrees_with_per_recruit(f, selectivity):
    stock, model = (
        replace(STOCK, selectivity=selectivity),
        ll.per_recruit(*BIOLOGY, selectivity, CURVES[1]),
    )
    settled = ll.VirtualFishery(stock)
    settled.logbook(np.ones(12 * 40), f / 12)
    for fishery in settled, ll.VirtualFishery(stock, f):
        spawners = fishery.spawning_biomass
        year = fishery.logbook(np.ones(12), f / 12)
        assert year.weight.sum() == approx(1e5 * model.yield_per_recruit(f), rel=0.01)
        assert fishery.spawning_biomass == approx(spawners, rel=1e-4)
    # Spawners are counted at the start of a step, so this needs short ones.
    fine = ll.VirtualFishery(stock, f, steps=365)
    assert fine.spawning_biomass[0] == approx(1e5 * model.spawning_biomass(f), rel=0.01)


@pytest.mark.parametrize(
    ("h", "f", "refuge"), [(0.9, 0.9, 0), (0.6, 0.3, 0), (0.5, 2, 0.4)]
)
def test_steepness_settles_at_the_closed_form(h, f, refuge):
    stock, model = (
        replace(STOCK, steepness=h, refuge=refuge),
        ll.per_recruit(*BIOLOGY, *CURVES),
    )
    ratio = refuge + (1 - refuge) * model.spawning_ratio(f)
    recruits = 1e5 * (4 * h * ratio - (1 - h)) / ((5 * h - 1) * ratio)
    settled = ll.VirtualFishery(stock, steps=26)
    for _ in range(26 * 150):
        settled.step(f)
    for fishery in settled, ll.VirtualFishery(stock, f, steps=26):
        landed = fishery.logbook(np.ones(26), f / 26).weight.sum()
        assert landed == approx(
            (1 - refuge) * recruits * model.yield_per_recruit(f), rel=0.01
        )


def test_below_the_replacement_ratio_the_stock_dies_out():
    stock = replace(STOCK, steepness=0.6)
    f = ll.per_recruit(*BIOLOGY, *CURVES).f_at_ratio(0.4 / 2.4)
    assert ll.VirtualFishery(stock, 0.95 * f).exposed > 0
    with pytest.raises(ValueError, match="cannot replace itself"):
        ll.VirtualFishery(stock, 1.05 * f)
    fishery = ll.VirtualFishery(stock)
    assert fishery.logbook(np.ones(1200), 2 * f / 12).catch[0, -1] < 1


def test_with_one_compartment_it_is_simulate_depletion():
    fishery = ll.VirtualFishery(replace(STOCK, selectivity=ll.KnifeEdge(0)), steps=52)
    fishery.recruitment, effort = 0, np.random.default_rng(0).uniform(0, 900, 20)
    other = ll.simulate_depletion(fishery.exposed[0], 1e-4, effort, m=0.34, period=1 / 52)
    assert fishery.logbook(effort, 1e-4).catch[0] == approx(other["catch"])


def test_a_refuge_keeps_its_share_of_the_spawners():
    unfished = ll.VirtualFishery(STOCK).spawning_biomass
    fishery = ll.VirtualFishery(
        replace(STOCK, refuge=0.25, selectivity=ll.KnifeEdge(1)), 12
    )
    fishery.logbook(np.ones(24), 1)
    assert fishery.spawning_biomass == approx(0.25 * unfished, rel=1e-4)


def test_recruits_have_the_stated_mean_spread_and_season():
    season = (0, 0, 3, 1, *[0] * 8)
    fishery = ll.VirtualFishery(
        replace(STOCK, recruit_sigma=0.4, season=season), replicates=3000
    )
    fishery.logbook(np.zeros(12), 0)
    born = (fishery.numbers[:, 0, :12] * np.exp(0.34 * np.arange(12) / 12))[:, ::-1]
    assert born.mean(axis=0) == approx(1e5 * np.array(season) / 4, rel=0.03)
    assert np.log(born.sum(axis=1)).std() == approx(0.4, rel=0.05)


def test_lengths_give_back_the_mortality_and_the_spread_in_growth():
    edges = np.arange(30, 176, 5)
    [lengths] = ll.VirtualFishery(STOCK, 0.8).length_samples(0.8, 3, 50_000, edges)
    assert ll.catch_curve(lengths, STOCK.growth, (100, 140)).z == approx(1.14, rel=0.03)

    pulse = replace(
        STOCK, season=(1, *[0] * 11), growth_cv=0.08, selectivity=ll.KnifeEdge(0)
    )
    fishery = ll.VirtualFishery(pulse, groups=15)
    fishery.numbers[..., :55] = fishery.numbers[..., 61:] = 0  # one cohort, five years old
    counts = fishery.measure(20_000, np.arange(251))[0]
    sizes = np.repeat(np.arange(250) + 0.5, counts.astype(int))
    assert sizes.std() / sizes.mean() == approx(0.08, rel=0.05)


def test_a_catch_is_met_unless_it_is_too_large():
    fishery = ll.VirtualFishery(STOCK, 0.6, replicates=3)
    taken = fishery.step(catch=[0, 3000, 1e9], max_f=5)
    assert taken.catch[:2] == approx([0, 3000], rel=0.01) and taken.f[2] == approx(5)


@pytest.mark.parametrize("rule", RULES)
def test_with_nothing_random_every_rule_holds_its_target(rule):
    outcome = ll.run_harvest_rule(STOCK, rule, 0.5, years=8, replicates=1, sigma=0)
    ratio = ll.per_recruit(*BIOLOGY, *CURVES).spawning_ratio(0.5)
    assert [outcome.mean_yield, outcome.f.mean(), outcome.spawners.mean()] == approx(
        [1, 0.5, ratio], rel=0.04
    )


def test_a_fixed_quota_fishes_hardest_when_the_stock_is_low():
    stock = replace(STOCK, recruit_sigma=0.5)
    quota, effort, adjusted = (
        ll.run_harvest_rule(stock, x, 0.6, replicates=60, steps=4) for x in RULES
    )
    assert np.corrcoef(quota.f.ravel(), quota.spawners.ravel())[0, 1] < -0.5
    assert quota.risk > max(effort.risk, adjusted.risk)


def test_a_mystery_stock_belongs_to_its_number_and_can_be_solved():
    first, again, other = map(MysteryStock, (7, 7, 8))
    assert first.logbook.equals(again.logbook) and not first.logbook.equals(other.logbook)
    truth = first.reveal(0)
    assert truth.equals(first.reveal(0))
    best = first.reveal(truth["The quota that gives F20"])
    assert best["The F that it gives"] == approx(truth["F20"], rel=0.02)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: replace(STOCK, season=(1, 2)), "12 values"),
        (lambda: replace(STOCK, refuge=20), "refuge is 20"),
        (lambda: ll.VirtualFishery(STOCK, replicates=2).step([1, 2, 3]), "one a replicate"),
        (lambda: ll.VirtualFishery(STOCK).step(), "one of f and catch"),
        (lambda: ll.run_harvest_rule(STOCK, "tac", 0.5), "use one of"),
        (lambda: MysteryStock("me"), "number is 'me'"),
    ],
)
def test_impossible_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(
    ("steps", "k", "rest"), [(12, 0.24, 31), (26, 4, 60), (1, 0.24, 5)]
)
def test_a_rest_is_so_many_steps_with_no_fishing(steps, k, rest):
    stock = replace(
        STOCK,
        growth=ll.VonBertalanffy(183, k),
        recruit_sigma=0.5,
        season=tuple(range(12)),
        growth_cv=0.1,
        refuge=0.3,
        steepness=0.7,
    )
    rested, stepped = (
        ll.VirtualFishery(stock, 0.2, replicates=3, steps=steps) for _ in "ab"
    )
    for fishery in rested, stepped:
        fishery.step([0.1, 1, 2])
        fishery.recruitment = 0.6
    rested.rest(rest)
    for _ in range(rest):
        stepped.step(0)
    assert rested.time == stepped.time
    assert rested.numbers == approx(stepped.numbers, rel=1e-12)
    assert rested.spawning_biomass == approx(stepped.spawning_biomass, rel=1e-12)
    with pytest.raises(ValueError, match="steps is -1"):
        rested.rest(-1)


@pytest.mark.parametrize("junk", [np.nan, -1])
def test_numbers_that_a_reader_has_made_invalid_are_not_sampled(junk):
    fishery = ll.VirtualFishery(STOCK)
    fishery.numbers[0, 0, 3] = junk
    with pytest.raises(ValueError, match=f"numbers is {junk}"):
        fishery.measure(500, np.arange(0, 220, 5))
