"""Sun, sky, shades and glazing, each alone and against a source outside the package."""

import numpy as np
import pvlib
import pytest
import sympy
from hypothesis import given, settings
from numpy.testing import assert_allclose

import symtherm as st
from symtherm.cli import main
from symtherm.physics.outdoors import shadows
from tests.bestest import denver
from tests.oracle import seeds
from tests.support import ROOT, compiled, reference, refused

#: 1 m² K/W, so that U is 1/1.17.
SLAB = [st.Layer(0.1, 0.1, 500, 1000)]
U = 1 / 1.17
U_ROOF = 1 / 1.14
MODELS = ["network", "detailed"]


def loss(room, model, **values):
    """Return the heating that holds a room at 20 °C, by default against 0 °C."""
    net = getattr(room, model)()
    net.thermostat("T_r", "Q_h", heat=20, cool=20)
    return st.operating_point(net, {"T_u": 0} | values)["Q_h"]


def studio(**more):
    window = st.Window.of("double", 4, height=2, overhang=st.Shade("d", gap=0.2))
    parts = {
        "south": [st.Wall(SLAB, 10, absorptance="a"), window],
        "west": [st.Wall(SLAB, 12, absorptance="a"), st.Window(2, 1.1, height=1, fins=0.3)],
        "roof": [st.Wall(SLAB, 20, absorptance=0.7)],
        "floor": [st.Wall(SLAB, 20, beyond="ground", outside=0)],
    }
    options = {"sky": "perez", "sky_view": 1, "sun_on_floor": 0.6, "bridges": [(0.1, 10)]} | more
    return st.Room(parts, [st.Wall(SLAB, 25)], volume=55, air_changes=0.5, **options)


def heated(net):
    net.set(a=0.6, d=0.5, Q_conv=100)
    net.thermostat("T_r", "Q_h", heat=20, cool=26)
    return net


@pytest.mark.parametrize("model", MODELS)
def test_each_effect_alone_equals_the_formulas_of_iso_13790(model):
    def room(wall=None, **options):
        return st.Room([st.Wall(SLAB, 10, **{"inside": st.Film(1 / 0.13, 0)} | (wall or {}))], **options)

    plain = 10 * U * 20
    assert loss(room(operative=True), model) == pytest.approx(plain)
    assert loss(room({"absorptance": 0.6}), model, I=300) == pytest.approx(plain - 0.6 * 0.04 * U * 10 * 300)
    for tilt, seen in (("roof", 1), ("wall", 0.5), (60, 0.75)):
        cold = loss(room({"tilt": tilt}, sky_view=0.8), model, T_sky=-11)
        assert cold == pytest.approx(plain + 0.8 * seen * 0.04 * U * 10 * 5 * 11)
    assert loss(room({"beyond": "T_cellar"}), model, T_cellar=12) == pytest.approx(10 / 1.26 * 8)
    assert loss(room(bridges={"edge": (0.2, 5), "corner": (-0.05, 4)}), model) == pytest.approx(plain + 0.8 * 20)
    # ASHRAE 140 gives 18.4 W/K for this air.
    assert loss(room(volume=129.6, air_changes=0.5, altitude=1650), model) == pytest.approx(plain + 368, abs=1)
    # With no other surface to radiate to, the convection alone is left of the inside film.
    films = {"inside": st.Film(2.5, 5), "outside": st.Film(12, 4)}
    assert loss(room(films), model) == pytest.approx(200 / (1 / 2.5 + 1 + 1 / 16))


def test_effects_stay_symbols():
    room = st.Room([st.Wall(SLAB, 10, absorptance="a")], sky_view="F", bridges=[("psi", 5)], volume=50, altitude="z")
    net = room.detailed(cells=1)
    demand = st.stationary(net, given=["T_r", "T_u", "T_sky", "I", "Q_rad"])["Q_conv"]
    a, F, psi, I, T_sky, T_u = sympy.symbols("a F psi I T_sky T_u")
    assert sympy.simplify(demand.diff(a).diff(I) - demand.diff(F).diff(T_sky) / 2.5) == 0
    assert sympy.simplify(demand.diff(psi).diff(T_u)) == -5
    assert (net.units["psi"], net.units["z"], net.meanings["F"]) == ("W/(m K)", "m", "share of the sky that is in view")


@pytest.mark.parametrize(("kind", "U", "g"), [("double", 2.1, 0.769), ("low-e", 1.19, 0.44), ("single", 5.16, 0.864)])
def test_glazing_has_the_standards_u_and_g(kind, U, g):
    inside, outside = (7.8, 16) if kind == "single" else (4.5, 17.8)
    assert pytest.approx(U, abs=0.006) == st.Window.of(kind, 1, inside=1 / inside, outside=1 / outside).U
    assert st.Window.of(kind, 1).g == pytest.approx(g, abs=0.015)


def test_triple_glazing_and_a_data_sheet():
    # Three clear panes of τ = 0.834 and ρ = 0.075, by Stokes's pile of plates.
    net = st.Room({"south": [st.Window.of("triple", 1)]}).detailed()
    assert "I_south_in" in net.inputs
    assert 0.834**3 / ((1 - 0.075**2) ** 2 - 0.834**2 * 0.075**2) < st.Window.of("triple", 1).g < 0.72
    sheet = st.Window.of("triple", 2, U=0.7, g=0.5)
    assert (sheet.U, sheet.g) == pytest.approx((0.7, 0.5))


def test_the_years_sun_lies_among_the_six_programs():
    for side, low, high in (("north", 399, 477), ("east", 1017, 1068), ("south", 1291, 1387), ("west", 903, 997)):
        assert low < st.sun_on(denver(), side, sky="perez").sum() / 1e3 < high
    ranges = {"600": (804, 826), "610": (631, 665), "620": (569, 624), "630": (390, 446), "660": (436, 506)}
    for case, (low, high) in (ranges | {"670": (988, 1039)}).items():
        inputs = st.examples.bestest(case, denver())[1]
        assert low <= round(inputs.get("I_south_in", inputs.get("I_west_in")).sum() / 1e3) <= high, case


def test_the_perez_sky_is_pvlibs():
    year, times = denver(), denver().index + np.timedelta64(30, "m")
    sun = pvlib.solarposition.get_solarposition(times, 39.83, -104.65).set_index(year.index)
    light = [year[name] for name in ("dni", "ghi", "dhi")]
    extra = pvlib.irradiance.get_extra_radiation(year.index.day_of_year.to_numpy())
    wanted = pvlib.irradiance.get_total_irradiance(
        35, 200, sun["apparent_zenith"], sun["azimuth"], *light, extra, albedo=0.2, model="perez"
    )["poa_global"][sun["apparent_zenith"] < 89].dropna()
    assert_allclose(st.sun_on(year, 200, 35, sky="perez")[wanted.index], wanted, atol=1e-6)


@settings(max_examples=15)
@given(seeds)
def test_shadows_equal_rays_traced_one_by_one(seed):
    draw = np.random.default_rng(seed)
    (W, H), (depth, gap, left, right), fins = draw.uniform(1, 3, 2), draw.uniform(0, 1.5, 4), draw.uniform(0, 1, 4)
    ray = np.array([draw.uniform(-1, 1), draw.uniform(-0.5, 1), draw.uniform(0.1, 1)])
    x, y = np.meshgrid(W * (np.arange(400) + 0.5) / 400, H * (np.arange(400) + 0.5) / 400)
    t = (H + gap - y) / ray[1]
    hit = (t > 0) & (t * ray[2] < depth) & (-left < x + t * ray[0]) & (x + t * ray[0] < W + right)
    for place in (-fins[1], W + fins[1]):
        t = (place - x) / ray[0]
        hit |= (t > 0) & (t * ray[2] < fins[0]) & (-fins[2] < y + t * ray[1]) & (y + t * ray[1] < H + fins[3])
    found = shadows.sunlit(ray[:, None], (W, H), (depth, gap, left, right), tuple(fins))
    assert found[0] == pytest.approx(1 - hit.mean(), abs=0.006)


def test_shades_hide_diffuse_light_as_the_standard_says():
    assert shadows.diffuse_shares(90, (3, 2), (1, 0.5, 0.5, 4.5), ()) == pytest.approx((0.8, 1, 1), abs=0.006)
    sky, _, ground = shadows.diffuse_shares(90, (3, 2), (1, 0.5, 0, 0), (1, 0, 0.2, 0.5))
    assert (sky, ground) == pytest.approx((0.6, 0.78), abs=0.006)


def test_left_is_left_as_seen_from_outside():
    # Seen from the south, the morning sun is on the right.
    def morning(reach):
        window = st.Window(2, 1, height=2, overhang=st.Shade(1, reach=reach))
        return st.Room({"south": [window]}).inputs(st.design_day())["I_south_shaded"].iloc[8:11].sum()

    assert morning((0, 3)) < 0.7 * morning((3, 0))


def test_the_sky_is_read_or_estimated():
    room, year = st.Room([st.Wall(SLAB)], sky_view=1), denver()
    measured = room.inputs(year)["T_sky"]
    assert measured.mean() == pytest.approx(-2.03, abs=0.005)
    for missing in (["ghi_infrared"], ["ghi_infrared", "relative_humidity"]):
        estimate = room.inputs(year.drop(columns=missing))["T_sky"]
        assert abs((estimate - measured).mean()) < 5
        assert estimate.corr(measured) > 0.9


def test_the_sun_falls_on_the_floor_first():
    net, _ = st.examples.bestest("600FF", denver())
    matrices = st.system(net)
    # The heat that each surface takes is its capacity times its first rate of warming.
    masses = dict(zip(st.matrices(net).nodes, st.matrices(net).C.diagonal(), strict=True))
    heat = {
        n: float(masses[n]) * matrices.B[k, matrices.inputs.index("I_south_in")] for k, n in enumerate(matrices.states)
    }
    assert heat["T_e8"] / 12 == pytest.approx(0.642, abs=0.005)
    assert 1 - sum(heat.values()) / 12 == pytest.approx(0.035, abs=0.005)


@pytest.mark.parametrize("model", MODELS)
def test_a_year_by_part_and_by_month(model):
    room, year = studio(), st.examples.weather()
    net = heated(getattr(room, model)())
    heat = st.energy(net, room.inputs(year), initial="periodic")
    run = st.simulate(net, year, initial="periodic", mean=True, outputs=[*net.inputs, "T_r", "T_op"])
    assert list(heat.parts)[:11] == [
        "heating",
        "cooling",
        "other gains",
        "sun",
        "sky",
        "windows",
        "walls",
        "roof",
        "floor",
        "bridges",
        "air",
    ]
    assert_allclose(heat.months.sum(axis=1), 0, atol=1)
    assert_allclose(heat.months.sum(), list(heat.parts.values()), atol=1)
    january = 3600 * run[run.index.month == 1].sum()
    assert heat.months["air"].iloc[0] == pytest.approx(55 / 6 * (january["T_u"] - january["T_r"]))
    assert heat.months["bridges"].iloc[0] == pytest.approx(january["T_u"] - january["T_r"])
    # In a year that repeats, a part loses about U A times the mean difference.
    assert heat.parts["roof"] == pytest.approx(20 * U_ROOF * 3600 * (run["T_u"] - run["T_op"]).sum(), rel=0.05)
    sky = (
        (20 * U_ROOF + 11 * U + 2 * st.Window.of("double", 1).U + 1.1)
        * 5
        * 0.04
        * 3600
        * (run["T_sky"] - run["T_u"]).sum()
    )
    assert heat.parts["sky"] == pytest.approx(sky)
    assert_allclose(run["T_g"], year["temp_air"].mean())
    figure = st.plot(heat)
    assert figure.axes[0].get_xticklabels()[0].get_text() == "Jan"
    assert len(figure.axes[0].patches) == 12 * len(heat.parts)


def test_an_overhangs_depth_is_swept():
    room, year = studio(), st.examples.weather().iloc[4000:4300]
    net = heated(room.network())
    net.set(T_g=12)
    table = st.sweep(net, {"d": [0, 1.5]}, st.measures.energy("I_south_in", year))["energy I_south_in"]
    for depth, found in zip((0, 1.5), table, strict=True):
        fixed = st.Room({"south": [st.Window.of("double", 4, height=2, overhang=st.Shade(depth, 0.2))]}, sky="perez")
        assert found == pytest.approx(3600 * fixed.inputs(year)["I_south_in"].sum())
    assert table[1] < 0.85 * table[0]
    panel = st.explore(net, year, outputs=["I_south_in"])
    panel.set(d=1.5)
    assert 3600 * panel.data["I_south_in"].sum() == pytest.approx(table[1])
    panel.close()
    by_hand = st.simulate(net, year, outputs=[name for name in net.inputs if name != "T_g"])
    with refused("'d' acts through the sun"):
        st.sweep(net, {"d": [0, 1]}, st.measures.peak("T_r", by_hand))


def test_parts_find_their_facade():
    parts = [st.Wall(SLAB, azimuth=a, tilt=t, absorptance=0.5) for a, t in (("SW", None), (10, 30), (None, "roof"))]
    assert list(st.Room(parts).inputs(denver())) == ["T_u", "I_southwest", "I_10_30", "I_roof"]
    street = st.Room({"street": [st.Wall(SLAB, azimuth=100), st.Window(2, 1)]})
    assert_allclose(street.inputs(denver())["I_street"], st.sun_on(denver(), 100))


@pytest.mark.parametrize("model", MODELS)
def test_a_room_is_saved_whole_and_runs_from_the_command_line(model, capsys):
    net, building = heated(getattr(studio(), model)()), st.Network()
    for name in "ab":
        building.include(net, name, shared=["d"])
    building.save("model.toml")
    assert st.load("model.toml") == building
    alone, both = (st.energy(each, denver(), initial="periodic") for each in (net, st.load("model.toml")))
    assert both.parts == pytest.approx({name: 2 * heat for name, heat in alone.parts.items()}, rel=1e-6, abs=1)
    epw = next(reference("bestest").glob("*.epw"))
    assert main(["simulate", "model.toml", "--weather", str(epw), "--initial", "periodic", "--outputs", "T_op_a"]) == 0
    assert f"Heating {both.heating / 3.6e6:.1f} kWh" in capsys.readouterr().out


@pytest.mark.filterwarnings("ignore:This part has the ground beyond it")
def test_format_3_opens_whole():
    net, year = st.load(ROOT / "tests" / "data" / "format3.toml"), denver()
    run = st.simulate(net, year, outputs=["I", "T_op", "T_r", "T_s", "T_op_studio", "T_r_studio", "I_in"])
    assert_allclose(run["I"], st.sun_on(year, 270, 45, 0.3, sky="perez"))
    assert_allclose(run["T_op"], (run["T_r"] + run["T_s"]) / 2)
    window = st.Window.of("double", 3, height=1.5, overhang=st.Shade(0.8, 0.2), fins=0.3)
    assert_allclose(run["I_in"], st.Room({"south": [window]}).inputs(year)["I_south_in"])
    shaded = st.Window.of("low-e", 3, azimuth=90, height=1.5, overhang=st.Shade(0.8, 0.1, (0, 1)), fins=0.2)
    brick, slab = ([st.Layer.of(*layer)] for layer in (("brick", 0.3), ("concrete", 0.2)))
    front = st.Wall(brick, 9, st.Film(2.5, 5), azimuth=90, absorptance=0.5)
    options = {"sky": "perez", "albedo": 0.25, "sky_view": 0.8, "sun_on_floor": 0.6, "bridges": [(0.1, 12)]}
    parts = [front, shaded, st.Wall(slab, 20, tilt=180, beyond="ground")], [st.Wall(slab, 20, tilt=0)]
    twin = st.Room(*parts, 60, 0.5, altitude=500, **options).detailed(cells=1)
    assert_allclose(run[["T_op_studio", "T_r_studio"]], st.simulate(twin, year, outputs=["T_op", "T_r"]))
    assert "other links" not in st.energy(net, year).parts


def test_a_peak_that_comes_from_the_start_is_warned_of():
    net, inputs = st.examples.bestest("900", denver())
    for run in (st.energy, st.simulate):
        with pytest.warns(UserWarning, match="peak load comes from how the run starts"):
            run(net, inputs)
    # Started in July it does not matter.
    st.energy(net, {name: np.roll(column, 4400) for name, column in inputs.items()}, dt="1 h")


def test_dew_point_and_temperature_factor():
    # From the table of dew points in DIN 4108-3.
    assert_allclose(st.laws.dew_point([20, 20, 25, 10], [0.5, 0.8, 0.6, 0.9]), [9.3, 16.4, 16.7, 8.4], atol=0.06)
    assert float(st.laws.dew_point("T", "phi").subs({"T": 20, "phi": 0.5})) == pytest.approx(9.27, abs=0.005)
    wall = st.Wall([st.Layer("d", 0.5)], inside=0.25)
    surface = st.stationary(wall.network(cells=1))["T_1"]
    assert sympy.simplify(st.laws.temperature_factor(surface, "T_i", "T_e") - wall.temperature_factor) == 0


def test_the_handout_of_a_sited_room_says_what_it_leaves_out():
    st.derive(studio()).save("room.tex")
    assert "thermal bridges" in compiled("room.tex")


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: st.Window(2, 1, overhang=1), "Give its height"),
        (lambda: st.Window.of("doubel", 2), "double"),
        (lambda: st.Shade(-1), "cannot be negative"),
        (lambda: st.Wall(SLAB, absorptance=60), "between 0 and 1"),
        (lambda: st.Wall(SLAB, tilt="flat"), "roof"),
        (lambda: st.Wall(SLAB, absorptance=0.5, beyond="ground"), "gets no sun"),
        (lambda: st.Room([st.Window.of("double", 2)]), "Give it an azimuth"),
        (lambda: st.Room([st.Window(2, 1)]).inputs(denver()), "Give an azimuth"),
        (lambda: st.Room([st.Window(2, 1)], sun_on_floor=0.6), "needs a floor"),
        (lambda: st.Room([st.Wall(SLAB)], bridges=(0.1, 5)), "pairs"),
        (lambda: st.Room([st.Wall(SLAB)], sky_view=1).detailed(equivalent=True), "Leave out equivalent"),
        (lambda: studio().inputs(st.design_day()), "not a year"),
        (lambda: st.simulate(heated(studio().network()), denver(), values={"d": -1}), "negative"),
        (lambda: st.laws.dew_point(20, 50), "Write 90 %"),
        (lambda: st.examples.bestest("601", denver()), "cannot be '601'"),
    ],
)
def test_slips(build, message):
    with refused(message):
        build()
