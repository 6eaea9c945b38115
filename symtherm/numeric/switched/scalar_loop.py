"""From switch to switch in plain floats. With few states, a call of numpy costs more than all the arithmetic.

In a regime's modes, dq/dt = λ q + b + r t. With σ = -r/λ, and a the distance from where q is heading,

    q(t + s) = q(t) + σ s + a (exp(λ s) - 1).

A guard is then g(s) = g + tilt s + Σ w (exp(λ s) - 1), and each of its terms only rises or only falls. If g stays
positive with the falling terms alone, it holds. Otherwise s moves on to where the parabola with g's value, its slope
and its greatest downward bend reaches zero. That never passes the first zero of g, and closes in on it as fast as
Newton's method. So no switch is missed, however briefly a limit is crossed.
"""

from math import expm1, sqrt
from typing import Any

from symtherm.numeric.switched.adaptive_step import BURST, MAX_SWITCHES, SHORTEST_MEAN
from symtherm.numeric.switched.regime import TOLERANCE
from symtherm.numeric.switched.steps import Unsuited

# A guard that starts at zero must fall by this much to fail. A zero is found to a hundredth of it.
_MARGIN = TOLERANCE / 10
_FOUND = _MARGIN / 100


def switch_to_switch(modes: range, regime: Any, start: list[float], lengths: list[float], cases: list[int]) -> Any:
    """Return the regime and q after the steps. Each regime, a ``Modal``, gets a record of every stretch spent in it."""
    q, rate, sigma, a, grown, c, w, v, e, goals, sigmas = [list[Any](modes) for _ in range(11)]
    q[:], rate[:] = start, regime.rates
    ramps, switches, clock, checked, tilt = regime.has_ramps, 0, 0.0, 0.0, 0.0
    for k, h in enumerate(lengths):
        if cases[k] != regime.case:
            regime, q[:] = regime.in_case(cases[k], q[:])
            rate[:] = regime.rates
        t, idle = 0.0, 0
        while True:
            span, failed = h - t, -1
            goals[:], sigmas[:], guards = regime.lists
            for i in modes:
                a[i] = q[i] - goals[i][k]
                grown[i] = expm1(rate[i] * span)
            if ramps:
                for i in modes:
                    sigma[i] = sigmas[i][k]
                    a[i] -= sigma[i] * t
            for j, c[:], levels, tilts in guards:
                g = levels[k] + sum(c[i] * q[i] for i in modes)
                if ramps:
                    g += tilts[k] * t
                    tilt = tilts[k] + sum(c[i] * sigma[i] for i in modes)
                if g < _MARGIN:
                    if g < -TOLERANCE:
                        span, failed = 0.0, j
                        break
                    g = _MARGIN
                for i in modes:
                    w[i] = c[i] * a[i]
                falling = sum(w[i] * grown[i] if w[i] > 0.0 else 0.0 for i in modes)
                if g + falling + (tilt * span if tilt < 0.0 else 0.0) > 0.0:
                    continue
                s, value, tries = 0.0, g, 0
                for i in modes:
                    v[i] = w[i] * rate[i]
                while True:
                    fall = -tilt - sum(v[i] for i in modes)
                    bend = -sum(v[i] * rate[i] if v[i] > 0.0 else 0.0 for i in modes)
                    root = sqrt(fall * fall + 2.0 * bend * value)
                    s += 2.0 * value / (root + fall) if fall > 0.0 else (root - fall) / bend if bend > 0.0 else span
                    if s >= span:
                        break
                    for i in modes:
                        e[i] = expm1(rate[i] * s)
                        v[i] = w[i] * rate[i] * (e[i] + 1.0)
                    value = g + tilt * s + sum(w[i] * e[i] for i in modes)
                    if value < _FOUND:
                        span, failed = s, j
                        for i in modes:
                            grown[i] = e[i]
                        break
                    if (tries := tries + 1) > 1000:
                        raise Unsuited
            if span > 0.0:
                regime.records += (k, t, span, *q[:])
                t += span
                for i in modes:
                    q[i] += a[i] * grown[i]
                if ramps:
                    for i in modes:
                        q[i] += sigma[i] * span
            if failed < 0:
                break
            if span == 0.0:
                if (idle := idle + 1) > 50 + 20 * len(regime.setting):
                    raise Unsuited
            else:
                idle, switches = 0, switches + 1
                if switches % BURST == 0:
                    if clock + t - checked < BURST * SHORTEST_MEAN / len(regime.setting) or switches > MAX_SWITCHES:
                        raise Unsuited
                    checked = clock + t
            following, turn = regime.exits[failed]
            if following is regime:
                q[:] = regime.jump(k, t, q[:])
            elif turn is not None:
                turned = []
                for c[:] in turn:
                    turned.append(sum(c[i] * q[i] for i in modes))
                q[:], rate[:] = turned, following.rates
            regime = following
        clock += h
    return regime, q[:]
