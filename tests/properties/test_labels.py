"""Columns are paired by position, but labels that show a mistake are not ignored."""

import numpy as np
import pandas as pd
import pytest

import lobsterlib as ll

SHARES = np.array([0.1] * 3 + [0.5] * 5 + [0.1] * 4)
STOCK = ll.Production(0.8, 1000, "schaefer")
YEARS = pd.Index(range(2001, 2013), name="Year")
CPUE = pd.Series(STOCK.project(f=SHARES)[:-1], YEARS)
CATCH = CPUE * SHARES
PRIORS = ll.Priors(0.3, 0.03)
# Each period takes a fifth of a stock of 1,000.
FALLING, STEADY = 200 * 0.8 ** np.arange(6), np.ones(6)
LENGTHS = np.repeat([65.0, 75, 85, 95], [2, 9, 5, 1])
MIDPOINTS = np.unique(LENGTHS)


@pytest.mark.parametrize("name", ["Year", "fishing_year", None])
def test_any_one_column_with_its_years_backwards_is_refused(name):
    backwards = CPUE.rename_axis(name)[::-1]
    for call in (
        lambda: ll.fit_production(CATCH.to_numpy(), backwards),
        lambda: STOCK.project(f=backwards / 1e4),
        lambda: ll.SeasonModel(CATCH.to_numpy(), SHARES, PRIORS, cpue=backwards),
    ):
        with pytest.raises(ValueError, match="time order"):
            call()


def test_weeks_may_pass_the_new_year_but_not_be_shuffled():
    weeks = pd.Index([50, 51, 52, 1, 2, 3], name="Week")
    log = pd.DataFrame({"catch": FALLING, "effort": STEADY}, weeks)
    assert ll.leslie(log["catch"], log["effort"]).n0 == pytest.approx(1000)
    log = log.iloc[[0, 2, 1, 3, 5, 4]]
    with pytest.raises(ValueError, match="time order"):
        ll.leslie(log["catch"], log["effort"])


def test_ages_out_of_order_are_refused():
    weight = pd.Series([4.0, 1, 7], pd.Index([2, 1, 3], name="age"))
    with pytest.raises(ValueError, match="order"):
        ll.per_recruit_at_age(weight, 0.3, weight / 7)


def test_a_sorted_table_passes_with_its_row_numbers_shuffled():
    log = pd.DataFrame({"catch": FALLING, "effort": STEADY}, [3, 0, 5, 1, 4, 2])
    assert ll.leslie(log["catch"], log["effort"]).n0 == pytest.approx(1000)


def test_one_shuffled_column_among_plain_ones_is_refused():
    with pytest.raises(ValueError, match="cpue has its rows out of order"):
        ll.SeasonModel(FALLING, STEADY, PRIORS, cpue=pd.Series(FALLING)[::-1])
    with pytest.raises(ValueError, match="counts has its rows out of order"):
        ll.LengthFrequency(MIDPOINTS, pd.Series([2, 9, 5, 1]).sort_values())


def test_columns_for_different_years_are_refused_unless_they_are_lagged():
    with pytest.raises(ValueError, match="catch for 2001 with cpue for 2004"):
        ll.fit_production(CATCH, CPUE.set_axis(YEARS + 3), "schaefer")
    recruits = (10 * CPUE / (1 + 0.01 * CPUE)).set_axis(YEARS + 3)
    assert ll.fit_stock_recruit(CPUE, recruits).a == pytest.approx(10)


@pytest.mark.filterwarnings("ignore::lobsterlib.DoubtfulFit")
@pytest.mark.parametrize(
    "rows",
    [
        YEARS,
        pd.period_range("2001", periods=12, freq="Y"),
        pd.date_range("2001", periods=12, freq="YS"),
    ],
)
@pytest.mark.parametrize(
    "method",
    [
        ll.fit_production,
        ll.fit_log_linear,
        lambda catch, cpue: ll.allen(catch, catch / cpue, a=1.4),
        lambda catch, cpue: ll.SeasonModel(catch, catch / cpue, PRIORS),
        lambda catch, cpue: STOCK.project(catch),
        lambda catch, cpue: STOCK.fish(catch / cpue),
    ],
)
def test_a_missing_row_is_refused_where_time_matters(method, rows):
    catch, cpue = CATCH.set_axis(rows), CPUE.set_axis(rows)
    method(catch, cpue)
    with pytest.raises(ValueError, match=r"jumps from 2001.* to 2003"):
        method(catch.drop(rows[1]), cpue.drop(rows[1]))


@pytest.mark.parametrize(
    "classes", [LENGTHS, LENGTHS - 5, pd.cut(LENGTHS, range(60, 101, 10))]
)
def test_counts_from_value_counts_must_be_sorted_by_class(classes):
    counts = pd.Series(classes).value_counts()
    with pytest.raises(ValueError, match="different orders"):
        ll.LengthFrequency(MIDPOINTS, counts)
    mean = ll.LengthFrequency(MIDPOINTS, counts.sort_index()).mean()
    assert mean == pytest.approx(LENGTHS.mean())


def test_dates_must_be_in_the_order_of_the_samples():
    counts = pd.DataFrame({"2020-06-01": [1, 5], "2020-01-01": [4, 2]})
    assert ll.LengthFrequency([65, 75], counts, counts.columns).dates[0].month == 6
    with pytest.raises(ValueError, match="different orders"):
        ll.LengthFrequency([65, 75], counts, sorted(counts.columns))


def test_an_equilibrium_fit_takes_its_years_in_any_order():
    backwards = ll.fit_equilibrium(CATCH[::-1], CPUE[::-1], "schaefer")
    assert backwards.msy == pytest.approx(ll.fit_equilibrium(CATCH, CPUE, "schaefer").msy)
