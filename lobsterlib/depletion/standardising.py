"""An index of abundance from catch rates, with the differences between boats taken out."""

import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
import pandas as pd

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib._display import Result
from lobsterlib.depletion.labels import in_order
from lobsterlib.depletion.standardising_checks import (
    check_lognormal,
    check_records,
    check_variances,
)
from lobsterlib.errors import InputError, warn

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from statsmodels.regression.mixed_linear_model import MixedLM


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

    boat_sd: Annotated[float, "Spread between boats"]
    residual_sd: Annotated[float, "Spread that is left"]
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
    """Fit log catch rate = period + covariates + a random effect of boat.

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
    check_records(data, cpue, [period, boat, *covariates])
    periods, boats = in_order(data[period]), in_order(data[boat])
    confounded = (
        f"The effects cannot be told apart: there must be two or more values of {boat!r}, "
        f"and none of {covariates} may be fixed by {period!r} or by the others."
    )
    if len(boats) < 2:
        raise InputError(confounded)

    # statsmodels is given plain names and numbered labels, which suit any formula.
    y = np.log(_checks.column(cpue, data[cpue], "row"))
    records = pd.DataFrame({"y": y - y.mean(), "boat": _numbered(data[boat], boats)})
    records["period"] = _numbered(data[period], periods)
    factors, slopes = {"C(period)": (period, periods)}, {}
    for i, name in enumerate(covariates):
        column = data[name].infer_objects()
        if column.dtype.kind in "mM":
            raise InputError(f"The covariate {name!r} holds dates; give numbers or text.")
        if column.dtype.kind in "iuf":
            x = _checks.amounts(name, column, "row", signed=True)
            if not np.ptp(x):
                raise InputError(confounded)
            # In standard deviations, so that the search is the same in any unit.
            records[f"x{i}"], slopes[f"x{i}"] = (x - x.mean()) / x.std(), (name, x)
        else:
            labels = in_order(column)
            records[f"x{i}"] = _numbered(column, labels)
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
    check_variances(records, model.exog, interaction)
    fit, covariance = _fit(model, reml)
    effects = fit.fe_params.to_numpy()
    check_lognormal(cpue, np.asarray(fit.resid))

    typical = np.tile(model.exog.mean(axis=0), (len(periods), 1))
    typical[:, 1 : len(periods)] = np.eye(len(periods))[:, 1:]
    se = np.sqrt(np.einsum("pi,ij,pj->p", typical, covariance, typical))
    # exp(mean log) is a median: adding half of the variance makes it a mean.
    centre = y.mean() + typical @ effects + (fit.scale + fit.vcomp.sum()) / 2
    index = np.exp(centre[:, None] + 1.96 * np.outer(se, [0, -1, 1]))

    # Back to the covariates' own units. The design has the factors first and then the slopes.
    back = np.eye(terms)
    for i, (_, x) in enumerate(slopes.values(), start=terms - len(slopes)):
        back[0, i], back[i, i] = -x.mean() / x.std(), 1 / x.std()
    estimate = back @ effects
    estimate[0] += y.mean()
    rows = [("intercept", -1)]
    for name, labels in factors.values():
        rows += [(f"{name}_{x}", [period, *covariates].index(name)) for x in labels[1:]]
    rows += [(name, 1 + covariates.index(name)) for name, _ in slopes.values()]
    names, places = zip(*rows, strict=True)
    fixed = pd.DataFrame(
        {"estimate": estimate, "se": np.sqrt(np.diag(back @ covariance @ back.T))},
        list(names),
    )
    # Only the restricted likelihood depends on those units.
    likelihood = float(fit.llf + reml * np.log(np.diag(back)).sum())
    count = terms + 2 + interaction
    return StandardisedIndex(
        boat_sd=float(np.sqrt(np.asarray(fit.cov_re).item())),
        residual_sd=float(np.sqrt(fit.scale)),
        aic=float(-2 * likelihood + 2 * count),
        bic=float(-2 * likelihood + np.log(len(y)) * count),
        log_likelihood=likelihood,
        index=pd.DataFrame(index, periods.rename(period), ["cpue", "lower", "upper"]),
        fixed=fixed.iloc[np.argsort(places, kind="stable")],
        boats=pd.Series([x.iloc[0] for x in fit.random_effects.values()], boats),
    )


def _numbered(column: "pd.Series[Any]", labels: "pd.Index[Any]") -> list[int]:
    number = {label: i for i, label in enumerate(labels)}
    return [number[label] for label in column]


def _fit(model: "MixedLM", reml: bool) -> tuple[Any, Floats]:
    """The best fit that two searches find, and the covariance of its fixed effects.

    The first can stall, or break down where a spread is near 0; the second needs no slopes.
    """
    fits, fixed = [], slice(model.k_fe)
    for method in "bfgs", "powell":
        with warnings.catch_warnings(), suppress(np.linalg.LinAlgError, ValueError):
            warnings.simplefilter("ignore")  # convergence is checked below
            fit = model.fit(reml=reml, method=[method])
            covariance = fit.cov_params().to_numpy()[fixed, fixed]
            at_zero = np.append(fit.cov_re, fit.vcomp).min() < 1e-3 * fit.scale
            if at_zero or not _is_covariance(covariance):
                # The likelihood's curvature in the spreads is no guide, so take them as known.
                curvature = model.hessian(fit.params_object)[0]
                covariance = np.linalg.inv(-curvature[fixed, fixed])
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
        warn("The mixed model did not converge; try it with fewer terms.")
    return fit, covariance


def _is_covariance(matrix: Floats) -> bool:
    return bool(np.isfinite(matrix).all() and np.linalg.eigvalsh(matrix)[0] > 0)
