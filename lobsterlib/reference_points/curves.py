"""What every per-recruit model offers: its curves, and the reference points on them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

import numpy as np
from numpy.typing import ArrayLike

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib._display import Result
from lobsterlib.biology.stock_recruit import check_steepness, steady_recruits
from lobsterlib.biology.units import require_some
from lobsterlib.errors import InputError, warn

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# At F = 20 a year, two fully selected animals in a billion survive: no search goes further.
F_LIMIT = 20.0
_F_GRID = np.append(0, np.geomspace(1e-3, F_LIMIT, 60))


@dataclass(frozen=True, repr=False)
class ReferencePoints(Result):
    """Fishing mortalities, per year. One that the curve never reaches is infinite."""

    fmax: Annotated[float, "Fmax, for the most yield per recruit"]
    f01: Annotated[float, "F0.1, where the slope is down to a tenth"]
    f_at_ratio: Annotated[float, "F that leaves the SPR"]
    ratio: Annotated[float, "Spawning potential ratio, SPR"]

    def _title(self) -> str:
        return "Reference points"


class PerRecruit(ABC):
    """What one recruit yields and spawns over its life, under steady fishing.

    Build one with `beverton_holt`, `per_recruit` or `per_recruit_at_age`. The curves take
    `f`, the fishing mortality per year at a selectivity of 1, as a number or an array.
    """

    def _has_maturity(self) -> bool:
        return True

    @abstractmethod
    def _exposed(self, f: Floats) -> Floats:
        """`biomass`, for an `f` that has been checked."""

    @abstractmethod
    def _spawning(self, f: Floats) -> Floats:
        """`spawning_biomass`, for an `f` that has been checked."""

    def yield_per_recruit(self, f: ArrayLike) -> Floats:
        """The weight that is caught."""
        rate = _checks.array("f", f)
        return rate * self._exposed(rate)

    def biomass(self, f: ArrayLike) -> Floats:
        """The average weight open to the fishery, for each recruit a year."""
        return self._exposed(_checks.array("f", f))

    def spawning_biomass(self, f: ArrayLike) -> Floats:
        """The weight of mature animals, for each recruit a year."""
        return self._spawning(_checks.array("f", f))

    def spawning_ratio(self, f: ArrayLike) -> Floats:
        """Spawning biomass as a share of what it would be with no fishing."""
        unfished = self.spawning_biomass(0)
        require_some("maturity", unfished)
        return self.spawning_biomass(f) / unfished

    def recruitment(self, f: ArrayLike, steepness: float) -> Floats:
        r"""The long-run recruits, as a share of the unfished stock's. It is 0 for a collapse.

        With spawning ratio :math:`\phi`, and a Beverton-Holt curve of steepness :math:`h`,

        .. math:: R / R_0 = \frac{4 h \phi - (1 - h)}{(5 h - 1)\,\phi}
        """
        return steady_recruits(self.spawning_ratio(f), check_steepness(steepness))[()]

    def sustainable_yield(self, f: ArrayLike, steepness: float) -> Floats:
        """The long-run catch in weight, for each recruit that the unfished stock had."""
        return self.yield_per_recruit(f) * self.recruitment(f, steepness)

    def f_msy(self, steepness: float) -> float:
        """The F that gives the most `sustainable_yield`. At a steepness of 1 it is `fmax`."""
        from scipy.optimize import minimize_scalar

        self._slope_at_origin()
        tried = np.append(np.geomspace(1e-12, 1e-4, 40), _F_GRID[1:])
        if not (best := _peak(self.sustainable_yield(tried, steepness))):
            return _unreached("Sustainable yield has no maximum: it has not begun to fall")
        found = minimize_scalar(
            lambda f: -float(self.sustainable_yield(f, steepness)),
            bounds=(tried[best - 1], tried[best + 1]),
            method="bounded",
            options={"xatol": 1e-7 * tried[best]},
        )
        return float(found.x)

    def fmax(self) -> float:
        """The F that gives the most yield. Warns, and is infinite, if there is no peak."""
        self._slope_at_origin()
        if not (best := _peak(self.yield_per_recruit(_F_GRID))):
            return _unreached("Yield per recruit has no maximum: it has not begun to fall")
        return _solve(self._slope, 0, _F_GRID[best - 1], _F_GRID[best + 1])

    def f01(self) -> float:
        """The F at which yield rises a tenth as steeply with F as it does at first."""
        target = self._slope_at_origin() / 10
        past = self._slope(_F_GRID) < target
        if not past.any():
            return _unreached("There is no F0.1: yield per recruit is still rising steeply")
        first = int(past.argmax())
        return _solve(self._slope, target, _F_GRID[first - 1], _F_GRID[first])

    def f_at_ratio(self, ratio: float) -> float:
        """The F that leaves `ratio` (such as 0.2) of the unfished spawning biomass."""
        ratio = _checks.number("ratio", ratio, above=0, below=1)
        if (floor := self.spawning_ratio(F_LIMIT)) > ratio:
            return _unreached(
                f"No F brings the spawning potential ratio down to {100 * ratio:g}%: "
                f"it is still {floor:.0%}"
            )
        target = ratio * float(self.spawning_biomass(0))
        return _solve(self.spawning_biomass, target, 0, F_LIMIT)

    def reference_points(self, ratio: float = 0.2) -> ReferencePoints:
        """`fmax`, `f01` and `f_at_ratio` together."""
        return ReferencePoints(self.fmax(), self.f01(), self.f_at_ratio(ratio), ratio)

    def plot(self, f: float | None = None) -> "Figure":
        """Draw yield and the spawning ratio against F, marking F0.1 and today's `f`.

        A model with no maturity has only its yield drawn.
        """
        from lobsterlib.figures import advice as draw

        marked = {"$F_{0.1}$": self.f01()}
        if f is not None:
            marked["Now"] = _checks.number("f", f, at_least=0)
        marked = {name: x for name, x in marked.items() if math.isfinite(x)}

        def at(f: ArrayLike) -> Floats:
            ratio = [self.spawning_ratio(f)] if self._has_maturity() else []
            return np.array([f, self.yield_per_recruit(f), *ratio])

        end = 1.5 * max(2 * marked.get("$F_{0.1}$", 1), f or 0)
        return draw.per_recruit(
            at(np.linspace(0, end, 100)), {name: at(x) for name, x in marked.items()}
        )

    def _slope(self, f: ArrayLike) -> Floats:
        """The slope of yield per recruit against F, by central differences."""
        step = 1e-5
        ends = np.add.outer([-step, step], np.asarray(f, dtype=float))
        below, above = ends * self._exposed(ends)
        return np.asarray((above - below) / (2 * step))

    def _slope_at_origin(self) -> float:
        """The slope of yield at F = 0, which is the unfished biomass. It must not be 0."""
        slope = float(self.biomass(0))
        require_some("selectivity", slope)
        return slope


def _peak(yields: Floats) -> int | None:
    """The index of the highest yield after the first, or None if the last is as high."""
    best = max(int(yields.argmax()), 1)
    return None if yields[-1] >= yields[best] * (1 - 1e-9) else best


def _solve(
    curve: Callable[[float], Floats], target: float, low: float, high: float
) -> float:
    """The F between `low` and `high` at which `curve` equals `target`."""
    from scipy.optimize import brentq

    if (float(curve(low)) - target) * (float(curve(high)) - target) > 0:
        raise InputError(
            f"The curve is too flat or too uneven near F = {high:.2g} to find this "
            "reference point; check m, and the step, weights and selectivity."
        )
    return brentq(lambda f: float(curve(f)) - target, low, high, xtol=1e-9)


def _unreached(message: str) -> float:
    """Warn that a reference point lies beyond the search, and return infinity."""
    warn(f"{message} at F = {F_LIMIT:g} a year.")
    return math.inf
