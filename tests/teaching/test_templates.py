"""Chapter 7's templates, run on other people's files with other settings."""

import html
import re
from dataclasses import replace
from functools import partialmethod
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pytest

import lobsterlib as ll
from benchmarks import awkward_stocks
from lobsterbook.authoring import ROOT
from lobsterlib.teaching import Upload, ignoring_doubts
from tests.lengths.test_lbspr import by_age, logistic

pytestmark = pytest.mark.chapters

CHAPTER = ROOT / "chapters" / "07-your-data"
BIOLOGY = {"linf": 190, "k": 0.25, "m": 0.4, "b": 3, "maturity": 85}
TRUTH = ll.Production(0.5, 1000, "fox")
CATCH = np.array([100, 200, 300, 300, 250, 200, 50, 20, 20, 50, 100, 150])
STOCK = TRUTH.project(CATCH)[:-1].round(1)
CLASSES = [f"{x}-{x + 5}" for x in range(0, 255, 5)]


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run a template on `text`. Return its names, with the words of its report as "page"."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(plt, "show", lambda: plt.close("all"))

    def run(template, text=None, **settings):
        [path], names = CHAPTER.glob(f"*-{template}.ipynb"), {}
        for cell in (x for x in nbformat.read(path, 4).cells if x.cell_type == "code"):
            source = cell.source
            if text is not None:
                Path("mine.csv").write_text(text)
                source = re.sub(r"examples/\w+\.csv", "mine.csv", source)
            exec(source, names)
            if source.startswith("title ="):
                assert set(settings) <= set(names)
                names |= settings
        page = re.sub("<.*?>", " ", names["saved"].read_text(encoding="utf-8"))
        return names | {"page": " ".join(html.unescape(page).split())}

    with plt.rc_context():
        yield run


def csv(heading, *columns):
    return "\n".join(
        [heading, *(",".join(map(str, x)) for x in zip(*columns, strict=True))]
    )


def steady_lengths(scale=1.0):
    """An undated catch from the stock of `BIOLOGY`, with Z = 1.2 and capture from 80."""
    edges = np.arange(80, 186, 5)
    counts = (-np.diff(1e5 * ((190 - edges) / 110) ** (1.2 / 0.25))).round().astype(int)
    classes = [f"{scale * x:g}-{scale * (x + 5):g}" for x in edges[:-1]]
    return csv("Length,Count", classes, counts)


def example(name):
    return (CHAPTER / f"examples/{name}_simulated.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("template", "text", "settings", "expected"),
    [
        (
            "depletion",
            csv("day,catch,effort", range(1, 6), [310, 335, 330, 372, 390], [99] * 5),
            {},
            "unbounded",
        ),
        (
            "lengths",
            "CL,n\n80-90,90\n90-100,80\n100-110,75\n110-120,70\n120-130,66",
            {"biology": BIOLOGY},
            "no selection length",
        ),
        (
            "production",
            csv(
                "year,catch,effort",
                range(2001, 2006),
                [50, 80, 90, 99, 90],
                [10, 20, "", 40, 50],
            ),
            {},
            "one-way trip",
        ),
        (
            "growth",
            csv(
                "CL,2024-01-15,2024-02-15",
                range(62, 100, 5),
                [1, 5, 9, 4, 6, 2, 3, 1],
                [2, 3, 9, 8, 3, 5, 1, 1],
            ),
            {"draws": 5},
            "2024-01-15 to 2024-02-15",
        ),
    ],
)
def test_a_poor_data_set_runs_through_and_is_flagged(
    template, text, settings, expected, run
):
    page = run(template, text, **settings)["page"]
    assert expected in page and "DOUBTFUL" in page and "mine.csv" in page
    assert "simulated" not in page


@pytest.mark.parametrize(
    ("catch", "settings", "reason"),
    [
        ([90, 80], {}, "at least 3 are needed"),
        ([100, 120, 80, 90], {}, "could be chance"),
        ([200 - x**2 for x in range(12)], {}, "on a curve"),
        ([2000, 1600, 1280, 1024], {"m": 30}, "Natural deaths"),
    ],
)
def test_a_failed_depletion_fit_is_saved_with_no_share_caught(catch, settings, reason, run):
    log = csv("day,catch,effort", range(1, len(catch) + 1), catch, [9] * len(catch))
    page = run("depletion", log, **settings)["page"]
    assert reason in page and "Exploitation rate Not given" in page
    assert "% of the stock" not in page


def test_a_sound_depletion_fit_gives_the_share_caught(run):
    assert "Exploitation rate 72%" in run("depletion")["page"]


def test_a_stock_put_under_the_catch_by_chance_is_reported_as_the_catch(run):
    catch = [700, 150, 100, 10, 40]
    page = run("depletion", csv("day,catch,effort", range(1, 6), catch, [9] * 5))["page"]
    assert "(Leslie) 1,000" in page and "(Fieller) 1,000 to" in page


def test_periods_that_are_left_out_still_count_as_catch(run):
    # A day of searching takes 500 of 10,500. Then a fifth is taken each day, until a storm.
    log = csv("week,catch,effort", range(1, 7), [500, 2000, 1600, 1280, 1024, 9], [9] * 6)
    page = run("depletion", log, first=2, last=5, rho=0.2, m=0.5)["page"]
    assert "(Leslie) 10,500" in page and "week 2 to week 5" in page and "rho 0.2" in page
    assert "About 4% in 28 days" in page
    with pytest.raises(ValueError, match="between 1 and 6"):
        run("depletion", log, last=7)
    with pytest.raises(ValueError, match=r"unknown in period\(s\) \[1\]"):
        run("depletion", lost := log.replace("500", "NA"))
    page = run("depletion", lost, first=2, last=5)["page"]
    assert "(Leslie) 10,000" in page and "early catches are known DOUBTFUL" in page


def test_an_unknown_effort_stops_the_depletion_estimate(run, monkeypatch):
    monkeypatch.setattr(Upload, "read", partialmethod(Upload.read, missing="NA"))
    log = csv(
        "day,catch,effort", range(1, 6), [2500, 2000, 1600, 1280, 1024], ["NA", 9, 9, 9, 9]
    )
    with pytest.raises(ValueError, match=r"effort is unknown in period\(s\) \[1\]"):
        run("depletion", log)
    assert "(Leslie) 12,500" in run("depletion", log, first=2)["page"]


def weeks(*spans):
    return [f"{year},{week}" for year, some in spans for week in some]


@pytest.mark.parametrize(
    ("heading", "times"),
    [
        ("Date", [f"{y}-07-{d}" for y in (2023, 2024) for d in range(21, 25)]),
        ("Date", [f"2024-{m}-{d}" for m in ("03", "05") for d in range(21, 25)]),
        (
            "Date",
            [
                f"{y + later}-{day}"
                for y in (2022, 2023)
                for later, day in [(0, "12-30"), (0, "12-31"), (1, "01-01"), (1, "01-02")]
            ],
        ),
        ("Year,Week", weeks((2023, range(20, 24)), (2024, range(20, 24)))),
        ("Year,Week", weeks((2022, [51, 52]), (2023, [1, 2, 51, 52]), (2024, [1, 2]))),
        ("Season,Week", weeks(("2022/23", [51, 52, 1, 2]), ("2023/24", [51, 52, 1, 2]))),
        ("Season,Day", weeks((2023, range(1, 5)), (2024, range(1, 5)))),
        ("Day", [1, 2, 3, 4, 201, 202, 203, 204]),
    ],
)
def test_two_seasons_are_not_fitted_as_one(heading, times, run):
    catch = [2000, 1600, 1280, 1024, 3000, 2400, 1920, 1536]
    log = csv(f"{heading},Catch,Effort", times, catch, [9] * 8)
    with pytest.raises(ValueError, match=r"Which season\? The file has 2,"):
        run("depletion", log)
    for season, stock in (1, "10,000"), (2, "15,000"):
        found = run("depletion", log, season=season)
        assert f"(Leslie) {stock}" in found["page"] and found["days"] < 30
    assert run("depletion", log, season="all")["days"] > 60
    with pytest.raises(ValueError, match="season is 3"):
        run("depletion", log, season=3)


@pytest.mark.parametrize(
    "times",
    [
        ["2023-12-20", "2023-12-21", "2024-01-09", "2024-01-10"],
        ["2023-11-15", "2023-12-15", "2024-02-15", "2024-03-15"],
    ],
)
def test_a_holiday_or_a_missing_month_does_not_end_a_season(times, run):
    log = csv("Date,Catch,Effort", times, [2000, 1600, 1280, 1024], [9] * 4)
    assert "(Leslie) 10,000" in run("depletion", log)["page"]


@pytest.mark.parametrize(("unit", "msy"), [(1e-6, "1.25 × 10⁻⁴"), (1e6, "125,000,000")])
def test_a_production_report_has_its_years_and_its_digits(unit, msy, run):
    catch = unit * np.array([100, 200, 300, 200, 50, 20, 20, 50])
    cpue = ll.Production(0.5, 1000 * unit, "schaefer").project(catch)[:-1]
    years = [*range(2001, 2009), 2012]
    text = csv(
        "Year,Catch,CPUE",
        years,
        *([f"{x:.14f}" for x in [*y, unit]] for y in (catch, cpue)),
    )
    page = run("production", text, shape="schaefer", years=(2001, 2008))["page"]
    assert f"{msy} to {msy}" in page and "cover 2001 to 2008" in page
    with pytest.raises(ValueError, match=r"no catch for \[2009, 2010, 2011\]"):
        run("production", text)


def test_the_examples_biology_is_for_the_example_alone(run):
    page = run("lengths", biology=dict.fromkeys(BIOLOGY) | {"m": 0.5})["page"]
    assert "linf 190 (the example's)" in page and " m 0.5 b" in page and "simulated" in page
    with pytest.raises(ValueError, match=r"mine.csv needs its own biology.* k, m with"):
        run("lengths", steady_lengths(), biology=BIOLOGY | {"k": None, "m": None})


@pytest.mark.parametrize(
    ("scale", "wrong", "cause"),
    [
        (0.1, {}, "largest animals"),
        (1, {"linf": 450}, "largest animals"),
        (1, {"linf": 19}, "100% of the animals are longer"),
        (1, {"maturity": 8.5}, "maturity is 8.5"),
        (1, {"maturity": 250}, "maturity is 250"),
        (1, {"k": 0.25 / 12}, "M/K is 19"),
        (1, {"m": 0.4 / 12}, "M/K is 0.13"),
        (1, {"linf": 130, "m": 2}, "under half"),
    ],
)
def test_biology_that_cannot_belong_stops_the_assessment(scale, wrong, cause, run):
    with pytest.raises(ValueError, match=cause):
        run("lengths", steady_lengths(scale), biology=BIOLOGY | wrong)
    assert not Path("reports").exists()


def test_one_undated_table_needs_only_the_ratio_of_m_to_k(run):
    known = run("lengths", steady_lengths(), biology=BIOLOGY)
    guess = {"linf": "estimate", "k": 0.5, "m": 0.8}
    found = run("lengths", steady_lengths(), biology=BIOLOGY | guess)
    assert known["f"] == pytest.approx(0.8, rel=0.01)
    assert found["linf"] == pytest.approx(190, rel=0.02)
    with ignoring_doubts():
        *_, model, f = known["assess"](found["linf"], 0.25, 0.4)
    assert found["f"] / found["f01"] == pytest.approx(f / model.f01(), rel=1e-4)
    assert "The file gives no dates" in found["page"] and found["saved"] != known["saved"]
    assert "use 2-lengths" in run("growth", steady_lengths())["page"]


def counts_by_age(f_over_m, linf=190):
    lengths, _ = by_age(f_over_m, logistic(85, 100), 1.6, linf)
    return lengths.pooled.round().astype(int)


def varied(f_over_m, m_over_k=1.6, gear=(85, 100)):
    """A table from animals that differ in asymptotic length, and their true SPR."""
    lengths, spr = by_age(f_over_m, logistic(*gear), m_over_k, 190)
    return csv("Length,Count", CLASSES, lengths.pooled.round().astype(int)), spr


def stated(page, row):
    """The ends of the first range in a row of the report."""
    return map(float, re.search(rf"{row} .*?([\d.]+)%? to ([\d.]+)", page).groups())


def test_an_estimated_linf_gives_only_ranges_and_they_hold_the_truth(run):
    text, spr = varied(1)
    page = run("lengths", text, biology=BIOLOGY | {"linf": "estimate"})["page"]
    for row, truth in ("the lengths allow", 190), ("SPR, over that range", 100 * spr):
        low, high = stated(page, row)
        assert truth / 3 < low < truth < high < 2 * truth
    assert not re.search(r"(ratio|SPR|F / F0.1) \d", page)


@pytest.mark.parametrize(("linf", "mark"), [(190, "Passes"), (160, "DOUBTFUL")])
def test_linf_is_judged_as_the_average_of_animals_that_differ(linf, mark, run):
    page = run("lengths", varied(1)[0], biology=BIOLOGY | {"linf": linf})["page"]
    assert f"agree with L∞ {mark}" in page and f"large enough {mark}" in page


def test_a_catch_curve_that_runs_low_gives_no_false_comfort(run):
    found = run("lengths", varied(1, 3, (125, 140))[0], biology=BIOLOGY | {"m": 0.75})
    low, high = stated(found["page"], "Fishing mortality, F")
    assert found["f"] < 0.5 and low < 0.75 < high
    assert "Fishing is above F0.1 Cannot tell" in found["page"]


def test_maturity_may_be_a_curve(run):
    text, ratios = varied(1)[0], {}
    for maturity in 85, (85, 85.1), (85, 130):
        found = run("lengths", text, biology=BIOLOGY | {"maturity": maturity})
        ratios[maturity] = found["model"].spawning_ratio(found["f"]), found["second"].spr
    assert ratios[85, 85.1] == pytest.approx(ratios[85], abs=0.005)
    assert (abs(np.subtract(ratios[85, 130], ratios[85])) > 0.002).all()
    assert "maturity 85 to 130 (L50 to L95)" in found["page"]
    with pytest.raises(ValueError, match="50% and 95%"):
        run("lengths", text, biology=BIOLOGY | {"maturity": (85, 70)})


def test_true_biology_does_not_stop_the_assessment(run):
    page = run("lengths", varied(0.2, 0.5)[0], biology=BIOLOGY | {"m": 0.125})["page"]
    assert re.search(r"F, by LBSPR 0.0[23]", page)
    counts = by_age(3, logistic(55, 65), 1.6, 190)[0].pooled.round().astype(int)
    text = csv("Length,Count", CLASSES[:18], [*counts[:17], counts[17:].sum()])
    found = run("lengths", text, biology=BIOLOGY, plus_group=85)
    assert found["second"].f_over_m == pytest.approx(3, rel=0.05)
    with pytest.raises(ValueError, match="largest animals"):
        run("lengths", text, biology=BIOLOGY | {"linf": 1900}, plus_group=85)


def test_a_few_small_males_do_not_lose_the_report(run):
    rows = [f"F,{x},{n}" for x, n in zip(CLASSES, counts_by_age(2), strict=True)]
    text = "\n".join(["Sex,Length,Count", *rows, "M,80-85,3", "M,85-90,3"])
    by_sex = {"female": {}, "male": {"linf": 220}}
    page = run("lengths", text, biology=BIOLOGY, by_sex=by_sex)["page"]
    assert "F, by LBSPR 0.8" in page and "No SPR for male" in page


def test_lbspr_runs_when_the_catch_curve_cannot(run):
    text = csv("Length,Count", CLASSES, counts_by_age(2))
    found = run("lengths", text, biology=BIOLOGY, between=(100, 105))
    assert "The catch curve gives an answer DOUBTFUL" in found["page"]
    assert "F, by LBSPR 0.80" in found["page"] and "F / F0.1" not in found["page"]


def test_fits_that_fail_their_diagnostics_give_no_status(run):
    counts = counts_by_age(2)
    counts[24:27] += 700  # a second peak
    page = run(
        "lengths", csv("Length,Count", CLASSES, counts), biology=BIOLOGY, between=(60, 180)
    )["page"]
    assert "F / F0.1 Not given" in page and not re.search(r"F0.1 (=|from) \d", page)
    assert not re.search(r"ratio(, by LBSPR|s of)? \d", page) and "Yield per" not in page
    page = run("growth", k_range=(0.05, 0.1), draws=2)["page"]
    assert "K, per year Not given" in page and "edge of the values tried" in page


def test_the_report_is_saved_when_linf_cannot_be_estimated(run):
    guess = BIOLOGY | {"linf": "estimate"}
    page = run("lengths", steady_lengths(), biology=guess, plus_group=150)["page"]
    assert "so give linf" in page and "SPR" not in page


@pytest.mark.parametrize("when", ["{}-06-01", "{}"])
def test_both_sexes_year_by_year_from_raised_counts_with_a_plus_group(when, run):
    rows = ["Date,Sex,Length,Count" if "-" in when else "Year,Sex,Length,Count"]
    for sex, linf in ("F", 170), ("M", 200):
        for year, f_over_m in (2020, 1), (2021, 3):
            counts = counts_by_age(f_over_m, linf)
            counts = 40 * np.append(counts[:28], counts[28:].sum())
            rows += [
                f"{when.format(year)},{sex},{x},{n}"
                for x, n in zip(CLASSES, counts, strict=False)
            ]
    settings = {"biology": BIOLOGY, "plus_group": 140, "effective_size": 800}
    by_sex = {"female": {"linf": 170}, "male": {"linf": 200}}
    found = run("lengths", "\n".join(rows), by_sex=by_sex, **settings)
    assert found["trend"].table["f_over_m"].tolist() == pytest.approx([1, 3] * 2, rel=0.02)
    assert "Z and SPR, male 2021" in found["page"] and "sample size 800" in found["page"]
    with pytest.raises(ValueError, match="linf is 17,"):
        run("lengths", "\n".join(rows), by_sex={"female": {"linf": 17}}, **settings)


def test_codes_that_need_an_answer_stay_out_of_the_report(run):
    rows = [
        f"{sex},{x},{n}"
        for sex in ("F", "Zorro")
        for x, n in zip(CLASSES, counts_by_age(2), strict=True)
    ]
    page = run("lengths", "\n".join(["Sex,Length,Count", *rows]), biology=BIOLOGY)["page"]
    assert "The sexes are pooled" in page and "zorro" not in page.lower()


def test_raised_counts_are_worth_the_animals_measured(run):
    counts = counts_by_age(2)
    counts = (300 * counts / counts.sum()).round().astype(int)
    rows = [
        f"{year}-06-01,{x},{n},{factor}"
        for year, factor in [(2020, 42.5), (2021, 10.5)]
        for x, n in zip(CLASSES, counts, strict=True)
    ]
    text = "\n".join(["Date,Length,Count,Raising factor", *rows])
    found, each = run("lengths", text, biology=BIOLOGY), counts.sum()
    assert found["lengths"].pooled.sum() == pytest.approx(53 * each)
    assert found["second"].effective_size == 2 * each
    assert f"Enough were measured DOUBTFUL {2 * each} animals" in found["page"]
    assert found["sizes"] == {"all": {2020: each, 2021: each}}
    assert run("growth", text, draws=2)["lengths"].pooled.sum() == 2 * each


def test_lengths_can_be_limited_to_some_years(run):
    text = example("lengths").replace("Jan 2024", "Jan 1991")
    assert "DOUBTFUL 34 year(s)" in run("lengths", text, biology=BIOLOGY)["page"]
    page = run("lengths", text, biology=BIOLOGY, years=(2020, 2024))["page"]
    assert "cover 2024-04-15 to 2024-10-15" in page
    with pytest.raises(ValueError, match=r"years is \(2000, 2010\).* 'Jan 1991', 'Apr"):
        run("lengths", text, biology=BIOLOGY, years=(2000, 2010))


def test_years_can_be_chosen_when_they_have_no_months(run):
    rows = steady_lengths().splitlines()[1:]
    text = "\n".join(["Length,2021,2011", *(f"{row},500" for row in rows)])
    found = run("lengths", text, biology=BIOLOGY, years=(2020, 2024))
    assert found["curve"].z == pytest.approx(1.2, rel=0.05)
    assert "'Year': (2020, 2024)" in found["page"]


def test_the_growth_template_finds_the_true_speed_in_any_unit(run):
    in_cm = re.sub(
        r"(\d+)-(\d+)", lambda x: f"{int(x[1]) / 10}-{int(x[2]) / 10}", example("months")
    )
    fit = run("growth", in_cm, draws=3)["fit"]
    assert fit.k * (fit.linf - 7.6) == pytest.approx(0.25 * (19 - 7.6), rel=0.1)


def test_the_second_opinions_find_the_truth_and_reach_the_report(run):
    lengths, years = run("lengths"), run("production")
    assert 0.4 * lengths["second"].f_over_m == pytest.approx(0.9, rel=0.25)
    assert "LBSPR agrees with the catch curve Passes" in lengths["page"]
    low, high = years["second"].draws["msy"].quantile([0.025, 0.975])
    assert low < 515 < high and "The Kobe plot" in years["page"]


def test_a_second_opinion_that_fails_does_not_lose_the_report(run):
    page = run("production", r_prior=(50, 0.5))["page"]
    assert "state-space fit gives an answer DOUBTFUL" in page
    assert "95% interval for MSY 478" in page


def awkward(kind, seed):
    stock = awkward_stocks.simulate(kind, seed)
    cpue = ["" if np.isnan(x) else f"{x:.10f}" for x in stock.cpue]
    return stock, csv("Year,Catch,CPUE", range(1970, 1970 + len(cpue)), stock.catch, cpue)


def test_no_status_or_advice_comes_from_an_index_that_the_model_cannot_explain(run):
    page = run("production", awkward("unexplained", 0)[1])["page"]
    assert page.count("Not given, because the fit failed its diagnostics") == 3
    assert "Kobe" not in page and "Ten years at" not in page
    assert not re.search(r"(overfished|Bmsy at the start of \d{4}) \d", page)


def test_quarters_are_not_fitted_as_years(run):
    times, catch = np.arange(2001, 2013, 0.25), np.repeat(CATCH / 4, 4)
    text = csv("Year,Catch,Effort", times, catch, catch / np.repeat(STOCK, 4))
    assert run("production", text)["fit"].msy == pytest.approx(TRUTH.msy, rel=0.01)


def test_every_index_and_cv_is_used_and_years_with_no_catch_are_left_out(run):
    noise = np.random.default_rng(0).lognormal(0, 0.05, (2, 12))
    fleet, survey = (STOCK * noise * [[0.01], [2]]).round(2).tolist()
    survey[3] = 0
    columns = [*CATCH, ""], [*fleet, ""], [*survey, 900], [0.2] * 12 + [""]
    text = csv("Year,Catch,CPUE,Survey index,Survey CV", range(2001, 2014), *columns)
    found = run("production", text)
    assert len(found["second"].indices) == 2 and found["cpue"].tolist() == fleet
    assert [x.max() for x in found["cvs"].values()] == [0, 0.2]
    for words in "no catch: [2013]", "uses only 'CPUE'", "is 0 in [2004]", "2001 to 2012":
        assert words in found["page"]


@pytest.mark.parametrize("early", ["100", "lost"])
def test_a_fault_outside_the_years_used_does_not_stop_the_fit(early, run):
    text = csv("Year,Catch,CPUE", range(2001, 2013), [early, *CATCH[1:]], STOCK)
    found = run("production", text, years=(2003, 2012))
    assert "cover 2003 to 2012" in found["page"] and found["was_fished"]


@pytest.mark.parametrize("fished_before", [None, True])
def test_a_level_index_does_not_make_an_overfished_stock_safe(fished_before, run):
    # Schaefer's stock, with r = 0.3 and k = 1,000, is held at half of Bmsy.
    cpue = np.random.default_rng(0).lognormal(0, 0.15, 25).round(4)
    text = csv("Year,Catch,CPUE", range(1990, 2015), [56.25] * 25, cpue)
    page = run("production", text, fished_before=fished_before)["page"]
    assert "began overfished Not given" in page and "Ten years at" not in page
    known = run("production", text, start_prior=(0.25, 0.2))
    assert known["second"].p_overfished > 0.5 and "Ten years at" in known["page"]


def test_a_rebuilding_stock_needs_no_setting(run):
    stock, text = awkward("rebuilding", 0)
    found = run("production", text, catches=[0, 3 * stock.msy])
    assert found["fit"].b0_estimated and "reject an unfished start" in found["page"]
    assert found["fit"].msy == pytest.approx(stock.msy, rel=0.5)
    assert found["risks"]["p_overfished"].round().tolist() == [0, 1]


def test_two_sound_fits_that_contradict_each_other_give_no_status(run, monkeypatch):
    fit = ll.fit_state_space

    def pessimistic(*arguments, **named):
        return replace(fit(*arguments, **named), p_overfished=0.99, b_over_bmsy=0.5)

    monkeypatch.setattr(ll, "fit_state_space", pessimistic)
    page = run("production")["page"]
    assert "agree on status DOUBTFUL" in page and "Ten years at" not in page
    assert "began overfished Not given" in page and "F / Fmsy in 2023 Not given" in page
