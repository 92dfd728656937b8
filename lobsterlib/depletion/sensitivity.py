"""Which of a posterior's numbers come from the bounds of the prior, and not from the data.

It is the sensitivity test of part 5.4: move each bound out a thousandfold, and see what
follows it. Both solvers report it.
"""

import numpy as np
import pandas as pd

from lobsterlib._checks import Floats
from lobsterlib._display import Table, format_number
from lobsterlib.depletion.season_model import SeasonModel
from lobsterlib.errors import warn

POINTS = {"mean": "Mean", "q10": "10% point", "median": "Median", "q90": "90% point"}

# Cells beyond a bound, on the log scale. They start small, as the posterior may fall fast.
_BEYOND = np.geomspace(0.02, np.log(1000), 12)
_MAX_MOVE = np.log(1.1)


def widen(edges: Floats) -> Floats:
    """Cell edges on the log scale, carried a thousandfold beyond each end."""
    return np.concatenate([edges[0] - _BEYOND[::-1], edges, edges[-1] + _BEYOND])


def follow_the_bounds(
    model: SeasonModel, edges: dict[str, Floats], mass: Floats
) -> dict[str, tuple[str, ...]]:
    """For each quantity in `edges`, the `POINTS` that follow a bound. Warns of a median.

    `edges` has the widened cells of ``n0`` and any ``recruits``, the axes of `mass`.
    """
    extra, names = _BEYOND.size, list(edges)

    def points(moved: str = "", side: str = "") -> Floats:
        """The log of the `POINTS`, a row a quantity, with one bound moved out."""
        kept = [slice(extra, -extra)] * len(names)
        if moved:
            kept[names.index(moved)] = (
                slice(-extra) if side == "lower" else slice(extra, None)
            )
        weights = np.zeros_like(mass)
        weights[tuple(kept)] = mass[tuple(kept)] + 1e-300
        return np.array(
            [_log_points(x, weights.sum(axis=1 - i)) for i, x in enumerate(edges.values())]
        )

    usual = points()
    low, high = np.array([x[[extra, -extra - 1]] for x in edges.values()]).T[..., None]
    decided = np.zeros(usual.shape, dtype=bool)
    for name in names:
        for side, bound in zip(
            ("lower", "upper"), getattr(model.scaled, name), strict=True
        ):
            new = points(name, side)
            follows = (np.abs(new - usual) > _MAX_MOVE) | (new < low) | (new > high)
            decided |= follows
            # The median of recruits follows its lower bound whenever there may have been
            # none. That deserves a warning only if the stock's follows too.
            stock_median, own_median = follows[[0, names.index(name)], 2]
            if stock_median or (own_median and side == "upper"):
                warn(
                    f"The prior's {side} bound on {name}, {format_number(bound)}, decides "
                    "the answer: the median moves with it. Check that it is in the unit of "
                    "the catch, and quote no number that the result marks as the prior's.",
                )
    return {
        name: tuple(point for point, moved in zip(POINTS, row, strict=True) if moved)
        for name, row in zip(names, decided, strict=True)
    }


def _log_points(edges: Floats, weights: Floats) -> Floats:
    """The log of the `POINTS` of a histogram whose `edges` are on the log scale."""
    p = weights / weights.sum()
    mean = p @ np.exp((edges[1:] + edges[:-1]) / 2)
    quantiles = np.interp([0.1, 0.5, 0.9], np.append(0, p.cumsum()), edges)
    return np.append(np.log(mean), quantiles)


def mark_summary(
    summary: pd.DataFrame, decided: dict[str, tuple[str, ...]]
) -> pd.DataFrame:
    """Add a column for each of the `POINTS`, which is 1 in the rows where it is `decided`."""
    return summary.assign(
        **{
            f"{point}_by_prior": [int(point in decided.get(x, ())) for x in summary.index]
            for point in POINTS
        }
    )


def stock_table(title: str, summary: pd.DataFrame) -> Table:
    """The starting stock's row of a marked `summary`, naming the numbers that the prior sets."""
    n0 = summary.loc["n0"].to_dict()
    rows = [
        (
            f"Starting stock, {label.lower()}",
            "set by the prior" if n0[f"{point}_by_prior"] else "",
            format_number(n0[point]),
        )
        for point, label in POINTS.items()
    ]
    return Table((), rows, words=(0, 1), title=title)
