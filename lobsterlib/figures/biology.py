"""Figures of tag returns, maturity, and stock and recruitment."""

import numpy as np
from matplotlib.figure import Figure

from lobsterlib._checks import Floats
from lobsterlib.figures.panels import GREY, panels, residual_bars


def tag_returns(released: Floats, increments: Floats, residuals: Floats) -> Figure:
    """Observed against fitted increments, and the residuals against length."""
    figure, (left, right) = panels(1, 2)
    fitted = increments - residuals
    ends = [min(fitted.min(), 0), fitted.max()]
    left.plot(fitted, increments, "o", color="C0", ms=3.5, alpha=0.6, label="Observed")
    left.plot(ends, ends, color="black", lw=1, label="Fitted")
    left.set(xlabel="Fitted increment", ylabel="Observed increment")
    right.plot(released, residuals, "o", color=GREY, ms=3.5, alpha=0.6, label="Residual")
    right.axhline(0, color="black", lw=1)
    right.set(xlabel="Length at release", ylabel="Residual")
    return figure


def maturity(
    length: Floats, mature: Floats, examined: Floats, curve: tuple[Floats, Floats]
) -> Figure:
    """The share mature in each class, and the curve. Single animals go into 12 classes."""
    figure, (ax,) = panels(1, 1)
    if (examined == 1).all():
        ax.plot(length, 110 * mature - 5, "|", color=GREY, alpha=0.5, label="Each animal")
        edges = np.histogram_bin_edges(length, 12)
    else:
        edges = np.append(np.unique(length), 2 * length.max())
    count, total, mature_count = (
        np.histogram(length, edges, weights=x)[0]
        for x in (examined, examined * length, mature)
    )
    sampled = count > 0
    shares = total[sampled] / count[sampled], 100 * mature_count[sampled] / count[sampled]
    ax.plot(*shares, "o", color="C0", label="Length classes")
    ax.plot(curve[0], 100 * curve[1], color="C0", label="Fitted")
    ax.set(xlabel="Length", ylabel="Mature (%)")
    ax.legend(loc="center right" if curve[1][-1] > 0.75 else "center left")
    return figure


def stock_recruit(
    spawners: Floats, recruits: Floats, curve: tuple[Floats, Floats], residuals: Floats
) -> Figure:
    """The data and the fitted curve, and the log residuals year by year."""
    figure, (ax, right) = panels(1, 2)
    ax.plot(spawners, recruits, "o", color="C0", label="Observed")
    ax.plot(*curve, color="C0", label="Fitted")
    ax.set(xlabel="Spawners", ylabel="Recruits", xlim=(0, None), ylim=(0, None))
    residual_bars(right, 1 + np.arange(residuals.size), residuals, "Year")
    right.set_ylabel("Residual (log scale)")
    return figure
