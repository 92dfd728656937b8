"""ELEFAN: the search for the growth curve that best follows the modes."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib._display import Result
from lobsterlib._progress import progress
from lobsterlib.biology.growth import VonBertalanffy
from lobsterlib.errors import InputError, warn
from lobsterlib.lengths.elefan_anchors import best_anchors
from lobsterlib.lengths.elefan_scoring import oldest, restructure, restructured_samples, rn
from lobsterlib.lengths.frequencies import LengthFrequency, require_unit_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Curves are scored in batches of about this many numbers, which stay in the cache.
_BATCH = 300_000


@dataclass(frozen=True, repr=False, eq=False)
class Elefan(Result):
    """The result of `elefan`.

    Attributes
    ----------
    growth, linf, k
        The best curve, and its two parameters.
    anchor, score
        Its anchor and score, as in `elefan_score`.
    surface
        The best score for each K (rows) and linf (columns).
    """

    linf: Annotated[float, "Asymptotic length"]
    k: Annotated[float, "Growth coefficient, per year"]
    anchor: Annotated[float, "Time of year at zero length"]
    score: Annotated[float, "Score, Rn"]
    surface: pd.DataFrame
    _lengths: LengthFrequency
    _window: int

    @property
    def growth(self) -> VonBertalanffy:
        return VonBertalanffy(self.linf, self.k)

    def bootstrap(self, draws: int = 200, seed: int = 0) -> pd.DataFrame:
        """Repeat the search on animals redrawn within each sample.

        Returns ``linf``, ``k``, ``anchor`` and ``score`` for each draw. Counts must be of
        animals measured: raised counts would make the spread too small.
        """
        rng, data = _checks.generator(seed), self._lengths
        sizes = data.counts.sum(axis=0)
        if not np.allclose(data.counts, data.counts.round()):
            warn(
                "The counts are not whole numbers, so they are shares or have been raised. "
                "The spread is right only for the numbers of animals measured."
            )
        shares = data.counts.T / np.where(sizes > 0, sizes, 1)[:, None]
        grid = self.surface.columns.to_numpy(), self.surface.index.to_numpy()
        rows = []
        count = _checks.whole("draws", draws, at_least=1)
        for _ in progress(range(count), "Bootstrap"):
            counts = rng.multinomial(sizes.round().astype(int), shares).T
            redrawn = LengthFrequency(data.midpoints, counts, data.dates)
            fit = _search(redrawn, *grid, self._window)
            rows.append((fit.linf, fit.k, fit.anchor, fit.score))
        return pd.DataFrame(rows, columns=["linf", "k", "anchor", "score"])

    def plot(self, draws: pd.DataFrame | None = None) -> "Figure":
        """Draw the best curve through the peaks, and the score of every curve tried.

        `draws` from `bootstrap` are added as points, if both parameters were searched.
        """
        from lobsterlib.figures import lengths as draw

        if draws is not None and not {"linf", "k"} <= set(getattr(draws, "columns", ())):
            raise InputError("draws must be the table that bootstrap() returns.")
        data = self._lengths
        times = np.linspace(data.times.min() - 0.1, data.times.max() + 0.3, 200)
        born = np.arange(np.floor(times[0] - oldest(self.k)), times[-1]) + self.anchor
        curves = times, self.growth.length(times[:, None] - born)
        scores, best = restructure(data, self._window), (self.linf, self.k)
        return draw.elefan(
            data.times, data.edges, scores, curves, self.surface, best, draws
        )

    def _title(self) -> str:
        return f"ELEFAN, best of {self.surface.size:,} curves"


def elefan(
    lengths: LengthFrequency, linf: ArrayLike, k: ArrayLike, window: int = 5
) -> Elefan:
    """Find the best `elefan_score` over a grid of growth curves.

    Each curve gets its best anchor exactly, and not from a list of trial anchors. Growth is
    not seasonal. If curves tie, the one with the smallest `k`, then `linf`, is returned.

    Parameters
    ----------
    lengths
        Samples with dates.
    linf, k
        The values to try. One value holds that parameter fixed.
    window
        As in `restructure`.
    """
    grid = {
        name: np.unique(_checks.amounts(name, values).round(10))
        for name, values in (("linf", linf), ("k", k))
    }
    for name, values in grid.items():
        if not values.size or values[0] < 0.001:
            raise InputError(f"{name} is {values[:3].tolist()}; give values above 0.001.")
    _checks.number("k", grid["k"][-1], at_most=50)
    fit = _search(lengths, grid["linf"], grid["k"], window)
    for name, values in grid.items():
        best = getattr(fit, name)
        if values.size > 1 and best in values[[0, -1]]:
            warn(
                f"The best {name}, {best:g}, is at the edge of the values tried. Widen the "
                "range, or accept that these data do not fix it."
            )
    if np.unique(lengths.times).size < 2:
        warn("With one date, no mode can be seen to move; K rests on their spacing.")
    return fit


def _search(lengths: LengthFrequency, linf: Floats, k: Floats, window: int) -> Elefan:
    samples, edges = restructured_samples(lengths, window), lengths.edges
    require_unit_of(lengths, float(np.clip(2 * lengths.mean(), linf[0], linf[-1])))
    linfs, ks = (values.ravel() for values in np.meshgrid(linf, k))
    size = max(1, _BATCH // (edges.size * max(edges.size, len(samples))))
    batches = [
        best_anchors(samples, edges, linfs[i : i + size], ks[i : i + size])
        for i in progress(range(0, ks.size, size), "ELEFAN")
    ]
    ESP, anchors = np.concatenate(batches, axis=1)
    scores = rn(ESP, samples)
    best = int(scores.argmax())
    surface = pd.DataFrame(
        scores.reshape(k.size, linf.size),
        pd.Index(k, name="k"),
        pd.Index(linf, name="linf"),
    )
    found = linfs[best], ks[best], anchors[best], scores[best]
    best_linf, best_k, anchor, score = map(float, found)
    return Elefan(best_linf, best_k, anchor, score, surface, lengths, window)
