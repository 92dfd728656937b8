"""Figures of per-recruit curves and of a harvest rule's futures."""

import numpy as np
from matplotlib.figure import Figure

from lobsterlib._checks import Floats
from lobsterlib.figures.panels import count_along, fan, panels


def per_recruit(curves: Floats, marks: dict[str, Floats]) -> Figure:
    """`curves` has rows of F, yield and any spawning ratio; each of `marks` is a column."""
    figure, axes = panels(1, len(curves) - 1)
    scales = 100 / (curves[1].max() or 1), 100
    names = "Yield (% of the most shown)", "Spawning potential ratio (%)"
    for row, (ax, scale, name) in enumerate(zip(axes, scales, names, strict=False), 1):
        ax.plot(curves[0], scale * curves[row], color="C0")
        for label, point in marks.items():
            style = "C1s" if label == "Now" else "ko"
            ax.plot(point[0], scale * point[row], style, label=label)
        ax.set(xlabel="F (per year)", ylabel=name, xlim=(0, None), ylim=(0, 105))
    if marks:
        axes[-1].legend()
    return figure


def futures(catch: Floats, spawners: Floats) -> Figure:
    """The median and middle 80% of simulated catches and spawners, a row a replicate."""
    figure, axes = panels(1, 2)
    names = "Catch (% of equilibrium)", "SSB (% of unfished)"
    for ax, paths, name in zip(axes, (catch, spawners), names, strict=True):
        fan(ax, np.arange(1, paths.shape[1] + 1), 100 * paths)
        ax.set_ylabel(name)
        count_along(ax, "Year")
    return figure
