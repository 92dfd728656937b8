"""The seeded calls behind ``data/simulated`` and chapter 7's example files."""

import calendar
from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

import lobsterlib as ll


def _share_out(
    catch: "pd.Series[float]",
    week: "pd.Series[int]",
    hours: "pd.Series[float]",
    rng: np.random.Generator,
) -> tuple[np.ndarray, np.ndarray]:
    """Each fisher-day's part of its week's catch, in lobsters and in pounds of tails."""
    weights = hours * rng.gamma(4, size=len(hours))
    lobsters = rng.poisson(
        week.map(catch) * weights / weights.groupby(week).transform("sum")
    )
    return lobsters, (lobsters * rng.normal(0.5, 0.07, len(hours))).round(1)


def _week(dates: "pd.Series[str]") -> "pd.Series[int]":
    return (pd.to_datetime(dates) - pd.Timestamp("2011-06-15")).dt.days // 7 + 1


def glovers_logbook() -> pd.DataFrame:
    rng, week = np.random.default_rng(2011), np.arange(1, 36)
    busy = np.where(week <= 16, 1.5 * np.exp(-week / 18), np.where(week <= 20, 0.2, 0.3))
    trips = pd.DataFrame(
        {"week": np.append(week, rng.choice(week, 359 - 35, p=busy / busy.sum()))}
    )
    trips["date"] = pd.Timestamp("2011-06-15") + pd.to_timedelta(
        7 * (trips["week"] - 1) + rng.integers(0, 7, 359), "D"
    )
    trips = trips.sort_values("date", kind="stable", ignore_index=True)
    trips["boat"] = trips.groupby("date")["week"].transform(
        lambda day: rng.permutation(11)[: len(day)] + 1
    )

    log = trips.loc[trips.index.repeat(1 + rng.multinomial(2973 - 359, np.ones(359) / 359))]
    log = log.reset_index(drop=True)
    log["hours"] = rng.choice(
        [4, 5, 6, 7, 8, 9], len(log), p=[0.08, 0.14, 0.32, 0.2, 0.18, 0.08]
    )
    season = ll.simulate_depletion(
        62_000,
        6e-5,
        log.groupby("week")["hours"].sum(),
        m=0.34,
        recruitment=(week > 20) * 16_000 * 52 / 15,
        period=1 / 52,
        sigma=np.where(week <= 16, 0.23, 0.54),
        seed=rng,
    )
    log["lobsters"], log["tail_lb"] = _share_out(
        season["catch"].set_axis(week), log["week"], log["hours"], rng
    )
    log["hours"] = log["hours"].where(rng.random(len(log)) > 0.02).astype("Int64")
    log["date"] = log["date"].dt.strftime("%Y-%m-%d")
    return log[["date", "boat", "hours", "lobsters", "tail_lb"]]


def glovers_recruits_logbook(seed: int = 2011) -> pd.DataFrame:
    """The same trips and first 16 weeks, and then enough recruits to outweigh the noise."""
    rng, log = np.random.default_rng(seed), glovers_logbook()
    week, hours = _week(log["date"]), log["hours"].fillna(6).astype(float)
    late = week > 16
    caught = log["lobsters"][~late] * np.exp(-0.34 * (16.5 - week[~late]) / 52)
    effort = hours[late].groupby(week).sum()
    season = ll.simulate_depletion(
        62_000 * np.exp(-0.34 * 16 / 52) - caught.sum(),
        6e-5,
        effort,
        m=0.34,
        recruitment=(effort.index > 20) * 30_000 * 52 / 15,
        period=1 / 52,
        sigma=0.23,
        seed=rng,
    )
    log.loc[late, "lobsters"], log.loc[late, "tail_lb"] = _share_out(
        season["catch"].set_axis(effort.index), week[late], hours[late], rng
    )
    return log


def glovers_weeks() -> pd.DataFrame:
    return by_week(glovers_logbook())


def by_week(logbook: pd.DataFrame) -> pd.DataFrame:
    log = logbook.fillna({"hours": 6})
    days = log.groupby(["date", "boat"], as_index=False)[["lobsters", "hours"]].sum()
    days["week"] = _week(days["date"])
    days["cpue"] = days["lobsters"] / days["hours"]
    weeks = days.groupby("week").agg(
        catch=("lobsters", "sum"), effort=("hours", "sum"), cpue=("cpue", "mean")
    )
    return weeks.round(4).reset_index()


def glovers_interviews() -> pd.DataFrame:
    rng = np.random.default_rng(2005)
    months = [pd.Period(f"{year}-06") + i for year in range(2006, 2012) for i in range(8)]
    truth = np.outer(rng.lognormal(0.3, 0.3, 6), np.exp(-0.12 * np.arange(8))).ravel()
    skill = np.sort(rng.normal(0, 0.3, 14))
    month = np.sort(np.append(np.tile(np.arange(48), 2), rng.integers(0, 48, 153 - 96)))
    # The better boats are met more often as the years go by.
    boat = np.rint(rng.normal(13 * month / 47, 3)).clip(0, 13).astype(int)
    moon = rng.choice(["full", "mid", "new"], 153, p=[0.25, 0.5, 0.25])
    day = np.repeat(np.arange(153), 1 + rng.multinomial(761 - 153, np.ones(153) / 153))
    cpue = (
        truth[month[day]]
        * np.exp(skill[boat[day]])
        * rng.lognormal(-(0.7**2) / 2, 0.7, 761)
    )
    return pd.DataFrame(
        {
            "month": [str(months[i]) for i in month[day]],
            "boat": boat[day] + 1,
            "moon": moon[day],
            "cpue": cpue.round(3),
            "truth": truth[month[day]].round(3),
        }
    )


TABLES: dict[str, Callable[[], pd.DataFrame]] = {
    f"simulated/{make.__name__}_simulated": make
    for make in (
        glovers_logbook,
        glovers_recruits_logbook,
        glovers_weeks,
        glovers_interviews,
    )
}


def example_logbook() -> str:
    """In Spanish and with a title and a total, as a spreadsheet might save it."""
    rng = np.random.default_rng(7)
    effort = rng.integers(700, 1000, 20) * (np.arange(20) % 7 != 6) / 2
    catch = ll.simulate_depletion(12_000, 1.5e-4, effort, sigma=0.12, seed=rng)[
        "catch"
    ].round()
    days = pd.date_range("2024-07-01", periods=20).strftime("%d/%m/%Y")
    rows = [*zip(days, catch, effort, strict=True), ("Total", catch.sum(), effort.sum())]
    lines = [
        f"{day};{c:.0f};{e:g}".replace(".", ",") if e else f"{day};-;-"
        for day, c, e in rows
    ]
    head = ["Bitácora simulada (simulated logbook);;", "Fecha;Captura;Esfuerzo (nasas)"]
    return "\n".join([*head, *lines, ""])


def example_lengths() -> str:
    biology = ll.VonBertalanffy(190, 0.25), ll.WeightAtLength(0.0046, 2.63), 0.4
    stock = ll.VirtualStock(
        *biology, ll.Logistic(82, 0.25), ll.KnifeEdge(85), growth_cv=0.06
    )
    fishery = ll.VirtualFishery(stock, 0.9, year=2024, steps=4, groups=15, seed=7)
    [lengths] = fishery.length_samples(0.9, samples=4, size=600, edges=range(55, 171, 5))
    return _by_month(lengths, ["Jan", "Apr", "Jul", "Oct"])


def example_months() -> str:
    """The same growth, in a survey that catches the young, most of which settle in spring."""
    biology = ll.VonBertalanffy(190, 0.25), ll.WeightAtLength(0.0046, 2.63), 0.4
    season = (0, 0, 1, 3, 6, 3, 1, 0, 0, 0, 0, 0)
    stock = ll.VirtualStock(
        *biology, ll.Logistic(40, 0.25), ll.KnifeEdge(85), season=season, growth_cv=0.06
    )
    survey = ll.VirtualFishery(stock, 0.4, year=2024, groups=15, seed=7)
    [lengths] = survey.length_samples(0.4, samples=12, size=300, edges=range(20, 191, 5))
    return _by_month(lengths, calendar.month_abbr[1:])


def _by_month(lengths: ll.LengthFrequency, months: Sequence[str]) -> str:
    classes = pd.Index(
        [f"{x:g}-{x + 5:g}" for x in lengths.edges[:-1]], name="Carapace (mm)"
    )
    table = pd.DataFrame(lengths.counts.astype(int), classes, [f"{x} 2024" for x in months])
    return "Simulated length samples\n" + table.to_csv(lineterminator="\n")


def example_years() -> str:
    f = np.r_[np.linspace(0.05, 0.6, 10), np.full(6, 0.12), np.linspace(0.25, 0.4, 6)]
    stock = ll.Production(0.35, 4000).project(f=f)[:-1]
    cpue = (stock / 1500 * np.random.default_rng(7).lognormal(0, 0.1, f.size)).round(2)
    cpue[[0, 12]] = np.nan
    table = pd.DataFrame(
        {"Year": range(2002, 2024), "Landings (t)": (f * stock).round(), "CPUE": cpue}
    )
    return "Simulated yearly series\n" + table.to_csv(
        index=False, lineterminator="\n", float_format="%g"
    )


def example_tags(seed: int = 7, returns: int = 300) -> str:
    """The stock of `example_lengths`, in which the sexes grow alike.

    Animals are picked by their measured length, so the large ones include more than their
    share of fast growers, as they would at sea.
    """
    rng, born, k = np.random.default_rng(seed), 100_000, 0.25
    linf, age = rng.normal(190, 0.06 * 190, born), rng.exponential(1 / 0.4, born)
    length = linf * (1 - np.exp(-k * age))
    age_at_capture = -np.log(1 - 82 / linf) / k + rng.exponential(1 / 0.9, born)
    measured = np.rint(length + rng.normal(0, 1, born))
    sizes, counts = np.unique(rng.integers(55, 141, returns), return_counts=True)
    tagged = rng.permutation(
        np.concatenate(
            [
                rng.choice(
                    np.flatnonzero((age < age_at_capture) & (measured == x)), n, False
                )
                for x, n in zip(sizes, counts, strict=True)
            ]
        )
    )
    days = rng.integers(60, 730, returns)
    later = linf[tagged] * (1 - np.exp(-k * (age[tagged] + days / 365.25)))
    released = np.datetime64("2022-03-01") + np.sort(rng.integers(0, 180, returns))
    table = pd.DataFrame(
        {
            "Tag": 1001 + np.sort(rng.choice(10 * returns, returns, replace=False)),
            "Sex": rng.choice(["F", "M"], returns),
            "Release date": released,
            "Release length (mm)": measured[tagged].astype(int),
            "Recapture date": released + days,
            "Recapture length (mm)": np.rint(later + rng.normal(0, 1, returns)).astype(int),
        }
    )
    return "Simulated tag returns\n" + table.to_csv(index=False, lineterminator="\n")


def example_maturity(seed: int = 7, females: int = 300) -> str:
    """Its females, of whom half are mature at 85 mm and 95% at 100 mm."""
    rng = np.random.default_rng(seed)
    length = rng.integers(55, 131, females)
    mature = rng.random(females) < ll.Logistic(85, np.log(19) / 15)(length)
    table = pd.DataFrame(
        {
            "Sex": "F",
            "Carapace length (mm)": length,
            "Maturity": np.where(mature, "mature", "immature"),
        }
    )
    return "Simulated maturity sample\n" + table.to_csv(index=False, lineterminator="\n")


EXAMPLES: dict[str, Callable[[], str]] = {
    f"chapters/07-your-data/examples/{name}_simulated.csv": write
    for name, write in [
        ("logbook", example_logbook),
        ("lengths", example_lengths),
        ("months", example_months),
        ("years", example_years),
        ("tags", example_tags),
        ("maturity", example_maturity),
    ]
}
