"""Every column is used, or cannot matter, or is asked about."""

from functools import partial

import numpy as np
import pytest

import lobsterlib as ll
from tests.reading.helpers import answered, lengths, log

pytestmark = pytest.mark.filterwarnings("ignore::lobsterlib.FileNote")

season = partial(ll.SeasonModel, priors=ll.Priors(0.3, 0.03))
BANKS = "Gebiet,Year,Catch,Effort|A,2011,9,3|A,2012,8,3|A,2013,7,3|B,2011,5,2|B,2012,4,2|B,2013,3,2"
DATED = "Date,CL|2019-05-20,71|2020-05-20,81|2020-11-20,83|2021-05-20,91"


@pytest.mark.parametrize(
    "text",
    [
        BANKS,
        BANKS.replace("|A", "|1").replace("|B", "|2"),
        BANKS.replace("|A,2012", "|,2012")
        .replace("|A,2013", "|,2013")
        .replace("|B,2012", "|,2012")
        .replace("|B,2013", "|,2013"),
    ],
    ids=["names", "codes", "blocks"],
)
def test_series_under_any_heading_are_not_added_unasked(text):
    second = 2 if "|2,2011" in text else "b"
    with pytest.raises(ValueError, match=r"'Gebiet' has .*where=.*ignore='Gebiet'"):
        log(text)
    assert log(text, where={"gebiet": second})["catch"].tolist() == [5, 4, 3]
    assert log(text, ignore="Gebiet")["catch"].tolist() == [14, 12, 10]


@pytest.mark.parametrize(
    ("where", "catches"),
    [
        ({"Gebiet": ["A", "B"]}, [14, 12, 10]),
        ({"Gebiet": "A", "Year": (2012, 2020)}, [8, 7]),
        ({"Gebiet": "A", "Year": [2011, 2013]}, [9, 7]),
        ({"Gebiet": "A", "Year": range(2011, 2013)}, [9, 8]),
        ({"Year": "2011", "Gebiet": "B"}, [5]),
    ],
)
def test_where(where, catches):
    assert log(BANKS, where=where)["catch"].tolist() == catches


@pytest.mark.parametrize(
    ("where", "animals"),
    [
        ({"Year": 2020}, 2),
        ({"Date": (2020, 2021)}, 3),
        ({"Date": ("2020-06-01", "2021-12-31")}, 2),
        ({"Date": "2019-05-20"}, 1),
    ],
)
def test_where_on_dates(where, animals):
    assert lengths(DATED, where=where).counts.sum() == animals


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"where": {"Gebiet": "C"}}, "has 'A', 'B'"),
        ({"where": {"Area": "A"}}, "where is 'Area', but the headings are"),
        ({"where": {"Gebiet": "A", "Catch": 5}}, "no row meets"),
        ({"ignore": ["Area"]}, "ignore is 'Area'"),
        ({"ignore": "Effort"}, "leaves no catch or no effort"),
    ],
)
def test_a_choice_that_fits_nothing(options, message):
    with pytest.raises(ValueError, match=message):
        log(BANKS, **options)


def test_a_stock_size_is_not_a_stock_name():
    frame = log("Year,Catch,Effort,Stock size|2011,9,3,400|2012,8,3,350|2013,7,3,330")
    assert frame["catch"].tolist() == [9, 8, 7]


@pytest.mark.parametrize("heading", ["Raised", "Discards"])
def test_a_second_column_that_could_be_counts_is_asked_about(heading):
    text = f"CL,N,{heading}|72.5,2,20|77.5,9,81|82.5,4,44"
    assert answered(lengths, text) == {"ignore": heading}
    assert lengths(text, ignore=heading).counts.sum() == 15


def test_labels_need_not_repeat_to_keep_years_apart():
    with pytest.raises(ValueError, match="'Zona' has"):
        log("Zona,Year,Catch,Effort|a,2001,4,1|b,2001,5,2|c,2001,5,2|a,2002,5,2")
    frame = log("Source,Year,Catch,Effort|survey,2001,4,1|logbooks,2002,5,2")
    assert "pooled" not in str(frame.attrs["notes"])


@pytest.mark.parametrize("samples", ["2019,2020,2021", "May 2019,May 2020,June 2021"])
def test_where_chooses_among_columns_of_samples(samples):
    text = f"CL,{samples}|72.5,1,2,4|77.5,8,16,32"
    assert lengths(text, where={"Year": (2020, 2030)}).pooled.tolist() == [6, 48]
    with pytest.raises(ValueError, match=r"where asks for 1999, but .* has"):
        lengths(text, where={"Year": 1999})


def test_an_empty_year_is_unknown_but_a_dash_is_a_closure():
    frame = log("Year,Catch,CPUE|2001,5,2|2002,,|2003,-,-|2004,4,1")
    np.testing.assert_equal(frame["catch"].to_numpy(), [5, np.nan, 0, 4])


def test_many_small_samples_are_not_taken_for_stocks():
    rows = "|".join(f"S{i},{60 + i + j}" for i in range(40) for j in (2, 0, 1))
    with pytest.warns(ll.FileNote, match="40 groups in 'Visit'"):
        assert lengths(f"Visit,CL|{rows}").counts.sum() == 120


def test_boats_are_added_and_places_are_named():
    text = "Day,Boat,Catch,Effort|1,A,9,3|1,B,8,3|2,A,7,3|2,B,6,3"
    assert "pooled" not in str(log(text).attrs["notes"])
    with pytest.warns(ll.FileNote, match="2 groups in 'Reef' are pooled"):
        assert log(text.replace("Boat", "Reef"))["catch"].tolist() == [17, 13]
    with pytest.raises(ValueError, match=r"differ 3\.5-fold"):
        log(text.replace("Boat", "Reef").replace(",9,", ",42,"))


def test_one_place_after_another_is_not_one_series():
    with pytest.raises(ValueError, match="'Reef' has"):
        log("Reef,Catch,Effort|A,9,3|A,8,3|B,7,3|B,6,3")
    with pytest.raises(ValueError, match="'Reef' has"):
        log("Day,Reef,Catch,Effort|1,A,9,3|2,A,8,3|3,B,7,3|4,B,6,3")


@pytest.mark.parametrize(
    "text",
    ["Espèce,CL|argus,81|guttatus,80", "Nama,CL|a,81|b,55|a,92|b,51|b,58|a,88"],
)
def test_species_are_not_pooled_unasked(text):
    heading = text.partition(",")[0]
    with pytest.raises(ValueError, match=f"'{heading}' has .*where="):
        lengths(text)
    assert lengths(text, ignore=heading).counts.sum() == text.count("|")


@pytest.mark.parametrize(
    ("rows", "total"),
    [
        ("60,4|65,31|70,18|60,7|65,26|70,11", 97),
        ("70,18|60,4|75,9|65,31|80,2|60,5", 69),
        ("81,1|77,2|93,1|68,1|85,3|79,1", 9),
        ("61,4.5|62,31.2|64,18.3", 54),
    ],
)
def test_counts_under_an_unknown_heading(rows, total):
    with pytest.raises(ValueError, match=r"'Anzahl'.*count="):
        lengths(f"CL,Anzahl|{rows}")
    assert lengths(f"CL,Anzahl|{rows}", count="Anzahl").counts.sum() == pytest.approx(total)
    assert lengths(f"CL,Anzahl|{rows}", ignore="Anzahl").counts.sum() == rows.count("|") + 1


def test_counts_under_no_heading():
    text = "CL,|60,4|65,31|70,18|60,7|65,26|70,11".replace(",", ";")
    with pytest.raises(ValueError, match="count='column 2'"):
        lengths(text)
    assert lengths(text, count="column 2").counts.sum() == 97


def test_other_numbers_beside_single_lengths():
    rows = "81,1,510,12|77,2,440,12|93,3,720,12|68,4,300,12|85,5,560,12|79,6,470,15"
    assert "count=" not in str(lengths(f"CL,Ref,Weight,Fathoms|{rows}").notes)
    assert lengths(f"CL,Ref,Gewicht,Fathoms|{rows}").counts.sum() == 6


@pytest.mark.parametrize("headings", ["y,m,d", "Year,M,D", "yyyy,mm,dd", "A,M,J"])
def test_a_month_headed_m_is_not_males(headings):
    found = lengths(f"{headings},CL|2021,8,3,81|2021,8,3,77|2021,10,9,93")
    assert found.counts.sum(axis=0).tolist() == [2, 1]
    assert found.dates.strftime("%F").tolist() == ["2021-08-03", "2021-10-09"]


def test_a_letter_is_a_sex_only_in_a_table_of_counts():
    assert lengths("CL,f|81,3|77,2|93,3|68,4|85,2").counts.sum() == 5
    assert lengths("CL,M|72.5,3|77.5,1|82.5,1").counts.sum() == 5
    assert lengths("Year,CL,M,F|2021,72.5,3,2|2021,77.5,1,4").counts.sum() == 10


@pytest.mark.parametrize("code", ["NA", "-999", "-99.9", "9999", "?"])
def test_an_unknown_catch_is_never_a_zero(code):
    with pytest.warns(ll.FileNote, match="unknown in 1 row, number 3"):
        frame = log(
            f"Year,Catch,Effort|2001,90,9|2002,{code},9|2003,50,9|2004,30,9|2005,20,9"
        )
    np.testing.assert_equal(frame["catch"].to_numpy(), [90, np.nan, 50, 30, 20])
    for method in ll.leslie, ll.delury, ll.allen, ll.fit_production, season:
        with pytest.raises(ValueError, match="catch"):
            method(frame["catch"], frame["effort"])


def test_an_unknown_catch_takes_its_effort_with_it():
    with pytest.warns(ll.FileNote, match="Set aside 2 row.*unknown catch"):
        frame = log(
            "Day,Catch,Effort|1,9,2|1,NA,3|1,NA,NA|2,NA,4|2,NA,1|3,NA,NA|4,-,-|5,NA,0"
        )
    np.testing.assert_equal(
        frame[["catch", "effort"]].to_numpy().T,
        [[9, np.nan, np.nan, 0, 0], [2, 5, np.nan, 0, 0]],
    )


def test_codes_may_be_given_or_denied():
    text = "Day,Catch,Effort|1,999,9|2,200,9|3,-1,9"
    with pytest.raises(ValueError, match="missing=-1"):
        log(text)
    np.testing.assert_equal(log(text, missing=-1)["catch"].to_numpy(), [999, 200, np.nan])
    assert log("Day,Catch,Effort|1,999,9|2,800,9")["catch"][0] == 999
    assert lengths("CL|81|0|broken|84", missing=[0, "broken"]).counts.sum() == 2


@pytest.mark.parametrize(
    "text",
    [
        "CL|81|999|84|NA|90",
        "CL,Count|81,2|-9999,4|84,1|NA,3",
        "Date,CL|2020-05-20,81|2020-05-20,82|,70|NA,71|2020-06-20,90",
        "Year,Month,CL|2020,5,81|2020,99,70|2020,5,82|2020,99,71|2020,6,90",
    ],
)
def test_unknown_lengths_and_dates_are_counted(text):
    with pytest.warns(ll.FileNote, match="Set aside 2 rows"):
        assert lengths(text).counts.sum() == 3


def test_a_catch_with_no_date_is_given_in_a_note():
    with pytest.warns(ll.FileNote, match="no date. Their catch of 7 "):
        frame = log("Date,Catch,Effort|2020-05-20,9,1|NA,7,1|2020-05-22,5,1")
    assert frame["catch"].tolist() == [9, 5]


@pytest.mark.parametrize("unit", [1, 10])
def test_counted_measurements_are_grouped_like_single_ones(unit):
    values = (np.random.default_rng(0).normal(90, 12, 400).round(1) / unit).round(2)
    rows = zip(*np.unique(values, return_counts=True), strict=True)
    found = lengths("CL,Count|" + "|".join(f"{x},{n}" for x, n in rows))
    assert found.width == pytest.approx(5 / unit)
    assert found.pooled.tolist() == np.histogram(values + 1e-9, found.edges)[0].tolist()


@pytest.mark.parametrize("step", [2, 3, 10])
def test_a_coarse_ruler_leaves_no_comb(step):
    found = lengths("CL|" + "|".join(map(str, [*range(60, 120, step)] * 5)))
    assert len(set(found.pooled[1:-1])) == 1


def test_only_animals_can_be_strays():
    grid = "|".join(f"{x},{5 * (150 < x < 190)}" for x in range(0, 900, 10))
    assert "slip" not in str(lengths(f"CL,Count|{grid}").notes)
    with pytest.raises(ValueError, match=r"'7.7', '9.4', '8.1' in 3 rows.*cm"):
        lengths("CL|81|7.7|93|9.4|85|8.1")


@pytest.mark.parametrize(
    "text",
    [
        "Date,CL|1988-05-20,81|2019-05-20,70",
        "Year,CL|2019,81|1988,70",
        "CL,1988,2019|72.5,1,2|77.5,1,1",
    ],
)
def test_the_span_of_years_is_given(text):
    with pytest.warns(ll.FileNote, match="1988.*2019"):
        lengths(text)
