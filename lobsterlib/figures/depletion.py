"""Figures of depletion fits, their posteriors, and a standardised index."""

import math

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from lobsterlib._checks import Floats
from lobsterlib.figures.panels import GREY, count_along, fan, panels, residual_bars


def line(
    points: tuple[Floats, Floats],
    fitted: tuple[Floats, Floats],
    band: tuple[Floats, Floats],
    residuals: Floats,
    xlabel: str,
) -> Figure:
    """A Leslie or DeLury line with its confidence band, and the residuals."""
    figure, (left, right) = panels(1, 2)
    left.fill_between(fitted[0], *band, color="C0", alpha=0.15, lw=0)
    left.plot(*fitted, color="C0", label="Fitted")
    left.plot(*points, "o", color="C0", label="Observed")
    left.set(xlabel=xlabel, ylabel="CPUE")
    left.set(xlim=(0, fitted[0][-1]), ylim=(0, 1.25 * points[1].max()))
    # A correction for autocorrelation may have cost the first period.
    periods = np.arange(1, points[0].size + 1)[-residuals.size :]
    residual_bars(right, periods, residuals, "Period with fishing")
    return figure


def catches(catch: Floats, predicted: Floats, stock: Floats) -> Figure:
    """Observed and predicted catches, and the stock, from Allen's model."""
    figure, (left, right) = panels(1, 2)
    periods = np.arange(1, stock.size + 1)
    left.plot(periods, catch, "o", color="C0", label="Observed")
    left.plot(periods, predicted, color="C0", label="Fitted")
    left.legend()
    right.plot(periods, stock, color="C0", label="Stock")
    if np.isinf(stock).all():
        right.text(0.5, 0.5, "Unbounded", ha="center", transform=right.transAxes)
        right.set(xlim=left.get_xlim(), yticks=[])
    for ax, name in (left, "Catch"), (right, "Stock at the start of the period"):
        ax.set(ylabel=name, ylim=(0, 1.1 * ax.get_ylim()[1]))
        count_along(ax, "Period")
    return figure


def sampled(runs: Floats, stock: Floats) -> Figure:
    """Each MCMC run's trace and histogram of the starting stock, and the stock's path."""
    figure, (trace, histogram, path) = panels(3, 1, height=6.2)
    bins = np.geomspace(*_axis_limits(*np.quantile(runs, [0.1, 0.9])), 50)
    for number, run in enumerate(runs, 1):
        trace.plot(10 * np.arange(len(run)), run[:, 0], lw=0.8, label=f"Run {number}")
        histogram.hist(run.ravel(), bins.tolist(), histtype="step", label=f"Run {number}")
    trace.set(xlabel="Step of one walker in each run", ylabel="Starting stock")
    histogram.set(xlabel="Starting stock", ylabel="Draws")
    if runs.max() > 10 * runs.min():
        trace.set_yscale("log")
    if bins[-1] > 10 * bins[0]:
        histogram.set_xscale("log")
    histogram.legend()
    fan(path, np.arange(stock.shape[1]), stock)
    path.set_ylabel("Stock")
    count_along(path, "Periods gone")
    return figure


def integrated(edges: Floats, probability: Floats, quantiles: Floats) -> Figure:
    """A grid posterior's density. `quantiles` are its 10%, 50% and 90% points."""
    figure, (ax,) = panels(1, 1)
    low, median, high = quantiles
    start, end = _axis_limits(low, high)
    is_wide = high > 3 * low
    density = probability / np.diff(np.log(edges) if is_wide else edges)
    ax.stairs(density, edges, fill=True, color="C0", alpha=0.5)
    if is_wide:
        ax.set_xscale("log")
    start, end = max(start, edges[0]), min(end, edges[-1])
    ax.axvline(median, color="black", lw=1, label="Median")
    ax.axvline(low, color=GREY, lw=1, ls="--", label="Middle 80%")
    ax.axvline(high, color=GREY, lw=1, ls="--")
    ax.set(
        xlabel="Starting stock", ylabel="Posterior density", xlim=(start, end), yticks=[]
    )
    ax.legend()
    return figure


def standardised(index: pd.DataFrame, boats: "pd.Series[float]") -> Figure:
    """A standardised index with its limits, and the boats' effects in rank order."""
    figure, (top, bottom) = panels(2, 1, height=5)
    x = np.arange(len(index))
    top.fill_between(x, index["lower"], index["upper"], color="C0", alpha=0.2, lw=0)
    top.plot(x, index["cpue"], "o-", color="C0", lw=1, label="Index")
    top.set(xlabel="Period", ylabel="Standardised CPUE", ylim=(0, None))
    ranked = boats.sort_values()
    bottom.bar(np.arange(ranked.size), ranked, color=GREY)
    bottom.set(xlabel="Boat", ylabel="Effect (log scale)")
    for ax, labels in (top, index.index), (bottom, ranked.index):
        names = [str(label).removesuffix(" 00:00:00") for label in labels]
        max_ticks = max(80 // (max(map(len, names)) + 3), 1)
        step = math.ceil(len(names) / max_ticks)
        ax.set_xticks(range(0, len(names), step), names[::step], parse_math=False)
    return figure


def _axis_limits(low: float, high: float) -> tuple[float, float]:
    """Limits around a posterior's middle 80%, since its tail may be too long to show."""
    ratio = max(high / low, 1.001)
    return low / ratio**0.7, high * ratio**1.2
