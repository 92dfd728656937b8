"""The five assignments: fair to each student, different for each, and true to their rubrics."""

import hashlib
import re
from functools import cache
from itertools import permutations

import nbformat
import numpy as np
import pytest
from nbgrader.nbgraderformat import MetadataValidator
from pytest import approx
from scipy import integrate, optimize, stats

import lobsterlib as ll
from lobsterbook.authoring import ROOT
from lobsterbook.classroom import handouts, scoring
from lobsterbook.classroom.assignments import ASSIGNMENTS
from lobsterbook.classroom.assignments.parts import seed
from lobsterbook.classroom.roster import Student
from lobsterlib.teaching import ignoring_doubts

KEY = "a key for the tests"
each = pytest.mark.parametrize("name", ASSIGNMENTS)
sizes = pytest.mark.parametrize("size", [6, pytest.param(300, marks=pytest.mark.classroom)])


@cache
def paper(name, number=0):
    return ASSIGNMENTS[name].paper(KEY, f"{number:04}")


def answers(name, paper):
    return {x.name: paper.facts[x.name] for x in ASSIGNMENTS[name].numbers}


def test_the_seed_is_hmac_sha256():
    padded = b"key".ljust(64, b"\0")
    inner, outer = (bytes(x ^ pad for x in padded) for pad in (0x36, 0x5C))
    digest = hashlib.sha256(outer + hashlib.sha256(inner + "a\né".encode()).digest())
    assert seed("key", "a", "é") == int(digest.hexdigest()[:24], 16)


@each
def test_a_paper_belongs_to_its_key_and_id(name):
    make = ASSIGNMENTS[name].paper
    assert make(KEY, "0000") == paper(name)
    assert paper(name).tables not in (
        make(KEY, "0").tables,
        make("next year", "0000").tables,
    )


@each
@sizes
def test_every_student_has_a_fair_paper_and_no_use_for_a_classmates(name, size):
    assignment = ASSIGNMENTS[name]
    papers = {Student(f"{n:04}"): paper(name, n) for n in range(size)}
    for student, own in papers.items():
        values = answers(name, own)
        assert all(0 < x < np.inf for x in values.values())
        assert not re.search(
            r"\b(nan|inf)\b",
            " ".join(own.fill_for_marker(x.model) for x in assignment.written),
        )
        rounded = {k: float(f"{x:.3g}") for k, x in values.items()}
        for honest in values, rounded:
            assert sum(scoring.marks(assignment, honest, own).values()) == 6
            assert scoring.copied_from(student, honest, papers) is None
        mistaken = {k: 1.07 * x for k, x in values.items()}
        assert scoring.copied_from(student, mistaken, papers) is None
    for copier, source in permutations(papers, 2):
        values = answers(name, papers[source])
        if any(scoring.marks(assignment, values, papers[copier]).values()):
            assert scoring.copied_from(copier, values, papers) == source


@pytest.mark.parametrize(
    ("name", "fact", "turning_point"),
    [
        ("laysan", "drift", 0),
        ("necker", "gain", 0),
        ("nwhi", "status", 1),
        ("pedro-bank", "both", 1),
    ],
)
def test_students_must_argue_for_opposite_conclusions(name, fact, turning_point):
    first = paper(name).facts[fact] > turning_point
    assert any((paper(name, n).facts[fact] > turning_point) != first for n in range(1, 30))


def test_a_chance_agreement_is_told_from_a_copy():
    first, second = Student("1"), Student("2")
    own = paper("laysan")
    twin = type(own)({}, {}, {k: 1.004 * x for k, x in answers("laysan", own).items()})
    papers = {first: own, second: twin}
    for digits in 4, 17:
        values = {k: float(f"{x:.{digits}g}") for k, x in twin.facts.items()}
        assert sum(scoring.marks(ASSIGNMENTS["laysan"], values, own).values()) == 6
        assert scoring.copied_from(first, values, papers) == second
        assert scoring.copied_from(second, values, papers) is None


@each
def test_the_handout_is_enough_to_solve_and_gives_nothing_away(name):
    assignment, own, names = ASSIGNMENTS[name], paper(name), {}
    code = handouts.data_source(own).replace("tg.use_style()", "")
    with ignoring_doubts():
        exec("\n".join([code, *(x.working for x in assignment.numbers)]), names)
    assert {x: names[x] for x in answers(name, own)} == approx(answers(name, own), rel=1e-6)

    notebook = handouts.notebook(assignment, Student("0000"), own)
    nbformat.validate(notebook)
    MetadataValidator().validate_nb(notebook)
    blind = type(own)(own.tables, own.given, {})
    assert handouts.notebook(assignment, Student("0000"), blind) == notebook
    text = nbformat.writes(notebook)
    assert KEY not in text and "simulated" in text
    assert not any(line in text for x in assignment.written for line in x.rubric)
    assert not any(x.working[-25:] in text for x in assignment.numbers)


@each
def test_the_appendix_has_the_rubrics_that_are_used(name):
    assignment = ASSIGNMENTS[name]
    page = (ROOT / "chapters/appendix/assignments.md").read_text(encoding="utf-8")
    [section] = (x for x in page.split("\n## ") if f"`{name}`" in x)
    assert re.findall(r"^- (.+)", section, re.M) == [
        line for x in assignment.written for line in x.rubric
    ]
    assert assignment.points == 20 and sum(x.points for x in assignment.written) == 14


@cache
def code_by_part():
    found = {}
    for path in ROOT.glob("chapters/0[1-5]*/[0-9]*.ipynb"):
        cells = nbformat.read(path, 4).cells
        code = "\n".join(x.source for x in cells if x.cell_type == "code")
        found[cells[0].source.split()[1]] = code
    return found


@each
def test_the_parts_that_are_named_exist_and_show_every_function_needed(name):
    assignment = ASSIGNMENTS[name]
    page = (ROOT / "chapters/appendix/assignments.md").read_text(encoding="utf-8")
    handout = handouts.notebook(assignment, Student("0000"), paper(name))
    assert f"`{name}` needs parts {assignment.reading}." in page
    assert assignment.reading in handout.cells[0].source
    code = "".join(code_by_part()[x] for x in re.split(", | and ", assignment.reading))
    needed = re.findall(r"\bll\.\w+", " ".join(x.working for x in assignment.numbers))
    assert needed and [x for x in needed if x not in code] == []


def test_a_question_says_which_way_where_the_chapter_offers_another():
    own = paper("necker").facts
    surplus_first = own["steady"] * own["a"]  # the stock times A - 1, as in part 2.2a
    assert surplus_first != approx(own["steady"], rel=handouts.TOLERANCE)
    assert "the catch is taken first" in ASSIGNMENTS["necker"].numbers[1].text

    own = paper("glovers-reef")
    given = own.given
    sizes = ll.VonBertalanffy(given["linf"], given["k"]).length(np.arange(0, 40, 0.1))
    stepped = ll.per_recruit_at_age(
        sizes**2.63,
        given["m"],
        sizes >= given["lc"],
        sizes > 80,
        step=0.1,
        before_spawning=(0, 0),
    )
    assert stepped.f_at_ratio(0.2) != approx(own.facts["target"], rel=handouts.TOLERANCE)
    assert "`ll.beverton_holt`" in ASSIGNMENTS["glovers-reef"].numbers[0].text


def table(name):
    [columns] = paper(name).tables.values()
    return [np.array(x) for x in columns.values()]


def per_recruit(given, f, lc, start, a, b):
    """The biomass of one recruit's life from the length `start`, by quadrature."""
    growth = ll.VonBertalanffy(given["linf"], given["k"])
    first, open_at = float(growth.age(start)), float(growth.age(lc))

    def mass(t):
        return a * growth.length(t) ** b * np.exp(-given["m"] * t - f * max(t - open_at, 0))

    return integrate.quad(mass, first, 120, limit=200)[0]


def test_laysans_answers_by_hand():
    _, effort, legal, _ = table("laysan")
    x, y = legal.cumsum() - legal / 2, legal / effort
    (slope, level), cov = np.polyfit(x, y, 1, cov=True)
    t = stats.t.ppf(0.9, x.size - 2)
    lower = optimize.brentq(
        lambda n: level + slope * n - t * np.sqrt([n, 1] @ cov @ [n, 1]), 0, -level / slope
    )
    expected = [-slope, -level / slope, lower - legal.sum()]
    assert [*answers("laysan", paper("laysan")).values()] == approx(expected, rel=1e-4)


def test_neckers_answers_by_hand():
    own, (_, _, catch) = paper("necker"), table("necker")
    stock, a, given = own.facts["stock"], own.facts["a"], own.given
    for taken in catch:
        stock = a * (stock - taken)
    assert a * (stock - own.facts["steady"]) == approx(stock)
    lc, age = given["proposed"], ll.VonBertalanffy(given["linf"], given["k"]).age(60)
    grams = given["f"] * per_recruit(given, given["f"], lc, lc, 0.008, 2.6)
    assert own.facts["grams"] == approx(grams * np.exp(given["m"] * age), rel=1e-3)


def test_hawaiis_answers_by_hand():
    facts, (_, catch, cpue) = paper("nwhi").facts, table("nwhi")
    stock = k = facts["k"]
    for taken in catch:
        stock += facts["r"] * stock * np.log(k / stock) - taken
    slope, level = np.polyfit((catch / cpue)[:7], np.log(cpue[:7]), 1)
    assert [facts["stock"], facts["short_cut"]] == approx(
        [stock, np.exp(level - 1) / -slope]
    )


def test_pedro_banks_answers_by_hand():
    own, (middle, count) = paper("pedro-bank"), table("pedro-bank")
    used, linf, k = (middle > 100) & (middle < 145), own.given["linf"], own.given["k"]
    early, age, late = (-np.log(1 - (middle[used] + x) / linf) / k for x in (-2.5, 0, 2.5))
    slope = np.polyfit(age, np.log(count[used] / (late - early)), 1)[0]
    assert own.facts["z"] == approx(-slope)


def test_pedro_banks_model_answer_says_when_one_change_is_enough():
    one_is_enough = []
    for number in range(60):
        facts = paper("pedro-bank", number).facts
        one_is_enough.append(min(facts["slow"], facts["deadly"]) <= 1)
        assert facts["survives"].startswith("fails") == one_is_enough[-1]
        assert ("fails" in facts["survives"]) == (facts["both"] <= 1)
    assert any(one_is_enough)


def test_glovers_reefs_answers_by_hand():
    given, facts = paper("glovers-reef").given, paper("glovers-reef").facts
    f, m = facts["target"], given["m"]
    fished, unfished = (per_recruit(given, x, given["lc"], 80, 1, 2.63) for x in (f, 0))
    assert fished / unfished == approx(0.2, rel=1e-3)
    assert facts["quota"] == approx(facts["cautious"] * f / (f + m) * (1 - np.exp(-f - m)))
