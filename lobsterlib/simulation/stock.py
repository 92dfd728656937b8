"""The biology and the gear of the operating model."""

from dataclasses import dataclass, field

from lobsterlib import _checks
from lobsterlib.biology.growth import VonBertalanffy, WeightAtLength
from lobsterlib.biology.selectivity import Curve
from lobsterlib.biology.stock_recruit import check_steepness
from lobsterlib.biology.units import require_same_unit
from lobsterlib.errors import InputError


@dataclass(frozen=True)
class VirtualStock:
    """The biology of a simulated stock, and the gear that is used on it.

    Parameters
    ----------
    growth, weight, m, selectivity, maturity
        As in `per_recruit`.
    recruits
        The average number that settle each year, at zero length, with no fishing.
    recruit_sigma
        The standard deviation of the log of each year's recruits.
    season
        Relative recruitment in each month, January to December.
    growth_cv
        The coefficient of variation of `linf` among individuals.
    refuge
        The share of recruits that settle where nobody fishes, and stay there.
    steepness
        The share of `recruits` that a fifth of the unfished spawners would give, on a
        Beverton-Holt curve. At 1 recruits do not depend on spawners. Each year's come from
        the spawning biomass on 1 January, the refuge's included.
    """

    growth: VonBertalanffy
    weight: WeightAtLength
    m: float
    selectivity: Curve
    maturity: Curve
    recruits: float = field(default=1e6, kw_only=True)
    recruit_sigma: float = field(default=0.0, kw_only=True)
    season: tuple[float, ...] = field(default=(1.0,) * 12, kw_only=True)
    growth_cv: float = field(default=0.0, kw_only=True)
    refuge: float = field(default=0.0, kw_only=True)
    steepness: float = field(default=1.0, kw_only=True)

    def __post_init__(self) -> None:
        _checks.instance("growth", self.growth, VonBertalanffy)
        _checks.instance("weight", self.weight, WeightAtLength)
        require_same_unit(self.growth, "selectivity", self.selectivity)
        require_same_unit(self.growth, "maturity", self.maturity)
        _checks.number("m", self.m, above=0, at_most=50)
        _checks.number("recruits", self.recruits, above=0)
        _checks.number("recruit_sigma", self.recruit_sigma, at_least=0, at_most=5)
        _checks.number("growth_cv", self.growth_cv, at_least=0, at_most=0.3)
        _checks.number("refuge", self.refuge, at_least=0, below=1)
        check_steepness(self.steepness)
        months = _checks.column("season", self.season, "month")
        if months.size != 12 or not months.any():
            raise InputError(f"season is {self.season!r}; give 12 values, not all 0.")
