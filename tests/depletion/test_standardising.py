import numpy as np
import pandas as pd
import pytest
from pytest import approx

import lobsterlib as ll

INTERVIEWS = ll.datasets.load("simulated/glovers_interviews_simulated")


@pytest.mark.parametrize("method", ["REML", "ML"])
def test_agrees_with_lme4(peer, method):
    case, data = peer("mixed_yelloweye")
    data = data.query("catch_count > 0").eval("cpue = catch_count / hook_count")
    data["log_depth"] = np.log(data["depth"])
    fit = ll.standardise_cpue(
        data, "cpue", "year", "cell", ["log_depth"], reml=method == "REML"
    )
    want = case["results"][method]
    assert fit.fixed["estimate"].tolist() == approx(list(want["fixed"].values()), abs=1e-3)
    # statsmodels also allows for the uncertainty of the variances, and lme4 does not.
    assert fit.fixed["se"].tolist() == approx(list(want["fixed_se"].values()), rel=0.03)
    assert [fit.boat_sd, fit.residual_sd] == approx(
        [want["sd_group"], want["sd_residual"]], rel=1e-3
    )
    assert fit.log_likelihood == approx(want["logLik"], abs=1e-3)
    assert fit.boats.to_dict() == approx(want["random_intercepts"], abs=2e-3)


def test_index_follows_simulated_truth_better_than_raw_means():
    fit = ll.standardise_cpue(INTERVIEWS, "cpue", "month", "boat")
    means = INTERVIEWS.groupby("month")[["cpue", "truth"]].mean()
    ours, raw = (np.log(x["cpue"] / means["truth"]) for x in (fit.index, means))
    assert ours.std() < raw.std() and abs(ours.mean()) < 3 * 0.3 / np.sqrt(14)
    assert means["truth"].between(fit.index["lower"], fit.index["upper"]).mean() > 0.85


@pytest.mark.parametrize(
    ("change", "covariates", "message"),
    [
        ({"cpue": 0}, [], "0 in 761 row"),
        ({"boat": None}, [], "boat is missing in row 1"),
        ({"boat": 1}, [], "two or more"),
        ({"month": range(761)}, [], "several records"),
        ({"moon": np.datetime64("2020-01-01")}, ["moon"], "holds dates"),
        ({}, ["depth"], "no column 'depth'"),
        ({}, ["truth"], "cannot be told apart"),
    ],
)
def test_impossible_input(change, covariates, message):
    with pytest.raises(ValueError, match=message):
        ll.standardise_cpue(
            INTERVIEWS.assign(**change), "cpue", "month", "boat", covariates
        )


def trips(repeats=3, boat_sd=0.4):
    """Six boats in weeks 8 to 11, each with its own luck in each week."""
    rng = np.random.default_rng(0)
    week, boat, _ = np.indices((4, 6, repeats)).reshape(3, -1)
    luck = rng.normal(0, boat_sd, 6)[boat] + rng.normal(0, 0.3, (4, 6))[week, boat]
    cpue = np.exp(luck - 0.2 * week + rng.normal(0, 0.1, week.size))
    return pd.DataFrame(
        {"cpue": cpue, "week": week + 8, "boat": boat, "calm": rng.random(week.size) < 0.5}
    )


def standardise(data, *covariates, **options):
    return ll.standardise_cpue(data, "cpue", "week", "boat", covariates, **options)


@pytest.mark.parametrize(
    "boats",
    [lambda x: pd.Categorical(x, [4, 0, 5, 2, 1, 3, 9]), lambda x: [b or "Ana" for b in x]],
)
def test_the_form_of_the_boats_names_changes_nothing(boats):
    data = trips()[7:]
    renamed = data.assign(boat=boats(data["boat"]))
    want, fit = (standardise(x, interaction=True) for x in (data, renamed))
    assert fit.aic == approx(want.aic, abs=1e-4)
    assert fit.boats[renamed["boat"].tolist()].tolist() == approx(
        want.boats[data["boat"]].tolist(), abs=1e-4
    )


def test_the_interaction_agrees_with_the_analysis_of_variance():
    y = np.log(trips()["cpue"]).to_numpy().reshape(4, 6, 3)
    cells = y.mean(axis=2)
    crossed = cells - cells.mean(axis=0) - cells.mean(axis=1)[:, None] + cells.mean()
    between = cells.mean(axis=0).var(ddof=1) - (crossed**2).sum() / 15 / 4
    fit = standardise(trips(), interaction=True)
    assert [fit.residual_sd**2, fit.boat_sd**2] == approx(
        [y.var(axis=2, ddof=1).mean(), between], rel=0.01
    )


@pytest.mark.parametrize("kind", [bool, "boolean", object, "category", str])
def test_a_true_or_false_covariate(kind):
    want = standardise(trips().astype({"calm": int}), "calm").fixed.loc["calm"]
    got = standardise(trips().astype({"calm": kind}), "calm").fixed.loc["calm_True"]
    assert got.tolist() == approx(want.tolist(), rel=1e-4)


@pytest.mark.parametrize("kind", [object, "category"])
@pytest.mark.parametrize(
    "labels",
    [
        ["Week 8", "Week 9", "Week 10", "Week 11"],
        ["Nov 2019", "Dec 2019", "Jan 2020", "Feb 2020"],
        ["March", "April", "May", "June"],
        ["-1", "0.25", "0.5", "10"],
    ],
)
def test_periods_come_in_their_natural_order(labels, kind):
    data = trips()
    named = data.assign(week=pd.Series(np.repeat(labels, 18)).astype(kind))
    index = standardise(named[::-1]).index["cpue"]
    assert index.index.tolist() == labels
    assert index.tolist() == approx(standardise(data).index["cpue"].tolist(), rel=1e-4)


def test_an_order_that_someone_chose_is_kept():
    weeks = pd.Categorical(trips()["week"], [10, 11, 8, 9])
    assert standardise(trips().assign(week=weeks)).index.index.tolist() == [10, 11, 8, 9]


@pytest.mark.parametrize(
    ("data", "interaction", "message"),
    [
        (trips(repeats=1), True, "several records of a boat in a period"),
        (trips().eval("boat = boat + 10 * (week > 9)"), False, "2 groups with no boat"),
    ],
)
def test_a_model_that_cannot_be_identified_warns(data, interaction, message):
    with pytest.warns(ll.DoubtfulFit, match=message) as caught:
        standardise(data, interaction=interaction)
    assert caught[0].filename == __file__


@pytest.mark.parametrize("boat", [range(72), trips()["week"]])
def test_boats_that_cannot_be_told_from_the_rest_are_refused(boat):
    with pytest.raises(ValueError, match="cannot tell the spread"):
        standardise(trips().assign(boat=boat))


def test_a_search_that_is_cut_short_is_refused(monkeypatch):
    from statsmodels.regression.mixed_linear_model import MixedLM

    fit = MixedLM.fit
    monkeypatch.setattr(MixedLM, "fit", lambda self, **k: fit(self, maxiter=1, **k))
    with pytest.raises(ValueError, match="did not converge"):
        standardise(trips(), interaction=True)


def test_a_label_written_two_ways_or_a_column_used_twice_is_refused():
    with pytest.raises(ValueError, match="1 both as a number and as text"):
        standardise(trips().assign(boat=[1, "1", 2] * 24))
    with pytest.raises(ValueError, match="'boat' comes twice"):
        standardise(trips(), "boat")


def simulated_trips(periods):
    trips = pd.DataFrame(
        [(x, boat) for x in periods for boat in "ABCDEF" * 3], None, ["when", "boat"]
    )
    rng = np.random.default_rng(0)
    boats = np.resize(rng.normal(0, 0.4, 6), len(trips))
    return trips.assign(rate=np.exp(boats + rng.normal(0, 0.3, len(trips))))


def test_a_tiny_number_in_place_of_a_zero_is_refused_and_wide_scatter_is_not():
    trips = simulated_trips(range(5))
    wide = trips.assign(rate=trips["rate"] ** 10)
    assert ll.standardise_cpue(wide, "rate", "when", "boat").residual_sd == approx(
        3, rel=0.2
    )
    trips.loc[3, "rate"] = 1e-6
    with pytest.raises(ValueError, match="see row 4"):
        ll.standardise_cpue(trips, "rate", "when", "boat")


@pytest.mark.parametrize("style", ["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y"])
def test_periods_written_as_dates_come_in_time_order(style):
    weeks = list(pd.date_range("2020-11-30", periods=7, freq="7D").strftime(style))
    fit = ll.standardise_cpue(simulated_trips(weeks[::-1]), "rate", "when", "boat")
    assert list(fit.index.index) == weeks


def test_dates_that_could_be_in_two_orders_warn():
    trips = simulated_trips(["01/02/2020", "02/01/2020"])
    with pytest.warns(ll.DoubtfulFit, match="day came first"):
        ll.standardise_cpue(trips, "rate", "when", "boat")
