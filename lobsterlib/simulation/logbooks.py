"""A simulated depletion experiment, on a stock with no ages or sizes."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lobsterlib import _checks

# Made once: naming the columns on each call would double the time of a simulation.
_COLUMNS = pd.Index(["catch", "effort", "stock"])


def simulate_depletion(
    n0: float,
    q: float,
    effort: ArrayLike,
    *,
    m: float = 0.0,
    recruitment: ArrayLike = 0.0,
    q_change: float = 0.0,
    period: float = 1 / 365,
    sigma: ArrayLike = 0.0,
    rho: float = 0.0,
    seed: int | np.random.Generator = 0,
) -> pd.DataFrame:
    r"""Simulate a logbook from a stock that is being fished down.

    Within a period, fishing, natural deaths and recruitment all act at steady rates:

    .. math:: dN/dt = R - (F + M)\,N

    Parameters
    ----------
    n0, q
        The true stock and catchability at the start.
    effort
        One value a period.
    m
        Natural mortality, per year.
    recruitment
        Animals that join the stock, per year: one rate, or one for each period.
    q_change
        The steady change in catchability from the first period to the last: -0.2 is a
        fall of 20%.
    period
        The length of a period in years; a day by default.
    sigma, rho
        Process noise: the standard deviation of log catchability, and its correlation from one
        period to the next. With ``sigma=0`` nothing is random. `sigma` may differ by period.
    seed
        A seed, or a generator to draw from.

    Returns
    -------
    DataFrame
        ``catch``, ``effort`` and the true ``stock`` at the start of each period.

    Examples
    --------
    >>> trip = simulate_depletion(1000, np.log(2), effort=[1, 1, 1])
    >>> trip["catch"].round().tolist()
    [500.0, 250.0, 125.0]
    """
    from scipy.special import exprel

    N = _checks.number("n0", n0, above=0)
    _checks.number("q", q, above=0)
    _checks.number("q_change", q_change, above=-1)
    _checks.number("period", period, above=0)
    _checks.number("rho", rho, above=-1, below=1)
    # M, R and F are per period.
    M = _checks.number("m", m, at_least=0) * period
    _checks.aligned(effort=effort, recruitment=recruitment, sigma=sigma)
    E = _checks.column("effort", effort)
    R = _checks.one_or_each("recruitment", recruitment, E.size, "period") * period
    sd = _checks.one_or_each("sigma", sigma, E.size, "period")

    noise = _checks.generator(seed).normal(size=E.size)  # made AR(1), with variance 1
    for t in range(1, E.size):
        noise[t] = rho * noise[t - 1] + np.sqrt(1 - rho**2) * noise[t]
    trend = np.linspace(1, 1 + q_change, E.size)
    F = q * trend * np.exp(sd * noise - sd**2 / 2) * E
    Z = F + M

    stock, catch = np.zeros(E.size), np.zeros(E.size)
    for t in range(E.size):
        stock[t] = N
        N = N * np.exp(-Z[t]) + R[t] * exprel(-Z[t])  # exprel(-Z) = (1 - exp(-Z)) / Z
        if F[t] > 0:
            catch[t] = F[t] / Z[t] * max(stock[t] + R[t] - N, 0)
    return pd.DataFrame(np.array([catch, E, stock]).T, columns=_COLUMNS.copy())
