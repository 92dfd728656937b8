import numpy as np
import pytest
from pytest import approx

import lobsterlib as ll

GROWTH, EDGES = ll.VonBertalanffy(200, 0.25), np.arange(60.0, 151, 5)
MIDS = EDGES[1:] - 2.5


def steady_catch(f=1.0, m=0.5, lower=EDGES[:-1]):
    """A year's catch from 100,000 recruits at 60 mm, with the largest sizes pooled."""
    entering = 1e5 * np.exp(-(f + m) * (GROWTH.age(lower) - GROWTH.age(60)))
    return -np.diff(entering, append=0) * f / (f + m)


def sample(counts):
    return ll.LengthFrequency(MIDS[: len(counts)], counts)


@pytest.mark.parametrize("name", ["goatfish", "hake"])
@pytest.mark.filterwarnings("ignore:.*reach linf")
@pytest.mark.filterwarnings("ignore:The counts are taken from 'catch'")
def test_catch_curve_agrees_with_tropfishr(peer, name):
    case, _ = peer(f"catchcurve_{name}")
    given, want = case["inputs"], case["results"]
    growth = ll.VonBertalanffy(given["Linf"], given["K"], given["t0"])
    fit = ll.catch_curve(ll.read_lengths(case["path"]), growth, given["reg_mid_lengths"])
    assert [fit.z, fit.z_se, fit.intercept, fit.r**2] == approx(
        [want[k] for k in ("Z", "Z_se", "intercept", "r2")]
    )
    ogive = want["ogive"]
    assert [fit.l50, fit.t50, fit.ogive.slope] == approx(
        [ogive[k] for k in ("L50", "t50", "T2")]
    )


@pytest.mark.parametrize("name", ["goatfish", "hake"])
@pytest.mark.filterwarnings("ignore:The counts are taken from 'catch'")
def test_cohort_analysis_agrees_with_tropfishr(peer, name):
    case, _ = peer(f"jones_{name}")
    given, want = case["inputs"], case["results"]["plus_group_TRUE"]
    lengths = ll.read_lengths(case["path"])
    classes = len(want["mid_length"])
    catch = np.add.reduceat(lengths.pooled, range(classes)) * (
        1000 if given["catch_unit"] else 1
    )
    growth = ll.VonBertalanffy(given["Linf"], given["K"])
    lengths = ll.LengthFrequency(lengths.midpoints[:classes], catch)
    table = ll.cohort_analysis(lengths, growth, given["M"], given["terminalE"]).table
    for ours, theirs in [("entering", "N_at_lower_edge"), ("f", "F"), ("mean_number",) * 2]:
        assert table[ours].tolist() == approx(want[theirs])


@pytest.mark.parametrize("name", ["goatfish", "synLFQ3"])
def test_powell_wetherall_agrees_with_tropfishr(peer, name, recwarn):
    case, _ = peer(f"powell_wetherall_{name}")
    fit = ll.powell_wetherall(
        ll.read_lengths(case["path"]), case["inputs"]["reg_mid_lengths"]
    )
    assert [fit.linf, fit.z_over_k] == approx(
        [case["results"]["Linf"], case["results"]["ZK"]]
    )
    assert any("far beyond" in str(w.message) for w in recwarn) == (name == "goatfish")


@pytest.mark.parametrize("seed", range(8))
def test_cohort_analysis_recovers_a_steady_stock(seed):
    f, m = np.random.default_rng(seed).uniform([0.1, 0.2], [2, 0.8])
    # Jones takes each class's catch at one instant, which is exact only for narrow classes.
    lower = np.arange(60, 150, 0.5)
    catch = ll.LengthFrequency(lower + 0.25, steady_catch(f, m, lower))
    fit = ll.cohort_analysis(catch, GROWTH, m, f / (f + m))
    assert [fit.recruits, fit.standing_stock] == approx([1e5, 1e5 / (f + m)], rel=1e-3)
    assert fit.table["f"].tolist() == approx([f] * lower.size, rel=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_regressions_recover_a_simulated_stock(seed):
    z = np.random.default_rng(seed).uniform(1, 2.5)
    edges = np.arange(50.0, 200, 2)
    mids = edges[1:] - 1
    counts = -np.diff(1e7 * np.exp(-z * GROWTH.age(edges))) * ll.Logistic(62, 0.6)(mids)
    with pytest.warns(ll.DoubtfulFit, match="reach linf"):
        small = ll.catch_curve(
            ll.LengthFrequency(mids, counts), ll.VonBertalanffy(180, 0.25)
        )
    fit = ll.catch_curve(ll.LengthFrequency(mids, counts), GROWTH)
    assert [fit.z, fit.l50] == approx([z, 62], rel=0.02) and small.z < fit.z
    fit = ll.powell_wetherall(ll.LengthFrequency(mids, counts), (80, 140))
    assert [fit.linf, fit.z_over_k] == approx([200, z / 0.25], rel=0.01)


def test_doubtful_catch_curves():
    counts = [5, 40, 100, 80, 0, 40, 20, 10]
    with pytest.warns(ll.DoubtfulFit, match="82.5 are empty"):
        assert ll.catch_curve(sample(counts), GROWTH, (72, 100)).used.sum() == 5
    with pytest.warns(ll.DoubtfulFit, match="below the fullest class"):
        ll.powell_wetherall(sample([50, 90, 50, 20, 9]), (60, 85))
    with pytest.warns(ll.DoubtfulFit, match="no selection length"):
        assert ll.catch_curve(sample([90, 50, 28]), GROWTH, (60, 75)).l50 is None


@pytest.mark.parametrize(
    ("counts", "words"),
    [
        ([5, 40, 100, 60, 75, 30], "too few or too scattered"),
        ([5, 40, 1000, 950, 850, 700, 520, 350, 200, 100, 40], "second half falls"),
    ],
)
def test_a_catch_curve_that_fails_its_diagnostics(counts, words):
    with pytest.warns(ll.DoubtfulFit):
        [failed] = ll.catch_curve(sample(counts), GROWTH).failed_checks
    assert words in failed


def test_a_plus_group_is_left_out_of_the_catch_curve():
    lower = EDGES[:10]
    counts = steady_catch(0.3, 0.3, lower) * np.r_[0.05, 0.6, np.ones(8)]
    assert counts.argmax() == 9
    fit = ll.catch_curve(sample(counts), GROWTH, plus_group=105)
    assert fit.z == approx(0.6, rel=0.01) and fit.failed_checks == ()
    with pytest.raises(ValueError, match="plus_group"):
        ll.catch_curve(sample(counts), GROWTH)


def test_a_peak_near_linf_is_not_blamed_on_the_size_of_the_sample():
    counts = [5, 20, 50, 90, 150, 200, 170, 110, 60, 18]
    with pytest.raises(ValueError, match=r"95% of linf.*not too small"):
        ll.catch_curve(sample(counts), ll.VonBertalanffy(108, 0.25))


def test_a_level_powell_wetherall_line_gives_no_linf_by_default():
    lengths = sample(1e4 * 0.6 ** np.arange(18))
    with pytest.raises(ValueError, match="do not fix linf"):
        ll.powell_wetherall(lengths)
    with pytest.warns(ll.DoubtfulFit, match="nearly level"):
        assert ll.powell_wetherall(lengths, (65, 100)).failed_checks


def test_cohort_analysis_is_exact_in_classes_that_take_years():
    lower = np.array([60.0, 110, 160])
    catch = ll.LengthFrequency(lower + 25, steady_catch(0.6, 0.8, lower))
    with pytest.warns(ll.DoubtfulFit, match="years in one class"):
        fit = ll.cohort_analysis(catch, GROWTH, 0.8, 0.6 / 1.4)
    assert [fit.recruits, *fit.table["f"]] == approx([1e5, 0.6, 0.6, 0.6])


def test_empty_classes_have_no_fishing_and_do_not_end_the_stock():
    table = ll.cohort_analysis(sample([50, 0, 20, 0]), GROWTH, 0.5, 0.5).table
    assert table["f"].tolist()[1:] == approx([0, 0.5])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda x: ll.catch_curve(x, GROWTH, (90, 100)), "holds 2 class"),
        (lambda x: ll.powell_wetherall(x, (100, 90)), "smaller first"),
        (lambda x: ll.catch_curve(x, GROWTH, 90), "two lengths"),
        (lambda x: ll.catch_curve(x, ll.VonBertalanffy(140, 0.3), (90, 150)), "reach linf"),
        (lambda x: ll.catch_curve(x, ll.VonBertalanffy(20, 0.3)), "mm or cm"),
        (lambda x: ll.catch_curve(x, ll.VonBertalanffy(2000, 0.3)), "mm or cm"),
        (lambda x: ll.catch_curve(sample([1, 5, 9]), GROWTH, (60, 75)), "does not fall"),
        (lambda x: ll.catch_curve(sample([1, 9, 5]), GROWTH), "Only 1 class"),
        (lambda x: ll.catch_curve(x.counts, GROWTH), "read_lengths"),
        (
            lambda x: ll.cohort_analysis(x, ll.VonBertalanffy(140, 0.3), 0.5, 0.5),
            "beyond linf",
        ),
        (lambda x: ll.cohort_analysis(x, GROWTH, 0.5, 1), "terminal_exploitation is 1"),
        (lambda x: ll.LengthFrequency([1, 2, 4], [1, 1, 1]), "equal steps"),
        (lambda x: ll.LengthFrequency([1, 2], [1, 1, 1]), "one row a class"),
        (lambda x: ll.LengthFrequency([1, 2], [1, -1]), "negative"),
        (lambda x: ll.LengthFrequency([1, 2], [0, 0]), "all 0"),
        (lambda x: ll.LengthFrequency([1, 2], [1, 1], ["01/02/2024"]), "2024-01-15"),
        (lambda x: ll.LengthFrequency([1, 2], [1, 1], []), "for 1 samples"),
        (lambda x: ll.pauly_m(50, 0.2, 82), "temperature is 82"),
    ],
)
def test_impossible_input(call, message):
    with pytest.raises(ValueError, match=message):
        call(sample(steady_catch()))
