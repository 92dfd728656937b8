"""Figures of length samples, and of what is fitted to them."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from lobsterlib._checks import Floats
from lobsterlib.figures.panels import GREY, count_along, panels


def histogram(midpoints: Floats, counts: Floats) -> Figure:
    """The number of animals in each length class."""
    figure, (ax,) = panels(1, 1)
    _bars(ax, midpoints, counts, "Animals measured")
    return figure


def catch_curve(
    sample: tuple[Floats, Floats],
    points: tuple[Floats, Floats],
    used: NDArray[np.bool_],
    fitted: Floats,
) -> Figure:
    """The sample, and the regression on the `used` points of its catch curve."""
    figure, (left, right) = panels(1, 2)
    _bars(left, *sample, "Animals measured")
    _regression(right, *points, used)
    right.plot(points[0][used], fitted[used], color="C0", lw=1, label="Fitted")
    right.set(xlabel="Relative age (years)", ylabel="ln(count / years in class)")
    return figure


def powell_wetherall(
    cutoffs: Floats, excess: Floats, used: NDArray[np.bool_], linf: float, slope: float
) -> Figure:
    """The regression of mean length less cut-off on the cut-off, extended to `linf`."""
    figure, (ax,) = panels(1, 1)
    _regression(ax, cutoffs, excess, used)
    ends = np.array([cutoffs[used][0], linf])
    ax.plot(ends, slope * (ends - linf), color="C0", lw=1, label="Fitted")
    ax.set(xlabel="Cut-off length", ylabel="Mean length less cut-off", ylim=(0, None))
    ax.legend()
    return figure


def cohorts(table: pd.DataFrame) -> Figure:
    """Numbers alive and fishing mortality at length, from a cohort analysis."""
    figure, (left, right) = panels(1, 2)
    midpoints = table.index.to_numpy()
    _bars(left, midpoints, table["mean_number"].to_numpy(), "Number alive at any moment")
    right.plot(midpoints, table["f"], "o-", color="C0", label="F")
    right.set(xlabel="Length", ylabel="F (per year)", ylim=(0, None))
    return figure


def elefan(
    times: Floats,
    edges: Floats,
    scores: Floats,
    curves: tuple[Floats, Floats],
    surface: pd.DataFrame,
    best: tuple[float, float],
    draws: pd.DataFrame | None,
) -> Figure:
    """The restructured samples under the best growth curves, and the score surface."""
    figure, (top, bottom) = panels(2, 1, height=6.6)
    max_width = 0.9 * min(np.median(np.diff(np.unique(times))) if np.ptp(times) else 1, 0.2)
    full_score = np.quantile(scores[scores > 0], 0.8)
    for time, column in zip(times, scores.T, strict=True):
        widths = max_width * (np.abs(column) / full_score).clip(max=1)
        colours = np.where(column > 0, "C0", "lightgrey").tolist()
        top.barh(edges[:-1], widths, np.diff(edges), time, align="edge", color=colours)
    top.plot(*curves, color="black", lw=1)
    top.set(xlabel="Date", ylabel="Length", ylim=(edges[0], edges[-1]))
    first, last = times.min() - 0.05, times.max() + max_width + 0.05
    months = next((x for x in (1, 2, 3, 6, 12, 24, 60) if (last - first) * 12 < 7 * x), 120)
    ticks = np.arange(first * 12 // months, last * 12 / months).astype(int) * months
    top.set_xticks(ticks / 12, [f"{x // 12}-{x % 12 + 1:02}" for x in ticks])
    top.set_xlim(first, last)

    if 1 in surface.shape:  # one parameter was held, so the other has a curve of scores
        free = int(surface.shape[1] == 1)
        values = (surface.columns, surface.index)[free]
        bottom.plot(values, surface.to_numpy().ravel(), ".-", color="C0", label="Score")
        bottom.axvline(best[free], color="black", lw=1, label="Best")
        bottom.set(xlabel=("L∞", "K (per year)")[free], ylabel="Score, Rn")
    else:
        mesh = bottom.pcolormesh(surface.columns, surface.index, surface, cmap="Blues")
        figure.colorbar(mesh, label="Score, Rn")
        if draws is not None:
            linf, k = draws["linf"], draws["k"]
            bottom.plot(linf, k, "o", color="white", mec="black", ms=4, label="Bootstrap")
        bottom.plot(*best, "D", color="C1", mec="white", ms=9, label="Best")
        bottom.set(xlabel="L∞", ylabel="K (per year)")
    bottom.legend(loc="upper right", frameon=True)
    return figure


def fitted_lengths(
    midpoints: Floats, counts: Floats, expected: Floats, unfished: Floats
) -> Figure:
    """An LBSPR fit: the measured, fitted and unfished counts, and the residuals."""
    figure, (left, right) = panels(1, 2)
    width = midpoints[1] - midpoints[0]
    left.bar(midpoints, counts, 0.9 * width, color="C0", alpha=0.4, label="Measured")
    left.plot(midpoints, expected, color="C0", label="Fitted")
    left.plot(midpoints, unfished, ":", color=GREY, label="If unfished")
    left.set_ylabel("Animals measured")
    left.legend(handlelength=1.2)
    right.bar(midpoints, counts - expected, 0.9 * width, color=GREY)
    right.set_ylabel("Measured less fitted")
    shown = midpoints[(counts > 0) | (np.maximum(expected, unfished) > counts.max() / 500)]
    for ax in left, right:
        ax.set(xlabel="Length", xlim=(shown[0] - width, shown[-1] + width))
    return figure


def trend(table: pd.DataFrame) -> Figure:
    """Z and SPR by year, with their intervals, for each sex. A missing year breaks the line."""
    figure, (left, right) = panels(1, 2)
    sexes = table.groupby("sex", sort=False)
    is_dated = table["year"].notna().all()
    for i, (sex, rows) in enumerate(sexes):
        if is_dated:
            rows = rows.set_index("year")
            rows = rows.reindex(range(rows.index.min(), rows.index.max() + 1))
            x = rows.index.to_numpy(float) + 0.15 * (i - (len(sexes) - 1) / 2)
        else:
            x = np.array([i])
        style = ("o-", "s--", "^:")[i % 3]
        for ax, name, scale in (left, "z", 1), (right, "spr", 100):
            columns = [name, f"{name}_lower", f"{name}_upper"]
            y, lower, upper = scale * rows[columns].to_numpy(float).T
            ax.plot(x, y, style, color=f"C{i}", ms=4, lw=1.2, label=str(sex).capitalize())
            ax.vlines(x, lower, upper, color=f"C{i}", lw=1, alpha=0.6)
    for ax, label in (left, "Total mortality, Z (per year)"), (right, "SPR (%)"):
        ax.set(ylabel=label, ylim=(0, 1.1 * ax.get_ylim()[1]))
        if is_dated:
            count_along(ax, "Year")
            ax.set_xlim(table["year"].min() - 0.7, table["year"].max() + 0.7)
        else:
            ax.set_xticks(range(len(sexes)), table["sex"].astype(str).str.capitalize())
            ax.set(xlabel="Sex", xlim=(-0.5, len(sexes) - 0.5))
    if is_dated and len(sexes) > 1:
        figure.legend(
            *left.get_legend_handles_labels(), loc="outside upper center", ncols=3
        )
    return figure


def _bars(ax: Axes, midpoints: Floats, heights: Floats, label: str) -> None:
    """Draw a bar for each length class."""
    width = np.diff(midpoints).min() if midpoints.size > 1 else 1
    ax.bar(midpoints, heights, 0.9 * width, color="C0")
    ax.set(xlabel="Length", ylabel=label)


def _regression(ax: Axes, x: Floats, y: Floats, used: NDArray[np.bool_]) -> None:
    """Draw a regression's points: filled if they were used, and open if not."""
    ax.plot(x[~used], y[~used], "o", color="C0", mfc="white", label="Left out")
    ax.plot(x[used], y[used], "o", color="C0", label="Used")
