"""Maturity samples, and spawners with their recruits."""

import numpy as np
import pandas as pd
import pytest

import lobsterlib as ll
from lobsterbook.authoring import PEERS
from tests.reading.helpers import answered, source

pytestmark = pytest.mark.filterwarnings("ignore::lobsterlib.FileNote")

# Of two animals at each length, none, one and both are mature.
WANT = {72.5: [0, 2], 77.5: [1, 2], 82.5: [2, 2]}
STAGED = "{0}|72.5,{1}|72.5,{1}|77.5,{1}|77.5,{2}|82.5,{2}|82.5,{3}"


def maturity(table, **options):
    return ll.read_maturity(source(table), **options)


def pairs(table, **options):
    return ll.read_stock_recruit(source(table), **options)


def tally(frame):
    return frame.groupby("length")[["mature", "examined"]].sum().T.to_dict("list")


@pytest.mark.parametrize(
    "text",
    [
        STAGED.format("length,mature", 0, 1, 1),
        STAGED.format("CL,Stage", "Immature", "mature", "Berried") + "|90,|91,NA",
        STAGED.format("CW (mm),Maturity", "I", "M", "M"),
        STAGED.format("Talla,Madurez", "inmadura", "madura", "ovígera"),
        STAGED.format("CL,Mature", "0.0", "1.0", "1.0") + "|90,",
        STAGED.format("CL,Status", "not berried", "berried", "berried"),
        "CL,Non-berried,Berried|72.5,2,0|77.5,1,1|82.5,0,2",
        "CL,Immature,Mature,Total,% mature|72.5,2,0,2,0%|77.5,1,1,2,50%|82.5,0,2,2,100%",
        STAGED.format("CL,Eggs", "no", "yes", "Y"),
        STAGED.format("CL,Sex,Berried", "F,FALSE", "F,TRUE", "BF,TRUE") + "|90,M,FALSE",
        "Length,Mature,Immature|72.5,0,2|77.5,1,1|82.5,2,|Total,3,3",
        "Size class,No. examined,No. mature|70-75,2,0|75-80,2,1|80-85,2,2|85-90,0,0",
        "Length,N,% mature|72.5,2,0|77.5,2,50|82.5,2,100",
        "Length,N,Proportion mature|72.5,2,0|77.5,2,0.5|82.5,2,1",
        "Length,Maturity,Count|72.5,immature,2|77.5,immature,1|77.5,mature,1|82.5,mature,2",
        "Length,Mature,Count|72.5,0,2|77.5,0,1|77.5,1,1|82.5,1,2",
        "No,CL,Mature|1,72.5,0|2,72.5,0|3,77.5,0|4,77.5,1|5,82.5,1|6,82.5,1",
    ],
)
def test_every_layout_gives_the_same_tally(text):
    frame = maturity(text)
    assert tally(frame) == WANT
    assert maturity(text, **frame.attrs["choices"]).equals(frame)


@pytest.mark.parametrize(
    ("stages", "codes"),
    [
        ((1, 2, 3), {"1": "immature", "2": "mature", "3": "mature"}),
        ((0, 1, 2), {"0": "immature", "1": "mature", "2": "mature"}),
        (("I", "II", "IV"), {"I": "immature", "II": "mature", "IV": "mature"}),
        (("immature", "mature", "spent"), {"spent": "mature"}),
        (("", "Y", "Y"), {"": "immature"}),
    ],
)
def test_only_the_user_can_say_what_a_stage_means(stages, codes):
    text = STAGED.format("CL,Stage", *stages)
    assert answered(maturity, text) == {"maturity_codes": codes}
    assert tally(maturity(text, maturity_codes=codes)) == WANT


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        (
            "CL,Immature,Mature,Spent|72.5,2,0,0|77.5,1,1,0|82.5,0,1,1",
            {"mature": ["Mature", "Spent"]},
        ),
        (
            "CL,Males,Females,Berried,Total|72.5,7,2,0,9|77.5,3,2,1,5|82.5,4,2,2,6",
            {"examined": "Females"},
        ),
        (
            "Talla,Hembras totales,Ovígeras|72.5,2,0|77.5,2,1|82.5,2,2",
            {"examined": "Hembras totales"},
        ),
        ("CL,Mature,Seen|72.5,no,2|77.5,no,1|77.5,yes,1|82.5,yes,2", {"examined": "Seen"}),
    ],
)
def test_every_column_of_counts_is_accounted_for(text, answer):
    assert answered(maturity, text) == answer
    assert tally(maturity(text, **answer)) == WANT


def test_animals_too_young_to_sex_are_not_dropped_unasked():
    text = STAGED.format("CL,Sex,Mature", "I,0", "F,1", "F,1") + "|90,M,1"
    answer = answered(maturity, text, sex="female")
    assert tally(maturity(text, sex="female", **answer)) == WANT


def test_the_users_codes_are_obeyed():
    text = STAGED.format("CL,Sex,Stage", "2,2", "2,3", "2,4") + "|90,1,2|91,2,9"
    stages = {2: "immature", 3: "mature", 4: "mature", 9: "unknown"}
    sexes = {1: "male", 2: "female"}
    assert tally(maturity(text, maturity_codes=stages, sex="F", sex_codes=sexes)) == WANT


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("CL,N,Mature|70,4,5|75,4,2", {}, "Row 2.*more than were examined"),
        ("CL,Proportion mature|70,0.1|75,0.6", {}, "examined='...'"),
        ("CL,Stage|big,immature|70,immature|90,mature", {}, "Row 2, column 'CL'"),
        ("CL,Sex|70,F", {}, "mature='...'"),
        ("CL,Stage|70,1", {"maturity_codes": {1: "ripe"}}, "has 'ripe'"),
    ],
)
def test_faults_are_named(text, options, message):
    with pytest.raises(ValueError, match=message):
        maturity(text, **options)


@pytest.mark.parametrize("name", ["Cabezon", "YERockfish", "tasab"])
def test_public_maturity_samples(peer, name):
    path = PEERS / "data" / f"maturity_{name}.csv"
    frame, want = ll.read_maturity(path), pd.read_csv(path).dropna()
    np.testing.assert_allclose(frame[["length", "mature"]], want[["length", "mature"]])


YEARS = "{}|2002,55,7|2001,40,9|2003,61,NA"


@pytest.mark.parametrize(
    "headings",
    [
        "year,stock,recruits",
        "Year,SSB (t),R",
        "Año,Biomasa desovante,Reclutas",
        "Brood year,Spawners,Recruits at age 3",
    ],
)
def test_spawners_and_recruits(headings):
    want = [[2001, 40, 9], [2002, 55, 7], [2003, 61, np.nan]]
    np.testing.assert_equal(pairs(YEARS.format(headings)).to_numpy(), want)


def test_recruits_of_a_given_age_are_asked_about_and_paired_by_year():
    text = "Year,SSB,Recruits (age 2)|2001,40,9|2002,55,7|2004,61,5|2005,30,8|2006,20,4"
    assert answered(pairs, text) == {"lag": 2}
    np.testing.assert_equal(pairs(text, lag=2)["recruits"].to_numpy(), [np.nan, 5, 4])


def test_two_stocks_are_not_one_series():
    text = "Year,Zone,Stock,Recruits|2001,N,40,9|2002,N,55,7|2001,S,4,2|2002,S,5,1"
    assert answered(pairs, text) == {"where": {"Zone": "N"}}
    with pytest.raises(ValueError, match="No column has numbers of recruits"):
        pairs("Year,SSB,Recruits|2001,40,|2002,55,")
    with pytest.raises(ValueError, match=r"Row 3.*a year of its own"):
        pairs("Year,SSB,Recruits|2001,40,9|2001,55,7")


@pytest.mark.parametrize("name", ["CodNorwegian", "KingCrabAK", "tigers"])
def test_public_spawners_and_recruits(peer, name):
    path = PEERS / "data" / f"stock_recruit_{name}.csv"
    np.testing.assert_allclose(ll.read_stock_recruit(path), pd.read_csv(path))
