import numpy as np
import pytest

import lobsterlib as ll
from lobsterbook.authoring import PEERS
from lobsterlib.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::lobsterlib.FileNote")

ANIMALS = "Fecha;Sexo;Longitud del cefalotórax (mm);Peso\n" + "".join(
    f"{day}/2023;{sex};{length};500\n"
    for day, sex, length in [
        ("20/06", "H", "94,9"),
        ("20/05", "m", 80),
        ("20/05", "F", "84,9"),
        ("20/06", "Macho", 90),
        ("20/06", "h", 83),
    ]
)
WIDE = "mid_length,2023-05-20,2023-06-20\n82.5,2,1\n92.5,0,2\n87.5,0,0\n"
COUNTS = [[2, 1], [0, 0], [0, 2]]


def read(text, **options):
    return ll.read_lengths(text.encode(), **options)


@pytest.mark.parametrize(
    "text",
    [
        ANIMALS,
        "Lengths, by size\n\n" + ANIMALS + "20/06/2023;H;;500\nPromedio;;86,6;500\n",
        WIDE,
        WIDE.replace("mid_length", "") + "Total,2,3\n",
        '"","midLength","X20.05.2023","X20.06.2023"\n"1",82.5,2,1\n"2",87.5,0,0\n"3",92.5,0,2',
        "CL (mm),20-May-23,20-Jun-23,20-Jul-23,Total\n80–85,2,1,,3\n90–95,,2,,2\n,2,3,,5",
        "Size class\t20 May 2023\t20 June 2023\n80-84 mm\t2\t1\n85-89 mm\t-\t-\n90+\t-\t2",
        'Talla,45066,45097\n"[80,85)",2,1\n"[90,95)",0,2',
        "Lower limit,date,n\n80,2023-05-20,2\n80,2023-06-20,1\n85,2023-06-20,0\n90,2023-06-20,2",
        "Year,Month,Day,Size,Frequency\n2023,5,20,80 to 85,2\n2023,6,20,80 to 85,1\n"
        "2023,6,20,90 to 95,2",
    ],
    ids=range(10),
)
def test_every_layout_gives_the_same_table(text):
    lengths = read(text)
    assert lengths.midpoints.tolist() == [82.5, 87.5, 92.5]
    assert lengths.counts.tolist() == COUNTS
    assert lengths.dates.strftime("%Y-%m-%d").tolist() == ["2023-05-20", "2023-06-20"]


@pytest.mark.parametrize(
    ("text", "options", "midpoints", "pooled"),
    [
        (ANIMALS, {"sex": "female"}, [82.5, 87.5, 92.5], [2, 0, 1]),
        (ANIMALS, {"sex": "M", "width": 10}, [85, 95], [1, 1]),
        ("Largo\n8,1\n8,4\n9,0", {}, [8.25, 8.75, 9.25], [2, 0, 1]),
        ("length,male,female\n82.5,1,4\n87.5,2,5", {"sex": "f"}, [82.5, 87.5], [4, 5]),
        ("length,count\n80,1\n85,2", {"position": "lower"}, [82.5, 87.5], [1, 2]),
        ("length,count\n79,1\n80,2\n84,3", {"width": 5}, [77.5, 82.5], [1, 5]),
        ("mid,count\n72.5,1\n77.5,2\n82.5,3", {"width": 10}, [75, 85], [3, 3]),
        (
            "length,reef,bank\n72.5,1,1\n77.5,2,2\n82.5,3,3",
            {"layout": "wide"},
            [72.5, 77.5, 82.5],
            [2, 4, 6],
        ),
        ("No.,length\n1,81\n2,88\n3,82\n4,83", {"layout": "animals"}, [82.5, 87.5], [3, 1]),
        ("x,y\n81,3\n88,4", {"length": "x", "count": "y"}, [81, 88], [3, 4]),
    ],
    ids=range(10),
)
def test_options(text, options, midpoints, pooled):
    lengths = read(text, **options)
    assert (lengths.midpoints.tolist(), lengths.pooled.tolist()) == (midpoints, pooled)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (
            "CL,2023-03-15,2023-04-15\n70-75,1,\n75-80,2,",
            "Empty samples were dropped: 2023-04-15",
        ),
        ("length,count\n80,1\n85,2", "position='lower'"),
        ("length,n\n72.5,NA\n77.5,2", "no count in 1 row"),
        (ANIMALS + "20/06/2023;H;;500", "7: no length"),
    ],
)
def test_assumptions_are_announced(text, note):
    with pytest.warns(ll.FileNote, match=note):
        assert note in str(read(text).notes)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("length\n80\n85\n91\n1e12", {"outliers": "keep"}, "over 2,000 classes"),
        ("length,n\n80.0001,1\n85,1\n91,1", {"width": 0.001}, "larger width="),
        (WIDE.replace(",0,2", ",0,-2"), {}, "Row 3, column '2023-06-20'.*negative"),
        (WIDE.replace(",2,1", ",two,1"), {}, "Row 2, column '2023-05-20', has 'two'"),
        (WIDE.replace("06-20", "06-31"), {}, "stands among dates"),
        ("length,01/02/2023,01/03/2023\n82.5,1,1\n87.5,1,1", {}, "dayfirst="),
        ("length,reef,bank\n72.5,1,1\n77.5,2,2\n82.5,3,3", {}, r"count=\['reef', 'bank'\]"),
        ("No.,length\n1,81\n2,88\n3,82\n4,83", {}, "layout='animals'"),
        ("Tail length,Total length\n140,240", {}, "length='Tail length'"),
        ("length,n\n70-75,1\n75-85,2", {}, "one width"),
        ("length\n81 mm\n8.4 cm", {}, "one unit"),
        ("length\n81\n0\n84", {}, "above 0"),
        (ANIMALS, {"sex": "juvenile"}, "has female, male"),
        ("Date,Sex\n2023-01-01,M\n2023-01-01,F", {}, "name it with length="),
    ],
)
def test_faults_are_named(text, options, message):
    with pytest.raises(ValueError, match=message):
        read(text, **options)


@pytest.mark.parametrize("seed", range(10))
def test_single_lengths_fall_where_a_histogram_puts_them(seed):
    rng = np.random.default_rng(seed)
    tenths, width = rng.integers(500, 1500, 200), int(rng.choice([1, 2, 5, 50]))
    lengths = read("CL\n" + "\n".join(f"{x / 10}" for x in tenths), width=width / 10)
    assert (
        lengths.pooled.tolist()
        == np.bincount(tenths // width - tenths.min() // width).tolist()
    )


@pytest.mark.parametrize("seed", range(150))
def test_a_damaged_file_is_read_or_refused_but_never_crashes(seed):
    rng = np.random.default_rng(seed)
    text = list([ANIMALS, WIDE, "CL,n\n70-75,1\n75-80,2\n80+,3\n"][seed % 3])
    for place in rng.integers(0, len(text), 3):
        text[place] = rng.choice([*list(',;"\n -.e0/'), "", "9999"])
    try:
        assert read("".join(text)).counts.sum() > 0
    except ValueError as error:
        assert isinstance(error, InputError) and str(error).endswith(".")


@pytest.mark.parametrize(
    "name", ["wide", "ranges_empty_month", "r_headers", "one_row_a_lobster"]
)
def test_reference_files(peer, name):
    lengths = ll.read_lengths(PEERS.with_name("inputs") / f"lengths_{name}.csv")
    assert (lengths.counts.shape, lengths.counts.sum()) == ((4, 3), 18)


@pytest.mark.parametrize(
    "text",
    [
        "Length,Jan,Feb\n72.5,1,2\n77.5,0,1\n87.5,2,0",
        "Length,2021,2022\n72.5,1,2\n77.5,0,1\n87.5,2,0",
        "Length,2001/02,2002/03\n72.5,1,2\n77.5,0,1\n87.5,2,0",
        "Length,Males (n),No. females,Unsexed\n72.5,1,1,1\n77.5,0,1,0\n87.5,2,0,0",
        "Length,Number,\n,Males,Females\n72.5,1,2\n77.5,0,1\n87.5,2,0",
        "Length,Individuals\n72.5,3\n77.5,1\n87.5,2",
        "Length (upper limit),Qty\n75,3\n80,1\n90,2",
        "Length,Count\n70 mm - 75 mm,3\n75 mm - 80 mm,1\n85 mm - 90 mm,2",
        "From,To,Midpoint,n\n70,75,72.5,3\n75,80,77.5,1\n85,90,87.5,2",
        "Size,Sex,n\n72.5,M,1\n72.5,F,2\n72.5,Total,3\n77.5,M,1\n77.5,Both,1\n87.5,F,2",
        "Sex,L.C.\nM,71\nF,88\nF,72\nM,77\nM,86\nF,74\nMean,78\nSD,7.3\nn,6",
        "Catch (kg),CL\n50,71\n50,88\n50,72\n40,77\n40,86\n40,74",
    ],
    ids=range(12),
)
def test_undated_layouts_give_the_same_table(text):
    lengths = read(text)
    assert lengths.midpoints.tolist() == [72.5, 77.5, 82.5, 87.5]
    assert (lengths.pooled.tolist(), lengths.dates) == ([3, 1, 0, 2], None)


@pytest.mark.parametrize(
    ("heading", "sex", "counts"),
    [
        (",Dec 2023,,Jan 2024,\nCL,M,F,M,F", "f", [2, 4]),
        ("CL,Dec 2023,,Jan 2024,\n,M,F,M,F", None, [3, 7]),
        ("CL,Dec 2023 M,Dec 2023 F,Jan 2024 M,Jan 2024 F", "m", [1, 3]),
        (",2023,,2024,\nCL,Dec,Dec,Jan,Jan", None, [3, 7]),
    ],
)
def test_headings_in_two_parts(heading, sex, counts):
    lengths = read(f"{heading}\n70-75,1,2,3,4\n75-80,1,1,1,1", sex=sex)
    assert lengths.counts[0].tolist() == counts
    assert lengths.dates.strftime("%Y-%m").tolist() == ["2023-12", "2024-01"]


def test_upper_edges_give_the_width():
    lengths = read("Lower,Upper,Count\n70,75,1\n80,85,2")
    assert lengths.midpoints.tolist() == [72.5, 77.5, 82.5]


def test_dates_under_an_unknown_heading():
    assert read(ANIMALS.replace("Fecha", "Muestreado")).counts.tolist() == COUNTS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("No.,CL\n101,81\n102,88\n103,82", "layout='animals'"),
        ("Length,Reef,Bank\n70,1,2\n75,2,2\n85,1,1", "'Reef', 'Bank' may count"),
        ("Length,15-Jan,15-Feb\n72.5,1,2\n77.5,2,2", "date=False"),
    ],
)
def test_doubtful_layouts_are_refused(text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_months_with_no_year_are_said_to_be_pooled():
    with pytest.warns(ll.FileNote, match="all are pooled"):
        assert read("CL,Jan,Feb\n72.5,1,2\n77.5,2,2").pooled.tolist() == [3, 4]
