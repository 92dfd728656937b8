"""Stock assessment methods for the book *Counting Lobsters*.

Rates are per year and lengths are in the unit of the data. Impossible input raises
``ValueError``; a fit that ran but should not be trusted warns with `DoubtfulFit`.
"""

from lobsterlib import datasets
from lobsterlib._checks import DoubtfulFit
from lobsterlib.allen_model import AllenFit, allen
from lobsterlib.depletion import Depletion, delury, leslie
from lobsterlib.growth import VonBertalanffy, WeightAtLength
from lobsterlib.intervals import Interval
from lobsterlib.mortality import baranov, mean_length_z
from lobsterlib.per_recruit_models import beverton_holt, per_recruit, per_recruit_at_age
from lobsterlib.reference_points import PerRecruit, ReferencePoints
from lobsterlib.selectivity import Dome, KnifeEdge, Logistic
from lobsterlib.simulate import simulate_depletion

__version__ = "0.1.0"

__all__ = [
    "AllenFit",
    "Depletion",
    "Dome",
    "DoubtfulFit",
    "Interval",
    "KnifeEdge",
    "Logistic",
    "PerRecruit",
    "ReferencePoints",
    "VonBertalanffy",
    "WeightAtLength",
    "allen",
    "baranov",
    "beverton_holt",
    "datasets",
    "delury",
    "leslie",
    "mean_length_z",
    "per_recruit",
    "per_recruit_at_age",
    "simulate_depletion",
]
