"""The load case that `windpump check` works at."""

from typing import Literal

from windpump.inputs.toml_file import Section
from windpump.machine.values import Load, Moment, Turning, Wind


class LoadCase(Section):
    """What is left out comes from the model, pumping at that wind."""

    wind_m_s: Wind
    speed_rad_s: Turning | None = None
    torque_nm: Moment | None = None
    thrust_n: Load | None = None


class Design(LoadCase):
    # A running load comes back every turn, so fatigue counts. An extreme one is met once.
    load: Literal["running", "extreme"] = "running"
    pump_force_n: Load | None = None  # the rope's pull, or the coupler's peak force
    blades: LoadCase | None = None  # for the blades and their joints, if they have their own
