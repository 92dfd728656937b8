"""The layouts of other tools, and of field sheets."""

import numpy as np
import pytest

import lobsterlib as ll
from lobsterlib.errors import InputError
from tests.reading.helpers import lengths, log, source

pytestmark = pytest.mark.filterwarnings("ignore::lobsterlib.FileNote")

SYNTHESIS = (
    "#_yr month fleet sex part Nsamp {}|"
    "2021 7 1 3 0 50 1 2 0 2 0 1|2022 7 1 3 0 50 0 1 1 0 1 0"
)
ACROSS = [
    "Year,Month,72.5,77.5,82.5|2021,7,3,2,1|2022,7,0,2,1",
    "Survey||Date;70-75;75-80;80+;Total|2021-07-15;3;2;1;6|2022-07-15;;2;1;3|Total;3;4;2;9",
    "Year,Month,Len_72.5,Len_77.5,Len_82.5|2021,7,3,2,1|2022,7,0,2,1",
    "Yr,Month,Fleet,Sex,Part,Nsamp,l70,l75,l80|2021,7,1,0,0,9,3,2,1|2022,7,1,0,0,9,0,2,1",
    SYNTHESIS.format("f70 f75 f80 m70 m75 m80"),
    SYNTHESIS.format("70 75 80 70 75 80") + "|-9999 0 0 0 0 0 0 0 0 0 0 0",
]
COLUMNS = "2018,2019,2020|71,83,72|77,76,|,79,"
TRAPS = (
    "Date,{},Lobsters|2021-07-15,{},3|2021-07-15,{},0|2021-07-15,{},2|"
    "2021-07-16,{},1|2021-07-16,{},NA"
)
YEARS = [[2001, 40, np.nan], [2002, 55, 2], [2003, 70, 1.5]]


@pytest.mark.parametrize("text", ACROSS, ids=range(len(ACROSS)))
def test_classes_across_the_page(text):
    found = lengths(text)
    assert found.midpoints.tolist() == [72.5, 77.5, 82.5]
    assert found.counts.T.tolist() == [[3, 2, 1], [0, 2, 1]]
    assert found.dates.strftime("%F").tolist() == ["2021-07-15", "2022-07-15"]


@pytest.mark.parametrize("text", ACROSS[-2:], ids=["lettered", "repeated"])
def test_stock_synthesis_has_females_first(text):
    assert lengths(text, sex="F", where={"Year": 2021}).pooled.tolist() == [1, 2, 0]


def test_counts_under_a_single_year():
    assert lengths("LMids,2015|72.5,3|77.5,2", length="LMids").pooled.tolist() == [3, 2]


def test_one_row_of_counts_under_its_classes():
    assert lengths("Length,72.5,77.5,82.5|Count,3,2,1").pooled.tolist() == [3, 2, 1]


def test_shares_are_announced():
    with pytest.warns(ll.FileNote, match="shares and not counts"):
        lengths("Year,72.5,77.5,82.5|2021,0.5,0.25,0.25")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Year,60,65,80|2021,1,2,3", "equal steps"),
        ("70,75,80|83,60,61", "no row of headings"),
        ("Year,<60,60,65,70|2021,4,1,2,3", "'<60' stands among classes"),
        ("Length,10,20,30|72.5,1,2,3|77.5,3,1,2", "'20' may count"),
        ("a,b,c,d|x,60,65,70|y,1,2,3", "No column of lengths.*across"),
    ],
)
def test_numbers_that_are_not_classes(text, message):
    with pytest.raises(ValueError, match=message):
        lengths(text)


@pytest.mark.parametrize(
    ("text", "options", "pooled"),
    [
        (COLUMNS, {}, [2, 3, 1]),
        ("X2018,X2019|71,83|77,NA", {}, [1, 1, 1]),
        ("year1,year2|71,83|77,76", {"where": {"Year": 2}}, [1, 1]),
        ("Año 2019|71|77", {}, [1, 1]),
        (COLUMNS, {"length": 2019}, [2, 1]),
        (COLUMNS, {"where": {"Year": (2019, 2020)}}, [1, 2, 1]),
        (COLUMNS, {"ignore": "2019"}, [2, 1]),
        ("May 2020,June 2020|71,83|77,", {}, [1, 1, 1]),
        ("Reef,Bank|71,83|77,", {"layout": "columns"}, [1, 1, 1]),
    ],
)
def test_a_column_of_single_lengths_for_each_sample(text, options, pooled):
    assert lengths(text, width=5, **options).pooled.tolist() == pooled


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("time,catch,index|2001,40,|2002,55,2|2003,70,1.5", {}),
        ("Jahr,catch,index|2001,40,|2002,55,2|2003,70,1.5", {}),
        ("t,catch,index|2001.5,40,|2002.5,55,2|2003.5,70,1.5", {"time": "t"}),
        ("obsC,timeC,obsI,timeI|40,2001,2,2002.5|55,2002,1.5,2003.5|70,2003,NA,NA", {}),
        ("Yr,Total|2001,40|2002,55|2003,70", {"index": b"Yr,Pots\n2003,1.5\n2002,2"}),
        (
            "Jahr;Fang|2001;40|2002;55|2003;70",
            {"index": b"Yr,A,B\n2002,9,2\n2003,9,1.5", "cpue": "B"},
        ),
    ],
    ids=range(6),
)
def test_yearly_series(text, options):
    frame = log(text, **options)
    np.testing.assert_equal(frame[["year", "catch", "cpue"]].to_numpy(), YEARS)
    assert log(text, **options | frame.attrs["choices"]).equals(frame)


@pytest.mark.parametrize(
    ("index", "message"),
    [
        ("Yr,A,B|2001,1,2", r"cpue=\['A', 'B'\]"),
        ("Yr,A|1990,1", "no year in common"),
        ("Yr,A|2001,1|2001,2", "Row 3.*a year of its own"),
        ("Day,A|1,1", "one column of years"),
    ],
)
def test_an_index_that_does_not_fit(index, message):
    with pytest.raises(ValueError, match=message):
        log("Yr,Total|2001,40|2002,55", index=source(index))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (TRAPS.format("Trap", 1, 2, 3, 1, 2), {}),
        (TRAPS.format("Pot no.", 1, 2, 3, 4, 5), {}),
        (TRAPS.format("Trap ID", 17, 4, 52, 17, 9), {}),
        (TRAPS.format("Casier", "A1", "A2", "B1", "A1", "A2"), {}),
        (TRAPS.format("Korb", 17, 4, 52, 17, 9), {"layout": "traps"}),
    ],
    ids=range(5),
)
def test_one_row_a_trap(text, options):
    frame = log(text, **options)
    assert frame[["catch", "effort"]].to_numpy().tolist() == [[5, 3], [1, 1]]
    assert log(text, **frame.attrs["choices"]).equals(frame)


@pytest.mark.parametrize(
    "text",
    [TRAPS.format("Trap", 40, 25, 60, 40, 30), TRAPS.format("Traps", 1, 2, 3, 1, 2)],
)
def test_a_trap_column_that_could_be_either(text):
    with pytest.raises(ValueError, match=r"layout='traps'.*effort='Trap"):
        log(text)


@pytest.mark.parametrize(
    "text",
    [
        "Date,Catch,Effort|2021-07-15,3,1|,4,2|,1,1|2021-07-16,2,1|,3,1",
        "Date,Catch,Effort|2021-07-15,3,1|,4,2|,1,1|,8,4|2021-07-16,2,1|,3,1|,5,2",
        "Data,Catch,Effort|2021-07-15,3,1|,4,2|,1,1|Total,8,4||2021-07-16,2,1|,3,1|,13,6",
        "Year,Month,Catch,Effort|2021,7,8,4|,8,5,2",
    ],
    ids=range(4),
)
def test_dates_on_the_first_row_of_a_block(text):
    with pytest.warns(ll.FileNote, match="once for each block"):
        frame = log(text)
    assert frame[["catch", "effort"]].to_numpy().tolist() == [[8, 4], [5, 2]]


def test_lengths_in_blocks():
    found = lengths("Date,CL|2021-07-15,81|,77|,93|2021-08-15,68|,85")
    assert found.counts.sum(axis=0).tolist() == [3, 2]


@pytest.mark.parametrize(
    "text",
    [
        *ACROSS,
        COLUMNS,
        ",Jan 2024,Feb 2024|72.5,1,2|77.5,0,1",
        "Cuando,Sexo,Talla,N|2021-07-15,M,72.5,3|2021-08-15,H,77.5,2",
        "y,m,d,CL|2021,8,3,81|2021,10,9,93",
    ],
    ids=range(len(ACROSS) + 4),
)
def test_the_choices_repeat_the_reading(text):
    first = lengths(text)
    again = lengths(text, **first.choices)
    assert again.counts.tolist() == first.counts.tolist()
    assert again.edges.tolist() == first.edges.tolist()


DAMAGED = [
    *ACROSS,
    COLUMNS,
    TRAPS.format("Trap", 1, 2, 3, 1, 2),
    "obsC,timeC,obsI,timeI|40,2001,2,2002.5|55,2002,1.5,2003.5",
    "Year,Fleet,Catch,CPUE,CV|2001,a,5,2,0.1|2001,b,6,3,0.2|2002,a,4,1,0.1|2002,b,7,2,0.3",
    "Tag,Date,CL,Sex|1,2021-03-15,70,F|2,2021-06-15,85,M|1,2022-03-15,92,F",
    "Release year,Release month,L1,Recapture year,Recapture month,L2|2021,3,70,2022,5,92",
    "L1,Growth,Days|70,22,365|85,36,730",
    "CL,Sex,Stage,N|70,F,1,3|80,F,2,4|90,M,3,1",
    "CL,Examined,Mature|70-75,4,0|75-80,5,2|80+,3,3",
    "Year,SSB,Recruits (age 1)|2001,40,9|2002,55,7|2003,61,8",
]
READERS = ["catch_effort", "lengths", "tags", "maturity", "stock_recruit"]


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("seed", range(30))
def test_a_damaged_layout_is_read_or_refused_but_never_crashes(seed):
    rng = np.random.default_rng(seed)
    for whole in DAMAGED:
        text = list(whole)
        for place in rng.integers(0, len(text), rng.integers(1, 4)):
            text[place] = rng.choice([*list(',;"| -.e0/'), "", "9999", "NA"])
        ll.reading.preview(content := source("".join(text)))
        for name in READERS:
            try:
                getattr(ll, f"read_{name}")(content)
            except ValueError as error:
                assert isinstance(error, InputError) and str(error).endswith(".")
