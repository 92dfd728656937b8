"""Maturity at length: a stage for each animal, or the numbers mature in each class."""

from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np
import pandas as pd

from lobsterlib._checks import Floats
from lobsterlib.errors import InputError
from lobsterlib.reading import cells, counts, doubts, files, roles, rows, selection, sexes
from lobsterlib.reading import length_classes as classes
from lobsterlib.reading.cells import code, text
from lobsterlib.reading.finding import with_roles
from lobsterlib.reading.headings import EGGS, NOT, fit, says
from lobsterlib.reading.plan import IGNORED, Part, Plan, as_frame, read
from lobsterlib.reading.questions import Arguments, Call, guessed, question
from lobsterlib.reading.table import Table

_STAGES = {
    "mature": "1 true yes y si s oui sim ya m mature maduro madura matang adult adulto adulta "
    f"verdadero vrai {EGGS}",
    "immature": "0 false no n non nao tidak i imm immature inmaduro inmadura imaturo imatura "
    "juvenile juvenil falso faux",
    "unknown": "u unstaged undetermined",
}
_ROMAN = {x: i for i, x in enumerate(["i", "ii", "iii", "iv", "v", "vi", "vii", "viii"], 1)}


def read_maturity(
    path: files.Source,
    *,
    length: str | None = None,
    mature: str | Sequence[str] | None = None,
    immature: str | Sequence[str] | None = None,
    examined: str | None = None,
    maturity_codes: Mapping[object, str] | None = None,
    sex: str | Sequence[str] | None = None,
    sex_column: str | None = None,
    sex_codes: Mapping[object, str] | None = None,
    where: Mapping[str, object] | None = None,
    ignore: str | Sequence[str] | None = None,
    missing: object = None,
    duplicates: Literal["keep", "drop"] | None = None,
    outliers: Literal["keep", "drop"] | None = None,
    unit: str | None = None,
    position: Literal["middle", "lower"] | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> pd.DataFrame:
    """Read a maturity sample, for `fit_maturity`.

    Arguments that are not described here are as in `read_lengths`. Animals that were not
    staged are left out, and so are males if the sign of maturity is eggs.

    Parameters
    ----------
    mature
        The heading of each animal's stage, or of the number or share mature in each class.
    immature, examined
        The headings of the number immature, or of the number examined, in each row. Several
        columns of numbers mature, or immature, are added up.
    maturity_codes
        What the file's own stages mean, as in ``{1: "immature", 2: "mature", 9: "unknown"}``.

    Returns
    -------
    DataFrame
        ``length``, the numbers ``mature`` and ``examined``, and ``sex`` if the file has it.

    Examples
    --------
    >>> read_maturity(b"CL,Stage\\n71,immature\\n94,mature")
       length  mature  examined
    0    71.0     0.0       1.0
    1    94.0     1.0       1.0
    """
    return as_frame(*read("read_maturity", dict(locals()), _plan, _build))


def _plan(call: Call) -> list[Part]:
    table = with_roles(call, ["length", "mature"])
    plan = _find_roles(table, call)
    amounts = plan.columns("mature", "immature", "examined")
    table = rows.clean(table, plan, call, amounts, [plan["length"]])
    table, plan = selection.select(table, plan, call)
    _account_for_counts(table, plan, call)
    keys = plan.columns("length") if amounts else []
    table = doubts.duplicates(table, plan, call, keys, *amounts[-1:])
    table, plan = doubts.in_one_unit(table, plan, call, "length")
    by_eggs = any(table.says(i, EGGS) for i in plan.columns("stage", "mature"))
    if by_eggs and "sex" in plan and call["sex"] is None:
        call = call.but(sex="female")
    table = sexes.keep(table, plan, call, young_matter=not by_eggs)
    for i in plan.columns("stage"):
        table = table.with_cells(i, _stages(table, i, call))
        table = rows.set_aside(table, call, table[i].blank, "stage")
    table = doubts.stray_lengths(table, call, plan["length"])
    table = rows.set_aside(table, call, table[plan["length"]].blank, "length")
    doubts.groups(table, plan, call)
    # A class, unlike an animal, may go by its range or by its edge.
    tops = classes.ends(table, plan["length"], from_zero=bool(amounts))[1]
    if (amounts or np.isfinite(tops).any()) and table[plan["length"]].distinct.size > 1:
        return [Part(table, classes.of_classes(table, plan, call))]
    return [Part(table, plan.settle(shift=0.0))]


def _find_roles(table: Table, call: Call) -> Plan:
    """The column of maturity holds numbers "mature" in a table, or else each row's "stage"."""
    plan = roles.start(table, call)
    found = roles.best(table, plan, "mature")
    if not all(map(table.in_percent, found)):  # which are worked out from the others
        plan = plan.assign(IGNORED, *filter(table.in_percent, found))
    for role in "length", "immature", "mature", "examined":
        plan = roles.find(table, plan, call, role)
    if "length" not in plan or "mature" not in plan:
        raise InputError("No length, or no maturity, is left; give length= and mature=.")
    plan = roles.find(table, plan, call, "sex", "sex_column")
    if (
        "examined" in plan
        and call["examined"] is None
        and table.is_serial(plan["examined"])
    ):
        plan = plan.assign(IGNORED, plan["examined"]).choose(examined=None)
    if call["where"]:
        plan = roles.find_times(table, plan, call, "date").choose(date=None)
    index = plan["mature"]
    values, each_once = table.values(index), not table.repeats([plan["length"]]).any()
    is_table = plan.columns("examined") or (
        each_once and counts.possible(table, plan, True)
    )
    is_coded = call["maturity_codes"] or table.says(index, "stage estadio stade code tkg")
    is_number = table.in_percent(index) or not np.isin(values[values >= 0], (0, 1)).all()
    is_tally = "immature" in plan or (is_table and is_number and not is_coded)
    return plan if is_tally else plan.assign("stage", *plan.columns("mature"))


def _account_for_counts(table: Table, plan: Plan, call: Call) -> None:
    """Ask about an unused column that could count animals."""
    is_tally = "mature" in plan
    found = counts.possible(table, plan, is_tally)
    if is_tally:
        found = [
            i
            for i in found
            if call["examined"] is None and not (table.values(i) % 1 > 0).any()
        ]
    elif "examined" in plan:
        return
    # If the females were counted, it is they that were examined.
    for i in sorted(
        found, key=lambda i: not table.says(i, "females hembras femelles femeas")
    )[:1]:
        name = table.heading(i)
        answers: dict[str, Arguments] = {"they were examined": {"examined": name}}
        for role in ("mature", "immature") if is_tally else ():
            names = [*map(table.heading, plan.columns(role)), name]
            answers[f"they are {role}"] = {role: names}
        if "immature" in plan:
            del answers["they were examined"]
        answers["it is something else"] = {"ignore": name}
        raise question(f"Column {name!r} may count animals.", answers)


def _stages(table: Table, index: int, call: Call) -> np.ndarray:
    """1 for mature, 0 for immature or NA. Only the user can say where a scale turns mature."""
    labels = {code(x): text(x) for x in table[index].distinct}
    told = call.codes("maturity_codes", tuple(_STAGES))
    ranks = {x: _ROMAN.get(x) or cells.number(x) for x in labels if not cells.is_blank(x)}
    if len(ranks) > doubts.FEW or any(0 < x < 1 for x in ranks.values()):
        raise InputError(
            f"Column {table.name(index)} has numbers or shares, and not stages; name the number "
            "examined with examined='...'."
        )
    is_scale = all(x >= 0 for x in ranks.values()) and any(x > 1 for x in ranks.values())
    known = {x: stage for stage in _STAGES for x in _STAGES[stage].split() if not is_scale}
    known |= {x: "immature" for x in ranks if says(x, NOT) and fit(x, "immature")}
    found = {x: told.get(x) or known.get(x) for x in ranks}
    # A column that only ever says yes may leave its noes empty.
    has_no = not set(found.values()) <= {"mature", "unknown"}
    for x in set(labels) - set(ranks):
        found[x] = told.get(x) or ("unknown" if has_no or cells.is_unknown(x) else None)
    if unknown := sorted(
        (x for x in found if not found[x]), key=lambda x: (ranks.get(x, 0), x)
    ):
        lowest = min(ranks, key=ranks.__getitem__) if is_scale else ""
        young = [
            x for x in unknown if x in (lowest, "") or says(x, f"{NOT} no virgin virgen")
        ]
        guesses = {labels[x]: "immature" if x in young else "mature" for x in unknown}
        raise guessed(
            table.name(index), "maturity_codes", guesses, "mature, immature or unknown"
        )
    mature = [repr(labels[x]) for x in found if found[x] == "mature"]
    call.note(f"Taken as mature: {cells.listing(mature) or 'none'}.")
    values = {"mature": 1.0, "immature": 0.0}
    return table[index].each(lambda x: values.get(found[code(x)] or "", "NA"))


def _build(parts: Sequence[Part], call: Call) -> pd.DataFrame:
    ((table, plan),) = parts
    mature, examined = _numbers(table, plan)
    frame = pd.DataFrame({"length": classes.middles(table, plan), "mature": mature})
    frame["examined"] = examined
    if "sex" in plan:
        frame["sex"] = table[plan["sex"]].each(text)
    if (unknown := np.isnan(mature + examined)).any():
        call.warn(f"Set aside {table.count(unknown)}: no number mature, or none examined.")
    if not (kept := ~unknown & (examined > 0)).any():
        raise InputError("No row has an animal that was examined; check the columns.")
    return frame[kept].reset_index(drop=True)


def _numbers(table: Table, plan: Plan) -> tuple[Floats, Floats]:
    """How many are mature in each row, and how many were examined."""

    def total(role: str) -> Floats:
        """The sum of a role's columns, in which an empty cell is 0."""
        none = {
            i: table[i].blank & ~table[i].where(cells.is_unknown)
            for i in plan.columns(role)
        }
        return np.asarray(sum(np.where(none[i], 0, table.shares(i)) for i in none))

    if "stage" in plan:
        examined = total("examined") if "examined" in plan else np.ones(len(table))
        return examined * table.values(plan["stage"]), examined
    mature = total("mature")
    if "immature" in plan:
        return mature, mature + total("immature")
    if "examined" not in plan:
        raise InputError(
            "Beside the number mature, name the number examined with examined=."
        )
    examined = total("examined")
    if np.nanmax(mature, initial=0) <= 1:  # shares, since a tally would have more
        mature = (mature * examined).round()
    table.refuse(mature > examined, plan["mature"], "that is more than were examined")
    return mature, examined
