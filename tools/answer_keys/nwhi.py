import numpy as np
from scipy import optimize

from lobsterlib._checks import Floats
from tools.answer_keys import Key


def creeping() -> tuple[float, float]:
    """The fitted and the true final stock, each as a share of its capacity."""
    true, catch = [1.0], []
    for f in np.r_[np.linspace(0.16, 1.1, 7), [0.25] * 4, [0.7] * 4]:
        catch.append(f * true[-1])
        true.append(true[-1] * (1 - 0.81 * np.log(true[-1]) - f))
    index = np.array(true[:-1]) * 1.05 ** np.arange(15)

    def path(guess: Floats) -> Floats:
        share = [1.0]
        for taken in catch:
            share.append(
                max(share[-1] * (1 - guess[0] * np.log(share[-1])) - taken / guess[1], 1e-6)
            )
        return np.array(share)

    def misfit(guess: Floats) -> float:
        return float(np.log(index / path(guess)[:-1]).var())

    best = optimize.minimize(
        misfit,
        np.array([0.9, 1.1]),
        method="Nelder-Mead",
    )
    return float(path(best.x)[-1]), true[-1]


def keys() -> dict[str, Key]:
    fitted, true = creeping()
    pressure = 271_289 / 91_328
    return {
        "1": Key(
            0.84e6 + 1.62e6 * np.log(1.71),
            "Add the surplus, r B ln(B0 / B), and take away the catch.",
            {
                "That is Schaefer's curve.": 0.84e6 + 1.62e6 * (1 - 2 / 3.42),
                "Use the natural log.": 0.84e6 + 1.62e6 * np.log10(1.71),
            },
        ),
        "2": Key(
            157_097 * pressure * np.exp(1 - pressure),
            "Find r and k, then multiply F by the equilibrium stock.",
            {
                "That is the stock; multiply by F.": 157_097
                * np.exp(1 - pressure)
                / 0.730624
            },
        ),
        "3": Key(
            fitted / true,
            "Compare fit.depletion with stock[-1] / chain.k.",
            {"Now divide by the true share.": fitted},
        ),
        "4": Key(
            0.13,
            "Spawners are recruits times spawners per recruit.",
            {"That is still per recruit.": 0.52},
        ),
        "5": Key(
            1_019_853 - 1.2816 * 139_492,
            "The lowest 10% of a normal distribution lies 1.28 standard errors down.",
            {
                "That leaves a 5% chance.": 1_019_853 - 1.645 * 139_492,
                "That leaves a 2.5% chance.": 1_019_853 - 1.96 * 139_492,
            },
        ),
    }
