"""An index of abundance from catch rates, with the differences between boats taken out."""

import numbers
import re
import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib._display import Result
from lobsterlib.errors import InputError, warn

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from statsmodels.regression.mixed_linear_model import MixedLM

# English in any locale, unlike the calendar module's names.
_MONTHS = pd.date_range("2000-01", periods=12, freq="MS").month_name().str.lower()


@dataclass(frozen=True, repr=False, eq=False)
class StandardisedIndex(Result):
    """The result of `standardise_cpue`.

    Attributes
    ----------
    index
        One row a period: the mean catch rate of a typical boat (``cpue``) with its 95%
        limits (``lower``, ``upper``), at the average of any covariates.
    fixed
        The ``estimate`` and ``se`` of each fixed effect, on the log scale. The first period
        is the intercept, and the first level of each factor is its baseline.
    boats
        Each boat's effect, on the log scale.
    boat_sd, residual_sd
        Standard deviations on the log scale.
    log_likelihood, aic, bic
        Compare these between fixed effects only with ``reml=False``.
    """

    boat_sd: Annotated[float, "Standard deviation among boats"]
    residual_sd: Annotated[float, "Residual standard deviation"]
    aic: Annotated[float, "AIC"]
    bic: Annotated[float, "BIC"]
    log_likelihood: float
    index: pd.DataFrame
    fixed: pd.DataFrame
    boats: "pd.Series[float]"

    def plot(self) -> "Figure":
        """Draw the index with its 95% limits, and the boats from worst to best."""
        from lobsterlib.figures import depletion as draw

        return draw.standardised(self.index, self.boats)

    def _title(self) -> str:
        return f"Mixed model of {len(self.index)} periods and {len(self.boats)} boats"


def standardise_cpue(
    data: pd.DataFrame,
    cpue: str,
    period: str,
    boat: str,
    covariates: Sequence[str] = (),
    *,
    interaction: bool = False,
    reml: bool = True,
) -> StandardisedIndex:
    r"""Fit log catch rate = period + covariates + a random effect of boat.

    .. math:: \ln U = \text{period} + \text{covariates} + \text{boat} + \varepsilon

    :math:`U` is a record's CPUE. The boats' effects and the errors :math:`\varepsilon` are
    normal, each with its own variance.

    Parameters
    ----------
    data
        One row a record.
    cpue, period, boat, covariates
        Names of its columns. A covariate of numbers is a slope, and one of text, of True and
        False or of categories is a factor. Labels go in their natural order ("Week 8" before
        "Week 10"), or in that of a Categorical.
    interaction
        Add a random effect for each boat in each period.
    reml
        Use restricted maximum likelihood, which gives the better variances.
    """
    from statsmodels.regression.mixed_linear_model import MixedLM

    _checks.flag("interaction", interaction)
    _checks.flag("reml", reml)
    covariates = list(covariates) if pd.api.types.is_list_like(covariates) else [covariates]  # type: ignore[list-item]
    _check_records(data, cpue, [period, boat, *covariates])
    periods, boats = _sorted_labels(data[period]), _sorted_labels(data[boat])
    confounded = (
        f"The effects cannot be told apart: there must be two or more values of {boat!r}, "
        f"and none of {covariates} may be fixed by {period!r} or by the others."
    )
    if len(boats) < 2:
        raise InputError(confounded)

    # statsmodels is given plain names and numbered labels, which suit any formula.
    y = np.log(_checks.column(cpue, data[cpue], "row"))
    records = pd.DataFrame({"y": y - y.mean(), "boat": _codes(data[boat], boats)})
    records["period"] = _codes(data[period], periods)
    factors, slopes = {"C(period)": (period, periods)}, {}
    for i, name in enumerate(covariates):
        column = data[name].infer_objects()
        if column.dtype.kind in "mM":
            raise InputError(f"The covariate {name!r} holds dates; give numbers or text.")
        if column.dtype.kind in "iuf":
            x = _checks.array(name, column, "row", signed=True)
            if not np.ptp(x):
                raise InputError(confounded)
            # In standard deviations, so that the search is the same in any unit.
            records[f"x{i}"], slopes[f"x{i}"] = (x - x.mean()) / x.std(), (name, x)
        else:
            labels = _sorted_labels(column)
            records[f"x{i}"] = _codes(column, labels)
            factors[f"C(x{i})"] = name, labels

    terms = 1 + len(slopes) + sum(len(labels) - 1 for _, labels in factors.values())
    if len(data) < terms + 3:
        raise InputError(
            f"data has {len(data)} rows for {terms} effects; "
            "there must be several records in a period."
        )
    model = MixedLM.from_formula(
        "y ~ " + " + ".join([*factors, *slopes]),
        records,
        groups="boat",
        re_formula="1",
        vc_formula={"interaction": "0 + C(period)"} if interaction else None,
    )
    if np.linalg.matrix_rank(model.exog) < terms:
        raise InputError(confounded)
    _check_variances(records, model.exog, interaction)
    fit, covariance = _fit(model, reml)
    effects = fit.fe_params.to_numpy()
    _check_lognormal(cpue, np.asarray(fit.resid))

    typical = np.tile(model.exog.mean(axis=0), (len(periods), 1))
    typical[:, 1 : len(periods)] = np.eye(len(periods))[:, 1:]
    se = np.sqrt(np.einsum("pi,ij,pj->p", typical, covariance, typical))
    # exp(mean log) is a median: adding half of the variance makes it a mean.
    centre = y.mean() + typical @ effects + (fit.scale + fit.vcomp.sum()) / 2
    index = np.exp(centre[:, None] + 1.96 * np.outer(se, [0, -1, 1]))

    # Back to the covariates' own units. The design has the factors first and then the slopes.
    unscale = np.eye(terms)
    for i, (_, x) in enumerate(slopes.values(), start=terms - len(slopes)):
        unscale[0, i], unscale[i, i] = -x.mean() / x.std(), 1 / x.std()
    estimate = unscale @ effects
    estimate[0] += y.mean()
    rows = [("intercept", -1)]
    for name, labels in factors.values():
        rows += [(f"{name}_{x}", [period, *covariates].index(name)) for x in labels[1:]]
    rows += [(name, 1 + covariates.index(name)) for name, _ in slopes.values()]
    names, places = zip(*rows, strict=True)
    fixed = pd.DataFrame(
        {"estimate": estimate, "se": np.sqrt(np.diag(unscale @ covariance @ unscale.T))},
        list(names),
    )
    # Only the restricted likelihood depends on those units.
    likelihood = float(fit.llf + (np.log(np.diag(unscale)).sum() if reml else 0))
    n_parameters = terms + (3 if interaction else 2)
    return StandardisedIndex(
        boat_sd=float(np.sqrt(np.asarray(fit.cov_re).item())),
        residual_sd=float(np.sqrt(fit.scale)),
        aic=float(-2 * likelihood + 2 * n_parameters),
        bic=float(-2 * likelihood + np.log(len(y)) * n_parameters),
        log_likelihood=likelihood,
        index=pd.DataFrame(index, periods.rename(period), ["cpue", "lower", "upper"]),
        fixed=fixed.iloc[np.argsort(places, kind="stable")],
        boats=pd.Series([x.iloc[0] for x in fit.random_effects.values()], boats),
    )


def _codes(column: "pd.Series[Any]", labels: "pd.Index[Any]") -> list[int]:
    """Each value's position in `labels`."""
    number = {label: i for i, label in enumerate(labels)}
    return [number[label] for label in column]


def _fit(model: "MixedLM", reml: bool) -> tuple[Any, Floats]:
    """The best fit that two optimisers find, and the covariance of its fixed effects.

    BFGS can stall, or fail where a variance is near 0; Powell's method needs no gradient.
    """
    fits, fixed = [], slice(model.k_fe)
    for method in "bfgs", "powell":
        with warnings.catch_warnings(), suppress(np.linalg.LinAlgError, ValueError):
            warnings.simplefilter("ignore")  # convergence is checked below
            fit = model.fit(reml=reml, method=[method])
            covariance = fit.cov_params().to_numpy()[fixed, fixed]
            at_zero = np.append(fit.cov_re, fit.vcomp).min() < 1e-3 * fit.scale
            if at_zero or not _is_covariance(covariance):
                # The Hessian in the variances is unreliable, so take them as known.
                hessian = model.hessian(fit.params_object)[0]
                covariance = np.linalg.inv(-hessian[fixed, fixed])
            if np.isfinite(fit.llf) and _is_covariance(covariance) and fit.random_effects:
                fits.append((fit, covariance))
                if fit.converged and not at_zero:
                    break
    if not fits:
        raise InputError(
            "The mixed model cannot be fitted: the effects leave no scatter in the catch "
            "rates, or cannot be told apart. Use more records, or fewer terms."
        )
    fit, covariance = max(fits, key=lambda x: x[0].llf + 1e-3 * x[0].converged)
    if not fit.converged:
        raise InputError(
            "The mixed model did not converge. Use fewer covariates, or no interaction."
        )
    return fit, covariance


def _is_covariance(matrix: Floats) -> bool:
    """Whether `matrix` is finite and positive definite."""
    return bool(np.isfinite(matrix).all() and np.linalg.eigvalsh(matrix)[0] > 0)


def _check_records(data: pd.DataFrame, cpue: str, others: list[str]) -> None:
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


def _check_variances(records: pd.DataFrame, design: Floats, interaction: bool) -> None:
    """Refuse variances that are not identifiable, and warn if no boat links some periods."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    period, boat = (pd.factorize(records[name])[0] for name in ("period", "boat"))
    groupings = [np.arange(len(records)), boat]
    if not _identifiable(groupings, design):
        raise InputError(
            "These records cannot tell the spread between boats from the other effects. The "
            "model needs boats that fish in several periods, side by side: check the column "
            "of boats, or drop any covariate that is fixed by the boat."
        )
    visits = pd.factorize(boat * len(records) + period)[0]
    if interaction and not _identifiable([*groupings, visits], design):
        warn(
            "The interaction needs several records of a boat in a period. Without them the "
            "index holds, but the scatter is split between it and the other spreads "
            "arbitrarily. Use interaction=False.",
        )
    fished = coo_array((np.ones(len(records)), (period, boat))).tocsr()
    if (groups := connected_components(fished @ fished.T)[0]) > 1:
        warn(
            f"The periods fall into {groups} groups with no boat in common, so a change of "
            "fleet between them cannot be told from a change in the stock.",
        )


def _check_lognormal(cpue: str, residuals: Floats) -> None:
    """Refuse if adding half of the variance gives a mean far above the residuals' own.

    A few very low records do that: they widen the variance, and so raise the index.
    """
    from scipy.special import logsumexp
    from scipy.stats import skewtest

    own = logsumexp(residuals - residuals.mean()) - np.log(residuals.size)
    # Widely scattered lognormal records can do it by chance, but their logs are not skewed.
    if (
        residuals.var() / 2 - own > np.log(1.5)
        and residuals.size >= 8
        and skewtest(residuals, alternative="less").pvalue < 0.001
    ):
        raise InputError(
            f"Some values of {cpue} are far below the rest (see row {residuals.argmin() + 1}), "
            "which would make the whole index too high. Pool those records with others. If "
            "they stand for a catch of 0, you may instead drop them, and say that the index "
            "is of successful trips.",
        )


def _identifiable(groupings: list[NDArray[np.intp]], design: Floats) -> bool:
    """Whether each random effect leaves its own pattern of covariance in the residuals.

    With Z the groups' indicator matrix and P the projection that removes the fixed effects, a
    pattern is P Z Z' P. The inner product of two is the sum of squares of Z' P Z, which needs
    no matrix of records by records.
    """
    from scipy.sparse import coo_array

    rows, basis = np.arange(len(design)), np.linalg.qr(design)[0]
    indicators = [coo_array((np.ones(rows.size), (x, rows))).tocsr() for x in groupings]
    products, sizes = np.zeros((2, len(indicators), len(indicators)))
    for (i, a), (j, b) in product(enumerate(indicators), repeat=2):
        shared, u, v = a @ b.T, a @ basis, b @ basis
        sizes[i, j] = shared.power(2).sum()
        removed = 2 * np.sum(u * (shared @ v)) - np.sum((u.T @ u) * (v.T @ v))
        products[i, j] = sizes[i, j] - removed
    scale = np.sqrt(np.diag(sizes))
    return bool(np.linalg.eigvalsh(products / np.outer(scale, scale))[0] > 1e-10)


def _sorted_labels(column: "pd.Series[Any]") -> "pd.Index[Any]":
    """The column's distinct labels. A Categorical keeps an order that someone chose."""
    labels = column.drop_duplicates().tolist()
    if len(set(map(str, labels))) < len(labels):
        twice = next(x for x in labels if sum(str(x) == str(y) for y in labels) > 1)
        raise InputError(
            f"{column.name} has {twice} both as a number and as text; write it one way, "
            "for example with .astype(str)."
        )
    if isinstance(column.dtype, pd.CategoricalDtype):
        used = column.cat.remove_unused_categories().cat.categories
        if column.cat.ordered or not used.is_monotonic_increasing:
            return used
    index: pd.Index[Any] = pd.Index(labels, tupleize_cols=False)
    if all(isinstance(x, numbers.Real | pd.Interval) for x in labels) or isinstance(
        index, pd.DatetimeIndex | pd.PeriodIndex | pd.TimedeltaIndex
    ):
        return index.sort_values()
    if (days := _written_dates(column.name, labels)) is not None:
        return index.take(days.argsort())
    return index.take(sorted(range(len(labels)), key=lambda i: _natural_key(labels[i])))


def _written_dates(name: object, labels: list[Any]) -> pd.DatetimeIndex | None:
    """The dates, if all are written as 30/11/2020 or 11/30/2020."""
    found = [
        re.fullmatch(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})", str(x).strip()) for x in labels
    ]
    if not all(found):
        return None
    texts = [" ".join(x.groups()) for x in found if x]
    both = (
        pd.to_datetime(texts, format=x, errors="coerce") for x in ("%d %m %Y", "%m %d %Y")
    )
    readings = [days for days in both if not days.hasnans]
    if len({tuple(days.argsort()) for days in readings}) > 1:
        warn(
            f"The dates in {name} are put in order as if the day came first. If the month "
            "does, convert them with pd.to_datetime.",
        )
    return readings[0] if readings else None


def _natural_key(label: object) -> tuple[list[Any], str]:
    """A key that puts "Week 8" before "Week 10", and "Dec 2019" before "Jan 2020"."""
    text = str(label).strip().casefold()
    if re.fullmatch(r"-?\d+(\.\d+)?", text):
        return ["", float(text)], str(label)
    if date := re.fullmatch(r"(\d{4})?\W*([a-z]{3,})\W*(\d{4})?", text):
        with suppress(ValueError):
            month = [name.startswith(date[2]) for name in _MONTHS].index(True)
            text = f"{date[1] or date[3] or 0}-{month}"
    parts = re.split(r"(\d+)", text)
    return [int(x) if i % 2 else x for i, x in enumerate(parts)], str(label)
