"""A doubt that could change the result is asked, once, and an ordinary file gets no question."""

import re
import warnings
from datetime import date

import numpy as np
import pandas as pd
import pytest

import lobsterlib as ll
from lobsterlib.reading import Question
from tests.reading.helpers import answered, lengths, log, source
from tests.reading.test_logbooks import TABLE, assert_clean, workbook

pytestmark = pytest.mark.filterwarnings("ignore::lobsterlib.FileNote")


def season(stock=10_000, q=0.0006, noise=0.0, seed=0, **columns):
    """Twelve simulated days of a closed stock, which Leslie's method finds if there is no noise."""
    rng, left, catches = np.random.default_rng(seed), stock, []
    efforts = rng.integers(90, 130, 12)
    for effort in efforts:
        catches.append(q * effort * left * rng.lognormal(0, noise))
        left -= catches[-1]
    days = pd.date_range("2024-07-10", periods=12).strftime("%Y-%m-%d")
    return pd.DataFrame({"Date": days, "Catch": catches, "Effort": efforts, **columns})


def stock(table, **options):
    frame = log(table, **options)
    return pytest.approx(ll.leslie(frame["catch"], frame["effort"]).n0, rel=1e-3)


def animals(size=300, seed=0, **columns):
    rng = np.random.default_rng(seed)
    frame = pd.DataFrame({"CL": rng.normal(90, 14, size).round()})
    return frame.assign(
        **{x: y if callable(y) else rng.choice(y, size) for x, y in columns.items()}
    )


def by_sex(days, **columns):
    """A row for each sex on the first `days`, both with the day's effort."""
    whole = season(**columns)
    split = whole[:days]
    females, males = (split.assign(Catch=split["Catch"] * x) for x in (0.4, 0.6))
    return pd.concat(
        [females.assign(Sex="F"), males.assign(Sex="M"), whole[days:]], ignore_index=True
    )


def in_pounds(heading):
    frame = season(**{heading: ["kg", "lbs", "Kg"] * 4})
    return frame.assign(
        Catch=frame["Catch"].mask(frame[heading] == "lbs", frame["Catch"] / 0.45359237)
    )


def two_banks(heading, other, names=("East", "West")):
    banks = [season(**{heading: names[0]}), other.assign(**{heading: names[1]})]
    return pd.concat(banks, ignore_index=True)


@pytest.mark.parametrize(
    ("table", "answer"),
    [
        (by_sex(5), {"shared_effort": True}),
        (by_sex(1, Boat="Rosa"), {"shared_effort": True}),
        (by_sex(12).drop(columns="Sex"), {"shared_effort": True}),
        (pd.concat([season(), season()[3:7]], ignore_index=True), {"duplicates": "drop"}),
        (in_pounds("Unit"), {"unit": "kg"}),
        (in_pounds("Einheit"), {"unit": "kg"}),
        (two_banks("Bank", season(10_000, seed=1)), {"where": {"Bank": "East"}}),
        (two_banks("Site", season(30_000, 0.0002, seed=1)), {"where": {"Site": "East"}}),
        (two_banks("Gebiet", season(14_000, seed=1)), {"where": {"Gebiet": "East"}}),
        (two_banks("Area", season(14_000, seed=1), (4, 7)), {"where": {"Area": "4"}}),
    ],
    ids=range(10),
)
def test_the_first_answer_gives_the_true_stock(table, answer):
    assert answered(log, table) == answer
    assert stock(table, **answer) == 10_000


@pytest.mark.parametrize("seed", range(5))
def test_one_boat_that_alternates_between_two_places(seed):
    both = two_banks("Site", season(16_000, noise=0.08, seed=seed))
    assert answered(log, both.iloc[[*range(0, 12, 2), *range(13, 24, 2)]]) == {
        "where": {"Site": "East"}
    }


@pytest.mark.parametrize(
    ("column", "value"), [("Effort", 8888), ("Effort", 1100), ("Catch", 7777)]
)
def test_a_stray_amount(column, value):
    table = season()
    table.loc[4, column] = value
    assert answered(log, table) == {"outliers": "drop"}
    assert np.isnan(log(table, outliers="drop")[column.lower()][4])
    assert log(table, outliers="keep")[column.lower()][4] == value


@pytest.mark.parametrize("strays", [[888] * 3, [450], [8.1, 9.4, 7.7]])
def test_stray_lengths(strays):
    table = pd.concat([animals(), pd.DataFrame({"CL": strays})], ignore_index=True)
    assert answered(lengths, table) == {"outliers": "drop"}
    assert (
        lengths(table, outliers="drop").pooled.tolist()
        == lengths(animals()).pooled.tolist()
    )
    assert lengths(table, outliers="keep").pooled.sum() == len(table)


def test_every_doubt_is_in_one_question_whose_line_runs(tmp_path):
    table = pd.concat(
        [by_sex(5, Stock="north", Unit="kg"), season(Stock="south", Unit="kg")]
    )
    table = pd.concat([table, table[:2]])
    table["Date"] = [f"{int(x[-2:]) - 9:02}/07/2024" for x in table["Date"]]
    table.round(2).to_csv(path := tmp_path / "Ana's log.csv", index=False)
    with pytest.raises(Question) as asked:
        ll.read_catch_effort(path, ignore="Unit")
    assert [next(iter(x.answers[0][1])) for x in asked.value.doubts] == [
        "dayfirst",
        "duplicates",
        "where",
        "shared_effort",
    ]
    assert asked.value.choices == {"catch": "Catch", "effort": "Effort", "time": "Date"}
    frame = eval(re.search(r"ll\.read_catch_effort\(.*", str(asked.value))[0])
    assert ll.leslie(frame["catch"], frame["effort"]).n0 == pytest.approx(10_000, rel=1e-3)


def test_a_fault_behind_a_doubt_comes_with_it():
    with pytest.raises(Question, match=r"(?s)dayfirst=True.*Row 3, column 'Catch'"):
        log("Date,Catch,Effort|01/02/2024,5,1|02/02/2024,lots,1")


def test_ordinary_logbooks_seldom_get_a_question():
    asked = 0
    for seed in range(60):
        rng = np.random.default_rng(seed)
        boats = [
            season(noise=0.2, seed=seed + 100 * i, Boat=name, Soak=24).assign(
                Site=rng.choice(["Reef", "Cay", "Point"], 12),
                Weather=rng.choice(["calm", "rough"], 12),
                Undersized=rng.poisson(3, 12),
                Remarks=rng.choice(["", "", "caught by hand", "all good"], 12),
            )
            for i, name in enumerate(["Rosa", "Ana"])
        ]
        try:
            frame = log(pd.concat(boats, ignore_index=True))
        except Question:
            asked += 1
        else:
            assert frame["effort"].sum() == sum(x["Effort"].sum() for x in boats)
    assert asked <= 4  # the test of the sites is at 2%


@pytest.mark.parametrize(
    "columns",
    [
        {"Site": ["A", "B", "C"], "Boat": ["Rosa", "Ana"], "Depth": [8, 12, 20]},
        {"Tag": lambda x: [f"T{i}" for i in x.index], "Spec ID": lambda x: x.index + 900},
        {"Gonad": lambda x: np.where(x["CL"] > 85, "mature", "immature")},
        {"Outcome": lambda x: np.where(x["CL"] > 80, "sold", "back")},
        {"Claws": [0, 0, 0, 0, 1, 2], "Legs": [0, 0, 0, 1, 3], "Antennae": [0, 0, 1]},
        {"Gewicht": lambda x: (x["CL"] ** 3 / 1000).round()},
        {"Season": ["Spring", "Fall"], "Year": [2021, 2022]},
        {"Abdomen width": lambda x: x["CL"] * 0.6, "Notes": ["", "caught by hand"]},
    ],
    ids=range(8),
)
def test_ordinary_columns_beside_lengths(columns):
    assert lengths(animals(**columns)).pooled.tolist() == lengths(animals()).pooled.tolist()


def test_columns_that_may_be_counts_are_asked_about_together():
    table = animals(A=[1, 1, 1, 2, 3], B=[1, 1, 2], C=[1, 4, 9, 12])
    assert answered(lengths, table) == {"ignore": ["A", "B", "C"]}
    assert answered(lengths, table[["CL", "C"]]) == {"count": "C"}


def test_no_value_of_an_unused_column_is_in_a_note():
    table = animals(
        Email=["a@example.org", "b@example.org"],
        Finder=["Secret One", "Secret Two"],
        Sex=["F", "Secret"],
    )
    text = f"Secret 555 0100\n{table.to_csv(index=False)}Secret: ask for more\n"
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        said = str([ll.read_lengths(text.encode()).notes, *(x.message for x in caught)])
    assert "'Finder' are pooled" in said and not re.search("secret|example", said, re.I)


@pytest.mark.parametrize(
    "headings", [["When", "Kilos", "Sets"], ["Date", "Weight", "Boats"]]
)
def test_a_sheet_with_unknown_headings_could_be_the_data(headings):
    book = workbook(Log=[headings, *TABLE[1:]], Plan=TABLE)
    with pytest.raises(Question, match="sheets 'Plan', 'Log'"):
        log(book)


def test_a_sheet_of_codes_is_not_the_data():
    codes = [["Code", "Meaning"], [1, "calm"], [2, "fresh"], [3, "rough"]]
    sites = [["Site", "Lat", "Lon"], *(["Reef", 16.5 + i, -88.1] for i in range(4))]
    assert_clean(log(workbook(Codes=codes, Log=TABLE, Sites=sites)))


# Choosing rows

MONTHLY = "Date,Catch,Effort|" + "|".join(f"28/{i:02}/2024,{i},1" for i in range(1, 13))


@pytest.mark.parametrize(
    ("wanted", "months"),
    [
        (("01/07/2024", "30/09/2024"), [7, 8, 9]),
        (("01/07/2024", "01/09/2024"), [7, 8]),
        (("2024-1-1", "2024-6-30"), [1, 2, 3, 4, 5, 6]),
        (("2024-07", "2024-09"), [7, 8, 9]),
        (("Jul 2024", "September 2024"), [7, 8, 9]),
        ((date(2024, 7, 1), pd.Timestamp("2024-08-28")), [7, 8]),
        (("2024-11", 2024), [11, 12]),
        ("2024-07", [7]),
        (["2024-02-28", "2024-12"], [2, 12]),
    ],
)
def test_dates_are_compared_as_dates(wanted, months):
    assert log(MONTHLY, where={"Date": wanted})["catch"].tolist() == months
    assert log(MONTHLY, where={"Date": wanted}, time=False)["catch"].tolist() == months


def test_spans_of_named_months_and_of_dates_in_parts():
    names = pd.date_range("2024", periods=12, freq="MS").strftime("%b")
    text = "Year,Month,Catch,Effort|" + "|".join(
        f"2024,{x},{i},1" for i, x in enumerate(names, 1)
    )
    assert log(text, where={"Month": ("Jul", "Sep")})["catch"].tolist() == [7, 8, 9]
    assert log(text, where={"Month": (11, 2)})["catch"].tolist() == [1, 2, 11, 12]
    assert log(text, where={"Date": ("2024-07", "2024-09")})["catch"].tolist() == [7, 8, 9]
    with pytest.raises(ValueError, match="'summer', which is not a year"):
        log(MONTHLY, where={"Date": ("summer", "2024-09")})


@pytest.mark.parametrize(
    ("wanted", "catch"), [("4.1", 5), (4.1, 5), ("4.10", 70), ("01", 9), (1, 9)]
)
def test_codes_are_compared_as_text(wanted, catch):
    text = "Area,Year,Catch,Effort|4.1,2020,5,1|4.10,2020,70,2|01,2020,9,3"
    assert log(text, where={"Area": wanted})["catch"].tolist() == [catch]


def test_dates_that_begin_far_down_the_file_are_kept():
    table = animals(400, Date=lambda x: np.where(x.index < 250, "", "2024-07-15"))
    found = lengths(source(table.to_csv(index=False)))
    assert (found.pooled.sum(), str(found.dates[0].date())) == (150, "2024-07-15")
