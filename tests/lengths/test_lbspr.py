"""LBSPR against the R package's cases, closed forms and simulated stocks."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import cumulative_trapezoid
from scipy.stats import norm

import lobsterlib as ll
from lobsterlib.teaching import ignoring_doubts

MATURE = ll.Logistic(87, 0.2)
EDGES = np.arange(0, 256, 5.0)


def logistic(l50, l95):
    return ll.Logistic(l50, np.log(19) / (l95 - l50))


def by_age(f_over_m, gear, m_over_k=2.4, linf=195):
    """The catch's lengths and the true ratio, by following ages where the library follows sizes."""
    t = np.linspace(0, 14, 6000)  # in units of 1/K
    z = np.linspace(-2, 2, 13)[:, None]
    average = linf * -np.expm1(-t)
    size = (1 + 0.1 * z) * average
    unfished = norm.pdf(z) * np.exp(-m_over_k * t)
    risk = cumulative_trapezoid(gear(size), t, initial=0)
    alive = unfished * np.exp(-m_over_k * f_over_m * risk)
    so_far = cumulative_trapezoid(alive * gear(size), t, initial=0)
    caught = np.diff(sum(np.interp(EDGES, x, y) for x, y in zip(size, so_far, strict=True)))
    eggs = MATURE(average) * size**3
    lengths = ll.LengthFrequency(EDGES[1:] - 2.5, 5000 * caught / caught.sum())
    return lengths, (alive * eggs).sum() / (unfished * eggs).sum()


@pytest.fixture(scope="module")
def sample():
    return by_age(2, logistic(85, 100))[0]


@pytest.mark.parametrize(
    "name",
    [
        "LFreq_MultiYr",
        "LFreq_SingYr",
        "LRaw_MultiYr",
        "LRaw_SingYr",
        "pedro_female",
        "pedro_male",
    ],
)
def test_fits_agree_with_the_r_packages_model_in_narrow_classes(peer, name):
    case, _ = peer(f"lbspr_fit_{name}")
    x = case["inputs"]
    for counts, known in zip(
        x["counts"], case["cross_check_not_from_peer"]["fits"], strict=True
    ):
        lengths = ll.LengthFrequency(x["mid_lengths"], counts)
        fit = ll.lbspr(lengths, x["Linf"], x["MK"], logistic(x["L50"], x["L95"]))
        wanted = [known["narrow_class_fit"][key] for key in ("SPR", "FM", "SL50", "SL95")]
        assert [fit.spr, fit.f_over_m, fit.l50, fit.l95] == pytest.approx(wanted, rel=0.01)


@pytest.mark.parametrize("name", ["late_selection", "lobster_like", "low_MK", "vignette"])
def test_the_r_packages_simulated_stocks_are_recovered(peer, name):
    case, _ = peer(f"lbspr_sim_{name}")
    x, known = case["inputs"], case["cross_check_not_from_peer"]["midpoint_narrow_classes"]
    counts = 1e4 * np.array(known["catch_proportions"])
    fit = ll.lbspr(
        ll.LengthFrequency(case["results"]["mid_lengths"], counts),
        x["Linf"],
        x["MK"],
        logistic(x["L50"], x["L95"]),
        x["CVLinf"],
        egg_power=x["FecB"],
        growth_span=x["maxsd"],
    )
    wanted = [known["SPR"], x["FM"], x["SL50"], x["SL95"]]
    assert [fit.spr, fit.f_over_m, fit.l50, fit.l95] == pytest.approx(wanted, rel=0.03)


def test_a_knife_edge_gives_the_closed_form():
    """Counting every mature animal alike, the ratio is survival to maturity times M/Z."""
    edges = np.arange(50, 101, 5)
    lengths = ll.LengthFrequency(edges[1:] - 2.5, -np.diff((100 - edges) ** 4.5))
    fit = ll.lbspr(lengths, 100, 1.5, ll.KnifeEdge(60), 0, egg_power=0)
    assert fit.f_over_m == pytest.approx(2, rel=0.005)
    assert fit.spr == pytest.approx((40 / 50) ** 3 / 3, rel=0.005)
    assert fit.selectivity([48, 52]) == pytest.approx([0, 1], abs=1e-3)


def test_it_finds_the_operating_models_fishing():
    growth, weight = ll.VonBertalanffy(195, 0.28), ll.WeightAtLength(0.001, 3)
    stock = ll.VirtualStock(growth, weight, 0.67, logistic(85, 100), MATURE, growth_cv=0.1)
    bank = ll.VirtualFishery(stock, 1.34, groups=13)
    [lengths] = bank.length_samples(1.34, samples=1, size=100_000, edges=EDGES)
    fit = ll.lbspr(lengths, 195, 0.67 / 0.28, MATURE)
    assert [fit.f_over_m, fit.l50] == pytest.approx([2, 85], rel=0.05)


def test_a_dome_looks_like_fishing_unless_it_is_declared():
    def dome(length):
        return 0.5 ** (np.maximum(length - 100, 0) / 30)

    lengths, spr = by_age(1, lambda x: logistic(85, 100)(x) * dome(x))
    told = ll.lbspr(lengths, 195, 2.4, MATURE, dome=dome)
    assert [told.spr, told.f_over_m] == pytest.approx([spr, 1], rel=0.01)
    assert ll.lbspr(lengths, 195, 2.4, MATURE).spr < 0.7 * spr


def test_the_unfished_curve_is_that_of_a_stock_with_no_fishing(sample):
    fit = ll.lbspr(sample, 195, 2.4, MATURE)
    unfished = by_age(0, logistic(85, 100))[0].pooled
    assert fit.unfished == pytest.approx(unfished[: fit.unfished.size], abs=1)


def test_empty_classes_at_the_ends_change_nothing(sample):
    counts = sample.pooled.round()
    whole = ll.LengthFrequency(sample.midpoints, counts)
    short = ll.LengthFrequency(sample.midpoints[counts > 0], counts[counts > 0])
    assert len({ll.lbspr(x, 195, 2.4, MATURE).spr for x in (whole, short)}) == 1


def test_one_stray_giant_changes_little(sample):
    counts = sample.pooled + (sample.midpoints == 252.5)
    fit = ll.lbspr(ll.LengthFrequency(sample.midpoints, counts), 195, 2.4, MATURE)
    assert fit.f_over_m == pytest.approx(2, rel=0.01)


def test_the_figure_shows_the_fit(sample):
    fit = ll.lbspr(sample, 195, 2.4, MATURE)
    figure = fit.plot()
    assert figure.axes[0].lines[0].get_ydata() == pytest.approx(sample.pooled[:47], abs=1)
    plt.close(figure)


def bumps(*middles):
    return sum(2000 * np.diff(norm.cdf(EDGES, x, 5)) for x in middles).round()


@pytest.mark.parametrize(
    ("change", "linf", "m_over_k", "words"),
    [
        (lambda x: x / 100, 195, 2.4, "only 50"),
        (lambda x: x, 120, 2.4, "longer than 144"),
        (lambda x: x, 195, 9, "limit of 0"),
        (lambda x: x, 195, 0.8, "very high"),
        (lambda x: x + bumps(115), 195, 2.4, "wrong class"),
        (lambda _: bumps(185), 195, 2.4, "cannot be told apart"),
    ],
)
def test_doubts(sample, change, linf, m_over_k, words):
    lengths = ll.LengthFrequency(sample.midpoints, change(sample.pooled))
    with pytest.warns(ll.DoubtfulFit) as heard:
        fit = ll.lbspr(lengths, linf, m_over_k, MATURE)
    # Very hard fishing may be real, and must not be kept out of a report.
    assert (words in " ".join(fit.failed_checks)) == (words != "very high")
    assert [x.filename for x in heard if words in str(x.message)] == [__file__]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"lengths": [80, 90]}, "LengthFrequency"),
        ({"lengths": ll.LengthFrequency([80, 90, 100], [50, 90, 20])}, "only 3"),
        ({"lengths": ll.LengthFrequency(90 + np.arange(4) / 1e4, [9] * 4)}, "wider"),
        ({"linf": 19.5}, "same unit"),
        ({"linf": 1950}, "same unit"),
        ({"m_over_k": 0}, "m_over_k is 0"),
        ({"growth_cv": 10}, "growth_cv is 10"),
        ({"maturity": 87}, "give a curve"),
        ({"maturity": ll.KnifeEdge(200)}, "no eggs"),
        ({"maturity": ll.Logistic(205, 0.2)}, "halfway point beyond linf"),
        ({"maturity": ll.Logistic(200, 0.02)}, "halfway point beyond linf"),
        ({"m_over_k": 0.1}, "F/M is unbounded"),
        ({"lengths": by_age(1, logistic(-30, 60), 0.8)[0], "m_over_k": 0.8}, "down to 0"),
        ({"lengths": ll.LengthFrequency(EDGES[1:] - 2.5, bumps(80, 130))}, "one main peak"),
        ({"plus_group": 10}, "plus_group is 10"),
        ({"effective_size": 0}, "effective_size is 0"),
        ({"dome": ll.Dome(10, 20)}, "out of the gear's reach"),
    ],
)
def test_refusals(sample, change, words):
    usual = {"lengths": sample, "linf": 195, "m_over_k": 2.4, "maturity": MATURE}
    with pytest.raises(ValueError, match=words):
        ll.lbspr(**usual | change)


def test_a_maturity_curve_may_level_off_low(sample):
    low = ll.lbspr(sample, 195, 2.4, lambda length: 0.4 * MATURE(length))
    assert low.spr == pytest.approx(ll.lbspr(sample, 195, 2.4, MATURE).spr)


def test_selection_that_is_incomplete_at_linf_is_flagged():
    lengths, _ = by_age(1, logistic(140, 210))
    with pytest.warns(ll.DoubtfulFit, match="95% at 210"):
        assert ll.lbspr(lengths, 195, 2.4, MATURE).failed_checks


@pytest.mark.parametrize("start", [120, 122.5])
def test_a_plus_group_gives_back_the_truth_only_if_declared(start):
    lengths, spr = by_age(0.5, logistic(85, 100))
    counts = np.append(lengths.pooled[:24], lengths.pooled[24:].sum())
    cut = ll.LengthFrequency(lengths.midpoints[:25], counts)
    fit = ll.lbspr(cut, 195, 2.4, MATURE, plus_group=start)
    assert [fit.spr, fit.f_over_m] == pytest.approx([spr, 0.5], rel=0.01)
    assert fit.expected == pytest.approx(counts, abs=2) and not fit.failed_checks
    with pytest.raises((ValueError, ll.DoubtfulFit), match=r"plus_group|one main peak"):
        ll.lbspr(cut, 195, 2.4, MATURE)


# Intervals


def drawn(lengths, n, rng, raised=1):
    counts = rng.multinomial(n, lengths.pooled / lengths.pooled.sum())
    return ll.LengthFrequency(lengths.midpoints, raised * counts)


@pytest.mark.filterwarnings("ignore:.*If the counts were raised")
@pytest.mark.parametrize("effective_size", [300, None])
def test_intervals_from_raised_counts_cover_the_truth(effective_size):
    lengths, spr = by_age(2, logistic(85, 100))
    rng, covered = np.random.default_rng(0), 0
    for _ in range(50):
        raised = drawn(lengths, 300, rng, 250)
        fit = ll.lbspr(raised, 195, 2.4, MATURE, effective_size=effective_size)
        lower, upper = fit.interval("spr", 0.8)
        covered += lower < spr < upper
    assert covered == pytest.approx(40, abs=7)  # 2.5 binomial standard deviations


@pytest.mark.parametrize("name", ["spr", "f_over_m", "l50", "l95"])
def test_a_large_samples_interval_is_the_spread_of_its_estimates(sample, replicates, name):
    lower, upper = ll.lbspr(sample, 195, 2.4, MATURE, effective_size=3000).interval(name)
    spread = np.std([getattr(fit, name) for fit in replicates])
    assert (upper - lower) / 2 == pytest.approx(1.96 * spread, rel=0.2)


@pytest.fixture(scope="module")
def replicates(sample):
    rng = np.random.default_rng(0)
    return [ll.lbspr(drawn(sample, 3000, rng), 195, 2.4, MATURE) for _ in range(100)]


def test_limits_that_the_data_do_not_set():
    lengths, _ = by_age(4, logistic(115, 140))
    fit = ll.lbspr(lengths, 195, 2.4, MATURE, effective_size=3)
    assert fit.interval("f_over_m") == (0, np.inf)
    light = ll.lbspr(
        by_age(0.05, logistic(85, 100))[0], 195, 2.4, MATURE, effective_size=99
    )
    assert light.interval("spr")[1] == pytest.approx(1)


def test_shares_need_only_an_effective_size(sample):
    shares = ll.LengthFrequency(sample.midpoints, sample.pooled / 5000)
    told = ll.lbspr(shares, 195, 2.4, MATURE, effective_size=5000)
    assert told.interval() == pytest.approx(ll.lbspr(sample, 195, 2.4, MATURE).interval())


# Properties


@settings(max_examples=40, deadline=None)
@given(st.floats(0.1, 4.5), st.floats(0.8, 3.5), st.floats(50, 130), st.floats(6, 30))
def test_any_steady_stock_is_recovered(f_over_m, m_over_k, l50, rise):
    lengths, spr = by_age(f_over_m, logistic(l50, l50 + rise), m_over_k)
    fit = ll.lbspr(lengths, 195, m_over_k, MATURE)
    wanted = [spr, f_over_m, l50, l50 + rise]
    assert [fit.spr, fit.f_over_m, fit.l50, fit.l95] == pytest.approx(wanted, rel=0.01)


@settings(max_examples=25, deadline=None)
@given(st.floats(1e-3, 1e3), st.floats(1e-3, 1e6))
def test_neither_the_unit_nor_a_raising_factor_matters(sample, unit, raised):
    fit = ll.lbspr(sample, 205, 2.4, MATURE)
    lengths = ll.LengthFrequency(unit * sample.midpoints, raised * sample.pooled)
    with ignoring_doubts():
        other = ll.lbspr(lengths, 205 * unit, 2.4, ll.Logistic(87 * unit, 0.2 / unit))
    assert [other.spr, other.f_over_m, other.l95 / unit] == pytest.approx(
        [fit.spr, fit.f_over_m, fit.l95], rel=1e-6
    )
