"""Stock assessment methods for the book *Counting Lobsters*.

Rates are per year and lengths are in the unit of the data. Impossible input raises
``ValueError``; a fit that ran but should not be trusted warns with `DoubtfulFit`.
"""

from lobsterlib import datasets
from lobsterlib._checks import DoubtfulFit
from lobsterlib.depletion import Depletion, delury, leslie
from lobsterlib.intervals import Interval
from lobsterlib.simulate import simulate_depletion

__version__ = "0.1.0"

__all__ = [
    "Depletion",
    "DoubtfulFit",
    "Interval",
    "datasets",
    "delury",
    "leslie",
    "simulate_depletion",
]
