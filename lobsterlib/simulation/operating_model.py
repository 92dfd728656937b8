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
from lobsterlib.simulation.survival import Survival

_MOST_NUMBERS = 1e8  # 800 MB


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
        replicates = _checks.whole("replicates", replicates, at_least=1)
        steps = _checks.whole("steps", steps, at_least=1)
        groups = _checks.whole("groups", groups, at_least=1)
        self.stock, self.steps, self.replicates = stock, steps, replicates
        self.recruitment = 1.0
        self._year, self._clock = _checks.whole("year", year, 0, at_most=9000), 0
        self._births, self._luck = _checks.generator(seed).spawn(2)

        # Groups are evenly spaced, with a normal distribution's weights and its exact spread.
        spread = (
            np.linspace(-2.5, 2.5, groups)
            if stock.growth_cv and groups > 1
            else np.zeros(1)
        )
        density = np.exp(-(spread**2) / 2)
        self._shares = density / density.sum()
        self._scales = 1 + stock.growth_cv * spread / (
            np.sqrt(self._shares @ spread**2) or 1
        )

        # The last age holds all that are older, at their average age if unfished.
        count = steps * max(int(np.ceil(3 / stock.growth.k)), 3 // steps)
        if replicates * spread.size * count > _MOST_NUMBERS:
            raise InputError(
                f"{replicates:,} replicates of {spread.size:,} groups and {count:,} age steps "
                "are too many to hold; use fewer replicates or steps, or check the growth's k."
            )
        self._ages = (np.arange(count) + 0.5) / steps
        self._ages[-1] += 1 / stock.m
        sizes = self._sizes = np.outer(self._scales, self._length(self._ages))
        self._selected = evaluate("selectivity", stock.selectivity, sizes)
        self._survival = Survival(self._selected, stock.m / steps)
        weights = stock.weight(sizes)
        self._landed = weights * self._selected
        self._mature = weights * evaluate("maturity", stock.maturity, sizes)

        by_month = np.cumsum([0, *stock.season]) / sum(stock.season)
        self._season = np.diff(
            np.interp(np.arange(steps + 1) / steps, np.arange(13) / 12, by_month)
        )
        self._left_if_unfished = np.exp(-stock.m / steps * np.arange(steps + 1))
        past = np.column_stack([self._year_class() for _ in range(count // steps)])
        born = (past[..., None] * self._season[::-1]).reshape(replicates, count)
        level = self._steady_recruitment(f) if stock.steepness < 1 else 1.0
        self.numbers = level * (1 - stock.refuge) * self._steady(born, f)
        self._unfished = level * self._steady(born, 0).sum(axis=1)

    @property
    def time(self) -> float:
        """Now, in decimal years."""
        return self._year + self._clock / self.steps

    @property
    def exposed(self) -> Floats:
        """The number open to the gear, each counted by its selectivity."""
        return self._total(self.numbers, self._selected)

    @property
    def spawning_biomass(self) -> Floats:
        """The weight of mature animals, the refuge's included."""
        sheltered = self.stock.refuge * self._unfished @ (self._shares @ self._mature)
        return np.asarray(self._total(self.numbers, self._mature) + sheltered)

    def step(
        self,
        f: ArrayLike | None = None,
        *,
        catch: ArrayLike | None = None,
        max_f: float = 12.0,
    ) -> "Harvest":
        """Move on one step, under a fishing mortality per year or aiming at a catch.

        A catch, in numbers, is met to about 1%, unless it would take more than `max_f`.
        """
        if (f is None) == (catch is None):
            raise InputError("Give step one of f and catch.")
        max_f = _checks.number("max_f", max_f, at_least=0)
        _checks.number("recruitment", self.recruitment, at_least=0)
        if f is None:
            wanted = self._each("catch", catch)
            rate = self._first_guess(wanted, max_f)
            average = self._average(self.numbers, rate)
            taken = rate / self.steps * self._total(average, self._selected)
            short = (taken < 0.99 * wanted) & (rate < max_f)
            if (missed := short | (taken > 1.01 * wanted)).any():
                alive = self.numbers[missed]
                rate[missed] = self._rate_for(alive, wanted[missed], max_f)
                average[missed] = self._average(alive, rate[missed])
        else:
            rate = self._each("f", f)
            average = self._average(self.numbers, rate)

        if self._clock % self.steps == 0:
            self._spawn()
        self.numbers *= self._survival.to_the_end(rate / self.steps)
        exposed = self._total(average, self._selected)
        weight = self._total(average, self._landed)
        self._age_and_recruit()
        return Harvest(
            rate, rate / self.steps * exposed, rate / self.steps * weight, exposed
        )

    def rest(self, steps: int) -> None:
        """Move on `steps` steps with no fishing, as ``step(0)`` would, but all at once."""
        left = _checks.whole("steps", steps, at_least=0, at_most=1000 * self.steps)
        _checks.number("recruitment", self.recruitment, at_least=0)
        while left:
            if (into_year := self._clock % self.steps) == 0:
                self._spawn()
            stride = min(left, self.steps - into_year, self._ages.size - 1)
            self.numbers *= self._left_if_unfished[stride]
            self._age_and_recruit(stride)
            left -= stride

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
        return self._luck.lognormal(-(sigma**2) / 2, sigma, self.replicates)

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
        size = _checks.whole("size", size, at_least=1)
        if selectivity is not None:
            require_same_unit(self.stock.growth, "selectivity", selectivity)
        gear = (
            self._selected
            if selectivity is None
            else evaluate("selectivity", selectivity, self._sizes)
        )
        gap = np.ptp(self._scales) / max(self._scales.size - 1, 1)
        counts = np.zeros((self.replicates, bins.size - 1))
        for row, alive in zip(
            counts, _checks.amounts("numbers", self.numbers), strict=True
        ):
            risk = (alive * gear).cumsum()
            if not risk[-1]:
                raise InputError("selectivity is 0 for every animal alive; check its unit.")
            caught = (risk / risk[-1]).searchsorted(self._luck.random(size), side="right")
            group, age = np.divmod(caught, self._ages.size)
            # Spread each animal over its group and its step, so that neither shows as a mode.
            across, along = self._luck.uniform(-0.5, 0.5, (2, size))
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
        for _ in range(_checks.whole("samples", samples, at_least=1)):
            year, part = divmod(self.time, 1)
            dates.append(
                pd.Timestamp(int(year), 1, 1) + pd.Timedelta(days=round(365 * part))
            )
            counts.append(self.measure(size, edges))
            self.step(f)
        bins = np.asarray(edges, dtype=float)
        midpoints = (bins[1:] + bins[:-1]) / 2
        return [
            LengthFrequency(midpoints, table, dates) for table in np.stack(counts, axis=2)
        ]

    def _average(self, alive: Floats, f: Floats) -> Floats:
        """The average, over one step, of the numbers that are `alive` at its start."""
        return alive * self._survival.on_average(f / self.steps)

    def _first_guess(self, catch: Floats, max_f: float) -> Floats:
        """The F that would take `catch` at mid-step, if all were fully selected or not at all."""
        there = self.exposed * np.exp(-self.stock.m / self.steps / 2)
        left = 1 - np.minimum(catch, there) / (there + 1e-300)
        return np.asarray(np.minimum(-self.steps * np.log(np.maximum(left, 1e-300)), max_f))

    def _rate_for(self, alive: Floats, catch: Floats, max_f: float) -> Floats:
        """The F that takes `catch`. The catch rises ever more slowly with F, so a line
        through the last two tries, starting from F = 0, never overshoots it."""
        before, taken_before = np.zeros((2, catch.size))
        f = np.minimum(
            self.steps * catch / (self._total(alive, self._selected) + 1e-300), max_f
        )
        for _ in range(200):
            taken = f / self.steps * self._total(self._average(alive, f), self._selected)
            going = (taken < 0.9999 * catch) & (f < max_f) & (taken > taken_before)
            if not going.any():
                break
            gain = np.where(going, taken - taken_before, np.inf)
            more = (catch - taken) / gain * (f - before)
            before, taken_before, f = f, taken, np.minimum(f + more, max_f)
        return np.asarray(f)

    def _length(self, since_settling: Floats) -> Floats:
        return self.stock.growth.length(self.stock.growth.t0 + since_settling)

    def _each(self, name: str, values: ArrayLike | None) -> Floats:
        return _checks.one_or_each(
            name, cast(ArrayLike, values), self.replicates, "replicate"
        )

    def _total(self, numbers: Floats, each: Floats) -> Floats:
        return numbers.reshape(len(numbers), -1) @ each.ravel()

    def _year_class(self) -> Floats:
        sigma = self.stock.recruit_sigma
        return self.stock.recruits * self._births.lognormal(
            -(sigma**2) / 2, sigma, self.replicates
        )

    def _steady(self, born: Floats, f: float) -> Floats:
        loss = (self.stock.m + f * self._selected) / self.steps
        alive = (
            born[:, None, :] * self._shares[:, None] * np.exp(loss - loss.cumsum(axis=1))
        )
        each_step = self.stock.recruits / self.steps * self._shares
        alive[..., -1] = (
            each_step * np.exp(-loss[:, :-1].sum(axis=1)) / -np.expm1(-loss[:, -1])
        )
        return np.asarray(alive)

    def _steady_recruitment(self, f: float) -> float:
        """The share of its unfished recruits that the stock keeps under a steady `f`."""
        stock = self.stock
        usual = stock.recruits * np.resize(self._season[::-1], (1, self._ages.size))
        fished, self._pristine = (
            self._total(self._steady(usual, x), self._mature) for x in (f, 0)
        )
        require_some("maturity", self._pristine)
        ratio = stock.refuge + (1 - stock.refuge) * fished / self._pristine
        if not (level := steady_recruits(ratio, stock.steepness).item()):
            raise InputError(
                f"f is {f:g}, at which a stock of steepness {stock.steepness:g} cannot "
                "replace itself, so none would be left. Start from a lower f, and fish on."
            )
        return float(level)

    def _spawn(self) -> None:
        """Settle how many recruits this year will bring."""
        self._settling = self._year_class()
        if self.stock.steepness < 1:
            spawners = self.spawning_biomass / self._pristine
            self._settling *= recruits_from(spawners, self.stock.steepness)

    def _age_and_recruit(self, steps: int = 1) -> None:
        """Make all older by some steps of one year. None of the new recruits is fished."""
        now = self._clock % self.steps
        by_age = self._season[now : now + steps][::-1] * self._left_if_unfished[:steps]
        born = self.recruitment * self._settling[:, None] * by_age
        self._unfished *= self._left_if_unfished[steps]
        fished = (1 - self.stock.refuge) * born[:, None] * self._shares[:, None]
        self.numbers = _older(self.numbers, fished)
        self._unfished = _older(self._unfished, born)
        self._clock += steps


def _older(alive: Floats, young: Floats) -> Floats:
    """Move the ages along the last axis, in place, to make room for the `young`."""
    alive, steps = np.ascontiguousarray(alive), young.shape[-1]
    oldest = alive[..., -1 - steps :].sum(axis=-1)
    # One long row moves quickest. What spills from one group into the next is written over.
    row = alive.reshape(-1)
    row[steps:] = row[:-steps]
    alive[..., :steps], alive[..., -1] = young, oldest
    return alive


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
