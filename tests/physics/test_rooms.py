"""Rooms from their walls."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import symtherm as st

U_WALL = 1 / (0.17 + 0.24 / 0.89 + 2.5)


def office(insulation=0.1):
    front = st.Wall([st.Layer.of("brick", 0.24), st.Layer.of("insulation", insulation)], area=8)
    return st.Room([front, st.Window(4, U=1.3)], [st.Wall([st.Layer.of("concrete", 0.16)], area=60)], 50, 0.6)


@pytest.mark.parametrize("build", [st.Room.network, st.Room.detailed])
def test_all_gains_leave_again_and_the_loss_is_near_the_u_values(build):
    net = build(office())
    heat = st.energy(net, {"T_u": 0, "Q_conv": 100, "Q_rad": 200, "I": 50}, duration=3600)
    assert sum(heat.losses.values()) / 3600 == pytest.approx(300 + 50 * 4 * 0.6)
    # Radiation reaches the façade only by way of the interior surfaces, which adds a little resistance.
    assert 1 / st.system(net, "T_r").gain[0, 1] == pytest.approx(8 * U_WALL + 4 * 1.3 + 10, rel=0.01)


def test_the_reduced_room_follows_the_detailed_one():
    day = {"T_u": st.Fourier.cosine(20, 7, "15 h"), "Q_rad": st.Fourier.cosine(150, 150, "12 h")}
    reduced, detailed = (st.periodic(net, day).at()["T_r"] for net in (office().network(), office().detailed()))
    assert np.ptp(detailed) > 1
    assert_allclose(reduced - reduced.mean(), detailed - detailed.mean(), atol=0.1)


@pytest.mark.parametrize("build", [st.Room.network, lambda room: room.detailed(cells=2)])
def test_a_thickness_may_be_a_symbol(build):
    symbolic, numeric = st.system(build(office("d")), values={"d": 0.2}), st.system(build(office(0.2)))
    assert_allclose(symbolic.time_constants, numeric.time_constants, rtol=1e-8)


def test_rooms_join_into_a_building():
    house, weather = st.Network(), st.examples.weather()[:100]
    for name in ("east", "west"):
        house.include(office().network(), name)
    st.Wall([st.Layer.of("brick", 0.12)], area=10).attach(house, "T_r_east", "T_r_west")
    run = st.simulate(house, {"T_u": weather.temp_air, "Q_conv_east": 300})
    assert len(set(house.nodes)) == len(house.nodes) > 10
    assert (run["T_r_east"] > run["T_r_west"]).all()
    # By symmetry the two rooms' mean is one room with half the gain.
    alone = st.system(office().network()).stationary({"T_u": weather.temp_air.iloc[0], "Q_conv": 150})["T_r"]
    assert run[["T_r_east", "T_r_west"]].iloc[0].mean() == pytest.approx(alone)


def test_laws_by_hand():
    assert st.laws.linear_radiation(1, 1, 26.85) == pytest.approx(4 * 5.670374419e-8 * 300**3)
    assert st.laws.radiation(126.85, 26.85, 1, 1) * 100 == pytest.approx(5.670374419e-8 * (400**4 - 300**4))
    assert st.laws.ventilation(3, 100) == pytest.approx(300 / 3600 * 1.2 * 1000)
    assert st.laws.equivalent_temperature(10, 250, 0.5, T_sky=0) == pytest.approx(10 + 5 - 2)


BRICK = st.Wall([st.Layer.of("brick", 0.2)], 30)


@pytest.mark.parametrize("model", ["network", "detailed"])
def test_a_room_with_one_side_only(model):
    hut, cell = st.Room([BRICK, st.Window(2, 1.3)], [], 60, 0.5), st.Room([], [BRICK], 60, 0.5)
    # Without an interior, the radiant part of the inside film leads nowhere.
    U = 1 / (1 / (1 / 0.13 - 5) + 0.2 / 0.89 + 0.04)
    bare = getattr(st.Room([BRICK], [], 60, 0.5), model)()
    assert st.operating_point(bare, {"T_u": 0, "Q_conv": 100})["T_r"] == pytest.approx(100 / (30 * U + 10))
    assert st.operating_point(getattr(cell, model)(), {"T_u": 0, "Q_rad": 100})["T_r"] == pytest.approx(10)
    sunlit = st.energy(getattr(hut, model)(), {"T_u": 0, "I": 100}, duration="1 h")
    assert sunlit.gains == pytest.approx(0.6 * 2 * 100 * 3600)


@pytest.mark.parametrize("sides", [([BRICK], []), ([], [BRICK])])
def test_the_handout_of_a_room_with_one_side_only(sides):
    assert "R_{\\mathrm{rad}}" not in st.derive(st.Room(*sides, 60, 0.5)).to_latex()


def test_a_sweep_of_a_thickness_may_start_at_zero():
    net = st.Wall([st.Layer.of("brick", 0.2), st.Layer.of("insulation", "d")], 30).network(2, values={"d": 0.1})
    measures = {"tau": st.measures.time_constant(), "T": st.stationary(net)["T_1"]}
    first = st.sweep(net, {"d": [0, 0.1]}, measures).iloc[0]
    assert first["tau"] == pytest.approx(st.system(BRICK.network(2)).time_constants[0], rel=1e-6)
    assert first["T"] == pytest.approx(20 - 20 * 0.13 / (0.17 + 0.2 / 0.89))
    assert pytest.approx(BRICK.U) == st.Wall([st.Layer.of("brick", 0.2), st.Layer.of("insulation", 0)]).U


def test_a_negative_rest_resistance_points_to_the_detailed_room():
    parts = [st.Wall([st.Layer.of("concrete", 1)], 1), st.Wall([st.Layer(0.001, 50, 7800, 500)], 10, 0.19, 0)]
    with pytest.raises(st.ModelError, match=r"rest resistance of -.*detailed\(\)"):
        st.Room(parts, [BRICK]).reduced()
