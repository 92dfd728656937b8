"""Whether MCMC has converged, judged from several independent runs.

Each function takes one quantity's draws, indexed by run, step and walker. The walkers of a
run steer by the same history, so their agreement proves little: only runs are compared.
"""

import numpy as np

from lobsterlib._checks import Floats

# emcee's documentation asks for the first. The others are from Vehtari and others (2021).
LEAST_AUTOCORRELATION_TIMES = 50
MOST_R_HAT = 1.01
LEAST_EFFECTIVE_DRAWS = 400


def r_hat(draws: Floats) -> float:
    r"""The Gelman-Rubin statistic across runs, in the form of Vehtari and others (2021).

    .. math:: \hat R = \sqrt{(n - 1)/n + B/W}

    Each run is cut into an earlier and a later half of :math:`n` draws, to catch a drift.
    :math:`W` is the variance within halves and :math:`B` that between their means. It is
    worked on the draws' normal scores, and on those of their distances from the median, to
    catch runs that differ in spread. The larger is returned.
    """
    half = draws.shape[1] // 2
    halves = np.concatenate([draws[:, :half], draws[:, -half:]]).reshape(2 * len(draws), -1)
    n, worst = halves.shape[1], 0.0
    for values in halves, np.abs(halves - np.median(halves)):
        z = _normal_scores(values)
        W, B = z.var(axis=1, ddof=1).mean(), z.mean(axis=1).var(ddof=1)
        worst = max(worst, float(np.sqrt((n - 1) / n + B / W)))
    return worst


def autocorrelation_time(draws: Floats) -> float:
    """The steps that a walker takes to forget where it was: emcee's estimate, worst run."""
    from emcee.autocorr import integrated_time

    if not np.ptp(draws, axis=1).all():
        return float(draws.shape[1])  # A walker never moved.
    # With tol=0 emcee gives its estimate for a short run too; the caller applies the rule.
    times = [integrated_time(run, tol=0)[0] for run in _normal_scores(draws)]
    return float(max(1, *times))


def _normal_scores(values: Floats) -> Floats:
    """Ranks laid out along a normal curve, so that a long tail cannot swamp a variance."""
    from scipy.special import ndtri

    # A walker often stays where it is, so most values are tied. They share their mean rank.
    _, place, ties = np.unique(values.ravel(), return_inverse=True, return_counts=True)
    ranks = ties.cumsum() - (ties - 1) / 2
    scores = ndtri((ranks - 3 / 8) / (values.size + 1 / 4))
    return np.asarray(scores[place].reshape(values.shape))
