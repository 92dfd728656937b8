"""Codes for sex, raising factors, and the classes of lengths that were counted."""

import numpy as np
import pytest

import lobsterlib as ll
from tests.reading.helpers import answered, lengths

pytestmark = pytest.mark.filterwarnings("ignore::lobsterlib.FileNote")


def sexed(*codes):
    """A file with 1, 2, 4, ... animals of these codes, so that a total says which were kept."""
    return "|".join(
        ["Sex,CL", *(f"{x},{80 + j}" for i, x in enumerate(codes) for j in range(2**i))]
    )


@pytest.mark.parametrize(
    ("codes", "options", "total"),
    [
        (("F", "M", "BF"), {"sex": "female"}, 5),
        (("F", "M", "FB"), {"sex": "F"}, 5),
        (("hembra", "macho", "hembra ovada"), {"sex": "female"}, 5),
        (("F", "M", "Berried", "U", ""), {"sex": "female"}, 5),
        (("F", "M", "J"), {"sex": "male"}, 2),
        (("F", "M", "J"), {"sex": "J"}, 4),
        (("B", "J"), {"sex": "male"}, 2),
        (("H", "M"), {"sex": "female"}, 1),
        (("F", "M", "BF"), {"sex": "BF"}, 4),
        (("F", "M", "X", "Z"), {"sex": ["F", "X"]}, 5),
        ((1, 2, 3), {"sex": [2, 3]}, 6),
        (
            (1, 2, 3),
            {"sex": "female", "sex_codes": {1: "male", 2: "female", "3": "female"}},
            6,
        ),
        (("F", "M", "X"), {}, 7),
    ],
)
def test_every_code_is_accounted_for(codes, options, total):
    assert lengths(sexed(*codes), **options).pooled.sum() == total


@pytest.mark.parametrize(
    ("codes", "guess"),
    [
        (("F", "M", "B"), {"B": "female"}),
        (("F", "M", "X"), {"X": "unknown"}),
        (("F", "M", "H"), {"H": "female"}),
        ((1, 2), {"1": "male", "2": "female"}),
    ],
)
def test_a_code_that_is_not_known_is_asked_about(codes, guess):
    assert answered(lengths, sexed(*codes), sex="female") == {"sex_codes": guess}


def test_berried_females_in_a_column_of_their_own():
    text = "CL,Males,Females,Berried|72.5,1,2,4|77.5,8,16,32"
    answer = answered(lengths, text, sex="female")
    assert answer == {"count": ["Males", "Females", "Berried"]}
    assert lengths(text, sex="female", **answer).pooled.tolist() == [6, 48]
    assert lengths(text, sex="female", ignore="Berried").pooled.tolist() == [2, 16]


@pytest.mark.parametrize(
    ("text", "raised", "measured"),
    [
        ("CL,Count,Raising factor|72.5,10,4.2|77.5,20,1.05", [42, 21], [10, 20]),
        ("CL,RF|71,4.2|73,4.2|78,1.05", [8.4, 1.05], [2, 1]),
        ("Talla,N,Factor de elevación|72.5,10,4.2|77.5,20,1.05", [42, 21], [10, 20]),
        ("CL,Count,Sampling fraction|72.5,10,0.25|77.5,20,0.5", [40, 40], [10, 20]),
        ("Site,Expansion factor,72.5,77.5,82.5|a,2,1,2,0|a,3,4,0,1", [14, 4, 3], [5, 2, 1]),
    ],
)
def test_a_raising_factor_is_applied(text, raised, measured):
    with pytest.warns(ll.FileNote, match=f"raises the {sum(measured)} animals measured"):
        assert lengths(text).pooled == pytest.approx(raised)
    assert lengths(text, raising=False).pooled.tolist() == measured


def test_a_row_with_no_raising_factor_is_named():
    with pytest.raises(ValueError, match=r"Row 3.*raising=False"):
        lengths("CL,RF|71,4.2|73,|78,1.05")


@pytest.mark.parametrize(("mean", "step"), [(90, 1), (45, 1), (9, 0.1), (45, 0.5)])
def test_counted_lengths_get_the_classes_of_single_ones(mean, step):
    values = (np.random.default_rng(0).normal(mean, mean / 7, 1500) / step).round() * step
    counts = zip(*np.unique(values, return_counts=True), strict=True)
    counted = lengths("Size,Count|" + "|".join(f"{x:g},{n}" for x, n in counts))
    single = lengths("Size|" + "|".join(f"{x:g}" for x in values))
    assert counted.width > step
    assert counted.edges.tolist() == single.edges.tolist()
    assert counted.pooled.tolist() == single.pooled.tolist()


@pytest.mark.parametrize("width", [1, 2, 5])
def test_lengths_to_the_nearest_centimetre(width):
    values = np.random.default_rng(0).normal(40, 8, 5000).round()
    found = lengths("Length|" + "|".join(map(str, values)), position="middle", width=width)
    assert found.mean() == pytest.approx(values.mean(), abs=0.06)


def test_carapace_width_is_a_size():
    text = "Hauled,CW_mm,Notes|12-Jun-2022,108,|13-Jun-2022,106,caught by hand"
    assert lengths(text).choices["length"] == "CW_mm"
    with pytest.raises(ValueError, match="The headings are 'Hauled', 'Groesse', 'Notes'"):
        lengths(text.replace("CW_mm", "Groesse"))


@pytest.mark.parametrize(
    "text",
    [
        "Year,CL|2021,71|2022,73|2021,78",
        "Date,CL|2021-01-30,71|2022-05-20,73|2021-11-20,78",
        "2021,2022|71,73|78,",
    ],
)
def test_one_sample_a_year(text):
    found = lengths(text, by="year")
    assert found.dates.strftime("%F").tolist() == ["2021-07-01", "2022-07-01"]
    assert found.counts.sum(axis=0).tolist() == [2, 1]
