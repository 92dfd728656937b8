"""Stock assessment methods for the book *Counting Lobsters*.

Rates are per year and lengths are in the unit of the data. Impossible input raises
``ValueError``; a fit that ran but should not be trusted warns with `DoubtfulFit`.
"""

from lobsterlib import datasets
from lobsterlib._checks import DoubtfulFit
from lobsterlib.allen_model import AllenFit, allen
from lobsterlib.cohorts import CohortAnalysis, cohort_analysis
from lobsterlib.depletion import Depletion, delury, leslie
from lobsterlib.growth import VonBertalanffy, WeightAtLength
from lobsterlib.growth_search import Elefan, elefan
from lobsterlib.harvest_rules import RuleOutcome, run_harvest_rule
from lobsterlib.integration import GridPosterior, integrate_posterior
from lobsterlib.intervals import Interval
from lobsterlib.length_regressions import (
    CatchCurve,
    PowellWetherall,
    catch_curve,
    powell_wetherall,
)
from lobsterlib.lengths import LengthFrequency
from lobsterlib.modes import elefan_score, recruitment_pattern, restructure
from lobsterlib.mortality import (
    baranov,
    f_for_catch,
    mean_length_z,
    pauly_m,
    then_age_m,
    then_growth_m,
)
from lobsterlib.per_recruit_models import beverton_holt, per_recruit, per_recruit_at_age
from lobsterlib.production import Production
from lobsterlib.production_fit import ProductionFit, fit_production
from lobsterlib.production_regression import (
    ProductionRegression,
    fit_equilibrium,
    fit_log_linear,
)
from lobsterlib.reading.length_files import read_lengths
from lobsterlib.reading.logbooks import read_catch_effort
from lobsterlib.reading.notes import FileNote
from lobsterlib.reference_points import PerRecruit, ReferencePoints
from lobsterlib.sampling import Posterior, sample_posterior
from lobsterlib.season_model import Priors, SeasonModel
from lobsterlib.selectivity import Dome, KnifeEdge, Logistic
from lobsterlib.simulate import simulate_depletion
from lobsterlib.standardise import StandardisedIndex, standardise_cpue
from lobsterlib.virtual import Harvest, VirtualFishery
from lobsterlib.virtual_stock import VirtualStock

__version__ = "0.1.0"

__all__ = [
    "AllenFit",
    "CatchCurve",
    "CohortAnalysis",
    "Depletion",
    "Dome",
    "DoubtfulFit",
    "Elefan",
    "FileNote",
    "GridPosterior",
    "Harvest",
    "Interval",
    "KnifeEdge",
    "LengthFrequency",
    "Logistic",
    "PerRecruit",
    "Posterior",
    "PowellWetherall",
    "Priors",
    "Production",
    "ProductionFit",
    "ProductionRegression",
    "ReferencePoints",
    "RuleOutcome",
    "SeasonModel",
    "StandardisedIndex",
    "VirtualFishery",
    "VirtualStock",
    "VonBertalanffy",
    "WeightAtLength",
    "allen",
    "baranov",
    "beverton_holt",
    "catch_curve",
    "cohort_analysis",
    "datasets",
    "delury",
    "elefan",
    "elefan_score",
    "f_for_catch",
    "fit_equilibrium",
    "fit_log_linear",
    "fit_production",
    "integrate_posterior",
    "leslie",
    "mean_length_z",
    "pauly_m",
    "per_recruit",
    "per_recruit_at_age",
    "powell_wetherall",
    "read_catch_effort",
    "read_lengths",
    "recruitment_pattern",
    "restructure",
    "run_harvest_rule",
    "sample_posterior",
    "simulate_depletion",
    "standardise_cpue",
    "then_age_m",
    "then_growth_m",
]
