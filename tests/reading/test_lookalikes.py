"""Columns that look like something they are not."""

import pytest

import lobsterlib as ll
from tests.reading.helpers import lengths, log

pytestmark = pytest.mark.filterwarnings("ignore::lobsterlib.FileNote")

SINGLES = 81, 77, 93, 68, 85, 72


def beside(headings, *columns):
    """A file of six single lengths, with other columns to their right."""
    rows = (",".join(map(str, row)) for row in zip(SINGLES, *columns, strict=True))
    return "|".join([headings, *rows])


@pytest.mark.parametrize("heading", ["N", "Total", "Catch", "Jumlah"])
def test_the_size_of_a_sample_does_not_multiply_its_animals(heading):
    text = beside(f"CL,{heading}", [40, 40, 40, 25, 25, 25])
    with pytest.raises(ValueError, match=f"'{heading}' stays the same.*layout='animals'"):
        lengths(text)
    assert lengths(text, layout="animals").counts.sum() == 6
    assert lengths(text, layout="long").counts.sum() == 195


def test_equal_counts_of_classes_are_counts():
    assert lengths("CL,N|62.5,4|67.5,4|72.5,4|77.5,4|82.5,4").counts.sum() == 20


@pytest.mark.parametrize("letters", ["m,f", "h,m", "j,m"])
def test_two_letters_beside_single_lengths_are_not_two_sexes(letters):
    text = beside(f"CL,{letters}", [9, 9, 9, 10, 10, 10], [3, 3, 3, 4, 4, 4])
    assert lengths(text).counts.sum() == 6


def test_a_tally_by_sex_may_be_in_any_order():
    text = beside("CL,M,F", [2, 0, 1, 0, 3, 1], [0, 4, 1, 2, 0, 0])
    assert lengths(text).counts.sum() == 14


@pytest.mark.parametrize("corner", ["", "No"])
def test_row_numbers_are_not_lengths(corner):
    text = f"{corner},May 2019,June 2019|1,81,72|2,77,90|3,93,66|4,68,"
    with pytest.raises(ValueError, match=r"number the rows.*layout='columns'"):
        lengths(text)
    assert lengths(text, layout="columns", width=10).pooled.tolist() == [2, 2, 1, 2]
    assert lengths(f"{corner},May 2019,June 2019|1,0,1|2,7,9|3,30,6").counts.sum() == 53


def test_row_numbers_are_not_an_index_of_abundance():
    text = "Index,Year,Catch,Boats|1,2001,60,10|2,2002,40,8|3,2003,30,5"
    with pytest.raises(ValueError, match=r"'Index' goes up by one.*effort="):
        log(text)
    assert log(text, effort="Boats")["effort"].tolist() == [10, 8, 5]


def test_a_tally_in_no_order_is_asked_about():
    text = beside("CL,Gesehen", [4, 31, 18, 9, 7, 26])
    with pytest.raises(ValueError, match="count='Gesehen'"):
        lengths(text)
    assert lengths(text, count="Gesehen").counts.sum() == 95


def test_an_empty_count_among_ones_is_announced():
    with pytest.warns(ll.FileNote, match="no count in 2 rows"):
        lengths(beside("CL,Count", [1, "", 2, 1, "", 1]))


@pytest.mark.parametrize("heading", ["Zone", "SpecCode", "Category"])
def test_groups_that_go_by_numbers_are_not_pooled_if_they_differ(heading):
    rows = [f"{x + 50 * (code - 1)},{code}" for code in (1, 2) for x in SINGLES]
    text = "|".join([f"CL,{heading}", *rows])
    with pytest.raises(ValueError, match=f"where={{'{heading}': '1'}}"):
        lengths(text)
    assert lengths(text, where={heading: "1"}, width=10).pooled.tolist() == [1, 2, 2, 1]


def test_an_area_may_have_a_decimal_code():
    text = "Area,Year,Catch,CPUE|27.1,2010,12,8|27.1,2011,13,7|27.2,2010,4,1|27.2,2011,5,2"
    with pytest.raises(ValueError, match=r"where={'Area': '27\.1'}"):
        log(text)
    assert log(text, where={"Area": "27.1"})["catch"].tolist() == [12, 13]


@pytest.mark.parametrize("headings", ["FishYear,Week", "Jahr,Month"])
def test_periods_of_different_years_are_not_added(headings):
    frame = log(f"{headings},Catch,Effort|2001,1,40,2|2001,2,55,2|2002,1,71,2|2002,2,30,2")
    assert frame["catch"].tolist() == [40, 55, 71, 30]


def test_years_may_be_headed_date():
    assert log("Date,Catch,CPUE|2001,40,2|2002,55,1")["year"].tolist() == [2001, 2002]


@pytest.mark.parametrize(
    ("text", "options", "total"),
    [
        (beside("CL,SurveyYear", [1991] * 3 + [2022] * 3), {}, 6),
        ("Year,CL,Jan,Feb|1991,72.5,1,2|2022,77.5,3,4", {"layout": "wide"}, 10),
    ],
)
def test_years_beside_lengths_are_named_and_never_counted(text, options, total):
    with pytest.warns(ll.FileNote, match=r"1991.* to 2022"):
        assert lengths(text, **options).counts.sum() == total


@pytest.mark.parametrize(
    ("headings", "catch"),
    [
        ("Lobsters,Bycatch,Pots", 300),
        ("Langosta,Captura incidental,Nasas", 300),
        ("Kept,Undersize catch,Pots", 300),
        ("Lobsters,Crab catch,Pots", "catch='Lobsters'"),
        ("Catch,Sport catch,Pots", r"catch=\['Catch', 'Sport catch'\]"),
        ("Catch,Strings,Traps per string", "no effort or catch rate"),
    ],
)
def test_another_catch_or_a_part_of_the_effort(headings, catch):
    text = f"Day,{headings}|1,300,4,20"
    if isinstance(catch, str):
        with pytest.raises(ValueError, match=catch):
            log(text)
    else:
        assert log(text).to_numpy().tolist() == [[1, catch, 20]]


def test_two_tables_under_their_own_titles_are_not_added():
    table = "Day,Catch,Effort|1,9,3|2,8,3|3,7,3|4,6,3|5,5,3"
    with pytest.raises(ValueError, match="second table begins at row 9"):
        log(f"North bank|{table}|South bank|{table}")


def test_999_is_a_code_among_total_lengths():
    with pytest.warns(ll.FileNote, match="'999' is taken as a code"):
        assert lengths("TL|310|285|999|402|350").counts.sum() == 4


def test_a_code_for_no_date_can_be_given():
    text = "Fecha,Talla|2020-01-15,81|s/f,77|2020-02-15,93"
    with pytest.raises(ValueError, match="missing='s/f'"):
        lengths(text)
    assert lengths(text, missing="s/f").counts.sum() == 2


def test_the_length_of_a_boat_is_not_that_of_a_lobster():
    with pytest.raises(ValueError, match="No column of lengths"):
        lengths(beside("Lcar,Vessel length", [12, 12, 9, 9, 14, 14]))


def test_stock_synthesis_with_one_set_of_classes():
    text = "Year,Month,Fleet,Sex,Nsamps,60,65,70|2019,7,1,1,30,4,9,2|2019,7,1,2,12,1,5,3"
    found = lengths(text)
    assert (found.midpoints.tolist(), found.counts.sum()) == ([62.5, 67.5, 72.5], 24)
    assert lengths(text, sex="2").counts.sum() == 9


def test_an_index_may_give_the_month_of_its_survey():
    index = b"Year,Month,Index,CV\n2001,7,0.8,0.1\n2002,7,0.6,0.2"
    assert log("Year,Catch|2001,5|2002,7", index=index)["cpue"].tolist() == [0.8, 0.6]


def test_other_numbers_are_not_taken_for_years_or_areas():
    rows = "1,9,3,1950,11.5|1,8,2,1951,12.5|2,7,3,2010,11.5|2,6,4,1987,13.1"
    assert log(f"Day,Catch,Effort,Hooks,Wind|{rows}")["catch"].tolist() == [17, 13]
    rows = "2001,9,3,1.5|2001,8,2,2.5|2001,1,1,1.5|2002,7,3,3.5|2002,6,4,2.5|2002,1,1,3.5"
    assert log(f"Year,Catch,Effort,Swell|{rows}")["catch"].tolist() == [18, 14]


def test_one_year_of_counts_is_not_said_to_be_pooled():
    assert "pooled" not in str(lengths("CL,2015|72.5,3|77.5,2").notes)
