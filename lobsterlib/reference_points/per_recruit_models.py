"""Per-recruit models: Beverton and Holt's closed form, and a sum over ages."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib.biology.growth import VonBertalanffy, WeightAtLength, require_reached
from lobsterlib.biology.selectivity import Curve, evaluate
from lobsterlib.biology.units import require_same_unit, warn_if_tiny
from lobsterlib.errors import InputError
from lobsterlib.reference_points.curves import PerRecruit

_NO_MATURITY = "maturity was not given; build the model with it to get spawning biomass."
_MAX_STEPS = 200_000
_VALUES_AT_ONCE = 8000  # bounds the memory, when there are many ages and many F


def beverton_holt(
    growth: VonBertalanffy,
    weight: WeightAtLength,
    m: float,
    lc: float,
    maturity: float | None = None,
    *,
    recruit_length: float = 0.0,
) -> PerRecruit:
    r"""The exact per-recruit model for knife-edge selection and any weight exponent.

    .. math:: Y/R = e^{-M (t_c - t_r)}\,\frac{F}{K}\,W_\infty\,X^{-Z/K} B(X;\,Z/K,\,b + 1)

    :math:`B` is the incomplete beta function, :math:`X = 1 - L_c / L_\infty`, and
    :math:`t_r` and :math:`t_c` are the ages at `recruit_length` and `lc`.

    Parameters
    ----------
    growth, weight
        Length at age and weight at length, in the same unit of length.
    m
        Natural mortality, per year.
    lc, maturity
        The lengths from which all are open to the fishery, and all are mature.
    recruit_length
        The length at which recruits are counted. It scales the results and does not move
        the reference points; keep it fixed when comparing size limits.

    Examples
    --------
    >>> growth, weight = VonBertalanffy(180, 0.25), WeightAtLength(0.001, 3)
    >>> model = beverton_holt(growth, weight, m=0.25, lc=0, maturity=0)
    >>> print(model.biomass(0).round())  # Winf / (4 K) when M = K
    5832.0
    """
    start = _check_biology(growth, weight, m, recruit_length)
    sizes = {"lc": lc} if maturity is None else {"lc": lc, "maturity": maturity}
    for name, length in sizes.items():
        require_reached(growth, name, _checks.number(name, length, at_least=0))
        warn_if_tiny(growth, name, length)
        if length < start:
            raise InputError(
                f"{name} is {length:g}, below recruit_length = {start:g}; "
                "count the recruits at a smaller length."
            )
    mature = None if maturity is None else float(maturity)
    return _ClosedForm(growth, weight, float(m), float(lc), mature, start)


def per_recruit(
    growth: VonBertalanffy,
    weight: WeightAtLength,
    m: float,
    selectivity: Curve,
    maturity: Curve | None = None,
    *,
    recruit_length: float = 0.0,
    step: float = 0.02,
) -> PerRecruit:
    """The per-recruit model for any selectivity, summed over short steps of age.

    `selectivity` and `maturity` are curves of length, such as `Logistic`. Each `step`, in
    years, takes the length at its middle, and the sum ends when natural deaths have left
    one recruit in a million. The other arguments are those of `beverton_holt`.

    With every size selected it gives the closed form's example again:

    >>> growth, weight = VonBertalanffy(180, 0.25), WeightAtLength(0.001, 3)
    >>> print(per_recruit(growth, weight, 0.25, lambda length: 1).biomass(0).round())
    5832.0
    """
    start = _check_biology(growth, weight, m, recruit_length)
    require_same_unit(growth, "selectivity", selectivity)
    if maturity is not None:
        require_same_unit(growth, "maturity", maturity)
        if start and evaluate("maturity", maturity, np.array([0.99 * start])) > 0.05:
            raise InputError(
                f"recruit_length is {start:g}, and some smaller animals are already mature; "
                "count the recruits at a smaller length."
            )
    lifespan = np.log(1e6) / m
    _checks.number("step", step, at_least=lifespan / _MAX_STEPS, below=lifespan)
    ages = growth.age(recruit_length) + np.arange(step / 2, lifespan, step)
    lengths = growth.length(ages)
    return per_recruit_at_age(
        weight(lengths),
        m,
        evaluate("selectivity", selectivity, lengths),
        None if maturity is None else evaluate("maturity", maturity, lengths),
        step=step,
    )


def per_recruit_at_age(
    weight: ArrayLike,
    m: float,
    selectivity: ArrayLike,
    maturity: ArrayLike | None = None,
    *,
    step: float = 1.0,
    before_spawning: tuple[float, float] | None = None,
) -> PerRecruit:
    r"""The per-recruit model for a table with one row an age. None outlive the last row.

    .. math:: N_{i+1} = N_i\,e^{-(M + s_i F)\,\Delta t}

    :math:`N_i` is the share of the recruits that reach row :math:`i`, :math:`s_i` their
    selectivity and :math:`\Delta t` the `step`.

    Parameters
    ----------
    weight, selectivity, maturity
        One value an age, starting with the age at which recruits are counted.
    m
        Natural mortality, per year.
    step
        Years from one age to the next.
    before_spawning
        The shares of each step's fishing and natural mortality that come before spawners
        are counted: ``(0, 0)`` counts them at its start. By default they are averaged over
        the step.

    Examples
    --------
    With F = M = ln 2, three quarters die each year and half of those are caught:

    >>> model = per_recruit_at_age([8, 32], np.log(2), selectivity=[1, 1])
    >>> print(model.yield_per_recruit(np.log(2)).round(6))
    6.0
    """
    _checks.aligned(weight=weight, selectivity=selectivity, maturity=maturity)
    for name, x in ("weight", weight), ("selectivity", selectivity), ("maturity", maturity):
        _checks.in_time_order(name, x)
    weights = _checks.column("weight", weight, "row")
    if not weights.any():
        raise InputError("weight has no value above 0; give the weight at each age.")
    selected = _checks.proportions("selectivity", selectivity)
    mature = None if maturity is None else _checks.proportions("maturity", maturity)
    for name, values in ("selectivity", selected), ("maturity", mature):
        if values is not None and values.shape != weights.shape:
            raise InputError(
                f"{name} has {values.size} values and weight has {weights.size}; "
                "give one of each for every age."
            )
    timing = None
    if before_spawning is not None:
        pair = _checks.proportions("before_spawning", before_spawning)
        if pair.shape != (2,):
            raise InputError(
                f"before_spawning is {before_spawning!r}; give two shares, for F and M."
            )
        timing = float(pair[0]), float(pair[1])
    m = _checks.number("m", m, at_least=0)
    step = _checks.number("step", step, above=0)
    return _AgeSteps(weights, m, selected, mature, step, timing)


def _check_biology(
    growth: VonBertalanffy, weight: WeightAtLength, m: float, recruit_length: float
) -> float:
    """Check the arguments that the length-based models share, and return `recruit_length`."""
    _checks.instance("growth", growth, VonBertalanffy)
    _checks.instance("weight", weight, WeightAtLength)
    _checks.number("m", m, at_least=0.01, at_most=50)
    start = _checks.number("recruit_length", recruit_length, at_least=0)
    require_reached(growth, "recruit_length", start)
    return start


@dataclass(frozen=True)
class _ClosedForm(PerRecruit):
    """The model that `beverton_holt` returns."""

    growth: VonBertalanffy
    weight: WeightAtLength
    m: float
    lc: float
    maturity: float | None
    recruit_length: float

    def _has_maturity(self) -> bool:
        return self.maturity is not None

    def _survival(self, Z: ArrayLike, start: float, end: float) -> Floats:
        """The share that survive to grow from length `start` to length `end`."""
        gaps = (self.growth.linf - end) / (self.growth.linf - start)
        return np.asarray(gaps ** (np.asarray(Z) / self.growth.k))

    def _lifetime_weight(self, Z: ArrayLike, length: float) -> Floats:
        """Weight times survival, integrated over the life left to an animal of `length`.

        It is W_inf X^(-Z/K) B(X; Z/K, b + 1) / K, as in `beverton_holt`.
        """
        from scipy.special import beta, betainc

        K, b = self.growth.k, self.weight.b
        W_inf = self.weight.a * self.growth.linf**b
        X, a = 1 - length / self.growth.linf, np.asarray(Z, dtype=float) / K
        B = beta(a, b + 1) * betainc(a, b + 1, X)  # scipy's betainc is regularised
        scaled = B / np.maximum(X**a, 1e-200)
        if (underflow := X**a < 1e-200).any():
            # X**a underflows when life is very short, and then quadrature is exact.
            nodes, weights = np.polynomial.laguerre.laggauss(20)
            integral = (1 - X * np.exp(-nodes / a[..., None])) ** b @ weights / a
            scaled = np.where(underflow, integral, scaled)
        return np.asarray(W_inf * scaled / K)

    def _exposed(self, f: Floats) -> Floats:
        arriving = self._survival(self.m, self.recruit_length, self.lc)
        return arriving * self._lifetime_weight(self.m + f, self.lc)

    def _spawning(self, f: Floats) -> Floats:
        if self.maturity is None:
            raise InputError(_NO_MATURITY)
        m, lc, lm = self.m, self.lc, self.maturity
        if lm >= lc:
            arriving = self._survival(m, self.recruit_length, lc)
            return (
                arriving * self._survival(m + f, lc, lm) * self._lifetime_weight(m + f, lm)
            )
        # Only the spawners beyond lc are fished: replace their unfished weight.
        unfished = self._survival(m, self.recruit_length, lm) * self._lifetime_weight(m, lm)
        return unfished - self._exposed(np.zeros(())) + self._exposed(f)


@dataclass(frozen=True, eq=False, repr=False)
class _AgeSteps(PerRecruit):
    """The model that `per_recruit` and `per_recruit_at_age` return."""

    weight: Floats
    m: float
    selectivity: Floats
    maturity: Floats | None
    step: float
    before_spawning: tuple[float, float] | None

    def _has_maturity(self) -> bool:
        return self.maturity is not None

    def _numbers(self, f: Floats, timing: tuple[float, float] | None) -> Floats:
        """Survivors in each step, along the last axis: its average, or at `timing`."""
        # F, M and Z are per step, and F includes the selectivity.
        F, M = f[..., None] * (self.selectivity * self.step), self.m * self.step
        Z = M + F
        N = np.exp(Z - Z.cumsum(axis=-1))  # at the start of each step
        if timing is None:
            Z[Z == 0] = 1e-300  # with no deaths, the average is all who enter
            return np.asarray(N * (np.expm1(-Z) / -Z))
        return np.asarray(N * np.exp(-timing[0] * F - timing[1] * M))

    def _total(
        self, f: Floats, share: Floats, timing: tuple[float, float] | None = None
    ) -> Floats:
        """Numbers times weight times `share`, summed over the ages, for a few F at a time."""
        each, rates = self.weight * share * self.step, f.ravel()
        totals, rows = np.empty(f.size), max(_VALUES_AT_ONCE // each.size, 1)
        for i in range(0, f.size, rows):
            totals[i : i + rows] = self._numbers(rates[i : i + rows], timing) @ each
        return totals.reshape(f.shape)[()]

    def _exposed(self, f: Floats) -> Floats:
        return self._total(f, self.selectivity)

    def _spawning(self, f: Floats) -> Floats:
        if self.maturity is None:
            raise InputError(_NO_MATURITY)
        return self._total(f, self.maturity, self.before_spawning)
