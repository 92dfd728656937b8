"""Stock size from the fall in catch rate as a closed population is fished down."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated, Literal

import numpy as np
from numpy.typing import ArrayLike

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib._display import Result, Table
from lobsterlib._progress import progress
from lobsterlib._regression import Line, Rho, durbin_watson, fit_line, resample
from lobsterlib.depletion import diagnostics, intervals
from lobsterlib.depletion.intervals import Interval
from lobsterlib.errors import InputError, warn

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_Method = Literal["Leslie", "DeLury"]

_MIN_BOOTSTRAP_DF = 6
# At an F of ln 3 a period, the catch rate at its middle is 5% off the period's average.
_HEAVY_FISHING = math.log(3)


@dataclass(frozen=True, repr=False, eq=False)
class Depletion(Result):
    """A depletion estimate, as returned by `leslie` and `delury`.

    Attributes
    ----------
    n0, n0_se
        The stock before the first period, in the unit of the catch, and its standard
        error by the delta method. Both are infinite if catch rates do not fall.
    q, q_se
        Catchability, the share of the stock taken by one unit of effort (0 if catch
        rates do not fall), and its standard error.
    intercept, intercept_se, slope
        The fitted line. DeLury's is on the log scale.
    t, p, df
        The one-tailed test that the slope is negative.
    rho
        The autocorrelation that was corrected for.
    durbin_watson, residuals
        The residuals that are left after that correction, and their statistic.
    cumulative, cpue
        The points that were fitted: cumulative catch (Leslie) or effort (DeLury), and
        catch rate, in each period with fishing.
    method
        ``"Leslie"`` or ``"DeLury"``.
    keep_first
        Whether a correction for autocorrelation was asked to keep the first period.
    caught
        The total catch.
    """

    n0: Annotated[float, "Starting stock"]
    n0_se: Annotated[float, "Its standard error"]
    q: Annotated[float, "Catchability"]
    q_se: Annotated[float, "Its standard error"]
    intercept: Annotated[float, "Intercept"]
    t: Annotated[float, "t for the slope"]
    p: Annotated[float, "One-tailed P"]
    df: Annotated[int, "Degrees of freedom"]
    rho: Annotated[float, "Autocorrelation corrected for"]
    durbin_watson: Annotated[float, "Durbin–Watson"]
    intercept_se: float
    slope: float
    residuals: Floats
    cumulative: Floats
    cpue: Floats
    method: _Method
    _line: Line
    _rho_rule: Rho
    keep_first: bool = False
    caught: float = 0.0

    @property
    def failed_checks(self) -> tuple[str, ...]:
        """A sentence for each diagnostic that the fit failed. Give no advice unless it is empty.

        Catch rates must clearly fall, the profile interval must reach the catch, an iterated
        `rho` must settle, and at P = 0.01 the residuals must show neither a curve nor too few
        runs.
        """
        return (*diagnostics.doubts(self), *diagnostics.patterns(self))

    @property
    def converged(self) -> bool:
        """False if an iterated `rho` did not settle."""
        return self._line.converged

    @property
    def p_curve(self) -> float:
        """The P value of a squared term added to the line. It is small if the points bend."""
        return diagnostics.curvature_test(self)

    def predict(self, cumulative: ArrayLike) -> Floats:
        """The fitted catch rate after a cumulative catch (Leslie) or effort (DeLury).

        Leslie's line is not cut off at zero: it is negative beyond `n0`.
        """
        line = self.intercept + self.slope * _checks.array("cumulative", cumulative)
        return line if self.method == "Leslie" else _exp(line)

    def band(self, cumulative: ArrayLike, level: float = 0.95) -> tuple[Floats, Floats]:
        """The lower and upper confidence limits of `predict`."""
        x = _checks.array("cumulative", cumulative)
        v = self._line.covariance
        half = self._t(level) * np.sqrt(v[0, 0] + 2 * x * v[0, 1] + x**2 * v[1, 1])
        line = self.predict(x)
        if self.method == "Leslie":
            return line - half, line + half
        log_line = self.intercept + self.slope * x
        return _exp(log_line - half), _exp(log_line + half)

    def interval(
        self,
        method: Literal["fieller", "delta", "bootstrap", "profile"] | None = None,
        level: float = 0.95,
        *,
        draws: int = 2000,
        seed: int = 0,
    ) -> Interval:
        """A confidence interval for `n0`.

        A closed stock held at least what was caught, so an interval starts no lower than
        that, unless the estimate itself does. Only the delta interval is left as other
        programs give it.

        Parameters
        ----------
        method
            ``"fieller"`` (the default for Leslie) finds where `band` crosses zero.
            ``"bootstrap"`` (the default for DeLury) takes percentiles of `bootstrap`.
            ``"profile"`` keeps every stock that fits nearly as well as the best. For Leslie
            it is Fieller's. It is DeLury's default under 6 degrees of freedom, where the
            bootstrap's is too short.
            ``"delta"`` is symmetric, and too short at the top unless the fall is steep.
        level
            The confidence level.
        draws, seed
            Passed to `bootstrap`.
        """
        if method is None:
            for_delury: Literal["profile", "bootstrap"]
            for_delury = "profile" if self.df < _MIN_BOOTSTRAP_DF else "bootstrap"
            method = "fieller" if self.method == "Leslie" else for_delury
        _checks.choice("method", method, ("fieller", "delta", "bootstrap", "profile"))
        t, covariance = self._t(level), self._line.covariance
        if method == "delta":
            limits = intervals.symmetric_limits(self.n0, self.n0_se, t)
        elif method == "bootstrap":
            limits = intervals.percentile_limits(self.bootstrap(draws, seed), level)
        elif self.method == "Leslie":
            limits = intervals.fieller_limits(self.intercept, self.slope, covariance, t)
        elif method == "profile":
            limits = intervals.profile_limits(self.intercept, self.slope, covariance, t)
        else:
            raise InputError(
                "method is 'fieller', which is for a ratio of two coefficients, and "
                "DeLury's estimate is not one; use 'bootstrap' or 'delta', or else 'profile'."
            )
        lower, upper = limits
        if method != "delta" and self.caught <= min(self.n0, upper):
            lower = max(lower, self.caught)
        return Interval(lower, upper, level, method)

    def bootstrap(self, draws: int = 2000, seed: int = 0) -> Floats:
        """Estimates of `n0` from refits to resampled residuals.

        `cumulative` is held fixed. An estimated `rho` is estimated again in each refit.
        A refit whose line does not fall gives infinity.
        """
        draws = _checks.integer("draws", draws, at_least=100)
        if self.df < _MIN_BOOTSTRAP_DF:
            warn(
                f"The bootstrap has only {self.residuals.size} residuals to draw from, so it "
                "understates the uncertainty. Use interval('profile')."
            )
        series = resample(self._line, self.cumulative, draws, _checks.generator(seed))
        lines = [
            fit_line(self.cumulative, y, self._rho_rule, self.keep_first)
            for y in progress(series, "Bootstrap")
        ]
        if (failed := np.mean([not line.converged for line in lines])) > 0.025:
            warn(
                f"The autocorrelation did not settle in {failed:.0%} of the refits, "
                "enough to move the interval. Try rho='one-step'."
            )
        return np.array([_stock(self.method, line) for line in lines])

    def plot(self) -> "Figure":
        """Draw the catch rates with the fitted line and its 95% band, and the residuals."""
        from lobsterlib.figures import depletion as draw

        last, is_leslie = self.cumulative.max(), self.method == "Leslie"
        end = min(1.1 * self.n0, 5 * self.caught) if is_leslie else 0
        x = np.linspace(0, max(end, 1.05 * last), 100)
        return draw.line(
            (self.cumulative, self.cpue),
            (x, self.predict(x)),
            self.band(x),
            self.residuals,
            "Cumulative catch" if is_leslie else "Cumulative effort",
        )

    def _t(self, level: float) -> float:
        """The t multiplier for a confidence level."""
        level = _checks.number("level", level, above=0, below=1)
        return intervals.t_multiplier(level, self.df)

    def _table(self) -> Table:
        table = super()._table()
        if self.p <= 0.025:
            return table
        limit = "Its upper 95% limit", ".interval()", "unbounded"
        return replace(table, rows=[table.rows[0], limit, *table.rows[1:]])

    def _title(self) -> str:
        return f"{self.method} estimate from {self.cpue.size} periods"


def leslie(
    catch: ArrayLike,
    effort: ArrayLike,
    midpoint: bool = True,
    *,
    rho: Rho = 0.0,
    keep_first: bool = False,
) -> Depletion:
    r"""Estimate a stock by regressing catch rate on cumulative catch.

    .. math:: U_t = q\,(N_0 - x_t)

    :math:`U_t` is the catch per unit of effort (CPUE) in period :math:`t`, :math:`x_t` is the
    cumulative catch, :math:`q` is catchability and :math:`N_0` is the starting stock.

    Parameters
    ----------
    catch, effort
        One value a period, in time order. A period with neither is passed over, and its
        neighbours count as consecutive.
    midpoint
        Add half of each period's own catch to the catch taken before it.
    rho
        Correct for autocorrelation by the Cochrane-Orcutt method, which costs the first
        period. Give a number between -1 and 1, ``"one-step"`` for 1 - DW/2 from the
        plain fit, or ``"iterated"`` to re-estimate it until it settles. 0 is the plain
        fit to every period.
    keep_first
        Correct by the Prais-Winsten method instead, which keeps the first period with a
        weight of sqrt(1 - rho^2). Prefer it unless that period is known to be unlike
        the rest: in a short series, one end point can decide the slope.

    Examples
    --------
    Each period takes a fifth of a stock of 1,000:

    >>> fit = leslie([200, 160, 128], [10, 10, 10], midpoint=False)
    >>> round(fit.n0), round(fit.q, 3)
    (1000, 0.02)
    """
    C, E = _checked("Leslie", catch, effort, midpoint, rho, keep_first)
    U, x = C / E, _cumulative(C, midpoint)
    line = fit_line(x, U, rho, keep_first)  # intercept q N0, slope -q
    return _estimate("Leslie", line, x, U, rho, keep_first, caught=float(C.sum()))


def delury(
    catch: ArrayLike,
    effort: ArrayLike,
    midpoint: bool = True,
    *,
    rho: Rho = 0.0,
    keep_first: bool = False,
) -> Depletion:
    r"""Estimate a stock by regressing log catch rate on cumulative effort.

    .. math:: \ln U_t = \ln(q N_0) - q\,x_t

    Here :math:`x_t` is the cumulative effort. The other symbols and the arguments are those
    of `leslie`, but `midpoint` adds half of the period's effort. If an average period takes
    over two thirds of the stock, half would bias the estimate by 5% or more. It then adds the
    effort by which the catch rate has fallen to the period's average.

    Examples
    --------
    A stock of 1,000 with a catchability of 0.002:

    >>> left = 1000 * np.exp(-0.002 * np.array([0, 10, 20, 30]))
    >>> fit = delury(-np.diff(left), [10, 10, 10])
    >>> round(fit.n0), round(fit.q, 4)
    (1000, 0.002)
    """
    C, E = _checked("DeLury", catch, effort, midpoint, rho, keep_first)
    U, x = C / E, _cumulative(E, midpoint)
    line = fit_line(x, np.log(U), rho, keep_first)  # intercept ln(q N0), slope -q
    if -line.slope * np.diff(x).mean() > _HEAVY_FISHING:
        if midpoint:
            for _ in range(30):  # x and q depend on each other
                F = max(-line.slope, 1e-6 / E.mean()) * E
                x = _cumulative(E, False) - E * np.log(-np.expm1(-F) / F) / F
                line = fit_line(x, np.log(U), rho, keep_first)
        else:
            warn(
                "An average period takes over two thirds of the stock, so its catch rate is "
                "far below that at its start, and the estimate is biased. Use midpoint=True."
            )
    return _estimate("DeLury", line, x, U, rho, keep_first, caught=float(C.sum()))


def _cumulative(amounts: Floats, midpoint: bool) -> Floats:
    """The total before each period, plus half of the period's own if `midpoint`."""
    before = amounts.cumsum() - amounts
    return np.asarray(before + amounts / 2 if midpoint else before)


def _stock(method: _Method, line: Line) -> float:
    """N0 from the line, whose slope is -q and whose intercept is q N0 or its log."""
    if line.slope >= 0:
        return math.inf
    q = -line.slope
    if method == "Leslie":
        return max(line.intercept, 0.0) / q
    with np.errstate(over="ignore"):  # an extreme refit's stock is infinite
        return float(np.exp(line.intercept) / q)


def _stock_se(method: _Method, line: Line) -> float:
    """The standard error of N0, by the delta method."""
    n0, q = _stock(method, line), -line.slope
    if math.isinf(n0):
        return math.inf
    # N0 changes with the intercept and the slope by size * gradient / q.
    gradient = np.array([1, n0]) if method == "Leslie" else np.array([q, 1])
    size = 1 if method == "Leslie" else n0
    return size * math.sqrt(max(gradient @ line.covariance @ gradient, 0)) / q


def _checked(
    method: _Method,
    catch: ArrayLike,
    effort: ArrayLike,
    midpoint: bool,
    rho: Rho,
    keep_first: bool,
) -> tuple[Floats, Floats]:
    """Check the arguments, and return the catch and effort of the periods with fishing."""
    _checks.flag("midpoint", midpoint)
    _checks.flag("keep_first", keep_first)
    if isinstance(rho, str):
        _checks.choice("rho", rho, ("one-step", "iterated"))
    else:
        _checks.number("rho", rho, above=-1, below=1)
    needed = 3 if rho == 0 else 4
    C, E = _checks.catch_and_effort(catch, effort)
    fished = E > 0
    if fished.sum() < needed:
        reason = " when rho is not 0" if needed > 3 else " to fit a line and judge it"
        raise InputError(
            f"catch and effort have fishing in {fished.sum()} period(s); at least {needed} "
            f"are needed{reason}. Add periods, or split long ones."
        )
    if not C[fished][:-1].any():
        raise InputError(
            "catch is 0 in every period before the last, so no depletion can be seen; "
            "check that this is the catch column."
        )
    blank = fished & (C == 0)
    if method == "DeLury" and blank.any():
        raise InputError(
            f"catch is 0 in period {blank.argmax() + 1}, and DeLury's method takes the log "
            "of the catch rate; pool that period with a neighbour, or use leslie."
        )
    return C[fished], E[fished]


def _estimate(
    method: _Method,
    line: Line,
    x: Floats,
    U: Floats,
    rho: Rho,
    keep_first: bool,
    caught: float,
) -> Depletion:
    """The result for a line fitted to CPUE `U` against cumulative catch or effort `x`."""
    from scipy.special import stdtr

    intercept_se, slope_se = map(float, np.sqrt(np.diag(line.covariance)))
    exact = math.copysign(math.inf, line.slope) if line.slope else 0.0
    t = line.slope / slope_se if slope_se else exact
    fit = Depletion(
        n0=_stock(method, line),
        n0_se=_stock_se(method, line),
        q=max(0.0, -line.slope),
        q_se=slope_se,
        intercept=line.intercept,
        t=t,
        p=float(stdtr(line.df, t)),
        df=line.df,
        rho=line.rho,
        durbin_watson=durbin_watson(line.residuals),
        intercept_se=intercept_se,
        slope=line.slope,
        residuals=line.residuals,
        cumulative=x,
        cpue=U,
        method=method,
        keep_first=bool(keep_first),
        caught=caught,
        _line=line,
        _rho_rule=rho,
    )
    for doubt in diagnostics.doubts(fit):
        warn(doubt)
    return fit


def _exp(x: Floats) -> Floats:
    """``np.exp`` with no overflow warning: far beyond the data, infinity is the answer."""
    with np.errstate(over="ignore"):
        return np.exp(x)
