"""The light models: rotor power, expected flow and wear, each second, from a profile's tables."""

from array import array

from pumpcore.messages import WHOLE_LIFE
from pumpcore.profile import LEAST_WIND_M_S, PartTables, Profile
from pumpcore.rainflow import Rainflow


class Totals:
    """Whole numbers, because a single-precision sum stops growing. `wear` is by part name."""

    def __init__(self, energy_j: int, expected_ml: int, wear: dict[str, int]) -> None:
        self.energy_j = energy_j
        self.expected_ml = expected_ml
        self.wear = wear


class LightModels:
    """Sums in single precision, on every platform, for as long as one record lasts; `settle`
    then moves the sums into whole-number totals.
    """

    def __init__(self, profile: Profile) -> None:
        self._profile = profile
        self._rainflow = Rainflow()
        self._sums = array("f", [0.0] * (len(profile.parts) + 2))  # parts, then energy and water
        self.wind_m_s = self.rpm = self.power_w = self.expected_l_min = 0.0

    def step(
        self, wind_mhz: int, rotor_mhz: int, loaded: bool
    ) -> list[tuple[int, int, int]] | None:
        """One second; `loaded` says that water flows. Gives the gust cycles that it closes."""
        profile, sums = self._profile, self._sums
        wind_m_s = self.wind_m_s = profile.wind.reading(wind_mhz)
        rpm = self.rpm = profile.rotor.reading(rotor_mhz)
        if rpm:
            speed = wind_m_s if wind_m_s > LEAST_WIND_M_S else LEAST_WIND_M_S
            self.power_w = speed * speed * rpm * profile.power.at(speed, rpm / speed)
            self.expected_l_min = profile.delivery.at(0.0, rpm)
            sums[-2] += self.power_w
            sums[-1] += self.expected_l_min
            turns = rpm / 60
            for index, part in enumerate(profile.parts):
                table = part.turn[loaded]
                if table:
                    severity = table.at(wind_m_s, rpm)
                    if severity > part.threshold:
                        sums[index] += turns * _use(part, severity)
        else:
            self.power_w = self.expected_l_min = 0.0

        step_mhz = profile.gust_step_mhz
        cycles = self._rainflow.push((wind_mhz + step_mhz // 2) // step_mhz)
        if not cycles:
            return None
        cycles = [cycle for cycle in cycles if cycle[1] - cycle[0] >= profile.least_gust_steps]
        if rpm >= profile.limits.delivery_rpm:
            for cycle in cycles:
                self._add_gust(cycle, loaded)
        return cycles

    def _add_gust(self, cycle: tuple[int, int, int], loaded: bool) -> None:
        profile = self._profile
        low_m_s = profile.wind.reading(cycle[0] * profile.gust_step_mhz)
        high_m_s = profile.wind.reading(cycle[1] * profile.gust_step_mhz)
        for index, part in enumerate(profile.parts):
            table = part.gust[loaded]
            if table:
                severity = table.at(low_m_s, high_m_s)
                if severity > part.threshold:
                    self._sums[index] += cycle[2] / 2 * _use(part, severity)

    def settle(self, totals: Totals) -> None:
        sums = self._sums
        for index, part in enumerate(self._profile.parts):
            used = round(sums[index] * WHOLE_LIFE)
            totals.wear[part.name] = totals.wear.get(part.name, 0) + used
        # A rotor that coasts through a lull gives energy back to the air; totals only rise.
        totals.energy_j += max(0, round(sums[-2]))
        totals.expected_ml += max(0, round(sums[-1] * (1000 / 60)))
        for index in range(len(sums)):
            sums[index] = 0.0


def _use(part: PartTables, severity: float) -> float:
    use: float = (severity if severity < part.cap else part.cap) ** part.exponent
    return part.scale * use
