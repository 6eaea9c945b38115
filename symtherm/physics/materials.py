"""A few common materials. docs/walls-and-rooms.md names the sources."""

import pandas as pd

from symtherm.quantities import ModelError, suggestion

_BUILDINGS = "Modelica Buildings library"
_LEFEBVRE = "Ghiaus, after Lefebvre (1994)"

#: Conductivity in W/(m K), density in kg/m³ and specific heat in J/(kg K).
_TABLE = {
    "brick": (0.89, 1920, 790, _BUILDINGS),
    "concrete": (1.4, 2240, 840, _BUILDINGS),
    "gypsum board": (0.16, 800, 1090, _BUILDINGS),
    "insulation": (0.04, 50, 700, _LEFEBVRE),
    "insulation board": (0.03, 40, 1200, _BUILDINGS),
    "plywood": (0.12, 540, 1210, _BUILDINGS),
    "stone": (2.0, 2000, 1000, _LEFEBVRE),
    "wood": (0.2, 500, 1250, _LEFEBVRE),
}

materials = pd.DataFrame.from_dict(_TABLE, "index", columns=["conductivity", "density", "specific_heat", "source"])


def properties(material: object) -> tuple[float, float, float]:
    """Return the conductivity, density and specific heat of a material in the table."""
    name = " ".join(str(material).casefold().replace("_", " ").split())
    if name not in _TABLE:
        raise ModelError(f"'{material}' is not in the table of materials. {suggestion(name, _TABLE)}")
    return _TABLE[name][:3]
