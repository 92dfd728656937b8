"""The posterior of a season's starting stock, by numerical integration on a grid."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib._display import Result, Table
from lobsterlib.depletion import sensitivity
from lobsterlib.depletion.season_model import (
    PRECISION_RATE,
    PRECISION_SHAPE,
    SeasonModel,
    run_season,
)
from lobsterlib.errors import InputError, warn

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MAX_CELL_SHARE = 0.4  # as for a normal curve whose standard deviation is one cell
_MAX_REFINEMENTS = 8
_MAX_CELLS = 250_000
_BLOCK_SIZE = 200_000


@dataclass(frozen=True, repr=False, eq=False)
class GridPosterior(Result):
    """The result of `integrate_posterior`.

    Attributes
    ----------
    mean
        The posterior mean of the starting stock.
    edges, probability
        Cells of starting stock, and the posterior probability of each.
    log_evidence
        The log of the probability of the data, up to a constant that is the same for
        catch models of the same catch rates. A difference of 3 is odds of 20 to 1.
    prior_decides
        Those of the starting stock's ``"mean"``, ``"q10"``, ``"median"`` and ``"q90"`` that
        come from the prior and not from the data: they move by over a tenth, or past the
        bound, when one of the prior's bounds is moved out a thousandfold.
    """

    mean: float
    edges: Floats
    probability: Floats
    log_evidence: float
    prior_decides: tuple[str, ...] = ()

    def quantile(self, share: ArrayLike) -> Floats:
        """The starting stock below which each `share` of the posterior lies."""
        shares = _checks.proportions("share", share)
        return _quantile(np.log(self.edges), self.probability, shares)

    def summary(self) -> pd.DataFrame:
        """As `Posterior.summary`, for the starting stock alone."""
        stocks = np.exp(_midpoints(np.log(self.edges)))
        cv = np.sqrt(self.probability @ (stocks / self.mean - 1) ** 2)
        row = [self.mean, cv, *self.quantile([0.1, 0.5, 0.9])]
        points = pd.DataFrame([row], ["n0"], ["mean", "cv", "q10", "median", "q90"])
        return sensitivity.mark_summary(points, {"n0": self.prior_decides})

    def plot(self) -> "Figure":
        """Draw the posterior of the starting stock, with its median and middle 80%."""
        from lobsterlib.figures import depletion as draw

        points = self.quantile([0.1, 0.5, 0.9])
        return draw.integrated(self.edges, self.probability, points)

    def _table(self) -> Table:
        return sensitivity.stock_table("Posterior by integration", self.summary())


def integrate_posterior(model: SeasonModel) -> GridPosterior:
    """Integrate out everything but the starting stock.

    The error variance integrates out exactly, leaving a power of the sum of squares, and in
    the catch models so does catchability. The rest is summed on a grid. The cut-offs on the
    variance are ignored, and the nearly flat prior on catchability is taken at its best value.

    Cells are split where the posterior is too sharp for them. Warns if that is not enough,
    and if a bound of the prior decides the median.
    """
    _checks.instance("model", model, SeasonModel)
    edges, nuisance = _first_grid(model)
    for refinement in range(_MAX_REFINEMENTS + 1):
        mass, peak = _mass(
            model, edges, nuisance, *_mortalities(model, sharp=refinement > 0)
        )
        # A sharp posterior is often skewed too, so its quantiles need smaller cells still.
        rough = refinement > 0 and mass.sum(axis=1).max() > _MAX_CELL_SHARE / 3 * mass.sum()
        split_n0, split_nuisance = rough or _too_sharp(mass), _too_sharp(mass.T)
        if not (split_n0 or split_nuisance):
            break
        if refinement == _MAX_REFINEMENTS or mass.size > _MAX_CELLS:
            warn(
                "The posterior is too sharp for the grid, so its intervals are rough. "
                "Check them with sample_posterior."
            )
            break
        edges = _split(edges, mass) if split_n0 else edges
        nuisance = _split(nuisance, mass.T) if split_nuisance else nuisance

    probability = mass.sum(axis=1) / mass.sum()
    mean = float(probability @ np.exp(_midpoints(edges)))
    log_evidence = float(peak + np.log(mass.sum()))
    decided = decided_by_prior(model)["n0"]
    return GridPosterior(mean, np.exp(edges), probability, log_evidence, decided)


def decided_by_prior(model: SeasonModel) -> dict[str, tuple[str, ...]]:
    """Run the sensitivity test, on a coarser grid that goes beyond the prior's bounds."""
    n0, nuisance = (np.append(x[:-1:2], x[-1]) for x in _first_grid(model))
    edges = {"n0": sensitivity.widen(n0)}
    if model.timing is not None:
        nuisance = edges["recruits"] = sensitivity.widen(nuisance)
    mass, _ = _mass(model, edges["n0"], nuisance, *_mortalities(model, sharp=False))
    return sensitivity.follow_the_bounds(model, edges, mass)


def _first_grid(model: SeasonModel) -> tuple[Floats, Floats]:
    """Cell edges for log N0 and for the nuisance parameter.

    That is log(q N0) in the effort model, and log R in the catch model, which has a single
    cell for it if there are no recruits.
    """
    caught, y = model.catch.sum(), model.log_cpue
    edges = _cells(model.scaled.n0, caught * np.array([0.3, 8]), 200, 200)
    if model.removals == "effort":
        mortality_before_fishing = (
            model.priors.m * model.period * np.argmax(model.effort > 0)
        )
        return edges, np.linspace(
            y.min() - 1, y.max() + 1.5 + mortality_before_fishing, 300
        )
    if model.timing is not None:
        return edges, _cells(model.scaled.recruits, caught * np.array([0.05, 3]), 30, 90)
    return edges, np.array([0.0, 1.0])


def _mortalities(model: SeasonModel, sharp: bool) -> tuple[Floats, Floats]:
    """Values of M to sum over, and their weights under its prior."""
    mean, sd = model.priors.m, model.priors.m_sd
    log_survival_sd = sd * model.period * model.catch.size
    if mean >= 3 * sd and log_survival_sd < 0.03 and not sharp:
        # M matters so little that three-point Gauss-Hermite quadrature is enough.
        z, weights = np.polynomial.hermite_e.hermegauss(3)
    else:
        count = int(np.clip(300 * log_survival_sd, 15, 100))
        z = _midpoints(np.linspace(max(-mean / sd, -4.5), 4.5, count + 1))
        weights = np.exp(-(z**2) / 2)
    return mean + sd * z, weights * np.sqrt(2 * np.pi) / weights.sum()


def _mass(
    model: SeasonModel,
    edges: Floats,
    nuisance: Floats,
    mortalities: Floats,
    weights: Floats,
) -> tuple[Floats, float]:
    """Prior times likelihood in each cell, and the log of the peak it was divided by."""
    log_n0, other = _midpoints(edges)[:, None], _midpoints(nuisance)
    fit = _effort_fit if model.removals == "effort" else _catch_fit
    # A few rows at a time, so that a long season needs no more memory than a short one.
    depth = 4 if model.removals == "effort" else model.catch.size
    rows = max(1, _BLOCK_SIZE // (other.size * depth))
    log_density = np.full((log_n0.size, other.size), -np.inf)
    for m, weight in zip(mortalities, weights, strict=True):
        for start in range(0, log_n0.size, rows):
            block = slice(start, start + rows)
            squares, log_q, df = fit(model, log_n0[block], other, m)
            likelihood = -(PRECISION_SHAPE + df / 2) * np.log(PRECISION_RATE + squares / 2)
            prior = model.scaled.log_q_density(log_q) + np.log(weight)
            log_density[block] = np.logaddexp(log_density[block], prior + likelihood)
    peak = float(log_density.max())
    if np.isinf(peak):
        raise InputError(model.scaled.impossible())
    area = np.outer(np.diff(edges) / np.ptp(edges), np.diff(nuisance) / np.ptp(nuisance))
    return np.exp(log_density - peak) * area, peak


def _catch_fit(
    model: SeasonModel, log_n0: Floats, log_recruits: Floats, m: float
) -> tuple[Floats, Floats, int]:
    """The sum of squares (infinite if the stock runs out), log q and degrees of freedom.

    The stock is N0 times the share that survives, plus the stock of a season with N0 = 0.
    Running the season for every cell instead takes two to three times as long.
    """
    N0 = np.exp(log_n0)
    surviving = np.exp(-m * model.period * np.arange(model.catch.size + 1))
    from_zero = np.atleast_2d(run_season(model, 0, np.exp(log_recruits), m, 0))
    possible = N0 > (-from_zero / surviving).max(axis=-1)
    per_animal, offset = (
        (N[..., :-1] + N[..., 1:])[..., model.effort > 0].T / 2
        for N in (surviving, from_zero)
    )
    N_mid = per_animal[:, None, None] * N0 + offset[:, None]  # by period, row and column
    errors = model.log_cpue[:, None, None] - np.log(np.maximum(N_mid, 1e-100, out=N_mid))
    log_q = errors.mean(axis=0)
    errors -= log_q
    squares = np.einsum("t...,t...", errors, errors)
    return np.where(possible, squares, np.inf), log_q, model.log_cpue.size - 1


def _effort_fit(
    model: SeasonModel, log_n0: Floats, log_q_n0: Floats, m: float
) -> tuple[Floats, Floats, int]:
    """As `_catch_fit`. The errors are log U + M t - log(q N0) + q x, for effort so far x.

    That is a linear combination of three columns. The R of their QR factorisation gives the
    same sum of squares from three rows, so the time does not grow with the season's length.
    """
    fished, log_q = model.effort > 0, log_q_n0 - log_n0
    t = model.period * (np.flatnonzero(fished) + 0.5)
    x = (model.effort.cumsum() - model.effort / 2)[fished]
    columns = np.column_stack([model.log_cpue + m * t, np.ones_like(x), x])
    y, one, effort = np.linalg.qr(columns).R.T[..., None, None]
    errors = y - log_q_n0 * one + np.exp(log_q) * effort
    return np.einsum("t...,t...", errors, errors), log_q, x.size


def _too_sharp(mass: Floats) -> bool:
    """Whether one cell holds too much of a typical column."""
    return len(mass) > 1 and mass.max(axis=0).sum() > _MAX_CELL_SHARE * mass.sum()


def _split(edges: Floats, mass: Floats) -> Floats:
    """The edges of the rows of `mass`, with the well-filled rows cut in three."""
    filled = mass.sum(axis=1) > 0.002 * mass.sum()
    chosen = np.convolve(filled, np.ones(3), "same") > 0  # with their neighbours
    thirds = edges[:-1][chosen] + np.diff(edges)[chosen] * np.array([[1 / 3], [2 / 3]])
    return np.unique(np.append(edges, thirds))


def _midpoints(edges: Floats) -> Floats:
    return (edges[1:] + edges[:-1]) / 2


def _quantile(log_edges: Floats, probability: Floats, share: Floats) -> Floats:
    """Quantiles of a histogram whose cells are uniform on the log scale."""
    return np.exp(np.interp(share, np.append(0, probability.cumsum()), log_edges))


def _cells(bounds: tuple[float, float], sharp: Floats, coarse: int, fine: int) -> Floats:
    """Cell edges on the log scale, with extra ones where the posterior can be sharp."""
    low, high = np.log(bounds)
    start, stop = np.log(sharp).clip(low, high)
    return np.unique(
        np.append(np.linspace(low, high, coarse), np.linspace(start, stop, fine))
    )
