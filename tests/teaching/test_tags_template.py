"""The template for tags and maturity, on other people's files, and its hand-over to 7.2."""

import html
import io
import re
from contextlib import redirect_stdout

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import openpyxl
import pandas as pd
import pytest

import lobsterlib as ll
from lobsterbook.authoring import ROOT, simulated

pytestmark = pytest.mark.chapters

CHAPTER = ROOT / "chapters" / "07-your-data"
NOTHING = dict.fromkeys(["linf", "k", "m", "b", "maturity"])


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run a template with `files` in place of the examples of those names.

    Return its names, with the words of its report as "page", and its last print as "last".
    """
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(plt, "show", lambda: plt.close("all"))

    def run(files, template="6-tags-maturity", **settings):
        notebook, names = nbformat.read(CHAPTER / f"{template}.ipynb", 4), {}
        for source in (x.source for x in notebook.cells if x.cell_type == "code"):
            for kind, table in files.items():
                table.to_csv(f"my-{kind}.csv", index=False)
                source = source.replace(f"examples/{kind}_simulated", f"my-{kind}")
            with redirect_stdout(io.StringIO()) as printed:
                exec(source, names)
            if source.startswith("title ="):
                assert set(settings) <= set(names)
                names |= settings
        page = re.sub("<.*?>", " ", names["saved"].read_text(encoding="utf-8"))
        page = " ".join(html.unescape(page).split())
        return names | {"page": page, "last": printed.getvalue()}

    with plt.rc_context():
        yield run


def pasted(found):
    """What the printed lines give, when they are run as code."""
    exec(found["last"], names := {})
    return names["biology"]


def returns(linf=120, sex="F", n=80, sizes=(40, 100), days=(120, 700), seed=0):
    """Animals that grow alike, with K = 0.4."""
    rng = np.random.default_rng(seed)
    first, days = rng.uniform(*sizes, n), rng.integers(*days, n)
    second = linf - (linf - first) * np.exp(-0.4 * days / 365.25) + rng.normal(0, 1, n)
    columns = {"Release length": first, "Recapture length": second, "Days at liberty": days}
    return pd.DataFrame({"Sex": sex} | columns).round(1)


def staged(l50=60, sex="F", n=400, sizes=(35, 95), showing=1):
    """Animals whose L95 is 10 above their L50."""
    rng = np.random.default_rng(l50)
    length = rng.uniform(*sizes, n).round(1)
    mature = rng.random(n) < showing * ll.Logistic(l50, np.log(19) / 10)(length)
    return pd.DataFrame(
        {"Sex": sex, "Length": length, "Mature": np.where(mature, "yes", "no")}
    )


def test_the_example_says_that_it_is_simulated_and_finds_what_the_page_says(run):
    found = run({})
    assert "(simulated data)" in found["page"] and "SIMULATED" in found["last"]
    for fit, name, truth in (
        ("growth", "linf", 190),
        ("growth", "k", 0.25),
        ("maturity", "l50", 85),
    ):
        low, high = found[fit].interval(name)
        assert low < truth < high
    assert 99 < found["maturity"].interval("l95")[1] < 100  # the page's near miss


def test_the_lengths_template_finds_the_truth_from_the_pasted_lines(run):
    def table(text):
        return pd.read_csv(io.StringIO(text), skiprows=1)

    tags, sample = simulated.example_tags(1, 600), simulated.example_maturity(1, 1000)
    found = run({"tags": table(tags), "maturity": table(sample)})
    biology = pasted(found)
    assert biology["linf"] == pytest.approx(found["fabens"].varying.linf, rel=1e-3)
    assert biology["maturity"] == pytest.approx((85, 100), abs=3)
    lengths = {"lengths": table(simulated.example_lengths())}
    with pytest.raises(ValueError, match="None of m, b with"):
        run(lengths, "2-lengths", biology=biology)

    assessed = run(lengths, "2-lengths", biology=biology | {"m": 0.4, "b": 2.63})
    assert assessed["f"] == pytest.approx(0.9, rel=0.2)
    assert 0.4 * assessed["second"].f_over_m == pytest.approx(0.9, rel=0.2)
    assert "Fishing is above F0.1 Yes" in assessed["page"]


@pytest.mark.parametrize(
    ("files", "expected", "absent"),
    [
        ({"tags": returns()}, {"linf": 120, "k": 0.4}, "L50"),
        ({"maturity": staged()}, {"maturity": (60, 70)}, "L∞"),
    ],
)
def test_one_file_is_enough_and_no_example_joins_it(files, expected, absent, run):
    found = run(files)
    near = {name: pytest.approx(x, rel=0.05) for name, x in expected.items()}
    assert pasted(found) == NOTHING | near
    assert "simulated" not in (found["page"] + found["last"]).lower()
    assert absent not in found["page"] and "DOUBTFUL" not in found["page"]


def test_releases_and_recaptures_may_be_in_two_files(run):
    tags = returns().assign(
        Tag=[f"A{x}" for x in range(80)], Date=pd.Timestamp("2022-03-15")
    )
    releases = tags[["Tag", "Sex", "Date"]].assign(Length=tags["Release length"])
    back = tags[["Tag"]].assign(
        Date=tags["Date"] + pd.to_timedelta(tags["Days at liberty"], "D"),
        Length=tags["Recapture length"],
    )
    back[:19:-1].to_csv("back.csv", index=False)
    found = run({"tags": releases}, recaptures="back.csv")
    assert pasted(found) == pasted(run({"tags": returns()[20:]})) != NOTHING
    assert "back.csv" in found["page"]
    with pytest.raises(ValueError, match="Upload your releases"):
        run({}, recaptures="back.csv")


def test_the_sexes_are_pooled_only_when_asked_and_never_in_silence(run):
    files = {
        "tags": pd.concat([returns(), returns(150, "M", seed=1)]),
        "maturity": pd.concat([staged(), staged(75, "M")]),
    }
    for settings, linf, l50 in ({}, 120, 60), ({"sex": "male"}, 150, 75):
        found = run(files, **settings)
        assert pasted(found)["linf"] == pytest.approx(linf, rel=0.05)
        assert pasted(found)["maturity"][0] == pytest.approx(l50, rel=0.05)
        assert "grow alike DOUBTFUL" in found["page"]
        assert found["last"].count(f"# {found['sex']}s") == 3
    pooled = run(files, sex=None)
    assert pooled["page"].count("of one sex DOUBTFUL") == 2
    assert pooled["last"].count("sexes pooled") == 3
    alike = pd.concat([returns(), returns(sex="M", seed=1)])
    assert "grow alike Passes" in run({"tags": alike})["page"]


@pytest.mark.parametrize("tags", [returns().drop(columns="Sex"), returns(sex="")])
def test_a_file_with_no_sexes_is_used_whole_and_says_so(tags, run):
    found = run({"tags": tags})
    assert "80 returns" in found["page"] and "of one sex Cannot tell" in found["page"]
    assert "sex not given" in found["last"]


def unslowing():
    tags = returns()
    gain = tags["Days at liberty"] / 365 * tags["Release length"] / 5
    return tags.assign(**{"Recapture length": (tags["Release length"] + gain).round(1)})


@pytest.mark.parametrize(
    ("tags", "reason"),
    [(unslowing(), "L∞ or K is unbounded"), (returns(n=2), "at least 3")],
)
def test_failed_growth_is_not_handed_on_and_maturity_still_is(tags, reason, run):
    found = run({"tags": tags, "maturity": staged()})
    assert reason in found["page"] and not re.search(r"K, per year \d", found["page"])
    assert pasted(found) == NOTHING | {"maturity": pytest.approx((60, 70), rel=0.05)}


def young_unsexed(but_one_in):
    sample = staged()
    sample.loc[
        (sample["Mature"] == "no") & ((sample.index + 1) % but_one_in > 0), "Sex"
    ] = ""
    return sample


@pytest.mark.parametrize(
    ("sample", "reason"),
    [
        (staged().assign(Mature="yes"), "Every animal is mature"),
        (staged(sizes=(64, 95), n=1000), "Examine a wider range"),
        (staged().assign(Mature=lambda x: np.where(x.Length > 60, "yes", "no")), "a step"),
        (young_unsexed(4), "were not sexed"),
        (young_unsexed(1000), "were not sexed"),
    ],
)
def test_failed_maturity_is_not_handed_on_and_growth_still_is(sample, reason, run):
    found = run({"tags": returns(), "maturity": sample})
    assert reason in found["page"] and not re.search(r"L95 \d", found["page"])
    assert pasted(found)["maturity"] is None and pasted(found)["linf"]


@pytest.mark.parametrize("scale", [0.1, 10])
def test_nothing_is_handed_on_from_files_in_two_units(scale, run):
    sample = staged().assign(Length=lambda x: (scale * x["Length"]).round(2))
    found = run({"tags": returns(), "maturity": sample})
    assert "one unit DOUBTFUL" in found["page"] and pasted(found) == NOTHING


@pytest.mark.parametrize(
    ("files", "check"),
    [
        ({"tags": returns(n=15)}, "Enough tags came back"),
        ({"tags": returns(sizes=(40, 60))}, "large animals were tagged"),
        ({"tags": returns(days=(10, 200))}, "Most had time to grow"),
        ({"maturity": staged(n=100)}, "of both kinds"),
        ({"maturity": staged(sizes=(57, 95))}, "span the rise"),
        ({"maturity": staged(showing=0.6)}, "animal shows it"),
    ],
)
def test_a_weak_study_is_flagged(files, check, run):
    assert f"{check} DOUBTFUL" in run(files)["page"]


def test_short_times_at_liberty_can_be_left_out(run):
    tags = returns(days=(85, 95))
    page = run({"tags": tags}, min_days=90)["page"]
    assert f" {(tags['Days at liberty'] >= 90).sum()} returns" in page
    assert "time to grow Passes 0%" in page


@pytest.mark.parametrize(
    ("name", "row", "expected"),
    [
        (
            "tags",
            ["007", "F", "2020-01-15", 81, "2024-01-15", 120],
            {"released": 81, "recaptured": 120, "years": 4, "sex": "female"},
        ),
        ("maturity", ["F", 81, "yes"], {"length": 81, "mature": 1, "sex": "female"}),
    ],
)
def test_blank_sheets_read_once_filled_in(name, row, expected, tmp_path):
    blank, filled = CHAPTER / "templates" / name, tmp_path / "filled.xlsx"
    book = openpyxl.load_workbook(blank.with_suffix(".xlsx"))
    book.active.append(row)
    book.save(filled)
    text = blank.with_suffix(".csv").read_bytes() + ",".join(map(str, row)).encode()
    for file in filled, text:
        [read] = getattr(ll, f"read_{name}")(file)[list(expected)].to_dict("records")
        assert read == expected
