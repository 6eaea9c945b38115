"""Walls, against ISO 13786 and the orders of convergence."""

import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose

import symtherm as st
from tests.oracle import seeds
from tests.support import refused

CONCRETE = st.Layer(0.2, 1.8, 2400, 1000)
LAYERED = [st.Layer.of("brick", 0.24), st.Layer.of("insulation", 0.12)]


def exact_transmittance():
    g, R = np.sqrt(2j * np.pi / 86400 * 2.4e6 / 1.8) * 0.2, 0.2 / 1.8
    layer = np.array([[np.cosh(g), R * np.sinh(g) / g], [g * np.sinh(g) / R, np.cosh(g)]])
    return 1 / (np.array([[1, 0.13], [0, 1]]) @ layer @ np.array([[1, 0.04], [0, 1]]))[0, 1]


def transmittance(net, period="24 h"):
    return -st.system(net, "q_i").frequency_response(period)[0, 1]


def test_iso_13786():
    wall = st.Wall([CONCRETE])
    d = wall.dynamic("24 h")
    assert [wall.U, d.transmittance, d.admittance_inside, d.admittance_outside, d.lag / 3600] == pytest.approx(
        [3.557, 1.827, 5.704, 11.592, 5.676], abs=5e-4
    )
    assert [d.capacity_inside, d.capacity_outside] == pytest.approx([86_170, 170_870], abs=5)
    assert d.decrement == pytest.approx(1.827 / 3.557, abs=2e-4)


@pytest.mark.parametrize(
    ("scheme", "cells", "table", "order"),
    [
        ("pi", [2, 4, 8, 16], [4.2e-2, 1.1e-2, 2.7e-3, 6.8e-4], 2),
        ("quadratic", [1, 2, 4, 8], [2.0e-2, 1.3e-3, 8.2e-5, 5.1e-6], 4),
    ],
)
def test_convergence(scheme, cells, table, order):
    nets = [st.Wall([CONCRETE]).network(count, scheme) for count in cells]
    errors = [abs(transmittance(net) / exact_transmittance() - 1) for net in nets]
    assert [len(net.nodes) for net in nets] == [3, 5, 9, 17]
    assert [float(f"{error:.1e}") for error in errors] == table
    assert np.log2(errors[-2] / errors[-1]) == pytest.approx(order, abs=0.02)


@pytest.mark.parametrize(("scheme", "order"), [("T", 2), ("L", 1)])
def test_orders_of_t_and_l_sections(scheme, order):
    coarse, fine = (
        abs(transmittance(st.Wall([CONCRETE]).network(n, scheme)) - exact_transmittance()) for n in (32, 64)
    )
    assert np.log2(coarse / fine) == pytest.approx(order, abs=0.05)


@given(seeds)
def test_any_mesh_keeps_u_and_the_capacity(seed):
    draw = np.random.default_rng(seed)
    data = np.round(draw.uniform([0.02, 0.04, 30], [0.3, 2, 2400], (draw.integers(1, 4), 3)), 2)
    wall = st.Wall([st.Layer(*row) for row in data], area=7)
    net = wall.network(int(draw.integers(1, 5)), str(draw.choice(["pi", "T", "L", "quadratic"])), draw.choice([1, 1.5]))
    assert st.system(net, "q_e").gain[0, 0] == pytest.approx(7 / (0.17 + (data[:, 0] / data[:, 1]).sum()))
    assert np.trace(st.matrices(net).linden.evaluate().M) == pytest.approx(7000 * data[:, 0] @ data[:, 2])


@pytest.mark.parametrize("error", [0.05, 1e-3])
@pytest.mark.parametrize("scheme", ["pi", "quadratic"])
def test_an_automatic_mesh_meets_its_error(scheme, error):
    assert (
        abs(transmittance(st.Wall([CONCRETE]).network(scheme=scheme, error=error)) / exact_transmittance() - 1) <= error
    )


def test_graded_cells_are_finest_at_the_faces():
    capacities = np.diag(st.matrices(st.Wall([CONCRETE]).network(5, "T", grading=2)).linden.evaluate().M)
    assert_allclose(capacities[1:-1], 48_000 * np.array([1, 2, 4, 2, 1]))


def test_deep_soil_at_a_minute_is_a_half_space():
    d = st.Wall([st.Layer(3, 2, 2000, 1000)], inside=0, outside=0).dynamic("1 min")
    assert np.isfinite(d).all()
    assert (d.transmittance, d.admittance_inside) == pytest.approx((0, np.sqrt(2 * np.pi / 60 * 2 * 2e6)))


@pytest.mark.parametrize("dt", [0.01, 1, 60, 3600, 1e6])
@pytest.mark.parametrize("film", [0, 0.04])
def test_a_step_at_the_surface_never_overshoots(dt, film):
    net = st.Wall([CONCRETE, *LAYERED], outside=film).network(cells=6)
    T = st.simulate(net, {"T_i": 50, "T_e": 0}, dt=dt, duration=40 * dt, initial=50).to_numpy()
    assert -1e-9 <= T.min() < T.max() <= 50 + 1e-9
    assert np.diff(T, axis=0).max() < 1e-9


def test_gaps_and_foils_add_no_stiff_state():
    plain = st.system(st.Wall(LAYERED).network(2))
    lined = st.Wall([LAYERED[0], st.Layer(1e-4, 200, 2700, 900), st.Layer(0.02, 0.11, 1.2, 1000), LAYERED[1]])
    assert st.system(lined.network(2)).time_constants[-1] > 0.9 * plain.time_constants[-1]
    assert st.system(lined.network(2), "q_i").gain[0, 0] == pytest.approx(
        1 / (0.17 + 0.24 / 0.89 + 3 + 5e-7 + 0.02 / 0.11)
    )


@pytest.mark.parametrize("scheme", ["pi", "T", "quadratic"])
def test_floor_heating_divides_by_the_resistances(scheme):
    floor = st.Wall([st.Layer(0.06, 1.2, 2000, source="P"), st.Layer(0.08, 0.04, 30)], inside=0.1, outside=0)
    assert st.system(floor.network(3, scheme), "q_i").gain[0, 2] == pytest.approx(-2.025 / 2.15)


def test_symbols_give_the_same_wall_as_numbers():
    wall, values = st.Wall([LAYERED[0], st.Layer.of("insulation", "d")]), {"d": "12 cm"}
    known = st.Wall(LAYERED)
    assert [float(each.subs("d", 0.12)) for each in wall.dynamic()] == pytest.approx(known.dynamic())
    assert wall.dynamic(values=values) == pytest.approx(known.dynamic())
    net = wall.network(3, values=values)
    assert net.units["d"] == "m"
    assert transmittance(net) == pytest.approx(transmittance(known.network(3)))
    with refused("thickness cannot be negative"):
        net.set(d=-0.1)


def test_the_exact_profile_equals_a_fine_mesh():
    wall = st.Wall([CONCRETE])
    mesh = st.periodic(wall.network(10, "quadratic"), {"T_e": st.Fourier.cosine(10, 10, "15 h")}).at(["7 h"]).iloc[0]
    assert_allclose(wall.profile("7 h").iloc[[0, 20, 40]], mesh.iloc[[0, 10, 20]], atol=1e-4)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: st.Wall([st.Layer(0, 1)]), "thickness is 0 m, but it must be above zero"),
        (lambda: st.Layer(0.1, -1), "conductivity is -1"),
        (lambda: st.Layer("3 kg", 1), "unit like m"),
        (lambda: st.Layer.of("concret", 0.1), "Did you mean 'concrete'"),
        (lambda: st.Wall([]), "list of layers"),
        (lambda: st.Wall([CONCRETE]).network(10**9), "limit of 2000"),
        (lambda: st.Wall([CONCRETE]).network(error=1e-12), "limit of 2000 nodes"),
        (lambda: st.Wall([CONCRETE]).network(2, "quadratik"), "Did you mean 'quadratic'"),
    ],
)
def test_bad_input(mistake, message):
    with refused(message):
        mistake()
