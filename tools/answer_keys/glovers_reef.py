import numpy as np
from scipy import optimize

from lobsterlib import datasets
from tools.answer_keys import Key


def posterior(upper: float) -> tuple[float, float]:
    """The mean and median, with M held at 0.34."""
    weeks = datasets.load("simulated/glovers_weeks_simulated")[:16]
    n0 = np.geomspace(36_000, upper, 4000)
    stock = [n0]
    for catch in weeks["catch"]:
        stock.append(stock[-1] * np.exp(-0.34 / 52) - catch * np.exp(-0.34 / 104))
    path = np.array(stock).T
    squares = 16 * np.log(weeks["cpue"].to_numpy() / (path[:, 1:] + path[:, :-1])).var(
        axis=1
    )
    weights = (squares + 0.02) ** -7.51
    middle = np.interp(0.5, weights.cumsum() / weights.sum(), n0)
    return float(np.average(n0, weights=weights)), float(middle)


def ehrhardt_ault(z: float) -> float:
    """The paper's equation 13, with its right side moved to the left."""
    growing = 0.24 * (183 - 105.3)
    right = (z * (90 - 105.3) + growing) / (z * (135 - 105.3) + growing)
    return float((48 / 93) ** (z / 0.24) - right)


def keys() -> dict[str, Key]:
    mean, median = posterior(50 * 3627)
    z = optimize.brentq(ehrhardt_ault, 0.2, 3)
    return {
        "1": Key(
            1 / 6,
            "Divide catch by survey in each class, then scale so that 90 mm is 1.",
            {
                "That ignores how many there were to catch.": 0.25,
                "Now divide by the same ratio at 90 mm.": 150 / 45,
            },
        ),
        "2": Key(
            mean,
            "Set n0 in ll.Priors, and use ll.integrate_posterior.",
            {"That is the median.": median},
        ),
        "3": Key(
            2 / 3,
            "Multiply both columns by 2/3, and fit again.",
            {"Divide the other way.": 1.5},
        ),
        "4": Key(
            z - 0.34,
            "Give ll.mean_length_z an lmax.",
            {"That is Z; take away M.": z, "That is with no largest size.": 0.879},
        ),
        "5": Key(
            30_000 * 1.34 / 1.68 * (1 - np.exp(-1.68)),
            "Use Baranov's equation for the poor year.",
            {"Natural deaths take some first.": 30_000 * (1 - np.exp(-1.34))},
        ),
    }
