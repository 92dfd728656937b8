"""ELEFAN's score: find the peaks in each sample, and thread a growth curve through them."""

import numpy as np

from lobsterlib import _checks
from lobsterlib._checks import Floats
from lobsterlib.biology.growth import VonBertalanffy
from lobsterlib.errors import InputError
from lobsterlib.lengths.frequencies import LengthFrequency, require, require_unit_of


def restructure(lengths: LengthFrequency, window: int = 5) -> Floats:
    """Score each class against a moving average: positive on a peak, negative in a trough.

    `window` is the odd number of classes in the average. The result has the shape of
    ``lengths.counts``, and follows the rules of ELEFAN I as TropFishR applies them.

    >>> scores = restructure(LengthFrequency([1, 2, 3, 4, 5], [4, 2, 9, 2, 4]), window=3)
    >>> np.sign(scores[:, 0])
    array([ 1., -1.,  1., -1.,  1.])
    """
    require(lengths)
    if _checks.number("window", window, at_least=3) % 2 != 1:
        raise InputError(f"window is {window}; give an odd number of classes, such as 5.")
    scores = np.zeros(lengths.counts.shape)
    for sample, counts in enumerate(lengths.counts.T):
        if (filled := np.flatnonzero(counts)).size:
            span = slice(filled[0], filled[-1] + 1)
            scores[span, sample] = _restructure_sample(counts[span], int(window))
    return scores


def _restructure_sample(counts: Floats, window: int) -> Floats:
    def moving_sum(values: Floats) -> Floats:
        return np.convolve(values, np.ones(window))[window // 2 : -(window // 2)]

    ratio = np.divide(
        counts, moving_sum(counts), out=np.zeros(counts.size), where=counts > 0
    )
    scores = (ratio / ratio.mean() - 1).round(14)
    # A peak among empty classes is weak evidence, and so is a trough at the very end.
    scores[scores > 0] *= 0.5 ** (window - moving_sum(np.sign(counts)))[scores > 0]
    scores[-1] = max(scores[-1], 0)
    if counts.size > 1 and scores[-2] < 0:
        scores[-2] /= 2
    peaks, troughs = scores[scores > 0].sum(), -scores[scores < 0].sum()
    scores[scores == -1] = 0
    if troughs:
        scores[scores < 0] *= peaks / troughs
    return np.asarray(scores)


class Sample:
    """One restructured sample. A peak is a run of classes with positive scores."""

    def __init__(self, time: float, scores: Floats) -> None:
        self.time, self.scores, self.troughs = time, scores, scores.clip(max=0)
        ends = np.flatnonzero(np.diff(scores > 0, prepend=False, append=False))
        self.heights = np.maximum.reduceat(scores, ends[::2])
        classes = np.arange(scores.size)
        # A row a peak, with 1 for each class in it.
        self.within = 1.0 * ((ends[::2, None] <= classes) & (classes < ends[1::2, None]))

    def explained(self, hits: Floats) -> float:
        """This sample's ESP, where ``hits[i]`` of a curve's cohorts fall in class i.

        Every trough that is met counts. A peak counts once: met once it earns the class
        that was met, and met again its highest.
        """
        times_met = self.within @ hits  # for each peak
        earned = (self.within * self.scores) @ hits
        peaks = np.where(times_met > 1, self.heights, earned)
        return float(self.troughs @ hits + peaks.sum())


def restructured_samples(lengths: LengthFrequency, window: int) -> list[Sample]:
    scores = restructure(lengths, window)
    times = lengths.times
    if not (scores > 0).any():
        raise InputError(
            "lengths has no peaks to follow; it needs more classes or animals."
        )
    return [Sample(time, column) for time, column in zip(times, scores.T, strict=True)]


def rn(ESP: Floats | float, samples: list[Sample]) -> Floats:
    """The score Rn, from the explained and the available sums of peaks."""
    ASP = sum(sum(sample.heights) for sample in samples)
    return np.asarray(10 ** (ESP / ASP) / 10)


def cohort_lengths(
    growth: VonBertalanffy, times: Floats, anchor: float, amplitude: float, fastest: float
) -> Floats:
    """The length of each yearly cohort, youngest first, with one row for each time."""

    def season(t: Floats | float) -> Floats:
        return np.asarray(amplitude / (2 * np.pi) * np.sin(2 * np.pi * (t - fastest)))

    t = times[:, None]
    since_anchor = (t - anchor) % 1
    youngest = np.where(since_anchor > 0, since_anchor, 1) + season(t) - season(anchor)
    age = youngest + np.arange(int(oldest(growth.k)))
    return np.asarray(growth.linf * (1 - np.exp(-growth.k * age)))


def oldest(k: Floats | float) -> Floats:
    """Cohorts are followed for the whole years that it takes to reach 95% of linf."""
    return np.asarray(np.ceil(-np.log(0.05) / k))


def elefan_score(
    lengths: LengthFrequency,
    growth: VonBertalanffy,
    anchor: float,
    window: int = 5,
    *,
    amplitude: float = 0.0,
    fastest: float = 0.0,
) -> float:
    r"""How well one growth curve passes through the peaks and misses the troughs.

    .. math:: R_n = 10^{\mathrm{ESP}/\mathrm{ASP}} / 10

    ESP is the sum of the `restructure` scores that the curve meets, with one cohort a
    year, and ASP the sum of all the peaks. A perfect curve scores 1, and one that explains
    nothing 0.1.

    Parameters
    ----------
    anchor
        The time of year, from 0 to 1, at which each cohort has zero length. It takes the
        place of the curve's `t0`.
    window
        As in `restructure`.
    amplitude, fastest
        Somers' seasonal growth: the growth rate swings by the share `amplitude` (C), and
        is highest at the time of year `fastest` (ts).
    """
    _checks.instance("growth", growth, VonBertalanffy)
    samples = restructured_samples(lengths, window)
    require_unit_of(lengths, growth.linf)
    _checks.number("k", growth.k, at_least=0.001)
    _checks.number("anchor", anchor, at_least=0, at_most=1)
    _checks.number("amplitude", amplitude, at_least=0, at_most=1)
    _checks.number("fastest", fastest, at_least=0, at_most=1)

    ESP, edges = 0.0, lengths.edges
    cohorts = cohort_lengths(growth, lengths.times, anchor, amplitude, fastest)
    for sample, L in zip(samples, cohorts, strict=True):
        hits = np.diff(np.searchsorted(L, edges))  # how many cohorts are in each class
        ESP += sample.explained(hits)
    return float(rn(ESP, samples))
