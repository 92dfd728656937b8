"""The size of a stock, from the fall in its catch per unit of effort (CPUE).

- `leslie_delury`: the two regressions, with confidence limits from `intervals`, and their
  `diagnostics`.
- `allen_model`: depletion with recruitment and natural mortality.
- `season_model`: the Bayesian model of one season, and its priors.
- `posterior_grid`: its posterior by numerical integration.
- `posterior_mcmc`: its posterior by MCMC, drawn by `sampler`.
- `sensitivity`: which numbers of either posterior the prior decides.
- `standardising`: a CPUE index with the differences between boats taken out.
"""

from lobsterlib.depletion.leslie_delury import Depletion, delury, leslie

__all__ = ["Depletion", "delury", "leslie"]
