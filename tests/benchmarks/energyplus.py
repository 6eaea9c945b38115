"""EnergyPlus's year of the reference house."""

import tempfile
from pathlib import Path

from tests.house import WEATHER
from tests.support import reference


def run_year():
    """Run the year in this process, from reading the model to writing the hourly results."""
    from pyenergyplus.api import EnergyPlusAPI

    api = EnergyPlusAPI()
    state = api.state_manager.new_state()
    api.runtime.set_console_output_status(state, False)
    with tempfile.TemporaryDirectory() as folder:
        arguments = ["-w", str(reference(WEATHER)), "-d", folder, str(reference("house/house.idf"))]
        failed = api.runtime.run_energyplus(state, arguments)
        api.state_manager.delete_state(state)
        if failed:
            raise RuntimeError((Path(folder) / "eplusout.err").read_text(encoding="utf-8"))
