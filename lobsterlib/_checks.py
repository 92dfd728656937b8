"""Input checks whose messages name the argument, the value and the remedy."""

import math
import numbers
import warnings
from collections.abc import Collection
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


class DoubtfulFit(UserWarning):
    """The method ran, but the data give a reason not to trust its answer."""


def doubt(message: str, depth: int = 1) -> None:
    """Warn at the user's line, which is `depth` library calls above this one."""
    warnings.warn(message, DoubtfulFit, stacklevel=depth + 2)


def number(
    name: str,
    value: object,
    *,
    above: float | None = None,
    at_least: float | None = None,
    below: float | None = None,
    at_most: float | None = None,
) -> float:
    """Return `value` as a finite float within the given limits."""
    if not isinstance(value, numbers.Real) or not math.isfinite(value):
        raise ValueError(f"{name} is {value!r}; give one finite number.")
    x = float(value)
    if (
        (above is not None and x <= above)
        or (at_least is not None and x < at_least)
        or (below is not None and x >= below)
        or (at_most is not None and x > at_most)
    ):
        limits = {"above": above, "at least": at_least, "below": below, "at most": at_most}
        wanted = " and ".join(f"{k} {v:g}" for k, v in limits.items() if v is not None)
        raise ValueError(f"{name} is {x:g}; it must be {wanted}.")
    return x


def whole(name: str, value: object, at_least: int) -> int:
    """Return `value` as a count."""
    x = number(name, value, at_least=at_least)
    if not x.is_integer():
        raise ValueError(f"{name} is {x:g}; give a whole number.")
    return int(x)


def instance(name: str, value: object, kind: type) -> None:
    """Refuse the wrong kind of object, which is usually an argument out of place."""
    if not isinstance(value, kind):
        raise ValueError(f"{name} is a {type(value).__name__}; give a {kind.__name__}.")


def flag(name: str, value: object) -> None:
    """Refuse anything but True or False, which is usually an argument out of place."""
    if not isinstance(value, bool | np.bool_):
        raise ValueError(
            f"{name} is {value!r}; give True or False, and name other options."
        )


def aligned(**columns: ArrayLike) -> None:
    """Refuse pandas columns that have the same rows in different orders."""
    series = {k: v.index for k, v in columns.items() if isinstance(v, pd.Series)}
    for (first, a), (second, b) in pairwise(series.items()):
        if not a.equals(b) and set(a) == set(b):
            raise ValueError(
                f"{first} and {second} have their rows in different orders; "
                "sort both by time."
            )


def choice(name: str, value: object, options: Collection[str]) -> None:
    """Refuse a `value` that is not one of `options`."""
    if not isinstance(value, str) or value not in options:
        raise ValueError(
            f"{name} is {value!r}; use one of {', '.join(map(repr, options))}."
        )


def amounts(
    name: str, values: ArrayLike, item: str = "position", *, signed: bool = False
) -> Floats:
    """Return a float copy, of any shape, of finite values; negative only if `signed`.

    Messages count from 1 and call each element an `item`.
    """

    def where(index: int) -> str:
        return f" in {item} {index + 1}" if np.asarray(values, dtype=object).ndim else ""

    try:
        array = np.array(values, dtype=float)
    except (TypeError, ValueError):
        for index, value in enumerate(np.asarray(values, dtype=object).ravel()):
            try:
                float(value)
            except (TypeError, ValueError):
                raise ValueError(
                    f"{name} is {value!r}{where(index)}, which is not a number; "
                    "correct it, or put in your best estimate."
                ) from None
        raise
    bad = ~np.isfinite(array) if signed else ~np.isfinite(array) | (array < 0)
    if bad.any():
        index = int(bad.argmax())
        value = array.flat[index]
        fault = (
            "cannot be negative"
            if -math.inf < value < 0
            else "cannot be missing or infinite"
        )
        raise ValueError(
            f"{name} is {value:g}{where(index)}, and {fault}; "
            "correct it, or put in your best estimate."
        )
    return array


def shares(name: str, values: ArrayLike) -> Floats:
    """As `amounts`, for values that cannot exceed 1."""
    array = amounts(name, values)
    if array.max(initial=0) > 1 + 1e-9:
        raise ValueError(
            f"{name} reaches {array.max():g}, but is a share from 0 to 1; "
            "divide percentages by 100, or scale a curve to a peak of 1."
        )
    return array


def one_or_each(name: str, values: ArrayLike, count: int, item: str) -> Floats:
    """As `amounts`, for `count` values, or one that stands for them all."""
    array = amounts(name, values, item)
    if array.shape not in ((), (count,)):
        raise ValueError(
            f"{name} has {array.size} values; give one, or {count}: one a {item}."
        )
    return np.broadcast_to(array, count)


def column(name: str, values: ArrayLike, item: str = "period") -> Floats:
    """As `amounts`, for a single column of values."""
    array = amounts(name, values, item)
    if array.ndim != 1:
        raise ValueError(
            f"{name} has shape {array.shape}; give one list or column, one value a {item}."
        )
    return array


def catch_and_effort(catch: ArrayLike, effort: ArrayLike) -> tuple[Floats, Floats]:
    """Return a logbook's two columns, checked against each other."""
    aligned(catch=catch, effort=effort)
    c, e = column("catch", catch), column("effort", effort)
    if c.size != e.size:
        raise ValueError(
            f"catch has {c.size} values and effort has {e.size}; give one of each a period."
        )
    orphan = (c > 0) & (e == 0)
    if orphan.any():
        index = int(orphan.argmax())
        raise ValueError(
            f"Period {index + 1} has a catch of {c[index]:,g} but no effort; "
            "fill in the effort that took it."
        )
    return c, e
