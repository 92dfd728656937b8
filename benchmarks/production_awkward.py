"""How the production fit does, under default settings, on stocks of the awkward kinds."""

import math
from collections import Counter
from collections.abc import Iterator

import lobsterlib as ll
from benchmarks import Figure, awkward_stocks
from lobsterlib.errors import ignoring_doubts

SEEDS = 50
VERDICTS = "right", "unbounded", "refused or failing its checks", "wrong", "absurd"


def verdict(stock: awkward_stocks.Stock) -> str:
    """One of `VERDICTS`. A finite MSY out by over 10 times is absurd, whatever is said of it.

    It is right if it is within a factor of 2, or its 95% profile interval holds the truth.
    """
    with ignoring_doubts():
        try:
            fit = ll.fit_production(stock.catch, stock.cpue)
        except ValueError:
            return "refused or failing its checks"
        if math.isinf(fit.msy):
            return "unbounded"
        factor = max(fit.msy / stock.msy, stock.msy / fit.msy)
        if factor > 10:
            return "absurd"
        if fit.failed_checks:
            return "refused or failing its checks"
        return "right" if factor < 2 or fit.profile(stock.msy)[0] < 1.92 else "wrong"


def measure() -> Iterator[Figure]:
    for kind in awkward_stocks.KINDS:
        counts = Counter(verdict(awkward_stocks.simulate(kind, x)) for x in range(SEEDS))
        for name in VERDICTS:
            share, target = 100 * counts[name] / SEEDS, 0 if name == "absurd" else None
            yield Figure(
                f"Production fit, {SEEDS} {kind} stocks: {name}", share, "%", target
            )
