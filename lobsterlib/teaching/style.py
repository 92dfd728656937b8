"""One look for the book's figures and tables.

Blue is the data or our own result, orange is the paper's, and grey is a reference. The
colours are from the Okabe-Ito set, darkened where needed to be legible as text on white.
"""

from collections.abc import Mapping

import matplotlib as mpl
import pandas as pd
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter

from lobsterlib._display import Table, format_cell

BLUE = "#0072b2"
ORANGE = "#c45500"
GREEN = "#008562"
PURPLE = "#a8508a"
GREY = "#666666"


def use_style() -> None:
    """Give every later matplotlib figure the book's style."""
    mpl.rcParams.update(
        {
            "figure.figsize": (7, 3.6),
            "figure.dpi": 130,
            "figure.facecolor": "white",
            "figure.constrained_layout.use": True,
            "font.size": 10.5,
            "axes.prop_cycle": cycler(color=[BLUE, ORANGE, GREEN, PURPLE, GREY]),
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.edgecolor": GREY,
            "axes.titlelocation": "left",
            "axes.titlesize": 10.5,
            "axes.titleweight": "bold",
            "lines.linewidth": 2,
            "lines.markersize": 5,
            "legend.frameon": False,
            "legend.fontsize": 9.5,
        }
    )


def thousands(*axes: Axis) -> None:
    """Write 200,000 for 200000 on each axis given, such as ``ax.xaxis``."""
    for axis in axes:
        axis.set_major_formatter(FuncFormatter(lambda x, _: format_cell(x, ",.10g")))


def label(ax: Axes, x: float, y: float, text: str, color: str, align: str = "left") -> Text:
    """Name a line where it is drawn, in its own colour."""
    return ax.text(x, y, text, color=color, ha=align, va="center", fontsize=9.5)


def mark_simulated(ax: Axes) -> None:
    """Say on a figure that its data are simulated."""
    ax.set_title("SIMULATED", loc="right", color=PURPLE, fontsize=9)


def table(frame: pd.DataFrame, formats: str | Mapping[str, str] | None = None) -> Table:
    """Show a DataFrame with sensible digits.

    `formats` is a format such as ``",.0f"`` for every column, or one for each column
    named. The index is shown if it has a name or holds labels.

    >>> table(pd.DataFrame({"Bank": ["Nihoa"], "Stock": [17708.3]}))
    Bank    Stock
    Nihoa  17,708
    """
    specs = formats or {}
    if isinstance(specs, str):
        specs = dict.fromkeys(map(str, frame), specs)
    if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
        frame = frame.reset_index(names=[name or "" for name in frame.index.names])
    specs = {**specs, "year": ".10g", "Year": ".10g"}  # never 1,989
    columns = [
        [format_cell(x, specs.get(str(name))) for x in frame[name]] for name in frame
    ]
    words = [
        i for i, name in enumerate(frame) if not pd.api.types.is_numeric_dtype(frame[name])
    ]
    return Table([str(name) for name in frame], list(zip(*columns, strict=True)), words)
