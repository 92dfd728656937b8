"""Surplus production.

`model` has the equations, and `series` checks the data. There are three ways to fit them:

- `likelihood_fit`, by maximum likelihood. `search` chooses the starting values, and
  `multiple_shooting` minimises the score from each. `likelihood_checks` judges the best.
- `regressions`, the older fits.
- `state_space`, the Bayesian fit with process error. `kalman` or `smoother` draws the
  stock's paths, `posterior` weighs them, and `importance` samples. `state_space_results` has
  the answer, and `diagnostics` its checks.
"""
