"""Length at age, and weight at length."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib._display import Result
from lobsterlib.errors import InputError


@dataclass(frozen=True, repr=False)
class VonBertalanffy(Result):
    r"""The average length of a cohort as it ages.

    .. math:: L(t) = L_\infty\,(1 - e^{-K (t - t_0)})

    Parameters
    ----------
    linf
        The length that the curve approaches.
    k
        How quickly it gets there, per year.
    t0
        The age, in years, at which the curve starts from zero.

    Examples
    --------
    The gap to `linf` halves every ``ln 2 / k`` years:

    >>> growth = VonBertalanffy(linf=200, k=np.log(2) / 3)
    >>> growth.length([3, 6]).round()
    array([100., 150.])
    >>> print(growth.age(175).round(6))
    9.0
    """

    linf: Annotated[float, "Asymptotic length"]
    k: Annotated[float, "Growth coefficient, per year"]
    t0: Annotated[float, "Age at zero length, years"] = 0.0

    def __post_init__(self) -> None:
        _checks.number("linf", self.linf, above=0)
        _checks.number("k", self.k, above=0)
        _checks.number("t0", self.t0)
        _checks.to_python_scalars(self)

    def length(self, age: ArrayLike) -> Floats:
        """Length at each age in years; 0 before `t0`."""
        elapsed = _checks.array("age", age, signed=True) - self.t0
        return -self.linf * np.expm1(-self.k * np.maximum(elapsed, 0))

    def age(self, length: ArrayLike) -> Floats:
        """The age in years at which the curve reaches each length."""
        lengths = _checks.array("length", length)
        require_reached(self, "length", lengths.max(initial=0))
        return self.t0 - np.log1p(-lengths / self.linf) / self.k

    def _title(self) -> str:
        return "Von Bertalanffy growth"


def require_reached(growth: VonBertalanffy, name: str, length: float) -> None:
    """Refuse a length that the curve never gets to."""
    if length >= growth.linf:
        raise InputError(
            f"{name} is {length:g}, which a curve with linf = {growth.linf:g} never "
            "reaches; check that both are in the same unit, or use a larger linf."
        )


@dataclass(frozen=True)
class WeightAtLength:
    """Weight as ``a * length**b``. Call it with lengths, in the unit that `a` is for.

    >>> WeightAtLength(a=0.001, b=3)([50, 100])
    array([ 125., 1000.])
    """

    a: float
    b: float

    def __post_init__(self) -> None:
        _checks.number("a", self.a, above=0)
        _checks.number("b", self.b, above=0, at_most=10)
        _checks.to_python_scalars(self)

    def __call__(self, length: ArrayLike) -> Floats:
        return self.a * _checks.array("length", length) ** self.b
