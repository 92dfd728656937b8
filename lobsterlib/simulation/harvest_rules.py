"""Trying a way of managing a fishery on many simulated futures."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated, Literal

import numpy as np

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib._display import Result
from lobsterlib._progress import progress
from lobsterlib.biology.units import require_some
from lobsterlib.simulation.operating_model import VirtualFishery
from lobsterlib.simulation.stock import VirtualStock

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Rule = Literal["quota", "effort", "in-season"]


@dataclass(frozen=True, repr=False, eq=False)
class RuleOutcome(Result):
    """The result of `run_harvest_rule` or `evaluate_strategy`.

    Attributes
    ----------
    mean_yield
        The average yearly catch in weight, as a share of the benchmark that each describes.
    variability
        The average change in catch from one year to the next, as a share of the mean catch.
    risk
        The share of years that end with the spawning biomass under `limit`.
    catch, spawners, f
        By replicate and year: the catch as in `mean_yield`, the spawning biomass at the
        year's end as a share of its unfished average, and the fishing mortality.
    """

    mean_yield: Annotated[float, "Mean yield, against the benchmark"]
    variability: Annotated[float, "Change from year to year"]
    risk: Annotated[float, "Years under the limit"]
    catch: Floats
    spawners: Floats
    f: Floats

    def plot(self) -> "Figure":
        """Draw the catch and the spawners through the years, over all the futures."""
        from lobsterlib.figures import advice as draw

        return draw.futures(self.catch, self.spawners)

    def _title(self) -> str:
        return "{:,} futures of {} years".format(*self.catch.shape)


def run_harvest_rule(
    stock: VirtualStock,
    rule: Rule,
    f: float,
    *,
    years: int = 30,
    replicates: int = 200,
    trigger: float = 0.2,
    sigma: float = 0.2,
    creep: float = 0.0,
    limit: float = 0.1,
    steps: int = 12,
    seed: int = 0,
) -> RuleOutcome:
    """Manage `stock` by one rule, aiming at a fishing mortality of `f`.

    The manager is told the true average stock and catchability; `evaluate_strategy` tells
    nothing. The stock starts as if it had been fished at `f`, and yield is given as a share
    of that steady stock's. Rules with the same `seed` get the same recruitment.

    Parameters
    ----------
    rule
        ``"effort"`` holds effort where it should give `f`. ``"quota"`` takes the number that
        `f` would take from a steady stock, using up to four times the effort.
        ``"in-season"`` starts on that quota, and if the first step's catch rate is more than
        `trigger` away from a steady stock's, scales the quota in proportion.
    sigma
        The standard deviation of log catchability from step to step.
    creep
        The yearly rise in catchability, of which the manager knows nothing.
    limit
        The share of unfished spawning biomass that counts as danger.
    steps
        Time steps in a year.
    """
    _checks.choice("rule", rule, ("quota", "effort", "in-season"))
    _checks.number("f", f, at_least=1e-6, at_most=50)
    _checks.number("trigger", trigger, at_least=0)
    _checks.number("creep", creep, above=-1, at_most=1)
    _checks.number("limit", limit, at_least=0, below=1)
    years = _checks.integer("years", years, at_least=2, at_most=1000)
    replicates = _checks.integer("replicates", replicates, at_least=1)
    steps = _checks.integer("steps", steps, at_least=2)
    fishery = VirtualFishery(stock, f, replicates=replicates, steps=steps, seed=seed)

    steady = replace(stock, recruit_sigma=0)
    unfished = VirtualFishery(steady, steps=steps).spawning_biomass
    plan = VirtualFishery(steady, f, steps=steps).logbook(np.ones(steps), f / steps)
    require_some("maturity", unfished)
    require_some("selectivity", plan.catch[0, 1:])

    catch, spawners, mortality = np.zeros((3, replicates, years))
    for year in progress(range(years), "Years"):
        efficiency, scale = (1 + creep) ** year, np.ones(replicates)
        for step in range(steps):
            catchability = efficiency * fishery.luck(sigma)
            if rule == "effort":
                taken = fishery.step(f * catchability)
            else:
                taken = fishery.step(
                    catch=scale * plan.catch[0, step], max_f=4 * f * efficiency
                )
            if rule == "in-season" and step == 0:
                signal = catchability * taken.exposed / plan.exposed[0, 0]
                quota = np.where(np.abs(signal - 1) > trigger, signal, 1) * plan.catch.sum()
                scale = (quota - taken.catch).clip(0) / plan.catch[0, 1:].sum()
            catch[:, year] += taken.weight / plan.weight.sum()
            mortality[:, year] += taken.f / steps
        spawners[:, year] = fishery.spawning_biomass / unfished
    return summarise(catch, spawners, mortality, limit)


def summarise(catch: Floats, spawners: Floats, f: Floats, limit: float) -> RuleOutcome:
    """The performance measures of many futures: mean yield, variability and risk."""
    variability = float(np.abs(np.diff(catch)).mean() / catch.mean())
    risk = float(np.mean(spawners < limit))
    return RuleOutcome(float(catch.mean()), variability, risk, catch, spawners, f)
