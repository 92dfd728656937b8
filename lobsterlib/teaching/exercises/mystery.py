"""A simulated stock for each student to assess, with the truth held back until they commit."""

from copy import deepcopy
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import lobsterlib as ll
from lobsterlib import _checks
from lobsterlib._display import printable
from lobsterlib.errors import InputError
from lobsterlib.teaching.style import BLUE, GREY, ORANGE, label, mark_simulated, thousands


class MysteryStock:
    """The stock that belongs to one whole `number`. All of its data are simulated.

    Attributes
    ----------
    growth, m
        What the literature says. Both are somewhat wrong.
    logbook
        This year's 16-week season: ``week``, ``catch`` in lobsters and ``effort`` in traps.
    lengths
        1,500 lobsters measured from that catch.
    """

    def __init__(self, number: int) -> None:
        self.number = _checks.integer("number", number, at_least=0, at_most=1e30)
        rng = np.random.default_rng(self.number)
        linf, k, m, f = rng.uniform([170, 0.2, 0.25, 0.6], [200, 0.3, 0.45, 1.4])
        growth = ll.VonBertalanffy(linf, k)
        self.growth = ll.VonBertalanffy(round(linf), round(k * rng.lognormal(0, 0.12), 2))
        self.m = round(m * rng.lognormal(0, 0.2), 2)

        # Settlement is timed so that most lobsters reach legal size in the closed season.
        months = (np.arange(12) + 0.5) / 12 + growth.age(76)
        season = tuple(np.exp(4 * np.cos(2 * np.pi * (months - 0.65))))
        stock = ll.VirtualStock(
            growth,
            ll.WeightAtLength(0.0046, 2.63),
            m,
            ll.Logistic(76, 0.4),
            ll.KnifeEdge(80),
            recruits=rng.uniform(4e4, 2e5),
            recruit_sigma=0.25,
            season=season,
            growth_cv=0.05,
        )
        self._fishery = ll.VirtualFishery(stock, f, steps=52, seed=self.number)
        effort = rng.integers(800, 1200, 16)
        q = f / effort.sum()
        for _ in range(3):  # burn-in years: 16 weeks open and 36 closed
            self._fishery.logbook(np.pad(effort, (0, 36)), q)

        edges = np.arange(60, 201, 5)
        counts = self._fishery.measure(1500, edges)[0]
        self.lengths = ll.LengthFrequency(edges[1:] - 2.5, counts)
        self._opening, self._f = float(self._fishery.exposed[0]), float(f)
        catch = self._fishery.logbook(np.pad(effort, (0, 36)), q, sigma=0.12).catch[0, :16]
        self.logbook = pd.DataFrame(
            {"week": range(1, 17), "catch": catch.round().astype(int), "effort": effort}
        )
        biology = growth, stock.weight, m, stock.selectivity, stock.maturity
        self._f20 = ll.per_recruit(*biology).f_at_ratio(0.2)

    def save(self, folder: str | Path) -> None:
        """Write ``logbook_simulated.csv`` and ``lengths_simulated.csv`` in `folder`."""
        Path(folder).mkdir(parents=True, exist_ok=True)
        self.logbook.to_csv(Path(folder, "logbook_simulated.csv"), index=False)
        counts = {
            "length": self.lengths.midpoints,
            "count": self.lengths.pooled.astype(int),
        }
        pd.DataFrame(counts).to_csv(Path(folder, "lengths_simulated.csv"), index=False)

    def reveal(self, quota: float) -> "pd.Series[float]":
        """Fish next season under `quota`, in lobsters, and return the truth."""
        _checks.number("quota", quota, at_least=0)
        fishery, ideal = deepcopy(self._fishery), deepcopy(self._fishery)
        next_opening = fishery.exposed[0]
        f = sum(fishery.step(catch=quota / 16, max_f=20).f[0] for _ in range(16)) / 52
        ideal_quota = ideal.logbook(np.ones(16), self._f20 / 16).catch.sum()
        return pd.Series(
            {
                "Stock at this year's opening": self._opening,
                "Stock at next year's opening": next_opening,
                "Usual F": self._f,
                "F20": self._f20,
                "The quota that gives F20": ideal_quota,
                "Your quota": quota,
                "The F that it gives": f,
            }
        )

    def __repr__(self) -> str:
        return printable(
            f"Simulated stock {self.number}. The literature gives L∞ = {self.growth.linf} mm, "
            f"K = {self.growth.k} and M = {self.m}."
        )


def plot_quotas(pooled: pd.DataFrame) -> Figure:
    """Plot quotas against the right ones. Each row of `pooled` is from `MysteryStock.reveal`."""
    _checks.instance("pooled", pooled, pd.DataFrame)
    if pooled.empty or not {"The quota that gives F20", "Your quota"} <= set(pooled):
        raise InputError(
            "pooled needs a row for each stock, as MysteryStock.reveal gives it."
        )
    best, chosen = pooled["The quota that gives F20"], pooled["Your quota"]
    # Cap the axes, so that one mistyped quota does not squeeze the rest into a corner.
    top = 1.1 * max(best.max(), min(chosen.max(), 3 * best.max()))
    beyond = chosen > top
    fig, ax = plt.subplots(figsize=(7, 3.8))
    ax.plot([0, top], [0, top], "--", color=ORANGE)
    ax.plot(best[~beyond], chosen[~beyond], "o", color=BLUE)
    if beyond.any():
        ax.plot(best[beyond], [0.98 * top] * beyond.sum(), "^", color=BLUE)
        ax.set_title(f"▲ {beyond.sum()} off the scale")
    label(ax, 0.04 * top, 0.9 * top, "Too much", GREY)
    label(ax, 0.96 * top, 0.1 * top, "Too little", GREY, "right")
    ax.set(xlim=(0, top), xlabel="The right TAC (lobsters)")
    ax.set(ylim=(0, top), ylabel="The TAC that was set")
    thousands(ax.xaxis, ax.yaxis)
    mark_simulated(ax)
    return fig
