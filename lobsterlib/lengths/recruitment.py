"""The season of recruitment, traced back from lengths along a growth curve."""

import numpy as np

from lobsterlib._checks import Floats
from lobsterlib.biology.growth import VonBertalanffy
from lobsterlib.errors import warn
from lobsterlib.lengths.frequencies import (
    LengthFrequency,
    edge_ages,
    require,
)


def recruitment_pattern(lengths: LengthFrequency, growth: VonBertalanffy) -> Floats:
    """The share of the animals that were at age 0 in each month, January to December.

    Each class is spread evenly over the ages that it spans, and traced back along the
    growth curve. The months are only as good as the curve's `t0`; with ``t0=0``, read the
    pattern's shape and not its dates.
    """
    require(lengths)
    ages = edge_ages(lengths, growth)
    counts = lengths.counts[: ages.size - 1]
    if beyond := lengths.counts[ages.size - 1 :].sum():
        warn(
            f"{beyond:,g} animals are in classes that reach linf = {growth.linf:g}, "
            "and are left out."
        )
    born = (lengths.times - ages[:, None])[..., None]
    month_ends = np.arange(13) / 12
    # The time, up to `born`, that has been spent before each month's end.
    elapsed = np.floor(born) * month_ends + np.minimum(born % 1, month_ends)
    shares = -np.diff(np.diff(elapsed), axis=0) / np.diff(ages)[:, None, None]
    months = np.einsum("cs,csm->m", counts, shares).clip(0)
    return np.asarray(months / months.sum())
