"""The steady state behind LBSPR, and the likelihood of a sample under it."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from lobsterlib._checks import Floats
from lobsterlib.errors import InputError

# The search is over x = l50 / linf, ln((l95 - l50) / linf) and ln(1 + F/M), within these.
_MAX_F_OVER_M = 50
_LOWER = np.array([0, math.log(1e-4), 0])
_UPPER = np.array([1.2, 0, math.log1p(_MAX_F_OVER_M)])
# Added to every class's share, so that one animal of an impossible size cannot rule the fit.
_ROBUST_SHARE = 1e-6
_GROUPS = 13
_STEPS_TO_LINF = 200
# How firmly a profile holds its quantity, against the deviance residuals of one animal.
_PENALTY = 10


class Equilibrium:
    """Recruits followed from length 0, in small steps, in groups with their own final size.

    Parameters
    ----------
    edges
        Of the length classes, from 0 to beyond the largest group's final size.
    linf, m_over_k, growth_cv, growth_span
        As in `lbspr`.

    Attributes
    ----------
    cuts, lengths
        The edges and the middles of the steps. Each class is a whole number of steps.
    scales
        Each group's final size as a multiple of `linf`, one a row.
    """

    def __init__(
        self,
        edges: Floats,
        linf: float,
        m_over_k: float,
        growth_cv: float,
        growth_span: float,
    ) -> None:
        self._m_over_k = m_over_k
        split = math.ceil(np.diff(edges).max() / linf * _STEPS_TO_LINF - 1e-6)
        places = np.arange((edges.size - 1) * split + 1) / split
        self._class_starts = split * np.arange(edges.size - 1)
        self.cuts = np.interp(places, np.arange(edges.size), edges)
        self.lengths = (self.cuts[:-1] + self.cuts[1:]) / 2

        deviations = np.linspace(-growth_span, growth_span, _GROUPS)[:, None]
        self.scales = 1 + growth_cv * deviations
        density = np.exp(-(deviations**2) / 2)
        self._recruits = density / density.sum()

        # (Linf - L2) / (Linf - L1), for each group and each step from L1 to L2.
        gap = np.maximum(linf * self.scales - self.cuts, 0)
        with np.errstate(divide="ignore"):
            self._log_gap_ratio = np.log(gap[:, 1:] / np.where(gap > 0, gap, 1)[:, :-1])

    def logistic(self, l50: float, l95: float) -> Floats:
        """The curve's average over each step, which moves smoothly however sharp it is."""
        x = math.log(19) * (self.cuts - l50) / (l95 - l50)
        return np.asarray(np.diff(np.logaddexp(0, x)) / np.diff(x))

    def numbers(self, f_over_m: float, s: Floats) -> Floats:
        """The number alive in each group and step, for each 1/K years' recruits."""
        z_over_k = self._m_over_k * (1 + f_over_m * s)
        # The product of gap_ratio ** (Z/K) over the steps so far, taken in logs.
        surviving = np.exp(np.cumsum(z_over_k * self._log_gap_ratio, axis=1))
        entering = np.hstack([np.ones((_GROUPS, 1)), surviving[:, :-1]])
        return np.asarray(self._recruits * (entering - surviving) / z_over_k)

    def catch(self, f_over_m: float, s: Floats) -> Floats:
        """The share of the catch that is in each class, under selectivity `s`."""
        caught = s * self.numbers(f_over_m, s).sum(axis=0)
        return np.add.reduceat(caught, self._class_starts) / (caught.sum() or 1)

    def spr(self, f_over_m: float, s: Floats, eggs: Floats) -> float:
        """The spawning potential ratio, given one animal's `eggs` in each group and step."""
        fished, unfished = self.numbers(f_over_m, s), self.numbers(0, s)
        return float(np.sum(eggs * fished) / np.sum(eggs * unfished))


@dataclass(frozen=True, eq=False)
class Likelihood:
    """The multinomial likelihood of one sample, at each point `x` of the search.

    Attributes
    ----------
    edges, shares
        Each class's lower edge, and its share of the sample. The last takes all larger sizes.
    in_reach, eggs
        For each of the `model`'s steps: the share that the gear can reach, and the eggs.
    """

    model: Equilibrium
    linf: float
    edges: Floats
    shares: Floats
    in_reach: Floats
    eggs: Floats

    def parameters(self, x: Floats) -> tuple[float, float, float]:
        """l50, l95 and F/M."""
        l50, l95 = self.linf * x[0], self.linf * (x[0] + np.exp(x[1]))
        return float(l50), float(l95), math.expm1(x[2])

    def expected(self, x: Floats, fished: bool = True) -> Floats:
        """The share of the catch that should be in each class."""
        l50, l95, f_over_m = self.parameters(x)
        s = self.in_reach * self.model.logistic(l50, l95)
        caught = self.model.catch(f_over_m if fished else 0, s)
        return np.add.reduceat(caught, np.arange(self.shares.size))

    def estimate(self, name: str, x: Floats) -> float:
        """The value of "spr", "f_over_m", "l50" or "l95"."""
        l50, l95, f_over_m = self.parameters(x)
        if name == "spr":
            s = self.in_reach * self.model.logistic(l50, l95)
            return self.model.spr(f_over_m, s, self.eggs)
        return {"l50": l50, "l95": l95, "f_over_m": f_over_m}[name]

    def residuals(self, x: Floats) -> Floats:
        """Deviance residuals: the least sum of their squares is the highest likelihood."""
        observed = self.shares + _ROBUST_SHARE
        excess = (self.expected(x) - self.shares) / observed
        return np.sign(excess) * np.sqrt(2 * observed * np.abs(excess - np.log1p(excess)))

    def deviance(self, x: Floats) -> float:
        """The deviance, for each animal in the sample."""
        return float(np.sum(self.residuals(x) ** 2))

    def maximise(self) -> Floats:
        """The likeliest `x`. One on an edge of the search is refused."""
        from scipy.optimize import least_squares

        # Selection rises somewhere on the left of the sample: start from the best of a few tries.
        width = self.edges[2] - self.edges[1]
        places = np.searchsorted(self.shares.cumsum(), [0.02, 0.15, 0.4, 0.7])
        low, *middles = self.edges[places] + width
        tries = [
            [l50 / self.linf, math.log((l50 - low + width) / self.linf), log_f]
            for l50 in middles
            for log_f in (0.3, 1, 2)
        ]
        start = min(np.clip(tries, _LOWER, _UPPER), key=self.deviance)
        found = least_squares(self.residuals, start, bounds=(_LOWER, _UPPER), max_nfev=1000)
        if cause := _edge_of_search(found.x):
            raise InputError(f"These lengths give no estimate. {cause}")
        if not found.success:
            raise InputError(
                "The search found no best fit to these lengths; check linf and m_over_k, and "
                "that the lengths have one main peak."
            )
        # The search comes very near to no fishing, but never lands on it.
        return np.array([*found.x[:2], found.x[2] if found.x[2] > 1e-6 else 0])

    def limit(self, name: str, best: Floats, rise: float, sign: int) -> float:
        """Where the profile deviance of `name` has risen by `rise`, on one side of `best`."""
        from scipy.optimize import brentq, least_squares

        def scaled(x: Floats) -> float:
            """The quantity, on a scale on which its profile is nearly a parabola."""
            value = self.estimate(name, x)
            if name == "spr":
                return math.log(value + 1e-9)
            return math.log1p(value) if name == "f_over_m" else value / self.linf

        centre, least = scaled(best), self.deviance(best)
        # From a knife edge the search could not tell that a gentler curve fits too.
        gentle = math.log((self.edges[2] - self.edges[1]) / 2 / self.linf)
        start = np.clip([best[0], max(best[1], gentle), max(best[2], 0.01)], _LOWER, _UPPER)

        @cache
        def refit(shift: float) -> Floats:
            """The likeliest x with the quantity held about `shift` from its estimate."""

            def penalised(x: Floats) -> Floats:
                off_target = scaled(x) - centre - sign * shift
                return np.append(self.residuals(x), _PENALTY * off_target)

            found = least_squares(penalised, start, bounds=(_LOWER, _UPPER), ftol=1e-5)
            return np.asarray(found.x)

        def progress(shift: float) -> float:
            """0 at the estimate and 1 at the limit, and nearly straight between."""
            risen = self.deviance(refit(shift)) - least if shift else 0
            return math.sqrt(max(risen, 0) / rise)

        no_limit = 0.0 if sign < 0 else 1.0 if name == "spr" else math.inf
        inside, outside = 0.0, min(math.sqrt(rise), 0.5)
        while (reached := progress(outside)) < 1:
            if outside > 10 or _edge_of_search(refit(outside)):
                return no_limit
            inside, outside = outside, outside * 1.1 / max(reached, 0.2)
        x = refit(brentq(lambda shift: progress(shift) - 1, inside, outside, rtol=0.005))
        return no_limit if _edge_of_search(x) else self.estimate(name, x)


def _edge_of_search(x: Floats) -> str:
    """Why the search ended on an edge, if it did. No fishing and a knife edge are real values."""
    if x[2] > _UPPER[2] - 0.01:
        return (
            f"F/M is unbounded: the fit still improves at {_MAX_F_OVER_M}, the limit of the "
            "search. Check that linf is not too large nor m_over_k too low, that the lengths "
            "have one main peak, and that the gear takes large animals; if not, give a dome."
        )
    if x[0] < 0.01:
        return (
            "The length at 50% selection runs down to 0, the limit of the search, so the sample "
            "shows no rise in selection. Leave out any separate peak of very small animals, "
            "and fit one gear at a time."
        )
    if x[0] > _UPPER[0] - 0.01 or x[1] > _UPPER[1] - 0.01:
        return (
            "Selectivity is still rising at the limit of the search, far beyond linf, so it "
            "cannot be told apart from fishing. Check that linf is not too small, fit one gear "
            "at a time, and give plus_group if the last class holds all larger animals."
        )
    return ""
