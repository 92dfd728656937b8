"""Spawners and recruits, by year."""

import re
from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np
import pandas as pd

from lobsterlib import _checks
from lobsterlib.errors import InputError
from lobsterlib.reading import cells, doubts, files, roles, rows
from lobsterlib.reading.cells import Cell
from lobsterlib.reading.finding import anywhere, find_table
from lobsterlib.reading.headings import matches, says, tokens
from lobsterlib.reading.plan import Part, as_frame, read
from lobsterlib.reading.questions import Call, question
from lobsterlib.reading.table import Codes

_ROLES = "spawners", "recruits"


def read_stock_recruit(
    path: files.Source,
    *,
    spawners: str | None = None,
    recruits: str | None = None,
    time: str | Literal[False] | None = None,
    lag: int | None = None,
    where: Mapping[str, object] | None = None,
    ignore: str | Sequence[str] | None = None,
    missing: object = None,
    duplicates: Literal["keep", "drop"] | None = None,
    outliers: Literal["keep", "drop"] | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> pd.DataFrame:
    """Read spawners and recruits, for `fit_stock_recruit`.

    Arguments that are not described here are as in `read_catch_effort`.

    Parameters
    ----------
    spawners, recruits, time
        The headings of those columns.
    lag
        How many years after spawning the file counts its recruits. By default each row's
        recruits are those of its own spawners.

    Returns
    -------
    DataFrame
        The ``year`` of spawning if the file has years, ``spawners``, and the ``recruits`` that
        they produced. What is unknown is NaN.

    Examples
    --------
    >>> read_stock_recruit(b"Year,SSB,Recruits\\n2001,40,9\\n2002,55,7", lag=1)
       year  spawners  recruits
    0  2001      40.0       7.0
    1  2002      55.0       NaN
    """
    given = dict(locals())
    if lag is not None:
        _checks.integer("lag", lag, 0)
    return as_frame(*read("read_stock_recruit", given, _plan, _build))


def _plan(call: Call) -> list[Part]:
    def key(row: list[Cell]) -> int | None:
        found = [matches(row, role, call[role]) for role in _ROLES]
        return found[0][0] if all(found) else None

    advice = "Name the columns with spawners='...' and recruits='...'."
    table = find_table(call["path"], call, [anywhere(key)], lambda _: advice)
    plan = roles.start(table, call)
    for role in _ROLES:
        plan = roles.find(table, plan, call, role)
        if role not in plan:
            raise InputError(f"No column has numbers of {role}. {advice}")
    plan = roles.find_times(table, plan, call, "time")
    table = rows.clean(table, plan, call, plan.columns(*_ROLES))
    table, plan = rows.select(table, roles.settle_dates(table, plan, call), call)
    table = doubts.duplicates(table, call, plan.columns("year"), None)
    for i in plan.columns(
        *_ROLES
    ):  # a good year can have ten times the recruits of any other
        table = doubts.outliers(
            table, call, i, doubts.too_large(table.values(i), 50, 3), "far above the rest"
        )
    repeated = pd.Series(table.groups(plan.columns("year"))).duplicated().to_numpy()

    def risk(labels: Codes, is_named: bool, _kind: str) -> str | None:
        if "year" in plan:
            is_cause = (
                repeated.any()
                and not pd.Series(table.groups([plan["year"]]) * len(table) + labels)
                .duplicated()
                .any()
            )
        else:
            is_cause = is_named and np.unique(labels).size <= labels.size / 3
        return "each have a series of their own" if is_cause else None

    doubts.groups(table, plan, call, risk)
    if "year" in plan:
        years = table[plan["year"]].each(cells.period, float)
        table.refuse(~(abs(years) < 1e4), plan["year"], "each row needs a year")
        if call["lag"] or not (call["ignore"] or call["duplicates"]):
            table.refuse(repeated, plan["year"], "each row needs a year of its own")
    heading = table.heading(plan["recruits"])
    age = re.search(r"\b(?:age|edad|umur|idade) (\d\d?)\b", " ".join(tokens(heading)))
    by_class = any(says(x, "class brood cohort") for x in table.headings)
    if call["lag"] is None and age and int(age[1]) and not by_class:
        raise question(
            f"The recruits in {heading!r} were spawned {age[1]} year(s) before they were counted.",
            ("each row has those counted in its year", {"lag": int(age[1])}),
            ("each row has those of its own spawners", {"lag": 0}),
        )
    return [Part(table, plan.settle(lag=call["lag"] or 0))]


def _build(parts: Sequence[Part], call: Call) -> pd.DataFrame:
    ((table, plan),) = parts
    lag = plan.settings["lag"]
    frame = pd.DataFrame({role: table.amounts(plan[role]) for role in _ROLES})
    years = pd.Series(
        table[plan["year"]].each(cells.period, float).astype(int)
        if "year" in plan
        else frame.index
    )
    if lag:
        frame["recruits"] = (
            frame["recruits"].set_axis(years - lag).reindex(years).to_numpy()
        )
        call.note(
            f"Each year's spawners are paired with the recruits of {lag} year(s) later."
        )
    elif call["lag"] is None:
        call.warn(
            "Each row's recruits are taken to be its spawners' young; if they were spawned earlier, give lag=."
        )
    if "year" in plan:
        frame.insert(0, "year", years)
        frame = frame.sort_values("year", kind="stable", ignore_index=True)
    return frame
