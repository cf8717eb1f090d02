"""What a rotor's speed says that it is driving: the pump, a wheel that only spins, or nothing."""

import math
from enum import Enum, auto

from windpump.health.readings import Reading
from windpump.health.scene import Scene

MEAN_SCATTER, PEAK_SCATTER = 0.02, 0.05  # of lightness, in one window
# A tail can turn an unloaded rotor out of the wind until it runs no faster than a loaded one.
# That needs the two curves to be this close, as they are in a strong wind.
YAW_HIDES = 0.48


class Load(Enum):
    PUMP = auto()
    PUMP_OR_SPINNING = auto()
    SPINNING = auto()
    UNKNOWN = auto()
    NOTHING = auto()


def nearest_curve(lightness: float, spinning: float, unloaded: float, doubt: float) -> Load:
    """The nearest of the three curves, if the doubt allows a choice."""
    spinning = max(spinning, 0.0)
    between = (spinning + unloaded) / 2
    if lightness > max(min(between, spinning + 2 * doubt) if spinning else between, 2.5 * doubt):
        return Load.NOTHING
    if not unloaded - lightness > 2.5 * doubt or lightness > between:
        return Load.UNKNOWN
    if not spinning or spinning - lightness > max(2 * doubt, spinning / 2):
        return Load.PUMP
    return Load.SPINNING if lightness > max(1.3 * doubt, spinning / 2) else Load.PUMP_OR_SPINNING


def runs_away(r: Reading, scene: Scene) -> bool:
    """The stricter test, for when some water comes or the flow is unknown."""
    lightness = r.lightness - scene.load.normal[r.wind_bin]
    spinning = max(r.spinning_lightness, 0.0)
    doubt = math.hypot(scene.load.doubt[r.wind_bin], max(scene.load.scatter, MEAN_SCATTER))
    least = max(spinning + 0.6 * (r.unloaded_lightness - spinning), spinning + 3 * doubt, 0.12)
    return scene.wind_ok and lightness > least


def load_of(r: Reading, scene: Scene, caution: float) -> Load:
    """`caution` multiplies the doubt."""
    if not scene.wind_ok or r.lightness != r.lightness:
        return Load.UNKNOWN
    normal, doubt = scene.load.normal[r.wind_bin], scene.load.doubt[r.wind_bin]
    doubt = math.hypot(doubt, max(scene.load.scatter, MEAN_SCATTER))
    mean = (r.lightness - normal, r.spinning_lightness, r.unloaded_lightness)
    load = nearest_curve(*mean, caution * doubt)
    if load not in (Load.PUMP, Load.PUMP_OR_SPINNING):
        return load
    if r.rpm < 0.8 * r.running_rpm:
        # It stood for part of the window, so its mean says little and its peak more.
        peak = (r.peak_lightness - normal, r.peak_spinning_lightness, r.peak_unloaded_lightness)
        by_peak = nearest_curve(*peak, caution * math.hypot(doubt, PEAK_SCATTER))
        if by_peak in (Load.NOTHING, Load.SPINNING):
            return by_peak
    if scene.curves.is_rope and r.unloaded_lightness < YAW_HIDES:
        return Load.PUMP_OR_SPINNING
    return load
