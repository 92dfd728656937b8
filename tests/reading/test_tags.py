"""Tag returns, in each of their layouts."""

from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

import lobsterlib as ll
from lobsterbook.authoring import PEERS
from lobsterlib.reading import Question
from tests.reading.helpers import answered, source
from tests.reading.test_logbooks import workbook

pytestmark = pytest.mark.filterwarnings("ignore::lobsterlib.FileNote")

# Two returns, after 365 and 730 days.
WANT = [[70, 92, 365], [85, 121, 730]]
DATED = "{}|A1,2021-03-15,70,2022-03-15,92|A2,2021-06-15,85,2023-06-15,121"
RELEASES = "Tag,Date,CL,Sex|007,2021-03-15,70,F|8,2021-06-15,85,M|9,2021-06-15,64,F"
RECAPTURES = "Tag no.,Recapture date,Length (mm)|8,2023-06-15,121|7,2022-03-15,92"


def tags(table, **options):
    return ll.read_tags(source(table), **options)


def returns(frame):
    days = (frame["years"] * 365.25).round()
    return sorted(frame[["released", "recaptured"]].assign(days=days).to_numpy().tolist())


@pytest.mark.parametrize(
    "text",
    [
        DATED.format("Tag,Release date,Release length,Recapture date,Recapture length"),
        DATED.format("TagID,Date tagged,CL at tagging,Date recaptured,CL at recapture"),
        DATED.format("tag_no,rel_date,rel_cl,rec_date,rec_cl"),
        DATED.format("Tag,Date1,L1,Date2,L2"),
        DATED.format("Tag,Date,CL (mm),Recap date,Recap CL (mm)"),
        DATED.format("Tag,Tag date,Tag length,Return date,Return length"),
        DATED.format("Marca,Fecha marcaje,Talla inicial,Fecha recaptura,Talla final"),
        DATED.format("Marque,Date de marquage,LC initiale,Date de recapture,LC finale"),
        DATED.format("Tag,T1,L1,T2,L2") + "|A3,2021-06-15,64,,",
        ",Release,,Recapture,|" + DATED.format("Tag,Date,CL,Date,CL"),
        "L2,L1,Days at liberty|92,70,365|121,85,730",
        "L0;L1;Years at large|70;92;0,99932|85;121;1,99863",
        "Release CL,Growth (mm),DaysOut|70,22,365|85,36,730",
        "sex,release_year,release_month,days,released,recaptured|"
        "male,2021,3,365,70,92|female,2021,6,730,85,121",
        "Release year,Release month,Release size,Recapture year,Recapture month,"
        "Recapture size|2021,3,70,2022,3,92|2021,6,85,2023,6,121",
        "Tag,Date,CL|A2,2023-06-15,121|A1,2021-03-15,70|A3,2021-01-01,64|"
        "A2,2021-06-15,85|a1,2022-03-15,92|A2,2022-01-01,99",
        "ID,Event,Year,Month,Day,Size|1,release,2021,3,15,70|2,release,2021,6,15,85|"
        "1,recapture,2022,3,15,92|2,recapture,2023,6,15,121",
    ],
)
def test_every_layout_gives_the_same_returns(text):
    frame = tags(text)
    assert returns(frame) == WANT
    assert tags(text, **frame.attrs["choices"]).equals(frame)


def test_releases_and_recaptures_in_two_files_or_sheets():
    frame = tags(RELEASES, recaptures=source(RECAPTURES))
    assert (returns(frame), frame["sex"].tolist()) == (WANT, ["female", "male"])
    first, second = ([x.split(",") for x in t.split("|")] for t in (RELEASES, RECAPTURES))
    assert tags(workbook(Recaptures=second, Releases=first)).equals(frame)
    assert tags(workbook(A=first, B=second), sheet=["A", "B"]).equals(frame)
    assert tags(
        workbook(A=first, B=second), **answered(tags, workbook(A=first, B=second))
    ).equals(frame)
    assert returns(tags(RELEASES, recaptures=source(RECAPTURES), sex="female")) == WANT[:1]


def test_a_recapture_with_no_release_is_counted():
    with pytest.warns(ll.FileNote, match="1 recaptured tag.s. have no release"):
        frame = tags(RELEASES, recaptures=source(RECAPTURES + "|44,2022-03-15,90"))
    assert returns(frame) == WANT


def test_a_number_used_twice_and_a_wrong_date_are_one_question():
    releases = RELEASES + "|9,2022-01-10,58,M|10,2024-01-01,60,F"
    recaptures = source(RECAPTURES + "|9,2022-09-01,77|10,2023-01-01,75")
    with pytest.raises(Question, match=r"(?s)'9' were released more.*before the release"):
        tags(releases, recaptures=recaptures)
    frame = tags(releases, recaptures=recaptures, duplicates="drop", outliers="drop")
    assert returns(frame) == WANT


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        ("L1,L2,dt|70,92,365|85,121,730", {"time_unit": "days"}),
        (
            "Size A,Size B,Days|70,92,365|85,121,730",
            {"released": "Size A", "recaptured": "Size B"},
        ),
        (
            DATED.format("Tag,T1,L1,T2,L2") + "|A1,2021-03-15,70,2022-03-15,92",
            {"duplicates": "drop"},
        ),
        (
            "Species,L1,L2,Days|a,70,92,365|b,30,31,40|a,85,121,730",
            {"where": {"Species": "a"}},
        ),
    ],
)
def test_what_is_in_doubt_is_asked(text, answer):
    assert answered(tags, text) == answer
    assert returns(tags(text, **answer)) == WANT


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Tag,L1,L2|a,70,92", "No time at liberty"),
        ("Date,Sex,CL|2021-01-01,F,70", "tag='...'"),
        ("Tag,Date,CL|a,2021-01-01,70|b,2022-01-01,80", "No animal has two lengths"),
        ("L1,L2,Days|70,big,365", "Row 2, column 'L2'"),
    ],
)
def test_faults_are_named(text, message):
    with pytest.raises(ValueError, match=message):
        tags(text)


@pytest.mark.parametrize("seed", range(5))
def test_shuffled_sightings_give_back_the_growth_that_made_them(seed):
    rng, rows = np.random.default_rng(seed), []
    for tag in range(100, 160):
        start, first = (
            date(2020, 1, 1) + timedelta(int(rng.integers(700))),
            rng.uniform(50, 130),
        )
        for days in [0, *rng.integers(60, 900, rng.integers(3)).tolist()]:
            length = 190 - (190 - first) * np.exp(-0.25 * days / 365.25)
            rows.append((tag, f"{start + timedelta(days):%d/%m/%Y}", length, "AB"[tag % 2]))
    frame = tags(
        pd.DataFrame(rows, columns=["Tag", "Date", "CL", "Site"]).sample(
            frac=1, random_state=seed
        )
    )
    fit = ll.fit_tag_growth(frame["released"], frame["recaptured"], frame["years"])
    assert (fit.linf, fit.k) == pytest.approx((190, 0.25), rel=1e-4)


@pytest.mark.parametrize("name", ["blackisland", "bonito", "rig", "trout"])
def test_public_tag_returns(peer, name):
    path = PEERS / "data" / f"tags_{name}.csv"
    want = pd.read_csv(path).query("T2 > T1")
    frame = ll.read_tags(path, **answered(ll.read_tags, path))
    np.testing.assert_allclose(frame["years"], want["T2"] - want["T1"], atol=1e-12)
    np.testing.assert_allclose(frame[["released", "recaptured"]], want[["L1", "L2"]])
