"""Two simulated lobsters, the kind and the broken versions of each, and a fleet to fish them."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from lobsterlib import (
    KnifeEdge,
    Logistic,
    VirtualFishery,
    VirtualStock,
    VonBertalanffy,
    WeightAtLength,
)
from lobsterlib._checks import Floats


class Log(NamedTuple):
    """One row for each copy: its stock at the start, and what was caught and measured."""

    opening: Floats
    catch: Floats
    weight: Floats
    lengths: Floats


@dataclass(frozen=True)
class World:
    """A stock, and how its data and its analyst depart from the truth."""

    stock: VirtualStock
    limit: float  # the size limit
    replicates: int
    seed: int
    noise: float = 1  # the scatter in catch rates, against the paper's
    creep: float = 1  # catchability when the data end, against when they begin
    recruits: float = 1  # recruitment lately, against its old average
    k: float = 1  # the K that the analyst believes in, against the true one
    m: float = 1  # and likewise for M
    years_ago: float = 1  # when the changed year classes began to reach legal size

    def size(self, share: float) -> float:
        """The length that is this share of the way from the size limit to L∞."""
        return self.limit + share * (self.stock.growth.linf - self.limit)

    @property
    def classes(self) -> Floats:
        """The edges of the classes in which lobsters are measured."""
        return np.array([self.size(i / 20) for i in range(-4, 21)])

    def fish(
        self, rates: Floats, noise: float, steps: int, past_f: float = 0, sample: int = 0
    ) -> Log:
        """Fish every copy at each of the yearly `rates` in turn, for one step each."""
        fishery = VirtualFishery(
            self.stock,
            past_f,
            replicates=self.replicates,
            steps=steps,
            groups=7,
            seed=self.seed,
        )
        # The step at which settlement changes. That may be in the past.
        since_settling = float(self.stock.growth.age(self.limit)) + self.years_ago
        changed = len(rates) - round(since_settling * steps)
        fishery.numbers[..., : max(-changed, 0)] *= self.recruits

        sigma, shape = self.noise * noise, (len(rates), self.replicates)
        errors = np.random.default_rng(self.seed).lognormal(-(sigma**2) / 2, sigma, shape)
        creep = np.geomspace(1, self.creep, len(rates))
        opening, taken, lengths = fishery.exposed, [], []
        for step, f in enumerate(rates):
            fishery.recruitment = self.recruits if step >= changed else 1
            if sample:
                lengths.append(fishery.measure(sample, self.classes))
            taken.append(fishery.step(f * creep[step] * errors[step]))
        catch, weight = np.transpose([(x.catch, x.weight) for x in taken], (1, 2, 0))
        return Log(opening, catch, weight, np.sum(lengths, axis=0))

    def kind(self) -> "World":
        """The same lobster, in a stock that meets the methods' assumptions."""
        plain = replace(
            self.stock,
            growth_cv=0,
            recruit_sigma=0,
            refuge=0,
            steepness=1,
            selectivity=KnifeEdge(self.limit),
        )
        return replace(self, stock=replace(plain, season=self._arriving(month=9)))

    def _arriving(self, month: int) -> tuple[float, ...]:
        """The season that brings all the recruits to legal size in one month."""
        settle = int((month - 0.5 - 12 * self.stock.growth.age(self.limit)) % 12)
        return tuple(float(x == settle) for x in range(12))

    def broken(self) -> dict[str, "World"]:
        """This world with each of the fourteen faults."""
        stock, turn = self.stock, Logistic(self.size(0.4), 8 / (self.size(1) - self.limit))

        def by_size(small: float, large: float) -> "World":
            def selectivity(length: Floats) -> Floats:
                share = small + (large - small) * turn(length)
                return np.asarray(np.multiply(stock.selectivity(length), share), float)

            return replace(self, stock=replace(stock, selectivity=selectivity))

        def arriving(month: int) -> "World":
            return replace(self, stock=replace(stock, season=self._arriving(month)))

        def varying(sigma: float) -> "World":
            return replace(self, stock=replace(stock, recruit_sigma=sigma))

        return {
            "Catchability rises by 30%": replace(self, creep=1.3),
            "Catchability falls by 30%": replace(self, creep=0.7),
            "Large lobsters out of reach": by_size(1, 0),
            "Large lobsters twice at risk": by_size(0.5, 1),
            "Recruitment has halved": replace(self, recruits=0.5),
            "Recruitment has doubled": replace(self, recruits=2),
            "Recruits arrive in February": arriving(month=2),
            "Recruits arrive in September": arriving(month=9),
            "Recruitment never varies": varying(0),
            "It varies twice as much": varying(0.8),
            "K taken 25% too low": replace(self, k=0.75),
            "K taken 25% too high": replace(self, k=1.25),
            "M taken 30% too low": replace(self, m=0.7),
            "M taken 30% too high": replace(self, m=1.3),
        }


def messy_worlds(replicates: int, seed: int) -> dict[str, World]:
    """The Belize and the Hawaiian lobster, with variable growth and recruitment."""
    belize = VirtualStock(
        growth=VonBertalanffy(183, 0.24),
        weight=WeightAtLength(0.0046, 2.63),
        m=0.34,
        selectivity=Logistic(76, 0.3),
        maturity=KnifeEdge(80),
        recruits=100_000,
        growth_cv=0.06,
        season=(1, 1, 2, 4, 6, 4, 2, 1, 1, 1, 1, 1),
        recruit_sigma=0.4,
        refuge=0.2,
        steepness=0.8,
    )
    hawaiian = replace(
        belize,
        growth=VonBertalanffy(120, 0.2),
        m=0.7,
        selectivity=Logistic(82.5, 0.8),
        maturity=KnifeEdge(75),
    )
    return {
        "Belize": World(belize, 76, replicates, seed),
        "Hawaiian": World(hawaiian, 82.5, replicates, seed),
    }
