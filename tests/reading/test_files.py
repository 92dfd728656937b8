import doctest
import io
import warnings
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import lobsterlib as ll
from lobsterbook.authoring import ROOT
from lobsterlib.reading import preview
from tests.reading.helpers import lengths, log, source
from tests.reading.test_logbooks import CLEAN, DAYS, TABLE, WANT, assert_clean, workbook

pytestmark = pytest.mark.filterwarnings("ignore::lobsterlib.FileNote")
CURVE = [["Effort", "Catch"], [5, 11], [10, 19], [15, 24]]


def changed(content, change):
    book, file = openpyxl.load_workbook(io.BytesIO(content)), io.BytesIO()
    change(book)
    book.save(file)
    return file.getvalue()


def ods(more=""):
    def row(*cells):
        joined = "".join(f"<table:table-cell {x}/>" for x in cells)
        return f"<table:table-row>{joined}</table:table-row>"

    def cell(kind, name, value):
        return f'office:value-type="{kind}" office:{name}="{value}"'

    rows = row(*(cell("string", "string-value", x) for x in TABLE[0])) + "".join(
        row(cell("date", "date-value", day), *(cell("float", "value", x) for x in values))
        for day, values in zip(DAYS, WANT.to_numpy(), strict=True)
    )
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml", f'<table:table table:name="Log">{rows}{more}</table:table>'
        )
    return file.getvalue()


FRAME = WANT.assign(date=pd.to_datetime(DAYS))


@pytest.mark.parametrize(
    "table",
    [
        Path(__file__).with_name("logbook_simulated.xls"),
        ods(),
        FRAME,
        FRAME.set_index("date"),
        FRAME.set_index("date").rename_axis(None),
        FRAME.convert_dtypes().set_axis([7, 2001, 3]),
        "PK,catch,effort|1,2140,310.5|2,1080,300|3,870,295.25",
        "# " + CLEAN.replace(",", "   "),
    ],
    ids=range(8),
)
def test_every_container_gives_the_same_logbook(table):
    assert_clean(log(table))


def test_an_index_of_years_or_classes_is_kept():
    frame = log(pd.DataFrame({"catch": [5, 4], "cpue": [2, 1]}, index=[2001, 2002]))
    assert frame["year"].tolist() == [2001, 2002]
    table = pd.DataFrame({"2024-01-15": [1, 3], "2024-02-15": [2, 4]}, index=[71, 73])
    assert lengths(table).midpoints.tolist() == [71, 73]


def test_a_series_of_lengths():
    assert lengths(pd.Series([81, 83, None, 88], name="CL")).pooled.tolist() == [2, 1]


def test_a_sheet_may_be_named_by_a_number():
    frame = log(workbook(**{"2023": TABLE[:2], "2024": TABLE}), sheet=2024)
    assert_clean(frame)
    assert frame.attrs["choices"]["sheet"] == "2024"


@pytest.mark.parametrize("heading", [["Year", "Kilos", "CPUE"], ["When", "A", "B"]])
def test_a_sheet_of_calculations_is_not_taken_for_the_data(heading):
    data = [heading, [2011, 5, 2], [2012, 6, 1], [2013, 4, 1]]
    with pytest.raises(ValueError, match=r"'Fit', 'Raw'.*sheet="):
        log(workbook(Raw=data, Fit=CURVE))


def test_another_sheet_with_numbers_is_named():
    with pytest.warns(ll.FileNote, match="the numbers in 'Fuel'"):
        assert_clean(log(workbook(Fuel=[["Litres"], [4], [5], [9]], Log=TABLE)))


def test_what_is_hidden_is_announced():
    def hide(book):
        book["Old"].sheet_state = "hidden"
        book["New"].row_dimensions[3].hidden = True

    content = changed(workbook(Old=TABLE[:2], New=TABLE), hide)
    with pytest.warns(ll.FileNote, match=r"(?s)'Old' \(hidden\).*1 hidden row"):
        assert_clean(log(content))
    with pytest.warns(ll.FileNote, match="hides sheet 'Old'"):
        assert len(log(content, sheet="Old")) == 1


@pytest.mark.parametrize(("rows", "columns"), [(65_000, 1024), (1_048_000, 16_000)])
def test_a_far_cell_is_refused_before_its_sheet_is_filled(rows, columns):
    far = (
        f'<table:table-row table:number-rows-repeated="{rows}"><table:table-cell/>'
        f'</table:table-row><table:table-row><table:table-cell table:number-columns-repeated="'
        f'{columns}"/><table:table-cell office:value-type="float" office:value="1"/>'
        "</table:table-row>"
    )
    xlsx = changed(workbook(Log=TABLE), lambda book: book["Log"].cell(rows, columns, 1))
    for content in ods(far), xlsx:
        with pytest.raises(
            ValueError, match=rf"reaches to row {rows // 1000:,},00.*stray cell"
        ):
            log(content)


def test_the_empty_rows_that_end_an_ods_sheet_are_not_counted():
    cell = '<table:table-cell table:number-columns-repeated="1024"/>'
    assert_clean(
        log(
            ods(
                f'<table:table-row table:number-rows-repeated="1048000">{cell}</table:table-row>'
            )
        )
    )


def test_a_spreadsheets_error_is_unknown_and_not_empty():
    frame = log(workbook(Log=[*TABLE, ["2023-03-14", "#N/A", 20]]))
    assert frame["catch"].isna().tolist() == [False, False, False, True]
    with pytest.raises(ValueError, match="Row 5, column 'Date', has '#REF!'"):
        log(workbook(Log=[*TABLE, ["#REF!", 5, 20]]))


def test_a_workbook_gives_no_warning_about_its_formats():
    def spoil(book):
        book["Log"]["D2"] = 1e12
        book["Log"]["D2"].number_format = "yyyy-mm-dd"

    content = changed(workbook(Log=TABLE), spoil)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert_clean(log(content))


def test_one_vast_line_is_refused_before_it_is_split():
    with pytest.raises(ValueError, match="characters in a line"):
        log(b"12," * 1_000_000)


@pytest.mark.parametrize(
    "remark", ["viento…", "€ 5", "l’eau", "½ día", "mayo–junio", "Š ™"]
)
def test_legacy_text_is_cp1252_whatever_else_it_holds(remark):
    frame = log(f"Día;Captura;Esfuerzo;Notas\n1;5;1;{remark}\n1;4;1;".encode("cp1252"))
    assert frame.to_numpy().tolist() == [[1, 9, 2]]
    assert "cp1252" in frame.attrs["notes"][0]


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "mac_roman", "cp850"])
@pytest.mark.parametrize(
    ("headings", "month"),
    [
        ("Année;Mois;Captures (kg);Nombre de casiers", "août"),
        ("Ano;Mês;Captura;Esforço de pesca", "Agosto"),
        ("Tahun;Bulan;Hasil tangkapan (kg);Upaya", "Agustus"),
    ],
)
def test_logbooks_in_other_languages(headings, month, encoding):
    content, told = f"{headings}\n2022;{month};50;10,5".encode(encoding), None
    if encoding in ("mac_roman", "cp850") and not content.isascii():
        with pytest.raises(ValueError, match="encoding="):
            log(content)
        told = encoding
    frame = log(content, encoding=told)
    assert frame.to_numpy().tolist() == [[pd.Timestamp("2022-08-15"), 50, 10.5]]


@pytest.mark.parametrize(
    "text",
    [
        "Date;Sexe;Longueur;Effectif|1er février 2022;Femelle;70-75;3|1 févr. 2022;Mâle;75-80;2",
        "Data;Sexo;Comprimento;Frequência|1 fev 2022;Fêmea;70-75;3|1 fev 2022;Macho;75-80;2",
        "Tanggal;Jenis kelamin;Panjang;Jumlah|1 Februari 2022;B;70-75;3|1 Feb 2022;J;75-80;2",
    ],
)
def test_lengths_in_other_languages(text):
    found = lengths(text, sex="female")
    assert (found.counts.sum(), str(found.dates[0].date())) == (3, "2022-02-01")


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (
            "Year,Landings|2001,4",
            {},
            "are 'Year', 'Landings'. The catch is 'Landings', but no effort",
        ),
        ("Title||Year,Kilos,Pots|2001,4,2", {}, "effort is 'Pots', but no catch.*catch='"),
        ("1,50,9|2,40,9", {}, "may be no row of headings"),
        ("Day,Catch,Effort|1,5,1", {"catch": "Kilos"}, "'Kilos', which is not among them"),
        (workbook(A=[["a", "b"], [1, 2]], B=[["c"]]), {}, "sheet 'A' are 'a', 'b'.*sheet="),
    ],
    ids=range(5),
)
def test_a_refusal_says_what_was_found_and_what_to_type(text, options, message):
    with pytest.raises(ValueError, match=message):
        log(text, **options)


def test_a_preview_shows_a_file_that_would_be_refused():
    rows = [["Survey"], [], ["Bank", "Kilos"], ["East", 4], ["West", 7.5], ["East", 5]]
    content = workbook(About=[["Read me"]], Data=rows)
    seen = preview(content)
    assert (seen.sheets, seen.columns) == (("Sheet", "About", "Data"), ("Bank", "Kilos"))
    assert seen.head["Kilos"].tolist() == ["4", "7.5", "5"]
    assert seen.groups == {"Bank": ("East", "West")}
    assert preview(content, "About").columns == ("Read me",)
    assert preview(content, "Sheet").columns == ()


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("Largo|8,1|8,4", ("Largo",)),
        ("Year,Kilos|2001,4", ("Year", "Kilos")),
        (",Jan 2024,Feb 2024|70,1,2", ("", "Jan 2024", "Feb 2024")),
        ("Catch log|Day;Catch;Effort;|1;5;2;windy", ("Day", "Catch", "Effort", "")),
    ],
)
def test_a_preview_finds_the_headings(text, columns):
    assert preview(source(text)).columns == columns


def test_the_example_on_the_page_about_files():
    page = ROOT / "chapters" / "07-your-data" / "5-files.md"
    # The page shows the error as Jupyter does.
    text = page.read_text(encoding="utf-8").replace(
        "ValueError:", "lobsterlib.reading.questions.Question:"
    )
    example = doctest.DocTestParser().get_doctest(text, {}, page.name, None, 0)
    result = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(example)
    assert result.attempted and not result.failed
