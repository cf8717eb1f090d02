"""A rotor that stands in a wind that has always started it."""

import math
from dataclasses import dataclass, field

from windpump.health.readings import Reading
from windpump.health.scene import HOUR_S, MINUTE_S, Scene

STUCK_S = 80 * MINUTE_S
UNTRIED_MARGIN = 1.18  # on the machine file's starting wind, until the pump has shown its own
LEAST_MARGIN, MOST_MARGIN = 0.9, 1.6
CREEPING_MARGIN = 1.3  # a rotor that creeps is free, and its half-filled pipe holds it back
DRAGGING_MARGIN = 1.7
REMEMBERED_STARTS = 24
TRUSTED_STARTS = 2
REAL_REST_S = HOUR_S


@dataclass
class StuckRule:
    """`stood_m_s` holds, for each recent start, the most wind that the rotor stood in before it."""

    stood_m_s: list[float] = field(default_factory=list)
    standing_m_s: float = 0.0
    standing_s: float = 0.0
    stuck_s: float = 0.0
    crept: bool = False
    kind: str = ""  # of the alert that this rule has open

    def step(self, r: Reading, scene: Scene) -> None:
        curves = scene.curves
        flowing = r.flow_l_min >= curves.flowing_l_min and scene.flow_ok
        if flowing or (scene.rpm_ok and r.rpm >= curves.turning_rpm):
            if self.standing_s:
                self._started(r, scene)
            return
        still = r.rpm < curves.still_rpm if scene.rpm_ok else scene.flow_ok and r.flow_l_min == 0
        if not (still and scene.wind_ok) or r.rpm_max >= 2 * curves.turning_rpm:
            return
        self.standing_s += r.seconds
        wind_m_s = r.axial_wind_m_s
        if wind_m_s > self.standing_m_s:
            self.standing_m_s = wind_m_s
        if wind_m_s > LEAST_MARGIN * curves.start_m_s:
            self._stands_in_wind(r, scene)

    def _stands_in_wind(self, r: Reading, scene: Scene) -> None:
        creeps = r.rpm > 0.2 * scene.curves.still_rpm or not scene.rpm_ok
        sure_m_s = self._sure_start_m_s(r, scene) * (CREEPING_MARGIN if creeps else 1.0)
        excess = r.axial_wind_m_s / sure_m_s - 1
        if excess < 0:
            return
        self.crept |= creeps
        self.stuck_s += min(r.seconds, STUCK_S / 2) * min(1 + 5 * excess, 2.0)
        if self.stuck_s < STUCK_S:
            return
        if self.kind not in scene.ledger.open:
            # With no speed to go by, all that is known is that the wind brings no water.
            self.kind = "rotor-stuck" if scene.rpm_ok else "no-water"
            causes = ["drag", "seized"] if self.crept else ["seized", "drag"]
            if not scene.rpm_ok:
                causes = ["rope-break", "dry-well", "seized", "dead-flow-meter"]
            elif r.rpm == 0:
                causes.append("dead-rpm-sensor")
            seen = {"wind_m_s": r.wind_m_s, "start_wind_m_s": scene.curves.start_m_s}
            scene.ledger.report(self.kind, r.end_s, causes, lost_share=1.0, **seen)
        scene.ledger.add_loss(self.kind, r.possible_l_min, r.seconds)

    def _sure_start_m_s(self, r: Reading, scene: Scene) -> float:
        start_m_s, starts = scene.curves.start_m_s, len(self.stood_m_s)
        harder = math.exp(max(-scene.load.normal[r.wind_bin], math.log(LEAST_MARGIN)))
        ranked = sorted(self.stood_m_s, reverse=True) or [0.0]
        sure_m_s = max(start_m_s * UNTRIED_MARGIN * max(harder, 0.95), 1.03 * ranked[0])
        if starts >= TRUSTED_STARTS:
            # Among many, the highest is apt to be one freak of a smooth wind.
            sure_m_s = min(sure_m_s, ranked[starts // 10] * (1.02 + 0.2 / starts))
        dragging = DRAGGING_MARGIN if "heavy-running" in scene.ledger.open else 1.0
        return dragging * max(sure_m_s, harder * start_m_s)

    def _started(self, r: Reading, scene: Scene) -> None:
        """After an alert, only a start in a new strongest wind can be the rotor's own doing."""
        by_itself = not self.kind or r.wind_m_s > self.standing_m_s
        believable = self.standing_m_s < MOST_MARGIN * scene.curves.start_m_s
        if by_itself and believable and self.standing_s >= REAL_REST_S:
            self.stood_m_s = [*self.stood_m_s, self.standing_m_s][-REMEMBERED_STARTS:]
        self.standing_m_s = self.standing_s = self.stuck_s = 0.0
        scene.ledger.close(self.kind, r.end_s)
        self.crept, self.kind = False, ""
