"""Lengths that must be in the growth curve's unit, and the signs that they are not.

Millimetres mixed with centimetres put a length either far beyond `linf` or under a tenth of it.
"""

import numpy as np

from lobsterlib._checks import Floats
from lobsterlib.biology.growth import VonBertalanffy
from lobsterlib.biology.selectivity import Curve, Dome, KnifeEdge, Logistic, evaluate
from lobsterlib.errors import InputError, warn

_CHECK = "check that both are in the same unit (mm or cm)"


def warn_if_tiny(growth: VonBertalanffy, name: str, length: float) -> None:
    """A length near 0 is taken to mean "all sizes", and passes."""
    if 0.015 * growth.linf < length < 0.1 * growth.linf:
        warn(
            f"{name} is {length:g}, under a tenth of linf = {growth.linf:g}; {_CHECK}.",
        )


def require_same_unit(growth: VonBertalanffy, name: str, curve: Curve) -> None:
    """Refuse a selectivity or maturity curve that rises only at sizes that are never reached."""
    lengths = np.linspace(0.005, 0.995, 199) * growth.linf
    reached = evaluate(name, curve, lengths).max()
    if isinstance(curve, KnifeEdge | Logistic | Dome):
        middle = next(iter(vars(curve).values()))  # its length, l50 or peak
        warn_if_tiny(growth, f"The middle of {name}", middle)
        is_beyond = middle > 1.5 * growth.linf
    else:
        risen = lengths[np.argmax(evaluate(name, curve, lengths) >= reached / 2)]
        warn_if_tiny(growth, f"The middle of {name}", risen)
        is_beyond = reached < 0.1 and _highest(curve, 10 * lengths) > 5 * reached
    if is_beyond:
        raise InputError(
            f"{name} is {reached:.2g} at most, at every size that the animals reach "
            f"(linf = {growth.linf:g}); {_CHECK}."
        )


def require_some(name: str, total: Floats | float) -> None:
    """Refuse a selectivity or maturity curve whose `total` over a whole stock is nothing."""
    if not np.any(total):
        raise InputError(
            f"{name} is 0 at every size that the animals reach; check it, and its unit."
        )


def _highest(curve: Curve, lengths: Floats) -> float:
    """A user's own function need not be defined at lengths that no animal reaches."""
    try:
        with np.errstate(all="ignore"):
            return float(np.max(curve(lengths)))
    except (ValueError, IndexError, KeyError):
        return 0.0
