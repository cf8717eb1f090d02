"""Standard sizes of electric motor."""

from windpump.elements.catalogue import rows
from windpump.elements.tasks.result import ROUNDING

_HORSEPOWER_W = 745.7


def smallest_motor_w(power_w: float, for_hoist: bool = False) -> float | None:
    listed = (row for row in rows("motors") if not for_hoist or row["for_hoists"] != "no")
    ratings_w = (float(row["power_hp"]) * _HORSEPOWER_W for row in listed)
    return min((w for w in ratings_w if w >= power_w * (1 - ROUNDING)), default=None)
