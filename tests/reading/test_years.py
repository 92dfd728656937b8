"""Yearly series: fleets and parts of a year, several indices, and their CVs."""

import numpy as np
import pytest

from tests.reading.helpers import answered, log, source

pytestmark = pytest.mark.filterwarnings("ignore::lobsterlib.FileNote")

NAN = np.nan
CATCH = "Yr,Total|2001,40|2002,60|2003,80"
INDICES = {
    "cpue": [2, 3, 4],
    "cv": [0.1, 0.2, 0.3],
    "cpue_2": [NAN, 9, 8],
    "cv_2": [NAN, 0.4, 0.5],
}


def halves(headings, first, second):
    """Three years in two rows each, with catches of 40, 60 and 80 at rates of 2, 3 and 4."""
    rows = (
        row.format(year=2001 + i, a=10 + 5 * i, b=30 + 15 * i, rate=2 + i)
        for i in range(3)
        for row in (first, second)
    )
    return "|".join([headings, *filter(None, rows)])


def assert_has(frame, **columns):
    for name, values in (
        {"year": [2001, 2002, 2003], "catch": [40, 60, 80]} | columns
    ).items():
        np.testing.assert_allclose(frame[name], values, err_msg=name)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (halves("time,catch,index", "{year}.0,{a},{rate}", "{year}.5,{b},"), {}),
        (halves("Period,Catch,CPUE", "{year} Q1,{a},{rate}", "{year}-Q3,{b},{rate}"), {}),
        (halves("Year,Quarter,Catch,Effort", "{year},1,{a},5", "{year},3,{b},15"), {}),
        (halves("Year,Season,Catch,Effort", "{year},1,{a},5", "{year},2,{b},15"), {}),
        (
            halves("Year,Month,Catch,Effort", "{year},Jan,{a},5", "{year},Jul,{b},15"),
            {"by": "year"},
        ),
        (
            halves("Date,Catch,Effort", "{year}-01-20,{a},5", "{year}-09-20,{b},15"),
            {"by": "year"},
        ),
        (halves("Year,Fleet,Catch,CPUE", "{year},dive,{a},", "{year},trap,{b},{rate}"), {}),
        (
            halves(
                "Year,Gear,Catch,CPUE", "{year},dive,{a},{rate}", "{year},trap,{b},{rate}"
            ),
            {},
        ),
        (halves("Year,Gear,Catch,Effort", "{year},dive,{a},700", "{year},trap,{b},15"), {}),
        (
            halves("Year,Dive catch,Trap catch,CPUE", "{year},{a},{b},{rate}", ""),
            {"catch": ["Dive catch", "Trap catch"]},
        ),
        (
            halves("Yr,Dive,Trap", "{year},{a},{b}", ""),
            {"catch": ["Dive", "Trap"], "index": b"Yr,A\n2001,2\n2002,3\n2003,4"},
        ),
        (
            halves(
                "obsC,timeC,obsI,timeI", "{a},{year},{rate},{year}.5", "{b},{year}.5,NA,NA"
            ),
            {},
        ),
    ],
    ids=range(12),
)
def test_parts_and_fleets_add_into_years(text, options):
    frame = log(text, **options)
    assert_has(frame, effort=[20, 20, 20])
    assert log(text, **options | frame.attrs["choices"]).equals(frame)


def test_a_fishing_year_is_kept_when_dates_are_added_up():
    text = "Date,Season,Catch,Effort|2001-11-20,2001/02,5,1|2002-02-20,2001/02,6,2|2002-11-20,2002/03,7,3"
    assert log(text, by="year").to_numpy().tolist() == [[2001, 11, 3], [2002, 7, 3]]


def test_fleets_in_columns_are_asked_about_unless_one_is_their_total():
    text = "Year,Dive catch,Trap catch,Total catch,CPUE|2001,10,30,40,2|2002,NA,60,60,3|2003,20,60,80,4"
    assert_has(log(text))
    both = answered(log, text, ignore="Total catch")
    assert both == {"catch": ["Dive catch", "Trap catch"]}
    assert_has(log(text, **both), catch=[40, NAN, 80])
    assert_has(log(text.replace("2001,10,30", "2001,NA,40"), **both))


def test_an_unknown_quarter_makes_an_unknown_year():
    text = halves("time,catch,index", "{year}.0,{a},{rate}", "{year}.5,{b},")
    assert_has(log(text.replace("2002.5,45", "2002.5,NA")), catch=[40, NAN, 80])


def test_a_last_year_in_part_is_asked_about():
    text = (
        halves("time,catch,index", "{year}.0,{a},{rate}", "{year}.5,{b},") + "|2004.0,9,5"
    )
    answer = answered(log, text)
    assert answer == {"where": {"time": (2001, 2003)}}
    assert_has(log(text, **answer))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (
            "Year,Catch,CPUE,CV,Survey index,CV.1|2001,40,2,0.1,,|2002,60,3,0.2,9,0.4|2003,80,4,0.3,8,0.5",
            {},
        ),
        (
            "Year,Catch,CPUE,Survey index,Survey CV (%),CPUE CV|2001,40,2,,,0.1|2002,60,3,9,40,0.2|2003,80,4,8,50,0.3",
            {},
        ),
        (
            "Year,Catch,b,a,y,x|2001,40,,2,,0.1|2002,60,9,3,0.4,0.2|2003,80,8,4,0.5,0.3",
            {"cpue": ["a", "b"], "cv": ["x", "y"]},
        ),
        (
            CATCH,
            {
                "index": source(
                    "Year,Survey,Index,CV|2002,dive,9,0.4|2003,dive,8,0.5|2001,pot,2,0.1|2002,pot,3,0.2|2003,pot,4,0.3"
                )
            },
        ),
        (
            CATCH,
            {
                "index": source("Yr,Pot,Dive|2001,2,NA|2002,3,9|2003,4,8"),
                "cpue": ["Pot", "Dive"],
                "cv": source("Yr,Pot,Dive|2001,0.1,NA|2002,0.2,0.4|2003,0.3,0.5"),
            },
        ),
    ],
    ids=range(5),
)
def test_several_indices_with_their_cvs(text, options):
    frame = log(text, **options)
    assert_has(frame, **INDICES)
    assert list(frame.attrs["indices"]) == ["cpue", "cpue_2"]
    assert log(text, **options | frame.attrs["choices"]).equals(frame)


def test_two_versions_of_one_index_are_not_two_indices():
    text = "Year,Catch,CPUE,Nominal CPUE|2001,40,2,5|2002,60,3,6|2003,80,4,7"
    assert answered(log, text) == {"cpue": "CPUE"}
    assert "cpue_2" not in log(text, cpue="CPUE")


def test_a_survey_may_run_ahead_of_the_catch_or_find_nothing():
    frame = log("Year,Catch,Index|2000,,3|2001,40,2|2002,60,0|2003,,4")
    assert_has(
        frame, year=[2000, 2001, 2002, 2003], catch=[NAN, 40, 60, NAN], cpue=[3, 2, 0, 4]
    )
    with pytest.raises(ValueError, match="year 2002 has cpue but no catch"):
        log("Year,Catch,Index|2001,40,2|2002,,3|2003,50,4")
