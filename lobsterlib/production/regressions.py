"""Production models fitted by linear regression, as they were before cheap computing."""

import math
from dataclasses import dataclass, field
from math import inf
from typing import TYPE_CHECKING, Annotated

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib._display import Result
from lobsterlib._regression import fit_line, least_squares
from lobsterlib.errors import InputError, warn
from lobsterlib.production.model import PEAK, Shape
from lobsterlib.production.series import ONE_WAY, is_one_way, yearly_series

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False)
class ProductionRegression(Result):
    """The result of `fit_log_linear` or `fit_equilibrium`.

    Attributes
    ----------
    msy, effort_msy
        The maximum sustainable yield, and the effort that takes it. They are inf or -inf,
        shown as "unbounded", if the fitted peak lies outside the data and the regression's
        standard errors do not limit it. An MSY that stands may still be badly biased.
    r, k, q
        As in `ProductionFit`. Each is unbounded if it rests on a slope whose 95% interval
        reaches 0, and all are if that of `r` reaches 2. An equilibrium fit cannot separate
        them, and gives None. An unbounded `k` is always inf: unknown, and not endless.
    """

    msy: Annotated[float, "Maximum sustainable yield"]
    effort_msy: Annotated[float, "Effort at MSY"]
    r: Annotated[float | None, "Intrinsic growth rate, per year"] = None
    k: Annotated[float | None, "Carrying capacity"] = None
    q: Annotated[float | None, "Catchability"] = None
    _model: Shape = field(default="fox", compare=False)
    _effort: ArrayLike = field(default=(), compare=False)
    _catch: ArrayLike = field(default=(), compare=False)

    def plot(self) -> "Figure":
        """Draw each year's catch and effort against the yield that could be sustained."""
        from lobsterlib.figures import production as draw

        years = np.array([self._effort, self._catch])
        if math.isinf(self.msy):
            return draw.yield_curve(years, None, (self.effort_msy, self.msy))
        x = np.linspace(0, 1.1 * max(years[0].max(initial=0) / self.effort_msy, 1.8), 200)
        share = x * np.exp(1 - x) if self._model == "fox" else (x * (2 - x)).clip(0)
        curve = np.array([x * self.effort_msy, share * self.msy])
        return draw.yield_curve(years, curve, (self.effort_msy, self.msy))

    def _title(self) -> str:
        return "Production model by regression"


def fit_log_linear(
    catch: ArrayLike, cpue: ArrayLike, model: Shape = "fox"
) -> ProductionRegression:
    r"""Regress each year's catch rate :math:`U` on the last one's and on effort :math:`E`.

    For Fox's model this is the form of Clarke, Yoshimoto and Pooley:

    .. math:: \ln U_{t+1} = \frac{2r}{2+r}\ln(qB_0) + \frac{2-r}{2+r}\ln U_t
              - \frac{q}{2+r}(E_t + E_{t+1})

    For Schaefer's, :math:`\ln(U_{t+1}/U_t) = r - \bar U r/(qB_0) - q \bar E`, where a bar
    is the mean of the two years. The arguments are those of `fit_production`, but `cpue`
    is the year's average, and catch / `cpue` must be effort.

    The regression takes last year's catch rate as exact. Where it is noisy and effort has
    only risen, MSY comes out too high, close to that of `fit_equilibrium`.
    """
    _checks.choice("model", model, PEAK)
    C, U = _series(catch, cpue, needed=5)
    _checks.no_gaps("catch", catch, "year")
    E = C / U
    pairs = ~np.isnan(U[:-1] + U[1:])
    if pairs.sum() < 4:
        raise InputError(
            f"cpue has {pairs.sum()} pair(s) of successive years; 4 are needed."
        )

    # Either model is a regression: ln(U' / U) = a + b level + c (E + E').
    level = np.log(U[:-1]) if model == "fox" else (U[:-1] + U[1:]) / 2
    design = np.column_stack([np.ones(level.size), level, E[:-1] + E[1:]])
    scaled = design[pairs] / np.abs(design[pairs]).max(axis=0).clip(1e-300)
    if np.linalg.matrix_rank(scaled, tol=1e-9) < 3:
        raise InputError(
            "cpue and effort move in step, or one of them is steady, so the regression "
            "cannot tell growth from fishing. It needs years with more contrast."
        )
    change = np.diff(np.log(U))[pairs]
    slopes, unscaled = least_squares(design[pairs], change)
    a, b, c = map(float, slopes)
    r = a
    if model == "fox":
        r = -2 * b / (2 + b) if b > -2 else 0
    if min(r, -b, -c) <= 0:
        raise InputError(
            "The regression gives a growth rate or catchability that is not positive, which "
            "no stock could have. The series is too short or too noisy for this method."
        )
    if model == "fox":
        q, qB0 = -c * (2 + r), math.exp(min(a / -b, 700))
    else:
        q, qB0 = -c * 2, a / -b
    B0, F_msy = qB0 / q, r if model == "fox" else r / 2
    msy, effort_msy = r * B0 * PEAK[model], F_msy / q
    C, E = C[~np.isnan(U)], E[~np.isnan(U)]
    df = change.size - 3
    covariance = unscaled * np.sum((change - design[pairs] @ slopes) ** 2) / df
    if qB0 > 1000 * np.nanmax(U):
        warn(
            "The regression gives an unfished stock too large for any fishery, so it and MSY "
            "are unbounded. The series is too short or too noisy for this method."
        )
        return ProductionRegression(inf, inf, inf, inf, inf, model, E, C)
    gradient = [-1 / b, (a + b) / b**2, -1 / c] if model == "fox" else [2, -1, -1] / slopes
    *margins, msy_margin = _margins(covariance, df, gradient)
    a_unclear, b_unclear, c_unclear = np.abs(slopes) <= margins
    msy, effort_msy = _peak(msy, effort_msy, C, E, msy_margin, c_unclear)
    if math.isinf(msy):
        return ProductionRegression(msy, effort_msy, msy, inf, inf, model, E, C)

    # With r = 2, where Fox's b is -1, this year's catch rate owes nothing to the last one's.
    if b - margins[1] <= -1 if model == "fox" else a + margins[0] >= 2:
        r = B0 = q = inf
    else:
        r = -inf if (b_unclear if model == "fox" else a_unclear) else r
        B0 = inf if b_unclear or c_unclear else B0
        q = -inf if c_unclear else q
    if lost := [name for name, x in zip("rkq", (r, B0, q), strict=True) if math.isinf(x)]:
        warn(
            "The regression cannot tell a small, quick stock from a large, slow one, and "
            f"leaves {', '.join(lost)} unbounded. Its MSY is only a rough guide."
        )
    return ProductionRegression(msy, effort_msy, r, B0, q, model, E, C)


def fit_equilibrium(
    catch: ArrayLike, cpue: ArrayLike, model: Shape = "fox"
) -> ProductionRegression:
    r"""Regress catch rate (Schaefer) or its log (Fox) on effort, as if each year were steady.

    .. math:: \text{Fox: } \ln U = a - bE, \quad \text{MSY} = e^{a - 1} / b \qquad
              \text{Schaefer: } U = a - bE, \quad \text{MSY} = a^2 / (4b)

    This is here to show its bias: while a stock is being fished down, it takes the
    windfall for a sustainable yield.

    >>> fit = fit_equilibrium([90, 210, 90], cpue=[9, 7, 9], model="schaefer")
    >>> round(fit.msy), round(fit.effort_msy)
    (250, 50)
    """
    _checks.choice("model", model, PEAK)
    _checks.aligned(catch=catch, cpue=cpue)
    # Each year stands alone, so the table may be sorted by effort, whatever its labels.
    catch, cpue = (x.to_numpy() if isinstance(x, pd.Series) else x for x in (catch, cpue))
    C, U = _series(catch, cpue, needed=3)
    C, U = C[~np.isnan(U)], U[~np.isnan(U)]
    E = C / U
    line = fit_line(E, np.log(U) if model == "fox" else U)
    a, b = line.intercept, -line.slope
    if b <= 0:
        raise InputError("cpue does not fall as effort rises, so the yield has no maximum.")
    if model == "fox":
        if a > math.log(1e9 * U.max()):
            raise InputError(
                "Effort (catch / cpue) changes too little to tell what the catch rate would "
                "be with no fishing. The regression needs years with more contrast."
            )
        msy, effort_msy = math.exp(a - 1) / b, 1 / b
    else:
        msy, effort_msy = a**2 / (4 * b), a / (2 * b)
    gradient = [1 if model == "fox" else 2 / a, 1 / b]
    _, b_margin, msy_margin = _margins(line.covariance, line.df, gradient)
    msy, effort_msy = _peak(msy, effort_msy, C, E, msy_margin, b <= b_margin)
    return ProductionRegression(msy, effort_msy, _model=model, _effort=E, _catch=C)


def _margins(covariance: Floats, df: int, gradient: ArrayLike) -> Floats:
    """Half the 95% interval of each coefficient, and then of ln MSY, by the delta method.

    `gradient` is the change in ln MSY for a unit of each coefficient.
    """
    from scipy.special import stdtrit

    rows = np.vstack([np.eye(len(covariance)), gradient])
    return np.asarray(
        stdtrit(df, 0.975) * np.abs(np.diag(rows @ covariance @ rows.T)) ** 0.5
    )


def _peak(
    msy: float, effort_msy: float, C: Floats, E: Floats, margin: float, no_effect: bool
) -> tuple[float, float]:
    """MSY and its effort, unless they lie outside the data and the regression is unsure.

    It is unsure if the `margin` of MSY, as a share of it, passes 1, or if effort may have
    `no_effect` on the catch rate.
    """
    if (margin > 1 and msy > C.max()) or (no_effect and effort_msy >= 2 * E.max()):
        warn(
            "The fitted peak lies beyond the data, and the regression is too unsure to set "
            "an upper limit on MSY. It is unbounded: unknown, and not endless."
        )
        return inf, inf
    if margin > 1 and msy < C.mean() / 2:
        warn(
            "The fitted peak lies far below the catches, and the regression cannot rule out "
            "a sustainable yield of nothing, so MSY is unbounded below."
        )
        return -inf, -inf
    return msy, effort_msy


def _series(catch: ArrayLike, cpue: ArrayLike, needed: int) -> tuple[Floats, Floats]:
    """As `yearly_series`, for a regression: effort must vary. Warns of a one-way trip."""
    C, U = yearly_series(catch, cpue, needed)
    observed = ~np.isnan(U)
    effort = (C / U)[observed]
    if np.ptp(effort) <= 1e-9 * effort.max():
        raise InputError(
            "Effort (catch / cpue) never changes, so nothing can be regressed on it."
        )
    if is_one_way(U[observed], U[observed]):
        warn(ONE_WAY)
    return C, U
