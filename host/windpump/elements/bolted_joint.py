"""Bolts: threads and classes."""

from dataclasses import dataclass

from windpump.elements.catalogue import MM, row_named


@dataclass(frozen=True)
class Thread:
    diameter_m: float
    pitch_m: float
    stress_area_m2: float


def thread(name: str) -> Thread:
    """A thread such as "M8", "M8x1" or "1/4-20-UNC"."""
    row = row_named("threads", name)
    return Thread(
        float(row["diameter_mm"]) * MM,
        float(row["pitch_mm"]) * MM,
        float(row["stress_area_mm2"]) * MM**2,
    )
