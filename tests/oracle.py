"""Networks as plain data, and a solver for them that shares no code with the package."""

from dataclasses import dataclass, field
from itertools import combinations, pairwise

import numpy as np
from hypothesis import strategies
from scipy.integrate import solve_ivp

import symtherm as st


@dataclass
class Plan:
    """Nodes with their capacities, between the boundaries T_u and T_g. The power Q heats the first node."""

    nodes: dict
    links: list = field(default_factory=list)
    flows: list = field(default_factory=list)

    def network(self, order=None):
        net = st.Network()
        for name in order or ["T_u", "T_g", *self.nodes]:
            if name in self.nodes:
                net.node(name, f"C_{name}" if self.nodes[name] else 0)
            else:
                net.boundary(name)
        for k, (a, b, _) in enumerate(self.links):
            net.link(a, b, f"L_{k}")
        for k, (path, _) in enumerate(self.flows):
            net.flow(path, f"mc_{k}")
        net.source(next(iter(self.nodes)), "Q")
        net.set({f"C_{name}": C for name, C in self.nodes.items() if C}, T_u=3, T_g=11, Q=400)
        net.set({f"L_{k}": each[-1] for k, each in enumerate(self.links)})
        net.set({f"mc_{k}": each[-1] for k, each in enumerate(self.flows)})
        return net

    def heat(self, T, u):
        """Return the watts into each node, for the inputs u = (T_u, T_g, Q)."""
        at = dict(zip([*self.nodes, "T_u", "T_g"], [*T, *u[:2]], strict=True))
        gain = dict.fromkeys(at, 0.0) | {next(iter(self.nodes)): u[2]}
        for a, b, L in self.links:
            gain[a] += L * (at[b] - at[a])
            gain[b] += L * (at[a] - at[b])
        for path, rate in self.flows:
            for before, node in pairwise(path):
                gain[node] += rate * (at[before] - at[node])
        return np.array([gain[name] for name in self.nodes])

    def matrices(self):
        """Return J and G in heat = J T + G u."""
        n = len(self.nodes)
        return (
            np.array([self.heat(row, np.zeros(3)) for row in np.eye(n)]).T,
            np.array([self.heat(np.zeros(n), row) for row in np.eye(3)]).T,
        )

    def response(self, s):
        """Return each node's answer to each input at a complex frequency."""
        J, G = self.matrices()
        return np.linalg.solve(s * np.diag(list(self.nodes.values())) - J, G)

    def run(self, times, u, start, hold="step"):
        """Return the temperatures at each time, and their means over each step."""
        (J, G), C = self.matrices(), np.array(list(self.nodes.values()), dtype=float)
        mass, n = C > 0, np.count_nonzero(C)

        def whole(x, now):
            T = np.zeros(len(C))
            T[mass] = x
            T[~mass] = np.linalg.solve(J[~mass][:, ~mass], -(J @ T + G @ now)[~mass])
            return T

        def rates(t, z, first, slope, h):
            T = whole(z[:n], first + slope * t)
            return np.concatenate([(J @ T + G @ (first + slope * t))[mass] / C[mass], T / h])

        x, instants, means = np.full(n, float(start)), [], []
        for k, h in enumerate(np.diff(times)):
            instants.append(whole(x, u[k]))
            drive = (u[k], (u[k + 1] - u[k]) / h * (hold == "linear"), h)
            z = solve_ivp(rates, (0, h), np.append(x, 0 * C), "LSODA", args=drive, rtol=1e-11, atol=1e-10).y[:, -1]
            x = z[:n]
            means.append(z[n:])
        return np.array([*instants, whole(x, u[-1])]), np.array(means)


def random_plan(seed, size=None, masses=None):
    """Return a connected network with massless nodes, double links, and air that merges, splits and circles."""
    draw = np.random.default_rng(seed)
    names = [f"T{k}" for k in range(size or draw.integers(2, 7))]
    heavy = draw.permutation(names)[: masses or draw.integers(1, len(names) + 1)]
    plan = Plan({name: float(f"{10 ** draw.uniform(4, 7):.3g}") * (name in heavy) for name in names})

    def some(count):
        return [str(name) for name in draw.permutation(names)[:count]]

    ends = [(name, str(draw.choice(["T_u", "T_g", *names[:k]]))) for k, name in enumerate(names)]
    ends += [tuple(some(2)) for _ in range(draw.integers(0, 4))]
    plan.links = [(a, b, round(10 ** draw.uniform(0.7, 2.5), 1)) for a, b in ends]
    for _ in range(draw.integers(0, 3)):
        path = some(draw.integers(2, 4))
        plan.flows.append(
            ([*path, path[0]] if draw.random() < 0.3 else ["T_u", *path, "T_g"], round(draw.uniform(5, 60), 1))
        )
    return plan


def dense(size, masses):
    """Return a network in which each node is linked to each other."""
    names = [f"T{k}" for k in range(size)]
    links = [(a, b, 10 + k) for k, (a, b) in enumerate(combinations([*names, "T_u"], 2))]
    return Plan({name: 1e5 * (k + 1) * (k < masses) for k, name in enumerate(names)}, links).network()


seeds = strategies.integers(0, 10**6)
plans = seeds.map(random_plan)

AWKWARD = {
    "island": Plan({"a": 2e5, "b": 6e5, "c": 1e6}, [("a", "b", 40), ("c", "T_u", 20)]),
    "island with air": Plan({"a": 2e5, "b": 6e5, "c": 3e5}, [("a", "b", 40)], [(["a", "b", "c", "a"], 25)]),
    "defective": Plan(dict.fromkeys("abc", 1e5), [], [(["T_u", "a", "b", "c", "T_u"], 30)]),
    "nearly defective": Plan({"a": 1e5, "b": 100000.001, "c": 100000.003}, [], [(["T_u", "a", "b", "c", "T_u"], 30)]),
    "stiff": Plan({"a": 2, "b": 5e7}, [("a", "b", 500), ("b", "T_u", 20), ("a", "T_g", 10)]),
    "stiff with air": Plan({"a": 2, "b": 5e7}, [("a", "b", 500)], [(["T_u", "a", "b", "T_g"], 15)]),
    "no mass": Plan({"a": 0, "b": 0}, [("a", "b", 50), ("b", "T_u", 20)], [(["T_g", "a", "T_u"], 5)]),
}
