"""What the notebooks use to teach: plot style, tables, explorers, scorecard and checks."""

from lobsterlib.teaching.answers import WrongAnswer, check
from lobsterlib.teaching.explorer import Explorer, Slider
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

__all__ = [
    "BLUE",
    "GREEN",
    "GREY",
    "ORANGE",
    "PURPLE",
    "BookScores",
    "Explorer",
    "Scorecard",
    "Slider",
    "VerdictError",
    "WrongAnswer",
    "check",
    "label",
    "mark_simulated",
    "table",
    "thousands",
    "use_style",
]
