"""Management strategy evaluation: a fishery, its logbooks and its manager, in a loop."""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib._progress import progress
from lobsterlib.biology.units import require_some
from lobsterlib.errors import InputError
from lobsterlib.simulation.harvest_rules import RuleOutcome, summarise
from lobsterlib.simulation.operating_model import VirtualFishery
from lobsterlib.simulation.stock import VirtualStock
from lobsterlib.simulation.strategies import (
    FORTNIGHTS,
    OPEN,
    ConstantEffort,
    Logbooks,
    Strategy,
)

# The fishery's past: its effort grows for ten years, and holds for five.
_PAST_EFFORT = np.minimum(np.arange(1, 16) / 10, 1)
_BASE_EFFORT = 1000  # a fortnight
# Even in a closure a research boat sets about this effort, and gives a catch rate.
_RESEARCH_EFFORT = 1


def evaluate_strategy(
    stock: VirtualStock,
    strategy: Strategy | Callable[[Logbooks], ArrayLike],
    f: float,
    *,
    years: int = 30,
    replicates: int = 200,
    sigma: float = 0.16,
    creep: float = 0.0,
    drop: float = 0.0,
    limit: float = 0.1,
    seed: int = 0,
) -> RuleOutcome:
    """Hand a simulated fishery to a manager who sees nothing but its `Logbooks`.

    The season is the first 16 weeks of each year, in fortnights. The stock starts unfished,
    and the manager takes over after 15 years. The fleet spreads a quota over the season, and
    will use up to three times its old effort to catch it. Yield is given as a share of the
    average in the last five years before the manager came.

    Parameters
    ----------
    strategy
        A `ConstantEffort`, `FixedQuota`, `InSeasonRule` or `ControlRule`. Or a function of
        your own, which is given the past `Logbooks` and returns each replicate's quota.
    f
        The yearly fishing mortality that the fleet has reached when the manager takes over.
    sigma
        The standard deviation of log catchability from fortnight to fortnight.
    creep, drop
        The yearly rise in catchability, and the share of recruits that is lost for good.
        Both begin when the manager takes over, and nobody is told.
    limit
        The share of the original unfished spawning biomass that counts as danger.
    seed
        Strategies with the same seed face the same past and the same random numbers.
    """
    _checks.instance("stock", stock, VirtualStock)
    _checks.number("f", f, at_least=1e-3, at_most=10)
    _checks.number("creep", creep, above=-0.5, at_most=0.5)
    _checks.number("drop", drop, at_least=-10, below=1)
    _checks.number("limit", limit, at_least=0, below=1)
    years = _checks.integer("years", years, at_least=2, at_most=200)
    manager = (
        deepcopy(strategy) if isinstance(strategy, Strategy) else _QuotaFunction(strategy)
    )

    fishery = VirtualFishery(stock, replicates=replicates, steps=FORTNIGHTS, seed=seed)
    unfished = VirtualFishery(replace(stock, recruit_sigma=0), steps=FORTNIGHTS)
    virgin_biomass = unfished.spawning_biomass
    require_some("selectivity", unfished.exposed)
    require_some("maturity", virgin_biomass)

    q, first = f / (OPEN * _BASE_EFFORT), _PAST_EFFORT.size
    records = np.zeros((3, fishery.replicates, first + years, OPEN))  # as in Logbooks
    spawners, mortality = np.zeros((2, fishery.replicates, years))
    for year, share in enumerate(_PAST_EFFORT):
        _fish_season(fishery, ConstantEffort(share), records, year, q, sigma)
    manager.begin(Logbooks(*records[:, :, :first].copy()))
    fishery.recruitment = 1 - drop
    for year in progress(range(years), "Years"):
        true_q = q * (1 + creep) ** year
        mortality[:, year] = _fish_season(
            fishery, manager, records, first + year, true_q, sigma
        )
        spawners[:, year] = fishery.spawning_biomass / virgin_biomass

    landed = records[1].sum(axis=2)
    before = landed[:, first - 5 : first].mean()
    return summarise(landed[:, first:] / before, spawners, mortality, limit)


def _fish_season(
    fishery: VirtualFishery,
    manager: Strategy,
    records: Floats,
    year: int,
    q: float,
    sigma: float,
) -> Floats:
    """Fish one year, write it into `records`, and return its true fishing mortality."""
    quota = manager.open(Logbooks(*records[:, :, :year].copy()))
    season, total_f = records[:, :, year], np.zeros(fishery.replicates)
    max_f = q * manager.most_effort() * _BASE_EFFORT * FORTNIGHTS
    for done in range(OPEN):
        noise = fishery.luck(sigma)
        if quota is None:
            taken = fishery.step(max_f * noise)
        else:
            if done:
                quota = manager.revise(Logbooks(*season[..., :done].copy()), quota)
            # Spread what is left of the quota as the catch was spread in the last year
            # before the manager came.
            pattern = records[0, :, _PAST_EFFORT.size - 1, done:].sum(axis=0)
            target = (quota - season[0].sum(axis=1)) * pattern[0] / pattern.sum()
            target = np.maximum(target, q * noise * _RESEARCH_EFFORT * fishery.exposed)
            taken = fishery.step(catch=target, max_f=max_f)
        f = taken.f / FORTNIGHTS
        # The floor avoids division by zero once a stock has died out.
        season[..., done] = np.maximum([taken.catch, taken.weight, f / (q * noise)], 1e-100)
        total_f += f
    fishery.rest(FORTNIGHTS - OPEN)
    return total_f


class _QuotaFunction(Strategy):
    """A reader's function, from the past logbooks to the quota."""

    def __init__(self, rule: Callable[[Logbooks], ArrayLike]) -> None:
        if not callable(rule) or isinstance(rule, type):
            raise InputError(
                f"strategy is {rule!r}; give one such as ConstantEffort(0.8), or a function."
            )
        self._rule = rule

    def open(self, past: Logbooks) -> Floats:
        name = "The strategy's quota"
        return _checks.one_or_each(name, self._rule(past), len(past.catch), "replicate")
