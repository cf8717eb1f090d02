"""Readings that are judged against a limit: storms, the battery and the level in the well."""

from dataclasses import dataclass

from windpump.health.readings import Reading
from windpump.health.scene import DAY_S, HOUR_S, Scene

NEAR = 0.9  # of a limit: the storm is not over while readings come this close
OVERSPEED_QUIET_S = 22 * HOUR_S  # a wind that returns each afternoon is one storm
INSPECT_QUIET_S = 7 * DAY_S  # unless a visit closes it first
IMPOSSIBLE = 1.6  # times the runaway speed in the gust: a glitch on the wire, not the rotor
IMPOSSIBLE_GUST = 4.0  # times the mean wind, in a window in which the rotor felt nothing
BATTERY_LOW_S = HOUR_S
BATTERY_WELL_S = DAY_S  # a whole night, since the sun lifts even a failing battery
BATTERY_RECOVERED = 1.02
WELL_SPAN_S = 30 * DAY_S


@dataclass
class StormRule:
    """One storm gives one `overspeed` and one `inspect`. The times are when each was last near."""

    fast_s: float = 0.0
    rough_s: float = 0.0

    def step(self, r: Reading, scene: Scene) -> None:
        curves, ledger = scene.curves, scene.ledger
        rpm = r.rpm_max if r.rpm_max > r.rpm or r.rpm != r.rpm else r.rpm
        gust_m_s = r.gust_m_s if r.gust_m_s > r.wind_m_s else r.wind_m_s
        if ledger.open:
            start_s = r.end_s - r.seconds
            if start_s >= self.fast_s + OVERSPEED_QUIET_S:
                ledger.close("overspeed", r.end_s)
            if start_s >= self.rough_s + INSPECT_QUIET_S:
                ledger.close("inspect", r.end_s)
        if rpm >= NEAR * curves.safe_rpm or gust_m_s >= NEAR * curves.safe_wind_m_s:
            self._near_a_limit(r, scene, rpm, gust_m_s)

    def _near_a_limit(self, r: Reading, scene: Scene, rpm: float, gust_m_s: float) -> None:
        curves, ledger = scene.curves, scene.ledger
        if "rpm-sensor" in ledger.open or (scene.wind_ok and rpm > IMPOSSIBLE * r.runaway_rpm):
            rpm = 0.0
        unfelt = gust_m_s > IMPOSSIBLE_GUST * r.wind_m_s and rpm < curves.usual_rpm
        if "wind-sensor" in ledger.open or unfelt:
            gust_m_s = 0.0
        too_fast, too_windy = rpm >= curves.safe_rpm, gust_m_s >= curves.safe_wind_m_s
        if rpm >= NEAR * curves.safe_rpm:
            self.fast_s = r.end_s
        if too_fast or too_windy:
            self.rough_s = r.end_s
        unloaded = scene.dry and "flow-sensor" not in ledger.open
        for kind in ["overspeed"] * too_fast + ["inspect"] * (too_fast or too_windy):
            entry = ledger.open.get(kind)
            before = entry.evidence if entry else {}
            causes = ["rope-break", "dry-well", "storm"] if unloaded and too_fast else ["storm"]
            peaks = {"rpm_max": rpm, "gust_m_s": gust_m_s}
            peaks = {name: peak for name, peak in peaks.items() if peak > before.get(name, 0)}
            if entry and len(entry.causes) >= len(causes):
                causes = entry.causes
            if peaks or not entry or causes != entry.causes:
                limits = {"safe_rpm": curves.safe_rpm, "safe_wind_m_s": curves.safe_wind_m_s}
                ledger.report(kind, r.end_s, causes, **peaks, **limits)


@dataclass
class BatteryRule:
    low_s: float = 0.0
    well_s: float = 0.0

    def step(self, r: Reading, scene: Scene) -> None:
        volts = r.battery_v
        if volts != volts or not (battery := scene.curves.model.machine.sensors.battery):
            return
        self.low_s = self.low_s + r.seconds if volts < battery.low_v else 0.0
        self.well_s = self.well_s + r.seconds if volts > BATTERY_RECOVERED * battery.low_v else 0.0
        if self.well_s >= BATTERY_WELL_S:
            scene.ledger.close("battery-low", r.end_s)
        elif self.low_s >= BATTERY_LOW_S and "battery-low" not in scene.ledger.open:
            causes = ["weak-charging", "worn-battery"]
            scene.ledger.report("battery-low", r.end_s, causes, volts=volts, low_v=battery.low_v)


@dataclass
class WellLevel:
    """Learns the depth over the probe at which the pump usually gives water."""

    usual_m: float = 0.0
    seconds: float = 0.0

    def step(self, r: Reading, scene: Scene) -> None:
        scene.well_fall = None
        level_m = r.well_level_m
        if level_m != level_m:
            return
        probe = scene.curves.model.machine.sensors.well_level
        depth_m = level_m - (probe.offset_m if probe else 0.0)
        if self.usual_m > 0.1:
            scene.well_fall = 1 - depth_m / self.usual_m
        if r.flow_l_min > 0.6 * r.sure_l_min > 0:
            self.seconds = min(self.seconds + r.seconds, WELL_SPAN_S)
            self.usual_m += (depth_m - self.usual_m) * min(r.seconds / self.seconds, 1.0)
