"""How the number of recruits depends on the spawners that produced them."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Literal

import numpy as np
from numpy.typing import ArrayLike

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib._display import Result
from lobsterlib.biology._search import minimise
from lobsterlib.errors import InputError, warn

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Shape = Literal["beverton-holt", "ricker"]


def check_steepness(steepness: object) -> float:
    """At 0.2 recruits are in proportion to spawners, and a stock can spare nothing."""
    return _checks.number("steepness", steepness, above=0.2, at_most=1)


def recruits_from(spawners: Floats, h: float) -> Floats:
    r"""Beverton and Holt's curve of steepness h, with both as shares of their unfished level.

    .. math:: r = \frac{4hs}{(1 - h) + (5h - 1)\,s}
    """
    if h == 1:
        return np.ones_like(spawners)
    return 4 * h * spawners / (1 - h + (5 * h - 1) * spawners)


def steady_recruits(ratio: Floats, h: float) -> Floats:
    r"""Where that curve meets the line spawners = spawning ratio x recruits, or else 0.

    .. math:: r = \frac{4h - (1 - h) / \phi}{5h - 1}
    """
    if h == 1:
        return np.ones_like(ratio)
    return np.maximum(4 * h - (1 - h) / np.maximum(ratio, 1e-300), 0) / (5 * h - 1)


@dataclass(frozen=True, repr=False, eq=False)
class StockRecruit(Result):
    """The result of `fit_stock_recruit`.

    Attributes
    ----------
    a
        Recruits for each spawner, when spawners are few.
    b
        The strength of crowding, per spawner. It is 0 if the data show none. Both `a` and
        `b` are infinite if the best Beverton-Holt curve is a level line.
    most
        The most recruits that the curve gives: its ceiling, or its peak.
    sigma
        The standard deviation of the log errors.
    spawners, recruits
        The years that were used.
    left_out
        How many rows had a missing value.
    """

    a: Annotated[float, "Recruits per spawner at the origin"]
    b: Annotated[float, "Density dependence, per spawner"]
    most: Annotated[float, "Maximum recruitment"]
    sigma: Annotated[float, "Recruitment deviations, sd of the log"]
    model: Shape
    spawners: Floats
    recruits: Floats
    left_out: int = 0

    def predict(self, spawners: ArrayLike) -> Floats:
        """The median recruits. Their mean is higher, by a factor of exp(sigma² / 2)."""
        S = _checks.array("spawners", spawners)
        if math.isinf(self.a):
            return np.where(S > 0, self.most, 0)[()]
        if self.model == "ricker":
            return self.a * S * np.exp(-self.b * S)
        return self.a * S / (1 + self.b * S)

    def steepness(self, unfished: float) -> float:
        """The recruits from a fifth of the `unfished` spawners, as a share of theirs."""
        S0 = _checks.number("unfished", unfished, above=0)
        if not self.spawners.max() / 10 <= S0 <= 100 * self.spawners.max():
            raise InputError(
                f"unfished is {S0:g}, and the spawners reach {self.spawners.max():g}; "
                "give both in the same unit."
            )
        if not (recruits := self.predict(S0)) > _checks.SMALLEST * self.predict(S0 / 5):
            raise InputError(
                f"The curve gives next to no recruits from {S0:g} spawners, so that cannot "
                "be the unfished stock; check it, or fit the other model."
            )
        return float(self.predict(S0 / 5) / recruits)

    def interval(
        self,
        name: Literal["a", "b", "most", "steepness"],
        level: float = 0.95,
        *,
        unfished: float | None = None,
    ) -> tuple[float, float]:
        """The profile interval of ``"a"``, ``"b"``, ``"most"`` or ``"steepness"``.

        It holds each value that fits nearly as well as the best, once the rest of the curve
        has been refitted to suit it. A limit that the data do not set is 0 or infinite.
        Steepness needs the `unfished` spawners; its limit is 0.2 if a straight line fits
        nearly as well, and 1 if a level one does.

        The spawners are taken as exact, and the years as independent. Where good and poor
        years come in runs, the interval is too narrow.
        """
        _checks.choice("name", name, ("a", "b", "most", "steepness"))
        level = _checks.number("level", level, at_least=0.01, below=1)
        if name == "steepness":
            if unfished is None:
                raise InputError(
                    "Steepness depends on the unfished spawners; give them as unfished=."
                )
            self.steepness(unfished)  # checks it
        profile = _Profile(self, level)
        low, high = profile.b_limits()
        if name in ("a", "most"):
            least, greatest = profile.height_limits(name, low, high)
            is_open = high == profile.highest if name == "a" else low == profile.lowest
            return least, math.inf if is_open else greatest
        b = np.array(
            [
                0 if low == profile.lowest else low,
                math.inf if high == profile.highest else high,
            ]
        )
        if name == "steepness":
            x = b * unfished
            with np.errstate(over="ignore"):
                b = np.exp(0.8 * x) / 5 if self.model == "ricker" else 1 - 4 / (5 + x)
            b = np.maximum(b, 0.2)  # against rounding
        return float(b[0]), float(b[1])

    def plot(self) -> "Figure":
        """Draw the data and the curve, and the residuals in the order given."""
        from lobsterlib.figures import biology as draw

        S = np.linspace(1e-3, 1.05, 200) * self.spawners.max()
        errors = np.log(self.recruits / self.predict(self.spawners))
        return draw.stock_recruit(
            self.spawners, self.recruits, (S, self.predict(S)), errors
        )

    def _title(self) -> str:
        note = _checks.note_left_out(self.left_out)
        return f"{self.model.title()} curve through {self.spawners.size} years{note}"


class _Profile:
    """The curves that fit nearly as well as the best. Given b, ln a is a mean of logs."""

    def __init__(self, fit: StockRecruit, level: float) -> None:
        from scipy.special import stdtrit

        self.S, self.R, self.is_ricker = fit.spawners, fit.recruits, fit.model == "ricker"
        # A straight line, and a level one.
        self.lowest, self.highest = 1e-9 / self.S.max(), 1e12 / self.S.min()
        self.best = min(max(fit.b, self.lowest), self.highest)
        df = self.S.size - 2
        t = stdtrit(df, (1 + level) / 2)
        self.allowed = self.logs(self.best).var() * (1 + t**2 / df) + 1e-20

    def logs(self, b: ArrayLike) -> Floats:
        """Each year's value of ln a."""
        bS = np.multiply.outer(b, self.S)
        return np.asarray(
            np.log(self.R / self.S) + (bS if self.is_ricker else np.log1p(bS))
        )

    def slack(self, b: ArrayLike) -> Floats:
        return np.asarray(self.allowed - self.logs(b).var(axis=-1))

    def b_limits(self) -> tuple[float, float]:
        from scipy.optimize import brentq

        def limit(end: float) -> float:
            if self.slack(end) >= 0:
                return end
            ends = 0, math.log(end / self.best)
            return self.best * math.exp(
                brentq(lambda x: float(self.slack(self.best * math.exp(x))), *ends)
            )

        return limit(self.lowest), limit(self.highest)

    def height_limits(self, name: str, low: float, high: float) -> tuple[float, float]:
        """Of a or the most recruits. At any one b, the variance is a parabola in their logs."""

        def furthest(sign: int) -> float:
            def edge(b: Floats) -> Floats:
                log = self.logs(b).mean(axis=-1)
                if name == "most":  # a / b, or a / (b e)
                    log = log - np.log(b) - self.is_ricker
                return np.asarray(-sign * log - np.sqrt(np.maximum(self.slack(b), 0)))

            with np.errstate(over="ignore"):
                return float(np.exp(-sign * edge(np.array(minimise(edge, low, high)))))

        return furthest(-1), furthest(1)


def fit_stock_recruit(
    spawners: ArrayLike, recruits: ArrayLike, model: Shape = "beverton-holt"
) -> StockRecruit:
    r"""Fit a curve of recruits :math:`R` against spawners :math:`S`, with lognormal error.

    .. math:: \text{Beverton-Holt: } R = \frac{a S}{1 + b S} \qquad
              \text{Ricker: } R = a S e^{-b S}

    Warns if the data show no crowding, or no fall in recruits when spawners are few. A year
    with a missing value is left out and counted.

    Parameters
    ----------
    spawners, recruits
        Each year's spawners, beside the recruits *that they produced*. If recruits are
        counted two years after they were spawned, shift that column by two years first.
    model
        ``"beverton-holt"``, which levels off, or ``"ricker"``, which peaks.

    Examples
    --------
    >>> fit = fit_stock_recruit([10, 30, 40, 90], [50, 75, 80, 90])
    >>> round(fit.a, 3), round(fit.b, 3)
    (10.0, 0.1)
    """
    _checks.choice("model", model, ("beverton-holt", "ricker"))
    S, R, left_out = _pairs(spawners, recruits)
    b = _ricker_b(S, R) if model == "ricker" else _beverton_holt_b(S, R)

    # Given b, the rest of the curve is a constant on the log scale: the mean of these.
    if math.isinf(b):
        logs = np.log(R)
    else:
        logs = np.log(R / S) + (b * S if model == "ricker" else np.log1p(b * S))
    if logs.mean() > 500:
        raise InputError(
            "spawners vary too little to carry a curve back to the origin; add years with "
            "more spawners or fewer."
        )
    level, sigma = math.exp(logs.mean()), float(logs.std(ddof=2))

    if b == 0:
        warn(
            "These data show no crowding: recruits for each spawner do not fall as spawners "
            "rise. The best curve is a straight line with no ceiling, so b is 0, and no "
            "sustainable yield can be read from it."
        )
        return StockRecruit(level, 0.0, math.inf, sigma, model, S, R, left_out)
    if math.isinf(b):
        warn(
            "Recruits do not fall with spawners in these data, so the best curve is a level "
            "line, and a and b are unbounded. That says nothing of fewer spawners than "
            f"{S.min():g}."
        )
        return StockRecruit(math.inf, math.inf, level, sigma, model, S, R, left_out)
    most = level / b / (math.e if model == "ricker" else 1)
    return StockRecruit(level, b, most, sigma, model, S, R, left_out)


def _ricker_b(S: Floats, R: Floats) -> float:
    """ln(R / S) = ln a - b S is a straight line."""
    x, y = S / S.mean() - 1, np.log(R / S)
    fall = -float(x @ (y - y.mean()) / (x @ x))
    return fall / float(S.mean()) if fall > 1e-9 else 0.0


def _beverton_holt_b(S: Floats, R: Floats) -> float:
    """Try every b from a straight line to a level one, and then close in on the best."""
    from scipy.optimize import minimize_scalar

    def variance(log_b: ArrayLike) -> Floats:
        crowding = np.log1p(np.multiply.outer(np.exp(log_b), S))
        return np.asarray(np.var(np.log(R / S) + crowding, axis=-1))

    grid = np.linspace(math.log(1e-6 / S.max()), math.log(1e6 / S.min()), 400)
    best = int(variance(grid).argmin())
    if best in (0, grid.size - 1):
        return math.inf if best else 0.0
    # Measured from the best so far, the search is as fine in grams as in tonnes.
    spacing = grid[1] - grid[0]
    found = minimize_scalar(
        lambda x: float(variance(grid[best] + x)),
        bounds=(-spacing, spacing),
        method="bounded",
        options={"xatol": 1e-10},
    )
    return math.exp(grid[best] + found.x)


def _pairs(spawners: ArrayLike, recruits: ArrayLike) -> tuple[Floats, Floats, int]:
    """The checked spawners and recruits, and how many rows lacked one or both."""
    _checks.same_order(spawners=spawners, recruits=recruits)
    S = _checks.with_gaps("spawners", spawners)
    R = _checks.with_gaps("recruits", recruits)
    if S.size != R.size or S.size < 3:
        raise InputError(
            f"spawners has {S.size} values and recruits has {R.size}; give one of each a "
            "year, for at least 3 years."
        )
    for name, values in ("spawners", S), ("recruits", R):
        if (none := values < _checks.SMALLEST).any():
            raise InputError(
                f"{name} is 0 in row {none.argmax() + 1}, and the fit takes its log; "
                "leave that year out, or put in the least that could have been seen."
            )
    used = _checks.complete_rows(S, R)
    S, R = S[used], R[used]
    if S.size < 3:
        raise InputError(
            f"Only {S.size} rows have both spawners and recruits; a curve needs at least 3."
        )
    if np.ptp(S) <= 1e-9 * S.max():
        raise InputError(f"spawners is {S[0]:g} in every year; a curve needs it to vary.")
    return S, R, int((~used).sum())
