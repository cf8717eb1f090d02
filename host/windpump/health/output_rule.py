"""Flow against speed. Leakage takes most at low speed, and slip takes most at high speed."""

import math
from dataclasses import dataclass, field

from windpump.health.baseline import Prior
from windpump.health.curves import BINS
from windpump.health.episode import SHORT, SLIP_SLOPE, Episode, gripped_l_min
from windpump.health.readings import Reading
from windpump.health.scene import DAY_S, HOUR_S, LONGEST_H, Scene
from windpump.health.trends import Trend

# Losses are shares of the water that this pump gave at the same speed when new.
FALLING, CLEARED, LEARNABLE = 0.10, 0.05, 0.04
SHOWS = 0.08  # the least loss that stands clear of CLEARED
SPAN_H, LEAST_H = 4.0, 1.5
LARGEST_STEP = 0.4  # from the trend, in one window
UNDECIDED_H = 4.0
SLIP_H = 0.6
GRIPS_AGAIN_H = SOUND_AGAIN_H = 3.0
MISTAKEN_S = 3 * DAY_S  # an `output-falling` this new was the slip, seen too briefly to tell
SUDDEN = 0.12  # a gap this wide between the fast and the slow trend is a step, not wear
SLOW_SPAN_H = 72.0
STORM = 0.97  # below this share of the expected flow being sure, a healthy rope may be slipping

# A meter's gain shifts every bin, and an error in leakage the slow ones.
OUTPUT_PRIOR = Prior(0.08, tuple(0.1 * 0.75**at for at in range(BINS)), shape=0.02, hourly=0.025)


def _may_be_at_its_limit(r: Reading, scene: Scene) -> bool:
    """In a storm a healthy rope may slip and a meter may saturate, and neither is a loss.

    The excuse lapses at speeds at which this pump has shown that it keeps up.
    """
    if r.sure_l_min >= STORM * r.expected_l_min:
        return False
    curves, output, at = scene.curves, scene.output, r.rpm_bin
    keeps_up = output.hours[at] >= 1 and output.normal[at] > max(output.normal[: at + 1]) - CLEARED
    return not keeps_up or r.expected_l_min < 0.93 * gripped_l_min(r, curves)


@dataclass
class OutputRule:
    """`loss` follows the last hours of pumping, and `slow_loss` and `slip` the last days."""

    loss: Trend = field(default_factory=Trend)
    slow_loss: Trend = field(default_factory=Trend)
    slip: Trend = field(default_factory=Trend)
    episode: Episode = field(default_factory=Episode)
    recent_loss: float = 0.0
    gripping_h: float = 0.0
    leak_l_min: float = 0.0
    sound_h: float = 0.0

    def step(self, r: Reading, scene: Scene) -> None:
        curves, ledger = scene.curves, scene.ledger
        if r.rpm < 1.5 * curves.turning_rpm or r.rpm < 0.5 * r.running_rpm:
            return
        if scene.dry or not (scene.rpm_ok and scene.flow_ok) or "no-water" in ledger.open:
            return
        if r.flow_l_min >= curves.meter_top_l_min or r.sure_l_min <= 0:
            return
        hours = min(r.seconds / HOUR_S, LONGEST_H)
        normal, doubt = scene.output.normal[r.rpm_bin], scene.output.doubt[r.rpm_bin]
        as_new = r.flow_l_min * math.exp(-normal)
        loss, sure_loss = 1 - as_new / r.expected_l_min, 1 - as_new / r.sure_l_min
        excused = sure_loss < SHORT + doubt and _may_be_at_its_limit(r, scene)
        if not excused and self.episode.follow(loss - CLEARED - doubt, hours):
            kept = (1 - loss) * min(r.expected_l_min / gripped_l_min(r, curves), 1.0)
            self.episode.add(r, kept, sure_loss - 1.5 * doubt, scene.wind_ok, hours)
        self.recent_loss += (loss - self.recent_loss) * 0.3
        least, most = self.episode.slope_range() if self.episode.excess else (-math.inf, math.inf)
        if curves.is_rope:
            slipping = self._judge_slip(r, scene, least, sure_loss, hours)
            self.slip.add(max(loss, 0.0) * slipping, 0.0, hours, SLOW_SPAN_H)
            if slipping:
                return
        if not excused:
            self._follow_loss(loss, doubt, hours, r.expected_l_min / curves.usual_l_min)
            may_slip = curves.is_rope and most >= SLIP_SLOPE
            waited = self.episode.hours >= UNDECIDED_H and least < SLIP_SLOPE / 2
            if waited or not may_slip or "output-falling" in ledger.open:
                self._judge_loss(r, scene, loss, may_slip)
        if "output-falling" not in ledger.open:
            self._learn(r, scene, hours)

    def _judge_slip(
        self, r: Reading, scene: Scene, least_slope: float, loss: float, hours: float
    ) -> bool:
        curves, ledger = scene.curves, scene.ledger
        if "rope-slipping" not in ledger.open:
            if not (least_slope > SLIP_SLOPE and self.episode.short_h >= SLIP_H and loss > SHORT):
                return False
            seen = {"rpm": r.rpm, "flow_l_min": r.flow_l_min, "expected_l_min": r.expected_l_min}
            ledger.report("rope-slipping", r.end_s, ["rope-slip", "dry-well"], **seen)
            falling = ledger.open.get("output-falling")
            if not falling or falling.opened_s > r.end_s - MISTAKEN_S:
                ledger.close("output-falling", r.end_s)
                self.loss, self.slow_loss = Trend(), Trend()
            self.gripping_h = 0.0
        if loss > max(self.slow_loss.level, 0.0) + SHORT:
            self.gripping_h = max(self.gripping_h - hours, 0.0)
            causes = ledger.open["rope-slipping"].causes
            ledger.report("rope-slipping", r.end_s, causes, lost_share=self.recent_loss)
            ledger.add_loss("rope-slipping", r.expected_l_min * loss, r.seconds)
        elif r.rpm > min(max(0.9 * self.episode.short_rpm, curves.usual_rpm), curves.storm_rpm):
            self.gripping_h += hours
            if self.gripping_h >= GRIPS_AGAIN_H:
                ledger.close("rope-slipping", r.end_s)
                self.end_slip()
        return True

    def end_slip(self) -> None:
        self.episode, self.slip, self.gripping_h = Episode(), Trend(), 0.0

    def _follow_loss(self, loss: float, doubt: float, hours: float, water: float) -> None:
        """The slow trend counts each hour by its water, and so is the share of all that is lost."""
        self.loss.add(min(max(loss, -0.3), self.loss.level + LARGEST_STEP), doubt, hours, SPAN_H)
        self.slow_loss.add(max(loss, -0.3), doubt, hours * water, SLOW_SPAN_H)

    def _learn(self, r: Reading, scene: Scene, hours: float) -> None:
        residual = math.log(max(r.flow_l_min / r.expected_l_min, 0.01))
        if scene.output.offer(r.rpm_bin, hours, residual, -self.loss.level, LEARNABLE):
            self.loss, self.slow_loss = Trend(), Trend()
        elif self.slow_loss.hours >= SLOW_SPAN_H / 2 and self.slow_loss.level < -FALLING:
            # Lastingly better than its normal: it was worn when first seen, and has been mended.
            scene.output.forget()
            self.loss, self.slow_loss = Trend(), Trend()

    def _judge_loss(self, r: Reading, scene: Scene, loss: float, may_slip: bool) -> None:
        ledger, trend = scene.ledger, self.loss
        if trend.hours < LEAST_H:
            return
        if entry := ledger.open.get("output-falling"):
            if min(trend.level, loss) > FALLING:
                self.leak_l_min += 0.1 * (loss * r.expected_l_min - self.leak_l_min)
            # A leak hides at high speed, so only speeds that would show it can clear it.
            if self.leak_l_min > SHOWS * r.expected_l_min:
                sound = max(trend.level, self.recent_loss) < CLEARED + trend.doubt / 2
                self.sound_h = max(self.sound_h + (1 if sound else -1) * r.seconds / HOUR_S, 0.0)
            if self.sound_h >= SOUND_AGAIN_H:
                ledger.close("output-falling", r.end_s)
                return
            causes = entry.causes
        elif trend.level > max(FALLING + trend.doubt / 2, CLEARED + 2.5 * trend.doubt):
            sudden = self.recent_loss - self.slow_loss.level > SUDDEN
            causes = ["pipe-leak", "piston-wear"] if sudden else ["piston-wear", "pipe-leak"]
            causes += ["rope-slip"] * may_slip + ["delivery-leak", "meter-low"]
            self.leak_l_min, self.sound_h = trend.level * r.expected_l_min, 0.0
        else:
            return
        ledger.report("output-falling", r.end_s, causes, lost_share=max(trend.level, 0.0))
        ledger.add_loss("output-falling", r.expected_l_min * loss, r.seconds)
