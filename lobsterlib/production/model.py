"""Surplus production: a whole stock as one number that grows back towards a ceiling."""

import math
from dataclasses import dataclass
from typing import Annotated, Literal, cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib._display import Result
from lobsterlib.errors import InputError, warn

Shape = Literal["fox", "schaefer"]
# The greatest surplus, as a share of r B0.
PEAK = {"fox": 1 / math.e, "schaefer": 1 / 4}
# No yearly rate comes near this, and e to much more than it overflows.
_MAX_RATE = 500


def surplus(B: Floats, r: Floats | float, B0: Floats | float, model: Shape) -> Floats:
    r"""What a stock of size B gains in a year. B0 is the carrying capacity.

    .. math:: \text{Fox: } r B \ln(B_0 / B) \qquad \text{Schaefer: } r B\,(1 - B / B_0)
    """
    if model == "fox":
        return np.asarray(r * B * np.log(B0 / np.maximum(B, 1e-100 * B0)))  # 0 for no stock
    return np.asarray(r * B * (1 - B / B0))


def surplus_slope(B: Floats, r: Floats | float, B0: float, model: Shape) -> Floats:
    """How much the surplus rises for each unit added to B."""
    if model == "fox":
        return np.asarray(r * (np.log(B0 / B) - 1))
    return np.asarray(r * (1 - 2 * B / B0))


def next_biomass(
    B: Floats, C: Floats, r: Floats | float, B0: Floats | float, model: Shape
) -> Floats:
    r"""The stock a year later, after a catch of C. It is negative if C is too much.

    .. math:: B_{t+1} = B_t + \text{surplus}(B_t) - C_t
    """
    return B + surplus(B, r, B0, model) - C


def run_forward(
    first: Floats | float,
    r: Floats | float,
    B0: Floats | float,
    model: Shape,
    catch: Floats,
    *,
    catch_is_share: bool = False,
) -> Floats:
    """The stock at the start of each year and after the last, along a new last axis.

    `first`, `r` and `B0` may be arrays, to run many stocks at once.
    """
    B = np.asarray(first, dtype=float)
    path = [B]
    for taken in catch:
        C = taken * B if catch_is_share else taken
        B = np.maximum(next_biomass(B, C, r, B0, model), 0)
        path.append(B)
    return np.stack(path, axis=-1)


def _biomass_at(
    t: float, first: float, r: float, B0: float, model: Shape, F: float
) -> float:
    """The stock at time `t` of a year: the solution of dB/dt = surplus(B) - F B."""
    if first == 0:
        return 0.0
    if model == "fox":  # ln(B / B0) closes its gap to -F / r at the rate r
        gap = math.log(first) - math.log(B0) + F / r
        return B0 * math.exp(gap * math.exp(-r * t) - F / r)
    net = r - F
    crowding = r * (first / B0) * (math.expm1(net * t) / net if net else t)
    return first * math.exp(net * t) / (1 + crowding)


@dataclass(frozen=True, repr=False)
class Production(Result):
    r"""A stock whose yearly surplus depends only on its size :math:`B`.

    .. math:: \text{Fox: } r B \ln(B_0 / B) \qquad \text{Schaefer: } r B\,(1 - B / B_0)

    Parameters
    ----------
    r, k
        The growth rate, per year, and the carrying capacity, :math:`B_0`.
    model
        ``"fox"``, also called Gompertz, or ``"schaefer"``.

    Examples
    --------
    >>> stock = Production(r=0.4, k=1000, model="schaefer")
    >>> stock.msy, stock.f_msy
    (100.0, 0.2)
    """

    r: Annotated[float, "Intrinsic growth rate, per year"]
    k: Annotated[float, "Carrying capacity"]
    model: Annotated[Shape, "Shape"] = "fox"

    def __post_init__(self) -> None:
        _checks.number("r", self.r, above=0, at_most=_MAX_RATE)
        _checks.number("k", self.k, above=0)
        _checks.choice("model", self.model, PEAK)
        _checks.to_python_scalars(self)

    @property
    def msy(self) -> float:
        """The maximum sustainable yield."""
        return self.r * self.k * PEAK[self.model]

    @property
    def f_msy(self) -> float:
        """The fishing mortality, per year, that gives it: MSY over the steady stock."""
        return self.r if self.model == "fox" else self.r / 2

    def surplus(self, biomass: ArrayLike) -> Floats:
        """What a stock of each size gains in a year."""
        return surplus(_checks.array("biomass", biomass), self.r, self.k, self.model)[()]

    def equilibrium(self, f: ArrayLike) -> Floats:
        """The size at which the stock settles under fishing mortality `f`, per year."""
        F_over_r = _checks.array("f", f) / self.r
        return self.k * (
            np.exp(-F_over_r) if self.model == "fox" else (1 - F_over_r).clip(0)
        )

    def project(
        self,
        catch: ArrayLike | None = None,
        *,
        f: ArrayLike | None = None,
        start: float | None = None,
    ) -> Floats:
        """The stock at the start of each year and after the last, from `start` or `k`.

        This takes one step a year. Give each year's `catch`, or `f`, its catch as a share
        of the stock at its start. That share is not the fishing mortality :math:`F = qE`,
        which is an instantaneous rate: for that use `fish`.
        A stock that is asked for more than it has falls to 0 and stays there.
        """
        if (catch is None) == (f is None):
            raise InputError("Give project one of catch and f.")
        name, given = ("f", f) if catch is None else ("catch", catch)
        taken = _checks.column(name, cast(ArrayLike, given), "year")
        _checks.no_gaps(name, given, "year")
        first = self._start(start)
        path = run_forward(
            first, self.r, self.k, self.model, taken, catch_is_share=catch is None
        )
        if f is not None and path[-1] == 0 and taken.max(initial=0) > 1:
            warn(
                f"f reaches {taken.max():g}, more than the whole stock in one yearly step. "
                "If it is a fishing mortality use fish, or take shorter steps, dividing "
                "both r and f."
            )
        elif catch is not None and taken.max(initial=0) > 100 * self.k:
            warn(
                f"catch reaches {taken.max():g}, over 100 times the carrying capacity of "
                f"{self.k:g}. Give both in the same unit."
            )
        elif np.any(path[:-1] + surplus(path[:-1], self.r, self.k, self.model) < 0):
            warn(
                f"The stock reaches {path.max():g}, so far above its capacity of {self.k:g} "
                "that one yearly step of crowding wipes it out. Check start and r, or use "
                "fish, which takes no steps."
            )
        return path

    def fish(self, f: ArrayLike, start: float | None = None) -> pd.DataFrame:
        r"""Follow the stock while it grows and is fished all through each year.

        .. math:: dB/dt = \text{surplus}(B) - F B, \qquad C = F \bar B

        Parameters
        ----------
        f
            Each year's fishing mortality, :math:`F = qE`. It is a rate, and may exceed 1.
        start
            The first stock. By default it is unfished.

        Returns
        -------
        DataFrame
            A row a year: the stock at its ``start`` and ``end``, its ``average``
            :math:`\bar B`, and the ``catch``.

        Examples
        --------
        >>> years = Production(r=0.4, k=1000, model="schaefer").fish([0.2] * 60)
        >>> years["catch"].iloc[[0, -1]].round().tolist()
        [183.0, 100.0]
        """
        from scipy import integrate

        rates = _checks.column("f", f, "year")
        _checks.no_gaps("f", f, "year")
        first = self._start(start)
        if rates.max(initial=0) > _MAX_RATE:
            raise InputError(
                f"f reaches {rates.max():g}, but is a rate per year, seldom above 3. "
                "If it is effort, multiply it by the catchability."
            )
        years = []
        for F in rates:
            year = first, self.r, self.k, self.model, F
            last = _biomass_at(1, *year)
            average = integrate.quad(_biomass_at, 0, 1, year, epsabs=1e-12 * self.k)[0]
            years.append((first, last, average, F * average))
            first = last
        return pd.DataFrame(years, columns=["start", "end", "average", "catch"])

    def _start(self, start: float | None) -> float:
        """The first year's stock, checked. By default it is unfished."""
        if start is None:
            return float(self.k)
        first = _checks.number("start", start, at_least=0)
        if first > 100 * self.k:
            raise InputError(
                f"start is {first:g}, over 100 times the carrying capacity of {self.k:g}; "
                "give both in the same unit."
            )
        return first

    def _title(self) -> str:
        return "Surplus production"
