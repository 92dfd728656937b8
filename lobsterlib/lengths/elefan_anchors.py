"""The short cut that gives many growth curves their best anchors, exactly and at once.

It is only for speed: trying `elefan_score` at enough anchors gives the same answer, and a
test holds the two together.

In any sample the cohorts' ages are a phase, between 0 and 1, plus whole years. The score
changes only when a cohort crosses a class edge, which is when the phase equals the
fractional part of the age at that edge. So each sample is scored once between each pair of
those breakpoints, and the samples' steps are merged in order of anchor and summed.
"""

from collections.abc import Sequence

import numpy as np

from lobsterlib._checks import Floats
from lobsterlib.lengths.elefan_scoring import Sample, oldest

_SAMPLES_AT_ONCE = 20  # `_explained` has a table of peaks by samples, which must stay small


def best_anchors(
    samples: Sequence[Sample], edges: Floats, linf: Floats, k: Floats
) -> tuple[Floats, Floats]:
    """The highest ESP of each curve, and an anchor that gives it."""
    gap = np.maximum(1 - edges[:, None] / linf, 1e-300)
    ages = np.minimum(-np.log(gap) / k, oldest(k))  # by edge and curve

    breaks = np.sort(np.pad((ages - np.floor(ages)).T, [(0, 0), (1, 0)]))
    phases = (breaks + np.pad(breaks[:, 1:], [(0, 0), (0, 1)], constant_values=1)) / 2
    younger = np.ceil(ages[..., None] - phases)  # cohorts, by edge, curve and phase
    hits = np.diff(younger, axis=0).reshape(edges.size - 1, -1)
    firsts = range(0, len(samples), _SAMPLES_AT_ONCE)
    ESP = np.hstack([_explained(samples[i : i + _SAMPLES_AT_ONCE], hits) for i in firsts])
    ESP = ESP.reshape(*phases.shape, len(samples))  # by curve, phase and sample

    # As the anchor rises through a breakpoint, the phase falls into the stretch below it.
    jumps = np.roll(ESP, 1, axis=1) - ESP
    times = np.array([sample.time for sample in samples])
    anchors = times % 1 - breaks[..., None]
    anchors += anchors < 0
    # At anchor 0, each sample is in the stretch that its first breakpoint leaves.
    start = np.take_along_axis(ESP, _first_crossing(anchors), axis=1).sum(axis=(1, 2))

    anchors, jumps = anchors.reshape(k.size, -1), jumps.reshape(k.size, -1)
    order = anchors.argsort(axis=1) + np.arange(0, anchors.size, anchors.shape[1])[:, None]
    anchors = anchors.take(order)
    totals = start[:, None] + jumps.take(order).cumsum(axis=1)
    widths = np.diff(anchors, append=anchors[:, :1] + 1)
    # Breakpoints that coincide leave stretches of no width, which no anchor can be in.
    totals = np.where(widths > 1e-9, totals.round(9), -np.inf)
    best = np.arange(k.size), totals.argmax(axis=1)
    return totals[best], (anchors[best] + widths[best] / 2) % 1


def _explained(samples: Sequence[Sample], hits: Floats) -> Floats:
    """`Sample.explained`, with a row for each column of `hits` and a column a sample.

    Let each cohort in a peak earn its class's score plus the peak's height, H. Held between
    H and 2H, the sum is H more than the peak's worth, whether it is met never, once or often.
    """
    troughs = np.array([x.troughs for x in samples])
    H = np.concatenate([x.heights for x in samples])[:, None]
    earnings = np.vstack([x.within * (x.scores + x.heights[:, None]) for x in samples])
    owners = np.repeat(np.eye(len(samples)), [x.heights.size for x in samples], axis=0)
    earned = (earnings / H) @ hits
    earned.clip(1, 2, out=earned)
    worth = H * owners
    return np.asarray(hits.T @ troughs.T + earned.T @ worth - worth.sum(axis=0))


def _first_crossing(anchors: Floats) -> np.ndarray:
    """The index of the smallest anchor along axis 1; of equal ones, the last."""
    return np.asarray(anchors.shape[1] - 1 - anchors[:, ::-1].argmin(axis=1, keepdims=True))
