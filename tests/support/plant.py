"""Short ways to set up a simulated pump."""

from windpump.bench.plant.setup import Setup
from windpump.bench.plant.weather import SteadyWind
from windpump.machine import load_machine

MACHINES = ["rope-pump", "piston-pump", "farm-windmill"]


def pump(machine="rope-pump", *events, wind=9.0, duration_s=3600, **others):
    """A number for `wind` is a mean with gusts."""
    wind = SteadyWind(wind) if isinstance(wind, int | float) else wind
    return Setup(
        machine=load_machine(machine), wind=wind, duration_s=duration_s, events=events, **others
    )
