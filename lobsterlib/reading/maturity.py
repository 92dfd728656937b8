"""Maturity at length: a stage for each animal, or the numbers mature in each class."""

from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np
import pandas as pd

from lobsterlib._checks import Floats
from lobsterlib.errors import InputError
from lobsterlib.reading import cells, doubts, files, length_classes, roles, rows
from lobsterlib.reading.cells import Cell, listing, plain, text
from lobsterlib.reading.finding import anywhere, find_table
from lobsterlib.reading.headings import EGGS, fit, matches, says
from lobsterlib.reading.plan import Part, Plan, as_frame, read
from lobsterlib.reading.questions import Call, question
from lobsterlib.reading.table import Table

_STAGES = {
    "mature": "1 true yes y si s oui sim ya m mature maduro madura matang adult adulto adulta "
    f"verdadero vrai {EGGS}",
    "immature": "0 false no n non nao tidak i imm immature inmaduro inmadura imaturo imatura "
    "juvenile juvenil falso faux",
    "unknown": "u unstaged undetermined",
}
_ROMAN = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii"]


def read_maturity(
    path: files.Source,
    *,
    length: str | None = None,
    mature: str | None = None,
    immature: str | None = None,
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
        The headings of the number immature, or of the number examined, in each row.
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
    def key(row: list[Cell]) -> int | None:
        found = [matches(row, role, call[role]) for role in ("length", "mature")]
        return found[0][0] if all(found) else None

    advice = "Name the length with length='...', and the stage or number mature with mature='...'."
    table = find_table(call["path"], call, [anywhere(key)], lambda _: advice, 1)
    plan = roles.start(table, call)
    for role in "length", "immature", "mature", "examined":
        plan = roles.find(table, plan, call, role)
    if "length" not in plan or "mature" not in plan:
        raise InputError(f"No length, or no maturity, was found. {advice}")
    plan = roles.find(table, plan, call, "sex", "sex_column")
    if (
        "examined" in plan
        and call["examined"] is None
        and table.is_serial(plan["examined"])
    ):
        plan = plan.assign("", plan["examined"]).choose(examined=None)
    plan = (
        roles.find_times(table, plan, call, "date").choose(date=None)
        if call["where"]
        else plan
    )
    values = table.values(plan["mature"])
    is_tally = bool(plan.columns("immature", "examined")) and not (
        says(table.headings[plan["mature"]], "stage estadio stade code tkg")
        or call["maturity_codes"]
        or (np.isin(values[values >= 0], (0, 1)).all() and "immature" not in plan)
    )
    amounts = (
        plan.columns("mature", "immature", "examined")
        if is_tally
        else plan.columns("examined")
    )
    table = rows.clean(table, plan, call, amounts, [plan["length"]])
    table, plan = rows.select(table, roles.settle_dates(table, plan, call), call)
    table = doubts.duplicates(
        table,
        call,
        plan.columns("length") if amounts else [],
        amounts[-1] if amounts else None,
    )
    table, plan = doubts.in_one_unit(table, plan, call, [plan["length"]], doubts.LENGTHS)

    if "sex" in plan and call["sex"] is None and says(table.headings[plan["mature"]], EGGS):
        call = call.but(sex="female")
    table = roles.name_sexes(table, plan, call)
    sexes = pd.Series(table[plan["sex"]].each(text)) if "sex" in plan else None
    if (wanted := roles.of_sex(sexes, call)) is not None:
        table = table.take(wanted)
    if not is_tally:
        stages = _stages(table, plan["mature"], call)
        unstaged = table[plan["mature"]].each(lambda x: stages[plain(x)] == "unknown", bool)
        table, plan = (
            rows.set_aside(table, call, unstaged, "stage"),
            plan.settle(stages=stages),
        )
    table = doubts.stray_lengths(table, call, plan["length"])
    table = rows.set_aside(
        table, call, table[plan["length"]].where(cells.is_blank), "length"
    )
    doubts.groups(table, plan, call)
    # A class, unlike an animal, may go by its range or by its edge.
    is_class = bool(amounts) or bool(
        np.isfinite(length_classes.ends(table, plan["length"], True)[1]).any()
    )
    if is_class and table[plan["length"]].distinct.size > 1:
        return [Part(table, length_classes.of_classes(table, plan, call))]
    length_classes.ends(table, plan["length"])
    return [Part(table, plan.settle(shift=0.0))]


def _stages(table: Table, index: int, call: Call) -> dict[str, str]:
    """What each code means. Only the user can say at which of several stages maturity begins."""
    labels = {plain(x): text(x) for x in table[index].distinct}
    told = roles.told_codes(call, "maturity_codes", tuple(_STAGES))
    codes = [x for x in labels if not cells.is_blank(x)]
    ranks = {x: _ROMAN.index(x) + 1.0 if x in _ROMAN else cells.number(x) for x in codes}
    is_scale = any(x > 1 for x in ranks.values()) and all(x >= 0 for x in ranks.values())
    if any(0 < x < 1 for x in ranks.values()):
        raise InputError(
            f"Column {table.name(index)} holds shares; name the number examined with examined='...'."
        )
    words = {
        x: stage for stage, known in _STAGES.items() for x in known.split() if not is_scale
    }
    found = {x: told.get(x) or words.get(x) for x in codes}
    # A column that only ever says yes may leave its noes empty.
    has_no = "immature" in found.values() or None in found.values()
    found |= {
        x: told.get(x) or ("unknown" if has_no or cells.is_unknown(x) else None)
        for x in labels
        if x not in codes
    }
    if unknown := sorted(
        (x for x, stage in found.items() if stage is None),
        key=lambda x: (ranks.get(x, 0), x),
    ):
        if len(unknown) > doubts.FEW:
            raise InputError(
                f"Column {table.name(index)} has too many values to be stages. If they are numbers "
                "mature, name the number examined with examined='...'."
            )
        lowest = min(ranks, key=ranks.__getitem__) if is_scale else ""
        is_young = [
            x == lowest
            or cells.is_blank(x)
            or bool(fit(x, "immature"))
            or says(x, "not non no sin")
            for x in unknown
        ]
        guesses = {
            labels[x]: "immature" if young else "mature"
            for x, young in zip(unknown, is_young, strict=True)
        }
        raise question(
            f"Column {table.name(index)} has {listing([*map(repr, guesses)])}, which could be "
            "'mature', 'immature' or 'unknown'.",
            ("a guess, which you must check", {"maturity_codes": guesses}),
        )
    return {x: stage for x, stage in found.items() if stage}


def _build(parts: Sequence[Part], call: Call) -> pd.DataFrame:
    ((table, plan),) = parts
    mature, examined = _numbers(table, plan)
    frame = pd.DataFrame(
        {
            "length": length_classes.middles(table, plan),
            "mature": mature,
            "examined": examined,
        }
    )
    if "sex" in plan:
        frame["sex"] = table[plan["sex"]].each(text)
    if (unknown := np.isnan(mature + examined)).any():
        call.warn(f"Set aside {table.count(unknown)}: no number mature, or none examined.")
    if not (kept := ~unknown & (examined > 0)).any():
        raise InputError("No row has an animal that was examined; check the columns.")
    return frame[kept].reset_index(drop=True)


def _numbers(table: Table, plan: Plan) -> tuple[Floats, Floats]:
    """How many are mature in each row, and how many were examined."""

    def counts(role: str) -> Floats:
        is_none = table[plan[role]].where(
            lambda x: cells.is_blank(x) and not cells.is_unknown(x)
        )
        return np.where(is_none, 0, table.amounts(plan[role]))

    index = plan["mature"]
    if "stages" in plan.settings:
        examined = counts("examined") if "examined" in plan else np.ones(len(table))
        return examined * table[index].each(
            lambda x: plan.settings["stages"][plain(x)] == "mature", bool
        ), examined
    mature, heading = counts("mature"), table.heading(index)
    if "immature" in plan:
        return mature, mature + counts("immature")
    examined = counts("examined")
    if "%" in heading or says(heading, "percent percentage pct porcentaje pourcentage"):
        mature = (mature / 100 * examined).round()
    elif np.nanmax(mature, initial=0) <= 1:
        mature = (mature * examined).round()
    table.refuse(mature > examined, index, "that is more than were examined")
    return mature, examined
