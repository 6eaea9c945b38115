"""What a part gets where its user says nothing, and rooms that lie against something else than the outdoors."""

import itertools
import pickle
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from numpy.testing import assert_allclose

import symtherm as st
from tests.oracle import seeds
from tests.support import refused

CONCRETE = [st.Layer(0.2, 1.4, 2240, 840)]
SOIL = st.Layer(2, 2.0, 2000, 1000)
each_model = pytest.mark.parametrize("model", ["network", "detailed"])


def brick(thickness):
    return [st.Layer.of("brick", thickness)]


@pytest.mark.parametrize(
    ("layers", "place", "U"),
    [
        (CONCRETE, {"tilt": "roof"}, 3.535),
        (CONCRETE, {"tilt": 59}, 3.535),
        (CONCRETE, {"tilt": 60}, 3.196),
        (CONCRETE, {}, 3.196),
        (CONCRETE, {"tilt": "floor"}, 2.834),
        (CONCRETE, {"tilt": "floor", "beyond": "T_cellar"}, 2.071),
        (CONCRETE, {"tilt": "ceiling", "beyond": "T_attic"}, 2.917),
        (brick(0.115), {"beyond": "T_stairs"}, 2.569),
        # A film that is given stays, also if it equals the default.
        (CONCRETE, {"tilt": "floor", "beyond": "T_cellar", "inside": 0.13, "outside": 0.04}, 3.196),
        (CONCRETE, {"tilt": "floor", "beyond": "T_cellar", "outside": 0.04}, 2.834),
        (CONCRETE, {"tilt": "roof", "inside": st.Film(2, 3)}, 2.612),
    ],
)
def test_films_of_iso_6946(layers, place, U):
    wall = st.Wall(layers, **place)
    assert pytest.approx(U, abs=5e-4) == wall.U
    assert pytest.approx(U, abs=5e-4) == pickle.loads(pickle.dumps(wall)).U
    assert st.stationary(wall.network(), outputs=["q_i"]).evaluate()["q_i"] == pytest.approx(20 * U, abs=0.01)


@each_model
@pytest.mark.parametrize(("facade", "beyond", "U"), [("roof", None, 3.535), ("floor", "T_cellar", 2.071)])
def test_a_facades_name_gives_the_films(model, facade, beyond, U):
    wall = st.Wall(CONCRETE, 10, beyond=beyond)
    before = wall.U
    net = getattr(st.Room({facade: [wall]}, h_rad=1e-9), model)()
    rest = st.operating_point(net, dict.fromkeys(net.boundaries, 0) | {"Q_conv": 100})
    assert 100 / rest["T_r"] == pytest.approx(10 * U, abs=5e-3)
    assert before == wall.U


@pytest.mark.parametrize("h_rad", [6, "h"])
def test_a_floor_keeps_some_convection_beside_strong_radiation(h_rad):
    net = st.Room({"floor": [st.Wall(CONCRETE, 10)]}, h_rad=h_rad).detailed()
    rest = st.operating_point(net, {"T_u": 0, "Q_conv": 70} | ({"h": 6} if h_rad == "h" else {}))
    assert rest["T_r"] - rest["T_e1"] == pytest.approx(70 / (0.7 * 10))


def test_the_temperature_factor_is_that_for_mould():
    assert st.Wall(brick(0.365)).temperature_factor == pytest.approx(0.643, abs=5e-4)
    assert st.Wall(brick(0.365), tilt="roof").temperature_factor == pytest.approx(0.643, abs=5e-4)
    assert st.Wall(brick(0.365), inside=0.13).temperature_factor == pytest.approx(0.776, abs=5e-4)
    assert st.Window(1, U=2).temperature_factor == pytest.approx(1 - 2 * 0.13)


def saturated(T):
    a, b = (17.269, 237.3) if T >= 0 else (21.875, 265.5)
    return 610.5 * np.exp(a * T / (b + T))


@pytest.mark.parametrize(("T", "φ"), [(20, 0.5), (20, 0.2), (2, 0.5), (0, 1), (-5, 0.8), (-20, 1)])
def test_at_the_dew_point_the_vapour_saturates(T, φ):
    formula = st.laws.dew_point("T", "phi").subs({"T": T, "phi": φ})
    for dew in (st.laws.dew_point(T, φ), st.laws.dew_point([T], [φ])[0], float(formula)):
        assert saturated(dew) == pytest.approx(φ * saturated(T))


@pytest.mark.parametrize("more", [[], [st.Layer.of("insulation", 0.1)]])
def test_a_slab_without_soil_is_warned_of(more):
    with pytest.warns(UserWarning, match="no soil"):
        st.Wall(CONCRETE + more, beyond="ground")


def test_the_soil_that_the_warning_suggests_gives_the_u_of_iso_13370():
    slab, wool = st.Layer(0.15, 2.0, 2400), st.Layer(0.1, 0.04, 30)
    found = [st.Wall([*layers, SOIL], tilt="floor", beyond="ground").U for layers in ([slab], [slab, wool])]
    assert found == pytest.approx([0.765, 0.253], rel=0.05)
    assert st.Wall([slab, st.Layer.gap(1)], beyond="ground").U < 1


@pytest.mark.parametrize("U", [5.8, 5.9, 7])
@pytest.mark.parametrize("place", [{}, {"inside": 0.13}, {"tilt": "floor"}, {"tilt": "roof"}])
def test_a_single_pane_has_its_data_sheets_u(U, place):
    for window in (st.Window(2, U, **place), st.Window.of("single", 2, U=U, azimuth=90, **place)):
        assert pytest.approx(U) == window.U
        net = st.Room([window], h_rad=1e-9).detailed()
        assert st.operating_point(net, {"T_u": 0, "Q_conv": 2 * U})["T_r"] == pytest.approx(1)


@pytest.mark.parametrize("arguments", [{"U": 59}, {"U": 5.9, "inside": 0.13, "outside": 0.04}])
def test_no_window_beats_its_films(arguments):
    with refused("better than its films"):
        st.Window(1, **arguments)


@each_model
@pytest.mark.parametrize("glazing", [None, "double"])
def test_a_frame_lets_no_sun_in(model, glazing):
    def window(**frame):
        return st.Window.of(glazing, 5, **frame) if glazing else st.Window(5, 1.3, 0.6, **frame)

    def sun(window, **values):
        net = getattr(st.Room({"south": [window]}, [st.Wall(CONCRETE, 30)]), model)()
        return st.energy(net, st.design_day(), values=values).gains

    assert (window(frame=0.3).U, window(frame=0.3).g) == (window().U, window().g)
    assert sun(window()) > 1e7
    assert sun(window(frame="30 %")) == pytest.approx(0.7 * sun(window()))
    assert sun(window(frame="F"), F=0.25) == pytest.approx(0.75 * sun(window()))
    with refused("between 0 and 1"):
        window(frame=30)


def test_a_frame_in_a_model_file_and_the_sun_that_its_rooms_share():
    room = '[[rooms]]\nname = "{}"\nexterior = [{{ area = 4, U = 1.3, g = 0.5, frame = 0.25, facade = "south" }}]\n'
    Path("model.toml").write_text("format = 4\n" + room.format("a") + room.format("b"), encoding="utf-8")
    net, day = st.load("model.toml"), st.design_day()
    assert "I_south" in net.inputs
    assert st.energy(net, day).gains == pytest.approx(2 * 4 * 0.5 * 0.75 * 3600 * st.sun_on(day, "south").sum())


def over_a_cellar(room, model):
    net = st.Network()
    net.boundary("T_soil")
    net.node("T_cellar")
    net.link("T_cellar", "T_soil", 20)
    net.include(getattr(room, model)(), "")
    net.thermostat("T_r", "Q_h", heat=20)
    net.set(T_u=-10, T_soil=10)
    return net


@each_model
def test_a_cellar_is_not_joined_to_the_outdoors(model):
    wall = st.Wall(brick(0.3), 30)
    floor = st.Wall([st.Layer.of("concrete", 0.16)], 30, 0.13, 0.04, beyond="T_cellar")
    room = st.Room([wall, floor], [st.Wall([st.Layer.of("concrete", 0.16)], 60)])
    assert st.operating_point(over_a_cellar(room, model))["T_cellar"] == pytest.approx(14.9, abs=0.05)
    # Without radiation the room's air alone joins the two, so the cellar lies between 20 and 10 °C by hand.
    rest = st.operating_point(over_a_cellar(st.Room([wall, floor], h_rad=1e-9), model))
    UA = 30 / (0.17 + 0.16 / 1.4)
    assert rest["T_cellar"] == pytest.approx((20 * UA + 10 * 20) / (UA + 20))


@settings(max_examples=8)
@given(seeds)
def test_with_one_part_on_each_side_the_reduced_room_rests_as_the_detailed_one(seed):
    draw = np.random.default_rng(seed)

    def part(**place):
        thickness, area = round(draw.uniform(0.1, 0.4), 2), round(draw.uniform(5, 40))
        return st.Wall(brick(thickness), area, **place)

    parts = [part(), part(tilt="floor", beyond="T_cellar"), part(tilt="roof", beyond="T_attic")]
    room = st.Room(list(draw.permutation(parts)), [part()] * draw.integers(2), 50, 0.5)
    reduced, detailed = (over_a_cellar(room, model) for model in ("network", "detailed"))
    names = ["T_cellar", "Q_h", "T_op"]
    inputs = {"T_attic": 3, "Q_rad": 50}
    assert_allclose(*(st.simulate(net, inputs, duration=1, outputs=names) for net in (reduced, detailed)), rtol=1e-7)


def test_a_reduced_room_books_the_ground_as_the_detailed_one():
    floor = st.Wall([*CONCRETE, SOIL], 30, beyond="ground")
    room = st.Room({"north": [st.Wall(brick(0.3), 30)], "floor": [floor]}, [st.Wall(CONCRETE, 40)], 75, 0.5)
    found = []
    for net in (room.network(), room.detailed()):
        net.thermostat("T_r", "Q_h", heat=20)
        found.append(st.energy(net, {"T_u": -10, "T_g": 10}, duration="1 d").parts)
    assert found[0] == pytest.approx(found[1])
    assert found[0]["floor"] < 0


@each_model
def test_a_plain_room_takes_its_sun_from_the_weather(model):
    room, year = st.Room({"south": [st.Window(5, 1.3, 0.6)]}, [st.Wall(CONCRETE, 60)], 50, 0.5), st.examples.weather()
    net = getattr(room, model)()
    net.save("room.toml")
    by_hand = st.simulate(net, {"T_u": year.temp_air, "I_south": st.sun_on(year, "south")})
    assert by_hand["T_r"].mean() > 30
    for each in (net, st.load("room.toml")):
        assert_allclose(st.simulate(each, year), by_hand)


@pytest.mark.parametrize("exterior", [[st.Window(5, 1.3)], {"street": [st.Window(5, 1.3)]}])
def test_a_window_that_looks_nowhere_is_warned_of(exterior):
    with pytest.warns(UserWarning, match="nothing says where its façade looks"):
        st.simulate(st.Room(exterior).network(), st.design_day())


def test_weather_without_a_place_is_warned_of():
    day = st.design_day()
    day.attrs = {}
    with pytest.warns(UserWarning, match="'I_south' is not among the inputs.*location"):
        st.simulate(st.Room({"south": [st.Window(5, 1.3)]}).network(), day)


def test_a_roof_stays_a_roof_and_its_window_lies_in_it():
    day = st.design_day()
    flat = st.Room({"roof": [st.Wall(CONCRETE, azimuth="south", absorptance=0.5), st.Window(1, 1, azimuth=90)]})
    assert_allclose(flat.inputs(day).drop(columns="T_u").T, [st.sun_on(day, tilt=0)])
    pitched = st.Room({"roof": [st.Wall(CONCRETE, azimuth="north", tilt=40), st.Window(1, 1)]})
    assert_allclose(pitched.inputs(day).drop(columns="T_u").T, [st.sun_on(day, "north", 40)])


@each_model
def test_rooms_join_in_any_order(model):
    rooms = {
        "living": st.Room([st.Wall(brick(0.3), 30), st.Wall(CONCRETE, 20, tilt="floor", beyond="T_r_cellar")]),
        "cellar": st.Room([st.Wall(CONCRETE, 15), st.Wall(brick(0.1), 4, beyond="T_r_hall")]),
        "hall": st.Room([st.Wall(brick(0.3), 5), st.Wall(brick(0.1), 9, beyond="T_r_living")]),
    }
    found = []
    for order in itertools.permutations(rooms):
        house = st.Network()
        for name in order:
            house.include(getattr(rooms[name], model)(), name)
        assert house.boundaries == ["T_u"]
        assert house.meanings["T_r_cellar"] == "room air (cellar)"
        found.append(dict(st.operating_point(house, {"T_u": 0, "Q_conv_living": 900})))
    assert found[1:] == [pytest.approx(found[0])] * 5
    assert 0 < found[0]["T_r_cellar"] < found[0]["T_r_living"]


def test_a_part_keeps_its_positions_and_its_warnings():
    part, house = st.Network(), st.Network()
    part.boundary("T_u", at=(0, 0))
    part.node("T_r", 1e5, at=(2, 1))
    part.link("T_r", "T_u", st.laws.linear_radiation("eps", 2))
    house.include(part, "a")
    house.include(part, "b")
    house.save("house.toml")
    positions = "T_u = [0.0, 0.0]\nT_r_a = [2.0, 1.0]\nT_r_b = [2.0, -2.0]"
    assert positions in Path("house.toml").read_text(encoding="utf-8")
    with pytest.warns(UserWarning, match="'eps_b' between 0 and 1"):
        house.set(eps_b=90)
