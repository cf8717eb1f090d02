"""Dead sensors: one that is blank, frozen, or contradicted by the others."""

import math
from dataclasses import dataclass, field

from pumpcore.record import FLOW_OUT_OF_RANGE, ROTOR_OUT_OF_RANGE, WIND_OUT_OF_RANGE
from windpump.health.readings import Reading
from windpump.health.scene import HOUR_S, MINUTE_S, Scene

CONTRADICTED_S = 40 * MINUTE_S
BLANK_S = 2 * HOUR_S
MENDED_S = 30 * MINUTE_S
TOO_LITTLE_WIND = 0.6  # of what the rotor's speed needs
TOO_MUCH_WATER = 1.6  # times what the pump displaces
# The surprise of a run of equal readings, in nats: 18 is one chance in 66 million.
FROZEN_SURPRISE = 18.0
MOST_SURPRISE = 3.0  # of one repeat
SUSPECT_SURPRISE = 2.0
SUSPECT_WIND_SURPRISE = 3.5  # two repeats: to doubt the wind by chance would delay `no-water`
LEAST_CHANGE, MOST_CHANGE = 0.03, 0.15  # of a witness, from one window to the next

CAUSES = {
    "wind-sensor": "dead-anemometer",
    "rpm-sensor": "dead-rpm-sensor",
    "flow-sensor": "dead-flow-meter",
}


@dataclass
class Watch:
    """One signal. `step` is the least change ever seen in it: the log's resolution."""

    last: float | None = None
    step: float | None = None
    surprise: float = 0.0
    blank_s: float = 0.0
    wrong_s: float = 0.0
    right_s: float = 0.0

    def change(self, value: float) -> float:
        """From the last window, as a share of the larger."""
        last = self.last
        if last is None or value == last or value != value:
            return 0.0
        return abs(value - last) / (value if value > last else last)

    def see(self, value: float, seconds: float, expected_change: float, suspect: float) -> bool:
        """Whether the value may be believed, as far as its own history tells.

        `expected_change` is that of its witnesses, or negative if a repeat has another cause.
        """
        last = self.last
        if value != value:
            self.blank_s += seconds * (last is not None)
            return False
        self.blank_s, self.last = 0.0, value
        if value != last:
            self.surprise = 0.0
            if last is not None and (self.step is None or abs(value - last) < self.step):
                self.step = abs(value - last)
        elif value > 0 and expected_change > LEAST_CHANGE:
            steps = min(expected_change, MOST_CHANGE) * value / (self.step or 0.01 * value)
            self.surprise += min(math.log(max(steps, 1.0)), MOST_SURPRISE)
        elif expected_change < 0 and self.surprise < FROZEN_SURPRISE:
            self.surprise = max(self.surprise - MOST_SURPRISE, 0.0)
        return self.surprise < suspect

    def judge(self, kind: str, r: Reading, scene: Scene, wrong: bool, tested: bool) -> bool:
        """Opens or closes the alert, and says whether the signal is in good standing."""
        ledger = scene.ledger
        if wrong:
            self.wrong_s += min(r.seconds, CONTRADICTED_S / 2)
        elif tested:
            self.wrong_s = 0.0
        blank, frozen = self.blank_s >= BLANK_S, self.surprise >= FROZEN_SURPRISE
        if blank or frozen or (wrong and self.wrong_s >= CONTRADICTED_S):
            self.right_s = 0.0
            if kind not in ledger.open:
                seen = {"wind_m_s": r.wind_m_s, "rpm": r.rpm, "flow_l_min": r.flow_l_min}
                ledger.report(kind, r.end_s, [CAUSES[kind]], blank=blank, frozen=frozen, **seen)
        elif kind not in ledger.open:
            return not wrong
        elif wrong:
            self.right_s = 0.0
        elif tested:
            self.right_s += r.seconds
            if self.right_s >= MENDED_S:
                self.right_s = 0.0
                ledger.close(kind, r.end_s)
        return False


@dataclass
class SensorRule:
    wind: Watch = field(default_factory=Watch)
    rpm: Watch = field(default_factory=Watch)
    flow: Watch = field(default_factory=Watch)

    def step(self, r: Reading, scene: Scene) -> None:
        curves, flags = scene.curves, int(r.flags)
        wind_ok, rpm_ok, flow_ok = self._own_histories(r, scene, flags)
        turning = rpm_ok and r.rpm >= curves.turning_rpm
        flowing = flow_ok and r.flow_l_min >= curves.flowing_l_min

        needed_m_s = 0.0
        if flowing and "flow-sensor" not in scene.ledger.open:
            needed_m_s = r.wind_for_pumping_m_s
        elif turning and "rpm-sensor" not in scene.ledger.open:
            needed_m_s = r.wind_for_rpm_m_s
        wind_wrong = wind_ok and r.wind_m_s < TOO_LITTLE_WIND * needed_m_s
        rpm_wrong = flow_wrong = False
        if rpm_ok and flowing and r.flow_l_min > TOO_MUCH_WATER * curves.litres_per_turn * r.rpm:
            # The wind has the casting vote.
            flow_wrong = turning and abs(r.lightness - scene.load.normal[r.wind_bin]) < 0.12
            rpm_wrong = not flow_wrong

        windy = wind_ok and (turning or flowing or r.wind_m_s > curves.stall_m_s)
        scene.wind_ok = self.wind.judge("wind-sensor", r, scene, wind_wrong, windy) and wind_ok
        scene.rpm_ok = self.rpm.judge("rpm-sensor", r, scene, rpm_wrong, turning) and rpm_ok
        scene.flow_ok = self.flow.judge("flow-sensor", r, scene, flow_wrong, flowing) and flow_ok

    def _own_histories(self, r: Reading, scene: Scene, flags: int) -> tuple[bool, bool, bool]:
        """A signal is frozen if it repeats while its witnesses change. One at its limit is not."""
        curves, wind, rpm, flow = scene.curves, self.wind, self.rpm, self.flow
        for_wind = for_rpm = for_flow = 0.0
        if r.wind_m_s == wind.last and r.wind_m_s > 2:
            # With the rotor at rest there is no witness, but no real wind holds still for long.
            resting = r.rpm < curves.still_rpm and wind.step is not None
            for_wind = 0.04 if resting else max(rpm.change(r.rpm), flow.change(r.flow_l_min))
        if r.rpm == rpm.last and r.rpm > curves.still_rpm:
            for_rpm = max(wind.change(r.wind_m_s), flow.change(r.flow_l_min))
        if r.flow_l_min == flow.last and (sign := _flow_should_move(r, scene)):
            for_flow = sign * max(wind.change(r.wind_m_s), rpm.change(r.rpm))
        wind_free, rpm_free = not flags & WIND_OUT_OF_RANGE, not flags & ROTOR_OUT_OF_RANGE
        flow_free = not flags & FLOW_OUT_OF_RANGE
        return (
            wind.see(r.wind_m_s, r.seconds, for_wind * wind_free, SUSPECT_WIND_SURPRISE)
            and wind_free,
            rpm.see(r.rpm, r.seconds, for_rpm * rpm_free, SUSPECT_SURPRISE) and rpm_free,
            flow.see(r.flow_l_min, r.seconds, for_flow * flow_free, SUSPECT_SURPRISE) and flow_free,
        )


def _flow_should_move(r: Reading, scene: Scene) -> int:
    """1 if a level flow is strange, -1 if a slipping rope explains it, and 0 if neither.

    Slip holds the flow level too, but never above the usual, and it lets the rotor run light.
    """
    curves, output = scene.curves, scene.output
    if r.flow_l_min < curves.flowing_l_min:
        return 0
    if min(r.flow_l_min, 1.3 * r.possible_l_min) >= curves.storm_l_min:
        return 0
    usual_l_min = r.expected_l_min * math.exp(output.normal[r.rpm_bin])
    if not curves.is_rope or r.flow_l_min > usual_l_min * (1.04 + 2 * output.doubt[r.rpm_bin]):
        return 1
    if not r.flow_l_min < 0.85 * usual_l_min or not r.spinning_lightness > 0:
        return 0
    # The load that slip spares is pipe friction, which goes with the square of the flow.
    if_slipping = 0.7 * (1 - (r.flow_l_min / usual_l_min) ** 2) * r.spinning_lightness
    light = r.lightness - scene.load.normal[r.wind_bin] + scene.load.doubt[r.wind_bin]
    return 1 if light < if_slipping / 2 else -1
