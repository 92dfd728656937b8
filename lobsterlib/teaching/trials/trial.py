"""Methods on trial: first from a kind stock to a messy one, and then fault by fault."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib._display import Table
from lobsterlib.errors import InputError, ignoring_doubts
from lobsterlib.teaching.style import table
from lobsterlib.teaching.trials import charts
from lobsterlib.teaching.trials.worlds import World, messy_worlds

Analyst = Callable[[World], Floats]
_MESSY = "Messy stock, the paper's data"


class Trial:
    """Assessment methods, tried on the simulated lobsters and faults of part 6.2b.

    Parameters
    ----------
    methods
        For each name, a function that takes a world, calls its ``fish``, and returns the
        estimate over the truth for each copy.
    replicates, seed
        How many copies, and which run of luck.
    given_k, given_m
        The methods that must be told K or M, and so can be told a wrong one.

    Attributes
    ----------
    worlds
        The messy world of each lobster.
    """

    def __init__(
        self,
        methods: Mapping[str, Analyst],
        replicates: int = 40,
        seed: int = 1,
        *,
        given_k: Collection[str] = (),
        given_m: Collection[str] = (),
    ) -> None:
        if not isinstance(methods, Mapping) or not methods:
            raise InputError(f'methods is {methods!r}; give some, as {{"Name": function}}.')
        self._methods = dict(methods)
        self._given_k, self._given_m = given_k, given_m
        _checks.number("replicates", replicates, at_least=1)
        self.worlds = messy_worlds(replicates, seed)

    def _ask(self, world: World) -> dict[str, Floats]:
        with ignoring_doubts():
            return {
                name: np.clip(analyst(world), 0.001, 10_000)
                for name, analyst in self._methods.items()
                if (world.k == 1 or name in self._given_k)
                and (world.m == 1 or name in self._given_m)
            }

    @cached_property
    def messy(self) -> dict[str, dict[str, Floats]]:
        """For each lobster and method, the estimate over the truth in the messy stock."""
        return {place: self._ask(world) for place, world in self.worlds.items()}

    @cached_property
    def _opening(self) -> dict[str, charts.Results]:
        rounds = {}
        for place, world in self.worlds.items():
            kind = world.kind()
            all_year = replace(kind, stock=replace(kind.stock, season=(1,) * 12))
            rounds[place] = {
                "Kind stock, clean data": self._ask(replace(kind, noise=0.25)),
                "Kind stock, the paper's data": self._ask(kind),
                "... with recruits all year": self._ask(all_year),
                _MESSY: self.messy[place],
            }
        return rounds

    @cached_property
    def _faults(self) -> dict[str, charts.Results]:
        return {
            place: {fault: self._ask(x) for fault, x in world.broken().items()}
            for place, world in self.worlds.items()
        }

    def plot_ranges(self) -> None:
        """Draw each method's answers, from the kind stock to the messy one."""
        charts.ranges(self._opening, list(self._methods))

    def marks(self) -> Table:
        """Each method's bias and spread in the messy stock."""
        rows = {
            (method, place): {
                "Median (95% interval)": _summary(found[method]),
                "Within ×1.5": f"{np.mean(abs(np.log(found[method])) < np.log(1.5)):.0%}",
                "Spread": _spread(found[method]),
            }
            for method in self._methods
            for place, found in self.messy.items()
        }
        return table(pd.DataFrame(rows).T.rename_axis(["Method", "Simulated lobster"]))

    def plot_effects(self) -> None:
        """Draw the factor by which each fault multiplies each method's answer."""
        faults = next(iter(self._faults.values()))
        effects = {
            fault: {method: self._effect(fault, method) for method in found}
            for fault, found in faults.items()
            if found
        }
        charts.effects(effects, list(self._methods))

    def _effect(self, fault: str, method: str) -> tuple[Floats, bool]:
        """The median effect on each lobster, and whether it is established."""
        ratios = [
            self._faults[x][fault][method] / self.messy[x][method] for x in self.worlds
        ]
        ends = np.array([_luck_in(x) for x in ratios])
        return np.median(ratios, axis=1), bool((ends > 1.05).all() or (ends < 0.95).all())

    def spreads(self, method: str) -> Table:
        """How one method's spread grows as recruitment varies more."""
        if method not in self._methods:
            raise InputError(f"method is {method!r}; use one of {list(self._methods)}.")
        names = "Recruitment never varies", "As in part 6.1", "It varies twice as much"
        rows = {}
        for place, messy in self.messy.items():
            found = self._faults[place] | {names[1]: messy}
            rows[place] = {name: _spread(found[name][method]) for name in names}
        return table(pd.DataFrame(rows).rename_axis("Spread, simulated"))


def _luck_in(values: Floats) -> Floats:
    """The 95% bootstrap interval of a median."""
    redrawn = np.random.default_rng(0).choice(values, (2000, len(values)))
    return np.asarray(np.percentile(np.median(redrawn, axis=1), [2.5, 97.5]))


def _figure(x: float) -> str:
    return "over 10" if x > 10 else f"{x:.2f}"


def _summary(values: Floats) -> str:
    (low, high), middle = _luck_in(values), _figure(float(np.median(values)))
    return middle if low > 10 else f"{middle} ({_figure(low)} to {_figure(high)})"


def _spread(values: Floats) -> str:
    low, high = np.percentile(values, [10, 90])
    return _figure(high / low)
