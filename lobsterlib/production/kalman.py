r"""The extended Kalman filter of the state-space model, and draws of the stock's path.

Each year the filter forecasts the stock from last year's estimate (`Stocks.forecast`), and
then corrects the forecast with the new catch rate (`correct`).

It works on the log scale. The state is x = ln(B / B0), with the variance V, and a catch
rate U points to y = ln(U / q / B0). Arrays have a row a year, and a column for each set of
parameters, so that thousands are tried at once.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lobsterlib._checks import Floats
from lobsterlib.production.model import Shape, next_biomass, surplus_slope

# The least share of the capacity at which a tangent is taken, so that it has a log.
_REMNANT = 1e-9


def correct(forecast: Floats, V: Floats, y: Floats, tau: Floats) -> tuple[Floats, Floats]:
    r"""The estimate of x and its variance, from a `forecast` of variance V and a catch rate.

    .. math:: G = \frac{V}{V + \tau^2}, \qquad
              \ln(\text{estimate}) = (1 - G) \ln(\text{forecast}) + G \ln(U / q)

    G is the gain, and the estimate's variance is (1 - G) V. `forecast` and `y` are the two
    logs, each less ln B0.
    """
    G = V / (V + tau**2)
    estimate = forecast + G * (y - forecast)  # (1 - G) forecast + G y
    return estimate, G * tau**2  # (1 - G) V, which would round to 0 for a vast V


class Filtered(NamedTuple):
    """The filter's `estimate` of x, its variance `V`, and the step to the next year.

    Near the estimate, next year's x is taken to be `forecast` + `carried` (x - `estimate`),
    less `catch_sd` for each standard deviation by which the catch was more than reported.
    """

    estimate: Floats
    V: Floats
    forecast: Floats
    forecast_variance: Floats
    carried: Floats
    catch_sd: Floats


@dataclass(frozen=True)
class Stocks:
    """Many sets of parameters. `C` is each year's catch as a share of the capacity."""

    model: Shape
    r: Floats
    C: Floats
    sigma: Floats
    catch_error: float

    def step(self, P: Floats, C: Floats) -> Floats:
        """Next year's share of the capacity, before process error. It is 0 if C is too much."""
        return np.maximum(next_biomass(P, C, self.r, 1.0, self.model), 0)

    def filter(
        self, start: tuple[float, float], y: Floats, tau: Floats
    ) -> tuple[Filtered, Floats]:
        """Run the filter, and give its log-likelihood, but for a constant.

        `start` is the prior of the first year's B / B0, as (median, sd of the log). `y` is
        NaN in a year with no catch rate, and `tau` is each year's whole observation error.
        """
        x = np.full(self.r.size, math.log(start[0]))
        V = start[1] ** 2 + self.sigma**2
        years, log_likelihood = [], np.zeros(self.r.size)
        y = np.vstack([y, np.full(x.size, np.nan)])  # no catch rate follows the last
        tau = np.vstack([tau, tau[-1]])
        for t, C in enumerate(self.C):
            if not math.isnan(y[t, 0]):
                innovation, variance = y[t] - x, V + tau[t] ** 2
                log_likelihood -= (np.log(variance) + innovation**2 / variance) / 2
                x, V = correct(x, V, y[t], tau[t])
            years.append(self.forecast(x, V, C, y[t + 1], tau[t + 1]))
            x, V = years[-1].forecast, years[-1].forecast_variance
        return Filtered(*np.array(years).swapaxes(0, 1)), log_likelihood

    def forecast(
        self, x: Floats, V: Floats, C: Floats, y_next: Floats, tau: Floats
    ) -> Filtered:
        r"""Forecast next year's x from this year's estimate, whose variance is V.

        .. math:: B_{t+1} = B_t + \text{surplus}(B_t) - C_t, \qquad
                  V_{t+1} = \text{carried}^2\,V_t + \sigma^2

        An error in ln B is carried forward (1 + surplus'(B_t)) B_t / B_{t+1} times. Any
        error in the catch adds its own variance.

        The chapter takes the tangent of the log at the forecast itself. That loses every
        stock whose forecast is nothing, although some of them survive, and so makes small
        stocks seem less likely than they are. Here it is taken at `B_likely`, which looks
        ahead to the next catch rate. If that is `B_next`, the two are the same.
        """
        B, B0 = np.exp(x), 1.0  # the capacity is the unit of biomass
        B_next = next_biomass(B, C, self.r, B0, self.model)
        slope = 1 + surplus_slope(B, self.r, B0, self.model)
        variance = (slope * B) ** 2 * V + (self.catch_error * C) ** 2
        B_likely = _tangent_point(B_next, variance, np.exp(y_next), tau**2 + self.sigma**2)

        forecast = np.log(B_likely) + B_next / B_likely - 1
        carried, catch_sd = slope * B / B_likely, self.catch_error * C / B_likely
        forecast_variance = carried**2 * V + self.sigma**2 + catch_sd**2
        return Filtered(x, V, forecast, forecast_variance, carried, catch_sd)

    def draw_paths(
        self, filtered: Filtered, rng: np.random.Generator
    ) -> tuple[Floats, Floats, Floats]:
        """One path of x for each stock, its true catches, and the log of a weight.

        Paths are drawn from the last year backwards (backward sampling). The filter took
        each step to be linear; the weight is how much likelier the path is under the model.
        """
        estimate, V, forecast, forecast_variance, carried, catch_sd = filtered
        state_noise, catch_noise = rng.standard_normal((2, *estimate.shape))
        step_variance = catch_sd**2 + self.sigma**2
        smoother_gain = V * carried / forecast_variance
        noise = np.sqrt(V * step_variance / forecast_variance) * state_noise
        x = estimate + np.sqrt(V) * state_noise
        for t in reversed(range(len(x) - 1)):
            x[t] = estimate[t] + smoother_gain[t] * (x[t + 1] - forecast[t]) + noise[t]

        # What the linear step leaves unexplained is shared between catch and process error.
        residual = x[1:] - (forecast + carried * (x - estimate))[:-1]
        catch_noise[:-1] *= self.sigma / np.sqrt(step_variance[:-1])
        catch_noise[:-1] -= catch_sd[:-1] * residual / step_variance[:-1]
        C = self.C * np.exp(self.catch_error * catch_noise)
        eta_linear = residual + (catch_sd * catch_noise)[:-1]
        eta = x[1:] - np.log(self.step(np.exp(x[:-1]), C[:-1]))
        log_weight = (eta_linear**2 - eta**2).sum(axis=0) / (2 * self.sigma**2)
        # For an absurd stock both squares are vast, and their difference is rounding error.
        return x, C, np.where(np.abs(x).max(axis=0) < 30, log_weight, -np.inf)


def _tangent_point(B: Floats, V: Floats, observed: Floats, log_variance: Floats) -> Floats:
    """Where a forecast B, of variance V, is likely to end up, given its `observed` size.

    This is the filter's correction on the plain scale, kept a standard deviation above 0.
    """
    if not math.isnan(observed[0]):
        G = V / (V + log_variance * observed**2)
        B, V = B + G * (observed - B), (1 - G) * V
    return np.maximum(B, np.sqrt(V) + _REMNANT)
