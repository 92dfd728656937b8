"""Figures of production models."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.patheffects import withStroke

from lobsterlib._checks import Floats
from lobsterlib.figures.panels import GREY, count_along, fan, panels, residual_bars


def likelihood_fit(
    years: Floats,
    catch: Floats,
    cpue: Floats,
    predicted: Floats,
    msy: float,
    profile: tuple[Floats, Floats],
) -> Figure:
    """The catches, the fit to the catch rates, its residuals, and the profile of MSY."""
    figure, (catches, rates, residuals, likelihood) = panels(2, 2, height=5.2)
    catches.bar(years, catch, color="C0")
    if np.isfinite(msy):
        catches.axhline(msy, color="black", ls="--", lw=1, label="MSY")
        catches.set(ylabel="Catch", ylim=(0, 1.2 * max(catch.max(), msy)))
        catches.legend(loc="upper right")
    else:
        catches.set(ylabel="Catch", ylim=(0, 1.2 * catch.max()))
        words = "MSY is unbounded" if msy > 0 else "MSY is unbounded below"
        catches.text(0.98, 0.97, words, ha="right", va="top", transform=catches.transAxes)
    rates.plot(years, cpue, "o", color="C0", label="Observed")
    rates.plot(years, predicted, color="C0", label="Fitted")
    rates.set(ylabel="CPUE", ylim=(0, 1.1 * max(np.nanmax(cpue), predicted.max())))
    for ax in catches, rates:
        count_along(ax, "Year")
    observed = ~np.isnan(cpue)
    residual_bars(residuals, years[observed], np.log(cpue / predicted)[observed], "Year")
    residuals.set_ylabel("Residual (log scale)")
    likelihood.plot(profile[0], profile[1].clip(max=99), color="C0", label="Profile")
    likelihood.axhline(1.92, color=GREY, ls=":", lw=1)
    likelihood.set(xlabel="MSY", ylabel="Loss of log-likelihood", ylim=(0, 8))
    return figure


def yield_curve(points: Floats, curve: Floats | None, peak: tuple[float, float]) -> Figure:
    """Each year's effort and catch against the sustainable yield curve, if there is one."""
    figure, (ax,) = panels(1, 1)
    if curve is not None:
        ax.plot(*curve, color="black", lw=1.5, label="Sustainable yield")
    ax.plot(*points, "o-", color="C0", lw=0.7, label="Years, in order")
    ax.plot(*points[:, -1], "s", color="C1", label="Last year")
    ax.plot(*peak, "D", color="black", label="MSY is unbounded" if curve is None else "MSY")
    ax.set(xlabel="Effort", ylabel="Catch", xlim=(0, None), ylim=(0, None))
    ax.legend()
    return figure


def state_space_fit(
    years: Floats,
    cpue: pd.DataFrame,
    fitted: Floats,
    eta: Floats,
    status: tuple[Floats, Floats] | None,
) -> Figure:
    """The fit to the catch rates, the process errors `eta`, and the Kobe plot."""
    figure, (rates, errors) = panels(2, 1, height=4.6)
    grid = figure.add_gridspec(2, 2, width_ratios=[4, 5])
    rates.set_subplotspec(grid[0, 0])
    errors.set_subplotspec(grid[1, 0])
    fan(rates, years, fitted)
    dots = [
        rates.plot(years, U, "o^sDv"[i % 5], color=f"C{i}" if i else "black", ms=3)[0]
        for i, U in enumerate(cpue.to_numpy().T)
    ]
    if len(dots) > 1:
        rates.legend(
            dots,
            map(str, cpue),
            ncols=2,
            loc="upper right",
            columnspacing=1,
            handlelength=1,
        )
    rates.set(ylabel="CPUE", ylim=(0, 1.3 * max(np.nanmax(cpue), *fitted.mean(0))))
    low, middle, high = np.quantile(eta, [0.1, 0.5, 0.9], axis=0)
    errors.bar(years[:-1], middle, color="C0")
    errors.vlines(years[:-1], low, high, color=GREY, lw=0.8)
    errors.set(ylabel="Process error (log scale)", xlim=rates.get_xlim())
    for ax in rates, errors:
        count_along(ax, "Year")
    _kobe(figure.add_subplot(grid[:, 1]), years, status)
    return figure


def retrospective(
    years: Floats, b: Floats, f: Floats, rho_b: float, rho_f: float
) -> Figure:
    """B / Bmsy and F / Fmsy, from the full fit in the first column and the peels in the rest."""
    figure, axes = panels(1, 2)
    labels = "Stock, B / Bmsy", "Fishing, F / Fmsy"
    for ax, medians, rho, label in zip(axes, (b, f), (rho_b, rho_f), labels, strict=True):
        peels = np.arange(1, medians.shape[1])
        ax.axhline(1, color=GREY, ls=":", lw=1)
        ax.plot(years, medians[:, 0], color="black", label="All years")
        ax.plot(years, medians[:, 1:], color="C0", lw=0.8)
        ends = years[-1 - peels], medians[-1 - peels, peels]
        ax.plot(*ends, "o", color="C0", ms=4, label="Last year of a peel")
        ax.set(ylabel=label, ylim=(0, None))
        ax.set_title(f"Mohn's rho {rho:+.2f}".replace("-", "−"), fontsize="medium")
        count_along(ax, "Year")
    axes[0].legend(loc="best")
    return figure


def kobe(years: Floats, status: tuple[Floats, Floats] | None) -> Figure:
    """The Kobe plot. `status` is B / Bmsy and F / Fmsy, with a row for each draw."""
    figure, (ax,) = panels(1, 1, height=4.6)
    _kobe(ax, years, status)
    return figure


def _kobe(ax: Axes, years: Floats, status: tuple[Floats, Floats] | None) -> None:
    """The median of each year, and a cloud of draws for the last."""
    if status is None:
        ax.text(0.5, 0.5, "No status: see the\nfit's failed checks.", ha="center")
        ax.set_axis_off()
        return
    b, f = status
    track, last = np.median([b, f], axis=1), np.array([b[:, -1], f[:, -1]])
    extent = np.maximum(track.max(axis=1), np.quantile(last, 0.98, axis=1))
    right, top = np.maximum([1.35, 1.2] * extent, 2)  # room for the corners' words
    for overfished, overfishing, colour, words in (
        (True, True, "#f2b8ad", "Overfished,\noverfishing"),
        (False, True, "#fbdcb0", "Overfishing\nonly"),
        (True, False, "#fbf3bd", "Overfished\nonly"),
        (False, False, "#c5e6d3", "Neither"),
    ):
        x, y = (0 if overfished else right), (top if overfishing else 0)
        ax.add_patch(Rectangle((1, 1), x - 1, y - 1, color=colour, lw=0, zorder=0))
        share = np.mean(((last[0] < 1) == overfished) & ((last[1] > 1) == overfishing))
        ax.annotate(
            f"{words}\n{share:.0%}",
            (x, y),
            (4 if overfished else -4, -4 if overfishing else 4),
            textcoords="offset points",
            ha="left" if overfished else "right",
            va="top" if overfishing else "bottom",
            fontsize=8.5,
            path_effects=[withStroke(linewidth=2, foreground=colour)],
        )
    ax.plot(*last[:, :600], ".", color="C0", ms=3, alpha=0.35, mew=0)
    ax.plot(*track, "o-", color="black", lw=1, ms=3)
    for end, marker in (0, "s"), (-1, "D"):
        label = f"{years[end]:.0f}" if years[0] > 1000 else f"Year {years[end]:.0f}"
        ax.plot(*track[:, end], marker, color="black", mfc="white", ms=7, label=label)
    ax.plot([], [], ".", color="C0", label="Its draws")
    ax.legend(
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=3,
        columnspacing=1,
        handlelength=1,
    )
    ax.set(xlim=(0, right), ylim=(0, top))
    ax.set(xlabel="Stock, B / Bmsy", ylabel="Fishing, F / Fmsy")
