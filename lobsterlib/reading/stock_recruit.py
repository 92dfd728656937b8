"""Spawners and recruits, by year."""

import re
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Literal

import numpy as np
import pandas as pd

from lobsterlib import _checks
from lobsterlib.errors import InputError
from lobsterlib.reading import doubts, files, roles, rows, selection
from lobsterlib.reading.finding import with_roles
from lobsterlib.reading.headings import says, tokens
from lobsterlib.reading.plan import Part, Plan, as_frame, read
from lobsterlib.reading.questions import Call, question
from lobsterlib.reading.table import Codes, Table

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
        they produced. What is unknown is NaN, and the last years, whose recruits the file
        cannot have, are left out.

    Examples
    --------
    >>> read_stock_recruit(b"Year,SSB,Recruits\\n2001,40,9\\n2002,55,7", lag=1)
       year  spawners  recruits
    0  2001      40.0       7.0
    """
    given = dict(locals())
    if lag is not None:
        _checks.integer("lag", lag, 0)
    return as_frame(*read("read_stock_recruit", given, _plan, _build))


def _plan(call: Call) -> list[Part]:
    table = with_roles(call, _ROLES)
    plan = roles.start(table, call)
    for role in _ROLES:
        plan = roles.find(table, plan, call, role)
        if role not in plan or not table[plan[role]].sample:
            raise InputError(f"No column has numbers of {role}; name it with {role}='...'.")
    plan = roles.find_times(table, plan, call, "time")
    table = rows.clean(table, plan, call, plan.columns(*_ROLES))
    table, plan = selection.select(table, plan, call)
    table = doubts.duplicates(table, plan, call, plan.columns("year"))
    for i in plan.columns(*_ROLES):  # a good year can have ten times any other's recruits
        table = doubts.outliers(table, call, i, doubts.too_large(table.values(i), 50))
    doubts.groups(table, plan, call, partial(_risk, table, plan))
    for i in plan.columns("year"):
        table.refuse(~(abs(table.periods(i)) < 1e4), i, "each row needs a year")
        if call["lag"] or not (call["ignore"] or call["duplicates"]):
            table.refuse(table.repeats([i]), i, "each row needs a year of its own")
    heading = table.heading(plan["recruits"])
    age = re.search(r"\b(?:age|edad|umur|idade) ([1-9]\d?)\b", " ".join(tokens(heading)))
    by_class = any(says(x, "class brood cohort") for x in table.headings)
    if call["lag"] is None and age and not by_class:
        doubt = (
            f"The recruits in {heading!r} were spawned {age[1]} year(s) before their count."
        )
        lags = {
            "a row has those counted in its year": int(age[1]),
            "or its spawners' own": 0,
        }
        raise question(doubt, {words: {"lag": lag} for words, lag in lags.items()})
    return [Part(table, plan)]


def _risk(table: Table, plan: Plan, labels: Codes, is_named: bool, _: str) -> str | None:
    """What pooling a column's groups would do, as `doubts.groups` asks."""
    if years := plan.columns("year"):
        rows = pd.DataFrame({"year": table.groups(years), "label": labels})
        is_cause = table.repeats(years).any() and not rows.duplicated().any()
    else:
        is_cause = is_named and np.unique(labels).size <= labels.size / 3
    return "each have a series of their own" if is_cause else None


def _build(parts: Sequence[Part], call: Call) -> pd.DataFrame:
    ((table, plan),) = parts
    years = (
        table.periods(plan["year"]).astype(int) if "year" in plan else np.arange(len(table))
    )
    frame = pd.DataFrame({role: table.amounts(plan[role]) for role in _ROLES}, years)
    if lag := call["lag"]:
        frame["recruits"] = frame["recruits"].set_axis(years - lag)
        frame = frame[years <= years.max() - lag]
        call.note(
            f"Each year's spawners are paired with the recruits of {lag} year(s) later."
        )
    elif lag is None:
        call.warn(
            "Each row's recruits are taken as its spawners' young; if not, give lag=."
        )
    return frame.sort_index(kind="stable").reset_index(
        names="year", drop="year" not in plan
    )
