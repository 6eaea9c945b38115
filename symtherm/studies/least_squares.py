"""Least squares over parameters that stay positive, and what the data can tell of each.

Σ r(p)² is made least by SciPy's trust-region method, over ln p for a positive parameter. With J = ∂r/∂ln p and the
scatter σ of the residuals, the covariance is σ² (Jᵀ J)⁻¹. A direction that J hardly sees is warned of.
"""

from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

import numpy as np

from symtherm.model import Network, contents_of, names_in, require, structure_of
from symtherm.quantities import ModelError, listing, warn
from symtherm.quantities.types import Names, Values

# How far a parameter may move from its start, as a logarithm.
_RANGE = np.log(1e8)


class Estimate(NamedTuple):
    values: dict[str, float]
    stderr: dict[str, float]
    residuals: np.ndarray
    #: What the user must be told, if this estimate is the one that is kept.
    doubts: list[str]


def warn_of(found: Estimate) -> None:
    """Give an estimate's warnings."""
    for doubt in found.doubts:
        warn(doubt)


def starting_values(net: Network, unknown: Names | Values) -> dict[str, float]:
    """Return the start of each unknown, from {name: start} or for a list of names from the defaults."""
    if isinstance(unknown, Mapping):
        start = contents_of(net).in_si(unknown)
    else:
        names = structure_of(net).known_names(unknown or ())
        require(names, net.values)
        start = {name: net.values[name] for name in names}
    if not start:
        raise ModelError("Name the parameters to estimate, as in unknown=['L_1', 'C_w'].")
    structure, positive = structure_of(net), set(net.parameters) - of_either_sign(net)
    for name, value in start.items():
        if name in net.nodes:
            raise ModelError(f"'{name}' is a node, not a parameter. Start temperatures are estimated by themselves.")
        if name in positive and value <= 0 and structure.units[name] != "°C":
            raise ModelError(f"'{name}' is kept positive, so it needs a start above zero, not {value:g}.")
    return start


def of_either_sign(net: Network) -> set[str]:
    """Return the symbols that stand only in sources, offsets and conditions."""
    structure = structure_of(net)
    heats = [*(source.power for source in structure.sources), *(link.heat for link in structure.links)]
    positive = names_in(slot.expr for slot in structure.coefficients + structure.settings)
    return {*names_in(heats), *structure.compared}.difference(positive)


def estimate(
    residuals: Callable[[dict[str, float]], np.ndarray],
    start: dict[str, float],
    positive: list[str],
    named: list[str],
    signed: Collection[str] = (),
) -> Estimate:
    """Return the values that make the residuals least. Its doubts list those of ``named`` that stay open.

    One of ``positive`` that is also ``signed`` is set free if the search drives it to zero.
    """
    from scipy.optimize import least_squares

    names, first = list(start), np.array(list(start.values()))
    logged = np.array([name in positive for name in names])
    size = len(residuals(start))
    if size <= len(names):
        raise ModelError(f"{size} measured values cannot fix {len(names)} unknowns. Give more data.")

    def values(x: np.ndarray) -> np.ndarray:
        return np.where(logged, first * np.exp(x * logged), first + x * np.maximum(abs(first) / 10, 1))

    def misfit(x: np.ndarray) -> np.ndarray:
        try:
            return residuals(dict(zip(names, values(x).tolist(), strict=True)))
        except (ModelError, np.linalg.LinAlgError):
            return np.full(size, 1e6)

    def slopes(x: np.ndarray) -> np.ndarray:
        return np.column_stack([(misfit(x + step) - misfit(x - step)) / 2e-4 for step in 1e-4 * np.eye(len(x))])

    bound = np.where(logged, _RANGE, np.inf)
    found = least_squares(misfit, 0 * first, slopes, (-bound, bound), ftol=1e-10, xtol=1e-10, gtol=1e-12, max_nfev=300)
    if freed := {name for name, x in zip(names, found.x * logged, strict=True) if name in signed and x < -4}:
        return estimate(residuals, start, [name for name in positive if name not in freed], named, signed)
    doubts = [] if found.success else ["The search did not settle. Try other starting values, or fewer unknowns."]
    spread, groups = _spread(found.jac, np.sqrt(2 * found.cost / (size - len(names))), logged)
    for group in dict.fromkeys(tuple(names[k] for k in each if names[k] in named) for each in groups):
        if group:
            what = f"tell {listing(group)} apart" if len(group) > 1 else f"fix {listing(group)}"
            doubts.append(f"The data cannot {what}. Fix a value, measure more, or vary the inputs more.")
    best = values(found.x)
    errors = spread * np.where(logged, best, np.maximum(abs(first) / 10, 1))
    return Estimate(
        dict(zip(names, best.tolist(), strict=True)), dict(zip(names, errors.tolist(), strict=True)), found.fun, doubts
    )


def _spread(J: np.ndarray, noise: float, logged: np.ndarray) -> tuple[np.ndarray, list[np.ndarray]]:
    """Return each unknown's standard error, and the groups that can move together unnoticed."""
    _, sizes, Vt = np.linalg.svd(J, full_matrices=False)
    blind = sizes <= 1e-7 * sizes[0]
    steps = Vt[~blind] * (noise / sizes[~blind, None])
    spread = np.where((abs(Vt[blind]) > 0.01).any(axis=0), np.inf, np.linalg.norm(steps, axis=0))
    # A direction in which a parameter may be off by half is as good as blind.
    loose = [*Vt[blind], *(step for step in steps if abs(step * logged).max() > 0.5)]
    return spread, [np.flatnonzero(abs(each * logged) > 0.15 * abs(each * logged).max()) for each in loose]
