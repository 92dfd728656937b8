"""The operating model: a stock followed by age and size, in which the truth is known."""

from dataclasses import astuple, dataclass
from typing import cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib.biology.selectivity import Curve, evaluate
from lobsterlib.biology.stock_recruit import recruits_from, steady_recruits
from lobsterlib.biology.units import require_same_unit, require_some
from lobsterlib.errors import InputError, warn
from lobsterlib.lengths.frequencies import LengthFrequency
from lobsterlib.simulation.stock import VirtualStock

_MAX_ARRAY_SIZE = 1e8  # 800 MB


class VirtualFishery:
    """Independent copies of a `VirtualStock`, stepped through time together.

    Parameters
    ----------
    stock
        What is simulated.
    f
        The steady fishing mortality, per year, that it has had until now.
    replicates
        The number of copies. Every quantity has one value for each.
    year
        The clock starts on 1 January of this year.
    steps
        Time steps in a year.
    groups
        Growth groups, each with its own `linf`.
    seed
        Recruitment has its own stream, so two fisheries with one seed get the same
        recruits however they are fished and sampled.

    Attributes
    ----------
    numbers
        The animals on the fishing grounds, by replicate, growth group and age step.
    recruitment
        A multiplier on future recruits: set it to 0.5 to halve them.
    """

    def __init__(
        self,
        stock: VirtualStock,
        f: float = 0.0,
        *,
        replicates: int = 1,
        year: int = 2000,
        steps: int = 12,
        groups: int = 5,
        seed: int = 0,
    ) -> None:
        _checks.instance("stock", stock, VirtualStock)
        _checks.number("f", f, at_least=0)
        replicates = _checks.integer("replicates", replicates, at_least=1)
        steps = _checks.integer("steps", steps, at_least=1)
        groups = _checks.integer("groups", groups, at_least=1)
        self.stock, self.steps, self.replicates = stock, steps, replicates
        self.recruitment = 1.0
        self._year, self._clock = _checks.integer("year", year, 0, at_most=9000), 0
        self._recruit_rng, self._observation_rng = _checks.generator(seed).spawn(2)

        # Groups are evenly spaced, with a normal distribution's weights and its exact spread.
        varies = stock.growth_cv and groups > 1
        z = np.linspace(-2.5, 2.5, groups) if varies else np.zeros(1)
        density = np.exp(-(z**2) / 2)
        self._shares = density / density.sum()
        self._scales = 1 + stock.growth_cv * z / (np.sqrt(self._shares @ z**2) or 1)

        # The last age is a plus group, at its mean age in an unfished stock.
        count = steps * max(int(np.ceil(3 / stock.growth.k)), 3 // steps)
        if replicates * z.size * count > _MAX_ARRAY_SIZE:
            raise InputError(
                f"{replicates:,} replicates of {z.size:,} groups and {count:,} age steps "
                "are too many to hold; use fewer replicates or steps, or check the growth's k."
            )
        self._ages = (np.arange(count) + 0.5) / steps
        self._ages[-1] += 1 / stock.m
        sizes = self._sizes = np.outer(self._scales, self._length(self._ages))
        self._selected = evaluate("selectivity", stock.selectivity, sizes)
        weights = stock.weight(sizes)
        self._selected_weight = weights * self._selected
        self._mature_weight = weights * evaluate("maturity", stock.maturity, sizes)

        by_month = np.cumsum([0, *stock.season]) / sum(stock.season)
        by_step = np.interp(np.arange(steps + 1) / steps, np.arange(13) / 12, by_month)
        self._season = np.diff(by_step)  # each step's share of the year's recruits

        # Start at equilibrium under f, with random year classes in the past.
        past = np.column_stack([self._year_class() for _ in range(count // steps)])
        born = (past[..., None] * self._season[::-1]).reshape(replicates, count)
        level = self._steady_recruitment(f) if stock.steepness < 1 else 1.0
        self.numbers = level * (1 - stock.refuge) * self._steady(born, f)
        # The numbers at age if none were ever fished, of which the refuge holds a share.
        self._unfished = level * self._steady(born, 0).sum(axis=1)

    @property
    def time(self) -> float:
        """Now, in decimal years."""
        return self._year + self._clock / self.steps

    @property
    def exposed(self) -> Floats:
        """The number open to the gear, each counted by its selectivity."""
        return _total(self.numbers, self._selected)

    @property
    def spawning_biomass(self) -> Floats:
        """The weight of mature animals, the refuge's included."""
        sheltered = (
            self.stock.refuge * self._unfished @ (self._shares @ self._mature_weight)
        )
        return np.asarray(_total(self.numbers, self._mature_weight) + sheltered)

    def step(
        self,
        f: ArrayLike | None = None,
        *,
        catch: ArrayLike | None = None,
        max_f: float = 12.0,
    ) -> "Harvest":
        r"""Move on one step, under a fishing mortality per year or aiming at a catch.

        The animals of each growth group and age follow Baranov's equation:

        .. math:: Z = M + sF, \qquad C = \frac{sF}{Z}\,N\,(1 - e^{-Z \Delta t})

        Here :math:`s` is their selectivity and :math:`\Delta t` the step, in years. Of the
        :math:`N` alive at its start, :math:`N e^{-Z \Delta t}` survive.

        A catch, in numbers, is met to about 1%, unless it would take more than `max_f`.
        """
        if (f is None) == (catch is None):
            raise InputError("Give step one of f and catch.")
        max_f = _checks.number("max_f", max_f, at_least=0)
        _checks.number("recruitment", self.recruitment, at_least=0)
        N, dt = self.numbers, 1 / self.steps
        if f is not None:
            F = self._each("f", f)
            survivors, mean_N = self._baranov(N, F)
        else:
            target = self._each("catch", cast(ArrayLike, catch))
            F = self._approximate_f(target, max_f)
            survivors, mean_N = self._baranov(N, F)
            # Solve for F only in the replicates where the approximation is over 1% out.
            C = F * dt * _total(mean_N, self._selected)
            missed = ((C < 0.99 * target) & (F < max_f)) | (C > 1.01 * target)
            if missed.any():
                F[missed] = self._solve_f(N[missed], target[missed], max_f)
                survivors[missed], mean_N[missed] = self._baranov(N[missed], F[missed])

        exposed = _total(mean_N, self._selected)
        C = F * dt * exposed
        weight = F * dt * _total(mean_N, self._selected_weight)
        self._advance(survivors)
        return Harvest(F, C, weight, exposed)

    def rest(self, steps: int) -> None:
        """Move on `steps` steps with no fishing, as ``step(0)`` would."""
        left = _checks.integer("steps", steps, at_least=0, at_most=1000 * self.steps)
        _checks.number("recruitment", self.recruitment, at_least=0)
        # Up to a year at once: single steps would slow `evaluate_strategy` too much.
        while left:
            n = min(left, self.steps - self._clock % self.steps, self._ages.size - 1)
            self._advance(self.numbers * np.exp(-self.stock.m * n / self.steps), n)
            left -= n

    def logbook(self, effort: ArrayLike, q: ArrayLike, sigma: float = 0.0) -> "Harvest":
        """Fish for one step with each `effort`, and return the steps as columns.

        `q` is the catchability, or one for each step, and `sigma` the standard deviation
        of its log from step to step.
        """
        _checks.aligned(effort=effort, q=q)
        hauls = _checks.column("effort", effort, "step")
        if not hauls.size:
            raise InputError("effort is empty; give one value for each step.")
        rates = self.steps * hauls * _checks.one_or_each("q", q, hauls.size, "step")
        harvests = [astuple(self.step(rate * self.luck(sigma))) for rate in rates]
        return Harvest(*np.stack(harvests, axis=-1))

    def luck(self, sigma: float) -> Floats:
        """A lognormal factor with a mean of 1 for each replicate."""
        _checks.number("sigma", sigma, at_least=0, at_most=5)
        return self._observation_rng.lognormal(-(sigma**2) / 2, sigma, self.replicates)

    def measure(
        self, size: int, edges: ArrayLike, selectivity: Curve | None = None
    ) -> Floats:
        """Catch `size` animals now in each replicate, and count them between `edges`.

        Those outside the edges are not counted. The result has one row a replicate. Give
        `selectivity` for a survey whose gear is not the fishery's.
        """
        bins = _checks.column("edges", edges, "edge")
        if bins.size < 2 or (np.diff(bins) <= 0).any():
            raise InputError(f"edges begins {bins[:4].tolist()}; give two or more, rising.")
        size = _checks.integer("size", size, at_least=1)
        gear = self._selected
        if selectivity is not None:
            require_same_unit(self.stock.growth, "selectivity", selectivity)
            gear = evaluate("selectivity", selectivity, self._sizes)
        gap = np.ptp(self._scales) / max(self._scales.size - 1, 1)
        counts, rng = np.zeros((self.replicates, bins.size - 1)), self._observation_rng
        numbers = _checks.array("numbers", self.numbers)
        for row, alive in zip(counts, numbers, strict=True):
            cumulative = (alive * gear).cumsum()
            if not cumulative[-1]:
                raise InputError("selectivity is 0 for every animal alive; check its unit.")
            caught = (cumulative / cumulative[-1]).searchsorted(rng.random(size), "right")
            group, age = np.divmod(caught, self._ages.size)
            # Spread each animal over its group and its step, so that neither shows as a mode.
            across, along = rng.uniform(-0.5, 0.5, (2, size))
            length = self._length(self._ages[age] + along / self.steps)
            row[:] = np.histogram(length * (self._scales[group] + gap * across), bins)[0]
        if size >= 100 and counts.sum(axis=1).mean() < size / 100:
            warn(
                f"Almost no animal lies between the edges, {bins[0]:g} to {bins[-1]:g}; check "
                f"that they are in the unit of linf = {self.stock.growth.linf:g}."
            )
        return counts

    def length_samples(
        self, f: float, samples: int, size: int, edges: ArrayLike
    ) -> list[LengthFrequency]:
        """Fish at `f` for `samples` steps, and `measure` the catch at the start of each.

        Returns one `LengthFrequency` for each replicate.
        """
        _checks.number("The year of the first sample", self.time, at_least=1)
        counts, dates = [], []
        for _ in range(_checks.integer("samples", samples, at_least=1)):
            year, part = divmod(self.time, 1)
            days = pd.Timedelta(days=round(365 * part))
            dates.append(pd.Timestamp(int(year), 1, 1) + days)
            counts.append(self.measure(size, edges))
            self.step(f)
        bins = np.asarray(edges, dtype=float)
        midpoints = (bins[1:] + bins[:-1]) / 2
        return [
            LengthFrequency(midpoints, table, dates) for table in np.stack(counts, axis=2)
        ]

    def _baranov(self, N: Floats, F: Floats) -> tuple[Floats, Floats]:
        """The survivors of one step, and the mean numbers during it, for each replicate's F.

        The catch is s F dt times the mean numbers.
        """
        M, s, dt = self.stock.m, self._selected, 1 / self.steps
        Z = M * dt + s * (F * dt)[:, None, None]  # per step
        deaths = N * -np.expm1(-Z)  # N (1 - exp(-Z)), without the rounding error at small Z
        return N - deaths, deaths / Z

    def _approximate_f(self, catch: Floats, max_f: float) -> Floats:
        """The F that would take `catch` at mid-step, if all were fully selected or not at all."""
        available = self.exposed * np.exp(-self.stock.m / self.steps / 2)
        left = 1 - np.minimum(catch, available) / (available + 1e-300)
        return np.asarray(np.minimum(-self.steps * np.log(np.maximum(left, 1e-300)), max_f))

    def _solve_f(self, N: Floats, catch: Floats, max_f: float) -> Floats:
        """The F that takes `catch`, by the secant method in each replicate.

        The catch is concave in F, so secants that start from F = 0 never overshoot.
        """
        last_F, last_C = np.zeros((2, catch.size))
        F = np.minimum(self.steps * catch / (_total(N, self._selected) + 1e-300), max_f)
        for _ in range(200):
            _, mean_N = self._baranov(N, F)
            C = F / self.steps * _total(mean_N, self._selected)
            unsolved = (C < 0.9999 * catch) & (F < max_f) & (C > last_C)
            if not unsolved.any():
                break
            change = (catch - C) / np.where(unsolved, C - last_C, np.inf) * (F - last_F)
            last_F, last_C, F = F, C, np.minimum(F + change, max_f)
        return np.asarray(F)

    def _length(self, since_settling: Floats) -> Floats:
        """The length at an age that is counted from zero length."""
        return self.stock.growth.length(self.stock.growth.t0 + since_settling)

    def _each(self, name: str, values: ArrayLike) -> Floats:
        return _checks.one_or_each(name, values, self.replicates, "replicate")

    def _year_class(self) -> Floats:
        """One year's recruits in each replicate, before any stock-recruit effect."""
        sigma = self.stock.recruit_sigma
        return self.stock.recruits * self._recruit_rng.lognormal(
            -(sigma**2) / 2, sigma, self.replicates
        )

    def _steady(self, born: Floats, F: float) -> Floats:
        """Numbers by replicate, group and age under a constant F, from each age's recruits."""
        Z = (self.stock.m + F * self._selected) / self.steps  # per step
        N = born[:, None, :] * self._shares[:, None] * np.exp(Z - Z.cumsum(axis=1))
        # The plus group is the sum of a geometric series, at average recruitment.
        R = self.stock.recruits / self.steps * self._shares
        N[..., -1] = R * np.exp(-Z[:, :-1].sum(axis=1)) / -np.expm1(-Z[:, -1])
        return np.asarray(N)

    def _steady_recruitment(self, f: float) -> float:
        """The share of its unfished recruits that the stock keeps under a steady `f`."""
        stock = self.stock
        usual = stock.recruits * np.resize(self._season[::-1], (1, self._ages.size))
        fished, self._virgin_biomass = (
            _total(self._steady(usual, x), self._mature_weight) for x in (f, 0)
        )
        require_some("maturity", self._virgin_biomass)
        ratio = stock.refuge + (1 - stock.refuge) * fished / self._virgin_biomass
        if not (level := steady_recruits(ratio, stock.steepness).item()):
            raise InputError(
                f"f is {f:g}, at which a stock of steepness {stock.steepness:g} cannot "
                "replace itself, so none would be left. Start from a lower f, and fish on."
            )
        return float(level)

    def _advance(self, survivors: Floats, n: int = 1) -> None:
        """End `n` steps of one year: age the `survivors`, add recruits and move the clock."""
        stock, step_of_year = self.stock, self._clock % self.steps
        if step_of_year == 0:
            # The year's recruits come from the spawners at the start of this step.
            self._year_recruits = self._year_class()
            if stock.steepness < 1:
                spawners = self.spawning_biomass / self._virgin_biomass
                self._year_recruits *= recruits_from(spawners, stock.steepness)
        # R is by replicate and age, youngest first. The older have had some natural deaths.
        M = stock.m / self.steps
        by_age = self._season[step_of_year : step_of_year + n][::-1] * np.exp(
            -M * np.arange(n)
        )
        R = self.recruitment * np.outer(self._year_recruits, by_age)
        on_grounds = (1 - stock.refuge) * R[:, None] * self._shares[:, None]
        self.numbers = _aged(survivors, on_grounds)
        self._unfished = _aged(self._unfished * np.exp(-M * n), R)
        self._clock += n


def _aged(N: Floats, recruits: Floats) -> Floats:
    """`N` moved along its last axis, which ends in a plus group, to follow the `recruits`."""
    n = recruits.shape[-1]
    older = np.concatenate([recruits, N[..., :-n]], axis=-1)
    older[..., -1] += N[..., -n:].sum(axis=-1)
    return older


def _total(N: Floats, per_animal: Floats) -> Floats:
    """Each replicate's sum of `N` times `per_animal`, over the groups and ages."""
    return N.reshape(len(N), -1) @ per_animal.ravel()


@dataclass(frozen=True, eq=False)
class Harvest:
    """What a `VirtualFishery` took: one row a replicate, and for a logbook one column a step.

    Attributes
    ----------
    f
        The fishing mortality, per year.
    catch, weight
        The catch in numbers and in weight.
    exposed
        The average number open to the gear during the step.
    """

    f: Floats
    catch: Floats
    weight: Floats
    exposed: Floats
