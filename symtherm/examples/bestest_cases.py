"""The one-zone cases of ASHRAE 140 (BESTEST), built from public parts alone. Copy this for a building of your own."""

from typing import TYPE_CHECKING

from symtherm.model import Network
from symtherm.physics import Film, Layer, Room, Shade, Wall, Window, laws
from symtherm.quantities import one_of

if TYPE_CHECKING:
    import pandas as pd

LIGHT = ["600", "610", "620", "630", "640", "650", "660", "670", "680", "685", "695", "600FF", "650FF", "680FF"]
HEAVY = ["900", "910", "920", "930", "940", "950", "980", "985", "995", "900FF", "950FF", "980FF"]

_ALTITUDE = 1650
#: The standard's constant convection in W/(m² K), inside and outside.
_CONVECTION = {"wall": (2.2, 11.9), "roof": (1.8, 14.4), "floor": (2.2, 0.8), "window": (2.4, 8.0)}


def bestest(case: str, weather: "pd.DataFrame") -> tuple[Network, "pd.DataFrame"]:
    """Return the network of a case such as "600" or "900FF", and its inputs for some weather.

    The air is T_r, and Q_h heats and cools. The standard's own weather is Denver's.

    >>> import symtherm as st
    >>> net, inputs = bestest("900", st.examples.weather())
    >>> year = st.simulate(net, inputs, initial="periodic", mean=True)
    >>> round(float(year["T_r"].min())), round(float(year["T_r"].max()))
    (20, 27)
    """
    case = str(case).strip().upper()
    one_of("The case", case, LIGHT + HEAVY)
    room, variant = bestest_room(case), case[1:3]
    net = room.detailed()
    net.title = f"BESTEST {case}"
    net.set(Q_conv=80, Q_rad=120)
    if variant == "50":
        net.flow(["T_u", "T_r", "T_u"], "mc_fan")
        net.describe(mc_fan="night fan")
        net.schedule("mc_fan", {"18:00": laws.ventilation(1, 1700, altitude=_ALTITUDE), "07:00": 0})
    if not case.endswith("FF"):
        _add_control(net, variant)
    return net, room.inputs(_on_time(weather))


def _on_time(weather: "pd.DataFrame") -> "pd.DataFrame":
    """Return weather whose air a run takes at the right time.

    A table from ``read_weather`` says itself when that is. Any other counts as the standard's, which has the air at the
    end of each hour, and gets the mean of the hour's two ends.
    """
    if not hasattr(weather, "assign") or "readings" in weather.attrs:
        return weather
    instants = [name for name in ("temp_air", "ghi_infrared") if name in weather]
    return weather.assign(**{name: weather[name].rolling(2, min_periods=1).mean() for name in instants})


def bestest_room(case: str) -> Room:
    """Return the box of a case: 8 m by 6 m, 2.7 m high, with 12 m² of windows."""
    wall, floor, roof = _layers(is_heavy=case[0] == "9", is_insulated=case[1:3] in ("80", "95"))
    windows = _windows(case[1:3])
    facades = {}
    for side, length in (("south", 8), ("west", 6), ("north", 8), ("east", 6)):
        glass = windows.get(side, [])
        facades[side] = [Wall(wall, length * 2.7 - 6 * len(glass), **_films("wall"), absorptance=0.6), *glass]
    facades["roof"] = [Wall(roof, 48, **_films("roof"), absorptance=0.6)]
    facades["floor"] = [Wall(floor, 48, **_films("floor"))]
    return Room(
        facades,
        volume=129.6,
        air_changes=0.5,
        altitude=_ALTITUDE,
        sky="perez",
        sky_view=1,
        sun_on_floor=0.6,
        convective_sun=0,
    )


def _layers(is_heavy: bool, is_insulated: bool) -> tuple[list[Layer], list[Layer], list[Layer]]:
    """Return the layers of the walls, the floor and the roof, from the room outwards."""
    wool, foam, wood = (0.04, 12, 840), (0.04, 10, 1400), (0.14, 530, 900)
    if is_heavy:
        wall = [Layer(0.1, 0.51, 1400, 1000, name="concrete block")]
        wall.append(Layer(0.2452 if is_insulated else 0.0615, *foam, name="foam"))
        floor = [Layer(0.08, 1.13, 1400, 1000, name="concrete"), Layer(1.007, 0.04, name="insulation")]
    else:
        wall = [Layer(0.012, 0.16, 950, 840, name="plasterboard")]
        wall.append(Layer(0.25, *foam, name="foam") if is_insulated else Layer(0.066, *wool, name="glass wool"))
        floor = [Layer(0.025, 0.14, 650, 1200, name="timber"), Layer(1.003, 0.04, name="insulation")]
    roof = [
        Layer(0.01, 0.16, 950, 840, name="plasterboard"),
        Layer(0.4 if is_insulated else 0.1118, *wool, name="glass wool"),
        Layer(0.019, *wood, name="wood"),
    ]
    return [*wall, Layer(0.009, *wood, name="wood")], floor, roof


def _windows(variant: str) -> dict[str, list[Wall]]:
    """Return the two windows of 3 m by 2 m, by façade."""

    def window(overhang: Shade | None = None, fins: Shade | None = None) -> Window:
        glazing = {"60": "low-e", "70": "single"}.get(variant, "double")
        return Window.of(glazing, 6, **_films("window", emissivity=0.84), height=2, overhang=overhang, fins=fins)

    if variant == "10":
        # One overhang runs along the whole wall, past both windows.
        return {"south": [window(Shade(1, gap=0.5, reach=ends)) for ends in ((0.5, 4.5), (4.5, 0.5))]}
    if variant in ("20", "30"):
        shades = (Shade(1, gap=0.5), Shade(1, reach=(0.2, 0.5))) if variant == "30" else ()
        return {"east": [window(*shades)], "west": [window(*shades)]}
    return {"south": [window(), window()]}


def _films(surface: str, emissivity: float = 0.9) -> dict:
    """Return both films, with the radiation of surfaces near 20 °C inside and 10 °C outside."""
    inside, outside = (round(laws.linear_radiation(emissivity, 1, T), 2) for T in (20, 10))
    return {"inside": Film(_CONVECTION[surface][0], inside), "outside": Film(_CONVECTION[surface][1], outside)}


def _add_control(net: Network, variant: str) -> None:
    if variant == "40":
        net.thermostat("T_r", "Q_h", heat="T_heat", cool=27)
        # The rise from 7 to 8 o'clock, as a stair.
        rise = {f"07:{minute:02}": 10 + (minute + 5) / 6 for minute in range(0, 60, 10)}
        net.schedule("T_heat", {"23:00": 10, **rise, "08:00": 20})
        net.describe(T_heat="heating set point")
    elif variant == "50":
        net.thermostat("T_r", "Q_h", cool="T_cool")
        # No night gets that warm, so the cooling is off.
        net.schedule("T_cool", {"07:00": 27, "18:00": 99})
        net.describe(T_cool="cooling set point")
    else:
        net.thermostat("T_r", "Q_h", heat=20, cool=20 if variant in ("85", "95") else 27)
    net.describe(Q_h="heating and cooling")
