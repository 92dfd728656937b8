"""Chapter 7: reports, uploads and their drop-downs, and the blank sheets."""

import html
import io
import re

import openpyxl
import pandas as pd
import pytest
from matplotlib.figure import Figure

import lobsterlib as ll
from lobsterbook.authoring import ROOT
from lobsterlib.teaching import Report, Upload, one_season

CHAPTER = ROOT / "chapters" / "07-your-data"
pytestmark = pytest.mark.filterwarnings("ignore::lobsterlib.FileNote")

MARKUP = '<img src=x onerror="alert(1)">'


def test_all_text_in_a_report_stays_text(tmp_path):
    report = Report(MARKUP)
    with report.listening(MARKUP):
        log = ll.read_catch_effort(f"{MARKUP}\nday,catch,effort\n1,5,1\n{MARKUP}".encode())
    shown = report.data(pd.DataFrame({MARKUP: [MARKUP]}), log.attrs["notes"])
    report.inputs({MARKUP: MARKUP})
    report.results({MARKUP: MARKUP})
    report.check(MARKUP, False, MARKUP)
    report.figure(Figure(), MARKUP)
    page = report.save(tmp_path / "r.html", [MARKUP]).read_text(encoding="utf-8")
    assert "<img src=x" not in page + shown._repr_html_()
    assert page.count("&lt;img src=x") == 14 and "DOUBTFUL" in page
    assert re.findall(r'src="(\w+):', page) == ["data"]


def test_a_report_never_replaces_another_file(tmp_path):
    names = [Report(title).save(tmp_path / "r.html", []).name for title in "aaba"]
    assert names == ["r.html", "r.html", "r-2.html", "r.html"]


def test_an_upload_stays_in_use_until_the_reader_goes_back(
    choose_file, in_jupyter, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)

    def cell():
        return Upload("examples/years_simulated.csv")

    def catch(file):
        return ll.read_catch_effort(file)["catch"].tolist()

    example = catch(cell())
    assert cell().is_example and not Upload("years_simulated.csv").is_example
    choose_file(cell()._button, "../mine.csv", b"catch,effort\n5,1")
    choose_file(cell()._button, "../mine.csv", b"catch,effort\n7,1")
    assert (cell().name, catch(cell())) == ("_mine-2.csv", [7])
    assert catch(tmp_path / "uploads/_mine.csv") == [5]
    assert Upload("another.csv").name == "another.csv"

    (tmp_path / "uploads/_mine-2.csv").unlink()
    with pytest.raises((ValueError, OSError), match="_mine-2"):
        catch(cell())
    cell()._back.click()
    assert catch(cell()) == example


@pytest.mark.parametrize(
    ("name", "row", "total"),
    [
        (
            "logbook",
            ["2024-01-15", 50, 9],
            lambda x: ll.read_catch_effort(x)["catch"].sum(),
        ),
        ("years", [2024, 50, 2], lambda x: ll.read_catch_effort(x)["catch"].sum()),
        (
            "lengths",
            ["2024-01-15", "F", 81],
            lambda x: 50 * ll.read_lengths(x).counts.sum(),
        ),
    ],
)
def test_blank_sheets_read_once_filled_in(name, row, total, tmp_path):
    blank = CHAPTER / "templates" / name
    book = openpyxl.load_workbook(blank.with_suffix(".xlsx"))
    book.active.append(row)
    book.save(tmp_path / "filled.xlsx")
    assert total(tmp_path / "filled.xlsx") == 50
    assert (
        total(blank.with_suffix(".csv").read_bytes() + ",".join(map(str, row)).encode())
        == 50
    )


@pytest.fixture
def uploaded(choose_file, in_jupyter, tmp_path, monkeypatch):
    """Upload a file, and return the cell, which can be run again and again."""
    monkeypatch.chdir(tmp_path)

    def upload(content, name="mine.csv", reader=ll.read_catch_effort):
        def cell():
            return Upload("examples/years_simulated.csv", reader)

        choose_file(cell()._button, name, content)
        return cell

    return upload


def menus(file):
    return {x.description: x for x in every_menu(file)}


def every_menu(file):
    asked = [
        x for box in file._chooser._questions.children for x in box.children[1].children
    ]
    return [*file._chooser._menu_box.children, *asked]


def pick(file, label):
    """Choose as the front end does, from the first menu that offers `label`."""
    description, _, option = label.partition("=")
    menu = next(
        x
        for x in every_menu(file)
        if x.description == description and option in dict(x.options)
    )
    menu.set_state({"index": list(dict(menu.options)).index(option)})


def said(file):
    return html.unescape(re.sub("<.*?>", "", file._chooser._outcome.value))


def test_the_drop_downs_decide_what_is_read_and_are_remembered(uploaded):
    cell = uploaded(b"Year,Catch,Kept,Effort\n2001,50.5,40.5,9\n2002,30.5,20.5,8")
    file = cell()
    assert [menus(file)[x].value for x in ("Date or year", "Catch")] == ["Year", "Catch"]
    pick(file, "Catch=Kept")
    for again in file, cell():
        assert menus(again)["Catch"].value == "Kept"
        assert again.read()["catch"].tolist() == [40.5, 20.5]
        assert again.code in said(again) and "'uploads/mine.csv'" in again.code
        assert eval(again.code)["catch"].tolist() == [40.5, 20.5]
    assert cell().read(catch="Catch")["catch"].tolist() == [50.5, 30.5]
    assert uploaded(b"catch,effort\n5,1", "new.csv")().read()["catch"].tolist() == [5]


BANKS = "Bank,Day,Qx,Effort\nEast,1,50,9\nWest,1,{},8\nEast,2,30,7\nWest,2,4,6"


def test_a_corrected_file_keeps_its_columns_and_its_group(uploaded):
    cell = uploaded(BANKS.format(5).encode())
    pick(cell(), "Catch=Qx")
    pick(cell(), "Answer=only 'West'")
    for corrected in 6, 7, 5:
        uploaded(BANKS.format(corrected).encode())
        assert cell().read()["catch"].tolist() == [corrected, 4]
        cell()._back.click()
        assert cell().is_example and len(cell().read()) == 22


@pytest.mark.parametrize(
    ("old", "new", "remedy"),
    [
        ("Qx", "Zy", ["Catch=Zy"]),
        ("West", "Oeste", ["Group=Bank: only Oeste"]),
        ("Bank", "Stock", ["Group=Bank: (automatic)", "Answer=only 'West'"]),
    ],
)
def test_a_choice_that_a_corrected_file_has_lost_stops_the_reading(
    old, new, remedy, uploaded
):
    cell = uploaded(BANKS.format(5).encode())
    pick(cell(), "Catch=Qx")
    pick(cell(), "Answer=only 'West'")
    file = uploaded(BANKS.format(6).replace(old, new).encode())()
    assert "is not in this file" in said(file)
    with pytest.raises(ValueError, match=old):
        file.read()
    for choice in remedy:
        pick(file, choice)
    assert cell().read()["catch"].tolist() == [6, 4]


def test_a_question_points_to_the_drop_downs_and_its_line_can_be_pasted(uploaded):
    rows = [
        f"{x},{y},{2001 + i // 4},{i + 1},{9 + i}"
        for i, (x, y) in enumerate(["AC", "AD", "BC", "BD"] * 3)
    ]
    file = uploaded("\n".join(["Stock,Species,Year,Qx,Effort", *rows]).encode())()
    with pytest.raises(ValueError, match='the drop-down above for "Catch"') as refusal:
        file.read()
    assert "=" not in str(refusal.value) + said(file)
    pick(file, "Catch=Qx")
    pick(file, "Answer=only 'B'")
    with pytest.raises(ll.reading.Question, match="drop-down above") as asked:
        file.read(years=(2002, 2003))
    assert eval(str(asked.value).splitlines()[-1].strip())["catch"].tolist() == [7, 11]


def test_each_unknown_code_has_a_drop_down_once_the_notebook_asks_for_a_sex(uploaded):
    rows = [f"{80 + i},{'1277'[i % 4]},{'ABC'[i % 3]}" for i in range(24)]
    cell = uploaded(
        "\n".join(["Length,Sex,Stage", *rows]).encode(), reader=ll.read_maturity
    )
    file = cell()
    for choice in "A: immature", "B: immature", "C: mature":
        assert said(file).startswith("Not read yet")
        pick(file, f"Stage={choice}")
    with pytest.raises(ll.reading.Question):
        file.read(sex="female")
    for choice in "1: female", "2: male", "7: male", "7: female":
        pick(file, f"Sex code={choice}")
    assert "sex='female'" in said(file)
    assert cell().read(sex="female")[["mature", "examined"]].sum().tolist() == [6, 18]


def test_answers_about_rows_and_years_are_asked_again_of_a_corrected_file(uploaded):
    def upload(months):
        days = pd.date_range("2001-01-15", periods=months, freq=pd.DateOffset(months=1))
        rows = [
            f"{x:%Y-%m-%d},{50 + i % 7},{8888 if i == 3 else 100 + i}"
            for i, x in enumerate(days)
        ]
        return uploaded("\n".join(["Date,Catch,Effort", *rows]).encode())

    for months, last in (50, 2004), (62, 2005):
        cell = upload(months)
        file = cell()
        with pytest.raises(ll.reading.Question):
            file.read(by="year")
        pick(file, "Answer=only whole years")
        pick(file, "Answer=take it as unknown")
        assert cell().read(by="year")["year"].tolist() == list(range(2001, last + 1))


def test_a_column_of_seasons_is_asked_about_even_with_no_long_closure(uploaded):
    rows = [f"{1 + i // 4},2024-07-{11 + i},{90 - i},{100 + i}" for i in range(8)]
    file = uploaded("\n".join(["Season,Date,Catch,Effort", *rows]).encode())()
    with pytest.raises(ValueError, match="Which season"):
        one_season(file.read(), file=file)
    pick(file, "Group=Season: only 2")
    assert one_season(file.read(), file=file)["catch"].tolist() == [86, 85, 84, 83]


def test_a_word_for_an_unknown_value_has_a_drop_down(uploaded):
    file = uploaded(b"Day,Catch,Effort\n1,50,9\n2,wet,8\n3,30,7\n4,20,7")()
    pick(file, "Answer=it means unknown")
    assert file.read()["catch"].isna().sum() == 1


@pytest.mark.parametrize(
    ("reader", "content", "plan"),
    [
        (
            ll.read_tags,
            "Tag,Release length,Recapture length,Days at liberty\nA1,70,81,300\nA2,80,88,350",
            {"Length at release": "Release length", "Time at liberty": "Days at liberty"},
        ),
        (
            ll.read_maturity,
            "CL,Mature,Examined\n70-75,1,9\n75-80,5,9\n80-85,8,9",
            {"Length": "CL", "Stage, or mature": "Mature", "Examined": "Examined"},
        ),
        (
            ll.read_stock_recruit,
            "Year,SSB,Recruits\n2001,50,7\n2002,60,9",
            {"Spawners": "SSB", "Recruits": "Recruits"},
        ),
        (
            ll.read_lengths,
            "CL,Raising factor\n80,4.5\n95,2.5",
            {"Raising factor": "Raising factor"},
        ),
        (
            ll.read_catch_effort,
            "Year,Catch,CPUE,CV\n2001,5,2,0.2\n2002,7,1,0.3",
            {"CPUE": "CPUE"},
        ),
    ],
)
def test_the_drop_downs_show_every_readers_plan(reader, content, plan, uploaded):
    shown = menus(uploaded(content.encode(), reader=reader)())
    assert {label: shown[label].value for label in plan} == plan


def test_a_questions_words_do_not_reach_a_report(uploaded, tmp_path):
    file, report = uploaded(BANKS.format(5).encode())(), Report("Mine")
    with report.attempt("Reading"):
        file.read(catch="Qx")
    page = report.save(tmp_path / "a.html", []).read_text(encoding="utf-8")
    assert "DOUBTFUL" in page and "West" not in page


def test_a_file_can_be_uploaded_again_after_going_back(uploaded, choose_file):
    file = uploaded(b"catch,effort\n5,1", "first.csv")()
    for _ in range(2):
        choose_file(file._button, "mine.csv", b"catch,effort\n7,1")
        assert file.name == "mine.csv" and file._button in file._buttons.children
        file._back.click()
        assert file.is_example


def test_each_reader_of_one_path_has_its_own_choices(uploaded):
    cell = uploaded(b"Day,Qx,Effort,Length\n1,5,9,80\n2,4,8,85")
    pick(cell(), "Catch=Qx")

    def other():
        return Upload("examples/years_simulated.csv", ll.read_lengths)

    assert other().is_example
    uploaded(b"Zy\n80\n85\n91", "sizes.csv", ll.read_lengths)
    pick(other(), "Length=Zy")
    assert other().read().pooled.sum() == 3 and cell().read()["catch"].tolist() == [5, 4]


def test_a_record_that_names_no_reader_gives_its_choices_only_to_one_that_takes_them(
    uploaded,
):
    uploaded(b"Length\n1", reader=None)
    file = uploaded(b"Length,Qx,Effort\n80,5,9\n85,4,8", reader=None)()
    file._record.path.write_text('{"file": "mine-2.csv", "choices": {"catch": "Qx"}}')
    lengths = Upload("examples/years_simulated.csv", ll.read_lengths)
    assert lengths.name == "mine-2.csv" and "catch=" not in said(lengths)
    corrected = uploaded(b"Length,Qx,Effort\n80,6,9\n85,4,8")()
    assert corrected.read()["catch"].tolist() == [6, 4]


def test_a_refusal_can_be_answered_from_the_drop_downs(uploaded):
    file = uploaded(b"Date,Qx,Zy\n2024-02-01,50,9\n2024-02-02,30,8\n2024-02-03,20,7")()
    for answer in "Catch=Qx", "Effort=Zy":
        assert said(file).startswith("Not read yet")
        pick(file, answer)
    assert file.read()["effort"].tolist() == [9, 8, 7]

    file = uploaded(b"Date,Catch,Effort\n01/02/2024,50,9\n05/03/2024,30,8", "b.csv")()
    pick(file, "Answer=it is 01 February")
    assert file.read()["date"].dt.month.tolist() == [2, 3]


def test_a_sheet_and_a_group_can_be_chosen(uploaded):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for name, scale in ("Old", 1), ("New", 10):
        sheet = book.create_sheet(name)
        sheet.append(["Bank", "Year", "Catch", "Effort"])
        for i, bank in enumerate(["East", "West"] * 2):
            sheet.append([bank, 2001 + i // 2, scale * (i + 1), 5 + i])
    book.save(content)
    cell = uploaded(content.getvalue(), "mine.xlsx")
    pick(cell(), "Sheet=New")
    pick(cell(), "Answer=only 'West'")
    assert cell().read()["catch"].tolist() == [20, 40]
    pick(cell(), "Group=Bank: ignore this column")
    assert cell().read()["catch"].tolist() == [30, 70]


def test_releases_and_returns_can_be_chosen_from_two_sheets(uploaded):
    with pd.ExcelWriter(content := io.BytesIO()) as book:
        for name, day, lengths in (
            ("A", "2021-03-20", [70, 80]),
            ("B", "2022-03-20", [82, 89]),
        ):
            seen = pd.DataFrame({"Tag": ["T1", "T2"], "Date": day, "Length": lengths})
            seen.to_excel(book, sheet_name=name, index=False)
    cell = uploaded(content.getvalue(), "tags.xlsx", ll.read_tags)
    pick(cell(), "Sheet=releases in A, returns in B")
    assert cell().read()["recaptured"].tolist() == [82, 89]


def test_a_files_text_stays_text_in_the_widgets(uploaded):
    markup = "<img src=x onerror=alert(1)>"
    rows = [f"{markup}{i % 2},{i},{markup},9" for i in range(4)]
    file = uploaded("\n".join([f"{markup},day,catch,effort", *rows]).encode(), markup)()
    for choice in f"Group={markup}: only {markup}1", f"Catch={markup}":
        pick(file, choice)
        chooser = file._chooser
        shown = [file._status, chooser._rows, chooser._outcome]
        shown += [x.children[0] for x in chooser._questions.children]
        assert "&lt;img" in chooser._rows.value
        assert "&lt;img" in "".join(x.value for x in shown[2:])
        assert "<img" not in "".join([*(x.value for x in shown), *menus(file)])


@pytest.mark.parametrize("content", [b"", b"%PDF-1.4", b"only a title"])
def test_a_file_that_is_no_table_is_refused_and_not_swapped_for_the_example(
    content, uploaded
):
    file = uploaded(content)()
    assert said(file).startswith("Not read yet")
    with pytest.raises(ValueError):
        file.read()


def test_a_damaged_record_does_not_bring_the_example_back(uploaded):
    cell = uploaded(b"catch,effort\n5,1")
    cell()._record.path.write_text("{")
    with pytest.raises(ValueError, match="damaged"):
        cell()


def test_a_report_names_two_files_and_is_never_taken_for_the_examples(uploaded):
    mine = uploaded(b"Year,Catch,Effort\n2001,5,1", "my log #1.csv")()
    example = Upload("examples/lengths_simulated.csv", ll.read_lengths)
    report = Report("Both", [mine, example])
    figures = {file: Figure() for file in (mine, example)}
    for file, figure in figures.items():
        report.data(file.read(), file=file)
        figure.subplots()
        report.figure(figure, file.name, file=file)
    saved = report.save(report.filename("both"), [])
    page = saved.read_text(encoding="utf-8")
    assert saved.as_posix() == "reports/both-my-log-1.html"
    assert "my log #1.csv and lengths_simulated.csv" in page and "partly simulated" in page
    assert "ll.read_catch_effort(" in page and "ll.read_lengths(" in page
    assert ">effort<" in page and ">Class midpoint<" in page
    marked = [x.axes[0].get_title("right") for x in figures.values()]
    assert marked == ["", "SIMULATED"]
    assert Report("", example).filename("both").name == "simulated-example-both.html"


def test_a_report_outlives_a_refusal_and_withholds_a_failed_fits_status(tmp_path):
    report = Report("Mine")
    with report.attempt("Leslie's method"):
        ll.leslie([5, -4, 3], [1, 1, 1])
    report.status({"B / Bmsy": 2.49, "F / Fmsy": 0.123}, ["The residuals come in runs."])
    report.status({"SPR": 0.456}, [])
    page = report.save(tmp_path / "a.html", []).read_text(encoding="utf-8")
    assert "catch is -4" in page and "come in runs" in page and "0.456" in page
    assert "2.49" not in page and "0.123" not in page
