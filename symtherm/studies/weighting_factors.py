"""Weighting factors: a network's answer as a recursion over its past inputs and outputs.

y[k] = Σ a[m] u[k-m] + Σ b[n] y[k-n]. The polynomial 1 - Σ b[n] z⁻ⁿ has the roots exp(λ Δt), and a is that polynomial
convolved with the exact response to a pulse. Factors whose step response is off by more than 1e-6 are refused.
"""

import warnings

import numpy as np
import pandas as pd

from symtherm.model import Network
from symtherm.numeric import LOAD, LinearSystem, narrowed, parts_of, system
from symtherm.numeric.linear import Stepper, eigenvalues
from symtherm.quantities import ModelError, number_array, one_of, seconds, warn
from symtherm.quantities.types import Duration, Quantity, Series, Values

_CHECKED_STEPS = 3000


class WeightingFactors:
    """y[k] = a[0] u[k] + a[1] u[k-1] + … + b[0] y[k-1] + b[1] y[k-2] + …, in steps of ``dt`` seconds.

    Runs of several sets add up, since the network is linear.

    >>> factors = WeightingFactors(a=[0.25], b=[0.75])
    >>> factors.gain, factors.run([1, 1, 1], initial=0).tolist()
    (1.0, [0.25, 0.4375, 0.578125])
    """

    def __init__(self, a: Series, b: Series = (), dt: Duration = "1 h") -> None:
        self.a, self.b = (_samples(each, "A weighting factor") for each in (a, b))
        if not len(self.a):
            raise ModelError("At least one factor a is needed.")
        self.dt = seconds(dt, "dt")

    @classmethod
    def fit(cls, u: Series, y: Series, inputs: int = 4, outputs: int = 2, dt: Duration = "1 h") -> "WeightingFactors":
        """Return so many factors a and b by regression on a record of u and y, as Rouvel and Zimmermann do.

        With more factors than the system needs they are not unique, and the smallest set is returned.

        >>> WeightingFactors.fit([0, 1, 1, 1], [0, 0.25, 0.4375, 0.578125], 1, 1).b.round(6).tolist()
        [0.75]
        """
        u, y = _samples(u, "An input"), _samples(y, "An output")
        if not (isinstance(inputs, int) and isinstance(outputs, int) and 1 <= inputs <= 1000 and 0 <= outputs <= 1000):
            raise ModelError("Ask for 1 to 1000 factors of the input and 0 to 1000 of the output.")
        skip = max(inputs - 1, outputs)
        if len(u) != len(y) or len(u) < skip + inputs + outputs:
            raise ModelError(
                f"u and y need equal lengths of at least {skip + inputs + outputs}, not {len(u)} and {len(y)}."
            )
        past = [u[skip - m : len(u) - m] for m in range(inputs)] + [y[skip - n : -n] for n in range(1, outputs + 1)]
        scale = np.maximum(np.linalg.norm(past, axis=1), 1e-300)
        found = np.linalg.lstsq(np.transpose(past) / scale, y[skip:], rcond=1e-11)[0] / scale
        return cls(found[:inputs], found[inputs:], dt)

    @property
    def gain(self) -> float:
        """The lasting output for one unit of input: Σa / (1 - Σb)."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return float(self.a.sum() / (1 - self.b.sum()))

    def rounded(self, digits: int) -> "WeightingFactors":
        """Return the factors with so many significant digits, as a printed table would give them."""
        if not isinstance(digits, int) or not 1 <= digits <= 17:
            raise ModelError(f"The digits are a whole number from 1 to 17, not {digits!r}.")
        a, b = ([float(f"{factor:.{digits}g}") for factor in part] for part in (self.a, self.b))
        return WeightingFactors(a, b, self.dt)

    def run(self, u: Series, initial: float | None = None) -> np.ndarray | pd.Series:
        """Return y for each u, after a long time at the input ``initial``: by default the first. A Series stays one."""
        from scipy.signal import lfilter

        samples = _samples(u, "An input")
        if isinstance(u, pd.Series) and isinstance(u.index, pd.DatetimeIndex | pd.TimedeltaIndex):
            steps = (u.index[1:] - u.index[:-1]).total_seconds()
            if (steps != self.dt).any():
                raise ModelError(f"The factors are for steps of {self.dt:g} s, and the input has others.")
        before = samples[:1].sum() if initial is None else _samples(initial, "initial")[0]
        if abs(np.roots(self._denominator)).max(initial=0) > 1 + 1e-9:
            warn("These factors are unstable: the result grows without bound.")
        y = lfilter(self.a, self._denominator, samples - before) + (self.gain * before if before else 0)
        return pd.Series(y, index=u.index) if isinstance(u, pd.Series) else y

    @property
    def _denominator(self) -> np.ndarray:
        return np.append(1, -self.b)

    def __repr__(self) -> str:
        a, b = (", ".join(f"{factor:.6g}" for factor in part) for part in (self.a, self.b))
        return f"WeightingFactors(a=[{a}], b=[{b}], dt={self.dt:g})"


def _samples(given: Quantity | Series, what: str) -> np.ndarray:
    array = np.atleast_1d(number_array(given, None, what))
    if array.ndim > 1 or not np.isfinite(array).all():
        raise ModelError(f"{what} is missing, or the values are not one flat list.")
    return array


def weighting_factors(
    net: Network,
    input: str,
    output: str,
    dt: Duration = "1 h",
    *,
    mean: bool = True,
    held: str | None = None,
    order: int | None = None,
    values: Values | None = None,
) -> WeightingFactors:
    """Return the exact factors from an input, held through each step, to an output's mean over that step.

    With ``mean=False`` the output is that at the step's start. ``held`` names a node whose temperature is an input;
    the power that takes is the output "load". Many masses need an ``order``, to which the network is first reduced.

    >>> import symtherm as st
    >>> weighting_factors(st.examples.one_mass(), "T_u", "T_r", "10 h", mean=False)
    WeightingFactors(a=[0, 0.632121], b=[0.367879], dt=36000)
    """
    h, whole = seconds(dt, "dt"), system(net, None if held is not None and output == LOAD else output, values=values)
    model: LinearSystem = whole if held is None else whole.holding(held)
    one_of("The input", input, model.inputs)
    pair = narrowed(model, [input], [LOAD] if held is not None and output == LOAD else model.outputs[:1])
    single = parts_of(pair if order is None else pair.reduce(order)).model
    pulse = np.eye(_CHECKED_STEPS, 1)
    response = Stepper(single).outputs(np.zeros(len(single.states)), pulse, h, mean)[:, 0]
    if mean and input == held and output == LOAD and held in whole.states:
        # The held node's own mass takes its heat at the moment of the step.
        response[:2] += parts_of(whole).model.C[whole.states.index(input)] / h * np.array([1, -1])
    poles = np.exp(eigenvalues(single) * h)
    # A mode that is gone within one step needs no memory of the output.
    slow = poles[abs(poles) > 1e-13]
    denominator = np.atleast_1d(np.poly(slow)).real
    count = (
        len(slow) + 1 + (len(slow) < len(poles)) + bool(input == held and response[1] != 0 and input in whole.states)
    )
    factors = WeightingFactors(np.convolve(denominator, response[:count])[:count], -denominator[1:], h)
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        miss = abs(np.cumsum(factors.run(pulse[:, 0], initial=0) - response)).max()
    if not miss <= 1e-6 * abs(np.cumsum(response)).max():
        raise ModelError(
            f"With {len(slow)} slow modes the factors cancel so closely that floating point cannot hold them. "
            "Give order=4 to reduce the network first, or a longer dt."
        )
    return factors
