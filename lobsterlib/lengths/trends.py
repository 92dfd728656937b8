"""Total mortality and the spawning potential ratio, for each year and sex."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import numpy as np
import pandas as pd

from lobsterlib import _checks
from lobsterlib._display import Result, Table, format_cell
from lobsterlib.biology.growth import VonBertalanffy
from lobsterlib.biology.selectivity import Curve
from lobsterlib.biology.units import require_same_unit
from lobsterlib.errors import InputError, ignoring_doubts, warn
from lobsterlib.lengths.catch_curves import CatchCurve, catch_curve
from lobsterlib.lengths.frequencies import LengthFrequency, require
from lobsterlib.lengths.lbspr import Lbspr, lbspr

if TYPE_CHECKING:
    from matplotlib.figure import Figure

T = TypeVar("T")
Fit = TypeVar("Fit", CatchCurve, Lbspr)
BySex: TypeAlias = T | Mapping[str, T]

_ESTIMATES = ["z", "z_lower", "z_upper", "spr", "spr_lower", "spr_upper", "f_over_m"]


@dataclass(frozen=True, repr=False, eq=False)
class LengthTrend(Result):
    """The result of `length_trend`.

    Attributes
    ----------
    table
        A row for each ``sex`` and ``year``, with its number of ``animals``, the catch curve's
        ``z``, and LBSPR's ``spr`` and ``f_over_m``. ``z_lower``, ``z_upper``, ``spr_lower`` and
        ``spr_upper`` are 95% limits. Where a method refused the sample or failed its
        diagnostics its estimates are NaN, and ``z_gap`` or ``spr_gap`` says why.
    """

    table: pd.DataFrame

    @property
    def gaps(self) -> tuple[str, ...]:
        """A sentence for each missing estimate, with its sex, year and reason."""
        return tuple(
            f"No {name} for {_label(row)}. {reason}"
            for row in self.table.to_dict("records")
            for name, reason in (("Z", row["z_gap"]), ("SPR", row["spr_gap"]))
            if reason
        )

    def summary(self) -> dict[str, object]:
        """Each sex and year's estimates in words, as a report takes them."""
        return {
            f"Z and SPR, {_label(row)}": f"{_cell(row, 'z', '.2f')}; {_cell(row, 'spr', '.0%')}"
            for row in self.table.to_dict("records")
        }

    def plot(self) -> "Figure":
        """Draw Z and SPR against the year, with their intervals."""
        from lobsterlib.figures import lengths as draw

        return draw.trend(self.table)

    def _table(self) -> Table:
        rows = [
            (
                _label(row).capitalize(),
                format_cell(row["animals"], ",.0f"),
                _cell(row, "z", ".2f"),
                _cell(row, "spr", ".0%"),
            )
            for row in self.table.to_dict("records")
        ]
        headings = "Sample", "Animals", "Z, per year", "SPR"
        return Table(headings, rows, title="Catch curve and LBSPR, with 95% intervals")


def length_trend(
    lengths: BySex[LengthFrequency],
    growth: BySex[VonBertalanffy],
    m: BySex[float],
    maturity: BySex[Curve],
    *,
    between: BySex[tuple[float, float] | None] = None,
    plus_group: BySex[float | None] = None,
    effective_size: BySex[float | Mapping[int, float] | None] = None,
    growth_cv: BySex[float] = 0.1,
    dome: BySex[Curve | None] = None,
    egg_power: BySex[float] = 3.0,
) -> LengthTrend:
    """Fit `catch_curve` and `lbspr` to each calendar year's lengths, for each sex.

    Each year is taken as a steady state of its own, so the estimates trail a change in
    fishing by some years. A fit that is refused, or fails its diagnostics, leaves a gap.
    Where animals differ in their final length, Z runs low; its interval allows for that.

    Any argument may be a dict by sex, such as ``{"female": 0.67, "male": 0.59}``. Those not
    described here are as in the two methods.

    Parameters
    ----------
    lengths
        Samples with dates. Samples with none give one row.
    m
        Natural mortality, per year.
    effective_size
        Of one year's sample of one sex: a number, or a dict by year.

    Examples
    --------
    Z/K rises from 3 to 4.5 between two years, and K is 0.2.

    >>> edges = np.arange(50, 101, 5)
    >>> counts = -np.diff(5000 * (2 - edges[:, None] / 50) ** [3, 4.5], axis=0)
    >>> caught = LengthFrequency(edges[1:] - 2.5, counts, ["2020-06-01", "2021-06-01"])
    >>> growth, mature = VonBertalanffy(100, 0.2), lambda length: 1.0 * (length > 60)
    >>> length_trend(caught, growth, 0.3, mature, growth_cv=0).table["z"].round(1).tolist()
    [0.6, 0.9]
    """
    by_sex = lengths if isinstance(lengths, Mapping) else {"all": lengths}
    if not by_sex:
        raise InputError("lengths is empty; give a LengthFrequency, or one for each sex.")
    rows = []
    for sex, samples in by_sex.items():
        require(samples)
        own = partial(_choose, sex)
        curve = own("growth", growth)
        _checks.instance("growth", curve, VonBertalanffy)
        require_same_unit(curve, "maturity", own("maturity", maturity))
        m_over_k = _checks.number("m", own("m", m), above=0) / curve.k
        plus, cv = own("plus_group", plus_group), own("growth_cv", growth_cv)
        sizes = (
            effective_size
            if _is_by_year(effective_size)
            else own("effective_size", effective_size)
        )
        for year, sample in _each_year(samples):
            fit_z = partial(
                catch_curve, sample, curve, own("between", between), plus_group=plus
            )
            fit_spr = partial(
                lbspr,
                sample,
                curve.linf,
                m_over_k,
                own("maturity", maturity),
                cv,
                dome=own("dome", dome),
                egg_power=own("egg_power", egg_power),
                plus_group=plus,
                effective_size=_choose(year, "effective_size", sizes),
            )
            row = {"sex": sex, "year": year, "animals": float(sample.pooled.sum())}
            row |= dict.fromkeys(_ESTIMATES, math.nan)
            row |= _attempt("z_gap", fit_z, partial(_z_estimates, growth_cv=cv))
            rows.append(row | _attempt("spr_gap", fit_spr, _spr_estimates))
    trend = LengthTrend(pd.DataFrame(rows))
    if trend.table["year"].isna().nunique() > 1:
        raise InputError(
            "lengths has dates for one sex only; give them for both or neither."
        )
    if gaps := trend.gaps:
        warn(
            f"{len(gaps)} of the {2 * len(rows)} estimates are missing; .gaps says why. {gaps[0]}"
        )
    return trend


def _is_by_year(value: object) -> bool:
    return isinstance(value, Mapping) and not any(isinstance(key, str) for key in value)


def _choose(key: object, name: str, value: Any) -> Any:  # noqa: ANN401
    """The argument's value for one sex or year, whether it has one for each or one for all."""
    if not isinstance(value, Mapping):
        return value
    if key not in value:
        raise InputError(
            f"{name} is given for {list(value)}, and lengths also has {key!r}; "
            "add it, or give one value for all."
        )
    return value[key]


def _each_year(lengths: LengthFrequency) -> Iterator[tuple[int | None, LengthFrequency]]:
    """Each year that has animals, with its samples pooled."""
    if lengths.dates is None:
        yield None, lengths
        return
    years = lengths.dates.year.to_numpy()
    for year in np.unique(years[lengths.counts.any(axis=0)]):
        counts = lengths.counts[:, years == year].sum(axis=1)
        yield int(year), LengthFrequency(lengths.midpoints, counts)


def _attempt(
    gap: str, method: Callable[[], Fit], estimates: Callable[[Fit], dict[str, float]]
) -> dict[str, Any]:
    """A method's estimates, or under the name `gap` the reason that it has none."""
    try:
        with ignoring_doubts():
            fit = method()
    except InputError as error:
        return {gap: str(error)}
    if fit.failed_checks:
        return {gap: " ".join(fit.failed_checks)}
    return {**estimates(fit), gap: ""}


def _z_estimates(fit: CatchCurve, growth_cv: float) -> dict[str, float]:
    lower, upper = fit.interval(growth_cv=growth_cv)
    return {"z": fit.z, "z_lower": lower, "z_upper": upper}


def _spr_estimates(fit: Lbspr) -> dict[str, float]:
    lower, upper = fit.interval("spr")
    return {
        "spr": fit.spr,
        "spr_lower": lower,
        "spr_upper": upper,
        "f_over_m": fit.f_over_m,
    }


def _label(row: Mapping[Any, Any]) -> str:
    """A row's sex and year, as far as it has them."""
    parts = [str(x) for x in (row["sex"], row["year"]) if x not in ("all", None)]
    return " ".join(parts) or "all animals"


def _cell(row: Mapping[Any, Any], name: str, spec: str) -> str:
    """An estimate with its interval."""
    if row[f"{name}_gap"]:
        return "not given"
    value, lower, upper = (
        format(row[name + end], spec) for end in ("", "_lower", "_upper")
    )
    return f"{value} ({lower} to {upper})"
