"""The two-capacity room of Rouvel and Zimmermann, "Ein regelungstechnisches Modell …, Teil 3" (VDI 6007-1)."""

import copy
import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import sympy

from symtherm.model import Exposure, Network, contents_of
from symtherm.physics.arguments import Amount, amount, plain
from symtherm.physics.builder_meanings import Meanings, explain, meaning
from symtherm.quantities import ModelError, Symbol
from symtherm.quantities.types import Quantity

#: For each façade's name, its area and the aperture g A of its windows, in m².
Facades = Mapping[str, Sequence[Quantity]]


class Origin(NamedTuple):
    """What a ``Room`` knows of its two-capacity room, beyond the resistances and capacities."""

    declared: Mapping[str, str] = {}
    meanings: Meanings = []
    #: How the sun on each façade follows from the weather.
    suns: Mapping[str, Exposure] = {}
    #: In a room with surroundings, this joins T_ext to them and adds the gains. It is told the outdoors' name.
    finish: Callable[[Network, str], None] | None = None
    #: Where parts that face something else have masses of their own: the exterior side's values without those.
    outdoor_side: Mapping[str, Amount] = {}


def parallel(a: Amount, b: Amount) -> Amount:
    """Return the resistance of two in parallel."""
    return a * b / (a + b)


def irradiance(facade: str) -> sympy.Symbol:
    """Return the input that is the sun on a façade, in W/m²."""
    return Symbol(f"I_{facade}" if facade else "I")


class TwoCapacityRoom:
    """All interior parts as one mass and all exterior parts as another, around massless surfaces and the air.

    R_int, C_int, R_ext, C_ext
        From each surface to its mass in K/W, and that mass in J/K.
    R_rest
        From the exterior mass to the outdoors, with the outside film.
    R_conv_int, R_conv_ext, R_rad
        From each surface to the air, and between the surfaces.
    A_int, A_ext
        The surfaces in m². They share radiant gains by area. A side whose area is 0 is left out.
    C_air, ventilation
        The air's capacity in J/K, and the rate ṁc of outdoor air in W/K.
    facades, convective_sun
        {name: (area, g A of its windows)}. Of the sun I_name that enters, this share warms the air at once;
        the rest falls by area on all surfaces but that façade.

    >>> room = TwoCapacityRoom(0.55e-3, 14.786e6, 4.375e-3, 1.563e6, 42.6e-3, 6.12e-3, 35.27e-3, 18.33e-3,
    ...                        A_int=75.5, A_ext=10.5)
    >>> round(room.constants()["K_conv"], 6), room.network().nodes
    (0.061415, ['T_ext', 'T_se', 'T_r', 'T_si', 'T_int'])
    """

    def __init__(
        self,
        R_int: Quantity,
        C_int: Quantity,
        R_ext: Quantity,
        C_ext: Quantity,
        R_rest: Quantity,
        R_conv_int: Quantity,
        R_conv_ext: Quantity,
        R_rad: Quantity,
        *,
        A_int: Quantity,
        A_ext: Quantity,
        C_air: Quantity = 0,
        ventilation: Quantity = 0,
        facades: Facades | None = None,
        convective_sun: Quantity = 0.09,
    ) -> None:
        def read(value: Quantity, unit: str, what: str) -> Amount:
            return plain(amount(value, unit, what, zero=unit in ("J/K", "W/K", "")))

        self.R_int, self.C_int = read(R_int, "K/W", "R_int"), read(C_int, "J/K", "C_int")
        self.R_ext, self.C_ext = read(R_ext, "K/W", "R_ext"), read(C_ext, "J/K", "C_ext")
        self.R_rest, self.R_rad = read(R_rest, "K/W", "R_rest"), read(R_rad, "K/W", "R_rad")
        self.R_conv_int, self.R_conv_ext = read(R_conv_int, "K/W", "R_conv_int"), read(R_conv_ext, "K/W", "R_conv_ext")
        self._A_int, self._A_ext = amount(A_int, "m²", "A_int", zero=True), amount(A_ext, "m²", "A_ext", zero=True)
        if self._A_int + self._A_ext == 0:
            raise ModelError("A_int and A_ext are 0 m², but one of them must be above zero.")
        for side, area in (("int", self._A_int), ("ext", self._A_ext)):
            if area == 0:
                absent = [f"R_{side}", f"R_conv_{side}", "R_rad", *["R_rest"] * (side == "ext")]
                vars(self).update(dict.fromkeys(absent, math.inf), **{f"C_{side}": 0.0})
        self._air = (read(C_air, "J/K", "C_air"), read(ventilation, "W/K", "The ventilation"))
        self._convective = amount(convective_sun, "", "convective_sun", zero=True)
        self._origin = Origin()
        self._facades = {}
        for name, pair in (facades or {}).items():
            if isinstance(pair, str) or not isinstance(pair, Sequence) or len(pair) != 2:
                raise ModelError(f"The façade '{name}' needs a pair: its area, and g times its windows' area.")
            self._facades[name] = [amount(each, "m²", f"An area of the façade '{name}'", zero=True) for each in pair]
        if (self._A_ext - sum(area for area, _ in self._facades.values()) + 1e-9).is_negative:
            raise ModelError("The façades' areas add up to more than A_ext.")

    def network(self, *, equivalent: bool = False) -> Network:
        """Return the room: air T_r, surfaces T_si and T_se, masses T_int and T_ext.

        Its inputs are T_u, the gains Q_conv and Q_rad in W, and each façade's sun in W/m². With ``equivalent``,
        the exterior parts face their own outdoor temperature T_eq.
        """
        room = copy.copy(self)
        vars(room).update(self._origin.outdoor_side)
        return room._network(equivalent)

    def _network(self, equivalent: bool) -> Network:
        net, origin = Network("Two-capacity room"), self._origin
        outside = open_room(net, equivalent)
        has_outer, has_inner = self._A_ext != 0, self._A_int != 0
        if has_outer:
            net.node("T_ext", self.C_ext)
            net.node("T_se")
        add_air(net, *self._air)
        if has_inner:
            net.node("T_si")
            net.node("T_int", self.C_int)
        for start, end, R in (
            ("T_ext", outside, self.R_rest),
            ("T_se", "T_ext", self.R_ext),
            ("T_r", "T_se", self.R_conv_ext),
            ("T_r", "T_si", self.R_conv_int),
            ("T_si", "T_int", self.R_int),
            ("T_se", "T_si", self.R_rad),
        ):
            if math.inf != R and not (origin.finish and end == outside):
                net.link(start, end, resistance=R)
        if origin.finish:
            origin.finish(net, outside)
        else:
            # The façades have one surface among them, so each is taken off it in turn.
            surfaces = [("T_si", self._A_int, {}), ("T_se", self._A_ext, {k: v[0] for k, v in self._facades.items()})]
            surfaces = [each for each in surfaces if each[1] != 0]
            add_gains(net, surfaces, {name: pair[1] for name, pair in self._facades.items()}, self._convective)
        for name, sun in origin.suns.items():
            contents_of(net).expose(name, sun)
        contents_of(net).declare(origin.declared)
        parts = {key: value for key, value in vars(self).items() if key[:2] in ("R_", "C_")} | {
            "A_int": self._A_int,
            "A_ext": self._A_ext,
        }
        parts |= {node: node for node in ("T_int", "T_ext", "T_si", "T_se")}
        explain(net, [*origin.meanings, *((value, meaning(key)) for key, value in parts.items())])
        return net

    def constants(self) -> dict[str, Amount]:
        """Return the paper's first-order constants in SI, by its formulas. ``room_constants`` explains each."""
        check_both_sides(self, "The paper's constants")
        R_i, R_e, R_ci, R_ce, R_rest = self.R_int, self.R_ext, self.R_conv_int, self.R_conv_ext, self.R_rest
        inner, outer = (plain(area / (self._A_int + self._A_ext)) for area in (self._A_int, self._A_ext))
        between, R_first = parallel(self.R_rad, R_ci + R_ce), parallel(R_ci + R_i, R_ce + R_e)
        K_conv = R_rest + R_e + parallel(R_ce, self.R_rad + R_ci)
        K_rad = R_rest + (R_e + between) * inner
        K_load = K_rad / (K_rad + parallel(R_ci, R_ce))
        T_A = R_rest * self.C_ext + (R_rest + R_e + R_i + between) * self.C_int
        T_B = R_first * (self.C_int + self.C_ext * (R_ce + R_e) / (R_ce + R_e + R_rest))
        first_load = inner * R_i / (R_i + R_ci) + outer * R_e / (R_e + R_ce)
        return {
            "K_conv": K_conv,
            "K_rad": K_rad,
            "T_A": T_A,
            "T_V_conv": T_A * R_first / K_conv,
            "T_V_rad": T_A * R_first * first_load / K_rad,
            "K_load": K_load,
            "first_load": first_load,
            "T_B": T_B,
            "T_V_load": T_B * first_load / K_load,
            "first_admittance": 1 / R_first,
        }

    def __repr__(self) -> str:
        shown = {key: value for key, value in vars(self).items() if key[0] != "_"}
        parts = (
            f"{k}={v:.4g}" if isinstance(v, float) else f"{k}={v if len(str(v)) < 30 else '…'}"
            for k, v in shown.items()
        )
        return f"TwoCapacityRoom({', '.join(parts)})"


def check_both_sides(room: TwoCapacityRoom, what: str) -> None:
    """Refuse a room that has only interior or only exterior parts, for what needs the paper's two masses."""
    if room.R_rad == math.inf:
        raise ModelError(f"{what} are for a room with interior and exterior parts. Work with room.network() instead.")


def with_origin(room: TwoCapacityRoom, origin: Origin) -> TwoCapacityRoom:
    """Return the room, once it knows what it was reduced from."""
    room._origin = origin
    return room


def open_room(net: Network, equivalent: bool) -> str:
    """Add a room's boundaries, and return the one that its exterior parts face."""
    net.boundary("T_u")
    net.bind(T_u="temp_air")
    if equivalent:
        net.boundary("T_eq")
    explain(net, [("T_u", meaning("outdoor air")), ("T_eq", meaning("equivalent"))])
    return net.boundaries[-1]


def add_air(net: Network, capacity: Quantity, ventilation: Quantity) -> None:
    """Add a room's air."""
    net.node("T_r", capacity)
    if ventilation != 0:
        net.flow(["T_u", "T_r", "T_u"], ventilation)
    explain(
        net, zip(("T_r", capacity, ventilation), map(meaning, ("room air", "air capacity", "ventilation")), strict=True)
    )


def add_gains(
    net: Network,
    surfaces: Sequence[tuple[str, Amount, Mapping[str, Amount]]],
    apertures: Mapping[str, Amount],
    convective: Amount,
) -> None:
    """Add Q_conv, Q_rad and the sun, all zero by default. A surface is (node, area, its area in each façade)."""
    total = sum(area for _, area, _ in surfaces)
    net.source("T_r", "Q_conv")
    for node, area, _ in surfaces:
        net.source(node, area / total * Symbol("Q_rad"), input="Q_rad")
    suns = {facade: irradiance(facade) for facade, aperture in apertures.items() if aperture != 0}
    for facade, sun in suns.items():
        lit = [(node, area - within.get(facade, 0)) for node, area, within in surfaces]
        if sum(area for _, area in lit) == 0:
            # The façade is all there is.
            lit = [(node, area) for node, area, _ in surfaces]
        shares = [(node, (1 - convective) * area / sum(each for _, each in lit)) for node, area in lit]
        for node, share in [("T_r", convective), *shares]:
            if share != 0:
                net.source(node, share * apertures[facade] * sun, input=sun.name)
    contents_of(net).declare({"Q_rad": "W"} | {sun.name: "W/m²" for sun in suns.values()})
    explain(net, [("Q_conv", meaning("Q_conv")), ("Q_rad", meaning("Q_rad")), (convective, meaning("convective sun"))])
    explain(net, ((sun, meaning("of", meaning("sun"), name) if name else meaning("sun")) for name, sun in suns.items()))
    net.set(dict.fromkeys(["Q_conv", "Q_rad", *(sun.name for sun in suns.values())], 0))
