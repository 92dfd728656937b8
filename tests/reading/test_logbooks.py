import io
import zipfile
from datetime import datetime

import ipywidgets
import numpy as np
import openpyxl
import pandas as pd
import pytest

import lobsterlib as ll
from lobsterbook.authoring import PEERS
from lobsterlib.errors import InputError
from lobsterlib.reading import files, workbooks

pytestmark = pytest.mark.filterwarnings("ignore::lobsterlib.FileNote")

CLEAN = (
    "date,catch,effort\n2023-03-11,2140,310.5\n2023-03-12,1080,300\n2023-03-13,870,295.25\n"
)
SPANISH = (
    "Año de pesca: 2023;;\n\nFECHA;Captura (n.º);Esfuerzo de pesca [nasas]\n"
    "11/03/2023;2.140;310,5\n12/03/2023;1.080;300\n13/03/2023;870;295,25\n"
    "Total;4.090;905,75\nFuente: bitácoras;;\n"
)
WANT = pd.DataFrame({"catch": [2140.0, 1080, 870], "effort": [310.5, 300, 295.25]})
DAYS = ["2023-03-11", "2023-03-12", "2023-03-13"]


def read(text, **options):
    return ll.read_catch_effort(text.encode() if isinstance(text, str) else text, **options)


def assert_clean(frame):
    pd.testing.assert_frame_equal(frame[["catch", "effort"]], WANT)
    if "date" in frame:
        assert frame["date"].dt.strftime("%Y-%m-%d").tolist() == DAYS


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


TABLE = [
    ["Date", "Catch", "Effort"],
    *(
        [datetime.fromisoformat(d), *x]
        for d, x in zip(DAYS, WANT.to_numpy().tolist(), strict=True)
    ),
]


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "mac_roman", "cp850"],
)
@pytest.mark.parametrize("separator", [";", "\t", "|"])
def test_spanish_file_in_any_encoding(encoding, separator):
    frame = read(SPANISH.replace(";", separator).replace("\n", "\r\n").encode(encoding))
    assert_clean(frame)
    assert "Año de pesca" in frame.attrs["notes"][1] and "bitácoras" in str(
        frame.attrs["notes"]
    )


@pytest.mark.parametrize(
    "form",
    [
        "%d/%m/%Y",
        "%m/%d/%y",
        "%d.%m.%Y",
        "%Y%m%d",
        "%d-%b-%y",
        "%B %d %Y",
        "%d de marzo de %Y",
        "%Y-%m-%dT06:30:00",
        "%a %d %b %Y",
        "%m/%d/%Y 6:30 AM",
    ],
)
def test_date_spellings(form):
    text = CLEAN
    for day in DAYS:
        text = text.replace(day, f"{datetime.fromisoformat(day):{form}}")
    assert_clean(read(text))


@pytest.mark.parametrize(
    "text",
    [
        "Catch and effort log\nVessel,Sea Star\n\n" + CLEAN,
        "sep=,\n" + CLEAN.replace("\n", ",\n") + ",,,\n",
        CLEAN.replace("effort\n", "effort\n,lobsters,trap-hauls\n"),
        CLEAN.replace("2140", '"2,140*"') + "* Estimated, by the skipper, in 2023\n",
        CLEAN.replace("1080", "1 080¹") + ",4090,905.75\n",
        CLEAN.replace(
            "\n2023-03-13", "\nSubtotal,3220,610.5\n\ndate,catch,effort\n2023-03-13"
        ),
        CLEAN.replace("2023-03-11", "44996").replace("2140", "2.14e3"),
        CLEAN.replace("1080,300", "1000,200\n2023-03-12,80,100"),
        "Effort,Remarks,Catch,Day\n295.25,total loss of a string,870,10\n"
        "310.5,,2140,2\n300,,1080,9",
        "Year,Month,Day,Lobsters caught,Trap hauls\n2023,Mar,13,870,295.25\n"
        "2023,3,11,2140,310.5\n2023,marzo,12,1080,300",
        "month,catch,effort\n11,2140,310.5\n12,1080,300\n1,870,295.25",
        "month,catch,effort\nNov,2140,310.5\nDec,1080,300\nJan,870,295.25",
        "catch,effort,cumulative catch,catch per trap\n2140,310.5,2140,6.9\n"
        "1080,300,3220,3.6\n870,295.25,4090,2.9",
        workbook(
            Notes=[["About this file"]],
            Log=[["Logbook"], [], *TABLE, ["Total", 4090, 905.75]],
        ),
    ],
    ids=range(14),
)
def test_same_result_as_a_clean_file(text):
    assert_clean(read(text))


def test_paths_open_files_and_uploads(tmp_path, recwarn, choose_file):
    path = tmp_path / "my log (1).CSV"
    path.write_text(CLEAN)
    upload = {
        "name": "a.csv",
        "type": "",
        "size": 1,
        "content": memoryview(CLEAN.encode()),
        "last_modified": datetime(2020, 1, 1),
    }
    for source in (
        path,
        str(path),
        io.StringIO(CLEAN),
        upload,
        choose_file(ipywidgets.FileUpload(), "log.csv", CLEAN.encode()),
    ):
        assert_clean(ll.read_catch_effort(source))
    assert not [w for w in recwarn if w.category is ll.FileNote]


def test_what_is_skipped_is_announced():
    with pytest.warns(ll.FileNote, match=r"row 7 \(a total: 'Total'\)") as caught:
        ll.read_catch_effort(SPANISH.encode())
    assert caught[0].filename == __file__


def test_a_yearly_series_may_lack_catch_rates():
    with pytest.warns(
        ll.FileNote, match="no cpue in row.s. 3.\nYears are missing before 2004"
    ):
        frame = read(
            "Año,Desembarques (t),CPUE (kg/nasa)\n2002,90,1.5\n2001,50,\n2004,80,2"
        )
    assert frame["year"].tolist() == [2001, 2002, 2004]
    np.testing.assert_equal(
        frame[["cpue", "effort"]].to_numpy(), [[np.nan] * 2, [1.5, 60], [2, 40]]
    )


@pytest.mark.parametrize(
    ("text", "message", "options"),
    [
        (
            CLEAN.replace("2023-03-13", "2023-03-13").replace("2023-03-11", "11/03/2023"),
            "dayfirst=True",
            {"dayfirst": True},
        ),
        (
            "catch;effort\n2.140;310,5\n1.080;300.0\n870;295,25",
            "decimal=",
            {"decimal": ","},
        ),
        ("catch;effort\n2,140;310,5\n1,080;300\n870;295,25", "decimal=", {"decimal": "."}),
        (
            "Catch (kg),Catch (no.),effort\n1,2140,310.5\n1,1080,300\n1,870,295.25",
            "catch=",
            {"catch": "catch (no.)"},
        ),
        (
            CLEAN.replace("catch,effort", "a,b"),
            "catch= and effort=",
            {"catch": "a", "effort": "b"},
        ),
        (workbook(A=TABLE[:2], B=TABLE), "sheet=", {"sheet": "B"}),
    ],
    ids=range(6),
)
def test_what_is_ambiguous_names_the_argument_that_settles_it(text, message, options):
    with pytest.raises(ValueError, match=message):
        read(text)
    assert_clean(read(text, **options))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("1080", "lots"), "Row 3, column 'catch', has 'lots'"),
        (CLEAN.replace("870", "about 870"), "Row 4, column 'catch'"),
        (CLEAN.replace("1080", "-1080"), "cannot be negative"),
        (CLEAN.replace("1080", "1,080"), "Row 3 has more cells"),
        (CLEAN.replace("1080", '"1080'), "quotation mark"),
        (CLEAN.replace("03-12", "02-30"), "Row 3, column 'date'"),
        (CLEAN.replace("2023-03-12", ""), "Row 3.*needs a date"),
        ("day,catch,effort\n1,5,1\n3,4,0", "day 3 has a catch with no effort"),
        ("day,catch,effort\n1,5,1\n2,,1", "day 2 has effort but no catch"),
        ("date,catch,effort\n13/01/2023,5,1\n01/14/2023,5,1", "write them all alike"),
        ("date,catch,effort\n", "no data"),
        (" \n", "empty"),
        (b"\xd0\xcf\x11\xe0 old", "save it as .xlsx"),
        (workbook(A=TABLE)[:900], "not a readable xlsx"),
    ],
    ids=range(14),
)
def test_faults_are_named(text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_files_beyond_the_limits_are_refused():
    with pytest.raises(ValueError, match="1,050,000 rows"):
        read("catch,effort\n" + "1,1\n" * workbooks.MAX_ROWS)
    with pytest.raises(ValueError, match="64 MB"):
        read(bytes(files.MAX_BYTES + 1))
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(workbooks.MAX_UNPACKED + 1))
    with pytest.raises(ValueError, match="unpacked workbook"):
        read(packed.getvalue())


@pytest.mark.parametrize("seed", range(150))
def test_a_damaged_file_is_read_or_refused_but_never_crashes(seed):
    rng = np.random.default_rng(seed)
    text = list(
        [CLEAN, SPANISH, "year,month,catch,cpue\n2001,1,5,2\n2001,2,4,1\n"][seed % 3]
    )
    for place in rng.integers(0, len(text), 3):
        text[place] = rng.choice([*list(',;"\n -.e0/'), "", "9999"])
    try:
        frame = read("".join(text))
    except ValueError as error:
        assert isinstance(error, InputError) and str(error).endswith(".")
    else:
        assert (frame["catch"] >= 0).all()


@pytest.mark.parametrize("name", ["clean", "spanish_excel", "total_row"])
def test_reference_logbooks(peer, name):
    frame = ll.read_catch_effort(PEERS.with_name("inputs") / f"logbook_{name}.csv")
    assert frame[["catch", "effort"]].sum().tolist() == [5035, 1996]


@pytest.mark.parametrize(
    ("heading", "row"),
    [
        ("Lobsters,Pots", "50,10"),
        ("No. of lobsters,Days fished", "50,10"),
        ("Landed weight (lb),Pot lifts,Soak hours,Traps lost", "50,10,24,2"),
        ("Lobsters,By-catch,Catch value ($),Traps (no./day)", "50,3,900,10"),
        ("Catch,Lobsters per trap", "50,5"),
        ("Catch,kg/trap", "50,5"),
        ("Day,Time,Catch,Effort", "1,06:30,50,10"),
        ("Catch,Effort,Remarks", "50,10,all good"),
        ("Catch,Effort,CPUE", "50,10,#DIV/0!"),
    ],
)
def test_everyday_headings(heading, row):
    assert read(f"{heading}\n{row}")[["catch", "effort"]].to_numpy().tolist() == [[50, 10]]


@pytest.mark.parametrize(
    ("heading", "rows", "times", "catches"),
    [
        ("Season", "2000/01,5|1999/00,7", [1999, 2000], [7, 5]),
        ("Period", "2001-02,7|2002-2003,5", [2001, 2002], [7, 5]),
        ("Week", "Week 10,5|Week 2,7", [2, 10], [7, 5]),
        ("Month", "July,3|July,4|August,5", ["July", "August"], [7, 5]),
        ("Season,Month", "2023,12,7|2023,1,5", [2023, 2023], [7, 5]),
        ("Season,Week", "2023/24,52,7|2023/24,1,5", [2023, 2023], [7, 5]),
        ("Month,Day", "12,31,7|1,1,5", [12, 1], [7, 5]),
        ("Day,Boat", "1,A,3|1,B,4|1,All boats,7|2,All Saints,5", [1, 2], [7, 5]),
        ("Day,Boat", "1,A,7|1,Total,7|2,A,5|2,Total,5", [1, 2], [7, 5]),
        ("Year", "2001,7|2002,5|Mean 2001-2002,6|SD,1.4", [2001, 2002], [7, 5]),
        ("Day", "1,7|Total for June 2024,7|2,5", [1, 2], [7, 5]),
    ],
)
def test_periods(heading, rows, times, catches):
    frame = read(f"{heading},Catch,Effort\n" + rows.replace("|", ",1\n") + ",1")
    assert (frame.iloc[:, 0].tolist(), frame["catch"].tolist()) == (times, catches)


def test_a_heading_over_two_columns_needs_a_choice():
    text = ",Catch,,Effort\nDay,Legal,Short,(traps)\n2,30,20,10\n1,25,15,10"
    with pytest.raises(ValueError, match="'Catch Legal', 'Catch Short'"):
        read(text)
    assert read(text, catch="Catch Short").to_numpy().tolist() == [[1, 15, 10], [2, 20, 10]]


@pytest.mark.parametrize("form", ["%d-%b", "%b %d"])
def test_a_day_is_not_taken_for_a_year(form):
    text = CLEAN
    for day in DAYS:
        text = text.replace(day, f"{datetime.fromisoformat(day):{form}}")
    with pytest.raises(ValueError, match=r"a day or a year.*time=False"):
        read(text)
    assert_clean(read(text, time=False))


def test_a_formula_with_no_result_is_not_a_blank():
    with pytest.raises(ValueError, match=r"Row 5, column 'Catch'.*no stored result"):
        read(workbook(A=[*TABLE, ["2023-03-14", "=20+5", "=5*2"]]))
    assert_clean(read(workbook(A=[*TABLE, ["Total", "=SUM(B2:B4)", "=SUM(C2:C4)"]])))


def test_a_last_month_with_no_effort_is_not_a_footnote():
    with pytest.raises(ValueError, match="August has a catch with no effort"):
        read("Month,Catch,Effort\nJuly,5,1\nAugust,4,")
