"""Simulated tag returns, from animals that are picked from a steady stock by measured length."""

import numpy as np

LINF, K = 205, 0.26


def steady_stock(linf_cv, k_cv, m=0.62, f=1.88, size=200_000):
    """Each living animal's length, linf and K, shortest first. Fishing starts at 92 mm."""
    rng = np.random.default_rng(0)
    linf = LINF * rng.normal(1, linf_cv, size)
    k = K * rng.lognormal(-(k_cv**2) / 2, k_cv, size)
    age = rng.exponential(1 / m, size)
    length = linf * (1 - np.exp(-k * age))
    years_fished = np.maximum(age + np.log(np.maximum(1 - 92 / linf, 1e-9)) / k, 0)
    alive = rng.random(size) < np.exp(-f * years_fished)
    measured = length + rng.normal(0, 1, size)
    animals = np.array([measured, length, linf, k])[:, alive]
    return animals[:, animals[0].argsort()]


def returns(stock, n, seed, evenly=True):
    """Of animals of 60 to 130 mm, which grow by moults of 8 mm for 3 to 18 months."""
    rng = np.random.default_rng(seed)
    if evenly:
        picked = np.searchsorted(stock[0], rng.uniform(60, 130, n))
    else:
        picked = rng.integers(*np.searchsorted(stock[0], [60, 130]), n)
    measured, length, linf, k = stock[:, picked]
    years = rng.uniform(0.25, 1.5, n)
    moults = np.floor((linf - length) * (1 - np.exp(-k * years)) / 8 + rng.random(n))
    return measured, length + 8 * moults + rng.normal(0, 1, n), years
