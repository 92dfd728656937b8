import re
from io import StringIO

import pandas as pd
import pytest
from pytest import approx

import lobsterlib as ll
from lobsterbook.authoring import ROOT, simulated
from lobsterlib.teaching import Scorecard


@pytest.mark.parametrize("name", ll.datasets.names())
def test_every_data_set_and_column_is_documented(name):
    readme = (ROOT / "data" / name).with_name("README.md").read_text(encoding="utf-8")
    section = re.search(rf"### `{name}`\n(.*?)(?=\n### |\Z)", readme, re.S)[1]
    assert [
        c for c in ll.datasets.load(name) if f"`{c}`" not in section and c != "day"
    ] == []


@pytest.mark.parametrize(
    "name", [x for x in ll.datasets.names() if x.startswith("simulated/")]
)
def test_simulated_data_regenerate_and_say_what_they_are(name):
    stored, made = ll.datasets.load(name), simulated.TABLES[name]()
    assert name.endswith("_simulated")
    pd.testing.assert_frame_equal(stored, pd.read_csv(StringIO(made.to_csv(index=False))))


@pytest.mark.parametrize("name", simulated.EXAMPLES)
def test_example_files_regenerate(name):
    assert (ROOT / name).read_text(encoding="utf-8") == simulated.EXAMPLES[name]()


def test_an_unknown_name_gets_a_suggestion():
    with pytest.raises(ValueError, match="Did you mean 'laysan/daily_catch'"):
        ll.datasets.load("laysan/daily-catch.csv")
    with pytest.raises(ValueError, match="no data set named"):
        ll.datasets.load("../requirements")


def test_laysan_logbook_has_its_printed_totals():
    log = ll.datasets.load("laysan/daily_catch")
    totals = log[["legal", "sublegal", "berried", "effort"]].sum()
    assert totals.tolist() == [84_647, 23_932, 17_548, 36_170]
    assert log["day"].tolist() == list(range(1, 35))
    assert log["date"].iloc[[0, -1]].tolist() == ["1986-06-11", "1986-07-14"]


def test_laysan_banks_give_the_printed_totals():
    banks = ll.datasets.load("laysan/banks")
    stock = banks.filter(like="cpue").mul(banks["area_km2"], axis=0) / 482.2 / 1.52e-5
    assert stock.sum().tolist() == approx([1_618_729, 1_722_247], abs=1)


def test_laysan_moon_regenerates():
    moon = ll.datasets.load("laysan/moon")
    midnights = pd.to_datetime(moon["date"]) + pd.Timedelta(days=1, hours=11, minutes=27)
    ephem = pytest.importorskip("ephem")
    assert [ephem.Moon(t).moon_phase for t in midnights] == approx(moon["lit"], abs=5e-4)


def test_necker_months_against_the_printed_years():
    months = ll.datasets.load("necker/monthly_catch")
    assert months["month"].tolist() == [
        str(m) for m in pd.period_range("1976-10", "1979-04", freq="M")
    ]
    sums = months.groupby(months["month"].str[:4].astype(int)).sum(numeric_only=True)
    for row in (
        ll.datasets.load("necker/annual_catch").query("region != 'both'").itertuples()
    ):
        region = row.region.lower()
        on_record = {("i", 1978): 27, ("i", 1979): 3}.get((region, row.year), 0)
        assert sums.loc[row.year, f"catch_{region}"] + on_record == row.catch
        assert sums.loc[row.year, f"effort_{region}"] == row.effort


def test_necker_regions_add_up_but_for_the_months_on_record():
    months = ll.datasets.load("necker/monthly_catch").set_index("month")
    gaps = months.eval("effort_total - effort_i - effort_ii")
    assert gaps[gaps != 0].to_dict() == {"1978-01": 26, "1978-03": 58, "1978-06": 464}
    gaps = months.eval("catch_total - catch_i - catch_ii")
    assert gaps[gaps != 0].to_dict() == {"1978-06": 909}


def test_necker_scorecard_holds_every_printed_monthly_total():
    months = ll.datasets.load("necker/monthly_catch").query("effort_total > 0")
    card = Scorecard("necker")
    assert {id: card.published(id) for id in card.ids("Table 1, monthly totals")} == {
        f"total_{column}_{month['month']}": month[f"{column}_total"]
        for month in months.to_dict("records")
        for column in ("catch", "effort")
    }


def test_necker_survey_has_the_ends_that_the_text_quotes():
    legal = ll.datasets.load("necker/survey").query("region == 'I'")["percent_legal"]
    assert (legal.iloc[0], round(legal.iloc[-1])) == (54.2, 23)


def test_pedro_bank_lengths_give_the_printed_catches_and_totals():
    table = ll.datasets.load("pedro_bank/cohort_table")
    lengths = ll.datasets.load("pedro_bank/lengths").set_index("midpoint")
    raised = lengths * [59, 71]
    assert [raised.loc[r.lower + 2.5, r.sex] for r in table.itertuples()] == table[
        "catch"
    ].tolist()
    assert raised.sum().tolist() == [256_768, 304_946 - 1]


def test_pedro_bank_parameters_give_the_printed_selection_ages():
    values = ll.datasets.load("pedro_bank/parameters").set_index("sex")
    for sex, length, age in ("male", 94.4, 2.49), ("both", 92.0, 2.29):
        growth = ll.VonBertalanffy(*values.loc[sex, ["linf", "k"]])
        assert growth.age(length) == approx(age, abs=0.005)


def test_glovers_reef_tables_give_what_the_text_quotes():
    totals = ll.datasets.load("glovers_reef/logbook_totals").sum(numeric_only=True)
    assert (totals["lobsters"], round(totals["tail_lb"], -2)) == (42_718, 21_600)
    both = ll.datasets.load("glovers_reef/tail_length").iloc[0]
    assert round(both["a"] + both["b"] * 4.5 * 25.4) == 73
    means = ll.datasets.load("glovers_reef/mean_lengths")["mean_length"]
    assert (0.24 * (183 - means) / (means - 90)).round(2).tolist() == [1.22, 0.67, 0.54]


def test_nwhi_tables_agree_with_one_another():
    banks = ll.datasets.load("nwhi/production").set_index("bank")
    rates = ll.datasets.load("nwhi/catch_rates").set_index("bank")["cpue_1989"]
    last = ll.datasets.load("nwhi/fleet").iloc[-1]
    rates["Whole chain"] = last["cpue"]
    assert (banks["catch"] / banks["effort"]).round(2).tolist() == rates[
        banks.index
    ].tolist()
    assert banks.loc["Whole chain", "effort"] == approx(last["effort"], abs=1000)
    yearly = ll.datasets.load("nwhi/recruitment")["millions"].mean()
    assert (
        1e6 * round(yearly, 1) == ll.datasets.load("nwhi/monthly_model")["recruits"].item()
    )
