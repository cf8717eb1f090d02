"""Ten-minute logs of the two reference pumps, from their data sheets' tables alone.

A second source for the diagnosis, sharing no code with the models or the simulator. It is
quasi-static: each half minute the rotor is on a tabulated curve, or at rest.
"""

from dataclasses import dataclass, replace

import numpy as np

from windpump.files import LogColumns, write_log
from windpump.files.log import MEASUREMENTS
from windpump.models.intervals import Intervals

START_S = 1_750_000_200
ROW_S = 600
DAY = 144  # rows
SAMPLES = 20


@dataclass(frozen=True)
class Sheet:
    """Curves are (winds, rpm). `drag_wind` is the share more wind that a quarter more torque needs
    at the stall wind."""

    stall_m_s: float
    start_m_s: float
    loaded: tuple
    unloaded: tuple
    unloaded_start_m_s: float
    litres_per_turn: float
    leak_l_min: float
    top_l_min: float
    drag_wind: float


ROPE = Sheet(
    stall_m_s=4.8,
    start_m_s=8.2,
    loaded=([4.8, 5, 6, 7, 9, 12, 13, 15, 40], [112, 133, 204, 272, 407, 605, 680, 896, 3300]),
    unloaded=([1, 2, 4, 7, 10, 15, 40], [0, 124, 304, 570, 829, 1247, 3330]),
    unloaded_start_m_s=4.0,
    litres_per_turn=0.655,
    leak_l_min=12.4,
    top_l_min=414,
    drag_wind=0.105,
)
PISTON = Sheet(
    stall_m_s=3.1,
    start_m_s=3.9,
    loaded=([3.1, 4, 5, 6, 7, 10, 15, 40], [3, 12.6, 21, 28.3, 35.1, 54, 84.1, 229]),
    unloaded=([0, 40], [0, 230.6]),
    unloaded_start_m_s=1.0,
    litres_per_turn=0.571,
    leak_l_min=0,
    top_l_min=1000,
    drag_wind=0.118,
)
SHEETS = {"rope-pump": ROPE, "piston-pump": PISTON}
# A slipping rope by its slack tension in newtons: the flow at which it is capped, and its speeds.
SLIPS = {
    30: (166, ([7, 10, 15, 40], [272, 590, 1070, 3300])),
    25: (112, ([5.8, 7, 10, 15, 40], [190, 307, 635, 1110, 3300])),
    20: (0, ([4.6, 5, 7, 10, 15, 40], [110, 160, 352, 672, 1145, 3300])),
}


@dataclass(frozen=True)
class Fault:
    """From row `at` until row `until`, growing over `onset` rows."""

    name: str
    at: int
    size: float = 1.0
    onset: int = 0
    until: int = 10**9

    def sizes(self, rows):
        row = np.arange(rows)
        grown = np.clip((row - self.at + 1) / (self.onset + 1), 0, 1)
        return self.size * grown * (row < self.until)


def weather(seed, rows, mean_m_s=5.5):
    """Rayleigh means with a memory of some hours, stronger in the afternoon."""
    random = np.random.default_rng(seed)
    kicks = random.normal(size=(rows, 2)) @ [1, 1j] * np.sqrt(1 - 0.98**2)
    vector, speeds = random.normal(size=2) @ [1, 1j], []
    for kick in kicks.tolist():
        vector = 0.98 * vector + kick
        speeds.append(abs(vector))
    daily = 1 + 0.2 * np.sin(np.arange(rows) * 2 * np.pi / DAY)
    return np.array(speeds) * daily * mean_m_s / np.sqrt(np.pi / 2)


def breeze(seed, rows, mean_m_s):
    """Means that wander by about a tenth."""
    kicks = np.random.default_rng(seed).normal(size=rows + 11)
    return mean_m_s * (1 + 0.1 * np.convolve(kicks, np.ones(12) / np.sqrt(12), "valid"))


def _running(wind, start, stall):
    """At rest below the stall wind, running above the starting wind, else as before."""
    flat = wind.ravel()
    starts, stops = (wind >= start).ravel(), (wind < stall).ravel()
    decided = np.maximum.accumulate(np.where(starts | stops, np.arange(flat.size), 0))
    return starts[decided].reshape(wind.shape)


def sheet_log(machine, means, *faults, seed=0, turbulence=0.14, hidden=1.0, noise=0.02):
    """`hidden` scales the pump's own differences from its sheet: about 8 % in each."""
    sheet, rows, means = SHEETS[machine], len(means), np.asarray(means, dtype=float)
    random = np.random.default_rng([seed, 1])
    wind_gain, flow_gain, strength, leak = 1 + hidden * random.uniform(-1, 1, 4) * [
        0.08,
        0.08,
        0.05,
        0.3,
    ]
    gustiness = turbulence * random.lognormal(0, 0.2, (rows, 1))
    wind = np.maximum(means[:, None] * (1 + gustiness * random.normal(size=(rows, SAMPLES))), 0)
    size = {name: np.zeros((rows, 1)) for name in ("wear", "leak", "drag", "break", "seized")}
    size |= {fault.name: fault.sizes(rows)[:, None] for fault in faults}

    # Air density follows the seasons, and extra torque matters less the stronger the wind.
    season = 1 + 0.015 * hidden * np.sin(np.arange(rows)[:, None] * 2 * np.pi / (365 * DAY))
    felt = wind * strength * season
    heavier = 4 * size["drag"] * sheet.drag_wind
    driving = felt / (1 + heavier * (sheet.stall_m_s / np.maximum(felt, sheet.stall_m_s)) ** 1.4)
    rpm = np.interp(driving, *sheet.loaded) * _running(driving, sheet.start_m_s, sheet.stall_m_s)
    top_l_min = np.full((rows, 1), float(sheet.top_l_min))
    for fault in faults:
        if fault.name == "slip":
            cap, curve = SLIPS[fault.size]
            slips = size["slip"] > 0
            rpm = np.where(slips & (rpm > 0), np.maximum(rpm, np.interp(felt, *curve, left=0)), rpm)
            top_l_min = np.where(slips, cap, top_l_min)
    usual_l_min = sheet.litres_per_turn * np.interp(1.4 * sheet.stall_m_s, *sheet.loaded)
    flow = sheet.litres_per_turn * rpm - sheet.leak_l_min * leak - size["wear"] * usual_l_min
    flow = np.clip(flow, 0, top_l_min) * (1 - size["leak"])
    free = np.interp(felt, *sheet.unloaded) * _running(felt, sheet.unloaded_start_m_s, 1.0)
    rpm = np.where(size["break"] > 0, free * size["break"], rpm) * (size["seized"] == 0)
    flow *= (size["break"] == 0) & (size["seized"] == 0)

    def read(values, gain=1.0, scatter=noise):
        return values * gain * (1 + scatter * random.normal(size=rows))

    cups = read(np.ones(rows), wind_gain)
    columns = {
        "wind_m_s": wind.mean(1) * cups,
        "wind_sd_m_s": wind.std(1) * cups,
        "gust_m_s": wind.max(1) * cups * 1.05,
        "rpm": read(rpm.mean(1), scatter=noise / 4),
        "rpm_max": rpm.max(1) * 1.03,
        "flow_l_min": read(flow.mean(1), flow_gain, 2 * noise),
    }
    columns = {name: values.round(2) for name, values in columns.items()}
    return Intervals.from_columns(
        start_s=START_S + ROW_S * np.arange(rows), seconds=ROW_S, **columns
    )


SIGNALS = {
    "wind": ("wind_m_s", "wind_sd_m_s", "gust_m_s"),
    "rpm": ("rpm", "rpm_max"),
    "flow": ("flow_l_min",),
}


def with_dead(log, sensor, at, reads="zero", until=None):
    """From row `at` the sensor reads "zero", is "blank", or is "frozen" at its last reading."""
    changed = {}
    for name in SIGNALS[sensor]:
        values = changed[name] = getattr(log, name).copy()
        values[at:until] = {"zero": 0.0, "blank": np.nan, "frozen": values[at - 1]}[reads]
    return replace(log, **changed)


def without(log, *names):
    return replace(log, **{name: np.full(len(log), np.nan) for name in names})


def write_csv(path, log):
    write_log(path, LogColumns(log.start_s, *(getattr(log, name) for name in MEASUREMENTS)))
    return path


def minutes_after(alert, row):
    return (alert.opened_s - START_S - row * ROW_S) / 60
