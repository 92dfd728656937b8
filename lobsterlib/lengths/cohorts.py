"""Jones's length cohort analysis: from a year's catch at length back to the stock."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

import numpy as np
import pandas as pd

from lobsterlib import _checks
from lobsterlib._display import Result
from lobsterlib.biology.growth import VonBertalanffy
from lobsterlib.errors import InputError, warn
from lobsterlib.lengths.frequencies import LengthFrequency, edge_ages, require

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False, eq=False)
class CohortAnalysis(Result):
    """The result of `cohort_analysis`.

    Attributes
    ----------
    recruits
        The number that reach the first class each year.
    standing_stock
        The number alive at any one moment: the sum of ``mean_number``.
    table
        One row a class, indexed by its midpoint. ``catch`` is as given; ``entering`` is the
        number that grow into the class in a year; ``mean_number`` is the number in it at
        any moment; ``f`` is its fishing mortality per year. Summing ``entering`` counts
        each animal many times.
    """

    recruits: Annotated[float, "Recruits a year"]
    standing_stock: Annotated[float, "Standing stock"]
    table: pd.DataFrame

    def plot(self) -> "Figure":
        """Draw the standing stock and the fishing mortality, by length."""
        from lobsterlib.figures import lengths as draw

        return draw.cohorts(self.table)

    def _title(self) -> str:
        return f"Cohort analysis of {len(self.table)} classes"


def cohort_analysis(
    lengths: LengthFrequency, growth: VonBertalanffy, m: float, terminal_exploitation: float
) -> CohortAnalysis:
    r"""Rebuild a stock in a steady state, working down from its largest class.

    .. math:: N_i = (N_{i+1} H_i + C_i)\,H_i, \qquad H_i = e^{M \Delta t_i / 2}

    :math:`N_i` animals a year grow into class :math:`i`, and :math:`C_i` are caught in it.
    It takes :math:`\Delta t_i` years to grow through.

    That takes the catch at one instant, which fails if :math:`M \Delta t_i` is over 1.
    Such a class is solved exactly, from Baranov's catch equation.

    Parameters
    ----------
    lengths
        A whole year's catch in numbers, not a sample of it. The last class with animals
        stands for all larger ones too.
    m
        Natural mortality, per year.
    terminal_exploitation
        F/Z in that last class.

    Examples
    --------
    With next to no natural deaths, every recruit is caught in the end:

    >>> catch = LengthFrequency([85, 95, 105], [300, 200, 100])
    >>> round(cohort_analysis(catch, VonBertalanffy(200, 0.25), 1e-6, 0.999999).recruits)
    600
    """
    require(lengths)
    _checks.number("m", m, at_least=1e-9)
    share = _checks.number("terminal_exploitation", terminal_exploitation, above=0, below=1)
    C = np.trim_zeros(lengths.pooled, "b")
    dt = np.diff(edge_ages(lengths, growth)[: C.size])
    if dt.size < C.size - 1:
        raise InputError(
            f"The last class starts at {lengths.edges[C.size - 1]:g}, beyond linf = "
            f"{growth.linf:g}; pool the largest classes into one that starts below linf."
        )
    if m * dt.sum() > 100:
        raise InputError(
            f"m is {m:g} and k is {growth.k:g}, so no animal would live to reach the last "
            "class; check that both are per year."
        )
    if (m * dt > 1).any():
        warn(
            f"Animals spend up to {dt.max():.1f} years in one class, so with m = {m:g} "
            "the numbers rest heavily on linf and m. Check both, or use narrower classes, or "
            "pool the largest."
        )

    # N[i] animals a year grow into class i. None leave the last class alive.
    H = np.exp(m * dt / 2)
    N = np.zeros(C.size + 1)
    N[-2] = C[-1] / share
    for i in reversed(range(C.size - 1)):
        if m * dt[i] <= 1:
            N[i] = (N[i + 1] * H[i] + C[i]) * H[i]
        else:
            N[i] = N[i + 1] / _survival(C[i] / N[i + 1], m * dt[i])
    natural_deaths = N[:-1] - N[1:] - C
    mean_number = natural_deaths / m
    table = pd.DataFrame(
        {
            "catch": C,
            "entering": N[:-1],
            "mean_number": mean_number,
            "f": C / mean_number,
        },
        index=pd.Index(lengths.midpoints[: C.size], name="midpoint"),
    )
    return CohortAnalysis(float(N[0]), float(mean_number.sum()), table)


def _survival(caught: float, M: float) -> float:
    """The share that outlive a class, if `caught` are taken for each. Rates are per class."""
    from scipy.optimize import brentq

    def excess(F: float) -> float:
        return float(F / (F + M) * np.expm1(F + M) - caught)

    return float(np.exp(-M - brentq(excess, 0, 1 + np.log1p(caught))))
