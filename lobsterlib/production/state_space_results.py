"""What a state-space fit gives: its status, its projections and its retrospective analysis."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib._display import Result, Table
from lobsterlib._regression import runs_test
from lobsterlib.errors import InputError, warn
from lobsterlib.production import diagnostics
from lobsterlib.production.importance import Sample
from lobsterlib.production.model import PEAK, Shape, next_biomass
from lobsterlib.production.posterior import Posterior

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The stock that gives MSY, as a share of the capacity.
BMSY = {"fox": 1 / math.e, "schaefer": 1 / 2}


@dataclass(frozen=True, repr=False, eq=False)
class Retrospective(Result):
    r"""The result of `StateSpaceFit.retrospective`.

    Mohn's rho is the mean, over the peels, of a peel's estimate for its last year over the
    full fit's estimate for that year, less 1. If it is positive, new data lower the estimate.

    Attributes
    ----------
    estimates
        The medians, ``b_over_bmsy`` and ``f_over_fmsy``, by ``peel`` (the number of years left
        out) and ``year`` (from 1).
    """

    rho_b: Annotated[float, "Mohn's rho of B / Bmsy"]
    rho_f: Annotated[float, "Mohn's rho of F / Fmsy"]
    estimates: pd.DataFrame

    def plot(self, first_year: int = 1) -> "Figure":
        """Draw each peel beside the full fit. The years are numbered from `first_year`."""
        from lobsterlib.figures import production as draw

        b, f = _by_peel(self.estimates)
        return draw.retrospective(_years(first_year, len(b)), b, f, self.rho_b, self.rho_f)

    def _title(self) -> str:
        return f"Retrospective analysis, with {self.estimates.index[-1][0]} peel(s)"


@dataclass(frozen=True, repr=False, eq=False)
class StateSpaceFit(Result):
    """The result of `fit_state_space`. Its single numbers are medians of the posterior.

    Attributes
    ----------
    b_over_bmsy, f_over_fmsy
        The last year's opening stock, and the share of it that was caught, each over the
        value that gives MSY.
    p_overfished, p_overfishing
        The probabilities that the first is under 1, and that the second is over 1. All four
        are withheld, as NaN, if an index fails its residual test and ends away from the fit
        (by 0.25 in its log, or 0.1 for one of several), if an outlier drives them, or if only
        the default `start` sets them.
    q, sigma, tau
        The catchability, and the standard deviations of the process error and of the
        observation error. `tau` is what the fit adds to `cpue_error` and `cv`. Of several
        indices, `q` and `tau` are the first's.
    failed_checks
        A sentence for each diagnostic that failed. Give status or advice only if it is empty.
    prior_limits
        The ends of 95% intervals that the prior sets, and not the data: any of
        ``"lower msy"``, ``"upper msy"``, ``"lower k"`` and ``"upper k"``. It has
        ``"status"`` if that is the default `start`'s.
    indices
        A row an index: its ``q`` and ``tau``, the root mean square of its residuals
        (``rmse``), the P value of their runs test (``runs_p``), and whether they ``passed``.
    residuals
        The log of observed over fitted, with a row a year and a column an index.
    effective_draws, tail, converged
        How many independent draws `draws` is worth; the Pareto shape of the largest
        weights, which is under 0.7; and True, since a fit that does not converge is refused.
    draws
        A row a draw: ``msy``, ``r``, ``k``, ``q``, ``sigma``, ``tau``, ``b_over_bmsy``
        and ``f_over_fmsy``.
    biomass, yearly_b_over_bmsy, yearly_f_over_fmsy
        A row for each of those draws, and a column a year.
    luck
        Likewise, the process error on the way from each year to the next: one column fewer.
    catch, cpue
        The data. Several indices have a column each.
    r_prior, start, process_error
        The priors that were used.
    """

    msy: Annotated[float, "Maximum sustainable yield"]
    r: Annotated[float, "Intrinsic growth rate, per year"]
    k: Annotated[float, "Carrying capacity"]
    q: Annotated[float, "Catchability"]
    sigma: Annotated[float, "Process error"]
    tau: Annotated[float, "Observation error"]
    b_over_bmsy: Annotated[float, "Last year's B / Bmsy"]
    f_over_fmsy: Annotated[float, "Last year's F / Fmsy"]
    p_overfished: Annotated[float, "Probability that B is under Bmsy"]
    p_overfishing: Annotated[float, "Probability that F is over Fmsy"]
    effective_draws: Annotated[int, "Effective sample size"]
    tail: float
    converged: bool
    model: Shape
    draws: pd.DataFrame
    biomass: Floats
    yearly_b_over_bmsy: Floats
    yearly_f_over_fmsy: Floats
    luck: Floats
    catch: Floats
    cpue: Floats
    indices: pd.DataFrame
    residuals: pd.DataFrame
    failed_checks: tuple[str, ...]
    prior_limits: tuple[str, ...]
    r_prior: tuple[float, float]
    start: tuple[float, float]
    process_error: float
    _posterior: Posterior
    _evidence: float

    def project(
        self, catches: ArrayLike, years: int = 10, *, limit: float = 0.5, seed: int = 0
    ) -> pd.DataFrame:
        """The risks of taking each of `catches` every year, for `years` after the data end.

        Every draw is run forward with new process errors, the same under each catch.

        Returns
        -------
        DataFrame
            A row for each ``catch``. ``b_over_bmsy`` is the median and ``p_overfished`` the
            probability of being under 1, after the last of those catches. ``p_overfishing``
            is for the last year. ``p_below_limit`` is the probability that B / Bmsy is under
            `limit` after any of them.
        """
        C = _checks.array("catches", catches).reshape(-1, 1)
        if not C.size:
            raise InputError("catches is empty; give one or more yearly catches to try.")
        years = _checks.integer("years", years, at_least=1, at_most=200)
        limit = _checks.number("limit", limit, at_least=0.001, at_most=2)
        rng = _checks.generator(seed)
        if math.isnan(self.b_over_bmsy):
            raise InputError(f"The fit has no status to project. {self.failed_checks[0]}")
        if self.failed_checks:
            warn(f"Give no advice from this projection. {self.failed_checks[0]}")

        r, B0, sigma, msy = self.draws[["r", "k", "sigma", "msy"]].to_numpy().T
        Bmsy = BMSY[self.model] * B0

        def step(B: Floats, C: Floats) -> Floats:
            survivors = np.maximum(next_biomass(B, C, r, B0, self.model), 0)
            return np.asarray(survivors * rng.lognormal(0, sigma))

        last_catch = msy * self.yearly_f_over_fmsy[:, -1] * self.yearly_b_over_bmsy[:, -1]
        B, lowest = step(self.biomass[:, -1], last_catch), np.array(np.inf)
        for _ in range(years):
            overfishing = msy * B / Bmsy < C
            B = step(B, C)
            lowest = np.minimum(lowest, B)
        risks = {
            "b_over_bmsy": np.median(B / Bmsy, axis=1),
            "p_overfished": np.mean(Bmsy > B, axis=1),
            "p_overfishing": overfishing.mean(axis=1),
            "p_below_limit": np.mean(lowest < limit * Bmsy, axis=1),
        }
        return pd.DataFrame(risks, pd.Index(C[:, 0], name="catch"))

    def retrospective(self, peels: int = 5, *, seed: int = 0) -> Retrospective:
        """Refit without the last year, the last two, and so on up to `peels` years.

        The priors stay as they were. An index is dropped once it has under three values.
        """
        peels, rng = _checks.integer("peels", peels, at_least=1), _checks.generator(seed)
        whole = self._posterior
        values = np.cumsum(~np.isnan(whole.U), axis=1)
        if peels > (most := np.count_nonzero(values.max(axis=0) >= 3) - 1):
            raise InputError(
                f"peels is {peels}, but at most {most} year(s) can be left out: a fit needs "
                "three values of an index."
            )
        fits = [self]
        for peel in range(1, peels + 1):
            kept = values[:, -peel - 1] >= 3
            peeled = replace(
                whole,
                catch=whole.catch[:-peel],
                U=whole.U[kept, :-peel],
                known_sd=whole.known_sd[kept, :-peel],
                names=tuple(x for x, keep in zip(whole.names, kept, strict=True) if keep),
            )
            if not (fit := fit_posterior(peeled, min(len(self.draws), 2000), rng)):
                raise InputError(
                    f"Without its last {peel} year(s), the fit did not converge. Try fewer "
                    "peels, another seed, or narrower priors."
                )
            fits.append(fit)
        estimates = pd.concat(dict(enumerate(map(_yearly, fits))), names=["peel"])
        rho_b, rho_f = map(_mohns_rho, _by_peel(estimates))
        return Retrospective(rho_b, rho_f, estimates)

    def plot(self, first_year: int = 1) -> "Figure":
        """Draw the fit to the catch rates, each year's process error, and the Kobe plot.

        The years are numbered from `first_year`. Several indices are put on the first's scale.
        """
        from lobsterlib.figures import production as draw

        q = self.indices["q"]
        cpue = pd.DataFrame(self._posterior.U.T, columns=q.index) * (self.q / q)
        fitted = self.draws["q"].to_numpy()[:, None] * self.biomass
        years = _years(first_year, self.catch.size)
        return draw.state_space_fit(years, cpue, fitted, self.luck, self._status())

    def kobe(self, first_year: int = 1) -> "Figure":
        """Draw the Kobe plot alone: F / Fmsy against B / Bmsy, year by year."""
        from lobsterlib.figures import production as draw

        return draw.kobe(_years(first_year, self.catch.size), self._status())

    def _status(self) -> tuple[Floats, Floats] | None:
        if math.isnan(self.b_over_bmsy):
            return None
        return self.yearly_b_over_bmsy, self.yearly_f_over_fmsy

    def _title(self) -> str:
        return f"State-space {self.model.title()} model over {self.catch.size} years"

    def _table(self) -> Table:
        table = super()._table()
        rows = list(table.rows)
        if self.prior_limits:
            limits = ", ".join(self.prior_limits)
            rows.append(("Limits that are the prior's", ".prior_limits", limits))
        if self.failed_checks:
            rows.append(("Checks failed", ".failed_checks", str(len(self.failed_checks))))
        return replace(table, rows=rows)


def fit_posterior(
    posterior: Posterior, draws: int, rng: np.random.Generator, quick: bool = True
) -> StateSpaceFit | None:
    """The fit under exactly these priors, or None if no sample converges."""
    gaps = np.isnan(posterior.U).all(axis=0).any()
    if quick and not gaps and (found := posterior.sample(draws, rng, quick=True)):
        fit = _summarise(posterior, found)
        # A quick sample can take an index for noise, and miss the stocks that follow it.
        if fit.indices["passed"].all():
            return fit
    found = posterior.sample(draws, rng, quick=False)
    return _summarise(posterior, found) if found else None


def _summarise(posterior: Posterior, found: Sample) -> StateSpaceFit:
    """The fit that a sample gives, with its diagnostics."""
    model, U, names = posterior.model, posterior.U, list(posterior.names)
    *logs, paths = posterior.split(found.results)
    r, B0, qB0, sigma, tau = map(np.exp, logs)
    x, C_over_B0 = np.split(paths, 2)
    P = np.exp(x)
    expected = np.maximum(next_biomass(P, C_over_B0, r, 1.0, model), 1e-30)
    b_over_bmsy = P / BMSY[model]
    f_over_fmsy = C_over_B0 / (r * PEAK[model]) / b_over_bmsy

    residuals = np.log(U) - np.median(np.log(qB0)[:, None] + x, axis=-1)
    z = residuals / np.hypot(posterior.known_sd, np.median(tau, axis=1)[:, None])
    rmse = np.sqrt(np.nanmean(residuals**2, axis=1))
    faults = [
        diagnostics.residual_fault(row, 0.05 / len(U)) if size > 0.03 else ""
        for row, size in zip(z, rmse, strict=True)
    ]
    failed = [
        f"The model does not explain {name}: its residuals {fault}."
        for name, fault in zip(names, faults, strict=True)
        if fault
    ]
    # If indices disagree, the fit may have sided with the wrong one, so less is allowed.
    gap = 0.25 if len(U) == 1 else 0.1
    ends_away = any(
        fault and diagnostics.ends_away(residuals[i], z[i], gap)
        for i, fault in enumerate(faults)
    )
    columns = {
        "msy": r * B0 * PEAK[model],
        "r": r,
        "k": B0,
        "q": qB0[0] / B0,
        "sigma": sigma,
        "tau": tau[0],
        "b_over_bmsy": b_over_bmsy[-1],
        "f_over_fmsy": f_over_fmsy[-1],
    }
    medians = dict(
        zip(columns, np.median(list(columns.values()), axis=1).tolist(), strict=True)
    )
    if medians["sigma"] > 2 * posterior.process_error:
        failed.append(
            f"The process residuals (the stock's good and bad years), at {medians['sigma']:.2f}, "
            f"are much larger than a process_error of {posterior.process_error:g} allows."
        )
    indices = {
        "q": np.median(qB0 / B0, axis=1),
        "tau": np.median(tau, axis=1),
        "rmse": rmse,
        "runs_p": [runs_test(row) for row in residuals],
        "passed": [not fault for fault in faults],
    }
    fit = StateSpaceFit(
        **medians,
        p_overfished=float(np.mean(b_over_bmsy[-1] < 1)),
        p_overfishing=float(np.mean(f_over_fmsy[-1] > 1)),
        effective_draws=round(found.effective),
        tail=found.tail,
        converged=True,
        model=model,
        draws=pd.DataFrame(columns),
        biomass=(P * B0).T,
        yearly_b_over_bmsy=b_over_bmsy.T,
        yearly_f_over_fmsy=f_over_fmsy.T,
        luck=(x[1:] - np.log(expected[:-1])).T,
        catch=posterior.catch,
        cpue=U[0] if len(U) == 1 else U.T,
        indices=pd.DataFrame(indices, names),
        residuals=pd.DataFrame(residuals.T, columns=names),
        failed_checks=tuple(failed),
        prior_limits=_prior_limits(posterior, columns["msy"], B0),
        r_prior=posterior.r,
        start=posterior.start,
        process_error=posterior.process_error,
        _posterior=posterior,
        _evidence=found.evidence,
    )
    return without_status(fit) if ends_away else fit


def without_status(fit: StateSpaceFit, *why: str) -> StateSpaceFit:
    """The same fit with its status withheld, and with `why` as its first failed checks."""
    return replace(
        fit,
        b_over_bmsy=math.nan,
        f_over_fmsy=math.nan,
        p_overfished=math.nan,
        p_overfishing=math.nan,
        draws=fit.draws.assign(b_over_bmsy=math.nan, f_over_fmsy=math.nan),
        failed_checks=(*why, *fit.failed_checks),
    )


def _prior_limits(posterior: Posterior, msy: Floats, B0: Floats) -> tuple[str, ...]:
    """The ends of the intervals of MSY and k that the data do not set."""
    (r, r_sd), (k, k_sd) = posterior.r, posterior.k
    log_k = (
        math.log(k) - k_sd**2
    )  # a prior that is flat in q favours small stocks this much
    log_msy = math.log(r * PEAK[posterior.model]) + log_k
    of_msy = diagnostics.limits_of_the_prior(msy, log_msy, math.hypot(r_sd, k_sd))
    of_k = diagnostics.limits_of_the_prior(B0, log_k, k_sd)
    # An open k leaves MSY open too, unless the largest stocks make up for it by being slow.
    if "upper" in of_k and np.median(msy[np.quantile(B0, 0.95) <= B0]) > np.median(msy):
        of_msy = sorted({*of_msy, "upper"})
    return (*(f"{end} msy" for end in of_msy), *(f"{end} k" for end in of_k))


def _yearly(fit: StateSpaceFit) -> pd.DataFrame:
    medians = np.median([fit.yearly_b_over_bmsy, fit.yearly_f_over_fmsy], axis=1)
    years = pd.RangeIndex(1, fit.catch.size + 1, name="year")
    return pd.DataFrame(medians.T, years, ["b_over_bmsy", "f_over_fmsy"])


def _by_peel(estimates: pd.DataFrame) -> list[Floats]:
    """B / Bmsy and F / Fmsy, each with a row a year and a column a peel."""
    return [column.unstack("peel").to_numpy() for _, column in estimates.items()]


def _mohns_rho(medians: Floats) -> float:
    """The mean relative error of the peels' last years. A year with no fishing has none."""
    peels = np.arange(1, medians.shape[1])
    peeled, full = medians[-1 - peels, peels], medians[-1 - peels, 0]
    return float(np.mean(peeled[full > 0] / full[full > 0]) - 1) if full.any() else 0.0


def _years(first_year: int, count: int) -> Floats:
    return _checks.integer("first_year", first_year, at_least=0) + np.arange(float(count))
