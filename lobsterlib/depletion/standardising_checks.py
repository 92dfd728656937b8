"""Whether a table of catch rates can answer the mixed model's questions."""

from itertools import product

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib.errors import InputError, warn


def check_records(data: pd.DataFrame, cpue: str, others: list[str]) -> None:
    """Refuse columns that are absent, repeated or have gaps, and catch rates of 0."""
    _checks.instance("data", data, pd.DataFrame)
    names, headings = [cpue, *others], list(data.columns)
    for name in names:
        if not pd.api.types.is_hashable(name):
            raise InputError(
                f"A column is given as a {type(name).__name__}; give its name."
            )
        if name not in headings:
            raise InputError(f"data has no column {name!r}; it has {headings}.")
    for name in names:
        if names.count(name) > 1 or headings.count(name) > 1:
            raise InputError(f"The column {name!r} comes twice; give each one role, once.")
        if (gaps := data[name].isna().to_numpy()).any():
            raise InputError(
                f"{name} is missing in row {gaps.argmax() + 1}; fill or drop it."
            )
    if zeros := np.count_nonzero(_checks.column(cpue, data[cpue], "row") == 0):
        raise InputError(
            f"{cpue} is 0 in {zeros} row(s), and this model takes its log. Pool those "
            "records, or drop them and say that the index is of successful trips."
        )


def check_variances(records: pd.DataFrame, design: Floats, interaction: bool) -> None:
    """Warn if the spreads cannot be told apart, or if no boat links some periods."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    period, boat = (pd.factorize(records[name])[0] for name in ("period", "boat"))
    groupings = [np.arange(len(records)), boat]
    if interaction:
        groupings.append(pd.factorize(boat * len(records) + period)[0])
    if not _separable(groupings, design):
        needs = "several records of a boat in a period, and " if interaction else ""
        warn(
            "These records cannot tell the spread between boats from the other effects, so "
            f"the spreads and the limits are arbitrary. The model needs {needs}boats that "
            "fish in several periods, side by side.",
        )
        return
    fished = coo_array((np.ones(len(records)), (period, boat))).tocsr()
    if (groups := connected_components(fished @ fished.T)[0]) > 1:
        warn(
            f"The periods fall into {groups} groups with no boat in common, so a change of "
            "fleet between them cannot be told from a change in the stock.",
        )


def check_lognormal(cpue: str, residuals: Floats) -> None:
    """Warn if adding half of the variance gives a mean far above the residuals' own.

    A few very low records do that: they widen the variance, and so raise the index.
    """
    from scipy.special import logsumexp

    own = logsumexp(residuals - residuals.mean()) - np.log(residuals.size)
    if residuals.var() / 2 - own > np.log(1.5):
        warn(
            f"Some values of {cpue} are far below the rest (see row {residuals.argmin() + 1}), "
            "which makes the whole index too high. If they stand for a catch of 0, pool those "
            "records or drop them.",
        )


def _separable(groupings: list[NDArray[np.intp]], design: Floats) -> bool:
    """Whether each random effect leaves its own pattern of covariance in the residuals.

    With Z marking the groups and P removing the fixed effects, a pattern is P Z Z' P. The
    product of two is the sum of squares of Z' P Z, which needs no table of all the records.
    """
    from scipy.sparse import coo_array

    rows, basis = np.arange(len(design)), np.linalg.qr(design)[0]
    marks = [coo_array((np.ones(rows.size), (x, rows))).tocsr() for x in groupings]
    products, sizes = np.zeros((2, len(marks), len(marks)))
    for (i, a), (j, b) in product(enumerate(marks), repeat=2):
        shared, u, v = a @ b.T, a @ basis, b @ basis
        sizes[i, j] = shared.power(2).sum()
        removed = 2 * np.sum(u * (shared @ v)) - np.sum((u.T @ u) * (v.T @ v))
        products[i, j] = sizes[i, j] - removed
    scale = np.sqrt(np.diag(sizes))
    return bool(np.linalg.eigvalsh(products / np.outer(scale, scale))[0] > 1e-10)
