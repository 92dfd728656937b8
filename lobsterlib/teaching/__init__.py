"""What the notebooks use to teach: plot style, tables, explorers, scorecard and checks."""

from lobsterlib.teaching.answers import WrongAnswer, check
from lobsterlib.teaching.explorer import Explorer, Slider
from lobsterlib.teaching.mystery import MysteryStock
from lobsterlib.teaching.report import Report
from lobsterlib.teaching.scorecard import Scorecard, VerdictError
from lobsterlib.teaching.style import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PURPLE,
    label,
    mark_simulated,
    table,
    thousands,
    use_style,
)
from lobsterlib.teaching.summary import BookScores
from lobsterlib.teaching.upload import Upload

__all__ = [
    "BLUE",
    "GREEN",
    "GREY",
    "ORANGE",
    "PURPLE",
    "BookScores",
    "Explorer",
    "MysteryStock",
    "Report",
    "Scorecard",
    "Slider",
    "Upload",
    "VerdictError",
    "WrongAnswer",
    "check",
    "label",
    "mark_simulated",
    "table",
    "thousands",
    "use_style",
]
