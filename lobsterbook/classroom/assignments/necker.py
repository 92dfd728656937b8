"""Chapter 2: a stock that refills, and a proposal to lower the size limit."""

import numpy as np

import lobsterlib as ll
from lobsterbook.classroom.assignments.parts import (
    Assignment,
    Facts,
    Number,
    Paper,
    Written,
    advice,
    columns,
    log_uniform,
    round_to_int,
)

_MONTHS = 30


def _steady_catch(fit: ll.AllenFit, last_catch: float) -> float:
    """The monthly catch that holds the stock where it ended."""
    return float((fit.a - 1) * (fit.stock[-1] - last_catch))


def _size_limits(rng: np.random.Generator) -> tuple[Facts, Facts]:
    """The biology and size limits for the student, and the per-recruit results."""
    linf, k = int(rng.integers(125, 171)), round(rng.uniform(0.12, 0.25), 2)
    m, f = round(k * rng.uniform(1.3, 3), 2), round(rng.uniform(0.5, 1.1), 2)
    proposed = int(rng.integers(65, 74))
    limit, mature = (
        proposed + int(rng.integers(12, 18)),
        proposed + int(rng.integers(9, 19)),
    )
    biology = ll.VonBertalanffy(linf, k), ll.WeightAtLength(0.008, 2.6), m
    now, then = (
        ll.beverton_holt(*biology, x, mature, recruit_length=60) for x in (limit, proposed)
    )
    given = {"linf": linf, "k": k, "m": m, "f": f}
    return given | {"limit": limit, "proposed": proposed, "mature": mature}, {
        "grams": float(then.yield_per_recruit(f)),
        "gain": float(then.yield_per_recruit(f) / now.yield_per_recruit(f) - 1),
        "ratio_now": float(now.spawning_ratio(f)),
        "ratio_then": float(then.spawning_ratio(f)),
    }


def simulate(rng: np.random.Generator) -> Paper | None:
    """A logbook from which Allen's model finds recent catches above the steady catch."""
    true_stock, true_a = log_uniform(rng, 4e4, 8e5), rng.uniform(1.012, 1.035)
    q = rng.uniform(3, 6) / true_stock
    # Pulses of fishing between quiet spells, without which growth cannot be told from size.
    in_season = np.arange(_MONTHS) % 12 < 5
    effort = round_to_int(
        np.where(in_season, 0.075, 0.015) * rng.uniform(0.6, 1.4, _MONTHS) / q
    )
    alive, catch = true_stock, []
    for share in q * effort * rng.lognormal(0, 0.07, _MONTHS):
        catch.append(round(alive * share / (1 + share / 2)))
        alive = true_a * (alive - catch[-1])

    fit = ll.allen(catch, effort)
    if not (fit.a_lower > 1.002 and fit.a_upper < 1.07):
        return None
    steady = _steady_catch(fit, catch[-1])
    low, high = (
        _steady_catch(ll.allen(catch, effort, a), catch[-1])
        for a in (fit.a_lower, fit.a_upper)
    )
    recent = float(np.mean(catch[-12:]))
    if not (0 < low < steady < high < recent):
        return None
    given, facts = _size_limits(rng)
    if facts["ratio_then"] > 0.2:
        return None
    facts |= {
        "stock": fit.n0,
        "steady": steady,
        "a": fit.a,
        "a_lower": fit.a_lower,
        "a_upper": fit.a_upper,
        "low": low,
        "high": high,
        "recent": recent,
        "true_stock": true_stock,
        "true_a": true_a,
    }
    log = {"month": np.arange(1, _MONTHS + 1), "effort": effort, "catch": catch}
    return Paper({"log": columns(log)}, given, facts)


ASSIGNMENT = Assignment(
    "necker",
    "Smaller lobsters, or fewer?",
    "A trap fishery is 30 months old, and its CPUE has slipped. The fishers propose "
    "to make up the loss by lowering the size limit from {limit} mm to {proposed} mm.\n\n"
    "`log` is the **simulated** logbook, with `effort` in trap-nights and `catch` in "
    "lobsters. The lobsters grow with L∞ = {linf} mm and K = {k} a year, die naturally at "
    "M = {m} a year, and mature at {mature} mm. One of length L weighs 0.008 × L^2.6 grams. "
    "For the work per recruit, take F = {f} a year.",
    "The stock began at {true_stock:,.0f}, and A was {true_a:.4f}. The biology was drawn "
    "apart from the logbook, and is exact.",
    (
        Number(
            "stock",
            "The starting stock",
            "Fit Allen's model to all 30 months, and let it estimate A. How many legal "
            "lobsters were there at the start of month 1?",
            'fit = ll.allen(log["catch"], log["effort"])\nstock = fit.n0',
        ),
        Number(
            "steady",
            "A catch that could last",
            "Step the fitted model on to the start of month 31. What catch, in lobsters a "
            "month, would hold the stock at that level? As in the model, the catch is taken "
            "first, and A multiplies what is left. Keep every digit of A.",
            'ahead = fit.a * (fit.stock[-1] - log["catch"].iloc[-1])\n'
            "steady = ahead * (1 - 1 / fit.a)",
        ),
        Number(
            "grams",
            "Yield per recruit",
            "With the proposed limit of {proposed} mm, what is Beverton and Holt's yield per "
            "recruit, in grams? Count recruits at 60 mm.",
            "biology = ll.VonBertalanffy(linf, k), ll.WeightAtLength(0.008, 2.6), m\n"
            "model = ll.beverton_holt(*biology, proposed, mature, recruit_length=60)\n"
            "grams = model.yield_per_recruit(f)",
        ),
        Written(
            "plot",
            "Show the bargain",
            "Plot yield per recruit and the spawning potential ratio (SPR) against the size "
            "limit, from 60 to 100 mm. Mark the present limit and the proposed one.",
            (
                "Yield against the limit, with recruits counted at one size throughout",
                "SPR against the limit, with both limits marked",
                "Axes with units, and the fishery called simulated",
            ),
            "From {limit} to {proposed} mm, yield per recruit changes by {gain:+.0%}, and "
            "SPR falls from {ratio_now:.0%} to {ratio_then:.0%}.",
            is_plot=True,
        ),
        Written(
            "doubt",
            "How sure is the steady catch?",
            "Refit with A held at each end of its 95% interval, and find the steady catch "
            "each time. Why does so small a change in A matter so much? Does the uncertainty "
            "change your view of the last 12 months' catches? What does the model assume "
            "about recruits, and when would that mislead you?",
            (
                "A range for the steady catch, with the stock refitted at each A",
                "The surplus goes with A − 1, a small difference that is poorly known",
                "Sets the recent catch against the whole range, in the same unit",
                "A is constant, so the gain is a fixed share of the stock; says when it fails",
            ),
            "A is {a:.4f}, within {a_lower:.3f} to {a_upper:.3f}. The steady catch runs from "
            "{low:,.0f} to {high:,.0f} a month, because it depends on A − 1, the small gap "
            "between recruits and deaths. The last 12 months averaged {recent:,.0f}, above "
            "even the top, so the need for a cut is not in doubt. The model makes the gain a "
            "fixed share of the stock. If recruits drift in from elsewhere, or a thinned "
            "stock grows faster, a small stock does better than it says; in a poor year, worse.",
        ),
        Written(
            "recruits",
            "Will the smaller limit make up the loss?",
            'A fisher says: "Smaller lobsters mean more lobsters, so we are bound to land '
            'more." Use your curves to reply. Tell the first season from the long run, and '
            "say what yield per recruit takes for granted.",
            (
                "A windfall at first, against their own long-run change in weight landed",
                "Their own two values of SPR, explained by the size at maturity",
                "Yield per recruit holds recruits fixed, and fewer spawners may give fewer",
            ),
            "The first season brings a windfall, as the lobsters between the limits become "
            "legal at once. In the long run more are caught but each is lighter, and the "
            "weight per recruit changes by {gain:+.0%}. They mature at {mature} mm, so a "
            "limit of {proposed} mm takes many before they breed, and SPR falls from "
            "{ratio_now:.0%} to {ratio_then:.0%}. If recruits depend on spawners, the true "
            "change in landings is worse than the curve says.",
        ),
        advice(
            "Recommend a size limit, and a catch for the next 12 months.",
            "A limit and a yearly catch that follow from their own results",
            "The uncertainty about A or about recruits, with its direction",
            "A step that bears on that uncertainty, such as a survey of small lobsters",
            "Keep the limit at {limit} mm for now. Lowering it changes the weight landed from "
            "each young lobster by {gain:+.0%}. But it cuts the breeding stock from "
            "{ratio_now:.0%} to {ratio_then:.0%} of its unfished weight, and 20% is the usual "
            "floor. Fewer breeders may mean fewer young, which could cancel even a large gain "
            "and take years to undo. If the young keep coming, I will have given up any gain, "
            "so reconsider once fishing is light enough to stay above that floor. Cut the catch "
            "from about {recent:,.0f} a month to about {steady:,.0f}, or twelve times that "
            "for the year (rounded). If the stock refills more slowly than I think, only "
            "{low:,.0f} a month can last. Cut again if the catch per trap still falls, and "
            "count the small lobsters each year.",
        ),
    ),
    simulate,
    reading="2.2a, 2.2c, 2.3a and 2.4",
)
