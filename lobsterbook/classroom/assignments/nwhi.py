"""Chapter 3: a production model, the equilibrium method, and a change in the ocean."""

import numpy as np

import lobsterlib as ll
from lobsterbook.classroom.assignments.parts import (
    Assignment,
    Number,
    Paper,
    Written,
    advice,
    columns,
    log_uniform,
    round_to_int,
)
from lobsterlib.errors import ignoring_doubts


def simulate(rng: np.random.Generator) -> Paper | None:
    """Eighteen years of catch and CPUE, whose first seven overstate the equilibrium MSY."""
    truth = ll.Production(rng.uniform(0.3, 0.5), log_uniform(rng, 3e5, 6e6))
    # Fished down, rested, and then fished either lightly or hard.
    last = rng.choice([0.7, 1.45]) * rng.uniform(0.9, 1.1)
    pressure = np.r_[np.linspace(0.3, 1.6, 7), [0.25] * 5, [last] * 6]
    harvest_rates = truth.r * pressure * rng.uniform(0.92, 1.08, pressure.size)
    biomass = truth.project(f=harvest_rates)[:-1]
    catch = round_to_int(harvest_rates * biomass)
    cpue = (
        rng.uniform(2, 5) * biomass / truth.k * rng.lognormal(0, 0.06, biomass.size)
    ).round(3)

    with ignoring_doubts():  # of a one-way trip, which is the point, or of runs by chance
        fit = ll.fit_production(catch, cpue, estimate_b0=False)
        equilibrium_msy = ll.fit_equilibrium(catch[:7], cpue[:7]).msy
    stock = float(fit.stock.project(catch)[-1])
    status = stock / (fit.k / np.e)
    if abs(fit.msy / truth.msy - 1) > 0.15 or equilibrium_msy < 1.2 * fit.msy:
        return None
    poorer = ll.Production(0.6 * fit.r, fit.k)
    fixed_catch = poorer.project([fit.msy] * 10, start=stock)[-1]
    fixed_share = poorer.project(f=[fit.r] * 10, start=stock)[-1]
    if abs(status - 1) < 0.12 or fixed_catch > 0.8 * fixed_share:
        return None
    facts = {
        "msy": fit.msy,
        "stock": stock,
        "short_cut": equilibrium_msy,
        "excess": equilibrium_msy / fit.msy - 1,
        "r": fit.r,
        "k": fit.k,
        "status": status,
        "side": "above" if status > 1 else "below",
        "fixed_catch": float(fixed_catch / fit.k),
        "fixed_share": float(fixed_share / fit.k),
        "next_catch": round(0.75 * fit.r * stock, -3),
        "true_msy": truth.msy,
        "true_r": truth.r,
    }
    years = {"year": np.arange(1, biomass.size + 1), "catch": catch, "cpue": cpue}
    return Paper({"years": columns(years)}, {}, facts)


ASSIGNMENT = Assignment(
    "nwhi",
    "Interest, or capital?",
    "A chain of banks has been fished for 18 years, from an untouched start. After year 7 a "
    "consultant estimated its maximum sustainable yield (MSY). Prices then fell, and the "
    "fleet rested for five years. Now it wants a fixed quota at the consultant's figure.\n\n"
    "`years` holds the **simulated** record: the `catch` in lobsters, and the `cpue`, in "
    "lobsters a trap, of a survey made at the start of each year.",
    "The stock followed Fox's model in yearly steps, with r = {true_r:.2f} and an MSY of "
    "{true_msy:,.0f}.",
    (
        Number(
            "msy",
            "MSY",
            "Fit Fox's model to all 18 years by maximum likelihood, with the stock unfished "
            "at the start. What is MSY, in lobsters a year?",
            'fit = ll.fit_production(years["catch"], years["cpue"], "fox", estimate_b0=False)\n'
            "msy = fit.msy",
        ),
        Number(
            "stock",
            "The stock now",
            "By that fit, how many lobsters are there at the start of year 19, after the "
            "last catch in the record? Take one step a year, as the fit does.",
            'stock = ll.Production(fit.r, fit.k).project(years["catch"])[-1]',
        ),
        Number(
            "short_cut",
            "The consultant's figure",
            "The consultant fitted Fox's equilibrium line to years 1 to 7, taking effort to "
            "be `catch` over `cpue`. What MSY did that give? Expect a warning.",
            'short_cut = ll.fit_equilibrium(years["catch"][:7], years["cpue"][:7]).msy',
        ),
        Written(
            "plot",
            "Show the fit",
            "Draw two panels: the survey and your fitted model through time, and each "
            "year's catch beside the surplus that the model says the stock made that year.",
            (
                "The observed and fitted catch rates, against the year",
                "Catch and the model's surplus, on one scale",
                "Axes with units, and the data called simulated",
            ),
            "The fit follows the fall, the recovery and the last six years. Catch is above "
            "surplus in the first seven years, and below it while the fleet rests.",
            is_plot=True,
        ),
        Written(
            "capital",
            "Why do you and the consultant disagree?",
            "Explain the gap, using your plot. Which years tell you most about how fast the "
            "stock can grow, and why? Is the stock now above or below the size that gives MSY?",
            (
                "The short cut assumes that each year's catch equals that year's surplus",
                "Shows from their own figures that the early catches were partly capital",
                "The rest and recovery separate a small, quick stock from a large, slow one",
                "Compares their stock with Fox's best size, the unfished stock over e",
            ),
            "The consultant's {short_cut:,.0f} is {excess:.0%} above {msy:,.0f}. The line "
            "takes each catch for a surplus, but the stock was falling, so part was capital. "
            "A fall alone fits a large, slow stock as well as a small, quick one; the "
            "recovery in years 8 to 12 shows the growth itself. The unfished stock is "
            "{k:,.0f}, so today's is {status:.2f} times the size for MSY: {side} it.",
        ),
        Written(
            "ocean",
            "If the ocean changes",
            "Suppose that r falls by 40% from year 19, and nobody knows. Run your fitted "
            "stock on for ten years in two ways: with a fixed catch of your MSY, and with a "
            "fixed share of each year's stock, equal to your fitted r. Report both, and "
            "explain the difference. Would a bootstrap interval for MSY have warned you?",
            (
                "Both projections, from their own stock in year 19",
                "A fixed catch takes a growing share of a falling stock; a share eases off",
                "The bootstrap replays past noise, and knows nothing of a change in r",
            ),
            "After ten years the fixed catch leaves {fixed_catch:.0%} of the unfished stock, "
            "and the fixed share {fixed_share:.0%}. The same catch is an ever larger share of "
            "a falling stock, while a fixed share cuts the catch unasked. The bootstrap "
            "assumes that productivity never changes, so it gives no warning.",
        ),
        advice(
            "Should the fleet have its fixed quota? Recommend a catch for year 19, and a "
            "way to set later ones.",
            "A catch for year 19 that allows for where their own stock stands",
            "A fall in productivity, or another main doubt, with its direction",
            "A rule that ties later catches to the survey",
            "No: the consultant counted a one-off thinning of the stock as yearly growth. "
            "The stock is {side} its most productive size. Allow about {next_catch:,.0f} "
            "lobsters, three quarters of what the best rate of fishing would take from it. If "
            "the sea becomes less productive, even that is too many. So move the quota in "
            "step with the survey each year, and reassess after two falls running.",
        ),
    ),
    simulate,
    reading="3.1a, 3.1b, 3.2a, 3.2b and 3.4",
)
