"""Which columns beside a column of lengths count the animals."""

import re

import numpy as np

from lobsterlib._checks import Floats
from lobsterlib.errors import InputError
from lobsterlib.reading import cells, roles, rows
from lobsterlib.reading.cells import Cell, is_date, plain
from lobsterlib.reading.headings import SEXES, UNSEXED, aside, fit, words
from lobsterlib.reading.length_classes import MIDDLE, spacing
from lobsterlib.reading.plan import Plan
from lobsterlib.reading.questions import Arguments, Call, question
from lobsterlib.reading.table import Table

RAISED = "raised elevado elevados expanded"
_SEX = re.compile(rf"\b({'|'.join(SEXES)})\b")


def sample(heading: Cell) -> tuple[Cell, str]:
    """A heading such as "Jan 2024 males" as its date and its sex, if it names one."""
    name = plain(heading).replace("_", " ")
    if name in UNSEXED:
        return "", "unknown"
    if len(found := _SEX.findall(name)) == 1:
        rest = _SEX.sub("", name).replace("()", "").strip()
        if is_date(rest):
            return rest, found[0]
        if all(fit(x, "count") for x in words(rest)) and (found[0][1:] or "(" not in name):
            return "", found[0]
    return heading, ""


def _in_order(lengths: Floats) -> bool:
    """Whether lengths mostly run one way, as classes do and single animals do not."""
    up, down = (np.diff(lengths) > 0).sum(), (np.diff(lengths) < 0).sum()
    return bool(max(up, down) >= 0.7 * (up + down))


def _in_runs(values: Floats) -> bool:
    """Whether the values above 1 are repeated down the rows, as a trip's or a site's are."""
    repeated = (np.diff(values) == 0)[values[1:] > 1]
    return bool(repeated.size > 2 and repeated.mean() > 0.7)


def _sample_columns(table: Table, plan: Plan) -> list[int]:
    """The columns that are headed by a time or a sex."""
    free, lengths = {i: table.headings[i] for i in plan.free}, table.values(plan["length"])
    samples = {i: sample(x) for i, x in free.items()}
    sexed = [i for i, (_, sex) in samples.items() if sex]
    if sexed and all(len(plain(free[i])) == 1 for i in sexed):
        # One letter may be the month or the fleet, unless it stands alone beside classes.
        # So may several, and counts by sex beside unsorted lengths have empty cells.
        alone = len(free) == 1 and not (np.diff(lengths[:20]) <= 0).any()
        is_tally = _in_order(lengths) or not any((table.values(i) > 0).all() for i in sexed)
        sexed = sexed if (is_tally if sexed[1:] else alone) else []
    tests = cells.month, cells.season, lambda x: re.fullmatch(r"x?(19|20)\d\d", plain(x))
    undated = [i for i, x in free.items() if any(test(x) for test in tests)]
    # 2001-02 is a month, unless every column is such a season.
    is_lone = len(undated) == 1 and (len(free) > 1 or is_date(free[undated[0]]))
    if is_lone or any(is_date(free[i]) for i in free if i not in undated):
        undated = []
    dated = [i for i, (when, _) in samples.items() if is_date(when)]
    return undated or dated or (sexed if any(samples[i][1] in SEXES for i in sexed) else [])


def find(table: Table, plan: Plan, call: Call) -> Plan:
    """The layout, and its columns of counts."""
    layout, sizes = call["layout"], plan["length"]
    if layout != "animals" and (found := roles.given(table, call, "count")):
        plan = roles.take(table, plan, "count", found)
        return plan.settle(layout="wide" if found[1:] else "long")
    wide = _sample_columns(table, plan) if layout in (None, "wide") else []
    others = {i: table.headings[i] for i in plan.free if i not in wide}
    others = {i: x for i, x in others.items() if x != "" and not rows.is_total(x)}
    if layout == "wide":
        numbers = [
            i for i in others if table[i].share(cells.is_number) or not table[i].sample
        ]
        wide += [i for i in numbers if aside(others[i]) != "measure"]
        if not wide:
            raise InputError("layout is 'wide', but there is no column beside the lengths.")
    elif wide:
        if odd := [i for i, x in others.items() if re.search(r"\d", str(x))]:
            raise InputError(
                f"The heading {table.name(odd[0])} stands among dates but is not one; correct "
                "it, or give layout='wide' and date=False to pool every column."
            )
        # Under dates, 1, 2, 3 may number the rows. Counts would thin out towards their ends.
        values = np.array([table.values(i) for i in wide])
        is_even = (values > 0).any() and 10 * np.nanmin(values) > np.nanmax(values)
        if is_even and table.is_serial(sizes) and not fit(table.headings[sizes], "length"):
            answers = {
                "the others hold single lengths": "columns",
                "they hold counts": "wide",
            }
            doubt = f"Column {table.name(sizes)} may only number the rows."
            raise question(doubt, {x: {"layout": y} for x, y in answers.items()})
    if wide:
        return plan.assign("count", *wide).settle(layout="wide")
    plan = plan if layout == "animals" else roles.find(table, plan, call, "count")
    if "count" not in plan and layout == "long":
        raise InputError("layout is 'long', but no count was found; name it with count=.")
    if (
        "count" in plan
        and layout is None
        and (why := _not_counts(table, plan["count"], sizes))
    ):
        answers = {"each row is one animal": "animals", "they are counts": "long"}
        doubt = f"Column {table.name(plan['count'])} {why} and not count them."
        raise question(doubt, {x: {"layout": y} for x, y in answers.items()})
    return plan.settle(layout="long" if "count" in plan else "animals")


def _not_counts(table: Table, column: int, sizes: int) -> str | None:
    """Why a column that is headed like counts may hold something else."""
    values, lengths = table.values(column)[:200], table.values(sizes)[:200]
    steps = np.diff(values := values[~np.isnan(values)])
    is_unsorted = (np.diff(lengths) < 0).any() and (np.diff(lengths) > 0).any()
    is_vague = is_unsorted and table.says(column, "n no num number numero")
    from_one = values.size > 3 and (values[:6] == np.arange(values[:6].size) + 1).all()
    if from_one or (is_vague and steps.size > 1 and (steps == 1).mean() > 0.6):
        return "goes up by one, so it may number the animals"
    if steps.size > 3 and not _in_order(lengths) and _in_runs(values):
        return "stays the same from row to row, so it may describe the animals' sample"
    return None


def _is_table(lengths: Floats) -> bool:
    """Whether lengths are ranges, in order or in coarse steps, as in a table of counts."""
    known = lengths[np.isfinite(lengths)]
    is_coarse = np.unique(known).size > 2 and spacing(known) >= 2
    is_sorted = np.count_nonzero(np.diff(known)) > 1 and _in_order(known)
    return bool(known.size < lengths.size / 2 or is_coarse or is_sorted)


def possible(table: Table, plan: Plan, beside_counts: bool) -> list[int]:
    """The unused columns of numbers that neither heading nor values rule out as counts."""
    steps = np.diff(lengths := table.values(plan["length"]))
    # Classes run one way in equal steps, though the empty ones may be left out.
    is_grid = steps.size > 1 and abs(np.sign(steps).sum()) == steps.size
    is_grid = is_grid and np.isclose(abs(steps), spacing(lengths)).mean() >= 0.5

    def suits_heading(i: int) -> bool:
        heading = table.headings[i]
        has_unit = re.search(r"[(\[](mm|cm|m|k?g|lbs?)[)\]]|%", plain(heading))
        is_size = has_unit or fit(heading, "length") or fit(heading, "upper")
        kind = "measure" if is_size else aside(heading)
        # In a table, a column may count the animals of a stage or of a place.
        is_part = beside_counts and kind in ("remark", "discards")
        is_free = not kind or is_part or (is_grid and kind != "measure")
        is_sum = rows.is_total(heading) and "count" in plan
        return not is_sum and (is_free or table.says(i, "count cnt n"))

    def suits_values(i: int) -> bool:
        values = table.values(i)
        changes = np.diff(known := values[values >= 0])
        if table[i].share(cells.is_number) <= 0.5 or not changes.size:
            return False
        if (changes[:20] == 1).mean() > 0.8 and not (is_grid and table.headings[i]):
            return False
        if beside_counts:
            return bool(changes.any() or "mature" in plan)
        # A value that stays the same from row to row describes a sample, unless it is 0 or 1.
        is_small = (known <= 1).mean() >= 0.5 and not _in_runs(known)
        varies = changes.any() and ((changes == 0).mean() <= 0.6 or is_small)
        return bool(varies and (_is_table(lengths) or _is_tally(lengths, values)))

    return [i for i in plan.free if suits_heading(i) and suits_values(i)]


def _is_tally(lengths: Floats, values: Floats) -> bool:
    """Whether numbers beside unsorted lengths are like counts.

    Codes are often 0, weights rise with length, and tag numbers are each used once.
    """
    known = (values >= 0) & (lengths > 0)
    lengths, values = lengths[known], values[known]
    if (
        (values % 1).any()
        or values.max(initial=0) <= 1
        or not np.ptp(lengths) * np.ptp(values)
    ):
        return False
    are_tags = np.unique(values).size > 0.9 * values.size > 0.9 * np.unique(lengths).size
    is_spread = values.min() == 1 or values.max() >= 3 * values.min()
    is_code = (values == 0).mean() > 0.2
    return bool(
        is_spread and not (are_tags or is_code) and np.corrcoef(lengths, values)[0, 1] < 0.7
    )


def account_for(table: Table, plan: Plan, call: Call) -> None:
    """Ask about every unused column that could count the animals, all at once."""
    layout, sizes = plan.settings["layout"], plan["length"]
    if call["layout"] or call["count"] is not None or layout in ("across", "columns"):
        return
    found = possible(table, plan, "count" in plan)
    used = plan.settings.get("counted") or [*map(table.heading, plan.columns("count"))]
    if layout == "long":  # a second count rises and falls with the first
        found = [i for i in found if _go_together(table, i, plan["count"])]
    if layout == "wide":  # whose total may show that nothing is missing
        counted = np.nansum(table.values(plan["count"])) * len(used)
        totals = [i for i in plan.free if rows.is_total(table.headings[i])]
        found = (
            []
            if any(np.isclose(np.nansum(table.values(i)), counted) for i in totals)
            else found
        )
    if found:
        names = [*map(table.heading, found)]
        answers: dict[str, Arguments] = {}
        answers |= (
            {"add them all up": {"count": used + names}} if (used + names)[1:] else {}
        )
        answers |= {
            f"{x!r} has the counts": {"count": x} for x in names if layout != "wide"
        }
        other = {"it is something else": {"ignore": names if names[1:] else names[0]}}
        # Scores run evenly from 1 to 3 or 5, and counts tail off.
        is_score = (
            np.nanmax(values := table.values(found[0])) <= 5 and (values == 1).mean() < 0.45
        )
        is_likely = _is_table(table.values(sizes)) or not (names[1:] or is_score)
        doubt = f"Column {table.name(*found)} may count the animals of each length."
        raise question(
            doubt, answers | other if is_likely and layout != "long" else other | answers
        )
    if layout == "animals" and table.says(sizes, MIDDLE):
        raise InputError(
            f"Column {table.name(sizes)} looks like classes, but no counts were found. Name them "
            "with count=, or give layout='animals' for single lengths."
        )


def _go_together(table: Table, index: int, count: int) -> bool:
    one, other = np.nan_to_num([table.values(index), table.values(count)])
    is_count = table.says(index, RAISED) or not (one % 1).any()
    is_named = aside(table.headings[index]) == "discards"
    return bool(
        is_named or (is_count and np.ptp(other) and np.corrcoef(one, other)[0, 1] > 0.5)
    )
