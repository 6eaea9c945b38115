"""The test cases and rooms of VDI 6007-1."""

import json

import pytest

import symtherm as st
from tests import vdi6007
from tests.support import ROOT, reference


@pytest.mark.parametrize("number", range(1, 13))
def test_case(number):
    data = vdi6007.case(number)
    misses, limits = vdi6007.deviations(data), data["reference"]
    outliers = {(each["day"], each["hour_index"]): each["tolerance"] for each in limits.get("known_outliers", ())}
    assert {at: miss for at, miss in misses.items() if miss > outliers.get(at, limits["tolerance_ibpsa"])} == {}
    worst = max(miss for at, miss in misses.items() if at not in outliers)
    cell = f"{worst:.3f} K" if limits["quantity"] == "T_air_degC" else f"{worst:.3f} W"
    assert f"| {number} | {cell} |" in (ROOT / "docs" / "validation.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(("expected", "period"), [("expected_teaser", "7 d"), ("expected_rouvel", None)])
@pytest.mark.parametrize("name", ["S", "L", "S_corner"])
def test_layers_give_the_reduced_room(name, expected, period):
    data = json.loads(reference("vdi6007/rooms.json").read_text(encoding="utf-8"))["rooms"][name]
    sides = {True: [], False: []}
    for part in data["elements"]:
        films = [1 / (part.get(f"h_conv_{side}", 20) + part.get(f"h_rad_{side}", 5)) for side in ("in", "out")]
        sides[part["kind"] == "interior"].append(
            st.Wall([st.Layer(*each) for each in part["layers"]], part["area_m2"], *films)
        )
    room = st.Room(sides[False], sides[True]).reduced(period)
    keys = ["R1_int_K_per_W", "C1_int_J_per_K", "R1_ext_K_per_W", "C1_ext_J_per_K", "R_rest_with_outside_film_K_per_W"]
    found = [room.R_int, room.C_int, room.R_ext, room.C_ext, room.R_rest]
    assert found == pytest.approx([data[expected][key] for key in keys], rel=1e-3)
