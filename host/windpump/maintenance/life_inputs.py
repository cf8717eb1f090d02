"""What is known of a part that is on a pump."""

from dataclasses import dataclass

from windpump.machine.parts import AnyPart


@dataclass(frozen=True)
class InUse:
    """One fitted part. Use is a fraction of the starting life."""

    since_s: float  # when it was fitted, or when the monitor was
    used_before: float = 0.0
    measured_use: float = 0.0
    estimated_use: float = 0.0  # in gaps of the data

    @property
    def use(self) -> float:
        return self.used_before + self.measured_use + self.estimated_use

    def age(self, part: AnyPart, now_s: float) -> float:
        """As a fraction of the starting calendar life; 0 if the part has none."""
        if not part.calendar_life_s:
            return 0.0
        return self.used_before + max(0.0, now_s - self.since_s) / part.calendar_life_s


@dataclass(frozen=True)
class Symptom:
    """A measured sign of wear, which is 0 when the part is new and 1 when it is worn out."""

    level: float
    per_s: float
    per_s_sd: float
