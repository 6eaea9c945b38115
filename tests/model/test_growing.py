"""A building that is written room by room: no step reads all of it, and a refused one changes nothing."""

import pytest

import symtherm as st
from symtherm.model import contents_of, structure_of


def add_room(house, k):
    air = f"T_r_{k}"
    house.include(st.examples.one_mass(), str(k))
    if k:
        house.link(air, f"T_r_{k - 1}", f"U_{k}*A_{k}")
        house.set({f"U_{k}": "0.5 W/(m² K)", f"A_{k}": 10})
    house.set(T_u="5 °C")
    house.thermostat(air, f"Q_h_{k}", heat=f"T_set_{k}")
    house.schedule(f"T_set_{k}", {"06:00": 21, "22:00": "290.15 K"})
    house.switch(f"open_{k}", f"{air} > T_open_{k} and T_u < {air} - 2 K")
    house.flow(["T_u", air, "T_u"], f"50*open_{k}")
    house.set({f"T_open_{k}": "77 °F"})
    house.describe({f"open_{k}": "window"})
    house.bind(T_u="temp_air")


def test_no_step_freezes_the_whole_and_the_result_is_the_same():
    quick = st.Network()
    slow = st.Network()
    for k in range(3):
        add_room(quick, k)
        assert "structure" not in vars(contents_of(quick))
    contents = contents_of(slow)
    contents.asked = lambda question, *_: question(contents.structure)
    for k in range(3):
        add_room(slow, k)
    assert quick == slow
    assert quick.values["T_open_2"] == pytest.approx(25)


def test_units_are_checked_along_a_chain_of_formulas():
    net = st.Network()
    net.boundary("T_u")
    net.node("T", "c*A")
    net.link("T", "T_u", "U*A")
    net.set(U="1 W/(m² K)")
    with pytest.raises(st.ModelError, match="Check the units"):
        net.set(c="1 J/(kg K)")


def test_a_slip_is_matched_against_all_names():
    house = st.Network()
    add_room(house, 0)
    with pytest.raises(st.ModelError, match="Did you mean 'T_open_0'"):
        house.set(Topen_0=24)


@pytest.mark.parametrize(
    ("suffix", "shared", "message"),
    [("a", [], "already has"), ("b", ["T_r"], "two capacities"), ("b", ["Q_h"], "Two controllers")],
)
def test_a_refused_part_changes_nothing(suffix, shared, message):
    room = st.examples.one_mass()
    room.thermostat("T_r", "Q_h", heat=20)
    house = room.copy()
    house.include(room, "a")
    before = house.copy()
    with pytest.raises(st.ModelError, match=message):
        house.include(room, suffix, shared=shared)
    assert house == before
    assert structure_of(house) == structure_of(before)
    house.include(room, "b")


def test_a_network_can_include_itself():
    net = st.examples.one_mass()
    net.include(net, "twin")
    assert (net.nodes, net.values["L_twin"]) == (["T_r", "T_r_twin"], 100)
